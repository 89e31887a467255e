! NGA2's volume fraction solver with libppic in the place of IRL, for the branch
! paraboloid_advection. See docs/nga2.md.
!
! A case of this branch may list only this file and ppic_halo.f90, so the other modules come in
! here. NGA2's scan for dependencies does not follow them, and so the `use` statements below name
! all that they need.
include 'ppic_grid.f90'
include 'ppic_stepper.f90'
include 'ppic_planes.f90'
include 'ppic_fields.f90'
include 'ppic_starts.f90'
include 'ppic_solver.f90'

module ppic_vfs_class
    use config_class, only: config
    use irl_fortran_interface, only: zeroPolygon
    use messager, only:
    use ppic, step_halo => ppic_halo
    use ppic_grid_class, only: wall_mask, wp
    use ppic_halo, only:
    use ppic_solver_class
    use surfmesh_class, only: surfmesh
    use tpns_class, only:
    use vfs_class, only: lvira, vfs
    implicit none
    private
    public :: ppic_vfs, PPIC_REFINED, PPIC_JIBBEN, PPIC_PLIC, PPIC_HIGH_ORDER
    public :: PPIC_RESIDUAL, PPIC_EXPANSION

    type, extends(ppic_solver) :: ppic_vfs
    contains
        procedure :: start, advance, publish, update_surfmesh
        procedure :: build_art => refuse_branch_fit
        procedure :: build_parabolic_interface => refuse_branch_fit
    end type

contains

    ! Takes the place of the constructor. The contact angle is in the liquid, in radians.
    subroutine start(this, cfg, method, name, contact_angle, moments)
        class(ppic_vfs), intent(inout) :: this
        class(config), target, intent(in) :: cfg
        integer, intent(in), optional :: method
        character(*), optional :: name
        real(wp), intent(in), optional :: contact_angle
        logical, intent(in), optional :: moments
        logical :: has_moments

        has_moments = .false.
        if (present(moments)) has_moments = moments
        if (present(method)) this%method = method
        this%vfs = vfs(cfg=cfg, reconstruction_method=lvira, name=name)
        call open_solver(this, has_moments, contact_angle)
    end subroutine

    subroutine advance(this, dt, U, V, W)
        class(ppic_vfs), intent(inout) :: this
        real(wp), intent(inout) :: dt
        real(wp), dimension(this%cfg%imino_:, this%cfg%jmino_:, this%cfg%kmino_:), &
            intent(inout) :: U, V, W

        call transport(U, V, W)
        call this%publish()

    contains

        subroutine transport(U, V, W)
            real(wp), dimension(:, :, :), intent(in), target :: U, V, W

            call move(this, view_flow(this, dt, U, V, W), this%VFflot)
        end subroutine
    end subroutine

    ! A contact angle of the fit's takes the place of NGA2's static_contact, which acts through the
    ! polygons beside a wall. So those are left out.
    subroutine publish(this)
        class(ppic_vfs), intent(inout) :: this
        logical, allocatable :: is_beside_wall(:, :, :)
        integer :: axis, i, j, k

        call this%ppic_solver%publish()
        if (this%boundary%solid_kind /= PPIC_EDGE_WETTED) return
        associate (lo => this%grid%lower, hi => this%grid%upper)
            allocate (is_beside_wall(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)), source=.false.)
            do axis = 1, 3
                where (eoshift(this%mask, -1, dim=axis) == wall_mask .or. &
                       eoshift(this%mask, +1, dim=axis) == wall_mask) is_beside_wall = .true.
            end do
            do k = lo(3), hi(3)
                do j = lo(2), hi(2)
                    do i = lo(1), hi(1)
                        if (is_beside_wall(i, j, k)) &
                            call zeroPolygon(this%interface_polygon(1, i, j, k))
                    end do
                end do
            end do
        end associate
    end subroutine

    ! With all the polygons.
    subroutine update_surfmesh(this, smesh)
        class(ppic_vfs), intent(inout) :: this
        class(surfmesh), intent(inout) :: smesh

        if (this%boundary%solid_kind == PPIC_EDGE_WETTED) call this%ppic_solver%publish()
        call this%vfs%update_surfmesh(smesh)
        if (this%boundary%solid_kind == PPIC_EDGE_WETTED) call this%publish()
    end subroutine

    subroutine refuse_branch_fit(this)
        class(ppic_vfs), intent(inout) :: this

        call refuse_fit(this)
    end subroutine
end module
