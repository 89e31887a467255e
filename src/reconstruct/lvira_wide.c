/* LVIRA's search: damped Gauss-Newton steps on a unit normal. */
#include "reconstruct/lvira.h"

#include "geometry/box_plane.h"
#include "reconstruct/second_surface.h"

/* A guard: the second or third step is usually the last. The tests pass with half as many. */
enum { MOST_TRIALS = 24 };

/* The search ends with a step that promises less than this share of the cost, or is this short. On
 * a plane the cost vanishes and the error squares at each step, so the second rule holds. The tests
 * pass with tenfold either way in the first, and threefold in the longest step. */
#define LEAST_GAIN 1e-3
#define LEAST_STEP 1e-9
#define LONGEST_STEP 0.5

/* Gauss-Newton leaves out a term as large as the residuals, so a share of the cost damps it. The
 * other two shares only keep the equations regular where no neighbour is cut. The tests pass with
 * tenfold either way in the first. */
#define COST_DAMPING 0.1
#define TRACE_DAMPING 1e-10
#define LEAST_DAMPING 1e-30

/* A step that raised the cost is tried again at this share of its length. The tests pass with
 * threefold either way. */
#define BACKTRACK 0.25

/* A higher cost suggests a second interface in the stencil. With a third of this, a lone cylinder
 * in a layer of hexahedra is taken for two, and its normal is 0.16 off. */
#define SUSPECT_COST 0.3

/* The cells on its side are left out, if that lowers the cost to this share. With a third of it,
 * drops a cell apart get curvatures of the wrong sign. With three times, a flat film among
 * tetrahedra is flagged as rough. */
#define ONE_SIDED_GAIN 0.1

/* A mirror is surely a second interface, and a sharp edge of its film fits no plane well. The tests
 * pass with twice or half. */
#define MIRRORED_GAIN 0.5

/* A film runs on through its neighbours, which a plane then gives to within this share of its depth
 * squared. A speck does not, and a plane would only smear it. On a mirror the plane need only beat
 * none, so that a film's edge lies flat too. The tests pass with threefold either way. */
#define FILM_COST 0.25

/* Of 25 degrees. The way across a gap is within 15 of the normal of either side. */
#define GAP_COSINE 0.9

/* Of 8 degrees: two searches agree. The tests pass with 0.9 and with 0.999. */
#define SAME_COSINE 0.99

/* Lengthening the normal changes nothing, so J J' is singular along it. Adding a multiple of
 * normal normal' mends that without a basis for the tangent plane. */
WIDE_INLINE void gauss_newton_step(const residual_sums *sums, const wide normal[3], wide step[3])
{
    const wide trace = sums->square[0] + sums->square[1] + sums->square[2];
    const wide damping = mad(splat(COST_DAMPING), sums->cost,
                             mad(splat(TRACE_DAMPING), trace, splat(LEAST_DAMPING)));
    wide rows[3][3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        rows[i][i] = mad(trace * normal[i], normal[i], sums->square[i] + damping);
        rows[j][k] = rows[k][j] = mad(trace * normal[j], normal[k], sums->mixed[i]);
    }
    wide cofactors[3][3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        wide_cross(rows[(i + 1) % 3], rows[(i + 2) % 3], cofactors[i]);
        step[i] = wide_dot(cofactors[i], sums->gradient);
    }
    const wide least_determinant = splat(LEAST_DAMPING * LEAST_DAMPING * LEAST_DAMPING);
    const wide determinant = wide_max(wide_dot(rows[0], cofactors[0]), least_determinant);
    const wide factor = -1.0 / wide_max(determinant, largest_size(step) * (1.0 / LONGEST_STEP));
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        step[i] = factor * step[i];
    }
}

typedef struct normal_search {
    wide trial[3], best[3], step[3];
    wide cost, excess; /* Of the best trial. */
    wide_mask active;
} normal_search;

/* Steps on from a trial that lowered the cost, and backs off from one that did not. */
WIDE_INLINE void advance_search(normal_search *search, const residual_sums *sums)
{
    const wide_mask better = mask_and(search->active, is_less(sums->cost, search->cost));
    wide step[3];
    gauss_newton_step(sums, search->trial, step);
    search->cost = choose(better, sums->cost, search->cost);
    search->excess = choose(better, sums->excess, search->excess);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        search->best[i] = choose(better, search->trial[i], search->best[i]);
        search->step[i] = choose(better, step[i], BACKTRACK * search->step[i]);
        search->trial[i] = search->best[i] + search->step[i];
    }
    normalise_lanes(search->trial);
    const wide length = largest_size(search->step);
    const wide gain = -wide_dot(step, sums->gradient);
    const wide_mask converged = mask_and(better, mask_or(is_at_most(gain, LEAST_GAIN * sums->cost),
                                                         is_at_most(length, splat(LEAST_STEP))));
    const wide_mask stalled =
        mask_but(is_at_most(length * length, LEAST_GAIN * LEAST_GAIN * search->cost), better);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        search->best[i] = choose(converged, search->trial[i], search->best[i]);
    }
    search->active = mask_but(search->active, mask_or(converged, stalled));
}

