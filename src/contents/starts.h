/* Where the search for each kind of contents starts. Each returns false if that kind cannot fit. */
#ifndef PPIC_CONTENTS_STARTS_H
#define PPIC_CONTENTS_STARTS_H

#include "contents/cloud.h"
#include "contents/search.h"

/* Of the window on the cloud, in cells. */
#define CLOUD_REACH 2.5

/* A phase, in the cell to be fitted. */
typedef struct wanted_phase {
    const cell_shape *shape;
    double moments[MOMENTS];
    bool is_gas;
} wanted_phase;

/* The stencil's fit, which is about the cell's centre. The first osculates it, and is level in the
 * cell's coordinates, as a search needs. The second is the same surface, and holds either phase. */
contents ppic_adopt_surface(const ppic_paraboloid *surface, const cell_frame *frame);
contents ppic_copy_surface(const ppic_paraboloid *surface, const cell_frame *frame, bool of_gas);

void ppic_start_surface(const wanted_phase *phase, const contents *guess, search_start *start);

/* The plane across the direction of the phase's centroid. */
bool ppic_start_plane(const wanted_phase *phase, search_start *start);

bool ppic_start_film(const wanted_phase *phase, const cloud *points, const cloud_form *form,
                     search_start *start);
bool ppic_start_thread(const wanted_phase *phase, const cloud *points, const cloud_form *form,
                       search_start *start);

/* A lens as wide as the cloud, for where a film ends in a rim. */
bool ppic_start_rim(const wanted_phase *phase, const cloud *points, const cloud_form *form,
                    search_start *start);

/* A body that ends among these cells. */
bool ppic_start_bead(const wanted_phase *phase, const cloud *points, const cloud_form *near,
                     search_start *start);

/* A lens with the phase's own centroid and spread, or a round one. It keeps specks whole. */
bool ppic_start_flake(const wanted_phase *phase, bool is_round, search_start *start);

/* A surface that only pokes through a side of the cell. */
bool ppic_start_cap(const wanted_phase *phase, search_start *start);

#endif
