/* A box is halved until each part holds a single shell, or few enough roofs for their envelope. */
#include "shape/enclosure/union.h"

#include "geometry/cells.h"
#include "shape/enclosure/envelope.h"

#include <stdlib.h>

/* A part that has been halved so often is under the rounding of the box's volume, and counts as its
 * corner. A box that is far larger than the solids gets more, up to the rounding of each side. */
enum { FEWEST_HALVINGS = 52, MOST_HALVINGS = 3 * FEWEST_HALVINGS };

/* The parts that a box may have: some, and more for each panel of the enclosure. */
enum { FREE_PARTS = 50000, PARTS_PER_PANEL = 16 };

/* A part with more panels near it is halved without a look at its roofs. */
enum { CROWD = 1024 };

typedef struct uniting {
    const ppic_enclosure *enclosure;
    const ppic_box *whole;
    ppic_box part; /* The one in hand. */
    bool is_section;
    const roof_taker *taker;
    int64_t parts_left;
    sheet_pile pile;
} uniting;

/* Takes a roof from the part's unit box to the whole's. Its column ends on the part's floor. */
static void take_from_part(const roof *next, void *context)
{
    const uniting *job = context;
    double start[3] = {0.0, 0.0, 0.0}, scale[3] = {1.0, 1.0, 1.0};
    for (int axis = 0; axis < (job->is_section ? 2 : 3); ++axis) {
        const double width = job->whole->hi[axis] - job->whole->lo[axis];
        start[axis] = (job->part.lo[axis] - job->whole->lo[axis]) / width;
        scale[axis] = (job->part.hi[axis] - job->part.lo[axis]) / width;
    }
    roof top, floor;
    top.count = floor.count = next->count;
    for (int k = 0; k < next->count; ++k) {
        double *below = floor.corners[next->count - 1 - k];
        for (int axis = 0; axis < 3; ++axis) {
            top.corners[k][axis] = below[axis] = start[axis] + scale[axis] * next->corners[k][axis];
        }
        below[2] = start[2];
    }
    job->taker->take(&top, job->taker->context);
    if (start[2] > 0.0) {
        job->taker->take(&floor, job->taker->context);
    }
}

static void add_whole_parts(uniting *job, int count)
{
    roof top = make_whole_top();
    for (int k = 0; k < 4 && count < 0; ++k) {
        top.corners[k][0] = 1.0 - top.corners[k][0];
    }
    for (int n = 0; n < abs(count); ++n) {
        take_from_part(&top, job);
    }
}

typedef enum company { ONE_SHELL, SEVERAL_SHELLS, CROWDED } company;

static company survey_part(const panel_tree *tree, const ppic_box *part)
{
    int32_t place = 0, count = 0, first = TANGLED_SHELL;
    bool is_alone = true;
    for (const panel_node *leaf; (leaf = next_leaf(tree, part, &place)) != NULL;) {
        for (int32_t n = leaf->first; n < leaf->first + leaf->count; ++n) {
            const panel *next = &tree->panels.items[n];
            const ppic_box bounds = bound_panels(next, 1);
            if (do_boxes_meet(&bounds, part)) {
                first = count++ == 0 ? next->shell : first;
                is_alone = is_alone && next->shell == first && first != TANGLED_SHELL;
            }
        }
        if (!is_alone && count > CROWD) {
            return CROWDED;
        }
    }
    return is_alone ? ONE_SHELL : SEVERAL_SHELLS;
}

static void add_volume(const roof *next, void *context)
{
    *(double *)context += measure_under_roof(next);
}

/* The winding number takes two neighbouring values at most, and its mean tells which. */
static void add_lone_shell(uniting *job)
{
    double mean = 0.0;
    const roof_taker measurer = {add_volume, &mean}, passer = {take_from_part, job};
    const int boxes = ppic_list_roofs(job->enclosure, &job->part, job->is_section, &measurer);
    mean += boxes;
    if (mean >= 1.0) {
        add_whole_parts(job, 1);
    } else if (mean > 0.0) {
        add_whole_parts(job, ppic_list_roofs(job->enclosure, &job->part, job->is_section, &passer));
    }
}

/* False if there are too many roofs. */
static bool add_envelope(uniting *job)
{
    const roof_taker piler = {ppic_pile_roof, &job->pile}, passer = {take_from_part, job};
    job->pile.count = 0;
    const int boxes = ppic_list_roofs(job->enclosure, &job->part, job->is_section, &piler);
    if (job->pile.count > MAX_SHEETS) {
        return false;
    }
    ppic_find_envelope(&job->pile, boxes, &passer);
    add_whole_parts(job, boxes > 0);
    return true;
}

static ppic_status add_part(uniting *job, const ppic_box *part, int halvings)
{
    TRY(--job->parts_left >= 0 ? PPIC_OK : PPIC_TOO_MANY_TRIANGLES);
    job->part = *part;
    const company found = survey_part(&job->enclosure->tree, part);
    if (found == ONE_SHELL) {
        add_lone_shell(job);
        return PPIC_OK;
    }
    if (found == SEVERAL_SHELLS && add_envelope(job)) {
        return PPIC_OK;
    }
    int axis = 0;
    for (int other = 1; other < 3; ++other) {
        axis = part->hi[other] - part->lo[other] > part->hi[axis] - part->lo[axis] ? other : axis;
    }
    const double middle = 0.5 * (part->lo[axis] + part->hi[axis]);
    if (halvings == 0 || middle == part->lo[axis] || middle == part->hi[axis]) {
        add_whole_parts(job, ppic_find_winding(job->enclosure, part->hi) > 0);
        return PPIC_OK;
    }
    ppic_box low = *part, high = *part;
    low.hi[axis] = high.lo[axis] = middle;
    TRY(add_part(job, &low, halvings - 1));
    return add_part(job, &high, halvings - 1);
}

ppic_status ppic_list_united_roofs(const ppic_enclosure *enclosure, const ppic_box *box,
                                   bool is_section, const roof_taker *taker)
{
    uniting job;
    job.enclosure = enclosure;
    job.whole = box;
    job.is_section = is_section;
    job.taker = taker;
    job.parts_left = FREE_PARTS + (int64_t)PARTS_PER_PANEL * enclosure->tree.panels.count;
    int halvings = FEWEST_HALVINGS;
    for (double room = measure_box_volume(box);
         room > enclosure->volume && halvings < MOST_HALVINGS; ++halvings) {
        room *= 0.5;
    }
    return add_part(&job, box, halvings);
}
