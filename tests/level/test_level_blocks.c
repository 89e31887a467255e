/* The fill from a level set on blocks: splits, ends, solid cells, and what a cell barely resolves.
 */
#include "level/level_rig.h"
#include "support/testing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 12 };

static level_errors try_level(level_rig *rig, const ppic_shape *shape, int32_t location)
{
    fill_exactly(rig, shape, false);
    sample_level(rig, shape, location);
    assert_int_equal(fill_from_level(rig, location, false), PPIC_OK);
    return compare_level(rig);
}

static double *value_at(const level_rig *rig, double *array, int32_t i, int32_t j, int32_t k)
{
    const ppic_field field = view_level_array(rig, array);
    return field.data + i + j * field.stride[1] + k * field.stride[2];
}

/* Solid cells fill the layer x = 7, and a corner. They get NaNs, as do the nodes within them. */
static double *add_solid(level_rig *rig, int32_t location)
{
    double *solid = calloc(rig->count, sizeof *solid);
    assert_non_null(solid);
    for (int32_t n = 0; n < SIDE * SIDE * (is_level_2d(rig->kind) ? 1 : SIDE); ++n) {
        const int32_t i = n % SIDE, j = n / SIDE % SIDE, k = n / SIDE / SIDE;
        if (i == 7 || (i < 3 && j < 4)) {
            *value_at(rig, solid, i, j, k) = 1.0;
            if (location == PPIC_AT_CELLS || i != 7) {
                *value_at(rig, rig->values, i, j, k) = signalling_nan();
            }
        }
    }
    rig->block.solid = view_level_array(rig, solid);
    return solid;
}

/* Fills the cells from `lo` to `hi` along x, with NaNs in all that it is not to read. */
static ppic_status fill_slice(level_rig *rig, int32_t location, int32_t lo, int32_t hi)
{
    const ppic_block whole = rig->block;
    double *values = rig->values, *copy = malloc(rig->count * sizeof *copy);
    assert_non_null(copy);
    memcpy(copy, values, rig->count * sizeof *copy);
    for (size_t n = 0; n < rig->count; ++n) {
        const int32_t i = (int32_t)(n % (SIDE + 4)) - 2;
        if (i < lo - 2 + location || i > hi + 1) {
            copy[n] = signalling_nan();
        }
    }
    rig->values = copy;
    rig->block.lo[0] = lo;
    rig->block.hi[0] = hi;
    const ppic_status status = fill_from_level(rig, location, true);
    rig->values = values;
    rig->block = whole;
    free(copy);
    return status;
}

static void any_split_gives_the_same_bits(void **state)
{
    (void)state;
    static const int32_t ends[] = {0, 2, 3, 4, 8, 9, 10, SIDE};
    for (int n = 0; n < 16; ++n) {
        level_rig *rig = create_level_rig((level_grid_kind)(n % 4), SIDE);
        const int32_t location = n / 4 % 2;
        const size_t bytes = LEVEL_RESULTS * rig->count * sizeof(double);
        level_ball ball = place_level_ball(rig->kind, 0.48);
        ball.clip = 2.5 / SIDE;
        sample_level(rig, &(ppic_shape){find_ball_level, &ball}, location);
        double *solid = n >= 8 ? add_solid(rig, location) : NULL;
        assert_int_equal(fill_from_level(rig, location, true), PPIC_OK);
        assert_true(compare_level(rig).mixed_count > SIDE);
        memcpy(rig->exact, rig->found, bytes);
        memset(rig->found, 0, bytes);
        for (int k = 0; k < 7; ++k) {
            assert_int_equal(fill_slice(rig, location, ends[k], ends[k + 1]), PPIC_OK);
        }
        assert_memory_equal(rig->found, rig->exact, bytes);
        free(solid);
        destroy_level_rig(rig);
    }
}

/* A pool, with another level behind the solid layer. */
static double find_two_pools(const double point[3], void *context)
{
    (void)context;
    return point[1] + 0.2 * point[0] * point[0] - (point[0] < 7.5 / SIDE ? 0.36 : 0.55);
}

static void nothing_is_read_within_or_behind_solid_cells(void **state)
{
    (void)state;
    const ppic_shape shape = {find_two_pools, NULL};
    for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
        level_rig *rig = create_level_rig(UNIFORM_BLOCK, SIDE);
        sample_level(rig, &shape, location);
        double *solid = add_solid(rig, location);
        *value_at(rig, rig->found, 7, 5, 5) = *value_at(rig, rig->exact, 7, 5, 5) = 3.0;
        fill_exactly(rig, &shape, false);
        assert_int_equal(fill_from_level(rig, location, false), PPIC_OK);
        assert_near(compare_level(rig).worst, 0.0, 1e-8);
        free(solid);
        destroy_level_rig(rig);
    }
}

