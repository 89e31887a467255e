#include "support/moment_rig.h"
#include "support/testing.h"

#include <math.h>

enum { CENTROID = 0, FIRST_OCTANT = 3, VALUES = FIRST_OCTANT + 8, LIQUID = 0, GAS = 1 };

/* Measures one cell of the rig, as its last step left it. */
static void measure_cell(const step_rig *rig, const int32_t cell[3], double values[2][VALUES])
{
    ppic_phase_fields fields[2] = {{.reserved = {0}}, {.reserved = {0}}};
    ppic_block block = rig->flow->block;
    for (int n = 0; n < 2 * VALUES; ++n) {
        const int phase = n / VALUES, k = n % VALUES;
        (k < FIRST_OCTANT ? &fields[phase].centroid[k] : &fields[phase].octants[k - FIRST_OCTANT])
            ->data = &values[phase][k];
    }
    for (int axis = 0; axis < 3; ++axis) {
        block.lo[axis] = cell[axis];
        block.hi[axis] = cell[axis] + 1;
    }
    assert_ok(ppic_measure_phases(rig->workspaces[0], &block, &rig->flow->fraction, &fields[LIQUID],
                                  &fields[GAS]));
}

static ppic_box find_octant_box(const step_rig *rig, const int32_t cell[3], int octant)
{
    ppic_box box;
    for (int axis = 0; axis < 3; ++axis) {
        const double *node = rig->flow->block.nodes[axis] + cell[axis];
        const double half = 0.5 * (node[1] - node[0]);
        box.lo[axis] = node[0] + ((unsigned)octant >> (unsigned)axis & 1U) * half;
        box.hi[axis] = box.lo[axis] + half;
    }
    return box;
}

/* Of a plane film within a box. */
static ppic_moments clip_film(const rig_body *film, const ppic_box *box)
{
    ppic_moments sides[2];
    for (int side = 0; side < 2; ++side) {
        ppic_plane plane = {.offset = (side - 0.5) * film->thickness};
        for (int axis = 0; axis < 3; ++axis) {
            plane.normal[axis] = film->direction[axis];
            plane.offset += film->direction[axis] * film->centre[axis];
        }
        assert_ok(ppic_clip_box_by_plane(box, &plane, &sides[side]));
    }
    sides[1].volume -= sides[0].volume;
    for (int axis = 0; axis < 3; ++axis) {
        sides[1].first[axis] -= sides[0].first[axis];
    }
    return sides[1];
}

static void compare_with_film(const step_rig *rig, const rig_body *film, const int32_t cell[3])
{
    double values[2][VALUES], volume = 0.0, first[3] = {0.0, 0.0, 0.0};
    const double *own = values[film->is_gas], whole = rig_volume(rig, cell);
    measure_cell(rig, cell, values);
    for (int n = 0; n < 8; ++n) {
        const ppic_box box = find_octant_box(rig, cell, n);
        const ppic_moments exact = clip_film(film, &box);
        assert_near(own[FIRST_OCTANT + n] / whole, exact.volume / whole, 1e-3);
        assert_near(values[LIQUID][FIRST_OCTANT + n] + values[GAS][FIRST_OCTANT + n], whole / 8.0,
                    1e-15 * whole);
        volume += exact.volume;
        for (int axis = 0; axis < 3; ++axis) {
            first[axis] += exact.first[axis];
        }
    }
    for (int axis = 0; axis < 3; ++axis) {
        assert_near(own[CENTROID + axis] * volume / whole, first[axis] / whole, 1e-4);
    }
}

/* The stencil's fit would put all of a cell's share against one of its faces. */
static void a_film_lies_in_its_own_octants(void **state)
{
    (void)state;
    for (int run = 0; run < 4; ++run) {
        const bool is_flat = run >= 2;
        const rig_body film = {{0.5, 0.52, 0.5},
                               .thickness = 0.024,
                               .core = ROUND_PLANE,
                               {0.6 * (is_flat ? 1.0 : 0.6), 0.8, is_flat ? 0.0 : 0.48},
                               run % 2 == 1};
        step_rig *rig = create_moment_rig(
            (rig_plan){{8, 8, is_flat ? 1 : 8}, .stretch = 0.2, .sides = PPIC_SIDE_OUTFLOW});
        fill_rig_body(rig, film);
        take_steps(rig, 1);
        assert_true(count_kind(rig, film.is_gas ? -PPIC_FILM : PPIC_FILM) >= 6);
        FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
        {
            compare_with_film(rig, &film, cell);
        }
        destroy_step_rig(rig);
    }
}

static void the_octants_of_a_ring_add_up(void **state)
{
    for (int run = 0; run < 4; ++run) {
        step_rig *rig =
            create_thin_scene(state, run < 2 ? THIN_ABOUT_X : THIN_ABOUT_Y, run % 2 == 1, 1.0);
        take_steps(rig, 1);
        assert_true(count_kind(rig, run % 2 == 1 ? -PPIC_FILM : PPIC_FILM) > 0);
        FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
        {
            double values[2][VALUES], liquid = 0.0;
            measure_cell(rig, cell, values);
            for (int n = FIRST_OCTANT; n < VALUES; ++n) {
                liquid += values[LIQUID][n];
            }
            assert_near(liquid / rig_volume(rig, cell), *rig_value(&rig->flow->fraction, cell),
                        1e-10);
        }
        destroy_step_rig(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_film_lies_in_its_own_octants),
                                       WITH_BOTH_SCHEMES(the_octants_of_a_ring_add_up)};
    return run_with_traps(tests);
}
