#include "support/step_rig.h"

#include "support/testing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

step_rig *create_step_rig(rig_plan plan)
{
    step_rig *rig = calloc(1, sizeof *rig);
    assert_non_null(rig);
    flow_rig *flow = rig->flow = create_rig(plan);
    for (int axis = 0; axis < 3; axis++) {
        for (int n = 0; n <= plan.cells[axis] + 2 * RIG_GHOSTS; n++) {
            flow->nodes[axis][n] = ldexp(round(ldexp(flow->nodes[axis][n], 24)), -24);
        }
    }
    ppic_step_fields *fields = &rig->fields;
    *fields = (ppic_step_fields){flow->fraction, .curvature = add_rig_field(flow),
                                 .area = add_rig_field(flow), .liquid_density = 1000.0,
                                 .gas_density = 1.0};
    for (int a = 0; a < 3; a++) {
        fields->flux[a] = add_rig_field(flow);
        fields->force[a] = add_rig_field(flow);
        fields->density[a] = add_rig_field(flow);
        for (int b = 0; b < 3; b++) {
            fields->mass_flux[a][b] = add_rig_field(flow);
        }
    }
    rig->options = (ppic_step_options){
        .tension = 1.0, .fit = &flow->options.fit, .splits_sweeps = plan.scheme == PPIC_SPLIT};
    for (int n = 0; n < MOST_RANKS; n++) {
        assert_ok(ppic_workspace_create(&rig->workspaces[n]));
    }
    return rig;
}

void destroy_step_rig(step_rig *rig)
{
    for (int n = 0; n < MOST_RANKS; n++) {
        ppic_workspace_destroy(rig->workspaces[n]);
    }
    destroy_rig(rig->flow);
    free(rig);
}

/* 0 in a solid, or where there is none of it. */
static double find_share(const step_rig *rig, const ppic_tracer *tracer, const int32_t cell[3])
{
    const flow_rig *flow = rig->flow;
    if (flow->block.solid.data != NULL && *rig_value(&flow->block.solid, cell) != 0.0) {
        return 0.0;
    }
    const double fraction = *rig_value(&flow->fraction, cell);
    const double share = tracer != NULL && tracer->in_gas != 0 ? 1.0 - fraction : fraction;
    return tracer == NULL || share > PPIC_FRACTION_TOLERANCE ? share : 0.0;
}

void add_rig_tracers(step_rig *rig)
{
    for (int n = 0; n < 2; n++) {
        ppic_tracer *tracer = &rig->tracers[n];
        *tracer = (ppic_tracer){add_rig_field(rig->flow), .in_gas = n};
        FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
        {
            const ppic_box box = rig_cell(rig->flow, cell);
            if (find_share(rig, tracer, cell) > 0.0) {
                *rig_value(&tracer->values, cell) =
                    1.0 + 0.5 * (box.lo[0] + box.hi[0]) +
                    0.25 * (box.lo[1] + box.hi[1]) * (box.lo[2] + box.hi[2]);
            }
        }
    }
    rig->options.tracers = rig->tracers;
    rig->options.tracer_count = 2;
}

/* Gives a rank's block and its sides. */
static ppic_block find_part(const step_rig *rig, int rank, ppic_sides *sides)
{
    ppic_block part = rig->flow->block;
    *sides = rig->flow->options.sides;
    for (int axis = 0; axis < 3; axis++) {
        if (rig->cuts[axis] != 0) {
            (rank % 2 == 0 ? part.hi : part.lo)[axis] = rig->cuts[axis];
            sides->kind[axis][1 - rank % 2] = PPIC_SIDE_HOST;
            if (sides->kind[axis][rank % 2] == PPIC_SIDE_PERIODIC) {
                sides->kind[axis][rank % 2] = PPIC_SIDE_HOST;
            }
            rank /= 2;
        }
    }
    return part;
}

static int count_ranks(const step_rig *rig)
{
    return 1 << ((rig->cuts[0] != 0) + (rig->cuts[1] != 0) + (rig->cuts[2] != 0));
}

static ppic_status step_part(void *context, int rank, ppic_step_options options)
{
    step_rig *rig = context;
    ppic_sides sides;
    const ppic_block part = find_part(rig, rank, &sides);
    ppic_flow flow = rig->flow->flow;
    ppic_step_report report = {.substeps = 0};
    if (rig->tamper != NULL) {
        rig->tamper(rank, &flow, &options);
    }
    const ppic_status status =
        ppic_step(rig->workspaces[rank], &part, &sides, &flow, &options, &rig->fields, &report);
    report.debris[0] += rig->report.debris[0];
    report.debris[1] += rig->report.debris[1];
    rig->report = report;
    return status;
}

