! The ways in which a case gives an interface, other than VF alone: a level set, or IRL's planes.
module ppic_starts
    use, intrinsic :: iso_c_binding
    use irl_fortran_interface, only: getNumberOfPlanes, getPlane, isFlipped
    use messager, only: die
    use mpi_f08, only: MPI_Allreduce, MPI_IN_PLACE, MPI_INTEGER, MPI_SUM
    use ppic
    use ppic_grid_class
    use ppic_stepper_class
    implicit none
    private
    public :: level_function, read_level_set, read_planes, check_fractions, check_barycentres

    abstract interface
        ! As NGA2's cases write it: positive in the liquid.
        function level_function(point, time) result(level)
            import
            real(wp), intent(in) :: point(3), time
            real(wp) :: level
        end function
    end interface

    type :: level_set
        procedure(level_function), pointer, nopass :: level => null()
        real(wp) :: time
    end type

    type :: plane_set
        real(wp), allocatable :: planes(:, :)
        logical :: is_union
    end type

contains

    ! Fills VF, beyond the sides too, and any moments.
    subroutine read_level_set(vf, level, time)
        class(ppic_stepper), intent(inout), target :: vf
        procedure(level_function) :: level
        real(wp), intent(in) :: time
        type(level_set), target :: context
        type(ppic_block) :: block
        type(ppic_shape) :: liquid

        context%level => level
        context%time = time
        liquid = ppic_shape(c_funloc(evaluate_level), c_loc(context))
        associate (is_flat => vf%grid%ghosts == 0)
            block = vf%grid%lend_cells(merge(vf%grid%first, vf%grid%lower, is_flat), &
                                       merge(vf%grid%last, vf%grid%upper, is_flat), [0, 0, 0])
        end associate
        if (allocated(vf%moments)) then
            call check(ppic_fill_moments(vf%workspace, block, liquid, ppic_view(vf%VF), &
                                         view_layers(vf%moments)), vf%workspace)
        else
            call check(ppic_fill_fractions(vf%workspace, block, liquid, ppic_view(vf%VF)), &
                       vf%workspace)
        end if
    end subroutine

    real(wp) function evaluate_level(point, context) bind(c, name='')
        real(wp), intent(in) :: point(3)
        type(c_ptr), value :: context
        type(level_set), pointer :: set

        call c_f_pointer(context, set)
        evaluate_level = -set%level(point, set%time)
    end function

    ! The adapter's own planes cut off the last step's fractions. Any that do not are the case's,
    ! as in a restart, and give their cell its fraction and moments. Beyond a side, where they say
    ! what flows in, the adapter's own make a cell full or empty.
    subroutine read_planes(vf)
        class(ppic_stepper), intent(inout) :: vf
        ! Above the rounding of planes whose offsets count from the grid's origin.
        real(wp), parameter :: least_change = 1e-10_wp
        real(wp), allocatable :: given(:, :, :)
        real(wp) :: written
        integer :: i, j, k

        allocate (given, source=vf%VF)
        call vf%vfs%reset_volume_moments()
        do k = vf%grid%lower(3), vf%grid%upper(3)
            do j = vf%grid%lower(2), vf%grid%upper(2)
                do i = vf%grid%lower(1), vf%grid%upper(1)
                    written = vf%state%fraction(i, j, k)
                    if (.not. vf%grid%owns([i, j, k])) written = merge(1, 0, written > 0.5_wp)
                    if (abs(vf%VF(i, j, k) - written) < least_change) cycle
                    given(i, j, k) = vf%VF(i, j, k)
                    if (.not. vf%grid%owns([i, j, k])) cycle
                    if (allocated(vf%moments) .and. is_mixed(given(i, j, k))) &
                        call read_moments(vf, [i, j, k])
                end do
            end do
        end do
        vf%VF(:, :, :) = given
    end subroutine

    subroutine read_moments(vf, cell)
        class(ppic_stepper), intent(inout), target :: vf
        integer, intent(in) :: cell(3)
        type(plane_set), target :: context
        real(wp), target :: unused
        integer :: n

        associate (separator => vf%liquid_gas_interface(cell(1), cell(2), cell(3)))
            allocate (context%planes(4, getNumberOfPlanes(separator)))
            do n = 1, size(context%planes, 2)
                context%planes(:, n) = getPlane(separator, n - 1)
            end do
            context%is_union = isFlipped(separator)
        end associate
        associate (block => vf%grid%lend_cells(cell, cell, vf%grid%ghosts))
            call check(ppic_fill_moments(vf%workspace, block, &
                                         ppic_shape(c_funloc(evaluate_planes), c_loc(context)), &
                                         ppic_field(c_loc(unused), 0), view_layers(vf%moments)))
        end associate
    end subroutine

    real(wp) function evaluate_planes(point, context) bind(c, name='')
        real(wp), intent(in) :: point(3)
        type(c_ptr), value :: context
        type(plane_set), pointer :: set

        call c_f_pointer(context, set)
        associate (heights => matmul(point, set%planes(:3, :)) - set%planes(4, :))
            evaluate_planes = merge(minval(heights), maxval(heights), set%is_union)
        end associate
    end function

    ! Before a fit. Fractions alone cannot place a film that is thinner than a cell. It shows as
    ! mixed cells round which one phase nowhere comes near to filling a cell.
    subroutine check_fractions(vf)
        class(ppic_stepper), intent(in) :: vf
        integer :: mixed_and_thin(2), i, j, k

        if (.not. allocated(vf%moments)) return
        mixed_and_thin = 0
        do k = vf%grid%first(3), vf%grid%last(3)
            do j = vf%grid%first(2), vf%grid%last(2)
                do i = vf%grid%first(1), vf%grid%last(1)
                    if (.not. is_mixed(vf%VF(i, j, k))) cycle
                    mixed_and_thin(1) = mixed_and_thin(1) + 1
                    if (.not. lacks_moments(vf, i, j, k)) cycle
                    if (is_set(vf, vf%Lbary(:, i, j, k), [i, j, k])) cycle
                    if (is_thin([i, j, k])) mixed_and_thin(2) = mixed_and_thin(2) + 1
                end do
            end do
        end do
        call refuse_torn_film(vf, mixed_and_thin)

    contains

        ! A layer on a wall or a side has its place.
        logical function is_thin(cell)
            integer, intent(in) :: cell(3)
            real(wp), parameter :: nearly_full = 0.9_wp
            integer :: lo(3), hi(3)

            lo = cell - min(1, vf%grid%ghosts)
            hi = cell + min(1, vf%grid%ghosts)
            associate (near => vf%VF(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)), &
                       masks => vf%mask(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)))
                is_thin = all(masks == 0) .and. &
                    (all(near < nearly_full) .or. all(1 - near < nearly_full))
            end associate
        end function
    end subroutine

    ! After a fit. Barycentres are too few moments to place such a film, and a fit that has moved
    ! many of the case's has torn one. A crease moves only a few.
    subroutine check_barycentres(vf, given)
        class(ppic_stepper), intent(in) :: vf
        real(wp), allocatable, intent(in) :: given(:, :, :, :) ! Lbary before the fit.
        real(wp) :: widths(3), offset(3), lever
        integer :: mixed_and_moved(2), i, j, k

        mixed_and_moved = 0
        do k = vf%grid%first(3), vf%grid%last(3)
            do j = vf%grid%first(2), vf%grid%last(2)
                do i = vf%grid%first(1), vf%grid%last(1)
                    if (.not. is_mixed(vf%VF(i, j, k))) cycle
                    mixed_and_moved(1) = mixed_and_moved(1) + 1
                    if (.not. is_set(vf, given(:, i, j, k), [i, j, k])) cycle
                    widths = vf%grid%widths([i, j, k])
                    ! That of the gas moves further, if there is less of it.
                    lever = max(1.0_wp, vf%VF(i, j, k)/(1 - vf%VF(i, j, k)))
                    offset = lever*abs(given(:, i, j, k) - vf%Lbary(:, i, j, k))/widths
                    if (maxval(offset) > 0.25_wp) mixed_and_moved(2) = mixed_and_moved(2) + 1
                end do
            end do
        end do
        call refuse_torn_film(vf, mixed_and_moved)
    end subroutine

    ! A barycentre that the case has left alone is at its cell's centre, or outside the cell.
    logical function is_set(vf, barycentre, cell)
        class(ppic_stepper), intent(in) :: vf
        real(wp), intent(in) :: barycentre(3)
        integer, intent(in) :: cell(3)
        real(wp), parameter :: rounding = 1e-10_wp
        real(wp) :: offset

        offset = maxval(abs(barycentre - vf%grid%centre(cell))/vf%grid%widths(cell))
        is_set = offset > rounding .and. offset <= 0.5_wp
    end function

    subroutine refuse_torn_film(vf, mixed_and_torn)
        class(ppic_stepper), intent(in) :: vf
        integer, intent(inout) :: mixed_and_torn(2) ! This rank's counts of cells.

        call MPI_Allreduce(MPI_IN_PLACE, mixed_and_torn, 2, MPI_INTEGER, MPI_SUM, vf%cfg%comm)
        if (10*mixed_and_torn(2) > mixed_and_torn(1)) &
            call die('[ppic_vfs] VF cannot place a film thinner than a cell: start with '// &
                     'vf%fill, and restart with vf%moments or the planes')
    end subroutine
end module
