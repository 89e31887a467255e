/* Each side of a layer is the mean plane of all its faces. The errors of rounded points cancel in
 * that sum, and how far the points then miss the planes says how much of a taper is only noise. */
#include "mesh/mesh_form.h"

#include "geometry/faces.h"
#include "geometry/paraboloid.h"
#include "geometry/triangles.h"
#include "geometry/validate.h"

#include <float.h>
#include <math.h>

/* Of 45 degrees: a face that is turned less than this from a side belongs to it. */
#define SIDE_COSINE 0.7

/* Seen from one face of a side, no other rises more steeply. A cell on top of it does. The tests
 * pass with threefold either way. */
#define MOST_SIDE_SLOPE 0.2

/* How far a corner may miss both sides, as a share of the thickness. Six digits cost a layer that
 * is a thousandth of a cell thick about 0.2, and a second layer misses by 0.5 or more. */
#define MOST_MISS 0.35

/* A wedge's thickness varies by this many times that miss, and by this share of itself. Six digits
 * can tilt a side by 1e-5 and leave it perfectly flat. */
#define LEAST_TAPER_MISSES 8.0
#define LEAST_TAPER 1e-4

/* The same for a layer that is said to be flat: beyond this, the host is mistaken. The tests pass
 * with tenfold either way. */
#define MOST_FLAT_TAPER 0.1

/* In cells. The interface of a layer has no such part across it, but one that grazes a layer of a
 * 3D mesh, and so mixes no other, has. With three times this, a cap on a slanted wall of hexahedra
 * misses its angle. */
#define MOST_NORMAL_ACROSS 0.15

/* A unit normal with more than this across the layer keeps too few digits in its mid-plane. */
#define MOST_LEAN (1.0 - 1e-9)

/* Directions that are 45 degrees apart, up to their sign, are fewer than this. */
enum { MOST_DIRECTIONS = 12 };

/* A face, or the mean of several, about the search's origin. */
typedef struct side_plane {
    double normal[3], centre[3], area;
} side_plane;

typedef struct layer_sides {
    const double *origin;
    side_plane sides[2];
    double miss, thinnest, thickest; /* Over all corners. */
} layer_sides;

static bool is_read(const form_evidence *evidence, int32_t cell)
{
    return cell == 0 || evidence->fractions == NULL || is_mixed(evidence->fractions[cell]);
}

static side_plane measure_face(const ppic_polyhedron *cell, int32_t n, const double origin[3])
{
    const face_view face = view_face(cell, n);
    side_plane plane = {.area = 0.0};
    find_face_normal(cell, &face, plane.normal);
    plane.area = normalise_any(plane.normal);
    for (int32_t k = 0; k < face.corner_count; ++k) {
        for (int i = 0; i < 3; ++i) {
            plane.centre[i] += (face_corner(cell, &face, k)[i] - origin[i]) / face.corner_count;
        }
    }
    return plane;
}

static double measure_height(const side_plane *side, const double point[3])
{
    double arm[3];
    subtract(point, side->centre, arm);
    return dot(side->normal, arm);
}

static bool may_join(const side_plane *seed, const side_plane *face)
{
    double arm[3];
    subtract(face->centre, seed->centre, arm);
    return fabs(dot(seed->normal, arm)) <= MOST_SIDE_SLOPE * sqrt(dot(arm, arm));
}

/* Side 0 is that of the seed. False as soon as there is a second layer. */
static bool sum_sides(const form_evidence *evidence, const side_plane *seed, layer_sides *layer)
{
    for (int32_t c = 0; c < evidence->count; ++c) {
        for (int32_t n = 0; is_read(evidence, c) && n < count_faces(&evidence->cells[c]); ++n) {
            const side_plane face = measure_face(&evidence->cells[c], n, layer->origin);
            const double cosine = dot(face.normal, seed->normal);
            if (cosine > SIDE_COSINE && !may_join(seed, &face)) {
                return false;
            }
            side_plane *side = &layer->sides[cosine < 0.0];
            const double area = fabs(cosine) > SIDE_COSINE ? face.area : 0.0;
            side->area += area;
            for (int i = 0; i < 3; ++i) {
                side->normal[i] += area * face.normal[i];
                side->centre[i] += area * face.centre[i];
            }
        }
    }
    for (side_plane *side = layer->sides; side < layer->sides + 2; ++side) {
        if (normalise_any(side->normal) == 0.0) {
            return false;
        }
        for (int i = 0; i < 3; ++i) {
            side->centre[i] /= side->area;
        }
    }
    return true;
}

