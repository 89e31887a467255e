#include "unstructured/liquid.h"

#include "common/program.h"

#include <stdbool.h>
#include <stdlib.h>

/* What libppic reads of a set of cells. */
typedef struct gathered_cells {
    cell_set set;
    ppic_polyhedron views[MOST_NEAR_CELLS];
    double fractions[MOST_NEAR_CELLS];
    ppic_plane planes[MOST_NEAR_CELLS];
    ppic_paraboloid surfaces[MOST_NEAR_CELLS];
} gathered_cells;

static bool has_liquid(double fraction)
{
    return fraction > PPIC_FRACTION_TOLERANCE;
}

static bool has_gas(double fraction)
{
    return fraction < 1.0 - PPIC_FRACTION_TOLERANCE;
}

double measure_polyhedron(const ppic_polyhedron *polyhedron)
{
    const ppic_plane above_all = {{0.0, 0.0, 1.0}, PPIC_MAX_MAGNITUDE};
    ppic_moments whole;
    check(ppic_clip_by_plane(polyhedron, &above_all, &whole), "measure a volume");
    return whole.volume;
}

mesh_liquid create_liquid(const shared_mesh *mesh)
{
    const size_t count = (size_t)mesh->cell_count;
    const mesh_liquid liquid = {.mesh = mesh,
                                .volumes = allocate(count, sizeof(double)),
                                .fractions = allocate(count, sizeof(double)),
                                .slots = allocate(count, sizeof(int32_t))};
    for (int32_t cell = 0; cell < mesh->cell_count; ++cell) {
        const ppic_polyhedron view = view_cell(mesh, cell);
        liquid.volumes[cell] = measure_polyhedron(&view);
    }
    return liquid;
}

void destroy_liquid(mesh_liquid *liquid)
{
    free(liquid->volumes);
    free(liquid->fractions);
    free(liquid->slots);
    free(liquid->interfaces);
}

/* Rounding may carry a fraction just beyond what libppic accepts; the liquid keeps it as it is. */
static ppic_mesh_stencil gather(const mesh_liquid *liquid, gathered_cells *near)
{
    for (int32_t n = 0; n < near->set.count; ++n) {
        const int32_t cell = near->set.cells[n];
        const int32_t slot = liquid->slots[cell];
        near->views[n] = view_cell(liquid->mesh, cell);
        near->fractions[n] = liquid->fractions[cell];
        if (slot >= 0) {
            near->planes[n] = liquid->interfaces[slot].plane;
            near->surfaces[n] = liquid->interfaces[slot].surface;
        } else {
            near->fractions[n] = has_liquid(near->fractions[n]) ? 1.0 : 0.0;
        }
    }
    const ppic_mesh_stencil stencil = {near->views, near->fractions, near->planes, near->set.count};
    return stencil;
}

static void list_mixed_cells(mesh_liquid *liquid)
{
    liquid->mixed_count = 0;
    for (int32_t cell = 0; cell < liquid->mesh->cell_count; ++cell) {
        const double fraction = liquid->fractions[cell];
        liquid->slots[cell] =
            has_liquid(fraction) && has_gas(fraction) ? liquid->mixed_count++ : -1;
    }
    free(liquid->interfaces);
    liquid->interfaces = allocate((size_t)liquid->mixed_count + 1, sizeof(ppic_interface));
}

void reconstruct_liquid(mesh_liquid *liquid, const ppic_fit_options *options, int rings)
{
    const shared_mesh *mesh = liquid->mesh;
    gathered_cells *near = allocate(1, sizeof *near);
    list_mixed_cells(liquid);
    for (int32_t cell = 0; cell < mesh->cell_count; ++cell) {
        if (liquid->slots[cell] >= 0) {
            find_stencil(mesh, cell, 1, &near->set);
            const ppic_mesh_stencil stencil = gather(liquid, near);
            check(ppic_find_mesh_plane(&stencil, &liquid->interfaces[liquid->slots[cell]].plane),
                  "find a plane");
        }
    }
    /* A parallel solver would exchange its planes here. */
    for (int32_t cell = 0; cell < mesh->cell_count; ++cell) {
        if (liquid->slots[cell] >= 0) {
            find_stencil(mesh, cell, rings, &near->set);
            const ppic_mesh_stencil stencil = gather(liquid, near);
            check(ppic_fit_mesh_paraboloid(&stencil, options,
                                           &liquid->interfaces[liquid->slots[cell]]),
                  "fit a paraboloid");
        }
    }
    free(near);
}

