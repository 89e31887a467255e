#include "sweep/families.h"

#include "common/program.h"
#include "geometry/vector.h"

#include <math.h>
#include <stdbool.h>

const char *const family_names[FAMILIES + 1] = {"random",  "vof",  "graded", "vertex",
                                                "integer", "flat", "steep",  NULL};

ppic_paraboloid shift_surface(const ppic_paraboloid *surface, double distance)
{
    ppic_paraboloid shifted = *surface;
    for (int i = 0; i < 3; ++i) {
        shifted.origin[i] += distance * surface->axes[2][i];
    }
    return shifted;
}

static double draw_whole(random_stream *stream, int most)
{
    return random_below(stream, 2 * most + 1) - most;
}

static double draw_sign(random_stream *stream)
{
    return 2.0 * random_below(stream, 2) - 1.0;
}

static void turn_about(double axes[3][3], int axis, double cosine, double sine)
{
    for (int row = 0; row < 3; ++row) {
        double *p = &axes[row][(axis + 1) % 3], *q = &axes[row][(axis + 2) % 3];
        const double turned = cosine * *p - sine * *q;
        *q = sine * *p + cosine * *q;
        *p = turned;
    }
}

/* A third are turned by exact right angles, a third by their rounded sines and cosines, and a
 * third by multiples of 45 degrees. */
static ppic_paraboloid draw_graded(random_stream *stream, int most)
{
    ppic_paraboloid surface = {.axes = {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}};
    const int kind = random_below(stream, 3);
    for (int axis = 0; axis < 3; ++axis) {
        const double eighths = kind == 2 ? draw_whole(stream, 4) : 2.0 * draw_whole(stream, 2);
        const double cosine = cos(eighths * atan(1.0)), sine = sin(eighths * atan(1.0));
        turn_about(surface.axes, axis, kind == 0 ? round(cosine) : cosine,
                   kind == 0 ? round(sine) : sine);
        surface.origin[axis] = 0.25 * draw_whole(stream, 2);
    }
    surface.a = draw_whole(stream, most);
    surface.b = draw_whole(stream, most);
    return surface;
}

static double draw_noise(random_stream *stream)
{
    return random_below(stream, 2) == 0
               ? 0.0
               : draw_sign(stream) * random_log_uniform(stream, 1e-17, 1e-12);
}

static ppic_paraboloid draw_integer(random_stream *stream)
{
    ppic_paraboloid surface = draw_graded(stream, 2);
    surface.a += draw_noise(stream);
    surface.b += draw_noise(stream);
    surface.sx = draw_whole(stream, 1) + draw_noise(stream);
    surface.sy = draw_whole(stream, 1) + draw_noise(stream);
    for (int axis = 0; axis < 3; ++axis) {
        surface.origin[axis] += draw_noise(stream);
        turn_about(surface.axes, axis, 1.0, draw_noise(stream));
    }
    return surface;
}

static ppic_paraboloid draw_through_vertex(random_stream *stream, const ppic_polyhedron *cell)
{
    ppic_paraboloid surface =
        random_below(stream, 4) == 0 ? draw_graded(stream, 5) : random_sweep_surface(stream);
    const double *vertex = cell->vertices + 3 * random_below(stream, cell->vertex_count);
    double p[3] = {0.0, 0.0, 0.0};
    for (int n = 0; n < 9; ++n) {
        p[n / 3] += surface.axes[n / 3][n % 3] * (vertex[n % 3] - surface.origin[n % 3]);
    }
    return shift_surface(&surface, p[2] + surface.a * p[0] * p[0] + surface.b * p[1] * p[1]);
}

static double draw_slight(random_stream *stream)
{
    const double sizes[3] = {0.0, random_log_uniform(stream, 1e-120, 1e-20),
                             random_log_uniform(stream, 1e-20, 1.0)};
    const double size = sizes[random_below(stream, 3)];
    return draw_sign(stream) * size;
}

/* The plane through an edge and a third point: the next corner of the face, or any. */
static ppic_paraboloid draw_flat(random_stream *stream, const ppic_polyhedron *cell)
{
    const int32_t *face =
        cell->face_vertices + cell->face_starts[random_below(stream, cell->face_count)];
    const double *from = cell->vertices + 3 * face[0], *to = cell->vertices + 3 * face[1];
    const bool is_in_face = random_below(stream, 3) == 0;
    double edge[3], arm[3], normal[3];
    for (int i = 0; i < 3; ++i) {
        edge[i] = to[i] - from[i];
        arm[i] = is_in_face ? cell->vertices[3 * face[2] + i] - from[i]
                            : random_uniform(stream, -1.0, 1.0);
    }
    cross(edge, arm, normal);
    const double *const directions[3] = {edge, arm, NULL};
    const double curvatures[2] = {draw_slight(stream), draw_slight(stream)};
    ppic_paraboloid surface;
    check(ppic_paraboloid_from_curvatures(from, normal, directions[random_below(stream, 3)],
                                          curvatures, &surface),
          "draw a flat surface");
    surface.sx = draw_slight(stream);
    surface.sy = draw_slight(stream);
    return surface;
}

static ppic_paraboloid draw_steep(random_stream *stream)
{
    ppic_paraboloid surface =
        random_below(stream, 4) == 0 ? draw_graded(stream, 1) : random_sweep_surface(stream);
    surface.a = draw_sign(stream) * random_log_uniform(stream, 10.0, 1000.0);
    const double other = draw_sign(stream) * random_log_uniform(stream, 0.1, 1000.0);
    const double choices[5] = {0.0, surface.a, -surface.a, other, other};
    surface.b = choices[random_below(stream, 5)];
    return surface;
}

static ppic_paraboloid draw_vof(random_stream *stream)
{
    ppic_paraboloid surface = random_vof_surface(stream);
    if (random_below(stream, 2) == 0) {
        surface.sx = random_uniform(stream, -0.3, 0.3);
        surface.sy = random_uniform(stream, -0.3, 0.3);
    }
    return surface;
}

ppic_paraboloid draw_surface(random_stream *stream, surface_family family,
                             const ppic_polyhedron *cell)
{
    switch (family) {
    case FAMILY_VOF:
        return draw_vof(stream);
    case FAMILY_GRADED:
        return draw_graded(stream, 5);
    case FAMILY_VERTEX:
        return draw_through_vertex(stream, cell);
    case FAMILY_INTEGER:
        return draw_integer(stream);
    case FAMILY_FLAT:
        return draw_flat(stream, cell);
    case FAMILY_STEEP:
        return draw_steep(stream);
    default:
        return random_sweep_surface(stream);
    }
}
