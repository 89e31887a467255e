! NGA2's grid as libppic sees it: a block, its sides and its walls.
module ppic_grid_class
    use, intrinsic :: iso_c_binding
    use config_class, only: config
    use messager, only: die
    use mpi_f08, only: MPI_Allreduce, MPI_IN_PLACE, MPI_LOGICAL, MPI_LOR
    use ppic, step_halo => ppic_halo
    use ppic_halo, only: halo_route
    implicit none
    private
    public :: ppic_grid, wp, wall_mask, dirichlet_mask, check, is_mixed

    integer, parameter :: wp = c_double
    integer, parameter :: wall_mask = 1, dirichlet_mask = 2
    integer, parameter :: step_layers = 2

    type :: ppic_grid
        class(config), pointer :: cfg => null()
        integer :: first(3), last(3) ! This rank's cells,
        integer :: lower(3), upper(3) ! and those of NGA2's arrays.
        integer :: ghosts(3) ! 0 along an axis with one cell.
        type(ppic_sides) :: sides
        type(halo_route) :: route
        real(wp), allocatable :: solid(:, :, :)
        logical :: is_wall(2, 3) = .false. ! Whether all of that side of the domain is.
        logical :: has_part_wall = .false. ! Whether a side has both openings and wall beside fluid.
    contains
        procedure :: lay_out, wet_walls, lend_block, lend_cells
        procedure :: anywhere, owns, centre, widths
    end type

