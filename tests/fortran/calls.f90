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
    call cells_borrow_arrays_of_any_rank()
    call sections_with_gaps_are_refused()
    call views_keep_bounds_and_strides()
    call mixed_cells_come_under_the_hosts_indices()
    call a_block_turns_about_an_axis()
    call a_polygon_comes_in_columns()
    call both_phases_and_their_donors_come_back()
    call strings_cross_in_both_directions()
    call a_step_carries_a_tracer()
    call a_layer_feels_a_gradient_of_tension()
    call a_tree_steps_and_is_sampled()
    call triangles_give_a_shape()
    call a_level_set_fills_a_block_and_a_tree()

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

    subroutine triangles_give_a_shape()
        real(wp), parameter :: points(3, 4) = reshape([0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 2], [3, 4])
        integer, parameter :: faces(3, 4) = reshape([1, 3, 2, 1, 2, 4, 2, 3, 4, 3, 1, 4], [3, 4])
        type(ppic_triangle) :: triangles(4)
        type(ppic_shape) :: tetrahedron
        type(c_ptr) :: enclosure
        integer(c_int32_t) :: fault(2)
        integer(c_int) :: status
        real(wp) :: share
        integer :: n

        do n = 1, 4
            triangles(n)%corners = points(:, faces(:, n))
        end do
        status = ppic_enclosure_create(3_c_size_t, triangles, enclosure, fault)
        call expect(status == PPIC_OPEN_SURFACE .and. all(fault == [0, -1]), 'an open surface')
        call succeed(ppic_enclosure_create(4_c_size_t, triangles, enclosure))
        call succeed(ppic_enclosure_get_shape(enclosure, tetrahedron))
        call succeed(ppic_shape_box_fraction(unit_box, tetrahedron, share))
        call expect(abs(share - 5/6.0_wp) < 1e-15_wp, 'the share of a tetrahedron')
        call ppic_enclosure_destroy(enclosure)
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

    subroutine a_polygon_comes_in_columns()
        real(wp) :: corners(3, 6)
        integer(c_int32_t) :: count

        call succeed(ppic_find_box_polygon(unit_box, ppic_plane([1, 1, 1], 1.5_wp), corners, count))
        call expect(count == 6 .and. all(abs(sum(corners, 1) - 1.5_wp) < 1e-15_wp), 'a hexagon')
    end subroutine

    ! A level surface, a quarter of the way up the cells of k = 2, slides along x by 0.4 cells.
    subroutine both_phases_and_their_donors_come_back()
        real(wp), target, dimension(-2:6, -2:6, -2:6) :: vf, u, rest
        real(wp), target :: x(-2:7), gas_flux(4, 3, 3), top(3, 3, 3)
        type(ppic_block) :: block, wider
        type(ppic_flow) :: flow
        type(ppic_fluxes) :: fluxes
        type(ppic_phase_fields) :: gas
        type(ppic_donor) :: donors(PPIC_MAX_DONORS)
        type(c_ptr) :: workspace
        integer(c_size_t) :: count
        integer :: i

        x = [(real(i, wp), i=-2, 7)]
        vf = 0
        vf(:, :, :1) = 1
        vf(:, :, 2) = 0.25_wp
        u = 0.4_wp
        rest = 0
        flow = ppic_flow([ppic_view(u), ppic_view(rest), ppic_view(rest)], 1)
        fluxes%volume(1) = ppic_view(gas_flux)
        gas%centroid(3) = ppic_view(top)
        call succeed(ppic_workspace_create(workspace))
        call succeed(ppic_make_block(x, x, x, [1, 1, 1], [3, 3, 3], [3, 3, 3], block))
        call succeed(ppic_make_block(x, x, x, [0, 0, 0], [4, 4, 4], [2, 2, 2], wider))
        call succeed(ppic_reconstruct(workspace, wider, ppic_view(vf)))
        call succeed(ppic_measure_phases(workspace, block, ppic_view(vf), gas=gas))
        call expect(all(abs(top(:, :, 2) - 2.625_wp) < 1e-14_wp), 'the centroids of the gas')
        call succeed(ppic_compute_phase_fluxes(workspace, block, flow, PPIC_SWEEP_UNSPLIT, &
                                               ppic_view(vf), gas=fluxes))
        call expect(all(abs(gas_flux(:, :, 2) - 0.3_wp) < 1e-14_wp), 'the flux of gas')
        call succeed(ppic_list_donors(workspace, block, flow, PPIC_SWEEP_UNSPLIT, ppic_view(vf), &
                                      1_c_size_t, [3, 1, 2, 0], size(donors, kind=c_size_t), &
                                      donors, count))
        call expect(count == 1 .and. all(donors(1)%cell == [2, 1, 2]), 'the one donor')
        call expect(abs(donors(1)%liquid%volume - 0.1_wp) < 1e-14_wp, 'its liquid')
        call ppic_workspace_destroy(workspace)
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

    subroutine expect_volume(status, cell, volume, what)
        integer(c_int), intent(in) :: status
        type(ppic_polyhedron), intent(in) :: cell
        real(wp), intent(in) :: volume
        character(*), intent(in) :: what
        type(ppic_moments) :: moments

        call succeed(status)
        call succeed(ppic_clip_by_plane(cell, ppic_plane([0, 0, 1], 0.5_wp), moments))
        call expect(abs(moments%volume - volume) < 1e-15_wp, what)
    end subroutine

    ! As a solver's routine gets its mesh: read-only, and not known to be contiguous.
    integer(c_int) function make_second_cube(points, cell) result(status)
        real(wp), target, intent(in) :: points(:, :)
        type(ppic_polyhedron), intent(inout) :: cell

        status = ppic_make_hexahedron(points(:, 9:16), cell)
    end function

    ! As in older solvers: no shape, and no target attribute.
    subroutine lend_assumed_size(list, points)
        real(wp), intent(in) :: list(*), points(3, *)
        type(ppic_polyhedron) :: cell
        integer(c_int) :: status

        status = ppic_make_hexahedron(list, cell)
        call expect_volume(status, cell, 0.5_wp, 'a hexahedron in a list of assumed size')
        status = ppic_make_hexahedron(points, cell)
        call expect_volume(status, cell, 0.5_wp, 'a hexahedron in points of assumed size')
    end subroutine

    subroutine cells_borrow_arrays_of_any_rank()
        real(wp), target :: flat(0:23), points(3, 16), layers(3, 4, 2), corner(3, 4)
        type(ppic_polyhedron) :: cell
        integer(c_int) :: status

        points = 0
        status = ppic_make_box(unit_box, flat, cell)
        call expect_volume(status, cell, 0.5_wp, 'a box in a list')
        status = ppic_make_box(unit_box, layers, cell)
        call expect_volume(status, cell, 0.5_wp, 'a box in two layers')
        status = ppic_make_box(unit_box, points(1, 9), cell)
        call expect_volume(status, cell, 0.5_wp, 'a box from an element on')

        status = ppic_make_hexahedron(flat, cell)
        call expect_volume(status, cell, 0.5_wp, 'a hexahedron in a list')
        status = ppic_make_hexahedron(layers, cell)
        call expect_volume(status, cell, 0.5_wp, 'a hexahedron in two layers')
        status = ppic_make_hexahedron(points(1, 9), cell)
        call expect_volume(status, cell, 0.5_wp, 'a hexahedron from an element on')
        status = make_second_cube(points, cell)
        call expect_volume(status, cell, 0.5_wp, 'a hexahedron in a section')
        call lend_assumed_size(flat, layers)

        corner = 0
        status = ppic_make_tetrahedron(corner, cell)
        corner = points(:, [9, 10, 12, 13])
        call expect_volume(status, cell, 7/48.0_wp, 'vertices that move after they are lent')
    end subroutine

    subroutine sections_with_gaps_are_refused()
        real(wp), target :: flat(48), xyz(4, 16), points(3, 32), layers(3, 8, 2)
        type(ppic_polyhedron) :: cell

        xyz = 0
        call expect(all([ppic_make_hexahedron(xyz(1:3, 1:8), cell), &
                         ppic_make_hexahedron(flat(24:1:-1), cell), &
                         ppic_make_hexahedron(layers(:, 1:4, :), cell), &
                         ppic_make_tetrahedron(flat(::2), cell), &
                         ppic_make_box(unit_box, xyz(1:3, 1:8), cell), &
                         make_second_cube(points(:, ::2), cell)] == PPIC_NOT_CONTIGUOUS), 'gaps')
        call expect(ppic_make_hexahedron(points(:, 1:7), cell) == PPIC_BAD_COUNT, 'seven corners')
        call expect(ppic_make_hexahedron(xyz, cell) == PPIC_BAD_COUNT, 'four rows')
        call expect(all(xyz == 0) .and. .not. c_associated(cell%vertices), 'nothing was written')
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

    subroutine a_block_turns_about_an_axis()
        real(wp), target :: x(-2:6), z(0:1), fraction(-2:5, -2:5, 0:0)
        type(ppic_block) :: block
        type(ppic_interface) :: found
        type(c_ptr) :: workspace

        x = [-2, -1, 0, 1, 2, 3, 4, 5, 6]
        z = [0, 1]
        workspace = c_null_ptr
        call succeed(ppic_workspace_create(workspace))
        call succeed(ppic_make_block(x, x, z, [0, 0, 0], [3, 3, 0], [2, 2, 0], block))
        block%axisymmetry = PPIC_ABOUT_X

        fraction = 0
        fraction(:, :1, :) = 1
        fraction(:, 2, :) = (2.5_wp**2 - 2**2) / (3**2 - 2**2)
        call succeed(ppic_reconstruct(workspace, block, ppic_view(fraction)))
        call succeed(ppic_get_interface(workspace, [1, 2, 0], found))
        call expect(abs(found%curvature - 1 / 2.5_wp) < 1e-12_wp, 'the curvature of a jet')
        call ppic_workspace_destroy(workspace)
    end subroutine

    subroutine strings_cross_in_both_directions()
        character(20), parameter :: files(2) = [character(20) :: 'dome.vtp', 'later.vtp']
        character(200) :: line
        type(c_ptr) :: vtk
        integer :: unit, failed, listed

        call expect(any(ppic_kernel_name() == ['avx512  ', 'avx2    ', 'neon    ', 'portable']), 'the kernel')
        call expect(index(ppic_status_message(PPIC_NULL_POINTER), 'pointer') > 0, 'a message')

        vtk = c_null_ptr
        call succeed(ppic_vtk_create(2, vtk))
        call succeed(ppic_vtk_write(vtk, files(1)))
        call succeed(ppic_vtk_write_binary(vtk, files(1)))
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

    subroutine a_step_carries_a_tracer()
        real(wp), target :: nodes(32), small(8, 8, 1)
        real(wp), target, dimension(-1:10, -1:10, 1) :: vf, heat, u, v, flux
        type(ppic_tracer), target :: tracers(1)
        type(ppic_block) :: block
        type(ppic_flow) :: flow
        type(ppic_sides) :: sides
        type(ppic_step_fields) :: fields
        type(ppic_step_report) :: report
        type(c_ptr) :: workspace

        vf = 0
        vf(2:3, :, :) = 1
        heat = 7*vf
        u = 1
        v = 0
        workspace = c_null_ptr
        call succeed(ppic_workspace_create(workspace))
        call succeed(ppic_make_uniform_block(unit_box, [8, 8, 1], nodes, block))
        call expect(ppic_view_array(block, small, fields%fraction) == PPIC_BAD_COUNT, 'no ghosts')
        call succeed(ppic_view_array(block, vf, fields%fraction))
        fields%flux(1) = ppic_view(flux)
        tracers(1)%values = ppic_view(heat)
        flow = ppic_flow([ppic_view(u), ppic_view(v), ppic_field()], time_step=0.25_wp)
        sides%kind = PPIC_SIDE_PERIODIC
        call succeed(ppic_step(workspace, block, sides, flow, &
                               ppic_step_options(tracers=c_loc(tracers), tracer_count=1), fields, report))
        call expect(all(abs(vf(1:8, 3, 1) - [0, 0, 0, 1, 1, 0, 0, 0]) < 1e-12_wp), 'two cells on')
        call expect(all(abs(heat(4:5, 3, 1) - 7) < 1e-12_wp), 'its heat')
        call expect(abs(flux(4, 3, 1) - 2/64.0_wp) < 1e-12_wp, 'its flux')
        call expect(report%substeps == 2, 'the report')
        call succeed(ppic_step(workspace, block, sides, flow, fields=fields))
        call ppic_workspace_destroy(workspace)
    end subroutine

    subroutine a_layer_feels_a_gradient_of_tension()
        real(wp), target :: nodes(32)
        real(wp), target, dimension(-1:10, -1:10, 1) :: vf, sigma, still, force
        type(ppic_block) :: block
        type(ppic_sides) :: sides
        type(ppic_step_fields) :: fields
        type(c_ptr) :: workspace
        integer :: i

        vf = 0
        vf(:, :4, :) = 1
        still = 0
        do i = 1, 8
            sigma(i, :, :) = 1 + 0.5_wp*i/8
        end do
        workspace = c_null_ptr
        call succeed(ppic_workspace_create(workspace))
        call succeed(ppic_make_uniform_block(unit_box, [8, 8, 1], nodes, block))
        fields%fraction = ppic_view(vf)
        fields%force(1) = ppic_view(force)
        sides%kind = PPIC_SIDE_WALL
        call succeed(ppic_step(workspace, block, sides, &
                               ppic_flow([ppic_view(still), ppic_view(still), ppic_field()]), &
                               ppic_step_options(tension_field=ppic_view(sigma)), fields))
        call expect(abs(sum(force(4, 1:8, 1))/8 - 0.5_wp) < 1e-12_wp, 'its stress')
        call ppic_workspace_destroy(workspace)
    end subroutine

    subroutine a_tree_steps_and_is_sampled()
        type(ppic_leaf), target :: leaves(16)
        type(ppic_tree_face) :: faces(32)
        real(wp), target :: fractions(16), fluxes(32)
        real(wp) :: samples(2)
        type(ppic_tree_layout) :: layout
        type(c_ptr) :: tree
        integer(c_size_t) :: count
        integer :: i, j

        leaves = [((ppic_leaf([i, j, 0], 2), i=0, 3), j=0, 3)]
        fractions = merge(1, 0, leaves%index(1) == 1)
        layout = ppic_tree_layout(c_loc(leaves), 16, box=unit_box, roots=1, dimensions=2, &
                                  sides=ppic_sides(PPIC_SIDE_PERIODIC))
        tree = c_null_ptr
        count = 0
        call succeed(ppic_tree_create(layout, tree))
        call succeed(ppic_tree_list_faces(tree, 0_c_size_t, count=count))
        call expect(count == size(faces), 'the count of faces')
        call succeed(ppic_tree_list_faces(tree, size(faces, kind=c_size_t), faces, count))
        fluxes = merge(faces%area, 0.0_wp, faces%axis == 0)
        call succeed(ppic_tree_step(tree, ppic_mesh_flow(c_loc(fluxes), time_step=0.125_wp), &
                                    arrays=ppic_step_arrays(c_loc(fractions))))
        call succeed(ppic_tree_sample(tree, count=2_c_size_t, values=samples, &
                                      cells=[ppic_leaf([4, 0, 0], 3), ppic_leaf([0, 0, 0], 1)]))
        call expect(all(abs(samples - [1.0_wp, 0.25_wp]) < 1e-12_wp), 'a child and a parent')
        call ppic_tree_destroy(tree)
    end subroutine

    subroutine a_level_set_fills_a_block_and_a_tree()
        real(wp), target :: nodes(0:4), level(0:4, 0:4, 0:4), fraction(0:3, 0:3, 0:3)
        real(wp), target :: moments(0:3, 0:3, 0:3, 9)
        real(wp) :: corners(4, 1), share(1)
        type(ppic_leaf), target :: leaves(1)
        type(ppic_field) :: level_set, fractions, fields(9)
        type(ppic_block) :: block
        type(c_ptr) :: workspace, tree
        integer :: i, j, k

        nodes = [(i/4.0_wp, i=0, 4)]
        do concurrent(i=0:4, j=0:4, k=0:4)
            level(i, j, k) = nodes(k) - 1 + (nodes(i)**2 + nodes(j)**2)/2
        end do
        block = ppic_block(c_loc(nodes), hi=4)
        level_set = ppic_field(c_loc(level), [1, 5, 25])
        fractions = ppic_field(c_loc(fraction), [1, 4, 16])
        do k = 1, 9
            fields(k) = ppic_field(c_loc(moments(0, 0, 0, k)), [1, 4, 16])
        end do
        workspace = c_null_ptr
        call succeed(ppic_workspace_create(workspace))
        call succeed(ppic_fill_from_level_set(workspace, block, level_set, PPIC_AT_NODES, &
            fractions, fields))
        call expect(abs(sum(fraction)/64 - 2/3.0_wp) < 1e-6_wp, 'a dome from its level set')
        call expect(moments(0, 0, 3, 3) < 0, 'the liquid lies low in the top cell')
        call ppic_workspace_destroy(workspace)

        leaves = ppic_leaf(0, 0)
        corners(:, 1) = [-1, 3, -1, 3]
        tree = c_null_ptr
        call succeed(ppic_tree_create(ppic_tree_layout(c_loc(leaves), 1, box=unit_box, roots=1, &
            dimensions=2, sides=ppic_sides(PPIC_SIDE_WALL)), tree))
        call succeed(ppic_tree_fill_from_level_set(tree, corners, PPIC_AT_NODES, share))
        call expect(abs(share(1) - 0.25_wp) < 1e-14_wp, 'a leaf from its corners')
        call ppic_tree_destroy(tree)
    end subroutine
end program
