/* The arguments of ppic_step. */
#include "block/step/block_step.h"

#include "block/boundary.h"
#include "block/ghosts.h"
#include "block/slips.h"
#include "tension/force.h"

/* All the fields of ppic_step_fields that are written, and then the inputs that none may share. */
enum { STEP_OUTPUTS = 21, STEP_PLACES = STEP_OUTPUTS + 5 };

/* Lists where each lies. Nothing flows along a flat axis, so its fields are dropped. */
static ppic_status view_outputs(const grid_view *grid, ppic_step_fields *fields,
                                const double **places)
{
    ppic_field *outputs[STEP_OUTPUTS] = {&fields->fraction, &fields->curvature, &fields->area};
    size_t count = 3;
    for (int a = 0; a < 3; ++a) {
        ppic_field *along[6] = {&fields->mass_flux[a][0], &fields->mass_flux[a][1],
                                &fields->mass_flux[a][2], &fields->flux[a],
                                &fields->force[a],        &fields->density[a]};
        for (int n = 0; n < 6; ++n) {
            if (grid->flat[a] || (n < 3 && grid->flat[n])) {
                along[n]->data = NULL;
            }
            outputs[count++] = along[n];
        }
    }
    for (size_t n = 0; n < count; ++n) {
        TRY(view_written(grid, outputs[n], outputs[n]));
        places[n] = find_first_value(grid, outputs[n]);
    }
    return PPIC_OK;
}

static const double *place_tracer(const void *grid, const ppic_field *values)
{
    return find_first_value(grid, values);
}

static ppic_status view_fields(block_step *job)
{
    const grid_view *grid = &job->view.grid;
    ppic_step_fields *fields = &job->fields;
    const double *places[STEP_PLACES];
    for (size_t n = 0; n < sizeof fields->reserved / sizeof *fields->reserved; n += 4) {
        TRY(ppic_validate_reserved(fields->reserved + n));
    }
    TRY(fields->are_shared == 0 || fields->are_shared == 1 ? PPIC_OK : PPIC_BAD_OPTION);
    TRY(view_output(grid, &fields->inflow, &fields->inflow));
    TRY(view_outputs(grid, fields, places));
    for (int axis = 0; axis < 3; ++axis) {
        job->velocity[axis] = job->view.velocity[axis];
        places[STEP_OUTPUTS + axis] = find_first_value(grid, &job->velocity[axis]);
    }
    /* The inflow may well lie in the fraction's own ghosts. */
    const double *inflow = find_first_value(grid, &fields->inflow);
    places[STEP_PLACES - 2] = inflow != places[0] ? inflow : NULL;
    places[STEP_PLACES - 1] = find_first_value(grid, &grid->solid);
    ppic_field view;
    for (int64_t n = 0; n < count_step_fields(&job->step); ++n) {
        TRY(view_written(grid, find_step_field(&job->step, n), &view));
    }
    for (int32_t n = 0; n < job->step.options.tracer_count; ++n) {
        TRY(view_output(grid, &job->step.options.tracers[n].inflow, &view));
    }
    for (int n = 0; n < job->step.input_count; ++n) {
        TRY(ppic_view_field(grid, job->step.inputs[n], &view));
    }
    if (carries_moments(&job->step)) {
        TRY(ppic_check_moment_fields(job->step.held.fields.moments, find_flat_axes(grid)));
    }
    return ppic_check_step_places(&job->step, places, STEP_OUTPUTS, STEP_PLACES, place_tracer,
                                  grid);
}

static ppic_status plan_step(block_step *job)
{
    const ppic_step_fields *fields = &job->fields;
    const bool *flat = job->view.grid.flat;
    whole_step *step = &job->step;
    const bool is_staggered = has_any(fields->density) || wants_mass_fluxes(fields);
    if (is_staggered) {
        TRY(validate_at_least(fields->liquid_density, LEAST_DIVISOR));
        TRY(validate_at_least(fields->gas_density, 0.0));
    }
    step->is_unsplit = step->options.splits_sweeps == 0;
    step->sweep_count = step->is_unsplit ? 1 : 3 - flat[0] - flat[1] - flat[2];
    step->wants_fluxes = has_any(fields->flux) || wants_mass_fluxes(fields);
    step->wants_measures =
        has_any(fields->force) || fields->curvature.data != NULL || fields->area.data != NULL;
    step->plan = wants_mass_fluxes(fields);
    step->fraction = fields->fraction;
    step->time_step = job->view.time_step;
    step->cell_count = (size_t)job->cells.numbers.count;
    step->face_count = 3 * step->cell_count;
    return check_tension_is_used(step, has_any(fields->force));
}

