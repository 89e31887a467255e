/* A stranger lends a plane to the leaves that touch it. Two layers of ghosts give it no more than
 * that, so a leaf within two cells of one is fitted to 3 x 3 x 3 cells, in one pass. */
#include "tree/reconstruct.h"

#include "block/boundary.h"
#include "block/fit/gather.h"
#include "block/ghosts.h"
#include "tree/tiles.h"

/* A tile as the block's fits take it. It points into itself. */
typedef struct tile_job {
    ppic_tree *tree;
    tile_cells *cells;
    tree_window window;
    ppic_field fraction;
    interface_store store;
    reconstruction fit;
    cell_list list;
    int32_t listed[TILE_PLACES][3];
} tile_job;

static const tile_member *nth_member(const tile_job *job, size_t n)
{
    return &job->tree->memory.members.items[job->cells->first_member + n];
}

/* Again whenever slots have been added. */
static void view_tile(tile_job *job, const fit_settings *settings)
{
    const tree_memory *memory = &job->tree->memory;
    const grid_view *grid = &job->window.grid;
    const cell_numbers numbers = number_tile(grid);
    job->fraction = flatten_view(grid, view_numbered(&numbers, job->cells->fractions, 1));
    job->store = (interface_store){.covered = numbers.range, .memory = memory->store};
    job->store.memory.index.items = job->cells->slots;
    job->store.cells.count = (size_t)job->tree->slot_count;
    memcpy(job->store.stride, job->fraction.stride, sizeof job->store.stride);
    job->fit = (reconstruction){.grid = grid,
                                .present = ppic_find_fluid(grid),
                                .fraction = &job->fraction,
                                .store = &job->store,
                                .settings = *settings,
                                .patches = memory->patches.items,
                                .tilts = memory->tilts.items};
    for (size_t n = 0; n < job->cells->member_count; ++n) {
        const tile_member *member = nth_member(job, n);
        *index_entry(&job->store, member->cell) = site_at(job->tree, member->site)->slot + 1;
    }
}

static ppic_status check_ghosts(const tile_job *job, const cell_list *own)
{
    for (size_t n = 0; (job->cells->all_marks & IS_MISSING) != 0U && n < own->count; ++n) {
        const int32_t *cell = listed_cell(own, n);
        if ((ppic_find_marks_near(job->cells, &job->window.grid, cell, 2) & IS_MISSING) != 0U) {
            const ppic_leaf place = shift_place(&job->cells->corner, cell);
            return note_fault(job->tree->fault, ppic_find_place(&job->tree->sites, &place), NOWHERE,
                              PPIC_TOO_FEW_GHOSTS);
        }
    }
    return PPIC_OK;
}

static ppic_status find_planes(tile_job *job)
{
    const fit_settings planes = {.method = PPIC_PLIC};
    const cell_list own = list_own_cells(job->tree, job->cells);
    const cell_range lenders = grow_range(&job->window.grid, job->window.grid.cells, 1);
    TRY(ppic_gather_tile(job->tree, &job->window, job->cells));
    TRY(check_ghosts(job, &own));
    memcpy(job->listed, own.memory.data, own.count * sizeof *job->listed);
    job->list.count = own.count;
    for (size_t n = 0; n < job->cells->member_count; ++n) {
        const tile_member *member = nth_member(job, n);
        if (member->is_stranger && range_contains(&lenders, member->cell) &&
            site_at(job->tree, member->site)->slot == NOWHERE) {
            TRY(ppic_add_tree_slot(job->tree, member->site));
            push_cell(&job->list, member->cell);
        }
    }
    view_tile(job, &planes);
    ppic_find_listed_planes(&job->fit, &job->list);
    ppic_complete_listed(&job->fit, &job->list, &job->list, &job->list);
    return PPIC_OK;
}

/* Each slot is measured once, by the first tile that reads it, and so before it is fitted. */
static void measure_members(tile_job *job, bool is_refit)
{
    job->list.count = 0;
    for (size_t n = 0; n < job->cells->member_count; ++n) {
        const tile_member *member = nth_member(job, n);
        const int32_t slot = site_at(job->tree, member->site)->slot;
        if (slot != NOWHERE && job->tree->memory.is_measured.items[slot] == 0U) {
            job->tree->memory.is_measured.items[slot] = 1;
            push_cell(&job->list, member->cell);
        }
    }
    ppic_measure_patches(&job->fit, &job->list, is_refit);
}

/* Fits those of the tile's own cells that have a stranger within `radius`, or those that do not. */
static void fit_own_cells(tile_job *job, int32_t radius, bool near_strangers, bool is_refit)
{
    const cell_list own = list_own_cells(job->tree, job->cells);
    job->list.count = 0;
    for (size_t n = 0; n < own.count; ++n) {
        const int32_t *cell = listed_cell(&own, n);
        const unsigned marks =
            radius > 0 ? ppic_find_marks_near(job->cells, &job->window.grid, cell, radius) : 0U;
        if (((marks & IS_STRANGER) != 0U) == near_strangers) {
            push_cell(&job->list, cell);
        }
    }
    if (job->list.count > 0) {
        ppic_fit_measured(&job->fit, &job->list, is_refit, false);
    }
}

