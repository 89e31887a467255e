/* The rule is that a trace crosses the face that it lies over no faster, and no slower, than the
 * flow crosses any face of that sheet at the point. A uniform flow keeps to it by itself, and so
 * does a smooth one on a straight mesh. */
#include "mesh/flux/sheets.h"

#include "geometry/paraboloid.h"
#include "mesh/mesh_faces.h"

#include <math.h>

/* Of 40 degrees: faces that are turned further apart meet in a corner, and are two sheets. The
 * tests pass with 20 and with 80 degrees. */
#define SHEET_COSINE 0.77

/* The ratio of a point's edges at which its layer begins to hold the trace, and at which it does so
 * fully. Elsewhere the smooth trace is the better one. With a third of these, renumbering a mesh
 * changes its fractions by 7e-4. */
#define LEAST_EDGE_RATIO 3.0
#define FULL_EDGE_RATIO 6.0

/* A sheet whose normal has less than this across those before it is one of them. The tests pass
 * with threefold either way. */
#define LEAST_FREEDOM 0.3

typedef struct sheet {
    double normal[3]; /* Of the face that the trace lies over. */
    double fit;       /* See measure_fit. */
    double rises[2];  /* The least and the most that the flow asks for along its faces' normals. */
} sheet;

typedef struct held_trace {
    const ppic_mesh *mesh;
    const ppic_mesh_flow *flow;
    int32_t point;
    double *shift;
    double fixed[3][3]; /* Orthonormal: the ways in which the shift is settled. */
    int fixed_count;
} held_trace;

/* How far the shift, seen along the normal, lies within a face's two edges at the point. */
static double measure_fit(const held_trace *trace, int32_t face, const double outward[3])
{
    int32_t ends[2];
    find_edge_ends(trace->mesh, face, trace->point, ends);
    double least = DBL_MAX;
    for (int n = 0; n < 2; ++n) {
        double edge[3];
        double inward[3];
        subtract(mesh_point(trace->mesh, ends[n]), mesh_point(trace->mesh, trace->point), edge);
        cross(outward, edge, inward);
        normalise_any(inward);
        least = smaller(least, (n == 0 ? -1.0 : 1.0) * dot(inward, trace->shift));
    }
    return least;
}

/* Of the faces at the point that face along `seed` or against it. False if there are none. */
static bool find_sheet(const held_trace *trace, const double seed[3], bool is_boundary,
                       sheet *found)
{
    const ppic_mesh *mesh = trace->mesh;
    *found = (sheet){.fit = -DBL_MAX, .rises = {DBL_MAX, -DBL_MAX}};
    FOR_EACH_LISTED (face, mesh->point_faces, trace->point) {
        double normal[3];
        ppic_find_face_area(mesh, *face, normal);
        const double area = normalise_any(normal);
        const double cosine = dot(normal, seed);
        if (fabs(cosine) < SHEET_COSINE || (is_boundary && mesh->neighbours[*face] != NOWHERE)) {
            continue;
        }
        const double sign = cosine < 0.0 ? -1.0 : 1.0;
        const double most = PPIC_MAX_MAGNITUDE * area;
        const double volume = trace->flow->face_fluxes[*face] * trace->flow->time_step;
        const double rise = -sign * clamp(volume, -most, most) / area;
        found->rises[0] = smaller(found->rises[0], rise);
        found->rises[1] = larger(found->rises[1], rise);
        const double fit = measure_fit(trace, *face, normal);
        if (fit > found->fit) {
            found->fit = fit;
            for (int i = 0; i < 3; ++i) {
                found->normal[i] = sign * normal[i];
            }
        }
    }
    return found->rises[0] <= found->rises[1];
}

/* The part of a vector that is not yet settled. */
static void find_free_part(const held_trace *trace, const double vector[3], double part[3])
{
    memcpy(part, vector, 3 * sizeof *part);
    for (int k = 0; k < trace->fixed_count; ++k) {
        const double along = dot(vector, trace->fixed[k]);
        for (int i = 0; i < 3; ++i) {
            part[i] -= along * trace->fixed[k][i];
        }
    }
}

/* `seed` is a unit vector. */
static void hold_to_sheet(held_trace *trace, const double seed[3], bool is_boundary, double share)
{
    double way[3];
    sheet found;
    find_free_part(trace, seed, way);
    if (dot(way, way) < 1.0 - SHEET_COSINE * SHEET_COSINE ||
        !find_sheet(trace, seed, is_boundary, &found)) {
        return;
    }
    find_free_part(trace, found.normal, way);
    const double freedom = normalise_any(way);
    if (freedom < LEAST_FREEDOM) {
        return;
    }
    const double rise = dot(trace->shift, found.normal);
    const double step = share * (clamp(rise, found.rises[0], found.rises[1]) - rise) / freedom;
    for (int i = 0; i < 3; ++i) {
        trace->shift[i] += step * way[i];
    }
    memcpy(trace->fixed[trace->fixed_count++], way, sizeof way);
}

void ppic_follow_sheets(const ppic_mesh *mesh, const ppic_mesh_flow *flow, int32_t point,
                        const edge_range *edges, double shift[3])
{
    held_trace trace = {.mesh = mesh, .flow = flow, .point = point};
    trace.shift = shift;
    double seed[3];
    if (mesh->form.kind == PPIC_MESH_FLAT) {
        memcpy(trace.fixed[trace.fixed_count++], mesh->form.across, sizeof seed);
    }
    for (int32_t n = 0; mesh->is_outer[point] && n < list_length(&mesh->point_faces, point); ++n) {
        const int32_t face = mesh->point_faces.items[mesh->point_faces.starts[point] + n];
        if (ppic_is_domain_edge(mesh, face)) {
            ppic_find_face_area(mesh, face, seed);
            normalise_any(seed);
            hold_to_sheet(&trace, seed, true, 1.0);
        }
    }
    if (edges->most > LEAST_EDGE_RATIO * LEAST_EDGE_RATIO * edges->least) {
        const double aspect = sqrt(edges->most / larger(edges->least, DBL_EPSILON * edges->most));
        memcpy(seed, edges->shortest, sizeof seed);
        normalise_any(seed);
        hold_to_sheet(
            &trace, seed, false,
            smaller((aspect - LEAST_EDGE_RATIO) / (FULL_EDGE_RATIO - LEAST_EDGE_RATIO), 1.0));
    }
}
