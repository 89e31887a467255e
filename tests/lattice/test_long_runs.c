/* Faults that show only over many steps, or in a step that is far too long. */
#include "lattice/shapes.h"

#include <math.h>
#include <string.h>

enum { PATCH_WIDTH = 6, SLIDE = 24 };

#define PATCH_THICKNESS 0.25

/* A square of film on the wall z = 0, whose corner is at (x, y). */
static double find_patch_fraction(const double middle[3], double x, double y)
{
    const double half = 0.5 * (PATCH_WIDTH + 1.0);
    const double across[2] = {half - fabs(middle[0] - x - 0.5 * PATCH_WIDTH),
                              half - fabs(middle[1] - y - 0.5 * PATCH_WIDTH)};
    return (middle[2] < 1.0) * PATCH_THICKNESS * fmin(fmax(across[0], 0.0), 1.0) *
           fmin(fmax(across[1], 0.0), 1.0);
}

static void a_patch_of_film_slides_along_a_mirrored_wall(void **state)
{
    (void)state;
    lattice_plan plan = plan_lattice(ON_BLOCK, SLIDE + 16, 14, 6);
    plan.has_mirrors = true;
    lattice *cells = create_lattice(&plan);
    for (int32_t n = 0; n < cells->count; ++n) {
        cells->fractions[n] = find_patch_fraction(cells->middles[n], 4.3, 4.2);
    }
    set_lattice_flow(cells, stream_potential, (double[]){1.0, 0.0, 0.0}, 0.4);
    advect_lattice(cells, PPIC_REFINED, (int)lround(SLIDE / cells->time_step));
    for (int32_t n = 0; n < cells->count; ++n) {
        const double exact = find_patch_fraction(cells->middles[n], 4.3 + SLIDE, 4.2);
        assert_near((cells->fractions[n] - exact) / PATCH_THICKNESS, 0.0, 0.6);
    }
    destroy_lattice(cells);
}

enum { BOX_SIDE = 20 };

static void vortex_potential(const double point[3], const void *context, double potential[3])
{
    (void)context;
    potential[0] = potential[1] = 0.0;
    potential[2] = pow(sin(PI * point[0] / BOX_SIDE) * sin(PI * point[1] / BOX_SIDE), 2.0);
}

static void noise_stays_small_in_a_vortex_on_a_flat_mesh(void **state)
{
    (void)state;
    const lattice_plan plan = plan_lattice(ON_HEXAHEDRA, BOX_SIDE, BOX_SIDE, 1);
    lattice *twins[2];
    for (int k = 0; k < 2; ++k) {
        twins[k] = create_lattice(&plan);
        fill_lattice(twins[k], ball_level, &(ball){{10.1, 13.8, 0.0}, 4.0 + 1e-10 * k, 2});
        set_lattice_flow(twins[k], vortex_potential, NULL, 0.6);
        advect_lattice(twins[k], PPIC_REFINED, 50);
    }
    for (int32_t n = 0; n < twins[0]->count; ++n) {
        assert_near(twins[1]->fractions[n], twins[0]->fractions[n], 1e-7);
    }
    destroy_lattice(twins[0]);
    destroy_lattice(twins[1]);
}

/* A sliver takes in 1e14 times what it holds. Its neighbour has room for that, but the rounding of
 * so much is more than the sliver may keep, and takes a second pass. */
static void a_vast_excess_ends_in_bounds(void **state)
{
    (void)state;
    lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 2, 1, 1);
    memcpy(plan.nodes[0], (double[]){0.0, 1e-7, 1e8}, 3 * sizeof(double));
    lattice *cells = create_lattice(&plan);
    const ppic_mesh_flow flow = {.face_fluxes = cells->fluxes, .time_step = 1.0};
    random_stream stream = {19};
    for (int n = 0; n < 40; ++n) {
        cells->fractions[0] = cells->fractions[1] = 0.3;
        for (int32_t face = 0; face < cells->layout.face_count; ++face) {
            cells->shares[face] =
                (cells->faces[face].side == 0) * -random_uniform(&stream, 1e6, 1e7);
        }
        assert_ok(ppic_mesh_apply_fluxes(cells->mesh, &flow, cells->fractions, cells->shares));
        assert_true(cells->fractions[0] > 0.9 && cells->fractions[0] <= 1.0 + 1e-4);
    }
    destroy_lattice(cells);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_patch_of_film_slides_along_a_mirrored_wall),
        cmocka_unit_test(noise_stays_small_in_a_vortex_on_a_flat_mesh),
        cmocka_unit_test(a_vast_excess_ends_in_bounds),
    };
    return run_with_traps(tests);
}
