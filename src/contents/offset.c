#include "contents/offset.h"

#include "contents/describe.h"
#include "geometry/numbers.h"

#include <math.h>

/* No radius of curvature shrinks to less than this share of itself at once. */
#define LEAST_RADIUS_SHARE 0.25

/* Per length: the gradients of the frame's x and y, and of z - h where h has these slopes. */
static void find_gradients(const contents *held, const cell_frame *frame, const double slopes[2],
                           double gradients[3][3])
{
    for (int k = 0; k < 3; ++k) {
        leave_gradient(frame, held->axes[k], gradients[k]);
    }
    for (int i = 0; i < 3; ++i) {
        gradients[2][i] -= slopes[0] * gradients[0][i] + slopes[1] * gradients[1][i];
    }
}

/* Adds value + slopes . u + bends[0] ux^2 + 2 bends[1] ux uy + bends[2] uy^2, with u from `at`. */
static void add_quadratic(const double at[2], double value, const double slopes[2],
                          const double bends[3], double terms[QUADRATIC_TERMS])
{
    const double turn[2] = {bends[0] * at[0] + bends[1] * at[1],
                            bends[1] * at[0] + bends[2] * at[1]};
    terms[0] += value + (turn[0] - slopes[0]) * at[0] + (turn[1] - slopes[1]) * at[1];
    terms[1] += slopes[0] - 2.0 * turn[0];
    terms[2] += slopes[1] - 2.0 * turn[1];
    terms[3] += bends[0];
    terms[4] += 2.0 * bends[1];
    terms[5] += bends[2];
}

/* With W the shape operator, the second derivatives H of a parallel surface are H (1 + d W)^-1.
 * `rise` is the length of the gradient of z - h. */
static void find_parallel_bends(const double h[QUADRATIC_TERMS], double tangents[2][3], double rise,
                                double distance, double bends[3])
{
    double across[3];
    cross(tangents[0], tangents[1], across);
    const double xx = dot(tangents[0], tangents[0]), xy = dot(tangents[0], tangents[1]);
    const double yy = dot(tangents[1], tangents[1]), a = h[3], b = 0.5 * h[4], c = h[5];
    const double factor = -2.0 * distance / rise / larger(dot(across, across), DBL_MIN);
    double w[2][2] = {{factor * (yy * a - xy * b), factor * (yy * b - xy * c)},
                      {factor * (xx * b - xy * a), factor * (xx * c - xy * b)}};
    const double mean = 0.5 * (w[0][0] + w[1][1]), gap = 0.5 * (w[0][0] - w[1][1]);
    const double least = mean - sqrt(larger(gap * gap + w[0][1] * w[1][0], 0.0));
    const double kept = least < LEAST_RADIUS_SHARE - 1.0 ? (LEAST_RADIUS_SHARE - 1.0) / least : 1.0;
    for (int n = 0; n < 4; ++n) {
        w[n / 2][n % 2] = (n / 2 == n % 2) + kept * w[n / 2][n % 2];
    }
    const double inverse = 1.0 / larger(w[0][0] * w[1][1] - w[0][1] * w[1][0],
                                        LEAST_RADIUS_SHARE * LEAST_RADIUS_SHARE);
    bends[0] = inverse * (a * w[1][1] - b * w[1][0]);
    bends[1] = inverse * (b * w[0][0] - a * w[0][1]);
    bends[2] = inverse * (c * w[0][0] - b * w[0][1]);
}

