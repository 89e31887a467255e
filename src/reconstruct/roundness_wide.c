/* Correcting a fit to polygons for the standoff of a round surface. See roundness.h. */
#include "reconstruct/fit.h"

#include <string.h>

/* With one, a drop of 3.2 cells a radius is over 1% off. */
enum { ROUNDNESS_PASSES = 2 };

void WIDE(ppic_correct_roundness)(const fit_stencil *s, wide share, height_fit *fit)
{
    wide base[QUADRATIC_TERMS];
    memcpy(base, fit->c, sizeof base);
    for (int pass = 0; pass < ROUNDNESS_PASSES; ++pass) {
        wide change[QUADRATIC_TERMS];
        clear_terms(QUADRATIC_TERMS, change);
        for (int n = 0; n < s->row_count; ++n) {
            fit_row room;
            const fit_row *row = stencil_row(s, n, &room);
            add_to_right_side(change, row, -integrate_standoff(row, fit->c));
        }
        solve(QUADRATIC_TERMS, fit->factors, change);
        memcpy(fit->c, base, sizeof base);
        add_terms(QUADRATIC_TERMS, fit->c, share, change);
        WIDE(ppic_reject_unresolved)(&s->frame, fit);
    }
}
