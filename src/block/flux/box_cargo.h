/* What crosses the face of a box when cells hold contents, and how it moves the cell. Blocks and
 * trees share this. Lengths are from the centre of the face. */
#ifndef PPIC_BLOCK_FLUX_BOX_CARGO_H
#define PPIC_BLOCK_FLUX_BOX_CARGO_H

#include "block/flux/donors.h"

typedef struct box_face {
    int axis;
    double widths[3]; /* But for the one along the axis. */
    int radial;       /* Negative unless the cells are rings. */
    double radius;    /* Of its centre. */
} box_face;

/* A cell that a flux may draw on. */
typedef struct box_donor {
    const held_cell *cell; /* NULL if it holds an even `share` of liquid, as pure cells do. */
    double share;
    double centre[3];
} box_donor;

/* The slab of a split sweep, whose depth follows the shear: `rise` is that of u dt across the face
 * along each axis. Level slabs would turn nothing within a cell. No corner goes beyond `reach`. */
void ppic_build_sheared_slab(const box_face *face, double travel, const double rise[3],
                             double reach, flux_polyhedron *slab);

/* `donors` has its nodes and its range, and `cells` an entry for each donor in that. */
void ppic_measure_box_cargo(const box_face *face, const flux_polyhedron *region,
                            donor_cells *donors, const box_donor cells[MOST_DONORS],
                            flux_surface pieces[MOST_PIECES], cargo *load);

/* The same where all of the region holds one phase. */
void ppic_measure_pure_cargo(const box_face *face, const flux_polyhedron *region, bool is_liquid,
                             flux_surface pieces[MOST_PIECES], cargo *load);

/* Adds one of a cell's faces to its departure. The cell's centre is at `centre`. `pieces` is NULL
 * unless the whole is wanted. */
void ppic_add_box_departure(const box_face *face, const flux_polyhedron *region,
                            const cell_frame *frame, const double centre[3], flux_surface *pieces,
                            departure *found);

#endif
