/* A cell ends a sweep with what lay in its departure region: its own contents, and what its faces
 * brought and took. The flow's map then carries that onto the cell.
 *
 * Only the scarcer phase is carried, and only its centroid and covariance. Its volume is the
 * fraction's, so the moments change nothing about what is kept. */
#include "transport/held.h"

#include <math.h>

/* With less than this share of its new volume accounted for, a phase came by overflow or by
 * divergence, and has no known place. */
#define LEAST_ACCOUNTED 0.1

void ppic_open_gains(held_store *store)
{
    ppic_drop_slots(store, store->mixed_count);
    for (size_t slot = 0; slot < store->owned_count; ++slot) {
        held_cell *cell = &store->buffers.cells.items[slot];
        memset(cell->gained, 0, sizeof cell->gained);
        cell->traffic = 0.0;
    }
}

ppic_status ppic_deliver_cargo(held_step *held, int32_t number, const double centre[3], double sign,
                               const cargo *load)
{
    double phase[MOMENTS];
    bool is_empty = true;
    const bool is_counted = (held->fractions[number] > 0.5) == load->counts_gas;
    for (int k = 0; k < MOMENTS; ++k) {
        phase[k] = is_counted ? load->counted[k] : load->whole[k] - load->counted[k];
        is_empty = is_empty && phase[k] == 0.0;
    }
    if (is_empty) {
        return PPIC_OK;
    }
    held_cell *cell = find_held_cell(held->store, number);
    TRY(cell == NULL ? ppic_add_held_cell(held, number, true, &cell) : PPIC_OK);
    ppic_add_to_cell(&cell->frame, centre, sign, phase, cell->gained);
    cell->traffic += fabs(phase[0]) / cell->frame.volume;
    return PPIC_OK;
}

/* The inverse of the departure map's Jacobian at a point. */
static void invert_slopes(const departure *from, const double at[3], double inverse[3][3])
{
    double slopes[3][3], columns[3][3];
    for (int i = 0; i < 3; ++i) {
        const double *terms = from->shifts[i];
        for (int j = 0; j < 3; ++j) {
            slopes[i][j] = (i == j) + terms[FIRST_MOMENT + j] + terms[second_moment(j, j)] * at[j];
            for (int k = 0; k < 3; ++k) {
                slopes[i][j] += terms[second_moment(j, k)] * at[k];
            }
        }
    }
    for (int j = 0; j < 3; ++j) {
        cross(slopes[(j + 1) % 3], slopes[(j + 2) % 3], columns[j]);
    }
    const double jacobian = dot(slopes[0], columns[0]);
    const double shrink = jacobian > LEAST_JACOBIAN ? 1.0 / jacobian : 0.0;
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            inverse[i][j] = shrink > 0.0 ? shrink * columns[j][i] : i == j;
        }
    }
}

/* Finds the blob whose departure has these moments, by Newton's steps on its centroid. The map is
 * quadratic, so the mean of a departure follows from the blob's own moments exactly. */
static blob arrive(const departure *from, const double phase[MOMENTS], const ppic_box *bounds)
{
    static const ppic_box anywhere = {{-4.0, -4.0, -4.0}, {4.0, 4.0, 4.0}};
    const blob before = ppic_find_blob(phase, &anywhere);
    blob after = {.volume = 1.0};
    for (int i = 0; i < 3; ++i) {
        after.centre[i] =
            clamp(before.centre[i] - from->shifts[i][0], bounds->lo[i], bounds->hi[i]);
    }
    for (int pass = 0; pass < 2; ++pass) {
        double inverse[3][3], means[MOMENTS], miss[3];
        invert_slopes(from, after.centre, inverse);
        for (int i = 0; i < 3; ++i) {
            const double by[3] = {dot(inverse[i], before.spread[0]),
                                  dot(inverse[i], before.spread[1]),
                                  dot(inverse[i], before.spread[2])};
            for (int j = 0; j <= i; ++j) {
                after.spread[i][j] = after.spread[j][i] = dot(inverse[j], by);
            }
        }
        ppic_find_blob_moments(&after, means);
        subtract(before.centre, after.centre, miss);
        for (int i = 0; i < 3; ++i) {
            for (int k = 0; k < MOMENTS; ++k) {
                miss[i] -= from->shifts[i][k] * means[k];
            }
        }
        for (int i = 0; i < 3; ++i) {
            after.centre[i] =
                clamp(after.centre[i] + dot(inverse[i], miss), bounds->lo[i], bounds->hi[i]);
        }
    }
    return after;
}

/* What the contents missed of the moments stays as far as the phase does. Otherwise each step would
 * wear the shape down by that much, however short it was. */
static double find_kept_share(const held_cell *cell)
{
    const double lost = 0.5 * (cell->traffic - cell->gained[0]);
    return follows_moments(cell) && lost < cell->wanted[0] ? 1.0 - lost / cell->wanted[0] : 0.0;
}

static ppic_status carry_cell(held_step *held, held_cell *cell)
{
    const double fraction = held->fractions[cell->stored.number];
    const bool has_turned = (fraction > 0.5) != cell->is_gas;
    departure from = {.is_known = true};
    double phase[MOMENTS];
    memcpy(from.whole, cell->frame.whole, sizeof from.whole);
    TRY(held->calls->depart(held, cell, has_turned, &from));
    const double kept = find_kept_share(cell);
    for (int k = 0; k < MOMENTS; ++k) {
        phase[k] = cell->fitted[k] + kept * (cell->wanted[k] - cell->fitted[k]) + cell->gained[k];
    }
    if (has_turned) {
        take_other_phase(from.whole, phase, phase);
    }
    const double share = find_scarcer_share(fraction);
    memset(cell->stored.moments, 0, sizeof cell->stored.moments);
    if (from.is_known && phase[0] > LEAST_ACCOUNTED * share) {
        blob arrived = arrive(&from, phase, &cell->frame.bounds);
        arrived.volume = share;
        ppic_find_blob_moments(&arrived, phase);
        ppic_store_moments(&cell->frame, phase, fraction > 0.5, cell->stored.moments);
    }
    return PPIC_OK;
}

ppic_status ppic_carry_moments(held_step *held)
{
    held_store *store = held->store;
    store->is_current = false;
    for (size_t slot = 0; slot < store->count; ++slot) {
        held_cell *cell = &store->buffers.cells.items[slot];
        if (cell->is_owned && is_mixed(held->fractions[cell->stored.number])) {
            TRY(carry_cell(held, cell));
        } else {
            memset(cell->stored.moments, 0, sizeof cell->stored.moments);
        }
    }
    return PPIC_OK;
}
