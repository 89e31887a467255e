/* The boundary of a validated polyhedron as outward triangles: a face with more than three
 * corners is the fan about their mean. */
#ifndef PPIC_GEOMETRY_TRIANGLES_H
#define PPIC_GEOMETRY_TRIANGLES_H

#include "geometry/faces.h"
#include "geometry/vector.h"

typedef struct triangle_walk {
    const ppic_polyhedron *cell;
    const double *origin;
    face_view face;
    int32_t next_face, corners_left;
    double hub[3]; /* The corner that all the face's triangles share. */
} triangle_walk;

/* The corners will be relative to `origin`, which is borrowed. */
static inline triangle_walk start_triangle_walk(const ppic_polyhedron *cell, const double origin[3])
{
    const triangle_walk walk = {.cell = cell, .origin = origin, .face = view_face(cell, 0)};
    return walk;
}

static inline void enter_next_face(triangle_walk *walk)
{
    walk->face = view_face(walk->cell, walk->next_face++);
    const int32_t count = walk->face.corner_count;
    if (count == 3) {
        subtract(face_corner(walk->cell, &walk->face, 2), walk->origin, walk->hub);
        walk->corners_left = 1;
        return;
    }
    /* Offsets from the first corner keep the hub exactly in a face that lies along the axes. */
    const double *first = face_corner(walk->cell, &walk->face, 0);
    double sum[3] = {0.0, 0.0, 0.0};
    for (int32_t corner = 1; corner < count; ++corner) {
        const double *vertex = face_corner(walk->cell, &walk->face, corner);
        for (int axis = 0; axis < 3; ++axis) {
            sum[axis] += vertex[axis] - first[axis];
        }
    }
    for (int axis = 0; axis < 3; ++axis) {
        walk->hub[axis] = (first[axis] - walk->origin[axis]) + sum[axis] / count;
    }
    walk->corners_left = count;
}

/* False once every triangle has been given. */
static inline bool next_triangle(triangle_walk *walk, double corners[3][3])
{
    if (walk->corners_left == 0) {
        if (walk->next_face == count_faces(walk->cell)) {
            return false;
        }
        enter_next_face(walk);
    }
    const face_view *face = &walk->face;
    const int32_t from = --walk->corners_left;
    const int32_t to = from + 1 < face->corner_count ? from + 1 : 0;
    subtract(face_corner(walk->cell, face, face->reversed ? to : from), walk->origin, corners[0]);
    subtract(face_corner(walk->cell, face, face->reversed ? from : to), walk->origin, corners[1]);
    for (int axis = 0; axis < 3; ++axis) {
        corners[2][axis] = walk->hub[axis];
    }
    return true;
}

/* Where the plane normal . p = height crosses an outward triangle: from where the triangle's
 * boundary leaves the liquid to where it enters. False if it does not. */
static inline bool find_triangle_section(double corners[3][3], const double normal[3],
                                         double height, double ends[2][3])
{
    double above[3];
    for (int k = 0; k < 3; ++k) {
        above[k] = dot(normal, corners[k]) - height;
    }
    /* Either one corner is alone on its side, or none is. */
    for (int k = 0; k < 3; ++k) {
        const bool is_wet = above[k] < 0.0;
        if (is_wet == (above[(k + 1) % 3] < 0.0) || is_wet == (above[(k + 2) % 3] < 0.0)) {
            continue;
        }
        for (int end = 0; end < 2; ++end) {
            const int other = (k + (is_wet ? 1 + end : 2 - end)) % 3;
            const double share = above[k] / (above[k] - above[other]);
            for (int i = 0; i < 3; ++i) {
                ends[end][i] = corners[k][i] + share * (corners[other][i] - corners[k][i]);
            }
        }
        return true;
    }
    return false;
}

/* Its length is twice the area. */
static inline void find_triangle_normal(const double p[3], const double q[3], const double r[3],
                                        double normal[3])
{
    double side[2][3];
    subtract(q, p, side[0]);
    subtract(r, p, side[1]);
    cross(side[0], side[1], normal);
}

/* Twice the face's area vector. */
static inline void find_face_normal(const ppic_polyhedron *cell, const face_view *face,
                                    double normal[3])
{
    normal[0] = normal[1] = normal[2] = 0.0;
    for (int32_t k = 2; k < face->corner_count; ++k) {
        double part[3];
        find_triangle_normal(face_corner(cell, face, 0), face_corner(cell, face, k - 1),
                             face_corner(cell, face, k), part);
        for (int i = 0; i < 3; ++i) {
            normal[i] += face->reversed ? -part[i] : part[i];
        }
    }
}

#endif
