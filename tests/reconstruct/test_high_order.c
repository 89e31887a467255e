#include "support/measured_grid.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

static const ppic_fit_options high_order = {.method = PPIC_HIGH_ORDER};

/* Liquid below z = h(x, y), which has terms of every degree. */
static double wave_height(double x, double y, double slopes[2], double bends[3])
{
    const double phase = 0.31 * x + 0.17 * y + 0.4;
    slopes[0] = 0.2 + 0.31 * cos(phase);
    slopes[1] = 0.17 * cos(phase);
    bends[0] = -0.31 * 0.31 * sin(phase);
    bends[1] = -0.31 * 0.17 * sin(phase);
    bends[2] = -0.17 * 0.17 * sin(phase);
    return 2.1 + 0.2 * x + sin(phase);
}

/* The context is 0 in 2D, where nothing may vary along y, and 1 in 3D. */
static double below_wave(const double point[3], void *context)
{
    double slopes[2];
    double bends[3];
    return point[2] - wave_height(point[0], *(double *)context * point[1], slopes, bends);
}

static measured_grid *create_wave(int32_t depth, double height)
{
    measured_grid *grid =
        create_measured_grid(8, depth, (int32_t)(6.0 / height), height, PPIC_SIDE_HOST);
    double along_y = depth > 1 ? 1.0 : 0.0;
    fill_shape(grid, &(ppic_shape){below_wave, &along_y});
    return grid;
}

/* At the centroid of the cell's patch, which has the weight that is returned. */
static double weigh_error(const measured_grid *grid, const int32_t cell[3],
                          const ppic_interface *found, double *squares)
{
    const double height = grid->block.nodes[2][1];
    const double along_y = grid->block.hi[1] > 1 ? 1.0 : 0.0;
    const ppic_box box = {{-0.5, -0.5, -0.5 * height}, {0.5, 0.5, 0.5 * height}};
    ppic_patch patch;
    double volume;
    assert_int_equal(ppic_integrate_box_patch(&box, &found->surface, &patch), PPIC_OK);
    assert_int_equal(ppic_clip_box_volume(&box, &found->surface, &volume), PPIC_OK);
    assert_near(volume / height, *rig_value(&grid->fraction, cell), 2e-15);
    double s[2];
    double b[3];
    wave_height(cell[0] + 0.5 + patch.centroid[0], along_y * (cell[1] + 0.5 + patch.centroid[1]), s,
                b);
    s[1] *= along_y;
    const double exact = -(b[0] * (1.0 + s[1] * s[1]) + along_y * b[2] * (1.0 + s[0] * s[0]) -
                           2.0 * b[1] * s[0] * s[1]) /
                         pow(1.0 + s[0] * s[0] + s[1] * s[1], 1.5);
    *squares += patch.area * (found->curvature - exact) * (found->curvature - exact);
    return patch.area;
}

static double wave_error(measured_grid *grid, int32_t method, int32_t radius)
{
    grid->options.fit.radius = radius;
    measure_grid(grid, method);
    double squares = 0.0;
    double area = 0.0;
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        ppic_interface found;
        if (ppic_get_interface(grid->workspace, cell, &found) == PPIC_OK) {
            area += weigh_error(grid, cell, &found, &squares);
        }
    }
    return sqrt(squares / area);
}

static void a_wave_gets_a_far_better_curvature_in_2d_3d_and_stretched_cells(void **state)
{
    (void)state;
    for (int n = 0; n < 4; ++n) {
        measured_grid *grid = create_wave(n % 2 == 0 ? 1 : 5, n < 2 ? 1.0 : 0.5);
        const double refined = wave_error(grid, PPIC_REFINED, 0);
        assert_near(wave_error(grid, PPIC_HIGH_ORDER, 0) / refined, 0.0, 0.2);
        assert_near(wave_error(grid, PPIC_HIGH_ORDER, 1) / refined, 0.0, 1.1);
        destroy_measured_grid(grid);
    }
}

static void assert_same_interfaces(const ppic_workspace *expected, const ppic_workspace *actual,
                                   const ppic_block *block)
{
    FOR_CELLS(cell, block->lo, block->hi)
    {
        ppic_interface pair[2];
        memset(pair, 0, sizeof pair);
        assert_int_equal(ppic_get_interface(actual, cell, &pair[1]),
                         ppic_get_interface(expected, cell, &pair[0]));
        assert_memory_equal(&pair[0], &pair[1], sizeof pair[0]);
    }
}

static ppic_block grown(ppic_block block, int32_t layers)
{
    for (int axis = 0; axis < 3; ++axis) {
        block.lo[axis] -= layers;
        block.hi[axis] += layers;
        block.ghosts[axis] -= layers;
    }
    return block;
}

