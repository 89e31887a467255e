/* The curvature of the sphere or cylinder that lies nearest to all of a stencil's polygons. A drop
 * of a cell or two then has the same all round, and can rest.
 *
 * With x the way that the normals turn most, the surface is
 *
 *     phi = u0 + u1 x + u2 y + u3 z + u4 (x^2 + roundness y^2 + z^2) = 0.
 *
 * Each polygon asks for a mean phi of 0 and, far more weakly, for its normal as the gradient. */
#include "reconstruct/facets.h"

enum { ROUND_TERMS = 5 };

/* What a normal counts beside a height, in cells. LVIRA's are 20 degrees off on such a drop. With
 * ten times this, a drop 2 cells across is no longer flagged throughout. */
#define NORMAL_WEIGHT 0.01

/* The variance of the normals along y, over that along x: on a cylinder, and on a sphere. With
 * three times these, a ball of 2.4 cells a radius on a mesh is 3% off. */
#define CYLINDER_VARIANCE 0.1
#define SPHERE_VARIANCE 0.2

/* In cells. With the fit's own reach, the currents round a sphere of radius 1.2 are twice as fast.
 */
#define ROUND_REACH 2.0

/* In cells: the rows of a wider stencil fade out over this range, so that all methods agree. */
#define NEAR_OFFSET 1.7
#define FAR_OFFSET 2.2

/* What a contact line's normal counts beside all the polygons together. The tests pass with tenfold
 * either way. */
#define CONTACT_WEIGHT 0.1

/* Of the variance of the normals: parallel polygons have none but rounding, and make a sphere. The
 * tests pass with tenfold either way. */
#define LEAST_VARIANCE 1e-6

/* Of the total weight: one polygon alone leaves u4 open, and is then a plane. The tests pass with
 * tenfold either way. */
#define BEND_RIDGE 1e-9

/* In cells: a smaller radius is noise, whose pull would outrun the capillary time step. With ten
 * times this, a wedge of 30 degrees along a face gets just 0.28 of its pull. */
#define LEAST_RADIUS_IN_CELLS 0.1

typedef struct round_surface {
    principal_axes turn; /* From the frame's x and y. */
    wide roundness;
    wide u[ROUND_TERMS];
} round_surface;

typedef struct round_equations {
    wide matrix[TRIANGLE(ROUND_TERMS)], right[ROUND_TERMS];
} round_equations;

WIDE_INLINE wide keep_near(const facet *polygon)
{
    return ramp(polygon->offset, FAR_OFFSET, NEAR_OFFSET);
}

static void find_roundness(const facets *all, round_surface *surface)
{
    wide sums[QUADRATIC_TERMS];
    clear_terms(QUADRATIC_TERMS, sums);
    for (int n = 0; n < all->stencil->row_count; ++n) {
        facet polygon;
        wide terms[QUADRATIC_TERMS];
        WIDE(ppic_find_facet)(all, n, &polygon);
        evaluate_terms(QUADRATIC_TERMS, polygon.normal[0], polygon.normal[1], terms);
        add_terms(QUADRATIC_TERMS, sums, keep_near(&polygon) * polygon.area, terms);
    }
    const wide over = 1.0 / wide_max(sums[0], splat(LEAST_SUM));
    const wide x = sums[1] * over;
    const wide y = sums[2] * over;
    principal_axes turn = find_principal_axes(
        mad(sums[3], over, -x * x), mad(sums[4], over, -x * y), mad(sums[5], over, -y * y));
    const wide_mask *is_straight = all->stencil->frame.is_straight;
    const wide_mask swaps =
        mask_or(is_straight[0], mask_but(is_less(turn.values[0], turn.values[1]), is_straight[1]));
    surface->turn.cosine = choose(swaps, -turn.sine, turn.cosine);
    surface->turn.sine = choose(swaps, turn.cosine, turn.sine);
    const wide ratio = (wide_min(turn.values[0], turn.values[1]) + LEAST_VARIANCE) /
                       (wide_max(turn.values[0], turn.values[1]) + LEAST_VARIANCE);
    surface->roundness = zero_unless(mask_not(mask_or(is_straight[0], is_straight[1])),
                                     ramp(ratio, CYLINDER_VARIANCE, SPHERE_VARIANCE));
}

WIDE_INLINE void turn_to_surface(const round_surface *surface, wide vector[3])
{
    turn_to_axes(&surface->turn, &vector[0], &vector[1]);
}

WIDE_INLINE wide square_term(const round_surface *surface, const wide p[3])
{
    return mad(p[0], p[0], mad(surface->roundness * p[1], p[1], p[2] * p[2]));
}

