#include "tree/window.h"

#include "block/cell_row.h"
#include "tree/angles.h"
#include "tree/sites.h"

/* Fits are one-sided where the fluid flows in or out. Returns whether there is an edge. */
static bool place_edge(const ppic_tree *tree, const ppic_leaf *corner, int axis, int side,
                       ppic_boundary *boundary)
{
    const int32_t kind = tree->layout.sides.kind[axis][side];
    const double angle = tree->layout.angles[axis][side];
    boundary->kind[axis][side] = angle != 0.0 ? PPIC_EDGE_WETTED
                                 : kind == PPIC_SIDE_INFLOW || kind == PPIC_SIDE_OUTFLOW
                                     ? PPIC_EDGE_FREE
                                     : PPIC_EDGE_NONE;
    boundary->face[axis][side] =
        side * count_along(tree, corner->level, axis) - corner->index[axis];
    boundary->angle[axis][side] = angle;
    return boundary->kind[axis][side] != PPIC_EDGE_NONE;
}

/* Returns whether there are any. */
static bool gather_solids(const ppic_tree *tree, const ppic_leaf *corner, grid_view *grid)
{
    cell_range cells = with_ghosts(grid);
    for (int axis = 0; axis < tree->layout.dimensions; ++axis) {
        --cells.lo[axis];
        ++cells.hi[axis];
    }
    const cell_numbers numbers = number_cells(&cells);
    double *solids = tree->memory.window_solids.items;
    bool has_any = false;
    FOR_EACH_CELL (cell, cells) {
        ppic_leaf place = shift_place(corner, cell);
        (void)ppic_fold_place(tree, &place);
        const bool is_gap = ppic_find_cover(tree, &place) == NOWHERE;
        solids[number_of(&numbers, cell)] = is_gap;
        has_any = has_any || is_gap;
    }
    if (has_any) {
        grid->solid = flatten_view(grid, view_numbered(&numbers, solids, 1));
    }
    return has_any;
}

static void gather_solid_angles(const ppic_tree *tree, const ppic_leaf *corner, int axis,
                                const grid_view *grid, const cell_numbers *faces, double *angles)
{
    FOR_EACH_CELL (face, faces->range) {
        int32_t below[3] = {face[0], face[1], face[2]};
        --below[axis];
        const int side = is_solid(grid, face);
        if (side != is_solid(grid, below)) {
            ppic_leaf place = shift_place(corner, side == 1 ? below : face);
            const bool is_turned = (ppic_fold_place(tree, &place) >> (unsigned)axis & 1U) != 0U;
            angles[number_of(faces, face)] =
                ppic_find_side_angle(tree, &place, axis, side != is_turned);
        }
    }
}

/* Only the faces on solids and wetted sides are filled, or read. */
static void gather_angles(const ppic_tree *tree, const ppic_leaf *corner, int axis,
                          tree_window *window)
{
    cell_range faces = with_ghosts(&window->grid);
    ++faces.hi[axis];
    const cell_numbers numbers = number_cells(&faces);
    double *angles = tree->memory.window_angles.items + (ptrdiff_t)axis * WINDOW_FACES;
    window->boundary.face_angles[axis] = view_numbered(&numbers, angles, 1);
    if (window->grid.solid.data != NULL) {
        gather_solid_angles(tree, corner, axis, &window->grid, &numbers, angles);
    }
    for (int side = 0; side < 2; ++side) {
        const int32_t at = window->boundary.face[axis][side];
        if (window->boundary.kind[axis][side] != PPIC_EDGE_WETTED || at < faces.lo[axis] ||
            at >= faces.hi[axis]) {
            continue;
        }
        cell_range wall = faces;
        wall.lo[axis] = at;
        wall.hi[axis] = at + 1;
        FOR_EACH_CELL (face, wall) {
            ppic_leaf place = shift_place(corner, face);
            place.index[axis] -= side;
            (void)ppic_fold_place(tree, &place);
            angles[number_of(&numbers, face)] = ppic_find_side_angle(tree, &place, axis, side);
        }
    }
}

/* Nodes count from the corner, which keeps the widths' digits on a deep level. Only a radius must
 * be true. */
void ppic_open_window(const ppic_tree *tree, const ppic_leaf *corner, int32_t side,
                      tree_window *window)
{
    const int radial = radial_axis(tree->layout.axisymmetry);
    grid_view *grid = &window->grid;
    window->boundary = (ppic_boundary){.solid_kind = PPIC_EDGE_NONE};
    *grid = (grid_view){.has_rings = has_rings(tree), .radial = radial};
    grid->starts_on_axis =
        grid->has_rings && corner->index[radial] == 0 && tree->layout.box.lo[radial] == 0.0;
    for (int axis = 0; axis < 3; ++axis) {
        const int32_t rest = count_along(tree, corner->level, axis) - corner->index[axis];
        double *nodes = window->nodes[axis] + WINDOW_GHOSTS;
        grid->flat[axis] = axis >= tree->layout.dimensions;
        grid->ghosts[axis] = grid->flat[axis] ? 0 : WINDOW_GHOSTS;
        grid->cells.hi[axis] = rest < side ? rest : side;
        grid->nodes[axis] = nodes;
        for (int32_t n = -WINDOW_GHOSTS; n <= grid->cells.hi[axis] + WINDOW_GHOSTS; ++n) {
            nodes[n] = grid->has_rings && axis == radial
                           ? find_coordinate(tree, corner->level, axis, corner->index[axis] + n)
                           : n * tree->widths[corner->level][axis];
        }
        for (int end = 0; end < 2 && !grid->flat[axis]; ++end) {
            if (place_edge(tree, corner, axis, end, &window->boundary)) {
                grid->boundary = &window->boundary;
            }
        }
    }
    if (has_solids(tree) && gather_solids(tree, corner, grid)) {
        window->boundary.solid_kind = PPIC_EDGE_WETTED;
        window->boundary.solid_angle = RIGHT_ANGLE;
        grid->boundary = &window->boundary;
    }
    for (int axis = 0; tree->has_face_angles && axis < tree->layout.dimensions; ++axis) {
        gather_angles(tree, corner, axis, window);
    }
}
