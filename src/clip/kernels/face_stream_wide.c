#include "clip/kernels/face_stream.h"

#include "geometry/faces.h"
#include "geometry/vector.h"

/* A face is plane if no corner is off it by more than the rounding of this many coordinates. With
 * ten times this, a cube with one corner moved by 1e-14 or so exceeds its error bound. */
#define PLANE_ROUNDINGS 2.0

/* A face's corners, starting anywhere and running either way. */
typedef struct ordered_face {
    face_view view;
    int32_t start, step;
} ordered_face;

/* Corners relative to the origin, not yet turned into the frame. */
typedef struct face_batch {
    double corners[MOST_POLYGON_CORNERS][3][WIDE_LANES];
    double sign[WIDE_LANES], corner_counts[WIDE_LANES];
    int count, most_corners;
} face_batch;

typedef struct face_packer {
    const face_stream *stream;
    const ppic_polyhedron *cell;
    face_batch triangles, polygons;
    ordered_face polygon_faces[WIDE_LANES];
} face_packer;

static void order_canonically(const ppic_polyhedron *cell, ordered_face *face)
{
    const face_view *view = &face->view;
    const int32_t last = view->corner_count - 1;
    int32_t start = 0;
    for (int32_t i = 1; i <= last; ++i) {
        if (compare_points(face_corner(cell, view, i), face_corner(cell, view, start)) < 0) {
            start = i;
        }
    }
    const double *before = face_corner(cell, view, start > 0 ? start - 1 : last);
    const double *after = face_corner(cell, view, start < last ? start + 1 : 0);
    face->start = start;
    face->step = compare_points(before, after) < 0 ? last : 1;
}

WIDE_INLINE int32_t next_corner(const ordered_face *face, int32_t corner)
{
    const int32_t room = face->view.corner_count - face->step;
    return corner < room ? corner + face->step : corner - room;
}

WIDE_INLINE double sign_of(const ordered_face *face)
{
    return face->view.reversed == (face->step == 1) ? -1.0 : 1.0;
}

WIDE_INLINE void read_corner(const face_packer *packer, const ordered_face *face, int32_t corner,
                             double p[3])
{
    subtract(face_corner(packer->cell, &face->view, corner), packer->stream->origin, p);
}

WIDE_INLINE void put_corner(const double p[3], int corner, int lane, face_batch *batch)
{
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        batch->corners[corner][axis][lane] = p[axis];
    }
}

WIDE_INLINE void load_corner(const face_batch *batch, int corner, wide_mask lanes,
                             const wide otherwise[3], wide p[3])
{
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        p[axis] = choose(lanes, wide_load(batch->corners[corner][axis]), otherwise[axis]);
    }
}

static void flush_triangles(face_packer *packer)
{
    const face_stream *stream = packer->stream;
    const wide_mask filled = first_lanes(packer->triangles.count);
    const wide sign = zero_unless(filled, wide_load(packer->triangles.sign));
    const wide zero[3] = {splat(0.0), splat(0.0), splat(0.0)};
    wide corners[3][3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        load_corner(&packer->triangles, i, filled, zero, corners[i]);
    }
    packer->triangles.count = 0;
    if (stream->cones != NULL) {
        add_cone(corners[0], corners[1], corners[2], sign, stream->cones);
    }
    if (stream->take_triangles == NULL) {
        return;
    }
    framed_triangle triangle;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        turn_into_frame(stream, corners[i], triangle.corners[i]);
    }
    triangle.phi = stream->phi;
    stream->take_triangles(stream->context, &triangle, sign);
}

WIDE_INLINE void finish_triangle(face_packer *packer, double sign)
{
    packer->triangles.sign[packer->triangles.count++] = sign;
    if (packer->triangles.count == WIDE_LANES) {
        flush_triangles(packer);
    }
}

WIDE_INLINE void put_face(const face_packer *packer, const ordered_face *face, face_batch *batch)
{
    const double *origin = packer->stream->origin;
    const double x = origin[0];
    const double y = origin[1];
    const double z = origin[2];
    const bool is_as_stored = face->start == 0 && face->step == 1;
    int32_t corner = face->start;
    for (int i = 0; i < face->view.corner_count; ++i, corner = next_corner(face, corner)) {
        const double *vertex = face_corner(packer->cell, &face->view, is_as_stored ? i : corner);
        const double p[3] = {vertex[0] - x, vertex[1] - y, vertex[2] - z};
        put_corner(p, i, batch->count, batch);
    }
}

