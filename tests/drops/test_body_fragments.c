/* One body must not shed false ones where its fits disagree: in long cells, and at its corners. */
#include "support/body_rig.h"
#include "support/random.h"
#include "support/testing.h"

#include <math.h>
#include <stdlib.h>

enum { SIDE = 14, MOST_ASPECT = 128, FIELDS = 11, LISTED = 4 };

#define FULL_TURN 6.28318530717958647692

/* A unit square of SIDE by SIDE * aspect cells. Its fields are the fraction, the moments, and 0. */
typedef struct plate {
    ppic_block block;
    ppic_workspace *workspace;
    double nodes[SIDE * (MOST_ASPECT + 1) + 16];
    ppic_field fields[FIELDS];
    double *values;
    ppic_body list[LISTED];
} plate;

/* Two discs, which may be one. A square has the first centre, and the radius for its half side. */
typedef struct figure {
    double centres[2][2], radius, angle;
} figure;

static plate *create_plate(int32_t aspect)
{
    plate *own = calloc(1, sizeof *own);
    assert_non_null(own);
    const int32_t cells[3] = {SIDE, SIDE * aspect, 1};
    assert_ok(ppic_make_uniform_block(&(ppic_box){{0, 0, 0}, {1, 1, 1}}, cells,
                                      sizeof own->nodes / sizeof(double), own->nodes, &own->block));
    size_t count = 1;
    for (int i = 0; i < 3; i++) {
        count *= (size_t)(cells[i] + 2 * own->block.ghosts[i]);
    }
    own->values = calloc(FIELDS * count, sizeof(double));
    assert_non_null(own->values);
    for (size_t n = 0; n < FIELDS; n++) {
        assert_ok(ppic_view_array(&own->block, count, own->values + n * count, &own->fields[n]));
    }
    assert_ok(ppic_workspace_create(&own->workspace));
    return own;
}

static void destroy_plate(plate *own)
{
    ppic_workspace_destroy(own->workspace);
    free(own->values);
    free(own);
}

static int count_drops(plate *own, ppic_shape shape, bool has_moments)
{
    ppic_moment_fields moments = {.breaking_thickness = -1.0};
    for (int k = 0; k < 9; k++) {
        moments.moments[k] = own->fields[1 + k];
    }
    assert_ok(has_moments ? ppic_fill_moments(own->workspace, &own->block, &shape, own->fields,
                                              moments.moments)
                          : ppic_fill_fractions(own->workspace, &own->block, &shape, own->fields));
    ppic_sides sides = {0};
    for (int n = 0; n < 6; n++) {
        sides.kind[n / 2][n % 2] = PPIC_SIDE_WALL;
    }
    const ppic_field rest = own->fields[FIELDS - 1];
    ppic_bodies bodies = {.capacity = LISTED, .list = own->list};
    const ppic_step_options options = {.moments = has_moments ? &moments : NULL, .bodies = &bodies};
    assert_ok(ppic_step(own->workspace, &own->block, &sides,
                        &(ppic_flow){{rest, rest, rest}, .time_step = 0.0}, &options,
                        &(ppic_step_fields){.fraction = own->fields[0]}, NULL));
    return bodies.count;
}

static double measure_discs(const double point[3], void *context)
{
    const figure *own = context;
    return fmin(hypot(point[0] - own->centres[0][0], point[1] - own->centres[0][1]),
                hypot(point[0] - own->centres[1][0], point[1] - own->centres[1][1])) -
           own->radius;
}

static double measure_square(const double point[3], void *context)
{
    const figure *own = context;
    const double x = point[0] - own->centres[0][0], y = point[1] - own->centres[0][1];
    const double c = cos(own->angle), s = sin(own->angle);
    return fmax(fabs(c * x + s * y), fabs(c * y - s * x)) - own->radius;
}

/* Its centres are so many cells apart. */
static figure place_figure(uint64_t seed, double distance)
{
    random_stream random = {seed};
    figure own = {.radius = 2.5 / SIDE, .angle = random_uniform(&random, 0.0, FULL_TURN)};
    for (int i = 0; i < 2; i++) {
        const double middle = 0.5 + random_uniform(&random, -0.5, 0.5) / SIDE;
        const double arm = 0.5 * distance / SIDE * (i == 0 ? cos(own.angle) : sin(own.angle));
        own.centres[0][i] = middle - arm;
        own.centres[1][i] = middle + arm;
    }
    return own;
}

static void a_disc_in_long_cells_keeps_its_perimeter(void **state)
{
    (void)state;
    plate *own = create_plate(8);
    for (uint64_t seed = 0; seed < 20; seed++) {
        figure disc = place_figure(seed, 0.0);
        assert_int_equal(count_drops(own, (ppic_shape){measure_discs, &disc}, false), 1);
        assert_near(own->list[0].area / (FULL_TURN * disc.radius), 1.0, 0.01);
    }
    destroy_plate(own);
}

static void a_disc_in_very_long_cells_is_one(void **state)
{
    (void)state;
    plate *own = create_plate(MOST_ASPECT);
    for (uint64_t seed = 0; seed < 4; seed++) {
        figure disc = place_figure(seed, 0.0);
        assert_int_equal(count_drops(own, (ppic_shape){measure_discs, &disc}, false), 1);
    }
    destroy_plate(own);
}

static void in_long_cells_fused_discs_are_one_and_near_ones_two(void **state)
{
    (void)state;
    plate *own = create_plate(64);
    for (uint64_t seed = 0; seed < 15; seed++) {
        figure fused = place_figure(seed, 4.3), near = place_figure(seed, 6.0);
        assert_int_equal(count_drops(own, (ppic_shape){measure_discs, &fused}, false), 1);
        assert_int_equal(count_drops(own, (ppic_shape){measure_discs, &near}, false), 2);
    }
    destroy_plate(own);
}

static void the_corners_of_a_square_are_no_drops(void **state)
{
    (void)state;
    plate *own = create_plate(1);
    for (uint64_t seed = 0; seed < 100; seed++) {
        figure square = place_figure(seed, 0.0);
        assert_int_equal(count_drops(own, (ppic_shape){measure_square, &square}, true), 1);
    }
    destroy_plate(own);
}

/* The cut leaves the right one's end a piece without a core, which lays its own claim. */
static void a_stray_midway_between_two_joins_the_same_on_any_split(void **state)
{
    (void)state;
    body_rig *rig = create_body_rig((rig_plan){{10, 10, 1}, .sides = PPIC_SIDE_WALL}, false);
    const ppic_field *fraction = &rig->steps->flow->fraction;
    *rig_value(fraction, (int32_t[]){4, 4, 0}) = 0.1;
    for (int32_t i = 1; i < 4; i++) {
        *rig_value(fraction, (int32_t[]){i, 5, 0}) = i < 3 ? 1.0 : 0.25;
        *rig_value(fraction, (int32_t[]){8 - i, 5, 0}) = i < 3 ? 1.0 : 0.25;
    }
    assert_int_equal(find_rig_bodies(rig, false), 2);
    assert_cuts_change_nothing(rig, 6, 0, 0);
    destroy_body_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_disc_in_long_cells_keeps_its_perimeter),
        cmocka_unit_test(a_disc_in_very_long_cells_is_one),
        cmocka_unit_test(in_long_cells_fused_discs_are_one_and_near_ones_two),
        cmocka_unit_test(a_stray_midway_between_two_joins_the_same_on_any_split),
        cmocka_unit_test(the_corners_of_a_square_are_no_drops)};
    return run_with_traps(tests);
}
