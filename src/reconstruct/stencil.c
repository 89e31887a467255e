/* The public calls for one cell and its stencil of boxes: batches of one. */
#include "geometry/validate.h"
#include "reconstruct/batch.h"

/* Where the cell (i, j, k) from the centre lies in the stencil's arrays. */
static int stencil_index(const ppic_stencil *stencil, const int at[3])
{
    const int radius = stencil->radius;
    const int span = 2 * radius + 1;
    return (at[0] + radius) + span * ((at[1] + radius) + span * (at[2] + radius));
}

/* The nth of the cells within `radius` of the centre, x fastest. Returns false past the last. */
static bool nth_cell(int radius, int n, int at[3])
{
    const int span = 2 * radius + 1;
    at[0] = n % span - radius;
    at[1] = n / span % span - radius;
    at[2] = n / (span * span) - radius;
    return at[2] <= radius;
}

static int centre_index(const ppic_stencil *stencil)
{
    const int centre[3] = {0, 0, 0};
    return stencil_index(stencil, centre);
}

static double stencil_width(const ppic_stencil *stencil, int axis, int from_centre)
{
    return stencil->widths[axis][stencil->radius + from_centre];
}

static bool is_left_out(const ppic_stencil *stencil, int index)
{
    return stencil->solid != NULL && magnitude_bits(stencil->solid[index]) != 0U;
}

static bool holds_interface(const ppic_stencil *stencil, int index)
{
    return !is_left_out(stencil, index) && is_mixed(stencil->fractions[index]);
}

static ppic_status validate_widths(const ppic_stencil *stencil, int axis, int radius)
{
    if (stencil->widths[axis] == NULL) {
        return PPIC_NULL_POINTER;
    }
    for (int n = -radius; n <= radius; ++n) {
        const double *width = stencil->widths[axis] + stencil->radius + n;
        TRY(ppic_validate_numbers(width, 1));
        if (*width <= 0.0) {
            return *width < 0.0 ? PPIC_INVERTED_BOX : PPIC_ZERO_VOLUME;
        }
    }
    return PPIC_OK;
}

/* Reads the cells within `radius` of the centre, and no others. */
static ppic_status validate_stencil(const ppic_stencil *stencil, int radius)
{
    if (stencil == NULL || stencil->fractions == NULL) {
        return PPIC_NULL_POINTER;
    }
    if (stencil->radius < 1 || stencil->radius < radius || stencil->radius > MOST_RADIUS) {
        return PPIC_BAD_COUNT;
    }
    for (int axis = 0; axis < 3; ++axis) {
        TRY(validate_widths(stencil, axis, radius));
    }
    int at[3];
    for (int n = 0; nth_cell(radius, n, at); ++n) {
        const int index = stencil_index(stencil, at);
        if (!is_left_out(stencil, index)) {
            TRY(ppic_validate_fraction(stencil->fractions[index]));
        }
    }
    return holds_interface(stencil, centre_index(stencil)) ? PPIC_OK : PPIC_NOT_MIXED;
}

ppic_status ppic_find_plane(const ppic_stencil *stencil, ppic_plane *plane)
{
    TRY(validate_stencil(stencil, 1));
    if (plane == NULL) {
        return PPIC_NULL_POINTER;
    }
    plane_batch batch = {0};
    batch.count = 1;
    batch.results[0] = plane;
    for (int n = 0; n < 9; ++n) {
        batch.widths[n / 3][n % 3][0] = stencil_width(stencil, n / 3, n % 3 - 1);
    }
    int at[3];
    for (int n = 0; nth_cell(1, n, at); ++n) {
        const int index = stencil_index(stencil, at);
        const bool solid = is_left_out(stencil, index);
        batch.fractions[n][0] = stencil->fractions[solid ? centre_index(stencil) : index];
        batch.solid[n][0] = solid ? 1.0 : 0.0;
    }
    SELECT_KERNEL(ppic_run_lvira)(&batch);
    return PPIC_OK;
}

/* Makes the cell the next row of the fit, and queues its polygon. */
static ppic_status add_row(const ppic_stencil *stencil, const int at[3], fit_batch *fit,
                           facet_batch *queue, facet *facets)
{
    const int index = stencil_index(stencil, at);
    TRY(ppic_validate_plane(&stencil->planes[index]));
    const int32_t row = fit->row_counts[0]++;
    fit->row_facets[row][0] = row;
    fit->row_places[row][0] = stencil_place(at[0], at[1], at[2]);
    const double widths[3] = {stencil_width(stencil, 0, at[0]), stencil_width(stencil, 1, at[1]),
                              stencil_width(stencil, 2, at[2])};
    ppic_queue_facet(queue, widths, stencil->planes[index].normal, stencil->fractions[index],
                     &facets[row]);
    return PPIC_OK;
}

static ppic_status gather_rows(const ppic_stencil *stencil, fit_batch *fit, facet *facets)
{
    const int radius = fit->settings.radius;
    for (int axis = 0; axis < 3; ++axis) {
        for (int n = -radius; n <= radius; ++n) {
            fit->widths[axis][MOST_RADIUS + n][0] = stencil_width(stencil, axis, n);
        }
    }
    facet_batch queue = {0};
    queue.method = fit->settings.method;
    int at[3] = {0, 0, 0};
    TRY(add_row(stencil, at, fit, &queue, facets));
    for (int n = 0; nth_cell(radius, n, at); ++n) {
        const int index = stencil_index(stencil, at);
        if (index != centre_index(stencil) && holds_interface(stencil, index)) {
            TRY(add_row(stencil, at, fit, &queue, facets));
        }
    }
    ppic_flush_facets(&queue);
    return PPIC_OK;
}

ppic_status ppic_fit_paraboloid(const ppic_stencil *stencil, const ppic_fit_options *options,
                                ppic_interface *result)
{
    fit_batch fit = {0};
    TRY(ppic_read_fit_options(options, &fit.settings));
    TRY(validate_stencil(stencil, fit.settings.radius));
    if (stencil->planes == NULL || result == NULL) {
        return PPIC_NULL_POINTER;
    }
    facet facets[MOST_ROWS];
    TRY(gather_rows(stencil, &fit, facets));
    const double widths[3] = {stencil_width(stencil, 0, 0), stencil_width(stencil, 1, 0),
                              stencil_width(stencil, 2, 0)};
    result->plane = stencil->planes[centre_index(stencil)];
    ppic_settle_plane(widths, facets[0].fraction, &result->plane);
    if (fit.settings.method == PPIC_PLIC) {
        ppic_flatten_interface(result, false);
        return PPIC_OK;
    }
    fit.count = 1;
    fit.facets = facets;
    fit.results[0] = result;
    ppic_fit_batch(&fit);
    return PPIC_OK;
}
