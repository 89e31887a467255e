/* The public calls for cells that a host has gathered, each with its stencil of boxes. */
#include "block/boundary.h"
#include "block/fit/stencil_pack.h"

#include <stdlib.h>

typedef struct stencil_call {
    size_t count;
    const ppic_stencil *stencils;
    const ppic_stencil_context *contexts; /* Or NULL. */
    fit_settings settings;
    bool finds_planes;
    ppic_plane *planes; /* The results, by that. */
    ppic_interface *interfaces;
} stencil_call;

static ppic_status validate_widths(const double *widths, int radius)
{
    for (int n = -radius; n <= radius; ++n) {
        TRY(is_valid_number(widths[n]) ? PPIC_OK : ppic_validate_numbers(widths + n, 1));
        if (widths[n] <= 0.0) {
            return widths[n] < 0.0 ? PPIC_INVERTED_BOX : PPIC_ZERO_VOLUME;
        }
    }
    return PPIC_OK;
}

static int32_t count_stencil_cells(const stencil_part *part)
{
    const int32_t span = 2 * part->stencil->radius + 1;
    return span * span * (part->is_flat ? 1 : span);
}

static bool is_fluid(const ppic_stencil *stencil, int32_t index)
{
    return stencil->solid == NULL || magnitude_bits(stencil->solid[index]) == 0U;
}

static void start_part(const stencil_call *call, size_t n, stencil_part *part)
{
    part->stencil = &call->stencils[n];
    part->context = call->contexts != NULL ? &call->contexts[n] : NULL;
    part->radius = call->finds_planes ? 1 : call->settings.fit_radius;
    part->is_flat = part->stencil->widths[2] == NULL;
    part->has_planes = !call->finds_planes;
    part->mixed_count = 1;
    part->mixed[0] = (mixed_cell){0};
}

/* Lists the mixed cells within the part's radius, and reads no others. Returns false if a fraction
 * lies outside [0, 1], or is no number. A branch could not be predicted, so it compares bits, which
 * are ordered as numbers without a sign are. */
static inline bool list_within(stencil_part *part, int32_t radius, int32_t layers)
{
    const ppic_stencil *stencil = part->stencil;
    const int32_t span = 2 * stencil->radius + 1;
    const int32_t centre = count_stencil_cells(part) / 2;
    const uint64_t least = magnitude_bits(PPIC_FRACTION_TOLERANCE) + 1U;
    const uint64_t mixed_span = magnitude_bits(1.0 - PPIC_FRACTION_TOLERANCE) - least;
    uint64_t highest = 0;
    int32_t count = 1;
    part->mixed[0] = (mixed_cell){(uint8_t)centre, {0, 0, 0}};
    for (int32_t k = -layers; k <= layers; ++k) {
        for (int32_t j = -radius; j <= radius; ++j) {
            for (int32_t i = -radius; i <= radius; ++i) {
                const int32_t index = centre + i + span * (j + span * k);
                uint64_t bits = 0;
                if (is_fluid(stencil, index)) {
                    memcpy(&bits, &stencil->fractions[index], sizeof bits);
                }
                highest = bits > highest ? bits : highest;
                part->mixed[count] =
                    (mixed_cell){(uint8_t)index, {(int8_t)i, (int8_t)j, (int8_t)k}};
                count += (int32_t)(bits - least < mixed_span) & (int32_t)(index != centre);
            }
        }
    }
    part->mixed_count = part->has_planes ? count : 1;
    return highest <= magnitude_bits(1.0);
}

/* The usual sizes are spelt out, for the compiler to unroll. */
static bool list_mixed_cells(stencil_part *part)
{
    if (part->radius == 1) {
        return part->is_flat ? list_within(part, 1, 0) : list_within(part, 1, 1);
    }
    return list_within(part, part->radius, part->is_flat ? 0 : part->radius);
}

