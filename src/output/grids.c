/* The interfaces of cells, blocks, meshes and trees, as patches of a ppic_vtk. */
#include "block/workspace.h"
#include "geometry/cells.h"
#include "mesh/cell_frames.h"
#include "output/held_patches.h"
#include "output/revolve.h"
#include "tree/tree.h"

static ppic_status keep_if_done(ppic_vtk *vtk, mesh_size before, ppic_status status)
{
    if (status != PPIC_OK) {
        vtk->size = before;
    }
    return status;
}

ppic_status ppic_vtk_add_patch(ppic_vtk *vtk, const ppic_polyhedron *cell,
                               const ppic_paraboloid *surface, double curvature)
{
    if (vtk == NULL || cell == NULL) {
        return PPIC_NULL_POINTER;
    }
    const double offset[3] = {0.0, 0.0, 0.0};
    const stored_patch patch = {curvature, -1.0, {cell->cell_index, 0, 0}};
    const mesh_size before = vtk->size;
    return keep_if_done(vtk, before, ppic_add_stored_patch(vtk, cell, surface, patch, offset));
}

/* One cell on its way into the collection. */
typedef struct cell_drawing {
    ppic_vtk *vtk;
    stored_patch patch;
    const double *centre; /* About which its parts and surfaces are given. */
    int radial;           /* Negative unless it is a ring. */
    double height;        /* Of a ring's stand. */
} cell_drawing;

static ppic_status draw_sheet(void *context, const ppic_polyhedron *part,
                              const ppic_paraboloid *surface)
{
    const cell_drawing *drawing = context;
    if (drawing->radial >= 0) {
        const ring_patch ring = {part,
                                 drawing->height,
                                 {drawing->centre[0], drawing->centre[1]},
                                 drawing->radial,
                                 surface};
        return ppic_add_revolved_patch(drawing->vtk, &ring, drawing->patch);
    }
    return ppic_add_stored_patch(drawing->vtk, part, surface, drawing->patch, drawing->centre);
}

/* `middle` is the cell's centre, in its outline's coordinates. Moments of no real shape can give a
 * sheet too steep to trace, and the stencil's surface then stands in. */
static ppic_status draw_cell(cell_drawing *drawing, const ppic_polyhedron *outline,
                             const double middle[3], const held_cell *held,
                             const ppic_paraboloid *surface)
{
    if (held != NULL) {
        cell_drawing sheets = *drawing;
        const double centre[3] = {drawing->centre[0] + middle[0], drawing->centre[1] + middle[1],
                                  drawing->centre[2] + middle[2]};
        const mesh_size before = drawing->vtk->size;
        sheets.centre = centre;
        const ppic_status status =
            ppic_list_held_sheets(held, outline, middle, (sheet_taker){draw_sheet, &sheets});
        if (keep_if_done(drawing->vtk, before, status) != PPIC_OUT_OF_RANGE) {
            return status;
        }
    }
    return draw_sheet(drawing, outline, surface);
}

/* The box and the interface are about `centre`. Contents, if there are any, take its place. */
static ppic_status add_box(ppic_vtk *vtk, ppic_box box, const double centre[3], int radial,
                           const ppic_interface *found, const held_cell *held,
                           const int32_t cell[3])
{
    static const double middle[3] = {0.0, 0.0, 0.0};
    cell_drawing drawing = {
        vtk,
        {found->curvature, found->fell_back != 0.0, {cell[0], cell[1], cell[2]}},
        centre,
        radial,
        larger(box.hi[0], box.hi[1])};
    if (radial >= 0) {
        box.lo[2] = 0.0;
        box.hi[2] = drawing.height;
    }
    double vertices[24];
    ppic_polyhedron polyhedron;
    TRY(ppic_make_box(&box, vertices, &polyhedron));
    return draw_cell(&drawing, &polyhedron, middle, held, &found->surface);
}

