#include "common/transport_cases.h"

#include "common/program.h"
#include "common/unit_grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.14159265358979323846
#define DURATION 3.0
#define VORTEX_DURATION 8.0
#define SLOT_WIDTH 0.05
#define SLOT_DEPTH 0.125
#define SHRINKING_RADIUS 0.3
#define HOOP_RADIUS 0.3 /* Of the shell and of the thread's ring. */

/* In cells. */
#define SHELL_THICKNESS 0.1
#define THREAD_RADIUS 0.25
#define BEAD_RADIUS 0.3

const char *const case_names[] = {"translation", "ellipsoid", "torus", "deformation",
                                  "zalesak",     "vortex",    "shell", "thread",
                                  "bead",        "shrinking", NULL};
const char *const scheme_names[] = {"split", "unsplit", NULL};

transport_case make_transport_case(case_kind kind, int cells)
{
    static const liquid_body drawn_out = {
        BODY_SPHERE, {0.35, 0.35, 0.35}, {0.15, 0.15, 0.15}, false};
    static const liquid_body slotted = {BODY_SPHERE, {0.5, 0.75, 0.5}, {0.15, 0.15, 0.15}, false};
    transport_case problem = {
        .kind = kind, .cells = cells, .is_steady = kind != CASE_DEFORMATION && kind != CASE_VORTEX};
    if (kind == CASE_DEFORMATION) {
        problem.body = drawn_out;
        problem.step_count = 12 * cells;
    } else if (kind == CASE_ZALESAK) {
        problem.body = slotted;
        problem.step_count = (int)ceil(2.0 * PI * cells);
    } else if (kind == CASE_VORTEX) {
        problem.body = slotted;
        problem.step_count = 16 * cells;
    } else if (kind == CASE_SHRINKING) {
        problem.body = standard_body(BODY_SPHERE);
        problem.body.radii[0] = problem.body.radii[1] = problem.body.radii[2] = SHRINKING_RADIUS;
        problem.growth = -0.5 * SHRINKING_RADIUS / DURATION;
        problem.step_count = (int)ceil(SHRINKING_RADIUS * cells);
    } else {
        problem.body = standard_body(kind == CASE_TORUS       ? BODY_TORUS
                                     : kind == CASE_ELLIPSOID ? BODY_ELLIPSOID
                                                              : BODY_SPHERE);
        problem.step_count = 6 * cells;
    }
    problem.time_step = (kind == CASE_VORTEX ? VORTEX_DURATION : DURATION) / problem.step_count;
    return problem;
}

/* The slot opens towards -y and runs right through along z. */
static double slotted_sphere(const double point[3], void *context)
{
    liquid_body *sphere = context;
    const double across = fabs(point[0] - sphere->centre[0]) - 0.5 * SLOT_WIDTH;
    const double beyond = point[1] - (sphere->centre[1] - sphere->radii[0] + SLOT_DEPTH);
    return fmax(body_shape(sphere).function(point, sphere), -fmax(across, beyond));
}

/* The distance from a disc, a shell, a bead, or a ring that is tilted about x. */
static double measure_distance(const double point[3], void *context)
{
    const transport_case *problem = context;
    const double *centre = problem->body.centre;
    const double x = point[0] - centre[0], y = point[1] - centre[1], z = point[2] - centre[2];
    const double cell = 1.0 / problem->cells, r = sqrt(x * x + y * y + z * z);
    if (problem->kind == CASE_VORTEX) {
        return sqrt(x * x + y * y) - problem->body.radii[0];
    }
    if (problem->kind == CASE_THREAD) {
        const double along = 0.8 * y + 0.6 * z, across = 0.8 * z - 0.6 * y;
        const double outward = sqrt(x * x + along * along) - HOOP_RADIUS;
        return sqrt(outward * outward + across * across) - THREAD_RADIUS * cell;
    }
    return problem->kind == CASE_SHELL ? fabs(r - HOOP_RADIUS) - 0.5 * SHELL_THICKNESS * cell
                                       : r - BEAD_RADIUS * cell;
}

ppic_shape case_shape(transport_case *problem)
{
    if (problem->kind == CASE_ZALESAK) {
        return (ppic_shape){slotted_sphere, &problem->body};
    }
    return has_plain_body(problem) ? body_shape(&problem->body)
                                   : (ppic_shape){measure_distance, problem};
}

/* sin^2(pi x) at a node, with the same bits in every period. */
static double sine_squared(int node, int cells)
{
    const double sine = sin(PI * ((node % cells + cells) % cells) / cells);
    return sine * sine;
}

