#include "reconstruct/contact_line.h"

#include "geometry/cells.h"
#include "geometry/numbers.h"
#include "geometry/paraboloid.h"
#include "geometry/ring.h"
#include "geometry/triangles.h"
#include "geometry/validate.h"

/* A fit is asked to turn by at most this many radians from the polygon. That already pulls the line
 * as fast as it can go, and more would bend the fit beyond what the cells resolve. With a third of
 * it, a cap on the wall of a wedge has a cell that is 4% off. */
#define MOST_TURN 0.35

/* Of 50 degrees: faces that are turned further apart meet in a corner. */
#define SAME_WALL_COSINE 0.64

/* LVIRA can come to rest where its plane just touches a pure neighbour, on the edge of the face. So
 * a line this near to a face counts, or else a pressure solver's noise would decide. */
#define GRAZING_GROWTH 1e-4

/* A conic crosses a triangle in at most three pieces, and each is a few arcs. */
enum { MOST_CONTACT_ARCS = 48 };

ppic_status ppic_validate_angle(double angle)
{
    TRY(ppic_validate_numbers(&angle, 1));
    return angle > 0.0 && angle < PI ? PPIC_OK : PPIC_OUT_OF_RANGE;
}

ppic_status ppic_validate_context(const ppic_stencil_context *context, int32_t cell_count)
{
    if (context == NULL) {
        return PPIC_OK;
    }
    if (context->reserved[0] != 0 || context->reserved[1] != 0 ||
        !is_axisymmetry(context->axisymmetry) || !is_mesh_kind(context->mesh_kind)) {
        return PPIC_BAD_OPTION;
    }
    if (context->wall_count < 0) {
        return PPIC_BAD_COUNT;
    }
    if (context->wall_count > 0 && context->walls == NULL) {
        return PPIC_NULL_POINTER;
    }
    for (int32_t n = 0; n < context->wall_count; ++n) {
        const ppic_wall_face *wall = &context->walls[n];
        if (wall->cell < 0 || wall->cell >= cell_count || wall->face < 0) {
            return PPIC_BAD_INDEX;
        }
        TRY(ppic_validate_angle(wall->angle));
    }
    return PPIC_OK;
}

ppic_polyhedron ppic_view_box_face(const double widths[3], int face, double corners[12])
{
    static const int32_t starts[2] = {0, 4};
    static const int32_t order[2][4] = {{3, 2, 1, 0}, {0, 1, 2, 3}};
    const int axis = face / 2;
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    for (int n = 0; n < 4; ++n) {
        corners[3 * n + axis] = (face % 2 == 0 ? -0.5 : 0.5) * widths[axis];
        corners[3 * n + u] = (n == 1 || n == 2 ? 0.5 : -0.5) * widths[u];
        corners[3 * n + v] = (n >= 2 ? 0.5 : -0.5) * widths[v];
    }
    const ppic_polyhedron view = {.vertices = corners,
                                  .face_starts = starts,
                                  .face_vertices = order[face % 2],
                                  .vertex_count = 4,
                                  .face_count = 1};
    return view;
}

/* On the face as it is if `growth` is 0, and otherwise grown by that share about its mean corner.
 */
static bool find_line(const ppic_polyhedron *face, const double origin[3], const ppic_plane *plane,
                      double angle, double growth, contact_line *line)
{
    const face_view view = view_face(face, 0);
    double middle[3] = {0.0, 0.0, 0.0};
    for (int32_t n = 0; growth > 0.0 && n < 3 * view.corner_count; ++n) {
        middle[n % 3] +=
            (face_corner(face, &view, n / 3)[n % 3] - origin[n % 3]) / view.corner_count;
    }
    *line = (contact_line){.cosine = 0.0};
    double length = 0.0;
    triangle_walk walk = start_triangle_walk(face, origin);
    double corners[3][3];
    while (next_triangle(&walk, corners)) {
        for (int n = 0; growth > 0.0 && n < 9; ++n) {
            corners[n / 3][n % 3] += growth * (corners[n / 3][n % 3] - middle[n % 3]);
        }
        double ends[2][3];
        if (!find_triangle_section(corners, plane->normal, plane->offset, ends)) {
            continue;
        }
        double piece[3];
        double outward[3];
        subtract(ends[1], ends[0], piece);
        find_triangle_normal(corners[0], corners[1], corners[2], outward);
        const double size = fabs(piece[0]) + fabs(piece[1]) + fabs(piece[2]);
        length += size;
        for (int i = 0; i < 3; ++i) {
            line->middle[i] += 0.5 * size * (ends[0][i] + ends[1][i]);
            line->span[i] += piece[i];
            line->wall[i] -= outward[i];
        }
    }
    if (length == 0.0 || (line->wall[0] == 0.0 && line->wall[1] == 0.0 && line->wall[2] == 0.0)) {
        return false;
    }
    for (int i = 0; i < 3; ++i) {
        line->middle[i] /= length;
    }
    ppic_normalise(line->wall, line->wall);
    const double present = acos(clamp(dot(plane->normal, line->wall), -1.0, 1.0));
    const double wanted = clamp(angle, present - MOST_TURN, present + MOST_TURN);
    line->cosine = cos(wanted);
    line->sine = sin(wanted);
    return true;
}

