/* Tension on films, threads and beads that are thinner than the cells of a block. */
#include "support/moment_rig.h"
#include "support/random.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

#define HALF_TURN 3.14159265358979323846
#define TENSION 0.7

enum { SIDE = 16 };
typedef enum space { PLANAR, ABOUT_AXIS, SOLID, SPACES } space;

/* Its fluid is at rest. */
static step_rig *create_still_rig(space kind, double stretch, ppic_side_kind sides)
{
    step_rig *rig = create_moment_rig((rig_plan){{SIDE, SIDE, kind == SOLID ? SIDE : 1},
                                                 stretch,
                                                 .sides = sides,
                                                 .scheme = PPIC_UNSPLIT,
                                                 .method = PPIC_HIGH_ORDER});
    rig->flow->block.axisymmetry = kind == ABOUT_AXIS ? PPIC_ABOUT_X : PPIC_NO_AXIS;
    rig->moments.breaking_thickness = -1.0;
    add_rig_tension(rig, TENSION);
    set_vortex_flow(rig->flow, true, 0.0);
    return rig;
}

/* Within half a cell of the middle, or of the axis's. */
static rig_body place_ball(random_stream *stream, space kind, double radius, double thickness)
{
    rig_body ball = {.radius = radius / SIDE, .thickness = thickness / SIDE};
    for (int i = 0; i < 3; i++) {
        ball.centre[i] = 0.5 + random_uniform(stream, -0.5, 0.5) / SIDE;
    }
    ball.centre[1] *= kind != ABOUT_AXIS;
    return ball;
}

static int count_axes(const step_rig *rig)
{
    return rig->flow->plan.cells[2] > 1 ? 3 : 2;
}

static double find_middle(const step_rig *rig, int axis, int32_t index)
{
    const double *nodes = rig->flow->block.nodes[axis];
    return 0.5 * (nodes[index] + nodes[index + 1]);
}

/* The pressure that would hold the force on a cell's lower face. */
static double find_rise(const step_rig *rig, int axis, const int32_t cell[3])
{
    return *rig_value(&rig->fields.force[axis], cell) / TENSION *
           (find_middle(rig, axis, cell[axis]) - find_middle(rig, axis, cell[axis] - 1));
}

/* All per tension. */
typedef struct force_sums {
    double net[3], gross;
    double virial;     /* Of F . (x - centre). */
    double outward[3]; /* Of the force on what lies beyond the centre along a direction. */
} force_sums;

static force_sums sum_forces(const step_rig *rig, const rig_body *body)
{
    const ppic_block *block = &rig->flow->block;
    force_sums sums = {.gross = 0.0};
    for (int axis = 0; axis < count_axes(rig); axis++) {
        FOR_CELLS(cell, block->lo, block->hi)
        {
            const ppic_box box = rig_cell(rig->flow, cell);
            double at[3], ahead = 0.0;
            for (int i = 0; i < 3; i++) {
                at[i] = i == axis ? box.lo[i] : find_middle(rig, i, cell[i]);
                ahead += (at[i] - body->centre[i]) * body->direction[i];
            }
            const double force =
                find_rise(rig, axis, cell) * box_volume(&box) / (box.hi[axis] - box.lo[axis]) *
                (block->axisymmetry != PPIC_NO_AXIS ? 2.0 * HALF_TURN * at[1] : 1.0);
            sums.net[axis] += force;
            sums.gross += fabs(force);
            sums.virial += force * (at[axis] - body->centre[axis]);
            sums.outward[axis] += ahead > 0.0 ? force : 0.0;
        }
    }
    return sums;
}

/* Along each line of cells in x, from the side to the middle, where that is well inside. */
static double find_worst_jump(const step_rig *rig, const rig_body *bubble, double jump)
{
    const int32_t hi[3] = {1, SIDE, rig->flow->block.hi[2]};
    double worst = 0.0;
    FOR_CELLS(start, rig->flow->block.lo, hi)
    {
        const double y = find_middle(rig, 1, start[1]) - bubble->centre[1];
        const double z = hi[2] > 1 ? find_middle(rig, 2, start[2]) - bubble->centre[2] : 0.0;
        double pressure = 0.0;
        for (int32_t i = 0; i <= SIDE / 2; i++) {
            pressure += find_rise(rig, 0, (int32_t[]){i, start[1], start[2]});
        }
        if (hypot(y, z) < 0.5 * bubble->radius) {
            worst = fmax(worst, fabs(pressure / jump - 1.0));
        }
    }
    return worst;
}

