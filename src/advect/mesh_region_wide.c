/* A flux polyhedron of any size passes the knives of a region, one soup at a time. */
#include "advect/mesh_region.h"

#include "geometry/triangles.h"

typedef struct region_clip {
    const convex_region *region;
    const ppic_paraboloid *surface;
    double length;
    ppic_moments sum;
} region_clip;

static void measure_piece(region_clip *clip, const soup *piece)
{
    if (clip->surface == NULL) {
        WIDE(ppic_add_soup)(piece, true, &clip->sum);
    } else {
        WIDE(ppic_add_soup_liquid)(piece, clip->surface, clip->length, true, &clip->sum);
    }
}

static void pass_knives(region_clip *clip, const soup *piece, int passed)
{
    if (passed == clip->region->count) {
        measure_piece(clip, piece);
        return;
    }
    soup behind;
    soup *const sides[2] = {&behind, NULL};
    for (int first = 0; first < piece->count;) {
        first = WIDE(ppic_cut_soup)(piece, first, &clip->region->knives[passed], sides);
        if (behind.count > 0) {
            pass_knives(clip, &behind, passed + 1);
        }
    }
}

/* Returns false when the walk has no triangles left for it. */
static bool fill_soup(triangle_walk *walk, soup *portion)
{
    double corners[3][3];
    int count = 0;
    for (; count < SOUP_CAPACITY && next_triangle(walk, corners); ++count) {
        UNROLLED
        for (int n = 0; n < 9; ++n) {
            portion->corners[n / 3][n % 3][count] = corners[n / 3][n % 3];
        }
    }
    portion->count = count;
    return count > 0;
}

ppic_moments WIDE(ppic_clip_region)(const flux_view *flux, const convex_region *region,
                                    const ppic_paraboloid *surface)
{
    region_clip clip = {.region = region, .surface = surface, .length = flux->reach};
    triangle_walk walk = start_triangle_walk(flux->faces, flux->centre);
    soup portion;
    while (fill_soup(&walk, &portion)) {
        pass_knives(&clip, &portion, 0);
    }
    return clip.sum;
}
