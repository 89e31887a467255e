/* The curvatures of a film's two surfaces, and how far they replace the stencil's. */
#include "geometry/paraboloid.h"
#include "reconstruct/least_squares.h"
#include "tension/thin_around.h"

/* Of the window, in cells. With 2.5, a bubble half a cell thick is unstable. */
#define FIT_REACH 3.2

/* A patch lies on the same surface as the cosine goes between these. */
#define ALONG_FROM 0.0
#define ALONG_TO 0.5

/* Holds what the patches leave open, as a share of their weight. */
#define FIT_RIDGE 1e-5

/* A fit cannot see ripples two cells long, and may even feed them. So a patch that stands out from
 * the fit by a height gets this much more curvature for it. */
#define BULGE_STIFFNESS 0.2

/* Per cell. */
#define MOST_CURVATURE 2.0

/* Round a thread or a bead the grid cannot hold the pressure jump. So its curvature turns into one
 * constant, per cell, as the variance across it falls between these. That drives no flow, and is
 * about the curvature of the smallest drop that keeps its own. */
#define SMALL_FROM 0.6
#define SMALL_TO 0.4
#define SMALL_CURVATURE 1.5

/* The normal equations for the mean of z - h(x, y) - g z^2 over each patch to vanish. */
typedef struct patch_fit {
    double axes[3][3], unit;
    double matrix[TRIANGLE(QUADRATIC_TERMS)];
    double right[2][QUADRATIC_TERMS]; /* For z, and for z^2. */
} patch_fit;

/* Adds the patch's means of the terms, and of z and z^2. */
static void average_terms(const patch_fit *fit, const cell_patch *mine, const double offset[3],
                          const cell_patch *patch, double row[QUADRATIC_TERMS], double heights[2])
{
    for (int n = 0; n < PATCH_POINTS; ++n) {
        double step[3], terms[QUADRATIC_TERMS];
        for (int i = 0; i < 3; ++i) {
            step[i] = (offset[i] + patch->points[n][i] - mine->centre[i]) / fit->unit;
        }
        const double z = dot(fit->axes[2], step);
        evaluate_terms(QUADRATIC_TERMS, dot(fit->axes[0], step), dot(fit->axes[1], step), terms);
        add_terms(QUADRATIC_TERMS, row, 1.0 / PATCH_POINTS, terms);
        heights[0] += z / PATCH_POINTS;
        heights[1] += z * z / PATCH_POINTS;
    }
}

static void add_patch(const cell_patch *mine, const double offset[3], const cell_patch *patch,
                      double weight, patch_fit *fit)
{
    double row[QUADRATIC_TERMS] = {0.0}, heights[2] = {0.0, 0.0};
    average_terms(fit, mine, offset, patch, row, heights);
    add_to_matrix(QUADRATIC_TERMS, fit->matrix, weight, row);
    for (int k = 0; k < 2; ++k) {
        add_terms(QUADRATIC_TERMS, fit->right[k], weight * heights[k], row);
    }
}

/* With K the Hessian of h, g = tr K^3 / (2 tr K^2) makes spheres and cylinders exact. */
static double solve_curvature(const cell_patch *mine, patch_fit *fit)
{
    const double weight = fit->matrix[0];
    for (int k = 1; k < QUADRATIC_TERMS; ++k) {
        ENTRY(fit->matrix, k, k) += FIT_RIDGE * weight * (k == 4 ? 0.5 : 1.0);
    }
    factorise_ridged(QUADRATIC_TERMS, fit->matrix);
    solve(QUADRATIC_TERMS, fit->matrix, fit->right[0]);
    solve(QUADRATIC_TERMS, fit->matrix, fit->right[1]);
    double c[QUADRATIC_TERMS], g = 0.0;
    for (int pass = 0; pass < 4; ++pass) {
        for (int k = 0; k < QUADRATIC_TERMS; ++k) {
            c[k] = clamp(fit->right[0][k] - g * fit->right[1][k], -MOST_CURVATURE, MOST_CURVATURE);
        }
        const double trace = 2.0 * (c[3] + c[5]), determinant = 4.0 * c[3] * c[5] - c[4] * c[4];
        const double squares = trace * trace - 2.0 * determinant;
        g = pass < 3 ? 0.5 * trace * (squares - determinant) / larger(squares, LEAST_SUM) : g;
    }
    const double rise = larger(1.0 - 2.0 * g * c[0], 0.5);
    const double square = c[1] * c[1] + c[2] * c[2] + rise * rise;
    const double along =
        c[3] * c[1] * c[1] + c[4] * c[1] * c[2] + c[5] * c[2] * c[2] + g * rise * rise;
    const double curvature = 2.0 * (along - (c[3] + c[5] + g) * square) / (square * sqrt(square));
    double row[QUADRATIC_TERMS] = {0.0}, heights[2] = {0.0, 0.0};
    average_terms(fit, mine, (const double[3]){0.0, 0.0, 0.0}, mine, row, heights);
    const double bulge = heights[0] - g * heights[1] - dot_terms(QUADRATIC_TERMS, row, c);
    return clamp(curvature + BULGE_STIFFNESS * bulge, -MOST_CURVATURE, MOST_CURVATURE) / fit->unit;
}

