/* Across a flat cell even a gentle surface sags by more than the cell is deep. Polygons then say
 * little of where it runs, so the fit is moved until it cuts off the cells' volumes: damped
 * Gauss-Newton steps, whose derivatives come from differences of cuts. */
#include "reconstruct/fit.h"

#include <string.h>

/* The tests pass with half as many. */
enum { MOST_STEPS = 24 };

/* It is needed where the sag exceeds this share of the depth, and would be this many times less in
 * a cube. A surface that is sharp in itself would gain nothing. Crowns of radius 10 on cells of
 * aspect 16 and 32 are up to 31% off with ten times the first, and 2% with twice the second. */
#define LEAST_SAG 0.05
#define LEAST_FLATNESS 2.5

/* In units of the depth: the step of the differences, and a change that ends the search. The tests
 * pass with tenfold either way. */
#define DIFFERENCE_STEP 1e-5
#define LAST_STEP 1e-4

/* Levenberg's damping, as a share of a cell's own pivot, and its factor after each step. The tests
 * pass with tenfold either way in the first, and fourfold in the second. */
#define FIRST_DAMPING 1e-3
#define DAMPING_FACTOR 8.0

/* The weighted squares of the defects, and the equations for the step that would remove them. */
typedef struct volume_equations {
    wide cost, weights;
    wide matrix[TRIANGLE(QUADRATIC_TERMS)], right[QUADRATIC_TERMS];
} volume_equations;

/* Rows are taken this many at a time, which keeps the stack small. */
enum { ROW_GROUP = WIDE_LANES < 8 ? LATTICE_CELLS : (LATTICE_CELLS + 1) / 2 };

static void measure_defects(const fit_stencil *s, const wide c[QUADRATIC_TERMS], int first,
                            const wide *weights, int count, wide_mask active, wide *defects)
{
    trial_surface surface;
    make_trial_for_rows(s, c, active, &surface);
    for (int n = 0; n < count; ++n) {
        const wide_mask counts = is_positive(weights[n]);
        wide volume;
        defects[n] = splat(0.0);
        if (any_lane(counts)) {
            defects[n] = zero_unless(
                counts, s->cells->measure_defect(s, first + n, &surface, counts, &volume));
        }
    }
}

/* The unknowns are the terms in `units`: each then raises the surface by one depth at one cell. */
static void add_equations(const fit_stencil *s, const wide c[QUADRATIC_TERMS],
                          const wide units[QUADRATIC_TERMS], int first, wide_mask active,
                          volume_equations *sums)
{
    const int count = s->row_count - first < ROW_GROUP ? s->row_count - first : ROW_GROUP;
    wide weights[ROW_GROUP];
    wide defects[QUADRATIC_TERMS + 1][ROW_GROUP];
    for (int n = 0; n < count; ++n) {
        fit_row room;
        weights[n] = zero_unless(active, stencil_row(s, first + n, &room)->weight);
    }
    for (int i = 0; i <= QUADRATIC_TERMS; ++i) {
        wide moved[QUADRATIC_TERMS];
        memcpy(moved, c, sizeof moved);
        if (i < QUADRATIC_TERMS) {
            moved[i] = mad(splat(DIFFERENCE_STEP), units[i], c[i]);
        }
        measure_defects(s, moved, first, weights, count, active, defects[i]);
    }
    for (int n = 0; n < count; ++n) {
        const wide defect = defects[QUADRATIC_TERMS][n];
        wide rates[QUADRATIC_TERMS];
        for (int i = 0; i < QUADRATIC_TERMS; ++i) {
            rates[i] = (defect - defects[i][n]) * (1.0 / DIFFERENCE_STEP);
        }
        add_to_matrix(QUADRATIC_TERMS, sums->matrix, weights[n], rates);
        add_terms(QUADRATIC_TERMS, sums->right, weights[n] * defect, rates);
        sums->cost = mad(weights[n] * defect, defect, sums->cost);
        sums->weights = sums->weights + weights[n];
    }
}

static void sum_equations(const fit_stencil *s, const wide c[QUADRATIC_TERMS],
                          const wide units[QUADRATIC_TERMS], wide_mask active,
                          volume_equations *sums)
{
    memset(sums, 0, sizeof *sums);
    for (int first = 0; first < s->row_count; first += ROW_GROUP) {
        add_equations(s, c, units, first, active, sums);
    }
}

