/* Long steps round solids and in shear, where flux polyhedra strain and cells overfill. */
#include "block/block_band.h"
#include "block/flux/trace.h"
#include "support/flow_rig.h"
#include "support/testing.h"
#include "transport/overflow.h"

static const double CENTRE[3] = {0.42, 0.5, 0.47};

static double long_step(const flow_rig *rig)
{
    return rig->options.scheme == PPIC_SPLIT ? 0.5 : 0.9;
}

/* The swirl stops dead at the solid, so it is fastest along its faces and round its edges. */
static void liquid_passes_a_solid_at_a_long_step_in_two_and_three_dimensions(void **state)
{
    for (int n = 0; n < 6; n++) {
        const bool is_flat = n < 3;
        flow_rig *rig = create_rig((rig_plan){.cells = {12, 11, is_flat ? 1 : 10},
                                              .stretch = 0.1,
                                              .sides = PPIC_SIDE_WALL,
                                              .scheme = *(ppic_scheme *)*state,
                                              .method = (ppic_method)(n % 3)});
        fill_rig_ball(rig, CENTRE, 0.3);
        set_rig_solid(rig, (int32_t[]){5, 4, is_flat ? 0 : 3}, (int32_t[]){8, 6, is_flat ? 1 : 6});
        set_swirling_flow(rig, long_step(rig));
        rig->overshoot = PPIC_MAX_OVERSHOOT;
        const ppic_field start = add_rig_field(rig);
        const double before = rig_liquid(rig);
        for (int pair = 0; pair < (is_flat ? 20 : 3); pair++) {
            advance_rig(rig, 1);
            advance_rig_in_stages(rig, &start);
        }
        assert_near(rig_liquid(rig) / before, 1.0, 1e-14);
        destroy_rig(rig);
    }
}

/* Diagonal bands that slip past each other, with a steady flow along z. Widths are powers of 2. */
static flow_rig *create_slip(ppic_scheme scheme, bool z_fastest)
{
    flow_rig *rig = create_rig((rig_plan){.cells = {8, 8, 8},
                                          .z_fastest = z_fastest,
                                          .sides = PPIC_SIDE_PERIODIC,
                                          .scheme = scheme,
                                          .method = PPIC_PLIC});
    fill_rig_ball(rig, CENTRE, 0.4);
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        const double sign = (cell[0] + cell[1]) % 8 < 4 ? 1.0 : -1.0;
        *rig_value(&rig->flow.velocity[0], cell) = sign;
        *rig_value(&rig->flow.velocity[1], cell) = -sign;
        *rig_value(&rig->flow.velocity[2], cell) = 0.5;
    }
    assert_int_equal(
        ppic_fill_velocity_ghosts(&rig->block, &rig->options.sides, rig->flow.velocity), PPIC_OK);
    rig->flow.time_step = long_step(rig) / 8.0;
    rig->overshoot = PPIC_MAX_OVERSHOOT;
    return rig;
}

static void in_sharp_shear_the_fluxes_account_for_what_overflows(void **state)
{
    flow_rig *rig = create_slip(*(ppic_scheme *)*state, false);
    const ppic_fluxes fluxes = add_rig_fluxes(rig, false);
    const ppic_field start = add_rig_field(rig);
    const double before = rig_liquid(rig);
    for (; rig->options.step_index < 12; rig->options.step_index++) {
        copy_rig_field(rig, &rig->fraction, &start);
        assert_int_equal(ppic_advect(rig->workspace, &rig->block, &rig->flow, &rig->options,
                                     &rig->fraction, &fluxes),
                         PPIC_OK);
        assert_fluxes_balance(rig, &start, &fluxes);
    }
    assert_non_null(rig->workspace->band.transfers.items);
    assert_near(rig_liquid(rig) / before, 1.0, 1e-14);
    destroy_rig(rig);
}

/* The whole grid records what each exchange sends, and its parts then receive that. */
typedef struct recorded_exchange {
    const flow_rig *rig;
    const ppic_block *part; /* NULL while recording. */
    ppic_field sent[2];
    int calls;
} recorded_exchange;

static int replay(const ppic_field *fraction, void *context)
{
    recorded_exchange *record = context;
    assert_in_range(record->calls, 0, 1);
    const ppic_field *sent = &record->sent[record->calls++];
    if (record->part == NULL) {
        fill_rig_ghosts(record->rig);
        copy_rig_field(record->rig, fraction, sent);
        return 0;
    }
    FOR_CELLS(cell, record->part->lo, record->part->hi)
    {
        assert_memory_equal(rig_value(fraction, cell), rig_value(sent, cell), sizeof(double));
    }
    copy_rig_field(record->rig, sent, fraction);
    return 0;
}

