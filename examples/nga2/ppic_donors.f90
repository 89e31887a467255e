! The cells that each face's flux comes from.
!
! The step gives a face's total alone. ppic_list_donors splits the flux of one sweep, which is the
! same unless the step has taken substeps, spread an overflow, changed phase or cut moments. So each
! phase's difference from the total goes to the donors that hold that phase.
module ppic_donors
    use, intrinsic :: iso_c_binding
    use ppic
    use ppic_grid_class
    use ppic_stepper_class
    implicit none
    private
    public :: donor_list, parcel, most_parcels, liquid, gas

    integer, parameter :: liquid = 1, gas = 2
    integer, parameter :: most_parcels = PPIC_MAX_DONORS + 2

    ! What comes from one cell: each phase's volume and first moments, about the grid's origin.
    type :: parcel
        integer :: cell(3)
        real(wp) :: moments(0:3, liquid:gas)
    end type

    type :: donor_list
        real(wp), allocatable :: start(:, :, :) ! VF before the step.
        type(ppic_donor), allocatable :: donors(:)
        integer :: count = 0
        integer, allocatable :: first(:, :, :, :) ! By face: its first donor, or 0.
    contains
        procedure :: list, split
    end type

contains

    ! Before the step, for the faces near the interface.
    subroutine list(this, vf, flow)
        class(donor_list), intent(inout) :: this
        class(ppic_stepper), intent(inout), target :: vf
        type(ppic_flow), intent(in) :: flow
        integer(c_int32_t), allocatable :: faces(:, :)
        type(ppic_flow) :: sweep
        integer(c_size_t) :: found
        integer(c_int) :: status
        integer :: n

        call list_near_faces(vf, faces)
        if (.not. allocated(this%donors)) allocate (this%donors(1))
        sweep = flow
        do
            status = find_donors()
            if (status == PPIC_BUFFER_TOO_SMALL) then
                deallocate (this%donors)
                allocate (this%donors(2*found))
                status = find_donors()
            end if
            if (.not. vf%grid%anywhere(status == PPIC_CFL_EXCEEDED)) exit
            sweep%time_step = sweep%time_step/2
        end do
        call check(status, vf%workspace)
        this%count = int(found)
        associate (lo => vf%grid%first, hi => vf%grid%last + 1)
            if (.not. allocated(this%first)) &
                allocate (this%first(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3), 3))
        end associate
        this%first = 0
        do n = this%count, 1, -1
            associate (face => faces(:, this%donors(n)%face + 1))
                this%first(face(1), face(2), face(3), face(4) + 1) = n
            end associate
        end do

    contains

        integer(c_int) function find_donors()
            found = 0
            find_donors = ppic_list_donors(vf%workspace, vf%grid%lend_block(vf%boundary), sweep, &
                                           PPIC_SWEEP_UNSPLIT, ppic_view(vf%state%fraction), &
                                           size(faces, 2, c_size_t), faces, &
                                           size(this%donors, kind=c_size_t), this%donors, found)
        end function
    end subroutine

    subroutine list_near_faces(vf, faces)
        class(ppic_stepper), intent(in) :: vf
        integer(c_int32_t), allocatable, intent(out) :: faces(:, :)
        integer :: axis, e(3), i, j, k, listed

        allocate (faces(4, 6*count(abs(vf%band) <= 1)))
        listed = 0
        do axis = 1, 3
            if (vf%grid%ghosts(axis) == 0) cycle
            e = merge(1, 0, [1, 2, 3] == axis)
            do k = vf%grid%first(3), vf%grid%last(3) + e(3)
                do j = vf%grid%first(2), vf%grid%last(2) + e(2)
                    do i = vf%grid%first(1), vf%grid%last(1) + e(1)
                        if (abs(vf%band(i, j, k)) > 1 .and. &
                            abs(vf%band(i - e(1), j - e(2), k - e(3))) > 1) cycle
                        listed = listed + 1
                        faces(:, listed) = [i, j, k, axis - 1]
                    end do
                end do
            end do
        end do
        faces = faces(:, :listed)
    end subroutine

    ! After the step: parcels whose volumes add up to the face's `totals`, by phase.
    subroutine split(this, vf, face, axis, totals, parcels, count)
        class(donor_list), intent(in) :: this
        class(ppic_stepper), intent(in) :: vf
        integer, intent(in) :: face(3), axis
        real(wp), intent(in) :: totals(liquid:gas)
        type(parcel), intent(out) :: parcels(most_parcels)
        integer, intent(out) :: count
        real(wp) :: middle(3), widths(3), weights(most_parcels), swept(most_parcels), lack
        integer :: first, phase, n

        widths = vf%grid%widths(face)
        middle = vf%grid%centre(face)
        middle(axis) = middle(axis) - widths(axis)/2
        count = 0
        swept = 0
        first = this%first(face(1), face(2), face(3), axis)
        do n = first, merge(this%count, -1, first > 0)
            if (this%donors(n)%face /= this%donors(first)%face) exit
            count = count + 1
            parcels(count)%cell = this%donors(n)%cell
            parcels(count)%moments(:, liquid) = about_origin(this%donors(n)%liquid)
            parcels(count)%moments(:, gas) = about_origin(this%donors(n)%gas)
            swept(count) = abs(sum(parcels(count)%moments(0, :)))
        end do
        do phase = liquid, gas
            lack = totals(phase) - sum(parcels(:count)%moments(0, phase))
            if (abs(lack) <= 16*epsilon(lack)*product(widths)) cycle
            weights(:count) = [(swept(n)*share(parcels(n)%cell), n=1, count)]
            if (sum(weights(:count)) <= PPIC_FRACTION_TOLERANCE*abs(lack)) call add_nearest()
            weights(:count) = weights(:count)/sum(weights(:count))
            do n = 1, count
                parcels(n)%moments(:, phase) = parcels(n)%moments(:, phase) + &
                    lack*weights(n)*[1.0_wp, vf%grid%centre(parcels(n)%cell)]
            end do
        end do

    contains

        function about_origin(given) result(moments)
            type(ppic_moments), intent(in) :: given
            real(wp) :: moments(0:3)

            moments = [given%volume, given%first + given%volume*middle]
        end function

        real(wp) function share(cell)
            integer, intent(in) :: cell(3)

            share = this%start(cell(1), cell(2), cell(3))
            if (phase == gas) share = 1 - share
            if (vf%mask(cell(1), cell(2), cell(3)) == wall_mask) share = 0
        end function

        ! No donor holds the phase, so it is from the nearest cell that does, seen from upstream.
        subroutine add_nearest()
            integer :: upstream(3), nearest(3), lo(3), hi(3), i, j, k, least

            upstream = face
            if (lack > 0) upstream(axis) = face(axis) - 1
            lo = upstream - vf%grid%ghosts
            hi = upstream + vf%grid%ghosts
            nearest = upstream
            least = huge(least)
            do k = lo(3), hi(3)
                do j = lo(2), hi(2)
                    do i = lo(1), hi(1)
                        if (share([i, j, k]) <= 0) cycle
                        if (sum(([i, j, k] - upstream)**2) >= least) cycle
                        nearest = [i, j, k]
                        least = sum((nearest - upstream)**2)
                    end do
                end do
            end do
            weights(:count) = 0
            count = count + 1
            parcels(count) = parcel(nearest, 0)
            weights(count) = 1
        end subroutine
    end subroutine
end module
