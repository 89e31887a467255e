/* Plain C: one sweep of Weymouth and Yue's scheme on a tree, for the liquid and its tracers.
 *
 * A mixed cell finds the wetted share of what leaves through each of its faces. The host hands that
 * one number to the face, as it would any value, across levels, periodic sides and ranks. */
#ifndef PPIC_TRANSPORT_H
#define PPIC_TRANSPORT_H

#include "ppic-band.h"

/* No more of a phase may leave than the cell holds. Only a metric could ask for more, where a face
 * is larger than the cell's mean section and `swept` thus exceeds the travel. */
static inline double transport_limit(double share, double own, double swept)
{
    if (share * swept > own) {
        return own / swept;
    }
    return (1.0 - share) * swept > 1.0 - own ? 1.0 - (1.0 - own) / swept : share;
}

/* A cell is debris if it and all round it hold no more of a phase than this. */
#define TRANSPORT_DEBRIS 1e-3

static inline bool transport_is_nearly_pure(double share)
{
    return share <= TRANSPORT_DEBRIS || share >= 1.0 - TRANSPORT_DEBRIS;
}

/* Debris has no interface to fit, so a sweep would smear it over ever more cells. It stays in its
 * cell instead, for the host to clear. */
static inline bool transport_is_debris(const ppic_band *band, const band_entry *entry)
{
    const double own = band_fraction(band, entry);
    bool is_debris = band->clears_debris && transport_is_nearly_pure(own);
    for (int n = 0; is_debris && n < band_stencil_size(band); ++n) {
        const double share = entry->view.fractions[n];
        is_debris = transport_is_nearly_pure(share) && (share > 0.5) == (own > 0.5);
    }
    return is_debris;
}

/* Sets `wetted` in the listed cells from `travel` and `swept`, which are positive outwards. */
static inline ppic_status transport_cut_slabs(ppic_band *band, int axis)
{
    ppic_box boxes[2 * BAND_CHUNK];
    ppic_paraboloid surfaces[2 * BAND_CHUNK];
    double travels[2 * BAND_CHUNK], shares[2 * BAND_CHUNK];
    int32_t faces[2 * BAND_CHUNK];
    band_entry *donors[2 * BAND_CHUNK];
    ppic_status status = PPIC_OK;
    for (int32_t next = 0; next < 2 * band->listed && status == PPIC_OK;) {
        size_t count = 0;
        for (; next < 2 * band->listed && count < 2 * (size_t)BAND_CHUNK; ++next) {
            band_entry *entry = band_listed(band, next / 2);
            entry->wetted[next % 2] = band_fraction(band, entry);
            if (transport_is_debris(band, entry)) {
                entry->wetted[next % 2] = entry->wetted[next % 2] > 0.5 ? 1.0 : 0.0;
            } else if (entry->travel[next % 2] > 0.0) {
                boxes[count] = band_unit_box();
                surfaces[count] = entry->fit.surface;
                faces[count] = 2 * axis + next % 2;
                travels[count] = band_bound(entry->travel[next % 2], 0.0, 1.0);
                donors[count++] = entry;
            }
        }
        status =
            count > 0 ? ppic_clip_slabs(count, boxes, surfaces, faces, travels, shares) : status;
        for (size_t n = 0; n < count && status == PPIC_OK; ++n) {
            const int side = faces[n] % 2;
            donors[n]->wetted[side] =
                transport_limit(shares[n], band_fraction(band, donors[n]), donors[n]->swept[side]);
        }
    }
    return status;
}

/* A leaf beside finer cells feeds each of their faces from one of its children, at that face's own
 * speed. `travel` is in widths of the child. */
static inline ppic_status transport_cut_child(const ppic_band *band, const band_entry *entry,
                                              int which, int axis, double travel, double *wetted)
{
    const int32_t side = 2 * axis + (which >> axis) % 2;
    ppic_box box = band_unit_box();
    for (int n = 0; n < band->dimensions; ++n, which /= 2) {
        box.lo[n] = which % 2 == 1 ? 0.0 : -0.5;
        box.hi[n] = box.lo[n] + 0.5;
    }
    travel = band_bound(travel, 0.0, 1.0);
    return ppic_clip_slabs(1, &box, &entry->fit.surface, &side, &travel, wetted);
}

