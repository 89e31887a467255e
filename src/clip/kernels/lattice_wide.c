/* The 27 cells of a stencil under one surface, with a stencil in each lane.
 *
 * Cut one by one they have 162 faces. But neighbours share a face's integral, and the surface
 * crosses only about 35 of the 108 distinct ones. Those queue up until they fill a vector. */
#include "clip/lanes.h"

#include "clip/kernels/square.h"
#include "wide/lane_queue.h"

/* Face 4 column + plane of an axis lies across it; the columns count along the next two axes. */
enum { PLANES = 4, COLUMNS = 9, AXIS_FACES = PLANES * COLUMNS };

typedef struct waiting_face {
    face_quadratic q;
    wide place; /* Among the integrals. */
} waiting_face;

enum { LATTICE_FACE_WIDTH = WIDTH_OF(waiting_face), PLACE_ROW = LATTICE_FACE_WIDTH - 1 };

/* The queue's padding has place 0, so the faces start after one spare vector. */
typedef struct lattice_faces {
    queue_row waiting[LATTICE_FACE_WIDTH];
    double integrals[(1 + 3 * AXIS_FACES) * WIDE_LANES]; /* Of q over the wet part of [-1, 1]^2. */
    int count;
} lattice_faces;

WIDE_INLINE ptrdiff_t place_of_face(int axis, int column, int plane)
{
    return (ptrdiff_t)(1 + axis * AXIS_FACES + column * PLANES + plane) * WIDE_LANES;
}

WIDE_INLINE face_quadratic load_face(lattice_faces *faces, int first)
{
    face_quadratic q;
    read_queue(faces->waiting, WIDTH_OF(face_quadratic), first, &q);
    return q;
}

WIDE_INLINE void integrate_faces(lattice_faces *faces, int first, posed_square *posed)
{
    const face_quadratic q = load_face(faces, first);
    face_integrals face;
    integrate_square(&q, posed, ORDER_VOLUME, &face);
    if (any_lane(mask_not(posed->is_usual))) {
        const wide_mask unusual = clear_uncut_faces(posed);
        if (any_lane(unusual)) {
            face_integrals general;
            integrate_any_squares(&q, unusual, ORDER_VOLUME, &general);
            face.of[OF_Q] = choose(unusual, general.of[OF_Q], face.of[OF_Q]);
        }
    }
    double integrals[WIDE_LANES];
    wide_store(integrals, face.of[OF_Q]);
    UNROLLED
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        faces->integrals[(ptrdiff_t)faces->waiting[PLACE_ROW][first + lane]] = integrals[lane];
    }
}

/* Integrates the whole vectors, and moves the rest up. Cutting the next one before integrating this
 * one lets the processor overlap their square roots and divisions. */
static void serve_faces(lattice_faces *faces)
{
    const int whole = count_in_whole_vectors(faces->count);
    posed_square posed[2];
    for (int first = 0, turn = 0; first <= whole; first += WIDE_LANES, turn = 1 - turn) {
        if (first < whole) {
            const face_quadratic q = load_face(faces, first);
            cut_square(&q, &posed[turn]);
        }
        if (first > 0) {
            integrate_faces(faces, first - WIDE_LANES, &posed[1 - turn]);
        }
    }
    faces->count = close_up_queue(faces->waiting, LATTICE_FACE_WIDTH, faces->count);
}