static ppic_status validate_fractions(stencil_part *part)
{
    const ppic_stencil *stencil = part->stencil;
    const int32_t span = 2 * stencil->radius + 1;
    const int32_t count = count_stencil_cells(part);
    const bool are_usual = list_mixed_cells(part);
    for (int32_t index = 0; !are_usual && index < count; ++index) {
        bool is_read = true;
        for (int32_t axis = 0, rest = index; axis < (part->is_flat ? 2 : 3); ++axis, rest /= span) {
            is_read = is_read && abs(rest % span - stencil->radius) <= part->radius;
        }
        TRY(is_read && is_fluid(stencil, index) ? ppic_validate_fraction(stencil->fractions[index])
                                                : PPIC_OK);
    }
    return is_fluid(stencil, count / 2) && is_mixed(stencil->fractions[count / 2]) ? PPIC_OK
                                                                                   : PPIC_NOT_MIXED;
}

static ppic_status validate_shapes(const stencil_call *call, const stencil_part *part)
{
    const ppic_interface *first = part->context != NULL ? part->context->interfaces : NULL;
    if (first != NULL && call->settings.refit_radius == 0) {
        return PPIC_BAD_OPTION;
    }
    if (first == NULL && part->has_planes && part->stencil->planes == NULL) {
        return PPIC_NULL_POINTER;
    }
    for (int32_t n = 0; part->has_planes && n < part->mixed_count; ++n) {
        const int32_t index = part->mixed[n].index;
        TRY(first != NULL ? ppic_validate_interface(&first[index])
                          : ppic_validate_plane(&part->stencil->planes[index]));
    }
    return PPIC_OK;
}

static ppic_status validate_ring(const stencil_part *part)
{
    const ppic_stencil_context *context = part->context;
    if (context == NULL || context->axisymmetry == PPIC_NO_AXIS) {
        return PPIC_OK;
    }
    TRY(part->is_flat ? ppic_validate_numbers(&context->radius, 1) : PPIC_BAD_OPTION);
    const double width =
        part->stencil->widths[radial_axis(context->axisymmetry)][part->stencil->radius];
    return crosses_axis(context->radius - 0.5 * width, width) ? PPIC_CROSSES_AXIS : PPIC_OK;
}

static ppic_status validate_stencil(const stencil_call *call, size_t n)
{
    stencil_part part;
    start_part(call, n, &part);
    const ppic_stencil *stencil = part.stencil;
    if (stencil->fractions == NULL) {
        return PPIC_NULL_POINTER;
    }
    if (stencil->radius < 1 || stencil->radius < part.radius || stencil->radius > MOST_RADIUS) {
        return PPIC_BAD_COUNT;
    }
    const int axes = part.is_flat ? 2 : 3;
    for (int axis = 0; axis < axes; ++axis) {
        TRY(stencil->widths[axis] != NULL ? PPIC_OK : PPIC_NULL_POINTER);
        TRY(validate_widths(stencil->widths[axis] + stencil->radius, part.radius));
    }
    TRY(validate_fractions(&part));
    TRY(ppic_validate_context(part.context, count_stencil_cells(&part)));
    for (int32_t w = 0; part.context != NULL && w < part.context->wall_count; ++w) {
        TRY(part.context->walls[w].face < 2 * axes ? PPIC_OK : PPIC_BAD_INDEX);
    }
    TRY(validate_ring(&part));
    return validate_shapes(call, &part);
}

/* Each pass holds its patches in a frame of its own, so that the stack never holds both. */
NOT_INLINED static void fit_packed_planes(const stencil_pack *pack, const cell_list *fitted)
{
    box_polygon polygons[MOST_ROWS + SPARE_POLYGONS];
    reconstruction job = pack->job;
    job.patches = polygons;
    job.settings.refit_radius = 0;
    ppic_settle_listed_planes(&job, fitted);
    ppic_complete_listed(&job, &pack->store.cells, fitted, fitted);
}