static void measure_corners(const ppic_polyhedron *cell, layer_sides *layer)
{
    for (int32_t n = 0; n < count_faces(cell); ++n) {
        const face_view face = view_face(cell, n);
        for (int32_t k = 0; k < face.corner_count; ++k) {
            double point[3];
            subtract(face_corner(cell, &face, k), layer->origin, point);
            const double depths[2] = {-measure_height(&layer->sides[0], point),
                                      -measure_height(&layer->sides[1], point)};
            layer->miss = larger(layer->miss, smaller(fabs(depths[0]), fabs(depths[1])));
            layer->thinnest = smaller(layer->thinnest, depths[0] + depths[1]);
            layer->thickest = larger(layer->thickest, depths[0] + depths[1]);
        }
    }
}

/* The range of a cell's corners along a direction. */
static double measure_extent(const ppic_polyhedron *cell, const double origin[3],
                             const double direction[3])
{
    double range[2] = {0.0, 0.0};
    for (int32_t n = 0; n < count_faces(cell); ++n) {
        const face_view face = view_face(cell, n);
        for (int32_t k = 0; k < face.corner_count; ++k) {
            double arm[3];
            subtract(face_corner(cell, &face, k), origin, arm);
            range[0] = smaller(range[0], dot(arm, direction));
            range[1] = larger(range[1], dot(arm, direction));
        }
    }
    return range[1] - range[0];
}

/* How far the interface's normal runs across a layer, in cells. */
static double measure_lean(const form_evidence *evidence, const double origin[3],
                           const double across[3])
{
    if (evidence->normal == NULL) {
        return 0.0;
    }
    double normal[3];
    ppic_normalise(evidence->normal, normal);
    return fabs(dot(normal, across)) * measure_extent(evidence->cells, origin, across) /
           measure_extent(evidence->cells, origin, normal);
}

/* With a half angle alpha, the sides' normals are -sin(alpha) outward +- cos(alpha) across, and the
 * thickness is 2 r sin(alpha). The kind is PPIC_MESH_3D unless the seed lies on a side. */
static mesh_form try_seed(const form_evidence *evidence, const double origin[3],
                          const side_plane *seed, ppic_mesh_kind stated)
{
    const mesh_form solid = {.kind = PPIC_MESH_3D};
    layer_sides layer = {.origin = origin, .thinnest = DBL_MAX};
    if (!sum_sides(evidence, seed, &layer)) {
        return solid;
    }
    for (int32_t c = 0; c < evidence->count; ++c) {
        if (is_read(evidence, c)) {
            measure_corners(&evidence->cells[c], &layer);
        }
    }
    const side_plane *sides = layer.sides;
    mesh_form form = {.kind = PPIC_MESH_FLAT, .origin = {origin[0], origin[1], origin[2]}};
    for (int i = 0; i < 3; ++i) {
        form.across[i] = sides[0].normal[i] - sides[1].normal[i];
        form.outward[i] = -(sides[0].normal[i] + sides[1].normal[i]);
    }
    normalise_any(form.across);
    if (layer.miss >= MOST_MISS * layer.thickest ||
        (stated == PPIC_MESH_ANY &&
         measure_lean(evidence, origin, form.across) >= MOST_NORMAL_ACROSS)) {
        return solid;
    }
    const double taper = layer.thickest - layer.thinnest;
    const double noise = stated == PPIC_MESH_WEDGE ? layer.miss : LEAST_TAPER_MISSES * layer.miss;
    const double least = stated == PPIC_MESH_FLAT ? MOST_FLAT_TAPER : LEAST_TAPER;
    if (taper > larger(noise, least * layer.thickest)) {
        const double zero[3] = {0.0, 0.0, 0.0};
        const double thickness = -measure_height(&sides[0], zero) - measure_height(&sides[1], zero);
        form.radius = thickness / larger(normalise_any(form.outward), DBL_EPSILON * DBL_EPSILON);
        form.kind = PPIC_MESH_WEDGE;
    }
    return form;
}

