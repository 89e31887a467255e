/* The inside of an enclosure within a box, as a signed sum of the columns under flat roofs. */
#ifndef PPIC_SHAPE_ENCLOSURE_ROOFS_H
#define PPIC_SHAPE_ENCLOSURE_ROOFS_H

#include "shape/enclosure/section.h"
#include "shape/enclosure/winding.h"

/* Ten planes leave 13 corners of a triangle. The rest is for rounding, in a roof along a plane. */
enum { MAX_ROOF_CORNERS = 24 };

/* A convex polygon in the box, which is scaled to [0, 1]^3. What lies under it is added if it runs
 * counter-clockwise seen from above, and otherwise taken away. */
typedef struct roof {
    double corners[MAX_ROOF_CORNERS][3];
    int count;
} roof;

typedef struct roof_taker {
    void (*take)(const roof *next, void *context);
    void *context;
} roof_taker;

/* Hands over roofs that add up to the inside, but for a whole number of boxes, which it returns.
 * With `is_section` only the top is read, and the box need have no height. */
int ppic_list_roofs(const ppic_enclosure *enclosure, const ppic_box *box, bool is_section,
                    const roof_taker *taker);

static inline roof make_whole_top(void)
{
    const roof top = {{{0.0, 0.0, 1.0}, {1.0, 0.0, 1.0}, {1.0, 1.0, 1.0}, {0.0, 1.0, 1.0}}, 4};
    return top;
}

/* Of the triangle that corner k and the one before make with the first. */
static inline double measure_shadow(const roof *over, int k)
{
    const double *a = over->corners[0], *b = over->corners[k - 1], *c = over->corners[k];
    return 0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]));
}

static inline double measure_under_roof(const roof *over)
{
    double thrice = 0.0;
    for (int k = 2; k < over->count; ++k) {
        thrice += measure_shadow(over, k) *
                  (over->corners[0][2] + over->corners[k - 1][2] + over->corners[k][2]);
    }
    return thrice / 3.0;
}

/* Keeps the part where `heights`, one for each corner, are not positive. */
static inline void trim_roof(const roof *from, const double *heights, roof *to)
{
    int count = 0;
    for (int k = 0, last = from->count - 1; k < from->count && count + 2 <= MAX_ROOF_CORNERS;
         last = k++) {
        const bool is_above = heights[k] > 0.0;
        if (is_above != (heights[last] > 0.0)) {
            const int low = is_above ? last : k, high = is_above ? k : last;
            find_crossing(from->corners[low], from->corners[high], heights[low], heights[high],
                          to->corners[count++]);
        }
        memcpy(to->corners[count], from->corners[k], sizeof to->corners[0]);
        count += !is_above;
    }
    to->count = count;
}

#endif
