#include "support/sample_grid.h"
#include "support/testing.h"

enum { FIT_COUNT = 5 };
static const ppic_fit_options fits[FIT_COUNT] = {{PPIC_REFINED, 1, {0}},
                                                 {PPIC_REFINED, 2, {0}},
                                                 {PPIC_JIBBEN, 1, {0}},
                                                 {PPIC_JIBBEN, 2, {0}},
                                                 {PPIC_PLIC, 1, {0}}};

/* A sphere on a stretched grid, with a slab of random fractions and a few solid cells. */
static sample_grid *create_varied_grid(void)
{
    const int cells[3] = {8, 7, 6};
    const double size[3] = {1.0, 0.9, 0.8};
    sample_grid *grid = create_sample_grid(cells, size, 0.2);
    fill_sample_sphere(grid, 0.42);
    random_stream stream = {1};
    int32_t cell[3];
    for (int n = 0; nth_sample_cell(&grid->whole, n, cell); ++n) {
        if (cell[0] > 5) {
            *sample_at(&grid->fraction, cell) = random_uniform(&stream, 0.0, 1.0);
        }
        if (random_below(&stream, 30) == 0) {
            *sample_at(&grid->solid, cell) = 1.0;
            *sample_at(&grid->fraction, cell) = signalling_nan();
        }
    }
    grid->block.solid = grid->solid;
    return grid;
}

static ppic_block octant(const ppic_block *whole, int n)
{
    ppic_block part = *whole;
    for (int axis = 0; axis < 3; ++axis, n /= 2) {
        *(n % 2 == 0 ? &part.hi[axis] : &part.lo[axis]) = 3;
    }
    return part;
}

static void check_same_interfaces(const ppic_workspace *expected, const ppic_workspace *actual,
                                  const ppic_block *block)
{
    size_t mixed = 0;
    int32_t cell[3];
    for (int n = 0; nth_sample_cell(block, n, cell); ++n) {
        ppic_interface pair[2];
        const ppic_status status = ppic_get_interface(expected, cell, &pair[0]);
        assert_int_equal(ppic_get_interface(actual, cell, &pair[1]), status);
        if (status == PPIC_OK) {
            assert_memory_equal(&pair[0], &pair[1], sizeof pair[0]);
            ++mixed;
        }
    }
    const int32_t *cells = NULL;
    size_t listed = 0;
    assert_int_equal(ppic_list_mixed_cells(actual, &cells, &listed), PPIC_OK);
    assert_int_equal(listed, mixed);
    assert_true(mixed > 0);
}

static ppic_workspace *new_workspace(void)
{
    ppic_workspace *workspace = NULL;
    assert_int_equal(ppic_workspace_create(&workspace), PPIC_OK);
    return workspace;
}

static void reconstruct(sample_grid *grid, const ppic_fit_options *options)
{
    assert_int_equal(ppic_reconstruct(grid->workspace, &grid->block, &grid->fraction, options),
                     PPIC_OK);
}

