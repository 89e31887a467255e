#include "cases.h"

const char *const flow_case_names[] = {"translating", "static", "oscillating", "jet", NULL};

flow_case standard_case(case_kind kind)
{
    static const flow_case cases[] = {{TRANSLATING, 0.2, 0.0, 1.5, {0.0, 0.0}},
                                      {STATIC, 0.2, 0.0, 1.5, {0.0, 0.0}},
                                      {OSCILLATING, 0.25, 0.02, 0.8, {0.1, 0.8}},
                                      {JET, 0.12, 0.005, 1.4, {0.15, 0.45}}};
    return cases[kind];
}

/* The jet runs along z with one wave in the box. Drops are disturbed by Legendre's P2. */
static double level(const double point[3], void *context)
{
    const flow_case *setup = context;
    const double x = point[0] - 0.5;
    const double y = point[1] - 0.5;
    const double z = point[2] - 0.5;
    double distance = sqrt(x * x + y * y);
    double wave = 0.0;
    if (setup->kind == JET) {
        wave = cos(2.0 * PI * point[2]);
    } else {
        distance = sqrt(x * x + y * y + z * z);
        wave = distance > 0.0 ? 1.5 * z * z / (distance * distance) - 0.5 : 0.0;
    }
    return distance - setup->radius * (1.0 + setup->disturbance * wave);
}

ppic_shape starting_shape(flow_case *setup)
{
    const ppic_shape shape = {level, setup};
    return shape;
}

double wave_weight(const flow_case *setup, const double point[3])
{
    const double x = point[0] - 0.5;
    const double y = point[1] - 0.5;
    const double z = point[2] - 0.5;
    const double r = setup->radius;
    if (setup->kind == JET) {
        return cos(2.0 * PI * point[2]) / (PI * r * r);
    }
    return (2.0 * z * z - x * x - y * y) / (1.6 * PI * r * r * r * r * r);
}
