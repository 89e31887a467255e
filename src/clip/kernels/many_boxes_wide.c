/* Many boxes, one in each lane. Their few unusual faces queue up until they fill a vector. */
#include "clip/box.h"

#include "clip/kernels/batch_input.h"
#include "wide/lane_queue.h"

/* Enough cells to fill the queue several times, and few enough to stay in the first cache. */
enum { CHUNK_VECTORS = 16, CHUNK = CHUNK_VECTORS * WIDE_LANES };

/* Face n lies across axis n mod 3: faces 0 to 2 at +1, and faces 3 to 5 at -1. */
enum { FACES = 6 };

WIDE_INLINE double side_of(int face)
{
    return face < 3 ? 1.0 : -1.0;
}

typedef struct waiting_face {
    face_quadratic q;
    wide weight;
    wide cell, number; /* Its cell's place in the chunk, and which of the six it is. */
} waiting_face;

enum { BOX_FACE_WIDTH = WIDTH_OF(waiting_face), CELL_ROW = BOX_FACE_WIDTH - 2, NUMBER_ROW };

typedef struct face_queue {
    queue_row faces[BOX_FACE_WIDTH];
    /* By vector of cells: the sums of each one's usual faces, then of its others in order. */
    double (*sums)[CUBE_SUMS][WIDE_LANES];
    int count;
} face_queue;

/* add_cube_face for lane n alone, since each lane has its own cell and axis. `of` is weighted. */
WIDE_INLINE void add_served_face(double of[][WIDE_LANES], int n, moment_order order,
                                 face_queue *queue)
{
    const unsigned cell = (unsigned)queue->faces[CELL_ROW][n];
    const unsigned lane = cell % WIDE_LANES;
    const int face = (int)queue->faces[NUMBER_ROW][n];
    const double side = side_of(face);
    double(*sums)[WIDE_LANES] = queue->sums[cell / WIDE_LANES];
    sums[SUM_Q][lane] += side * of[OF_Q][n];
    if (order == ORDER_VOLUME) {
        sums[SUM_1][lane] += side * of[OF_1][n];
        return;
    }
    const int normal_axis = face % 3;
    const int u_axis = (face + 1) % 3;
    const int v_axis = (face + 2) % 3;
    sums[SUM_QQ][lane] += side * of[OF_QQ][n];
    sums[SUM_PQ + normal_axis][lane] += of[OF_Q][n];
    sums[SUM_PQ + u_axis][lane] += side * of[OF_UQ][n];
    sums[SUM_PQ + v_axis][lane] += side * of[OF_VQ][n];
}

/* Integrates the first vector of faces, and moves the rest up. */
static void serve_queue(face_queue *queue, moment_order order)
{
    const int count = queue->count < WIDE_LANES ? queue->count : WIDE_LANES;
    (void)pad_queue(queue->faces, BOX_FACE_WIDTH, queue->count);
    waiting_face waiting;
    read_queue(queue->faces, BOX_FACE_WIDTH, 0, &waiting);
    face_integrals face;
    clear_integrals(ORDER_FIRST, &face);
    integrate_any_squares(&waiting.q, first_lanes(count), order, &face);
    double weighted[INTEGRANDS][WIDE_LANES];
    UNROLLED
    for (int i = 0; i < count_integrands(ORDER_FIRST); ++i) {
        wide_store(weighted[i], waiting.weight * face.of[i]);
    }
    for (int n = 0; n < count; ++n) {
        add_served_face(weighted, n, order, queue);
    }
    queue->count =
        count < WIDE_LANES ? 0 : close_up_queue(queue->faces, BOX_FACE_WIDTH, queue->count);
}

static void queue_faces(face_queue *queue, wide_mask lanes, const waiting_face *face,
                        moment_order order)
{
    join_queue(queue->faces, BOX_FACE_WIDTH, queue->count, lanes, face);
    queue->count += count_lanes(lanes);
    if (queue->count >= WIDE_LANES) {
        serve_queue(queue, order);
    }
}

/* Sums the usual faces of the cells from `first` on, and queues the others. */
WIDE_INLINE void sum_usual_faces(const cube_quadric *phi, const wide weights[3], int first,
                                 moment_order order, face_queue *queue)
{
    posed_square posed[FACES];
    ROLLED
    for (int axis = 0; axis < 3; ++axis) {
        UNROLLED
        for (int n = 0; n < FACES; n += 3) {
            const face_quadratic q = cube_face(phi, axis, splat(side_of(n)));
            cut_square(&q, &posed[n + axis]);
        }
    }
    wide sums[CUBE_SUMS];
    clear_cube_sums(sums);
    unsigned waiting = 0;
    UNROLLED
    for (int n = 0; n < FACES; ++n) {
        const face_quadratic q = cube_face(phi, n % 3, splat(side_of(n)));
        face_integrals face;
        integrate_square(&q, &posed[n], order, &face);
        add_cube_face(&face, n % 3, splat(side_of(n)),
                      zero_unless(posed[n].is_usual, weights[n % 3]), order, sums);
        waiting |= (unsigned)any_lane(mask_not(posed[n].is_usual)) << (unsigned)n;
    }
    UNROLLED
    for (int i = 0; i < CUBE_SUMS; ++i) {
        wide_store(queue->sums[first / WIDE_LANES][i], sums[i]);
    }
    /* One branch for each face that waits is easier to predict than one for each face. */
    for (; waiting != 0U; waiting &= waiting - 1U) {
        const int n = lowest_bit(waiting);
        const waiting_face face = {cube_face(phi, n % 3, splat(side_of(n))), weights[n % 3],
                                   wide_lane_numbers() + splat(first), splat(n)};
        queue_faces(queue, mask_not(posed[n].is_usual), &face, order);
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
        sums[i] = wide_load(queue->sums[first / WIDE_LANES][i]);
    }
}

