#include "level/cut.h"

#include "contents/stored.h"

bool ppic_is_level_pure(const cell_frame *frame, const level_polynomial *phi, double *fraction)
{
    double reach[3], sizes[LEVEL_POWERS];
    for (int axis = 0; axis < 3; ++axis) {
        reach[axis] = larger(frame->bounds.hi[axis], -frame->bounds.lo[axis]);
    }
    ppic_bound_terms(phi, reach, sizes);
    *fraction = phi->of[0][0][0] < 0.0;
    return keeps_sign(sizes);
}

static void open_bounds(const cell_frame *frame, const level_polynomial *phi, double sign,
                        level_part *part)
{
    part->phi.doubt = phi->doubt;
    FOR_EACH_TERM (i, j, k, LEVEL_DEGREE) {
        part->phi.of[i][j][k] = sign * phi->of[i][j][k];
    }
    for (int axis = 0; axis < 3; ++axis) {
        const double lo = frame->bounds.lo[axis], hi = frame->bounds.hi[axis];
        const bool is_flat = is_flat_axis(frame->flat_axes, axis);
        part->middle[axis] = is_flat ? 0.0 : 0.5 * (lo + hi);
        part->half[axis] = is_flat ? 0.0 : 0.5 * (hi - lo);
        if (part->middle[axis] != 0.0) {
            ppic_shift_level(axis, part->middle[axis], &part->phi);
        }
    }
}

/* It measures the phase that the centre is not in, so a sliver of either keeps its digits. */
ppic_status ppic_cut_level(level_memory *memory, const cell_shape *cell,
                           const level_polynomial *phi, size_t width, double *results)
{
    const bool is_gas = phi->of[0][0][0] < 0.0;
    level_sums sums = {{0.0}, 0.0};
    TRY(RESERVE_EXACTLY(memory->parts, LEVEL_PARTS));
    open_bounds(cell->frame, phi, is_gas ? -1.0 : 1.0, memory->parts.items);
    SELECT_KERNEL(ppic_add_level_parts)(cell, memory->parts.items, &sums);

    const double share = sums.moments[0] > sums.doubt ? sums.moments[0] : 0.0;
    results[0] = is_gas ? 1.0 - share : share;
    if (!is_mixed(results[0])) {
        results[0] = results[0] > 0.5;
    } else if (width == MOMENTS) {
        const blob phase = ppic_find_blob(sums.moments, &cell->frame->bounds);
        ppic_find_blob_moments(&phase, sums.moments);
        ppic_store_moments(cell->frame, sums.moments, is_gas, results + 1);
    }
    return PPIC_OK;
}

ppic_status ppic_cut_level_box(level_memory *memory, const cell_frame *frame,
                               const level_polynomial *phi, size_t width, double *results)
{
    if (ppic_is_level_pure(frame, phi, results)) {
        return PPIC_OK;
    }
    TRY(RESERVE(memory->box, 1));
    ppic_shape_box(frame, memory->box.items);
    const cell_shape cell = {frame, memory->box.items, 1};
    return ppic_cut_level(memory, &cell, phi, width, results);
}
