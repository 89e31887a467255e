#include "support/body_rig.h"

#include "support/testing.h"

#include <stdlib.h>
#include <string.h>

body_rig *create_body_rig(rig_plan plan, bool has_moments)
{
    body_rig *rig = calloc(1, sizeof *rig);
    assert_non_null(rig);
    step_rig *steps = rig->steps = create_moment_rig(plan);
    FOR_CELLS(cell, steps->flow->block.lo, steps->flow->block.hi)
    {
        set_rig_moments(steps, cell, (double[10]){0.0});
    }
    set_uniform_flow(steps->flow, (double[]){1.0, 0.0, 0.0}, 0.0);
    steps->flow->flow.time_step = 0.0;
    steps->fields.are_shared = 1;
    steps->moments.breaking_thickness = -1.0;
    steps->options.moments = has_moments ? &steps->moments : NULL;
    rig->labels[0] = add_rig_field(steps->flow);
    rig->labels[1] = add_rig_field(steps->flow);
    rig->list = rig->found.lists[0];
    steps->options.bodies = ask_for_bodies(&rig->found, false, rig->labels);
    return rig;
}

void destroy_body_rig(body_rig *rig)
{
    destroy_step_rig(rig->steps);
    free(rig);
}

void add_rig_body(body_rig *rig, rig_body body)
{
    const ppic_block *block = &rig->steps->flow->block;
    const double sign = body.is_gas ? -1.0 : 1.0;
    double(*before)[10] = malloc(rig->steps->flow->field_size * sizeof *before), values[10];
    assert_non_null(before);
    size_t n = 0;
    FOR_CELLS(cell, block->lo, block->hi)
    {
        get_rig_moments(rig->steps, cell, before[n++]);
    }
    body.is_gas = false;
    fill_rig_body(rig->steps, body);
    n = 0;
    FOR_CELLS(cell, block->lo, block->hi)
    {
        get_rig_moments(rig->steps, cell, values);
        for (int k = 0; k < 10; k++) {
            values[k] = before[n][k] + sign * values[k];
        }
        set_rig_moments(rig->steps, cell, values);
        n++;
    }
    free(before);
}

int find_rig_bodies(body_rig *rig, bool of_gas)
{
    rig->steps->options.bodies = ask_for_bodies(&rig->found, of_gas, rig->labels);
    rig->steps->flow->flow.time_step = 0.0;
    take_steps(rig->steps, 1);
    return rig->found.bodies[0].count;
}

void assert_cuts_change_nothing(body_rig *rig, int32_t x, int32_t y, int32_t z)
{
    flow_rig *flow = rig->steps->flow;
    const bool of_gas = rig->found.bodies[0].of_gas != 0;
    static body_lists uncut;
    static double labels[2 * RIG_MOST_CELLS * RIG_MOST_CELLS * RIG_MOST_CELLS];
    body_lists *whole = &uncut;
    for (int pass = 0; pass < 2; pass++) {
        memcpy(rig->steps->cuts, (int32_t[3]){pass * x, pass * y, pass * z}, sizeof(int32_t[3]));
        const int count = find_rig_bodies(rig, of_gas);
        double *kept = labels;
        FOR_CELLS(cell, flow->block.lo, flow->block.hi)
        {
            for (int n = 0; n < 2; n++, kept++) {
                double *label = rig_value(&rig->labels[n], cell);
                assert_true(pass == 0 || *label == *kept);
                *kept = *label;
                *label = pass == 0 ? -1.0 : *label;
            }
        }
        if (pass == 0) {
            ask_for_bodies(whole, of_gas, NULL)->count = count;
            memcpy(whole->lists, rig->found.lists, sizeof *whole->lists);
        }
    }
    assert_same_bodies(&whole->bodies[0], &rig->found.bodies[0], flow->plan.unit);
    const int count = whole->bodies[0].count < MOST_BODIES ? whole->bodies[0].count : MOST_BODIES;
    for (int rank = 1; rank < 1 << ((x != 0) + (y != 0) + (z != 0)); rank++) {
        assert_int_equal(rig->found.bodies[rank].count, whole->bodies[0].count);
        assert_memory_equal(rig->found.lists[rank], rig->list, (size_t)count * sizeof *rig->list);
    }
    memset(rig->steps->cuts, 0, sizeof rig->steps->cuts);
}