static void what_overflows_has_the_same_bits_on_any_split_and_layout(void **state)
{
    (void)state;
    flow_rig *whole = create_slip(PPIC_UNSPLIT, true);
    flow_rig *rig = create_slip(PPIC_UNSPLIT, false);
    recorded_exchange record = {rig, NULL, {add_rig_field(rig), add_rig_field(rig)}, 0};
    const ppic_advect_options hosted = {
        .scheme = PPIC_UNSPLIT, .fit = rig->options.fit, .exchange = replay, .context = &record};
    const ppic_field start = add_rig_field(rig);
    for (int32_t cut = 1; cut <= 4; cut++) {
        copy_rig_field(rig, &rig->fraction, &start);
        for (int n = -1; n < 8; n++) {
            ppic_block part = rig->block;
            for (int axis = 0; n >= 0 && axis < 3; axis++) {
                ((n >> axis) % 2 == 0 ? part.hi : part.lo)[axis] = cut + axis;
            }
            record.part = n >= 0 ? &part : NULL;
            record.calls = 0;
            copy_rig_field(rig, &start, &rig->fraction);
            assert_int_equal(
                ppic_advect(rig->workspace, &part, &rig->flow, &hosted, &rig->fraction, NULL),
                PPIC_OK);
        }
        assert_true(largest_difference(rig, &record.sent[0], &record.sent[1]) > 1e-3);
        advance_rig(whole, 1);
        assert_near(largest_difference(rig, &rig->fraction, &whole->fraction), 0.0, 0.0);
    }
    destroy_rig(whole);
    destroy_rig(rig);
}

static step_view view_rig(const flow_rig *rig)
{
    step_view step;
    assert_int_equal(
        ppic_view_step(rig->workspace, &rig->block, 2, &rig->flow, &rig->fraction, NULL, &step),
        PPIC_OK);
    ppic_learn_sides(&step, &rig->options.sides, &step.grid.cells);
    return step;
}

/* Spreads the excess of one cell in a row of 8 between inflows of gas. The third cell is solid. */
static void assert_spreads(const double before[8], int32_t full, const double after[8])
{
    flow_rig *rig = create_rig((rig_plan){.cells = {8, 1, 1}, .sides = PPIC_SIDE_INFLOW});
    set_rig_solid(rig, (int32_t[]){2, 0, 0}, (int32_t[]){3, 1, 1});
    memcpy(rig->fraction.data, before, 8 * sizeof *before);
    fill_rig_ghosts(rig);
    const step_view step = view_rig(rig);
    block_band grid;
    band cells = ppic_start_block_band(&step, 2, &rig->options.sides, &grid);
    for (int32_t i = 0; i < 8; i++) {
        if (i == full || before[i] > 1.0) {
            assert_int_equal(
                ppic_add_source(&cells, number_of(&grid.numbers, (int32_t[]){i, 0, 0})), PPIC_OK);
        }
    }
    assert_int_equal(ppic_spread_across_ranks(&cells), PPIC_OK);
    assert_int_equal(ppic_spread_within_rank(&cells, WIDEST_REACH), PPIC_OK);
    for (int i = 0; i < 8; i++) {
        assert_near(rig->fraction.data[i], after[i], 1e-15);
    }
    destroy_rig(rig);
}

static void an_excess_goes_to_mixed_cells_first_and_never_through_a_solid(void **state)
{
    (void)state;
    assert_spreads((double[]){0, 0, 0, 0, 1.1, 0.5, 0, 0}, 4, (double[]){0, 0, 0, 0, 1, 0.6, 0, 0});
    assert_spreads((double[]){0, 0, 0, 1, -0.1, 0.5, 0, 0}, 4,
                   (double[]){0, 0, 0, 1, 0, 0.4, 0, 0});
    assert_spreads((double[]){0, 0, 0, 0, 1.3, 0.5, 0, 0}, 4,
                   (double[]){0, 0, 0, 0.2, 1, 0.6, 0, 0});
    assert_spreads((double[]){0, 0.5, 0, 1.2, 0.9, 1, 0.5, 0}, 3,
                   (double[]){0, 0.5, 0, 1, 1, 1, 0.6, 0});
    assert_spreads((double[]){1.3, 0.5, 0, 0, 0, 0, 0, 1.3}, 0,
                   (double[]){1, 0.8, 0, 0, 0, 0, 0.3, 1});
}

/* In cells, for a vertex of a flat grid of 8 by 8. */
static void assert_traces(const flow_rig *rig, int32_t i, int32_t j, double x, double y)
{
    const step_view step = view_rig(rig);
    sweep_record record = {.sweep = PPIC_SWEEP_UNSPLIT};
    assert_int_equal(ppic_open_sweep(&step, 0, 1, NULL, &record), PPIC_OK);
    const trace_cache traces = {.step = &step, .phases = &record.phases};
    const int32_t vertex[3] = {i, j, 0};
    double shift[3];
    ppic_trace_vertex(&traces, vertex, phase_offset(&record.phases, vertex), shift);
    assert_near(8.0 * shift[0], x, 1e-5);
    assert_near(8.0 * shift[1], y, 1e-5);
}

