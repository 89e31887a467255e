#include "mesh/flux/upstream.h"

#include "geometry/paraboloid.h"

#include <math.h>

/* A surface that leans further than this from a cell's own is another surface. The tests pass with
 * 0.3 and with 0.95. */
#define LEAST_LIKE_COSINE 0.8

/* The cosine between a normal and the flow, on a steady surface and on one that the flow moves. At
 * the inlet of a jet 2.6 cells in radius, normals are off by up to the first. */
#define STEADY_COSINE 0.2
#define MOVING_COSINE 0.4

/* Of a patch along the flow, over its cell's: over this range the ring takes over. The tests pass
 * with twice or half. */
#define FULL_LENGTH 0.95
#define TAPERED_LENGTH 0.8

static bool find_polygon(const near_cell *near, double fraction, double unit,
                         polygon_moments *polygon)
{
    const mesh_cell *cell = &near->measures;
    const cell_section section = ppic_find_section(cell, fraction, &near->interface.plane);
    return ppic_measure_section(cell, &section, cell->centre, unit, polygon);
}

/* Returns how far a point lies above a surface, to first order, and gives the normal there. */
static double measure_height(const ppic_paraboloid *surface, const double point[3],
                             double normal[3])
{
    double local[3];
    to_surface_frame(surface, point, local);
    find_phi_gradient(surface, local[0], local[1], normal);
    return measure_phi(surface, local) / normalise_any(normal);
}

/* A steady surface is the same all along a streamline, so a neighbour is asked where its patch
 * lies. Its slope, carried on upstream, would grow waves. */
static void slide_pivot(const near_cell *near, const near_cell *other, const polygon_moments *patch,
                        double unit, double point[3])
{
    const double *pivot = near->upstream.shift.pivot;
    double arm[3];
    for (int i = 0; i < 3; ++i) {
        arm[i] = other->measures.centre[i] + unit * patch->centroid[i] - pivot[i];
    }
    const double slide = near->upstream.steadiness * dot(arm, near->upstream.way);
    for (int i = 0; i < 3; ++i) {
        point[i] = pivot[i] + slide * near->upstream.way[i];
    }
}

/* Adds the step from the cell's surface to the mean of its ring's, by area, times `say`. */
static ppic_status add_ring(ppic_mesh *mesh, const double *fractions, double unit, double say,
                            near_cell *near)
{
    const int32_t *ring = NULL;
    TRY(ppic_recall_stencil(mesh, near, &ring));
    surface_shift *shift = &near->upstream.shift;
    double normal[3];
    const double own_height = measure_height(&near->interface.surface, shift->pivot, normal);
    double weights = DBL_MIN;
    for (int32_t n = 0; n < near->stencil_count; ++n) {
        const near_cell *other = find_interface(mesh, ring[n]);
        polygon_moments polygon;
        if (other == NULL || mesh->phases[ring[n]] != MESH_MIXED ||
            !find_polygon(other, fractions[ring[n]], unit, &polygon)) {
            continue;
        }
        double others[3];
        double point[3];
        slide_pivot(near, other, &polygon, unit, point);
        const double height = measure_height(&other->interface.surface, point, others);
        const double cosine = dot(normal, others);
        const double weight = polygon_area(&polygon) * larger(cosine - LEAST_LIKE_COSINE, 0.0);
        shift->rise += weight * clamp(own_height - height, -unit, unit);
        for (int i = 0; i < 3; ++i) {
            shift->lean[i] += weight * (cosine * normal[i] - others[i]);
        }
        weights += weight;
    }
    shift->rise = say * shift->rise / weights;
    for (int i = 0; i < 3; ++i) {
        shift->lean[i] = say * shift->lean[i] / weights;
    }
    shift->is_set = true;
    return PPIC_OK;
}

ppic_status ppic_view_patch(ppic_mesh *mesh, const double *fractions, bool may_shift,
                            near_cell *near)
{
    upstream_view *view = &near->upstream;
    const double unit = 2.0 * ppic_measure_spread(&near->measures, view->way);
    polygon_moments polygon;
    if (!find_polygon(near, fractions[near->index], unit, &polygon)) {
        return PPIC_OK;
    }
    for (int i = 0; i < 3; ++i) {
        view->shift.pivot[i] = near->measures.centre[i] + unit * polygon.centroid[i];
    }
    view->area = polygon_area(&polygon) * unit * unit;
    measure_height(&near->interface.surface, view->shift.pivot, view->normal);
    const double cosine = fabs(dot(view->normal, view->way));
    view->steadiness = clamp((MOVING_COSINE - cosine) / (MOVING_COSINE - STEADY_COSINE), 0.0, 1.0);

    const double spreads[2] = {dot(polygon.spread[0], view->way),
                               dot(polygon.spread[1], view->way)};
    const double length = sqrt(12.0 * (spreads[0] * spreads[0] + spreads[1] * spreads[1]));
    const double say = smaller((FULL_LENGTH - length) / (FULL_LENGTH - TAPERED_LENGTH), 1.0);
    return may_shift && say > 0.0 ? add_ring(mesh, fractions, unit, say, near) : PPIC_OK;
}

void ppic_shift_surface(const surface_shift *shift, ppic_paraboloid *surface)
{
    double arm[3];
    subtract(surface->origin, shift->pivot, arm);
    const double rise = shift->rise + dot(shift->lean, arm);
    for (int i = 0; i < 3; ++i) {
        surface->origin[i] += rise * surface->axes[2][i];
    }
    surface->sx -= dot(shift->lean, surface->axes[0]);
    surface->sy -= dot(shift->lean, surface->axes[1]);
}