/* As a host would send them: the interfaces in 2 layers round the block. */
static void receive_ghosts(const ppic_workspace *from, ppic_workspace *to, const ppic_block *block)
{
    const ppic_block around = grown(*block, 2);
    FOR_CELLS(cell, around.lo, around.hi)
    {
        ppic_interface sent;
        const bool is_own = cell[0] >= block->lo[0] && cell[0] < block->hi[0] &&
                            cell[1] >= block->lo[1] && cell[1] < block->hi[1] &&
                            cell[2] >= block->lo[2] && cell[2] < block->hi[2];
        if (!is_own && ppic_get_interface(from, cell, &sent) == PPIC_OK) {
            assert_int_equal(ppic_set_interface(to, cell, &sent), PPIC_OK);
        }
    }
}

static void parts_and_stages_with_two_ghost_layers_give_the_bits_of_the_whole(void **state)
{
    (void)state;
    measured_grid *grid = create_wave(5, 1.0);
    const ppic_field *f = &grid->fraction;
    measure_grid(grid, PPIC_HIGH_ORDER);
    ppic_workspace *part;
    ppic_workspace *others;
    assert_int_equal(ppic_workspace_create(&part), PPIC_OK);
    assert_int_equal(ppic_workspace_create(&others), PPIC_OK);
    ppic_block block = grid->block;
    block.lo[0] = 3;
    block.hi[2] = 4;
    assert_int_equal(ppic_reconstruct(part, &block, f, &high_order), PPIC_OK);
    assert_same_interfaces(grid->workspace, part, &block);

    /* Stage 2 does both passes if it has three layers of planes, and leaves them as they were. */
    const ppic_block wide = grown(block, 3);
    assert_int_equal(ppic_find_planes(part, &wide, f), PPIC_OK);
    assert_int_equal(ppic_find_planes(others, &wide, f), PPIC_OK);
    assert_int_equal(ppic_fit_paraboloids(part, &block, f, &high_order), PPIC_OK);
    assert_same_interfaces(grid->workspace, part, &block);
    ppic_block beside = wide;
    beside.hi[0] = block.lo[0];
    assert_same_interfaces(others, part, &beside);

    const ppic_block around = grown(block, 2);
    block.ghosts[0] = block.ghosts[1] = block.ghosts[2] = 2;
    assert_int_equal(ppic_find_planes(part, &block, f), PPIC_OK);
    receive_ghosts(others, part, &block);
    assert_int_equal(ppic_fit_paraboloids(part, &block, f, &high_order), PPIC_TOO_FEW_GHOSTS);
    assert_int_equal(ppic_fit_paraboloids(part, &block, f, NULL), PPIC_OK);
    assert_int_equal(ppic_reconstruct(others, &around, f, NULL), PPIC_OK);
    receive_ghosts(others, part, &block);
    assert_int_equal(ppic_refit_paraboloids(part, &block, f, NULL), PPIC_BAD_OPTION);
    assert_int_equal(ppic_refit_paraboloids(part, &block, f, &high_order), PPIC_OK);
    assert_same_interfaces(grid->workspace, part, &block);
    ppic_workspace_destroy(part);
    ppic_workspace_destroy(others);
    destroy_measured_grid(grid);
}

/* The stencil's boxes as polyhedra, with the centre first and the interfaces moved into place. */
typedef struct box_mesh {
    ppic_mesh_stencil view;
    double corners[125][24], fractions[125];
    ppic_polyhedron cells[125];
    ppic_plane planes[125];
    ppic_interface interfaces[125];
} box_mesh;

static void make_box_mesh(const copied_stencil *stencil, box_mesh *mesh)
{
    for (int k = 0; k < 125; ++k) {
        const int n = (k + 62) % 125;
        const int at[3] = {n % 5 - 2, n / 5 % 5 - 2, n / 25 - 2};
        const ppic_box box = {{at[0] - 0.5, at[1] - 0.5, at[2] - 0.5},
                              {at[0] + 0.5, at[1] + 0.5, at[2] + 0.5}};
        assert_int_equal(ppic_make_box(&box, mesh->corners[k], &mesh->cells[k]), PPIC_OK);
        const double f = mesh->fractions[k] = stencil->fractions[n];
        mesh->planes[k] = stencil->planes[n];
        mesh->interfaces[k] = stencil->interfaces[n];
        for (int i = 0; f > 1e-12 && f < 1.0 - 1e-12 && i < 3; ++i) {
            mesh->interfaces[k].surface.origin[i] += at[i];
        }
    }
    mesh->view = (ppic_mesh_stencil){mesh->cells, mesh->fractions, mesh->planes, 125};
}

