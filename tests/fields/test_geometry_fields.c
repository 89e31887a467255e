/* The centroids, normals, distances and wetted shares of a step on a block. */
#include "support/surface_rig.h"
#include "support/testing.h"

#include <math.h>

static const rig_plan CUBE = {{16, 16, 16}, .sides = PPIC_SIDE_WALL};
static const rig_plan SQUARE = {{16, 16, 1}, .sides = PPIC_SIDE_WALL};

#define WIDTH (1.0 / 16.0)

/* The worst errors, in widths. */
typedef struct errors {
    double distance, centroid, normal;
    int patch_count;
} errors;

/* From a ball, a plane or a shell of either: negative in the liquid. */
static double find_distance(const step_rig *rig, const rig_body *body, const double point[3],
                            double normal[3])
{
    double along = 0.0, square = 0.0;
    for (int i = 0; i < 3; i++) {
        normal[i] = rig->flow->plan.cells[i] > 1 ? point[i] - body->centre[i] : 0.0;
        along += normal[i] * body->direction[i];
        square += normal[i] * normal[i];
    }
    const double gap = (body->core == ROUND_PLANE ? along : sqrt(square)) - body->radius;
    const double sign = (body->thickness > 0.0 && gap < 0.0) != body->is_gas ? -1.0 : 1.0;
    for (int i = 0; i < 3; i++) {
        normal[i] =
            sign * (body->core == ROUND_PLANE ? body->direction[i] : normal[i] / sqrt(square));
    }
    return sign * gap - (body->is_gas ? -0.5 : 0.5) * body->thickness;
}

static void check_cell(const step_rig *rig, const rig_body *body, const int32_t cell[3],
                       errors *worst)
{
    const ppic_geometry_fields *fields = rig->options.geometry;
    const double unit = rig->flow->plan.unit;
    const ppic_box box = rig_cell(rig->flow, cell);
    double centre[3], centroid[3], normal[3], size = 0.0;
    for (int i = 0; i < 3; i++) {
        centre[i] = 0.5 * (box.lo[i] + box.hi[i]) / unit;
        centroid[i] = *rig_value(&fields->centroid[i], cell) / unit;
        size += pow(*rig_value(&fields->normal[i], cell), 2.0);
    }
    const double exact = find_distance(rig, body, centre, normal);
    const double found = *rig_value(&fields->distance, cell);
    if (fabs(exact) <= 2.0 * WIDTH * (1.0 - rig->flow->plan.stretch)) {
        worst->distance = fmax(worst->distance, fabs(found / unit - exact) / WIDTH);
    } else {
        assert_true(found * exact > 0.0 && fabs(found) > 0.4 * WIDTH * unit);
    }
    if (size == 0.0) {
        assert_true(fabs(*rig_value(&rig->flow->fraction, cell) - 0.5) > 0.5 - 1e-5);
        assert_true(centroid[0] == 0.0 && centroid[1] == 0.0 && centroid[2] == 0.0);
        return;
    }
    assert_near(size, 1.0, 1e-14);
    worst->patch_count++;
    worst->centroid =
        fmax(worst->centroid, fabs(find_distance(rig, body, centroid, normal)) / WIDTH);
    for (int i = 0; i < 3; i++) {
        worst->normal = fmax(worst->normal, fabs(*rig_value(&fields->normal[i], cell) - normal[i]));
    }
}

static errors measure(step_rig *rig, rig_body body)
{
    errors worst = {0.0, 0.0, 0.0, 0};
    fill_rig_body(rig, body);
    add_rig_geometry(rig);
    take_steps(rig, 1);
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        check_cell(rig, &body, cell, &worst);
    }
    return worst;
}

static void free_edges(step_rig *rig)
{
    for (int n = 0; n < 6; n++) {
        if (rig->flow->plan.cells[n / 2] > 1) {
            set_rig_edge(rig, n / 2, n % 2, 0.0);
        }
    }
}

/* Of the faces across an axis at one index. In rings they count by their radius. */
static double sum_wetted(const step_rig *rig, int axis, int32_t index)
{
    const flow_rig *flow = rig->flow;
    int32_t lo[3] = {0, 0, 0}, hi[3] = {flow->block.hi[0], flow->block.hi[1], flow->block.hi[2]};
    double area = 0.0;
    hi[axis] = (lo[axis] = index) + 1;
    FOR_CELLS(face, lo, hi)
    {
        const ppic_box box = rig_cell(flow, face);
        area += *rig_value(&rig->options.geometry->wetted[axis], face) * rig_volume(rig, face) /
                (box.hi[axis] - box.lo[axis]);
    }
    return area;
}

