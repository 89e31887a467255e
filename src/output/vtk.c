/* Collecting triangulated patches, and writing them as VTK PolyData. */
#include "geometry/cells.h"
#include "geometry/vector.h"
#include "grid/block.h"
#include "grid/buffer.h"
#include "output/triangulate.h"
#include "output/xml.h"

#include <stdlib.h>

/* Corners of one patch closer than this share of its cell become one point. The sweep makes them
 * column by column, so only the last few columns need a look. */
#define WELD_DISTANCE 1e-7
enum { WELD_COLUMNS = 8 };

typedef struct stored_triangle {
    size_t points[3], patch;
    double curvature;
} stored_triangle;

typedef struct mesh_size {
    size_t points, triangles, patches;
} mesh_size;

struct ppic_vtk {
    int32_t resolution;
    buffer points;    /* Three doubles each. */
    buffer triangles; /* Of stored_triangle. */
    mesh_size size;
};

typedef struct patch_intake {
    ppic_vtk *vtk;
    const double *offset;
    double curvature, weld_distance;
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
        free(vtk);
    }
}

/* Needs room for one more point. */
static size_t find_or_add_point(const patch_intake *intake, const double corner[3])
{
    ppic_vtk *vtk = intake->vtk;
    double(*points)[3] = vtk->points.data;
    const size_t end = vtk->size.points;
    const size_t window = WELD_COLUMNS * ((size_t)vtk->resolution + 2);
    for (int axis = 0; axis < 3; ++axis) {
        points[end][axis] = corner[axis] + intake->offset[axis];
    }
    for (size_t n = end; n > intake->first_point && end - n < window; --n) {
        double gap[3];
        subtract(points[n - 1], points[end], gap);
        if (fabs(gap[0]) + fabs(gap[1]) + fabs(gap[2]) <= intake->weld_distance) {
            return n - 1;
        }
    }
    return vtk->size.points++;
}

static ppic_status make_room(ppic_vtk *vtk)
{
    TRY(ppic_reserve(&vtk->points, vtk->size.points + 3, 3 * sizeof(double)));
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
    stored_triangle stored = {.patch = vtk->size.patches, .curvature = intake->curvature};
    size_t *p = stored.points;
    for (int n = 0; n < 3; ++n) {
        p[n] = find_or_add_point(intake, triangle->corners[n]);
    }
    if (p[0] != p[1] && p[1] != p[2] && p[2] != p[0]) {
        ((stored_triangle *)vtk->triangles.data)[vtk->size.triangles++] = stored;
    }
}

static ppic_status add_patch(ppic_vtk *vtk, const ppic_polyhedron *cell,
                             const ppic_paraboloid *surface, double curvature,
                             const double offset[3])
{
    ppic_box bounds;
    TRY(ppic_validate_polyhedron(cell, &bounds));
    TRY(ppic_validate_paraboloid(surface));
    TRY(ppic_validate_numbers(&curvature, 1));
    double sides[3];
    subtract(bounds.hi, bounds.lo, sides);
    const double weld_distance = WELD_DISTANCE * smaller(sides[0], smaller(sides[1], sides[2]));
    patch_intake intake = {vtk, offset, curvature, weld_distance, vtk->size.points, PPIC_OK};
    const triangle_sink sink = {take_triangle, &intake};
    ppic_sweep_patch(cell, &bounds, surface, vtk->resolution, sink);
    ++vtk->size.patches;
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
    if (vtk == NULL) {
        return PPIC_NULL_POINTER;
    }
    const double offset[3] = {0.0, 0.0, 0.0};
    const mesh_size before = vtk->size;
    return undo_on_failure(vtk, before, add_patch(vtk, cell, surface, curvature, offset));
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
    double vertices[24];
    ppic_polyhedron polyhedron;
    TRY(ppic_make_box(&box, vertices, &polyhedron));
    return add_patch(vtk, &polyhedron, &found.surface, found.curvature, centre);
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

static void open_array(FILE *file, const char *name, const char *type, int components)
{
    fprintf(file,
            "<DataArray Name=\"%s\" type=\"%s\" NumberOfComponents=\"%d\" format=\"ascii\">\n",
            name, type, components);
}

static void write_piece(FILE *file, const void *content)
{
    const ppic_vtk *vtk = content;
    const double *coordinates = vtk->points.data;
    const stored_triangle *triangles = vtk->triangles.data;
    const size_t count = vtk->size.triangles;
    fprintf(file, "<Piece NumberOfPoints=\"%zu\" NumberOfPolys=\"%zu\">\n<Points>\n",
            vtk->size.points, count);
    open_array(file, "points", "Float64", 3);
    for (size_t n = 0; n < 3 * vtk->size.points; ++n) {
        ppic_print_number(file, coordinates[n]);
        fputc(n % 3 == 2 ? '\n' : ' ', file);
    }
    fputs("</DataArray>\n</Points>\n<Polys>\n", file);
    open_array(file, "connectivity", "Int64", 1);
    for (size_t n = 0; n < count; ++n) {
        const size_t *p = triangles[n].points;
        fprintf(file, "%zu %zu %zu\n", p[0], p[1], p[2]);
    }
    fputs("</DataArray>\n", file);
    open_array(file, "offsets", "Int64", 1);
    for (size_t n = 0; n < count; ++n) {
        fprintf(file, "%zu\n", 3 * (n + 1));
    }
    fputs("</DataArray>\n</Polys>\n<CellData Scalars=\"curvature\">\n", file);
    open_array(file, "curvature", "Float64", 1);
    for (size_t n = 0; n < count; ++n) {
        ppic_print_number(file, triangles[n].curvature);
        fputc('\n', file);
    }
    fputs("</DataArray>\n", file);
    open_array(file, "patch", "Int64", 1);
    for (size_t n = 0; n < count; ++n) {
        fprintf(file, "%zu\n", triangles[n].patch);
    }
    fputs("</DataArray>\n</CellData>\n</Piece>\n", file);
}

ppic_status ppic_vtk_write(const ppic_vtk *vtk, const char *path)
{
    if (vtk == NULL || path == NULL) {
        return PPIC_NULL_POINTER;
    }
    return ppic_write_vtk_file(path, "PolyData", write_piece, vtk);
}
