/* Many gathered stencils in one call, in 3D and 2D, against a block's results. */
#include "support/testing.h"

#include <math.h>
#include <ppic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { CELLS = 10, GHOSTS = 3, SIDE = CELLS + 2 * GHOSTS, MOST = 400, PLACES = 125 };

/* A stretched grid round an ellipsoid or an ellipse, and the stencils of its mixed cells. */
typedef struct gathering {
    bool is_flat;
    double nodes[3][SIDE + 1], widths[3][SIDE], values[SIDE * SIDE * SIDE];
    ppic_block block;
    ppic_field fraction;
    ppic_workspace *workspace;
    const int32_t *cells;
    size_t count;
    ppic_stencil stencils[MOST];
    double fractions[MOST][PLACES];
    ppic_plane planes[MOST][PLACES], found[MOST];
    ppic_interface fits[MOST];
} gathering;

static double ellipsoid(const double p[3], void *context)
{
    const double z = *(const bool *)context ? 0.0 : p[2] - 5.2;
    return (p[0] - 5.1) * (p[0] - 5.1) + 1.3 * (p[1] - 5.3) * (p[1] - 5.3) + z * z - 10.0;
}

static void gather_stencil(gathering *all, size_t n, int32_t radius)
{
    const int32_t *centre = all->cells + 3 * n;
    const int32_t span = 2 * radius + 1;
    all->stencils[n] = (ppic_stencil){{NULL}, all->fractions[n], all->planes[n], NULL, radius};
    for (int axis = 0; axis < (all->is_flat ? 2 : 3); ++axis) {
        all->stencils[n].widths[axis] = all->widths[axis] + GHOSTS + centre[axis] - radius;
    }
    for (int32_t place = 0; place < span * span * (all->is_flat ? 1 : span); ++place) {
        const int32_t cell[3] = {centre[0] + place % span - radius,
                                 centre[1] + place / span % span - radius,
                                 all->is_flat ? 0 : centre[2] + place / (span * span) - radius};
        ppic_interface lent = {.plane = {.offset = signalling_nan()}};
        (void)ppic_get_interface(all->workspace, cell, &lent);
        all->planes[n][place] = lent.plane;
        all->fractions[n][place] = all->fraction.data[cell[0] + SIDE * (cell[1] + SIDE * cell[2])];
    }
}

static gathering *gather(bool is_flat, int32_t radius, const ppic_fit_options *options)
{
    gathering *all = calloc(1, sizeof *all);
    assert_non_null(all);
    all->is_flat = is_flat;
    for (int axis = 0; axis < 3; ++axis) {
        all->nodes[axis][0] = -GHOSTS;
        for (int n = 0; n < SIDE; ++n) {
            all->widths[axis][n] = 1.0 + (n + axis) % 3 / 16.0; /* Sums of these are exact. */
            all->nodes[axis][n + 1] = all->nodes[axis][n] + all->widths[axis][n];
        }
        all->block.nodes[axis] = all->nodes[axis] + GHOSTS;
        all->block.hi[axis] = axis == 2 && is_flat ? 1 : CELLS;
        all->block.ghosts[axis] = axis == 2 && is_flat ? 0 : GHOSTS;
    }
    const ptrdiff_t row = SIDE;
    all->fraction = (ppic_field){all->values + GHOSTS * (1 + row + row * row), {1, row, row * row}};
    const ppic_shape shape = {ellipsoid, &all->is_flat};
    assert_int_equal(ppic_workspace_create(&all->workspace), PPIC_OK);
    assert_int_equal(ppic_fill_fractions(all->workspace, &all->block, &shape, &all->fraction), 0);
    assert_int_equal(ppic_reconstruct(all->workspace, &all->block, &all->fraction, options), 0);
    assert_int_equal(ppic_list_mixed_cells(all->workspace, &all->cells, &all->count), PPIC_OK);
    assert_in_range(all->count, 20, MOST);
    for (size_t n = 0; n < all->count; ++n) {
        gather_stencil(all, n, radius);
    }
    return all;
}

static void release(gathering *all)
{
    ppic_workspace_destroy(all->workspace);
    free(all);
}

