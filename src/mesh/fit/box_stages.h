/* The stages for the cells that lie among boxes. The block's code fits those many times as fast. */
#ifndef PPIC_MESH_FIT_BOX_STAGES_H
#define PPIC_MESH_FIT_BOX_STAGES_H

#include "mesh/whole_mesh.h"
#include "reconstruct/stages.h"

/* What a stage finds for one of the mesh's owned mixed cells. */
typedef struct stage_result {
    ppic_interface interface;
    double roughness;
    bool is_found;
} stage_result;

/* Writes the results of those cells, and leaves the others' alone. Uses both cell sets. */
ppic_status ppic_run_box_stage(ppic_mesh *mesh, const double *fractions, fit_stage stage,
                               const fit_settings *settings, stage_result *results);

#endif
