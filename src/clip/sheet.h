/* A sheet is the paraboloid z = h(x, y) in an affine frame. */
#ifndef PPIC_CLIP_SHEET_H
#define PPIC_CLIP_SHEET_H

/* Right-handed. Coordinate i is rows[i] . (p, 1), and z alone changes along `axis`, at rate 1. */
typedef struct sheet_frame {
    double rows[3][4], axis[3];
} sheet_frame;

#endif
