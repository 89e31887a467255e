/* A flux polyhedron of any size passes the planes of a region, one piece at a time. */
#include "mesh/flux/region.h"

typedef struct region_clip {
    const ppic_paraboloid *surface;
    double length;
    ppic_moments total;
} region_clip;

static void measure_piece(void *context, const flux_surface *piece)
{
    region_clip *clip = context;
    if (clip->surface == NULL) {
        WIDE(ppic_add_whole_moments)(piece, &clip->total);
    } else {
        WIDE(ppic_add_liquid_moments)(piece, clip->surface, clip->length, &clip->total);
    }
}

void WIDE(ppic_pass_planes)(const plane_passage *passage, const flux_surface *piece, int passed,
                            bool is_closed)
{
    if (passed == passage->count) {
        passage->take(passage->context, piece);
        return;
    }
    flux_surface *behind = &passage->spare[passed];
    flux_surface *const sides[2] = {behind, NULL};
    for (int first = 0; first < piece->count;) {
        first = WIDE(ppic_cut_flux_surface)(piece, first, &passage->planes[passed], sides);
        is_closed = is_closed && first >= piece->count;
        const bool may_drop = is_closed && passage->is_needless != NULL;
        if (behind->count > 0 && !(may_drop && passage->is_needless(passage->context, behind))) {
            WIDE(ppic_pass_planes)(passage, behind, passed + 1, is_closed);
        }
    }
}

ppic_moments WIDE(ppic_clip_region)(const flux_view *flux, const convex_region *region,
                                    const ppic_paraboloid *surface)
{
    region_clip clip = {.surface = surface, .length = flux->reach};
    flux_surface spare[MOST_PLANES];
    const plane_passage passage = {region->planes, region->count, spare,
                                   measure_piece,  NULL,          &clip};
    triangle_walk walk = start_triangle_walk(flux->faces, flux->centre);
    flux_surface portion;
    while (fill_portion(&walk, &portion)) {
        WIDE(ppic_pass_planes)(&passage, &portion, 0, false);
    }
    return clip.total;
}
