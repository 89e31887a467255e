/* Cutting and measuring flux surfaces, one triangle per lane. */
#include "clip/flux_surface.h"

#include "clip/cones.h"
#include "clip/kernels/triangle_queue.h"
#include "geometry/vector.h"

typedef struct corner {
    wide at[3];
    wide height; /* Above the plane. */
} corner;

/* Idle lanes hold the origin. */
WIDE_INLINE corner load_corner(const flux_surface *from, int which, int first, wide_mask active)
{
    corner loaded;
    UNROLLED
    for (int i = 0; i < 3; i++) {
        loaded.at[i] = zero_unless(active, wide_load(&from->corners[which][i][first]));
    }
    loaded.height = splat(0.0);
    return loaded;
}

WIDE_INLINE corner place_corner(corner p, const corner *hub, const wide normal[3])
{
    const wide offset[3] = {p.at[0] - hub->at[0], p.at[1] - hub->at[1], p.at[2] - hub->at[2]};
    p.height = wide_dot(offset, normal);
    return p;
}

WIDE_INLINE corner choose_corner(wide_mask mask, corner p, corner q)
{
    const corner chosen = {{choose(mask, p.at[0], q.at[0]), choose(mask, p.at[1], q.at[1]),
                            choose(mask, p.at[2], q.at[2])},
                           choose(mask, p.height, q.height)};
    return chosen;
}

WIDE_INLINE wide_mask coincide(const corner *p, const corner *q)
{
    return mask_and(is_equal(p->at[0], q->at[0]),
                    mask_and(is_equal(p->at[1], q->at[1]), is_equal(p->at[2], q->at[2])));
}

/* Where the edge from p to q meets the plane; p itself in lanes that are not cut. It starts from
 * the end in front, so both triangles at the edge get the same bits. Otherwise a later plane
 * through the point could part them, and leave the surface open. */
WIDE_INLINE corner crossing(const corner *p, const corner *q, wide_mask cut)
{
    const wide_mask backwards = mask_and(cut, is_negative(p->height));
    const corner from = choose_corner(backwards, *q, *p);
    const corner to = choose_corner(backwards, *p, *q);
    const wide t = zero_unless(cut, from.height) / choose(cut, from.height - to.height, splat(1.0));
    const corner met = {{mad(t, to.at[0] - from.at[0], from.at[0]),
                         mad(t, to.at[1] - from.at[1], from.at[1]),
                         mad(t, to.at[2] - from.at[2], from.at[2])},
                        splat(0.0)};
    return met;
}

WIDE_INLINE void append(flux_surface *to, wide_mask keep, corner p, corner q, corner r)
{
    if (WIDE_LANES == 1 && !any_lane(keep)) {
        return;
    }
    const int end = to->count;
    UNROLLED
    for (int i = 0; i < 3; i++) {
        wide_store(&to->corners[0][i][end], wide_pack(keep, p.at[i]));
        wide_store(&to->corners[1][i][end], wide_pack(keep, q.at[i]));
        wide_store(&to->corners[2][i][end], wide_pack(keep, r.at[i]));
    }
    to->count = end + count_lanes(keep);
}

/* Triangles (a, b, c), turned so that a plane which cuts one leaves a alone on its side. The plane
 * meets ab at p and ac at q, and parts the tip (a, p, q) from the base (p, b, c), (p, c, q). */
typedef struct cut_triangles {
    corner a, b, c, p, q;
    wide_mask active, cut, a_behind, capped;
} cut_triangles;

WIDE_INLINE cut_triangles cut_lanes(const corner v[3], const corner *hub, wide_mask active)
{
    const wide_mask behind = is_negative(v[0].height);
    const wide_mask apart1 = mask_xor(behind, is_negative(v[1].height));
    const wide_mask apart2 = mask_xor(behind, is_negative(v[2].height));
    const wide_mask lone1 = mask_but(apart1, apart2);
    const wide_mask lone2 = mask_but(apart2, apart1);
    cut_triangles t;
    t.active = active;
    t.cut = mask_and(active, mask_or(apart1, apart2));
    t.a = choose_corner(lone1, v[1], choose_corner(lone2, v[2], v[0]));
    t.b = choose_corner(lone1, v[2], choose_corner(lone2, v[0], v[1]));
    t.c = choose_corner(lone1, v[0], choose_corner(lone2, v[1], v[2]));
    t.p = crossing(&t.a, &t.b, t.cut);
    t.q = crossing(&t.a, &t.c, t.cut);
    t.a_behind = is_negative(t.a.height);
    t.capped = mask_but(t.cut, mask_or(is_equal(t.a.height, splat(0.0)),
                                       mask_or(coincide(&t.p, hub), coincide(&t.q, hub))));
    return t;
}

/* `with_a` marks the lanes whose corner a lies on this side. Grid planes pass through many corners,
 * so it pays to drop the triangles that then have no area. */
WIDE_INLINE void keep_side(const cut_triangles *t, wide_mask with_a, const corner *hub,
                           flux_surface *side)
{
    const wide_mask a_on = mask_and(t->cut, is_equal(t->a.height, splat(0.0)));
    const wide_mask b_on = is_equal(t->b.height, splat(0.0));
    const wide_mask c_on = is_equal(t->c.height, splat(0.0));
    const wide_mask tip = mask_and(t->cut, with_a);
    const wide_mask base = mask_but(t->cut, with_a);

    /* An uncut triangle has p = a, so it passes as the first half of a base. */
    append(side, mask_or(mask_but(mask_and(t->active, with_a), a_on), mask_but(base, b_on)), t->p,
           choose_corner(tip, t->q, t->b), choose_corner(tip, t->a, t->c));
    if (any_lane(t->cut)) {
        append(side, mask_but(base, mask_or(a_on, c_on)), t->p, t->c, t->q);
        append(side, t->capped, *hub, choose_corner(with_a, t->q, t->p),
               choose_corner(with_a, t->p, t->q));
    }
}

