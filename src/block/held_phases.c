#include "block/held_phases.h"

#include "contents/measure.h"

/* The moments of the contents' phase within a part of the cell, in that part's own coordinates. */
static void survey_part(const held_cell *cell, const cell_frame *part, const affine_map *to_cell,
                        double moments[MOMENTS])
{
    flux_surface boundary;
    const cell_shape shape = {part, &boundary, 1};
    placed_contents placed;
    contents_survey survey;
    ppic_shape_box(part, &boundary);
    ppic_place_contents(&cell->held, to_cell, &part->bounds, &placed);
    SELECT_KERNEL(ppic_survey_contents)(&shape, &placed, ALL_MOMENTS, &survey);
    memcpy(moments, placed.form == ALL_OF_BOX ? part->whole : survey.moments,
           sizeof survey.moments);
}

ppic_status ppic_cut_held_octant(const held_cell *cell, int octant, double *share)
{
    const cell_frame *frame = &cell->frame;
    affine_map to_cell = SAME_PLACE;
    double widths[3], radius = 0.0, moments[MOMENTS];
    int radial = -1;
    for (int axis = 0; axis < 3; ++axis) {
        if (!is_flat_axis(frame->flat_axes, axis)) {
            to_cell.rows[axis][axis] = 0.5;
            to_cell.rows[axis][3] = ((unsigned)octant >> (unsigned)axis & 1U) != 0U ? 0.25 : -0.25;
        }
        /* Only ratios of lengths matter, so they are taken in the cell's widths. */
        widths[axis] = to_cell.rows[axis][axis];
        if (frame->hoop[axis] > 0.0) {
            radial = axis;
            radius = frame->to_cell[axis][axis] / frame->hoop[axis] + to_cell.rows[axis][3];
        }
    }
    cell_frame part;
    TRY(ppic_frame_box(widths, frame->flat_axes, radial, radius, &part));
    survey_part(cell, &part, &to_cell, moments);
    *share = clamp(cell->held.is_gas ? 1.0 - moments[0] : moments[0], 0.0, 1.0);
    return PPIC_OK;
}

void ppic_move_to_held_centroids(const held_cell *cell, double liquid[3], double gas[3])
{
    const cell_frame *frame = &cell->frame;
    double phases[2][MOMENTS];
    double *centroids[2] = {liquid, gas};
    survey_part(cell, frame, &SAME_PLACE, phases[cell->held.is_gas]);
    take_other_phase(frame->whole, phases[cell->held.is_gas], phases[!cell->held.is_gas]);
    for (int phase = 0; phase < 2; ++phase) {
        const double volume = phases[phase][0];
        for (int axis = 0; axis < 3 && volume > 0.0; ++axis) {
            if (!is_flat_axis(frame->flat_axes, axis)) {
                const double first = phases[phase][FIRST_MOMENT + axis];
                const double own = clamp(first, -0.5 * volume, 0.5 * volume) / volume;
                centroids[phase][axis] +=
                    frame->from_cell[axis][axis] * (own - frame->whole[FIRST_MOMENT + axis]);
            }
        }
    }
}