static ppic_status add_cell(ppic_vtk *vtk, const ppic_workspace *workspace, const grid_view *grid,
                            const int32_t cell[3])
{
    ppic_interface found;
    const ppic_status status = ppic_get_interface(workspace, cell, &found);
    if (status != PPIC_OK) {
        return status == PPIC_NOT_MIXED ? PPIC_OK : status;
    }
    double centre[3];
    for (int axis = 0; axis < 3; ++axis) {
        centre[axis] = 0.5 * (grid->nodes[axis][cell[axis]] + grid->nodes[axis][cell[axis] + 1]);
    }
    const ppic_box box = centred_box(grid, cell);
    return add_box(vtk, box, centre, grid->has_rings ? grid->radial : -1, &found,
                   find_block_contents(workspace, cell), cell);
}

static ppic_status add_cells(ppic_vtk *vtk, const ppic_workspace *workspace, const grid_view *grid)
{
    const cell_range *cells = &grid->cells;
    int32_t cell[3];
    for (cell[2] = cells->lo[2]; cell[2] < cells->hi[2]; ++cell[2]) {
        for (cell[1] = cells->lo[1]; cell[1] < cells->hi[1]; ++cell[1]) {
            for (cell[0] = cells->lo[0]; cell[0] < cells->hi[0]; ++cell[0]) {
                TRY(add_cell(vtk, workspace, grid, cell));
            }
        }
    }
    return PPIC_OK;
}

ppic_status ppic_vtk_add_block(ppic_vtk *vtk, const ppic_workspace *workspace,
                               const ppic_block *block)
{
    if (vtk == NULL || workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    grid_view grid;
    TRY(ppic_view_block(NULL, block, 0, &grid));
    const mesh_size before = vtk->size;
    return keep_if_done(vtk, before, add_cells(vtk, workspace, &grid));
}

static ppic_status add_mesh_cell(ppic_vtk *vtk, const ppic_mesh *mesh, const near_cell *near)
{
    static const double origin[3] = {0.0, 0.0, 0.0};
    const ppic_interface *found = &near->interface;
    cell_drawing drawing = {
        vtk,
        {found->curvature, found->fell_back != 0.0, {near->index + mesh->index_base, 0, 0}},
        origin,
        -1,
        0.0};
    const held_cell *held =
        mesh->step.held.is_current ? find_held_cell(&mesh->step.held, near->index) : NULL;
    return draw_cell(&drawing, &near->faces,
                     held != NULL ? near->kept.frame.items->centroid : origin, held,
                     &found->surface);
}

ppic_status ppic_vtk_add_mesh(ppic_vtk *vtk, const ppic_mesh *mesh)
{
    if (vtk == NULL || mesh == NULL) {
        return PPIC_NULL_POINTER;
    }
    const mesh_size before = vtk->size;
    ppic_status status = mesh->stage == STAGE_NONE ? PPIC_MISSING_STAGE : PPIC_OK;
    for (int32_t cell = 0; cell < mesh->owned_count && status == PPIC_OK; ++cell) {
        const near_cell *near = find_interface(mesh, cell);
        status = near != NULL ? add_mesh_cell(vtk, mesh, near) : PPIC_OK;
    }
    return keep_if_done(vtk, before, status);
}

static ppic_status add_leaves(ppic_vtk *vtk, const ppic_tree *tree)
{
    for (int32_t leaf = 0; leaf < tree->layout.owned_count; ++leaf) {
        if (site_at(tree, leaf)->slot != NOWHERE) {
            const ppic_leaf *place = place_of(tree, leaf);
            const ppic_box placed = find_place_box(tree, place);
            const ppic_box box = find_box_within(tree, place, place);
            const int32_t cell[3] = {leaf, 0, 0};
            double centre[3];
            find_box_centre(&placed, centre);
            TRY(add_box(vtk, box, centre, find_tree_radial(tree), site_interface(tree, leaf),
                        tree->step.held.is_current ? find_held_cell(&tree->step.held, leaf) : NULL,
                        cell));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_vtk_add_tree(ppic_vtk *vtk, const ppic_tree *tree)
{
    if (vtk == NULL || tree == NULL) {
        return PPIC_NULL_POINTER;
    }
    const mesh_size before = vtk->size;
    return tree->has_interfaces ? keep_if_done(vtk, before, add_leaves(vtk, tree))
                                : PPIC_MISSING_STAGE;
}