/* A patch's centroid lies within the sphere, by up to a tenth of the curvature. */
static void a_sphere_of_8_cells_has_its_distance_to_a_thousandth_of_one(void **state)
{
    (void)state;
    for (int n = 0; n < 4; n++) {
        rig_plan plan = CUBE;
        plan.unit = n == 0 ? 1.0 : n == 1 ? 1e-20 : 1e20;
        step_rig *rig = create_still_rig(plan, n % 2 != 0);
        const errors worst = measure(rig, (rig_body){.radius = 0.503, .is_gas = n / 2 != 0});
        assert_near(worst.distance, 0.0, 1e-3);
        assert_near(worst.centroid, 0.0, 0.025);
        assert_near(worst.normal, 0.0, 2e-3);
        assert_true(worst.patch_count > 130);
        destroy_step_rig(rig);
    }
}

static void sections_of_a_ball_are_wetted(void **state)
{
    (void)state;
    for (int n = 0; n < 6; n++) {
        rig_plan plan = n < 2 ? CUBE : SQUARE;
        plan.stretch = 0.2;
        step_rig *rig = create_still_rig(plan, n % 2 != 0);
        const bool has_axis = n >= 4;
        rig->flow->block.axisymmetry = has_axis ? PPIC_ABOUT_X : PPIC_NO_AXIS;
        const rig_body ball = {{0.51, has_axis ? 0.0 : 0.48, 0.5}, .radius = 0.37};
        assert_near(measure(rig, ball).distance, 0.0, 0.01);
        for (int32_t i = 0; i <= 16; i++) {
            const double x = rig->flow->nodes[0][RIG_GHOSTS + i] - ball.centre[0];
            const double square = fmax(ball.radius * ball.radius - x * x, 0.0);
            const double depth = n < 2 ? 1.0 : rig_cell(rig->flow, (int32_t[]){0, 0, 0}).hi[2];
            assert_near(sum_wetted(rig, 0, i) / depth,
                        n / 2 == 1 ? 2.0 * sqrt(square) : acos(-1.0) * square, 2e-4);
        }
        destroy_step_rig(rig);
    }
}

static void a_plane_is_exact_up_to_the_walls_even_if_it_lies_in_faces(void **state)
{
    (void)state;
    for (int n = 0; n < 4; n++) {
        step_rig *rig = create_still_rig(n % 2 == 0 ? CUBE : SQUARE, n == 3);
        const bool is_sharp = n < 2;
        const rig_body layer = {{0.5, 0.5, 0.5},
                                .core = ROUND_PLANE,
                                .direction = {is_sharp ? 0.0 : 0.28, is_sharp ? 1.0 : 0.96, 0.0}};
        free_edges(rig);
        const errors worst = measure(rig, layer);
        assert_near(worst.distance + worst.centroid + worst.normal, 0.0, 1e-6);
        assert_true(worst.patch_count >= (n % 2 == 0 ? 256 : 16));
        const double section = sum_wetted(rig, 1, 0);
        assert_near(sum_wetted(rig, 1, 8) / section, 0.5, 1e-7);
        assert_near(sum_wetted(rig, 0, 0) / section, is_sharp ? 0.5 : 0.5 + 0.14 / 0.96, 1e-7);
        assert_near(sum_wetted(rig, 0, 16) / section, is_sharp ? 0.5 : 0.5 - 0.14 / 0.96, 1e-7);
        assert_true(sum_wetted(rig, 1, 16) == 0.0);
        destroy_step_rig(rig);
    }
}

static void so_it_is_among_thin_cells(void **state)
{
    (void)state;
    step_rig *rig = create_still_rig(SQUARE, false);
    const rig_body layer = {{0.5, 0.1, 0.5}, .core = ROUND_PLANE, .direction = {0.28, 0.96, 0.0}};
    for (int n = 0; n <= 16 + 2 * RIG_GHOSTS; n++) {
        rig->flow->nodes[1][n] /= 4.0;
    }
    rig->flow->plan.stretch = 0.75; /* Two of the thin cells. */
    free_edges(rig);
    assert_near(measure(rig, layer).distance, 0.0, 1e-6);
    destroy_step_rig(rig);
}

