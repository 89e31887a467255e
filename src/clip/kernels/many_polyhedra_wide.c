/* Many polyhedra, one in each lane: reads their faces into the lanes of cell_lanes.h.
 *
 * Cells that share their lists of faces, as those of ppic_make_hexahedron do, are read vertex by
 * vertex. Others are read face by face. Both ways give the same bits. */
#include "clip/polyhedron.h"

#include "clip/kernels/batch_input.h"
#include "clip/kernels/cell_lanes.h"
#include "geometry/faces.h"

/* A larger cell fills the lanes by itself, and goes to ppic_clip. */
enum { MOST_FACES = 64, MOST_FACE_CORNERS = 16 };

/* Each has a place on the stack, and a bit in a word. */
enum { MOST_SHARED_VERTICES = 24 };

WIDE_INLINE bool have_same_lists(const ppic_polyhedron *cell, const ppic_polyhedron *other)
{
    return cell->face_starts == other->face_starts && cell->face_vertices == other->face_vertices &&
           cell->vertex_count == other->vertex_count && cell->face_count == other->face_count &&
           cell->index_base == other->index_base && cell->cell_faces == NULL &&
           cell->face_owners == NULL && cell->vertices != NULL;
}

static bool fits_a_lane(const ppic_polyhedron *cell)
{
    bool fits = count_faces(cell) <= MOST_FACES;
    for (int32_t n = 0; fits && n < count_faces(cell); ++n) {
        fits = view_face(cell, n).corner_count <= MOST_FACE_CORNERS;
    }
    return fits;
}

/* Valid and small, and with no vertex that must not be read. */
static bool is_fit_to_share(const ppic_polyhedron *cell)
{
    ppic_box bounds;
    if (cell->vertex_count > MOST_SHARED_VERTICES ||
        ppic_validate_polyhedron(cell, &bounds) != PPIC_OK || !fits_a_lane(cell)) {
        return false;
    }
    const int32_t first = cell->face_starts[0] - cell->index_base;
    const int32_t end = cell->face_starts[cell->face_count] - cell->index_base;
    uint32_t used = 0;
    for (int32_t n = first; n < end; ++n) {
        used |= UINT32_C(1) << (uint32_t)(cell->face_vertices[n] - cell->index_base);
    }
    return used + 1U == UINT32_C(1) << (uint32_t)cell->vertex_count;
}

/* `known` is the last cell that was found fit to share its lists, or NULL. */
WIDE_INLINE bool share_their_lists(const ppic_polyhedron cells[WIDE_LANES],
                                   const ppic_polyhedron **known)
{
    UNROLLED
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        if (!have_same_lists(&cells[lane], cells)) {
            return false;
        }
    }
    if (*known == NULL || !have_same_lists(cells, *known)) {
        *known = is_fit_to_share(cells) ? cells : NULL;
    }
    return *known != NULL;
}

WIDE_INLINE void load_vertices(const ppic_polyhedron cells[WIDE_LANES], wide (*vertices)[3])
{
    const double *each[WIDE_LANES];
    UNROLLED
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        each[lane] = cells[lane].vertices;
    }
    for (ptrdiff_t n = 0; n == 0 || n < cells->vertex_count; ++n) {
        wide_gather_triples(each, 3 * n, vertices[n]);
    }
}

WIDE_INLINE void bound_vertices(wide (*vertices)[3], int count, box_lanes *box)
{
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        box->lo[i] = box->hi[i] = vertices[0][i];
    }
    for (int n = 1; n < count; ++n) {
        UNROLLED
        for (int i = 0; i < 3; ++i) {
            box->lo[i] = wide_min(box->lo[i], vertices[n][i]);
            box->hi[i] = wide_max(box->hi[i], vertices[n][i]);
        }
    }
}

/* For cells that share their lists. True if none can be refused. */
WIDE_INLINE bool are_surely_valid(const ppic_polyhedron *cells, const ppic_paraboloid *surfaces)
{
    wide vertices[MOST_SHARED_VERTICES][3];
    load_vertices(cells, vertices);
    wide_mask valid = are_valid_numbers(surfaces, SURFACE_NUMBERS);
    for (int n = 0; n < cells->vertex_count; ++n) {
        valid = mask_and(valid, are_valid_numbers(vertices[n], 3));
    }
    if (any_lane(mask_not(valid))) {
        return false;
    }
    box_lanes box;
    bound_vertices(vertices, cells->vertex_count, &box);
    load_surfaces(surfaces, &box);
    return are_valid_cuts(&box);
}

