/* Whether bodies that the cells hardly resolve are counted rightly, in random places and after a
 * drift. With a number for an argument, it tries so many of every scene and prints the score. */
#include "support/body_rig.h"
#include "support/random.h"
#include "support/testing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 12, DRIFT_STEPS = 6 };

typedef enum scene_kind { DROP, PAIR, SATELLITE, SHELL, RING, NECK } scene_kind;

typedef struct scene {
    scene_kind kind;
    bool has_moments, is_asserted;
    double size; /* In cells: a radius, a gap or a thickness. */
} scene;

static const char *const kind_names[] = {"drop of radius",    "drops with a gap",
                                         "bead with a gap",   "shell of thickness",
                                         "ring of thickness", "neck of radius"};

static const scene scenes[] = {
    {DROP, false, true, 1.0},     {DROP, true, true, 0.1},  {PAIR, false, true, 1.0},
    {PAIR, false, false, 0.5},    {PAIR, true, true, 0.3},  {PAIR, true, false, 0.05},
    {SATELLITE, true, true, 0.6}, {NECK, false, true, 0.5}, {NECK, true, true, 0.5},
    {SHELL, false, true, 1.5},    {SHELL, true, true, 1.0}, {SHELL, true, true, 0.05},
    {RING, false, true, 1.5},     {RING, true, false, 0.5}, {RING, true, false, 0.2}};

typedef struct placing {
    double centre[3], normal[3];
    const scene *plan;
} placing;

static double measure_ring_or_neck(const double point[3], void *context)
{
    const placing *own = context;
    double along = 0.0, square = 0.0;
    for (int i = 0; i < 3; i++) {
        along += own->normal[i] * (point[i] - own->centre[i]);
        square += (point[i] - own->centre[i]) * (point[i] - own->centre[i]);
    }
    const double across = SIDE * sqrt(fabs(square - along * along)), size = own->plan->size;
    return own->plan->kind == RING
               ? hypot(across - 3.5, SIDE * along) - 0.5 * size
               : hypot(across, SIDE * fabs(along) - sqrt(2.3 * 2.3 - size * size)) - 2.3;
}

static void add_ball(body_rig *rig, const placing *place, double offset, double radius,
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
    placing place = {.plan = plan};
    double axes[3][3];
    random_rotation(&random, axes);
    for (int i = 0; i < 3; i++) {
        place.normal[i] = axes[0][i];
        place.centre[i] = 0.5 + random_uniform(&random, -0.5, 0.5) / SIDE;
    }

    if (plan->kind == RING || plan->kind == NECK) {
        assert_ok(ppic_fill_moments(flow->workspace, &flow->block,
                                    &(ppic_shape){measure_ring_or_neck, &place}, &flow->fraction,
                                    rig->steps->moments.moments));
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
        const bool is_right = find_rig_bodies(rig, false) == drops;
        score[pass] += is_right && bubbles == 1 + (plan->kind == SHELL);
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
            fail_msg("%s %g", kind_names[plan->kind], plan->size);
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
        for (uint64_t seed = 0; seed < seeds; seed++) {
            try_scene(plan, seed, score);
        }
        printf("%-18s %4.2f %-9s right: %d at first, %d after the drift\n", kind_names[plan->kind],
               plan->size, plan->has_moments ? "moments" : "fractions", score[0], score[1]);
        fflush(stdout);
    }
    return 0;
}