static double fit_curvature(const thin_surroundings *s, const cell_patch *mine)
{
    const cell_frame *frame = frame_at(s, s->slot);
    patch_fit fit = {.unit = find_longest_edge(frame)};
    double hoop[3];
    ppic_frame_from_normal(mine->normal, fit.axes);
    for (size_t n = 0; n < s->count; ++n) {
        const thin_cell *other = thin_at(s, (size_t)s->around[n].number);
        for (int k = 0; k < other->patch_count && !other->is_round; ++k) {
            const cell_patch *patch = &other->patches[k];
            double step[3], own_step[3];
            find_step(frame, mine->centre, s->around[n].offset, patch->centre, step, own_step);
            const double weight = patch->area / frame->volume * fit.unit *
                                  weigh_distance(own_step, FIT_REACH) *
                                  ramp(dot(mine->normal, patch->normal), ALONG_FROM, ALONG_TO);
            if (weight > 0.0) {
                add_patch(mine, s->around[n].offset, patch, weight, &fit);
            }
        }
    }
    find_hoop(frame, mine->centre, hoop);
    return solve_curvature(mine, &fit) + dot(hoop, mine->normal);
}

/* Only what hangs on to a whole film or thread is treated as thin. No flow can round off shorter
 * scraps, so their stress would never cease to stir it. And a body is small only if all the cells
 * around say so: a bump that lost its curvature would be blown out. */
void ppic_find_thin_bends(const thin_surroundings *s, double stencil_curvature, thin_bends *bends)
{
    const thin_cell *own = thin_at(s, s->slot);
    const thin_body *body = &own->body;
    double width = 0.0, unit = 0.0, liquid = 0.0;
    *bends = (thin_bends){.wholeness = 0.0};
    for (size_t n = 0; n < s->count; ++n) {
        const thin_body *other = &thin_at(s, (size_t)s->around[n].number)->body;
        const held_cell *cell = &s->store->buffers.cells.items[s->around[n].number];
        unit = larger(unit, find_longest_edge(&cell->frame));
        liquid += cell->is_gas ? 0.5 - cell->wanted[0] : cell->wanted[0] - 0.5;
        bends->wholeness = larger(bends->wholeness, other->wholeness);
        width = larger(width, other->width);
    }
    bends->smallness = ramp(width, SMALL_FROM, SMALL_TO);
    bends->small_curvature = copysign(SMALL_CURVATURE, -liquid) / unit;
    const double plain =
        stencil_curvature + bends->smallness * (bends->small_curvature - stencil_curvature);
    bends->film_share = bends->wholeness * body->flatness * body->thinness;
    bends->openness = bends->wholeness * body->openness * larger(body->flatness, bends->smallness);
    /* Near an edge a fit is noise, and the pull does its work. */
    const double fitted_share = own->is_round ? 0.0 : bends->film_share * (1.0 - body->openness);
    for (int k = 0; k < own->patch_count; ++k) {
        bends->curvatures[k] =
            (1.0 - bends->film_share) * plain +
            (fitted_share > 0.0 ? fitted_share * fit_curvature(s, &own->patches[k]) : 0.0);
    }
}