static void fit_tile(tile_job *job, const fit_settings *settings)
{
    const bool is_refit = settings->refit_radius > 0;
    const int32_t radius = is_refit ? settings->refit_radius : settings->fit_radius;
    const bool minds_strangers = is_refit || radius > 1;
    view_tile(job, settings);
    measure_members(job, is_refit);
    fit_own_cells(job, minds_strangers ? radius : 0, false, is_refit);
    if (minds_strangers && !is_refit) {
        job->fit.settings.fit_radius = 1;
        fit_own_cells(job, radius, true, false);
    }
}

static ppic_status make_room(ppic_tree *tree, const fit_settings *settings)
{
    tree_memory *memory = &tree->memory;
    const size_t slots = (size_t)tree->slot_count;
    TRY(ppic_reserve(&memory->patches.memory, slots + SPARE_POLYGONS,
                     settings->refit_radius > 0 ? sizeof(box_sample) : sizeof(box_polygon)));
    TRY(RESERVE(memory->tilts, slots));
    TRY(RESERVE(memory->is_measured, slots + 1));
    memset(memory->is_measured.items, 0, slots);
    return PPIC_OK;
}

typedef struct staged_tree {
    ppic_tree *tree;
    int32_t level; /* The finest whose leaves have interfaces. */
} staged_tree;

static ppic_status run_stage(void *grid, fit_stage stage, int32_t level,
                             const fit_settings *settings)
{
    staged_tree *staged = grid;
    ppic_tree *tree = staged->tree;
    tile_job job;
    job.tree = tree;
    job.list = (cell_list){{job.listed, 0}, 0};
    staged->level = level;
    TRY(stage != FIND_PLANES ? make_room(tree, settings) : PPIC_OK);
    for (int32_t n = 0; n < tree->active_count; ++n) {
        job.cells = &tree->memory.active.items[n];
        if (stage != REFIT_SURFACES && job.cells->corner.level != level) {
            continue;
        }
        ppic_open_window(tree, &job.cells->corner, find_tile_side(tree), &job.window);
        if (stage == FIND_PLANES) {
            TRY(find_planes(&job));
        } else {
            fit_tile(&job, settings);
        }
    }
    return PPIC_OK;
}

static void get_interface(const void *grid, int32_t leaf, ppic_interface *interface)
{
    const staged_tree *staged = grid;
    *interface = *site_interface(staged->tree, leaf);
}

static ppic_status set_interface(void *grid, int32_t leaf, const ppic_interface *interface)
{
    const staged_tree *staged = grid;
    if (place_of(staged->tree, leaf)->level <= staged->level) {
        TRY(ppic_validate_interface(interface));
        *site_interface(staged->tree, leaf) = *interface;
    }
    return PPIC_OK;
}

static ppic_status fill_images(void *grid)
{
    const ppic_tree *tree = ((const staged_tree *)grid)->tree;
    for (int32_t slot = tree->slot_count - 1; slot >= 0; --slot) {
        const int32_t site = tree->memory.slot_sites.items[slot];
        if (site < tree->layout.leaf_count) {
            break;
        }
        const tree_site *image = site_at(tree, site);
        if (image->kind != SITE_IMAGE || image->source >= tree->layout.leaf_count) {
            continue;
        }
        *site_interface(tree, site) = *site_interface(tree, image->source);
        for (int axis = 0; axis < 3; ++axis) {
            if (has_axis(image->mirrors, (unsigned)axis)) {
                ppic_mirror_interface(site_interface(tree, site), axis);
            }
        }
    }
    return PPIC_OK;
}

ppic_status ppic_run_tree_stages(ppic_tree *tree, exchange *ranks, const fit_settings *settings)
{
    static const stage_calls calls = {run_stage, get_interface, set_interface, fill_images};
    double levels[VOTES] = {-1.0, -DEEPEST_LEVEL, tree->finest_level};
    LOCALLY(ranks, ppic_open_tiles(tree, levels));
    TRY(agree(ranks, levels));
    tree->finest_level = (int32_t)clamp(levels[2], tree->finest_level, DEEPEST_LEVEL);
    staged_tree staged = {tree, -1};
    const staged_grid cells = {&calls,
                               &staged,
                               tree_fractions(tree),
                               (int32_t)clamp(-levels[1], 0.0, DEEPEST_LEVEL),
                               (int32_t)clamp(levels[0], -1.0, DEEPEST_LEVEL),
                               false};
    TRY(ppic_run_stages(ranks, &cells, settings));
    tree->has_curvature = settings->radius > 0;
    /* Parts were cut from the surfaces of the first pass. */
    ++tree->revision;
    return PPIC_OK;
}
