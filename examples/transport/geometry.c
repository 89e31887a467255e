#include "geometry.h"

#include "common/program.h"

#include <math.h>

#define PI 3.14159265358979323846

/* A patch in a cell with less of a phase may be a wisp's. */
#define LEAST_SHARE 1e-4

ppic_geometry_fields create_geometry(const unit_grid *grid)
{
    ppic_geometry_fields fields = {.distance = create_field(grid)};
    for (int axis = 0; axis < 3; ++axis) {
        fields.centroid[axis] = create_field(grid);
        fields.normal[axis] = create_field(grid);
        fields.wetted[axis] = create_field(grid);
    }
    return fields;
}

void destroy_geometry(const unit_grid *grid, ppic_geometry_fields *fields)
{
    destroy_field(grid, &fields->distance);
    for (int axis = 0; axis < 3; ++axis) {
        destroy_field(grid, &fields->centroid[axis]);
        destroy_field(grid, &fields->normal[axis]);
        destroy_field(grid, &fields->wetted[axis]);
    }
}

static double measure_length(const double v[3])
{
    return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

static double measure_distance_error(const unit_grid *grid, const ppic_geometry_fields *fields,
                                     const liquid_body *sphere, const int cell[3])
{
    double arm[3];
    for (int axis = 0; axis < 3; ++axis) {
        arm[axis] = (cell[axis] + 0.5) * grid->spacing - sphere->centre[axis];
    }
    const double exact = (measure_length(arm) - sphere->radii[0]) / grid->spacing;
    const double found = *value_at(&fields->distance, cell[0], cell[1], cell[2]) / grid->spacing;
    return fabs(exact) <= 2.0 ? fabs(found - exact) : 0.0;
}

static double measure_normal_error(const ppic_geometry_fields *fields, const liquid_body *sphere,
                                   const int cell[3])
{
    double arm[3];
    for (int axis = 0; axis < 3; ++axis) {
        arm[axis] =
            *value_at(&fields->centroid[axis], cell[0], cell[1], cell[2]) - sphere->centre[axis];
    }
    const double length = measure_length(arm);
    for (int axis = 0; axis < 3; ++axis) {
        arm[axis] =
            arm[axis] / length - *value_at(&fields->normal[axis], cell[0], cell[1], cell[2]);
    }
    return measure_length(arm);
}

void print_geometry_errors(const unit_grid *grid, const ppic_geometry_fields *fields,
                           const ppic_field *fraction, const liquid_body *sphere)
{
    const double square = sphere->radii[0] * sphere->radii[0];
    double distance = 0.0, normal = 0.0, wetted = 0.0;
    for (int i = 0; i < grid->cells; ++i) {
        double area = 0.0;
        for (int n = 0; n < grid->cells * grid->cells; ++n) {
            const int cell[3] = {i, n % grid->cells, n / grid->cells};
            distance = fmax(distance, measure_distance_error(grid, fields, sphere, cell));
            if (fabs(*value_at(fraction, i, cell[1], cell[2]) - 0.5) < 0.5 - LEAST_SHARE) {
                normal = fmax(normal, measure_normal_error(fields, sphere, cell));
            }
            area +=
                *value_at(&fields->wetted[0], i, cell[1], cell[2]) * grid->spacing * grid->spacing;
        }
        const double x = i * grid->spacing - sphere->centre[0];
        wetted = fmax(wetted, fabs(area / PI - fmax(square - x * x, 0.0)) / square);
    }
    print_result("distance_error", distance);
    print_result("normal_error", normal);
    print_result("wetted_error", wetted);
}
