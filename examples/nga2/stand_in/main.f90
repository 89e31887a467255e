! Its argument is the number of a method, `features`, or a slip that must stop the run.
program run_stand_in
    use config_class
    use mpi_f08
    use ppic_vfs_class
    use stand_in_branch
    use stand_in_cases
    use stand_in_features
    use stand_in_forces
    use tpns_class
    implicit none
    character(16) :: argument
    integer :: method, unread

    call get_command_argument(1, argument)
    read (argument, *, iostat=unread) method
    call MPI_Init()
    if (unread == 0) then
        call compare_splits(fly_ball, method)
        call compare_splits(slide_cap, method)
        call compare_splits(pour_in, method)
    else if (argument == 'features') then
        call run_features()
        call run_forces()
        call run_branch()
    else
        call slip()
    end if
    call MPI_Finalize()

contains

    subroutine slip()
        type(config), target :: cfg
        type(ppic_vfs) :: vf, film
        type(tpns) :: fs
        real(wp), allocatable :: div(:, :, :)
        real(wp) :: moved(3), dt

        cfg = make_square(MPI_COMM_WORLD)
        if (argument == 'thin_rank') &
            cfg = make_config(MPI_COMM_WORLD, [8, 3, 1], spread(.true., 1, 3), 2)
        if (argument == 'degrees') then
            cfg%is_wall(:, :2, :) = .true.
            call vf%start(cfg, contact_angle=60.0_wp)
        else if (argument /= 'unstarted') then
            call vf%start(cfg, moments=index(argument, 'film') > 0)
        end if
        dt = 1
        select case (argument)
          case ('compressible')
            call vf%allocate_supplement()
          case ('stock_fit')
            call vf%build_lvira()
          case ('bad_fraction')
            if (cfg%imax_ == cfg%nx) vf%VF(cfg%nx - 4, 3, 1) = 1.5_wp
          case ('unused_tension')
            allocate (vf%sigma, source=vf%VF)
          case ('short_speed')
            allocate (vf%speed(2, 2, 2))
          case ('negative_dt')
            moved = drift(vf, [1.0_wp, 0.0_wp, 0.0_wp], -0.5_wp, 1)
          case ('negative_sigma', 'negative_field')
            call vf%fill(disc, 0.0_wp)
            fs = make_flow(vf, merge(-1.0_wp, 1.0_wp, argument == 'negative_sigma'))
            allocate (div, source=fs%Pjx)
            if (argument == 'negative_field') allocate (vf%sigma, source=0.5_wp - vf%VF)
            call vf%add_surface_tension_jump(fs, dt, div)
          case ('film_two_forces')
            call vf%fill(shell, 0.0_wp)
            fs = make_flow(vf, 1.0_wp)
            allocate (div, source=fs%Pjx)
            call vf%add_surface_tension_jump(fs, dt, div)
            call fs%add_surface_tension_jump(dt, div, vf)
            call vf%add_surface_tension_jump(fs, dt, div)
          case ('torn_film', 'bare_film', 'bare_gas_film')
            call film%start(cfg, moments=.true.)
            call film%fill(shell, 0.0_wp)
            if (argument == 'bare_gas_film') call film%fill(thick_gap, 0.0_wp)
            vf%VF = film%VF
            if (argument == 'torn_film') vf%Lbary = film%Lbary
        end select
        call vf%build_interface()
        moved = drift(vf, [1.0_wp, 0.0_wp, 0.0_wp], 0.5_wp, 2)
    end subroutine
end program
