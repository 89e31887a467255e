/* Many boxes, one in each lane. Their few unusual faces wait in a queue until they fill a vector.
 */
#include "clip/box.h"

#include "clip/cube.h"

enum { CHUNK_VECTORS = 16, CHUNK = CHUNK_VECTORS * WIDE_LANES };

enum { WAITING_WEIGHT = 6, WAITING_PLACE, WAITING_FIELDS };

typedef struct face_queue {
    /* The six numbers of q, the weight, and 6 times the cell plus the face. */
    real fields[WAITING_FIELDS][2 * WIDE_LANES];
    int count;
    real sums[CUBE_SUMS][CHUNK]; /* Of each cell's usual faces, then its others in order. */
} face_queue;

/* Faces 0 to 2 lie at +1 and faces 3 to 5 at -1. */
WIDE_INLINE real side_of(int face)
{
    return face < 3 ? 1.0 : -1.0;
}

static void serve_queue(face_queue *queue, moment_order order)
{
    const int count = queue->count < WIDE_LANES ? queue->count : WIDE_LANES;
    wide fields[WAITING_PLACE];
    UNROLLED
    for (int i = 0; i < WAITING_PLACE; ++i) {
        fields[i] = zero_unless(first_lanes(count), wide_load(queue->fields[i]));
    }
    const face_quadratic q = {fields[0], fields[1], fields[2], fields[3], fields[4], fields[5]};
    face_integrals face;
    integrate_any_squares(&q, first_lanes(count), order, &face);

    /* As if each lay at p_0 = 1. */
    wide sums[CUBE_SUMS];
    real terms[CUBE_SUMS][WIDE_LANES];
    clear_cube_sums(sums);
    add_cube_face(&face, 0, splat(1.0), fields[WAITING_WEIGHT], order, sums);
    UNROLLED
    for (int i = 0; i < CUBE_SUMS; ++i) {
        wide_store(terms[i], sums[i]);
    }
    for (int n = 0; n < count; ++n) {
        const int place = (int)queue->fields[WAITING_PLACE][n];
        const real side = side_of(place % 6);
        UNROLLED
        for (int i = 0; i < CUBE_SUMS; ++i) {
            const int turned = i < SUM_PQ ? i : SUM_PQ + (i - SUM_PQ + place) % 3;
            queue->sums[turned][place / 6] += i == SUM_PQ ? terms[i][n] : side * terms[i][n];
        }
    }
    queue->count -= count;
    for (int i = 0; queue->count > 0 && i < WAITING_FIELDS; ++i) {
        wide_store(queue->fields[i], wide_load(queue->fields[i] + WIDE_LANES));
    }
}

static void join_queue(face_queue *queue, wide_mask lanes, const face_quadratic *q, wide weight,
                       int place, moment_order order)
{
    const wide fields[WAITING_FIELDS] = {
        q->c,   q->gu,  q->gv,  q->auu,
        q->auv, q->avv, weight, mad(wide_lane_numbers(), splat(6.0), splat(place))};
    UNROLLED
    for (int i = 0; i < WAITING_FIELDS; ++i) {
        wide_store(queue->fields[i] + queue->count, wide_pack(lanes, fields[i]));
    }
    queue->count += count_lanes(lanes);
    if (queue->count >= WIDE_LANES) {
        serve_queue(queue, order);
    }
}

/* Sums the usual faces of the cells from `first` on, and queues the others. */
WIDE_INLINE void sum_usual_faces(const cube_quadric *phi, const wide weights[3], int first,
                                 moment_order order, face_queue *queue)
{
    posed_square posed[6];
    ROLLED
    for (int axis = 0; axis < 3; ++axis) {
        UNROLLED
        for (int n = 0; n < 6; n += 3) {
            const face_quadratic q = cube_face(phi, axis, splat(side_of(n)));
            cut_square(&q, &posed[n + axis]);
        }
    }
    wide sums[CUBE_SUMS];
    clear_cube_sums(sums);
    unsigned waiting = 0;
    UNROLLED
    for (int n = 0; n < 6; ++n) {
        const face_quadratic q = cube_face(phi, n % 3, splat(side_of(n)));
        face_integrals face;
        integrate_square(&q, &posed[n], order, &face);
        add_cube_face(&face, n % 3, splat(side_of(n)),
                      zero_unless(posed[n].is_usual, weights[n % 3]), order, sums);
        waiting |= (unsigned)any_lane(mask_not(posed[n].is_usual)) << (unsigned)n;
    }
    UNROLLED
    for (int i = 0; i < CUBE_SUMS; ++i) {
        wide_store(queue->sums[i] + first, sums[i]);
    }
    /* One branch for each face that waits is easier to predict than one for each face. */
    for (; waiting != 0U; waiting &= waiting - 1U) {
        const int n = count_bits(~waiting & (waiting - 1U));
        const face_quadratic q = cube_face(phi, n % 3, splat(side_of(n)));
        join_queue(queue, mask_not(posed[n].is_usual), &q, weights[n % 3], 6 * first + n, order);
    }
}

