/* A box or a ring holds all that lies under its roofs. */
#include "shape/enclosure/cut.h"

#include "geometry/cells.h"
#include "geometry/ring.h"
#include "shape/enclosure/columns.h"

static void take_in_box(const roof *next, void *context)
{
    add_roof(context, next, 1.0);
}

/* A ring reads the plane z = 0 from above, unless the whole enclosure lies below it. */
static ppic_box find_read_box(const ppic_enclosure *enclosure, const ppic_box *box,
                              int64_t axisymmetry)
{
    ppic_box read = *box;
    if (axisymmetry != PPIC_NO_AXIS) {
        const int radial = radial_axis(axisymmetry);
        read.lo[radial] = larger(read.lo[radial], 0.0);
        read.lo[2] = read.hi[2] = enclosure->bounds.hi[2] > 0.0 ? 0.0 : -DBL_MIN;
    }
    return read;
}

static column_sums sum_box(const ppic_enclosure *enclosure, const ppic_box *box,
                           int64_t axisymmetry, bool wants_moments, bool of_gas)
{
    const bool is_ring = axisymmetry != PPIC_NO_AXIS;
    const ppic_box read = find_read_box(enclosure, box, axisymmetry);
    double centre[3];
    find_box_centre(box, centre);
    column_sums sums = start_sums(box, centre, wants_moments || is_ring);
    if (is_ring) {
        const int r = radial_axis(axisymmetry);
        sums.origin[r] = read.lo[r] - centre[r];
        sums.widths[r] = read.hi[r] - read.lo[r];
        sums.taper[r] = 2.0 * sums.widths[r] / (read.lo[r] + read.hi[r]);
    }
    const roof_taker taker = {take_in_box, &sums};
    const int boxes = list_roofs(enclosure, &read, is_ring, &taker, &sums.status) - of_gas;
    if (boxes != 0) {
        const roof top = make_whole_top();
        add_roof(&sums, &top, boxes);
    }
    return sums;
}

ppic_status ppic_cut_box_share(const ppic_enclosure *enclosure, const ppic_box *box,
                               int64_t axisymmetry, double *share)
{
    /* Only a ring's box is copied: that would double the cost of a pure cell. */
    ppic_box ring;
    if (axisymmetry != PPIC_NO_AXIS) {
        ring = find_read_box(enclosure, box, axisymmetry);
    }
    const int kind = ppic_look_up_box(enclosure, axisymmetry != PPIC_NO_AXIS ? &ring : box);
    if (kind != NEAR_SURFACE) {
        *share = kind == ALL_INSIDE;
        return PPIC_OK;
    }
    const column_sums sums = sum_box(enclosure, box, axisymmetry, false, false);
    TRY(sums.status);
    *share = settle(sums.of[0], ROOF_ROUNDING);
    return PPIC_OK;
}

ppic_status ppic_cut_box_moments(const ppic_enclosure *enclosure, const ppic_box *box,
                                 int64_t axisymmetry, bool of_gas, double moments[MOMENTS])
{
    const column_sums sums = sum_box(enclosure, box, axisymmetry, true, of_gas);
    return hand_over(&sums, of_gas, 1.0, moments);
}