static void a_block_without_ghosts_is_a_whole_grid(void **state)
{
    (void)state;
    level_rig *rig = create_level_rig(STRETCHED_BLOCK, SIDE);
    level_ball ball = place_level_ball(rig->kind, 0.6);
    for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
        const ppic_block with_edges = rig->block;
        sample_level(rig, &(ppic_shape){find_ball_level, &ball}, location);
        assert_int_equal(fill_from_level(rig, location, false), PPIC_OK);
        memcpy(rig->exact, rig->found, rig->count * sizeof(double));
        rig->block.boundary = NULL;
        assert_int_equal(fill_from_level(rig, location, false), PPIC_NOT_FINITE);
        rig->block.ghosts[0] = rig->block.ghosts[1] = 0;
        assert_int_equal(fill_from_level(rig, location, false), PPIC_TOO_FEW_GHOSTS);
        rig->block.ghosts[2] = 0;
        memset(rig->found, 0, rig->count * sizeof(double));
        assert_int_equal(fill_from_level(rig, location, false), PPIC_OK);
        assert_true(compare_level(rig).worst == 0.0);
        rig->block = with_edges;
    }
    destroy_level_rig(rig);
}

static void ends_that_cannot_be_served_are_refused(void **state)
{
    (void)state;
    level_rig *rig = create_level_rig(RING_BLOCK, SIDE);
    const ppic_field field = view_level_array(rig, rig->values);
    rig->block.hi[1] = 1;
    assert_int_equal(fill_from_level(rig, PPIC_AT_CELLS, false), PPIC_BAD_COUNT);
    rig->block.hi[1] = SIDE;
    rig->boundary.face[0][1] = 7;
    assert_int_equal(fill_from_level(rig, PPIC_AT_CELLS, false), PPIC_MISPLACED_EDGE);
    double *solid = add_solid(rig, PPIC_AT_CELLS);
    assert_int_equal(fill_slice(rig, PPIC_AT_CELLS, 0, 8), PPIC_OK);
    assert_int_equal(fill_slice(rig, PPIC_AT_CELLS, 7, 8), PPIC_OK);
    assert_int_equal(ppic_fill_from_level_set(NULL, &rig->block, &field, 0, &field, NULL),
                     PPIC_NULL_POINTER);
    assert_int_equal(ppic_fill_from_level_set(rig->workspace, &rig->block, NULL, 0, &field, NULL),
                     PPIC_NULL_POINTER);
    free(solid);
    destroy_level_rig(rig);
}

static double find_steep_pool(const double point[3], void *context)
{
    (void)context;
    return tanh(SIDE * (point[1] - 0.5)) * exp(point[0] - point[2]);
}

static void a_pool_in_faces_has_no_wisps_whatever_its_profile(void **state)
{
    (void)state;
    level_rig *rig = create_level_rig(UNIFORM_BLOCK, SIDE);
    for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
        const level_errors errors = try_level(rig, &(ppic_shape){find_steep_pool, NULL}, location);
        assert_true(errors.mixed_count == 0 && errors.worst < 1e-12);
    }
    destroy_level_rig(rig);
}

static void a_cap_is_found_between_the_corners_of_a_face(void **state)
{
    (void)state;
    level_rig *rig = create_level_rig(UNIFORM_BLOCK, SIDE);
    level_ball ball = {
        {5.5 / SIDE, 5.5 / SIDE, 5.0 / SIDE}, 4.02 / SIDE, {1.0, 1.0, 1.0}, .is_squared = false};
    for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
        (void)try_level(rig, &(ppic_shape){find_ball_level, &ball}, location);
        const double cap = *value_at(rig, rig->exact, 5, 5, 9);
        assert_near(*value_at(rig, rig->found, 5, 5, 9), cap, 0.2 * cap);
    }
    destroy_level_rig(rig);
}

static void drops_smaller_than_a_cell_keep_their_volume(void **state)
{
    (void)state;
    level_rig *rig = create_level_rig(UNIFORM_BLOCK, SIDE);
    for (int n = 0; n < 12; ++n) {
        const double middle = (5.5 + 0.23 * (n % 3)) / SIDE;
        level_ball ball = {{middle, middle, 5.5 / SIDE},
                           (n < 6 ? 0.3 : 0.9) / SIDE,
                           {1.0, 1.0, 1.0},
                           .is_squared = true};
        const level_errors errors = try_level(rig, &(ppic_shape){find_ball_level, &ball}, n % 2);
        assert_near(errors.shape, 0.0, 1e-3);
    }
    destroy_level_rig(rig);
}