static bool has_corner(const ppic_polyhedron *cell, int32_t n, const double point[3])
{
    const face_view face = view_face(cell, n);
    for (int32_t k = 0; k < face.corner_count; ++k) {
        if (compare_points(face_corner(cell, &face, k), point) == 0) {
            return true;
        }
    }
    return false;
}

/* A single row of cells is a layer in two ways. Unless the host has said otherwise, a wedge is what
 * it can have meant. Of two alike, it meant the one in which the interface's normal lies. */
static bool is_likelier(const form_evidence *evidence, ppic_mesh_kind stated, const mesh_form *one,
                        const mesh_form *other)
{
    if (one->kind != other->kind) {
        return stated == PPIC_MESH_ANY ? one->kind > other->kind : one->kind == stated;
    }
    return is_layer(one) && measure_lean(evidence, one->origin, one->across) <
                                measure_lean(evidence, other->origin, other->across);
}

/* Every corner of a layer lies on a side, so the faces at any one corner are all the seeds needed.
 */
ppic_status ppic_find_form(const form_evidence *evidence, ppic_mesh_kind stated, mesh_form *form)
{
    const ppic_polyhedron *first = evidence->cells;
    const face_view first_face = view_face(first, 0);
    const double *origin = face_corner(first, &first_face, 0);
    double tried[MOST_DIRECTIONS][3];
    int tried_count = 0;
    *form = (mesh_form){.kind = PPIC_MESH_3D};
    for (int32_t n = 0; stated != PPIC_MESH_3D && n < count_faces(first); ++n) {
        if (!has_corner(first, n, origin)) {
            continue;
        }
        const side_plane seed = measure_face(first, n, origin);
        bool is_new = seed.area > 0.0 && tried_count < MOST_DIRECTIONS;
        for (int k = 0; k < tried_count; ++k) {
            is_new = is_new && fabs(dot(tried[k], seed.normal)) <= SIDE_COSINE;
        }
        if (is_new) {
            memcpy(tried[tried_count++], seed.normal, sizeof seed.normal);
            const mesh_form found = try_seed(evidence, origin, &seed, stated);
            *form = is_likelier(evidence, stated, &found, form) ? found : *form;
        }
    }
    return stated == PPIC_MESH_ANY || stated == form->kind ? PPIC_OK : PPIC_NOT_ONE_LAYER;
}

bool ppic_is_layer_side(const mesh_form *form, const double area[3])
{
    double normal[3] = {area[0], area[1], area[2]};
    normalise_any(normal);
    return fabs(dot(normal, form->across)) > SIDE_COSINE;
}

void ppic_keep_in_layer(const mesh_form *form, double vector[3])
{
    const double across = dot(vector, form->across);
    for (int i = 0; i < 3; ++i) {
        vector[i] -= across * form->across[i];
    }
}

void ppic_turn_into_layer(const mesh_form *form, const double normal[3], double turned[3])
{
    ppic_normalise(normal, turned);
    if (fabs(dot(turned, form->across)) >= MOST_LEAN) {
        double axes[3][3];
        ppic_frame_from_normal(form->across, axes);
        memcpy(turned, axes[0], sizeof axes[0]);
    } else if (is_layer(form)) {
        ppic_keep_in_layer(form, turned);
        ppic_normalise(turned, turned);
    }
}

double ppic_find_radius(const mesh_form *form, const double point[3])
{
    double arm[3];
    subtract(point, form->origin, arm);
    return form->radius + dot(form->outward, arm);
}

void ppic_mirror_point(const mesh_form *form, double radius, double point[3])
{
    const double step = -2.0 * (radius + dot(form->outward, point));
    for (int i = 0; i < 3; ++i) {
        point[i] += step * form->outward[i];
    }
}

void ppic_mirror_surface(const mesh_form *form, double radius, ppic_paraboloid *surface)
{
    ppic_mirror_point(form, radius, surface->origin);
    for (int n = 0; n < 3; ++n) {
        ppic_mirror_point(form, 0.0, surface->axes[n]);
    }
    /* A mirror makes the frame left-handed, so e0 is also turned round. */
    for (int i = 0; i < 3; ++i) {
        surface->axes[0][i] = -surface->axes[0][i];
    }
    surface->sx = -surface->sx;
}