WIDE_INLINE void collect_sums(face_queue *queue, int first, moment_order order,
                              wide sums[CUBE_SUMS])
{
    if (queue->count > 0) {
        serve_queue(queue, order);
    }
    UNROLLED
    for (int i = 0; i < CUBE_SUMS; ++i) {
        sums[i] = wide_load(queue->sums[i] + first);
    }
}

/* +1 to clip the liquid, -1 to clip the gas, whichever has the smaller |phi|. */
WIDE_INLINE wide lesser_phase(const cube_quadric *phi, wide_mask active)
{
    return zero_unless(active, wide_copysign(splat(1.0), mean_of(phi)));
}

void WIDE(ppic_cut_cubes)(const cube_quadric *phi, wide_mask active, cube_cut *cut)
{
    const wide sign = lesser_phase(phi, active);
    cube_quadric lesser = *phi;
    choose_phase(sign, &lesser);
    face_queue queue;
    queue.count = 0;
    wide sums[CUBE_SUMS];
    sum_usual_faces(&lesser, lesser.axis, 0, ORDER_VOLUME, &queue);
    collect_sums(&queue, 0, ORDER_VOLUME, sums);
    cut->fraction = mad(0.125 * sign, sums[SUM_Q], zero_unless(is_negative(sign), splat(1.0)));
    cut->slope = wide_min(0.125 * sums[SUM_1], splat(0.0));
}

WIDE_INLINE void load_full_vector(const ppic_box *cells, const ppic_paraboloid *surfaces,
                                  box_lanes *box)
{
    wide numbers[6 + 16];
    UNROLLED
    for (int i = 0; i < 6; i += 2) {
        wide_load_pairs((const double *)cells + i, 6, numbers + i);
    }
    UNROLLED
    for (int i = 0; i < 16; i += 2) {
        wide_load_pairs((const double *)surfaces + i, 16, numbers + 6 + i);
    }
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        box->lo[i] = numbers[i];
        box->hi[i] = numbers[3 + i];
        box->origin[i] = numbers[6 + i];
        box->axes[0][i] = numbers[9 + i];
        box->axes[1][i] = numbers[12 + i];
        box->axes[2][i] = numbers[15 + i];
    }
    box->a = numbers[18];
    box->b = numbers[19];
    box->sx = numbers[20];
    box->sy = numbers[21];
}

/* The input in whole vectors: the last is a copy, padded with its first cell. */
typedef struct box_source {
    size_t count, whole;
    const ppic_box *cells;
    const ppic_paraboloid *surfaces;
    ppic_box last_cells[WIDE_LANES];
    ppic_paraboloid last_surfaces[WIDE_LANES];
} box_source;

WIDE_INLINE const ppic_box *cells_from(const box_source *source, size_t first)
{
    return first < source->whole ? source->cells + first : source->last_cells;
}

WIDE_INLINE const ppic_paraboloid *surfaces_from(const box_source *source, size_t first)
{
    return first < source->whole ? source->surfaces + first : source->last_surfaces;
}

/* The processor's own prefetch falls behind. */
WIDE_INLINE void prefetch_input(const box_source *source, size_t first)
{
    prefetch(cells_from(source, first), WIDE_LANES * sizeof(ppic_box));
    prefetch(surfaces_from(source, first), WIDE_LANES * sizeof(ppic_paraboloid));
}

WIDE_INLINE wide_mask are_valid_numbers(const void *structs, int doubles_each)
{
    wide_mask valid = first_lanes(WIDE_LANES);
    UNROLLED
    for (int i = 0; i < doubles_each; ++i) {
        valid = mask_and(valid, is_within(wide_load((const double *)structs + i * WIDE_LANES),
                                          PPIC_MAX_MAGNITUDE));
    }
    return valid;
}

/* True if no cell of the vector can be refused. */
WIDE_INLINE bool is_surely_valid(const ppic_box *cells, const ppic_paraboloid *surfaces)
{
    if (any_lane(
            mask_not(mask_and(are_valid_numbers(cells, 6), are_valid_numbers(surfaces, 16))))) {
        return false;
    }
    box_lanes box;
    wide across[3];
    load_full_vector(cells, surfaces, &box);
    wide distance = splat(0.0);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        distance += wide_abs(box.lo[i] - box.origin[i]) + (box.hi[i] - box.lo[i]);
    }
    const wide slope =
        mad(wide_abs(box.a) + wide_abs(box.b), distance, wide_abs(box.sx) + wide_abs(box.sy));
    return !any_lane(
        mask_not(mask_and(check_box_lanes(&box, across), is_less(slope, splat(0.01 * TOO_STEEP)))));
}

