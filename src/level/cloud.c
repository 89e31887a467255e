/* A clipped value cannot be told from a true one by itself, but it is always the greatest or the
 * least. So those two are left out wherever the others will do. */
#include "level/cloud.h"

enum { TERMS_TO_DEGREE_2 = 10 };

/* A bit for each term that varies along no flat axis. */
static uint32_t list_wanted_terms(unsigned flat_axes)
{
    uint32_t wanted = 0;
    UNROLLED
    for (unsigned n = 0; n < CUBIC_TERMS; ++n) {
        const int *powers = cubic_powers((int)n);
        const unsigned axes =
            (powers[0] > 0 ? 1U : 0U) | (powers[1] > 0 ? 2U : 0U) | (powers[2] > 0 ? 4U : 0U);
        wanted |= (axes & flat_axes) == 0U ? 1U << n : 0U;
    }
    return wanted;
}

static void find_range(const level_cloud *cloud, const cloud_choice *choice, double range[2])
{
    const level_sample *samples = cloud->memory->samples.items;
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (size_t n = 0; n < cloud->count; ++n) {
        const double value = samples[n].value;
        low = smaller(low, value > choice->low ? value : HUGE_VAL);
        high = larger(high, value < choice->high ? value : -HUGE_VAL);
    }
    range[0] = low;
    range[1] = high;
}

static double scale_range(const double range[2])
{
    return range[0] <= range[1] ? ppic_find_level_scale(larger(range[1], -range[0])) : 1.0;
}

/* Whether the samples that were left out miss the fit by no more than it bends there. */
static bool are_extremes_smooth(const level_cloud *cloud, const cloud_choice *inner,
                                const level_polynomial *phi)
{
    const double gradient[3] = {phi->of[1][0][0], phi->of[0][1][0], phi->of[0][0][1]};
    const double unit = 1.0 / inner->scale;
    for (size_t n = 0; n < cloud->count; ++n) {
        const level_sample *sample = &cloud->memory->samples.items[n];
        if (sample->value <= inner->low || sample->value >= inner->high) {
            const double fitted = ppic_evaluate_level(phi, sample->place);
            const double bend = fitted - phi->of[0][0][0] - dot(gradient, sample->place);
            if (fabs(unit * fitted - sample->value) > unit * fabs(bend)) {
                return false;
            }
        }
    }
    return true;
}

bool ppic_fit_level_cloud(const level_cloud *cloud, level_polynomial *phi)
{
    static const double half[3] = {0.5, 0.5, 0.5};
    const uint32_t wanted = list_wanted_terms(cloud->flat_axes);
    cloud_choice all = {-HUGE_VAL, HUGE_VAL, 1.0};
    double range[2], inner_range[2], sizes[LEVEL_POWERS];
    find_range(cloud, &all, range);
    if (range[0] >= range[1]) {
        make_constant(range[0] < 0.0 ? -1.0 : 1.0, phi);
        return true;
    }
    cloud_choice inner = {range[0] < 0.0 ? range[0] : -HUGE_VAL,
                          range[1] > 0.0 ? range[1] : HUGE_VAL, 1.0};
    find_range(cloud, &inner, inner_range);
    inner.scale = scale_range(inner_range);
    uint32_t found = SELECT_KERNEL(ppic_fit_chosen)(cloud, &inner, phi);

    /* A drop may hold no other samples than its deepest. */
    const bool loses_phase =
        range[0] < 0.0 && range[1] > 0.0 && (inner_range[0] >= 0.0 || inner_range[1] <= 0.0);
    if (found != wanted || loses_phase) {
        level_polynomial whole;
        all.scale = scale_range(range);
        const uint32_t more = SELECT_KERNEL(ppic_fit_chosen)(cloud, &all, &whole);
        const uint32_t gained = more & ~found;
        if (loses_phase || (gained & ((1U << (unsigned)TERMS_TO_DEGREE_2) - 1U)) != 0U ||
            (gained != 0U && are_extremes_smooth(cloud, &inner, phi))) {
            *phi = whole;
            found = more;
        }
    }
    ppic_bound_terms(phi, half, sizes);
    if ((range[0] >= 0.0 || range[1] <= 0.0) && !is_nearly_quadratic(sizes)) {
        make_constant(range[0] < 0.0 ? -1.0 : 1.0, phi);
    }
    return found == wanted;
}
