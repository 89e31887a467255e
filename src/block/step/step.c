/* ppic_step: what the whole step asks of a block. */
#include "block/step/block_step.h"

#include "block/fit/reconstruct.h"
#include "block/flux/speeds.h"
#include "step/take.h"

static ppic_status list_mixed(const block_step *job)
{
    ppic_workspace *workspace = job->view.workspace;
    return ppic_scan_fractions(workspace, &job->view.grid, &job->view.fraction,
                               &job->view.grid.cells, &workspace->scanned);
}

static ppic_status map_phases(const block_step *job, phase_buffer *memory, phase_map *map)
{
    *map = ppic_lay_out_map(&job->view.grid, &job->view.fraction, &job->cells.numbers.range);
    return ppic_reserve_phases(&memory->memory, map);
}

static ppic_status check_input(void *grid, bool has_changed)
{
    const block_step *job = grid;
    return has_changed ? list_mixed(job) : PPIC_OK;
}

static ppic_status share_flow(void *grid)
{
    block_step *job = grid;
    ppic_read_step_flow(job);
    TRY(ppic_share_faces(job, job->view.workspace->block_step.velocities.items));
    LOCALLY(&job->step.ranks, ppic_check_walls(&job->view, &job->sides));
    return PPIC_OK;
}

/* ---- Reconstruction ------------------------------------------------------------------------- */

static ppic_status run_stage(void *grid, fit_stage stage, int32_t level,
                             const fit_settings *settings)
{
    (void)level;
    const block_step *job = grid;
    const step_view *view = &job->view;
    const fit_settings planes = {.method = PPIC_PLIC};
    if (stage == REFIT_SURFACES || (stage == FIT_SURFACES && settings->fit_radius > 1)) {
        return ppic_continue_listed(view->workspace, &view->grid, &view->fraction, settings);
    }
    phase_map phases;
    TRY(map_phases(job, &view->workspace->block_step.phases, &phases));
    TRY(ppic_scan_phases(view->workspace, &view->grid, &view->fraction, &phases.covered, &phases,
                         &view->workspace->scanned));
    return ppic_reconstruct_listed(view->workspace, &view->grid, &view->fraction, &view->grid.cells,
                                   &view->workspace->scanned,
                                   stage == FIND_PLANES ? &planes : settings);
}

static void get_interface(const void *grid, int32_t number, ppic_interface *interface)
{
    const block_step *job = grid;
    int32_t cell[3];
    find_numbered(&job->cells.numbers, number, cell);
    *interface = *covered_interface(&job->view.workspace->store, cell);
}

static ppic_status set_interface(void *grid, int32_t number, const ppic_interface *interface)
{
    const block_step *job = grid;
    int32_t cell[3];
    find_numbered(&job->cells.numbers, number, cell);
    return ppic_set_interface(job->view.workspace, cell, interface);
}

static ppic_status fill_interfaces(void *grid)
{
    const block_step *job = grid;
    return ppic_fill_ghost_interfaces(job->view.workspace, &job->block, &job->sides);
}

static ppic_status reconstruct(void *grid, const fit_settings *settings)
{
    static const stage_calls calls = {run_stage, get_interface, set_interface, fill_interfaces};
    block_step *job = grid;
    const staged_grid cells = {&calls, job, job->step.memory->buffers.fractions.items,
                               .fit_finds_planes = settings->fit_radius == 1};
    return ppic_run_stages(&job->step.ranks, &cells, settings);
}

static ppic_status measure(void *grid, double *curvatures, double *areas)
{
    const block_step *job = grid;
    TRY(ppic_renew_sharp_cells(job->view.workspace, &job->view.grid, &job->view.fraction));
    if (curvatures == NULL) {
        return PPIC_OK;
    }
    const ppic_field views[2] = {view_own(job, curvatures, 0), view_own(job, areas, 0)};
    return ppic_measure_interfaces(job->view.workspace, &job->block, &views[0], &views[1]);
}

/* ---- Sweeps --------------------------------------------------------------------------------- */

static ppic_status check_sweep(const block_step *job, int number, const phase_map *phases)
{
    return job->is_slow[number] ? PPIC_OK
                                : ppic_check_speeds(&job->view, job->records[number].sweep, phases);
}

/* A substep that is too long for a later sweep is best given up before the first. */
static ppic_status start_substep(block_step *job, bool is_reversed, double time_step,
                                 const phase_map *phases)
{
    ppic_plan_sweeps(&job->view.grid, job->step.is_unsplit, is_reversed, job->records);
    job->view.time_step = time_step;
    for (int number = 0; number < job->step.sweep_count; ++number) {
        job->is_slow[number] = ppic_is_slow_everywhere(&job->view, job->records[number].sweep);
        TRY(check_sweep(job, number, phases));
    }
    return PPIC_OK;
}

