/* The surface of a flux polyhedron or of a piece of one, as unconnected outward triangles. Grids
 * and meshes both cut and measure their fluxes in this form.
 *
 * Every operation here is a sum over triangles, so a surface of any size may pass through in
 * portions. Its moments count each point with its winding number. For *_wide.c files. */
#ifndef PPIC_CLIP_FLUX_SURFACE_H
#define PPIC_CLIP_FLUX_SURFACE_H

#include "geometry/triangles.h"
#include "wide/wide.h"

enum {
    MOST_TRIANGLES =
        72, /* In a portion: what a cut can leave of a grid's polyhedron, rounded up. */
    TRIANGLE_PADDING = 8 /* Room to store a whole vector after the last. */
};

typedef struct flux_surface {
    double corners[3][3][MOST_TRIANGLES + TRIANGLE_PADDING]; /* [corner][axis][triangle] */
    int count;
} flux_surface;

/* Returns false when the walk has no triangles left for it. */
static inline bool fill_portion(triangle_walk *walk, flux_surface *portion)
{
    double corners[3][3];
    int count = 0;
    for (; count < MOST_TRIANGLES && next_triangle(walk, corners); ++count) {
        UNROLLED
        for (int n = 0; n < 9; ++n) {
            portion->corners[n / 3][n % 3][count] = corners[n / 3][n % 3];
        }
    }
    portion->count = count;
    return count > 0;
}

/* A plane, and the point on it about which cut surfaces are closed again by a fan. All portions of
 * a surface need the same hub. A corner of the surface is the cheapest one. */
typedef struct cutting_plane {
    double normal[3], hub[3];
} cutting_plane;

/* Replaces sides[0] by what lies behind the plane and sides[1] by the rest, each with its cap.
 * Either may be NULL. Starts at triangle `first`, stops before a side can overflow, and returns
 * the triangle at which to go on. */
int WIDE(ppic_cut_flux_surface)(const flux_surface *whole, int first, const cutting_plane *plane,
                                flux_surface *const sides[2]);

/* Whoever starts a sum decides whether its first moments are worth their cost. */
typedef struct moment_sum {
    ppic_moments total;
    bool is_volume_only;
} moment_sum;

/* Adds the moments of all that the surface encloses. */
void WIDE(ppic_add_whole_moments)(const flux_surface *piece, ppic_moments *total);

/* The same for the part below a paraboloid. `length` is the size of the cell. */
void WIDE(ppic_add_liquid_moments)(const flux_surface *piece, const ppic_paraboloid *surface,
                                   double length, ppic_moments *total);

/* The volume alone, times `sign`. It is quicker, since many pieces share the lanes. */
struct volume_queue;
void WIDE(ppic_queue_liquid)(const flux_surface *piece, const ppic_paraboloid *surface,
                             double length, double sign, struct volume_queue *queue);

#endif
