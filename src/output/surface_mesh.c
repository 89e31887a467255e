/* Collecting triangulated patches into a ppic_vtk. */
#include "output/surface_mesh.h"

#include "block/block.h"
#include "geometry/cells.h"
#include "geometry/paraboloid.h"
#include "mesh/near_cells.h"
#include "output/revolve.h"
#include "patch/triangulate.h"

#include <stdlib.h>

/* Corners of one patch closer than this share of its cell become one point. The sweep makes them
 * column by column, so only the last few columns need a look. */
#define WELD_DISTANCE 1e-7
enum { WELD_COLUMNS = 8 };

typedef struct patch_intake {
    ppic_vtk *vtk;
    const ppic_paraboloid *surface;
    const double *offset; /* Of the coordinates in which the surface is given. */
    double weld_distance;
    size_t first_point;
    ppic_status status;
} patch_intake;

ppic_status ppic_vtk_create(int32_t resolution, ppic_vtk **vtk)
{
    if (vtk == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(ppic_validate_resolution(resolution));
    ppic_vtk *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return PPIC_OUT_OF_MEMORY;
    }
    made->resolution = resolution;
    *vtk = made;
    return PPIC_OK;
}

void ppic_vtk_destroy(ppic_vtk *vtk)
{
    if (vtk != NULL) {
        free(vtk->points.data);
        free(vtk->triangles.data);
        free(vtk->patches.data);
        free(vtk);
    }
}

void ppic_find_surface_normal(const ppic_paraboloid *surface, const double point[3],
                              double normal[3])
{
    double local[3];
    to_surface_frame(surface, point, local);
    find_phi_gradient(surface, local[0], local[1], normal);
    ppic_normalise(normal, normal);
}

/* Needs room for one more point. */
static size_t find_or_add_point(const patch_intake *intake, const double corner[3])
{
    ppic_vtk *vtk = intake->vtk;
    stored_point *points = vtk->points.data;
    const size_t end = vtk->size.points;
    const size_t window = WELD_COLUMNS * ((size_t)vtk->resolution + 2);
    for (int axis = 0; axis < 3; ++axis) {
        points[end].position[axis] = corner[axis] + intake->offset[axis];
    }
    for (size_t n = end; n > intake->first_point && end - n < window; --n) {
        double gap[3];
        subtract(points[n - 1].position, points[end].position, gap);
        if (fabs(gap[0]) + fabs(gap[1]) + fabs(gap[2]) <= intake->weld_distance) {
            return n - 1;
        }
    }
    ppic_find_surface_normal(intake->surface, corner, points[end].normal);
    return vtk->size.points++;
}

static ppic_status make_room(ppic_vtk *vtk)
{
    TRY(ppic_reserve(&vtk->points, vtk->size.points + 3, sizeof(stored_point)));
    return ppic_reserve(&vtk->triangles, vtk->size.triangles + 1, sizeof(stored_triangle));
}

static void take_triangle(void *context, const ppic_triangle *triangle)
{
    patch_intake *intake = context;
    ppic_vtk *vtk = intake->vtk;
    if (intake->status == PPIC_OK) {
        intake->status = make_room(vtk);
    }
    if (intake->status != PPIC_OK) {
        return;
    }
    stored_triangle stored = {.patch = vtk->size.patches};
    size_t *p = stored.points;
    for (int n = 0; n < 3; ++n) {
        p[n] = find_or_add_point(intake, triangle->corners[n]);
    }
    if (p[0] != p[1] && p[1] != p[2] && p[2] != p[0]) {
        ((stored_triangle *)vtk->triangles.data)[vtk->size.triangles++] = stored;
    }
}

static ppic_status add_patch(ppic_vtk *vtk, const ppic_polyhedron *cell,
                             const ppic_paraboloid *surface, stored_patch patch,
                             const double offset[3])
{
    ppic_box bounds;
    TRY(ppic_validate_polyhedron(cell, &bounds));
    TRY(ppic_validate_paraboloid(surface));
    TRY(ppic_validate_numbers(&patch.curvature, 1));
    TRY(ppic_reserve(&vtk->patches, vtk->size.patches + 1, sizeof patch));
    double sides[3];
    subtract(bounds.hi, bounds.lo, sides);
    const double weld_distance = WELD_DISTANCE * smaller(sides[0], smaller(sides[1], sides[2]));
    patch_intake intake = {vtk, surface, offset, weld_distance, vtk->size.points, PPIC_OK};
    const triangle_sink sink = {take_triangle, &intake};
    ppic_sweep_patch(cell, &bounds, surface, vtk->resolution, sink);
    ((stored_patch *)vtk->patches.data)[vtk->size.patches++] = patch;
    return intake.status;
}

static ppic_status undo_on_failure(ppic_vtk *vtk, mesh_size before, ppic_status status)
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
    return undo_on_failure(vtk, before, add_patch(vtk, cell, surface, patch, offset));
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
    const stored_patch patch = {
        found.curvature, found.fell_back != 0.0, {cell[0], cell[1], cell[2]}};
    if (grid->has_rings) {
        const ring_patch ring = {box, {centre[0], centre[1]}, grid->radial, &found.surface};
        return ppic_add_revolved_patch(vtk, &ring, patch);
    }
    double vertices[24];
    ppic_polyhedron polyhedron;
    TRY(ppic_make_box(&box, vertices, &polyhedron));
    return add_patch(vtk, &polyhedron, &found.surface, patch, centre);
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
    return undo_on_failure(vtk, before, add_cells(vtk, workspace, &grid));
}

ppic_status ppic_vtk_add_mesh(ppic_vtk *vtk, const ppic_mesh *mesh)
{
    if (vtk == NULL || mesh == NULL) {
        return PPIC_NULL_POINTER;
    }
    const double offset[3] = {0.0, 0.0, 0.0};
    const mesh_size before = vtk->size;
    ppic_status status = mesh->stage == STAGE_NONE ? PPIC_MISSING_STAGE : PPIC_OK;
    for (int32_t cell = 0; cell < mesh->owned_count && status == PPIC_OK; ++cell) {
        const near_cell *near = find_interface(mesh, cell);
        if (near != NULL) {
            const ppic_interface *found = &near->interface;
            const stored_patch patch = {
                found->curvature, found->fell_back != 0.0, {cell + mesh->index_base, 0, 0}};
            status = add_patch(vtk, &near->faces, &found->surface, patch, offset);
        }
    }
    return undo_on_failure(vtk, before, status);
}