bool ppic_find_contact_line(const ppic_polyhedron *face, const double origin[3],
                            const ppic_plane *plane, double angle, contact_line *line)
{
    return find_line(face, origin, plane, angle, 0.0, line) ||
           find_line(face, origin, plane, angle, GRAZING_GROWTH, line);
}

bool ppic_find_overshot_line(const ppic_polyhedron *face, const double origin[3],
                             const ppic_plane *plane, double angle, contact_line *line)
{
    if (!find_line(face, origin, plane, angle, 1.0, line)) {
        return false;
    }
    for (int i = 0; i < 3; ++i) {
        line->span[i] *= 0.5; /* It stands for a line on the face itself. */
    }
    return true;
}

bool ppic_lies_over_face(const ppic_polyhedron *face, const double origin[3],
                         const contact_line *line)
{
    const double *point = line->middle;
    triangle_walk walk = start_triangle_walk(face, origin);
    double corners[3][3];
    while (next_triangle(&walk, corners)) {
        double normal[3];
        double rise[3];
        find_triangle_normal(corners[0], corners[1], corners[2], normal);
        const double size = fabs(normal[0]) + fabs(normal[1]) + fabs(normal[2]);
        subtract(point, corners[0], rise);
        /* No further from the triangle than that is wide. Round a corner of the wall the point
         * would lie over the triangle's very edge, and rounding would decide. */
        bool is_inside = fabs(dot(normal, rise)) < size * sqrt(size) &&
                         -dot(normal, line->wall) > SAME_WALL_COSINE * sqrt(dot(normal, normal));
        for (int k = 0; k < 3; ++k) {
            double part[3];
            find_triangle_normal(corners[k], corners[(k + 1) % 3], point, part);
            is_inside = is_inside && dot(part, normal) >= 0.0;
        }
        if (is_inside) {
            return true;
        }
    }
    return false;
}

/* By Gauss's three points. The arcs are short, so this is good to about 1e-6. */
static void add_arc(const ppic_arc *arc, const ppic_paraboloid *surface, const double wall[3],
                    double *angle_integral, double *length)
{
    static const double nodes[3] = {0.11270166537925831, 0.5, 0.8872983346207417};
    static const double shares[3] = {5.0 / 18.0, 8.0 / 18.0, 5.0 / 18.0};
    for (int k = 0; k < 3; ++k) {
        const double t = nodes[k];
        const double w = arc->weight;
        const double sum = (1.0 - t) * (1.0 - t) + 2.0 * w * t * (1.0 - t) + t * t;
        double point[3];
        double velocity[3];
        for (int i = 0; i < 3; ++i) {
            const double out = arc->control[i] - arc->start[i];
            const double chord = arc->end[i] - arc->start[i];
            point[i] = arc->start[i] + (2.0 * w * t * (1.0 - t) * out + t * t * chord) / sum;
            velocity[i] = 2.0 *
                          (w * (1.0 - t) * (1.0 - t) * out + t * (1.0 - t) * chord +
                           w * t * t * (chord - out)) /
                          (sum * sum);
        }
        ppic_curvature there;
        if (ppic_paraboloid_curvature(surface, point, &there) == PPIC_OK) {
            const double piece = shares[k] * sqrt(dot(velocity, velocity));
            *length += piece;
            *angle_integral += piece * acos(clamp(dot(there.normal, wall), -1.0, 1.0));
        }
    }
}

ppic_status ppic_add_contact(const ppic_polyhedron *face, const ppic_paraboloid *surface,
                             double *angle_integral, double *length)
{
    static const int32_t starts[2] = {0, 3};
    static const int32_t order[3] = {0, 1, 2};
    const double origin[3] = {0.0, 0.0, 0.0};
    triangle_walk walk = start_triangle_walk(face, origin);
    double corners[3][3];
    const ppic_polyhedron triangle = {.vertices = &corners[0][0],
                                      .face_starts = starts,
                                      .face_vertices = order,
                                      .vertex_count = 3,
                                      .face_count = 1};
    while (next_triangle(&walk, corners)) {
        double wall[3];
        find_triangle_normal(corners[0], corners[2], corners[1], wall);
        if (wall[0] == 0.0 && wall[1] == 0.0 && wall[2] == 0.0) {
            continue;
        }
        ppic_normalise(wall, wall);
        ppic_arc arcs[MOST_CONTACT_ARCS];
        size_t count = 0;
        TRY(ppic_trace_patch(&triangle, surface, MOST_CONTACT_ARCS, arcs, &count));
        for (size_t n = 0; n < count; ++n) {
            add_arc(&arcs[n], surface, wall, angle_integral, length);
        }
    }
    return PPIC_OK;
}

ppic_status ppic_measure_contact(const ppic_polyhedron *cell, int32_t face,
                                 const ppic_paraboloid *surface, double *angle, double *length)
{
    ppic_box bounds;
    TRY(ppic_validate_polyhedron(cell, &bounds));
    TRY(ppic_validate_paraboloid(surface));
    if (angle == NULL || length == NULL) {
        return PPIC_NULL_POINTER;
    }
    if (face < 0 || face >= count_faces(cell)) {
        return PPIC_BAD_INDEX;
    }
    const ppic_polyhedron wall = slice_faces(cell, face, 1);
    double sums[2] = {0.0, 0.0};
    TRY(ppic_add_contact(&wall, surface, &sums[0], &sums[1]));
    *angle = sums[1] > 0.0 ? sums[0] / sums[1] : 0.0;
    *length = sums[1];
    return PPIC_OK;
}
