/* Scriven's bubble, which grows from nothing in a uniformly superheated liquid. The diffusivity is
 * 1, and the temperature is 0 at saturation and 1 far away. */
#ifndef BOIL_SCRIVEN_H
#define BOIL_SCRIVEN_H

typedef struct scriven {
    double density_ratio; /* The liquid's over the vapour's. */
    double beta;          /* The radius is 2 beta sqrt(time). */
    double integral;      /* 1 / (radius times the gradient at the surface). */
    double layer;         /* From the surface to a temperature of 0.99, in radii. */
} scriven;

/* `stefan` is the heat capacity times the superheat, over the latent heat. */
scriven solve_scriven(double stefan, double density_ratio);

/* At so many radii from the centre. */
double scriven_temperature(const scriven *exact, double radii);

#endif
