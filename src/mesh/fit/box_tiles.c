#include "mesh/fit/box_tiles.h"

#include "block/boundary.h"
#include "geometry/vector.h"

#include <math.h>

/* A corner may miss its box by this share of the width, besides rounding. A surface that holds the
 * box's fraction then holds the cell's to within PPIC_FRACTION_TOLERANCE. */
#define MOST_BOX_MISS 1e-13

/* Entries of `tile_of` that name no tile. */
enum { NOT_SOUGHT = 0, HAS_NO_TILE = -1 };

/* Along a tile's axes. */
typedef struct mesh_box {
    double ends[3][2], slack[3];
    int32_t beyond[3][2];
} mesh_box;

typedef struct tile_search {
    const ppic_mesh *mesh;
    box_tile *tile;
    cell_numbers numbers;
    int axes;
    bool has_node[3][FLAT_BOXES + 2 * BOX_GHOSTS + 1];
    bool is_inner[BOX_PLACES]; /* No face of its box is on the boundary. */
    bool has_misfit;           /* Rows of different widths meet, so a gap may be the tile's own. */
    int16_t queue[BOX_PLACES];
    int32_t queued;
} tile_search;

grid_view ppic_view_box_tile(const ppic_mesh *mesh, const box_tile *tile)
{
    const bool is_flat = is_layer(&mesh->form);
    grid_view grid = {.flat = {false, false, is_flat}};
    for (int axis = 0; axis < 3; ++axis) {
        grid.ghosts[axis] = grid.flat[axis] ? 0 : BOX_GHOSTS;
        grid.cells.hi[axis] = grid.flat[axis] ? 1 : is_flat ? FLAT_BOXES : SOLID_BOXES;
        grid.nodes[axis] = tile->nodes[axis] + grid.ghosts[axis];
    }
    return grid;
}

static void bound_face(const ppic_mesh *mesh, int32_t face, double ends[3][2])
{
    for (int axis = 0; axis < 3; ++axis) {
        const int along = find_mesh_axis(mesh, axis);
        double low = DBL_MAX, high = -DBL_MAX;
        FOR_EACH_LISTED (point, mesh->face_points, face) {
            low = smaller(low, mesh_point(mesh, *point)[along]);
            high = larger(high, mesh_point(mesh, *point)[along]);
        }
        ends[axis][0] = low;
        ends[axis][1] = high;
    }
}

/* Of the sides of a box, 2 axis + 1 if high: that in which a face lies, or NOWHERE. */
static int find_side(const mesh_box *box, double face[3][2])
{
    for (int axis = 0; axis < 3; ++axis) {
        if (face[axis][1] - box->ends[axis][0] <= box->slack[axis]) {
            return 2 * axis;
        }
        if (box->ends[axis][1] - face[axis][0] <= box->slack[axis]) {
            return 2 * axis + 1;
        }
    }
    return NOWHERE;
}

/* A closed cell is a box if it has one face in each side of its bounds, and no other. */
static bool measure_box(const ppic_mesh *mesh, int32_t cell, mesh_box *box)
{
    if (list_length(&mesh->cell_faces, cell) != BOX_FACES) {
        return false;
    }
    const int32_t *faces = mesh->cell_faces.items + mesh->cell_faces.starts[cell];
    double bounds[BOX_FACES][3][2];
    for (int n = 0; n < BOX_FACES; ++n) {
        bound_face(mesh, faces[n], bounds[n]);
    }
    for (int axis = 0; axis < 3; ++axis) {
        double low = DBL_MAX, high = -DBL_MAX;
        for (int n = 0; n < BOX_FACES; ++n) {
            low = smaller(low, bounds[n][axis][0]);
            high = larger(high, bounds[n][axis][1]);
        }
        box->ends[axis][0] = low;
        box->ends[axis][1] = high;
        box->slack[axis] = MOST_BOX_MISS * (high - low) + POINT_ROUNDING * larger(-low, high);
    }
    unsigned sides = 0;
    for (int n = 0; n < BOX_FACES; ++n) {
        const int side = find_side(box, bounds[n]);
        if (side == NOWHERE) {
            return false;
        }
        sides |= 1U << (unsigned)side;
        box->beyond[side / 2][side % 2] = cell_beyond(mesh, cell, faces[n]);
    }
    return sides == (1U << BOX_FACES) - 1U;
}

/* Gives the tile the box's nodes, unless it has others there. */
static bool take_nodes(tile_search *search, const int32_t at[3], const mesh_box *box)
{
    for (int pass = 0; pass < 2; ++pass) {
        for (int n = 0; n < BOX_FACES; ++n) {
            const int axis = n / 2;
            const int32_t index = at[axis] - search->numbers.range.lo[axis] + n % 2;
            double *node = &search->tile->nodes[axis][index];
            bool *has_node = &search->has_node[axis][index];
            if (*has_node && fabs(*node - box->ends[axis][n % 2]) > box->slack[axis]) {
                return false;
            }
            if (pass == 1 && !*has_node) {
                *node = box->ends[axis][n % 2];
                *has_node = true;
            }
        }
    }
    return true;
}

static void enqueue(tile_search *search, const int32_t at[3], int32_t cell)
{
    if (cell == NOWHERE || !range_contains(&search->numbers.range, at)) {
        return;
    }
    const int32_t place = number_of(&search->numbers, at);
    if (search->tile->cells[place] == NOWHERE) {
        search->tile->cells[place] = cell;
        search->queue[search->queued++] = (int16_t)place;
    }
}