static normal_search descend(const lvira_stencil *stencil, wide_mask lanes, const wide guess[3])
{
    const wide o = splat(0.0);
    const wide above_any_cost = splat(1e300);
    normal_search search = {{guess[0], guess[1], guess[2]},
                            {guess[0], guess[1], guess[2]},
                            {o, o, o},
                            above_any_cost,
                            o,
                            lanes};
    for (int n = 0; n < MOST_TRIALS && any_lane(search.active); ++n) {
        const residual_sums sums = stencil->sum_residuals(stencil, search.trial);
        advance_search(&search, &sums);
    }
    return search;
}

/* In the middle of a film or a gap neither the gradient nor the richest neighbour tells which side
 * is which, least of all among tetrahedra. `sense` times `across` is the guess at the normal. */
static void search_across(lvira_stencil *stencil, wide_mask lanes, const wide across[3], wide sense,
                          wide most_cost, wide normal[3])
{
    const wide away[3] = {-across[0], -across[1], -across[2]};
    const wide guess[3] = {sense * across[0], sense * across[1], sense * across[2]};
    stencil->leave_out(stencil, away);
    const normal_search near = descend(stencil, lanes, guess);
    const wide_mask better = mask_and(lanes, is_less(near.cost, most_cost));
    for (int i = 0; i < 3; ++i) {
        normal[i] = choose(better, near.best[i], normal[i]);
    }
}

/* With too little of the centre's scarcer phase about, it is a film, as on a mirrored wall: the
 * cells behind it are left out. With too much, it lies between two drops, and takes the side of
 * one. */
static void search_one_side(lvira_stencil *stencil, wide_mask lanes, const wide youngs[3],
                            normal_search *all)
{
    const wide scarce = wide_copysign(splat(1.0), 0.5 - stencil->fraction);
    const wide_mask is_film = is_positive(scarce * all->excess);
    second_surface other;
    WIDE(ppic_survey_second_surface)(stencil, youngs, is_film, &other);
    const wide_mask is_gap = mask_but(other.is_gap, is_film);
    const wide_mask is_mirrored = mask_and(is_film, is_positive(largest_size(other.mirror)));
    wide guess[3];
    wide away[3];
    for (int i = 0; i < 3; ++i) {
        const wide behind = choose(is_mirrored, other.mirror[i], -scarce * youngs[i]);
        const wide nearer = choose(is_gap, other.across[i], other.richest[i]);
        guess[i] = -scarce * choose(is_film, behind, nearer);
        away[i] = choose(is_film, behind, -nearer);
    }
    stencil->leave_out(stencil, away);
    const normal_search near = descend(stencil, lanes, guess);
    const wide own = scarcer_share(stencil->fraction);
    const wide film_cost = choose(is_mirrored, other.squares, FILM_COST * own * own);
    const wide most =
        wide_min(choose(is_mirrored, splat(MIRRORED_GAIN), splat(ONE_SIDED_GAIN)) * all->cost,
                 choose(is_film, film_cost, all->cost));
    const wide_mask better = mask_and(lanes, is_less(near.cost, most));
    /* The other drop also reaches into the cells that are kept, and may lead the search astray. But
     * at a wall or an axis it is the guess that leans, and both searches then agree. */
    const wide_mask is_borne_out =
        mask_or(better, is_greater(wide_dot(near.best, all->best), splat(SAME_COSINE)));
    const wide_mask strays =
        mask_but(is_less(wide_dot(near.best, guess), splat(GAP_COSINE)), is_borne_out);
    for (int i = 0; i < 3; ++i) {
        all->best[i] = choose(mask_and(lanes, is_gap), choose(strays, guess[i], near.best[i]),
                              choose(better, near.best[i], all->best[i]));
    }
    const wide_mask is_open = mask_but(lanes, mask_or(better, mask_or(is_gap, is_mirrored)));
    if (any_lane(is_open)) {
        search_across(stencil, is_open, other.across, choose(is_film, scarce, -scarce), most,
                      all->best);
    }
}

wide_mask WIDE(ppic_search_normal)(lvira_stencil *stencil, wide_mask lanes, wide normal[3])
{
    normal_search all = descend(stencil, lanes, normal);
    /* A plane that gives the fractions needs no other support: that may lie in a solid. */
    const wide lack = wide_min(stencil->lack, wide_sqrt(all.cost));
    const wide_mask wisps = mask_and(lanes, is_unsupported(stencil->fraction, lack));
    const wide_mask suspect =
        mask_and(mask_but(lanes, wisps), is_greater(all.cost, splat(SUSPECT_COST)));
    if (any_lane(suspect)) {
        search_one_side(stencil, suspect, normal, &all);
    }
    for (int i = 0; i < 3; ++i) {
        normal[i] = all.best[i];
    }
    return wisps;
}
