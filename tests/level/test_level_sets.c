/* What the fill from a level set owes on every kind of grid. */
#include "level/level_rig.h"
#include "support/random.h"
#include "support/small_stack.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

#define FOR_EACH_KIND(kind)                                                                        \
    for (level_grid_kind kind = UNIFORM_BLOCK; (kind) < LEVEL_GRID_KINDS; ++(kind)) /* NOLINT */

static int32_t small_side(level_grid_kind kind)
{
    return kind == WARPED_TETRAHEDRA || kind == WARPED_POLYHEDRA ? 6
           : kind == GRADED_OCTREE                               ? 12
                                                                 : 8;
}

static level_errors try_level(level_rig *rig, const ppic_shape *shape, int32_t location,
                              bool with_moments)
{
    sample_level(rig, shape, location);
    assert_int_equal(fill_from_level(rig, location, with_moments), PPIC_OK);
    return compare_level(rig);
}

static void expect_at_both(level_rig *rig, const ppic_shape *shape, double worst)
{
    for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
        assert_near(try_level(rig, shape, location, false).worst, 0.0, worst);
    }
}

static double find_plane_level(const double point[3], void *context)
{
    const ppic_plane *plane = context;
    const double *normal = plane->normal;
    return normal[0] * point[0] + normal[1] * point[1] + normal[2] * point[2] - plane->offset;
}

/* The fit then has no error, so this tries the cut alone. The body crosses two sides of the box. */
static void a_quadratic_gives_the_fractions_and_moments_of_its_shape(void **state)
{
    (void)state;
    FOR_EACH_KIND (kind) {
        level_rig *rig = create_level_rig(kind, kind >= WARPED_HEXAHEDRA ? 4 : small_side(kind));
        level_ball ball = {{0.13, 0.21, is_level_2d(kind) ? 0.0 : 0.52},
                           0.41,
                           {1.3, 1.0, 0.9},
                           .is_squared = true};
        const ppic_shape shape = {find_ball_level, &ball};
        fill_exactly(rig, &shape, true);
        for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
            const level_errors errors = try_level(rig, &shape, location, true);
            assert_true(errors.mixed_count >= 8);
            assert_near(errors.worst, 0.0, 2e-5);
            assert_near(errors.moments, 0.0, 2e-5);
        }
        destroy_level_rig(rig);
    }
}

static void the_error_of_a_distance_falls_at_fourth_order(void **state)
{
    (void)state;
    FOR_EACH_KIND (kind) {
        level_ball ball = place_level_ball(kind, 0.3);
        const ppic_shape shape = {find_ball_level, &ball};
        level_ball squared = ball;
        squared.is_squared = true;
        double errors[2][2];
        for (int fine = 0; fine < 2; ++fine) {
            level_rig *rig = create_level_rig(kind, (kind >= WARPED_HEXAHEDRA ? 10
                                                     : is_level_2d(kind)      ? 48
                                                                              : 16)
                                                        << fine);
            /* The test above vouches for this, and the shape's own fill is slow on a mesh. */
            (void)try_level(rig, &(ppic_shape){find_ball_level, &squared}, PPIC_AT_NODES, false);
            memcpy(rig->exact, rig->found, rig->count * sizeof *rig->found);
            for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
                errors[location][fine] = try_level(rig, &shape, location, false).shape;
            }
            destroy_level_rig(rig);
        }
        for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
            assert_true(log2(errors[location][0] / errors[location][1]) > 3.5);
            assert_near(errors[location][1], 0.0, 4e-4);
        }
    }
}

static void planes_are_exact_even_as_films_on_a_wall(void **state)
{
    (void)state;
    ppic_plane planes[3] = {
        {{0.48, 0.6, 0.64}, 0.71}, {{1.0, 0.0, 0.0}, 0.01}, {{0.0, -1.0, 0.0}, -0.97}};
    FOR_EACH_KIND (kind) {
        level_rig *rig = create_level_rig(kind, kind >= WARPED_HEXAHEDRA ? 4 : 8);
        for (int n = 0; n < 3; ++n) {
            const ppic_shape shape = {find_plane_level, &planes[n]};
            fill_exactly(rig, &shape, false);
            expect_at_both(rig, &shape, 1e-10);
        }
        destroy_level_rig(rig);
    }
}

