#include "geometry/cells.h"

#include "geometry/triangles.h"
#include "geometry/validate.h"

#include <float.h>

static const int32_t tetrahedron_starts[] = {0, 3, 6, 9, 12};
static const int32_t tetrahedron_faces[] = {0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3};
static const int32_t hexahedron_starts[] = {0, 4, 8, 12, 16, 20, 24};
static const int32_t hexahedron_faces[] = {3, 2, 1, 0, 4, 5, 6, 7, 0, 1, 5, 4,
                                           1, 2, 6, 5, 2, 3, 7, 6, 3, 0, 4, 7};

static ppic_status make_cell(const ppic_polyhedron *made, ppic_polyhedron *cell)
{
    if (cell == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(ppic_validate_numbers(made->vertices, 3 * (size_t)made->vertex_count));
    *cell = *made;
    return PPIC_OK;
}

ppic_status ppic_make_tetrahedron(const double vertices[12], ppic_polyhedron *cell)
{
    const ppic_polyhedron made = {.vertices = vertices,
                                  .face_starts = tetrahedron_starts,
                                  .face_vertices = tetrahedron_faces,
                                  .vertex_count = 4,
                                  .face_count = 4};
    return make_cell(&made, cell);
}

ppic_status ppic_make_hexahedron(const double vertices[24], ppic_polyhedron *cell)
{
    const ppic_polyhedron made = {.vertices = vertices,
                                  .face_starts = hexahedron_starts,
                                  .face_vertices = hexahedron_faces,
                                  .vertex_count = 8,
                                  .face_count = 6};
    return make_cell(&made, cell);
}

ppic_status ppic_make_box(const ppic_box *box, double vertices[24], ppic_polyhedron *cell)
{
    if (vertices == NULL || cell == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(ppic_validate_box(box));
    for (size_t corner = 0; corner < 8; ++corner) {
        const size_t around = corner % 4;
        vertices[3 * corner] = around == 1 || around == 2 ? box->hi[0] : box->lo[0];
        vertices[3 * corner + 1] = around >= 2 ? box->hi[1] : box->lo[1];
        vertices[3 * corner + 2] = corner >= 4 ? box->hi[2] : box->lo[2];
    }
    return ppic_make_hexahedron(vertices, cell);
}

double ppic_measure_volume(const ppic_polyhedron *cell, const ppic_box *bounds)
{
    double centre[3];
    find_box_centre(bounds, centre);
    triangle_walk walk = start_triangle_walk(cell, centre);
    double corners[3][3];
    double sum = 0.0;
    while (next_triangle(&walk, corners)) {
        double normal[3];
        find_triangle_normal(corners[0], corners[1], corners[2], normal);
        sum += dot(normal, corners[0]);
    }
    return sum / 6.0;
}

ppic_status ppic_validate_volume(double volume, const ppic_box *bounds)
{
    double noise = DBL_MIN;
    for (int i = 0; i < 3; ++i) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        const double rounding = DBL_EPSILON * larger(fabs(bounds->lo[i]), fabs(bounds->hi[i]));
        noise += rounding * (bounds->hi[j] - bounds->lo[j]) * (bounds->hi[k] - bounds->lo[k]);
    }
    if (fabs(volume) <= noise) {
        return PPIC_ZERO_VOLUME;
    }
    return volume < 0.0 ? PPIC_INVERTED_POLYHEDRON : PPIC_OK;
}
