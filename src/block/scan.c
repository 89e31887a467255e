#include "block/scan.h"

#include "block/cell_row.h"

/* Without a map, the phases of a row pass through the stack in runs of this many. */
enum { LONGEST_RUN = 512 };

typedef struct scan {
    ppic_workspace *workspace;
    const grid_view *grid;
    const ppic_field *fraction;
    cell_list *mixed;
    unsigned (*classify)(const double *, ptrdiff_t, size_t, uint8_t *);
} scan;

static unsigned blank_solids(const scan *pass, const cell_row *run, uint8_t *phases)
{
    const double *solid = field_at(&pass->grid->solid, run->first);
    const ptrdiff_t stride = pass->grid->solid.stride[run->axis];
    unsigned found = 0;
    for (ptrdiff_t n = 0; n < run->length; ++n) {
        phases[n] = magnitude_bits(solid[n * stride]) != 0U ? 0U : phases[n];
        found |= phases[n];
    }
    return found;
}

static ppic_status scan_run(const scan *pass, const cell_row *run, uint8_t *phases)
{
    const ppic_field *fraction = pass->fraction;
    const unsigned sought = NOT_A_FRACTION | (pass->mixed != NULL ? IS_MIXED : 0U);
    unsigned found = pass->classify(field_at(fraction, run->first), fraction->stride[run->axis],
                                    (size_t)run->length, phases);
    if (pass->grid->solid.data != NULL) {
        found = blank_solids(pass, run, phases);
    }
    for (ptrdiff_t n = 0; (found & sought) != 0U && n < run->length; ++n) {
        if ((phases[n] & sought) != 0U) {
            int32_t cell[3];
            find_row_cell(run, n, cell);
            TRY(phases[n] == NOT_A_FRACTION
                    ? ppic_fail_at(pass->workspace, cell,
                                   ppic_validate_fraction(*field_at(fraction, cell)))
                    : ppic_append_cell(pass->mixed, cell));
        }
    }
    return PPIC_OK;
}

static ppic_status scan_in_runs(const scan *pass, const cell_row *row)
{
    uint8_t phases[LONGEST_RUN];
    cell_row run = *row;
    for (ptrdiff_t done = 0; done < row->length; done += run.length) {
        find_row_cell(row, done, run.first);
        run.length = row->length - done < LONGEST_RUN ? row->length - done : LONGEST_RUN;
        TRY(scan_run(pass, &run, phases));
    }
    return PPIC_OK;
}

ppic_status ppic_scan_phases(ppic_workspace *workspace, const grid_view *grid,
                             const ppic_field *fraction, const cell_range *range,
                             const phase_map *map, cell_list *mixed)
{
    const scan pass = {workspace, grid, fraction, mixed, SELECT_KERNEL(ppic_classify_row)};
    if (mixed != NULL) {
        mixed->count = 0;
    }
    cell_row row = map != NULL ? first_row_along(range, map->axes) : first_row(range, fraction);
    do {
        TRY(map != NULL ? scan_run(&pass, &row, phases_at(map, row.first))
                        : scan_in_runs(&pass, &row));
    } while (next_row(&row));
    return PPIC_OK;
}

phase_map ppic_lay_out_map(const grid_view *grid, const ppic_field *fraction,
                           const cell_range *covered)
{
    phase_map map = {.covered = *covered};
    ppic_order_axes(fraction, map.axes);
    ptrdiff_t stride = 1;
    for (int n = 0; n < 3; n++) {
        const int axis = map.axes[n];
        map.stride[axis] = grid->flat[axis] ? 0 : stride;
        stride *= (ptrdiff_t)range_length(covered, axis);
    }
    return map;
}
