/* A drop moves with a uniform flow through a periodic box, so any other motion is an error.
 * -DAIR=1 makes it water in air. -DSTOCK=1 uses Basilisk's own planes and height functions. */
#include "grid/multigrid3D.h"
#include "navier-stokes/centered.h"
#if STOCK
#include "two-phase.h"
#include "tension.h"
#else
#include "ppic-two-phase.h"
#endif

#include <ppic.h>

#define DIAMETER 0.4
#define LAPLACE_NUMBER 12000.
#define END_TIME 1.5

coord stream;
double start_volume, parasitic_integral, parasitic_peak;

int main(void)
{
    N = 32;
    size(1. [0]); /* All is dimensionless. */
    origin(-0.5, -0.5, -0.5);
    periodic(right);
    periodic(top);
    periodic(front);

    f.sigma = 1.;
    rho1 = rho2 = 1.;
    mu1 = mu2 = sqrt(DIAMETER / LAPLACE_NUMBER);
#if AIR
    rho2 = 0.001 * rho1;
    mu2 = 0.018 * mu1;
#endif
    stream = (coord){3. / sqrt(14.), 2. / sqrt(14.), 1. / sqrt(14.)};
    DT = 0.9 [0] * sqrt((rho1 + rho2) * cube(L0 / N) / (4. * pi * f.sigma));
    TOLERANCE = 1e-6;
    run();
}

static double drop_function(const double p[3], void *context)
{
    return sq(p[0]) + sq(p[1]) + sq(p[2]) - sq(DIAMETER / 2.);
}

/* Basilisk's fraction() is of second order, which is too rough a start for paraboloids. */
static double drop_fraction(double x, double y, double z, double half)
{
    const ppic_shape drop = {drop_function, NULL};
    const ppic_box cube = {{x - half, y - half, z - half}, {x + half, y + half, z + half}};
    double share = 0.;
    const ppic_status status = ppic_shape_box_fraction(&cube, &drop, &share);
    assert(status == PPIC_OK);
    return share;
}

event init(i = 0)
{
    foreach () {
        f[] = drop_fraction(x, y, z, Delta / 2.);
        foreach_dimension ()
            u.x[] = stream.x;
    }
    start_volume = statsf(f).sum;
}

event end_timestep(i++)
{
    double largest = 0.;
    foreach (reduction(max : largest)) {
        const double slip = sq(u.x[] - stream.x) + sq(u.y[] - stream.y) + sq(u.z[] - stream.z);
        largest = max(largest, slip);
    }
    parasitic_integral += sqrt(largest) * dt;
    parasitic_peak = max(parasitic_peak, sqrt(largest));
}

event report(t = END_TIME)
{
    printf("parasitic_mean = %.6e\n", parasitic_integral / t);
    printf("parasitic_peak = %.6e\n", parasitic_peak);
    printf("volume_drift = %.6e\n", fabs(statsf(f).sum / start_volume - 1.));
}
