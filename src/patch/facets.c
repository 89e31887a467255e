#include "patch/facets.h"

#include <math.h>

/* Keeping such a face whole spares the patch a corner at each spoke of the fan. */
static bool read_parallelogram(const patch_scene *scene, const face_view *face,
                               double corners[4][3])
{
    for (int32_t n = 0; n < 4; ++n) {
        subtract(face_corner(scene->cell, face, face->reversed ? 3 - n : n), scene->centre,
                 corners[n]);
    }
    for (int i = 0; i < 3; ++i) {
        if (fabs(corners[0][i] - corners[1][i] + corners[2][i] - corners[3][i]) >
            EVENT_GAP * scene->size) {
            return false;
        }
    }
    return true;
}

bool ppic_next_facet(const patch_scene *scene, triangle_walk *walk, facet *next)
{
    double corners[4][3];
    next->corner_count = 3;
    if (walk->corners_left == 0 && walk->next_face < count_faces(scene->cell)) {
        const face_view face = view_face(scene->cell, walk->next_face);
        if (face.corner_count == 4 && read_parallelogram(scene, &face, corners)) {
            next->corner_count = 4;
            ++walk->next_face;
        }
    }
    if (next->corner_count == 3 && !next_triangle(walk, corners)) {
        return false;
    }
    next->least_x = HUGE_VAL;
    next->most_x = -HUGE_VAL;
    for (int n = 0; n < next->corner_count; ++n) {
        for (int axis = 0; axis < 3; ++axis) {
            next->corners[n][axis] = dot(scene->surface.axes[axis], corners[n]) / scene->size;
        }
        next->least_x = smaller(next->least_x, next->corners[n][0]);
        next->most_x = larger(next->most_x, next->corners[n][0]);
    }
    return true;
}

/* The quotient, clamped to [0, 1] before it can overflow. */
static double divide_within_unit(double numerator, double denominator)
{
    if (numerator == 0.0 || (numerator < 0.0) != (denominator < 0.0)) {
        return 0.0;
    }
    return fabs(numerator) < fabs(denominator) ? numerator / denominator : 1.0;
}

typedef struct segment_root {
    double x, y;  /* Of the root, or of the nearest miss. */
    bool crosses; /* There is a root. */
    bool touches; /* phi is zero there, up to rounding. */
} segment_root;

/* Where phi rises (sense 1) or falls (sense -1) through zero on the way from p to q. */
static segment_root cross_segment(const patch_scene *scene, const double p[3], const double q[3],
                                  int sense)
{
    const double dx = q[0] - p[0];
    const double dy = q[1] - p[1];
    const double c = p[2] - find_height(scene, p[0], p[1]);
    const double end = q[2] - find_height(scene, q[0], q[1]);
    const double a = scene->surface.a * dx * dx + scene->surface.b * dy * dy;
    const double b = end - c - a;
    const double discriminant = b * b - 4.0 * a * c;
    const double root = sense * sqrt(larger(discriminant, 0.0));
    const double t = sense * b > 0.0 ? divide_within_unit(-2.0 * c, b + root)
                                     : divide_within_unit(root - b, 2.0 * a);
    segment_root found = {.x = p[0] + t * dx, .y = p[1] + t * dy};
    found.touches = fabs(c + t * (b + t * a)) <= EVENT_GAP * (1.0 + fabs(a) + fabs(b));
    /* The signs at the ends decide, so that facets agree along the edges they share. */
    if ((c < 0.0) != (end < 0.0)) {
        found.crosses = (c < 0.0) == (sense > 0);
    } else {
        found.crosses = discriminant > 0.0 && (a < 0.0) == (c < 0.0) && fabs(b + a) < fabs(a);
    }
    return found;
}

/* The facet's chord where coordinate `axis` equals `level`. It starts on the edge that rises. */
static bool slice_facet(const facet *flat, int axis, double level, double ends[2][3])
{
    bool found[2] = {false, false};
    for (int n = 0; n < flat->corner_count; ++n) {
        const double *p = flat->corners[n];
        const double *q = flat->corners[(n + 1) % flat->corner_count];
        const bool rises = p[axis] < level;
        if (rises != (q[axis] < level)) {
            const double *low = rises ? p : q;
            const double *high = rises ? q : p;
            const double t = (level - low[axis]) / (high[axis] - low[axis]);
            for (int i = 0; i < 3; ++i) {
                ends[!rises][i] = low[i] + t * (high[i] - low[i]);
            }
            found[!rises] = true;
        }
    }
    return found[0] && found[1];
}

static double find_event_on_segment(const patch_scene *scene, const double p[3], const double q[3],
                                    double after, double best)
{
    for (int sense = -1; sense <= 1; sense += 2) {
        const segment_root root = cross_segment(scene, p, q, sense);
        if ((root.crosses || root.touches) && root.x > after) {
            best = smaller(best, root.x);
        }
    }
    return best;
}

double ppic_find_next_event(const patch_scene *scene, const facet *flat, double after, double best)
{
    if (flat->most_x <= after || flat->least_x >= best) {
        return best;
    }
    for (int n = 0; n < flat->corner_count; ++n) {
        best = find_event_on_segment(scene, flat->corners[n],
                                     flat->corners[(n + 1) % flat->corner_count], after, best);
    }
    /* The boundary runs along y where the facet and the surface have the same slope in y. */
    double normal[3];
    find_triangle_normal(flat->corners[0], flat->corners[1], flat->corners[2], normal);
    const double numerator = normal[1] - normal[2] * scene->surface.sy;
    const double denominator = 2.0 * normal[2] * scene->surface.b;
    double ends[2][3];
    if (fabs(numerator) < fabs(denominator) &&
        slice_facet(flat, 1, numerator / denominator, ends)) {
        best = find_event_on_segment(scene, ends[0], ends[1], after, best);
    }
    return best;
}

bool ppic_cross_facet(const patch_scene *scene, const facet *flat, double x, int sense, double *y)
{
    double ends[2][3];
    if (x <= flat->least_x || x > flat->most_x || !slice_facet(flat, 0, x, ends)) {
        return false;
    }
    const segment_root root = cross_segment(scene, ends[0], ends[1], sense);
    *y = root.y;
    return root.crosses;
}
