/* Wisps: traces of a phase that transport or rounding leaves where no interface passes. */
#ifndef PPIC_RECONSTRUCT_WISPS_H
#define PPIC_RECONSTRUCT_WISPS_H

#include "ppic.h"
#include "wide/wide.h"

/* How little of a phase is negligible: the noise that hosts may leave. */
#define NEGLIGIBLE_SHARE PPIC_MAX_OVERSHOOT

/* A cell with more of each phase than this is never a wisp. It stays well clear of that noise. */
#define WISP_FRACTION (10.0 * NEGLIGIBLE_SHARE)

/* A polygon has half of its say where its cell holds this share of the scarcer phase. That noise
 * then bends a fit by about 1e-3 per cell at most. */
#define HALF_WEIGHT_FRACTION (20.0 * NEGLIGIBLE_SHARE)

/* At a wall the support may lie behind it. A neighbour that holds this much then shows that the
 * cell is the tip of a wedge. The tests pass with tenfold either way. */
#define WEDGE_FRACTION (50.0 * NEGLIGIBLE_SHARE)

WIDE_INLINE wide scarcer_share(wide fraction)
{
    return wide_min(fraction, 1.0 - fraction);
}

WIDE_INLINE wide_mask is_nearly_pure(wide fraction)
{
    return is_less(scarcer_share(fraction), splat(WISP_FRACTION));
}

/* What the richest of a cell's neighbours lacks of being filled with the cell's scarcer phase,
 * given the range of their fractions. It is 0 on a plane: one neighbour lies wholly behind that. */
WIDE_INLINE wide lack_of_support(wide fraction, wide lowest, wide highest, wide_mask is_at_wall)
{
    const wide richest = choose(is_less(fraction, splat(0.5)), highest, 1.0 - lowest);
    return 1.0 - choose(is_at_wall, richest * (1.0 / WEDGE_FRACTION), richest);
}

/* The more support is lacking, the more a cell may hold and still be a wisp. The fourth power
 * spares the slivers of a curved surface, whose support lacks about a twelfth of a cell's bend. */
WIDE_INLINE wide_mask is_unsupported(wide fraction, wide lack)
{
    const wide doubt = wide_clamp(2.0 * lack, splat(0.0), splat(1.0));
    return is_less(scarcer_share(fraction), WISP_FRACTION * (doubt * doubt) * (doubt * doubt));
}

/* A polygon's say in a fit. A wisp that lies along a face has a large polygon, and would otherwise
 * count in full. */
static inline double weigh_by_share(double fraction)
{
    const double ratio = (fraction < 0.5 ? fraction : 1.0 - fraction) / HALF_WEIGHT_FRACTION;
    return ratio * ratio / (1.0 + ratio * ratio);
}

#endif
