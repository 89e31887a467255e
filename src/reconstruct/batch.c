#include "reconstruct/batch.h"

#include "geometry/box_plane.h"
#include "geometry/paraboloid.h"

#include <math.h>

void ppic_queue_facet(facet_batch *batch, const double widths[3], const double normal[3],
                      double fraction, facet *result)
{
    const int cell = batch->count++;
    result->tilts = 0;
    for (int axis = 0; axis < 3; ++axis) {
        result->tilts |= (uint64_t)(normal[axis] != 0.0) << (unsigned)axis;
        batch->widths[axis][cell] = widths[axis];
        batch->normals[axis][cell] = normal[axis];
    }
    batch->fractions[cell] = fraction;
    batch->results[cell] = result;
    if (batch->count == BATCH_CELLS) {
        ppic_flush_facets(batch);
    }
}

void ppic_flush_facets(facet_batch *batch)
{
    SELECT_KERNEL(ppic_measure_facets)(batch);
    batch->count = 0;
}

void ppic_settle_plane(const double widths[3], double fraction, ppic_plane *plane)
{
    const double rounding = 4e-15;
    if (fabs(dot(plane->normal, plane->normal) - 1.0) > rounding) {
        ppic_normalise(plane->normal, plane->normal);
    }
    double mapped[3];
    const double unit = map_normal_to_cube(plane->normal, widths, mapped);
    if (fabs(plane->offset) >= 3.0 * unit ||
        fabs(cut_cube_by_plane(mapped, plane->offset / unit).fraction - fraction) > rounding) {
        plane->offset = unit * place_plane(mapped, fraction);
    }
}

void ppic_flatten_interface(ppic_interface *interface, bool fell_back)
{
    const double *normal = interface->plane.normal;
    ppic_paraboloid *surface = &interface->surface;
    ppic_frame_from_normal(normal, surface->axes);
    for (int i = 0; i < 3; ++i) {
        surface->origin[i] = interface->plane.offset * normal[i];
    }
    surface->a = surface->b = surface->sx = surface->sy = 0.0;
    interface->curvature = 0.0;
    interface->fell_back = fell_back ? 1.0 : 0.0;
}

static void average_curvature(const fit_batch *batch, int cell)
{
    ppic_interface *result = batch->results[cell];
    ppic_box box;
    for (int axis = 0; axis < 3; ++axis) {
        box.hi[axis] = 0.5 * batch->widths[axis][MOST_RADIUS][cell];
        box.lo[axis] = -box.hi[axis];
    }
    ppic_patch patch;
    if (ppic_integrate_box_patch(&box, &result->surface, &patch) == PPIC_OK && patch.area > 0.0) {
        result->curvature = patch.curvature_integral / patch.area;
    }
}

/* True if the interface runs on along the axis and no polygon tilts that way, as in 2D. */
static bool is_straight(const fit_batch *batch, int cell, int axis)
{
    const int32_t centre = stencil_place(0, 0, 0);
    const int32_t step = 1 << (PLACE_BITS * axis);
    bool runs_on = false;
    for (int32_t n = 0; n < batch->row_counts[cell]; ++n) {
        const int32_t place = batch->row_places[n][cell];
        const facet *neighbour = &batch->facets[batch->row_facets[n][cell]];
        if (((neighbour->tilts >> (unsigned)axis) & 1U) != 0U) {
            return false;
        }
        if (place == centre - step || place == centre + step) {
            runs_on = runs_on || neighbour->density != 0.0;
        }
    }
    return runs_on;
}

static void keep_centre_layer(fit_batch *batch, int cell, int axis)
{
    int32_t kept = 0;
    for (int32_t n = 0; n < batch->row_counts[cell]; ++n) {
        batch->row_facets[kept][cell] = batch->row_facets[n][cell];
        batch->row_places[kept][cell] = batch->row_places[n][cell];
        kept += place_position(batch->row_places[n][cell], axis) == MOST_RADIUS;
    }
    batch->row_counts[cell] = kept;
}

/* A straight interface is fitted by a cylinder, to one layer of cells. With all the layers, the
 * uneven weights would turn some of the misfit into a curvature along the axis. */
static void find_straight_axes(fit_batch *batch, int cell)
{
    for (int axis = 0; axis < 3; ++axis) {
        const bool straight = is_straight(batch, cell, axis);
        batch->straight[axis][cell] = straight ? 1.0 : 0.0;
        if (straight) {
            keep_centre_layer(batch, cell, axis);
        }
    }
}

void ppic_fit_batch(fit_batch *batch)
{
    for (int cell = 0; cell < batch->count; ++cell) {
        find_straight_axes(batch, cell);
    }
    SELECT_KERNEL(ppic_run_fit)(batch);
    for (int cell = 0; cell < batch->count; ++cell) {
        if (batch->results[cell]->fell_back != 0.0) {
            ppic_flatten_interface(batch->results[cell], true);
        } else if (batch->settings.method == PPIC_JIBBEN) {
            average_curvature(batch, cell);
        }
    }
}
