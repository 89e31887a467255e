/* Collecting triangulated patches into a ppic_vtk. */
#include "output/surface_mesh.h"

#include "geometry/cells.h"
#include "geometry/paraboloid.h"
#include "geometry/validate.h"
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
        free(vtk->points.items);
        free(vtk->triangles.items);
        free(vtk->patches.items);
        free(vtk);
    }
}

/* Needs room for one more point. */
static size_t find_or_add_point(const patch_intake *intake, const double corner[3])
{
    ppic_vtk *vtk = intake->vtk;
    stored_point *points = vtk->points.items;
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
    find_surface_normal(intake->surface, corner, points[end].normal);
    return vtk->size.points++;
}

static ppic_status make_room(ppic_vtk *vtk)
{
    TRY(RESERVE(vtk->points, vtk->size.points + 3));
    return RESERVE(vtk->triangles, vtk->size.triangles + 1);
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
        vtk->triangles.items[vtk->size.triangles++] = stored;
    }
}

ppic_status ppic_add_stored_patch(ppic_vtk *vtk, const ppic_polyhedron *cell,
                                  const ppic_paraboloid *surface, stored_patch patch,
                                  const double offset[3])
{
    ppic_box bounds;
    TRY(ppic_validate_polyhedron(cell, &bounds));
    TRY(ppic_validate_paraboloid(surface));
    TRY(ppic_validate_numbers(&patch.curvature, 1));
    TRY(RESERVE(vtk->patches, vtk->size.patches + 1));
    double sides[3];
    subtract(bounds.hi, bounds.lo, sides);
    const double weld_distance = WELD_DISTANCE * smaller(sides[0], smaller(sides[1], sides[2]));
    patch_intake intake = {vtk, surface, offset, weld_distance, vtk->size.points, PPIC_OK};
    const triangle_sink sink = {take_triangle, &intake};
    ppic_sweep_patch(cell, &bounds, surface, vtk->resolution, sink);
    vtk->patches.items[vtk->size.patches++] = patch;
    return intake.status;
}
