/* Triangle soups: closed surfaces, or any share of one, as loose outward triangles.
 *
 * Every operation here is a sum over triangles, so a surface of any size may pass through in
 * portions. Its moments count each point with its winding number. For *_wide.c files. */
#ifndef PPIC_ADVECT_SOUP_H
#define PPIC_ADVECT_SOUP_H

#include "ppic.h"
#include "wide/wide.h"

enum { SOUP_CAPACITY = 72, SOUP_PADDING = 8 /* Room to store a whole vector after the last. */ };

typedef struct soup {
    double corners[3][3][SOUP_CAPACITY + SOUP_PADDING]; /* [corner][axis][triangle] */
    int count;
} soup;

/* A plane, and the point on it about which cut surfaces are closed again by a fan. All portions of
 * a surface need the same hub. A corner of the surface is the cheapest one. */
typedef struct knife {
    double normal[3], hub[3];
} knife;

/* Replaces sides[0] by what lies behind the knife and sides[1] by the rest, each with its cap.
 * Either may be NULL. Starts at triangle `first`, stops before a side can overflow, and returns
 * the triangle at which to go on. */
int WIDE(ppic_cut_soup)(const soup *whole, int first, const knife *blade, soup *const sides[2]);

/* Adds to `sum` the moments of all that the soup encloses; first moments only on request. */
void WIDE(ppic_add_soup)(const soup *piece, bool with_first_moments, ppic_moments *sum);

/* The same for the part below a surface. `length` is the size of the cell. */
void WIDE(ppic_add_soup_liquid)(const soup *piece, const ppic_paraboloid *surface, double length,
                                bool with_first_moments, ppic_moments *sum);

#endif