/* The paraboloid that osculates the parallel surface above the patch's middle. */
static void offset_surface(const cell_frame *frame, const cell_patches *patches, double distance,
                           contents *surface)
{
    const sheet_view view = ppic_view_sheet(surface, frame, UPPER);
    double at[2] = {0.0, 0.0}, slopes[2], gradients[3][3], point[3], tangents[2][3], bends[3];
    for (int n = 0; n < 6 && patches->count > 0; ++n) {
        const int k = n / 3, i = n % 3;
        at[k] += surface->axes[k][i] *
                 (dot(frame->to_cell[i], patches->items->top) - surface->origin[i]);
    }
    double height = evaluate_quadratic(view.heights, at[0], at[1], slopes);
    find_gradients(surface, frame, slopes, gradients);
    trace_sheet(&view, at, point, tangents);
    const double rise = sqrt(dot(gradients[2], gradients[2]));
    find_parallel_bends(view.heights, tangents, rise, distance, bends);
    height += distance * rise;
    for (int k = 0; k < 2; ++k) {
        const double step = distance * dot(gradients[k], gradients[2]) / rise;
        at[k] += step;
        height += slopes[k] * step;
    }
    for (int k = 0; k < QUADRATIC_TERMS; ++k) {
        surface->p[k] = 0.0;
    }
    add_quadratic(at, height, slopes, bends, surface->p);
}

/* The half thickness t0 - k u^2, with u along `way`, has the radii t0 and sqrt(t0 / k). Returns the
 * factor on k as the first grows by the factor `swelling` and the second by `distance`, or -1 if
 * that comes to nothing. */
static double find_bend_factor(double gradients[3][3], const double way[2], double bend,
                               double thickest, double swelling, double distance)
{
    double gradient[3];
    for (int i = 0; i < 3; ++i) {
        gradient[i] = way[0] * gradients[0][i] + way[1] * gradients[1][i];
    }
    const double widening = 1.0 + distance * sqrt(dot(gradient, gradient) * (bend / thickest));
    return widening > FEW_ROUNDINGS ? swelling / (widening * widening) : -1.0;
}

/* A body between two sheets keeps its middle, and each of its radii grows by the distance. */
static bool offset_body(const cell_frame *frame, const cell_patches *patches, double distance,
                        contents *body)
{
    if (patches->moments[0] <= 0.0) {
        return distance > 0.0;
    }
    static const double level[2] = {0.0, 0.0};
    const contents_summary summary = ppic_describe_contents(body, frame, patches->moments);
    double middle[QUADRATIC_TERMS], half[QUADRATIC_TERMS], slopes[2], gradients[3][3];
    ppic_expand_contents(body, middle, half);
    (void)evaluate_quadratic(middle, summary.core[0], summary.core[1], slopes);
    find_gradients(body, frame, slopes, gradients);
    distance /= summary.fullness;
    const double growth = distance * sqrt(dot(gradients[2], gradients[2]));
    const double swelling = larger(1.0 + growth / summary.thickest, 0.0);
    body->p[0] += growth;
    if (body->kind == HOLDS_THREAD) {
        const double way[2] = {-body->p[THREAD_S], 1.0};
        const double factor = find_bend_factor(gradients, way, body->p[THREAD_K], summary.thickest,
                                               swelling, distance);
        body->p[THREAD_K] *= factor;
        return factor > 0.0;
    }
    const double mean = -0.5 * (half[3] + half[5]), gap = -0.5 * (half[3] - half[5]);
    const double angle = 0.5 * atan2(-0.5 * half[4], gap), spread = hypot(gap, 0.5 * half[4]);
    for (int k = 0; k < 2 && body->kind == HOLDS_LENS; ++k) {
        const double bend = larger(k == 0 ? mean + spread : mean - spread, 0.0);
        const double way[2] = {cos(angle + 0.5 * PI * k), sin(angle + 0.5 * PI * k)};
        const double factor =
            find_bend_factor(gradients, way, bend, summary.thickest, swelling, distance);
        if (factor < 0.0 || swelling == 0.0) {
            return bend == 0.0;
        }
        const double change = bend * (1.0 - factor);
        const double bends[3] = {change * way[0] * way[0], change * way[0] * way[1],
                                 change * way[1] * way[1]};
        add_quadratic(summary.core, 0.0, level, bends, body->p);
    }
    return true;
}

bool ppic_offset_contents(const contents *held, const cell_frame *frame,
                          const cell_patches *patches, double distance, contents *moved)
{
    const double outwards = held->is_gas ? -distance : distance;
    *moved = *held;
    if (held->kind != HOLDS_SURFACE) {
        return offset_body(frame, patches, outwards, moved);
    }
    offset_surface(frame, patches, outwards, moved);
    return true;
}
