/* Tips are all cut before any is integrated, so that their square roots and divisions overlap. */
#include "clip/kernels/triangle_queue.h"

static void integrate_any_tips(const triangle_quadratic *q, wide_mask active, moment_order order,
                               face_integrals *tip)
{
    face_polygon polygon;
    shape_from_triangle(q, &polygon);
    WIDE(ppic_integrate_polygons)(&polygon, active, order, tip);
}

/* Padding has no weight. */
WIDE_INLINE wide_mask find_general_tips(const waiting_tip *tip, const posed_tip *posed)
{
    return mask_not(mask_or(posed->has_one_arc, is_equal(tip->weight, splat(0.0))));
}

/* What is not usual goes to the front, and is served last. */
void WIDE(ppic_serve_volumes)(volume_queue *queue)
{
    const int whole = count_in_whole_vectors(queue->count);
    wide volume = queue->volume;
    cut_tip cuts[QUEUE_ROOM / WIDE_LANES];
    wide weights[QUEUE_ROOM / WIDE_LANES];
    int left = 0;
    for (int first = 0; first < whole; first += WIDE_LANES) {
        waiting_tip tip;
        read_queue(queue->tips, TIP_WIDTH, first, &tip);
        const posed_tip posed = pose_tip(&tip.q);
        const wide_mask is_general = find_general_tips(&tip, &posed);
        if (any_lane(is_general)) {
            join_queue(queue->tips, TIP_WIDTH, left, is_general, &tip);
            left += count_lanes(is_general);
        }
        cut_usual_tips(&posed, &cuts[first / WIDE_LANES]);
        weights[first / WIDE_LANES] = tip.weight;
    }
    for (int n = 0; n < whole / WIDE_LANES; ++n) {
        face_integrals integrals;
        integrate_cut_tips(&cuts[n], ORDER_VOLUME, &integrals);
        volume = mad(weights[n], integrals.of[OF_Q], volume);
    }
    for (int first = 0; first < left; first += WIDE_LANES) {
        waiting_tip general;
        face_integrals integrals;
        read_queue(queue->tips, TIP_WIDTH, first, &general);
        integrate_any_tips(&general.q, first_lanes(left - first), ORDER_VOLUME, &integrals);
        volume = mad(general.weight, integrals.of[OF_Q], volume);
    }
    queue->volume = volume;
    queue->count = close_up_queue(queue->tips, TIP_WIDTH, queue->count);
}

WIDE_INLINE void add_four(const double *restrict terms, double *restrict sums)
{
    for (int i = 0; i < 4; ++i) {
        sums[i] += terms[i];
    }
}

/* Padding adds zeros to the first cell. */
WIDE_INLINE void add_to_cells(tip_list *list, int first, face_integrals *integrals)
{
    tip_place place;
    read_queue(list->places, PLACE_WIDTH, first, &place);
    restore_sign(place.sign, ORDER_FIRST, integrals);
    wide terms[TERMS];
    find_face_terms(&place.basis, integrals, ORDER_FIRST, terms);
    UNROLLED
    for (int i = TERM_VOLUME; i < TERM_SECOND; ++i) {
        terms[i] *= projected_area(&place.basis);
    }
    double each[WIDE_LANES][4];
    const double *cells = list->places[offsetof(tip_place, cell) / sizeof(wide)] + first;
    wide_store_fours(each[0], terms + TERM_VOLUME);
    UNROLLED
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        add_four(each[lane], list->sums[(ptrdiff_t)cells[lane]]);
    }
}

WIDE_INLINE int count_to_serve(tip_list *list, bool serves_all)
{
    if (serves_all && list->count > 0) {
        (void)pad_queue(list->tips, TIP_WIDTH, list->count);
        list->count = pad_queue(list->places, PLACE_WIDTH, list->count);
    }
    return count_in_whole_vectors(list->count);
}

WIDE_INLINE void close_up_list(tip_list *list)
{
    (void)close_up_queue(list->tips, TIP_WIDTH, list->count);
    list->count = close_up_queue(list->places, PLACE_WIDTH, list->count);
}

static void serve_general_tips(tip_list *list, bool serves_all)
{
    const int count = count_to_serve(list, serves_all);
    for (int first = 0; first < count; first += WIDE_LANES) {
        waiting_tip tip;
        face_integrals integrals;
        read_queue(list->tips, TIP_WIDTH, first, &tip);
        integrate_any_tips(&tip.q, is_positive(tip.weight), ORDER_FIRST, &integrals);
        add_to_cells(list, first, &integrals);
    }
    close_up_list(list);
}

static void pass_to_general(moment_queue *queue, int first, wide_mask lanes)
{
    tip_list *general = &queue->lists[GENERAL_TIPS];
    waiting_tip tip;
    tip_place place;
    read_queue(queue->lists[USUAL_TIPS].tips, TIP_WIDTH, first, &tip);
    read_queue(queue->lists[USUAL_TIPS].places, PLACE_WIDTH, first, &place);
    join_list(general, lanes, &tip, &place);
    if (general->count > QUEUE_ROOM - WIDE_LANES) {
        serve_general_tips(general, false);
    }
}

void WIDE(ppic_serve_moments)(moment_queue *queue, bool serves_all)
{
    tip_list *list = &queue->lists[USUAL_TIPS];
    const int count = count_to_serve(list, serves_all);
    cut_tip cuts[QUEUE_ROOM / WIDE_LANES];
    for (int first = 0; first < count; first += WIDE_LANES) {
        waiting_tip tip;
        read_queue(list->tips, TIP_WIDTH, first, &tip);
        const posed_tip posed = pose_tip(&tip.q);
        const wide_mask is_general = find_general_tips(&tip, &posed);
        cut_usual_tips(&posed, &cuts[first / WIDE_LANES]);
        if (any_lane(is_general)) {
            pass_to_general(queue, first, is_general);
        }
    }
    for (int first = 0; first < count; first += WIDE_LANES) {
        face_integrals integrals;
        integrate_cut_tips(&cuts[first / WIDE_LANES], ORDER_FIRST, &integrals);
        add_to_cells(list, first, &integrals);
    }
    close_up_list(list);
    if (serves_all) {
        serve_general_tips(&queue->lists[GENERAL_TIPS], true);
    }
}
