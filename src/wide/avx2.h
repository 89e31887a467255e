/* Four lanes. Include wide/wide.h instead. */
#ifndef PPIC_WIDE_AVX2_H
#define PPIC_WIDE_AVX2_H

#include <float.h>
#include <immintrin.h>
#include <math.h>

#define WIDE(name) name##_avx2
enum { WIDE_LANES = 4 };
#define REAL_EPSILON DBL_EPSILON
typedef double real;
typedef __m256d wide;
typedef __m256d wide_mask;

WIDE_INLINE wide splat(real x)
{
    return _mm256_set1_pd(x);
}

WIDE_INLINE wide wide_lane_numbers(void)
{
    return _mm256_setr_pd(0.0, 1.0, 2.0, 3.0);
}

WIDE_INLINE wide wide_load(const real *from)
{
    return _mm256_loadu_pd(from);
}

WIDE_INLINE void wide_store(real *to, wide x)
{
    _mm256_storeu_pd(to, x);
}

WIDE_INLINE wide wide_gather(const double *from, const int32_t index[WIDE_LANES])
{
    return _mm256_setr_pd(from[index[0]], from[index[1]], from[index[2]], from[index[3]]);
}

WIDE_INLINE wide mad(wide a, wide b, wide c)
{
    return _mm256_fmadd_pd(a, b, c);
}

WIDE_INLINE wide wide_sqrt(wide x)
{
    return _mm256_sqrt_pd(x);
}

WIDE_INLINE wide wide_inverse_sqrt(wide x)
{
    return 1.0 / wide_sqrt(x);
}

WIDE_INLINE wide wide_abs(wide x)
{
    return _mm256_andnot_pd(splat(-0.0), x);
}

WIDE_INLINE wide wide_copysign(wide size, wide sign)
{
    return _mm256_or_pd(wide_abs(size), _mm256_and_pd(splat(-0.0), sign));
}

WIDE_INLINE wide times_sign(wide x, wide sign)
{
    return _mm256_xor_pd(x, _mm256_and_pd(splat(-0.0), sign));
}

WIDE_INLINE wide wide_min(wide x, wide y)
{
    return _mm256_min_pd(x, y);
}

WIDE_INLINE wide wide_max(wide x, wide y)
{
    return _mm256_max_pd(x, y);
}

WIDE_INLINE real wide_sum(wide x)
{
    const __m128d pair = _mm256_castpd256_pd128(x) + _mm256_extractf128_pd(x, 1);
    return _mm_cvtsd_f64(pair + _mm_unpackhi_pd(pair, pair));
}

WIDE_INLINE real wide_first(wide x)
{
    return _mm256_cvtsd_f64(x);
}

WIDE_INLINE wide_mask is_less(wide x, wide y)
{
    return _mm256_cmp_pd(x, y, _CMP_LT_OQ);
}

WIDE_INLINE wide_mask is_at_most(wide x, wide y)
{
    return _mm256_cmp_pd(x, y, _CMP_LE_OQ);
}

WIDE_INLINE wide_mask is_equal(wide x, wide y)
{
    return _mm256_cmp_pd(x, y, _CMP_EQ_OQ);
}

WIDE_INLINE wide_mask mask_and(wide_mask x, wide_mask y)
{
    return _mm256_and_pd(x, y);
}

WIDE_INLINE wide_mask mask_or(wide_mask x, wide_mask y)
{
    return _mm256_or_pd(x, y);
}

WIDE_INLINE wide_mask mask_xor(wide_mask x, wide_mask y)
{
    return _mm256_xor_pd(x, y);
}

WIDE_INLINE wide_mask mask_not(wide_mask x)
{
    return _mm256_xor_pd(x, _mm256_castsi256_pd(_mm256_set1_epi64x(-1)));
}

WIDE_INLINE wide_mask mask_but(wide_mask x, wide_mask except)
{
    return _mm256_andnot_pd(except, x);
}

WIDE_INLINE unsigned mask_bits(wide_mask mask)
{
    return (unsigned)_mm256_movemask_pd(mask);
}

WIDE_INLINE wide choose(wide_mask mask, wide x, wide y)
{
    return _mm256_blendv_pd(y, x, mask);
}

WIDE_INLINE wide wide_pick(wide x, wide lanes)
{
    /* AVX2 permutes floats only, so each lane number n becomes the pair 2 n, 2 n + 1. */
    const __m256i even = _mm256_cvtepi32_epi64(_mm256_cvttpd_epi32(lanes + lanes));
    const __m256i pairs = _mm256_or_si256(_mm256_or_si256(even, _mm256_slli_epi64(even, 32)),
                                          _mm256_set1_epi64x(INT64_C(1) << 32));
    return _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(x), pairs));
}

WIDE_INLINE wide wide_pack(wide_mask mask, wide x)
{
    static const double order[16][4] = {{0, 0, 0, 0}, {0, 0, 0, 0}, {1, 0, 0, 0}, {0, 1, 0, 0},
                                        {2, 0, 0, 0}, {0, 2, 0, 0}, {1, 2, 0, 0}, {0, 1, 2, 0},
                                        {3, 0, 0, 0}, {0, 3, 0, 0}, {1, 3, 0, 0}, {0, 1, 3, 0},
                                        {2, 3, 0, 0}, {0, 2, 3, 0}, {1, 2, 3, 0}, {0, 1, 2, 3}};
    return wide_pick(x, wide_load(order[mask_bits(mask)]));
}

WIDE_INLINE wide_mask is_within(wide x, real limit)
{
    return mask_not(_mm256_castsi256_pd(
        _mm256_cmpgt_epi64(_mm256_castpd_si256(wide_abs(x)), _mm256_castpd_si256(splat(limit)))));
}

WIDE_INLINE wide wide_binade(wide x)
{
    return _mm256_and_pd(x, splat(HUGE_VAL));
}

WIDE_INLINE wide wide_spread(const double three[3], wide lanes)
{
    return wide_pick(_mm256_setr_pd(three[0], three[1], three[2], three[2]), lanes);
}

WIDE_INLINE void wide_load_pairs(const double *from, ptrdiff_t stride, wide pair[2])
{
    const wide even = _mm256_loadu2_m128d(from + 2 * stride, from);
    const wide odd = _mm256_loadu2_m128d(from + 3 * stride, from + stride);
    pair[0] = _mm256_unpacklo_pd(even, odd);
    pair[1] = _mm256_unpackhi_pd(even, odd);
}

WIDE_INLINE void wide_store_fours(double *to, const wide four[4])
{
    UNROLLED
    for (int i = 0; i < 4; i += 2) {
        _mm256_storeu2_m128d(to + i + 8, to + i, _mm256_unpacklo_pd(four[i], four[i + 1]));
        _mm256_storeu2_m128d(to + i + 12, to + i + 4, _mm256_unpackhi_pd(four[i], four[i + 1]));
    }
}

#endif