static void check_bubble(space kind, double stretch, rig_body bubble)
{
    step_rig *rig = create_still_rig(kind, stretch, PPIC_SIDE_WALL);
    fill_rig_body(rig, bubble);
    take_steps(rig, 1);
    double jump = 0.0, virial = 0.0;
    for (int n = 0; n < 2; n++) {
        const double radius = bubble.radius + (n - 0.5) * bubble.thickness;
        jump += (kind == PLANAR ? 1.0 : 2.0) / radius;
        virial -= 2.0 * HALF_TURN * radius * (kind == PLANAR ? 1.0 : 4.0 * radius);
    }
    const force_sums sums = sum_forces(rig, &bubble);
    assert_near(sums.virial / virial, 1.0, 0.002);
    /* On the axis a fit sees only one side. */
    assert_near(find_worst_jump(rig, &bubble, jump), 0.0, kind == ABOUT_AXIS ? 0.02 : 0.002);
    assert_near(sums.net[0] / sums.gross, 0.0, 0.001);
    destroy_step_rig(rig);
}

static void a_soap_bubble_holds_the_jump_of_both_its_surfaces(void **state)
{
    (void)state;
    static const double thicknesses[] = {0.01, 0.1, 0.4, 1.0};
    random_stream stream = {1};
    for (int n = 0; n < 4 * SPACES; n++) {
        const space kind = (space)(n / 4);
        rig_body bubble = place_ball(&stream, kind, 5.2, thicknesses[n % 4]);
        bubble.is_gas = (n + n / 4) % 2 != 0;
        check_bubble(kind, 0.0, bubble);
    }
}

static void so_it_does_in_stretched_cells(void **state)
{
    (void)state;
    random_stream stream = {2};
    for (int n = 0; n < 2 * SPACES; n++) {
        const space kind = (space)(n / 2);
        check_bubble(kind, 0.3, place_ball(&stream, kind, 5.2, n % 2 == 0 ? 0.03 : 0.5));
    }
}

static void so_does_one_of_three_cells_a_radius(void **state)
{
    (void)state;
    random_stream stream = {9};
    for (int n = 0; n < 2; n++) {
        step_rig *rig = create_still_rig(SOLID, 0.0, PPIC_SIDE_WALL);
        const rig_body bubble = place_ball(&stream, SOLID, 3.2, n == 0 ? 0.1 : 0.5);
        fill_rig_body(rig, bubble);
        take_steps(rig, 1);
        assert_near(find_worst_jump(rig, &bubble, 4.0 / bubble.radius), 0.0, 0.01);
        destroy_step_rig(rig);
    }
}

static void so_does_one_whose_other_side_would_spoil_the_stencil(void **state)
{
    (void)state;
    random_stream stream = {10};
    for (int n = 0; n < 4; n++) {
        rig_body bubble = place_ball(&stream, SOLID, 4.8, 1.2 + 0.25 * n);
        bubble.is_gas = n % 2 != 0;
        check_bubble(SOLID, 0.0, bubble);
    }
}

static void a_tube_of_film_holds_its_jump_on_a_short_periodic_axis(void **state)
{
    (void)state;
    for (int32_t depth = 2; depth <= 4; depth++) {
        step_rig *rig = create_moment_rig(
            (rig_plan){{SIDE, SIDE, depth}, .sides = PPIC_SIDE_PERIODIC, .scheme = PPIC_UNSPLIT});
        const rig_body tube = {{0.51, 0.48, 0.5}, 0.33, 0.02, ROUND_LINE, {0.0, 0.0, 1.0}, false};
        add_rig_tension(rig, TENSION);
        fill_rig_body(rig, tube);
        take_steps(rig, 1);
        assert_near(find_worst_jump(rig, &tube, 2.0 / tube.radius), 0.0, 0.005);
        FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
        {
            assert_near(find_rise(rig, 2, cell), 0.0, 1e-6);
        }
        destroy_step_rig(rig);
    }
}

static void a_film_keeps_its_curvature_up_to_a_wall(void **state)
{
    (void)state;
    random_stream stream = {7};
    for (int n = 0; n < 3; n++) {
        step_rig *rig = create_still_rig(PLANAR, 0.0, PPIC_SIDE_WALL);
        const rig_body dome = place_ball(&stream, ABOUT_AXIS, 5.2, 0.01 * pow(10.0, n));
        fill_rig_body(rig, dome);
        take_steps(rig, 1);
        const double jump =
            2.0 * dome.radius / (pow(dome.radius, 2.0) - pow(0.5 * dome.thickness, 2.0));
        assert_near(find_worst_jump(rig, &dome, jump), 0.0, 0.01);
        destroy_step_rig(rig);
    }
}

/* All within half the thickness of a disc, whose normal is `across`. In 2D that is a strip. */
typedef struct disc {
    rig_body body;
    double across[3];
    int axes;
} disc;

