/* A field of tension on trees and meshes. */
#include "lattice/host_forces.h"

#include <math.h>
#include <string.h>

#define TENSION 0.7

static const double along_x[3] = {0.5, 0.0, 0.0}, slopes[3] = {0.5, -0.3, 0.0};

/* A part's ghosts get a signalling NaN. */
static void set_tensions(host *run, const host *whole, const double slope[3], double *tensions)
{
    for (int32_t n = 0; n < run->count; ++n) {
        const double *centre = whole->centres[run == whole ? n : run->originals[n]];
        tensions[n] = n < run->owned_count ? TENSION + dot3(slope, centre) : signalling_nan();
    }
    run->options.tension = TENSION;
    run->options.tension_field = (ppic_field){tensions, {1, 0, 0}};
}

static const int32_t sides[HOST_GRIDS] = {24, 24, 12, 16, 16, 12, 7, 6, 8};

enum { DROP, SOAP_BUBBLE, STAIRCASE, BODIES };

static host *start_body(host_plan plan, int kind, double radius)
{
    host *run = create_host(plan);
    host_body ball = {ROUND_CORE, {0.51, has_axis(plan.grid) ? 0.0 : 0.49, 0.5}, .reach = radius};
    if (kind == SOAP_BUBBLE) {
        ball.radius = radius;
        ball.reach = 0.05 / plan.side;
    } else {
        run->options.moments = NULL;
    }
    fill_host(run, ball);
    for (int32_t n = 0; kind == STAIRCASE && n < run->count; ++n) {
        run->fields.fractions[n] = run->fields.fractions[n] > 0.5;
    }
    run->options.tension = TENSION;
    return run;
}

/* Along x, in the sum in which a pressure gives none. */
static double sum_force(const host *run)
{
    double sum = 0.0;
    for (int32_t face = 0; face < run->face_count; ++face) {
        const face_view view = view_face(run, face);
        sum += run->forces[face] * view.distance * view.area[0];
    }
    return sum;
}

static void a_uniform_field_gives_the_bits_of_a_constant(void **state)
{
    (void)state;
    static double tensions[HOST_CELLS], forces[HOST_FACES];
    for (int n = 0; n < BODIES * HOST_GRIDS; ++n) {
        host *run = start_body(plan_small(n / BODIES), n % BODIES, 0.33);
        step_host(run, 1);
        memcpy(forces, run->forces, sizeof forces);
        set_tensions(run, run, (double[]){0.0, 0.0, 0.0}, tensions);
        run->options.tension = 5.0;
        step_host(run, 1);
        assert_memory_equal(forces, run->forces, (size_t)run->face_count * sizeof *forces);
        destroy_host(run);
    }
}

static void a_closed_surface_feels_next_to_no_net_force(void **state)
{
    (void)state;
    static double tensions[HOST_CELLS];
    for (int n = 0; n < 2 * HOST_GRIDS; ++n) {
        const host_plan plan = {(host_grid)(n / 2), .side = sides[n / 2]};
        const double radius = 0.36, disc = PI * radius * radius;
        const double area = count_dimensions(plan.grid) == 3 ? 4.0 * disc
                            : has_axis(plan.grid) ? 2.0 * radius * find_depth(plan.grid, radius)
                                                  : 2.0 * PI * radius;
        host *run = start_body(plan, n % 2, radius);
        step_by_centroids(run);
        const double uniform = sum_force(run) * (1.0 + 0.5 * 0.51 / TENSION);
        set_tensions(run, run, along_x, tensions);
        step_by_centroids(run);
        /* In 3D, the radius is only two or three of the widest cells. */
        const bool is_coarse = count_dimensions(plan.grid) == 3 && plan.grid != HEXAHEDRA;
        assert_near((sum_force(run) - uniform) / (0.5 * area), 0.0,
                    (is_coarse ? 0.02 : 0.003) * (n % 2 == SOAP_BUBBLE ? 4.0 : 1.0));
        destroy_host(run);
    }
}