static void eight_blocks_give_the_bits_of_one(void **state)
{
    (void)state;
    sample_grid *grid = create_varied_grid();
    ppic_workspace *other = new_workspace();
    for (int fit = 0; fit < FIT_COUNT; ++fit) {
        reconstruct(grid, &fits[fit]);
        for (int n = 0; n < 8; ++n) {
            const ppic_block part = octant(&grid->block, n);
            assert_int_equal(ppic_reconstruct(other, &part, &grid->fraction, &fits[fit]), PPIC_OK);
            check_same_interfaces(grid->workspace, other, &part);
        }
    }
    ppic_workspace_destroy(other);
    destroy_sample_grid(grid);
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

static ppic_workspace *find_all_planes(const sample_grid *grid)
{
    ppic_workspace *planes = new_workspace();
    const ppic_block larger = grown(grid->block, 2);
    assert_int_equal(ppic_find_planes(planes, &larger, &grid->fraction), PPIC_OK);
    return planes;
}

/* Cells without an interface are sent a stale one, which must be ignored. */
static void send_ghost_planes(const ppic_workspace *from, ppic_workspace *to,
                              const ppic_block *block)
{
    const ppic_block reach = grown(*block, 2);
    ppic_interface interface;
    bool has_one = false;
    int32_t cell[3];
    for (int n = 0; nth_sample_cell(&reach, n, cell); ++n) {
        bool is_ghost = false;
        for (int axis = 0; axis < 3; ++axis) {
            is_ghost = is_ghost || cell[axis] < block->lo[axis] || cell[axis] >= block->hi[axis];
        }
        has_one = ppic_get_interface(from, cell, &interface) == PPIC_OK || has_one;
        if (is_ghost && has_one) {
            assert_int_equal(ppic_set_interface(to, cell, &interface), PPIC_OK);
        }
    }
}

static void stages_give_the_bits_of_one_call(void **state)
{
    (void)state;
    sample_grid *grid = create_varied_grid();
    const ppic_field *fraction = &grid->fraction;
    ppic_workspace *planes = find_all_planes(grid);
    ppic_workspace *other = new_workspace();
    for (int fit = 0; fit < FIT_COUNT; ++fit) {
        reconstruct(grid, &fits[fit]);
        ppic_block part = octant(&grid->block, fit + 2);
        part.ghosts[0] = part.ghosts[1] = part.ghosts[2] = 2;
        assert_int_equal(ppic_find_planes(other, &part, fraction), PPIC_OK);
        send_ghost_planes(planes, other, &part);
        assert_int_equal(ppic_fit_paraboloids(other, &part, fraction, &fits[fit]), PPIC_OK);
        check_same_interfaces(grid->workspace, other, &part);
        assert_int_equal(ppic_fit_paraboloids(planes, &part, fraction, &fits[fit]), PPIC_OK);
        check_same_interfaces(grid->workspace, planes, &part);
    }
    ppic_workspace_destroy(other);
    ppic_workspace_destroy(planes);
    destroy_sample_grid(grid);
}

typedef struct wide_stencil {
    double widths[3][5], fractions[125], solid[125];
    ppic_plane planes[125];
    ppic_stencil view;
} wide_stencil;

static void copy_stencil(const sample_grid *grid, const ppic_workspace *planes,
                         const int32_t centre[3], wide_stencil *s)
{
    ppic_block around = grid->block;
    for (int axis = 0; axis < 3; ++axis) {
        around.lo[axis] = centre[axis] - 2;
        around.hi[axis] = centre[axis] + 3;
        for (int i = 0; i < 5; ++i) {
            const double *node = around.nodes[axis] + around.lo[axis] + i;
            s->widths[axis][i] = node[1] - node[0];
        }
    }
    int32_t cell[3];
    for (int n = 0; nth_sample_cell(&around, n, cell); ++n) {
        ppic_interface interface = {.plane = {{signalling_nan()}, signalling_nan()}};
        ppic_get_interface(planes, cell, &interface);
        s->planes[n] = interface.plane;
        s->fractions[n] = *sample_at(&grid->fraction, cell);
        s->solid[n] = *sample_at(&grid->solid, cell);
    }
    const ppic_stencil view = {
        {s->widths[0], s->widths[1], s->widths[2]}, s->fractions, s->planes, s->solid, 2};
    s->view = view;
}

static void one_stencil_gives_the_bits_of_the_grid(void **state)
{
    (void)state;
    sample_grid *grid = create_varied_grid();
    ppic_workspace *planes = find_all_planes(grid);
    for (int fit = 0; fit < FIT_COUNT; ++fit) {
        reconstruct(grid, &fits[fit]);
        const int32_t *cells = NULL;
        size_t count = 0;
        assert_int_equal(ppic_list_mixed_cells(grid->workspace, &cells, &count), PPIC_OK);
        for (size_t n = 0; n < count; ++n) {
            wide_stencil s;
            copy_stencil(grid, planes, cells + 3 * n, &s);
            ppic_interface expected;
            ppic_interface actual;
            ppic_plane plane;
            assert_int_equal(ppic_get_interface(grid->workspace, cells + 3 * n, &expected),
                             PPIC_OK);
            assert_int_equal(ppic_find_plane(&s.view, &plane), PPIC_OK);
            assert_memory_equal(&plane, &expected.plane, sizeof plane);
            assert_int_equal(ppic_fit_paraboloid(&s.view, &fits[fit], &actual), PPIC_OK);
            assert_memory_equal(&actual, &expected, sizeof actual);
        }
    }
    ppic_workspace_destroy(planes);
    destroy_sample_grid(grid);
}

static void a_stencils_planes_need_only_their_directions(void **state)
{
    (void)state;
    sample_grid *grid = create_sample_cube(8);
    fill_sample_sphere(grid, 0.42);
    ppic_workspace *planes = find_all_planes(grid);
    const int32_t cell[3] = {0, 3, 4};
    wide_stencil s;
    copy_stencil(grid, planes, cell, &s);
    ppic_interface expected;
    ppic_interface actual;
    assert_int_equal(ppic_fit_paraboloid(&s.view, NULL, &expected), PPIC_OK);
    for (int i = 0; i < 3; ++i) {
        s.planes[62].normal[i] *= 1e-200;
    }
    s.planes[62].offset = 1e40;
    assert_int_equal(ppic_fit_paraboloid(&s.view, NULL, &actual), PPIC_OK);
    assert_near(actual.curvature, expected.curvature, 1e-11);
    assert_near(actual.plane.offset, expected.plane.offset, 1e-15);

    assert_int_equal(ppic_fit_paraboloid(&s.view, NULL, NULL), PPIC_NULL_POINTER);
    s.planes[62].normal[1] = signalling_nan();
    assert_int_equal(ppic_fit_paraboloid(&s.view, NULL, &actual), PPIC_NOT_FINITE);
    s.view.radius = 1;
    assert_int_equal(ppic_fit_paraboloid(&s.view, &fits[1], &actual), PPIC_BAD_COUNT);
    assert_near(actual.curvature, expected.curvature, 1e-11);
    ppic_workspace_destroy(planes);
    destroy_sample_grid(grid);
}

static void the_layout_of_a_field_changes_no_bit(void **state)
{
    (void)state;
    sample_grid *grid = create_varied_grid();
    enum { SIDE = 14 };
    static double memory[2 * SIDE * SIDE * SIDE];
    const ppic_field turned = {memory + 6 * SIDE * SIDE + 20 * SIDE + 6,
                               {2 * SIDE * SIDE, -2 * SIDE, 2}};
    int32_t cell[3];
    for (int n = 0; nth_sample_cell(&grid->whole, n, cell); ++n) {
        *sample_at(&turned, cell) = *sample_at(&grid->fraction, cell);
    }
    ppic_workspace *other = new_workspace();
    reconstruct(grid, NULL);
    assert_int_equal(ppic_reconstruct(other, &grid->block, &turned, NULL), PPIC_OK);
    check_same_interfaces(grid->workspace, other, &grid->block);
    ppic_workspace_destroy(other);
    destroy_sample_grid(grid);
}

static void only_the_stated_ghost_layers_are_read(void **state)
{
    (void)state;
    sample_grid *grid = create_varied_grid();
    const ppic_fit_options *by_layers[3] = {&fits[4], &fits[0], &fits[3]};
    for (int32_t layers = 3; layers >= 1; --layers) {
        reconstruct(grid, by_layers[layers - 1]);
        int32_t cell[3];
        for (int n = 0; nth_sample_cell(&grid->whole, n, cell); ++n) {
            if (cell[0] == -layers || cell[2] == grid->block.hi[2] + layers - 1) {
                *sample_at(&grid->fraction, cell) = signalling_nan();
            }
        }
        assert_int_equal(
            ppic_reconstruct(grid->workspace, &grid->block, &grid->fraction, by_layers[layers - 1]),
            PPIC_NOT_FINITE);
        grid->nodes[1][SAMPLE_GHOSTS - layers] = signalling_nan();
    }
    destroy_sample_grid(grid);
}

static void a_failure_names_its_cause_and_keeps_the_interfaces(void **state)
{
    (void)state;
    sample_grid *grid = create_sample_cube(6);
    fill_sample_sphere(grid, 0.52);
    ppic_workspace *other = new_workspace();
    const ppic_block *block = &grid->block;
    const ppic_field *fraction = &grid->fraction;
    int32_t failed[3];
    assert_int_equal(ppic_fit_paraboloids(other, block, fraction, NULL), PPIC_MISSING_STAGE);
    assert_int_equal(ppic_reconstruct(other, block, fraction, NULL), PPIC_OK);
    assert_int_equal(ppic_fit_paraboloids(other, block, fraction, NULL), PPIC_MISSING_STAGE);
    assert_int_equal(ppic_failed_cell(other, failed), PPIC_OK);
    assert_int_equal(failed[2], -1);
    reconstruct(grid, NULL);

    const ppic_fit_options bad[3] = {{4, 0, {0}}, {0, 3, {0}}, {0, 0, {1}}};
    for (int n = 0; n < 3; ++n) {
        assert_int_equal(ppic_reconstruct(other, block, fraction, &bad[n]), PPIC_BAD_OPTION);
    }
    assert_int_equal(ppic_failed_cell(other, failed), PPIC_BAD_INDEX);
    assert_int_equal(ppic_reconstruct(NULL, block, fraction, NULL), PPIC_NULL_POINTER);
    const int32_t cell[3] = {4, -2, 5};
    *sample_at(fraction, cell) = 1.0 + 1e-3;
    assert_int_equal(ppic_reconstruct(other, block, fraction, NULL), PPIC_BAD_FRACTION);
    assert_int_equal(ppic_failed_cell(other, failed), PPIC_OK);
    assert_memory_equal(failed, cell, sizeof cell);
    check_same_interfaces(grid->workspace, other, block);
    ppic_workspace_destroy(other);
    destroy_sample_grid(grid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eight_blocks_give_the_bits_of_one),
        cmocka_unit_test(stages_give_the_bits_of_one_call),
        cmocka_unit_test(one_stencil_gives_the_bits_of_the_grid),
        cmocka_unit_test(a_stencils_planes_need_only_their_directions),
        cmocka_unit_test(the_layout_of_a_field_changes_no_bit),
        cmocka_unit_test(only_the_stated_ghost_layers_are_read),
        cmocka_unit_test(a_failure_names_its_cause_and_keeps_the_interfaces),
    };
    return run_with_traps(tests);
}
