/* The part of a cell where a polynomial is negative: the one kernel of all level sets. */
#ifndef PPIC_LEVEL_CUT_H
#define PPIC_LEVEL_CUT_H

#include "level/memory.h"
#include "level/polynomial.h"

/* A box within the cell's bounds, and the polynomial about its middle. */
typedef struct level_part {
    double middle[3], half[3]; /* Half widths are 0 along flat axes. */
    level_polynomial phi;
    flux_surface piece; /* Room for a portion of the cell's boundary within it. */
} level_part;

/* Gives the fraction, which is mixed or just 0 or 1. If it is mixed and `width` is MOMENTS, the
 * stored moments follow it. */
ppic_status ppic_cut_level(level_memory *memory, const cell_shape *cell,
                           const level_polynomial *phi, size_t width, double *results);

/* The same for a box or a ring. */
ppic_status ppic_cut_level_box(level_memory *memory, const cell_frame *frame,
                               const level_polynomial *phi, size_t width, double *results);

/* Whether it has one sign within the cell's bounds. If so, gives the fraction. */
bool ppic_is_level_pure(const cell_frame *frame, const level_polynomial *phi, double *fraction);

/* Four halvings along each axis. */
enum { LEVEL_HALVINGS = 4, LEVEL_PARTS = 3 * LEVEL_HALVINGS + 1 };

typedef struct level_sums {
    double moments[MOMENTS];
    double doubt; /* The volume that the polynomial's own doubt could account for. */
} level_sums;

/* Adds the negative region within parts[0]. The other parts are scratch. */
DECLARE_KERNEL(void, ppic_add_level_parts,
               (const cell_shape *cell, level_part *parts, level_sums *sums));

#endif
