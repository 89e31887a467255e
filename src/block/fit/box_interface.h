/* Planes as the interfaces of boxes, about their centres. A box is a ring unless its `taper` is
 * NULL: see geometry/ring_plane.h. `flat_axes` has a bit for each axis along which nothing varies.
 */
#ifndef PPIC_BLOCK_FIT_BOX_INTERFACE_H
#define PPIC_BLOCK_FIT_BOX_INTERFACE_H

#include "ppic.h"

#include <stdbool.h>

/* A width rounded to 37 bits, by Veltkamp's splitting. An interface gets its shape from these, and
 * its position from the true widths. A periodic ghost, whose nodes are rounded otherwise than its
 * original's, thus breaks the ties of a symmetric stencil the same way, and no volume leaks. */
static inline double nominal_width(double width)
{
    const double scaled = (0x1p16 + 1.0) * width;
    const double rest = scaled - width;
    return scaled - rest;
}

static inline bool has_axis(unsigned axes, unsigned axis)
{
    return (axes >> axis & 1U) != 0U;
}

/* Drops a normal's parts along the flat axes. One that has no others takes the first that is left.
 */
void ppic_drop_flat_parts(unsigned flat_axes, double normal[3]);

/* Gives a valid plane a unit normal and the cell's fraction. One from LVIRA keeps its bits. */
void ppic_settle_plane(const double widths[3], unsigned flat_axes, const double *taper,
                       double fraction, ppic_plane *plane);

/* Turns a wisp's plane so that it only cuts off a corner, where it has the least area. */
void ppic_corner_plane(const double widths[3], unsigned flat_axes, const double *taper,
                       double fraction, ppic_plane *plane);
bool ppic_is_corner_plane(const double widths[3], unsigned flat_axes, double fraction,
                          const double normal[3]);

/* Makes a plane of unit normal the interface's surface. */
void ppic_flatten_interface(ppic_interface *interface, const ppic_plane *plane, bool fell_back);

#endif
