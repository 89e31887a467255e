/* What contents amount to, in the host's lengths. */
#ifndef PPIC_CONTENTS_DESCRIBE_H
#define PPIC_CONTENTS_DESCRIBE_H

#include "contents/contents.h"

typedef struct contents_summary {
    ppic_contents kind;
    double size; /* A film's thickness, or the radius of a thread or a bead. */
    /* Of the ellipsoid that it resembles near the phase's centroid, thinnest last. An inverse is 0
     * where it has no end. A surface has none of these. */
    double inverse_radii[3], axes[3][3];
    double cell_width; /* Along the last axis. */
    double fullness;   /* Its size over that of the ellipsoid. */
    /* In the contents' frame: the greatest half thickness nearby, and where that is. */
    double thickest, core[2];
} contents_summary;

/* `phase` is that of which the contents are made. */
contents_summary ppic_describe_contents(const contents *held, const cell_frame *frame,
                                        const double phase[MOMENTS]);

/* A gradient in a cell's coordinates, per length. */
static inline void leave_gradient(const cell_frame *frame, const double own[3], double gradient[3])
{
    for (int i = 0; i < 3; ++i) {
        gradient[i] = own[0] * frame->to_cell[0][i] + own[1] * frame->to_cell[1][i] +
                      own[2] * frame->to_cell[2][i];
    }
}

#endif