NOT_INLINED static void refit_packed_centre(const stencil_pack *pack)
{
    box_sample samples[MOST_ROWS];
    reconstruction job = pack->job;
    job.patches = samples;
    ppic_refit_listed(&job, &pack->store.cells, &pack->centres);
}

/* Works on a pack that begins with stencil `first`, and hands over its results. */
static void finish_pack(const stencil_call *call, const stencil_pack *pack, size_t first)
{
    const bool refits = call->settings.refit_radius > 0;
    if (call->finds_planes) {
        ppic_find_listed_planes(&pack->job, &pack->centres);
    } else if (pack->job.context == NULL || pack->job.context->interfaces == NULL) {
        fit_packed_planes(pack, refits ? &pack->store.cells : &pack->centres);
    }
    if (refits) {
        refit_packed_centre(pack);
    }
    for (size_t n = 0; n < pack->centres.count; ++n) {
        const size_t slot = (size_t)*index_entry(&pack->store, listed_cell(&pack->centres, n)) - 1;
        if (call->finds_planes) {
            call->planes[first + n] = pack->interfaces[slot].plane;
            continue;
        }
        call->interfaces[first + n] = pack->interfaces[slot];
        report_roughness(call->contexts != NULL ? &call->contexts[first + n] : NULL,
                         pack->roughness[slot]);
    }
}

/* All stencils are checked first, so that a failure leaves every result alone. */
static ppic_status run_call(const stencil_call *call)
{
    if (call->count == 0) {
        return PPIC_OK;
    }
    TRY(call->stencils != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    for (size_t n = 0; n < call->count; ++n) {
        TRY(validate_stencil(call, n));
    }
    TRY(call->planes != NULL || call->interfaces != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    stencil_pack pack;
    size_t first = 0;
    for (size_t n = 0; n < call->count; ++n) {
        stencil_part part;
        start_part(call, n, &part);
        if (part.has_planes) {
            (void)list_mixed_cells(&part);
        }
        if (n > 0 && !ppic_extend_pack(&pack, &part)) {
            finish_pack(call, &pack, first);
            first = n;
        }
        if (n == first) {
            ppic_start_pack(&pack, &call->settings, &part);
        }
    }
    finish_pack(call, &pack, first);
    return PPIC_OK;
}

ppic_status ppic_find_stencil_planes(size_t count, const ppic_stencil *stencils,
                                     const ppic_stencil_context *contexts, ppic_plane *planes)
{
    const stencil_call call = {count, stencils, contexts, .finds_planes = true, .planes = planes};
    return run_call(&call);
}

ppic_status ppic_fit_stencils(size_t count, const ppic_stencil *stencils,
                              const ppic_stencil_context *contexts, const ppic_fit_options *options,
                              ppic_interface *results)
{
    stencil_call call = {count, stencils, contexts, .interfaces = results};
    TRY(ppic_read_fit_options(options, &call.settings));
    /* A first pass near the edge of the stencil is one-sided, and needs all that there is. */
    if (call.settings.refit_radius > 0) {
        call.settings.fit_radius = call.settings.refit_radius;
    }
    return run_call(&call);
}

/* The calls for one cell take 3D stencils only. */
static ppic_status require_depth(const ppic_stencil *stencil)
{
    return stencil != NULL && stencil->widths[2] != NULL ? PPIC_OK : PPIC_NULL_POINTER;
}

ppic_status ppic_find_plane(const ppic_stencil *stencil, ppic_plane *plane)
{
    TRY(require_depth(stencil));
    return ppic_find_stencil_planes(1, stencil, NULL, plane);
}

ppic_status ppic_fit_paraboloid(const ppic_stencil *stencil, const ppic_fit_options *options,
                                ppic_interface *result)
{
    TRY(require_depth(stencil));
    return ppic_fit_stencils(1, stencil, NULL, options, result);
}