/* Each component of each flow is a product of three factors, one for each axis. */
static double velocity_factor(const transport_case *problem, int step, int component, int axis,
                              int index)
{
    const int cells = problem->cells;
    if (problem->kind == CASE_SHRINKING) {
        return 0.0;
    }
    if (is_flat_case(problem) && axis == 2) {
        return component == 2 ? 0.0 : 1.0;
    }
    if (!problem->is_steady) {
        if (axis != component) { /* The mean of sin(2 pi x) over a cell. */
            return (sine_squared(index + 1, cells) - sine_squared(index, cells)) * cells / PI;
        }
        const double pace = cos(PI * (step + 0.5) / problem->step_count);
        return (component > 0           ? -1.0
                : is_flat_case(problem) ? 1.0
                                        : 2.0) *
               pace * sine_squared(index, cells);
    }
    if (problem->kind == CASE_ZALESAK) {
        const double rates[3] = {-2.0 * PI / DURATION, 2.0 * PI / DURATION, 0.0};
        return axis == component ? rates[component] : axis == 2 ? 1.0 : (index + 0.5) / cells - 0.5;
    }
    return axis == component ? (3 - component) / 3.0 : 1.0;
}

void fill_case_velocity(const transport_case *problem, int step, const int32_t lo[3],
                        const int32_t hi[3], const ppic_field velocity[3])
{
    double *along_x = allocate((size_t)(hi[0] - lo[0]), sizeof *along_x);
    for (int component = 0; component < 3; ++component) {
        for (int i = lo[0]; i < hi[0]; ++i) {
            along_x[i - lo[0]] = velocity_factor(problem, step, component, 0, i);
        }
        for (int k = lo[2]; k < hi[2]; ++k) {
            const double along_z = velocity_factor(problem, step, component, 2, k);
            for (int j = lo[1]; j < hi[1]; ++j) {
                const double across = along_z * velocity_factor(problem, step, component, 1, j);
                for (int i = lo[0]; i < hi[0]; ++i) {
                    *value_at(&velocity[component], i, j, k) = along_x[i - lo[0]] * across;
                }
            }
        }
    }
    free(along_x);
}

fraction_survey survey_fractions(const ppic_block *block, const ppic_field *fraction)
{
    fraction_survey survey = {0.0, 0};
    for (int k = block->lo[2]; k < block->hi[2]; ++k) {
        for (int j = block->lo[1]; j < block->hi[1]; ++j) {
            for (int i = block->lo[0]; i < block->hi[0]; ++i) {
                const double f = *value_at(fraction, i, j, k);
                const double outside = -f > f - 1.0 ? -f : f - 1.0;
                if (outside > survey.bounds_violation) {
                    survey.bounds_violation = outside;
                }
                survey.mixed_cells +=
                    f > PPIC_FRACTION_TOLERANCE && f < 1.0 - PPIC_FRACTION_TOLERANCE;
            }
        }
    }
    return survey;
}

static uint64_t hash_fraction(double fraction, uint64_t place)
{
    uint64_t bits = 0;
    memcpy(&bits, &fraction, sizeof bits);
    bits = (bits ^ (bits >> 32U)) * (2U * place + 1U) * UINT64_C(0x9E3779B97F4A7C15);
    return bits ^ (bits >> 29U);
}

fraction_change compare_fractions(const transport_case *problem, const ppic_block *block,
                                  const ppic_field *start, const ppic_field *fraction)
{
    const uint64_t n = (uint64_t)problem->cells;
    const double cell_volume = 1.0 / (double)(n * n * (is_flat_case(problem) ? 1U : n));
    long double gained = 0.0L; /* Its terms cancel. */
    fraction_change change = {0.0, 0.0, 0.0, 0};
    for (int k = block->lo[2]; k < block->hi[2]; ++k) {
        for (int j = block->lo[1]; j < block->hi[1]; ++j) {
            for (int i = block->lo[0]; i < block->hi[0]; ++i) {
                const double before = *value_at(start, i, j, k);
                const double now = *value_at(fraction, i, j, k);
                change.start_volume += before * cell_volume;
                change.shape_error += fabs(now - before) * cell_volume;
                change.checksum +=
                    hash_fraction(now, ((uint64_t)k * n + (uint64_t)j) * n + (uint64_t)i);
                gained += (long double)now - before;
            }
        }
    }
    change.gained_volume = (double)gained * cell_volume;
    return change;
}
