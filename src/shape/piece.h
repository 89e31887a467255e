/* A box or tetrahedron in which the caller's implicit function is sampled. */
#ifndef PPIC_SHAPE_PIECE_H
#define PPIC_SHAPE_PIECE_H

#include "geometry/validate.h"

typedef struct shape_probe {
    const ppic_shape *shape;
    ppic_status status; /* The fault in the first bad value. */
    int64_t call_count;
    struct moment_sink *sink; /* If not NULL, the rules gather moments, and are rougher. */
} shape_probe;

/* After a bad value all is gas, so every search ends soon and the caller looks at `status` once. */
static inline double probe_shape(shape_probe *probe, const double point[3])
{
    if (probe->status != PPIC_OK) {
        return 1.0;
    }
    ++probe->call_count;
    const double value = probe->shape->function(point, probe->shape->context);
    if (!is_valid_number(value)) {
        const double copy = value;
        probe->status = ppic_validate_numbers(&copy, 1);
        return 1.0;
    }
    return value;
}

/* The points origin + x edges[0] + y edges[1] + z edges[2], with x, y and z in [0, 1]. In a
 * tetrahedron their sum is at most 1. */
typedef struct shape_piece {
    double origin[3], edges[3][3];
    bool is_tetrahedron;
    bool is_ring; /* It is a box whose points weigh r, their coordinate along `radial`. */
    int radial;
} shape_piece;

static inline double find_middle_radius(const shape_piece *piece)
{
    const int r = piece->radial;
    return piece->origin[r] + 0.5 * (piece->edges[0][r] + piece->edges[1][r] + piece->edges[2][r]);
}

/* r over its mean, at t along one edge. It varies along just one of the three. */
static inline double weigh_radius(const shape_piece *piece, int edge, double t)
{
    return piece->is_ring
               ? 1.0 + (t - 0.5) * (piece->edges[edge][piece->radial] / find_middle_radius(piece))
               : 1.0;
}

static inline void place_in_piece(const shape_piece *piece, double x, double y, double z,
                                  double point[3])
{
    for (int i = 0; i < 3; ++i) {
        point[i] = piece->origin[i] +
                   (x * piece->edges[0][i] + y * piece->edges[1][i] + z * piece->edges[2][i]);
    }
}

static inline double probe_piece(shape_probe *probe, const shape_piece *piece, double x, double y,
                                 double z)
{
    double point[3];
    place_in_piece(piece, x, y, z, point);
    return probe_shape(probe, point);
}

/* A piece is a stack of slices (u), each a row of columns (v) that run from the floor to the roof
 * (w). Duffy's map collapses this unit cube onto a tetrahedron. */
static inline void place_in_cube(const shape_piece *piece, double u, double v, double w,
                                 double point[3])
{
    if (piece->is_tetrahedron) {
        place_in_piece(piece, u, (1.0 - u) * v, (1.0 - u) * (1.0 - v) * w, point);
    } else {
        place_in_piece(piece, u, v, w, point);
    }
}

static inline double probe_cube(shape_probe *probe, const shape_piece *piece, double u, double v,
                                double w)
{
    double point[3];
    place_in_cube(piece, u, v, w, point);
    return probe_shape(probe, point);
}

/* The factors of that map's Jacobian, each with a mean of 1. */
static inline double weigh_slice(const shape_piece *piece, double u)
{
    return piece->is_tetrahedron ? 3.0 * (1.0 - u) * (1.0 - u) : weigh_radius(piece, 0, u);
}

static inline double weigh_column(const shape_piece *piece, double v)
{
    return piece->is_tetrahedron ? 2.0 * (1.0 - v) : weigh_radius(piece, 1, v);
}

/* The share of a column that lies between two heights. */
static inline double weigh_run(const shape_piece *piece, double from, double to)
{
    return (to - from) * weigh_radius(piece, 2, 0.5 * (from + to));
}

#endif
