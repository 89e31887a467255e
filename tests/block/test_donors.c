/* The donors of each face add up to its fluxes, wherever stage 3 takes a short cut too. */
#include "support/flow_rig.h"
#include "support/testing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FACES = 3 * 9 * 9 * 9, CAPACITY = MOST_FACES * PPIC_MAX_DONORS };

typedef struct donor_list {
    int32_t faces[MOST_FACES][4];
    ppic_donor donors[CAPACITY];
    size_t face_count, count;
} donor_list;

static ppic_status list_donors(const flow_rig *rig, ppic_sweep sweep, size_t capacity,
                               donor_list *list)
{
    return ppic_list_donors(rig->workspace, &rig->block, &rig->flow, sweep, &rig->fraction,
                            list->face_count, list->faces[0], capacity, list->donors, &list->count);
}

static donor_list *list_all(const flow_rig *rig, ppic_sweep sweep)
{
    donor_list *list = calloc(1, sizeof *list);
    assert_non_null(list);
    for (int axis = 0; axis < 3; axis++) {
        int32_t hi[3] = {rig->block.hi[0], rig->block.hi[1], rig->block.hi[2]};
        if (hi[axis]++ == 1 || (sweep != PPIC_SWEEP_UNSPLIT && (int)sweep != axis)) {
            continue;
        }
        FOR_CELLS(cell, rig->block.lo, hi)
        {
            memcpy(list->faces[list->face_count], cell, sizeof cell);
            list->faces[list->face_count++][3] = axis;
        }
    }
    assert_int_equal(list_donors(rig, sweep, CAPACITY, list), PPIC_OK);
    return list;
}

static void reconstruct(const flow_rig *rig)
{
    assert_int_equal(ppic_reconstruct(rig->workspace, &rig->block, &rig->fraction, NULL), PPIC_OK);
    assert_int_equal(ppic_fill_ghost_interfaces(rig->workspace, &rig->block, &rig->options.sides),
                     PPIC_OK);
}

static void check_sum(const donor_list *list, size_t first, size_t end, const int32_t face[4],
                      const ppic_fluxes *fluxes, bool of_gas)
{
    ppic_moments left = {*rig_value(&fluxes->volume[face[3]], face), {0.0, 0.0, 0.0}};
    for (int i = 0; i < 3; i++) {
        left.first[i] = *rig_value(&fluxes->first[face[3]][i], face);
    }
    for (size_t n = first; n < end; n++) {
        const ppic_moments *given = of_gas ? &list->donors[n].gas : &list->donors[n].liquid;
        left.volume -= given->volume;
        for (int i = 0; i < 3; i++) {
            left.first[i] -= given->first[i];
        }
    }
    assert_near(left.volume, 0.0, 1e-16);
    assert_near(fabs(left.first[0]) + fabs(left.first[1]) + fabs(left.first[2]), 0.0, 1e-16);
}

/* Each phase comes from a call of its own, into the same fields. */
static void check_sums(flow_rig *rig)
{
    const ppic_fluxes fluxes = add_rig_fluxes(rig, true);
    const ppic_sweep sweep = rig->plan.scheme == PPIC_SPLIT ? PPIC_SWEEP_X : PPIC_SWEEP_UNSPLIT;
    reconstruct(rig);
    donor_list *list = list_all(rig, sweep);
    assert_true(list->count > list->face_count / 2);
    for (int of_gas = 0; of_gas < 2; of_gas++) {
        assert_int_equal(ppic_compute_phase_fluxes(rig->workspace, &rig->block, &rig->flow, sweep,
                                                   &rig->fraction, of_gas ? NULL : &fluxes,
                                                   of_gas ? &fluxes : NULL),
                         PPIC_OK);
        size_t end = 0;
        for (size_t face = 0; face < list->face_count; face++) {
            const size_t first = end;
            while (end < list->count && list->donors[end].face == (int32_t)face) {
                end++;
            }
            assert_true(end - first <= PPIC_MAX_DONORS);
            check_sum(list, first, end, list->faces[face], &fluxes, of_gas != 0);
        }
        assert_int_equal(end, list->count);
    }
    free(list);
    destroy_rig(rig);
}

static double largest_cfl(const flow_rig *rig)
{
    return rig->plan.scheme == PPIC_SPLIT ? 0.45 : 0.9;
}

static void in_a_swirl_round_a_solid(void **state)
{
    flow_rig *rig = create_cube_rig(state, 8, 0.3, PPIC_SIDE_PERIODIC);
    set_rig_solid(rig, (const int32_t[]){3, 3, 3}, (const int32_t[]){5, 4, 5});
    fill_rig_ball(rig, (const double[]){0.4, 0.5, 0.6}, 0.37);
    set_swirling_flow(rig, largest_cfl(rig));
    check_sums(rig);
}

static void at_a_mixed_inflow(void **state)
{
    flow_rig *rig = create_cube_rig(state, 6, 0.2, PPIC_SIDE_OUTFLOW);
    rig->options.sides.kind[0][0] = PPIC_SIDE_INFLOW;
    rig->options.sides.inflow[0][0] = 0.3;
    fill_rig_ball(rig, (const double[]){0.3, 0.5, 0.6}, 0.35);
    set_uniform_flow(rig, (const double[]){1.0, 0.6, -0.4}, largest_cfl(rig));
    check_sums(rig);
}

