#include "contents/patches.h"

#include "contents/describe.h"
#include "contents/measure.h"
#include "geometry/paraboloid.h"

#include <math.h>
#include <string.h>

/* A smaller shadow, in cells, is lost in its own rounding. */
#define LEAST_SHADOW 1e-10

/* The shadow's mean, plus and minus each column of its covariance's Cholesky factor. */
static void spread_points(const double shadow[SEXTIC_TERMS], double mean[2],
                          double points[PATCH_POINTS][2])
{
    const double x = mean[0] = shadow[1] / shadow[0], y = mean[1] = shadow[2] / shadow[0];
    const double xx = sqrt(clamp(shadow[3] / shadow[0] - x * x, LEAST_SHADOW, 1.0));
    const double yx = clamp((shadow[4] / shadow[0] - x * y) / xx, -1.0, 1.0);
    const double yy = sqrt(clamp(shadow[5] / shadow[0] - y * y - yx * yx, 0.0, 1.0));
    for (int n = 0; n < PATCH_POINTS; ++n) {
        const double u = n % 2 == 0 ? 1.0 : -1.0, v = n < 2 ? 1.0 : -1.0;
        points[n][0] = x + u * xx;
        points[n][1] = y + u * yx + v * yy;
    }
}

/* `rise` is the gradient of z - h there, in the cell's coordinates. */
static void lift_point(const contents *held, const cell_frame *frame,
                       const double heights[QUADRATIC_TERMS], const double at[2], double point[3],
                       double rise[3])
{
    double slopes[2], own[3];
    const double z = evaluate_quadratic(heights, at[0], at[1], slopes);
    for (int i = 0; i < 3; ++i) {
        const double e[3] = {held->axes[0][i], held->axes[1][i], held->axes[2][i]};
        own[i] = clamp(held->origin[i] + at[0] * e[0] + at[1] * e[1] + z * e[2],
                       2.0 * frame->bounds.lo[i], 2.0 * frame->bounds.hi[i]);
        rise[i] = e[2] - slopes[0] * e[0] - slopes[1] * e[1];
    }
    leave_point(frame, own, point);
}

static void add_patch(const contents *held, const cell_frame *frame, int sheet,
                      const double shadow[SEXTIC_TERMS], cell_patches *patches)
{
    cell_patch *patch = &patches->items[patches->count++];
    double heights[QUADRATIC_TERMS], flat[PATCH_POINTS][2], rise[3], normal[3];
    *patch = (cell_patch){.sheet = sheet};
    ppic_find_sheet_heights(held, sheet, heights);
    spread_points(shadow, patch->at, flat);
    lift_point(held, frame, heights, patch->at, patch->top, rise);
    patches->own_area += shadow[0] * sqrt(dot(rise, rise));
    for (int n = 0; n < PATCH_POINTS; ++n) {
        lift_point(held, frame, heights, flat[n], patch->points[n], rise);
        leave_gradient(frame, rise, normal);
        const double size = sqrt(dot(normal, normal));
        const double area = size * frame->volume * shadow[0] / PATCH_POINTS;
        for (int i = 0; i < 3; ++i) {
            normal[i] *= 1.0 / size;
        }
        patch->area += area;
        for (int i = 0; i < 3; ++i) {
            patch->centre[i] += patch->points[n][i] / PATCH_POINTS;
            patch->normal[i] += find_upward(held, sheet) * area * normal[i];
            for (int j = 0; j < 3; ++j) {
                patches->stress[i][j] += area * ((i == j) - normal[i] * normal[j]);
            }
        }
    }
    (void)normalise_any(patch->normal);
    patches->area += patch->area;
}

void ppic_find_cell_patches(const cell_shape *shape, const contents *held, cell_patches *patches)
{
    contents_survey found;
    survey_in_cell(shape, held, MOMENTS_AND_SHADOWS, &found);
    patches->count = 0;
    patches->area = patches->own_area = 0.0;
    patches->shadows = found.area;
    memset(patches->centre, 0, sizeof patches->centre);
    memset(patches->stress, 0, sizeof patches->stress);
    memcpy(patches->moments, found.moments, sizeof found.moments);
    for (int sheet = LOWER; sheet >= UPPER; --sheet) {
        if (found.shadows[sheet][0] > LEAST_SHADOW) {
            add_patch(held, shape->frame, sheet, found.shadows[sheet], patches);
        }
    }
    for (int n = 0; n < 3 * patches->count; ++n) {
        const cell_patch *patch = &patches->items[n / 3];
        patches->centre[n % 3] += patch->area / patches->area * patch->centre[n % 3];
    }
}

sheet_view ppic_view_sheet(const contents *held, const cell_frame *frame, int sheet)
{
    sheet_view view;
    ppic_find_sheet_heights(held, sheet, view.heights);
    for (int i = 0; i < 3; ++i) {
        view.origin[i] = dot(frame->from_cell[i], held->origin);
        for (int k = 0; k < 3; ++k) {
            view.edges[k][i] = dot(frame->from_cell[i], held->axes[k]);
        }
    }
    return view;
}
