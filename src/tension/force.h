/* The balanced continuum surface force on one face. */
#ifndef PPIC_TENSION_FORCE_H
#define PPIC_TENSION_FORCE_H

#include "geometry/validate.h"

/* Dividing the product of two valid numbers by anything smaller could overflow. */
#define LEAST_DIVISOR 1e-200

/* A face between two cells of a step. */
typedef struct tension_face {
    int32_t cells[2];
    double arms[2][3]; /* From their centres to its. */
    double normal[3], distance;
    double tension;
} tension_face;

/* Starting from the larger patch keeps a constant curvature exact, and ignores the curvature of a
 * cell without area altogether. */
static inline double face_curvature(const double curvatures[2], const double areas[2])
{
    if (areas[0] == areas[1]) {
        return 0.5 * (curvatures[0] + curvatures[1]);
    }
    const int major = areas[1] > areas[0];
    const int minor = 1 - major;
    const double share = areas[minor] / (areas[0] + areas[1]);
    return curvatures[major] + share * (curvatures[minor] - curvatures[major]);
}

static inline double face_force(double tension, double distance, const double fractions[2],
                                const double curvatures[2], const double areas[2])
{
    return tension * face_curvature(curvatures, areas) * (fractions[1] - fractions[0]) / distance;
}

static inline ppic_status validate_at_least(double number, double least)
{
    if (!is_valid_number(number)) {
        return ppic_validate_numbers(&number, 1);
    }
    return number >= least ? PPIC_OK : PPIC_OUT_OF_RANGE;
}

static inline ppic_status validate_measures(double curvature, double area)
{
    TRY(validate_at_least(curvature, -PPIC_MAX_MAGNITUDE));
    return validate_at_least(area, 0.0);
}

#endif
