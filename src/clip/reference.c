/* The whole cut in plain C, to be read beside docs/clipping.md, whose symbols it uses.
 *
 * The divergence theorem turns each moment into integrals over the part of the cell's boundary
 * where phi < 0. Seen along z, phi on a triangle of that boundary is a quadratic
 * q(x, y) = a x^2 + b y^2 + linear terms. The axes of the conic q = 0 split the triangle into
 * quadrants, and in each the region q < 0 is a polygon and a few conic segments. */
#include "clip/reference.h"

#include "geometry/numbers.h"
#include "geometry/triangles.h"

#include <float.h>
#include <math.h>

/* The terms of a steep cut are far larger than their sum, so they get all the digits there are. */
typedef long double precise;

enum { X, Y, Z };

/* In the paraboloid's frame, about the cell's centre and in units of its size. */
typedef struct point {
    precise at[3];
} point;

/* phi = z + a x^2 + b y^2 + sx x + sy y + constant. */
typedef struct height_function {
    precise bend[2];  /* a and b. */
    precise slope[2]; /* sx and sy. */
    precise constant;
} height_function;

/* The integrals of 1, q, p q, q^2, p p' q, p q^2 and q^3 by dx dy. That is n_z dA: a face that
 * looks down runs clockwise when seen along z, and counts negatively. */
typedef struct integrals {
    precise one, q, pq[3], qq, ppq[3][3], pqq[3], qqq;
} integrals;

/* One phase of the cell, summed face by face. */
typedef struct phase {
    height_function phi;
    moment_order order;
    integrals sums;
} phase;

/* ---- Straight pieces ---- */

static precise phi_at(const height_function *phi, const point *p)
{
    const precise x = p->at[X];
    const precise y = p->at[Y];
    return p->at[Z] + (phi->bend[X] * x + phi->slope[X]) * x +
           (phi->bend[Y] * y + phi->slope[Y]) * y + phi->constant;
}

/* The polar form of phi. Along the edge from p to r,
 * phi = phi(p) (1 - t)^2 + 2 w t (1 - t) + phi(r) t^2, where w is this value. */
static precise polar_form(const height_function *phi, const point *p, const point *r)
{
    precise w = phi->constant + (p->at[Z] + r->at[Z]) / 2;
    for (int i = X; i <= Y; ++i) {
        w += phi->bend[i] * p->at[i] * r->at[i] + phi->slope[i] * (p->at[i] + r->at[i]) / 2;
    }
    return w;
}

static point between(const point *from, const point *to, precise t)
{
    point p;
    for (int i = X; i <= Z; ++i) {
        p.at[i] = from->at[i] + t * (to->at[i] - from->at[i]);
    }
    return p;
}

/* Component `axis` of (p1 - p0) x (p2 - p0): twice the signed area seen along that axis. */
static precise normal_along(int axis, const point *p0, const point *p1, const point *p2)
{
    const int j = (axis + 1) % 3;
    const int k = (axis + 2) % 3;
    return (p1->at[j] - p0->at[j]) * (p2->at[k] - p0->at[k]) -
           (p1->at[k] - p0->at[k]) * (p2->at[j] - p0->at[j]);
}

/* Gauss's rule of four nodes, along the far side and along each ray to it, is exact for q^3. */
static void add_second_order_triangle(const point *const p[3], precise area, phase *part)
{
    static const precise nodes[4] = {0.06943184420297371238803L, 0.3300094782075718675987L,
                                     0.6699905217924281324013L, 0.9305681557970262876120L};
    static const precise weights[4] = {0.1739274225687269286865L, 0.3260725774312730713135L,
                                       0.3260725774312730713135L, 0.1739274225687269286865L};
    integrals *sums = &part->sums;
    for (int ray = 0; ray < 4; ++ray) {
        const point end = between(p[1], p[2], nodes[ray]);
        for (int n = 0; n < 4; ++n) {
            const point node = between(p[0], &end, nodes[n]);
            const precise weight = 2 * area * weights[ray] * weights[n] * nodes[n];
            const precise q = phi_at(&part->phi, &node);
            sums->qqq += weight * q * q * q;
            for (int i = X; i <= Z; ++i) {
                sums->pqq[i] += weight * node.at[i] * q * q;
                for (int j = X; j <= Z; ++j) {
                    sums->ppq[i][j] += weight * node.at[i] * node.at[j] * q;
                }
            }
        }
    }
}

