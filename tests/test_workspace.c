/* Blocks, the scan, and the store of interfaces. */
#include "grid/scan.h"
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
    bad[3].reserved[3] = 1;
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

static void the_scan_flags_all_but_valid_pure_fractions(void **state)
{
    (void)state;
    const double tolerance = PPIC_FRACTION_TOLERANCE;
    const double pure[] = {0.0, -0.0, tolerance, -tolerance, 1.0, 1.0 - tolerance, 1.0 + tolerance};
    const double impure[] = {nextafter(tolerance, 1.0),
                             nextafter(-tolerance, -1.0),
                             nextafter(1.0 - tolerance, 0.0),
                             nextafter(1.0 + tolerance, 2.0),
                             -1.0,
                             signalling_nan(),
                             INFINITY};
    random_stream stream = {1};
    for (int count = 1; count <= RUN_LENGTH; ++count) {
        double values[RUN_LENGTH];
        uint64_t expected = 0;
        for (int n = count - 1; n >= 0; --n) {
            const bool flagged = random_below(&stream, 2) == 0;
            values[n] = (flagged ? impure : pure)[random_below(&stream, 7)];
            expected = 2U * expected + flagged;
        }
        assert_int_equal(SELECT_KERNEL(ppic_flag_impure)(values, 1, count), expected);
    }
}

static void interfaces_can_be_set_in_two_layers_and_read_back(void **state)
{
    (void)state;
    sample_grid *grid = create_sample_cube(4);
    ppic_workspace *workspace = grid->workspace;
    const int32_t ghost[3] = {-2, 5, 0};
    const int32_t beyond[3] = {-3, 0, 0};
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

static void memory_is_four_bytes_a_cell_and_a_constant_for_each_mixed_cell(void **state)
{
    (void)state;
    sample_grid *grid = create_sample_cube(24);
    assert_int_equal(find_planes_in(grid, &grid->block), PPIC_OK);
    const size_t empty = ppic_workspace_bytes(grid->workspace);
    assert_int_equal(empty, sizeof(ppic_workspace) + sizeof(int32_t) * 28 * 28 * 28);
    fill_sample_sphere(grid, 0.2);
    const size_t filled = ppic_workspace_bytes(grid->workspace);
    const size_t mixed = summarise_reconstruction(grid, PPIC_REFINED, 0, 0.0).count;
    const size_t grown = ppic_workspace_bytes(grid->workspace);
    assert_in_range(grown - filled, sizeof(ppic_interface) * mixed, 500 * mixed);
    summarise_reconstruction(grid, PPIC_JIBBEN, 0, 0.0);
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
        cmocka_unit_test(the_scan_flags_all_but_valid_pure_fractions),
        cmocka_unit_test(interfaces_can_be_set_in_two_layers_and_read_back),
        cmocka_unit_test(memory_is_four_bytes_a_cell_and_a_constant_for_each_mixed_cell),
        cmocka_unit_test(null_workspaces_and_huge_buffers_are_refused),
    };
    return run_with_traps(tests);
}
