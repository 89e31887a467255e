/* Closed surfaces of triangles, for the tests and the benchmark of enclosures. */
#ifndef PPIC_TESTS_SOLIDS_OF_TRIANGLES_H
#define PPIC_TESTS_SOLIDS_OF_TRIANGLES_H

#include "random.h"

/* Start from = {0}, and free the triangles. Each solid is added facing outward. */
typedef struct soup {
    ppic_triangle *triangles;
    size_t count, capacity;
} soup;

void add_soup_triangle(soup *to, const double a[3], const double b[3], const double c[3]);

/* 12 triangles. */
void add_brick(soup *to, ppic_box box);

/* 8 steps^2 triangles of about one size, with their corners on a sphere. One step is an octahedron.
 */
void add_ball(soup *to, const double centre[3], double radius, int steps);

/* 4 sides slivers about the z axis. The seam at 2 pi is left as rounding makes it. */
void add_drum(soup *to, double radius, double half_height, int sides);

/* These change the triangles from `first` on. The second takes p to shift + scale axes p, and
 * `axes` may be NULL. */
void turn_inward(soup *of, size_t first);
void move_soup(soup *of, size_t first, double scale, double axes[3][3], const double shift[3]);

void shuffle_soup(soup *of, random_stream *stream);

#endif
