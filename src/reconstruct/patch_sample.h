/* Nine weighted points that stand for the patch of a paraboloid in a cell; one patch per lane.
 *
 * They integrate over the section of the cell by a tangent plane that holds the same volume, and
 * are lifted from there onto the paraboloid. The caller cuts that section:
 *
 *     section_sums sums = start_section(&polygon);
 *     add_section_edge(&sums, p, q);               for each edge, in either sense
 *     sample_patch(&sums, normal, &phi, &sample);
 */
#ifndef PPIC_RECONSTRUCT_PATCH_SAMPLE_H
#define PPIC_RECONSTRUCT_PATCH_SAMPLE_H

#include "reconstruct/fit_frame.h"

enum { SAMPLE_POINTS = 9, SAMPLE_CENTRE = 4 };

typedef struct patch_sample {
    wide points[SAMPLE_POINTS][3], weights[SAMPLE_POINTS]; /* The weights sum to 1. */
    wide normal[3];
    wide area; /* Times the square root of the patch's say in a fit. */
} patch_sample;

/* The section's points are centroid + s u + t v, where s and t have mean 0 and variance 1. */
typedef struct section_sums {
    wide centroid[3], spread[2][3];
    wide dual[2][3];             /* s = dual[0] . (p - centroid), and likewise t. */
    wide moments[QUARTIC_TERMS]; /* Of s and t. */
} section_sums;

/* u and v follow the section's principal axes. Only there is the rule exact for (x^2 + y^2)^2, the
 * quartic term of a sphere. */
WIDE_INLINE section_sums start_section(const polygon_moments *polygon)
{
    const wide *u = polygon->spread[0];
    const wide *v = polygon->spread[1];
    const principal_axes axes =
        find_principal_axes(SQUARE_TIE_BREAK * wide_dot(u, u), wide_dot(u, v), wide_dot(v, v));
    section_sums sums;
    for (int i = 0; i < 3; ++i) {
        sums.centroid[i] = polygon->centroid[i];
        sums.spread[0][i] = u[i];
        sums.spread[1][i] = v[i];
        turn_to_axes(&axes, &sums.spread[0][i], &sums.spread[1][i]);
    }
    wide across[3];
    wide_cross(sums.spread[0], sums.spread[1], across);
    wide_cross(sums.spread[1], across, sums.dual[0]);
    wide_cross(across, sums.spread[0], sums.dual[1]);
    const wide scale = 1.0 / wide_max(wide_dot(across, across), splat(LEAST_SUM));
    for (int n = 0; n < 6; ++n) {
        sums.dual[n / 3][n % 3] = scale * sums.dual[n / 3][n % 3];
    }
    clear_terms(QUARTIC_TERMS, sums.moments);
    return sums;
}

/* Over the triangle between the centroid and an edge, a term of degree d integrates to its mean
 * along the edge, times twice the area over d + 2. Three Gauss points give that mean. */
WIDE_INLINE void add_section_edge(section_sums *sums, const wide p[3], const wide q[3])
{
    static const double nodes[3] = {0.11270166537925831, 0.5, 0.8872983346207417};
    static const double shares[3] = {RATIO(5, 18), RATIO(8, 18), RATIO(5, 18)};
    /* No corner of a convex polygon is 3 spreads away. Rounding can put a sliver's anywhere. */
    const wide furthest = splat(16.0);
    wide ends[2][2];
    for (int n = 0; n < 2; ++n) {
        const wide centre = wide_dot(sums->dual[n], sums->centroid);
        ends[0][n] = wide_clamp(wide_dot(sums->dual[n], p) - centre, -furthest, furthest);
        ends[1][n] = wide_clamp(wide_dot(sums->dual[n], q) - centre, -furthest, furthest);
    }
    const wide twice_area = ends[0][0] * ends[1][1] - ends[0][1] * ends[1][0];
    for (int k = 0; k < 3; ++k) {
        wide terms[QUARTIC_TERMS];
        evaluate_terms(QUARTIC_TERMS, mad(splat(nodes[k]), ends[1][0] - ends[0][0], ends[0][0]),
                       mad(splat(nodes[k]), ends[1][1] - ends[0][1], ends[0][1]), terms);
        add_terms(QUARTIC_TERMS, sums->moments, shares[k] * twice_area, terms);
    }
}

/* The mean of s^i t^j over the section. One that rounding has left without area counts as a
 * Gaussian's, as far as the rule below cares. */