static void traces_slide_along_solids_and_keep_to_their_cells_and_out_of_plates(void **state)
{
    (void)state;
    flow_rig *rig = create_rig((rig_plan){.cells = {8, 8, 1}, .sides = PPIC_SIDE_INFLOW});
    fill_rig_ball(rig, CENTRE, -1.0);
    set_rig_solid(rig, (int32_t[]){3, 3, 0}, (int32_t[]){5, 5, 1});
    set_uniform_flow(rig, (double[]){1.0, -0.5, 0.0}, 0.8);
    assert_traces(rig, 4, 5, -0.8, 0.0);
    assert_traces(rig, 3, 4, 0.0, 0.4);
    assert_traces(rig, 3, 5, 0.0, 0.0);
    rig->flow.time_step *= 4.0;
    assert_traces(rig, 7, 1, -1.0, 1.0);

    set_uniform_flow(rig, (double[]){1.0, 0.0, 0.0}, 0.8);
    *rig_value(&rig->flow.velocity[0], (int32_t[]){0, 1, 0}) = 0.0;
    assert_traces(rig, 0, 1, 0.0, 0.0);
    set_uniform_flow(rig, (double[]){-1.0, 0.0, 0.0}, 0.8);
    *rig_value(&rig->flow.velocity[0], (int32_t[]){8, 1, 0}) = 0.0;
    assert_traces(rig, 8, 1, 0.0, 0.0);
    assert_traces(rig, 8, 3, 0.8, 0.0);
    destroy_rig(rig);
}

/* A jet through one face alone, which has liquid behind it and gas before. `spin`
 * gives the flow across it a spiral source, whose traces all end near the face's centre. */
static double find_strained_flux(double jet, double spin)
{
    flow_rig *rig = create_rig(
        (rig_plan){.cells = {3, 3, 3}, .sides = PPIC_SIDE_OUTFLOW, .scheme = PPIC_UNSPLIT});
    const int32_t face[3] = {1, 1, 1};
    const int32_t past_faces[3] = {4, 4, 4};
    FOR_CELLS(cell, rig->block.lo, past_faces)
    {
        const double y = cell[1] - face[1];
        const double z = cell[2] - face[2];
        *rig_value(&rig->fraction, cell) = cell[0] < face[0] ? 1.0 : 0.0;
        *rig_value(&rig->flow.velocity[0], cell) = 0.0;
        *rig_value(&rig->flow.velocity[1], cell) = spin * clamp(y - 0.5 - z, -1.0, 1.0);
        *rig_value(&rig->flow.velocity[2], cell) = spin * clamp(y + z - 0.5, -1.0, 1.0);
    }
    *rig_value(&rig->flow.velocity[0], face) = jet;
    rig->flow.time_step = 1.0 / 3.0;
    fill_rig_ghosts(rig);
    ppic_block part = rig->block;
    for (int axis = 0; axis < 3; axis++) {
        part.lo[axis] = face[axis];
        part.hi[axis] = face[axis] + 1;
    }
    const ppic_fluxes fluxes = add_rig_fluxes(rig, true);
    assert_int_equal(find_part_fluxes(rig, rig->workspace, &part, PPIC_SWEEP_UNSPLIT, &fluxes),
                     PPIC_OK);
    const double volume = 27.0 * *rig_value(&fluxes.volume[0], face);
    if (spin == 0.0) {
        /* It lies no nearer than a slab would, and no further than the one cell upstream. */
        const double depth = -81.0 * *rig_value(&fluxes.first[0][0], face) / volume;
        assert_true(depth >= 0.5 * jet && depth <= 0.5);
    }
    destroy_rig(rig);
    return volume;
}

static void a_polyhedron_that_would_reach_too_far_or_collapse_still_holds_its_flux(void **state)
{
    (void)state;
    assert_near(find_strained_flux(0.9, 0.0), 0.9, 1e-14);
    assert_near(find_strained_flux(0.6, 0.0), 0.6, 1e-14);
    assert_near(find_strained_flux(0.9, 1.0), 0.9, 1e-14);
    assert_near(find_strained_flux(-0.9, 1.0), 0.0, 1e-14);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(liquid_passes_a_solid_at_a_long_step_in_two_and_three_dimensions),
        WITH_BOTH_SCHEMES(in_sharp_shear_the_fluxes_account_for_what_overflows),
        cmocka_unit_test(what_overflows_has_the_same_bits_on_any_split_and_layout),
        cmocka_unit_test(an_excess_goes_to_mixed_cells_first_and_never_through_a_solid),
        cmocka_unit_test(traces_slide_along_solids_and_keep_to_their_cells_and_out_of_plates),
        cmocka_unit_test(a_polyhedron_that_would_reach_too_far_or_collapse_still_holds_its_flux)};
    return run_with_traps(tests);
}
