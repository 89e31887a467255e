/* Blocks, the scan, and the store of interfaces. */
#include "block/scan.h"
#include "support/sample_grid.h"
#include "support/testing.h"

#include <math.h>

static ppic_status find_planes_in(const sample_grid *grid, const ppic_block *block)
{
    return ppic_find_planes(grid->workspace, block, &grid->fraction);
}

static void a_bad_block_gets_a_status_that_names_the_cause(void **state)
{
    (void)state;
    sample_grid *grid = create_sample_cube(4);
    ppic_block bad[7];
    for (int n = 0; n < 7; ++n) {
        bad[n] = grid->block;
    }
    bad[0].nodes[2] = NULL;
    bad[1].hi[1] = 0;
    bad[2].ghosts[0] = 0;
    bad[3].reserved[1] = 1;
    bad[4].hi[0] = INT32_MAX;
    bad[5].hi[0] = bad[5].hi[1] = bad[5].hi[2] = 1300;
    bad[6].solid = grid->solid;
    bad[6].solid.stride[1] = PTRDIFF_MIN;
    const ppic_status expected[7] = {PPIC_NULL_POINTER, PPIC_BAD_COUNT, PPIC_TOO_FEW_GHOSTS,
                                     PPIC_BAD_OPTION,   PPIC_TOO_LARGE, PPIC_TOO_LARGE,
                                     PPIC_TOO_LARGE};
    for (int n = 0; n < 7; ++n) {
        assert_int_equal(find_planes_in(grid, &bad[n]), expected[n]);
    }
    assert_int_equal(ppic_find_planes(grid->workspace, &grid->block, NULL), PPIC_NULL_POINTER);

    grid->nodes[1][SAMPLE_GHOSTS + 3] = grid->nodes[1][SAMPLE_GHOSTS + 2];
    int32_t cell[3];
    assert_int_equal(find_planes_in(grid, &grid->block), PPIC_UNORDERED_NODES);
    assert_int_equal(ppic_failed_cell(grid->workspace, cell), PPIC_OK);
    assert_int_equal(cell[1], 2);
    destroy_sample_grid(grid);
}

static void the_scan_tells_pure_mixed_and_bad_fractions_apart(void **state)
{
    (void)state;
    enum { LONGEST = 70 };
    const double tolerance = PPIC_FRACTION_TOLERANCE, most = PPIC_MAX_OVERSHOOT;
    const double kinds[5][4] = {
        {0.0, -0.0, tolerance, -most},
        {1.0, 1.0 - tolerance, 1.0 + tolerance, 1.0 + most},
        {nextafter(tolerance, 1.0), 1e-6, 0.25, 0.5},
        {nextafter(0.5, 1.0), 0.75, 1.0 - 1e-6, nextafter(1.0 - tolerance, 0.0)},
        {nextafter(-most, -1.0), nextafter(1.0 + most, 2.0), signalling_nan(), INFINITY}};
    const uint8_t phases[5] = {HAS_GAS, HAS_LIQUID | MOSTLY_LIQUID, HAS_BOTH | IS_MIXED,
                               HAS_BOTH | IS_MIXED | MOSTLY_LIQUID, NOT_A_FRACTION};
    random_stream stream = {1};
    for (int trial = 0; trial < 10 * LONGEST; ++trial) {
        const size_t count = 1 + (size_t)trial / 10;
        double values[LONGEST];
        uint8_t expected[LONGEST], found[LONGEST];
        unsigned all = 0;
        for (size_t n = 0; n < count; ++n) {
            const int kind = random_below(&stream, 12) == 0 ? random_below(&stream, 5) : trial % 2;
            values[n] = kinds[kind][random_below(&stream, 4)];
            expected[n] = phases[kind];
            all |= phases[kind];
        }
        assert_int_equal(SELECT_KERNEL(ppic_classify_row)(values, 1, count, found),
                         all & (IS_MIXED | NOT_A_FRACTION));
        assert_memory_equal(found, expected, count);
    }
}

static void the_scan_finds_every_mixed_cell_of_a_very_long_row(void **state)
{
    (void)state;
    enum { CELLS = 1300, SPACING = 73 };
    static double nodes[CELLS + 1], values[CELLS];
    for (int i = 0; i < CELLS; ++i) {
        nodes[i + 1] = i + 1;
        values[i] = i % SPACING == 0 ? 0.5 : 0.0;
    }
    const ppic_block block = {.nodes = {nodes, nodes, nodes}, .hi = {CELLS, 1, 1}};
    const ppic_field row = {values, {1, 0, 0}};
    ppic_workspace *workspace = NULL;
    grid_view grid;
    assert_int_equal(ppic_workspace_create(&workspace), PPIC_OK);
    assert_int_equal(ppic_view_block(workspace, &block, 0, &grid), PPIC_OK);
    const cell_list *mixed = &workspace->scanned;
    assert_int_equal(ppic_scan_fractions(workspace, &grid, &row, &grid.cells, &workspace->scanned),
                     PPIC_OK);
    assert_int_equal(mixed->count, CELLS / SPACING + 1);
    for (size_t n = 0; n < mixed->count; ++n) {
        assert_int_equal(listed_cell(mixed, n)[0], n * SPACING);
    }
    ppic_workspace_destroy(workspace);
}

