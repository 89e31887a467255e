#include "scriven.h"

#include <math.h>

enum { PANELS = 400, BISECTIONS = 50 };

/* The temperature's rise out to 1 / (1 - end) radii, but for a factor. By Simpson's rule. */
static double integrate(const scriven *exact, double end)
{
    const double beta = exact->beta, expansion = 1.0 - 1.0 / exact->density_ratio;
    /* Beyond this the integrand is below 1e-15. */
    const double width = fmin(end, 6.0 / (6.0 + beta)) / PANELS;
    double sum = 0.0;
    for (int n = 0; n <= PANELS; ++n) {
        const double z = n * width, weight = n % PANELS == 0 ? 1.0 : 2.0 + 2.0 * (n % 2);
        sum += weight * exp(-beta * beta * (pow(1.0 - z, -2.0) - 2.0 * expansion * z - 1.0));
    }
    return sum * width / 3.0;
}

double scriven_temperature(const scriven *exact, double radii)
{
    return radii > 1.0 ? integrate(exact, 1.0 - 1.0 / radii) / exact->integral : 0.0;
}

scriven solve_scriven(double stefan, double density_ratio)
{
    const double jakob = stefan * density_ratio;
    scriven exact = {.density_ratio = density_ratio, .beta = 1.0 + jakob, .layer = 1.0};
    for (int n = 1; n <= BISECTIONS; ++n) {
        exact.integral = integrate(&exact, 1.0);
        const double excess = 2.0 * exact.beta * exact.beta * exact.integral - jakob;
        exact.beta -= copysign(ldexp(1.0 + jakob, -n), excess);
    }
    for (int n = 1; n <= BISECTIONS; ++n) {
        const double excess = scriven_temperature(&exact, 1.0 + exact.layer) - 0.99;
        exact.layer -= copysign(ldexp(1.0, -n), excess);
    }
    return exact;
}
