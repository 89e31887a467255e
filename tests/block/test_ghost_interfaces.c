#include "support/flow_rig.h"
#include "support/testing.h"

static flow_rig *create_corner_drop(ppic_side_kind sides, int32_t thickness)
{
    flow_rig *rig = create_rig((rig_plan){.cells = {8, 16, thickness}, .sides = sides});
    fill_rig_ball(rig, (double[]){0.07, 0.88, 0.13}, 0.36);
    return rig;
}

static ppic_block grow_block(ppic_block block, int32_t layers)
{
    for (int axis = 0; axis < 3; ++axis) {
        const int32_t growth = block.ghosts[axis] > 0 ? layers : 0;
        block.lo[axis] -= growth;
        block.hi[axis] += growth;
        block.ghosts[axis] -= growth;
    }
    return block;
}

static void fill_ghosts(flow_rig *rig)
{
    assert_int_equal(ppic_fill_ghost_interfaces(rig->workspace, &rig->block, &rig->options.sides),
                     PPIC_OK);
}

static void reconstruct_in_stages(flow_rig *rig)
{
    assert_int_equal(ppic_find_planes(rig->workspace, &rig->block, &rig->fraction), PPIC_OK);
    fill_ghosts(rig);
    assert_int_equal(ppic_fit_paraboloids(rig->workspace, &rig->block, &rig->fraction, NULL),
                     PPIC_OK);
    fill_ghosts(rig);
}

/* The share of a box about the cell's centre that no mirror maps to itself. */
static double lopsided_share(const ppic_paraboloid *surface)
{
    const ppic_box box = {{-0.06, -0.02, -0.05}, {0.03, 0.05, 0.01}};
    double volume;
    assert_int_equal(ppic_clip_box_volume(&box, surface, &volume), PPIC_OK);
    return volume / box_volume(&box);
}

/* Destroys the rig. */
static void check_against_a_larger_block(flow_rig *rig, double tolerance)
{
    const ppic_block larger = grow_block(rig->block, 2);
    ppic_workspace *reference;
    assert_int_equal(ppic_workspace_create(&reference), PPIC_OK);
    assert_int_equal(ppic_reconstruct(reference, &larger, &rig->fraction, NULL), PPIC_OK);
    reconstruct_in_stages(rig);
    int mixed_ghosts = 0;
    FOR_CELLS(cell, larger.lo, larger.hi)
    {
        ppic_interface expected, actual;
        const ppic_status status = ppic_get_interface(reference, cell, &expected);
        assert_int_equal(ppic_get_interface(rig->workspace, cell, &actual), status);
        if (status == PPIC_OK) {
            mixed_ghosts += cell[0] == -2;
            for (int axis = 0; axis < 3; ++axis) {
                assert_near(actual.plane.normal[axis], expected.plane.normal[axis], tolerance);
            }
            assert_near(lopsided_share(&actual.surface), lopsided_share(&expected.surface),
                        tolerance);
        }
    }
    assert_true(mixed_ghosts > 0);
    ppic_workspace_destroy(reference);
    destroy_rig(rig);
}

static void periodic_ghosts_get_what_a_larger_block_would_find(void **state)
{
    (void)state;
    check_against_a_larger_block(create_corner_drop(PPIC_SIDE_PERIODIC, 8), 0.0);
    check_against_a_larger_block(create_corner_drop(PPIC_SIDE_PERIODIC, 1), 0.0);
}

static void ghosts_behind_walls_get_what_a_larger_block_would_find(void **state)
{
    (void)state;
    /* A fit to mirrored cells is not exactly the mirror of the fit. */
    check_against_a_larger_block(create_corner_drop(PPIC_SIDE_WALL, 8), 1e-3);
}

