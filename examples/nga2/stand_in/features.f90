! What both branches offer beyond the fractions: NGA2's other fields, moments, restarts and phase
! change. These cases are 2D, and the ranks share out x.
module stand_in_features
    use config_class
    use irl_fortran_interface, only: setNumberOfPlanes, setPlane
    use mpi_f08
    use ppic
    use ppic_halo, only: exchange_interfaces
    use ppic_vfs_class
    use stand_in_cases
    use vfs_class, only: vfs
    implicit none
    private
    public :: run_features, make_square, disc, shell, thick_gap, radius, along

    real(wp), parameter :: radius = 0.3_wp, thickness = 0.004_wp
    real(wp), parameter :: along(3) = [1.0_wp, 0.4_wp, 0.0_wp]

contains

    type(config) function make_square(comm)
        type(MPI_Comm), intent(in) :: comm

        make_square = make_config(comm, [20, 20, 1], [.true., .true., .true.], 1)
    end function

    ! The time is the way that it has gone along x.
    function disc(point, time) result(level)
        real(wp), intent(in) :: point(3), time
        real(wp) :: level, gap(2)

        gap = point(:2) - [0.62_wp, 0.48_wp] - time*along(:2)
        level = radius - norm2(gap - anint(gap))
    end function

    ! It is under a tenth of a cell thick.
    function shell(point, time) result(level)
        real(wp), intent(in) :: point(3), time
        real(wp) :: level

        level = thickness/2 - abs(disc(point, time))
    end function

    function gap(point, time) result(level)
        real(wp), intent(in) :: point(3), time
        real(wp) :: level

        level = -shell(point, time)
    end function

    ! Of gas, and 0.7 cells thick.
    function thick_gap(point, time) result(level)
        real(wp), intent(in) :: point(3), time
        real(wp) :: level

        level = abs(disc(point, time)) - 0.0175_wp
    end function

    subroutine run_features()
        type(config), target :: cfg

        cfg = make_square(MPI_COMM_WORLD)
        call follow_disc(cfg)
        call carry_film(cfg, shell)
        call carry_film(cfg, gap)
        call restart_disc(cfg)
        call evaporate(cfg)
        cfg = make_config(MPI_COMM_WORLD, [12, 12, 1], [.false., .false., .true.], 1)
        call pour_planes(cfg)
    end subroutine

    subroutine check_planes(vf)
        type(ppic_vfs), intent(in) :: vf
        type(vfs) :: parent

        parent = vf%vfs
        call parent%reset_volume_moments()
        call expect('planes', maxval(abs(parent%VF - vf%VF)), 1e-11_wp)
    end subroutine

    subroutine follow_disc(cfg)
        type(config), target, intent(in) :: cfg
        type(ppic_vfs), target :: vf
        type(ppic_interface) :: ghost
        real(wp) :: moved(3), exact
        integer :: i, j, status

        call vf%start(cfg)
        call vf%fill(disc, 0.0_wp)
        moved = drift(vf, along, 0.9_wp, 4)
        call check_planes(vf)
        do j = lbound(vf%G, 2), ubound(vf%G, 2)
            do i = lbound(vf%G, 1), ubound(vf%G, 1)
                exact = disc([cfg%xm(i), cfg%ym(j), 0.0_wp], moved(1))
                call expect('distance', vf%G(i, j, 0) - max(-vf%Gclip, min(vf%Gclip, exact)), &
                            merge(1e-3_wp, 2e-2_wp, abs(exact) < 0.07_wp))
            end do
        end do
        ! A host of the stages can bring a third layer of interfaces.
        associate (block => vf%grid%lend_cells(vf%grid%first, vf%grid%last, [3, 3, 0]))
            if (exchange_interfaces(vf%workspace, block, cfg%comm) /= PPIC_OK) error stop 'exchange'
        end associate
        do j = cfg%jmin_, cfg%jmax_
            status = ppic_get_interface(vf%workspace, [cfg%imax_ + 3, j, 1], ghost)
            if (status == PPIC_OK .neqv. vf%SD(cfg%imax_ + 3, j, 1) > 0) error stop 'third layer'
        end do
    end subroutine

    ! Then it is restarted twice: from its fractions and moments, and from its planes.
    subroutine carry_film(cfg, level)
        type(config), target, intent(in) :: cfg
        procedure(shell) :: level
        type(ppic_vfs) :: vf, exact, copied, planed
        real(wp) :: moved(3), volume

        volume = 2*pi*radius*thickness
        call vf%start(cfg, moments=.true.)
        vf%has_tension = .false.
        call vf%fill(level, 0.0_wp)
        moved = drift(vf, along, 0.9_wp, 3)
        call check_planes(vf)
        call check_phases(cfg, vf)
        call expect('both sides', integral(cfg, vf%SD)/(4*pi*radius) - 1, 5e-2_wp)
        call copied%start(cfg, moments=.true.)
        copied%has_tension = .false.
        copied%VF = vf%VF
        copied%moments = vf%moments
        call planed%start(cfg, moments=.true.)
        planed%has_tension = .false.
        planed%liquid_gas_interface = vf%liquid_gas_interface
        call planed%reset_volume_moments()
        call expect('fractions of planes', maxval(abs(planed%VF - vf%VF)), 1e-10_wp)
        moved = drift(copied, along, 0.9_wp, 3)
        moved = drift(planed, along, 0.9_wp, 3)
        moved = 2*drift(vf, along, 0.9_wp, 3)
        call exact%start(cfg, moments=.true.)
        call exact%fill(level, moved(1))
        call expect('film', integral(cfg, abs(vf%VF - exact%VF))/volume, 2e-2_wp)
        call expect('restart', maxval(abs(copied%VF - vf%VF)), 1e-9_wp)
        call expect('restart from planes', integral(cfg, abs(planed%VF - exact%VF))/volume, 0.1_wp)
    end subroutine

    ! A resolved surface needs no moments to start from.
    subroutine restart_disc(cfg)
        type(config), target, intent(in) :: cfg
        type(ppic_vfs) :: vf, exact

        call exact%start(cfg, moments=.true.)
        call exact%fill(disc, 0.0_wp)
        call vf%start(cfg, moments=.true.)
        vf%VF = exact%VF
        call vf%build_interface()
        call expect('restart from fractions', maxval(abs(vf%Lbary - exact%Lbary)), 1e-3_wp)
    end subroutine

    ! The planes beyond the side say what flows in.
    subroutine pour_planes(cfg)
        type(config), target, intent(in) :: cfg
        type(ppic_vfs) :: vf
        real(wp) :: moved(3)
        integer :: i, j, k

        call vf%start(cfg)
        do k = lbound(vf%VF, 3), ubound(vf%VF, 3)
            do j = lbound(vf%VF, 2), ubound(vf%VF, 2)
                do i = lbound(vf%VF, 1), ubound(vf%VF, 1)
                    call setNumberOfPlanes(vf%liquid_gas_interface(i, j, k), 1)
                    call setPlane(vf%liquid_gas_interface(i, j, k), 0, &
                                  [0.0_wp, 1.0_wp, 0.0_wp], 0.43_wp)
                end do
            end do
        end do
        call vf%reset_volume_moments()
        moved = drift(vf, [1.0_wp, 0.0_wp, 0.0_wp], 0.5_wp, 8)
        call expect('level', integral(cfg, vf%VF) - 0.43_wp, 1e-9_wp)
    end subroutine

    subroutine evaporate(cfg)
        type(config), target, intent(in) :: cfg
        type(ppic_vfs) :: vf
        real(wp) :: moved(3), volume

        call vf%start(cfg)
        call vf%fill(disc, 0.0_wp)
        allocate (vf%speed, mold=vf%VF)
        vf%speed = -0.25_wp
        moved = drift(vf, along, 0.5_wp, 3)
        volume = integral(cfg, vf%VF)
        moved = moved + drift(vf, along, 0.5_wp, 1)
        call expect('converted', volume + integral(cfg, vf%converted/cfg%vol) - &
                    integral(cfg, vf%VF), 1e-7_wp)
        call expect('radius', sqrt(integral(cfg, vf%VF)/pi) - (radius - 0.25_wp*moved(1)), 1e-4_wp)
    end subroutine
end module
