/* The slips that a step, and the calls beside it, refuse. */
#include "support/step_rig.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

/* A drop on the floor of a closed box. */
static step_rig *create_scene(void)
{
    step_rig *rig =
        create_step_rig((rig_plan){{8, 8, 8}, .sides = PPIC_SIDE_WALL, .scheme = PPIC_UNSPLIT});
    fill_rig_ball(rig->flow, (double[]){0.5, 0.5, 0.2}, 0.28);
    set_swirling_flow(rig->flow, 0.4);
    add_rig_tracers(rig);
    rig->flow->block.boundary = &rig->boundary;
    return rig;
}

static void give_another_step(int rank, ppic_flow *flow, ppic_step_options *options)
{
    (void)options;
    flow->time_step *= rank == 1 ? 0.5 : 1.0;
}

static void spoil_options(int rank, ppic_flow *flow, ppic_step_options *options)
{
    (void)flow;
    options->reserved[7] = rank == 1;
}

static int fail_to_exchange(ppic_halo *halo, void *context)
{
    (void)context;
    return halo->width > 1;
}

enum { SLIPS = 24 };

/* Makes the nth, and returns the status that names it. */
static ppic_status slip(step_rig *rig, int n)
{
    flow_rig *flow = rig->flow;
    const int32_t wet[3] = {4, 4, 1};
    switch (n) {
    case 0:
        memset(&flow->options.sides, 0, sizeof flow->options.sides);
        return PPIC_GHOSTS_NOT_FILLED;
    case 1:
        rig->cuts[0] = 4;
        rig->skips_copies = true;
        return PPIC_GHOSTS_NOT_FILLED;
    case 2:
    case 3:
    case 4:
        rig->boundary.kind[2][1] = PPIC_EDGE_WETTED;
        rig->boundary.angle[2][1] = 1.0;
        rig->boundary.face[2][1] = n == 2 ? 0 : 2 * n + 1;
        return PPIC_MISPLACED_EDGE;
    case 5:
        rig->boundary.kind[0][0] = PPIC_EDGE_FREE;
        flow->options.sides.kind[0][0] = flow->options.sides.kind[0][1] = PPIC_SIDE_PERIODIC;
        return PPIC_MISPLACED_EDGE;
    case 6:
        rig->boundary.angle[2][0] = 1.0;
        return PPIC_UNUSED_ANGLE;
    case 7:
        rig->boundary.solid_angle = 1.0;
        return PPIC_UNUSED_ANGLE;
    case 8:
        rig->fields.area = rig->fields.curvature;
        return PPIC_SHARED_ARRAY;
    case 9:
        rig->fields.flux[1] = flow->flow.velocity[1];
        return PPIC_SHARED_ARRAY;
    case 10:
        rig->tracers[1].values = rig->tracers[0].values;
        return PPIC_SHARED_ARRAY;
    case 11:
        rig->tracers[1].values = rig->fields.fraction;
        return PPIC_SHARED_ARRAY;
    case 12:
        rig->fields.force[0].stride[2] = 0;
        return PPIC_SHARED_ARRAY;
    case 13:
        memset(rig->fields.force, 0, sizeof rig->fields.force);
        return PPIC_NULL_POINTER;
    case 14:
        rig->options.tracer_count = -1;
        return PPIC_BAD_COUNT;
    case 15:
        rig->fields.liquid_density = 0.0;
        return PPIC_OUT_OF_RANGE;
    case 16:
        *rig_value(&rig->tracers[0].values, wet) = signalling_nan();
        return PPIC_NOT_FINITE;
    case 17:
        *rig_value(&flow->flow.velocity[2], (int32_t[]){4, 4, 0}) = 1.0;
        return PPIC_FLOW_THROUGH_WALL;
    case 18:
        rig->cuts[1] = 4;
        rig->tamper = give_another_step;
        return PPIC_RANKS_DISAGREE;
    case 19:
        rig->cuts[1] = 4;
        rig->tamper = spoil_options;
        return PPIC_OTHER_RANK_FAILED;
    case 20:
        rig->cuts[0] = 4;
        *rig_value(&flow->flow.velocity[1], (int32_t[]){7, 5, 5}) = signalling_nan();
        return PPIC_OTHER_RANK_FAILED;
    case 21:
        rig->cuts[0] = 1;
        return PPIC_BAD_COUNT;
    case 22:
        rig->options.exchange = fail_to_exchange;
        return PPIC_CALLBACK_FAILED;
    default:
        *rig_value(&flow->fraction, wet) = 1.1;
        return PPIC_BAD_FRACTION;
    }
}

static void each_slip_is_named_and_changes_nothing(void **state)
{
    (void)state;
    for (int n = 0; n < SLIPS; n++) {
        step_rig *rig = create_scene(), *twin = create_scene();
        take_steps(rig, 1);
        take_steps(twin, 1);
        (void)slip(twin, n);
        const ppic_status expected = slip(rig, n);
        assert_int_equal(100 * n + (int)try_step(rig), 100 * n + (int)expected);
        assert_true(have_same_step_fields(rig, twin));
        destroy_step_rig(rig);
        destroy_step_rig(twin);
    }
}

static ppic_status fit(const step_rig *rig)
{
    return ppic_reconstruct(rig->flow->workspace, &rig->flow->block, &rig->flow->fraction, NULL);
}

