#include "tree/tiles.h"

#include "block/cell_row.h"
#include "tree/sites.h"

ppic_status ppic_add_tree_slot(ppic_tree *tree, int32_t site)
{
    tree_memory *memory = &tree->memory;
    const size_t count = (size_t)tree->slot_count + 1;
    TRY(RESERVE(memory->slot_sites, count));
    TRY(RESERVE(memory->store.interfaces, count));
    TRY(RESERVE(memory->store.roughness, count));
    memory->slot_sites.items[tree->slot_count] = site;
    site_at(tree, site)->slot = tree->slot_count++;
    return PPIC_OK;
}

/* Gives the place of the leaf's tile among the active ones. */
static ppic_status activate_tile(ppic_tree *tree, int32_t leaf, int32_t *active)
{
    tree_memory *memory = &tree->memory;
    ppic_leaf corner = *place_of(tree, leaf);
    for (int axis = 0; axis < 3; ++axis) {
        corner.index[axis] -= corner.index[axis] % find_tile_side(tree);
    }
    int32_t number = ppic_find_place(&tree->tiles, &corner);
    if (number == NOWHERE) {
        number = tree->tiles.count;
        TRY(RESERVE(memory->tiles, (size_t)number + 1));
        TRY(RESERVE(memory->tile_sites, ((size_t)number + 1) * TILE_PLACES));
        TRY(ppic_add_place(&tree->tiles, &corner));
    }
    tile *found = &memory->tiles.items[number];
    if (found->revision != tree->revision) {
        TRY(RESERVE(memory->active, (size_t)tree->active_count + 1));
        found->revision = tree->revision;
        found->active = tree->active_count++;
        tile_cells *cells = &memory->active.items[found->active];
        cells->tile = number;
        cells->corner = corner;
        cells->own_count = 0;
    }
    *active = found->active;
    return PPIC_OK;
}

/* The owned mixed leaves have the first slots. */
static ppic_status sort_into_tiles(ppic_tree *tree, int32_t own_count)
{
    tree_memory *memory = &tree->memory;
    TRY(RESERVE(memory->leaf_tiles, (size_t)own_count));
    TRY(RESERVE(memory->own_cells, 3 * (size_t)own_count));
    for (int32_t slot = 0; slot < own_count; ++slot) {
        TRY(activate_tile(tree, memory->slot_sites.items[slot], &memory->leaf_tiles.items[slot]));
        ++memory->active.items[memory->leaf_tiles.items[slot]].own_count;
    }
    size_t first = 0;
    for (int32_t n = 0; n < tree->active_count; ++n) {
        tile_cells *cells = &memory->active.items[n];
        cells->first_own = first;
        first += cells->own_count;
        cells->own_count = 0;
    }
    for (int32_t slot = 0; slot < own_count; ++slot) {
        tile_cells *cells = &memory->active.items[memory->leaf_tiles.items[slot]];
        int32_t *cell = memory->own_cells.items + 3 * (cells->first_own + cells->own_count++);
        for (int axis = 0; axis < 3; ++axis) {
            cell[axis] = place_of(tree, memory->slot_sites.items[slot])->index[axis] -
                         cells->corner.index[axis];
        }
    }
    return PPIC_OK;
}

/* The commonest two fractions, told without a branch between them. */
static bool is_just_pure(const double *fraction)
{
    uint64_t bits = 0;
    memcpy(&bits, fraction, sizeof bits);
    return bits == (bits >> 61U & 1U) * magnitude_bits(1.0);
}

ppic_status ppic_open_tiles(ppic_tree *tree, double levels[2])
{
    while (tree->slot_count > 0) {
        site_at(tree, tree->memory.slot_sites.items[--tree->slot_count])->slot = NOWHERE;
    }
    ++tree->revision;
    tree->active_count = 0;
    tree->member_count = 0;
    const double *fractions = tree_fractions(tree);
    int32_t own_count = 0;
    for (int32_t leaf = 0; leaf < tree->layout.leaf_count; ++leaf) {
        if (is_just_pure(&fractions[leaf])) {
            continue;
        }
        TRY(note_fault(tree->fault, leaf, NOWHERE, ppic_validate_fraction(fractions[leaf])));
        if (is_mixed(fractions[leaf])) {
            TRY(ppic_add_tree_slot(tree, leaf));
            own_count += leaf < tree->layout.owned_count;
            levels[0] = larger(levels[0], place_of(tree, leaf)->level);
            levels[1] = larger(levels[1], -place_of(tree, leaf)->level);
        }
    }
    return sort_into_tiles(tree, own_count);
}

