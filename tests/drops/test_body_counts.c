/* Whether bodies that the cells hardly resolve are counted rightly, in random places and after a
 * drift. With a number for an argument, it tries so many of every scene and prints the score. */
#include "support/body_rig.h"
#include "support/random.h"
#include "support/testing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 12, DRIFT_STEPS = 6 };

typedef enum scene_kind { DROP, PAIR, SATELLITE, SHELL, RING } scene_kind;

typedef struct scene {
    const char *name;
    scene_kind kind;
    double size; /* In cells: a radius, a gap or a thickness. */
    bool has_moments, is_asserted;
} scene;

static const scene scenes[] = {
    {"drop of radius", DROP, 3.0, false, true},    {"drop of radius", DROP, 1.0, false, true},
    {"drop of radius", DROP, 0.5, false, false},   {"drop of radius", DROP, 3.0, true, true},
    {"drop of radius", DROP, 0.5, true, true},     {"drop of radius", DROP, 0.1, true, true},
    {"drops with a gap", PAIR, 1.5, false, true},  {"drops with a gap", PAIR, 1.0, false, false},
    {"drops with a gap", PAIR, 0.5, false, false}, {"drops with a gap", PAIR, 1.0, true, true},
    {"drops with a gap", PAIR, 0.3, true, true},   {"drops with a gap", PAIR, 0.05, true, false},
    {"bead with a gap", SATELLITE, 1.2, true, true}, {"bead with a gap", SATELLITE, 0.6, true, false},
    {"shell of thickness", SHELL, 1.5, false, true}, {"shell of thickness", SHELL, 1.0, true, true},
    {"shell of thickness", SHELL, 0.3, true, true},  {"shell of thickness", SHELL, 0.05, true, false},
    {"ring of thickness", RING, 1.5, false, true},  {"ring of thickness", RING, 0.5, true, true},
    {"ring of thickness", RING, 0.2, true, false}};

typedef struct ring {
    double centre[3], normal[3], radius;
} ring;

static double measure_ring(const double point[3], void *context)
{
    const ring *own = context;
    double along = 0.0, square = 0.0;
    for (int i = 0; i < 3; i++) {
        along += own->normal[i] * (point[i] - own->centre[i]);
        square += (point[i] - own->centre[i]) * (point[i] - own->centre[i]);
    }
    return hypot(sqrt(fabs(square - along * along)) - 3.5 / SIDE, along) - own->radius;
}

static void add_ball(body_rig *rig, const ring *place, double offset, double radius,
                     double thickness)
{
    rig_body ball = {.radius = radius / SIDE, .thickness = thickness / SIDE};
    for (int i = 0; i < 3; i++) {
        ball.centre[i] = place->centre[i] + offset / SIDE * place->normal[i];
    }
    add_rig_body(rig, ball);
}

static body_rig *create_scene(const scene *plan, uint64_t seed)
{
    body_rig *rig = create_body_rig((rig_plan){{SIDE, SIDE, SIDE},
                                               .sides = PPIC_SIDE_PERIODIC,
                                               .scheme = PPIC_UNSPLIT,
                                               .method = PPIC_HIGH_ORDER},
                                    plan->has_moments);
    flow_rig *flow = rig->steps->flow;
    random_stream random = {seed * 7919U + 11U};
    ring place = {.radius = 0.5 * plan->size / SIDE};
    double axes[3][3];
    random_rotation(&random, axes);
    for (int i = 0; i < 3; i++) {
        place.normal[i] = axes[0][i];
        place.centre[i] = 0.5 + random_uniform(&random, -0.5, 0.5) / SIDE;
    }
    if (plan->kind == RING) {
        assert_ok(ppic_fill_moments(flow->workspace, &flow->block, &(ppic_shape){measure_ring, &place},
                                    &flow->fraction, rig->steps->moments.moments));
    } else if (plan->kind == PAIR || plan->kind == SATELLITE) {
        const double radius = plan->kind == PAIR ? 2.3 : 0.25;
        add_ball(rig, &place, -2.3 - 0.5 * plan->size, 2.3, 0.0);
        add_ball(rig, &place, radius + 0.5 * plan->size, radius, 0.0);
    } else {
        add_ball(rig, &place, 0.0, plan->kind == DROP ? plan->size : 3.5,
                 plan->kind == SHELL ? plan->size : 0.0);
    }
    return rig;
}

/* Counts the times that drops and bubbles are both right, at the start and after the drift. */
static void try_scene(const scene *plan, uint64_t seed, int score[2])
{
    body_rig *rig = create_scene(plan, seed);
    const int drops = plan->kind == PAIR || plan->kind == SATELLITE ? 2 : 1;
    for (int pass = 0; pass < 2; pass++) {
        if (pass == 1) {
            rig->steps->options.bodies = NULL;
            set_uniform_flow(rig->steps->flow, (double[]){1.0, -0.7, 0.4}, 0.45);
            take_steps(rig->steps, DRIFT_STEPS);
        }
        const int bubbles = find_rig_bodies(rig, true);
        const double least = rig->list[bubbles - 1].volume;
        const bool is_right = find_rig_bodies(rig, false) == drops;
        score[pass] += is_right && bubbles == 1 + (plan->kind == SHELL);
        if (getenv("V") && !(is_right && bubbles == 1 + (plan->kind == SHELL))) printf("   seed %d pass %d: drops %d (%.1e) bubbles %d (%.1e)\n", (int)seed, pass, rig->found.bodies[0].count, rig->list[rig->found.bodies[0].count-1].volume*1728, bubbles, least*1728);
    }
    destroy_body_rig(rig);
}

static void bodies_are_counted_rightly(void **state)
{
    (void)state;
    for (const scene *plan = scenes; plan < scenes + sizeof scenes / sizeof *scenes; plan++) {
        int score[2] = {1, 1};
        if (plan->is_asserted) {
            score[0] = score[1] = 0;
            try_scene(plan, 0, score);
        }
        if (score[0] + score[1] != 2) {
            fail_msg("%s %g", plan->name, plan->size);
        }
    }
}

int main(int count, char **arguments)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(bodies_are_counted_rightly)};
    if (count < 2) {
        return run_with_traps(tests);
    }
    const uint64_t seeds = strtoul(arguments[1], NULL, 10);
    for (const scene *plan = scenes; plan < scenes + sizeof scenes / sizeof *scenes; plan++) {
        int score[2] = {0, 0};
        if (count > 2 && (int)plan->kind != atoi(arguments[2])) continue;
        for (uint64_t seed = 0; seed < seeds; seed++) {
            try_scene(plan, seed, score);
        }
        printf("%-18s %4.2f %-9s right: %d at first, %d after the drift\n", plan->name, plan->size,
               plan->has_moments ? "moments" : "fractions", score[0], score[1]);
        fflush(stdout);
    }
    return 0;
}
