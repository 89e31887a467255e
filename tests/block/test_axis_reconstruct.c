/* Fractions, interfaces and their measures where cells are rings. */
#include "support/flow_rig.h"
#include "support/random.h"
#include "support/ring_grid.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

static const ppic_axisymmetry both_axes[2] = {PPIC_ABOUT_X, PPIC_ABOUT_Y};
static const ring_body sphere = {{0.513, 0.0}, {0.25, 0.25}};
static const ring_body spheroid = {{0.513, 0.0}, {0.35, 0.25}};
static const ring_body torus = {{0.513, 0.4}, {0.2, 0.2}};

static void reconstruct(const ring_grid *grid, int32_t method)
{
    const ppic_fit_options options = {.method = method};
    assert_int_equal(ppic_reconstruct(grid->workspace, &grid->block, &grid->fraction, &options),
                     PPIC_OK);
}

static double sum_field(const ring_grid *grid, const ppic_field *field)
{
    double sum = 0.0;
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        sum += *ring_value(field, cell);
    }
    return sum;
}

/* The rms and the worst error of the curvature at the surfaces' origins, over the rms curvature. */
static double find_errors(const ring_grid *grid, const ring_body *body, double *worst)
{
    double squares = 0.0, sizes = 0.0, count = 0.0;
    *worst = 0.0;
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        ppic_interface found;
        if (fabs(*ring_value(&grid->fraction, cell) - 0.5) > 0.5 - 1e-6) {
            continue;
        }
        assert_int_equal(ppic_get_interface(grid->workspace, cell, &found), PPIC_OK);
        double point[2];
        find_ring_centre(grid, cell, point);
        point[0] += found.surface.origin[grid->axial];
        point[1] += found.surface.origin[grid->radial];
        const double exact = ring_body_curvature(body, point);
        squares += (found.curvature - exact) * (found.curvature - exact);
        sizes += exact * exact;
        count += 1.0;
        *worst = fmax(*worst, fabs(found.curvature - exact));
    }
    *worst /= sqrt(sizes / count);
    return sqrt(squares / sizes);
}

static void fractions_add_up_to_the_volume_of_the_body(void **state)
{
    (void)state;
    const ring_body speck = {{0.513, 0.0}, {0.003, 0.004}};
    for (int n = 0; n < 2; ++n) {
        ring_grid *grid = create_ring_grid(both_axes[n], 12, 0.3);
        fill_ring_body(grid, spheroid);
        assert_near(ring_liquid(grid), 4.0 / 3.0 * RING_PI * 0.35 * 0.25 * 0.25, 1e-12);
        fill_ring_body(grid, torus);
        assert_near(ring_liquid(grid), 2.0 * RING_PI * 0.4 * RING_PI * 0.2 * 0.2, 1e-12);
        fill_ring_body(grid, speck);
        assert_near(ring_liquid(grid), 4.0 / 3.0 * RING_PI * 0.003 * 0.004 * 0.004, 1e-15);
        destroy_ring_grid(grid);
    }
}

static double double_cone(const double point[3], void *context)
{
    (void)context;
    return fabs(point[0] - 0.51) + point[1] - 0.3;
}

static void a_creased_body_is_weighed_by_the_radius_too(void **state)
{
    (void)state;
    ring_grid *grid = create_ring_grid(PPIC_ABOUT_X, 6, 0.0);
    const ppic_shape shape = {double_cone, NULL};
    assert_int_equal(ppic_fill_fractions(grid->workspace, &grid->block, &shape, &grid->fraction),
                     PPIC_OK);
    assert_near(ring_liquid(grid), 2.0 / 3.0 * RING_PI * 0.3 * 0.3 * 0.3, 1e-8);
    destroy_ring_grid(grid);
}

