#include "geometry/paraboloid.h"

#include "geometry/cells.h"
#include "geometry/validate.h"

#include <math.h>

/* The sine of the angle below which a direction is taken to lie along the normal. It is thousands
 * of roundings, and tenfold either way passes the tests. */
#define PARALLEL_SINE 1e-12

static bool is_zero(const double vector[3])
{
    return vector[0] == 0.0 && vector[1] == 0.0 && vector[2] == 0.0;
}

double ppic_normalise(const double vector[3], double unit[3])
{
    const double scale = larger(fabs(vector[0]), larger(fabs(vector[1]), fabs(vector[2])));
    const double scaled[3] = {vector[0] / scale, vector[1] / scale, vector[2] / scale};
    const double length = sqrt(dot(scaled, scaled));
    for (int axis = 0; axis < 3; ++axis) {
        unit[axis] = scaled[axis] / length;
    }
    return scale * length;
}

void ppic_frame_from_normal(const double normal[3], double (*axes)[3])
{
    /* The image of the x axis under the shortest turn from the nearer pole to the normal. */
    const double x = normal[0];
    const double y = normal[1];
    const double z = normal[2];
    const double ratio = x / (1.0 + fabs(z));
    const double e0[3] = {1.0 - ratio * x, -ratio * y, z < 0.0 ? x : -x};
    const double e2[3] = {x, y, z};
    memcpy(axes[0], e0, sizeof e0);
    memcpy(axes[2], e2, sizeof e2);
    cross(e2, e0, axes[1]);
}

ppic_paraboloid ppic_diagonalise_heights(const double origin[3], const double axes[9],
                                         const double c[6])
{
    /* Jacobi's rotation, by at most 45 degrees, removes the term in x y. */
    const double gap = c[3] - c[5];
    const double tangent = c[4] == 0.0 ? 0.0 : c[4] / (gap + copysign(hypot(gap, c[4]), gap));
    const double cosine = 1.0 / sqrt(1.0 + tangent * tangent);
    const double sine = tangent * cosine;
    ppic_paraboloid surface = {.a = -(c[3] + 0.5 * tangent * c[4]),
                               .b = -(c[5] - 0.5 * tangent * c[4]),
                               .sx = -(cosine * c[1] + sine * c[2]),
                               .sy = -(cosine * c[2] - sine * c[1])};
    for (int i = 0; i < 3; ++i) {
        surface.origin[i] = origin[i] + c[0] * axes[6 + i];
        surface.axes[0][i] = cosine * axes[i] + sine * axes[3 + i];
        surface.axes[1][i] = cosine * axes[3 + i] - sine * axes[i];
        surface.axes[2][i] = axes[6 + i];
    }
    return surface;
}

phi_range ppic_bound_phi(const ppic_paraboloid *surface, const ppic_box *box)
{
    double local[3];
    find_box_centre(box, local);
    to_surface_frame(surface, local, local);
    phi_range range = {.centre = measure_phi(surface, local),
                       .slopes = {2.0 * surface->a * local[0] + surface->sx,
                                  2.0 * surface->b * local[1] + surface->sy}};
    double gradient[3];
    find_phi_gradient(surface, local[0], local[1], gradient);
    range.fall = range.rise = measure_box_reach(box, gradient);
    for (int axis = 0; axis < 2; ++axis) {
        const double reach = measure_box_reach(box, surface->axes[axis]);
        const double bend = (axis == 0 ? surface->a : surface->b) * reach * reach;
        range.fall += larger(-bend, 0.0);
        range.rise += larger(bend, 0.0);
    }
    return range;
}

