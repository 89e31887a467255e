/* Most triangles are wet, or cut by one arc. The rest wait in a second list, for polygon.h. */
#include "clip/kernels/sheet_terms.h"
#include "clip/sheet_shares.h"

WIDE_INLINE face_basis turn_basis(const sheet_triangle *triangle, const wide_mask turned[2])
{
    wide corners[3][3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const wide along[3] = {triangle->corners[0][i], triangle->corners[1][i],
                               triangle->corners[2][i]};
        UNROLLED
        for (int k = 0; k < 3; ++k) {
            corners[k][i] = turn_corners(turned, along, k);
        }
    }
    return place_triangle(corners[0], corners[1], corners[2]);
}

/* The tip, less the whole triangle where q was negated; and then with q's own sign again. */
WIDE_INLINE void integrate_usual(const sorted_triangle *sorted, const posed_tip *posed,
                                 const cut_tip *cut, moment_order order, face_integrals *integrals)
{
    if (order == ORDER_VOLUME) {
        face_integrals whole;
        integrate_whole(sorted, order, &whole);
        integrate_cut_tips(cut, order, integrals);
        integrals->of[OF_1] += whole.of[OF_1];
        integrals->of[OF_Q] += whole.of[OF_Q];
    } else {
        const face_quadratic q = expand_triangle(&posed->q);
        integrate_corner_powers(&q, 2.0 * cut->chord.m.u, 2.0 * cut->chord.m.v,
                                0.5 - 0.5 * sorted->sign, integrals);
        add_segment(&cut->chord, order, integrals);
        integrals->of[OF_UQQ] *= sorted->sign;
        integrals->of[OF_VQQ] *= sorted->sign;
    }
    restore_sign(sorted->sign, order, integrals);
}

/* The arcs of polygon.h lie in each conic's own axes. */
static void add_general_shadows(const face_polygon *polygon, const face_basis *basis,
                                wide_mask active, shadow_sums *shadow)
{
    conic_frame frame;
    arc_ends ends;
    WIDE(ppic_outline_polygons)(polygon, active, ORDER_VOLUME, &frame, &ends, NULL);
    const face_shadow face = project_face(shadow->frame, basis);
    const face_point across = {-frame.direction.v, frame.direction.u};
    const face_point seen[3] = {shadow_of_point(&face, frame.origin),
                                shadow_of_step(&face, frame.direction),
                                shadow_of_step(&face, across)};
    for (int first = 0; first < ends.count; first += WIDE_LANES) {
        const wide lanes = wide_load(ends.lane + first);
        const conic_frame own = pick_frames(&frame, lanes);
        const face_shadow picked = {{wide_pick(seen[0].u, lanes), wide_pick(seen[0].v, lanes)},
                                    {wide_pick(seen[1].u, lanes), wide_pick(seen[1].v, lanes)},
                                    {wide_pick(seen[2].u, lanes), wide_pick(seen[2].v, lanes)}};
        face_point from, to;
        find_arc_ends(&own, &ends, first, &from, &to);
        const conic_chord chord = arc_in_frame(&own, from, to);
        add_shadow_arc(&picked, &chord, splat(-1.0), shadow);
    }
}

static void serve_general(sheet_queue *queue, bool serves_all)
{
    sheet_list *list = &queue->general;
    list->count = serves_all ? pad_queue(list->rows, SHEET_WIDTH, list->count) : list->count;
    for (int first = 0; first < count_in_whole_vectors(list->count); first += WIDE_LANES) {
        sheet_triangle triangle;
        read_queue(list->rows, SHEET_WIDTH, first, &triangle);
        const wide_mask active = mask_not(is_equal(triangle.weight, splat(0.0)));
        const face_basis basis =
            place_triangle(triangle.corners[0], triangle.corners[1], triangle.corners[2]);
        face_polygon polygon;
        face_integrals integrals;
        shape_from_triangle(&triangle.q, &polygon);
        WIDE(ppic_integrate_polygons)(&polygon, active, queue->order, &integrals);
        add_leaning_terms(&basis, triangle.axis, triangle.weight, &integrals, queue->order, queue);
        if (queue->shadow != NULL) {
            add_general_shadows(&polygon, &basis, active, queue->shadow);
        }
    }
    list->count = close_up_queue(list->rows, SHEET_WIDTH, list->count);
}