static void a_sphere_has_its_curvature_wherever_it_lies_on_the_axis(void **state)
{
    (void)state;
    for (int n = 0; n < 12; ++n) {
        ring_grid *grid = create_ring_grid(both_axes[n % 2], 32, 0.0);
        const double radius = (8.0 + (n < 6 ? 0.0 : 0.13 * (n - 5))) / 32.0;
        const ring_body body = {{0.5 + 0.17 * n / 32.0, 0.0}, {radius, radius}};
        fill_ring_body(grid, body);
        for (int32_t method = PPIC_REFINED; method <= PPIC_HIGH_ORDER; method += PPIC_HIGH_ORDER) {
            double worst = 0.0;
            reconstruct(grid, method);
            assert_near(find_errors(grid, &body, &worst), 0.0, 3e-4);
            assert_near(worst, 0.0, 3e-3);
        }
        double worst = 0.0;
        reconstruct(grid, PPIC_JIBBEN);
        assert_near(find_errors(grid, &body, &worst), 0.0, 1e-2);
        destroy_ring_grid(grid);
    }
}

static void a_spheroid_and_a_torus_converge_at_second_order(void **state)
{
    (void)state;
    const ring_body *bodies[2] = {&spheroid, &torus};
    for (int n = 0; n < 2; ++n) {
        double errors[2];
        for (int level = 0; level < 2; ++level) {
            ring_grid *grid = create_ring_grid(both_axes[n], level == 0 ? 32 : 128, 0.0);
            double worst = 0.0;
            fill_ring_body(grid, *bodies[n]);
            reconstruct(grid, PPIC_HIGH_ORDER);
            errors[level] = find_errors(grid, bodies[n], &worst);
            destroy_ring_grid(grid);
        }
        assert_near(errors[1] / errors[0], 0.0, 1.0 / 16.0);
    }
}

static void fill_with_noise(ring_grid *grid, random_stream *stream)
{
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        const double trace = random_log_uniform(stream, 2e-12, 1e-2);
        const double kinds[6] = {0.0, 1.0, trace, 1.0 - trace, 0.0, random_uniform(stream, 0, 1)};
        *ring_value(&grid->fraction, cell) = kinds[random_below(stream, 6)];
    }
    assert_int_equal(ppic_fill_ghosts(&grid->block, &grid->sides, &grid->fraction), PPIC_OK);
}

static void assert_rings_are_matched(const ring_grid *grid)
{
    const int32_t *cell = NULL;
    size_t count = 0;
    assert_int_equal(ppic_list_mixed_cells(grid->workspace, &cell, &count), PPIC_OK);
    assert_true(count > 10);
    for (size_t n = 0; n < count; ++n, cell += 3) {
        const double origin[3] = {0.0, 0.0, 0.0};
        ppic_interface found;
        ppic_paraboloid flat;
        assert_int_equal(ppic_get_interface(grid->workspace, cell, &found), PPIC_OK);
        assert_int_equal(ppic_paraboloid_from_plane(&found.plane, origin, &flat), PPIC_OK);
        assert_true(found.plane.normal[2] == 0.0 && found.surface.axes[2][2] == 0.0);
        assert_near(clip_ring(grid, cell, &flat), *ring_value(&grid->fraction, cell), 1e-13);
        assert_near(clip_ring(grid, cell, &found.surface), *ring_value(&grid->fraction, cell),
                    1e-13);
    }
}

static void every_interface_cuts_off_its_share_of_the_ring(void **state)
{
    (void)state;
    random_stream stream = {13};
    for (int32_t n = 0; n < 16; ++n) {
        ring_grid *grid = create_ring_grid(both_axes[n / 4 % 2], 16, n < 8 ? 0.0 : 0.6);
        fill_ring_body(grid, spheroid);
        reconstruct(grid, n % 4);
        assert_rings_are_matched(grid);
        fill_with_noise(grid, &stream);
        reconstruct(grid, n % 4);
        assert_rings_are_matched(grid);
        const ppic_field area = add_ring_field(grid);
        assert_int_equal(ppic_measure_interfaces(grid->workspace, &grid->block, NULL, &area),
                         PPIC_OK);
        assert_true(sum_field(grid, &area) > 0.0);
        destroy_ring_grid(grid);
    }
}

