/* A cell's contents as patches, with their stress. */
#include "contents/measure.h"
#include "geometry/paraboloid.h"
#include "tension/thin.h"

#include <math.h>

/* A smaller shadow, in cells, is lost in its own rounding. */
#define LEAST_SHADOW 1e-10

/* A surface with less shadow than the first is a speck in a corner, whose normal may be anything.
 * Two sheets with less than the second, or a lens thinner than the third, may be one surface's cap.
 */
#define SPECK_SHADOW 0.01
#define SPECK_SHADOWS 0.1
#define SPECK_THICKNESS 2e-3

/* In cells. A lens with a greater half width is as likely a piece of a thick, bent film. */
#define WIDEST_ROUND 1.2

/* A cell takes the pull by its phase's volume up to twice this thickness, in cells, and by its area
 * beyond. So a thin film is not flung out of a light gas, and a thick one's weights stay even. */
#define FULL_WEIGHT_THICKNESS 0.5

/* From the cell's coordinates, in which it has no part along a flat axis. */
static void leave_point(const cell_frame *frame, const double own[3], double point[3])
{
    double kept[3];
    for (int i = 0; i < 3; ++i) {
        kept[i] = is_flat_axis(frame->flat_axes, i) ? 0.0 : own[i];
    }
    for (int i = 0; i < 3; ++i) {
        point[i] = dot(frame->from_cell[i], kept);
    }
}

/* The shadow's mean, plus and minus each column of its covariance's Cholesky factor. */
static void spread_points(const double shadow[SEXTIC_TERMS], double points[PATCH_POINTS][2])
{
    const double x = shadow[1] / shadow[0], y = shadow[2] / shadow[0];
    const double xx = sqrt(clamp(shadow[3] / shadow[0] - x * x, LEAST_SHADOW, 1.0));
    const double yx = clamp((shadow[4] / shadow[0] - x * y) / xx, -1.0, 1.0);
    const double yy = sqrt(clamp(shadow[5] / shadow[0] - y * y - yx * yx, 0.0, 1.0));
    for (int n = 0; n < PATCH_POINTS; ++n) {
        const double u = n % 2 == 0 ? 1.0 : -1.0, v = n < 2 ? 1.0 : -1.0;
        points[n][0] = x + u * xx;
        points[n][1] = y + u * yx + v * yy;
    }
}

/* `upward` is 1 if the liquid lies below the sheet. Adds A (I - n n) to the cell's stress. */
static void add_patch(const held_cell *cell, const double shadow[SEXTIC_TERMS],
                      const double heights[QUADRATIC_TERMS], double upward, thin_cell *thin)
{
    const contents *held = &cell->held;
    thin_patch *patch = &thin->patches[thin->patch_count++];
    double flat[PATCH_POINTS][2];
    spread_points(shadow, flat);
    for (int n = 0; n < PATCH_POINTS; ++n) {
        double slopes[2], own[3], rise[3], normal[3];
        const double z = evaluate_quadratic(heights, flat[n][0], flat[n][1], slopes);
        for (int i = 0; i < 3; ++i) {
            const double e[3] = {held->axes[0][i], held->axes[1][i], held->axes[2][i]};
            own[i] = clamp(held->origin[i] + flat[n][0] * e[0] + flat[n][1] * e[1] + z * e[2],
                           2.0 * cell->frame.bounds.lo[i], 2.0 * cell->frame.bounds.hi[i]);
            rise[i] = upward * (e[2] - slopes[0] * e[0] - slopes[1] * e[1]);
        }
        leave_point(&cell->frame, own, patch->points[n]);
        leave_gradient(&cell->frame, rise, normal);
        const double area = normalise_any(normal) * cell->frame.volume * shadow[0] / PATCH_POINTS;
        patch->area += area;
        for (int i = 0; i < 3; ++i) {
            patch->centre[i] += patch->points[n][i] / PATCH_POINTS;
            patch->normal[i] += area * normal[i];
            for (int j = 0; j < 3; ++j) {
                thin->stress[i][j] += area * ((i == j) - normal[i] * normal[j]);
            }
        }
    }
    (void)normalise_any(patch->normal);
    thin->area += patch->area;
}

