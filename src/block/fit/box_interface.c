#include "block/fit/box_interface.h"

#include "geometry/paraboloid.h"
#include "geometry/ring_plane.h"
#include "reconstruct/wisps.h"

#include <math.h>

/* A few roundings of a number of order 1. With a tenth of this, stencils no longer get the bits of
 * their block. */
#define SETTLED_PLANE 4e-15

/* A normal that leans less than this may do so by rounding, which must not choose the corner. The
 * tests pass with tenfold either way. */
#define LEAST_LEAN 1e-3

void ppic_drop_flat_parts(unsigned flat_axes, double normal[3])
{
    for (unsigned axis = 0; axis < 3; ++axis) {
        normal[axis] = has_axis(flat_axes, axis) ? 0.0 : normal[axis];
    }
    if (normal[0] == 0.0 && normal[1] == 0.0 && normal[2] == 0.0) {
        unsigned axis = 0;
        while (axis < 3 && has_axis(flat_axes, axis)) {
            ++axis;
        }
        normal[axis % 3] = 1.0; /* A lone cell takes x, since a ring can have no normal along z. */
    }
}

void ppic_settle_plane(const double widths[3], unsigned flat_axes, const double *taper,
                       double fraction, ppic_plane *plane)
{
    ppic_drop_flat_parts(flat_axes, plane->normal);
    if (fabs(dot(plane->normal, plane->normal) - 1.0) > SETTLED_PLANE) {
        ppic_normalise(plane->normal, plane->normal);
    }
    double mapped[3];
    const double unit = map_normal_to_cube(plane->normal, widths, mapped);
    if (fabs(plane->offset) >= 3.0 * unit ||
        fabs(cut_cell_by_plane(mapped, plane->offset / unit, taper).fraction - fraction) >
            SETTLED_PLANE) {
        plane->offset = unit * place_cell_plane(mapped, fraction, taper);
    }
}

void ppic_corner_plane(const double widths[3], unsigned flat_axes, const double *taper,
                       double fraction, ppic_plane *plane)
{
    const double shortest = nominal_width(smaller(smaller(widths[0], widths[1]), widths[2]));
    double mapped[3];
    map_normal_to_cube(plane->normal, widths, mapped);
    for (int i = 0; i < 3; ++i) {
        plane->normal[i] =
            (mapped[i] < -LEAST_LEAN ? -shortest : shortest) / nominal_width(widths[i]);
    }
    ppic_drop_flat_parts(flat_axes, plane->normal);
    ppic_normalise(plane->normal, plane->normal);
    const double unit = map_normal_to_cube(plane->normal, widths, mapped);
    plane->offset = unit * place_cell_plane(mapped, fraction, taper);
}

bool ppic_is_corner_plane(const double widths[3], unsigned flat_axes, double fraction,
                          const double normal[3])
{
    if (!is_nearly_pure(fraction)) {
        return false;
    }
    double mapped[3] = {normal[0], normal[1], normal[2]};
    scale_to_one(mapped);
    const double nominal[3] = {nominal_width(widths[0]), nominal_width(widths[1]),
                               nominal_width(widths[2])};
    map_normal_to_cube(mapped, nominal, mapped);
    double product = 1.0;
    for (unsigned axis = 0; axis < 3; ++axis) {
        product *= has_axis(flat_axes, axis) ? 1.0 : fabs(mapped[axis]);
    }
    /* With two flat axes a cell has no corner to cut off. */
    return count_bits(flat_axes) < 2 && product > 1.0 - 4.0 * SETTLED_PLANE;
}

void ppic_flatten_interface(ppic_interface *interface, const ppic_plane *plane, bool fell_back)
{
    const double *normal = plane->normal;
    ppic_paraboloid *surface = &interface->surface;
    ppic_frame_from_normal(normal, surface->axes);
    for (int i = 0; i < 3; ++i) {
        surface->origin[i] = plane->offset * normal[i];
    }
    surface->a = surface->b = surface->sx = surface->sy = 0.0;
    interface->curvature = 0.0;
    interface->fell_back = fell_back ? 1.0 : 0.0;
}