static void a_cone_is_found_exactly(void **state)
{
    (void)state;
    ring_grid *grid = create_ring_grid(PPIC_ABOUT_X, 32, 0.0);
    const ppic_shape shape = {double_cone, NULL};
    assert_int_equal(ppic_fill_fractions(grid->workspace, &grid->block, &shape, &grid->fraction),
                     PPIC_OK);
    reconstruct(grid, PPIC_REFINED);
    const int32_t cell[3] = {21, 4, 0};
    ppic_interface found;
    assert_int_equal(ppic_get_interface(grid->workspace, cell, &found), PPIC_OK);
    assert_near(found.plane.normal[0], sqrt(0.5), 1e-9);
    assert_near(found.curvature * (4.5 / 32.0 + found.surface.origin[1]), sqrt(0.5), 1e-6);
    destroy_ring_grid(grid);
}

static void a_sphere_has_its_area_and_a_force_that_a_pressure_balances(void **state)
{
    (void)state;
    ring_grid *grid = create_ring_grid(PPIC_ABOUT_Y, 32, 0.2);
    const ppic_field curvature = add_ring_field(grid), area = add_ring_field(grid);
    const ppic_field force[3] = {add_ring_field(grid), add_ring_field(grid), {NULL, {0, 0, 0}}};
    fill_ring_body(grid, sphere);
    reconstruct(grid, PPIC_REFINED);
    assert_int_equal(ppic_measure_interfaces(grid->workspace, &grid->block, &curvature, &area),
                     PPIC_OK);
    assert_near(sum_field(grid, &area), RING_PI / 4.0, 1e-4);
    assert_int_equal(ppic_fill_ghosts(&grid->block, &grid->sides, &curvature), PPIC_OK);
    assert_int_equal(ppic_fill_ghosts(&grid->block, &grid->sides, &area), PPIC_OK);
    assert_int_equal(ppic_compute_forces(grid->workspace, &grid->block, 1.0, &grid->fraction,
                                         &curvature, &area, force),
                     PPIC_OK);
    for (int axis = 0; axis < 2; ++axis) {
        /* From the drop's middle outwards, the force adds up to Laplace's jump. */
        double jump = 0.0;
        int32_t cell[3] = {0, 16, 0};
        for (++cell[axis]; cell[axis] < 32; ++cell[axis]) {
            const double *node = grid->block.nodes[axis] + cell[axis];
            jump -= *ring_value(&force[axis], cell) * 0.5 * (node[1] - node[-1]);
        }
        assert_near(jump, 8.0, 8.0 * 1e-3);
    }
    destroy_ring_grid(grid);
}

/* In sharp faces, within a cell, and thinner than the cell on the axis. */
static void a_thread_has_the_curvature_of_its_radius(void **state)
{
    (void)state;
    const double radii[3] = {3.0, 2.4, 0.3};
    for (int n = 0; n < 6; ++n) {
        ring_grid *grid = create_ring_grid(both_axes[n % 2], 8, 0.0);
        const ppic_field curvature = add_ring_field(grid), area = add_ring_field(grid);
        const double radius = radii[n / 2];
        FOR_CELLS(cell, grid->block.lo, grid->block.hi)
        {
            const double inner = cell[grid->radial];
            *ring_value(&grid->fraction, cell) =
                fmin(fmax((radius * radius - inner * inner) / (2.0 * inner + 1.0), 0.0), 1.0);
        }
        assert_int_equal(ppic_fill_ghosts(&grid->block, &grid->sides, &grid->fraction), PPIC_OK);
        reconstruct(grid, PPIC_REFINED);
        assert_int_equal(ppic_measure_interfaces(grid->workspace, &grid->block, &curvature, &area),
                         PPIC_OK);
        assert_near(sum_field(grid, &area), 2.0 * RING_PI * radius / 8.0, 1e-12);
        FOR_CELLS(cell, grid->block.lo, grid->block.hi)
        {
            const bool has_surface = *ring_value(&area, cell) > 0.0;
            assert_near(*ring_value(&curvature, cell), has_surface ? 8.0 / radius : 0.0, 1e-9);
        }
        destroy_ring_grid(grid);
    }
}