ppic_status ppic_view_block_step(ppic_workspace *workspace, const ppic_block *block,
                                 const ppic_sides *sides, const ppic_flow *flow,
                                 const ppic_step_fields *fields, block_step *job)
{
    TRY(workspace != NULL && fields != NULL ? ppic_validate_inflows(sides) : PPIC_NULL_POINTER);
    TRY(ppic_view_step(workspace, block, STEP_GHOSTS, flow, &fields->fraction, NULL, &job->view));
    grid_view *grid = &job->view.grid;
    job->block = *block;
    job->sides = *sides;
    job->fields = *fields;
    for (int axis = 0; axis < 3; ++axis) {
        job->block.ghosts[axis] = grid->ghosts[axis] = grid->flat[axis] ? 0 : STEP_GHOSTS;
        if (is_host_side(job, axis, 0) || is_host_side(job, axis, 1)) {
            TRY(job->step.ranks.call_host != NULL ? PPIC_OK : PPIC_GHOSTS_NOT_FILLED);
            TRY(range_length(&grid->cells, axis) >= STEP_GHOSTS ? PPIC_OK : PPIC_BAD_COUNT);
        }
    }
    TRY(ppic_check_boundary_sides(grid, sides));
    TRY(view_fields(job));
    ppic_learn_sides(&job->view, sides, &grid->cells);
    job->step.cells = ppic_start_block_band(&job->view, STEP_GHOSTS, sides, &job->cells);
    return plan_step(job);
}

static uint64_t hash_field(uint64_t hash, const ppic_field *field, const cell_range *range)
{
    cell_row row = first_row(range, field);
    do {
        const double *values = field_at(field, row.first);
        for (ptrdiff_t n = 0; n < row.length; ++n) {
            hash = mix_bits(hash, &values[n * field->stride[row.axis]]);
        }
    } while (next_row(&row));
    return hash;
}

static uint64_t hash_side(uint64_t hash, const block_step *job, int axis, int side)
{
    const ppic_boundary *boundary = job->view.grid.boundary;
    const int32_t kind = job->sides.kind[axis][side];
    hash = mix_bits(mix_hash(hash, (uint64_t)kind), &job->sides.inflow[axis][side]);
    if (boundary != NULL) {
        hash = mix_hash(hash,
                        (uint64_t)boundary->kind[axis][side] * 4U + (uint64_t)boundary->solid_kind);
        hash = mix_hash(hash, (uint64_t)boundary->face[axis][side]);
    }
    if (kind == PPIC_SIDE_INFLOW && job->fields.inflow.data != NULL && !job->view.grid.flat[axis]) {
        const cell_range ghosts = find_side_ghosts(job, axis, side);
        hash = hash_field(hash, &job->fields.inflow, &ghosts);
    }
    return hash;
}

/* Only the angles beside the interface may be read. */
static uint64_t hash_angles(uint64_t hash, const grid_view *grid, const cell_list *mixed)
{
    const cell_range fluid = ppic_find_fluid(grid);
    const cell_range read = intersect_ranges(grow_range(grid, grid->cells, 1), &fluid);
    for (size_t n = 0; n < mixed->count; ++n) {
        const int32_t *cell = listed_cell(mixed, n);
        for (int face = 0; range_contains(&read, cell) && face < BOX_FACES; ++face) {
            if (ppic_classify_face(grid, cell, face) == PPIC_EDGE_WETTED) {
                const double angle = ppic_read_angle(grid, cell, face);
                hash = mix_bits(hash, &angle);
            }
        }
    }
    return hash;
}

uint64_t ppic_hash_surroundings(const block_step *job)
{
    const grid_view *grid = &job->view.grid;
    const cell_range *all = &job->cells.numbers.range;
    uint64_t hash = (uint64_t)job->block.axisymmetry;
    for (int axis = 0; axis < 3; ++axis) {
        hash = mix_hash(mix_hash(hash, (uint64_t)all->lo[axis]), (uint64_t)all->hi[axis]);
        for (int32_t index = all->lo[axis]; index <= all->hi[axis]; ++index) {
            hash = mix_bits(hash, &grid->nodes[axis][index]);
        }
        hash = hash_side(hash_side(hash, job, axis, 0), job, axis, 1);
    }
    if (grid->solid.data != NULL) {
        hash = hash_field(hash, &grid->solid, all);
    }
    if (grid->boundary != NULL) {
        hash = hash_angles(hash, grid, &job->view.workspace->store.cells);
    }
    return hash | 1U;
}
