/* The volume and the first moments of what crosses one face. */
#include "block/flux/ring_flux.h"

static void find_polyhedron_moments(const step_view *step, const sweep_record *record,
                                    const face_flux *face, double first[3])
{
    const region_kernels kernels = select_region_kernels(&step->grid);
    const trace_cache traces = ppic_open_traces(step, &record->phases);
    const donor_cells everywhere = {.filled = UINT32_MAX};
    flux_polyhedron polyhedron;
    moment_sum whole = {.is_volume_only = false};
    kernels.build(&traces, face, 1, &polyhedron);
    kernels.collect(&polyhedron, &everywhere, step->workspace->sweep.pieces.items, &whole);
    memcpy(first, whole.total.first, sizeof whole.total.first);
}

void ppic_find_whole_moments(const step_view *step, const sweep_record *record,
                             const face_flux *face, double first[3])
{
    if (record->sweep == PPIC_SWEEP_UNSPLIT) {
        find_polyhedron_moments(step, record, face, first);
        return;
    }
    if (step->grid.has_rings) {
        const ppic_moments slab = ppic_measure_ring_slab(step, face, NULL);
        memcpy(first, slab.first, sizeof slab.first);
        return;
    }
    first[0] = first[1] = first[2] = 0.0;
    first[face->axis] =
        -0.5 * face->travel * face->travel * face_area(&step->grid, face->axis, face->cell);
}

ppic_moments ppic_measure_flux(const step_view *step, const sweep_record *record,
                               const face_flux *face, bool of_gas)
{
    const grid_view *grid = &step->grid;
    const bool is_bulk = face->on_liquid != of_gas;
    const double sign = of_gas ? -1.0 : 1.0;
    ppic_moments flux = {face_area(grid, face->axis, face->cell) *
                             ((is_bulk ? face->travel : 0.0) + sign * face->excess),
                         {0.0, 0.0, 0.0}};
    if (step->with_first_moments) {
        if (is_bulk && is_open_face(grid, face->axis, face->cell)) {
            ppic_find_whole_moments(step, record, face, flux.first);
        }
        for (int i = 0; i < 3; i++) {
            flux.first[i] += sign * face->first[i];
        }
    }
    return flux;
}
