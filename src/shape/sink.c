#include "shape/sink.h"

static void add_point(moment_sink *sink, const shape_piece *piece, const double at[3],
                      double weight)
{
    double point[3];
    place_in_cube(piece, at[0], at[1], at[2], point);
    weight *= sink->weight * weigh_slice(piece, at[0]) * weigh_column(piece, at[1]) *
              weigh_radius(piece, 2, at[2]);
    sink->moments[0] += weight;
    for (int i = 0; i < 3; ++i) {
        point[i] -= sink->centre[i];
        sink->moments[FIRST_MOMENT + i] += weight * point[i];
        for (int j = 0; j <= i; ++j) {
            sink->moments[second_moment(i, j)] += weight * point[i] * point[j];
        }
    }
}

/* Three Gauss points along each axis are exact, in a tetrahedron too. */
void ppic_pour(moment_sink *sink, const shape_piece *piece, bool is_liquid, int fixed,
               const double at[3], const double run[2], double weight)
{
    static const double nodes[3] = {0.1127016653792583, 0.5, 0.8872983346207417};
    static const double weights[3] = {5.0 / 18.0, 8.0 / 18.0, 5.0 / 18.0};
    for (int n = 0; n < 3 && is_liquid != sink->of_gas; ++n) {
        double next[3] = {at[0], at[1], at[2]};
        if (fixed < 2) {
            next[fixed] = nodes[n];
            ppic_pour(sink, piece, is_liquid, fixed + 1, next, run, weight * weights[n]);
        } else {
            next[2] = run[0] + nodes[n] * (run[1] - run[0]);
            add_point(sink, piece, next, weight * weights[n] * (run[1] - run[0]));
        }
    }
}
