/* The liquid in one box or tetrahedron, from the caller's implicit function. */
#ifndef PPIC_GRID_SHAPE_PIECE_H
#define PPIC_GRID_SHAPE_PIECE_H

#include "geometry/validate.h"

typedef struct shape_probe {
    const ppic_shape *shape;
    ppic_status status; /* The fault in the first bad value. */
    int64_t call_count;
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
} shape_piece;

static inline double probe_piece(shape_probe *probe, const shape_piece *piece, double x, double y,
                                 double z)
{
    double point[3];
    for (int i = 0; i < 3; ++i) {
        point[i] = piece->origin[i] +
                   (x * piece->edges[0][i] + y * piece->edges[1][i] + z * piece->edges[2][i]);
    }
    return probe_shape(probe, point);
}

/* The share of the piece that is liquid. The function must be monotone along edges[2], unless the
 * tolerance is HUGE_VAL, which asks for a quick estimate. */
double ppic_integrate_piece(shape_probe *probe, const shape_piece *piece, double tolerance);

#endif