contains

    ! Also sets the edges of `boundary`. The contact angle is in the liquid, in radians.
    subroutine lay_out(this, cfg, mask, boundary, contact_angle)
        class(ppic_grid), intent(out) :: this
        class(config), target, intent(in) :: cfg
        integer, allocatable, intent(in) :: mask(:, :, :)
        type(ppic_boundary), intent(inout) :: boundary
        real(wp), intent(in), optional :: contact_angle
        character, parameter :: axis_names(3) = ['x', 'y', 'z']
        integer :: thin_axis

        this%cfg => cfg
        this%first = [cfg%imin_, cfg%jmin_, cfg%kmin_]
        this%last = [cfg%imax_, cfg%jmax_, cfg%kmax_]
        this%lower = lbound(mask)
        this%upper = ubound(mask)
        this%ghosts = merge(0, step_layers, [cfg%nx, cfg%ny, cfg%nz] == 1)
        thin_axis = findloc(this%last - this%first + 1 < this%ghosts, .true., 1)
        if (thin_axis > 0) &
            call die('[ppic_vfs] A rank has one cell along '//axis_names(thin_axis)// &
                     ', and needs two: give that axis fewer ranks in the partition')
        if (this%anywhere(any(mask == wall_mask))) then
            allocate (this%solid(this%lower(1):this%upper(1), this%lower(2):this%upper(2), &
                                 this%lower(3):this%upper(3)))
            this%solid(:, :, :) = merge(1, 0, mask == wall_mask)
        end if
        if (.not. cfg%xper) call close_axis(1, [cfg%imin, cfg%imax + 1])
        if (.not. cfg%yper) call close_axis(2, [cfg%jmin, cfg%jmax + 1])
        if (.not. cfg%zper) call close_axis(3, [cfg%kmin, cfg%kmax + 1])
        if (present(contact_angle)) call this%wet_walls(boundary, contact_angle)
        ! Periodic sides go through MPI on one rank too, so that every split has the same bits.
        this%route = halo_route(cfg%comm, this%last - this%first + 1, this%ghosts, &
                                this%sides%kind == PPIC_SIDE_HOST .and. &
                                spread(this%ghosts > 0, 1, 2))

    contains

        ! Whatever enters through a side of the domain has the fraction that the case keeps beyond
        ! it.
        subroutine close_axis(axis, faces)
            integer, intent(in) :: axis, faces(2)
            integer :: side, lo(3), hi(3), inward(3)
            logical :: is_open, bounds_fluid

            if (this%ghosts(axis) == 0) return
            boundary%face(:, axis) = faces
            do side = 1, 2
                is_open = .false.
                bounds_fluid = .false.
                if (faces(side) == merge(this%first(axis), this%last(axis) + 1, side == 1)) then
                    this%sides%kind(side, axis) = PPIC_SIDE_INFLOW
                    lo = this%first
                    hi = this%last
                    lo(axis) = faces(side) + side - 2
                    hi(axis) = lo(axis)
                    inward = merge(3 - 2*side, 0, [1, 2, 3] == axis)
                    is_open = .not. all(find_walls(lo, hi))
                    bounds_fluid = any(find_walls(lo, hi) .and. &
                                       .not. find_walls(lo + inward, hi + inward))
                end if
                boundary%kind(side, axis) = PPIC_EDGE_FREE
                this%is_wall(side, axis) = .not. this%anywhere(is_open)
                if (this%is_wall(side, axis)) cycle
                if (this%anywhere(bounds_fluid)) this%has_part_wall = .true.
            end do
        end subroutine

        function find_walls(lo, hi) result(is_wall)
            integer, intent(in) :: lo(3), hi(3)
            logical :: is_wall(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3))

            is_wall = mask(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)) == wall_mask
        end function
    end subroutine

    ! Gives the angle to the solid cells, and to each side that is all wall.
    subroutine wet_walls(this, boundary, contact_angle)
        class(ppic_grid), intent(in) :: this
        type(ppic_boundary), intent(inout) :: boundary
        real(wp), intent(in) :: contact_angle

        boundary%solid_kind = PPIC_EDGE_WETTED
        boundary%solid_angle = contact_angle
        where (this%is_wall)
            boundary%kind = PPIC_EDGE_WETTED
            boundary%angle = contact_angle
        end where
    end subroutine

    ! This rank's cells. The block borrows from both arguments.
    type(ppic_block) function lend_block(this, boundary) result(block)
        class(ppic_grid), intent(in), target :: this
        type(ppic_boundary), intent(in), target :: boundary

        block = this%lend_cells(this%first, this%last, this%ghosts)
        if (allocated(this%solid)) block%solid = ppic_view(this%solid)
        if (allocated(this%solid) .or. any(boundary%kind /= PPIC_EDGE_NONE)) &
            block%boundary = c_loc(boundary)
    end function

    ! Some cells, without walls or edges.
    type(ppic_block) function lend_cells(this, first, last, ghosts) result(block)
        class(ppic_grid), intent(in) :: this
        integer, intent(in) :: first(3), last(3), ghosts(3)

        call check(ppic_make_block(this%cfg%x, this%cfg%y, this%cfg%z, first, last, ghosts, block))
    end function

    logical function anywhere(this, condition)
        class(ppic_grid), intent(in) :: this
        logical, intent(in) :: condition

        anywhere = condition
        call MPI_Allreduce(MPI_IN_PLACE, anywhere, 1, MPI_LOGICAL, MPI_LOR, this%cfg%comm)
    end function

    pure logical function owns(this, cell)
        class(ppic_grid), intent(in) :: this
        integer, intent(in) :: cell(3)

        owns = all(cell >= this%first .and. cell <= this%last)
    end function

    pure function centre(this, cell)
        class(ppic_grid), intent(in) :: this
        integer, intent(in) :: cell(3)
        real(wp) :: centre(3)

        centre = [this%cfg%xm(cell(1)), this%cfg%ym(cell(2)), this%cfg%zm(cell(3))]
    end function

    pure function widths(this, cell)
        class(ppic_grid), intent(in) :: this
        integer, intent(in) :: cell(3)
        real(wp) :: widths(3)

        widths = [this%cfg%dx(cell(1)), this%cfg%dy(cell(2)), this%cfg%dz(cell(3))]
    end function

    elemental logical function is_mixed(fraction)
        real(wp), intent(in) :: fraction

        is_mixed = fraction > PPIC_FRACTION_TOLERANCE .and. fraction < 1 - PPIC_FRACTION_TOLERANCE
    end function

    ! Stops the run, and names the cell at fault if the workspace knows one.
    subroutine check(status, workspace)
        integer(c_int), intent(in) :: status
        type(c_ptr), intent(in), optional :: workspace
        integer(c_int32_t) :: cell(3)
        character(48) :: place

        if (status == PPIC_OK) return
        place = ''
        cell = 0
        if (present(workspace)) then
            if (ppic_failed_cell(workspace, cell) == PPIC_OK) &
                write (place, '(a, 3(1x, i0))') ' At cell', cell
        end if
        call die('[ppic_vfs] '//ppic_status_message(status)//trim(place))
    end subroutine
end module