static void find_step(const fit_frame *frame, volume_equations sums, wide damping,
                      wide step[QUADRATIC_TERMS])
{
    wide_mask pinned[QUADRATIC_TERMS];
    wide least[QUADRATIC_TERMS];
    pin_straight_terms(QUADRATIC_TERMS, frame, pinned);
    for (int i = 0; i < QUADRATIC_TERMS; ++i) {
        ENTRY(sums.matrix, i, i) = mad(damping, sums.weights, ENTRY(sums.matrix, i, i));
        least[i] = mad(0.5 * damping, sums.weights, splat(LEAST_SUM));
        step[i] = sums.right[i];
    }
    factorise(QUADRATIC_TERMS, sums.matrix, least, pinned);
    solve(QUADRATIC_TERMS, sums.matrix, step);
}

static void choose_terms(int terms, wide_mask mask, const wide *from, wide *to)
{
    for (int i = 0; i < terms; ++i) {
        to[i] = choose(mask, from[i], to[i]);
    }
}

/* Returns the mean square of the defects that are left. */
static wide fit_volumes(const fit_stencil *s, wide_mask active, wide c[QUADRATIC_TERMS])
{
    wide units[QUADRATIC_TERMS];
    evaluate_terms(QUADRATIC_TERMS, s->frame.chord[0], s->frame.chord[1], units);
    for (int i = 0; i < QUADRATIC_TERMS; ++i) {
        units[i] = s->frame.cell[2] / units[i];
    }
    volume_equations best;
    sum_equations(s, c, units, active, &best);
    wide damping = splat(FIRST_DAMPING);
    for (int n = 0; n < MOST_STEPS && any_lane(active); ++n) {
        wide step[QUADRATIC_TERMS];
        wide trial[QUADRATIC_TERMS];
        find_step(&s->frame, best, damping, step);
        for (int i = 0; i < QUADRATIC_TERMS; ++i) {
            step[i] = zero_unless(active, wide_clamp(step[i], splat(-1.0), splat(1.0)));
            trial[i] = mad(step[i], units[i], c[i]);
        }
        volume_equations tried;
        sum_equations(s, trial, units, active, &tried);
        const wide_mask better = mask_and(active, is_less(tried.cost, best.cost));
        choose_terms(QUADRATIC_TERMS, better, trial, c);
        choose_terms(TRIANGLE(QUADRATIC_TERMS), better, tried.matrix, best.matrix);
        choose_terms(QUADRATIC_TERMS, better, tried.right, best.right);
        best.cost = choose(better, tried.cost, best.cost);
        damping = choose(better, damping / DAMPING_FACTOR, damping * DAMPING_FACTOR);
        active = mask_and(active, is_greater(dot_terms(QUADRATIC_TERMS, step, step),
                                             splat(LAST_STEP * LAST_STEP)));
    }
    return best.cost / wide_max(best.weights, splat(LEAST_SUM));
}

wide_mask WIDE(ppic_fit_flat_cells)(const fit_stencil *s, double most_side_sag, height_fit *fit)
{
    const fit_frame *frame = &s->frame;
    const wide *cell = frame->cell;
    const wide sag = measure_sag(frame, fit->c);
    const wide bend = mad(wide_abs(fit->c[3]), cell[0], wide_abs(fit->c[5]) * cell[1]);
    const wide in_cube = LEAST_FLATNESS * bend;
    const wide_mask is_shallow = is_greater(sag, wide_max(splat(LEAST_SAG), in_cube) * cell[2]);
    const wide_mask is_narrow =
        mask_but(is_greater(sag, wide_max(splat(most_side_sag), in_cube) *
                                     wide_min(frame->chord[0], frame->chord[1])),
                 mask_or(frame->is_straight[0], frame->is_straight[1]));
    const wide_mask is_flat = mask_and(fit->trusted, mask_or(is_shallow, is_narrow));
    if (any_lane(is_flat)) {
        const wide defects = fit_volumes(s, is_flat, fit->c);
        const wide_mask is_lost = mask_and(is_greater(defects, splat(LARGE_DEFECT * LARGE_DEFECT)),
                                           is_greater(sag, cell[2]));
        fit->trusted = mask_but(fit->trusted, mask_and(is_flat, is_lost));
        WIDE(ppic_reject_unresolved)(frame, fit);
    }
    return is_flat;
}