static ppic_status find_tile_sites(ppic_tree *tree, const cell_numbers *numbers,
                                   const tile_cells *cells, int32_t *sites)
{
    tile *kept = &tree->memory.tiles.items[cells->tile];
    if (!kept->has_sites) {
        FOR_EACH_CELL (cell, numbers->range) {
            const ppic_leaf place = shift_place(&cells->corner, cell);
            TRY(ppic_find_site(tree, &place, sites++));
        }
    }
    kept->has_sites = true;
    return PPIC_OK;
}

/* For a cell that is mixed, or that no leaf covers. */
static ppic_status add_member(ppic_tree *tree, const cell_numbers *numbers, int32_t number,
                              int32_t site, tile_cells *cells)
{
    if (cells->fractions[number] == MISSING_FRACTION) {
        cells->fractions[number] = 0.0;
        cells->all_marks |= cells->marks[number] = has_solids(tree) ? 0U : IS_MISSING;
        return PPIC_OK;
    }
    tile_member member = {.site = site};
    find_numbered(numbers, number, member.cell);
    if (site >= tree->layout.leaf_count) {
        const tree_site *found = site_at(tree, site);
        member.is_stranger = found->kind != SITE_IMAGE || found->source >= tree->layout.leaf_count;
        cells->all_marks |= cells->marks[number] = member.is_stranger ? IS_STRANGER : 0U;
        TRY(!member.is_stranger && found->slot == NOWHERE ? ppic_add_tree_slot(tree, site)
                                                          : PPIC_OK);
    }
    TRY(RESERVE(tree->memory.members, tree->member_count + 1));
    tree->memory.members.items[tree->member_count++] = member;
    ++cells->member_count;
    return PPIC_OK;
}

ppic_status ppic_gather_tile(ppic_tree *tree, const tree_window *window, tile_cells *cells)
{
    const cell_numbers numbers = number_tile(&window->grid);
    int32_t *sites = tree->memory.tile_sites.items + (size_t)cells->tile * TILE_PLACES;
    TRY(find_tile_sites(tree, &numbers, cells, sites));
    cells->first_member = tree->member_count;
    cells->member_count = 0;
    cells->all_marks = 0;
    memset(cells->slots, 0, sizeof cells->slots);
    memset(cells->marks, 0, sizeof cells->marks);
    const double *fractions = tree_fractions(tree);
    const int32_t leaf_count = tree->layout.leaf_count;
    int32_t others[TILE_PLACES];
    int32_t other_count = 0;
    for (int32_t n = 0; n < numbers.count; ++n) {
        const bool is_leaf = sites[n] < leaf_count;
        const double *fraction = &fractions[is_leaf ? sites[n] : 0];
        cells->fractions[n] = *fraction;
        others[other_count] = n;
        other_count += is_just_pure(fraction) && is_leaf ? 0 : 1;
    }
    for (int32_t k = 0; k < other_count; ++k) {
        const int32_t n = others[k];
        double *fraction = &cells->fractions[n];
        TRY(sites[n] >= leaf_count ? ppic_evaluate_site(tree, sites[n], fraction) : PPIC_OK);
        if (is_mixed(*fraction) || *fraction == MISSING_FRACTION) {
            TRY(add_member(tree, &numbers, n, sites[n], cells));
        }
    }
    return PPIC_OK;
}

unsigned ppic_find_marks_near(const tile_cells *cells, const grid_view *grid, const int32_t cell[3],
                              int32_t radius)
{
    unsigned marks = 0;
    if (cells->all_marks != 0U) {
        const cell_numbers numbers = number_tile(grid);
        const cell_range around = range_around(grid, cell, radius);
        FOR_EACH_CELL (near, around) {
            marks |= cells->marks[number_of(&numbers, near)];
        }
    }
    return marks;
}
