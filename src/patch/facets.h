/* A cell's boundary as flat convex facets, and where the surface crosses them.
 *
 * Coordinates are along the surface's axes, about the centre of the cell, in units of its size. */
#ifndef PPIC_PATCH_FACETS_H
#define PPIC_PATCH_FACETS_H

#include "geometry/paraboloid.h"
#include "geometry/triangles.h"

/* In cell sizes: places that are nearer are one. It is thousands of roundings, since a spare event
 * is harmless and a missed one is not. */
#define EVENT_GAP 1e-12

typedef struct patch_scene {
    const ppic_polyhedron *cell;
    double centre[3], size;
    /* The caller's axes, with coefficients for these coordinates. Its origin is not used. */
    ppic_paraboloid surface;
    double level; /* The surface's z at x = y = 0. */
} patch_scene;

static inline double find_height(const patch_scene *scene, double x, double y)
{
    return scene->level - surface_depth(&scene->surface, x, y);
}

/* A triangle or a parallelogram, counter-clockwise from outside. */
typedef struct facet {
    double corners[4][3];
    int corner_count;
    double least_x, most_x;
} facet;

/* `walk` starts at the scene's centre. False once every facet has been given. */
bool ppic_next_facet(const patch_scene *scene, triangle_walk *walk, facet *next);

/* The least x above `after` at which the patch's boundary meets an edge of the facet or runs along
 * y, or `best` if that is less. */
double ppic_find_next_event(const patch_scene *scene, const facet *flat, double after, double best);

/* As y grows along a line of constant x, the surface enters the cell through a facet at most once
 * (sense 1), and leaves at most once (sense -1). Returns whether it does. Either way, if the line
 * meets the facet, y is set to the place, or to the nearest miss. */
bool ppic_cross_facet(const patch_scene *scene, const facet *flat, double x, int sense, double *y);

#endif
