/* Each sheet is cut into fragments that have the same sheets above them throughout. Which of two is
 * above is read from the difference of their planes, so both agree, even if they nearly coincide.
 */
#include "shape/enclosure/envelope.h"

/* Twice an area in the unit square that is only rounding. */
#define LEAST_AREA (0.25 * DBL_EPSILON)

/* A fragment with more corners is halved. Four cuts then add four, or a few more by rounding. */
enum { USUAL_CORNERS = 7, MAX_CORNERS = 14 };

typedef struct fragment {
    double corners[MAX_CORNERS][2];
    int count;
} fragment;

typedef struct sheet_search {
    const roof_sheet *own;
    const roof_sheet *others[MAX_SHEETS]; /* Those that are above some of it. */
    int count;
    int rises[MAX_SHEETS + 1]; /* How many of them, from each on, add to the winding number. */
    const roof_taker *taker;
} sheet_search;

void ppic_pile_roof(const roof *next, void *context)
{
    sheet_pile *pile = context;
    for (int k = 2; k < next->count && pile->count <= MAX_SHEETS; ++k) {
        const double *p[3] = {next->corners[0], next->corners[k - 1], next->corners[k]};
        double normal[3];
        find_triangle_normal(p[0], p[1], p[2], normal);
        if (fabs(normal[2]) <= LEAST_AREA || ++pile->count > MAX_SHEETS) {
            continue;
        }
        roof_sheet *sheet = &pile->sheets[pile->count - 1];
        sheet->sign = normal[2] > 0.0 ? 1 : -1;
        for (int n = 0; n < 3; ++n) {
            memcpy(sheet->corners[n], p[sheet->sign > 0 ? n : 2 - n], sizeof sheet->corners[n]);
        }
        sheet->plane[0] = -normal[0] / normal[2];
        sheet->plane[1] = -normal[1] / normal[2];
        sheet->plane[2] = p[0][2] - (sheet->plane[0] * p[0][0] + sheet->plane[1] * p[0][1]);
        sheet->box = make_empty_box();
        for (int n = 0; n < 3; ++n) {
            widen_box(&sheet->box, p[n]);
        }
    }
}

static double evaluate(const double linear[3], const double point[2])
{
    return linear[0] * point[0] + linear[1] * point[1] + linear[2];
}

