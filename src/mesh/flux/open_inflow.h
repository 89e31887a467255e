/* What enters a whole mesh where the host gives no shares.
 *
 * A surface that the flow moves is carried on upstream. One that lies along the flow stays at the
 * inlet for good, so that would feed the fit's errors back, and grow waves. There as much enters a
 * cell as leaves it. */
#ifndef PPIC_MESH_FLUX_OPEN_INFLOW_H
#define PPIC_MESH_FLUX_OPEN_INFLOW_H

#include "mesh/whole_mesh.h"

/* After ppic_meet_inflows. Sets the liquid on the mixed cells' inflows, from that on the others. */
void ppic_infer_inflows(const ppic_mesh *mesh, const ppic_mesh_flow *flow, const double *fractions,
                        double *volumes);

#endif