static void drop_normals(thin_cell *thin)
{
    thin->is_round = true;
    thin->patch_count = 1;
    thin->patches[0] = (thin_patch){.centre = {thin->centre[0], thin->centre[1], thin->centre[2]},
                                    .area = thin->area};
}

static double measure_below(const cell_shape *shape, const contents *held,
                            const double heights[QUADRATIC_TERMS])
{
    contents surface = *held;
    contents_survey found;
    surface.kind = HOLDS_SURFACE;
    memcpy(surface.p, heights, QUADRATIC_TERMS * sizeof *heights);
    survey_in_cell(shape, &surface, VOLUME_AND_AREA, &found);
    return found.moments[0];
}

/* Beyond a rim the upper sheet dives through the middle, and no longer parts the two sides. */
static double find_side(const cell_shape *shape, const contents *held,
                        const double middle[QUADRATIC_TERMS], const double upper[QUADRATIC_TERMS],
                        double volume)
{
    const double below_upper =
        larger(measure_below(shape, held, upper), measure_below(shape, held, middle));
    const double below_middle = clamp(below_upper - 0.5 * volume, 0.5 * volume, 1.0 - 0.5 * volume);
    return held->is_gas ? below_middle - 0.5 : 0.5 - below_middle;
}

ppic_status ppic_measure_thin_cell(held_step *held, const held_cell *cell, thin_cell *thin)
{
    cell_shape shape;
    contents_survey found;
    double middle[QUADRATIC_TERMS], half[QUADRATIC_TERMS], heights[QUADRATIC_TERMS];
    TRY(ppic_shape_held_cell(held, cell, &shape));
    survey_in_cell(&shape, &cell->held, MOMENTS_AND_SHADOWS, &found);
    ppic_expand_contents(&cell->held, middle, half);
    *thin = (thin_cell){.patch_count = 0};
    const double shadows = found.shadows[UPPER][0] + found.shadows[LOWER][0];
    const double volume = larger(found.moments[0], 0.0);
    if (cell->held.kind == HOLDS_LENS && 2.0 * volume < SPECK_THICKNESS * shadows) {
        return PPIC_OK;
    }
    for (int sheet = LOWER; sheet >= UPPER; --sheet) {
        const double way = sheet == UPPER ? 1.0 : -1.0;
        for (int k = 0; k < QUADRATIC_TERMS; ++k) {
            heights[k] = middle[k] + way * half[k];
        }
        if (found.shadows[sheet][0] > LEAST_SHADOW) {
            add_patch(cell, found.shadows[sheet], heights, cell->held.is_gas ? -way : way, thin);
        }
    }
    for (int n = 0; n < 3 * thin->patch_count; ++n) {
        const thin_patch *patch = &thin->patches[n / 3];
        thin->centre[n % 3] += patch->area / thin->area * patch->centre[n % 3];
    }
    for (int n = 0; n < PATCH_POINTS * thin->patch_count; ++n) {
        const thin_patch *patch = &thin->patches[n / PATCH_POINTS];
        double arm[3];
        subtract(patch->points[n % PATCH_POINTS], thin->centre, arm);
        for (int k = 0; k < 9; ++k) {
            thin->spread[k / 3][k % 3] +=
                patch->area / thin->area / PATCH_POINTS * arm[k / 3] * arm[k % 3];
        }
    }
    thin->weight = thin->patch_count > 0
                       ? thin->area * volume / (volume + FULL_WEIGHT_THICKNESS * shadows)
                       : 0.0;
    const contents_summary summary = ppic_describe_held_cell(cell);
    const bool is_speck =
        shadows < (cell->held.kind == HOLDS_SURFACE ? SPECK_SHADOW : SPECK_SHADOWS);
    const bool is_round = (summary.kind == PPIC_THREAD || summary.kind == PPIC_BEAD) &&
                          WIDEST_ROUND * summary.cell_width * summary.inverse_radii[1] > 1.0;
    if (thin->patch_count > 0 && (is_speck || is_round)) {
        drop_normals(thin);
    } else if (thin->patch_count == 2) {
        thin->side = find_side(&shape, &cell->held, middle, heights, volume);
    }
    return PPIC_OK;
}