static void check_against_block(bool is_flat, int32_t radius, int32_t method, double tolerance)
{
    const ppic_fit_options options = {.method = method};
    gathering *all = gather(is_flat, radius, &options);
    assert_int_equal(ppic_find_stencil_planes(all->count, all->stencils, NULL, all->found), 0);
    assert_int_equal(ppic_fit_stencils(all->count, all->stencils, NULL, &options, all->fits), 0);
    for (size_t n = 0; n < all->count; ++n) {
        ppic_interface expected;
        assert_int_equal(ppic_get_interface(all->workspace, all->cells + 3 * n, &expected), 0);
        assert_near(all->fits[n].curvature, expected.curvature, tolerance);
        for (int i = 0; i < 3; ++i) {
            assert_near(all->found[n].normal[i], expected.plane.normal[i], tolerance);
            assert_near(all->fits[n].surface.axes[2][i], expected.surface.axes[2][i], tolerance);
        }
    }
    release(all);
}

static void stencils_get_the_bits_of_a_block(void **state)
{
    (void)state;
    check_against_block(false, 1, PPIC_REFINED, 0.0);
    check_against_block(false, 2, PPIC_REFINED, 0.0);
    check_against_block(false, 2, PPIC_JIBBEN, 0.0);
    check_against_block(false, 1, PPIC_PLIC, 0.0);
}

static void stencils_of_one_layer_match_a_block_one_cell_thick(void **state)
{
    (void)state;
    check_against_block(true, 1, PPIC_REFINED, 1e-9);
    check_against_block(true, 2, PPIC_REFINED, 1e-9);
    check_against_block(true, 2, PPIC_JIBBEN, 1e-9);
}

static void a_result_does_not_depend_on_its_neighbours_in_the_batch(void **state)
{
    (void)state;
    gathering *all = gather(false, 1, NULL);
    gathering *flat = gather(true, 2, NULL);
    static const double solid[27] = {1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0};
    const ppic_wall_face wall = {13, 4, 1.0};
    static ppic_stencil_context contexts[MOST];
    for (size_t n = 0; n < all->count; ++n) {
        all->stencils[n].solid = n % 3 == 0 ? solid : NULL;
        contexts[n] = (ppic_stencil_context){.walls = &wall, .wall_count = n % 33 == 0};
        if (n % 21 == 20) {
            all->stencils[n] = flat->stencils[n % flat->count];
        }
    }
    assert_int_equal(ppic_fit_stencils(all->count, all->stencils, contexts, NULL, all->fits), 0);
    for (size_t n = 0; n < all->count; ++n) {
        ppic_interface alone;
        assert_int_equal(ppic_fit_stencils(1, &all->stencils[n], &contexts[n], NULL, &alone), 0);
        assert_memory_equal(&alone, &all->fits[n], sizeof alone);
    }
    release(flat);
    release(all);
}

static void one_bad_stencil_leaves_every_result_alone(void **state)
{
    (void)state;
    gathering *all = gather(true, 1, NULL);
    const ppic_wall_face thin_side = {4, 5, 1.0};
    const ppic_stencil_context context = {.walls = &thin_side, .wall_count = 1};
    assert_int_equal(ppic_fit_stencils(1, all->stencils, &context, NULL, all->fits),
                     PPIC_BAD_INDEX);
    assert_int_equal(ppic_find_plane(all->stencils, all->found), PPIC_NULL_POINTER);
    assert_int_equal(ppic_find_stencil_planes(1, all->stencils, NULL, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_find_stencil_planes(0, NULL, NULL, NULL), PPIC_OK);
    all->fractions[all->count - 1][0] = signalling_nan();
    assert_int_equal(ppic_find_stencil_planes(all->count, all->stencils, NULL, all->found),
                     PPIC_NOT_FINITE);
    assert_int_equal(ppic_fit_stencils(all->count, all->stencils, NULL, NULL, all->fits),
                     PPIC_NOT_FINITE);
    assert_near(fabs(all->found[0].normal[0]) + fabs(all->found[0].normal[1]), 0.0, 0.0);
    assert_near(all->fits[0].curvature, 0.0, 0.0);
    release(all);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stencils_get_the_bits_of_a_block),
        cmocka_unit_test(stencils_of_one_layer_match_a_block_one_cell_thick),
        cmocka_unit_test(a_result_does_not_depend_on_its_neighbours_in_the_batch),
        cmocka_unit_test(one_bad_stencil_leaves_every_result_alone)};
    return run_with_traps(tests);
}
