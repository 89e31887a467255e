/* Where a cell's interface meets a wall. */
#ifndef PPIC_RECONSTRUCT_CONTACT_LINE_H
#define PPIC_RECONSTRUCT_CONTACT_LINE_H

#include "ppic.h"

#include <stdbool.h>

/* The edge of a polygon on a wall, and the angle that a fit is to have there. */
typedef struct contact_line {
    double middle[3];
    double wall[3]; /* Its unit normal, into the fluid. */
    double cosine, sine;
    double span[3]; /* From one end to the other. */
} contact_line;

ppic_status ppic_validate_angle(double angle);

/* Checks a context that may be NULL, but not the faces of its walls. */
ppic_status ppic_validate_context(const ppic_stencil_context *context, int32_t cell_count);

/* `face` holds just the wall's face of a cell. The plane has a unit normal, and like the result is
 * about `origin`. False if it misses the face. */
bool ppic_find_contact_line(const ppic_polyhedron *face, const double origin[3],
                            const ppic_plane *plane, double angle, contact_line *line);

/* The same up to half a face beyond it. A line on or near the face's rim, or at a shallow angle, is
 * often just missed by the plane of the cell that holds it. The caller takes this one for the
 * fitted cell, if it falls in a cell that is too nearly pure to tell of it. */
bool ppic_find_overshot_line(const ppic_polyhedron *face, const double origin[3],
                             const ppic_plane *plane, double angle, contact_line *line);

/* Whether its middle does. The line is about `origin`. */
bool ppic_lies_over_face(const ppic_polyhedron *face, const double origin[3],
                         const contact_line *line);

/* Adds the length of the line in which a surface meets such a face, and the angle's integral. */
ppic_status ppic_add_contact(const ppic_polyhedron *face, const ppic_paraboloid *surface,
                             double *angle_integral, double *length);

/* One face of a box about its centre, with the box's numbering. It borrows `corners`. */
ppic_polyhedron ppic_view_box_face(const double widths[3], int face, double corners[12]);

#endif
