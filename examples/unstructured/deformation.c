/* The flow is the curl of (0, -sin^2 x sin 2y sin^2 z, sin^2 x sin^2 y sin 2z) / pi, with each
 * coordinate times pi. A face's flux is the integral of that round its edges. */
#include "unstructured/deformation.h"

#include "common/program.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#define PI 3.14159265358979323846

/* By the midpoint rule, which gives an edge's two faces the same number. */
static double integrate_edge(const double *from, const double *to)
{
    double sines[3], cosines[3];
    for (int i = 0; i < 3; ++i) {
        sines[i] = sin(0.5 * PI * (from[i] + to[i]));
        cosines[i] = cos(0.5 * PI * (from[i] + to[i]));
    }
    return 2.0 / PI * sines[0] * sines[0] * sines[1] * sines[2] *
           (sines[1] * cosines[2] * (to[2] - from[2]) - cosines[1] * sines[2] * (to[1] - from[1]));
}

/* Edges in the boundary count for nothing. That seals it even where it is not the box's. */
void find_deformation_fluxes(const shared_mesh *mesh, double pace, double *fluxes)
{
    const index_lists *corners = &mesh->face_points;
    bool *is_outer = allocate((size_t)mesh->point_count, sizeof *is_outer);
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        for (int32_t k = corners->starts[face]; k < corners->starts[face + 1]; ++k) {
            is_outer[corners->items[k]] |= mesh->neighbours[face] < 0;
        }
    }
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        int32_t from = corners->items[corners->starts[face + 1] - 1];
        fluxes[face] = 0.0;
        for (int32_t k = corners->starts[face]; k < corners->starts[face + 1]; ++k) {
            const int32_t to = corners->items[k];
            if (!is_outer[from] || !is_outer[to]) {
                fluxes[face] +=
                    pace * integrate_edge(mesh->points + 3 * from, mesh->points + 3 * to);
            }
            from = to;
        }
    }
    free(is_outer);
}
