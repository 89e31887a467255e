/* Plain C: cells as spans of Morton's curve, and the spans that lie near a cell. */
#ifndef PPIC_CURVE_H
#define PPIC_CURVE_H

#include <ppic.h>

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define PPIC_TRY(call)                                                                             \
    do {                                                                                           \
        const ppic_status ppic_tried = (call);                                                     \
        if (ppic_tried != PPIC_OK) {                                                               \
            return ppic_tried;                                                                     \
        }                                                                                          \
    } while (0)

/* Replaces an array by `count` zeroed items. */
#define PPIC_RENEW(array, count)                                                                   \
    (free(array), ((array) = calloc((size_t)(count) + 1, sizeof *(array))) != NULL                 \
                      ? PPIC_OK                                                                    \
                      : PPIC_OUT_OF_MEMORY)

/* The box, in cells of its finest level. */
typedef struct ppic_curve {
    int32_t dimensions, finest, extent[3];
    bool is_periodic[3];
} ppic_curve;

typedef struct curve_span {
    uint64_t first, end;
    int32_t owner;
} curve_span;

/* Lists the owners of the spans that it meets. One is listed once for each `stamp`. */
typedef struct curve_search {
    const ppic_curve *curve;
    const curve_span *spans; /* In order. */
    int32_t span_count;
    int32_t *stamps; /* By owner. */
    int32_t stamp;
    int32_t *found;
    int32_t found_count;
} curve_search;

static inline bool curve_fits(const ppic_curve *curve)
{
    const int32_t most = INT32_C(1) << (curve->dimensions == 2 ? 28 : 20);
    return curve->extent[0] <= most && curve->extent[1] <= most && curve->extent[2] <= most;
}

static inline uint64_t curve_key(const ppic_curve *curve, const int32_t at[3])
{
    uint64_t key = 0;
    for (int axis = 0; axis < curve->dimensions; ++axis) {
        int place = axis;
        for (uint32_t rest = (uint32_t)at[axis]; rest != 0; rest >>= 1U) {
            key |= (uint64_t)(rest & 1U) << place;
            place += curve->dimensions;
        }
    }
    return key;
}

static inline curve_span curve_cover(const ppic_curve *curve, const ppic_leaf *place, int32_t owner)
{
    const int shift = curve->dimensions * (curve->finest - place->level);
    const uint64_t key = curve_key(curve, place->index);
    return (curve_span){key << shift, (key + 1) << shift, owner};
}

static inline int curve_compare(const void *one, const void *other)
{
    const uint64_t a = ((const curve_span *)one)->first, b = ((const curve_span *)other)->first;
    return (a > b) - (a < b);
}

/* How many spans start at or before a key. */
static inline int32_t curve_count_before(const curve_search *search, uint64_t key)
{
    int32_t low = 0, high = search->span_count;
    while (low < high) {
        const int32_t middle = low + (high - low) / 2;
        if (search->spans[middle].first <= key) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* The cells from lo to hi have keys between those two's. Where that is more than one span, the box
 * is cut at the curve's longest jump. */
static inline void curve_search_box(curve_search *search, const int32_t lo[3], const int32_t hi[3])
{
    const uint64_t first = curve_key(search->curve, lo), last = curve_key(search->curve, hi);
    const int32_t before = curve_count_before(search, first);
    if (before == curve_count_before(search, last)) {
        const curve_span *span = before > 0 ? &search->spans[before - 1] : NULL;
        if (span != NULL && first < span->end && search->stamps[span->owner] != search->stamp) {
            search->stamps[span->owner] = search->stamp;
            search->found[search->found_count++] = span->owner;
        }
        return;
    }
    int place = 0;
    while ((first ^ last) >> place > 1) {
        ++place;
    }
    const int axis = place % search->curve->dimensions, bit = place / search->curve->dimensions;
    int32_t below[3] = {hi[0], hi[1], hi[2]}, above[3] = {lo[0], lo[1], lo[2]};
    above[axis] = hi[axis] >> bit << bit;
    below[axis] = above[axis] - 1;
    curve_search_box(search, lo, below);
    curve_search_box(search, above, hi);
}

/* Takes each image of a range along this axis and those after it. */
static inline void curve_search_images(curve_search *search, const ppic_leaf *place, int axis,
                                       int32_t lo[3], int32_t hi[3])
{
    const ppic_curve *curve = search->curve;
    if (axis == 3 || axis == curve->dimensions) {
        curve_search_box(search, lo, hi);
        return;
    }
    const int32_t width = INT32_C(1) << (curve->finest - place->level);
    const int32_t extent = curve->extent[axis], images = curve->is_periodic[axis];
    for (int32_t image = -images; image <= images; ++image) {
        const int32_t from = (place->index[axis] - 2) * width - 1 + image * extent;
        const int32_t to = from + 5 * width + 1;
        lo[axis] = from > 0 ? from : 0;
        hi[axis] = to < extent ? to : extent - 1;
        if (lo[axis] <= hi[axis]) {
            curve_search_images(search, place, axis + 1, lo, hi);
        }
    }
}

/* Meets all that is within two widths of a cell, or touches that. Where neighbours differ by one
 * level at most, this holds two layers of leaves. */
static inline void curve_search_near(curve_search *search, const ppic_leaf *place)
{
    int32_t lo[3] = {0, 0, 0}, hi[3] = {0, 0, 0};
    curve_search_images(search, place, 0, lo, hi);
}

#endif