static NOT_INLINED ppic_status validate_source(const batch_source *source)
{
    const ppic_polyhedron *known = NULL;
    for (size_t first = 0; first < source->count; first += WIDE_LANES) {
        prefetch_input(source, first + CHECK_AHEAD);
        const ppic_polyhedron *cells = cells_from(source, first);
        const ppic_paraboloid *surfaces = surfaces_from(source, first);
        if (!share_their_lists(cells, &known) || !are_surely_valid(cells, surfaces)) {
            for (int lane = 0; lane < WIDE_LANES; ++lane) {
                TRY(ppic_validate_polyhedron_cut(cells + lane, surfaces + lane));
            }
        }
    }
    return PPIC_OK;
}

/* One face of each lane's cell. `counts` is 0 where the cell has no more. */
static void add_faces(const lane_point *const *corners, int most, wide counts, moment_queue *queue,
                      cell_lanes *cells)
{
    const wide_mask is_triangle = is_equal(counts, splat(3.0));
    if (any_lane(is_triangle)) {
        add_triangular_faces(corners, is_triangle, queue, cells);
    }
    if (most > 3) {
        add_fans(corners, most, counts, queue, cells);
    }
}

static NOT_INLINED void read_by_vertices(const ppic_polyhedron *given,
                                         const ppic_paraboloid *surfaces, int place,
                                         moment_queue *queue, cell_lanes *cells)
{
    wide vertices[MOST_SHARED_VERTICES][3];
    lane_point points[MOST_SHARED_VERTICES];
    box_lanes box;
    load_vertices(given, vertices);
    bound_vertices(vertices, given->vertex_count, &box);
    load_surfaces(surfaces, &box);
    start_cells(&box, first_lanes(WIDE_LANES), place, queue, cells);
    for (int n = 0; n < given->vertex_count; ++n) {
        place_vertex(cells, vertices[n], &points[n]);
    }
    for (int32_t n = 0; n < given->face_count; ++n) {
        const face_view face = view_face(given, n);
        const lane_point *corners[MOST_FACE_CORNERS];
        UNROLLED
        for (int i = 0; i < 3; ++i) {
            corners[i] = &points[face.indices[i] - given->index_base];
        }
        if (face.corner_count == 3) {
            add_triangular_faces(corners, first_lanes(WIDE_LANES), queue, cells);
            continue;
        }
        for (int i = 3; i < face.corner_count; ++i) {
            corners[i] = &points[face.indices[i] - given->index_base];
        }
        add_faces(corners, face.corner_count, splat(face.corner_count), queue, cells);
    }
}

/* Returns how many faces the lanes must go through, and sets each one's own count. */
WIDE_INLINE int32_t bound_cells(const ppic_polyhedron *given, int32_t face_counts[WIDE_LANES],
                                wide_mask *active, box_lanes *box)
{
    ppic_box bounds[WIDE_LANES];
    const double *each[WIDE_LANES];
    double counts[WIDE_LANES];
    int32_t most = 0;
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        /* It cannot fail: the input is validated. */
        (void)ppic_validate_polyhedron(given + lane, bounds + lane);
        each[lane] = (const double *)(bounds + lane);
        face_counts[lane] = fits_a_lane(given + lane) ? count_faces(given + lane) : 0;
        counts[lane] = face_counts[lane];
        most = face_counts[lane] > most ? face_counts[lane] : most;
    }
    wide_gather_triples(each, PLACE(ppic_box, lo), box->lo);
    wide_gather_triples(each, PLACE(ppic_box, hi), box->hi);
    *active = is_positive(wide_load(counts));
    return most;
}

/* Counter-clockwise from outside. Past its last corner, a face repeats its first. */
WIDE_INLINE const double *outward_corner(const ppic_polyhedron *cell, const face_view *face, int i)
{
    const int along = face->reversed ? face->corner_count - i : i;
    return face_corner(cell, face, i > 0 && i < face->corner_count ? along : 0);
}