static void pack_fan(face_packer *packer, const ordered_face *face)
{
    const int32_t count = face->view.corner_count;
    double first[3];
    double hub[3] = {0.0, 0.0, 0.0};
    double p[3];
    int32_t corner = face->start;
    read_corner(packer, face, corner, first);
    for (int32_t i = 0; i < count; ++i, corner = next_corner(face, corner)) {
        read_corner(packer, face, corner, p);
        for (int axis = 0; axis < 3; ++axis) {
            hub[axis] += p[axis] - first[axis];
        }
    }
    for (int axis = 0; axis < 3; ++axis) {
        hub[axis] = first[axis] + hub[axis] / count;
        p[axis] = first[axis];
    }
    for (int32_t i = 0; i < count; ++i) {
        put_corner(hub, 0, packer->triangles.count, &packer->triangles);
        put_corner(p, 1, packer->triangles.count, &packer->triangles);
        corner = next_corner(face, corner);
        read_corner(packer, face, corner, p);
        put_corner(p, 2, packer->triangles.count, &packer->triangles);
        finish_triangle(packer, sign_of(face));
    }
}

/* A lane with fewer corners repeats its first. */
typedef struct spatial_polygon {
    wide corners[MOST_POLYGON_CORNERS][3];
    wide centre[3];
    int corner_count;
} spatial_polygon;

WIDE_INLINE void load_polygons(const face_batch *batch, spatial_polygon *loaded)
{
    const wide counts = zero_unless(first_lanes(batch->count), wide_load(batch->corner_counts));
    const wide *first = loaded->corners[0];
    wide sum[3] = {splat(0.0), splat(0.0), splat(0.0)};
    load_corner(batch, 0, is_positive(counts), sum, loaded->corners[0]);
    for (int i = 1; i < batch->most_corners; ++i) {
        load_corner(batch, i, is_less(splat(i), counts), first, loaded->corners[i]);
        UNROLLED
        for (int axis = 0; axis < 3; ++axis) {
            sum[axis] += loaded->corners[i][axis] - first[axis];
        }
    }
    const wide share = 1.0 / wide_max(counts, splat(1.0));
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        loaded->centre[axis] = mad(sum[axis], share, first[axis]);
    }
    loaded->corner_count = batch->most_corners;
}

WIDE_INLINE void add_fan_cones(const spatial_polygon *polygon, wide sign, cone_sums *cones)
{
    /* A subtotal for each face keeps the rounding down. */
    cone_sums sums = no_cones();
    for (int i = 0; i < polygon->corner_count; ++i) {
        add_cone(polygon->corners[i], polygon->corners[i + 1 < polygon->corner_count ? i + 1 : 0],
                 polygon->centre, sign, &sums);
    }
    add_cone_sums(&sums, cones);
}

WIDE_INLINE void frame_polygons(const face_stream *stream, const spatial_polygon *loaded,
                                spatial_polygon *framed)
{
    for (int i = 0; i == 0 || i < loaded->corner_count; ++i) {
        turn_into_frame(stream, loaded->corners[i], framed->corners[i]);
    }
    turn_into_frame(stream, loaded->centre, framed->centre);
    framed->corner_count = loaded->corner_count;
}

WIDE_INLINE void spoke_to(const spatial_polygon *framed, int corner, wide spoke[3])
{
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        spoke[axis] = framed->corners[corner][axis] - framed->centre[axis];
    }
}

/* The face's axes are its longest spoke and another as long at right angles to it.
 * Returns the lanes that are plane. */