static double find_disc_level(const double point[3], void *context)
{
    const disc *film = context;
    double height = 0.0, square = 0.0;
    for (int i = 0; i < film->axes; i++) {
        height += (point[i] - film->body.centre[i]) * film->across[i];
        square += pow(point[i] - film->body.centre[i], 2.0);
    }
    const double beyond = sqrt(fmax(square - height * height, 0.0)) - film->body.radius;
    return hypot(fmax(beyond, 0.0), height) - 0.5 * film->body.thickness;
}

static force_sums pull_disc(space kind, double stretch, disc *film)
{
    step_rig *rig = create_still_rig(kind, stretch, PPIC_SIDE_WALL);
    film->axes = count_axes(rig);
    assert_ok(ppic_fill_moments(rig->flow->workspace, &rig->flow->block,
                                &(ppic_shape){find_disc_level, film}, &rig->flow->fraction,
                                rig->moments.moments));
    take_steps(rig, 1);
    const force_sums sums = sum_forces(rig, &film->body);
    destroy_step_rig(rig);
    return sums;
}

/* The pull depends on where the edge lies in its cell, and is too strong on average. */
static void a_free_edge_is_pulled_by_both_surfaces(void **state)
{
    (void)state;
    random_stream stream = {3};
    double mean = 0.0;
    for (int n = 0; n < 12; n++) {
        const double angle = random_uniform(&stream, 0.0, HALF_TURN), c = cos(angle),
                     s = sin(angle);
        disc strip = {place_ball(&stream, PLANAR, 4.5, 0.1 * (1 << n % 3)), .across = {-s, c}};
        strip.body.direction[0] = c;
        strip.body.direction[1] = s;
        const force_sums sums = pull_disc(PLANAR, n < 6 ? 0.0 : 0.2, &strip);
        const double pull = -c * sums.outward[0] - s * sums.outward[1];
        mean += pull / 12.0;
        assert_near(pull, 2.0, 0.4);
        assert_near(c * sums.outward[1] - s * sums.outward[0], 0.0, 0.03);
        assert_near(hypot(sums.net[0], sums.net[1]), 0.0, 0.3);
    }
    assert_near(mean, 2.0, 0.2);
}

static void so_is_the_rim_of_a_disc(void **state)
{
    (void)state;
    random_stream stream = {4};
    for (int kind = ABOUT_AXIS; kind < SPACES; kind++) {
        disc film = {place_ball(&stream, (space)kind, 4.5, 0.2), .across = {1.0}};
        if (kind == SOLID) {
            double axes[3][3];
            random_rotation(&stream, axes);
            memcpy(film.across, axes[0], sizeof film.across);
        }
        const double radius = film.body.radius;
        const double area = HALF_TURN * radius * (2.0 * radius + HALF_TURN * film.body.thickness);
        assert_near(pull_disc((space)kind, 0.0, &film).virial / (-2.0 * area), 1.0, 0.15);
    }
}

static void a_bead_feels_no_net_force(void **state)
{
    (void)state;
    random_stream stream = {5};
    for (int n = 0; n < 6 * SPACES; n++) {
        const space kind = (space)(n / 6);
        step_rig *rig = create_still_rig(kind, n % 6 < 3 ? 0.0 : 0.3, PPIC_SIDE_WALL);
        rig_body bead = place_ball(&stream, kind, 0.2 + 0.25 * (n % 3), 0.0);
        bead.centre[0] -= 0.25;
        bead.is_gas = n % 2 != 0;
        fill_rig_body(rig, bead);
        take_steps(rig, 1);
        const force_sums sums = sum_forces(rig, &bead);
        assert_true(sums.virial < 0.0);
        /* On the axis, the largest begins to take the curvature of a fit. */
        const double tolerance = kind == ABOUT_AXIS && n % 3 == 2 ? 0.005 : 1e-12;
        for (int axis = 0; axis < (kind == ABOUT_AXIS ? 1 : 3); axis++) {
            assert_near(sums.net[axis] / sums.gross, 0.0, tolerance);
        }
        destroy_step_rig(rig);
    }
}

/* Its tension is the same all along it, so the pulls of its cells cancel. */
static void an_endless_thread_feels_no_net_force(void **state)
{
    (void)state;
    random_stream stream = {8};
    step_rig *rig = create_still_rig(SOLID, 0.2, PPIC_SIDE_PERIODIC);
    rig_body thread = place_ball(&stream, SOLID, 0.25, 0.0);
    thread.core = ROUND_LINE;
    thread.direction[0] = 1.0;
    fill_rig_body(rig, thread);
    take_steps(rig, 1);
    const force_sums sums = sum_forces(rig, &thread);
    assert_true(sums.gross > 0.0);
    for (int axis = 0; axis < 3; axis++) {
        assert_near(sums.net[axis] / sums.gross, 0.0, 0.001);
    }
    destroy_step_rig(rig);
}