static ppic_status sweep(void *grid, int number, bool is_reversed, double time_step, double *liquid)
{
    block_step *job = grid;
    const step_view *view = &job->view;
    sweep_record *record = &job->records[job->sweep_number = number];
    phase_map phases;
    TRY(map_phases(job, &view->workspace->sweep.cell_phases[number], &phases));
    memcpy(phases.bytes, view->workspace->block_step.phases.items, job->step.cell_count);
    TRY(number == 0 ? start_substep(job, is_reversed, time_step, &phases)
                    : check_sweep(job, number, &phases));
    record->phases = phases;
    TRY(ppic_find_fluxes(view, number, record));
    if (liquid != NULL) {
        const ppic_fluxes fluxes = {.volume = {view_own(job, liquid, 0), view_own(job, liquid, 1),
                                               view_own(job, liquid, 2)}};
        ppic_write_fluxes(view, record, &fluxes, false);
    }
    return ppic_fill_block_band(&job->step.cells, record, &job->records[0].phases);
}

static ppic_status enter_mixed(void *grid, bool is_in_sweep)
{
    block_step *job = grid;
    job->cells.record = is_in_sweep ? job->cells.record : NULL;
    TRY(list_mixed(job));
    return ppic_enter_listed(&job->step.cells, &job->view.workspace->scanned);
}

static ppic_status blame(void *grid, int32_t number, ppic_status status)
{
    block_step *job = grid;
    return job->step.cells.calls->blame(&job->cells, number, status);
}

/* ---- The call ------------------------------------------------------------------------------- */

static ppic_status prepare(block_step *job)
{
    static const step_calls calls = {
        {ppic_list_block_faces, ppic_find_block_inflow, ppic_fill_step_sides, blame},
        ppic_read_step_cells,
        ppic_write_step_cells,
        check_input,
        ppic_fill_step_fractions,
        share_flow,
        reconstruct,
        sweep,
        enter_mixed,
        measure};
    ppic_workspace *workspace = job->view.workspace;
    whole_step *step = &job->step;
    step->calls = &calls;
    step->body_calls = ppic_block_body_calls();
    step->grid = job;
    step->memory = &workspace->step;
    step->is_fitted =
        workspace->store.step_key != 0U && workspace->store.step_key == ppic_hash_surroundings(job);
    workspace->store.step_key = 0;
    ppic_drop_pending_sweep(workspace);
    ppic_hold_block(job);
    TRY(ppic_list_halo(job));
    TRY(ppic_reserve_step(step));
    TRY(RESERVE_EXACTLY(workspace->block_step.velocities, step->face_count));
    job->view.fraction = view_own(job, step->memory->buffers.fractions.items, 0);
    for (int axis = 0; axis < 3; ++axis) {
        job->view.velocity[axis] = view_own(job, workspace->block_step.velocities.items, axis);
    }
    return PPIC_OK;
}

static ppic_status take_step(block_step *job, ppic_step_report *report)
{
    TRY(ppic_take_step(&job->step));
    TRY(wants_mass_fluxes(&job->fields) ? ppic_find_mass_fluxes(job) : PPIC_OK);
    TRY(ppic_finish_step(&job->step, report));
    ppic_write_step_outputs(job);
    ppic_write_staggered(job);
    job->view.workspace->step_numbers = job->cells.numbers;
    job->view.workspace->store.step_key = ppic_hash_surroundings(job);
    return PPIC_OK;
}

ppic_status ppic_step(ppic_workspace *workspace, const ppic_block *block, const ppic_sides *sides,
                      const ppic_flow *flow, const ppic_step_options *options,
                      const ppic_step_fields *fields, ppic_step_report *report)
{
    block_step job;
    if (workspace != NULL) {
        workspace->has_failed_cell = false;
    }
    ppic_begin_step(&job.step, options);
    LOCALLY(&job.step.ranks, ppic_view_block_step(workspace, block, sides, flow, fields, &job));
    LOCALLY(&job.step.ranks, prepare(&job));
    TRY(ppic_agree_on_step(&job.step));
    const ppic_status status = take_step(&job, report);
    if (status != PPIC_OK) {
        /* They may be of fractions that the host never saw. */
        ppic_clear_store(&job.view.workspace->store);
    }
    /* A substep that was too long has left its mark. */
    job.view.workspace->has_failed_cell &= status != PPIC_OK && status != PPIC_OTHER_RANK_FAILED;
    return status;
}