static void a_plane_in_faces_or_through_nodes_leaves_no_wisps(void **state)
{
    (void)state;
    ppic_plane in_faces = {{0.0, 0.1, 0.0}, 0.05}, through_nodes = {{0.7, -0.7, 0.0}, 0.0};
    for (level_grid_kind kind = UNIFORM_BLOCK; kind < WARPED_HEXAHEDRA; ++kind) {
        level_rig *rig = create_level_rig(kind, 12);
        for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
            ppic_shape shape = {find_plane_level, &in_faces};
            fill_exactly(rig, &shape, false);
            const level_errors errors = try_level(rig, &shape, location, false);
            assert_true(errors.mixed_count == 0 && errors.worst < 1e-12);
            shape.context = &through_nodes;
            (void)try_level(rig, &shape, location, false);
            for (size_t n = 0; n < rig->count; ++n) {
                assert_true(rig->found[n] == 0.0 || rig->found[n] == 1.0 ||
                            fabs(rig->found[n] - 0.5) < 0.2);
            }
        }
        destroy_level_rig(rig);
    }
}

static void clipped_values_cost_little_accuracy(void **state)
{
    (void)state;
    FOR_EACH_KIND (kind) {
        level_rig *rig = create_level_rig(kind, kind >= WARPED_TETRAHEDRA ? 12
                                                : kind == STRETCHED_BLOCK ? 24
                                                                          : 20);
        level_ball ball = place_level_ball(kind, 0.3);
        const ppic_shape shape = {find_ball_level, &ball};
        const double widest = kind == GRADED_OCTREE || kind == RING_QUADTREE ? 2.0
                              : kind == STRETCHED_BLOCK                      ? 1.5
                                                                             : 1.0;
        for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
            ball.clip = 0.0;
            (void)try_level(rig, &shape, location, false);
            memcpy(rig->exact, rig->found, rig->count * sizeof *rig->found);
            ball.clip = 3.0 * widest / rig->side;
            assert_near(try_level(rig, &shape, location, false).worst, 0.0, 3e-3);
            for (size_t n = 0; n < rig->place_counts[location]; ++n) {
                if (rig->places[location][n][0] != HUGE_VAL && fabs(rig->values[n]) == ball.clip) {
                    rig->values[n] = copysign(1e30, rig->values[n]);
                }
            }
            assert_int_equal(fill_from_level(rig, location, false), PPIC_OK);
            assert_near(compare_level(rig).worst, 0.0, 3e-3);
        }
        destroy_level_rig(rig);
    }
}

static void the_size_of_the_values_does_not_matter(void **state)
{
    (void)state;
    static const double factors[3] = {0x1p160, 0x1p-900, 0.0};
    FOR_EACH_KIND (kind) {
        level_rig *rig = create_level_rig(kind, small_side(kind));
        level_ball ball = place_level_ball(kind, 0.4);
        const ppic_shape shape = {find_ball_level, &ball};
        for (int n = 0; n < 6; ++n) {
            const int32_t location = n % 2;
            (void)try_level(rig, &shape, location, false);
            for (size_t k = 0; k < rig->count; ++k) {
                rig->exact[k] = factors[n / 2] > 0.0 ? rig->found[k] : 0.0;
            }
            for (size_t k = 0; k < rig->place_counts[location]; ++k) {
                if (rig->places[location][k][0] != HUGE_VAL) {
                    rig->values[k] *= factors[n / 2];
                }
            }
            assert_int_equal(fill_from_level(rig, location, false), PPIC_OK);
            assert_true(compare_level(rig).worst == 0.0);
        }
        destroy_level_rig(rig);
    }
}

typedef struct flattened_ball {
    level_ball ball;
    int kind; /* min(d, 0); -1 inside and 0 outside; max(d, 0). */
} flattened_ball;

static double find_flattened_level(const double point[3], void *context)
{
    flattened_ball *body = context;
    const double level = find_ball_level(point, &body->ball);
    return body->kind == 0 ? fmin(level, 0.0) : body->kind == 1 ? -(level < 0.0) : fmax(level, 0.0);
}

