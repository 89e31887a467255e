! Fills those of develop's face_flux, detailed_face_flux and detailed_remap that the case's
! transport_method has allocated, with the fluxes of libppic's step.
module ppic_stored_fluxes
    use irl_fortran_interface, only: SepVM_type, TagAccVM_SepVM_type, clear, construct, &
        getSepVMAtTag
    use ppic
    use ppic_donors
    use ppic_grid_class
    use ppic_stepper_class
    implicit none
    private
    public :: flux_record

    type :: flux_record
        real(wp), allocatable :: whole(:, :, :, :) ! The volume that crosses each face.
        type(donor_list) :: sources
    contains
        procedure :: prepare, store
    end type

contains

    logical function wants_donors(vf)
        class(ppic_stepper), intent(in) :: vf

        wants_donors = allocated(vf%detailed_face_flux) .or. allocated(vf%detailed_remap)
    end function

    ! Before the step.
    subroutine prepare(this, vf, flow, U, V, W)
        class(flux_record), intent(inout) :: this
        class(ppic_stepper), intent(inout) :: vf
        type(ppic_flow), intent(in) :: flow
        real(wp), dimension(vf%grid%lower(1):, vf%grid%lower(2):, vf%grid%lower(3):), &
            intent(in) :: U, V, W
        integer :: i, j, k

        if (.not. (allocated(vf%face_flux) .or. wants_donors(vf))) return
        if (.not. allocated(this%whole)) allocate (this%whole, vf%state%flux, mold=vf%state%normal)
        if (wants_donors(vf)) then
            if (is_changed(vf)) call vf%clean_irl_and_band()
            this%sources%start = vf%VF
            call this%sources%list(vf, flow)
        end if
        ! The step writes over the faces of this rank's cells, but for those across a flat axis.
        associate (cfg => vf%cfg)
            do k = vf%grid%lower(3), vf%grid%upper(3)
                do j = vf%grid%lower(2), vf%grid%upper(2)
                    do i = vf%grid%lower(1), vf%grid%upper(1)
                        this%whole(i, j, k, :) = flow%time_step*[U(i, j, k)*cfg%dy(j)*cfg%dz(k), &
                                                                 V(i, j, k)*cfg%dz(k)*cfg%dx(i), &
                                                                 W(i, j, k)*cfg%dx(i)*cfg%dy(j)]
                        vf%state%flux(i, j, k, :) = this%whole(i, j, k, :)*vf%VF(i, j, k)
                    end do
                end do
            end do
        end associate
    end subroutine

    ! After the step, while the barycentres are still the old ones.
    subroutine store(this, vf)
        class(flux_record), intent(inout) :: this
        class(ppic_stepper), intent(inout) :: vf
        integer :: axis

        if (allocated(vf%face_flux)) then
            do axis = 1, 3
                call vf%cfg%sync(vf%state%flux(:, :, :, axis))
            end do
            call store_totals(this, vf)
        end if
        if (allocated(vf%detailed_face_flux)) call store_faces(this, vf)
        if (allocated(vf%detailed_remap)) call store_cells(this, vf)
    end subroutine

    function find_totals(this, vf, face, axis) result(totals)
        class(flux_record), intent(in) :: this
        class(ppic_stepper), intent(in) :: vf
        integer, intent(in) :: face(3), axis
        real(wp) :: totals(liquid:gas)

        totals(liquid) = vf%state%flux(face(1), face(2), face(3), axis)
        totals(gas) = this%whole(face(1), face(2), face(3), axis) - totals(liquid)
    end function

    ! Both phases are placed at the middle of the slab that crosses.
    subroutine store_totals(this, vf)
        class(flux_record), intent(in) :: this
        class(ppic_stepper), intent(inout) :: vf
        real(wp) :: totals(liquid:gas), centre(3), widths(3), middle(0:3), moments(8)
        integer :: axis, i, j, k

        do k = vf%grid%lower(3), vf%grid%upper(3)
            do j = vf%grid%lower(2), vf%grid%upper(2)
                do i = vf%grid%lower(1), vf%grid%upper(1)
                    centre = vf%grid%centre([i, j, k])
                    widths = vf%grid%widths([i, j, k])
                    do axis = 1, 3
                        totals = find_totals(this, vf, [i, j, k], axis)
                        middle = [1.0_wp, centre]
                        middle(axis) = centre(axis) - &
                            widths(axis)*(1 + sum(totals)/product(widths))/2
                        moments = [totals(liquid)*middle, totals(gas)*middle]
                        call construct(vf%face_flux(axis, i, j, k), moments)
                    end do
                end do
            end do
        end do
    end subroutine

    ! NGA2 wants details only where more than one phase is at hand.
    logical function is_detailed(this, vf, face, axis)
        class(flux_record), intent(in) :: this
        class(ppic_stepper), intent(in) :: vf
        integer, intent(in) :: face(3), axis
        real(wp) :: totals(liquid:gas), above
        integer :: first, n

        above = this%sources%start(face(1), face(2), face(3))
        totals = find_totals(this, vf, face, axis)
        is_detailed = is_mixed(above) .or. abs(totals(merge(gas, liquid, above > 0.5_wp))) > &
            PPIC_FRACTION_TOLERANCE*vf%cfg%vol(face(1), face(2), face(3))
        first = this%sources%first(face(1), face(2), face(3), axis)
        do n = first, merge(this%sources%count, -1, first > 0)
            if (is_detailed) exit
            if (this%sources%donors(n)%face /= this%sources%donors(first)%face) exit
            associate (cell => this%sources%donors(n)%cell)
                is_detailed = abs(this%sources%start(cell(1), cell(2), cell(3)) - above) > 0
            end associate
        end do
    end function

    subroutine store_faces(this, vf)
        class(flux_record), intent(in) :: this
        class(ppic_stepper), intent(inout) :: vf
        type(parcel) :: parcels(most_parcels)
        real(wp) :: totals(liquid:gas)
        integer :: axis, e(3), i, j, k, count

        do axis = 1, 3
            if (vf%grid%ghosts(axis) == 0) cycle
            e = merge(1, 0, [1, 2, 3] == axis)
            do k = vf%grid%first(3), vf%grid%last(3) + e(3)
                do j = vf%grid%first(2), vf%grid%last(2) + e(2)
                    do i = vf%grid%first(1), vf%grid%last(1) + e(1)
                        call clear(vf%detailed_face_flux(axis, i, j, k))
                        if (.not. is_detailed(this, vf, [i, j, k], axis)) cycle
                        totals = find_totals(this, vf, [i, j, k], axis)
                        call this%sources%split(vf, [i, j, k], axis, totals, parcels, count)
                        call store_parcels(vf, parcels(:count), &
                                           vf%detailed_face_flux(axis, i, j, k))
                    end do
                end do
            end do
        end do
    end subroutine

    ! A cell now holds what it had, and what has come in, less what has left.
    subroutine store_cells(this, vf)
        class(flux_record), intent(in) :: this
        class(ppic_stepper), intent(inout) :: vf
        type(parcel) :: parcels(1 + 6*most_parcels)
        integer :: faces(3, 6), axes(6), i, j, k, n, used, count
        logical :: is_crossed(6)

        axes = [1, 1, 2, 2, 3, 3]
        is_crossed = vf%grid%ghosts(axes) > 0
        do k = vf%grid%first(3), vf%grid%last(3)
            do j = vf%grid%first(2), vf%grid%last(2)
                do i = vf%grid%first(1), vf%grid%last(1)
                    call clear(vf%detailed_remap(i, j, k))
                    if (abs(vf%band(i, j, k)) > 1 .and. &
                        abs(vf%VF(i, j, k) - this%sources%start(i, j, k)) <= 0) cycle
                    if (vf%mask(i, j, k) /= 0) cycle
                    faces = reshape([i, j, k, i + 1, j, k, i, j, k, i, j + 1, k, &
                                     i, j, k, i, j, k + 1], [3, 6])
                    associate (share => this%sources%start(i, j, k), volume => vf%cfg%vol(i, j, k))
                        parcels(1)%cell = [i, j, k]
                        parcels(1)%moments(:, liquid) = share*volume*[1.0_wp, vf%Lbary(:, i, j, k)]
                        parcels(1)%moments(:, gas) = &
                            (1 - share)*volume*[1.0_wp, vf%Gbary(:, i, j, k)]
                    end associate
                    used = 1
                    do n = 1, 6
                        if (is_crossed(n)) call add_face(faces(:, n), axes(n), mod(n, 2) == 0)
                    end do
                    call store_parcels(vf, parcels(:used), vf%detailed_remap(i, j, k))
                end do
            end do
        end do

    contains

        subroutine add_face(face, axis, is_high)
            integer, intent(in) :: face(3), axis
            logical, intent(in) :: is_high
            integer :: m

            call this%sources%split(vf, face, axis, find_totals(this, vf, face, axis), &
                                    parcels(used + 1:used + most_parcels), count)
            do m = used + 1, merge(used + count, 0, is_high)
                parcels(m)%moments = -parcels(m)%moments
            end do
            used = used + count
        end subroutine
    end subroutine

    ! Sums the parcels by cell. A phase that cancels to rounding is left out, or a tracker of
    ! structures would take its cell for a source.
    subroutine store_parcels(vf, parcels, list)
        class(ppic_stepper), intent(in) :: vf
        type(parcel), intent(in) :: parcels(:)
        type(TagAccVM_SepVM_type), intent(inout) :: list
        type(SepVM_type) :: entry
        real(wp) :: sums(0:3, liquid:gas), rounding
        integer :: tags(size(parcels)), m, n, phase

        tags = [(vf%cfg%get_lexico_from_ijk(parcels(n)%cell), n=1, size(parcels))]
        do n = 1, size(parcels)
            if (any(tags(:n - 1) == tags(n))) cycle
            sums = 0
            do m = n, size(parcels)
                if (tags(m) == tags(n)) sums = sums + parcels(m)%moments
            end do
            associate (cell => parcels(n)%cell)
                rounding = 64*epsilon(rounding)*vf%cfg%vol(cell(1), cell(2), cell(3))
            end associate
            do phase = liquid, gas
                if (abs(sums(0, phase)) <= rounding) sums(:, phase) = 0
            end do
            if (all(abs(sums(0, :)) <= rounding)) cycle
            call getSepVMAtTag(list, tags(n), entry)
            call construct(entry, reshape(sums, [8]))
        end do
    end subroutine
end module