/* A constructor never hands out a surface that other calls would refuse. */
static ppic_status deliver(const ppic_paraboloid *made, ppic_paraboloid *surface)
{
    if (surface == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(ppic_validate_paraboloid(made));
    *surface = *made;
    return PPIC_OK;
}

ppic_status ppic_paraboloid_from_plane(const ppic_plane *plane, const double point[3],
                                       ppic_paraboloid *surface)
{
    TRY(ppic_validate_plane(plane));
    TRY(ppic_validate_numbers(point, 3));
    double normal[3];
    const double length = ppic_normalise(plane->normal, normal);
    if (fabs(plane->offset) > 2.0 * PPIC_MAX_MAGNITUDE * length) {
        return PPIC_OUT_OF_RANGE;
    }
    const double distance = plane->offset / length - dot(normal, point);
    ppic_paraboloid made = {.a = 0.0};
    ppic_frame_from_normal(normal, made.axes);
    for (int axis = 0; axis < 3; ++axis) {
        made.origin[axis] = point[axis] + distance * normal[axis];
    }
    return deliver(&made, surface);
}

ppic_status ppic_paraboloid_from_heights(const double origin[3], const double axes[9],
                                         const double c[6], ppic_paraboloid *surface)
{
    TRY(ppic_validate_numbers(origin, 3));
    TRY(ppic_validate_axes(axes));
    TRY(ppic_validate_numbers(c, 6));
    const ppic_paraboloid made = ppic_diagonalise_heights(origin, axes, c);
    return deliver(&made, surface);
}

/* Turns the frame about e2 until e0 lies under `direction`. */
static ppic_status align_frame(const double direction[3], double axes[3][3])
{
    TRY(ppic_validate_numbers(direction, 3));
    if (is_zero(direction)) {
        return PPIC_ZERO_NORMAL;
    }
    double unit[3];
    ppic_normalise(direction, unit);
    const double x = dot(unit, axes[0]);
    const double y = dot(unit, axes[1]);
    const double length = sqrt(x * x + y * y);
    if (length < PARALLEL_SINE) {
        return PPIC_ZERO_NORMAL;
    }
    for (int axis = 0; axis < 3; ++axis) {
        axes[0][axis] = (x * axes[0][axis] + y * axes[1][axis]) / length;
    }
    cross(axes[2], axes[0], axes[1]);
    return PPIC_OK;
}

ppic_status ppic_paraboloid_from_curvatures(const double point[3], const double normal[3],
                                            const double direction[3], const double curvatures[2],
                                            ppic_paraboloid *surface)
{
    TRY(ppic_validate_numbers(point, 3));
    TRY(ppic_validate_numbers(normal, 3));
    TRY(ppic_validate_numbers(curvatures, 2));
    if (is_zero(normal)) {
        return PPIC_ZERO_NORMAL;
    }
    ppic_paraboloid made = {.origin = {point[0], point[1], point[2]},
                            .a = 0.5 * curvatures[0],
                            .b = 0.5 * curvatures[1]};
    double unit[3];
    ppic_normalise(normal, unit);
    ppic_frame_from_normal(unit, made.axes);
    if (direction != NULL) {
        TRY(align_frame(direction, made.axes));
    }
    return deliver(&made, surface);
}

ppic_status ppic_paraboloid_complement(const ppic_paraboloid *surface, ppic_paraboloid *complement)
{
    TRY(ppic_validate_paraboloid(surface));
    /* Half a turn about e0 negates y and z, so sy keeps its sign in -phi. */
    ppic_paraboloid made = *surface;
    for (int axis = 0; axis < 3; ++axis) {
        made.axes[1][axis] = -surface->axes[1][axis];
        made.axes[2][axis] = -surface->axes[2][axis];
    }
    made.a = -surface->a;
    made.b = -surface->b;
    made.sx = -surface->sx;
    return deliver(&made, complement);
}

/* The Hessian of phi on two vectors of the surface's frame. */
static double apply_hessian(const ppic_paraboloid *surface, const double u[3], const double v[3])
{
    return 2.0 * (surface->a * u[0] * v[0] + surface->b * u[1] * v[1]);
}

ppic_status ppic_paraboloid_curvature(const ppic_paraboloid *surface, const double point[3],
                                      ppic_curvature *curvature)
{
    if (curvature == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(ppic_validate_paraboloid(surface));
    TRY(ppic_validate_numbers(point, 3));
    double local[3];
    to_surface_frame(surface, point, local);
    double n[3] = {2.0 * surface->a * local[0] + surface->sx,
                   2.0 * surface->b * local[1] + surface->sy, 1.0};
    ppic_normalise(n, n);

    /* The shape operator in orthonormal tangents. Its eigenvalues keep their digits at umbilics,
     * where the roots of the characteristic polynomial would lose half. */
    double tangents[3][3];
    ppic_frame_from_normal(n, tangents);
    const double uu = n[2] * apply_hessian(surface, tangents[0], tangents[0]);
    const double uv = n[2] * apply_hessian(surface, tangents[0], tangents[1]);
    const double vv = n[2] * apply_hessian(surface, tangents[1], tangents[1]);
    const double spread = hypot(0.5 * (uu - vv), uv);

    ppic_curvature found = {.total = uu + vv};
    found.gaussian = 4.0 * surface->a * surface->b * (n[2] * n[2]) * (n[2] * n[2]);
    found.principal[0] = 0.5 * found.total + spread;
    found.principal[1] = 0.5 * found.total - spread;
    for (int i = 0; i < 3; ++i) {
        found.normal[i] =
            n[0] * surface->axes[0][i] + n[1] * surface->axes[1][i] + n[2] * surface->axes[2][i];
    }
    *curvature = found;
    return PPIC_OK;
}
