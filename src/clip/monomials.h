/* Polynomials in two variables, and the ten moments of a body in three. */
#ifndef PPIC_CLIP_MONOMIALS_H
#define PPIC_CLIP_MONOMIALS_H

#include "wide/wide.h"

/* The integrals of 1, x, y, z, xx, xy, xz, yy, yz and zz. */
enum { FIRST_MOMENT = 1, SECOND_MOMENT = 4, MOMENTS = 10 };

static inline int second_moment(int i, int j)
{
    const int low = i < j ? i : j;
    return SECOND_MOMENT + i + j + (low > 0);
}

/* Monomials in x and y come by degree: 1, x, y, xx, xy, yy, xxx, ... A quadratic has the first six,
 * and its cube all 28. */
enum { QUADRATIC_TERMS = 6, QUARTIC_TERMS = 15, SEXTIC_TERMS = 28 };

/* The place of x^i y^j. */
static inline int monomial(int i, int j)
{
    return (i + j) * (i + j + 1) / 2 + j;
}

/* Runs over the powers (i, j) up to a degree. */
/* NOLINTBEGIN(bugprone-macro-parentheses): it declares them. */
#define FOR_EACH_MONOMIAL(i, j, degree)                                                            \
    UNROLLED                                                                                       \
    for (int i = 0; (i) <= (degree); ++(i))                                                        \
        UNROLLED                                                                                   \
    for (int j = 0; (j) <= (degree) - (i); ++(j))
/* NOLINTEND(bugprone-macro-parentheses) */

/* From the integrals of some f times each monomial, that of f q x^i y^j for a quadratic q. */
WIDE_INLINE wide times_quadratic(const wide q[QUADRATIC_TERMS], const wide *of, int i, int j)
{
    const wide linear = mad(q[2], of[monomial(i, j + 1)],
                            mad(q[1], of[monomial(i + 1, j)], q[0] * of[monomial(i, j)]));
    return mad(q[5], of[monomial(i, j + 2)],
               mad(q[4], of[monomial(i + 1, j + 1)], mad(q[3], of[monomial(i + 2, j)], linear)));
}

#endif
