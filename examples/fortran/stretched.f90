! Carries a drop once round a periodic, stretched grid, with arrays laid out as in NGA2: i fastest,
! cells from 1, three ghost layers, and velocities on low faces.
module drop_shape
    use, intrinsic :: iso_c_binding
    implicit none
    real(c_double), parameter :: radius = 0.25_c_double
contains
    real(c_double) function sphere(point, context) bind(c)
        real(c_double), intent(in) :: point(3)
        type(c_ptr), value :: context
        real(c_double), pointer :: centre(:)
        real(c_double) :: d(3)

        call c_f_pointer(context, centre, [3])
        d = point - centre
        sphere = ((d(1)**2 + d(2)**2) + d(3)**2) - radius**2
    end function
end module

program stretched
    use, intrinsic :: iso_c_binding
    use, intrinsic :: iso_fortran_env, only: error_unit
    use drop_shape
    use ppic
    implicit none
    integer, parameter :: wp = c_double, n = 16, ghosts = 3, steps = 48
    integer, parameter :: lo = 1 - ghosts, hi = n + ghosts
    real(wp), target :: x(lo:hi + 1), centre(3) = [0.5_wp, 0.4375_wp, 0.53125_wp]
    real(wp), allocatable, target, dimension(:, :, :) :: vf, u, v, w
    real(wp), allocatable :: start(:, :, :), volume(:, :, :)
    type(ppic_block) :: block
    type(ppic_flow) :: flow
    type(ppic_sides) :: sides
    type(ppic_step_fields) :: fields
    type(c_ptr) :: workspace = c_null_ptr
    character(4096) :: path
    integer :: i, j, k, step

    call read_arguments()
    x = [(node(i), i=lo, hi + 1)]
    allocate (vf(lo:hi, lo:hi, lo:hi), source=0.0_wp)
    allocate (u, v, w, mold=vf)
    u = 1
    v = -1
    w = 0

    ! The library works in these arrays, under these indices.
    call check(ppic_make_block(x, x, x, [1, 1, 1], [n, n, n], [ghosts, ghosts, ghosts], block))
    flow = ppic_flow([ppic_view(u), ppic_view(v), ppic_view(w)], time_step=1.0_wp/steps)
    fields%fraction = ppic_view(vf)
    sides%kind = PPIC_SIDE_PERIODIC

    call check(ppic_workspace_create(workspace))
    call check(ppic_fill_fractions(workspace, block, ppic_shape(c_funloc(sphere), c_loc(centre)), &
                                   ppic_view(vf)))
    allocate (start, source=vf(1:n, 1:n, 1:n))

    do step = 1, steps
        call check(ppic_step(workspace, block, sides, flow, fields=fields))
    end do

    allocate (volume(n, n, n))
    volume(:, :, :) = reshape([((((x(i + 1) - x(i))*(x(j + 1) - x(j))*(x(k + 1) - x(k)), &
                                  i=1, n), j=1, n), k=1, n)], [n, n, n])
    call show('shape_error', sum(abs(vf(1:n, 1:n, 1:n) - start)*volume))
    call show('volume_drift', abs(sum((vf(1:n, 1:n, 1:n) - start)*volume))/sum(start*volume))
    call show('curvature_max', curvature_error())
    if (path /= '') call save_fractions()
    call ppic_workspace_destroy(workspace)
    deallocate (vf, u, v, w, start, volume)

contains

    subroutine read_arguments()
        call get_command_argument(1, path)
        if (path(1:1) /= '-') return
        print '(a)', 'Usage: stretched [file]    The file gets the final fractions, as raw doubles.'
        stop
    end subroutine

    ! Cells are finest in the middle, and the pattern repeats into the ghost layers.
    real(wp) function node(index)
        integer, intent(in) :: index
        real(wp) :: s

        s = real(modulo(index - 1, n), wp)/n
        node = real(index - 1, wp)/n + 0.25_wp*s*(1 - s)*(1 - 2*s)
    end function

    ! The largest relative error, over cells that hold more than a trace of each phase.
    real(wp) function curvature_error() result(error)
        integer(c_int32_t), pointer :: cells(:, :)
        type(ppic_interface) :: found
        integer :: m

        call check(ppic_list_mixed_cells(workspace, cells))
        error = 0
        do m = 1, size(cells, 2)
            if (abs(vf(cells(1, m), cells(2, m), cells(3, m)) - 0.5_wp) > 0.5_wp - 1e-6_wp) cycle
            call check(ppic_get_interface(workspace, cells(:, m), found))
            error = max(error, abs(found%curvature*radius/2 - 1))
        end do
    end function

    subroutine save_fractions()
        integer :: unit

        open (newunit=unit, file=path, access='stream', status='replace')
        write (unit) vf(1:n, 1:n, 1:n)
        close (unit)
    end subroutine

    subroutine show(name, number)
        character(*), intent(in) :: name
        real(wp), intent(in) :: number

        print '(a, " =", es10.3)', name, number
    end subroutine

    subroutine check(status)
        integer(c_int), intent(in) :: status

        if (status == PPIC_OK) return
        write (error_unit, '(a)') ppic_status_message(status)
        error stop 1
    end subroutine
end program