/* A triangle leaves at most three on a side. */
static bool has_room(const flux_surface *side)
{
    return side == NULL || side->count + 3 * WIDE_LANES <= MOST_TRIANGLES;
}

int WIDE(ppic_cut_flux_surface)(const flux_surface *whole, int first, const cutting_plane *plane,
                                flux_surface *const sides[2])
{
    const corner hub = {{splat(plane->hub[0]), splat(plane->hub[1]), splat(plane->hub[2])},
                        splat(0.0)};
    const wide normal[3] = {splat(plane->normal[0]), splat(plane->normal[1]),
                            splat(plane->normal[2])};
    flux_surface *const behind = sides[0];
    flux_surface *const ahead = sides[1];
    for (int side = 0; side < 2; side++) {
        if (sides[side] != NULL) {
            sides[side]->count = 0;
        }
    }
    for (; first < whole->count && has_room(behind) && has_room(ahead); first += WIDE_LANES) {
        const wide_mask active = first_lanes(whole->count - first);
        const corner v[3] = {place_corner(load_corner(whole, 0, first, active), &hub, normal),
                             place_corner(load_corner(whole, 1, first, active), &hub, normal),
                             place_corner(load_corner(whole, 2, first, active), &hub, normal)};
        const cut_triangles t = cut_lanes(v, &hub, active);
        if (behind != NULL) {
            keep_side(&t, t.a_behind, &hub, behind);
        }
        if (ahead != NULL) {
            keep_side(&t, mask_not(t.a_behind), &hub, ahead);
        }
    }
    return first;
}

void WIDE(ppic_add_whole_moments)(const flux_surface *piece, ppic_moments *total)
{
    cone_sums cones = no_cones();
    for (int n = 0; n < piece->count; n += WIDE_LANES) {
        const wide_mask active = first_lanes(piece->count - n);
        const corner a = load_corner(piece, 0, n, active);
        const corner b = load_corner(piece, 1, n, active);
        const corner c = load_corner(piece, 2, n, active);
        add_cone(b.at, c.at, a.at, splat(1.0), &cones);
    }
    const ppic_moments whole = total_cones(&cones);
    total->volume += whole.volume;
    for (int i = 0; i < 3; i++) {
        total->first[i] += whole.first[i];
    }
}

/* The surface's frame: coordinate i is rows[i] . (p, 1). */
typedef struct surface_frame {
    double rows[3][4];
} surface_frame;

WIDE_INLINE surface_frame scale_frame(const ppic_paraboloid *surface, double length)
{
    const double shrink = 1.0 / length;
    surface_frame frame;
    UNROLLED
    for (int i = 0; i < 3; i++) {
        UNROLLED
        for (int j = 0; j < 3; j++) {
            frame.rows[i][j] = surface->axes[i][j] * shrink;
        }
        frame.rows[i][3] = -dot(frame.rows[i], surface->origin);
    }
    return frame;
}

WIDE_INLINE void frame_triangles(const flux_surface *piece, int first, const surface_frame *frame,
                                 framed_triangle *triangle)
{
    const wide_mask active = first_lanes(piece->count - first);
    UNROLLED
    for (int k = 0; k < 3; k++) {
        const corner p = load_corner(piece, k, first, active);
        UNROLLED
        for (int i = 0; i < 3; i++) {
            const double *row = frame->rows[i];
            triangle->corners[k][i] =
                mad(p.at[0], splat(row[0]),
                    mad(p.at[1], splat(row[1]), mad(p.at[2], splat(row[2]), splat(row[3]))));
        }
    }
}

void WIDE(ppic_queue_liquid)(const flux_surface *piece, const ppic_paraboloid *surface,
                             double length, double sign, volume_queue *queue)
{
    const surface_frame frame = scale_frame(surface, length);
    const wide scale = splat(sign * length * length * length);
    framed_triangle triangle;
    triangle.phi = scale_surface(surface, length);
    for (int n = 0; n < piece->count; n += WIDE_LANES) {
        frame_triangles(piece, n, &frame, &triangle);
        add_triangle_volumes(&triangle, first_lanes(piece->count - n), scale, queue);
    }
}

void WIDE(ppic_add_liquid_moments)(const flux_surface *piece, const ppic_paraboloid *surface,
                                   double length, ppic_moments *total)
{
    const surface_frame frame = scale_frame(surface, length);
    framed_triangle triangle;
    triangle.phi = scale_surface(surface, length);
    wide terms[TERMS];
    for (int i = 0; i < TERMS; i++) {
        terms[i] = splat(0.0);
    }
    for (int n = 0; n < piece->count; n += WIDE_LANES) {
        const wide_mask active = first_lanes(piece->count - n);
        frame_triangles(piece, n, &frame, &triangle);
        WIDE(ppic_add_triangle_terms)(&triangle, splat(1.0), active, ORDER_FIRST, terms);
    }
    const double cube = length * length * length;
    const double volume = cube * wide_sum(terms[TERM_VOLUME]);
    total->volume += volume;
    for (int k = 0; k < 3; k++) {
        const double along = cube * length * wide_sum(terms[TERM_FIRST + k]);
        total->first[k] += volume * surface->origin[k];
        for (int i = 0; i < 3; i++) {
            total->first[i] += along * surface->axes[k][i];
        }
    }
}