/* Rounding leaves traces in cells that a sweep empties or fills. They would spread, and Basilisk
 * takes any value between 0 and 1 for an interface. */
static inline double transport_settle(double share)
{
    const double pure = share > 0.5 ? 1.0 : 0.0;
    return share - pure <= PPIC_FRACTION_TOLERANCE && pure - share <= PPIC_FRACTION_TOLERANCE
               ? pure
               : share;
}

/* A tracer is an amount per volume of the cell, which one phase carries. Three cells in a row. */
typedef struct transport_row {
    double amounts[3];
    double shares[3]; /* Of that phase. */
} transport_row;

/* The mean concentration in what leaves the middle cell when its fluid moves `travel` widths along
 * the row. Only cells mostly of the phase have a concentration sure enough to give a slope.
 * `limiter` takes three values to a slope; NULL is the centred difference. */
static inline double transport_concentration(const transport_row *row, double travel,
                                             double (*limiter)(double, double, double),
                                             bool has_slope)
{
    if (row->shares[1] <= PPIC_FRACTION_TOLERANCE) {
        return 0.0;
    }
    const double own = row->amounts[1] / row->shares[1];
    double ends[2] = {own, own};
    int span = 0;
    for (int side = 0; side < 2 && has_slope && row->shares[1] >= 0.5; ++side) {
        const int n = 2 * side;
        if (row->shares[n] >= 0.5) {
            ends[side] = row->amounts[n] / row->shares[n];
            ++span;
        }
    }
    if (span == 0) {
        return own;
    }
    const double slope =
        span == 2 && limiter != NULL ? limiter(ends[0], own, ends[1]) : (ends[1] - ends[0]) / span;
    const double slab_centre = 0.5 * ((travel > 0.0 ? 1.0 : -1.0) - travel);
    return own + slope * slab_centre;
}

/* What fills the room that a sweep's divergence makes: the phase that holds most of the cell at the
 * start of the step, at its concentration then. Over a step these terms cancel. */
static inline double transport_filler(double amount, double share)
{
    return share > 0.5 ? amount / share : 0.0;
}

/* They cancel only as far as the projection has converged, and the rest changes the volume. These
 * are the sums over all cells and ranks from which a step gives it back. */
typedef struct transport_ledger {
    double gain;       /* The volume that the fillers add. */
    double divergence; /* The largest in size. */
    double residual;   /* The largest divergence that the projection said it left. */
    double cleared;    /* The volume that the clearing of debris adds. */
    double room;       /* The integral of f (1 - f), after the sweeps. */
} transport_ledger;

/* Refining and rounding may raise the divergence a little above the residual. */
#define TRANSPORT_RESIDUAL_MARGIN 2.0

/* Any rate below 1 keeps the fractions in [0, 1], and this one also keeps mixed cells mixed. */
#define TRANSPORT_MOST_REFUND 0.5

/* The rate for transport_refund. The gain stays if the divergence is more than the projection's
 * residual, for then the case means it, as with a change of phase. */
static inline double transport_refund_rate(const transport_ledger *ledger)
{
    const bool is_meant = ledger->divergence > TRANSPORT_RESIDUAL_MARGIN * ledger->residual;
    const double excess = ledger->cleared + (is_meant ? 0.0 : ledger->gain);
    const double most = TRANSPORT_MOST_REFUND * ledger->room;
    return ledger->room > 0.0 ? -band_bound(excess, -most, most) / ledger->room : 0.0;
}

/* The factor on a phase's share of a cell, and on its tracers, which moves the interface a little
 * and leaves pure cells pure. The gas takes the opposite rate. */
static inline double transport_refund(double share, double rate)
{
    return 1.0 + rate * (1.0 - share);
}

#endif
