/* A clipped value cannot be told from a true one by itself, but it is always the greatest or the
 * least. So those two are left out wherever the others will do. */
#include "level/cloud.h"

#include "level/plateau.h"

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

static const level_sample *find_nearest(const level_cloud *cloud)
{
    const level_sample *samples = cloud->memory->samples.items, *nearest = samples;
    double least = HUGE_VAL;
    for (size_t n = 0; n < cloud->count; ++n) {
        const double square = dot(samples[n].place, samples[n].place);
        nearest = square < least ? &samples[n] : nearest;
        least = smaller(least, square);
    }
    return nearest;
}

/* Whether most samples have this value. One layer of a plane's has half of them at most. */
static bool is_plateau(const level_cloud *cloud, double value)
{
    return 5 * count_ties(cloud, value) > 3 * cloud->count;
}

/* Samples of one sign can hide a root in the cell only if they fall well towards it. */
static bool falls_inwards(const level_cloud *cloud, const double range[2], const double inner[2])
{
    const double *known = inner[0] < inner[1] ? inner : range;
    return fabs(find_nearest(cloud)->value) <= 0.6 * larger(known[1], -known[0]) &&
           !is_plateau(cloud, range[range[1] > 0.0]);
}

typedef struct inner_fit {
    cloud_choice choice;
    double range[2];
    uint32_t found;
    bool is_smooth; /* Those left out miss it by no more than it bends there. */
    bool has_jump;  /* One of them lies far beyond it. */
} inner_fit;

static bool is_left_out(const inner_fit *inner, double value)
{
    return value <= inner->choice.low || value >= inner->choice.high;
}

static void judge_extremes(const level_cloud *cloud, const level_polynomial *phi, inner_fit *inner)
{
    const double gradient[3] = {phi->of[1][0][0], phi->of[0][1][0], phi->of[0][0][1]};
    const double unit = 1.0 / inner->choice.scale;
    const double largest = larger(inner->range[1], -inner->range[0]);
    inner->is_smooth = true;
    for (size_t n = 0; n < cloud->count; ++n) {
        const level_sample *sample = &cloud->memory->samples.items[n];
        if (is_left_out(inner, sample->value)) {
            const double fitted = ppic_evaluate_level(phi, sample->place);
            const double bend = fitted - phi->of[0][0][0] - dot(gradient, sample->place);
            inner->is_smooth &= fabs(unit * fitted - sample->value) <= unit * fabs(bend);
            inner->has_jump |=
                fabs(sample->value) > LEAST_JUMP * larger(unit * fabs(fitted), largest);
        }
    }
}

/* Takes the extremes in if they determine more terms and seem true, or if nothing else will do. */
static uint32_t settle_fit(const level_cloud *cloud, const double range[2], uint32_t wanted,
                           inner_fit *inner, level_polynomial *phi)
{
    /* A drop may hold no other samples than its deepest. */
    const bool loses_phase =
        range[0] < 0.0 && range[1] > 0.0 && (inner->range[0] >= 0.0 || inner->range[1] <= 0.0);
    const bool has_gap =
        larger(range[1], -range[0]) > LEAST_JUMP * larger(inner->range[1], -inner->range[0]);
    if (inner->found == wanted && !loses_phase && !has_gap) {
        return wanted;
    }
    judge_extremes(cloud, phi, inner);
    const bool has_jump = inner->has_jump && (wanted & ~inner->found & LINEAR_BITS) == 0U;
    const double own = find_nearest(cloud)->value;
    if (is_left_out(inner, own) && (has_jump || is_plateau(cloud, own))) {
        make_constant(own < 0.0 ? -1.0 : 1.0, phi);
        return wanted;
    }
    if (has_jump) {
        return inner->found;
    }
    level_polynomial whole;
    const cloud_choice all = {-HUGE_VAL, HUGE_VAL, scale_range(range)};
    const uint32_t found = SELECT_KERNEL(ppic_fit_chosen)(cloud, &all, &whole);
    const uint32_t gained = found & ~inner->found;
    if (loses_phase || (gained & QUADRATIC_BITS) != 0U || (gained != 0U && inner->is_smooth)) {
        *phi = whole;
        return found;
    }
    return inner->found;
}

bool ppic_fit_level_cloud(const level_cloud *cloud, level_polynomial *phi)
{
    static const double half[3] = {0.5, 0.5, 0.5};
    const cloud_choice all = {-HUGE_VAL, HUGE_VAL, 1.0};
    double range[2], sizes[LEVEL_POWERS];
    find_range(cloud, &all, range);
    inner_fit inner = {.choice = {range[0] < 0.0 ? range[0] : -HUGE_VAL,
                                  range[1] > 0.0 ? range[1] : HUGE_VAL, 1.0}};
    find_range(cloud, &inner.choice, inner.range);
    const bool has_one_sign = range[0] >= 0.0 || range[1] <= 0.0;
    if (ppic_has_zero_plateau(cloud, range)) {
        ppic_fit_beside_plateau(cloud, phi);
        return true;
    }
    if (range[0] >= range[1] || (has_one_sign && !falls_inwards(cloud, range, inner.range))) {
        make_constant(cloud->own_sign > 0 ? 1.0 : -1.0, phi);
        return true;
    }
    inner.choice.scale = scale_range(inner.range);
    inner.found = SELECT_KERNEL(ppic_fit_chosen)(cloud, &inner.choice, phi);

    const uint32_t wanted = list_wanted_terms(cloud->flat_axes);
    const uint32_t found = settle_fit(cloud, range, wanted, &inner, phi);
    if (has_one_sign) {
        ppic_bound_terms(phi, half, sizes);
        if (!is_nearly_quadratic(sizes)) {
            make_constant(cloud->own_sign > 0 ? 1.0 : -1.0, phi);
        }
    }
    return found == wanted;
}