static void add_normal(const round_surface *surface, const wide p[3], const wide normal[3],
                       wide weight, round_equations *sums)
{
    for (int i = 0; i < 3; ++i) {
        wide row[ROUND_TERMS];
        clear_terms(ROUND_TERMS, row);
        row[1 + i] = splat(1.0);
        row[4] = 2.0 * (i == 1 ? surface->roundness * p[1] : p[i]);
        add_to_matrix(ROUND_TERMS, sums->matrix, weight, row);
        add_terms(ROUND_TERMS, sums->right, weight * normal[i], row);
    }
}

static void find_turned_facet(const facets *all, const round_surface *surface, int n, facet *found)
{
    WIDE(ppic_find_facet)(all, n, found);
    turn_to_surface(surface, found->centroid);
    turn_to_surface(surface, found->spread[0]);
    turn_to_surface(surface, found->spread[1]);
    turn_to_surface(surface, found->normal);
}

static void fit_surface(const facets *all, round_surface *surface)
{
    const fit_frame *frame = &all->stencil->frame;
    const wide depth_squared = frame->cell[2] * frame->cell[2];
    round_equations sums = {.right = {splat(0.0)}};
    for (int n = 0; n < all->stencil->row_count; ++n) {
        facet polygon;
        find_turned_facet(all, surface, n, &polygon);
        const wide *p = polygon.centroid;
        const wide means[ROUND_TERMS] = {splat(1.0), p[0], p[1], p[2],
                                         square_term(surface, p) +
                                             square_term(surface, polygon.spread[0]) +
                                             square_term(surface, polygon.spread[1])};
        const wide weight = keep_near(&polygon) * polygon.area * polygon.area *
                            wendland(polygon.distance * (1.0 / ROUND_REACH));
        add_to_matrix(ROUND_TERMS, sums.matrix, weight, means);
        add_normal(surface, p, polygon.normal, NORMAL_WEIGHT * depth_squared * weight, &sums);
    }
    const wide polygons = sums.matrix[0];
    for (int n = 0; n < all->stencil->contact_count; ++n) {
        facet_edge edge;
        WIDE(ppic_find_facet_edge)(all, n, &edge);
        turn_to_surface(surface, edge.point);
        turn_to_surface(surface, edge.normal);
        add_normal(surface, edge.point, edge.normal,
                   CONTACT_WEIGHT * polygons * depth_squared * edge.weight *
                       wendland(edge.distance * (1.0 / FIT_REACH)),
                   &sums);
    }
    const wide ridge = mad(BEND_RIDGE * depth_squared * depth_squared, polygons, splat(LEAST_SUM));
    ENTRY(sums.matrix, 4, 4) = ENTRY(sums.matrix, 4, 4) + ridge;
    wide least[ROUND_TERMS];
    wide_mask pinned[ROUND_TERMS];
    for (int i = 0; i < ROUND_TERMS; ++i) {
        least[i] = i < 4 ? splat(LEAST_SUM) : 0.5 * ridge;
        pinned[i] = first_lanes(0);
        surface->u[i] = sums.right[i];
    }
    factorise(ROUND_TERMS, sums.matrix, least, pinned);
    solve(ROUND_TERMS, sums.matrix, surface->u);
}

round_fit WIDE(ppic_fit_round)(const facets *all)
{
    round_surface surface;
    find_roundness(all, &surface);
    fit_surface(all, &surface);
    const wide *u = surface.u;
    const wide at_origin = wide_dot(u + 1, u + 1);
    /* On the surface |grad phi|^2 is that less 4 u0 u4. */
    const wide least = 2.0 * LEAST_RADIUS_IN_CELLS * u[4] * all->stencil->frame.cell[2];
    const wide slope =
        wide_sqrt(wide_max(mad(-4.0 * u[0], u[4], at_origin), mad(least, least, splat(LEAST_SUM))));
    const wide principal = 2.0 * u[4] / slope;

    const wide ways[2][3] = {{surface.turn.cosine, surface.turn.sine, splat(0.0)},
                             {-surface.turn.sine, surface.turn.cosine, splat(0.0)}};
    wide chords[2];
    for (int n = 0; n < 2; ++n) {
        chords[n] = 1.0 / wide_max(count_cells_along(all, ways[n]), splat(LEAST_SUM));
    }
    const wide meridian = (1.0 + surface.roundness) * principal;

    /* Where the line from the centre of the circle through the origin meets it. */
    const wide length = wide_sqrt(at_origin + LEAST_SUM);
    const wide normal[3] = {mad(u[1], ways[0][0], u[2] * ways[1][0]) / length,
                            mad(u[1], ways[0][1], u[2] * ways[1][1]) / length, u[3] / length};
    const wide step = -2.0 * u[0] / (length + slope);
    const wide point[3] = {step * normal[0], step * normal[1], step * normal[2]};
    const round_fit found = {
        meridian +
            find_hoop_at(&all->stencil->frame, point, normal, meridian, all->stencil->fraction),
        wide_abs(principal) * wide_max(chords[0], surface.roundness * chords[1])};
    return found;
}
