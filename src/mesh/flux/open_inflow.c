#include "mesh/flux/open_inflow.h"

#include "geometry/paraboloid.h"
#include "mesh/flux/inflow.h"
#include "mesh/mesh_faces.h"

#include <math.h>

/* The speed of a surface along its normal, over what the flow along the inlet alone would give it.
 * It is 0 on a level stream through a slanted inlet, and 1 on a level that rises. The tests pass
 * with threefold either way. */
#define STEADY_RATIO 0.1
#define RISING_RATIO 0.3

/* Of a cell, over one step. */
typedef struct inflow_sums {
    double inflow, carried; /* All that enters, and its liquid if the surface carries on. */
    double loss;            /* What the update takes from the cell, if no liquid enters. */
    double across[3];       /* The inflows' unit normal, weighted by what enters. */
} inflow_sums;

static inflow_sums sum_faces(const ppic_mesh *mesh, const ppic_mesh_flow *flow, double fraction,
                             const near_cell *near, const double *volumes)
{
    const upstream_view *view = &near->upstream;
    ppic_paraboloid midway = near->interface.surface;
    const double travel = smaller(view->speed * flow->time_step,
                                  2.0 * ppic_measure_spread(&near->measures, view->way));
    for (int i = 0; i < 3; ++i) {
        midway.origin[i] += 0.5 * travel * view->way[i];
    }
    inflow_sums sums = {.inflow = 0.0};
    FOR_EACH_LISTED (face, mesh->cell_faces, near->index) {
        const double volume = flow->face_fluxes[*face] * flow->time_step;
        const bool enters = is_inflow(mesh, flow, *face);
        /* The update gives all expansion to the cell's main phase. */
        const double out = (enters ? 0.0 : volumes[*face]) - (fraction > 0.5 ? volume : 0.0);
        sums.loss += mesh->owners[*face] == near->index ? out : -out;
        if (enters) {
            double normal[3];
            ppic_find_face_area(mesh, *face, normal);
            normalise_any(normal);
            sums.inflow -= volume;
            sums.carried -= volume * ppic_find_wetted_share(mesh, *face, view->way, &midway);
            for (int i = 0; i < 3; ++i) {
                sums.across[i] += volume * normal[i];
            }
        }
    }
    normalise_any(sums.across);
    return sums;
}

/* What the flow along the inlet adds, as when a tide rises. It reads no slope upstream. */
static double measure_rise(const upstream_view *view, const double across[3], double time_step)
{
    const double whole = dot(view->way, view->normal);
    const double along = whole - dot(view->way, across) * dot(across, view->normal);
    const double excess = (along < 0.0 ? -whole : whole) - STEADY_RATIO * fabs(along);
    const double cosine = clamp(excess / (RISING_RATIO - STEADY_RATIO), 0.0, fabs(along));
    return copysign(cosine, along) * smaller(view->speed * time_step, PPIC_MAX_MAGNITUDE) *
           view->area;
}

static void infer_inflow(const ppic_mesh *mesh, const ppic_mesh_flow *flow, double fraction,
                         const near_cell *near, double *volumes)
{
    const inflow_sums sums = sum_faces(mesh, flow, fraction, near, volumes);
    if (sums.inflow == 0.0) {
        return;
    }
    const double held = sums.loss + measure_rise(&near->upstream, sums.across, flow->time_step);
    const double wanted = sums.carried + near->upstream.steadiness * (held - sums.carried);
    /* Nor does the cell overflow, if the inflow can help that. */
    const double least = sums.loss - fraction * mesh->volumes[near->index];
    const double liquid = clamp(wanted, least, least + mesh->volumes[near->index]);
    const double share = clamp(liquid, 0.0, sums.inflow) / sums.inflow;
    FOR_EACH_LISTED (face, mesh->cell_faces, near->index) {
        if (is_inflow(mesh, flow, *face)) {
            volumes[*face] = share * (flow->face_fluxes[*face] * flow->time_step);
        }
    }
}

void ppic_infer_inflows(const ppic_mesh *mesh, const ppic_mesh_flow *flow, const double *fractions,
                        double *volumes)
{
    for (int32_t n = 0; n < mesh->owned_mixed_count; ++n) {
        const near_cell *near = find_interface(mesh, mesh->mixed[n]);
        if (near != NULL && near->upstream.speed > 0.0) {
            infer_inflow(mesh, flow, fractions[near->index], near, volumes);
        }
    }
}
