/* The flow is the curl of (0, -sin^2 x sin 2y sin^2 z, sin^2 x sin^2 y sin 2z) / pi, with each
 * coordinate times pi. A face's flux is the integral of that round its edges. */
#include "unstructured/deformation.h"

#include <math.h>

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

void find_deformation_fluxes(const shared_mesh *mesh, double pace, double *fluxes)
{
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        const int32_t *corners = mesh->face_points.items + mesh->face_points.starts[face];
        const int32_t count = mesh->face_points.starts[face + 1] - mesh->face_points.starts[face];
        fluxes[face] = 0.0;
        for (int32_t k = 0; k < count; ++k) {
            fluxes[face] += pace * integrate_edge(mesh->points + 3 * corners[k],
                                                  mesh->points + 3 * corners[(k + 1) % count]);
        }
    }
}
