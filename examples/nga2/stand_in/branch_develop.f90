! What only develop has: `initialize`, the stored fluxes, and a curvature for each side of a film.
module stand_in_branch
    use config_class
    use irl_fortran_interface, only: TagAccVM_SepVM_type
    use mpi_f08
    use ppic_vfs_class
    use stand_in_cases
    use stand_in_features
    use vfs_class
    implicit none
    private
    public :: run_branch

    real(wp), parameter :: velocity(3) = [-1.0_wp, 0.6_wp, 0.3_wp]

contains

    subroutine run_branch()
        type(config), target :: cfg
        integer :: transport

        do transport = flux_storage, remap_storage, 2
            cfg = make_square(MPI_COMM_WORLD)
            call store_fluxes(cfg, disc, lvira, transport, 0.8_wp)
            call store_fluxes(cfg, disc, lvira, transport, 1.7_wp)
            call store_fluxes(cfg, shell, r2p, transport, 0.8_wp)
            cfg = make_config(MPI_COMM_WORLD, [10, 10, 4], [.true., .false., .true.], 1)
            call store_fluxes(cfg, disc, lvira, transport, 0.8_wp)
        end do
        cfg = make_square(MPI_COMM_WORLD)
        if (.not. breaks(cfg, 0.5_wp, 0.0_wp)) error stop 'thin_thld_min is ignored'
        if (breaks(cfg, 0.0_wp, 0.0_wp)) error stop 'a film breaks with no threshold'
        if (breaks(cfg, 0.5_wp, 1e-6_wp)) error stop 'breaking_thickness is ignored'
    end subroutine

    ! Whether a film has lost a fifth of its area, with both settings made after `initialize`.
    logical function breaks(cfg, thin_thld_min, breaking_thickness)
        type(config), target, intent(in) :: cfg
        real(wp), intent(in) :: thin_thld_min, breaking_thickness
        type(ppic_vfs) :: vf
        real(wp) :: moved(3)

        call vf%initialize(cfg=cfg, reconstruction_method=r2p)
        vf%thin_thld_min = thin_thld_min
        vf%breaking_thickness = breaking_thickness
        vf%has_tension = .false.
        call vf%fill(shell, 0.0_wp)
        moved = drift(vf, velocity, 0.8_wp, 3)
        breaks = integral(cfg, vf%SD) < 0.8_wp*4*pi*radius
    end function

    subroutine store_fluxes(cfg, level, reconstruction, transport, cfl)
        type(config), target, intent(in) :: cfg
        procedure(disc) :: level
        integer, intent(in) :: reconstruction, transport
        real(wp), intent(in) :: cfl
        type(ppic_vfs) :: vf
        real(wp) :: moved(3)
        integer :: i, j, k

        call vf%initialize(cfg=cfg, reconstruction_method=reconstruction, &
                           transport_method=transport)
        if (allocated(vf%moments) .neqv. reconstruction == r2p) error stop 'moments'
        vf%keeps_debris = .true.
        vf%has_tension = .false.
        call vf%fill(level, 0.0_wp)
        moved = drift(vf, velocity, cfl, 2)/2
        if (vf%report%substeps > 1 .neqv. cfl > 1) error stop 'substeps'
        do k = cfg%kmin_, cfg%kmax_
            do j = cfg%jmin_, cfg%jmax_
                do i = cfg%imin_, cfg%imax_
                    if (transport == flux_storage) call check_faces(vf, i, j, k, moved)
                    if (transport == remap_storage) call check_remap(vf, i, j, k, moved, cfl < 1)
                    if (vf%interface_polygon(2, i, j, k)%count == 0) cycle
                    call expect('sides', norm2(vf%curv2p(:, i, j, k) - [1, 2]), 0.0_wp)
                end do
            end do
        end do
    end subroutine

    ! A scalar's value is defined only where its phase was, so no other cell may give that phase.
    subroutine check_sources(vf, list)
        type(ppic_vfs), intent(in) :: vf
        type(TagAccVM_SepVM_type), intent(in) :: list
        integer :: cell(3), n

        do n = 1, size(list%tags)
            cell = vf%cfg%get_ijk_from_lexico(list%tags(n))
            associate (share => vf%VFold(cell(1), cell(2), cell(3)))
                if (share <= 0) call expect('liquid from gas', list%moments(1, n), 1e-14_wp)
                if (share >= 1) call expect('gas from liquid', list%moments(5, n), 1e-14_wp)
            end associate
        end do
    end subroutine

    subroutine check_faces(vf, i, j, k, moved)
        type(ppic_vfs), intent(in) :: vf
        integer, intent(in) :: i, j, k
        real(wp), intent(in) :: moved(3)
        real(wp) :: gain, widths(3)
        integer :: axis, e(3)

        widths = [vf%cfg%dx(i), vf%cfg%dy(j), vf%cfg%dz(k)]
        gain = 0
        do axis = 1, 3
            e = merge(1, 0, [1, 2, 3] == axis)
            associate (total => vf%face_flux(axis, i, j, k)%moments([1, 5]), &
                       list => vf%detailed_face_flux(axis, i, j, k))
                gain = gain + total(1) - vf%face_flux(axis, i + e(1), j + e(2), k + e(3))%moments(1)
                call expect('both phases', sum(total) - moved(axis)*product(widths)/widths(axis), &
                            1e-15_wp)
                if (axis == 3 .and. vf%cfg%nz == 1) cycle
                call check_sources(vf, list)
                if (size(list%tags) > 0) then
                    call expect('details', norm2(sum(list%moments([1, 5], :), 2) - total), 1e-15_wp)
                else
                    call expect('one phase', minval(abs(total)), 1e-14_wp)
                end if
            end associate
        end do
        call expect('balance', vf%VFold(i, j, k) + gain/product(widths) - vf%VF(i, j, k), 3e-12_wp)
    end subroutine

    subroutine check_remap(vf, i, j, k, moved, is_one_sweep)
        type(ppic_vfs), intent(in) :: vf
        integer, intent(in) :: i, j, k
        real(wp), intent(in) :: moved(3)
        logical, intent(in) :: is_one_sweep
        real(wp) :: sums(8)

        associate (list => vf%detailed_remap(i, j, k), share => vf%VF(i, j, k))
            if (size(list%tags) == 0) then
                call expect('unchanged', share - vf%VFold(i, j, k), 0.0_wp)
                return
            end if
            call check_sources(vf, list)
            sums = sum(list%moments, 2)/vf%cfg%vol(i, j, k)
            call expect('remap', norm2(sums([1, 5]) - [share, 1 - share]), 3e-12_wp)
            ! Moved on by the flow, it is where the new interface puts it.
            if (is_one_sweep) call expect('its place', norm2(sums(2:3) + share*(moved(:2) - &
                                          vf%Lbary(:2, i, j, k)))/vf%cfg%dx(i), 0.1_wp)
        end associate
    end subroutine
end module