static ppic_status validate_source(const box_source *source)
{
    for (size_t first = 0; first < source->count; first += WIDE_LANES) {
        prefetch_input(source, first + 4 * WIDE_LANES);
        const ppic_box *cells = cells_from(source, first);
        const ppic_paraboloid *surfaces = surfaces_from(source, first);
        if (!is_surely_valid(cells, surfaces)) {
            for (int lane = 0; lane < WIDE_LANES; ++lane) {
                TRY(ppic_validate_box_cut(cells + lane, surfaces + lane));
            }
        }
    }
    return PPIC_OK;
}

/* A vector of cells that waits for its unusual faces. */
typedef struct started_boxes {
    scaled_box scaled;
    wide centre[3], sign;
} started_boxes;

WIDE_INLINE void start_boxes(const box_source *source, size_t first, moment_order order,
                             face_queue *queue, started_boxes *started)
{
    box_lanes box;
    wide across[3];
    wide weights[3];

    load_full_vector(cells_from(source, first), surfaces_from(source, first), &box);
    wide_cross(box.axes[0], box.axes[1], across);
    scaled_box *scaled = &started->scaled;
    *scaled = scale_box(&box, across);
    started->sign = lesser_phase(&scaled->phi, scaled->is_gentle);
    choose_phase(started->sign, &scaled->phi);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        started->centre[i] = 0.5 * (box.lo[i] + box.hi[i]);
        weights[i] = face_weight(scaled, i);
    }
    sum_usual_faces(&scaled->phi, weights, (int)(first % CHUNK), order, queue);
}

/* Writes a whole vector: each cell's volume, or its ppic_moments. */
WIDE_INLINE void finish_boxes(const started_boxes *started, const wide sums[CUBE_SUMS],
                              moment_order order, double *results)
{
    const scaled_box *box = &started->scaled;
    const wide whole = 8.0 * box->half[0] * box->half[1] * box->half[2];
    wide moments[4];
    moments[0] = mad(started->sign, sums[SUM_Q], zero_unless(is_negative(started->sign), whole));
    if (order == ORDER_VOLUME) {
        wide_store(results, moments[0]);
        return;
    }
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        moments[1 + i] =
            mad(started->centre[i], moments[0], started->sign * central_moment(box, sums, i));
    }
    wide_store_fours(results, moments);
}

static void clip_steep_boxes(const box_source *source, size_t first, unsigned steep, size_t width,
                             double *results)
{
    for (size_t n = first; steep != 0U && n < source->count; ++n, steep >>= 1U) {
        if ((steep & 1U) != 0U) {
            ppic_moments liquid;
            /* It cannot fail: the input is validated. */
            (void)ppic_clip_awkward_box(source->cells + n, source->surfaces + n, &liquid);
            memcpy(results + n * width, &liquid, width * sizeof(double));
        }
    }
}

WIDE_INLINE void clip_source(const box_source *source, moment_order order, double *results)
{
    const size_t width = order == ORDER_VOLUME ? 1 : 4;
    face_queue queue;
    started_boxes started[CHUNK_VECTORS];
    queue.count = 0;
    for (size_t chunk = 0; chunk < source->count; chunk += CHUNK) {
        const size_t end = source->count - chunk < CHUNK ? source->count : chunk + CHUNK;
        for (size_t first = chunk; first < end; first += WIDE_LANES) {
            prefetch_input(source, first + 2 * WIDE_LANES);
            prefetch(results + first * width, WIDE_LANES * width * sizeof(double));
            start_boxes(source, first, order, &queue, &started[(first - chunk) / WIDE_LANES]);
        }
        for (size_t first = chunk; first < end; first += WIDE_LANES) {
            const started_boxes *boxes = &started[(first - chunk) / WIDE_LANES];
            wide sums[CUBE_SUMS];
            double last[4 * WIDE_LANES];
            collect_sums(&queue, (int)(first - chunk), order, sums);
            finish_boxes(boxes, sums, order,
                         first < source->whole ? results + first * width : last);
            if (first >= source->whole) {
                memcpy(results + first * width, last, (end - first) * width * sizeof(double));
            }
            if (any_lane(mask_not(boxes->scaled.is_gentle))) {
                clip_steep_boxes(source, first, mask_bits(mask_not(boxes->scaled.is_gentle)), width,
                                 results);
            }
        }
    }
}

ppic_status WIDE(ppic_clip_many_boxes)(size_t count, const ppic_box *cells,
                                       const ppic_paraboloid *surfaces, ppic_moments *moments,
                                       double *volumes)
{
    box_source source;
    source.count = count;
    source.whole = count - count % WIDE_LANES;
    source.cells = cells;
    source.surfaces = surfaces;
    for (size_t lane = 0; source.whole < count && lane < WIDE_LANES; ++lane) {
        const size_t n = source.whole + lane < count ? source.whole + lane : source.whole;
        source.last_cells[lane] = cells[n];
        source.last_surfaces[lane] = surfaces[n];
    }
    TRY(validate_source(&source));
    if (moments != NULL) {
        clip_source(&source, ORDER_FIRST, (double *)moments);
    } else {
        clip_source(&source, ORDER_VOLUME, volumes);
    }
    return PPIC_OK;
}