static void a_sharp_disc_is_flat_and_has_its_area(void **state)
{
    (void)state;
    ring_grid *grid = create_ring_grid(PPIC_ABOUT_X, 8, 0.3);
    const ppic_field curvature = add_ring_field(grid), area = add_ring_field(grid);
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        *ring_value(&grid->fraction, cell) = cell[0] >= 2 && cell[0] < 5;
    }
    assert_int_equal(ppic_fill_ghosts(&grid->block, &grid->sides, &grid->fraction), PPIC_OK);
    reconstruct(grid, PPIC_REFINED);
    assert_int_equal(ppic_measure_interfaces(grid->workspace, &grid->block, &curvature, &area),
                     PPIC_OK);
    assert_near(sum_field(grid, &area), 2.0 * RING_PI, 1e-13);
    assert_near(sum_field(grid, &curvature), 0.0, 0.0);
    destroy_ring_grid(grid);
}

static void a_cap_on_a_wall_has_its_curvature_its_angle_and_its_rim(void **state)
{
    (void)state;
    for (int degrees = 30; degrees <= 150; degrees += 30) {
        const double angle = degrees * RING_PI / 180.0, radius = 0.3;
        ring_grid *grid = create_ring_grid(both_axes[degrees / 30 % 2], 32, 0.0);
        ppic_boundary boundary = {.solid_kind = PPIC_EDGE_NONE};
        boundary.kind[grid->axial][0] = PPIC_EDGE_WETTED;
        boundary.angle[grid->axial][0] = angle;
        grid->block.boundary = &boundary;
        grid->sides.kind[grid->axial][0] = grid->sides.kind[grid->axial][1] = PPIC_SIDE_WALL;
        const ring_body cap = {{-radius * cos(angle), 0.0}, {radius, radius}};
        fill_ring_body(grid, cap);
        for (int32_t method = PPIC_REFINED; method <= PPIC_HIGH_ORDER; method += PPIC_HIGH_ORDER) {
            double worst = 0.0;
            reconstruct(grid, method);
            (void)find_errors(grid, &cap, &worst);
            assert_near(worst, 0.0, 2e-2);
        }
        const ppic_field angles = add_ring_field(grid), lengths = add_ring_field(grid);
        assert_int_equal(ppic_measure_contacts(grid->workspace, &grid->block, &angles, &lengths),
                         PPIC_OK);
        assert_near(sum_field(grid, &angles), angle, 5e-3);
        assert_near(sum_field(grid, &lengths), 2.0 * RING_PI * radius * sin(angle), 2e-3);
        destroy_ring_grid(grid);
    }
}

static void a_meniscus_in_a_tube_has_the_curvature_of_its_angle(void **state)
{
    (void)state;
    const double angle = 1.0, radius = 0.25 / cos(angle);
    ring_grid *grid = create_ring_grid(PPIC_ABOUT_Y, 32, 0.0);
    const ppic_boundary boundary = {
        .kind = {{0, PPIC_EDGE_WETTED}}, .face = {{0, 8}}, .angle = {{0.0, RING_PI - angle}}};
    const ring_body bubble = {{0.2, 0.0}, {radius, radius}};
    fill_ring_body(grid, bubble);
    grid->block.hi[0] = 8;
    grid->block.lo[1] = 8;
    grid->block.boundary = &boundary;
    double worst = 0.0;
    reconstruct(grid, PPIC_REFINED);
    (void)find_errors(grid, &bubble, &worst);
    assert_near(worst, 0.0, 1e-2);
    destroy_ring_grid(grid);
}

