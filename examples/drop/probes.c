#include "probes.h"

liquid_survey survey_liquid(const liquid_state *liquid, const flow_case *setup)
{
    const unit_grid *grid = liquid->grid;
    const int n = grid->cells;
    const double h = grid->spacing;
    liquid_survey survey = {.removed_volume = liquid->removed_volume, .thinnest_layer = n * n};
    for (int k = 0; k < liquid->block.hi[2]; ++k) {
        double layer = 0.0;
        for (int j = 0; j < n; ++j) {
            for (int i = 0; i < n; ++i) {
                const double f = *value_at(&liquid->fraction, i, j, k);
                const double minority = f < 0.5 ? f : 1.0 - f;
                layer += f;
                survey.wisps += minority > PPIC_FRACTION_TOLERANCE && minority < WISP_FRACTION;
                survey.interface_cells += minority >= WISP_FRACTION;
                if (f > PPIC_FRACTION_TOLERANCE) {
                    const double centre[3] = {(i + 0.5) * h, (j + 0.5) * h, (k + 0.5) * h};
                    survey.amplitude += f * h * h * h * wave_weight(setup, centre);
                }
            }
        }
        survey.volume += layer * h * h * h;
        survey.thinnest_layer = fmin(survey.thinnest_layer, layer);
    }
    return survey;
}

double measure_current(const fluid_state *fluid, const double drift[3])
{
    const int n = fluid->grid->cells;
    const ptrdiff_t *stride = fluid->pressure.stride;
    double largest = 0.0;
    for (int k = 0; k < n; ++k) {
        for (int j = 0; j < n; ++j) {
            const double *u = value_at(&fluid->velocity[0], 0, j, k);
            const double *v = value_at(&fluid->velocity[1], 0, j, k);
            const double *w = value_at(&fluid->velocity[2], 0, j, k);
            for (int i = 0; i < n; ++i) {
                const double x = 0.5 * (u[i] + u[i + 1]) - drift[0];
                const double y = 0.5 * (v[i] + v[i + stride[1]]) - drift[1];
                const double z = 0.5 * (w[i] + w[i + stride[2]]) - drift[2];
                const double square = x * x + y * y + z * z;
                largest = square > largest ? square : largest;
            }
        }
    }
    return sqrt(largest);
}

double measure_mean_curvature(const liquid_state *liquid)
{
    const int n = liquid->grid->cells;
    double integral = 0.0;
    double area = 0.0;
    for (int k = 0; k < liquid->block.hi[2]; ++k) {
        for (int row = 0; row < n * n; ++row) {
            const double patch = *value_at(&liquid->area, row % n, row / n, k);
            integral += patch * *value_at(&liquid->curvature, row % n, row / n, k);
            area += patch;
        }
    }
    return integral / area;
}

double measure_bubble_jump(const fluid_state *fluid, const double centre[3], double radius)
{
    const int n = fluid->grid->cells;
    double sums[2] = {0.0, 0.0}, counts[2] = {0.0, 0.0};
    for (int index = 0; index < n * n * n; ++index) {
        const int at[3] = {index % n, index / n % n, index / (n * n)};
        double square = 0.0;
        for (int axis = 0; axis < 3; ++axis) {
            square += pow(remainder((at[axis] + 0.5) / n - centre[axis], 1.0), 2);
        }
        if (fabs(sqrt(square) - radius) > 0.5 * radius) {
            sums[square < radius * radius] += *value_at(&fluid->pressure, at[0], at[1], at[2]);
            counts[square < radius * radius] += 1.0;
        }
    }
    return sums[1] / counts[1] - sums[0] / counts[0];
}

size_t count_kind(const liquid_state *liquid, int kind)
{
    const int n = liquid->grid->cells;
    size_t count = 0;
    for (int index = 0; liquid->has_moments && index < n * n * n; ++index) {
        count +=
            *value_at(&liquid->moments.kind, index % n, index / n % n, index / (n * n)) == kind;
    }
    return count;
}

double measure_pressure_jump(const fluid_state *fluid, const ppic_field *fraction)
{
    const int n = fluid->grid->cells;
    double sums[2] = {0.0, 0.0};
    double counts[2] = {0.0, 0.0};
    for (int k = 0; k < n; ++k) {
        for (int j = 0; j < n; ++j) {
            for (int i = 0; i < n; ++i) {
                const double f = *value_at(fraction, i, j, k);
                const int phase = f > 0.5;
                if (fabs(f - phase) <= PPIC_FRACTION_TOLERANCE) {
                    sums[phase] += *value_at(&fluid->pressure, i, j, k);
                    counts[phase] += 1.0;
                }
            }
        }
    }
    return sums[1] / counts[1] - sums[0] / counts[0];
}
