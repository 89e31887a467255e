/* A film of water in air, 1.2 cells thick, whose free edge tension pulls back. It writes its
 * outline at three times, for docs/figures/basilisk.gnuplot. -DSTOCK=1 leaves libppic out. */
#include "navier-stokes/centered.h"
#define FILTERED 1
#include "two-phase.h"
#include "tension.h"
#if !STOCK
#include "ppic-tension.h"
#endif
#include "navier-stokes/conserving.h"

#define LEVEL 6
#define THICKNESS 1.2
#define START 56.

int main(void)
{
    size(64. [0]); /* Lengths are in cells. */
    DT = 1. [0];
    origin(0., -32.5);
    rho2 = 1.2e-3, mu1 = 0.1, mu2 = 0.018 * mu1;
    f.sigma = 1.;
    TOLERANCE = 1e-4;
    init_grid(1 << LEVEL);
    run();
}

event init(i = 0)
{
    fraction(f, THICKNESS / 2. - hypot(max(x - START, 0.), y));
}

event adapt(i++)
{
    adapt_wavelet({f, u}, (double[]){1e-3, 1e-2, 1e-2}, LEVEL, 3);
}

event outline(t = {0., 15., 30.})
{
    output_facets(f, stdout);
    printf("\n\n");
}
