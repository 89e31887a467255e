#include "contents/stored.h"

#include "band/aliases.h"
#include "geometry/ring.h"

#include <float.h>

/* What a phase has beyond an even mixture turns as a vector and a tensor do. Along flat axes it has
 * nothing. */
static void turn_surplus(const cell_frame *frame, bool enters, double surplus[MOMENTS])
{
    affine_map map = {{{0.0}}};
    double turned[MOMENTS];
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            const double entry = enters ? frame->to_cell[i][j] : frame->from_cell[i][j];
            map.rows[i][j] = is_flat_axis(frame->flat_axes, enters ? i : j) ? 0.0 : entry;
        }
    }
    ppic_map_moments(&map, surplus, turned);
    memcpy(surplus, turned, sizeof turned);
}

void ppic_store_moments(const cell_frame *frame, const double phase[MOMENTS], bool is_gas,
                        double stored[STORED_MOMENTS])
{
    double surplus[MOMENTS];
    for (int k = 0; k < MOMENTS; ++k) {
        surplus[k] = (is_gas ? -1.0 : 1.0) * (phase[k] - phase[0] * frame->whole[k]);
    }
    turn_surplus(frame, false, surplus);
    memcpy(stored, surplus + 1, STORED_MOMENTS * sizeof *stored);
}

bool ppic_recall_moments(const cell_frame *frame, const double stored[STORED_MOMENTS],
                         double fraction, double scarcer[MOMENTS])
{
    const double share = find_scarcer_share(fraction);
    bool is_known = false;
    double moments[MOMENTS] = {0.0};
    memcpy(moments + 1, stored, STORED_MOMENTS * sizeof *stored);
    turn_surplus(frame, true, moments);
    for (int k = 0; k < MOMENTS; ++k) {
        is_known = is_known || moments[k] != 0.0;
        /* No phase has a moment above 1 here. This keeps the squares of the others finite. */
        const double surplus = clamp(moments[k], -PPIC_MAX_MAGNITUDE, PPIC_MAX_MAGNITUDE);
        moments[k] = (fraction > 0.5 ? -surplus : surplus) + share * frame->whole[k];
    }
    const blob phase = ppic_find_blob(moments, &frame->bounds);
    ppic_find_blob_moments(&phase, scarcer);
    return is_known;
}

void ppic_store_shape(const cell_frame *frame, const double scarcer[MOMENTS], double fraction,
                      double stored[STORED_MOMENTS])
{
    memset(stored, 0, STORED_MOMENTS * sizeof *stored);
    if (is_mixed(fraction) && scarcer[0] > DBL_MIN) {
        double moments[MOMENTS];
        blob phase = ppic_find_blob(scarcer, &frame->bounds);
        phase.volume = find_scarcer_share(fraction);
        ppic_find_blob_moments(&phase, moments);
        ppic_store_moments(frame, moments, fraction > 0.5, stored);
    }
}

void ppic_store_measured(const cell_frame *frame, const double scarcer[MOMENTS], double fraction,
                         double stored[STORED_MOMENTS])
{
    static const double centre[3] = {0.0, 0.0, 0.0};
    const affine_map to_cell = ppic_enter_cell(frame, centre);
    double moments[MOMENTS];
    ppic_map_moments(&to_cell, scarcer, moments);
    ppic_store_shape(frame, moments, fraction, stored);
}

ppic_status ppic_store_box_shape(shape_probe *probe, const ppic_box *box, int64_t axisymmetry,
                                 unsigned flat_axes, double fraction, double stored[STORED_MOMENTS])
{
    const int radial = axisymmetry != PPIC_NO_AXIS ? radial_axis(axisymmetry) : -1;
    double widths[3], scarcer[MOMENTS] = {0.0};
    cell_frame frame;
    subtract(box->hi, box->lo, widths);
    TRY(ppic_frame_box(widths, flat_axes, radial,
                       radial >= 0 ? 0.5 * (box->lo[radial] + box->hi[radial]) : 0.0, &frame));
    if (is_mixed(fraction)) {
        ppic_measure_box_moments(probe, box, axisymmetry, fraction > 0.5, scarcer);
    }
    ppic_store_measured(&frame, scarcer, fraction, stored);
    return probe->status;
}

ppic_status ppic_check_moment_fields(const ppic_field moments[STORED_MOMENTS], unsigned flat_axes)
{
    TRY(moments != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            if (!is_flat_axis(flat_axes, i) && !is_flat_axis(flat_axes, j) &&
                (moments[i].data == NULL || moments[second_moment(i, j) - 1].data == NULL)) {
                return PPIC_NULL_POINTER;
            }
        }
    }
    return PPIC_OK;
}

ppic_status ppic_check_moment_arrays(const ppic_field moments[STORED_MOMENTS], unsigned flat_axes,
                                     size_t count, const double *fractions)
{
    const double *places[MOMENTS] = {fractions};
    TRY(ppic_check_moment_fields(moments, flat_axes));
    for (int k = 0; k < STORED_MOMENTS; ++k) {
        places[1 + k] = moments[k].data;
        TRY(count > 1 && moments[k].data != NULL && moments[k].stride[0] == 0 ? PPIC_SHARED_ARRAY
                                                                              : PPIC_OK);
    }
    return check_distinct(places, MOMENTS, MOMENTS);
}

void ppic_hand_over_moments(const double *results, size_t count, double *fractions,
                            const ppic_field moments[STORED_MOMENTS])
{
    for (size_t n = 0; n < count; ++n) {
        const size_t width = count_results(results[0], moments);
        fractions[n] = results[0];
        for (int k = 0; moments != NULL && k < STORED_MOMENTS; ++k) {
            if (moments[k].data != NULL) {
                moments[k].data[(ptrdiff_t)n * moments[k].stride[0]] =
                    width > 1 ? results[1 + k] : 0.0;
            }
        }
        results += width;
    }
}
