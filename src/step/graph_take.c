#include "step/take.h"
#include "tension/graph_force.h"
#include "tension/thin.h"

static void hand_over(double *to, const double *from, size_t first, size_t count)
{
    if (to != NULL) {
        memcpy(to, from + first, count * sizeof *to);
    }
}

ppic_status ppic_take_graph_step(graph_step *job, ppic_step_report *report)
{
    whole_step *step = &job->step;
    const ppic_step_arrays *arrays = &job->arrays;
    const step_buffers *buffers = &step->memory->buffers;
    TRY(ppic_take_step(step));
    if (arrays->forces != NULL) {
        const double *const fields[3] = {buffers->fractions.items, buffers->measures.items,
                                         buffers->measures.items + step->cell_count};
        LOCALLY(&step->ranks,
                ppic_find_graph_forces(&job->graph, step->options.tension, arrays->distances,
                                       fields, buffers->forces.items));
    }
    if (has_thin_tension(step) || has_tension_field(step)) {
        LOCALLY(&step->ranks, ppic_complete_graph_forces(job, buffers->forces.items));
    }
    TRY(ppic_finish_step(step, report));
    for (int32_t face = 0; arrays->fluxes != NULL && face < job->graph.face_count; ++face) {
        /* What overflowed among ghosts is their ranks' to report. */
        arrays->fluxes[face] = owns_face(&job->graph, face) ? buffers->fluxes.items[face] : 0.0;
    }
    hand_over(arrays->forces, buffers->forces.items, 0, step->face_count);
    hand_over(arrays->curvatures, buffers->measures.items, 0, step->cell_count);
    hand_over(arrays->areas, buffers->measures.items, step->cell_count, step->cell_count);
    /* A substep that was too long has left its mark. */
    job->graph.fault[0] = job->graph.fault[1] = NOWHERE;
    return PPIC_OK;
}
