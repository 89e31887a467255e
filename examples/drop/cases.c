#include "cases.h"

const char *const flow_case_names[] = {"translating", "static",          "oscillating", "jet",
                                       "soap-bubble", "thermocapillary", "sessile",     "merging",
                                       "film",        "speck",           "thread",      "pressed",
                                       NULL};

/* Of merging drops' centres, over their radius. */
#define SEPARATION 1.96

flow_case standard_case(case_kind kind)
{
    static const flow_case cases[] = {
        {TRANSLATING, .radius = 0.2, .duration = 1.5},
        {STATIC, .radius = 0.2, .duration = 1.5},
        {OSCILLATING, .radius = 0.25, .disturbance = 0.02, .duration = 0.8,
         .linear_span = {0.1, 0.8}},
        {JET, .radius = 0.12, .disturbance = 0.005, .duration = 1.4, .linear_span = {0.15, 0.45}},
        {SOAP_BUBBLE, .radius = 0.2, .thickness = 0.1, .duration = 1.5},
        /* In that time it moves by about a quarter of its radius. */
        {THERMOCAPILLARY, .radius = 0.2, .duration = 5.9, .viscosity = 1.0},
        {SESSILE, .radius = 0.2, .duration = 3.0, .viscosity = 0.05},
        /* The time is 0.6 R^1.5, and the viscosity 0.01 R^0.5. */
        {MERGING, .radius = 6.5, .duration = 9.943, .viscosity = 0.0255},
        {FILM, .radius = 12.0, .thickness = 1.2, .duration = 25.0, .viscosity = 0.1},
        {SPECK, .radius = 1.2, .duration = 300.0, .viscosity = 0.03},
        {THREAD, .thickness = 0.6, .disturbance = 0.1, .duration = 150.0, .viscosity = 0.1},
        {PRESSED, .radius = 5.0, .thickness = 0.5, .duration = 60.0, .viscosity = 0.1}};
    flow_case setup = cases[kind];
    /* In free flow, a Laplace number of 12000 for a drop of diameter 0.4. */
    setup.viscosity = kind >= THERMOCAPILLARY ? setup.viscosity : sqrt(0.4 / 12000.0);
    setup.centre[0] = setup.centre[1] = 0.5;
    setup.centre[2] = kind == SESSILE ? 0.0 : 0.5;
    setup.dimensions = 3;
    return setup;
}

void scale_to_cells(flow_case *setup)
{
    setup->radius *= setup->cell;
    setup->duration *= pow(setup->cell, 1.5);
    setup->viscosity *= sqrt(setup->cell);
}

double cap_curvature(const flow_case *setup, double volume)
{
    const double cosine = cos(setup->angle);
    if (setup->dimensions == 2) {
        return sqrt((setup->angle - sin(setup->angle) * cosine) / volume);
    }
    return 2.0 * cbrt(PI * (1.0 - cosine) * (1.0 - cosine) * (2.0 + cosine) / (3.0 * volume));
}

/* The jet runs along z with one wave in the box. Drops are disturbed by Legendre's P2, or merge
 * along z. The film lies across z, and has a round edge. */
static double level(const double point[3], void *context)
{
    const flow_case *setup = context;
    const double x = point[0] - setup->centre[0];
    const double y = setup->dimensions == 2 ? 0.0 : point[1] - setup->centre[1];
    const double z = point[2] - setup->centre[2];
    double distance = sqrt(x * x + y * y);
    if (setup->kind == MERGING) {
        return hypot(distance, fabs(z) - 0.5 * SEPARATION * setup->radius) - setup->radius;
    }
    if (setup->kind == PRESSED) {
        return hypot(distance, fabs(z) - setup->radius - 0.5 * setup->thickness * setup->cell) -
               setup->radius;
    }
    if (setup->kind == SOAP_BUBBLE) {
        return fabs(hypot(distance, z) - setup->radius) - 0.5 * setup->thickness * setup->cell;
    }
    if (setup->kind == THREAD) {
        return distance - 0.5 * setup->thickness * setup->cell *
                              (1.0 + setup->disturbance * cos(4.0 * PI * point[2]));
    }
    if (setup->kind == FILM) {
        const double edge = 0.5 * setup->thickness * setup->cell;
        return hypot(fmax(distance - (setup->radius - edge), 0.0), z) - edge;
    }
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
    const double x = point[0] - setup->centre[0];
    const double y = point[1] - setup->centre[1];
    const double z = point[2] - setup->centre[2];
    const double r = setup->radius;
    if (setup->kind == MERGING || setup->kind == PRESSED) {
        return fmax(1.0 - fabs(z) / setup->cell, 0.0) / setup->cell;
    }
    if (setup->kind == FILM) {
        return x * x + (setup->dimensions == 2 ? 0.0 : y * y);
    }
    if (setup->kind == JET) {
        return cos(2.0 * PI * point[2]) / (PI * r * r);
    }
    return (2.0 * z * z - x * x - y * y) / (1.6 * PI * r * r * r * r * r);
}