/* A whole triangle, whatever the sign of q on it. q[i] is q at corner i, and w[i] belongs to the
 * side that faces it. */
static void add_triangle(const point *p0, const point *p1, const point *p2, phase *part)
{
    const point *const p[3] = {p0, p1, p2};
    const precise area = normal_along(Z, p0, p1, p2) / 2;
    precise q[3];
    precise w[3];
    for (int i = 0; i < 3; ++i) {
        q[i] = phi_at(&part->phi, p[i]);
        w[i] = polar_form(&part->phi, p[(i + 1) % 3], p[(i + 2) % 3]);
    }
    const precise B = w[0] + w[1] + w[2];
    const precise S = B + q[0] + q[1] + q[2];
    integrals *sums = &part->sums;
    sums->one += area;
    sums->q += area * S / 6;
    if (part->order >= ORDER_FIRST) {
        precise squares = S * S;
        for (int i = 0; i < 3; ++i) {
            const precise lq = area * (S + B - w[i] + 2 * q[i]) / 30;
            for (int axis = X; axis <= Z; ++axis) {
                sums->pq[axis] += p[i]->at[axis] * lq;
            }
            squares += w[i] * w[i] + q[i] * (B - 2 * w[i] + 2 * q[i] - q[(i + 1) % 3]);
        }
        sums->qq += area * squares / 45;
    }
    if (part->order == ORDER_SECOND) {
        add_second_order_triangle(p, area, part);
    }
}

/* ---- Conic segments ---- */

/* Below this |xi| the closed form of K cancels, and above it the series is slow. */
#define SERIES_REACH 0.5

/* K[n] = 2F1(1/2, 1; n + 5/2; -xi) / (n + 3/2), for |xi| <= 1. They are linked by
 *   (n + 1/2) (1 + xi) K[n - 1] = 1 + (n + 1) xi K[n]. */
static void find_arc_integrals(precise xi, precise K[4])
{
    if (fabsl(xi) <= SERIES_REACH) {
        precise term = (precise)2 / 9;
        K[3] = 0;
        for (int j = 0; fabsl(term) > LDBL_EPSILON * K[3]; ++j) {
            K[3] += term;
            term *= -xi * (2 * j + 1) / (2 * j + 11);
        }
        for (int n = 3; n > 0; --n) {
            K[n - 1] = (1 + (n + 1) * xi * K[n]) / ((n + 0.5) * (1 + xi));
        }
        return;
    }
    /* K[-1] = 2 atan(sqrt(xi)) / sqrt(xi). At xi = -1 the factor 1 + xi removes its pole. */
    const precise root = sqrtl(fabsl(xi));
    precise before = 2 * (xi > 0 ? atanl(root) : root < 1 ? atanhl(root) : 0) / root;
    for (int n = 0; n < 4; ++n) {
        K[n] = before = ((n + 0.5) * (1 + xi) * before - 1) / ((n + 1) * xi);
    }
}

/* A part of a face's plane in which neither dq/dx nor dq/dy changes sign. */
typedef struct quadrant {
    precise tilt[2]; /* dz/dx and dz/dy of the plane. */
    int sign[2];     /* Of dq/dx and dq/dy. */
} quadrant;

/* |dq/dx| or |dq/dy| within the quadrant, and negative outside. */
static precise rise_of_q(const height_function *phi, const quadrant *where, int axis,
                         const point *p)
{
    return where->sign[axis] *
           (2 * phi->bend[axis] * p->at[axis] + phi->slope[axis] + where->tilt[axis]);
}

/* The gradient of q at a chord's midpoint m is normal to the chord: (-d_y, d_x) = mu grad q(m).
 * Its components keep their signs from m - d to m + d, which bounds them from below. Imposing that
 * keeps an arc small even if its ends are only rounding noise. */
static precise find_mu(const height_function *phi, const quadrant *where, const point *m,
                       const precise d[3])
{
    precise rise = TINY; /* Keeps mu finite where q is constant. */
    for (int i = X; i <= Y; ++i) {
        rise += fmaxl(rise_of_q(phi, where, i, m), fabsl(2 * phi->bend[i] * d[i]));
    }
    return (where->sign[Y] * d[X] - where->sign[X] * d[Y]) / rise;
}

