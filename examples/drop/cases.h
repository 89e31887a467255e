/* The cases. Both fluids have density 1 and the same viscosity, in a periodic unit box.
 *
 * A free-slip wall is a mirror for the flow. So a sessile drop has the lower half of the box, with
 * walls at z = 0 and 1/2, and the upper half holds its image. */
#ifndef DROP_CASES_H
#define DROP_CASES_H

#include <math.h>
#include <ppic.h>

#define PI 3.141592653589793
#define TENSION 1.0

/* Along z, for the thermocapillary case. Over the drop's radius it changes the tension by 6.6%. */
#define TENSION_GRADIENT 0.33

/* From MERGING on, the cells do not resolve the liquid, and its sizes are given in cells. */
typedef enum case_kind {
    TRANSLATING,
    STATIC,
    OSCILLATING,
    JET,
    SOAP_BUBBLE,
    THERMOCAPILLARY,
    SESSILE,
    MERGING,
    FILM,
    SPECK,
    THREAD,
    PRESSED
} case_kind;

/* In the order of case_kind, ending with NULL. */
extern const char *const flow_case_names[];

typedef struct flow_case {
    case_kind kind;
    int dimensions; /* 2: nothing varies along y. */
    double radius;
    double cell;        /* The width of one. */
    double thickness;   /* Of a film or a thread, or the gap between pressed drops, in cells. */
    double disturbance; /* The amplitude of the starting wave, over the radius. */
    double duration;
    double linear_span[2]; /* The start has faded by the first time. The wave is small until the
                              second. */
    double viscosity;
    double centre[3];
    double drift[3]; /* The velocity of all the fluid at the start. */
    double angle;    /* A sessile drop's contact angle, in radians. */
} flow_case;

flow_case standard_case(case_kind kind);

/* Turns the lengths, times and viscosity of a case that is given in cells into the box's units. */
void scale_to_cells(flow_case *setup);

/* Borrows the case. */
ppic_shape starting_shape(flow_case *setup);

/* Its integral over the liquid is the amplitude of a small wave, over the radius. For
 * MERGING it is the area of the neck, and for FILM the second moment of the distance from z. */
double wave_weight(const flow_case *setup, const double point[3]);

/* Of the spherical cap, or circular in 2D, that has this volume and the case's contact angle. */
double cap_curvature(const flow_case *setup, double volume);

#endif
