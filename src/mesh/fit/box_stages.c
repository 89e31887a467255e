/* All tiles share one store, whose slots are the mesh's mixed cells, so each patch is measured
 * once.
 */
#include "mesh/fit/box_stages.h"

#include "block/boundary.h"
#include "block/fit/gather.h"
#include "mesh/fit/box_tiles.h"
#include "mesh/near_cells.h"

/* One tile as the block's fits take it. It points into itself. */
typedef struct box_job {
    ppic_mesh *mesh;
    const double *mesh_fractions;
    const box_tile *tile;
    grid_view grid;
    cell_numbers numbers;
    ppic_field fraction;
    interface_store store;
    reconstruction fit;
    cell_list own, unmeasured;
    double fractions[BOX_PLACES];
    int32_t slots[BOX_PLACES], lists[2][BOX_PLACES][3];
} box_job;

static void turn_vector(const int from[3], const int to[3], const double vector[3],
                        double turned[3])
{
    for (int axis = 0; axis < 3; ++axis) {
        turned[to[axis]] = vector[from[axis]];
    }
}

/* From the mesh's axes to the tile's, or back. */
static ppic_interface turn_interface(const ppic_mesh *mesh, bool is_back,
                                     const ppic_interface *interface)
{
    const int axes[2][3] = {
        {find_mesh_axis(mesh, 0), find_mesh_axis(mesh, 1), find_mesh_axis(mesh, 2)}, {0, 1, 2}};
    const int *from = axes[is_back], *to = axes[!is_back];
    ppic_interface turned = *interface;
    turn_vector(from, to, interface->plane.normal, turned.plane.normal);
    turn_vector(from, to, interface->surface.origin, turned.surface.origin);
    for (int n = 0; n < 3; ++n) {
        turn_vector(from, to, interface->surface.axes[n], turned.surface.axes[n]);
    }
    return turned;
}

static void open_tile(box_job *job, int32_t number, const fit_settings *settings)
{
    const box_memory *memory = &job->mesh->memory.boxes;
    job->tile = &memory->tiles.items[number];
    job->grid = ppic_view_box_tile(job->mesh, job->tile);
    const cell_range all = with_ghosts(&job->grid);
    job->numbers = number_cells(&all);
    job->fraction = flatten_view(&job->grid, view_numbered(&job->numbers, job->fractions, 1));
    job->store = (interface_store){.covered = all};
    job->store.memory.index.items = job->slots;
    job->store.memory.interfaces.items = memory->interfaces.items;
    job->store.memory.roughness.items = memory->roughness.items;
    job->store.cells.count = (size_t)job->mesh->mixed_count;
    memcpy(job->store.stride, job->fraction.stride, sizeof job->store.stride);
    job->fit = (reconstruction){.grid = &job->grid,
                                .present = ppic_find_fluid(&job->grid),
                                .fraction = &job->fraction,
                                .store = &job->store,
                                .settings = *settings,
                                .patches = memory->patches.items,
                                .tilts = memory->tilts.items};
    job->own = (cell_list){{job->lists[0], 0}, 0};
    job->unmeasured = (cell_list){{job->lists[1], 0}, 0};
}

/* Lists a mixed cell, and puts its interface in the store if a fit is to read it. */
static ppic_status add_mixed_cell(box_job *job, int32_t number, int32_t place, bool is_read)
{
    ppic_mesh *mesh = job->mesh;
    const int32_t cell = job->tile->cells[place], slot = mesh->cell_set.places[cell];
    int32_t at[3];
    find_numbered(&job->numbers, place, at);
    job->slots[place] = slot + 1;
    if (recall_box_tile(mesh, cell) == number) {
        push_cell(&job->own, at);
    }
    if (is_read && !mesh->memory.boxes.is_measured.items[slot]) {
        near_cell *near = NULL;
        TRY(require_interface(mesh, cell, &near));
        ppic_interface centred = near->interface;
        shift_interface(near, -1.0, &centred);
        *slot_interface(&job->store, (size_t)slot) = turn_interface(mesh, false, &centred);
        job->store.memory.roughness.items[slot] = near->roughness;
        mesh->memory.boxes.is_measured.items[slot] = true;
        push_cell(&job->unmeasured, at);
    }
    return PPIC_OK;
}