static void single_stencils_of_boxes_and_polyhedra_agree_with_the_block(void **state)
{
    (void)state;
    static copied_stencil stencil;
    static box_mesh mesh;
    measured_grid *grid = create_wave(5, 1.0);
    const ppic_block around = grown(grid->block, 2);
    const int32_t cells[2][3] = {{1, 2, 3}, {6, 1, 3}};
    for (int n = 0; n < 2; ++n) {
        ppic_interface expected;
        ppic_interface found;
        measure_grid(grid, PPIC_HIGH_ORDER);
        assert_int_equal(ppic_get_interface(grid->workspace, cells[n], &expected), PPIC_OK);
        assert_int_equal(ppic_reconstruct(grid->workspace, &around, &grid->fraction, NULL),
                         PPIC_OK);
        copy_stencil_of(grid, cells[n], 2, &stencil);
        const double gain = fabs(stencil.interfaces[62].curvature - expected.curvature);
        ppic_stencil_context context = {.interfaces = stencil.interfaces};
        assert_int_equal(ppic_fit_stencils(1, &stencil.view, &context, &high_order, &found),
                         PPIC_OK);
        assert_memory_equal(&found, &expected, sizeof found);
        assert_int_equal(ppic_fit_stencils(1, &stencil.view, &context, NULL, &found),
                         PPIC_BAD_OPTION);
        assert_int_equal(ppic_fit_paraboloid(&stencil.view, &high_order, &found), PPIC_OK);
        assert_near(found.curvature, expected.curvature, 0.1 * gain);

        make_box_mesh(&stencil, &mesh);
        context.interfaces = mesh.interfaces;
        assert_int_equal(ppic_fit_mesh_stencil(&mesh.view, &context, &high_order, &found), PPIC_OK);
        assert_near(found.curvature, expected.curvature, 0.01 * gain);
        assert_int_equal(ppic_fit_mesh_paraboloid(&mesh.view, &high_order, &found), PPIC_OK);
        assert_near(found.curvature, expected.curvature, 0.1 * gain);
    }
    destroy_measured_grid(grid);
}

static double ellipse(const double point[3], void *context)
{
    (void)context;
    return hypot((point[0] - 12.2) / 9.0, (point[2] - 11.7) / 6.0) - 1.0;
}

static void an_ellipse_comes_round_far_closer_to_itself(void **state)
{
    double errors[2];
    for (int n = 0; n < 2; ++n) {
        measured_grid *grid = create_measured_grid(24, 1, 24, 1.0, PPIC_SIDE_PERIODIC);
        grid->options.scheme = (int32_t) * (ppic_scheme *)*state;
        const ppic_shape shape = {ellipse, NULL};
        fill_shape(grid, &shape);
        slide_grid(grid, n == 0 ? PPIC_REFINED : PPIC_HIGH_ORDER, (double[]){0.4, 0.0, 0.4}, 60);
        assert_int_equal(ppic_fill_fractions(grid->workspace, &grid->block, &shape, &grid->spare),
                         PPIC_OK);
        errors[n] = 0.0;
        FOR_CELLS(cell, grid->block.lo, grid->block.hi)
        {
            errors[n] += fabs(*rig_value(&grid->fraction, cell) - *rig_value(&grid->spare, cell));
        }
        destroy_measured_grid(grid);
    }
    assert_near(errors[1] / errors[0], 0.0, 0.15);
}

static void a_drop_too_small_for_a_quartic_keeps_its_first_pass(void **state)
{
    (void)state;
    measured_grid *grid = create_measured_grid(6, 6, 6, 1.0, PPIC_SIDE_PERIODIC);
    fill_balls(grid, 1, (const double[][3]){{3.1, 2.8, 3.3}}, 1.5);
    measure_grid(grid, PPIC_REFINED);
    const double first = curvature_error(grid, 2.0 / 1.5, 6);
    measure_grid(grid, PPIC_HIGH_ORDER);
    assert_near(curvature_error(grid, 2.0 / 1.5, 6), first, 0.02 * first);
    destroy_measured_grid(grid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wave_gets_a_far_better_curvature_in_2d_3d_and_stretched_cells),
        cmocka_unit_test(parts_and_stages_with_two_ghost_layers_give_the_bits_of_the_whole),
        cmocka_unit_test(single_stencils_of_boxes_and_polyhedra_agree_with_the_block),
        WITH_BOTH_SCHEMES(an_ellipse_comes_round_far_closer_to_itself),
        cmocka_unit_test(a_drop_too_small_for_a_quartic_keeps_its_first_pass)};
    return run_with_traps(tests);
}
