/* The order of a reconstruction's stages and exchanges, on any grid with two ghost layers. */
#ifndef PPIC_RECONSTRUCT_STAGES_H
#define PPIC_RECONSTRUCT_STAGES_H

#include "band/exchange.h"
#include "reconstruct/methods.h"

typedef enum fit_stage { FIND_PLANES, FIT_SURFACES, REFIT_SURFACES } fit_stage;

/* Cells are mixed, and named by the grid's numbers. Interfaces are about their cell's centre. */
typedef struct stage_calls {
    /* On the owned cells of one level, or of all when it refits. */
    ppic_status (*run)(void *grid, fit_stage stage, int32_t level, const fit_settings *settings);
    void (*get)(const void *grid, int32_t cell, ppic_interface *interface);
    ppic_status (*set)(void *grid, int32_t cell, const ppic_interface *interface);
    /* Gives their interfaces to the ghosts that the host does not fill. Or NULL. */
    ppic_status (*fill_sides)(void *grid);
} stage_calls;

typedef struct staged_grid {
    const stage_calls *calls;
    void *grid;
    const double *fractions; /* By number, with the ghosts' filled. */
    int32_t first_level, last_level;
    bool fit_finds_planes; /* Those of the ghosts too, which saves a stage. */
} staged_grid;

ppic_status ppic_run_stages(exchange *ranks, const staged_grid *cells,
                            const fit_settings *settings);

/* The settings that run the first pass of these alone. */
fit_settings ppic_find_first_pass(const fit_settings *settings);

/* A host may round or clip its fractions after a reconstruction, but not change them. `fitted` is
 * the fraction that an interface was found for, or UNKNOWN_FRACTION if the host set that. */
#define UNKNOWN_FRACTION (-1.0)

static inline bool is_stale(double fitted, double fraction)
{
    return fitted != UNKNOWN_FRACTION && is_mixed(fraction) &&
           (fraction - fitted > PPIC_MAX_OVERSHOOT || fitted - fraction > PPIC_MAX_OVERSHOOT);
}

#endif
