#include "reconstruct/stages.h"

enum { WIDTH = sizeof(ppic_interface) / sizeof(double) };

fit_settings ppic_find_first_pass(const fit_settings *settings)
{
    const int32_t method = settings->refit_radius > 0 ? PPIC_REFINED : settings->method;
    return (fit_settings){method, settings->fit_radius, 0, settings->fit_radius};
}

static void pack(const exchange *ranks, const staged_grid *cells)
{
    for (size_t n = 0; n < ranks->rim.count; ++n) {
        const ptrdiff_t cell = cell_of_run(&ranks->rim, n);
        ranks->wanted[cell] = is_mixed(cells->fractions[cell]);
        if (ranks->wanted[cell] != 0U) {
            ppic_interface interface;
            cells->calls->get(cells->grid, (int32_t)cell, &interface);
            memcpy(ranks->values + WIDTH * cell, &interface, sizeof interface);
        }
    }
    ppic_ask_for_mixed(ranks, cells->fractions, WIDTH);
}

static ppic_status unpack(const exchange *ranks, const staged_grid *cells)
{
    for (size_t n = 0; n < ranks->ghosts.count; ++n) {
        const ptrdiff_t cell = cell_of_run(&ranks->ghosts, n);
        if (ranks->wanted[cell] != 0U) {
            ppic_interface interface;
            TRY(ppic_check_filled(ranks->values + WIDTH * cell, WIDTH));
            memcpy(&interface, ranks->values + WIDTH * cell, sizeof interface);
            TRY(cells->calls->set(cells->grid, (int32_t)cell, &interface));
        }
    }
    return cells->calls->fill_sides != NULL ? cells->calls->fill_sides(cells->grid) : PPIC_OK;
}

static ppic_status run_stage(exchange *ranks, const staged_grid *cells, fit_stage stage,
                             int32_t level, const fit_settings *settings)
{
    LOCALLY(ranks, cells->calls->run(cells->grid, stage, level, settings));
    if (is_sharing(ranks)) {
        pack(ranks, cells);
    }
    TRY(ppic_exchange(ranks, WIDTH, ranks->wanted, NULL));
    LOCALLY(ranks, unpack(ranks, cells));
    return PPIC_OK;
}

/* Coarse levels go first, since the cells that a finer fit reads within a leaf are cut from that
 * leaf's surface. */
ppic_status ppic_run_stages(exchange *ranks, const staged_grid *cells, const fit_settings *settings)
{
    const fit_settings first = ppic_find_first_pass(settings);
    const bool fits = first.fit_radius > 0;
    for (int32_t level = cells->first_level; level <= cells->last_level; ++level) {
        if (!fits || !cells->fit_finds_planes) {
            TRY(run_stage(ranks, cells, FIND_PLANES, level, &first));
        }
        TRY(fits ? run_stage(ranks, cells, FIT_SURFACES, level, &first) : PPIC_OK);
    }
    return settings->refit_radius > 0
               ? run_stage(ranks, cells, REFIT_SURFACES, cells->last_level, settings)
               : PPIC_OK;
}