WIDE_INLINE void serve_vector(sheet_queue *queue, int first, moment_order order)
{
    sheet_triangle triangle;
    read_queue(queue->usual.rows, SHEET_WIDTH, first, &triangle);
    const sorted_triangle sorted = sort_triangle(&triangle.q);
    const posed_tip posed = pose_tip(&sorted.tip);
    const wide_mask is_general = mask_but(sorted.may_have_tip, posed.has_one_arc);
    if (any_lane(is_general)) {
        sheet_list *general = &queue->general;
        join_queue(general->rows, SHEET_WIDTH, general->count, is_general, &triangle);
        general->count += count_lanes(is_general);
    }
    cut_tip cut;
    face_integrals integrals;
    cut_usual_tips(&posed, &cut);
    integrate_usual(&sorted, &posed, &cut, order, &integrals);
    const face_basis basis = turn_basis(&triangle, posed.turned);
    add_leaning_terms(&basis, triangle.axis, zero_unless(mask_not(is_general), triangle.weight),
                      &integrals, order, queue);
    if (order == ORDER_SECOND && queue->shadow != NULL) {
        const face_shadow face = project_face(queue->shadow->frame, &basis);
        add_shadow_arc(&face, &cut.chord, -sorted.sign, queue->shadow);
    }
}

static void serve_usual(sheet_queue *queue)
{
    sheet_list *list = &queue->usual;
    for (int first = 0; first < count_in_whole_vectors(list->count); first += WIDE_LANES) {
        if (queue->order == ORDER_VOLUME) {
            serve_vector(queue, first, ORDER_VOLUME);
        } else {
            serve_vector(queue, first, ORDER_SECOND);
        }
        if (queue->general.count > QUEUE_ROOM - 2 * WIDE_LANES) {
            serve_general(queue, false);
        }
    }
    list->count = close_up_queue(list->rows, SHEET_WIDTH, list->count);
}

void WIDE(ppic_serve_sheets)(sheet_queue *queue)
{
    if (queue->usual.count > 0) {
        queue->usual.count = pad_queue(queue->usual.rows, SHEET_WIDTH, queue->usual.count);
        serve_usual(queue);
    }
    if (queue->general.count > 0) {
        serve_general(queue, true);
    }
}

/* Idle lanes hold the origin. */
WIDE_INLINE void load_corners(const flux_surface *piece, int first, wide corners[3][3])
{
    const wide_mask active = first_lanes(piece->count - first);
    UNROLLED
    for (int n = 0; n < 9; ++n) {
        corners[n / 3][n % 3] =
            zero_unless(active, wide_load(&piece->corners[n / 3][n % 3][first]));
    }
}

WIDE_INLINE wide read_row(const double row[4], const wide p[3])
{
    return mad(p[0], splat(row[0]),
               mad(p[1], splat(row[1]), mad(p[2], splat(row[2]), splat(row[3]))));
}

/* q = side (z - h(x, y)). */
WIDE_INLINE triangle_quadratic restrict_sheet(const sheet_frame *frame, const wide h[6],
                                              double side, wide corners[3][3])
{
    triangle_quadratic q;
    wide x[3], y[3];
    UNROLLED
    for (int k = 0; k < 3; ++k) {
        x[k] = read_row(frame->rows[0], corners[k]);
        y[k] = read_row(frame->rows[1], corners[k]);
        const wide height = mad(x[k], mad(h[3], x[k], mad(h[4], y[k], h[1])),
                                mad(y[k], mad(h[5], y[k], h[2]), h[0]));
        q.values[k] = side * (read_row(frame->rows[2], corners[k]) - height);
    }
    UNROLLED
    for (int k = 0; k < 3; ++k) {
        const wide dx = x[(k + 1) % 3] - x[(k + 2) % 3], dy = y[(k + 1) % 3] - y[(k + 2) % 3];
        q.bends[k] = -side * mad(dx, mad(h[3], dx, h[4] * dy), h[5] * dy * dy);
    }
    return q;
}