/* As a share of the first rig's largest force. Each is in its own unit. */
static double compare_forces(const step_rig *rig, const step_rig *other)
{
    const double scale = pow(other->flow->plan.unit / rig->flow->plan.unit, 2.0);
    double largest = 0.0, gap = 0.0;
    for (int axis = 0; axis < 3; axis++) {
        FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
        {
            if (rig->flow->plan.cells[axis] > 1) {
                const double force = *rig_value(&rig->fields.force[axis], cell);
                largest = fmax(largest, fabs(force));
                gap = fmax(gap, fabs(force - scale * *rig_value(&other->fields.force[axis], cell)));
            }
        }
    }
    assert_true(largest > 0.0);
    return gap / largest;
}

static void a_resolved_drop_gets_the_force_that_it_would_without_moments(void **state)
{
    (void)state;
    random_stream stream = {6};
    for (int n = 0; n < 2 * SPACES; n++) {
        rig_body drop = place_ball(&stream, (space)(n / 2), n % 2 == 0 ? 3.0 : 5.0, 0.0);
        drop.is_gas = n % 3 == 0;
        step_rig *rigs[2];
        for (int k = 0; k < 2; k++) {
            rigs[k] = create_still_rig((space)(n / 2), 0.2 * (n % 2), PPIC_SIDE_WALL);
            fill_rig_body(rigs[k], drop);
            rigs[k]->options.moments = k == 0 ? &rigs[k]->moments : NULL;
            take_steps(rigs[k], 1);
        }
        assert_near(compare_forces(rigs[0], rigs[1]), 0.0, 0.0);
        destroy_step_rig(rigs[0]);
        destroy_step_rig(rigs[1]);
    }
}

static step_rig *create_tense_scene(void **state, int scene, bool is_gas, double unit)
{
    step_rig *rig = create_thin_scene(state, scene, is_gas, unit);
    add_rig_tension(rig, TENSION);
    return rig;
}

static void any_split_into_blocks_or_a_restart_gives_the_same_bits(void **state)
{
    static const int32_t cuts[3] = {3, 2, 2};
    for (int scene = 0; scene < THIN_SCENES; scene++) {
        step_rig *whole = create_tense_scene(state, scene, scene % 2 != 0, 1.0);
        step_rig *parts = create_tense_scene(state, scene, scene % 2 != 0, 1.0);
        for (int step = 0; step < 2; step++) {
            for (int axis = 0; axis < 3; axis++) {
                parts->cuts[axis] = parts->flow->plan.cells[axis] > 1 ? cuts[axis] + step : 0;
            }
            parts->cuts[2] -= step * (parts->cuts[2] > 0);
            renew_workspaces(parts);
            take_steps(whole, 1);
            take_steps(parts, 1);
            assert_true(have_same_step_fields(parts, whole));
        }
        destroy_step_rig(parts);
        destroy_step_rig(whole);
    }
}

static void neither_the_phase_nor_the_unit_matters(void **state)
{
    for (int scene = 0; scene < THIN_SCENES; scene++) {
        step_rig *rig = create_tense_scene(state, scene, false, 1.0);
        take_steps(rig, 1);
        for (int n = 0; n < 3; n++) {
            const bool is_gas = n == 1;
            step_rig *other = create_tense_scene(state, scene, is_gas, ldexp(1.0, 40 * (n - 1)));
            take_steps(other, 1);
            /* Beside an open side, the stencil's own curvature may differ between the phases. */
            const bool is_open = rig->flow->plan.sides == PPIC_SIDE_OUTFLOW;
            assert_near(compare_forces(rig, other), 0.0, !is_gas ? 0.0 : is_open ? 0.03 : 1e-5);
            destroy_step_rig(other);
        }
        destroy_step_rig(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_soap_bubble_holds_the_jump_of_both_its_surfaces),
        cmocka_unit_test(so_it_does_in_stretched_cells),
        cmocka_unit_test(so_does_one_of_three_cells_a_radius),
        cmocka_unit_test(so_does_one_whose_other_side_would_spoil_the_stencil),
        cmocka_unit_test(a_tube_of_film_holds_its_jump_on_a_short_periodic_axis),
        cmocka_unit_test(a_film_keeps_its_curvature_up_to_a_wall),
        cmocka_unit_test(a_free_edge_is_pulled_by_both_surfaces),
        cmocka_unit_test(so_is_the_rim_of_a_disc),
        cmocka_unit_test(a_bead_feels_no_net_force),
        cmocka_unit_test(an_endless_thread_feels_no_net_force),
        cmocka_unit_test(a_resolved_drop_gets_the_force_that_it_would_without_moments),
        WITH_BOTH_SCHEMES(any_split_into_blocks_or_a_restart_gives_the_same_bits),
        WITH_SCHEME("neither_the_phase_nor_the_unit_matters",
                    neither_the_phase_nor_the_unit_matters, 1)};
    return run_with_traps(tests);
}
