/* A stand-in for Basilisk: it drives the adapter's plain C as the dialect does, on the unit box. */
#ifndef PPIC_TESTS_BASILISK_RIG_H
#define PPIC_TESTS_BASILISK_RIG_H

#include "../../examples/basilisk/ppic-step.h"
#include "support/testing.h"

#define assert_ok(call) assert_int_equal(call, PPIC_OK)

enum { MOST_PLACES = 3000 };

typedef struct stand_in {
    forest_frame frame;
    carrier_settings settings;
    int32_t count;
    ppic_leaf places[MOST_PLACES];
    double shares[MOST_PLACES], moments[MOST_PLACES][CARRIER_MOMENT_COUNT];
    double swirl, drift; /* A vortex that is 0 across the sides, and a stream along x. */
    ppic_carrier carrier;
} stand_in;

/* Its leaves are of `level`, and one finer where x + y < `reach`. */
stand_in *create_stand_in(forest_frame frame, int32_t level, double reach);
void destroy_stand_in(stand_in *host);

/* Adds a ball of liquid, or with a negative radius takes one out, as the adapter's fraction() does.
 */
void add_ball(stand_in *host, const double centre[3], double radius);

/* Hands over the leaves, their values and their speeds. */
ppic_status open_stand_in(stand_in *host);

/* Takes back the fractions and the moments. */
void read_stand_in(stand_in *host);

/* Of the liquid in the leaves whose centres lie between two values of x. */
double sum_liquid(const stand_in *host, double from, double to);

double find_centre_along(const ppic_leaf *place, int axis);

#endif