WIDE_INLINE wide section_mean(const section_sums *sums, int i, int j)
{
    const wide area = sums->moments[0];
    const wide_mask has_area = is_greater(wide_abs(area), splat(1.0));
    const wide mean = sums->moments[monomial(i, j)] / choose(has_area, area, splat(1.0));
    return choose(has_area, (2.0 / (i + j + 2)) * mean, splat((i | j) % 2 == 0 ? 1.0 : 0.0));
}

/* Three nodes, 0 among them, that integrate powers of s exactly up to the fourth: the others are
 * the roots of s^2 - m3 s - (m4 - m3^2). lagrange[n] holds the coefficients of 1, s and s^2 in the
 * polynomial that is 1 at node n and 0 at the others. */
WIDE_INLINE void place_nodes(wide m3, wide m4, wide nodes[3], wide lagrange[3][3])
{
    const wide product = wide_max(mad(-m3, m3, m4), splat(1.0));
    const wide gap = wide_sqrt(mad(m3, m3, 4.0 * product));
    nodes[0] = 0.5 * (m3 - gap);
    nodes[1] = splat(0.0);
    nodes[2] = 0.5 * (m3 + gap);
    for (int n = 0; n < 3; ++n) {
        const wide a = nodes[(n + 1) % 3];
        const wide b = nodes[(n + 2) % 3];
        lagrange[n][2] = 1.0 / ((nodes[n] - a) * (nodes[n] - b));
        lagrange[n][1] = -(a + b) * lagrange[n][2];
        lagrange[n][0] = a * b * lagrange[n][2];
    }
}

/* Moves a point along a unit vector onto the surface: the root of a t^2 + b t + c nearest 0. */
WIDE_INLINE void lift_point(const lane_quadric *phi, const wide direction[3], wide point[3])
{
    /* A line that grazes the surface, or misses it, moves the point by at most 10 c. */
    const wide least_divisor = splat(0.2);
    wide gradient[3];
    const wide c = evaluate_quadric(phi, point, gradient);
    const wide b = wide_dot(gradient, direction);
    const wide a = apply_form(phi, direction, direction);
    const wide root = wide_sqrt(wide_max(mad(b, b, -4.0 * a * c), splat(0.0)));
    add_terms(3, point, -2.0 * c / wide_max(b + root, least_divisor), direction);
}

/* The rule is the product of those along s and t, with weights that fit the section. It is exact
 * to degree 4, but for s^3 t and s t^3. Leaves the area to the caller. */
WIDE_INLINE void sample_patch(const section_sums *sums, const wide normal[3],
                              const lane_quadric *phi, patch_sample *sample)
{
    wide nodes[2][3];
    wide lagrange[2][3][3];
    place_nodes(section_mean(sums, 3, 0), section_mean(sums, 4, 0), nodes[0], lagrange[0]);
    place_nodes(section_mean(sums, 0, 3), section_mean(sums, 0, 4), nodes[1], lagrange[1]);
    wide means[3][3];
    for (int n = 0; n < 9; ++n) {
        means[n / 3][n % 3] = section_mean(sums, n / 3, n % 3);
    }
    for (int n = 0; n < SAMPLE_POINTS; ++n) {
        const wide *along_t = lagrange[1][n / 3];
        const wide by_power[3] = {wide_dot(means[0], along_t), wide_dot(means[1], along_t),
                                  wide_dot(means[2], along_t)};
        sample->weights[n] = wide_dot(lagrange[0][n % 3], by_power);
        for (int i = 0; i < 3; ++i) {
            sample->points[n][i] = mad(nodes[0][n % 3], sums->spread[0][i],
                                       mad(nodes[1][n / 3], sums->spread[1][i], sums->centroid[i]));
        }
        lift_point(phi, normal, sample->points[n]);
    }
    for (int i = 0; i < 3; ++i) {
        sample->normal[i] = normal[i];
    }
}

/* The unit normal of the level of phi through a point, or `otherwise` where phi is level. */
WIDE_INLINE void find_tangent_normal(const lane_quadric *phi, const wide point[3],
                                     const wide otherwise[3], wide normal[3])
{
    evaluate_quadric(phi, point, normal);
    const wide_mask has_slope = is_greater(largest_size(normal), splat(0.1));
    for (int i = 0; i < 3; ++i) {
        normal[i] = choose(has_slope, normal[i], otherwise[i]);
    }
    normalise_lanes(normal);
}

#endif
