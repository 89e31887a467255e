/* Each arc of the meridian becomes a band of circles, with two triangles between four points. */
#include "output/revolve.h"

#include "geometry/ring.h"
#include "geometry/validate.h"

/* The steps round the axis: so many for each across a cell, up to one that no eye tells apart. */
enum { TURNS_PER_STEP = 32, MOST_TURNS = 512 };

/* Far more than a paraboloid leaves on a box that planes have cut. */
enum { MOST_ARCS = 256 };

static void find_arc_point(const ppic_arc *arc, double t, double point[3])
{
    const double shares[3] = {(1.0 - t) * (1.0 - t), 2.0 * arc->weight * t * (1.0 - t), t * t};
    for (int i = 0; i < 3; ++i) {
        const double places[3] = {arc->start[i], arc->control[i], arc->end[i]};
        point[i] = dot(shares, places) / (shares[0] + shares[1] + shares[2]);
    }
}

static void add_circle(ppic_vtk *vtk, const ring_patch *ring, const double point[3], size_t turns)
{
    const int r = ring->radial;
    const double radius = larger(ring->centre[r] + point[r], 0.0);
    double normal[3];
    find_surface_normal(ring->surface, point, normal);
    for (size_t n = 0; n < turns; ++n) {
        const double angle = TWO_PI * (double)n / (double)turns;
        stored_point *stored = vtk->points.items + vtk->size.points++;
        stored->position[1 - r] = ring->centre[1 - r] + point[1 - r];
        stored->position[r] = radius * cos(angle);
        stored->position[2] = radius * sin(angle);
        stored->normal[1 - r] = normal[1 - r];
        stored->normal[r] = normal[r] * cos(angle);
        stored->normal[2] = normal[r] * sin(angle);
    }
}

/* Joins the last two circles. The patch lies to the left of its arc, towards +z. */
static void join_circles(ppic_vtk *vtk, size_t turns)
{
    const size_t second = vtk->size.points - turns;
    const size_t first = second - turns;
    stored_triangle *triangles = vtk->triangles.items;
    for (size_t n = 0; n < turns; ++n) {
        const size_t next = (n + 1) % turns;
        triangles[vtk->size.triangles++] =
            (stored_triangle){{first + n, second + n, second + next}, vtk->size.patches};
        triangles[vtk->size.triangles++] =
            (stored_triangle){{first + n, second + next, first + next}, vtk->size.patches};
    }
}

static ppic_status add_band(ppic_vtk *vtk, const ring_patch *ring, const ppic_arc *arc)
{
    const size_t steps = (size_t)vtk->resolution;
    const size_t turns = steps < MOST_TURNS / TURNS_PER_STEP ? TURNS_PER_STEP * steps : MOST_TURNS;
    TRY(RESERVE(vtk->points, vtk->size.points + (steps + 1) * turns));
    TRY(RESERVE(vtk->triangles, vtk->size.triangles + 2 * steps * turns));
    for (size_t n = 0; n <= steps; ++n) {
        double point[3];
        find_arc_point(arc, (double)n / (double)steps, point);
        add_circle(vtk, ring, point, turns);
        if (n > 0) {
            join_circles(vtk, turns);
        }
    }
    return PPIC_OK;
}

ppic_status ppic_add_revolved_patch(ppic_vtk *vtk, const ring_patch *ring, stored_patch patch)
{
    /* The meridian is the patch's boundary on the stand's floor. */
    ppic_arc arcs[MOST_ARCS];
    size_t count = 0;
    TRY(ppic_trace_patch(ring->stand, ring->surface, MOST_ARCS, arcs, &count));
    TRY(RESERVE(vtk->patches, vtk->size.patches + 1));
    for (const ppic_arc *arc = arcs; arc < arcs + count; ++arc) {
        if (larger(larger(arc->start[2], arc->end[2]), arc->control[2]) <
            AXIS_ROUNDING * ring->height) {
            TRY(add_band(vtk, ring, arc));
        }
    }
    vtk->patches.items[vtk->size.patches++] = patch;
    return PPIC_OK;
}
