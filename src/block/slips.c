#include "block/slips.h"

#include "block/boundary.h"
#include "block/cell_row.h"
#include "geometry/numbers.h"

/* The layers of the block that lie beyond an edge. Negative if it stops short of it. */
static int64_t count_layers_beyond(const grid_view *grid, int axis, int side)
{
    const int64_t face = grid->boundary->face[axis][side];
    return side == 0 ? face - grid->cells.lo[axis] : grid->cells.hi[axis] - face;
}

static bool has_fluid_beyond(const grid_view *grid, int axis, int side)
{
    cell_range beyond = grid->cells;
    if (count_layers_beyond(grid, axis, side) < (int64_t)range_length(&beyond, axis)) {
        (side == 0 ? beyond.hi : beyond.lo)[axis] = grid->boundary->face[axis][side];
    }
    FOR_EACH_CELL (cell, beyond) {
        if (!is_solid(grid, cell)) {
            return true;
        }
    }
    return false;
}

static ppic_status check_side(const grid_view *grid, int32_t side_kind, int axis, int side)
{
    const int32_t kind = grid->boundary->kind[axis][side];
    if (kind != PPIC_EDGE_WETTED && magnitude_bits(grid->boundary->angle[axis][side]) != 0U) {
        return PPIC_UNUSED_ANGLE;
    }
    if (kind == PPIC_EDGE_NONE) {
        return PPIC_OK;
    }
    const int64_t layers = count_layers_beyond(grid, axis, side);
    const bool is_misplaced = layers > 0    ? has_fluid_beyond(grid, axis, side)
                              : layers == 0 ? side_kind == PPIC_SIDE_PERIODIC
                                            : side_kind != PPIC_SIDE_HOST;
    return is_misplaced ? PPIC_MISPLACED_EDGE : PPIC_OK;
}

ppic_status ppic_check_boundary_sides(const grid_view *grid, const ppic_sides *sides)
{
    const ppic_boundary *boundary = grid->boundary;
    if (grid->has_rings) {
        const int32_t inner = sides->kind[grid->radial][0];
        TRY(inner == PPIC_SIDE_PERIODIC || (grid->starts_on_axis && inner != PPIC_SIDE_WALL)
                ? PPIC_CROSSES_AXIS
                : PPIC_OK);
    }
    if (boundary == NULL) {
        return PPIC_OK;
    }
    for (int face = 0; face < BOX_FACES; ++face) {
        TRY(grid->flat[face / 2]
                ? PPIC_OK
                : check_side(grid, sides->kind[face / 2][face % 2], face / 2, face % 2));
    }
    return boundary->solid_kind != PPIC_EDGE_WETTED && magnitude_bits(boundary->solid_angle) != 0U
               ? PPIC_UNUSED_ANGLE
               : PPIC_OK;
}

static bool has_wetted_kind(const ppic_boundary *boundary)
{
    bool is_wetted = boundary->solid_kind == PPIC_EDGE_WETTED;
    for (int face = 0; face < BOX_FACES; ++face) {
        is_wetted = is_wetted || boundary->kind[face / 2][face % 2] == PPIC_EDGE_WETTED;
    }
    return is_wetted;
}

/* Whether the cell lies at an edge, or where the block ends beyond it: there it was meant to be. */
static bool meets_edge(const grid_view *grid, const int32_t cell[3], int axis, int side)
{
    const int32_t face = grid->boundary->face[axis][side];
    int32_t last[3] = {cell[0], cell[1], cell[2]};
    last[axis] = side == 0 ? grid->cells.lo[axis] : grid->cells.hi[axis] - 1;
    return (cell[axis] + side == face || cell[axis] == last[axis]) && !is_solid(grid, last);
}

/* Mirrored ghosts give a right angle by themselves, which a host may have rounded to a float. */
static bool needs_wetting(double angle)
{
    return is_valid_number(angle) && angle != 0.0 && fabs(angle - 0.5 * PI) > FLT_EPSILON;
}

static ppic_status check_cell(const grid_view *grid, const int32_t cell[3], int face)
{
    const ppic_boundary *boundary = grid->boundary;
    const int axis = face / 2, side = face % 2;
    const int32_t kind = boundary->kind[axis][side];
    if (kind == PPIC_EDGE_WETTED && count_layers_beyond(grid, axis, side) > STORE_LAYERS &&
        meets_edge(grid, cell, axis, side)) {
        return PPIC_MISPLACED_EDGE;
    }
    int32_t next[3] = {cell[0], cell[1], cell[2]};
    next[axis] += 2 * side - 1;
    const bool lacks_edge = kind == PPIC_EDGE_NONE && needs_wetting(boundary->angle[axis][side]) &&
                            cell[axis] + side == boundary->face[axis][side];
    const bool lacks_solid = boundary->solid_kind == PPIC_EDGE_NONE &&
                             magnitude_bits(boundary->solid_angle) != 0U && is_solid(grid, next);
    return (lacks_edge || lacks_solid) && !has_wetted_kind(boundary) ? PPIC_UNUSED_ANGLE : PPIC_OK;
}

ppic_status ppic_check_boundary_cells(ppic_workspace *workspace, const grid_view *grid,
                                      const cell_list *mixed)
{
    for (int face = 0; grid->boundary != NULL && face < BOX_FACES; ++face) {
        const bool is_suspect = grid->boundary->kind[face / 2][face % 2] == PPIC_EDGE_WETTED
                                    ? count_layers_beyond(grid, face / 2, face % 2) > STORE_LAYERS
                                    : !has_wetted_kind(grid->boundary);
        for (size_t n = 0; is_suspect && !grid->flat[face / 2] && n < mixed->count; ++n) {
            const int32_t *cell = listed_cell(mixed, n);
            const ppic_status status =
                range_contains(&grid->cells, cell) ? check_cell(grid, cell, face) : PPIC_OK;
            if (status != PPIC_OK) {
                return ppic_fail_at(workspace, cell, status);
            }
        }
    }
    return PPIC_OK;
}
