#include "sweep/solids.h"

#include "common/program.h"
#include "sweep/integrator.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Builds a polyhedron whose faces share no vertices. */
typedef struct face_writer {
    reference_shape *shape;
    double *vertices;
    int32_t *starts, *indices;
} face_writer;

static face_writer start_shape(reference_shape *shape, size_t most_corners)
{
    const face_writer writer = {shape, allocate(3 * most_corners, sizeof(double)),
                                allocate(most_corners, sizeof(int32_t)),
                                allocate(most_corners, sizeof(int32_t))};
    shape->cell = (ppic_polyhedron){
        .vertices = writer.vertices, .face_starts = writer.starts, .face_vertices = writer.indices};
    return writer;
}

static void add_corner(const face_writer *writer, const double point[3])
{
    ppic_box *bounds = &writer->shape->bounds;
    const int32_t n = writer->shape->cell.vertex_count++;
    writer->indices[n] = n;
    for (int i = 0; i < 3; ++i) {
        writer->vertices[3 * n + i] = point[i];
        bounds->lo[i] = n == 0 ? point[i] : fmin(bounds->lo[i], point[i]);
        bounds->hi[i] = n == 0 ? point[i] : fmax(bounds->hi[i], point[i]);
    }
}

static void end_face(const face_writer *writer)
{
    ppic_polyhedron *cell = &writer->shape->cell;
    if (cell->vertex_count > writer->starts[cell->face_count]) {
        writer->starts[++cell->face_count] = cell->vertex_count;
    }
}

static void free_shape(const reference_shape *shape)
{
    free((void *)shape->cell.vertices);
    free((void *)shape->cell.face_starts);
    free((void *)shape->cell.face_vertices);
}

/* Rings of latitude. Those at the poles shrink to points, and leave triangles without area. */
static void make_mesh(reference_shape *shape, int triangles)
{
    static const int steps[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    const int side = (int)ceil(sqrt(0.5 * triangles));
    const double pi = acos(-1.0);
    const face_writer writer = start_shape(shape, 6 * (size_t)side * (size_t)side);
    for (int n = 0; n < 6 * side * side; ++n) {
        const int ring = n / 6 / side + steps[n % 6][0];
        const double polar = pi * ring / side, reach = ring == side ? 0.0 : sin(polar);
        const double around = 2.0 * pi * ((n / 6 + steps[n % 6][1]) % side) / side;
        const double radius = 0.5 + 0.1 * reach * reach * sin(5.0 * polar) * cos(3.0 * around);
        const double point[3] = {radius * reach * cos(around), radius * reach * sin(around),
                                 radius * cos(polar)};
        add_corner(&writer, point);
        if (n % 3 == 2) {
            end_face(&writer);
        }
    }
    memcpy(shape->name, "mesh", sizeof "mesh");
}

/* Keeps the part of a convex face on one side, and closes the cut with a triangle to `hub`. */
static void add_clipped_face(const face_writer *writer, const ppic_polyhedron *cell, int32_t face,
                             int axis, const double hub[3], bool keeps_high)
{
    const int32_t *indices = cell->face_vertices + cell->face_starts[face];
    const int32_t count = cell->face_starts[face + 1] - cell->face_starts[face];
    double crossings[2][3] = {{0.0}}; /* Where the outline enters, and where it leaves. */
    bool is_cut = false;
    for (int32_t n = 0; n < count; ++n) {
        const double *from = cell->vertices + 3 * indices[n];
        const double *to = cell->vertices + 3 * indices[(n + 1) % count];
        const bool is_high = from[axis] >= hub[axis];
        if (is_high == keeps_high) {
            add_corner(writer, from);
        }
        if (is_high != (to[axis] >= hub[axis])) {
            const double *high = is_high ? from : to, *low = is_high ? to : from;
            const double share = (high[axis] - hub[axis]) / (high[axis] - low[axis]);
            double *crossing = crossings[is_high == keeps_high];
            for (int i = 0; i < 3; ++i) {
                crossing[i] = i == axis ? hub[i] : high[i] + share * (low[i] - high[i]);
            }
            add_corner(writer, crossing);
            is_cut = true;
        }
    }
    end_face(writer);
    if (is_cut) {
        add_corner(writer, crossings[0]);
        add_corner(writer, crossings[1]);
        add_corner(writer, hub);
        end_face(writer);
    }
}

static void split_shape(const reference_shape *whole, int split, reference_shape parts[2])
{
    static const double places[SPLITS] = {0.0, 0.25, -0.25, 0.1234, -0.0777, 0.3011};
    const ppic_polyhedron *cell = &whole->cell;
    const int axis = split % 3;
    double hub[3] = {0.0, 0.0, 0.0};
    hub[axis] = places[split];
    for (int side = 0; side < 2; ++side) {
        const face_writer writer =
            start_shape(&parts[side], 3 * (size_t)cell->face_starts[cell->face_count]);
        for (int32_t face = 0; face < cell->face_count; ++face) {
            add_clipped_face(&writer, cell, face, axis, hub, side == 1);
        }
        parts[side].is_box = whole->is_box;
    }
}

static bool is_mesh(const char *name)
{
    return strcmp(name, "mesh") == 0;
}

solid *create_solid(const char *name, int triangles)
{
    solid *body = allocate(1, sizeof *body);
    if (is_mesh(name)) {
        make_mesh(&body->whole, triangles);
    } else {
        body->whole = *find_shape(name);
    }
    for (int split = 0; split < SPLITS; ++split) {
        split_shape(&body->whole, split, body->parts[split]);
    }
    const ppic_paraboloid above = {.origin = {0.0, 0.0, 2.0},
                                   .axes = {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}};
    precise sums[SUMS];
    integrate_precisely(&body->whole, &above, sums);
    body->moments.volume = (double)sums[SUM_VOLUME];
    for (int i = 0; i < 3; ++i) {
        body->moments.first[i] = (double)sums[SUM_FIRST + i];
    }
    body->spare_vertices = allocate(3 * (size_t)body->whole.cell.vertex_count, sizeof(double));
    return body;
}

void destroy_solid(solid *body)
{
    if (is_mesh(body->whole.name)) {
        free_shape(&body->whole);
    }
    for (int n = 0; n < 2 * SPLITS; ++n) {
        free_shape(&body->parts[n / 2][n % 2]);
    }
    free(body->spare_vertices);
    free(body);
}
