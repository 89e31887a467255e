! What both branches of NGA2 share: each procedure of `vfs` that would move or fit the interface
! with IRL either does so with libppic, or stops the run.
module ppic_solver_class
    use, intrinsic :: iso_c_binding
    use messager, only: die, log
    use mpi_f08, only: MPI_Allreduce, MPI_DOUBLE_PRECISION, MPI_IN_PLACE, MPI_SUM
    use ppic
    use ppic_fields, only: write_fields
    use ppic_grid_class
    use ppic_starts
    use ppic_stepper_class
    use tpns_class, only: static_contact, tpns
    implicit none
    private
    public :: ppic_solver, open_solver, view_flow, move, refuse_fit

    type, extends(ppic_stepper) :: ppic_solver
        ! NGA2's own forces know neither `sigma` nor what moments put in a cell, on which its thin
        ! model blows up. So with either, each step must be followed by add_surface_tension_jump.
        logical :: has_tension = .true.
        logical, private :: awaits_force = .false.
        logical, private :: has_solvers_angle = .false.
        real(wp), private :: jump_left(3) = 0 ! From measure_jump, after the last force.
    contains
        procedure :: fill, add_surface_tension_jump, publish
        ! Whichever of these a case calls, all that follows from VF is brought up to date.
        procedure :: build_interface
        procedure :: clean_irl_and_band => refresh
        procedure :: distance_from_polygon => refresh
        procedure :: subcell_vol => refresh
        procedure :: get_curvature => refresh
        procedure :: reset_moments => refresh
        ! These first take over any planes that the case has set.
        procedure :: reset_volume_moments => adopt_planes
        procedure :: sync_interface => adopt_planes
        procedure :: polygonalize_interface => adopt_planes
        procedure :: allocate_supplement => refuse_compressible
        procedure :: build_elvira => refuse_fit
        procedure :: build_lvira => refuse_fit
        procedure :: build_r2p => refuse_fit
        procedure :: build_youngs => refuse_fit
        procedure :: smooth_interface => refuse_fit
    end type