static NOT_INLINED void read_by_faces(const ppic_polyhedron *given, const ppic_paraboloid *surfaces,
                                      int place, moment_queue *queue, cell_lanes *cells)
{
    int32_t face_counts[WIDE_LANES];
    wide_mask active;
    box_lanes box;
    const int32_t most_faces = bound_cells(given, face_counts, &active, &box);
    load_surfaces(surfaces, &box);
    start_cells(&box, active, place, queue, cells);
    for (int32_t n = 0; n < most_faces; ++n) {
        face_view faces[WIDE_LANES];
        double counts[WIDE_LANES];
        int most = 3;
        for (int lane = 0; lane < WIDE_LANES; ++lane) {
            faces[lane] = view_face(given + lane, n < face_counts[lane] ? n : 0);
            faces[lane].corner_count = n < face_counts[lane] ? faces[lane].corner_count : 0;
            counts[lane] = faces[lane].corner_count;
            most = faces[lane].corner_count > most ? faces[lane].corner_count : most;
        }
        lane_point points[MOST_FACE_CORNERS];
        const lane_point *corners[MOST_FACE_CORNERS];
        for (int i = 0; i < most; ++i) {
            const double *each[WIDE_LANES];
            wide vertex[3];
            UNROLLED
            for (int lane = 0; lane < WIDE_LANES; ++lane) {
                each[lane] = outward_corner(given + lane, &faces[lane], i);
            }
            wide_gather_triples(each, 0, vertex);
            place_vertex(cells, vertex, &points[i]);
            corners[i] = &points[i];
        }
        add_faces(corners, most, wide_load(counts), queue, cells);
    }
}

WIDE_INLINE void write_moments(const batch_source *source, size_t first, cell_lanes *cells,
                               const moment_queue *queue, ppic_moments *moments)
{
    wide liquid[4];
    ppic_moments last[WIDE_LANES];
    finish_cells(cells, queue, liquid);
    wide_store_fours((double *)(first < source->whole ? moments + first : last), liquid);
    if (first >= source->whole) {
        memcpy(moments + first, last, (source->count - first) * sizeof *last);
    }
    unsigned left_out = mask_bits(is_equal(cells->sign, splat(0.0)));
    for (size_t n = first; left_out != 0U && n < source->count; ++n, left_out >>= 1U) {
        if ((left_out & 1U) != 0U) {
            (void)ppic_clip((const ppic_polyhedron *)source->cells + n, source->surfaces + n,
                            moments + n);
        }
    }
}

static NOT_INLINED void clip_source(const batch_source *source, ppic_moments *moments)
{
    enum { POLYHEDRON_CHUNK = QUEUE_CELLS * WIDE_LANES };
    const ppic_polyhedron *known = NULL;
    moment_queue queue;
    cell_lanes started[QUEUE_CELLS];
    queue.lists[USUAL_TIPS].count = queue.lists[GENERAL_TIPS].count = 0;
    for (size_t chunk = 0; chunk < source->count; chunk += POLYHEDRON_CHUNK) {
        const size_t end =
            source->count - chunk < POLYHEDRON_CHUNK ? source->count : chunk + POLYHEDRON_CHUNK;
        int place = 0;
        for (size_t first = chunk; first < end; first += WIDE_LANES, ++place) {
            const ppic_polyhedron *given = cells_from(source, first);
            prefetch_input(source, first + CLIP_AHEAD);
            (share_their_lists(given, &known) ? read_by_vertices : read_by_faces)(
                given, surfaces_from(source, first), place * WIDE_LANES, &queue, &started[place]);
        }
        WIDE(ppic_serve_moments)(&queue, true);
        for (int n = 0; n < place; ++n) {
            write_moments(source, chunk + (size_t)n * WIDE_LANES, &started[n], &queue, moments);
        }
    }
}

ppic_status WIDE(ppic_clip_many_polyhedra)(size_t count, const ppic_polyhedron *cells,
                                           const ppic_paraboloid *surfaces, ppic_moments *moments)
{
    batch_source source;
    open_source(count, cells, sizeof *cells, surfaces, &source);
    TRY(validate_source(&source));
    clip_source(&source, moments);
    return PPIC_OK;
}
