/* What the fractions of a stencil that holds two surfaces say of how those lie. The phase that
 * counts is the scarcer in the centre. */
#ifndef PPIC_RECONSTRUCT_SECOND_SURFACE_H
#define PPIC_RECONSTRUCT_SECOND_SURFACE_H

#include "reconstruct/least_squares.h"
#include "reconstruct/lvira.h"

/* Each way is a unit vector from the centre. */
typedef struct second_surface {
    wide richest[3];  /* To the neighbour that holds the most. */
    wide_mask is_gap; /* The other phase runs through the stencil as a sheet, */
    wide across[3];   /* and this leads across that or a film, to the nearer side. */
    wide mirror[3];   /* See lvira_stencil. */
    wide squares;     /* The sum of the squared shares of the neighbours, but for the mirror's. */
} second_surface;

void WIDE(ppic_survey_second_surface)(const lvira_stencil *stencil, const wide youngs[3],
                                      wide_mask is_film, second_surface *found);

#endif
