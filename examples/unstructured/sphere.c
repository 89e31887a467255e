#include "unstructured/sphere.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>

enum { RESOLUTION = 8, MOST_TRIANGLES = 16384 };

void fill_sphere(const shared_mesh *mesh, liquid_body *sphere, double cell_size, double *fractions)
{
    const ppic_shape shape = body_shape(sphere);
    for (int32_t cell = 0; cell < mesh->cell_count; ++cell) {
        const int32_t point = mesh->cell_points.items[mesh->cell_points.starts[cell]];
        const double distance = shape.function(mesh->points + 3 * point, shape.context);
        const ppic_polyhedron view = view_cell(mesh, cell);
        fractions[cell] = distance < 0.0 ? 1.0 : 0.0;
        if (fabs(distance) < cell_size) {
            check(ppic_shape_fraction(&view, &shape, &fractions[cell]), "fill a cell");
        }
    }
}

/* The distance to the sphere from the point of the surface above (x, y). */
static double measure_gap(const ppic_paraboloid *s, const ppic_shape *sphere, double x, double y)
{
    const double z = -(s->a * x + s->sx) * x - (s->b * y + s->sy) * y;
    double point[3];
    for (int i = 0; i < 3; ++i) {
        point[i] = s->origin[i] + x * s->axes[0][i] + y * s->axes[1][i] + z * s->axes[2][i];
    }
    return fabs(sphere->function(point, sphere->context));
}

/* The mean gap over a patch, by a three-point rule on the shadow of each of its triangles. */
static double average_gap(const ppic_paraboloid *surface, const ppic_shape *sphere,
                          const ppic_triangle *triangles, size_t count)
{
    double sum = 0.0;
    double total = 0.0;
    for (size_t n = 0; n < count; ++n) {
        double x[3] = {0.0};
        double y[3] = {0.0};
        for (int k = 0; k < 9; ++k) {
            const double offset = triangles[n].corners[k / 3][k % 3] - surface->origin[k % 3];
            x[k / 3] += offset * surface->axes[0][k % 3];
            y[k / 3] += offset * surface->axes[1][k % 3];
        }
        const double weight = fabs((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]));
        for (int k = 0; k < 3; ++k) {
            sum += weight * measure_gap(surface, sphere, (x[0] + x[1] + x[2]) / 6.0 + x[k] / 2.0,
                                        (y[0] + y[1] + y[2]) / 6.0 + y[k] / 2.0);
            total += weight;
        }
    }
    return total > 0.0 ? sum / total : 0.0;
}

sphere_errors measure_sphere_errors(const mesh_liquid *liquid, liquid_body *sphere)
{
    const ppic_shape shape = body_shape(sphere);
    ppic_triangle *triangles = allocate(MOST_TRIANGLES, sizeof *triangles);
    sphere_errors errors = {.shape = 0.0};
    double area = 0.0;
    for (int32_t cell = 0; cell < liquid->mesh->cell_count; ++cell) {
        if (liquid->slots[cell] < 0) {
            continue;
        }
        const ppic_polyhedron view = view_cell(liquid->mesh, cell);
        const ppic_interface *found = &liquid->interfaces[liquid->slots[cell]];
        ppic_patch patch;
        size_t count = 0;
        double volume = 0.0;
        check(ppic_integrate_patch(&view, &found->surface, &patch), "measure a patch");
        check(ppic_triangulate_patch(&view, &found->surface, RESOLUTION, MOST_TRIANGLES, triangles,
                                     &count),
              "triangulate a patch");
        check(ppic_clip_volume(&view, &found->surface, &volume), "clip a cell");

        const double fraction = liquid->fractions[cell];
        const double error = fabs(0.5 * sphere->radii[0] * found->curvature - 1.0);
        area += patch.area;
        errors.shape += patch.area * average_gap(&found->surface, &shape, triangles, count);
        errors.curvature_rms += patch.area * error * error;
        errors.curvature_max =
            fmax(errors.curvature_max, fmin(fraction, 1.0 - fraction) > 1e-6 ? error : 0.0);
        errors.fraction_mismatch =
            fmax(errors.fraction_mismatch, fabs(volume / liquid->volumes[cell] - fraction));
        errors.fell_back += found->fell_back != 0.0;
    }
    errors.curvature_rms = area > 0.0 ? sqrt(errors.curvature_rms / area) : NAN;
    free(triangles);
    return errors;
}
