/* The cases. Both fluids have density 1 and the same viscosity, in a periodic unit box. */
#ifndef DROP_CASES_H
#define DROP_CASES_H

#include <math.h>
#include <ppic.h>

#define PI 3.141592653589793
#define TENSION 1.0

/* A Laplace number of 12000 for a drop of diameter 0.4. */
#define VISCOSITY sqrt(0.4 / 12000.0)

typedef enum case_kind { TRANSLATING, STATIC, OSCILLATING, JET } case_kind;

/* In the order of case_kind, ending with NULL. */
extern const char *const flow_case_names[];

typedef struct flow_case {
    case_kind kind;
    double radius;
    double disturbance; /* The amplitude of the starting wave, over the radius. */
    double duration;
    double linear_span[2]; /* The start has faded by the first time. The wave is small until the
                              second. */
} flow_case;

flow_case standard_case(case_kind kind);

/* Borrows the case. */
ppic_shape starting_shape(flow_case *setup);

/* Its integral over the liquid is the amplitude of a small wave, over the radius. */
double wave_weight(const flow_case *setup, const double point[3]);

#endif