WIDE_INLINE wide_mask place_polygons(const framed_surface *phi, const spatial_polygon *framed,
                                     face_basis *basis, face_polygon *polygon)
{
    const int count = framed->corner_count;
    wide normal[3] = {splat(0.0), splat(0.0), splat(0.0)};
    wide longest = splat(-1.0);
    wide spoke[3];
    spoke_to(framed, 0, spoke);
    spoke_to(framed, 0, basis->along_u);
    for (int i = 0; i < count; ++i) {
        wide next[3];
        wide area[3];
        spoke_to(framed, i + 1 < count ? i + 1 : 0, next);
        wide_cross(spoke, next, area);
        const wide length = wide_dot(spoke, spoke);
        UNROLLED
        for (int axis = 0; axis < 3; ++axis) {
            normal[axis] += area[axis];
            basis->along_u[axis] =
                choose(is_greater(length, longest), spoke[axis], basis->along_u[axis]);
            spoke[axis] = next[axis];
        }
        longest = wide_max(longest, length);
    }
    const wide size = wide_dot(normal, normal);
    const wide to_unit = wide_inverse_sqrt(size + TINY * TINY);
    const wide shrink = 1.0 / (longest + TINY);
    for (int i = 0; i < count; ++i) {
        polygon->values[i] = phi_at(phi, framed->corners[i]);
        polygon->bends[i] =
            edge_bend(phi, framed->corners[i], framed->corners[i + 1 < count ? i + 1 : 0]);
    }
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        normal[axis] *= to_unit;
        basis->origin[axis] = framed->centre[axis];
    }
    wide_cross(normal, basis->along_u, basis->along_v);

    polygon->q = restrict_phi(phi, basis);

    wide warp = splat(0.0);
    for (int i = 0; i < count; ++i) {
        spoke_to(framed, i, spoke);
        warp = wide_max(warp, wide_abs(wide_dot(spoke, normal)));
        polygon->corners[i].u = wide_dot(spoke, basis->along_u) * shrink;
        polygon->corners[i].v = wide_dot(spoke, basis->along_v) * shrink;
    }

    polygon->corner_count = count;
    polygon->radius = 1.0;
    const double rounding = PLANE_ROUNDINGS * DBL_EPSILON;
    const wide extent = longest + wide_dot(basis->origin, basis->origin);
    return mask_and(is_greater(size, splat(TINY)),
                    is_at_most(warp * warp, rounding * rounding * extent));
}

/* Returns the lanes that it took: those that are plane. */
WIDE_INLINE wide_mask offer_polygons(const face_stream *stream, const spatial_polygon *loaded,
                                     wide sign)
{
    spatial_polygon framed;
    face_basis basis;
    face_polygon polygon;
    frame_polygons(stream, loaded, &framed);
    const wide_mask is_plane = place_polygons(&stream->phi, &framed, &basis, &polygon);
    if (any_lane(is_plane)) {
        stream->take_polygons(stream->context, &basis, &polygon, zero_unless(is_plane, sign));
    }
    return is_plane;
}

static void flush_polygons(face_packer *packer)
{
    const face_stream *stream = packer->stream;
    face_batch *batch = &packer->polygons;
    const wide_mask filled = first_lanes(batch->count);
    const wide sign = zero_unless(filled, wide_load(batch->sign));
    spatial_polygon loaded;
    load_polygons(batch, &loaded);
    batch->count = batch->most_corners = 0;
    const wide_mask taken =
        stream->take_polygons != NULL ? offer_polygons(stream, &loaded, sign) : filled;
    if (stream->cones != NULL) {
        add_fan_cones(&loaded, zero_unless(taken, sign), stream->cones);
    }
    unsigned warped = mask_bits(mask_but(filled, taken));
    for (int lane = 0; warped != 0U; ++lane, warped >>= 1U) {
        if ((warped & 1U) != 0U) {
            pack_fan(packer, &packer->polygon_faces[lane]);
        }
    }
}

WIDE_INLINE void pack_polygon(face_packer *packer, const ordered_face *face)
{
    face_batch *batch = &packer->polygons;
    const int32_t count = face->view.corner_count;
    put_face(packer, face, batch);
    packer->polygon_faces[batch->count] = *face;
    batch->corner_counts[batch->count] = count;
    batch->most_corners = count > batch->most_corners ? count : batch->most_corners;
    batch->sign[batch->count++] = sign_of(face);
    if (batch->count == WIDE_LANES) {
        flush_polygons(packer);
    }
}

WIDE_INLINE void pack_faces(const face_stream *stream, const ppic_polyhedron *cell,
                            bool is_canonical)
{
    face_packer packer;
    packer.stream = stream;
    packer.cell = cell;
    packer.triangles.count = 0;
    packer.polygons.count = packer.polygons.most_corners = 0;
    for (int32_t n = 0; n < count_faces(cell); ++n) {
        ordered_face face = {view_face(cell, n), 0, 1};
        if (is_canonical) {
            order_canonically(cell, &face);
        }
        if (face.view.corner_count == 3) {
            put_face(&packer, &face, &packer.triangles);
            finish_triangle(&packer, sign_of(&face));
        } else if (face.view.corner_count > MOST_POLYGON_CORNERS) {
            pack_fan(&packer, &face);
        } else {
            pack_polygon(&packer, &face);
        }
    }
    if (packer.polygons.count > 0) {
        flush_polygons(&packer);
    }
    if (packer.triangles.count > 0) {
        flush_triangles(&packer);
    }
}

void WIDE(ppic_stream_faces)(const face_stream *stream, const ppic_polyhedron *cell)
{
    if (stream->is_canonical) {
        pack_faces(stream, cell, true);
    } else {
        pack_faces(stream, cell, false);
    }
}