static void outflow_repeats_the_last_cell_and_other_sides_are_left_alone(void **state)
{
    (void)state;
    flow_rig *rig = create_corner_drop(PPIC_SIDE_OUTFLOW, 8);
    assert_int_equal(ppic_reconstruct(rig->workspace, &rig->block, &rig->fraction, NULL), PPIC_OK);
    rig->options.sides.kind[1][1] = PPIC_SIDE_INFLOW;
    rig->options.sides.kind[2][0] = PPIC_SIDE_HOST;
    fill_ghosts(rig);

    const int32_t *cells;
    size_t count, repeated = 0;
    assert_int_equal(ppic_list_mixed_cells(rig->workspace, &cells, &count), PPIC_OK);
    for (const int32_t *cell = cells; cell < cells + 3 * count; cell += 3) {
        const int32_t beyond[3][3] = {
            {-2, cell[1], cell[2]}, {cell[0], 16, cell[2]}, {cell[0], cell[1], -1}};
        ppic_interface own, ghost;
        assert_int_equal(ppic_get_interface(rig->workspace, beyond[1], &ghost), PPIC_NOT_MIXED);
        assert_int_equal(ppic_get_interface(rig->workspace, beyond[2], &ghost), PPIC_NOT_MIXED);
        if (cell[0] == 0) {
            assert_int_equal(ppic_get_interface(rig->workspace, cell, &own), PPIC_OK);
            assert_int_equal(ppic_get_interface(rig->workspace, beyond[0], &ghost), PPIC_OK);
            assert_memory_equal(&ghost, &own, sizeof own);
            ++repeated;
        }
    }
    assert_true(repeated > 0);
    destroy_rig(rig);
}

static void bad_calls_are_refused_and_add_no_interface(void **state)
{
    (void)state;
    flow_rig *rig = create_corner_drop(PPIC_SIDE_PERIODIC, 8);
    ppic_workspace *workspace = rig->workspace;
    const ppic_sides *sides = &rig->options.sides;
    assert_int_equal(ppic_fill_ghost_interfaces(NULL, &rig->block, sides), PPIC_NULL_POINTER);
    assert_int_equal(ppic_fill_ghost_interfaces(workspace, NULL, sides), PPIC_NULL_POINTER);
    assert_int_equal(ppic_fill_ghost_interfaces(workspace, &rig->block, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_fill_ghost_interfaces(workspace, &rig->block, sides), PPIC_MISSING_STAGE);

    /* The ghosts along x fit in the workspace, but those along z do not. */
    ppic_block lower = rig->block;
    lower.hi[2] = 4;
    assert_int_equal(ppic_find_planes(workspace, &lower, &rig->fraction), PPIC_OK);
    assert_int_equal(ppic_fill_ghost_interfaces(workspace, &rig->block, sides), PPIC_BAD_INDEX);
    FOR_CELLS(cell, lower.lo, lower.hi)
    {
        const int32_t beyond[3] = {-1, cell[1], cell[2]};
        ppic_interface ghost;
        assert_int_equal(ppic_get_interface(workspace, beyond, &ghost), PPIC_NOT_MIXED);
    }
    destroy_rig(rig);
}

static void mixed_ghosts_beyond_an_edge_need_no_interface(void **state)
{
    (void)state;
    flow_rig *rig = create_corner_drop(PPIC_SIDE_PERIODIC, 8);
    rig->options.sides.kind[0][0] = rig->options.sides.kind[0][1] = PPIC_SIDE_INFLOW;
    rig->options.sides.inflow[0][0] = 0.4;
    fill_rig_ghosts(rig);
    assert_int_equal(ppic_find_planes(rig->workspace, &rig->block, &rig->fraction), PPIC_OK);
    fill_ghosts(rig);
    assert_int_equal(ppic_fit_paraboloids(rig->workspace, &rig->block, &rig->fraction, NULL),
                     PPIC_MISSING_STAGE);

    const ppic_boundary boundary = {.kind = {{PPIC_EDGE_FREE}}};
    rig->block.boundary = &boundary;
    const ppic_field staged = add_rig_field(rig), whole = add_rig_field(rig);
    reconstruct_in_stages(rig);
    assert_int_equal(ppic_measure_interfaces(rig->workspace, &rig->block, &staged, NULL), PPIC_OK);
    assert_int_equal(ppic_reconstruct(rig->workspace, &rig->block, &rig->fraction, NULL), PPIC_OK);
    assert_int_equal(ppic_measure_interfaces(rig->workspace, &rig->block, &whole, NULL), PPIC_OK);
    assert_near(largest_difference(rig, &staged, &whole), 0.0, 1e-9);
    destroy_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(periodic_ghosts_get_what_a_larger_block_would_find),
        cmocka_unit_test(ghosts_behind_walls_get_what_a_larger_block_would_find),
        cmocka_unit_test(outflow_repeats_the_last_cell_and_other_sides_are_left_alone),
        cmocka_unit_test(mixed_ghosts_beyond_an_edge_need_no_interface),
        cmocka_unit_test(bad_calls_are_refused_and_add_no_interface)};
    return run_with_traps(tests);
}
