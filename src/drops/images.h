/* The pieces of a body, brought together across periodic sides. */
#ifndef PPIC_DROPS_IMAGES_H
#define PPIC_DROPS_IMAGES_H

#include "drops/census.h"

/* A piece. The last four count in a root. */
typedef struct member {
    double shift[3]; /* While they are joined, it brings the piece beside its parent. */
    int32_t parent;
    int32_t size, body;
    unsigned wraps; /* A bit for each axis. */
    double core;
} member;

/* A cell has no more pairs of opposite images around it. */
enum { MOST_PERIODS = 13 };

typedef struct period {
    double shift[3], top; /* The box ends where a point's dot product with the shift is that. */
} period;

typedef struct period_list {
    period items[MOST_PERIODS];
    int count;
} period_list;

/* Each piece then has for its parent the lowest of its body, and all have shifts to one image. */
ppic_status ppic_join_pieces(census *job, period_list *periods);

/* Moves a point by whole periods into the box. */
void ppic_fold_point(const period_list *periods, double point[3]);

#endif