/* The tension is level near the walls, which would take a part of the load. */
static void a_flat_layer_feels_the_gradient(void **state)
{
    (void)state;
    static double tensions[HOST_CELLS];
    for (int n = 0; n < 2 * HOST_GRIDS; ++n) {
        host_plan plan = {(host_grid)(n / 2), .side = sides[n / 2]};
        const bool is_in_faces = n % 2 != 0;
        if (is_in_faces && plan.grid > HEXAHEDRA) {
            continue;
        }
        plan.is_regular = is_in_faces && !is_tree(plan.grid);
        host *run = create_host(plan);
        const double height = is_in_faces ? 0.5 : 0.56;
        run->options.moments = NULL;
        fill_host(run, (host_body){PLANE_CORE, {0.0, -1.0, 0.0}, .reach = 1.0 + height, {0, 1, 0}});
        run->options.tension = TENSION + 0.25;
        step_by_centroids(run);
        const double uniform = sum_force(run);
        set_tensions(run, run, along_x, tensions);
        for (int32_t cell = 0; cell < run->count; ++cell) {
            tensions[cell] = fmin(fmax(tensions[cell], TENSION + 0.15), TENSION + 0.35);
        }
        step_by_centroids(run);
        const double depth = count_dimensions(plan.grid) == 2 ? find_depth(plan.grid, height) : 1.0;
        const bool is_coarse = plan.grid == OCTREE || plan.grid == POLYHEDRA;
        assert_near((sum_force(run) - uniform) / (0.2 * depth), 1.0, is_coarse ? 0.06 : 0.01);
        destroy_host(run);
    }
}

/* A mesh's sums follow the order of its faces. The last tree is periodic. */
static void two_ranks_find_the_same_forces(void **state)
{
    (void)state;
    static double tensions[3][HOST_CELLS];
    for (int n = 0; n < BODIES * (HOST_GRIDS + 1); ++n) {
        host_plan plan = plan_small(n / BODIES % HOST_GRIDS);
        plan.ends = n / BODIES == HOST_GRIDS ? PPIC_SIDE_PERIODIC : PPIC_SIDE_WALL;
        host *whole = start_body(plan, n % BODIES, n / BODIES == HOST_GRIDS ? 0.45 : 0.33);
        set_host_flow(whole, 1.0, 0.0, n % BODIES == DROP ? 0.2 / plan.side : 0.0);
        host *parts[2] = {take_host_part(whole, 0), take_host_part(whole, 1)};
        set_tensions(whole, whole, slopes, tensions[2]);
        for (int rank = 0; rank < 2; ++rank) {
            set_tensions(parts[rank], whole, slopes, tensions[rank]);
            parts[rank]->options.moments = whole->options.moments;
        }
        step_host(whole, 1);
        step_host_parts(parts);
        for (int rank = 0; rank < 2; ++rank) {
            assert_near(compare_forces(parts[rank], whole), 0.0, is_tree(plan.grid) ? 0.0 : 1e-4);
            destroy_host(parts[rank]);
        }
        destroy_host(whole);
    }
}

static void a_negative_tension_is_named_and_nothing_is_written(void **state)
{
    (void)state;
    static double tensions[HOST_CELLS];
    static host_fields before;
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        host *run = start_body(plan_small(grid), DROP, 0.33);
        int32_t bad = 0, fault[2];
        while (fabs(run->fields.fractions[bad] - 0.5) > 0.3) {
            ++bad;
        }
        set_host_flow(run, 1.0, 0.0, 0.1 / run->plan.side);
        set_tensions(run, run, slopes, tensions);
        tensions[bad] = -1.0;
        run->forces[0] = 7.0;
        before = run->fields;
        assert_int_equal(try_host_step(run, &run->options), PPIC_OUT_OF_RANGE);
        assert_ok(run->tree != NULL ? ppic_tree_get_fault(run->tree, fault)
                                    : ppic_mesh_get_fault(run->mesh, fault));
        assert_int_equal(fault[0], bad);
        assert_memory_equal(&before, &run->fields, sizeof before);
        assert_near(run->forces[0], 7.0, 0.0);
        destroy_host(run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_uniform_field_gives_the_bits_of_a_constant),
        cmocka_unit_test(a_closed_surface_feels_next_to_no_net_force),
        cmocka_unit_test(a_flat_layer_feels_the_gradient),
        cmocka_unit_test(two_ranks_find_the_same_forces),
        cmocka_unit_test(a_negative_tension_is_named_and_nothing_is_written)};
    return run_with_traps(tests);
}
