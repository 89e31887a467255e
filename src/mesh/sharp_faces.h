/* The sharp faces of a whole mesh: see tension/sharp.h. */
#ifndef PPIC_MESH_SHARP_FACES_H
#define PPIC_MESH_SHARP_FACES_H

#include "mesh/whole_mesh.h"
#include "tension/sharp.h"

typedef struct sharp_face {
    int32_t face;
    double fractions[2]; /* Of its owner and its neighbour. */
} sharp_face;

/* Puts those of these fractions, which are sorted, behind the mesh's own, and counts them. */
ppic_status ppic_find_sharp_faces(ppic_mesh *mesh, const double *fractions, size_t *count);

/* Makes them the mesh's own. */
void ppic_keep_sharp_faces(ppic_mesh *mesh, size_t count);

/* Lists the owned cells with sharp faces in the other cell set, and their sums in the same order.
 */
ppic_status ppic_measure_sharp_faces(ppic_mesh *mesh);

#endif
