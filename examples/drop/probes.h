/* Measurements of the flow at one instant. */
#ifndef DROP_PROBES_H
#define DROP_PROBES_H

#include "cases.h"
#include "fluid.h"
#include "liquid.h"

typedef struct liquid_survey {
    double volume, removed_volume;
    double amplitude;      /* Of the case's wave, over the radius. */
    double thinnest_layer; /* The least liquid in any layer of cells across z, in cells. */
    size_t wisps, interface_cells;
} liquid_survey;

liquid_survey survey_liquid(const liquid_state *liquid, const flow_case *setup);

/* The largest |u - drift| at a cell's centre. */
double measure_current(const fluid_state *fluid, const double drift[3]);

/* The mean pressure in cells of liquid alone, less that in cells of gas alone. */
double measure_pressure_jump(const fluid_state *fluid, const ppic_field *fraction);

/* Weighted by area, as of the last force. */
double measure_mean_curvature(const liquid_state *liquid);

/* The same across a soap bubble, between the cells over half its radius inside it and outside. */
double measure_bubble_jump(const fluid_state *fluid, const double centre[3], double radius);

/* The cells that hold this ppic_contents. */
size_t count_kind(const liquid_state *liquid, int kind);

#endif
