/* A stencil's polygons and contact lines in the fit's frame, whichever way they face. A fit's rows
 * hold only their shadows on z = 0. */
#ifndef PPIC_RECONSTRUCT_FACETS_H
#define PPIC_RECONSTRUCT_FACETS_H

#include "reconstruct/fit.h"

/* A polygon stands wholly sideways where the cosine to the cell's own is smaller than this in size,
 * and not at all from TURNED_COSINE on. So the far side of a film or a gap raises no doubt. The
 * tests pass with twice or half. */
#define SIDEWAYS_COSINE 0.3

/* Along a straight axis all is at 0. */
typedef struct facets {
    const fit_stencil *stencil;
    wide to_cells[3][3], middle[3]; /* Those of the stencil. */
} facets;

typedef struct facet {
    wide centroid[3], spread[2][3], normal[3];
    wide area;     /* Times its say. About an axis, that of a meridian of unit width. */
    wide distance; /* From the frame's origin, in cells. */
    wide offset;   /* From the middle of the fitted cell, likewise. */
} facet;

/* A contact line, with the normal that the surface is to have there. */
typedef struct facet_edge {
    wide point[3], normal[3];
    wide weight, distance; /* As in contact_row. */
} facet_edge;

void WIDE(ppic_open_facets)(const fit_stencil *s, facets *all);
void WIDE(ppic_find_facet)(const facets *all, int n, facet *found);
void WIDE(ppic_find_facet_edge)(const facets *all, int n, facet_edge *found);

/* A vector's length in cells. */
WIDE_INLINE wide count_cells_along(const facets *all, const wide vector[3])
{
    const wide cells[3] = {wide_dot(all->to_cells[0], vector), wide_dot(all->to_cells[1], vector),
                           wide_dot(all->to_cells[2], vector)};
    return wide_sqrt(wide_dot(cells, cells));
}

/* The sphere or cylinder that lies nearest to them all. See round_fit_wide.c. */
typedef struct round_fit {
    wide curvature;
    wide bend; /* Its larger principal curvature, per cell. */
} round_fit;

round_fit WIDE(ppic_fit_round)(const facets *all);

#endif
