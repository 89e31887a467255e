/* A host's faces, and the force on them. */
#ifndef PPIC_TESTS_HOST_FORCES_H
#define PPIC_TESTS_HOST_FORCES_H

#include "lattice/host.h"

/* In the unit box. */
typedef struct face_view {
    int32_t cells[2];
    double centre[3], area[3], distance;
} face_view;

face_view view_face(const host *run, int32_t face);

/* The library's own distances are between rougher centres. */
void step_by_centroids(host *run);

/* Of the faces of its own cells, as a share of the largest force. */
double compare_forces(const host *part, const host *whole);

#endif
