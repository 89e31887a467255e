/* What drops/census.h asks of a mesh. */
#ifndef PPIC_MESH_FULL_CELLS_H
#define PPIC_MESH_FULL_CELLS_H

const struct body_calls *ppic_mesh_body_calls(void);

#endif