static void interfaces_can_be_set_in_three_layers_and_read_back(void **state)
{
    (void)state;
    sample_grid *grid = create_sample_cube(4);
    ppic_workspace *workspace = grid->workspace;
    const int32_t ghost[3] = {-2, 5, 0};
    const int32_t beyond[3] = {-4, 0, 0};
    ppic_interface sent = {{{0.0, 0.0, 1.0}, 0.1},
                           {.axes = {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}, .a = 2.0},
                           4.0,
                           0.0};
    ppic_interface read;
    const int32_t *cells = NULL;
    size_t count = 7;
    assert_int_equal(ppic_set_interface(workspace, ghost, &sent), PPIC_MISSING_STAGE);
    assert_int_equal(ppic_list_mixed_cells(workspace, &cells, &count), PPIC_MISSING_STAGE);
    assert_int_equal(find_planes_in(grid, &grid->block), PPIC_OK);
    assert_int_equal(ppic_get_interface(workspace, ghost, &read), PPIC_NOT_MIXED);
    assert_int_equal(ppic_set_interface(workspace, ghost, &sent), PPIC_OK);
    assert_int_equal(ppic_get_interface(workspace, ghost, &read), PPIC_OK);
    assert_memory_equal(&read, &sent, sizeof sent);
    assert_int_equal(ppic_list_mixed_cells(workspace, &cells, &count), PPIC_OK);
    assert_int_equal(count, 0);

    assert_int_equal(ppic_set_interface(workspace, beyond, &sent), PPIC_BAD_INDEX);
    assert_int_equal(ppic_get_interface(workspace, ghost, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_list_mixed_cells(workspace, NULL, &count), PPIC_NULL_POINTER);
    sent.curvature = signalling_nan();
    assert_int_equal(ppic_set_interface(workspace, ghost, &sent), PPIC_NOT_FINITE);
    assert_int_equal(find_planes_in(grid, &grid->block), PPIC_OK);
    assert_int_equal(ppic_get_interface(workspace, ghost, &read), PPIC_NOT_MIXED);
    destroy_sample_grid(grid);
}

static void memory_is_five_bytes_a_cell_and_a_constant_for_each_mixed_cell(void **state)
{
    (void)state;
    sample_grid *grid = create_sample_cube(24);
    assert_int_equal(find_planes_in(grid, &grid->block), PPIC_OK);
    const size_t empty = ppic_workspace_bytes(grid->workspace);
    assert_int_equal(empty, sizeof(ppic_workspace) + sizeof(int32_t) * 30 * 30 * 30 + 26 * 26 * 26);
    fill_sample_sphere(grid, 0.2);
    const size_t filled = ppic_workspace_bytes(grid->workspace);
    const size_t mixed = summarise_reconstruction(grid, PPIC_REFINED, 0, 0.0).count;
    const size_t grown = ppic_workspace_bytes(grid->workspace);
    assert_in_range(grown - filled, sizeof(ppic_interface) * mixed, 500 * mixed);
    summarise_reconstruction(grid, PPIC_JIBBEN, 1, 0.0);
    assert_int_equal(ppic_workspace_bytes(grid->workspace), grown);
    destroy_sample_grid(grid);
}

static void null_workspaces_and_huge_buffers_are_refused(void **state)
{
    (void)state;
    int32_t cell[3];
    buffer memory = {0};
    assert_int_equal(ppic_workspace_create(NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_failed_cell(NULL, cell), PPIC_NULL_POINTER);
    assert_int_equal(ppic_workspace_bytes(NULL), 0);
    assert_int_equal(ppic_reserve(&memory, SIZE_MAX / 8, 8), PPIC_TOO_LARGE);
    ppic_workspace_destroy(NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_block_gets_a_status_that_names_the_cause),
        cmocka_unit_test(the_scan_tells_pure_mixed_and_bad_fractions_apart),
        cmocka_unit_test(the_scan_finds_every_mixed_cell_of_a_very_long_row),
        cmocka_unit_test(interfaces_can_be_set_in_three_layers_and_read_back),
        cmocka_unit_test(memory_is_five_bytes_a_cell_and_a_constant_for_each_mixed_cell),
        cmocka_unit_test(null_workspaces_and_huge_buffers_are_refused),
    };
    return run_with_traps(tests);
}