/* Two sheets that lie `context` to either side of a plane, or two that cross if it is NULL. */
static double find_sheets(const double point[3], void *context)
{
    const double gap = 0.6 * point[0] + 0.8 * point[1] - 0.69, *half = context;
    return half != NULL ? gap * gap - *half * *half : gap * (point[0] - 0.47);
}

static void a_cell_may_hold_two_sheets(void **state)
{
    (void)state;
    level_rig *rig = create_level_rig(FLAT_BLOCK, SIDE);
    double half = 0.15 / SIDE, none = 0.0;
    for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
        assert_near(try_level(rig, &(ppic_shape){find_sheets, &half}, location).worst, 0.0, 1e-9);
        assert_near(try_level(rig, &(ppic_shape){find_sheets, NULL}, location).worst, 0.0, 3e-3);
        sample_level(rig, &(ppic_shape){find_sheets, &none}, location);
        assert_int_equal(fill_from_level(rig, location, false), PPIC_OK);
        assert_int_equal(compare_level(rig).mixed_count, 0);
    }
    destroy_level_rig(rig);
}

static void the_unit_of_length_does_not_matter(void **state)
{
    (void)state;
    for (int n = 0; n < 4; ++n) {
        level_rig *rig = create_level_rig(n < 2 ? STRETCHED_BLOCK : RING_BLOCK, SIDE);
        level_ball ball = place_level_ball(rig->kind, 0.3);
        (void)try_level(rig, &(ppic_shape){find_ball_level, &ball}, PPIC_AT_CELLS);
        memcpy(rig->exact, rig->found, rig->count * sizeof(double));
        for (int k = 0; k < 3 * (SIDE + 5); ++k) {
            rig->nodes[k % 3][k / 3] *= n % 2 == 0 ? 1e-40 : 1e40;
        }
        assert_int_equal(fill_from_level(rig, PPIC_AT_CELLS, true), PPIC_OK);
        assert_near(compare_level(rig).worst, 0.0, 1e-12);
        destroy_level_rig(rig);
    }
}

static void curvature_from_the_fractions_converges(void **state)
{
    (void)state;
    for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
        double errors[2];
        for (int fine = 0; fine < 2; ++fine) {
            level_rig *rig = create_level_rig(UNIFORM_BLOCK, 16 << fine);
            level_ball ball = place_level_ball(rig->kind, 0.25);
            sample_level(rig, &(ppic_shape){find_ball_level, &ball}, location);
            assert_int_equal(fill_from_level(rig, location, false), PPIC_OK);
            errors[fine] = find_curvature_error(rig, 2.0 / ball.radius);
            destroy_level_rig(rig);
        }
        assert_true(errors[1] < 3e-4 && errors[1] < 0.25 * errors[0]);
    }
}

static double find_steep_level(const double point[3], void *context)
{
    (void)context;
    return tanh(32.0 * (hypot(hypot(point[0] - 0.5, point[1] - 0.5), point[2] - 0.5) - 0.27));
}

static void a_steep_profile_at_nodes_has_no_direction(void **state)
{
    (void)state;
    level_rig *rig = create_level_rig(UNIFORM_BLOCK, 16);
    sample_level(rig, &(ppic_shape){find_steep_level, NULL}, PPIC_AT_NODES);
    assert_int_equal(fill_from_level(rig, PPIC_AT_NODES, false), PPIC_OK);
    for (int32_t n = 0; n < 16 * 16 * 8; ++n) {
        const int32_t i = n % 16, j = n / 16 % 16, k = n / 256;
        assert_near(*value_at(rig, rig->found, i, j, k),
                    *value_at(rig, rig->found, 15 - i, 15 - j, 15 - k), 1e-3);
    }
    destroy_level_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_split_gives_the_same_bits),
        cmocka_unit_test(nothing_is_read_within_or_behind_solid_cells),
        cmocka_unit_test(a_block_without_ghosts_is_a_whole_grid),
        cmocka_unit_test(ends_that_cannot_be_served_are_refused),
        cmocka_unit_test(a_pool_in_faces_has_no_wisps_whatever_its_profile),
        cmocka_unit_test(a_cap_is_found_between_the_corners_of_a_face),
        cmocka_unit_test(drops_smaller_than_a_cell_keep_their_volume),
        cmocka_unit_test(a_steep_profile_at_nodes_has_no_direction),
        cmocka_unit_test(a_cell_may_hold_two_sheets),
        cmocka_unit_test(the_unit_of_length_does_not_matter),
        cmocka_unit_test(curvature_from_the_fractions_converges),
    };
    return run_with_traps(tests);
}
