/* Tension on what is thinner than the cells of a tree or a mesh. */
#include "lattice/host_forces.h"
#include "support/random.h"

#include <math.h>
#include <string.h>

#define TENSION 0.7

/* All per tension. */
typedef struct force_sums {
    double net[3], gross;
    double virial; /* Of F . (x - centre). */
} force_sums;

/* A force that a pressure can hold gives that pressure's sums, on any grid. */
static force_sums sum_forces(const host *run, const double centre[3])
{
    force_sums sums = {.gross = 0.0};
    for (int32_t face = 0; face < run->face_count; ++face) {
        const face_view view = view_face(run, face);
        for (int i = 0; i < count_dimensions(run->plan.grid); ++i) {
            const double force = run->forces[face] / TENSION * view.distance * view.area[i];
            sums.net[i] += force;
            sums.gross += fabs(force);
            sums.virial += force * (view.centre[i] - centre[i]);
        }
    }
    return sums;
}

static host *start_body(host_plan plan, host_body body)
{
    host *run = create_host(plan);
    run->options.tension = TENSION;
    fill_host(run, body);
    return run;
}

static host_body place_ball(random_stream *stream, host_grid grid, double radius, double reach)
{
    host_body ball = {ROUND_CORE, .radius = radius, .reach = reach};
    for (int i = 0; i < 3; ++i) {
        ball.centre[i] = i == 1 && has_axis(grid) ? 0.0 : random_uniform(stream, 0.48, 0.52);
    }
    return ball;
}

/* Puts the gradient of the true pressure in place of the forces. Returns their mean error. */
static double replace_forces(host *run, host_body bubble)
{
    static double pressures[HOST_CELLS];
    const double bends = run->plan.grid == QUADTREE || run->plan.grid == LAYER ? 1.0 : 2.0;
    const double outer = bubble.radius + bubble.reach, inner = bubble.radius - bubble.reach;
    double error = 0.0, size = 0.0;
    memcpy(pressures, run->fields.fractions, sizeof pressures);
    fill_host(run, (host_body){ROUND_CORE,
                               {bubble.centre[0], bubble.centre[1], bubble.centre[2]},
                               .reach = outer});
    for (int32_t n = 0; n < run->count; ++n) {
        const double film = fabs(bubble.is_gas - pressures[n]), ball = run->fields.fractions[n];
        pressures[n] = TENSION * bends * (ball / outer + (ball - film) / inner);
    }
    for (int32_t face = 0; face < run->face_count; ++face) {
        const face_view view = view_face(run, face);
        if (view.distance > 0.0) {
            const double volume = view.distance * sqrt(dot3(view.area, view.area));
            const double force =
                (pressures[view.cells[1]] - pressures[view.cells[0]]) / view.distance;
            error += volume * fabs(run->forces[face] - force);
            size += volume * fabs(force);
            run->forces[face] = force;
        }
    }
    return error / size;
}

static void check_bubble(host_plan plan, host_body bubble)
{
    host *run = start_body(plan, bubble);
    step_by_centroids(run);
    const double virial = sum_forces(run, bubble.centre).virial;
    assert_near(replace_forces(run, bubble), 0.0, plan.grid == TETRAHEDRA ? 0.03 : 0.015);
    assert_near(virial / sum_forces(run, bubble.centre).virial, 1.0, 0.01);
    destroy_host(run);
}

static void a_soap_bubble_holds_the_jump_of_both_its_surfaces(void **state)
{
    (void)state;
    static const int32_t sides[HOST_GRIDS] = {24, 24, 14, 16, 16, 12};
    random_stream stream = {1};
    for (int n = 0; n < 2 * TETRAHEDRA; ++n) {
        const host_plan plan = {(host_grid)(n / 2), .side = sides[n / 2]};
        host_body bubble =
            place_ball(&stream, plan.grid, 0.36, (n % 2 == 0 ? 0.01 : 0.25) / plan.side);
        bubble.is_gas = n % 3 == 0;
        check_bubble(plan, bubble);
    }
}

/* Only so does a large bubble fit into a few cells. Half of the meshes lie askew. */
static void so_does_the_part_of_one_in_a_corner(void **state)
{
    (void)state;
    static const int32_t sides[HOST_GRIDS] = {12, 12, 12, 8, 8, 8, 6, 9, 8};
    random_stream stream = {5};
    for (int n = 0; n < 2 * HOST_GRIDS; ++n) {
        host_plan plan = {(host_grid)(n / 2), .side = sides[n / 2]};
        motion turn = stay_put();
        random_rotation(&stream, turn.axes);
        plan.move = is_tree(plan.grid) || n % 2 != 0 ? NULL : &turn;
        /* On these, parts of a film half a cell thick are taken for edges. */
        const double thickest = plan.grid == TETRAHEDRA || plan.grid == POLYHEDRA ? 0.1 : 0.5;
        const host_body bubble = {ROUND_CORE, .radius = 0.83,
                                  .reach = 0.5 * (n % 2 == 0 ? 0.02 : thickest) / plan.side,
                                  .is_gas = n % 3 == 0};
        check_bubble(plan, bubble);
    }
}

