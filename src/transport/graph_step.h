/* What the whole steps of meshes and of trees share: the host's arrays are by cell and by face. */
#ifndef PPIC_TRANSPORT_GRAPH_STEP_H
#define PPIC_TRANSPORT_GRAPH_STEP_H

#include "band/cell_graph.h"
#include "transport/step.h"

/* It is the step's grid. */
typedef struct graph_step {
    whole_step step;
    step_calls calls;
    cell_graph graph;
    ppic_mesh_flow flow;
    ppic_step_arrays arrays;
} graph_step;

/* After ppic_begin_step, and once the graph, the memory and the sweeps are set. Checks the host's
 * arguments, makes room, and sets all the calls but reconstruct, sweep and measure. */
ppic_status ppic_prepare_graph_step(graph_step *job, band_memory *memory,
                                    const ppic_mesh_flow *flow, const ppic_step_arrays *arrays);

/* Checks the time step, and the fluxes on the faces of owned cells or on all. */
ppic_status ppic_check_graph_flow(const cell_graph *graph, const ppic_mesh_flow *flow,
                                  bool reads_all);

/* The held_calls that are the same for both. */
#define GRAPH_HELD_CALLS                                                                           \
    .locate = ppic_locate_in_array, .clear = ppic_clear_array, .view_cell = ppic_view_graph_cell,  \
    .list_faces = ppic_list_graph_faces, .list_sharp = ppic_list_graph_sharp,                      \
    .write_face = ppic_write_graph_face, .wet_pure_faces = ppic_wet_pure_graph_faces
grid_cell ppic_view_graph_cell(const held_step *held, int32_t number, double centre[3]);
ppic_status ppic_list_graph_faces(held_step *held, int32_t number, size_t *count);
ppic_status ppic_list_graph_sharp(held_step *held, size_t *count);
void ppic_write_graph_face(const held_step *held, const ppic_field fields[3], ptrdiff_t face,
                           double share);
void ppic_wet_pure_graph_faces(const held_step *held, const ppic_field fields[3]);
double *ppic_locate_in_array(const void *grid, const ppic_field *field, int32_t number);
void ppic_clear_array(const void *grid, const ppic_field *field);

static inline void list_graph_halo(const cell_graph *graph, exchange *ranks)
{
    const size_t owned = (size_t)graph->owned_count;
    ranks->rim = (cell_run){NULL, 0, owned};
    ranks->ghosts = (cell_run){NULL, owned, (size_t)graph->cell_count - owned};
    ranks->strides[0] = 1;
}

#endif