static void a_plateau_of_zeros_is_gas(void **state)
{
    (void)state;
    FOR_EACH_KIND (kind) {
        level_rig *rig = create_level_rig(kind, kind >= WARPED_HEXAHEDRA ? 8 : 16);
        flattened_ball body = {place_level_ball(kind, 0.3), 0};
        body.ball.is_squared = true;
        (void)try_level(rig, &(ppic_shape){find_ball_level, &body.ball}, PPIC_AT_NODES, false);
        memcpy(rig->exact, rig->found, rig->count * sizeof *rig->found);
        body.ball.is_squared = false;
        for (int n = 0; n < 6; ++n) {
            body.kind = n / 2;
            const level_errors errors =
                try_level(rig, &(ppic_shape){find_flattened_level, &body}, n % 2, false);
            for (size_t k = 0; k < rig->count; ++k) {
                assert_true(rig->found[k] == 0.0 || (body.kind < 2 && rig->exact[k] > 0.0));
            }
            assert_true(body.kind == 2 || fabs(errors.volume) < 0.15);
        }
        destroy_level_rig(rig);
    }
}

static double find_saddle_level(const double point[3], void *context)
{
    const double *middle = context;
    return sin(3.0 * (point[0] - *middle)) * sin(3.0 * (point[1] - *middle));
}

static double find_banded_level(const double point[3], void *context)
{
    const double level = find_plane_level(point, context);
    return level < 0.0 ? level : fmax(level - 3.0 / 16.0, 0.0);
}

static void between_both_signs_a_band_of_zeros_is_gas_but_a_saddle_is_not(void **state)
{
    (void)state;
    level_rig *rig = create_level_rig(FLAT_BLOCK, 16);
    ppic_plane plane = {{0.6, 0.8, 0.0}, 0.61};
    fill_exactly(rig, &(ppic_shape){find_plane_level, &plane}, false);
    for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
        (void)try_level(rig, &(ppic_shape){find_banded_level, &plane}, location, false);
        for (size_t k = 0; k < rig->count; ++k) {
            assert_true(rig->found[k] == 0.0 || rig->exact[k] > 0.0);
        }
    }
    const ppic_shape saddle = {find_saddle_level, &(double){8.5 / 16.0}};
    fill_exactly(rig, &saddle, false);
    assert_near(try_level(rig, &saddle, PPIC_AT_CELLS, false).worst, 0.0, 0.05);
    destroy_level_rig(rig);
}

typedef struct noise {
    random_stream stream;
    int kind;
} noise;

static double draw_noise(const double point[3], void *context)
{
    (void)point;
    noise *source = context;
    const double sign = random_below(&source->stream, 3) - 1;
    return source->kind == 0   ? sign
           : source->kind == 1 ? random_uniform(&source->stream, -1.0, 1.0)
           : source->kind == 2 ? sign * random_log_uniform(&source->stream, 1e-320, 1e50)
                               : random_log_uniform(&source->stream, 1e-30, 1e30);
}

static void noise_gives_fractions_and_raises_nothing(void **state)
{
    (void)state;
    FOR_EACH_KIND (kind) {
        level_rig *rig = create_level_rig(kind, kind >= WARPED_HEXAHEDRA ? 2 : 4);
        for (int n = 0; n < 8; ++n) {
            noise source = {{(uint64_t)n + 1U}, n / 2};
            (void)try_level(rig, &(ppic_shape){draw_noise, &source}, n % 2, true);
            for (size_t k = 0; k < rig->count; ++k) {
                assert_true(rig->found[k] >= 0.0 && rig->found[k] <= 1.0);
                assert_true(fabs(rig->found[k + rig->count]) < 1.0);
            }
        }
        destroy_level_rig(rig);
    }
}

static void *fill_from_cells(void *rig)
{
    return fill_from_level(rig, PPIC_AT_CELLS, true) == PPIC_OK ? rig : NULL;
}

static void the_deepest_halving_fits_the_promised_stack(void **state)
{
    (void)state;
    FOR_EACH_KIND (kind) {
        level_rig *rig = create_level_rig(kind, 4);
        level_ball ball = place_level_ball(kind, 0.03);
        ball.is_squared = true;
        sample_level(rig, &(ppic_shape){find_ball_level, &ball}, PPIC_AT_CELLS);
        run_on_small_stack(fill_from_cells, rig);
        assert_true(compare_level(rig).mixed_count > 0);
        destroy_level_rig(rig);
    }
}

