! The settings that a case may change, and the call of ppic_step.
module ppic_stepper_class
    use, intrinsic :: iso_c_binding
    use messager, only: die
    use mpi_f08, only: MPI_Barrier
    use ppic, step_halo => ppic_halo
    use ppic_grid_class
    use ppic_halo, only: exchange_halo
    use vfs_class, only: vfs
    implicit none
    private
    public :: ppic_stepper, open_stepper, take_step, fit, is_changed, lacks_moments, view_layers

    ! What the steps leave for the adapter. Arrays have the bounds of VF, and then a component.
    type :: step_state
        ! VF before nearly pure cells are rounded for NGA2. It spares the next step a new fit.
        real(wp), allocatable :: fraction(:, :, :)
        real(wp), allocatable :: moments(:, :, :, :) ! A copy, to tell whether the case has set any.
        real(wp), allocatable, dimension(:, :, :) :: curvature, area, distance, contents
        real(wp), allocatable :: normal(:, :, :, :)
        ! These two are found once they are allocated. The force is for a tension of 1, or `sigma`.
        real(wp), allocatable, dimension(:, :, :, :) :: flux, force
    end type

    type, extends(vfs) :: ppic_stepper
        integer :: method = PPIC_HIGH_ORDER
        integer :: divergence = PPIC_RESIDUAL
        logical :: keeps_debris = .false.
        real(wp) :: breaking_thickness = 0 ! As in ppic_moment_fields, but 0 is the branch's choice.
        ! A case may change it at any time, to give each wall or face its own angle.
        type(ppic_boundary) :: boundary
        ! The case allocates these like VF, to vary the tension or to change phase.
        real(wp), allocatable, dimension(:, :, :) :: sigma, speed
        real(wp), allocatable :: converted(:, :, :) ! The liquid's gain by `speed` in the last step.
        real(wp), allocatable :: moments(:, :, :, :) ! Nine fields like VF, if they are carried.
        type(ppic_step_report) :: report ! Of the last step that took time.
        type(c_ptr) :: workspace = c_null_ptr
        type(ppic_grid) :: grid
        type(step_state) :: state
    contains
        procedure :: choose_breaking_thickness
    end type

