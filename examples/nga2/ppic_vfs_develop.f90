! NGA2's volume fraction solver with libppic in the place of IRL, for the branch develop. See
! docs/nga2.md.
module ppic_vfs_class
    use config_class, only: config
    use irl_fortran_interface, only: getNumberOfPlanes, getNumberOfVertices
    use messager, only: die
    use mpi_f08, only: MPI_Allreduce, MPI_DOUBLE_PRECISION, MPI_IN_PLACE, MPI_SUM
    use ppic
    use ppic_fields, only: clip_curvature
    use ppic_stored_fluxes, only: flux_record
    use ppic_grid_class, only: wp
    use ppic_solver_class
    use vfs_class, only: lvira, r2p
    implicit none
    private
    public :: ppic_vfs, PPIC_REFINED, PPIC_JIBBEN, PPIC_PLIC, PPIC_HIGH_ORDER
    public :: PPIC_RESIDUAL, PPIC_EXPANSION

    type, extends(ppic_solver) :: ppic_vfs
        type(flux_record), private :: record
    contains
        procedure :: initialize, start, advance, publish, choose_breaking_thickness
        procedure :: build_mof => refuse_branch_fit
        procedure :: build_wmof => refuse_branch_fit
        procedure :: build_plicnet => refuse_branch_fit
        procedure :: build_r2pnet => refuse_branch_fit
        procedure :: transport_flux => refuse_transport
        procedure :: transport_flux_storage => refuse_transport
        procedure :: transport_remap => refuse_transport
        procedure :: transport_remap_storage => refuse_transport
    end type

contains

    ! A method with two planes in a cell asks for moments. The transport's says only which fluxes
    ! the case reads.
    subroutine initialize(this, cfg, reconstruction_method, transport_method, name)
        class(ppic_vfs), intent(inout) :: this
        class(config), target, intent(in) :: cfg
        integer, intent(in) :: reconstruction_method
        integer, intent(in), optional :: transport_method
        character(*), optional :: name

        call this%vfs%initialize(cfg, reconstruction_method, transport_method, name)
        call open_branch(this)
    end subroutine

    ! The same with libppic's own choices. The contact angle is in the liquid, in radians.
    subroutine start(this, cfg, method, name, contact_angle, moments, transport_method)
        class(ppic_vfs), intent(inout) :: this
        class(config), target, intent(in) :: cfg
        integer, intent(in), optional :: method, transport_method
        character(*), optional :: name
        real(wp), intent(in), optional :: contact_angle
        logical, intent(in), optional :: moments
        integer :: reconstruction_method

        reconstruction_method = lvira
        if (present(moments)) reconstruction_method = merge(r2p, lvira, moments)
        if (present(method)) this%method = method
        call this%vfs%initialize(cfg, reconstruction_method, transport_method, name)
        call open_branch(this, contact_angle)
    end subroutine

    subroutine open_branch(this, contact_angle)
        class(ppic_vfs), intent(inout) :: this
        real(wp), intent(in), optional :: contact_angle

        this%flotsam_error = 0
        this%thinstruct_error = 0
        call open_solver(this, this%two_planes, contact_angle)
    end subroutine

    ! NGA2's films last until a model of breakup takes them, or until they are as thin as a
    ! threshold that the case may change at any time. At 0 it keeps them all.
    real(wp) function choose_breaking_thickness(this) result(thickness)
        class(ppic_vfs), intent(in) :: this

        thickness = this%breaking_thickness
        if (abs(thickness) > 0) return
        thickness = merge(this%thin_thld_min*this%cfg%min_meshsize, -1.0_wp, this%thin_thld_min > 0)
    end function

    subroutine advance(this, dt, U, V, W)
        class(ppic_vfs), intent(inout) :: this
        real(wp), intent(inout) :: dt
        real(wp), dimension(this%cfg%imino_:, this%cfg%jmino_:, this%cfg%kmino_:), &
            intent(inout) :: U, V, W

        call transport(U, V, W)
        call this%publish()
        this%flotsam_error = this%report%debris(1) - this%report%debris(2)
        call MPI_Allreduce(MPI_IN_PLACE, this%flotsam_error, 1, MPI_DOUBLE_PRECISION, MPI_SUM, &
                           this%cfg%comm)

    contains

        subroutine transport(U, V, W)
            real(wp), dimension(:, :, :), intent(in), target :: U, V, W
            type(ppic_flow) :: flow

            flow = view_flow(this, dt, U, V, W)
            call this%record%prepare(this, flow, U, V, W)
            call move(this, flow, this%flotsam_thld)
            call this%record%store(this)
        end subroutine
    end subroutine

    ! NGA2's models of breakup read its sensors, and a curvature for each side of a film. The
    ! step has none of those, so NGA2 finds them from the polygons.
    subroutine publish(this)
        class(ppic_vfs), intent(inout) :: this
        integer :: i, j, k

        call this%ppic_solver%publish()
        if (.not. this%two_planes) return
        call this%vfs%sense_interface()
        this%curv2p(1, :, :, :) = this%curv
        this%curv2p(2, :, :, :) = 0
        do k = this%grid%first(3), this%grid%last(3)
            do j = this%grid%first(2), this%grid%last(2)
                do i = this%grid%first(1), this%grid%last(1)
                    if (this%thin_sensor(i, j, k) > 0 .or. &
                        getNumberOfPlanes(this%liquid_gas_interface(i, j, k)) > 1) call fit_sides()
                end do
            end do
        end do
        call this%cfg%sync(this%curv)
        call this%cfg%sync(this%curv2p)

    contains

        subroutine fit_sides()
            real(wp) :: curvatures(2)
            integer :: side, sides

            curvatures = 0
            sides = 0
            do side = 1, getNumberOfPlanes(this%liquid_gas_interface(i, j, k))
                if (getNumberOfVertices(this%interface_polygon(side, i, j, k)) == 0) cycle
                call this%paraboloid_integral_fit(i, j, k, side, curvatures(side))
                sides = sides + 1
            end do
            curvatures = clip_curvature(curvatures, &
                                        this%maxcurv_times_mesh/this%cfg%meshsize(i, j, k))
            this%curv2p(:, i, j, k) = curvatures
            this%curv(i, j, k) = sum(curvatures)/max(sides, 1)
        end subroutine
    end subroutine

    subroutine refuse_branch_fit(this)
        class(ppic_vfs), intent(inout) :: this

        call refuse_fit(this)
    end subroutine

    subroutine refuse_transport(this, dt, U, V, W)
        class(ppic_vfs), intent(inout) :: this
        real(wp), intent(inout) :: dt
        real(wp), dimension(this%cfg%imino_:, this%cfg%jmino_:, this%cfg%kmino_:), &
            intent(inout) :: U, V, W

        associate (unused => view_flow(this, dt, U, V, W))
            call die('[ppic_vfs] The case moves '//trim(this%name)// &
                     ' with a routine of IRL: call advance instead')
        end associate
    end subroutine
end module