/* The segment between a chord and its arc is p = m + s d + t k for s^2 < W = 1 - t - xi t^2 / 4.
 * On it q = h (s^2 - W), and dx dy = sigma ds dt. */
static void add_segment(const point *from, const point *to, const quadrant *where, phase *part)
{
    const precise a = part->phi.bend[X];
    const precise b = part->phi.bend[Y];
    const point middle = between(from, to, 0.5);
    const precise *m = middle.at;
    const precise d[3] = {to->at[X] - m[X], to->at[Y] - m[Y], to->at[Z] - m[Z]};
    const precise mu = find_mu(&part->phi, where, &middle, d);
    const precise h = a * d[X] * d[X] + b * d[Y] * d[Y];
    const precise sigma = -h * mu;
    precise k[3] = {-mu * b * d[Y], mu * a * d[X], 0};
    k[Z] = where->tilt[X] * k[X] + where->tilt[Y] * k[Y];
    precise K[4];
    find_arc_integrals(fmaxl(fminl((2 * a * mu) * (2 * b * mu), 1), -1), K);

    /* Each is the integral of the product that names it. */
    const precise T1 = 2 * K[1] - 12 * K[2] / 5;
    const precise T2 = 2 * K[2] - 16 * K[3] / 7;
    const precise q = -4 * sigma * h * K[1] / 3;
    const precise tq = -4 * sigma * h * T1 / 3;
    const precise ttq = -4 * sigma * h * (2 * T1 - 14 * T2 / 5) / 3;
    const precise ssq = -4 * sigma * h * K[2] / 15;
    const precise qq = 16 * sigma * h * h * K[2] / 15;
    const precise tqq = 16 * sigma * h * h * T2 / 15;

    integrals *sums = &part->sums;
    sums->one += 2 * sigma * K[0];
    sums->q += q;
    sums->qq += qq;
    sums->qqq -= 32 * sigma * h * h * h * K[3] / 35;
    for (int i = X; i <= Z; ++i) {
        sums->pq[i] += m[i] * q + k[i] * tq;
        sums->pqq[i] += m[i] * qq + k[i] * tqq;
        for (int j = X; part->order == ORDER_SECOND && j <= Z; ++j) {
            sums->ppq[i][j] += m[i] * m[j] * q + (m[i] * k[j] + k[i] * m[j]) * tq +
                               k[i] * k[j] * ttq + d[i] * d[j] * ssq;
        }
    }
}

/* ---- One face ---- */

/* Two cuts leave a triangle five corners, or six if rounding makes it zigzag. Each edge then gives
 * the region q < 0 a corner and two roots at most. */
enum { MOST_PIECE_CORNERS = 6, MOST_REGION_CORNERS = 3 * MOST_PIECE_CORNERS };

typedef struct polygon {
    point corners[MOST_PIECE_CORNERS];
    int count;
} polygon;

/* The roots of q0 (1 - t)^2 + 2 w t (1 - t) + q1 t^2 in [0, 1], in order. Each change of sign in
 * q0, w, q1 gives one, if they are real. Zero counts as positive. */
static int find_roots(precise q0, precise w, precise q1, precise roots[2])
{
    const precise discriminant = w * w - q0 * q1;
    if ((q0 < 0) == (q1 < 0) && discriminant <= 0) {
        return 0;
    }
    const precise R = fabsl(w) + sqrtl(discriminant) + LDBL_MIN;
    int count = 0;
    if ((q0 < 0) != (w < 0)) {
        roots[count++] = fabsl(q0) / (fabsl(q0) + R);
    }
    if ((w < 0) != (q1 < 0)) {
        roots[count++] = R / (R + fabsl(q1));
    }
    return count;
}

/* The region q < 0 of a polygon within one quadrant. There the conic is a single curve, so arcs
 * that overlap cancel, and each exit may simply be joined to the next entry. */
