/* Rejecting the fits that are too far off, too steep or too bent for their cells. */
#include "reconstruct/fit.h"

/* The largest slope to be believed, with lengths in cells. The tests pass with twice or half. */
#define MOST_SLOPE 2.0

/* The same for a quadratic coefficient. With twice this, a drop 1 cell across passes for resolved.
 * With half, drops 2 to 4 cells across fall back too often. */
#define MOST_BEND 2.0

/* A flat cell counts as up to this many times as deep as it is. The tests pass with fourfold either
 * way. */
#define MOST_FLATNESS 8.0

void WIDE(ppic_reject_unresolved)(const fit_frame *frame, height_fit *fit)
{
    const wide *cell = frame->cell;
    const wide rise_x = wide_min(cell[0], MOST_FLATNESS * cell[2]);
    const wide rise_y = wide_min(cell[1], MOST_FLATNESS * cell[2]);
    const wide limits[QUADRATIC_TERMS] = {FIT_REACH * wide_max(rise_x, wide_max(rise_y, cell[2])),
                                          MOST_SLOPE * rise_x,
                                          MOST_SLOPE * rise_y,
                                          MOST_BEND * rise_x,
                                          MOST_BEND * (rise_x + rise_y),
                                          MOST_BEND * rise_y};
    wide sizes[QUADRATIC_TERMS];
    evaluate_terms(QUADRATIC_TERMS, cell[0], cell[1], sizes);
    UNROLLED
    for (int i = 0; i < QUADRATIC_TERMS; ++i) {
        fit->trusted = mask_and(fit->trusted, is_less(wide_abs(fit->c[i]) * sizes[i], limits[i]));
    }
    UNROLLED
    for (int i = 0; i < QUADRATIC_TERMS; ++i) {
        fit->c[i] = zero_unless(fit->trusted, fit->c[i]);
    }
}
