/* The public cuts of a box by a plane, on the one-lane type. */
#include "geometry/box_plane_polygon.h"
#include "geometry/validate.h"
#include "geometry/vector.h"

typedef struct centred_cell {
    double centre[3], widths[3];
    bool has_volume;
} centred_cell;

static centred_cell centre_cell(const ppic_box *box)
{
    centred_cell cell;
    cell.has_volume = true;
    for (int axis = 0; axis < 3; ++axis) {
        cell.centre[axis] = 0.5 * (box->lo[axis] + box->hi[axis]);
        cell.widths[axis] = box->hi[axis] - box->lo[axis];
        cell.has_volume = cell.has_volume && cell.widths[axis] > 0.0;
    }
    return cell;
}

/* x / y for y >= 0, held within -limit and limit so that it cannot overflow. */
static double bounded_ratio(double x, double y, double limit)
{
    return fabs(x) < limit * y ? x / y : copysign(limit, x);
}

/* The means of p over the cube, counting gas as 0. The field (p_i^2 - 1) / 2 along axis i has
 * divergence p_i and crosses no face of the cube, which leaves the polygon. */
static void mean_positions(const double normal[3], double offset, double means[3])
{
    const polygon_moments polygon = cube_polygon(normal, offset);
    const double *u = polygon.spread[0];
    const double *v = polygon.spread[1];
    const double *c = polygon.centroid;
    double facing[3];
    cross(u, v, facing);
    for (int i = 0; i < 3; ++i) {
        const double mean_field = (c[i] - 1.0) * (c[i] + 1.0) + u[i] * u[i] + v[i] * v[i];
        means[i] = polygon.density * facing[i] * mean_field / 16.0;
    }
}

ppic_status ppic_clip_box_by_plane(const ppic_box *cell, const ppic_plane *plane,
                                   ppic_moments *moments)
{
    TRY(ppic_validate_box(cell));
    TRY(ppic_validate_plane(plane));
    if (moments == NULL) {
        return PPIC_NULL_POINTER;
    }
    const centred_cell box = centre_cell(cell);
    ppic_moments result = {0.0, {0.0, 0.0, 0.0}};
    if (box.has_volume) {
        double normal[3] = {plane->normal[0], plane->normal[1], plane->normal[2]};
        const double size = scale_to_one(normal);
        const double height =
            bounded_ratio(plane->offset, size, 8.0 * PPIC_MAX_MAGNITUDE) - dot(normal, box.centre);
        double mapped[3];
        const double unit = map_normal_to_cube(normal, box.widths, mapped);
        const double offset = bounded_ratio(height, unit, 4.0);
        const double whole = box.widths[0] * box.widths[1] * box.widths[2];
        double means[3];
        mean_positions(mapped, offset, means);
        result.volume = whole * cut_cube_by_plane(mapped, offset).fraction;
        for (int i = 0; i < 3; ++i) {
            result.first[i] =
                result.volume * box.centre[i] + 0.5 * box.widths[i] * whole * means[i];
        }
    }
    *moments = result;
    return PPIC_OK;
}

ppic_status ppic_match_box_plane(const ppic_box *cell, double fraction, ppic_plane *plane)
{
    TRY(ppic_validate_box(cell));
    TRY(ppic_validate_fraction(fraction));
    if (plane == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_plane direction = {{0.0, 0.0, 0.0}, 0.0};
    memcpy(direction.normal, plane->normal, sizeof direction.normal);
    TRY(ppic_validate_plane(&direction));
    const centred_cell box = centre_cell(cell);
    if (!box.has_volume) {
        return PPIC_ZERO_VOLUME;
    }
    double *normal = direction.normal;
    const double size = scale_to_one(normal);
    double mapped[3];
    const double unit = map_normal_to_cube(normal, box.widths, mapped);
    plane->offset = size * (dot(normal, box.centre) + unit * place_plane(mapped, fraction));
    return PPIC_OK;
}
