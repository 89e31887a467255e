#include "transport/graph_step.h"

static bool read_cells(const void *grid, const ppic_field *field, double *values)
{
    const graph_step *job = grid;
    bool has_changed = false;
    for (ptrdiff_t cell = 0; cell < job->graph.owned_count; ++cell) {
        const double *given = field->data + cell * field->stride[0];
        has_changed = has_changed || memcmp(given, &values[cell], sizeof *given) != 0;
        memcpy(&values[cell], given, sizeof *given);
    }
    return has_changed;
}

static void write_cells(const void *grid, const double *values, const ppic_field *field,
                        bool is_fraction)
{
    (void)is_fraction;
    const graph_step *job = grid;
    for (ptrdiff_t cell = 0; cell < job->graph.cell_count; ++cell) {
        memcpy(field->data + cell * field->stride[0], &values[cell], sizeof *values);
    }
}

double *ppic_locate_in_array(const void *grid, const ppic_field *field, int32_t number)
{
    (void)grid;
    return field->data + number * field->stride[0];
}

void ppic_clear_array(const void *grid, const ppic_field *field)
{
    const graph_step *job = grid;
    for (int32_t cell = 0; cell < job->graph.owned_count; ++cell) {
        *ppic_locate_in_array(grid, field, cell) = 0.0;
    }
}

static ppic_status blame_cell(void *grid, int32_t cell, ppic_status status)
{
    const graph_step *job = grid;
    return note_fault(job->graph.fault, cell, NOWHERE, status);
}

static ppic_status check_input(void *grid, bool has_changed)
{
    const graph_step *job = grid;
    for (int32_t cell = 0; has_changed && cell < job->graph.owned_count; ++cell) {
        TRY(blame_cell(grid, cell, ppic_validate_fraction(job->graph.fractions[cell])));
    }
    return PPIC_OK;
}

static ppic_status enter_mixed(void *grid, bool is_in_sweep)
{
    (void)is_in_sweep;
    graph_step *job = grid;
    return ppic_enter_graph_mixed(&job->step.cells);
}

static ppic_status list_faces(void *grid, wet_region *region)
{
    const graph_step *job = grid;
    const cell_graph *graph = &job->graph;
    wet_face face = {.number = 0};
    for (int32_t n = 0; n < graph->face_count; ++n) {
        if (!owns_face(graph, n)) {
            continue;
        }
        face.cells[0] = graph->owners[n];
        face.cells[1] = graph->neighbours[n];
        face.number = n;
        face.whole = graph->face_fluxes[n] * graph->time_step;
        if (is_wet_face(region, &face)) {
            double volumes[2];
            bool are_owned[2];
            for (int side = 0; side < 2; ++side) {
                volumes[side] =
                    face.cells[side] != NOWHERE ? graph->volumes[face.cells[side]] : 0.0;
                are_owned[side] = owns_cell(graph, face.cells[side]);
            }
            graph->find_arms(graph->grid, n, face.arms);
            TRY(ppic_add_wet_face(region, &face, volumes, are_owned));
        }
    }
    return PPIC_OK;
}

static const double *find_inflow(const void *grid, const ppic_field *inflow, const wet_face *face)
{
    (void)grid;
    return inflow->data + face->number * inflow->stride[0];
}

ppic_status ppic_check_graph_flow(const cell_graph *graph, const ppic_mesh_flow *flow,
                                  bool reads_all)
{
    if (flow == NULL || flow->face_fluxes == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(ppic_validate_reserved(flow->reserved));
    TRY(ppic_validate_numbers(&flow->time_step, 1));
    TRY(flow->time_step < 0.0 ? PPIC_OUT_OF_RANGE : PPIC_OK);
    for (int32_t face = 0; face < graph->face_count; ++face) {
        if (!is_valid_number(flow->face_fluxes[face]) && (reads_all || owns_face(graph, face))) {
            return note_fault(graph->fault, NOWHERE, face,
                              ppic_validate_numbers(flow->face_fluxes + face, 1));
        }
    }
    return PPIC_OK;
}

static const double *place_tracer(const void *context, const ppic_field *values)
{
    (void)context;
    return values->data;
}

static ppic_status check_arrays(const graph_step *job)
{
    const ppic_step_arrays *arrays = &job->arrays;
    for (size_t n = 0; n < sizeof arrays->reserved / sizeof *arrays->reserved; n += 4) {
        TRY(ppic_validate_reserved(arrays->reserved + n));
    }
    for (int64_t n = 0; n < count_step_fields(&job->step) && job->graph.cell_count > 1; ++n) {
        const ppic_field *field = find_step_field(&job->step, n);
        TRY(field->data != NULL && field->stride[0] == 0 ? PPIC_SHARED_ARRAY : PPIC_OK);
    }
    const ppic_geometry_fields *geometry = job->step.options.geometry;
    if (geometry != NULL &&
        (geometry->wetted[1].data != NULL || geometry->wetted[2].data != NULL)) {
        return PPIC_BAD_OPTION;
    }
    const double *places[] = {
        arrays->fractions,  arrays->fluxes,        arrays->forces,
        arrays->curvatures, arrays->areas,         arrays->distances,
        job->flow.inflow,   job->flow.face_fluxes, job->flow.point_velocities};
    TRY(ppic_check_step_places(&job->step, places, 5, sizeof places / sizeof *places, place_tracer,
                               NULL));
    return check_tension_is_used(&job->step, arrays->forces != NULL);
}

ppic_status ppic_prepare_graph_step(graph_step *job, band_memory *memory,
                                    const ppic_mesh_flow *flow, const ppic_step_arrays *arrays)
{
    whole_step *step = &job->step;
    cell_graph *graph = &job->graph;
    TRY(arrays != NULL && arrays->fractions != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    TRY(ppic_check_graph_flow(graph, flow, step->is_unsplit));
    job->flow = *flow;
    job->arrays = *arrays;
    TRY(check_arrays(job));
    job->calls = (step_calls){{list_faces, find_inflow, NULL, blame_cell},
                              read_cells,
                              write_cells,
                              check_input,
                              .enter_mixed = enter_mixed};
    step->calls = &job->calls;
    step->grid = job;
    step->cells = ppic_start_graph_band(graph, memory);
    step->cell_count = (size_t)graph->cell_count;
    step->face_count = (size_t)graph->face_count;
    step->fraction = (ppic_field){arrays->fractions, {1, 0, 0}};
    step->time_step = flow->time_step;
    step->wants_fluxes = arrays->fluxes != NULL;
    step->wants_measures =
        arrays->forces != NULL || arrays->curvatures != NULL || arrays->areas != NULL;
    list_graph_halo(graph, &step->ranks);
    TRY(ppic_reserve_step(step));
    graph->fractions = step->memory->buffers.fractions.items;
    graph->face_fluxes = flow->face_fluxes;
    graph->sweep_count = step->sweep_count;
    return RESERVE_EXACTLY(step->memory->buffers.forces,
                           arrays->forces != NULL ? step->face_count : 0);
}
