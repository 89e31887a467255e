/* How much of each triangle of a surface lies below a sheet. */
#ifndef PPIC_CLIP_SHEET_SHARES_H
#define PPIC_CLIP_SHEET_SHARES_H

#include "clip/flux_surface.h"
#include "clip/monomials.h"
#include "clip/sheet.h"
#include "wide/kernel.h"

/* Writes whole vectors, so `shares` needs TRIANGLE_PADDING to spare. */
DECLARE_KERNEL(void, ppic_find_shares_below,
               (const flux_surface *piece, const sheet_frame *frame,
                const double heights[QUADRATIC_TERMS], double *shares));

#endif