/* False if the cell at a place of the queue is no box of this tile. */
static bool visit(tile_search *search, int32_t place)
{
    int32_t at[3];
    mesh_box box;
    find_numbered(&search->numbers, place, at);
    if (!measure_box(search->mesh, search->tile->cells[place], &box)) {
        return false;
    }
    if (!take_nodes(search, at, &box)) {
        search->has_misfit = true;
        return false;
    }
    search->is_inner[place] = true;
    for (int n = 0; n < 2 * search->axes; ++n) {
        int32_t next[3] = {at[0], at[1], at[2]};
        next[n / 2] += n % 2 == 0 ? -1 : 1;
        search->is_inner[place] = search->is_inner[place] && box.beyond[n / 2][n % 2] != NOWHERE;
        enqueue(search, next, box.beyond[n / 2][n % 2]);
    }
    return true;
}

/* Breadth first, so that the rows through the seed set the nodes near it. */
static void fill_tile(tile_search *search, const int32_t at[3], int32_t seed)
{
    int32_t *cells = search->tile->cells;
    for (int32_t place = 0; place < BOX_PLACES; ++place) {
        cells[place] = NOWHERE;
    }
    enqueue(search, at, seed);
    int32_t refused = 0;
    for (int32_t n = 0; n < search->queued; ++n) {
        const int16_t place = search->queue[n];
        if (!visit(search, place)) {
            search->queue[refused++] = place;
        }
    }
    for (int32_t n = 0; n < refused; ++n) {
        cells[search->queue[n]] = NOWHERE;
    }
}

static bool is_among_boxes(const tile_search *search, int32_t place)
{
    const ptrdiff_t *stride = search->numbers.stride;
    const int layers = search->axes == 3 ? BOX_GHOSTS : 0;
    bool is_whole = true;
    for (int k = -layers; k <= layers && is_whole; ++k) {
        for (int j = -BOX_GHOSTS; j <= BOX_GHOSTS; ++j) {
            for (int i = -BOX_GHOSTS; i <= BOX_GHOSTS; ++i) {
                const ptrdiff_t other = place + i + j * stride[1] + k * stride[2];
                const bool is_near = i * i <= 1 && j * j <= 1 && k * k <= 1;
                is_whole &= is_near ? search->is_inner[other] : search->tile->cells[other] >= 0;
            }
        }
    }
    return is_whole;
}

/* Decides on the tile's own cells that are still open. Returns whether it has got any. */
static bool claim_cells(const tile_search *search, const cell_range *own, int32_t number)
{
    int32_t *tile_of = search->mesh->memory.boxes.tile_of.items;
    bool has_any = false;
    for (int32_t place = 0; place < search->numbers.count; ++place) {
        const int32_t cell = search->tile->cells[place];
        int32_t at[3];
        find_numbered(&search->numbers, place, at);
        if (!is_owned(search->mesh, cell) || tile_of[cell] != NOT_SOUGHT ||
            !range_contains(own, at)) {
            continue;
        }
        if (is_among_boxes(search, place)) {
            tile_of[cell] = number + 1;
            has_any = true;
        } else if (!search->has_misfit) {
            tile_of[cell] = HAS_NO_TILE;
        }
    }
    return has_any;
}

static ppic_status add_tile(ppic_mesh *mesh, int32_t seed, const mesh_box *box)
{
    box_memory *memory = &mesh->memory.boxes;
    TRY(RESERVE(memory->tiles, (size_t)mesh->box_tile_count + 1));
    tile_search search = {mesh, &memory->tiles.items[mesh->box_tile_count],
                          .axes = is_layer(&mesh->form) ? 2 : 3};
    const grid_view grid = ppic_view_box_tile(mesh, search.tile);
    const cell_range all = with_ghosts(&grid);
    search.numbers = number_cells(&all);
    /* The seed lies where it would in a grid of its own size, so that tiles of equal boxes abut. */
    int32_t at[3];
    for (int axis = 0; axis < 3; ++axis) {
        const double *ends = box->ends[axis];
        const double index = floor(ends[0] / (ends[1] - ends[0]) + 0.25);
        const int32_t side = grid.cells.hi[axis];
        at[axis] = ((int32_t)fmod(index, side) + side) % side;
    }
    fill_tile(&search, at, seed);
    mesh->box_tile_count += claim_cells(&search, &grid.cells, mesh->box_tile_count);
    return PPIC_OK;
}

ppic_status ppic_find_box_tile(ppic_mesh *mesh, int32_t cell, int32_t *tile)
{
    TRY(RESERVE_SPARSE(mesh->memory.boxes.tile_of, (size_t)mesh->cell_count));
    int32_t *entry = &mesh->memory.boxes.tile_of.items[cell];
    mesh_box box;
    if (*entry == NOT_SOUGHT && mesh->form.kind != PPIC_MESH_WEDGE &&
        measure_box(mesh, cell, &box)) {
        TRY(add_tile(mesh, cell, &box));
    }
    *entry = *entry == NOT_SOUGHT ? HAS_NO_TILE : *entry;
    *tile = recall_box_tile(mesh, cell);
    return PPIC_OK;
}
