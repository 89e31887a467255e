/* A plane film with two free edges retracts. Taylor and Culick give their speed as
 * sqrt(2 tension / (density thickness)). */
#include "common/program.h"
#include "tank.h"

#include <math.h>

#define HALF_LENGTH 32.0

typedef struct film {
    double thickness, slope, offset;
} film;

static double level(const double point[3], void *context)
{
    const film *f = context;
    const double x = point[0] - 0.5 * TANK_LENGTH, y = point[1] - 0.5 * TANK_HEIGHT - f->offset;
    const double scale = hypot(1.0, f->slope), radius = 0.5 * f->thickness;
    const double along = fabs(x + f->slope * y) / scale, across = (y - f->slope * x) / scale;
    return hypot(fmax(along - (HALF_LENGTH - radius), 0.0), across) - radius;
}

/* Once each edge has gone a distance s, and its rim holds all that it has swept up, the liquid lies
 * (L^2 - s^2) / 2 L from the middle on average. Specks left behind hardly change that. */
static double measure_retreat(const tank *t, const film *f)
{
    double volume = 0.0, moment = 0.0;
    for (int n = 0; n < TANK_CELLS; ++n) {
        const int i = n % TANK_LENGTH, j = n / TANK_LENGTH;
        const double x = i + 0.5 - 0.5 * TANK_LENGTH, y = j + 0.5 - 0.5 * TANK_HEIGHT - f->offset;
        volume += t->fraction[tank_place(i, j)];
        moment += t->fraction[tank_place(i, j)] * fabs(x + f->slope * y) / hypot(1.0, f->slope);
    }
    return sqrt(fmax(HALF_LENGTH * (HALF_LENGTH - 2.0 * moment / volume), 0.0));
}

int main(int argc, char **argv)
{
    static const char *const methods[] = {"high-order", "moments", NULL};
    film f = {.thickness = 0.5, .slope = 0.1, .offset = 0.3};
    double gas_density = 1e-3, viscosity = 0.05;
    int has_moments = 1;
    const program_option options[] = {
        {"thickness", "Of the film, in cells", .real = &f.thickness, .least = 0.02, .most = 3.0},
        {"slope", "Of the film", .real = &f.slope, .least = 0.0, .most = 0.2},
        {"offset", "Of its middle from a face, in cells", .real = &f.offset, .least = 0.0,
         .most = 1.0},
        {"gas-density", "Over the liquid's", .real = &gas_density, .least = 1e-4, .most = 1.0},
        {"viscosity", "Kinematic", .real = &viscosity, .least = 0.0, .most = 1.0},
        {"method", "The reconstruction", .choice = &has_moments, .choices = methods}};
    parse_options(argc, argv,
                  "Times a film's free edge from a quarter of the way to the middle until half "
                  "way.\nThe cells, the tension and the liquid's density are 1.",
                  options, COUNT_OF(options));
    const double theory = sqrt(2.0 / f.thickness), last_time = 5.0 * HALF_LENGTH / theory;
    tank *t = create_tank(&(ppic_shape){level, &f}, has_moments != 0, gas_density, viscosity);
    double time = 0.0, retreat = 0.0, first_time = 0.0, first_retreat = 0.0;
    while (retreat < 0.5 * HALF_LENGTH && time < last_time) {
        if (retreat < 0.25 * HALF_LENGTH && time < 0.5 * last_time) {
            first_time = time;
            first_retreat = retreat;
        }
        time += step_tank(t);
        retreat = measure_retreat(t, &f);
    }
    const double speed = (retreat - first_retreat) / (time - first_time);
    print_result("edge_speed", speed);
    print_result("edge_speed_theory", theory);
    print_result("edge_speed_ratio", speed / theory);
    destroy_tank(t);
    return 0;
}
