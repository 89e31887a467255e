#include "level/plateau.h"

/* In cells. A point that is nearer to a line or a plane lies in it. */
#define LEAST_THICKNESS 1e-3

/* The share of a smooth function's change in a cell that a quadratic may miss. */
#define SMOOTH_MISFIT 0.1

/* Of the space that the samples span, or just their zeros. */
static int count_dimensions(const level_cloud *cloud, bool of_zeros)
{
    const level_sample *samples = cloud->memory->samples.items, *first = NULL;
    double basis[3][3];
    int count = 0;
    for (size_t n = 0; n < cloud->count && count < 3; ++n) {
        if (of_zeros && samples[n].value != 0.0) {
            continue;
        }
        first = first != NULL ? first : &samples[n];
        double *arm = basis[count];
        subtract(samples[n].place, first->place, arm);
        for (int k = 0; k < count; ++k) {
            const double share = dot(arm, basis[k]) / dot(basis[k], basis[k]);
            for (int axis = 0; axis < 3; ++axis) {
                arm[axis] -= share * basis[k][axis];
            }
        }
        count += dot(arm, arm) > LEAST_THICKNESS * LEAST_THICKNESS;
    }
    return count;
}

/* Surfaces that cross, as at a saddle, also run through many samples. But a quadratic fits them. */
static bool is_smooth(const level_cloud *cloud, const double range[2])
{
    static const double half[3] = {0.5, 0.5, 0.5};
    const cloud_choice all = {-HUGE_VAL, HUGE_VAL,
                              ppic_find_level_scale(larger(range[1], -range[0]))};
    level_polynomial phi;
    double sizes[LEVEL_POWERS];
    (void)SELECT_KERNEL(ppic_fit_chosen)(cloud, &all, &phi);
    ppic_bound_terms(&phi, half, sizes);
    return phi.doubt + sizes[3] < SMOOTH_MISFIT * (sizes[1] + sizes[2]);
}

bool ppic_has_zero_plateau(const level_cloud *cloud, const double range[2])
{
    const bool has_both_signs = range[0] < 0.0 && range[1] > 0.0;
    return has_many_zeros(count_ties(cloud, 0.0), cloud->count, has_both_signs) &&
           count_dimensions(cloud, true) == count_dimensions(cloud, false) &&
           !(has_both_signs && is_smooth(cloud, range));
}

/* Continues the liquid's values up to their root. False if they do not tell where that is. */
static bool extend_liquid(const level_cloud *cloud, level_polynomial *phi)
{
    const level_sample *samples = cloud->memory->samples.items;
    double low = 0.0, high = -HUGE_VAL;
    for (size_t n = 0; n < cloud->count; ++n) {
        low = smaller(low, samples[n].value);
        high = larger(high, samples[n].value < 0.0 ? samples[n].value : -HUGE_VAL);
    }
    if (low >= high) {
        return false;
    }
    const cloud_choice liquid = {-HUGE_VAL, 0.0, ppic_find_level_scale(-low)};
    const uint32_t found = SELECT_KERNEL(ppic_fit_chosen)(cloud, &liquid, phi);
    return (list_wanted_terms(cloud->flat_axes) & ~found & LINEAR_BITS) == 0U;
}

void ppic_fit_beside_plateau(const level_cloud *cloud, level_polynomial *phi)
{
    if (cloud->own_sign != 0) {
        make_constant(cloud->own_sign, phi);
    } else if (!extend_liquid(cloud, phi)) {
        const cloud_choice all = {-HUGE_VAL, HUGE_VAL, 1.0};
        level_sample *samples = cloud->memory->samples.items;
        for (size_t n = 0; n < cloud->count; ++n) {
            samples[n].value = samples[n].value < 0.0 ? -1.0 : 1.0;
        }
        (void)SELECT_KERNEL(ppic_fit_chosen)(cloud, &all, phi);
        phi->doubt = cloud->rounding; /* A step's residuals would swallow the whole cell. */
    }
}
