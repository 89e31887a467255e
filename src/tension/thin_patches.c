/* A cell's patches as the tension on thin contents sees them. */
#include "contents/measure.h"
#include "tension/thin.h"

#include <math.h>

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

static void drop_normals(thin_cell *thin)
{
    thin->is_round = true;
    thin->patch_count = 1;
    thin->patches[0] = (cell_patch){.centre = {thin->centre[0], thin->centre[1], thin->centre[2]},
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
static double find_side(const cell_shape *shape, const contents *held, double volume)
{
    double middle[QUADRATIC_TERMS], upper[QUADRATIC_TERMS];
    ppic_expand_contents(held, middle, upper);
    ppic_find_sheet_heights(held, UPPER, upper);
    const double below_upper =
        larger(measure_below(shape, held, upper), measure_below(shape, held, middle));
    const double below_middle = clamp(below_upper - 0.5 * volume, 0.5 * volume, 1.0 - 0.5 * volume);
    return held->is_gas ? below_middle - 0.5 : 0.5 - below_middle;
}

ppic_status ppic_measure_thin_cell(held_step *held, const held_cell *cell, thin_cell *thin)
{
    const cell_patches *found = patches_of(held->store, cell);
    const double shadows = found->shadows, volume = larger(found->moments[0], 0.0);
    *thin = (thin_cell){.patch_count = 0};
    if (cell->held.kind == HOLDS_LENS && 2.0 * volume < SPECK_THICKNESS * shadows) {
        return PPIC_OK;
    }
    thin->patch_count = found->count;
    thin->area = found->area;
    memcpy(thin->patches, found->items, (size_t)found->count * sizeof *found->items);
    memcpy(thin->centre, found->centre, sizeof thin->centre);
    memcpy(thin->stress, found->stress, sizeof thin->stress);
    for (int n = 0; n < PATCH_POINTS * thin->patch_count; ++n) {
        const cell_patch *patch = &thin->patches[n / PATCH_POINTS];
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
        cell_shape shape;
        TRY(ppic_shape_held_cell(held, cell, &shape));
        thin->side = find_side(&shape, &cell->held, volume);
    }
    return PPIC_OK;
}
