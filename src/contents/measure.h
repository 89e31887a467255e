/* The one reader of what a cell holds: its moments within a polyhedron. */
#ifndef PPIC_CONTENTS_MEASURE_H
#define PPIC_CONTENTS_MEASURE_H

#include "contents/contents.h"

typedef enum survey_depth { VOLUME_AND_AREA, ALL_MOMENTS, MOMENTS_AND_SHADOWS } survey_depth;

typedef struct contents_survey {
    double moments[MOMENTS];
    double area;                     /* Of both shadows: d volume / d p[0]. */
    double shadows[2][SEXTIC_TERMS]; /* Of each sheet's patch, as in sheet_queue.h. */
} contents_survey;

DECLARE_KERNEL(void, ppic_survey_contents,
               (const cell_shape *shape, const placed_contents *placed, survey_depth depth,
                contents_survey *survey));

static inline void survey_in_cell(const cell_shape *shape, const contents *held, survey_depth depth,
                                  contents_survey *found)
{
    placed_contents placed;
    ppic_place_contents(held, &SAME_PLACE, &shape->frame->bounds, &placed);
    SELECT_KERNEL(ppic_survey_contents)(shape, &placed, depth, found);
}

/* Adds the moments of all within a surface. */
DECLARE_KERNEL(void, ppic_add_enclosed,
               (const flux_surface *portions, int count, double moments[MOMENTS]));

/* For *_wide.c files. Adds `sign` times the phase of the contents, or else of the other one. */
struct sheet_queue;
void WIDE(ppic_queue_contents)(const flux_surface *piece, const placed_contents *placed,
                               bool of_other, double sign, struct sheet_queue *queue);

#endif
