/* What a few samples tell of the surface in a piece. No test depends on the function's scale. */
#ifndef PPIC_SHAPE_SURVEY_H
#define PPIC_SHAPE_SURVEY_H

#include "shape/piece.h"

#include <math.h>

typedef enum piece_kind {
    PIECE_GAS,
    PIECE_LIQUID,
    PIECE_GRAPH, /* The function is smooth, and monotone along edges[2]. */
    PIECE_UNRESOLVED
} piece_kind;

typedef struct piece_survey {
    piece_kind kind;
    shape_piece turned;    /* The same piece, with the function varying most along edges[2]. */
    double variation;      /* About how much it varies along that edge. */
    double nonlinearity;   /* The range of its departure from a linear function. */
    double noise;          /* The error of its values, or 0 if it is as good as a double's. */
    double blur;           /* How far rounding moves the surface, as a share of the piece. */
    shape_piece halves[2]; /* Set if it is unresolved. */
} piece_survey;

/* A change of this many blurs is not rounding. With ten times this, a function in floats gives a
 * fraction that is 2e-6 off. */
#define BLUR_MARGIN 8.0

static inline double bound_rounding(const piece_survey *survey)
{
    return BLUR_MARGIN * survey->blur * survey->variation;
}

/* The step from a face that best gives a slope there, between rounding and curvature. */
static inline double find_inset(const piece_survey *survey)
{
    return 0.5 * sqrt(survey->blur);
}

/* Sets the noise and the blur only for a graph. */
void ppic_survey_piece(shape_probe *probe, const shape_piece *piece, piece_survey *survey);

/* Sets them for any piece that is not pure. */
void ppic_measure_noise(shape_probe *probe, piece_survey *survey);

#endif