static void add_region(const polygon *piece, const quadrant *where, phase *part)
{
    point region[MOST_REGION_CORNERS];
    bool is_exit[MOST_REGION_CORNERS];
    precise q[MOST_PIECE_CORNERS];
    int count = 0;
    for (int i = 0; i < piece->count; ++i) {
        q[i] = phi_at(&part->phi, &piece->corners[i]);
    }
    for (int i = 0; i < piece->count; ++i) {
        const int next = (i + 1) % piece->count;
        const point *from = &piece->corners[i];
        const point *to = &piece->corners[next];
        bool is_inside = q[i] < 0;
        if (is_inside) {
            region[count] = *from;
            is_exit[count++] = false;
        }
        precise roots[2];
        const int root_count = find_roots(q[i], polar_form(&part->phi, from, to), q[next], roots);
        for (int n = 0; n < root_count; ++n, is_inside = !is_inside) {
            region[count] = between(from, to, roots[n]);
            is_exit[count++] = is_inside;
        }
    }
    for (int i = 0; i < count; ++i) {
        if (i >= 2) {
            add_triangle(&region[0], &region[i - 1], &region[i], part);
        }
        if (is_exit[i]) {
            add_segment(&region[i], &region[(i + 1) % count], where, part);
        }
    }
}

/* Keeps the side of the line dq/d(axis) = 0 that belongs to the quadrant. The line itself goes
 * with the positive side. */
static void keep_side(const polygon *whole, const height_function *phi, const quadrant *where,
                      int axis, polygon *kept)
{
    precise rise[MOST_PIECE_CORNERS];
    bool is_kept[MOST_PIECE_CORNERS];
    for (int i = 0; i < whole->count; ++i) {
        rise[i] = rise_of_q(phi, where, axis, &whole->corners[i]);
        is_kept[i] = where->sign[axis] > 0 ? rise[i] >= 0 : rise[i] > 0;
    }
    kept->count = 0;
    for (int i = 0; i < whole->count; ++i) {
        const int next = (i + 1) % whole->count;
        if (is_kept[i]) {
            kept->corners[kept->count++] = whole->corners[i];
        }
        if (is_kept[i] != is_kept[next]) {
            kept->corners[kept->count++] = between(&whole->corners[i], &whole->corners[next],
                                                   rise[i] / (rise[i] - rise[next]));
        }
    }
}

/* The part of a triangle where phi < 0. */
static void add_cut_triangle(const polygon *triangle, phase *part)
{
    const point *p = triangle->corners;
    /* On the triangle, q is a weighted mean of its three q_i and three w_i. */
    bool may_be_wet = false;
    for (int i = 0; i < 3 && !may_be_wet; ++i) {
        may_be_wet =
            phi_at(&part->phi, &p[i]) < 0 || polar_form(&part->phi, &p[i], &p[(i + 1) % 3]) < 0;
    }
    if (!may_be_wet) {
        return;
    }
    const precise n[3] = {normal_along(X, p, p + 1, p + 2), normal_along(Y, p, p + 1, p + 2),
                          normal_along(Z, p, p + 1, p + 2)};
    if (fabsl(n[Z]) <= LDBL_EPSILON * (fabsl(n[X]) + fabsl(n[Y]))) {
        return; /* Seen along z, it has no area. */
    }
    quadrant where = {{-n[X] / n[Z], -n[Y] / n[Z]}, {0, 0}};
    for (where.sign[X] = -1; where.sign[X] <= 1; where.sign[X] += 2) {
        polygon half;
        keep_side(triangle, &part->phi, &where, X, &half);
        for (where.sign[Y] = -1; where.sign[Y] <= 1; where.sign[Y] += 2) {
            polygon quarter;
            keep_side(&half, &part->phi, &where, Y, &quarter);
            add_region(&quarter, &where, part);
        }
    }
}

/* ---- The cell ---- */

/* Row i of `to_frame` gives coordinate i of an offset from the cell's centre. */
typedef struct cell_frame {
    precise to_frame[3][3], to_world[3][3];
    precise jacobian; /* The determinant of to_world. */
} cell_frame;