static void a_bead_feels_no_net_force(void **state)
{
    (void)state;
    random_stream stream = {2};
    for (int n = 0; n < 2 * HOST_GRIDS; ++n) {
        const host_plan plan = plan_small(n / 2);
        host_body bead = place_ball(&stream, plan.grid, 0.0, (0.2 + 0.2 * (n % 2)) / plan.side);
        bead.is_gas = n % 3 == 0;
        host *run = start_body(plan, bead);
        step_by_centroids(run);
        const force_sums sums = sum_forces(run, bead.centre);
        assert_true(sums.virial < 0.0);
        /* The larger one gets a fit's curvature among narrow cells. */
        const bool is_fitted = n % 2 != 0 && (plan.grid == WEDGE || plan.grid == TETRAHEDRA);
        assert_near(sums.net[0] / sums.gross, 0.0, is_fitted ? 0.005 : 1e-12);
        destroy_host(run);
    }
}

static void the_unit_does_not_matter(void **state)
{
    (void)state;
    random_stream stream = {4};
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        host_plan plan = plan_small(grid);
        const host_body bubble = place_ball(&stream, plan.grid, 0.33, 0.1 / plan.side);
        host *run = start_body(plan, bubble);
        motion move = stay_put();
        move.scale = grid % 2 == 0 ? 0x1p-30 : 0x1p30;
        plan.move = &move;
        host *scaled = create_host(plan);
        scaled->options.tension = TENSION * move.scale * move.scale;
        scaled->fields = run->fields;
        for (int32_t n = 0; n < 9 * run->count; ++n) {
            scaled->fields.moments[n / 9][n % 9] *= move.scale * (n % 9 < 3 ? 1.0 : move.scale);
        }
        step_host(run, 1);
        step_host(scaled, 1);
        for (int32_t face = 0; face < run->face_count; ++face) {
            assert_near(scaled->forces[face], run->forces[face], 0.0);
        }
        destroy_host(scaled);
        destroy_host(run);
    }
}

/* A mesh's sums follow the order of its faces, and the fit in a wisp magnifies their rounding. The
 * last tree is periodic. */
static void two_ranks_find_the_same_forces(void **state)
{
    (void)state;
    random_stream stream = {3};
    for (int n = 0; n <= HOST_GRIDS; ++n) {
        host_plan plan = plan_small(n % HOST_GRIDS);
        plan.ends = n == HOST_GRIDS ? PPIC_SIDE_PERIODIC : PPIC_SIDE_WALL;
        host *whole = start_body(plan, place_ball(&stream, plan.grid, 0.33, 0.1 / plan.side));
        set_host_flow(whole, 1.0, 0.0, 0.2 / plan.side);
        host *parts[2] = {take_host_part(whole, 0), take_host_part(whole, 1)};
        parts[0]->options.tension = parts[1]->options.tension = TENSION;
        step_host(whole, 1);
        step_host_parts(parts);
        for (int rank = 0; rank < 2; ++rank) {
            assert_near(compare_forces(parts[rank], whole), 0.0, is_tree(plan.grid) ? 0.0 : 1e-4);
            destroy_host(parts[rank]);
        }
        destroy_host(whole);
    }
}

static double find_flat_level(const double point[3], void *context)
{
    (void)context;
    return fabs(point[1] - 4.3) - 0.1;
}

static void a_flat_film_feels_no_force_across_a_period_of_two_leaves(void **state)
{
    (void)state;
    enum { LEAVES = 16, FACES = 34 };
    ppic_leaf leaves[LEAVES];
    double fractions[LEAVES], values[9][LEAVES], fluxes[FACES] = {0.0}, forces[FACES];
    ppic_moment_fields moments = {.breaking_thickness = 0.0};
    for (int32_t n = 0; n < LEAVES; ++n) {
        leaves[n] = (ppic_leaf){{n % 2, n / 2, 0}, 0};
        moments.moments[n % 9] = (ppic_field){values[n % 9], {1, 0, 0}};
    }
    ppic_tree_layout layout = {
        leaves, LEAVES, LEAVES, {{0.0, 0.0, 0.0}, {2.0, 8.0, 1.0}}, {2, 8, 1}, .dimensions = 2};
    for (int n = 0; n < 6; ++n) {
        layout.sides.kind[n / 2][n % 2] = n < 2 ? PPIC_SIDE_PERIODIC : PPIC_SIDE_WALL;
    }
    ppic_tree *tree = NULL;
    assert_ok(ppic_tree_create(&layout, &tree, NULL));
    assert_ok(ppic_tree_fill_moments(tree, &(ppic_shape){find_flat_level, NULL}, fractions,
                                     moments.moments));
    assert_ok(ppic_tree_step(tree, &(ppic_mesh_flow){.face_fluxes = fluxes},
                             &(ppic_step_options){.tension = TENSION, .moments = &moments},
                             &(ppic_step_arrays){.fractions = fractions, .forces = forces}, NULL));
    for (int face = 0; face < FACES; ++face) {
        assert_near(forces[face], 0.0, 1e-9);
    }
    ppic_tree_destroy(tree);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flat_film_feels_no_force_across_a_period_of_two_leaves),
        cmocka_unit_test(a_soap_bubble_holds_the_jump_of_both_its_surfaces),
        cmocka_unit_test(so_does_the_part_of_one_in_a_corner),
        cmocka_unit_test(a_bead_feels_no_net_force),
        cmocka_unit_test(the_unit_does_not_matter),
        cmocka_unit_test(two_ranks_find_the_same_forces)};
    return run_with_traps(tests);
}