void WIDE(ppic_cut_cubes)(const cube_quadric *phi, wide_mask active, cube_cut *cut)
{
    const wide sign = lesser_phase(phi, active);
    cube_quadric lesser = *phi;
    choose_phase(sign, &lesser);
    double room[1][CUBE_SUMS][WIDE_LANES];
    face_queue queue;
    queue.count = 0;
    queue.sums = room;
    wide sums[CUBE_SUMS];
    sum_usual_faces(&lesser, lesser.axis, 0, ORDER_VOLUME, &queue);
    collect_sums(&queue, 0, ORDER_VOLUME, sums);
    cut->fraction =
        mad(sign * (1.0 / CUBE_VOLUME), sums[SUM_Q], zero_unless(is_negative(sign), splat(1.0)));
    cut->slope = wide_min(sums[SUM_1] * (1.0 / CUBE_VOLUME), splat(0.0));
}

WIDE_INLINE void load_full_vector(const ppic_box *cells, const ppic_paraboloid *surfaces,
                                  box_lanes *box)
{
    wide cell[BOX_NUMBERS];
    UNROLLED
    for (int i = 0; i < BOX_NUMBERS; i += 2) {
        wide_load_pairs((const double *)cells + i, BOX_NUMBERS, cell + i);
    }
    UNROLLED
    for (size_t i = 0; i < 3; ++i) {
        box->lo[i] = cell[PLACE(ppic_box, lo) + i];
        box->hi[i] = cell[PLACE(ppic_box, hi) + i];
    }
    load_surfaces(surfaces, box);
}

/* True if no cell of the vector can be refused. */
WIDE_INLINE bool is_surely_valid(const ppic_box *cells, const ppic_paraboloid *surfaces)
{
    if (any_lane(mask_not(mask_and(are_valid_numbers(cells, BOX_NUMBERS),
                                   are_valid_numbers(surfaces, SURFACE_NUMBERS))))) {
        return false;
    }
    box_lanes box;
    load_full_vector(cells, surfaces, &box);
    return are_valid_cuts(&box);
}

static ppic_status validate_source(const batch_source *source)
{
    for (size_t first = 0; first < source->count; first += WIDE_LANES) {
        prefetch_input(source, first + CHECK_AHEAD);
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

WIDE_INLINE void start_boxes(const batch_source *source, size_t first, moment_order order,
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
    const wide whole = CUBE_VOLUME * box->half[0] * box->half[1] * box->half[2];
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

static void clip_steep_boxes(const batch_source *source, size_t first, unsigned steep, size_t width,
                             double *results)
{
    for (size_t n = first; steep != 0U && n < source->count; ++n, steep >>= 1U) {
        if ((steep & 1U) != 0U) {
            ppic_moments liquid;
            /* It cannot fail: the input is validated. */
            (void)ppic_clip_box_as_polyhedron((const ppic_box *)source->cells + n,
                                              source->surfaces + n, &liquid);
            memcpy(results + n * width, &liquid, width * sizeof(double));
        }
    }
}

WIDE_INLINE void clip_source(const batch_source *source, moment_order order, double *results)
{
    const size_t width = order == ORDER_VOLUME ? 1 : 4;
    face_queue queue;
    started_boxes started[CHUNK_VECTORS];
    double room[CHUNK_VECTORS][CUBE_SUMS][WIDE_LANES];
    queue.sums = room;
    queue.count = 0;
    for (size_t chunk = 0; chunk < source->count; chunk += CHUNK) {
        const size_t end = source->count - chunk < CHUNK ? source->count : chunk + CHUNK;
        for (size_t first = chunk; first < end; first += WIDE_LANES) {
            prefetch_input(source, first + CLIP_AHEAD);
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
    batch_source source;
    open_source(count, cells, sizeof *cells, surfaces, &source);
    TRY(validate_source(&source));
    if (moments != NULL) {
        clip_source(&source, ORDER_FIRST, (double *)moments);
    } else {
        clip_source(&source, ORDER_VOLUME, volumes);
    }
    return PPIC_OK;
}