static void with_moments_a_film_has_two_sides(void **state)
{
    (void)state;
    for (int n = 0; n < 2; n++) {
        step_rig *rig = create_still_rig(SQUARE, true);
        const rig_body shell = {{0.5, 0.48, 0.5}, 0.3, 0.01, .is_gas = n == 1};
        const errors worst = measure(rig, shell);
        assert_near(worst.distance, 0.0, 0.17); /* Its thickness. */
        assert_near(worst.normal, 0.0, 0.05);
        const double share =
            sum_wetted(rig, 0, 8) / rig_cell(rig->flow, (int32_t[]){0, 0, 0}).hi[2];
        assert_near(n == 1 ? 1.0 - share : share, 0.02, 2e-4);
        destroy_step_rig(rig);
    }
}

/* Each section through its middle crosses the planes that part its two sheets. */
static void so_have_a_thread_and_a_bead(void **state)
{
    (void)state;
    for (int n = 0; n < 2; n++) {
        step_rig *rig = create_still_rig(CUBE, true);
        const rig_body body = {{0.5, 0.47, 0.53},
                               0.018,
                               .core = n == 0 ? ROUND_POINT : ROUND_LINE,
                               .direction = {1.0, 0.0, 0.0}};
        fill_rig_body(rig, body);
        add_rig_geometry(rig);
        take_steps(rig, 1);
        assert_near(sum_wetted(rig, 0, 8) / (acos(-1.0) * 0.018 * 0.018), 1.0, 0.2);
        const double aside =
            hypot(hypot(n == 0 ? 0.5 * WIDTH : 0.0, 8.5 * WIDTH - 0.47), 8.5 * WIDTH - 0.53);
        assert_near(*rig_value(&rig->geometry.distance, (int32_t[]){8, 8, 8}), aside - 0.018,
                    0.1 * WIDTH);
        destroy_step_rig(rig);
    }
}

/* Also where the solid ends at a periodic side, or at a rank's edge. */
static void a_solid_face_is_wetted_as_the_fluid_beside_it_says(void **state)
{
    (void)state;
    for (int32_t n = 0; n < 6; n++) {
        step_rig *rig = create_still_rig(SQUARE, false);
        const int32_t first = 7 * (n / 2);
        rig->flow->options.sides.kind[0][0] = rig->flow->options.sides.kind[0][1] =
            PPIC_SIDE_PERIODIC;
        rig->fields.are_shared = n % 2;
        rig->cuts[0] = n % 2 == 0 ? 0 : 7;
        fill_rig_body(
            rig, (rig_body){{0.5, 0.52, 0.5}, .core = ROUND_PLANE, .direction = {0.0, 1.0, 0.0}});
        set_rig_solid(rig->flow, (int32_t[]){first, 0, 0}, (int32_t[]){first + 2, 16, 1});
        add_rig_geometry(rig);
        take_steps(rig, 1);
        const double depth = rig_cell(rig->flow, (int32_t[]){0, 0, 0}).hi[2];
        for (int32_t i = 0; i <= 16 - n % 2; i++) {
            assert_near(sum_wetted(rig, 0, i) / depth, i == first + 1 ? 0.0 : 0.52, 1e-9);
        }
        destroy_step_rig(rig);
    }
}

static void one_array_for_two_outputs_is_refused(void **state)
{
    (void)state;
    step_rig *rig = create_still_rig(SQUARE, false);
    fill_rig_body(rig, (rig_body){{0.5, 0.5, 0.5}, .radius = 0.3});
    add_rig_geometry(rig);
    rig->geometry.reserved[5] = 1;
    assert_int_equal(try_step(rig), PPIC_BAD_OPTION);
    rig->geometry.reserved[5] = 0;
    rig->geometry.wetted[1] = rig->geometry.normal[0];
    assert_int_equal(try_step(rig), PPIC_SHARED_ARRAY);
    rig->geometry = (ppic_geometry_fields){.distance = rig->flow->fraction};
    assert_int_equal(try_step(rig), PPIC_SHARED_ARRAY);
    rig->geometry.distance.data = NULL;
    assert_ok(try_step(rig));
    destroy_step_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sphere_of_8_cells_has_its_distance_to_a_thousandth_of_one),
        cmocka_unit_test(sections_of_a_ball_are_wetted),
        cmocka_unit_test(a_plane_is_exact_up_to_the_walls_even_if_it_lies_in_faces),
        cmocka_unit_test(so_it_is_among_thin_cells),
        cmocka_unit_test(with_moments_a_film_has_two_sides),
        cmocka_unit_test(so_have_a_thread_and_a_bead),
        cmocka_unit_test(a_solid_face_is_wetted_as_the_fluid_beside_it_says),
        cmocka_unit_test(one_array_for_two_outputs_is_refused)};
    return run_with_traps(tests);
}
