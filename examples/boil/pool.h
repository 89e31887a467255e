/* A bubble of saturated vapour in superheated liquid, about the x axis and mirrored in x = 0. The
 * box and the liquid's diffusivity are 1. The temperature is 0 at saturation and 1 far away. */
#ifndef BOIL_POOL_H
#define BOIL_POOL_H

#include "heat.h"
#include "potential.h"

typedef struct pool {
    double stefan;        /* The heat capacity times the superheat, over the latent heat. */
    double density_ratio; /* The liquid's over the vapour's. */
    double evaporated;    /* The volume of liquid so far, by the library's count. */
    unit_grid grid;
    heat_solver heat;
    potential_solver potential;
    ppic_field shares; /* Of the new vapour's volume. */
    ppic_workspace *workspace;
    ppic_flow flow;
    ppic_step_fields fields;
    ppic_phase_change phase_change;
    ppic_geometry_fields geometry;
    ppic_step_options options;
} pool;

/* The caller then sets heat.temperature in the liquid. */
pool *create_pool(int cells, const ppic_shape *liquid, double stefan, double density_ratio);
void destroy_pool(pool *p);

/* Returns the time that has passed, which is at most `longest`. */
double step_pool(pool *p, double longest);

#endif