static void the_parts_of_a_grid_get_the_bits_of_the_whole(void **state)
{
    (void)state;
    ring_grid *grid = create_ring_grid(PPIC_ABOUT_X, 24, 0.4);
    ppic_workspace *other = NULL;
    assert_int_equal(ppic_workspace_create(&other), PPIC_OK);
    fill_ring_body(grid, spheroid);
    for (int32_t n = 0; n < 16; ++n) {
        const ppic_fit_options options = {.method = n / 4};
        ppic_block part = grid->block;
        (n % 2 == 0 ? part.hi : part.lo)[0] = 7;
        (n / 2 % 2 == 0 ? part.hi : part.lo)[1] = 1;
        reconstruct(grid, options.method);
        assert_int_equal(ppic_reconstruct(other, &part, &grid->fraction, &options), PPIC_OK);
        FOR_CELLS(cell, part.lo, part.hi)
        {
            ppic_interface found[2] = {{.curvature = 0.0}, {.curvature = 0.0}};
            assert_int_equal(ppic_get_interface(grid->workspace, cell, &found[0]),
                             ppic_get_interface(other, cell, &found[1]));
            assert_memory_equal(&found[0], &found[1], sizeof found[0]);
        }
    }
    ppic_workspace_destroy(other);
    destroy_ring_grid(grid);
}

typedef struct ring_stencil {
    double widths[2][5], fractions[25];
    ppic_plane planes[25];
} ring_stencil;

static ppic_stencil gather_stencil(const ring_grid *grid, const int32_t centre[3],
                                   ring_stencil *room, ppic_stencil_context *context)
{
    for (int n = 0; n < 25; ++n) {
        const int32_t cell[3] = {centre[0] + n % 5 - 2, centre[1] + n / 5 - 2, 0};
        const ppic_box box = centred_ring_box(grid, cell);
        ppic_interface found = {.curvature = 0.0};
        (void)ppic_get_interface(grid->workspace, cell, &found);
        room->widths[0][n % 5] = 2.0 * box.hi[0];
        room->widths[1][n / 5] = 2.0 * box.hi[1];
        room->fractions[n] = *ring_value(&grid->fraction, cell);
        room->planes[n] = found.plane;
    }
    double point[2];
    find_ring_centre(grid, centre, point);
    *context =
        (ppic_stencil_context){.axisymmetry = (int32_t)grid->block.axisymmetry, .radius = point[1]};
    return (ppic_stencil){
        {room->widths[0], room->widths[1], NULL}, room->fractions, room->planes, NULL, 2};
}

static void stencils_agree_with_the_block(void **state)
{
    (void)state;
    enum { MOST = 64 };
    static ring_stencil rooms[MOST];
    static ppic_stencil stencils[MOST];
    static ppic_stencil_context contexts[MOST];
    static ppic_interface found[MOST];
    static ppic_plane planes[MOST];
    for (int32_t trial = 0; trial < 8; ++trial) {
        const ppic_fit_options options = {.method = trial % 4};
        ring_grid *grid = create_ring_grid(both_axes[trial / 4], 24, 0.3);
        fill_ring_body(grid, spheroid);
        reconstruct(grid, options.method);
        assert_int_equal(ppic_fill_ghost_interfaces(grid->workspace, &grid->block, &grid->sides),
                         PPIC_OK);
        const int32_t *cells = NULL;
        size_t count = 0;
        assert_int_equal(ppic_list_mixed_cells(grid->workspace, &cells, &count), PPIC_OK);
        assert_in_range(count, 10, MOST);
        for (size_t n = 0; n < count; ++n) {
            stencils[n] = gather_stencil(grid, cells + 3 * n, &rooms[n], &contexts[n]);
        }
        assert_int_equal(ppic_find_stencil_planes(count, stencils, contexts, planes), PPIC_OK);
        assert_int_equal(ppic_fit_stencils(count, stencils, contexts, &options, found), PPIC_OK);
        for (size_t n = 0; n < count; ++n) {
            ppic_interface wanted;
            assert_int_equal(ppic_get_interface(grid->workspace, cells + 3 * n, &wanted), PPIC_OK);
            assert_near(planes[n].offset, wanted.plane.offset, 1e-12);
            assert_near(planes[n].normal[0], wanted.plane.normal[0], 1e-10);
            /* In one call, the first pass at the stencil's edge is one-sided. */
            assert_near(found[n].curvature, wanted.curvature,
                        options.method == PPIC_HIGH_ORDER ? 2e-2 : 1e-7);
            assert_near(clip_ring(grid, cells + 3 * n, &found[n].surface), rooms[n].fractions[12],
                        1e-13);
        }
        contexts[1].radius = 0.4 * rooms[1].widths[grid->radial][2];
        assert_int_equal(ppic_fit_stencils(count, stencils, contexts, &options, found),
                         PPIC_CROSSES_AXIS);
        contexts[1].radius = signalling_nan();
        assert_int_equal(ppic_find_stencil_planes(count, stencils, contexts, planes),
                         PPIC_NOT_FINITE);
        contexts[1].axisymmetry = PPIC_ABOUT_Y + 1;
        assert_int_equal(ppic_find_stencil_planes(count, stencils, contexts, planes),
                         PPIC_BAD_OPTION);
        destroy_ring_grid(grid);
    }
}

