/* What a few samples tell of the surface in a piece. No test depends on the function's scale. */
#ifndef PPIC_GRID_SHAPE_SURVEY_H
#define PPIC_GRID_SHAPE_SURVEY_H

#include "grid/shape_piece.h"

typedef enum piece_kind {
    PIECE_GAS,
    PIECE_LIQUID,
    PIECE_GRAPH, /* The function is monotone along edges[2]. */
    PIECE_UNRESOLVED
} piece_kind;

typedef struct piece_survey {
    piece_kind kind;
    shape_piece turned;    /* The same piece, with the function steepest along edges[2]. */
    shape_piece halves[2]; /* Set if it is unresolved. */
} piece_survey;

void ppic_survey_piece(shape_probe *probe, const shape_piece *piece, piece_survey *survey);

#endif
