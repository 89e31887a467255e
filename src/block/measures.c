/* ppic_measure_interfaces. Areas wait in the workspace, so that a failure leaves the fields
 * unchanged. */
#include "block/measures.h"

#include "block/cell_row.h"
#include "block/fit/box_interface.h"
#include "block/sharp_faces.h"
#include "block/workspace.h"
#include "geometry/cells.h"
#include "geometry/vector.h"
#include "reconstruct/wisps.h"

static bool is_measured(const grid_view *grid, const int32_t cell[3])
{
    return range_contains(&grid->cells, cell) && !is_solid(grid, cell);
}

/* In a ring each point counts r / r_centre. Half of the box if the surface cannot be cut. */
static double measure_liquid(const grid_view *grid, const int32_t cell[3], const ppic_box *box,
                             const ppic_paraboloid *surface)
{
    ppic_moments liquid = {0.5 * measure_box_volume(box), {0.0, 0.0, 0.0}};
    if (!grid->has_rings) {
        (void)ppic_clip_box_volume(box, surface, &liquid.volume);
        return liquid.volume;
    }
    (void)ppic_clip_box(box, surface, &liquid);
    return liquid.volume + liquid.first[grid->radial] / cell_radius(grid, cell[grid->radial]);
}

/* A wisp has no curvature to give, so its area fades out, or it would dilute its neighbours'.
 * Planes never fall back, so there its place in a corner alone tells it. */
static double fade_wisp(const grid_view *grid, const int32_t cell[3], const ppic_box *box,
                        const ppic_interface *interface, bool has_curvature)
{
    double widths[3];
    cell_widths(grid, cell, widths);
    const double whole = widths[0] * widths[1] * widths[2];
    if ((has_curvature && interface->fell_back == 0.0) || whole == 0.0) {
        return 1.0;
    }
    const double fraction = measure_liquid(grid, cell, box, &interface->surface) / whole;
    const double share = scarcer_share(fraction) / WISP_FRACTION;
    return ppic_is_corner_plane(widths, find_flat_axes(grid), fraction, interface->surface.axes[2])
               ? share * share
               : 1.0;
}

/* By Pappus's rule a ring's area is the meridian's length times the path of its centroid. */
static double measure_area(const grid_view *grid, const int32_t cell[3], const ppic_patch *patch)
{
    const double area = larger(patch->area, 0.0);
    if (!grid->has_rings) {
        return area;
    }
    const double radius = cell_radius(grid, cell[grid->radial]) + patch->centroid[grid->radial];
    return TWO_PI * larger(radius, 0.0) * (area / cell_width(grid, 2, cell[2]));
}

ppic_status ppic_measure_box_area(const grid_view *grid, const int32_t cell[3],
                                  const ppic_interface *interface, bool has_curvature, double *area)
{
    const ppic_box box = centred_box(grid, cell);
    ppic_patch patch;
    TRY(ppic_integrate_box_patch(&box, &interface->surface, &patch));
    *area =
        measure_area(grid, cell, &patch) * fade_wisp(grid, cell, &box, interface, has_curvature);
    return PPIC_OK;
}

/* Into the workspace's results, by slot. */
static ppic_status find_areas(ppic_workspace *workspace, const grid_view *grid)
{
    const interface_store *store = &workspace->store;
    TRY(RESERVE(workspace->call.results, store->cells.count));
    for (size_t slot = 0; slot < store->cells.count; ++slot) {
        const int32_t *cell = listed_cell(&store->cells, slot);
        if (is_measured(grid, cell)) {
            const ppic_status status =
                ppic_measure_box_area(grid, cell, slot_interface(store, slot), store->has_curvature,
                                      &workspace->call.results.items[slot]);
            TRY(status == PPIC_OK ? status : ppic_fail_at(workspace, cell, status));
        }
    }
    return PPIC_OK;
}

/* Cells without a slot get 0. */
static void write_slots(const interface_store *store, const grid_view *grid, const double *values,
                        const ppic_field *field)
{
    clear_cells(&grid->cells, field);
    for (size_t slot = 0; slot < store->cells.count; ++slot) {
        const int32_t *cell = listed_cell(&store->cells, slot);
        if (is_measured(grid, cell)) {
            *field_at(field, cell) = values[slot];
        }
    }
}

static void write_areas(const interface_store *store, const grid_view *grid, const double *areas,
                        const ppic_field *field)
{
    write_slots(store, grid, areas, field);
    const sharp_cell *sharp = store->memory.sharp_cells.items;
    for (size_t n = 0; n < store->sharp_count; ++n) {
        if (is_measured(grid, sharp[n].cell)) {
            double *area = field_at(field, sharp[n].cell);
            *area = blend_area(&sharp[n].sums, *area);
        }
    }
}

static void write_curvatures(const interface_store *store, const grid_view *grid,
                             const ppic_field *field)
{
    clear_cells(&grid->cells, field);
    for (size_t slot = 0; slot < store->cells.count; ++slot) {
        const int32_t *cell = listed_cell(&store->cells, slot);
        if (is_measured(grid, cell)) {
            *field_at(field, cell) = slot_interface(store, slot)->curvature;
        }
    }
    const sharp_cell *sharp = store->memory.sharp_cells.items;
    for (size_t n = 0; store->has_curvature && n < store->sharp_count; ++n) {
        if (is_measured(grid, sharp[n].cell)) {
            const ppic_interface *own = covered_interface(store, sharp[n].cell);
            const bool has_fit = own != NULL && own->fell_back == 0.0;
            double *curvature = field_at(field, sharp[n].cell);
            *curvature = blend_curvature(&sharp[n].sums, has_fit, *curvature);
        }
    }
}

ppic_status ppic_measure_roughness(ppic_workspace *workspace, const ppic_block *block,
                                   const ppic_field *roughness)
{
    grid_view grid;
    ppic_field view;
    TRY(ppic_view_block(workspace, block, 0, &grid));
    TRY(workspace != NULL ? ppic_view_field(&grid, roughness, &view) : PPIC_NULL_POINTER);
    const interface_store *store = &workspace->store;
    if (!store_covers(store, &grid.cells)) {
        return PPIC_MISSING_STAGE;
    }
    if (!store->has_curvature) {
        clear_cells(&grid.cells, &view);
        return PPIC_OK;
    }
    write_slots(store, &grid, store->memory.roughness.items, &view);
    const sharp_cell *sharp = store->memory.sharp_cells.items;
    for (size_t n = 0; n < store->sharp_count; ++n) {
        if (is_measured(&grid, sharp[n].cell)) {
            double *value = field_at(&view, sharp[n].cell);
            *value = larger(*value, find_sharp_roughness(&sharp[n].sums));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_measure_interfaces(ppic_workspace *workspace, const ppic_block *block,
                                    const ppic_field *curvature, const ppic_field *area)
{
    grid_view grid;
    ppic_field views[2] = {{0}};
    TRY(ppic_view_block(workspace, block, 0, &grid));
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(curvature != NULL ? ppic_view_field(&grid, curvature, &views[0]) : PPIC_OK);
    TRY(area != NULL ? ppic_view_field(&grid, area, &views[1]) : PPIC_OK);
    TRY(ppic_check_outputs(&grid, views, 2));
    if (!store_covers(&workspace->store, &grid.cells)) {
        return PPIC_MISSING_STAGE;
    }
    if (area != NULL) {
        TRY(find_areas(workspace, &grid));
        write_areas(&workspace->store, &grid, workspace->call.results.items, &views[1]);
    }
    if (curvature != NULL) {
        write_curvatures(&workspace->store, &grid, &views[0]);
    }
    return PPIC_OK;
}