contains

    ! After NGA2's own part has been made.
    subroutine open_solver(this, has_moments, contact_angle)
        class(ppic_solver), intent(inout) :: this
        logical, intent(in) :: has_moments
        real(wp), intent(in), optional :: contact_angle

        call open_stepper(this, has_moments, contact_angle)
        call refresh(this)
        call log('[ppic_vfs] '//trim(this%name)//' is moved and fitted by libppic'// &
                 trim(merge(', with moments', '              ', has_moments)))
    end subroutine

    ! Takes the place of a case's loop over cube_refine_vol, and of the calls after it.
    subroutine fill(this, level, time)
        class(ppic_solver), intent(inout) :: this
        procedure(level_function) :: level
        real(wp), intent(in) :: time

        call read_level_set(this, level, time)
        call refresh(this)
    end subroutine

    subroutine build_interface(this)
        class(ppic_solver), intent(inout) :: this
        real(wp), allocatable :: given(:, :, :, :)

        if (allocated(this%moments)) allocate (given, source=this%Lbary)
        call refresh(this)
        if (allocated(this%moments)) call check_barycentres(this, given)
    end subroutine

    subroutine adopt_planes(this)
        class(ppic_solver), intent(inout) :: this

        if (allocated(this%state%fraction)) call read_planes(this)
        call refresh(this)
    end subroutine

    subroutine refresh(this)
        class(ppic_solver), intent(inout) :: this

        if (allocated(this%state%fraction)) call this%cfg%sync(this%VF)
        call check_fractions(this)
        call fit(this)
        call this%publish()
    end subroutine

    ! Each branch adds its own fields.
    subroutine publish(this)
        class(ppic_solver), intent(inout) :: this

        call write_fields(this)
    end subroutine

    type(ppic_flow) function view_flow(this, dt, U, V, W) result(flow)
        class(ppic_solver), intent(in) :: this
        real(wp), intent(in) :: dt
        real(wp), dimension(:, :, :), intent(in), target :: U, V, W
        integer :: axis

        if (any([shape(U), shape(V), shape(W)] /= [(shape(this%VF), axis=1, 3)])) &
            call die('[ppic_vfs] The velocities must have the shape of VF')
        if (dt < 0) call die('[ppic_vfs] The time step dt is negative')
        flow = ppic_flow([ppic_view(U, this%grid%lower), ppic_view(V, this%grid%lower), &
                          ppic_view(W, this%grid%lower)], dt)
    end function

    ! The whole step, and then what NGA2 asks besides: cells under a Dirichlet condition keep their
    ! fraction, and specks go up to the case's own threshold.
    subroutine move(this, flow, flotsam_threshold)
        class(ppic_solver), intent(inout), target :: this
        type(ppic_flow), intent(in) :: flow
        real(wp), intent(in) :: flotsam_threshold
        real(wp), allocatable :: before(:, :, :)
        real(wp) :: removed(2)
        logical :: has_changed

        if (this%awaits_force) &
            call die('[ppic_vfs] Moments, R2P and vf%sigma need vf%add_surface_tension_jump in '// &
                     'the place of the flow solver''s, or else vf%has_tension = .false.')
        this%awaits_force = this%has_tension .and. &
            (allocated(this%sigma) .or. allocated(this%moments))
        call check_fractions(this)
        has_changed = .false.
        if (this%nbc > 0) then
            allocate (before, source=this%VF)
            call take_step(this, flow)
            has_changed = any(this%mask == dirichlet_mask .and. abs(this%VF - before) > 0)
            where (this%mask == dirichlet_mask) this%VF = before
            call this%cfg%sync(this%VF)
        else
            call take_step(this, flow)
        end if
        if (flotsam_threshold > 0 .and. .not. allocated(this%moments)) then
            removed = 0
            call check(ppic_remove_debris(this%workspace, this%grid%lend_block(this%boundary), &
                                          flotsam_threshold, ppic_view(this%VF), removed))
            this%report%debris = this%report%debris + removed
            has_changed = has_changed .or. any(removed > 0)
        end if
        if (this%grid%anywhere(has_changed)) call fit(this)
    end subroutine

    ! Takes the place of the flow solver's procedures of this name. It gives `fs` the step's force,
    ! which also knows films, threads and a tension that varies.
    subroutine add_surface_tension_jump(this, fs, dt, div, contact_model)
        class(ppic_solver), intent(inout) :: this
        class(tpns), intent(inout) :: fs
        real(wp), intent(inout) :: dt, div(:, :, :)
        integer, intent(in), optional :: contact_model
        real(wp), allocatable :: force(:, :, :, :), curvature(:, :, :)
        logical :: is_stale

        if (fs%sigma < 0) call die('[ppic_vfs] fs%sigma is negative')
        call check_jump(this%jump_left, measure_jump(this, fs))
        is_stale = allocated(this%sigma) ! The case may have changed it since the step.
        if (present(contact_model)) call adopt_contact_angle(this, fs, contact_model, is_stale)
        if (.not. allocated(this%state%force)) then
            allocate (this%state%force, mold=this%state%normal)
            this%state%force = 0
            is_stale = .true.
        end if
        if (is_stale) call fit(this)
        this%awaits_force = .false.
        allocate (force, source=this%state%force)
        if (.not. allocated(this%sigma)) force = fs%sigma*force
        ! As in the solver's own force, none acts on a face whose velocity it does not solve for.
        where (fs%umask /= 0) force(:, :, :, 1) = 0
        where (fs%vmask /= 0) force(:, :, :, 2) = 0
        where (fs%wmask /= 0) force(:, :, :, 3) = 0
        ! The solver adds the change of its jump to `div`. With no curvature, and our force taken
        ! off its old jump, that change is ours and the contact model's.
        allocate (curvature, source=this%curv)
        this%curv = 0
        call add_to_jump(-1)
        if (this%has_solvers_angle) then
            call fs%add_surface_tension_jump(dt=dt, div=div, vf=this)
        else
            call fs%add_surface_tension_jump(dt=dt, div=div, vf=this, contact_model=contact_model)
        end if
        call add_to_jump(+1)
        this%curv(:, :, :) = curvature
        this%jump_left = measure_jump(this, fs)

    contains

        subroutine add_to_jump(factor)
            integer, intent(in) :: factor

            fs%Pjx(:, :, :) = fs%Pjx + factor*force(:, :, :, 1)
            fs%Pjy(:, :, :) = fs%Pjy + factor*force(:, :, :, 2)
            fs%Pjz(:, :, :) = fs%Pjz + factor*force(:, :, :, 3)
        end subroutine
    end subroutine

    ! With a fit that is free at the wall, static_contact never lets a drop settle. So the fit takes
    ! its angle and its place, unless it would leave out the wall of a side that is partly open.
    subroutine adopt_contact_angle(this, fs, contact_model, is_stale)
        class(ppic_solver), intent(inout) :: this
        class(tpns), intent(in) :: fs
        integer, intent(in) :: contact_model
        logical, intent(inout) :: is_stale

        if (this%has_solvers_angle) then
            if (abs(this%boundary%solid_angle - fs%contact_angle) <= 0) return
        else if (this%boundary%solid_kind == PPIC_EDGE_WETTED) then
            call die('[ppic_vfs] A contact_model and a contact_angle would both pull: give one')
        end if
        if (contact_model /= static_contact .or. this%grid%has_part_wall) return
        if (.not. this%has_solvers_angle) &
            call log('[ppic_vfs] The fit takes fs%contact_angle, in the place of static_contact')
        call this%grid%wet_walls(this%boundary, fs%contact_angle)
        this%has_solvers_angle = .true.
        is_stale = .true.
    end subroutine

    ! The sizes of the solver's jump, of its last change, and of the jump before that change.
    function measure_jump(this, fs) result(sizes)
        class(ppic_solver), intent(in) :: this
        class(tpns), intent(in) :: fs
        real(wp) :: sizes(3)

        sizes(1) = sum(abs(fs%Pjx) + abs(fs%Pjy) + abs(fs%Pjz))
        sizes(2) = sum(abs(fs%dPjx) + abs(fs%dPjy) + abs(fs%dPjz))
        sizes(3) = sum(abs(fs%Pjx - fs%dPjx) + abs(fs%Pjy - fs%dPjy) + abs(fs%Pjz - fs%dPjz))
        call MPI_Allreduce(MPI_IN_PLACE, sizes, 3, MPI_DOUBLE_PRECISION, MPI_SUM, this%cfg%comm)
    end function

    ! A force of the solver's has replaced ours if it took ours for the old jump. A case that adds a
    ! jump of its own to ours, and to the change, leaves the old one as it was.
    subroutine check_jump(left, found)
        real(wp), intent(in) :: left(3), found(3)
        real(wp), parameter :: rounding = 1e-12_wp

        if (left(1) <= 0 .or. all(abs(found - left) <= 0)) return
        if (abs(found(3) - left(1)) <= rounding*(left(1) + found(1))) &
            call die('[ppic_vfs] A call of fs%add_surface_tension_jump, or of its _thin or '// &
                     '_twoVF, has overwritten the force of vf%add_surface_tension_jump: remove it')
    end subroutine

    subroutine refuse_compressible(this)
        class(ppic_solver), intent(inout) :: this

        call die('[ppic_vfs] The compressible solver moves '//trim(this%name)// &
                 ' with IRL by itself, so it cannot use libppic')
    end subroutine

    subroutine refuse_fit(this)
        class(ppic_solver), intent(inout) :: this

        call die('[ppic_vfs] The case fits '//trim(this%name)// &
                 ' with a routine of IRL: call build_interface instead')
    end subroutine
end module