static void a_grid_that_crosses_the_axis_gets_a_status(void **state)
{
    (void)state;
    ring_grid *grid = create_ring_grid(PPIC_ABOUT_X, 8, 0.0);
    fill_ring_body(grid, sphere);
    ppic_block block = grid->block;
    block.lo[1] = -1;
    block.ghosts[1] = 3;
    int32_t cell[3];
    assert_int_equal(ppic_reconstruct(grid->workspace, &block, &grid->fraction, NULL),
                     PPIC_CROSSES_AXIS);
    assert_int_equal(ppic_failed_cell(grid->workspace, cell), PPIC_OK);
    assert_int_equal(cell[1], -1);
    assert_int_equal(ppic_fill_ghosts(&block, &grid->sides, &grid->fraction), PPIC_CROSSES_AXIS);

    grid->nodes[1][RING_GHOSTS] = -1e-17; /* Only rounding. */
    reconstruct(grid, PPIC_REFINED);
    block = grid->block;
    block.axisymmetry = PPIC_ABOUT_Y + 1;
    assert_int_equal(ppic_reconstruct(grid->workspace, &block, &grid->fraction, NULL),
                     PPIC_BAD_OPTION);
    block = grid->block;
    block.nodes[2] = block.nodes[0];
    block.hi[2] = 2;
    assert_int_equal(ppic_fill_ghosts(&block, &grid->sides, &grid->fraction), PPIC_BAD_OPTION);
    destroy_ring_grid(grid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fractions_add_up_to_the_volume_of_the_body),
        cmocka_unit_test(a_creased_body_is_weighed_by_the_radius_too),
        cmocka_unit_test(a_sphere_has_its_curvature_wherever_it_lies_on_the_axis),
        cmocka_unit_test(a_spheroid_and_a_torus_converge_at_second_order),
        cmocka_unit_test(every_interface_cuts_off_its_share_of_the_ring),
        cmocka_unit_test(a_cone_is_found_exactly),
        cmocka_unit_test(a_sphere_has_its_area_and_a_force_that_a_pressure_balances),
        cmocka_unit_test(a_thread_has_the_curvature_of_its_radius),
        cmocka_unit_test(a_sharp_disc_is_flat_and_has_its_area),
        cmocka_unit_test(a_cap_on_a_wall_has_its_curvature_its_angle_and_its_rim),
        cmocka_unit_test(a_meniscus_in_a_tube_has_the_curvature_of_its_angle),
        cmocka_unit_test(the_parts_of_a_grid_get_the_bits_of_the_whole),
        cmocka_unit_test(stencils_agree_with_the_block),
        cmocka_unit_test(a_grid_that_crosses_the_axis_gets_a_status)};
    return run_with_traps(tests);
}
