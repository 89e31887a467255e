#include "drops/images.h"

#include <math.h>
#include <stdlib.h>

/* A point on a periodic side counts as on the low one, whichever way it was rounded. */
#define SIDE_BIAS 1e-9

/* Returns the root, and the shift that brings a piece beside it. The trees are shallow. */
static int32_t trace_member(const member *members, int32_t n, double shift[3])
{
    shift[0] = shift[1] = shift[2] = 0.0;
    for (; members[n].parent != n; n = members[n].parent) {
        for (int i = 0; i < 3; ++i) {
            shift[i] += members[n].shift[i];
        }
    }
    return n;
}

/* They are kept in order of height. A claim only guesses where the side is. */
static void note_period(const seam *link, period_list *periods)
{
    const double square = dot(link->shift, link->shift);
    const double sign = find_height(link->shift) > 0.0 ? 1.0 : -1.0;
    period added = {{sign * link->shift[0], sign * link->shift[1], sign * link->shift[2]}, 0.0};
    added.top = dot(link->at, added.shift) + (sign < 0.0 ? square : 0.0);
    for (period *known = periods->items; known < periods->items + periods->count; ++known) {
        double change[3];
        subtract(known->shift, added.shift, change);
        if (dot(change, change) < SAME_PERIOD * square) {
            known->top = link->gap == 0.0 ? larger(known->top, added.top) : known->top;
            return;
        }
    }
    if (square > 0.0 && periods->count < MOST_PERIODS) {
        int n = periods->count++;
        for (; n > 0 && find_height(periods->items[n - 1].shift) < find_height(added.shift); --n) {
            periods->items[n] = periods->items[n - 1];
        }
        periods->items[n] = added;
    }
}

void ppic_fold_point(const period_list *periods, double point[3])
{
    for (const period *side = periods->items; side < periods->items + periods->count; ++side) {
        const double turns =
            floor((dot(point, side->shift) - side->top) / dot(side->shift, side->shift) + 1.0 +
                  SIDE_BIAS);
        for (int i = 0; i < 3; ++i) {
            point[i] -= turns * side->shift[i];
        }
    }
}

/* `rest` is what a loop of seams adds up to: a period, or the errors in a mesh's images. */
static unsigned find_wraps(const double rest[3], const period_list *periods)
{
    const double square = dot(rest, rest);
    bool is_whole = false;
    for (const period *side = periods->items; side < periods->items + periods->count; ++side) {
        is_whole = is_whole || square > 0.25 * dot(side->shift, side->shift);
    }
    unsigned wraps = 0U;
    for (unsigned i = 0; is_whole && i < 3; ++i) {
        wraps |= (unsigned)(rest[i] * rest[i] > SAME_PERIOD * square) << i;
    }
    return wraps;
}

/* A claim holds unless it would join two cores. */
static void follow_seam(member *members, const seam *link, period_list *periods)
{
    double shifts[2][3], rest[3];
    const int32_t one = trace_member(members, (int32_t)link->pieces[0], shifts[0]);
    const int32_t other = trace_member(members, (int32_t)link->pieces[1], shifts[1]);
    if (link->gap > 0.0 &&
        (one == other || smaller(members[one].core, members[other].core) >= 1.0)) {
        return;
    }
    note_period(link, periods);
    for (int i = 0; i < 3; ++i) {
        rest[i] = shifts[0][i] + link->shift[i] - shifts[1][i];
    }
    if (one == other) {
        members[one].wraps |= find_wraps(rest, periods);
        return;
    }
    const bool is_first = members[one].size >= members[other].size;
    member *root = &members[is_first ? one : other], *child = &members[is_first ? other : one];
    child->parent = root->parent;
    for (int i = 0; i < 3; ++i) {
        child->shift[i] = is_first ? rest[i] : -rest[i];
    }
    root->size += child->size;
    root->wraps |= child->wraps;
    root->core += child->core;
}

static int compare_gaps(const void *first, const void *second)
{
    const seam *one = first, *other = second;
    return (one->gap > other->gap) - (one->gap < other->gap);
}

/* Which piece became the root depends on the split. Which is lowest does not. */
static void root_at_lowest(const census *job, member *members)
{
    const piece *pieces = job->memory->pieces.items;
    const int32_t count = (int32_t)job->piece_count;
    for (int32_t n = 0; n < count; ++n) {
        double shift[3];
        members[n].parent = trace_member(members, n, shift);
        memcpy(members[n].shift, shift, sizeof shift);
        int32_t *lowest = &members[members[n].parent].body;
        *lowest = pieces[n].lowest < pieces[*lowest].lowest ? n : *lowest;
    }
    for (int32_t n = 0; n < count; ++n) {
        const member *root = &members[members[n].parent];
        members[n].wraps = root->wraps;
        members[n].body = root->body;
    }
    for (int32_t n = 0; n < count; ++n) {
        members[n].parent = members[n].body;
    }
}

ppic_status ppic_join_pieces(census *job, period_list *periods)
{
    body_memory *memory = job->memory;
    TRY(RESERVE(memory->members, job->piece_count));
    for (int32_t n = 0; (size_t)n < job->piece_count; ++n) {
        memory->members.items[n] =
            (member){.parent = n, .size = 1, .body = n, .core = memory->pieces.items[n].core};
    }
    if (job->seam_count > 1) {
        qsort(memory->seams.items, job->seam_count, sizeof(seam), compare_gaps);
    }
    periods->count = 0;
    for (size_t n = 0; n < job->seam_count; ++n) {
        const seam *link = &memory->seams.items[n];
        for (int end = 0; end < 2; ++end) {
            TRY(link->pieces[end] >= 0.0 && link->pieces[end] < (double)job->piece_count
                    ? PPIC_OK
                    : PPIC_CALLBACK_FAILED);
        }
        follow_seam(memory->members.items, link, periods);
    }
    root_at_lowest(job, memory->members.items);
    return PPIC_OK;
}
