/* The part of the interface on which a cell's gradient of tension acts. */
#include "tension/sharp.h"
#include "tension/thin.h"
#include "tension/varying_load.h"

/* A cell counts in full with this much of each phase, or a layer so many cells deep. */
#define TRUSTED_SHARE (5.0 * WISP_FRACTION)

/* A true sliver has at most this many times the area that the formula for a level one gives. */
#define SLIVER_MARGIN 2.0

/* A host's noise may lie along a whole face, and would then double the load of the interface beside
 * it. But a plane that leaves a cell a share e, while the richest neighbour lacks e' of that phase,
 * crosses only sqrt(e) / (sqrt(e) + sqrt(e')) of the cell. */
static double trust_patches(const held_step *held, const held_cell *cell, size_t ring_count)
{
    const double fraction = held->fractions[cell->stored.number], share = find_impurity(fraction);
    const cell_patches *patches = patches_of(held->store, cell);
    const double depth = larger(share, patches->count * share / larger(patches->own_area, share));
    if (depth >= TRUSTED_SHARE) {
        return 1.0;
    }
    double lack = 1.0;
    for (size_t n = 0; n < ring_count; ++n) {
        const double other = held->fractions[held->store->buffers.around.items[n].number];
        lack = smaller(lack, fraction < 0.5 ? 1.0 - other : other);
    }
    const double most = SLIVER_MARGIN * sqrt(share) / (sqrt(share) + sqrt(larger(lack, 0.0)));
    const double kept = most / larger(patches->own_area, most);
    return kept + (1.0 - kept) * ramp(depth, WISP_FRACTION, TRUSTED_SHARE);
}

/* A thread or a bead has a stand-in for its curvature, so the stress that its pressure holds needs
 * the same, or the two would leave a net force. A thread keeps what is left along it. */
static void match_small_body(const held_step *held, const held_cell *cell, double trust,
                             double stress[3][3])
{
    const held_buffers *buffers = &held->store->buffers;
    const thin_cell *thin = &buffers->thin.items[cell - buffers->cells.items];
    const thin_bends *bends = &thin->bends;
    const double smallness = bends->smallness * (1.0 - bends->film_share);
    const double share = held->fractions[cell->stored.number] - (bends->small_curvature < 0.0);
    const double held_stress = bends->small_curvature * share * cell->frame.volume;
    for (int n = 0; smallness > 0.0 && n < 9; ++n) {
        const double unit = n / 3 == n % 3;
        double *entry = &stress[n / 3][n % 3];
        const double along = bends->wholeness * (*entry - 0.5 * trust * thin->area * unit);
        *entry += smallness * (along + held_stress * unit - *entry);
    }
}

/* Adds the cell's shares of its sharp faces. The surface's centre gains their first moments. */
static ppic_status add_sharp_faces(held_step *held, int32_t number, sharp_sums *sums,
                                   loaded_surface *surface)
{
    const double own = held->fractions[number];
    size_t count = 0;
    TRY(held->calls->list_faces(held, number, &count));
    for (size_t n = 0; n < count; ++n) {
        const near_face *face = &held->store->buffers.faces.items[n];
        if (face->other == NOWHERE || find_sharpness(own, held->fractions[face->other]) == 0.0) {
            continue;
        }
        sharp_sums one = {.area = 0.0};
        add_sharp_face(own, held->fractions[face->other], face->area, 0.0, &one);
        sums->sharpness = larger(sums->sharpness, one.sharpness);
        sums->area += one.area;
        for (int i = 0; i < 3; ++i) {
            surface->centre[i] += one.area * face->arms[0][i];
            for (int j = 0; j < 3; ++j) {
                surface->stress[i][j] += one.area * ((i == j) - face->normal[i] * face->normal[j]);
            }
        }
    }
    return PPIC_OK;
}

static bool may_have_sharp_face(const held_step *held, int32_t number, size_t ring_count)
{
    const double own = held->fractions[number];
    for (size_t n = 0; find_impurity(own) < WISP_FRACTION && n < ring_count; ++n) {
        const double other = held->fractions[held->store->buffers.around.items[n].number];
        if (fabs(other - own) > 1.0 - WISP_FRACTION) {
            return true;
        }
    }
    return false;
}

ppic_status ppic_find_loaded_surface(whole_step *step, int32_t number, size_t ring_count,
                                     loaded_surface *surface)
{
    held_step *held = &step->held;
    const held_cell *cell = find_held_cell(held->store, number);
    sharp_sums sums = {.area = 0.0};
    *surface = (loaded_surface){.centre = {0.0, 0.0, 0.0}};
    if (may_have_sharp_face(held, number, ring_count)) {
        TRY(add_sharp_faces(held, number, &sums, surface));
    }
    if (cell != NULL) {
        const cell_patches *patches = patches_of(held->store, cell);
        const double trust = (1.0 - sums.sharpness) * trust_patches(held, cell, ring_count);
        sums.area += trust * patches->area;
        for (int i = 0; i < 3; ++i) {
            surface->centre[i] += trust * patches->area * patches->centre[i];
            for (int j = 0; j < 3; ++j) {
                surface->stress[i][j] += trust * patches->stress[i][j];
            }
        }
        if (has_thin_tension(step)) {
            match_small_body(held, cell, trust, surface->stress);
        }
    }
    for (int i = 0; i < 3 && sums.area > 0.0; ++i) {
        surface->centre[i] /= sums.area;
    }
    return PPIC_OK;
}
