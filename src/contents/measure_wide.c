#include "contents/measure.h"

#include "clip/kernels/sheet_queue.h"

#include <string.h>

typedef struct contents_reader {
    const placed_contents *placed;
    sheet_queue *queue;
    double weight;
    double (*shadows)[SEXTIC_TERMS]; /* Or NULL. */
} contents_reader;

static void add_sheet(const contents_reader *reader, const flux_surface *piece, int sheet,
                      double side, double sign)
{
    const placed_contents *placed = reader->placed;
    sheet_queue *queue = reader->queue;
    shadow_sums shadow;
    if (reader->shadows != NULL) {
        shadow.frame = &placed->frame;
        FOR_EACH_MONOMIAL (i, j, 6) {
            shadow.of[monomial(i, j)] = splat(0.0);
        }
        queue->shadow = &shadow;
    }
    WIDE(ppic_queue_sheet)
    (piece, &placed->frame, placed->heights[sheet], side, sign * reader->weight, queue);
    if (reader->shadows != NULL) {
        WIDE(ppic_serve_sheets)(queue);
        FOR_EACH_MONOMIAL (i, j, 6) {
            reader->shadows[sheet][monomial(i, j)] +=
                side * (1.0 / (i + j + 2)) * wide_sum(shadow.of[monomial(i, j)]);
        }
    }
    queue->shadow = NULL;
}

static void add_between(const contents_reader *reader, const flux_surface *piece, int planes_done)
{
    if (planes_done == MOST_EDGES || planes_done == reader->placed->plane_count) {
        add_sheet(reader, piece, UPPER, 1.0, 1.0);
        add_sheet(reader, piece, LOWER, 1.0, -1.0);
        return;
    }
    flux_surface behind;
    flux_surface *const sides[2] = {&behind, NULL};
    for (int done = 0; done < piece->count;) {
        done =
            WIDE(ppic_cut_flux_surface)(piece, done, &reader->placed->planes[planes_done], sides);
        if (behind.count > 0) {
            add_between(reader, &behind, planes_done + 1);
        }
    }
}

static NOT_INLINED void add_back_to_back(const contents_reader *reader, const flux_surface *piece)
{
    flux_surface halves[2];
    flux_surface *const sides[2] = {&halves[0], &halves[1]};
    for (int done = 0; done < piece->count;) {
        done = WIDE(ppic_cut_flux_surface)(piece, done, reader->placed->planes, sides);
        add_sheet(reader, &halves[0], LOWER, -1.0, 1.0);
        add_sheet(reader, &halves[1], UPPER, 1.0, 1.0);
    }
}

static void add_contents(contents_reader *reader, const flux_surface *piece, bool of_other)
{
    const contents_form form = reader->placed->form;
    if (form == BELOW_UPPER || form == ABOVE_LOWER) {
        add_sheet(reader, piece, form == BELOW_UPPER ? UPPER : LOWER,
                  (form == BELOW_UPPER) != of_other ? 1.0 : -1.0, 1.0);
        return;
    }
    if ((form == ALL_OF_BOX) != of_other) {
        WIDE(ppic_queue_whole)(piece, reader->weight, reader->queue);
    }
    reader->weight *= of_other ? -1.0 : 1.0;
    if (form == BETWEEN_SHEETS) {
        add_between(reader, piece, 0);
    } else if (form == BACK_TO_BACK) {
        add_back_to_back(reader, piece);
    }
}

void WIDE(ppic_queue_contents)(const flux_surface *piece, const placed_contents *placed,
                               bool of_other, double sign, sheet_queue *queue)
{
    contents_reader reader = {placed, queue, sign, NULL};
    add_contents(&reader, piece, of_other);
}

void WIDE(ppic_survey_contents)(const cell_shape *shape, const placed_contents *placed,
                                survey_depth depth, contents_survey *survey)
{
    sheet_queue queue;
    contents_reader reader = {placed, &queue, 1.0, NULL};
    open_sheet_queue(&queue, depth == VOLUME_AND_AREA ? ORDER_VOLUME : ORDER_SECOND);
    if (depth == MOMENTS_AND_SHADOWS) {
        reader.shadows = survey->shadows;
        memset(survey->shadows, 0, sizeof survey->shadows);
    }
    for (int n = 0; n < shape->portion_count; ++n) {
        add_contents(&reader, &shape->portions[n], false);
    }
    total_moments(&queue, survey->moments);
    survey->area = depth == MOMENTS_AND_SHADOWS
                       ? survey->shadows[UPPER][0] + survey->shadows[LOWER][0]
                       : wide_sum(queue.area);
}

void WIDE(ppic_add_enclosed)(const flux_surface *portions, int count, double moments[MOMENTS])
{
    sheet_queue queue;
    open_sheet_queue(&queue, ORDER_SECOND);
    for (int n = 0; n < count; ++n) {
        WIDE(ppic_queue_whole)(&portions[n], 1.0, &queue);
    }
    for (int k = 0; k < MOMENTS; ++k) {
        moments[k] += wide_sum(queue.moments[k]);
    }
}
