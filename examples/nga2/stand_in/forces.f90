! The force that the flow solver gets, on both branches.
module stand_in_forces
    use config_class
    use mpi_f08
    use ppic_vfs_class
    use stand_in_cases
    use stand_in_features
    use tpns_class
    implicit none
    private
    public :: run_forces, make_flow

contains

    subroutine run_forces()
        type(config), target :: cfg

        cfg = make_square(MPI_COMM_WORLD)
        call pull_disc(cfg)
        call hold_column(cfg)
        cfg = make_config(MPI_COMM_WORLD, [12, 12, 1], [.false., .false., .true.], 1)
        call pull_pool(cfg)
        cfg = make_config(MPI_COMM_WORLD, [24, 24, 1], [.true., .false., .true.], 1)
        cfg%is_wall(:, :0, :) = .true.
        call pull_cap(cfg, is_partly_open=.false.)
        if (cfg%imin_ == 1) cfg%is_wall(4, :0, :) = .false.
        call pull_cap(cfg, is_partly_open=.true.)
    end subroutine

    function pool(point, time) result(level)
        real(wp), intent(in) :: point(3), time
        real(wp) :: level

        level = 0.43_wp + time - point(2)
    end function

    function cap(point, time) result(level)
        real(wp), intent(in) :: point(3), time
        real(wp) :: level

        level = 0.3_wp - norm2(point(:2) - [0.52_wp, time])
    end function

    type(tpns) function make_flow(vf, sigma) result(fs)
        type(ppic_vfs), intent(in) :: vf
        real(wp), intent(in) :: sigma

        fs%sigma = sigma
        allocate (fs%Pjx, fs%Pjy, fs%Pjz, mold=vf%VF)
        fs%Pjx = 0
        fs%Pjy = 0
        fs%Pjz = 0
        allocate (fs%dPjx, fs%dPjy, fs%dPjz, source=fs%Pjx)
        allocate (fs%umask, fs%vmask, fs%wmask, mold=vf%mask)
        fs%umask = max(vf%mask, eoshift(vf%mask, -1, dim=1))
        fs%vmask = max(vf%mask, eoshift(vf%mask, -1, dim=2))
        fs%wmask = max(vf%mask, eoshift(vf%mask, -1, dim=3))
    end function

    ! On a resolved drop the step's force is the flow solver's own.
    subroutine pull_disc(cfg)
        type(config), target, intent(in) :: cfg
        type(ppic_vfs) :: vf
        type(tpns) :: own, given
        real(wp), allocatable :: own_div(:, :, :), given_div(:, :, :)
        real(wp) :: dt, moved(3)
        integer :: step

        call vf%start(cfg)
        call vf%fill(disc, 0.0_wp)
        own = make_flow(vf, 0.7_wp)
        given = own
        allocate (own_div, given_div, source=own%Pjx)
        dt = 0.5_wp
        do step = 1, 2
            moved = drift(vf, along, 0.5_wp, 1)
            call own%add_surface_tension_jump(dt, own_div, vf)
            call vf%add_surface_tension_jump(given, dt, given_div)
            call expect('jump', integral(cfg, abs(given%Pjx - own%Pjx)), 1e-12_wp)
            call expect('its change', integral(cfg, abs(given_div - own_div)), 1e-12_wp)
            call expect('its size', integral(cfg, abs(given%Pjy))/(4*0.7_wp) - 1, 5e-2_wp)
        end do
        ! A jump that the case adds is not taken for a force that has replaced ours.
        do step = 1, 2
            given%Pjx = given%Pjx + 1
            given%dPjx = given%dPjx + 1
            call vf%add_surface_tension_jump(given, dt, given_div)
        end do
        call expect('added jump', integral(cfg, abs(given%Pjx - own%Pjx)), 1e-12_wp)
    end subroutine

    ! A column that holds its fraction is pulled like any other. Faces that hold their velocity are
    ! not.
    subroutine hold_column(cfg)
        type(config), target, intent(in) :: cfg
        type(ppic_vfs) :: vf
        type(tpns) :: own, given
        real(wp), allocatable :: div(:, :, :)
        real(wp) :: dt

        call vf%start(cfg)
        call vf%fill(disc, 0.0_wp)
        own = make_flow(vf, 1.0_wp)
        if (cfg%imin_ <= 10) vf%mask(10, :, :) = 2
        if (cfg%imin_ <= 8) own%umask(8, :, :) = 2
        own%vmask(:, 5, :) = 2
        given = own
        allocate (div, source=own%Pjx)
        dt = 1
        call own%add_surface_tension_jump(dt, div, vf)
        call vf%add_surface_tension_jump(given, dt, div)
        call expect('held cells', integral(cfg, abs(given%Pjx - own%Pjx)), 1e-12_wp)
        call expect('held faces', sum(abs(given%Pjy(:, 5, :))), 0.0_wp)
    end subroutine

    ! static_contact gives the force of a fit with the solver's latest angle, and no second pull.
    subroutine pull_cap(cfg, is_partly_open)
        type(config), target, intent(in) :: cfg
        logical, intent(in) :: is_partly_open
        type(ppic_vfs) :: vf, wetted
        type(tpns) :: fs, expected
        real(wp), allocatable :: div(:, :, :)
        real(wp) :: dt

        call vf%start(cfg, moments=.true.)
        call vf%fill(cap, 0.0_wp)
        fs = make_flow(vf, 1.0_wp)
        expected = fs
        allocate (div, source=fs%Pjx)
        dt = 1
        fs%contact_angle = pi/2
        call vf%add_surface_tension_jump(fs, dt, div, static_contact)
        fs%contact_angle = pi/3
        call vf%add_surface_tension_jump(fs, dt, div, static_contact)
        if (fs%has_pulled_contact .neqv. is_partly_open) error stop 'static_contact'
        if (is_partly_open) return
        call wetted%start(cfg, moments=.true., contact_angle=pi/3)
        call wetted%fill(cap, 0.0_wp)
        call wetted%add_surface_tension_jump(expected, dt, div)
        call expect('contact force', integral(cfg, abs(fs%Pjx - expected%Pjx)), 1e-12_wp)
    end subroutine

    ! A level surface feels the gradient of its tension, on every face but those of the sides.
    subroutine pull_pool(cfg)
        type(config), target, intent(in) :: cfg
        type(ppic_vfs) :: vf
        type(tpns) :: fs
        real(wp), allocatable :: div(:, :, :)
        real(wp) :: dt
        integer :: i

        call vf%start(cfg)
        call vf%fill(pool, 0.0_wp)
        allocate (vf%sigma, mold=vf%VF)
        do i = lbound(vf%VF, 1), ubound(vf%VF, 1)
            vf%sigma(i, :, :) = 1 + 0.3_wp*cfg%xm(i)
        end do
        fs = make_flow(vf, 0.0_wp)
        allocate (div, source=fs%Pjx)
        dt = 1
        call vf%add_surface_tension_jump(fs, dt, div)
        do i = cfg%imin_, cfg%imax_
            call expect('Marangoni', sum(fs%Pjx(i, 1:12, 1)*cfg%dy(1:12)) - &
                        merge(0.0_wp, 0.3_wp, i == 1), 3e-3_wp)
        end do
    end subroutine
end module