static void bad_input_is_named_and_changes_nothing(void **state)
{
    (void)state;
    FOR_EACH_KIND (kind) {
        level_rig *rig = create_level_rig(kind, 4);
        level_ball ball = place_level_ball(kind, 0.3);
        for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
            sample_level(rig, &(ppic_shape){find_ball_level, &ball}, location);
            size_t last = rig->place_counts[location] - 1;
            while (rig->places[location][last][0] == HUGE_VAL) {
                --last;
            }
            rig->values[last] = signalling_nan();
            assert_int_equal(fill_from_level(rig, location, true), PPIC_NOT_FINITE);
            rig->values[last] = -1e51;
            assert_int_equal(fill_from_level(rig, location, true), PPIC_OUT_OF_RANGE);
            int32_t fault[3] = {-1, -1, -1};
            assert_int_equal(rig->workspace != NULL ? ppic_failed_cell(rig->workspace, fault)
                             : rig->tree != NULL    ? ppic_tree_get_fault(rig->tree, fault)
                                                    : ppic_mesh_get_fault(rig->mesh, fault),
                             PPIC_OK);
            assert_true(rig->workspace != NULL ? fault[0] == 3 + location : fault[0] >= 0);
        }
        assert_int_equal(fill_from_level(rig, 2, false), PPIC_BAD_OPTION);
        assert_memory_equal(rig->found, rig->exact, LEVEL_RESULTS * rig->count * sizeof(double));
        destroy_level_rig(rig);
    }
}

static void missing_arrays_are_refused(void **state)
{
    (void)state;
    level_rig *tree = create_level_rig(GRADED_OCTREE, 4),
              *mesh = create_level_rig(WARPED_HEXAHEDRA, 2);
    const ppic_field none[9] = {{NULL, {0, 0, 0}}};
    const ppic_status statuses[6] = {
        ppic_tree_fill_from_level_set(tree->tree, NULL, PPIC_AT_CELLS, tree->found, NULL),
        ppic_tree_fill_from_level_set(tree->tree, tree->values, PPIC_AT_CELLS, tree->found, none),
        ppic_tree_fill_from_level_set(NULL, tree->values, PPIC_AT_CELLS, tree->found, NULL),
        ppic_mesh_fill_from_level_set(mesh->mesh, mesh->values, PPIC_AT_CELLS, NULL, mesh->found,
                                      NULL),
        ppic_mesh_fill_from_level_set(mesh->mesh, mesh->values, PPIC_AT_NODES, NULL, NULL, NULL),
        ppic_mesh_fill_from_level_set(mesh->mesh, mesh->values, PPIC_AT_NODES, NULL, mesh->found,
                                      none)};
    for (int n = 0; n < 6; ++n) {
        assert_int_equal(statuses[n], PPIC_NULL_POINTER);
    }
    mesh->places[PPIC_AT_CELLS][3][2] = signalling_nan();
    assert_int_equal(fill_from_level(mesh, PPIC_AT_CELLS, false), PPIC_NOT_FINITE);
    destroy_level_rig(tree);
    destroy_level_rig(mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_quadratic_gives_the_fractions_and_moments_of_its_shape),
        cmocka_unit_test(the_error_of_a_distance_falls_at_fourth_order),
        cmocka_unit_test(planes_are_exact_even_as_films_on_a_wall),
        cmocka_unit_test(a_plane_in_faces_or_through_nodes_leaves_no_wisps),
        cmocka_unit_test(clipped_values_cost_little_accuracy),
        cmocka_unit_test(the_size_of_the_values_does_not_matter),
        cmocka_unit_test(a_plateau_of_zeros_is_gas),
        cmocka_unit_test(between_both_signs_a_band_of_zeros_is_gas_but_a_saddle_is_not),
        cmocka_unit_test(noise_gives_fractions_and_raises_nothing),
        cmocka_unit_test(the_deepest_halving_fits_the_promised_stack),
        cmocka_unit_test(bad_input_is_named_and_changes_nothing),
        cmocka_unit_test(missing_arrays_are_refused),
    };
    return run_with_traps(tests);
}
