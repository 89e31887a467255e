! From libppic's interfaces to the IRL planes that NGA2's other modules read.
module ppic_planes
    use, intrinsic :: iso_c_binding
    use irl_fortran_interface, only: ByteBuffer_type, PlanarSep_type, copy, dataPtr, isFlipped, &
        new, resetBufferPointer, serializeAndPack, setNumberOfPlanes, setPlane, unpackAndStore
    use messager, only: die
    use ppic
    use ppic_grid_class
    use ppic_stepper_class
    implicit none
    private
    public :: write_planes

    ! A cell's numbers: a ppic_contents, a normal, and the offsets of two planes from its centre.
    ! The liquid lies below the upper plane, or a film between the two.
    integer, parameter :: kind_at = 1, normal_at(3) = [2, 3, 4], upper_at = 5, lower_at = 6

contains

    ! In every cell and ghost. The barycentres must be up to date.
    subroutine write_planes(vf)
        class(ppic_stepper), intent(inout) :: vf
        real(wp), allocatable :: planes(:, :, :, :)
        type(PlanarSep_type) :: liquid_film, gas_film
        integer :: i, j, k

        associate (lo => vf%grid%lower, hi => vf%grid%upper)
            allocate (planes(lower_at, lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)), source=0.0_wp)
        end associate
        do k = vf%grid%first(3), vf%grid%last(3)
            do j = vf%grid%first(2), vf%grid%last(2)
                do i = vf%grid%first(1), vf%grid%last(1)
                    if (is_mixed(vf%VF(i, j, k))) planes(:, i, j, k) = flatten(vf, i, j, k)
                end do
            end do
        end do
        call vf%cfg%sync(planes)
        if (allocated(vf%moments)) call make_films(liquid_film, gas_film)
        do k = vf%grid%lower(3), vf%grid%upper(3)
            do j = vf%grid%lower(2), vf%grid%upper(2)
                do i = vf%grid%lower(1), vf%grid%upper(1)
                    call write_cell(planes(:, i, j, k), vf%liquid_gas_interface(i, j, k))
                end do
            end do
        end do

    contains

        subroutine write_cell(cell, separator)
            real(wp), intent(in) :: cell(lower_at)
            type(PlanarSep_type), intent(inout) :: separator
            real(wp) :: normal(3), shift

            normal = cell(normal_at)
            if (nint(cell(kind_at)) == PPIC_ONE_PHASE) then
                call setNumberOfPlanes(separator, 1)
                call setPlane(separator, 0, normal, merge(1.0_wp, -1.0_wp, vf%VF(i, j, k) > 0.5_wp))
                return
            end if
            shift = dot_product(normal, vf%grid%centre([i, j, k]))
            select case (nint(cell(kind_at)))
              case (PPIC_FILM)
                call copy(separator, liquid_film)
                call setPlane(separator, 0, normal, shift + cell(upper_at))
                call setPlane(separator, 1, -normal, -shift - cell(lower_at))
              case (-PPIC_FILM)
                call copy(separator, gas_film)
                call setPlane(separator, 0, normal, shift + cell(lower_at))
                call setPlane(separator, 1, -normal, -shift - cell(upper_at))
              case default
                call setNumberOfPlanes(separator, 1)
                call setPlane(separator, 0, normal, shift + cell(upper_at))
            end select
        end subroutine
    end subroutine

    ! Planes with the patch's mean normal that cut off the cell's fraction: two round a film's
    ! barycentre, and otherwise one.
    function flatten(vf, i, j, k) result(cell)
        class(ppic_stepper), intent(in) :: vf
        integer, intent(in) :: i, j, k
        real(wp) :: cell(lower_at), normal(3), share, below
        type(ppic_box) :: box
        type(ppic_interface) :: found
        type(ppic_moments) :: cut
        integer :: contents

        box%hi = vf%grid%widths([i, j, k])/2
        box%lo = -box%hi
        normal = vf%state%normal(i, j, k, :)
        contents = nint(vf%state%contents(i, j, k))
        if (abs(contents) > PPIC_FILM .or. norm2(normal) < 0.5_wp) then
            call check(ppic_get_interface(vf%workspace, [i, j, k], found))
            normal = found%plane%normal
        end if
        if (abs(contents) == PPIC_FILM) then
            share = merge(vf%VF(i, j, k), 1 - vf%VF(i, j, k), contents > 0)
            associate (middle => merge(vf%Lbary(:, i, j, k), vf%Gbary(:, i, j, k), contents > 0))
                call check(ppic_clip_box_by_plane(box, ppic_plane(normal, dot_product( &
                    normal, middle - vf%grid%centre([i, j, k]))), cut))
            end associate
            below = cut%volume/vf%cfg%vol(i, j, k) - share/2
            if (is_mixed(below) .and. is_mixed(below + share)) then
                cell = [real(contents, wp), normal, offset(below + share), offset(below)]
                return
            end if
            ! The film lies against a corner or a face, so one side of it is enough.
            if (is_mixed(below) .eqv. contents > 0) normal = -normal
        end if
        cell = [real(PPIC_SURFACE, wp), normal, offset(vf%VF(i, j, k)), 0.0_wp]

    contains

        real(wp) function offset(fraction)
            real(wp), intent(in) :: fraction
            type(ppic_plane) :: plane

            plane = ppic_plane(normal, 0.0_wp)
            call check(ppic_match_box_plane(box, fraction, plane))
            offset = plane%offset
        end function
    end function

    ! IRL marks a film of gas as flipped. Fortran can set that only in the packed form, which ends
    ! with the mark.
    subroutine make_films(liquid_film, gas_film)
        type(PlanarSep_type), intent(inout) :: liquid_film, gas_film
        type(ByteBuffer_type) :: buffer
        integer(c_int8_t), pointer :: bytes(:)

        call new(liquid_film)
        call new(gas_film)
        call new(buffer)
        call setNumberOfPlanes(liquid_film, 2)
        call serializeAndPack(liquid_film, buffer)
        bytes => dataPtr(buffer)
        bytes(size(bytes) - 7:) = transfer(-1.0_c_double, bytes, 8)
        call resetBufferPointer(buffer)
        call unpackAndStore(gas_film, buffer)
        if (.not. isFlipped(gas_film)) call die('[ppic_vfs] This IRL packs its planes otherwise')
    end subroutine
end module
