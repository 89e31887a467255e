/* What one triangle of a sheet_queue adds to the moments, and one arc to a shadow. */
#ifndef PPIC_CLIP_SHEET_TERMS_H
#define PPIC_CLIP_SHEET_TERMS_H

#include "clip/kernels/sheet_queue.h"

/* The integrals of all that a face needs, over the triangle with corners (0, 0), (u, 0) and (0, v),
 * less the whole one where `less` is 1. Over the whole, that of u^i v^j is i! j! / (i + j + 2)!. */
WIDE_INLINE void integrate_corner_powers(const face_quadratic *quadratic, wide u, wide v, wide less,
                                         face_integrals *sums)
{
    static const double factorials[9] = {1, 1, 2, 6, 24, 120, 720, 5040, 40320};
    const wide q[QUADRATIC_TERMS] = {quadratic->c,   quadratic->gu,        quadratic->gv,
                                     quadratic->auu, 2.0 * quadratic->auv, quadratic->avv};
    wide plain[SEXTIC_TERMS], once[QUARTIC_TERMS], twice[QUADRATIC_TERMS];
    wide us[7] = {u}, vs[7] = {v};
    UNROLLED
    for (int n = 1; n < 7; ++n) {
        us[n] = us[n - 1] * u;
        vs[n] = vs[n - 1] * v;
    }
    FOR_EACH_MONOMIAL (i, j, 6) {
        plain[monomial(i, j)] =
            mad(us[i], vs[j], -less) * (factorials[i] * factorials[j] / factorials[i + j + 2]);
    }
    FOR_EACH_MONOMIAL (i, j, 4) {
        once[monomial(i, j)] = times_quadratic(q, plain, i, j);
    }
    FOR_EACH_MONOMIAL (i, j, 2) {
        twice[monomial(i, j)] = times_quadratic(q, once, i, j);
    }
    *sums = (face_integrals){{[OF_1] = plain[0],
                              [OF_Q] = once[0],
                              [OF_UQ] = once[1],
                              [OF_VQ] = once[2],
                              [OF_UUQ] = once[3],
                              [OF_UVQ] = once[4],
                              [OF_VVQ] = once[5],
                              [OF_QQ] = twice[0],
                              [OF_UQQ] = twice[1],
                              [OF_VQQ] = twice[2],
                              [OF_QQQ] = times_quadratic(q, twice, 0, 0)}};
}

/* Over {q < 0}, with n the outward normal:
 *   V    = sum n.e int q
 *   M_i  = sum n.e int (p_i q - e_i q^2 / 2)
 *   M_ij = sum n.e int (p_i p_j q - (e_i p_j + e_j p_i) q^2 / 2 + e_i e_j q^3 / 3) */
WIDE_INLINE void add_leaning_terms(const face_basis *basis, const wide e[3], wide weight,
                                   const face_integrals *integrals, moment_order order,
                                   sheet_queue *queue)
{
    wide normal[3];
    wide_cross(basis->along_u, basis->along_v, normal);
    const wide scale = weight * wide_dot(normal, e);
    const wide *of = integrals->of;
    wide *moments = queue->moments;
    moments[0] = mad(scale, of[OF_Q], moments[0]);
    if (order == ORDER_VOLUME) {
        queue->area = mad(-weight * scale, of[OF_1], queue->area);
        return;
    }
    wide by_1[3], by_u[3], by_v[3], by_e[3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        by_1[i] = place_integral(basis, i, of[OF_Q], of[OF_UQ], of[OF_VQ]);
        by_u[i] = place_integral(basis, i, of[OF_UQ], of[OF_UUQ], of[OF_UVQ]);
        by_v[i] = place_integral(basis, i, of[OF_VQ], of[OF_UVQ], of[OF_VVQ]);
        by_e[i] = mad(e[i], RATIO(1, 6) * of[OF_QQQ],
                      -0.5 * place_integral(basis, i, of[OF_QQ], of[OF_UQQ], of[OF_VQQ]));
        moments[FIRST_MOMENT + i] =
            mad(scale, mad(e[i], -0.5 * of[OF_QQ], by_1[i]), moments[FIRST_MOMENT + i]);
        UNROLLED
        for (int j = 0; j <= i; ++j) {
            const wide term = mad(e[i], by_e[j], e[j] * by_e[i]) +
                              place_integral(basis, j, by_1[i], by_u[i], by_v[i]);
            moments[second_moment(i, j)] = mad(scale, term, moments[second_moment(i, j)]);
        }
    }
}