static bool has_area(const fragment *of)
{
    double twice = 0.0;
    for (int k = 2; k < of->count; ++k) {
        const double *a = of->corners[0], *b = of->corners[k - 1], *c = of->corners[k];
        twice += (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
    }
    return twice > LEAST_AREA;
}

/* Keeps the part where a linear function is positive, or else the rest. */
static void trim_fragment(fragment *trimmed, const double linear[3], bool keeps_positive)
{
    double values[MAX_CORNERS];
    int kept = 0;
    for (int k = 0; k < trimmed->count; ++k) {
        values[k] = evaluate(linear, trimmed->corners[k]);
        kept += (values[k] > 0.0) == keeps_positive;
    }
    if (kept == 0 || kept == trimmed->count) {
        trimmed->count = kept;
        return;
    }
    const fragment was = *trimmed;
    trimmed->count = 0;
    for (int k = 0, last = was.count - 1; k < was.count && trimmed->count + 2 <= MAX_CORNERS;
         last = k++) {
        if ((values[k] > 0.0) != (values[last] > 0.0)) {
            const double share = values[last] / (values[last] - values[k]);
            const double *from = was.corners[last], *to = was.corners[k];
            trimmed->corners[trimmed->count][0] = from[0] + share * (to[0] - from[0]);
            trimmed->corners[trimmed->count++][1] = from[1] + share * (to[1] - from[1]);
        }
        if ((values[k] > 0.0) == keeps_positive) {
            memcpy(trimmed->corners[trimmed->count++], was.corners[k], sizeof was.corners[k]);
        }
    }
}

/* The other sheet is above this one where four linear functions are positive. Of two in one plane,
 * the earlier is above. */
static void find_limit(const roof_sheet *own, const roof_sheet *other, int which, double linear[3])
{
    if (which == 0) {
        subtract(other->plane, own->plane, linear);
        if (linear[0] == 0.0 && linear[1] == 0.0 && linear[2] == 0.0) {
            linear[2] = other < own;
        }
        return;
    }
    const double *from = other->corners[which - 1], *to = other->corners[which % 3];
    linear[0] = from[1] - to[1];
    linear[1] = to[0] - from[0];
    linear[2] = -(linear[0] * from[0] + linear[1] * from[1]);
}

static bool covers_any(const roof_sheet *own, const roof_sheet *other, const fragment *part)
{
    fragment covered = *part;
    for (int which = 0; which < 4 && covered.count > 2; ++which) {
        double linear[3];
        find_limit(own, other, which, linear);
        trim_fragment(&covered, linear, true);
    }
    return has_area(&covered);
}

static void hand_over(const sheet_search *search, const fragment *part)
{
    const roof_sheet *own = search->own;
    roof found;
    found.count = part->count;
    for (int k = 0; k < part->count; ++k) {
        const double *corner = part->corners[own->sign > 0 ? k : part->count - 1 - k];
        memcpy(found.corners[k], corner, sizeof part->corners[k]);
        found.corners[k][2] = clamp(evaluate(own->plane, corner), own->box.lo[2], own->box.hi[2]);
    }
    search->taker->take(&found, search->taker->context);
}

/* Whether the sheets that are left cannot bring the part to the union's boundary. */
static bool is_settled(const sheet_search *search, int next, int winding)
{
    const int needed = (search->own->sign < 0) - winding, rises = search->rises[next];
    return needed > rises || -needed > search->count - next - rises;
}

/* `winding` counts the sheets above the part that come before `next`. It uses up the part. */
static void search_fragment(const sheet_search *search, fragment *part, int next, int winding)
{
    fragment rest;
    for (; next < search->count && !is_settled(search, next, winding); ++next) {
        const roof_sheet *other = search->others[next];
        while (part->count > USUAL_CORNERS) {
            rest.count = 4;
            part->count -= 2;
            memcpy(rest.corners[0], part->corners[0], sizeof rest.corners[0]);
            memcpy(rest.corners[1], part->corners[part->count - 1], 3 * sizeof rest.corners[0]);
            search_fragment(search, &rest, next, winding);
        }
        if (!covers_any(search->own, other, part)) {
            continue;
        }
        for (int which = 0; which < 4; ++which) {
            double linear[3];
            find_limit(search->own, other, which, linear);
            rest = *part;
            trim_fragment(&rest, linear, false);
            trim_fragment(part, linear, true);
            if (has_area(&rest)) {
                search_fragment(search, &rest, next + 1, winding);
            }
        }
        winding += other->sign;
    }
    if ((winding > 0) != (winding + search->own->sign > 0)) {
        hand_over(search, part);
    }
}

static bool may_cover(const ppic_box *own, const ppic_box *other)
{
    return other->hi[2] >= own->lo[2] && other->lo[0] < own->hi[0] && own->lo[0] < other->hi[0] &&
           other->lo[1] < own->hi[1] && own->lo[1] < other->hi[1];
}

void ppic_find_envelope(const sheet_pile *pile, int boxes, const roof_taker *taker)
{
    sheet_search search;
    search.taker = taker;
    for (search.own = pile->sheets; search.own < pile->sheets + pile->count; ++search.own) {
        fragment whole = {.count = 3};
        memcpy(whole.corners, search.own->corners, sizeof search.own->corners);
        search.count = 0;
        for (const roof_sheet *other = pile->sheets; other < pile->sheets + pile->count; ++other) {
            if (may_cover(&search.own->box, &other->box) && covers_any(search.own, other, &whole)) {
                search.others[search.count++] = other;
            }
        }
        search.rises[search.count] = 0;
        for (int n = search.count - 1; n >= 0; --n) {
            search.rises[n] = search.rises[n + 1] + (search.others[n]->sign > 0);
        }
        search_fragment(&search, &whole, 0, boxes);
    }
}