static ppic_status gather_tile(box_job *job, int32_t number, bool reads_interfaces)
{
    for (int32_t place = 0; place < job->numbers.count; ++place) {
        const int32_t cell = job->tile->cells[place];
        job->fractions[place] = cell != NOWHERE ? job->mesh_fractions[cell] : 0.0;
        job->slots[place] = 0;
        TRY(is_mixed(job->fractions[place]) ? add_mixed_cell(job, number, place, reads_interfaces)
                                            : PPIC_OK);
    }
    return PPIC_OK;
}

static void fit_tile(box_job *job, fit_stage stage)
{
    if (stage == FIND_PLANES) {
        ppic_find_listed_planes(&job->fit, &job->own);
        ppic_complete_listed(&job->fit, &job->own, &job->own, &job->own);
        return;
    }
    const bool is_refit = stage == REFIT_SURFACES;
    ppic_measure_patches(&job->fit, &job->unmeasured, is_refit);
    ppic_fit_measured(&job->fit, &job->own, is_refit, false);
}

static ppic_status hand_over(const box_job *job, fit_stage stage, stage_result *results)
{
    for (size_t n = 0; n < job->own.count; ++n) {
        const size_t slot = (size_t)*index_entry(&job->store, listed_cell(&job->own, n)) - 1;
        near_cell *near = NULL;
        TRY(recall_near_cell(job->mesh, job->mesh->mixed[slot], &near));
        results[slot] = (stage_result){
            turn_interface(job->mesh, true, slot_interface(&job->store, slot)),
            stage == FIND_PLANES ? 0.0 : job->store.memory.roughness.items[slot], true};
        shift_interface(near, 1.0, &results[slot].interface);
    }
    return PPIC_OK;
}

static ppic_status make_room(ppic_mesh *mesh, fit_stage stage)
{
    box_memory *memory = &mesh->memory.boxes;
    const size_t slots = (size_t)mesh->mixed_count;
    TRY(RESERVE_EXACTLY(memory->job, 1));
    TRY(RESERVE(memory->interfaces, slots));
    TRY(RESERVE(memory->roughness, slots));
    TRY(RESERVE(memory->tilts, slots));
    TRY(RESERVE(memory->is_measured, slots));
    memset(memory->is_measured.items, 0, slots * sizeof(bool));
    return ppic_reserve(&memory->patches.memory, slots + SPARE_POLYGONS,
                        stage == REFIT_SURFACES ? sizeof(box_sample) : sizeof(box_polygon));
}

ppic_status ppic_run_box_stage(ppic_mesh *mesh, const double *fractions, fit_stage stage,
                               const fit_settings *settings, stage_result *results)
{
    /* Each tile has a cell of its own, so a set of cells has room for them all. */
    index_set *slots = &mesh->cell_set, *tiles = &mesh->other_cell_set;
    slots->count = tiles->count = 0;
    for (int32_t n = 0; n < mesh->mixed_count; ++n) {
        int32_t tile = NOWHERE;
        add_to_set(slots, mesh->mixed[n]);
        TRY(n < mesh->owned_mixed_count ? ppic_find_box_tile(mesh, mesh->mixed[n], &tile)
                                        : PPIC_OK);
        if (tile != NOWHERE) {
            add_to_set(tiles, tile);
        }
    }
    TRY(tiles->count > 0 ? make_room(mesh, stage) : PPIC_OK);
    const fit_settings planes = {.method = PPIC_PLIC};
    box_job *job = mesh->memory.boxes.job.items;
    for (int32_t n = 0; n < tiles->count; ++n) {
        job->mesh = mesh;
        job->mesh_fractions = fractions;
        open_tile(job, tiles->items[n], stage == FIND_PLANES ? &planes : settings);
        TRY(gather_tile(job, tiles->items[n], stage != FIND_PLANES));
        fit_tile(job, stage);
        TRY(hand_over(job, stage, results));
    }
    return PPIC_OK;
}