contains

    ! After NGA2's own part has been made.
    subroutine open_stepper(this, has_moments, contact_angle)
        class(ppic_stepper), intent(inout) :: this
        logical, intent(in) :: has_moments
        real(wp), intent(in), optional :: contact_angle

        call this%grid%lay_out(this%cfg, this%mask, this%boundary, contact_angle)
        call check(ppic_workspace_create(this%workspace))
        allocate (this%state%fraction, source=this%VF)
        allocate (this%state%curvature, source=this%VF)
        allocate (this%state%area, source=this%VF)
        allocate (this%state%distance, source=this%VF)
        allocate (this%state%contents, source=this%VF)
        associate (lo => this%grid%lower, hi => this%grid%upper)
            allocate (this%state%normal(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3), 3), source=0.0_wp)
            if (.not. has_moments) return
            allocate (this%moments(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3), 9), source=0.0_wp)
            allocate (this%state%moments, source=this%moments)
        end associate
    end subroutine

    real(wp) function choose_breaking_thickness(this) result(thickness)
        class(ppic_stepper), intent(in) :: this

        thickness = this%breaking_thickness
    end function

    ! A step of no time, which finds the interface of VF as it stands.
    subroutine fit(this)
        class(ppic_stepper), intent(inout) :: this
        real(wp), target :: at_rest

        at_rest = 0
        call take_step(this, ppic_flow(ppic_field(c_loc(at_rest), 0), 0.0_wp))
    end subroutine

    subroutine take_step(this, flow)
        class(ppic_stepper), intent(inout), target :: this
        type(ppic_flow), intent(in) :: flow
        type(ppic_step_options) :: options
        type(ppic_step_fields) :: fields
        type(ppic_step_report) :: report
        type(ppic_fit_options), target :: method
        type(ppic_geometry_fields), target :: geometry
        type(ppic_moment_fields), target :: moments
        type(ppic_phase_change), target :: phase_change
        integer(c_int) :: status

        call read_changes(this)
        call lend_outputs(this%state, flow%time_step > 0, fields, geometry)
        method%method = this%method
        options%fit = c_loc(method)
        options%geometry = c_loc(geometry)
        options%divergence = this%divergence
        options%keeps_debris = merge(1, 0, this%keeps_debris)
        options%exchange = c_funloc(exchange_halo)
        options%context = c_loc(this%grid%route)
        if (allocated(this%state%force) .and. allocated(this%sigma)) then
            options%tension_field = view_input(this%sigma, 'sigma')
        else if (allocated(this%state%force)) then
            options%tension = 1
        end if
        if (allocated(this%moments)) then
            moments%moments = view_layers(this%moments)
            moments%kind = ppic_view(this%state%contents)
            moments%breaking_thickness = this%choose_breaking_thickness()
            options%moments = c_loc(moments)
        end if
        if (allocated(this%speed) .and. flow%time_step > 0) then
            if (.not. allocated(this%converted)) then
                allocate (this%converted, mold=this%VF)
                this%converted = 0
            end if
            phase_change%speed = view_input(this%speed, 'speed')
            phase_change%converted = ppic_view(this%converted)
            options%phase_change = c_loc(phase_change)
        end if
        status = ppic_step(this%workspace, this%grid%lend_block(this%boundary), this%grid%sides, &
                           flow, options, fields, report)
        ! The rank that knows the cause ends the run, while the others wait.
        if (status == PPIC_OTHER_RANK_FAILED) call MPI_Barrier(this%cfg%comm)
        if (status == PPIC_OUT_OF_RANGE) call name_culprit(this)
        call check(status, this%workspace)
        if (flow%time_step > 0) this%report = report
        call write_changes(this)

    contains

        type(ppic_field) function view_input(array, name)
            real(wp), intent(in), target :: array(:, :, :)
            character(*), intent(in) :: name

            if (any(shape(array) /= shape(this%VF))) &
                call die('[ppic_vfs] '//name//' must have the shape of VF')
            view_input = ppic_view(array, this%grid%lower)
        end function
    end subroutine

    ! Stops the run if the number that the step refused is one of the case's settings.
    subroutine name_culprit(this)
        class(ppic_stepper), intent(in) :: this
        real(wp), parameter :: pi = acos(-1.0_wp)
        real(wp) :: angles(7)
        integer(c_int32_t) :: cell(3)
        character(48) :: place

        angles = [this%boundary%solid_angle, this%boundary%angle]
        if (any([this%boundary%solid_kind, this%boundary%kind] == PPIC_EDGE_WETTED .and. &
                (angles <= 0 .or. angles >= pi))) &
            call die('[ppic_vfs] A contact angle must be in radians, above 0 and below pi')
        if (.not. allocated(this%sigma)) return
        cell = 0
        if (ppic_failed_cell(this%workspace, cell) /= PPIC_OK) return
        write (place, '(3(1x, i0))') cell
        cell = cell - this%grid%lower + lbound(this%sigma)
        if (this%sigma(cell(1), cell(2), cell(3)) < 0) &
            call die('[ppic_vfs] vf%sigma is negative at cell'//trim(place))
    end subroutine

    subroutine lend_outputs(state, is_moving, fields, geometry)
        type(step_state), intent(in), target :: state
        logical, intent(in) :: is_moving
        type(ppic_step_fields), intent(out) :: fields
        type(ppic_geometry_fields), intent(out) :: geometry

        fields%fraction = ppic_view(state%fraction)
        fields%inflow = fields%fraction
        fields%curvature = ppic_view(state%curvature)
        fields%area = ppic_view(state%area)
        if (allocated(state%flux) .and. is_moving) fields%flux = view_layers(state%flux)
        if (allocated(state%force)) fields%force = view_layers(state%force)
        geometry%normal = view_layers(state%normal)
        geometry%distance = ppic_view(state%distance)
    end subroutine

    ! Takes over what the case has written into VF. Such a cell's moments no longer hold, unless
    ! the case has set them too, as in a restart.
    subroutine read_changes(this)
        class(ppic_stepper), intent(inout) :: this
        integer :: i, j, k

        if (.not. allocated(this%state%fraction)) &
            call die('[ppic_vfs] The solver was not made by its own start or initialize')
        do k = this%grid%lower(3), this%grid%upper(3)
            do j = this%grid%lower(2), this%grid%upper(2)
                do i = this%grid%lower(1), this%grid%upper(1)
                    if (this%mask(i, j, k) == wall_mask) this%VF(i, j, k) = 0
                    if (is_same(this%VF(i, j, k), snapped(this%state%fraction(i, j, k)))) cycle
                    this%state%fraction(i, j, k) = this%VF(i, j, k)
                    if (.not. allocated(this%moments)) cycle
                    if (all(is_same(this%moments(i, j, k, :), this%state%moments(i, j, k, :)))) &
                        this%moments(i, j, k, :) = 0
                end do
            end do
        end do
    end subroutine

    ! Whether the case has written into VF since the last step, on any rank.
    logical function is_changed(this)
        class(ppic_stepper), intent(in) :: this

        is_changed = this%grid%anywhere(.not. all(is_same(this%VF, snapped(this%state%fraction))))
    end function

    ! Whether the case has given this cell a fraction since the last step, and no moments with it.
    logical function lacks_moments(this, i, j, k)
        class(ppic_stepper), intent(in) :: this
        integer, intent(in) :: i, j, k

        lacks_moments = .not. is_same(this%VF(i, j, k), snapped(this%state%fraction(i, j, k)))
        if (.not. lacks_moments) return
        lacks_moments = all(is_same(this%moments(i, j, k, :), this%state%moments(i, j, k, :))) &
            .or. all(is_same(this%moments(i, j, k, :), 0.0_wp))
    end function

    subroutine write_changes(this)
        class(ppic_stepper), intent(inout) :: this

        associate (lo => this%grid%first, hi => this%grid%last)
            this%VF(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)) = &
                snapped(this%state%fraction(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)))
        end associate
        call this%cfg%sync(this%VF)
        where (.not. is_same(this%VF, snapped(this%state%fraction))) this%state%fraction = this%VF
        if (allocated(this%moments)) this%state%moments(:, :, :, :) = this%moments
    end subroutine

    ! NGA2 takes only 0 and 1 for pure, and divides by anything else.
    elemental real(wp) function snapped(fraction)
        real(wp), intent(in) :: fraction

        snapped = fraction
        if (abs(fraction) <= PPIC_FRACTION_TOLERANCE) snapped = 0
        if (abs(fraction - 1) <= PPIC_FRACTION_TOLERANCE) snapped = 1
    end function

    ! By the bits, so that a NaN is a change even under -ffast-math, and reaches the step's checks.
    elemental logical function is_same(a, b)
        real(wp), intent(in) :: a, b

        is_same = transfer(a, 0_c_int64_t) == transfer(b, 0_c_int64_t)
    end function

    function view_layers(array) result(views)
        real(wp), allocatable, intent(in), target :: array(:, :, :, :)
        type(ppic_field) :: views(size(array, 4))
        integer :: lower(4), n

        lower = lbound(array)
        do n = 1, size(views)
            views(n) = ppic_view(array(:, :, :, n), lower(:3))
        end do
    end function
end module
