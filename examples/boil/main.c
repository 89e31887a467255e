/* A vapour bubble grows in superheated water. Scriven's solution gives the start and the error, and
 * only this file sees it. */
#include "common/program.h"
#include "pool.h"
#include "scriven.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

/* Saturated water and steam at 1 atm, in SI units. The conductivity only sets the unit of time. */
#define LIQUID_DENSITY 958.4
#define VAPOUR_DENSITY 0.598
#define HEAT_CAPACITY 4216.0
#define LATENT_HEAT 2.257e6

enum { PROGRESS_LINES = 10, MOST_CELLS = 512 };

static double level(const double point[3], void *radius)
{
    return *(const double *)radius - hypot(point[0], point[1]);
}

static void set_temperature(const pool *p, const scriven *exact, double radius)
{
    for (int j = 0; j < p->grid.cells; ++j) {
        for (int i = 0; i < p->grid.cells; ++i) {
            *at(&p->heat.temperature, i, j) =
                scriven_temperature(exact, hypot(i + 0.5, j + 0.5) * p->grid.spacing / radius);
        }
    }
}

/* Of the half that the grid holds. */
static double measure_vapour(const pool *p)
{
    double volume = 0.0;
    for (int j = 0; j < p->grid.cells; ++j) {
        for (int i = 0; i < p->grid.cells; ++i) {
            volume += (1.0 - *at(&p->fields.fraction, i, j)) * ring_volume(&p->grid, j);
        }
    }
    return volume;
}

/* How far the farthest patch's centroid lies from the sphere, in radii. */
static double measure_roundness(const pool *p, double radius)
{
    const ppic_field *centroid = p->geometry.centroid;
    double gap = 0.0;
    for (int j = 0; j < p->grid.cells; ++j) {
        for (int i = 0; i < p->grid.cells; ++i) {
            const double reach = hypot(*at(&centroid[0], i, j), *at(&centroid[1], i, j));
            gap = reach > 0.0 ? fmax(gap, fabs(reach / radius - 1.0)) : gap;
        }
    }
    return gap;
}

static void save_cells(const pool *p, const char *path)
{
    FILE *file = fopen(path, "w");
    check(file != NULL ? PPIC_OK : PPIC_WRITE_FAILED, "write the cells");
    for (int j = 0; j < p->grid.cells; ++j) {
        for (int i = 0; i < p->grid.cells; ++i) {
            const bool is_liquid = *at(&p->geometry.distance, i, j) < 0.0;
            fprintf(file, "%d %d %g %g\n", i, j, *at(&p->fields.fraction, i, j),
                    is_liquid ? *at(&p->heat.temperature, i, j) : 0.0);
        }
    }
    check(fclose(file) == 0 ? PPIC_OK : PPIC_WRITE_FAILED, "write the cells");
}

int main(int argc, char **argv)
{
    double layer_cells = 4.0, superheat = 3.0, growth = 2.5;
    const char *output = NULL;
    const program_option options[] = {
        {"layer-cells", "Cells across the thermal layer at the start: raise it to refine",
         .real = &layer_cells, .least = 2.0, .most = 16.0},
        {"superheat", "In kelvin", .real = &superheat, .least = 1.0, .most = 10.0},
        {"growth", "Scriven's last radius over the first", .real = &growth, .least = 1.1,
         .most = 4.0},
        {"output", "A text file for each cell's i, j, fraction and last temperature",
         .text = &output}};
    parse_options(argc, argv,
                  "Grows a vapour bubble in superheated water at 1 atm, and compares it with "
                  "Scriven's.\nThe thermal layer ends where the liquid has 99% of its superheat.",
                  options, COUNT_OF(options));
    const double stefan = HEAT_CAPACITY * superheat / LATENT_HEAT;
    const scriven exact = solve_scriven(stefan, LIQUID_DENSITY / VAPOUR_DENSITY);

    /* The box holds the last bubble and twice its layer. */
    const double radius_cells = layer_cells / exact.layer;
    const int cells = (int)ceil(growth * radius_cells * (1.0 + 2.0 * exact.layer));
    if (cells > MOST_CELLS) {
        fprintf(stderr, "%s: that needs %d cells a side, and the limit is %d. Lower an option.\n",
                argv[0], cells, MOST_CELLS);
        return 2;
    }
    double first_radius = radius_cells / cells;
    pool *p = create_pool(cells, &(ppic_shape){level, &first_radius}, stefan, exact.density_ratio);
    set_temperature(p, &exact, first_radius);

    const double first_time = pow(0.5 * first_radius / exact.beta, 2.0);
    const double last_time = growth * growth * first_time, first_volume = measure_vapour(p);
    double time = first_time, radius = first_radius, error = 0.0, worst = 0.0, roundness = 0.0;
    size_t steps = 0;
    for (int lines = 1; time < last_time; ++steps) {
        time += step_pool(p, last_time - time);
        radius = cbrt(1.5 * measure_vapour(p) / PI);
        error = radius / (2.0 * exact.beta * sqrt(time)) - 1.0;
        worst = fmax(worst, fabs(error));
        roundness = fmax(roundness, measure_roundness(p, radius));
        if (time >=
            last_time - (PROGRESS_LINES - lines) * (last_time - first_time) / PROGRESS_LINES) {
            fprintf(stderr, "time %.4f radius %.5f error %+.2e\n", time / first_time,
                    radius / first_radius, error);
            ++lines;
        }
    }
    const double gained = measure_vapour(p) - first_volume;
    print_count("cells", (size_t)cells);
    print_count("steps", steps);
    print_result("growth_constant_theory", exact.beta);
    print_result("first_radius_cells", radius_cells);
    print_result("radius_ratio", radius / first_radius);
    print_result("radius_error", worst);
    print_result("roundness_error", roundness);
    print_result("converted_volume_error", fabs(p->density_ratio * p->evaporated / gained - 1.0));
    if (output != NULL) {
        save_cells(p, output);
    }
    destroy_pool(p);
    return 0;
}