/* `side` is -1 to reverse z and phi, which makes the gas the phase where phi < 0. */
static height_function enter_frame(const ppic_paraboloid *surface, const cut_survey *survey,
                                   int side, cell_frame *frame)
{
    const precise unit = survey->unit;
    precise(*rows)[3] = frame->to_frame;
    precise c[3] = {0, 0, 0}; /* The centre, in the surface's own frame. */
    for (int i = X; i <= Z; ++i) {
        for (int j = 0; j < 3; ++j) {
            c[i] += surface->axes[i][j] * ((precise)survey->centre[j] - surface->origin[j]);
            rows[i][j] = surface->axes[i][j] * (i == Z ? side : 1);
        }
    }
    /* The axes are orthonormal only to rounding, or less, so their transpose would not do. */
    precise determinant = 0;
    for (int i = 0; i < 3; ++i) {
        for (int j = X; j <= Z; ++j) {
            const precise *next = rows[(j + 1) % 3];
            const precise *last = rows[(j + 2) % 3];
            frame->to_world[i][j] =
                next[(i + 1) % 3] * last[(i + 2) % 3] - next[(i + 2) % 3] * last[(i + 1) % 3];
        }
        determinant += rows[Z][i] * frame->to_world[i][Z];
    }
    for (int n = 0; n < 9; ++n) {
        frame->to_frame[n / 3][n % 3] /= unit;
        frame->to_world[n / 3][n % 3] *= unit / determinant;
    }
    frame->jacobian = unit * unit * unit / determinant;

    const precise a = surface->a;
    const precise b = surface->b;
    const height_function phi = {
        {side * a * unit, side * b * unit},
        {side * (2 * a * c[X] + surface->sx), side * (2 * b * c[Y] + surface->sy)},
        side * (c[Z] + (a * c[X] + surface->sx) * c[X] + (b * c[Y] + surface->sy) * c[Y]) / unit};
    return phi;
}

/* With e the world's vector for a step in z, and p in the world's axes too,
 *   V = int q,   M = int (p q - e q^2 / 2),   M_ij = int (p_i p_j q - (e_i p_j + e_j p_i) q^2 / 2
 *                                                         + e_i e_j q^3 / 3). */
static central_moments leave_frame(const cell_frame *frame, const integrals *sums)
{
    const precise(*turn)[3] = frame->to_world;
    central_moments moments = {.volume = (double)(frame->jacobian * sums->q)};
    for (int i = 0; i < 3; ++i) {
        precise first = -turn[i][Z] * sums->qq / 2;
        for (int k = X; k <= Z; ++k) {
            first += turn[i][k] * sums->pq[k];
        }
        moments.first[i] = (double)(frame->jacobian * first);
        for (int j = 0; j < 3; ++j) {
            precise second = turn[i][Z] * turn[j][Z] * sums->qqq / 3;
            for (int k = X; k <= Z; ++k) {
                second -= (turn[i][Z] * turn[j][k] + turn[j][Z] * turn[i][k]) * sums->pqq[k] / 2;
                for (int l = X; l <= Z; ++l) {
                    second += turn[i][k] * turn[j][l] * sums->ppq[k][l];
                }
            }
            moments.second[i][j] = (double)(frame->jacobian * second);
        }
    }
    return moments;
}

central_moments ppic_clip_reference(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                                    const cut_survey *survey, moment_order order)
{
    /* The terms grow with |phi|, so cut the phase in which it is smaller. For the whole cell any
     * phi will do, and z is the simplest. */
    cell_frame frame;
    phase lesser = {.phi = enter_frame(surface, survey, survey->mostly_liquid ? -1 : 1, &frame),
                    .order = order};
    phase whole = {.order = order};
    triangle_walk walk = start_triangle_walk(cell, survey->centre);
    double offsets[3][3];
    while (next_triangle(&walk, offsets)) {
        polygon triangle;
        triangle.count = 3;
        for (int n = 0; n < 3; ++n) {
            for (int i = X; i <= Z; ++i) {
                const precise *row = frame.to_frame[i];
                triangle.corners[n].at[i] =
                    row[0] * offsets[n][0] + row[1] * offsets[n][1] + row[2] * offsets[n][2];
            }
        }
        add_cut_triangle(&triangle, &lesser);
        if (survey->mostly_liquid) {
            add_triangle(&triangle.corners[0], &triangle.corners[1], &triangle.corners[2], &whole);
        }
    }
    central_moments liquid = leave_frame(&frame, &lesser.sums);
    if (survey->mostly_liquid) {
        const central_moments all = leave_frame(&frame, &whole.sums);
        take_complement(&all, order, &liquid);
    }
    liquid.slope = (double)(-frame.jacobian * lesser.sums.one / survey->unit);
    return liquid;
}
