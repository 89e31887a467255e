#include "reconstruct/second_surface.h"

#include "geometry/box_plane.h"

/* Neighbours whose fractions differ by less than this are equally rich. With ten times this, drops
 * a cell apart get curvatures of the wrong sign. */
#define RICHNESS_MARGIN 0.01

/* Of a place, or of a fraction. */
#define TIE_GAP 1e-9

/* A neighbour lies in a gap if its way has less than the first across that. None there holds more
 * than the second between two drops a cell apart, but one does ahead of a film's edge. */
#define GAP_WIDTH 0.4
#define GAP_SHARE 0.55

/* Both sides of a gap hold this much more than it, so that noise makes none. The tests pass with
 * threefold either way. */
#define GAP_CONTRAST 0.1

/* Each shrinks the error of a gap's direction about sixfold. */
enum { POWER_STEPS = 4 };

typedef struct neighbour {
    wide way[3]; /* A unit vector, or 0. */
    wide share;  /* Of the phase that counts. */
    wide_mask counts;
} neighbour;

static neighbour find_neighbour(const lvira_stencil *stencil, int n)
{
    neighbour found;
    const wide fraction = stencil->locate(stencil, n, found.way);
    const wide length = wide_sqrt(wide_dot(found.way, found.way));
    found.counts = is_greater(length, splat(TIE_GAP));
    found.share = choose(is_less(splat(0.5), stencil->fraction), 1.0 - fraction, fraction);
    const wide scale = zero_unless(found.counts, 1.0 / wide_max(length, splat(TIE_GAP)));
    for (int i = 0; i < 3; ++i) {
        found.way[i] = scale * found.way[i];
    }
    return found;
}

/* Among neighbours that hold nearly as much, the one that lies most along `lean` wins. A later one
 * must win by more than rounding. Returns their mean share. */
static wide find_richest(const lvira_stencil *stencil, const wide lean[3], wide richest[3])
{
    wide best = splat(-1.0);
    wide shares = splat(0.0);
    wide count = splat(LEAST_SUM);
    richest[0] = splat(1.0);
    richest[1] = richest[2] = splat(0.0);
    for (int n = 0; n < stencil->count; ++n) {
        const neighbour cell = find_neighbour(stencil, n);
        const wide score = mad(splat(RICHNESS_MARGIN), wide_dot(cell.way, lean), cell.share);
        const wide_mask wins = mask_and(cell.counts, is_greater(score, best + TIE_GAP));
        best = choose(wins, score, best);
        for (int i = 0; i < 3; ++i) {
            richest[i] = choose(wins, cell.way[i], richest[i]);
        }
        shares = shares + zero_unless(cell.counts, cell.share);
        count = count + zero_unless(cell.counts, splat(1.0));
    }
    return shares / count;
}

/* The axis along which the phase lies on both sides, or with a sign of -1 the other phase: the
 * leading eigenvector of the sum of sign (share - mean) way way', by the power method from the
 * given start. Its sense is that in which there is more. */
static void find_way_across(const lvira_stencil *stencil, wide mean, wide sign, wide across[3])
{
    wide moments[3][3];
    wide first[3];
    clear_terms(9, moments[0]);
    clear_terms(3, first);
    for (int n = 0; n < stencil->count; ++n) {
        const neighbour cell = find_neighbour(stencil, n);
        const wide excess = sign * (cell.share - mean);
        add_terms(3, first, excess, cell.way);
        for (int i = 0; i < 3; ++i) {
            add_terms(3, moments[i], excess * cell.way[i], cell.way);
        }
    }
    /* The trace is 0, so with this shift no other eigenvalue is as large in size. */
    const wide shift =
        0.5 * wide_sqrt(wide_dot(moments[0], moments[0]) + wide_dot(moments[1], moments[1]) +
                        wide_dot(moments[2], moments[2])) +
        TIE_GAP;
    for (int step = 0; step < POWER_STEPS; ++step) {
        const wide image[3] = {wide_dot(moments[0], across), wide_dot(moments[1], across),
                               wide_dot(moments[2], across)};
        const wide_mask is_kept = is_positive(wide_dot(image, across) + 0.5 * shift);
        add_terms(3, across, zero_unless(is_kept, 1.0 / shift), image);
        normalise_lanes(across);
    }
    const wide sense = wide_copysign(splat(1.0), wide_dot(first, across) + TIE_GAP);
    for (int i = 0; i < 3; ++i) {
        across[i] = sense * across[i];
    }
}

void WIDE(ppic_survey_second_surface)(const lvira_stencil *stencil, const wide youngs[3],
                                      wide_mask is_film, second_surface *found)
{
    const wide against = wide_copysign(splat(1.0), stencil->fraction - 0.5);
    const wide lean[3] = {against * youngs[0], against * youngs[1], against * youngs[2]};
    const wide mean = find_richest(stencil, lean, found->richest);
    for (int i = 0; i < 3; ++i) {
        found->across[i] = choose(is_film, youngs[i], found->richest[i]);
    }
    find_way_across(stencil, mean, choose(is_film, splat(-1.0), splat(1.0)), found->across);
    clear_terms(3, found->mirror);
    if (stencil->find_mirror != NULL) {
        stencil->find_mirror(stencil, found->mirror);
    }
    wide most[3]; /* On the far side, in the gap, and on the near side. */
    clear_terms(3, most);
    wide richest = splat(0.0);
    found->squares = splat(0.0);
    for (int n = 0; n < stencil->count; ++n) {
        const neighbour cell = find_neighbour(stencil, n);
        const wide share = zero_unless(cell.counts, cell.share);
        const wide level = wide_dot(cell.way, found->across);
        const wide_mask is_in[3] = {is_less(level, splat(-2.0 * GAP_WIDTH)),
                                    is_less(wide_abs(level), splat(GAP_WIDTH)),
                                    is_greater(level, splat(2.0 * GAP_WIDTH))};
        for (int i = 0; i < 3; ++i) {
            most[i] = wide_max(most[i], zero_unless(is_in[i], share));
        }
        richest = wide_max(richest, share);
        const wide_mask is_image = is_positive(wide_dot(cell.way, found->mirror));
        found->squares = found->squares + zero_unless(mask_not(is_image), share * share);
    }
    /* Beside a film, the phase also lies on both sides, but most of it lies neither way. */
    const wide_mask leads_to_most = is_greater(wide_max(most[0], most[2]), richest - GAP_CONTRAST);
    found->is_gap = mask_and(mask_and(leads_to_most, is_less(most[1], splat(GAP_SHARE))),
                             is_greater(wide_min(most[0], most[2]), most[1] + GAP_CONTRAST));
}
