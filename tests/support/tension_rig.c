#include "support/tension_rig.h"

#include <math.h>

step_rig *create_tension_rig(rig_plan plan, bool has_moments)
{
    plan.method = PPIC_HIGH_ORDER;
    step_rig *rig = create_moment_rig(plan);
    rig->options.moments = has_moments ? &rig->moments : NULL;
    rig->moments.breaking_thickness = -1.0;
    add_rig_tension(rig, 0.0);
    return rig;
}

void set_rig_tensions(step_rig *rig, double base, const double slopes[3])
{
    flow_rig *flow = rig->flow;
    if (rig->options.tension_field.data == NULL) {
        rig->options.tension_field = add_rig_field(flow);
    }
    FOR_CELLS(cell, flow->block.lo, flow->block.hi)
    {
        const ppic_box box = rig_cell(flow, cell);
        double tension = base;
        for (int i = 0; i < 3; ++i) {
            tension += slopes[i] * (0.5 * (box.lo[i] + box.hi[i]) / flow->plan.unit);
        }
        if (flow->block.solid.data == NULL || *rig_value(&flow->block.solid, cell) == 0.0) {
            *rig_value(&rig->options.tension_field, cell) = tension;
        }
    }
}

void fill_rig_layer(step_rig *rig, double height)
{
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        const ppic_box box = rig_cell(rig->flow, cell);
        const double share = (height - box.lo[1]) / (box.hi[1] - box.lo[1]);
        const double values[10] = {fmin(fmax(share, 0.0), 1.0)};
        set_rig_moments(rig, cell, values);
    }
}

void sharpen_rig(step_rig *rig)
{
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        *rig_value(&rig->flow->fraction, cell) = *rig_value(&rig->flow->fraction, cell) > 0.5;
    }
}