static void a_fit_refuses_a_boundary_only_where_it_would_go_wrong(void **state)
{
    (void)state;
    step_rig *rig = create_scene();
    ppic_boundary *boundary = &rig->boundary;
    boundary->angle[0][0] = 1.0;
    assert_ok(fit(rig));
    boundary->angle[2][0] = acos(0.0); /* Which is what a mirror gives. */
    assert_ok(fit(rig));
    boundary->angle[2][0] = 1.0;
    assert_int_equal(fit(rig), PPIC_UNUSED_ANGLE);
    boundary->kind[2][0] = PPIC_EDGE_WETTED;
    assert_ok(fit(rig));
    boundary->face[2][0] = 3; /* As if the block took in three layers of ghosts. */
    assert_ok(fit(rig));
    boundary->face[2][0] = 4;
    assert_int_equal(fit(rig), PPIC_MISPLACED_EDGE);
    set_rig_solid(rig->flow, (int32_t[]){0, 0, 0}, (int32_t[]){8, 8, 3});
    assert_ok(fit(rig));
    *boundary = (ppic_boundary){.solid_angle = 1.0};
    assert_int_equal(fit(rig), PPIC_UNUSED_ANGLE);
    destroy_step_rig(rig);
}

static void the_stages_refuse_one_array_for_two_outputs_and_stale_interfaces(void **state)
{
    (void)state;
    step_rig *rig = create_scene();
    flow_rig *flow = rig->flow;
    ppic_workspace *workspace = flow->workspace;
    const ppic_block *block = &flow->block;
    const ppic_field one = rig->fields.area;
    const ppic_fluxes thrice = {.volume = {one, one, one}};
    const ppic_phase_fields phase = {.volume = one};
    assert_ok(fit(rig));
    assert_ok(ppic_fill_ghost_interfaces(workspace, block, &flow->options.sides));
    assert_int_equal(ppic_measure_interfaces(workspace, block, &one, &one), PPIC_SHARED_ARRAY);
    assert_int_equal(ppic_measure_contacts(workspace, block, &one, &one), PPIC_SHARED_ARRAY);
    assert_int_equal(ppic_measure_phases(workspace, block, &flow->fraction, &phase, &phase),
                     PPIC_SHARED_ARRAY);
    assert_int_equal(ppic_compute_forces(workspace, block, 1.0, &flow->fraction, &flow->fraction,
                                         &flow->fraction, thrice.volume),
                     PPIC_SHARED_ARRAY);
    assert_int_equal(ppic_compute_fluxes(workspace, block, &flow->flow, PPIC_SWEEP_UNSPLIT,
                                         &flow->fraction, &thrice),
                     PPIC_SHARED_ARRAY);

    const int32_t cell[3] = {4, 4, 3};
    *rig_value(&flow->fraction, cell) -= 0.9e-4;
    assert_ok(
        ppic_compute_fluxes(workspace, block, &flow->flow, PPIC_SWEEP_X, &flow->fraction, &thrice));
    *rig_value(&flow->fraction, cell) -= 0.9e-4;
    assert_int_equal(
        ppic_compute_fluxes(workspace, block, &flow->flow, PPIC_SWEEP_X, &flow->fraction, NULL),
        PPIC_STALE_INTERFACE);
    int32_t failed[3];
    assert_ok(ppic_failed_cell(workspace, failed));
    assert_memory_equal(failed, cell, sizeof cell);
    assert_int_equal(
        ppic_advect(workspace, block, &flow->flow, &flow->options, &flow->fraction, &thrice),
        PPIC_SHARED_ARRAY);
    destroy_step_rig(rig);
}

static void a_uniform_block_repeats_its_widths_to_the_bit(void **state)
{
    (void)state;
    const ppic_box box = {{-0.3, 10.1, 0.0}, {0.7e-1, 13.0, 0.1}};
    const int32_t cells[3] = {7, 3, 1};
    double nodes[22], array[77];
    ppic_block block;
    ppic_field field;
    assert_int_equal(ppic_make_uniform_block(&box, cells, 21, nodes, &block),
                     PPIC_BUFFER_TOO_SMALL);
    assert_int_equal(ppic_make_uniform_block(&box, (int32_t[]){7, 0, 1}, 22, nodes, &block),
                     PPIC_BAD_COUNT);
    assert_int_equal(
        ppic_make_uniform_block(&box, (int32_t[]){2000, 2000, 2000}, 22, nodes, &block),
        PPIC_TOO_LARGE);
    assert_ok(ppic_make_uniform_block(&box, cells, 22, nodes, &block));
    for (int axis = 0; axis < 3; axis++) {
        const double *first = block.nodes[axis], *last = first + cells[axis];
        assert_near(*first, box.lo[axis], 4e-15);
        assert_near(*last, box.hi[axis], 4e-15);
        for (int i = -block.ghosts[axis]; i < block.ghosts[axis]; i++) {
            assert_near(last[i + 1] - last[i], first[i + 1] - first[i], 0.0);
            assert_near(first[i + 1] - first[i], (box.hi[axis] - box.lo[axis]) / cells[axis],
                        8e-15);
        }
    }
    assert_int_equal(ppic_view_array(&block, 21, array, &field), PPIC_BAD_COUNT);
    assert_ok(ppic_view_array(&block, 77, array, &field));
    assert_ptr_equal(rig_value(&field, (int32_t[]){-2, -2, 0}), array);
    assert_ptr_equal(rig_value(&field, (int32_t[]){8, 4, 0}), array + 76);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_slip_is_named_and_changes_nothing),
        cmocka_unit_test(a_fit_refuses_a_boundary_only_where_it_would_go_wrong),
        cmocka_unit_test(the_stages_refuse_one_array_for_two_outputs_and_stale_interfaces),
        cmocka_unit_test(a_uniform_block_repeats_its_widths_to_the_bit)};
    return run_with_traps(tests);
}
