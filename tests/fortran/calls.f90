! Each way of passing an argument, and each procedure that the module adds to ppic.h.
program calls
    use, intrinsic :: iso_c_binding
    use ppic
    implicit none
    integer, parameter :: wp = c_double
    type(ppic_box), parameter :: unit_box = ppic_box([0, 0, 0], [1, 1, 1])
    ! Liquid below z = 1 - (x^2 + y^2) / 2 fills 2/3 of the unit box.
    type(ppic_paraboloid), parameter :: dome = &
        ppic_paraboloid([0, 0, 1], reshape([1, 0, 0, 0, 1, 0, 0, 0, 1], [3, 3]), 0.5_wp, 0.5_wp)

    call batches_take_arrays()
    call options_may_be_absent_or_written_through()
    call polyhedra_count_from_one()
    call views_keep_bounds_and_strides()
    call mixed_cells_come_under_the_hosts_indices()
    call strings_cross_in_both_directions()

contains

    subroutine expect(condition, what)
        logical, intent(in) :: condition
        character(*), intent(in) :: what

        if (.not. condition) error stop 'failed: '//what
    end subroutine

    subroutine succeed(status)
        integer(c_int), intent(in) :: status

        call expect(status == PPIC_OK, ppic_status_message(status))
    end subroutine

    subroutine batches_take_arrays()
        type(ppic_paraboloid) :: surfaces(2)
        type(ppic_moments) :: moments(2)

        surfaces = dome
        call succeed(ppic_paraboloid_complement(dome, surfaces(2)))
        call succeed(ppic_clip_boxes(2_c_size_t, [unit_box, unit_box], surfaces, moments))
        call expect(all(abs(moments%volume - [2, 1]/3.0_wp) < 1e-15_wp), 'volumes of a batch')
    end subroutine

    subroutine options_may_be_absent_or_written_through()
        type(ppic_paraboloid) :: surface
        type(ppic_match_options) :: options
        integer(c_int32_t), target :: cuts
        real(wp) :: volume

        surface = dome
        volume = 0
        call succeed(ppic_match_box_volume(unit_box, 0.25_wp, surface=surface))
        call succeed(ppic_clip_box_volume(unit_box, surface, volume))
        call expect(abs(volume - 0.25_wp) < 1e-14_wp, 'the matched volume')

        cuts = 0
        options%cut_count = c_loc(cuts)
        call succeed(ppic_match_box_volume(unit_box, 0.5_wp, options, surface))
        call expect(cuts > 0, 'a count written through the options')
    end subroutine

    subroutine polyhedra_count_from_one()
        real(wp), target :: vertices(3, 4)
        integer(c_int32_t), target :: starts(5), corners(12)
        type(ppic_polyhedron) :: cell
        type(ppic_moments) :: moments

        vertices = reshape([0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1], [3, 4])
        starts = [1, 4, 7, 10, 13]
        corners = [1, 3, 2, 1, 2, 4, 2, 3, 4, 3, 1, 4]
        call succeed(ppic_make_polyhedron(vertices, starts, corners, cell))
        call succeed(ppic_check_polyhedron(cell))
        call succeed(ppic_clip_by_plane(cell, ppic_plane([0, 0, 1], 0.5_wp), moments))
        call expect(abs(moments%volume - 7/48.0_wp) < 1e-15_wp, 'a cut tetrahedron')
        call expect(ppic_make_polyhedron(vertices, starts, corners(:11), cell) == PPIC_BAD_INDEX, &
                    'faces that run past their array')
    end subroutine

    subroutine views_keep_bounds_and_strides()
        real(wp), target :: x(-8:-4), y(99:103), z(0:4), both(2, -8:-5, 99:102, 0:3)
        integer, parameter :: first(3) = [-7, 100, 1]
        type(ppic_block) :: block
        type(ppic_sides) :: sides

        x = [1, 2, 3, 4, 5]
        y = x
        z = x
        call expect(ppic_make_block(x, y, z, first, first + 1, [1, 2, 1], block) &
                    == PPIC_BAD_INDEX, 'nodes that do not cover the ghosts')
        call succeed(ppic_make_block(x, y, z, first, first + 1, [1, 1, 1], block))

        both = 0
        sides%kind(2, 1) = PPIC_SIDE_INFLOW
        sides%inflow(2, 1) = 1
        call succeed(ppic_fill_ghosts(block, sides, ppic_view(both(2, :, :, :), first - 1)))
        call expect(all(both(2, -5, 100:101, 1:2) == 1), 'inflow on the high side in x')
        call expect(all(both(1, :, :, :) == 0) .and. all(both(2, :-6, :, :) == 0), 'no other write')
    end subroutine

    subroutine mixed_cells_come_under_the_hosts_indices()
        real(wp), target :: x(-3:4), fraction(-3:3, -3:3, -3:3)
        integer(c_int32_t), pointer :: cells(:, :)
        type(ppic_block) :: block
        type(ppic_interface) :: found
        type(c_ptr) :: workspace

        x = [0, 1, 2, 3, 4, 5, 6, 7]
        workspace = c_null_ptr
        call succeed(ppic_workspace_create(workspace))
        call succeed(ppic_make_block(x, x, x, [-2, -2, -2], [2, 2, 2], [1, 1, 1], block))

        fraction = 0
        call succeed(ppic_find_planes(workspace, block, ppic_view(fraction)))
        call succeed(ppic_list_mixed_cells(workspace, cells))
        call expect(size(cells, 2) == 0, 'no mixed cell in gas')

        fraction(:, :-2, :) = 1
        fraction(:, -1, :) = 0.25_wp
        call succeed(ppic_find_planes(workspace, block, ppic_view(fraction)))
        call succeed(ppic_list_mixed_cells(workspace, cells))
        call expect(size(cells, 2) == 25 .and. all(cells(2, :) == -1), 'one layer of mixed cells')
        call succeed(ppic_get_interface(workspace, cells(:, 1), found))
        call expect(abs(found%plane%offset + 0.25_wp) < 1e-12_wp, 'the level of a flat surface')
        call ppic_workspace_destroy(workspace)
    end subroutine

    subroutine strings_cross_in_both_directions()
        character(20), parameter :: files(2) = [character(20) :: 'dome.vtp', 'later.vtp']
        character(200) :: line
        type(c_ptr) :: vtk
        integer :: unit, failed, listed

        call expect(any(ppic_kernel_name() == ['avx512  ', 'avx2    ', 'portable']), 'the kernel')
        call expect(index(ppic_status_message(PPIC_NULL_POINTER), 'pointer') > 0, 'a message')

        vtk = c_null_ptr
        call succeed(ppic_vtk_create(2, vtk))
        call succeed(ppic_vtk_write(vtk, files(1)))
        call ppic_vtk_destroy(vtk)
        open (newunit=unit, file=files(1), status='old')
        close (unit, status='delete')

        call succeed(ppic_vtk_write_series([0.0_wp, 1.0_wp], files, 'dome.pvd  '))
        open (newunit=unit, file='dome.pvd', status='old')
        listed = 0
        do
            read (unit, '(a)', iostat=failed) line
            if (failed /= 0) exit
            if (index(line, '"dome.vtp"') + index(line, '"later.vtp"') > 0) listed = listed + 1
        end do
        close (unit, status='delete')
        call expect(listed == 2, 'names without trailing blanks')
    end subroutine
end program