static bool is_wanted(const ppic_halo *halo, const double *cell)
{
    return halo->wanted == NULL || halo->wanted[(cell - halo->values) / halo->width] == 1;
}

static void copy_ghosts(void *context, ppic_halo *const *halos)
{
    const step_rig *rig = context;
    for (int rank = 0; rank < count_ranks(rig) && !rig->skips_copies; rank++) {
        ppic_sides sides;
        ppic_block all = find_part(rig, rank, &sides);
        for (int axis = 0; axis < 3; axis++) {
            all.lo[axis] -= sides.kind[axis][0] == PPIC_SIDE_HOST ? 2 : 0;
            all.hi[axis] += sides.kind[axis][1] == PPIC_SIDE_HOST ? 2 : 0;
        }
        FOR_CELLS(ghost, all.lo, all.hi)
        {
            int32_t cell[3];
            int owner = 0;
            for (int axis = 2; axis >= 0; axis--) {
                const int32_t count = rig->flow->plan.cells[axis];
                cell[axis] = (ghost[axis] + count) % count;
                owner = rig->cuts[axis] != 0 ? 2 * owner + (cell[axis] >= rig->cuts[axis]) : owner;
            }
            double *to = rig_value(&halos[rank]->field, ghost);
            const double *from = rig_value(&halos[owner]->field, cell);
            /* Ranks take turns to ignore the saving, and to go by either end's mark. */
            if (rank % 3 == 2 ||
                is_wanted(halos[rank % 3 == 0 ? rank : owner], rank % 3 == 0 ? to : from)) {
                memmove(to, from, (size_t)halos[0]->width * sizeof(double));
            }
        }
    }
}

static team_plan plan_team(step_rig *rig)
{
    rig->report = (ppic_step_report){.substeps = 0};
    rig->options.step_index = rig->flow->options.step_index;
    return (team_plan){count_ranks(rig), step_part, copy_ghosts, rig};
}

ppic_status try_step(step_rig *rig)
{
    const team_plan plan = plan_team(rig);
    run_team(&plan, &rig->options, rig->statuses);
    return rig->statuses[0];
}

void take_steps(step_rig *rig, int steps)
{
    for (int n = 0; n < steps; n++, rig->flow->options.step_index++) {
        const team_plan plan = plan_team(rig);
        run_sound_team(&plan, &rig->options);
    }
}

double rig_volume(const step_rig *rig, const int32_t cell[3])
{
    const ppic_box box = rig_cell(rig->flow, cell);
    const bool has_axis = rig->flow->block.axisymmetry != PPIC_NO_AXIS;
    const int radial = rig->flow->block.axisymmetry == PPIC_ABOUT_X;
    return box_volume(&box) * (has_axis ? acos(-1.0) * (box.lo[radial] + box.hi[radial]) : 1.0);
}

double sum_rig(const step_rig *rig, const ppic_tracer *tracer)
{
    long double sum = 0.0L;
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        const double volume = find_share(rig, tracer, cell) * rig_volume(rig, cell);
        sum +=
            tracer != NULL && volume != 0.0 ? volume * *rig_value(&tracer->values, cell) : volume;
    }
    return (double)sum;
}

void find_tracer_range(const step_rig *rig, const ppic_tracer *tracer, double range[2])
{
    range[0] = INFINITY;
    range[1] = -INFINITY;
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        if (find_share(rig, tracer, cell) > 0.0) {
            range[0] = fmin(range[0], *rig_value(&tracer->values, cell));
            range[1] = fmax(range[1], *rig_value(&tracer->values, cell));
        }
    }
}

bool have_same_step_fields(const step_rig *one, const step_rig *other)
{
    const flow_rig *flow = one->flow;
    const ptrdiff_t origin = flow->fraction.data - flow->memory[0];
    int32_t hi[3];
    for (int axis = 0; axis < 3; axis++) {
        hi[axis] = flow->block.hi[axis] + (flow->block.ghosts[axis] > 0 &&
                                           flow->options.sides.kind[axis][1] != PPIC_SIDE_PERIODIC);
    }
    for (size_t n = 0; n < flow->field_count; n++) {
        FOR_CELLS(cell, flow->block.lo, hi)
        {
            const ptrdiff_t at = origin + (rig_value(&flow->fraction, cell) - flow->fraction.data);
            if (memcmp(flow->memory[n] + at, other->flow->memory[n] + at, sizeof(double)) != 0) {
                print_message("Field %d differs at %d %d %d\n", (int)n, (int)cell[0], (int)cell[1],
                              (int)cell[2]);
                return false;
            }
        }
    }
    return true;
}