void WIDE(ppic_queue_sheet)(const flux_surface *piece, const sheet_frame *frame,
                            const double heights[QUADRATIC_TERMS], double side, double weight,
                            sheet_queue *queue)
{
    const wide h[QUADRATIC_TERMS] = {splat(heights[0]), splat(heights[1]), splat(heights[2]),
                                     splat(heights[3]), splat(heights[4]), splat(heights[5])};
    sheet_list *list = &queue->usual;
    sheet_triangle triangle;
    triangle.weight = splat(weight);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        triangle.axis[i] = splat(side * frame->axis[i]);
    }
    for (int first = 0; first < piece->count; first += WIDE_LANES) {
        load_corners(piece, first, triangle.corners);
        triangle.q = restrict_sheet(frame, h, side, triangle.corners);
        wide least = splat(0.0);
        UNROLLED
        for (int k = 0; k < 3; ++k) {
            least =
                wide_min(least, wide_min(triangle.q.values[k], side_facing(&triangle.q, k).middle));
        }
        const wide_mask joins = mask_and(first_lanes(piece->count - first), is_negative(least));
        if (any_lane(joins)) {
            join_queue(list->rows, SHEET_WIDTH, list->count, joins, &triangle);
            list->count += count_lanes(joins);
        }
        if (list->count > QUEUE_ROOM - 2 * WIDE_LANES) {
            serve_usual(queue);
        }
    }
}

void WIDE(ppic_find_shares_below)(const flux_surface *piece, const sheet_frame *frame,
                                  const double heights[QUADRATIC_TERMS], double *shares)
{
    const wide h[QUADRATIC_TERMS] = {splat(heights[0]), splat(heights[1]), splat(heights[2]),
                                     splat(heights[3]), splat(heights[4]), splat(heights[5])};
    for (int first = 0; first < piece->count; first += WIDE_LANES) {
        wide corners[3][3];
        load_corners(piece, first, corners);
        const triangle_quadratic q = restrict_sheet(frame, h, 1.0, corners);
        const sorted_triangle sorted = sort_triangle(&q);
        const posed_tip posed = pose_tip(&sorted.tip);
        const wide_mask is_general = mask_but(sorted.may_have_tip, posed.has_one_arc);
        cut_tip cut;
        face_integrals integrals;
        cut_usual_tips(&posed, &cut);
        integrate_usual(&sorted, &posed, &cut, ORDER_VOLUME, &integrals);
        wide area = integrals.of[OF_1];
        if (any_lane(is_general)) {
            face_polygon polygon;
            shape_from_triangle(&q, &polygon);
            WIDE(ppic_integrate_polygons)(&polygon, is_general, ORDER_VOLUME, &integrals);
            area = choose(is_general, integrals.of[OF_1], area);
        }
        wide_store(shares + first, area + area);
    }
}

/* Over the cone between the origin and a triangle p0 p1 p2, with s the sum of those corners and d
 * their determinant, the moments are d / 6, d s / 24 and d (s s' + sum of p p') / 120. */
void WIDE(ppic_queue_whole)(const flux_surface *piece, double weight, sheet_queue *queue)
{
    wide *moments = queue->moments;
    for (int first = 0; first < piece->count; first += WIDE_LANES) {
        wide p[3][3], normal[3], sum[3];
        load_corners(piece, first, p);
        wide_cross(p[0], p[1], normal);
        const wide volume = weight * RATIO(1, 6) * wide_dot(normal, p[2]);
        moments[0] += volume;
        UNROLLED
        for (int i = 0; i < 3; ++i) {
            sum[i] = p[0][i] + p[1][i] + p[2][i];
            moments[FIRST_MOMENT + i] = mad(0.25 * volume, sum[i], moments[FIRST_MOMENT + i]);
            UNROLLED
            for (int j = 0; j <= i; ++j) {
                const wide squares =
                    mad(p[0][i], p[0][j], mad(p[1][i], p[1][j], p[2][i] * p[2][j]));
                moments[second_moment(i, j)] =
                    mad(0.05 * volume, mad(sum[i], sum[j], squares), moments[second_moment(i, j)]);
            }
        }
    }
}
