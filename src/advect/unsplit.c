/* Fluxes of the Owkes-Desjardins scheme: the liquid in the flux polyhedron of each face that has
 * both phases within reach. */
#include "advect/donors.h"
#include "advect/soup.h"

typedef struct unsplit_sweep {
    tracer traces;
    phase_map vertices;
    soup *scratch;
    ppic_moments (*collect)(const flux_polyhedron *, const donor_cells *, bool, soup *);
} unsplit_sweep;

/* Fills in a blank face, and says whether it differs from an unlisted one. */
static ppic_status find_flux(const unsplit_sweep *sweep, face_flux *face, bool *is_listed)
{
    const step_view *step = sweep->traces.step;
    const phase_map *phases = sweep->traces.phases;
    flux_polyhedron polyhedron;
    if (!ppic_build_flux_polyhedron(&sweep->traces, face, &polyhedron)) {
        return ppic_fail_at(step->workspace, face->cell, PPIC_CFL_EXCEEDED);
    }
    donor_cells donors;
    TRY(ppic_find_donors(step, phases, face, &polyhedron.bounds, &donors));
    face->on_liquid = donors.counts_gas;
    if ((donors.filled | donors.cut) == 0U) {
        const uint8_t *above = phases_at(phases, face->cell);
        *is_listed = is_mostly_liquid(*above) != face->on_liquid ||
                     is_mostly_liquid(above[-phases->stride[face->axis]]) != face->on_liquid;
        return PPIC_OK;
    }
    const ppic_moments counted =
        sweep->collect(&polyhedron, &donors, step->with_first_moments, sweep->scratch);
    const double sign = donors.counts_gas ? -1.0 : 1.0;
    settle_excess(&step->grid, sign * counted.volume, face);
    for (int i = 0; i < 3; i++) {
        face->first[i] = sign * counted.first[i];
    }
    *is_listed = true;
    return PPIC_OK;
}

static bool has_work(const unsplit_sweep *sweep, int axis, const int32_t cell[3])
{
    const grid_view *grid = &sweep->traces.step->grid;
    const int b = next_axis(axis);
    const int c = previous_axis(axis);
    if (grid->flat[axis] || cell[b] == grid->cells.hi[b] || cell[c] == grid->cells.hi[c]) {
        return false;
    }
    const uint8_t *corner = phases_at(&sweep->vertices, cell);
    const ptrdiff_t *stride = sweep->vertices.stride;
    return has_both((unsigned)corner[0] | corner[stride[b]] | corner[stride[c]] |
                    corner[stride[b] + stride[c]]) &&
           count_solid_sides(grid, axis, cell) == 0;
}

/* Lists the cells that may own a face with work, and makes room for that work. */
static ppic_status open_sweep(const step_view *step, const sweep_record *record,
                              unsplit_sweep *sweep)
{
    ppic_workspace *workspace = step->workspace;
    cell_range owners = step->grid.cells;
    for (int axis = 0; axis < 3; axis++) {
        owners.hi[axis] += step->grid.flat[axis] ? 0 : 1;
    }
    TRY(ppic_open_twin(step, &record->phases, KEPT_VERTEX_PHASES, &sweep->vertices));
    ppic_spread_to_vertices(&record->phases, &owners, &sweep->vertices);
    TRY(ppic_list_unsplit_faces(workspace, &sweep->vertices, &owners));
    TRY(ppic_forget_traces(workspace, workspace->scanned.count));
    TRY(ppic_reserve_exactly(&workspace->kept[KEPT_SOUPS], DONOR_SOUPS, sizeof(soup)));
    sweep->traces = ppic_open_tracer(step, &record->phases);
    sweep->scratch = workspace->kept[KEPT_SOUPS].data;
    sweep->collect = SELECT_KERNEL(ppic_collect_donors);
    return PPIC_OK;
}

ppic_status ppic_find_unsplit_fluxes(const step_view *step, int kept, sweep_record *record)
{
    unsplit_sweep sweep;
    TRY(open_sweep(step, record, &sweep));
    const cell_list *near = &step->workspace->scanned;
    buffer *memory = &step->workspace->kept[kept];
    record->faces = memory->data;
    record->count = 0;
    for (size_t n = 0; n < near->count; n++) {
        const int32_t *cell = listed_cell(near, n);
        if ((record->count + 3) * sizeof(face_flux) > memory->bytes) {
            /* Most owners end up with fewer than two listed faces. */
            TRY(ppic_reserve(memory, record->count + 3 + 2 * (near->count - n), sizeof(face_flux)));
            record->faces = memory->data;
        }
        for (uint8_t axis = 0; axis < 3; axis++) {
            if (has_work(&sweep, axis, cell)) {
                const face_flux blank = {{cell[0], cell[1], cell[2]},   axis, false,
                                         face_travel(step, axis, cell), 0.0,  {0.0, 0.0, 0.0}};
                bool is_listed = false;
                record->faces[record->count] = blank;
                TRY(find_flux(&sweep, &record->faces[record->count], &is_listed));
                record->count += is_listed;
            }
        }
    }
    return PPIC_OK;
}

void ppic_unsplit_whole_moments(const step_view *step, const sweep_record *record,
                                const face_flux *face, double first[3])
{
    const tracer traces = ppic_open_tracer(step, &record->phases);
    flux_polyhedron polyhedron;
    (void)ppic_build_flux_polyhedron(&traces, face, &polyhedron);
    donor_cells everywhere;
    memset(&everywhere, 0, sizeof everywhere);
    everywhere.filled = UINT32_MAX;
    const ppic_moments whole = SELECT_KERNEL(ppic_collect_donors)(
        &polyhedron, &everywhere, true, step->workspace->kept[KEPT_SOUPS].data);
    memcpy(first, whole.first, sizeof whole.first);
}
