#include "block/children.h"

#include "block/box_parts.h"
#include "geometry/validate.h"
#include "geometry/vector.h"

#include <float.h>

enum { BATCH_PARENTS = MOST_PARTS / MOST_CHILDREN };

typedef struct division {
    size_t count;
    const ppic_box *cells;
    const ppic_paraboloid *surfaces;
    const double *fractions;
    int32_t dimensions;
    size_t children;
} division;

static ppic_status add_children(const division *call, size_t n, box_parts *parts)
{
    TRY(ppic_validate_fraction(call->fractions[n]));
    if (!is_mixed(call->fractions[n])) {
        return ppic_validate_box(&call->cells[n]);
    }
    const double centre[3] = {0.5, 0.5, 0.5};
    for (size_t child = 0; child < call->children; ++child) {
        ppic_box span = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
        for (int32_t axis = 0; axis < call->dimensions; ++axis) {
            ((child >> (unsigned)axis & 1U) != 0U ? span.lo : span.hi)[axis] = 0.0;
        }
        TRY(ppic_add_box_part(parts, &call->cells[n], &call->surfaces[n], centre, &span));
    }
    return PPIC_OK;
}

/* Shares out what the children lack, in proportion to rooms that none of them can overfill. Unless
 * `fills_pure`, the room is f (1 - f), which leaves pure children pure. */
static void share_out(size_t count, const double *sizes, double fraction, bool fills_pure,
                      double *children)
{
    double lack = 0.0;
    for (size_t n = 0; n < count; ++n) {
        lack += sizes[n] * (fraction - children[n]);
    }
    if (fills_pure && larger(lack, -lack) <= MOST_CHILDREN * DBL_EPSILON) {
        return;
    }
    double rooms[MOST_CHILDREN];
    double room = DBL_MIN;
    for (size_t n = 0; n < count; ++n) {
        const double liquid = children[n], gas = 1.0 - liquid;
        rooms[n] = !fills_pure ? liquid * gas : lack > 0.0 ? gas : liquid;
        room += sizes[n] * rooms[n];
    }
    const double share = clamp(lack, -room, room) / room;
    for (size_t n = 0; n < count; ++n) {
        children[n] = clamp(children[n] + share * rooms[n], 0.0, 1.0);
    }
}

void ppic_match_children(size_t count, const double *sizes, double fraction, double *children)
{
    share_out(count, sizes, fraction, false, children);
    share_out(count, sizes, fraction, true, children);
}

/* `shares` are those of the mixed cells' children. */
static void write_children(const division *call, size_t first, size_t end, const double *shares,
                           double *results)
{
    for (size_t n = first; n < end; ++n) {
        const double fraction = call->fractions[n];
        double *children = results + n * call->children;
        for (size_t child = 0; child < call->children; ++child) {
            children[child] = is_mixed(fraction) ? *shares++ : fraction;
        }
        if (is_mixed(fraction)) {
            static const double equal[MOST_CHILDREN] = {1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0};
            ppic_match_children(call->children, equal, fraction, children);
        }
    }
}

/* If `results` is NULL, only checks the cells. */
static ppic_status divide_from(const division *call, size_t start, double *results)
{
    box_parts parts;
    double shares[MOST_PARTS];
    for (size_t first = start; first < call->count; first += BATCH_PARENTS) {
        const size_t end =
            call->count - first < BATCH_PARENTS ? call->count : first + BATCH_PARENTS;
        parts.count = 0;
        for (size_t n = first; n < end; ++n) {
            TRY(add_children(call, n, &parts));
        }
        TRY(ppic_measure_box_parts(&parts, results != NULL ? shares : NULL));
        if (results != NULL) {
            write_children(call, first, end, shares, results);
        }
    }
    return PPIC_OK;
}

ppic_status ppic_divide_boxes(size_t count, const ppic_box *cells, const ppic_paraboloid *surfaces,
                              const double *fractions, int32_t dimensions, double *child_fractions)
{
    TRY(dimensions == 2 || dimensions == 3 ? PPIC_OK : PPIC_BAD_OPTION);
    if (count == 0) {
        return PPIC_OK;
    }
    if (cells == NULL || surfaces == NULL || fractions == NULL || child_fractions == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(count <= PTRDIFF_MAX / sizeof *surfaces ? PPIC_OK : PPIC_TOO_LARGE);
    const division call = {count, cells, surfaces, fractions, dimensions, dimensions == 2 ? 4 : 8};
    /* The first batch is checked as it is clipped, before anything is written. */
    TRY(divide_from(&call, BATCH_PARENTS, NULL));
    return divide_from(&call, 0, child_fractions);
}
