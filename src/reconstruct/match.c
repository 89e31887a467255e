/* Volume matching: the surface slides along e2 until it cuts off the fraction wanted. */
#include "clip/clip.h"
#include "geometry/cells.h"
#include "geometry/numbers.h"
#include "geometry/paraboloid.h"
#include "geometry/search.h"
#include "geometry/validate.h"

#include <float.h>

/* Each approach gains at least six digits, even with axes of single precision. */
enum { MAX_APPROACHES = 24 };

static ppic_status validate_request(double fraction, const ppic_match_options *options,
                                    const ppic_paraboloid *surface)
{
    TRY(ppic_validate_paraboloid(surface));
    TRY(ppic_validate_fraction(fraction));
    TRY(ppic_validate_reserved(options->reserved));
    if (options->search != PPIC_NEWTON && options->search != PPIC_BISECTION) {
        return PPIC_BAD_OPTION;
    }
    TRY(ppic_validate_numbers(&options->tolerance, 1));
    return options->tolerance < 0.0 ? PPIC_OUT_OF_RANGE : PPIC_OK;
}

/* Fails if the origin leaves the range of valid numbers. */
static ppic_status slide(const double from[3], double shift, ppic_paraboloid *surface)
{
    for (int axis = 0; axis < 3; ++axis) {
        surface->origin[axis] = from[axis] + shift * surface->axes[2][axis];
    }
    return ppic_validate_numbers(surface->origin, 3);
}

/* Brings a distant surface to the cell, so that later shifts are small and keep their digits. */
static ppic_status approach(const ppic_box *bounds, ppic_paraboloid *surface, phi_range *range)
{
    *range = ppic_bound_phi(surface, bounds);
    for (int n = 0; n < MAX_APPROACHES && fabs(range->centre) > range->fall + range->rise; ++n) {
        TRY(slide(surface->origin, range->centre, surface));
        *range = ppic_bound_phi(surface, bounds);
    }
    return PPIC_OK;
}

static shift_search start_search(const ppic_box *bounds, const ppic_paraboloid *surface,
                                 const phi_range *range, double fraction)
{
    const double *e2 = surface->axes[2];
    double scale = measure_box_reach(bounds, e2);
    for (int axis = 0; axis < 3; ++axis) {
        scale += fabs(e2[axis] * surface->origin[axis]);
    }
    const double width = range->fall + range->rise;
    const double margin = 16.0 * AXES_TOLERANCE * width + FEW_ROUNDINGS * scale;
    shift_search search = {.target = fraction,
                           .low = range->centre - range->fall - margin,
                           .high = range->centre + range->rise + margin,
                           .resolution = 0.25 * DBL_EPSILON * scale};
    if (search.low >= 0.0 || search.high <= 0.0) {
        search.shift = range->centre;
    }
    search.best_shift = fraction <= 0.0 ? search.low : search.high;
    return search;
}

/* A NULL cell stands for the box `bounds`. */
static ppic_status match(const ppic_polyhedron *cell, const ppic_box *bounds, double fraction,
                         const ppic_match_options *options, ppic_paraboloid *surface)
{
    static const ppic_match_options defaults = {.search = PPIC_NEWTON};
    options = options != NULL ? options : &defaults;
    TRY(validate_request(fraction, options, surface));
    const double whole =
        cell != NULL ? ppic_measure_volume(cell, bounds) : measure_box_volume(bounds);
    TRY(ppic_validate_volume(whole, bounds));

    ppic_paraboloid start = *surface;
    phi_range range;
    TRY(approach(bounds, &start, &range));
    shift_search search = start_search(bounds, &start, &range, fraction);
    search.tolerance = options->tolerance;
    search.bisect_only = options->search == PPIC_BISECTION;
    ppic_paraboloid moved = start;
    for (bool goes_on = fraction > 0.0 && fraction < 1.0; goes_on;) {
        TRY(slide(start.origin, search.shift, &moved));
        const volume_cut cut = cell != NULL ? ppic_cut_polyhedron_volume(cell, bounds, &moved)
                                            : ppic_cut_box_volume(bounds, &moved);
        TRY(cut.status);
        goes_on = ppic_continue_search(&search, cut.volume, cut.slope, whole);
    }
    TRY(slide(start.origin, search.best_shift, &moved));
    *surface = moved;
    if (options->cut_count != NULL) {
        *options->cut_count = search.cut_count;
    }
    return PPIC_OK;
}

ppic_status ppic_match_volume(const ppic_polyhedron *cell, double fraction,
                              const ppic_match_options *options, ppic_paraboloid *surface)
{
    ppic_box bounds;
    TRY(ppic_validate_polyhedron(cell, &bounds));
    return match(cell, &bounds, fraction, options, surface);
}

ppic_status ppic_match_box_volume(const ppic_box *cell, double fraction,
                                  const ppic_match_options *options, ppic_paraboloid *surface)
{
    TRY(ppic_validate_box(cell));
    return match(NULL, cell, fraction, options, surface);
}
