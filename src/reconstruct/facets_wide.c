#include "reconstruct/facets.h"

WIDE_INLINE void turn_to_frame(const fit_frame *frame, const wide vector[3], wide local[3])
{
    for (int i = 0; i < 3; ++i) {
        const wide part = wide_dot(vector, frame->axes[i]);
        local[i] = i < 2 ? zero_unless(mask_not(frame->is_straight[i]), part) : part;
    }
}

WIDE_INLINE void place_in_frame(const fit_frame *frame, const wide point[3], wide local[3])
{
    const wide arm[3] = {point[0] - frame->origin[0], point[1] - frame->origin[1],
                         point[2] - frame->origin[2]};
    turn_to_frame(frame, arm, local);
}

/* Returns the length that the vector had. Zero stays zero. */
WIDE_INLINE wide shorten_to_one(wide vector[3])
{
    const wide length = wide_sqrt(wide_dot(vector, vector));
    const wide over_length = 1.0 / wide_max(length, splat(LEAST_SUM));
    for (int i = 0; i < 3; ++i) {
        vector[i] = vector[i] * over_length;
    }
    return length;
}

void WIDE(ppic_open_facets)(const fit_stencil *s, facets *all)
{
    all->stencil = s;
    place_in_frame(&s->frame, s->middle, all->middle);
    for (int i = 0; i < 3; ++i) {
        turn_to_frame(&s->frame, s->to_cells[i], all->to_cells[i]);
    }
}

void WIDE(ppic_find_facet)(const facets *all, int n, facet *found)
{
    const fit_stencil *s = all->stencil;
    polygon_moments polygon;
    const wide say = s->cells->gather(s, n, &polygon);
    wide facing[3];
    wide_cross(polygon.spread[0], polygon.spread[1], facing);
    for (int i = 0; i < 3; ++i) {
        facing[i] = facing[i] * polygon.density;
    }
    place_in_frame(&s->frame, polygon.centroid, found->centroid);
    turn_to_frame(&s->frame, polygon.spread[0], found->spread[0]);
    turn_to_frame(&s->frame, polygon.spread[1], found->spread[1]);
    turn_to_frame(&s->frame, facing, found->normal);
    found->area = shorten_to_one(found->normal);
    if (s->frame.is_revolved) {
        /* Its area counts the radius, but its variance is a twelfth of its length squared. */
        found->area = wide_sqrt(12.0 * (wide_dot(found->spread[0], found->spread[0]) +
                                        wide_dot(found->spread[1], found->spread[1])));
    }
    found->area = found->area * say;
    found->distance = count_cells_along(all, found->centroid);
    const wide arm[3] = {found->centroid[0] - all->middle[0], found->centroid[1] - all->middle[1],
                         found->centroid[2] - all->middle[2]};
    found->offset = count_cells_along(all, arm);
}

void WIDE(ppic_find_facet_edge)(const facets *all, int n, facet_edge *found)
{
    const fit_stencil *s = all->stencil;
    contact_row row;
    s->cells->find_contact(s, n, &row);
    wide dry[3];
    wide wall[3];
    wide outward[3]; /* In the wall, away from the liquid. */
    wide_cross(row.wall, row.span, dry);
    place_in_frame(&s->frame, row.point, found->point);
    turn_to_frame(&s->frame, row.wall, wall);
    turn_to_frame(&s->frame, dry, outward);
    shorten_to_one(outward);
    for (int i = 0; i < 3; ++i) {
        found->normal[i] = mad(row.sine, outward[i], row.cosine * wall[i]);
    }
    found->weight = row.weight;
    found->distance = row.distance;
}
