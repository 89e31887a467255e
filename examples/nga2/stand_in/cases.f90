! Runs the adapter in the stand-in host: each method with three ghost layers, on stretched grids.
! Every case runs on all the ranks and on each alone, and both must give the same bits.
module stand_in_cases
    use, intrinsic :: iso_c_binding
    use config_class
    use mpi_f08
    use ppic
    use ppic_vfs_class
    use surfmesh_class
    use vfs_class, only: set_flotsam_threshold
    implicit none
    private
    public :: fly_ball, slide_cap, pour_in, compare_splits
    public :: wp, pi, expect, integral, drift, check_phases

    integer, parameter :: wp = c_double
    real(wp), parameter :: pi = acos(-1.0_wp)

    type, bind(c) :: ball
        real(wp) :: centre(3), radius
        real(wp) :: weights(3) ! 0 along a thin axis.
        real(wp) :: periods(3) ! 1 along a periodic one.
    end type

    abstract interface
        subroutine flow_case(comm, method, cfg, vf)
            import
            type(MPI_Comm), intent(in) :: comm
            integer, intent(in) :: method
            type(config), target, intent(out) :: cfg
            type(ppic_vfs), intent(out) :: vf
        end subroutine
    end interface

contains

    subroutine expect(what, error, limit)
        character(*), intent(in) :: what
        real(wp), intent(in) :: error, limit

        if (abs(error) <= limit) return
        print '(a, es10.2, a, es10.2)', what//':', error, ' exceeds', limit
        error stop 1
    end subroutine

    real(wp) function distance(point, body) bind(c)
        real(wp), intent(in) :: point(3)
        type(ball), intent(in) :: body
        real(wp) :: gap(3)

        gap = point - body%centre
        distance = norm2(body%weights*(gap - body%periods*anint(gap))) - body%radius
    end function

    subroutine fill(cfg, body, fraction)
        type(config), intent(in) :: cfg
        type(ball), intent(in), target :: body
        real(wp), intent(inout) :: fraction(cfg%imino_:, cfg%jmino_:, cfg%kmino_:)
        type(ppic_box) :: box
        integer :: i, j, k

        do k = cfg%kmin_, cfg%kmax_
            do j = cfg%jmin_, cfg%jmax_
                do i = cfg%imin_, cfg%imax_
                    box = ppic_box([cfg%x(i), cfg%y(j), cfg%z(k)], &
                                   [cfg%x(i + 1), cfg%y(j + 1), cfg%z(k + 1)])
                    if (ppic_shape_box_fraction(box, ppic_shape(c_funloc(distance), c_loc(body)), &
                                                fraction(i, j, k)) /= PPIC_OK) error stop 'fill'
                end do
            end do
        end do
    end subroutine

    real(wp) function integral(cfg, field)
        type(config), intent(in) :: cfg
        real(wp), intent(in) :: field(cfg%imino_:, cfg%jmino_:, cfg%kmino_:)

        associate (i => cfg%imin_, j => cfg%jmin_, k => cfg%kmin_)
            integral = sum(field(i:cfg%imax_, j:cfg%jmax_, k:cfg%kmax_)* &
                           cfg%vol(i:cfg%imax_, j:cfg%jmax_, k:cfg%kmax_))
        end associate
        call MPI_Allreduce(MPI_IN_PLACE, integral, 1, MPI_DOUBLE_PRECISION, MPI_SUM, cfg%comm)
    end function

    ! Calls the solver as a case does, through the parent type. Returns how far all has moved.
    function drift(vf, velocity, cfl, steps)
        use vfs_class, only: vfs
        class(vfs), intent(inout) :: vf
        real(wp), intent(in) :: velocity(3), cfl
        integer, intent(in) :: steps
        real(wp), allocatable, dimension(:, :, :) :: U, V, W
        real(wp) :: drift(3), dt
        integer :: step

        call vf%build_interface()
        call vf%subcell_vol()
        allocate (U, V, W, mold=vf%VF)
        U = velocity(1)
        V = velocity(2)
        W = velocity(3)
        dt = cfl*0.85_wp/maxval(abs(velocity)*[vf%cfg%nx, vf%cfg%ny, vf%cfg%nz])
        do step = 1, steps
            vf%VFold = vf%VF
            call vf%advance(dt=dt, U=U, V=V, W=W)
        end do
        drift = velocity*dt*steps
    end function

    ! What the flow solver reads must fit VF, in the ghost cells too.
    subroutine check_phases(cfg, vf)
        type(config), intent(in) :: cfg
        type(ppic_vfs), intent(in) :: vf
        real(wp), allocatable :: corner(:, :, :)

        call expect('liquid', maxval(abs(sum(sum(sum(vf%Lvol, 1), 1), 1)/cfg%vol - vf%VF)), &
                    2e-12_wp)
        call expect('gas', maxval(abs(8*(vf%Lvol(1, 0, 1, :, :, :) + vf%Gvol(1, 0, 1, :, :, :))/ &
                                      cfg%vol - merge(0, 1, cfg%is_wall))), 1e-13_wp)
        call expect('barycentres', maxval(abs( &
            vf%VF*vf%Lbary(3, :, :, :) + (1 - vf%VF)*vf%Gbary(3, :, :, :) - &
            spread(spread(cfg%zm(cfg%kmino_:cfg%kmax_ + 3), 1, size(vf%VF, 2)), 1, size(vf%VF, 1)) &
            )), 1e-12_wp)
        allocate (corner, source=vf%Lvol(0, 1, 1, :, :, :)/cfg%vol)
        call cfg%sync(corner)
        call expect('ghost octants', maxval(abs(corner - vf%Lvol(0, 1, 1, :, :, :)/cfg%vol)), &
                    1e-13_wp)
    end subroutine

    ! `limits` are on the errors of shape and of curvature, both relative. The cases have them by
    ! method: refined, Jibben's, planes and high-order.
    subroutine carry(cfg, vf, body, velocity, limits)
        type(config), intent(in) :: cfg
        type(ppic_vfs), intent(inout) :: vf
        type(ball), intent(in) :: body
        real(wp), intent(in) :: velocity(3), limits(2)
        type(ball) :: moved
        real(wp), allocatable :: exact(:, :, :)
        real(wp) :: volume, curvature

        call fill(cfg, body, vf%VF)
        volume = integral(cfg, merge(0.0_wp, vf%VF, cfg%is_wall))
        moved = body
        moved%centre = body%centre + drift(vf, velocity, 0.9_wp, 5)
        allocate (exact, source=vf%VF)
        call fill(cfg, moved, exact)
        where (cfg%is_wall) exact = 0
        curvature = (sum(body%weights) - 1)/body%radius
        call expect('volume', integral(cfg, vf%VF)/volume - 1, 1e-13_wp)
        call expect('shape', integral(cfg, abs(vf%VF - exact))/volume, limits(1))
        call expect('curvature', sqrt(integral(cfg, vf%SD*(vf%curv/curvature - 1)**2)/ &
                                      integral(cfg, vf%SD)), limits(2))
        call check_phases(cfg, vf)
    end subroutine

    ! Across a periodic corner, and the border between the ranks.
    subroutine fly_ball(comm, method, cfg, vf)
        type(MPI_Comm), intent(in) :: comm
        integer, intent(in) :: method
        type(config), target, intent(out) :: cfg
        type(ppic_vfs), intent(out) :: vf
        real(wp), parameter :: limits(2, 0:3) = reshape( &
            [5e-5_wp, 2e-3_wp, 8e-4_wp, 6e-2_wp, 2e-2_wp, 0.1_wp, 6e-6_wp, 2e-4_wp], [2, 4])
        real(wp), parameter :: radius = 0.36_wp
        type(surfmesh) :: smesh

        cfg = make_config(comm, [13, 12, 12], [.true., .true., .true.], 1)
        call vf%start(cfg, method, 'ball')
        call carry(cfg, vf, ball([0.55_wp, 0.2_wp, 0.7_wp], radius, 1, 1), &
                   [1.0_wp, -0.7_wp, 0.4_wp], limits(:, method))
        call expect('area', integral(cfg, vf%SD)/(4*pi*radius**2) - 1, 2e-2_wp)
        call vf%update_surfmesh(smesh)
        call expect('polygons', polygon_area(smesh, cfg%comm)/(4*pi*radius**2) - 1, 2e-2_wp)
    end subroutine

    real(wp) function polygon_area(smesh, comm) result(area)
        type(surfmesh), intent(in) :: smesh
        type(MPI_Comm), intent(in) :: comm
        real(wp), allocatable :: p(:, :), q(:, :)
        integer :: n, used

        area = 0
        used = 0
        do n = 1, size(smesh%polySize)
            associate (ids => smesh%polyConn(used + 1:used + smesh%polySize(n)))
                p = reshape([smesh%xVert(ids), smesh%yVert(ids), smesh%zVert(ids)], [size(ids), 3])
            end associate
            q = cshift(p, 1, 1)
            area = area + norm2(sum(p*cshift(q, 1, 2) - cshift(p, 1, 2)*q, 1))/2
            used = used + smesh%polySize(n)
        end do
        call MPI_Allreduce(MPI_IN_PLACE, area, 1, MPI_DOUBLE_PRECISION, MPI_SUM, comm)
    end function

    ! With nz = 1, a cap of 60 degrees slides along a floor of masked cells: those beyond the side
    ! for two of the methods, and two layers more for the others.
    subroutine slide_cap(comm, method, cfg, vf)
        type(MPI_Comm), intent(in) :: comm
        integer, intent(in) :: method
        type(config), target, intent(out) :: cfg
        type(ppic_vfs), intent(out) :: vf
        real(wp), parameter :: limits(2, 0:3) = reshape( &
            [6e-6_wp, 4e-4_wp, 4e-5_wp, 1e-2_wp, 6e-3_wp, 0.2_wp, 4e-6_wp, 2e-4_wp], [2, 4])
        integer :: floor

        floor = 1 + 2*mod(method, 2)
        cfg = make_config(comm, [24, 24, 1], [.true., .false., .true.], 1)
        cfg%is_wall(:, :floor - 1, :) = .true.
        call vf%start(cfg, method, contact_angle=pi/3)
        call carry(cfg, vf, ball([0.6_wp, cfg%y(floor) - 0.2_wp, 0.0_wp], 0.4_wp, [1, 1, 0], &
                                 [1, 0, 0]), [1.0_wp, 0.0_wp, 0.0_wp], limits(:, method))
    end subroutine

    ! With nx = 1, a sheet with mixed edges enters at a CFL number of 1.8. Beside it are a speck,
    ! which must go, and a full cell that the case holds.
    subroutine pour_in(comm, method, cfg, vf)
        type(MPI_Comm), intent(in) :: comm
        integer, intent(in) :: method
        type(config), target, intent(out) :: cfg
        type(ppic_vfs), intent(out) :: vf
        real(wp) :: moved(3), thickness

        cfg = make_config(comm, [1, 16, 12], [.true., .false., .true.], 2)
        call vf%start(cfg, method)
        if (cfg%jmin_ == 1) then
            vf%VF(:, :0, 4:8) = 0.3_wp
            vf%VF(:, :0, 5:7) = 1
            vf%VF(1, 3, 11) = 5e-4_wp
        end if
        if (cfg%jmax_ == 16) then
            vf%VF(1, 16, 1) = 1
            vf%mask(1, 16, 1) = 2
        end if
        vf%nbc = 1
        call set_flotsam_threshold(vf, 1e-3_wp)
        moved = drift(vf, [0.0_wp, 1.0_wp, 0.0_wp], 1.8_wp, 6)
        thickness = 0.3_wp*(cfg%z(9) - cfg%z(4)) + 0.7_wp*(cfg%z(8) - cfg%z(5))
        call expect('inflow', integral(cfg, vf%VF) - thickness*moved(2) - &
                    (cfg%y(17) - cfg%y(16))*cfg%z(2), 1e-13_wp)
        call check_phases(cfg, vf)
    end subroutine

    subroutine compare_splits(run, method)
        procedure(flow_case) :: run
        integer, intent(in) :: method
        type(config), target :: part, whole
        type(ppic_vfs) :: shared, alone
        integer :: lo(3), hi(3)

        call run(MPI_COMM_WORLD, method, part, shared)
        call run(MPI_COMM_SELF, method, whole, alone)
        lo = lbound(shared%VF)
        hi = ubound(shared%VF)
        associate (VF => alone%VF(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)), &
                   curv => alone%curv(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)))
            call expect('fractions of the split', maxval(abs(shared%VF - VF)), 0.0_wp)
            call expect('curvatures of the split', maxval(abs(shared%curv - curv)), 0.0_wp)
        end associate
        call ppic_workspace_destroy(shared%workspace)
        call ppic_workspace_destroy(alone%workspace)
    end subroutine
end module