/* The faces across axis i, in the column through the cells `at` along the other two. */
WIDE_INLINE void sort_column(const lattice_quadric *phi, int i, const int at[2], wide_mask active,
                             lattice_faces *faces)
{
    const int j = (i + 1) % 3;
    const int k = (i + 2) % 3;
    const wide y = phi->centres[j][at[0]];
    const wide z = phi->centres[k][at[1]];
    const wide half_y = phi->halves[j][at[0]];
    const wide half_z = phi->halves[k][at[1]];
    /* phi and its gradient where the column's middle passes x = 0. */
    const wide bend_y = mad(phi->form[j][j], y, phi->form[j][k] * z);
    const wide bend_z = mad(phi->form[j][k], y, phi->form[k][k] * z);
    const wide value = mad(phi->gradient[j] + bend_y, y, (phi->gradient[k] + bend_z) * z);
    const wide along_x =
        mad(mad(phi->form[i][j], y, phi->form[i][k] * z), splat(2.0), phi->gradient[i]);
    const wide gu = half_y * mad(bend_y, splat(2.0), phi->gradient[j]);
    const wide gv = half_z * mad(bend_z, splat(2.0), phi->gradient[k]);
    const wide auu = phi->form[j][j] * half_y * half_y;
    const wide auv = phi->form[j][k] * half_y * half_z;
    const wide avv = phi->form[k][k] * half_z * half_z;
    const wide bend_spread = mad(wide_abs(auu) + wide_abs(avv), splat(0.5), 2.0 * wide_abs(auv));
    const ptrdiff_t place = place_of_face(i, at[0] + 3 * at[1], 0);
    const wide places = splat((real)place) + wide_lane_numbers();
    int count = faces->count;
    UNROLLED
    for (int plane = 0; plane < PLANES; ++plane) {
        const wide x = plane < 3 ? phi->centres[i][plane] - phi->halves[i][plane]
                                 : phi->centres[i][2] + phi->halves[i][2];
        const waiting_face face = {{mad(mad(phi->form[i][i], x, along_x), x, value),
                                    mad(2.0 * half_y * phi->form[i][j], x, gu),
                                    mad(2.0 * half_z * phi->form[i][k], x, gv), auu, auv, avv},
                                   places + splat(plane * WIDE_LANES)};
        /* q stays within `spread` of `middle`. */
        const wide middle = mad(auu + avv, splat(0.5), face.q.c);
        const wide spread = wide_abs(face.q.gu) + wide_abs(face.q.gv) + bend_spread;
        const wide mean = mad(auu + avv, splat(RATIO(1, 3)), face.q.c);
        wide_store(faces->integrals + place + plane * WIDE_LANES, 4.0 * wide_min(mean, splat(0.0)));
        const wide_mask may_cut = mask_and(active, is_less(wide_abs(middle), spread));
        join_queue(faces->waiting, LATTICE_FACE_WIDTH, count, may_cut, &face);
        count += count_lanes(may_cut);
    }
    faces->count = count;
}

/* V = sum of n . axis times the integral of phi, as in docs/clipping.md. */
WIDE_INLINE wide find_fraction(const lattice_faces *faces, const int at[3], wide weights[3][3])
{
    wide fraction = splat(0.0);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const int column = at[(i + 1) % 3] + 3 * at[(i + 2) % 3];
        const double *low = faces->integrals + place_of_face(i, column, at[i]);
        fraction = mad(weights[i][at[i]], wide_load(low + WIDE_LANES) - wide_load(low), fraction);
    }
    return fraction;
}

void WIDE(ppic_cut_lattices)(const lattice_quadric *phi, wide_mask active,
                             wide fractions[LATTICE_CELLS])
{
    lattice_faces faces;
    faces.count = 0;
    wide weights[3][3];
    for (int i = 0; i < 3; ++i) {
        for (int v = 0; v < 3; ++v) {
            for (int u = 0; u < 3; ++u) {
                const int at[2] = {u, v};
                sort_column(phi, i, at, active, &faces);
                if (faces.count > QUEUE_ROOM - (PLANES + 1) * WIDE_LANES) {
                    serve_faces(&faces);
                }
            }
            weights[i][v] = phi->axis[i] / (8.0 * phi->halves[i][v]);
        }
    }
    faces.count = pad_queue(faces.waiting, LATTICE_FACE_WIDTH, faces.count);
    serve_faces(&faces);
    for (int z = 0; z < 3; ++z) {
        UNROLLED
        for (int n = 0; n < COLUMNS; ++n) {
            const int at[3] = {n % 3, n / 3, z};
            fractions[COLUMNS * z + n] = find_fraction(&faces, at, weights);
        }
    }
}
