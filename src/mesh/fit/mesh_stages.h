/* The stages of a reconstruction on a whole mesh, for a caller that exchanges between them. */
#ifndef PPIC_MESH_FIT_MESH_STAGES_H
#define PPIC_MESH_FIT_MESH_STAGES_H

#include "mesh/whole_mesh.h"
#include "reconstruct/stages.h"

/* All ranks call it together. With `seeks_boxes`, the cells among boxes get the fits of a block. */
ppic_status ppic_run_mesh_stages(ppic_mesh *mesh, const double *fractions, exchange *ranks,
                                 const fit_settings *settings, bool seeks_boxes);

#endif
