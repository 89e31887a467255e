#include "support/solids_of_triangles.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void add_soup_triangle(soup *to, const double a[3], const double b[3], const double c[3])
{
    const ppic_triangle added = {{{a[0], a[1], a[2]}, {b[0], b[1], b[2]}, {c[0], c[1], c[2]}}};
    if (to->count == to->capacity) {
        to->capacity = 2 * to->capacity + 64;
        ppic_triangle *larger = realloc(to->triangles, to->capacity * sizeof added);
        if (larger == NULL) {
            abort();
        }
        to->triangles = larger;
    }
    to->triangles[to->count++] = added;
}

void add_brick(soup *to, ppic_box box)
{
    static const int faces[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                    {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
    double corners[8][3];
    for (int n = 0; n < 24; ++n) {
        corners[n / 3][n % 3] = (n / 3 >> n % 3 & 1 ? box.hi : box.lo)[n % 3];
    }
    for (int n = 0; n < 12; ++n) {
        const int *face = faces[n / 2];
        add_soup_triangle(to, corners[face[0]], corners[face[1 + n % 2]], corners[face[2 + n % 2]]);
    }
}

static void place_on_octant(int octant, int i, int j, int steps, double point[3])
{
    const int counts[3] = {i, j, steps - i - j};
    const double length = sqrt(i * i + j * j + counts[2] * counts[2]);
    for (int axis = 0; axis < 3; ++axis) {
        point[axis] = (octant >> axis & 1 ? -1.0 : 1.0) * counts[axis] / length;
    }
}

void add_ball(soup *to, const double centre[3], double radius, int steps)
{
    const size_t first = to->count;
    for (int octant = 0; octant < 8; ++octant) {
        const size_t start = to->count;
        for (int i = 0; i < steps; ++i) {
            for (int j = 0; i + j < steps; ++j) {
                double p[4][3];
                for (int k = 0; k < 4; ++k) {
                    place_on_octant(octant, i + k % 2, j + k / 2, steps, p[k]);
                }
                add_soup_triangle(to, p[0], p[1], p[2]);
                if (i + j + 1 < steps) {
                    add_soup_triangle(to, p[1], p[3], p[2]);
                }
            }
        }
        if ((octant + octant / 2 + octant / 4) % 2 == 1) {
            turn_inward(to, start);
        }
    }
    move_soup(to, first, radius, NULL, centre);
}

void add_drum(soup *to, double radius, double half_height, int sides)
{
    const double step = 2.0 * acos(-1.0) / sides;
    for (int n = 0; n < sides; ++n) {
        double p[4][3];
        for (int k = 0; k < 4; ++k) {
            p[k][0] = radius * cos((n + k % 2) * step);
            p[k][1] = radius * sin((n + k % 2) * step);
            p[k][2] = k < 2 ? -half_height : half_height;
        }
        add_soup_triangle(to, p[0], p[1], p[3]);
        add_soup_triangle(to, p[0], p[3], p[2]);
        add_soup_triangle(to, p[1], p[0], (double[]){0.0, 0.0, -half_height});
        add_soup_triangle(to, p[2], p[3], (double[]){0.0, 0.0, half_height});
    }
}

void turn_inward(soup *of, size_t first)
{
    for (size_t n = first; n < of->count; ++n) {
        const ppic_triangle was = of->triangles[n];
        memcpy(of->triangles[n].corners[0], was.corners[1], sizeof was.corners[1]);
        memcpy(of->triangles[n].corners[1], was.corners[0], sizeof was.corners[0]);
    }
}

void move_soup(soup *of, size_t first, double scale, double axes[3][3], const double shift[3])
{
    for (size_t n = 3 * first; n < 3 * of->count; ++n) {
        double *point = of->triangles[n / 3].corners[n % 3];
        const double p[3] = {point[0], point[1], point[2]};
        for (int i = 0; i < 3; ++i) {
            const double turned =
                axes != NULL ? axes[i][0] * p[0] + axes[i][1] * p[1] + axes[i][2] * p[2] : p[i];
            point[i] = shift[i] + scale * turned;
        }
    }
}

void shuffle_soup(soup *of, random_stream *stream)
{
    for (size_t n = 1; n < of->count; ++n) {
        const int other = random_below(stream, (int)n + 1);
        const ppic_triangle kept = of->triangles[n];
        of->triangles[n] = of->triangles[other];
        of->triangles[other] = kept;
    }
}