/* All that crosses a face: the prism between it and its place before the shift. Its volume is
 * positive where the flow leaves the owner, and negative where it enters. */
static ppic_polyhedron sweep_face(const shared_mesh *mesh, int32_t face, const double shift[3],
                                  double vertices[24])
{
    static const int32_t starts[] = {0, 3, 6, 10, 14, 18};
    static const int32_t corners[] = {2, 1, 0, 3, 4, 5, 0, 1, 4, 3, 1, 2, 5, 4, 2, 0, 3, 5};
    const int32_t *start = mesh->face_points.starts + face;
    const int32_t count = start[1] - start[0];
    for (int32_t n = 0; n < 3 * count; ++n) {
        const double front = mesh->points[3 * mesh->face_points.items[start[0] + n / 3] + n % 3];
        vertices[n] = front - shift[n % 3];
        vertices[3 * count + n] = front;
    }
    ppic_polyhedron prism = {.vertices = vertices,
                             .face_starts = starts,
                             .face_vertices = corners,
                             .vertex_count = 6,
                             .face_count = 5};
    if (count == 4) {
        check(ppic_make_hexahedron(vertices, &prism), "sweep a face");
    }
    return prism;
}

enum { TOUCHES_LIQUID = 1, TOUCHES_GAS = 2 };

/* For each point, the phases in the cells around it. */
static unsigned char *mark_points(const mesh_liquid *liquid)
{
    const shared_mesh *mesh = liquid->mesh;
    const index_lists *points = &mesh->cell_points;
    unsigned char *marks = allocate((size_t)mesh->point_count, 1);
    for (int32_t cell = 0; cell < mesh->cell_count; ++cell) {
        const double fraction = liquid->fractions[cell];
        for (int32_t k = points->starts[cell]; k < points->starts[cell + 1]; ++k) {
            marks[points->items[k]] |= has_liquid(fraction) ? TOUCHES_LIQUID : 0;
            marks[points->items[k]] |= has_gas(fraction) ? TOUCHES_GAS : 0;
        }
    }
    return marks;
}

static double find_flux(const mesh_liquid *liquid, const unsigned char *marks, int32_t face,
                        const double shift[3], gathered_cells *near)
{
    const index_lists *points = &liquid->mesh->face_points;
    int phases = 0;
    for (int32_t k = points->starts[face]; k < points->starts[face + 1]; ++k) {
        phases |= marks[points->items[k]];
    }
    if (phases == TOUCHES_GAS) {
        return 0.0;
    }
    double vertices[24];
    const ppic_polyhedron prism = sweep_face(liquid->mesh, face, shift, vertices);
    if (phases == TOUCHES_LIQUID) {
        return measure_polyhedron(&prism);
    }
    find_face_cells(liquid->mesh, face, &near->set);
    gather(liquid, near);
    ppic_moments moments;
    check(ppic_clip_flux(&prism, (size_t)near->set.count, near->views, near->fractions,
                         near->surfaces, &moments),
          "clip a flux");
    return moments.volume;
}

void advect_liquid(mesh_liquid *liquid, const double shift[3])
{
    const shared_mesh *mesh = liquid->mesh;
    gathered_cells *near = allocate(1, sizeof *near);
    unsigned char *marks = mark_points(liquid);
    double *gains = allocate((size_t)mesh->cell_count, sizeof *gains);
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        const double flux = find_flux(liquid, marks, face, shift, near);
        gains[mesh->owners[face]] -= flux;
        if (mesh->neighbours[face] >= 0) {
            gains[mesh->neighbours[face]] += flux;
        }
    }
    for (int32_t cell = 0; cell < mesh->cell_count; ++cell) {
        liquid->fractions[cell] += gains[cell] / liquid->volumes[cell];
    }
    free(gains);
    free(marks);
    free(near);
}