/* A face's own coordinates, as seen in a shadow's plane. */
typedef struct face_shadow {
    face_point origin, along_u, along_v;
} face_shadow;

WIDE_INLINE face_point project_step(const sheet_frame *frame, const wide step[3])
{
    const double(*rows)[4] = frame->rows;
    const wide x[3] = {splat(rows[0][0]), splat(rows[0][1]), splat(rows[0][2])};
    const wide y[3] = {splat(rows[1][0]), splat(rows[1][1]), splat(rows[1][2])};
    const face_point projected = {wide_dot(x, step), wide_dot(y, step)};
    return projected;
}

WIDE_INLINE face_shadow project_face(const sheet_frame *frame, const face_basis *basis)
{
    face_shadow shadow = {project_step(frame, basis->origin), project_step(frame, basis->along_u),
                          project_step(frame, basis->along_v)};
    shadow.origin.u += frame->rows[0][3];
    shadow.origin.v += frame->rows[1][3];
    return shadow;
}

WIDE_INLINE face_point shadow_of_step(const face_shadow *face, face_point step)
{
    const face_point cast = {mad(step.u, face->along_u.u, step.v * face->along_v.u),
                             mad(step.u, face->along_u.v, step.v * face->along_v.v)};
    return cast;
}

WIDE_INLINE face_point shadow_of_point(const face_shadow *face, face_point point)
{
    const face_point step = shadow_of_step(face, point);
    const face_point cast = {face->origin.u + step.u, face->origin.v + step.v};
    return cast;
}

/* By Green's theorem, the integral of a monomial of degree n is that of itself times
 * (x dy - y dx) / (n + 2) round the outline. The division is left for the total. The arc is taken
 * for the parabola through its ends and its middle, with three Gauss points. */
WIDE_INLINE void add_shadow_arc(const face_shadow *face, const conic_chord *chord, wide sign,
                                shadow_sums *sums)
{
    static const double nodes[3] = {-0.7745966692414834, 0.0, 0.7745966692414834};
    static const double weights[3] = {5.0 / 9.0, 8.0 / 9.0, 5.0 / 9.0};
    const wide rise = 2.0 / (1.0 + wide_sqrt(1.0 + chord->xi));
    const face_point m = shadow_of_point(face, chord->m);
    const face_point d = shadow_of_step(face, chord->d);
    const face_point k = shadow_of_step(face, chord->k);
    wide xs[3][7], ys[3][7];
    UNROLLED
    for (int n = 0; n < 3; ++n) {
        const wide s = splat(nodes[n]);
        const wide t = rise * (1.0 - nodes[n] * nodes[n]);
        const wide turn = -2.0 * s * rise;
        const wide x = mad(t, k.u, mad(s, d.u, m.u)), y = mad(t, k.v, mad(s, d.v, m.v));
        xs[n][0] = weights[n] * sign * (x * mad(turn, k.v, d.v) - y * mad(turn, k.u, d.u));
        ys[n][0] = splat(1.0);
        UNROLLED
        for (int power = 1; power < 7; ++power) {
            xs[n][power] = xs[n][power - 1] * x;
            ys[n][power] = ys[n][power - 1] * y;
        }
    }
    FOR_EACH_MONOMIAL (i, j, 6) {
        wide *sum = &sums->of[monomial(i, j)];
        *sum = mad(xs[0][i], ys[0][j], mad(xs[1][i], ys[1][j], mad(xs[2][i], ys[2][j], *sum)));
    }
}

#endif