static void where_the_flow_outruns_a_wisp(void **state)
{
    flow_rig *rig = create_cube_rig(state, 5, 0.0, PPIC_SIDE_PERIODIC);
    fill_rig_ball(rig, (const double[]){0.5, 0.5, 0.5}, 2.0);
    *rig_value(&rig->fraction, (const int32_t[]){2, 2, 2}) = 1.0 - 1e-5;
    set_uniform_flow(rig, (const double[]){1.0, 0.3, -0.2}, 1.7);
    check_sums(rig);
}

static void in_rings(void **state)
{
    flow_rig *rig = create_rig((rig_plan){.cells = {8, 8, 1},
                                          .stretch = 0.2,
                                          .sides = PPIC_SIDE_WALL,
                                          .scheme = *(ppic_scheme *)*state});
    rig->block.axisymmetry = PPIC_ABOUT_X;
    fill_rig_ball(rig, (const double[]){0.5, 0.2, 0.0}, 0.3);
    set_swirling_flow(rig, 0.5 * largest_cfl(rig));
    check_sums(rig);
}

/* Over all faces, a cell gives what leaves it: once for each grid plane that a point will cross. */
static void a_cell_gives_what_lies_within_reach_of_its_faces(void **state)
{
    (void)state;
    flow_rig *rig = create_rig((rig_plan){.cells = {6, 6, 6}, .sides = PPIC_SIDE_PERIODIC});
    fill_rig_ball(rig, (const double[]){0.45, 0.5, 0.55}, 0.35);
    set_uniform_flow(rig, (const double[]){1.0, 0.6, -0.4}, 0.9);
    reconstruct(rig);
    donor_list *list = list_all(rig, PPIC_SWEEP_UNSPLIT);
    const int32_t *mixed = NULL;
    size_t count = 0;
    assert_int_equal(ppic_list_mixed_cells(rig->workspace, &mixed, &count), PPIC_OK);
    assert_true(count > 50);
    for (const int32_t *cell = mixed; cell < mixed + 3 * count; cell += 3) {
        const double half = 1.0 / 12.0;
        const ppic_box slab = {{-0.8 * half, -half, -half}, {half, half, half}};
        ppic_interface interface;
        ppic_phases left;
        assert_int_equal(ppic_get_interface(rig->workspace, cell, &interface), PPIC_OK);
        assert_int_equal(ppic_measure_box_phases(&slab, &interface.surface, &left, NULL), PPIC_OK);
        for (size_t n = 0; n < list->count; n++) {
            const ppic_donor *donor = &list->donors[n];
            const int32_t *face = list->faces[donor->face];
            if (face[3] == 0 && donor->cell[0] == cell[0] && (donor->cell[1] + 6) % 6 == cell[1] &&
                (donor->cell[2] + 6) % 6 == cell[2]) {
                left.liquid_volume -= donor->liquid.volume;
                left.gas_volume -= donor->gas.volume;
            }
        }
        assert_near(left.liquid_volume, 0.0, 1e-16);
        assert_near(left.gas_volume, 0.0, 1e-16);
    }
    free(list);
    destroy_rig(rig);
}

static void listing_disturbs_no_stage_and_names_bad_input(void **state)
{
    (void)state;
    flow_rig *rig = create_rig(
        (rig_plan){.cells = {8, 8, 1}, .sides = PPIC_SIDE_PERIODIC, .scheme = PPIC_UNSPLIT});
    fill_rig_ball(rig, (const double[]){0.45, 0.5, 0.0}, 0.3);
    set_swirling_flow(rig, 0.5);
    const ppic_field staged = clone_rig_field(rig, &rig->fraction);
    reconstruct(rig);
    const ppic_sweep sweep = PPIC_SWEEP_UNSPLIT;
    assert_int_equal(
        ppic_compute_fluxes(rig->workspace, &rig->block, &rig->flow, sweep, &staged, NULL),
        PPIC_OK);
    donor_list *list = list_all(rig, sweep);
    const size_t count = list->count;
    list->donors[0].face = -7;
    list->count = 0;
    assert_int_equal(list_donors(rig, sweep, count - 1, list), PPIC_BUFFER_TOO_SMALL);
    assert_int_equal(list->count, count);
    assert_int_equal(list_donors(rig, PPIC_SWEEP_X, CAPACITY, list), PPIC_BAD_INDEX);
    list->faces[9][1] = 8;
    assert_int_equal(list_donors(rig, sweep, CAPACITY, list), PPIC_BAD_INDEX);
    assert_int_equal(list->donors[0].face, -7);
    assert_int_equal(ppic_apply_fluxes(rig->workspace, &rig->block, &rig->flow, &staged, &staged),
                     PPIC_OK);
    advance_rig(rig, 1);
    assert_true(largest_difference(rig, &staged, &rig->fraction) == 0.0);
    free(list);
    destroy_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(in_a_swirl_round_a_solid),
        WITH_BOTH_SCHEMES(at_a_mixed_inflow),
        WITH_BOTH_SCHEMES(where_the_flow_outruns_a_wisp),
        WITH_BOTH_SCHEMES(in_rings),
        cmocka_unit_test(a_cell_gives_what_lies_within_reach_of_its_faces),
        cmocka_unit_test(listing_disturbs_no_stage_and_names_bad_input)};
    return run_with_traps(tests);
}
