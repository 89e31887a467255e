#include "support/surface_rig.h"

#include "support/testing.h"

step_rig *create_still_rig(rig_plan plan, bool has_moments)
{
    plan.method = PPIC_HIGH_ORDER;
    plan.scheme = PPIC_UNSPLIT;
    step_rig *rig = create_moment_rig(plan);
    flow_rig *flow = rig->flow;
    int32_t ends[3];
    for (int axis = 0; axis < 3; axis++) {
        ends[axis] = plan.cells[axis] + (plan.cells[axis] > 1);
    }
    FOR_CELLS(face, flow->block.lo, ends)
    {
        for (int axis = 0; axis < 3; axis++) {
            *rig_value(&flow->flow.velocity[axis], face) = 0.0;
        }
    }
    rig->moments.breaking_thickness = -1.0;
    rig->options.moments = has_moments ? &rig->moments : NULL;
    rig->options.keeps_debris = 1;
    rig->fills_no_moments = !has_moments;
    return rig;
}

void add_rig_growth(step_rig *rig, double speed)
{
    rig->speed = speed;
    rig->phase_change = (ppic_phase_change){.speed = {&rig->speed, {0, 0, 0}},
                                            .converted = add_rig_field(rig->flow)};
    rig->options.phase_change = &rig->phase_change;
}

void add_rig_geometry(step_rig *rig)
{
    ppic_geometry_fields *fields = &rig->geometry;
    *fields = (ppic_geometry_fields){.distance = add_rig_field(rig->flow)};
    for (int axis = 0; axis < 3; axis++) {
        fields->centroid[axis] = add_rig_field(rig->flow);
        fields->normal[axis] = add_rig_field(rig->flow);
        fields->wetted[axis] = add_rig_field(rig->flow);
    }
    rig->options.geometry = fields;
}

double sum_rig_field(const step_rig *rig, const ppic_field *field)
{
    const ppic_block *block = &rig->flow->block;
    long double sum = 0.0L;
    FOR_CELLS(cell, block->lo, block->hi)
    {
        sum += block->solid.data == NULL || *rig_value(&block->solid, cell) == 0.0
                   ? *rig_value(field, cell)
                   : 0.0;
    }
    return (double)sum;
}
