/* Drops and a jet with surface tension, in a small Navier-Stokes solver.
 *
 * liquid.c couples to libppic, and fluid.c and poisson.c move the fluid. The other files set up
 * the cases and measure them. */
#include "common/program.h"
#include "liquid.h"
#include "migration.h"
#include "record.h"
#include "sizes.h"

#include <stdlib.h>

typedef struct run_settings {
    flow_case setup;
    int cells, format, cancels_net_force, scheme;
    ppic_fit_options fit;
    bool has_moments;
    double after_pinch_off; /* How much longer a jet runs once it has broken. */
    const char *history_path, *surface_path;
} run_settings;

static void refuse(const char *reason)
{
    fprintf(stderr, "drop: %s\n", reason);
    exit(2);
}

/* Returns the length, or NAN unless the text is X,Y,Z. */
static double read_vector(const char *text, double vector[3])
{
    for (int axis = 0; axis < 3; ++axis) {
        char *end = NULL;
        vector[axis] = strtod(text, &end);
        if (end == text || *end != (axis < 2 ? ',' : '\0')) {
            return NAN;
        }
        text = end + 1;
    }
    return hypot(hypot(vector[0], vector[1]), vector[2]);
}

static void place_drop(const char *direction, const char *offset, run_settings *settings)
{
    flow_case *setup = &settings->setup;
    double shift[3];
    const double length = read_vector(direction, settings->setup.drift);
    if (!isnormal(length)) {
        refuse("--direction needs three numbers that are not all 0, as in 3,2,1.");
    }
    if (!(read_vector(offset, shift) <= 2.0)) {
        refuse("--offset needs three numbers that move the drop by at most 2 cells, as in "
               "0.1,0.2,0.3.");
    }
    if (setup->kind == SESSILE && settings->cells % 2 != 0) {
        refuse("the sessile case needs an even number of cells.");
    }
    if ((setup->kind == MERGING || setup->kind == FILM) && settings->cells < 32) {
        refuse("the merging and film cases need 32 cells or more.");
    }
    if (setup->kind == THERMOCAPILLARY && setup->duration > LONGEST_MIGRATION) {
        refuse("after time 15 the thermocapillary drop nears the side, where its tension jumps.");
    }
    if (settings->cancels_net_force && setup->kind != STATIC && setup->kind != OSCILLATING) {
        refuse("--net-force cancel needs a drop that stays clear of the sides.");
    }
    for (int axis = 0; axis < 3; ++axis) {
        settings->setup.drift[axis] = setup->kind == TRANSLATING || setup->kind == SOAP_BUBBLE
                                          ? settings->setup.drift[axis] / length
                                          : 0.0;
        setup->centre[axis] += shift[axis] / settings->cells;
    }
}

/* Split sweeps miss the shear along the surface, which a gradient of tension keeps up. */
static void choose_migration_defaults(run_settings *settings, int *method)
{
    settings->cells = settings->cells == 0 ? 40 : settings->cells;
    settings->scheme = settings->scheme < 0 ? PPIC_UNSPLIT : settings->scheme;
    *method = *method < 0 ? PPIC_HIGH_ORDER : *method;
}

static run_settings read_settings(int argc, char **argv)
{
    run_settings settings = {.scheme = -1};
    int kind = TRANSLATING;
    int method = -1;
    int radius = 0;
    double duration = 0.0, thickness = 0.0;
    const char *direction = "3,2,1";
    const char *offset = "0,0,0";
    double degrees = 60.0;
    int dimensions = 3;
    static const char *const net_force_names[] = {"keep", "cancel", NULL};
    static const char *const sweep_names[] = {"split", "unsplit", NULL};
    const program_option options[] = {
        {"case", "What to simulate", .choice = &kind, .choices = flow_case_names},
        {"cells", "Cells along each side (default: 32; thermocapillary 40; merging and film 48)",
         .integer = &settings.cells, .least = 12, .most = 512},
        {"method",
         "The reconstruction (default: refined; high-order for thermocapillary; moments for "
         "soap-bubble, thread and pressed)",
         .choice = &method, .choices = step_method_names},
        {"scheme", "How the liquid moves (default: split; unsplit for thermocapillary)",
         .choice = &settings.scheme, .choices = sweep_names},
        {"stencil-radius", "1 fits 3x3x3 cells and 2 fits 5x5x5 (default: the method's own)",
         .integer = &radius, .least = 1, .most = 2},
        {"time",
         "When to stop (default: 1.5; oscillating 0.8; sessile 3; jet 0.1 after it breaks, or 1.4; "
         "thermocapillary 5.9; merging, film and speck by their size)",
         .real = &duration, .least = 1e-6, .most = 1e6},
        {"thickness",
         "In cells, of the soap bubble (default: 0.1), the film (1.2), the thread (0.6) or the gap "
         "between pressed drops (0.5)",
         .real = &thickness, .least = 1e-3, .most = 4.0},
        {"direction", "X,Y,Z of the translating drop's velocity", .text = &direction},
        {"offset", "X,Y,Z by which to move the drop's centre, in cells", .text = &offset},
        {"angle", "The sessile drop's contact angle, in degrees", .real = &degrees, .least = 10,
         .most = 170},
        {"dimensions", "2 makes the sessile, merging, film and speck cases plane",
         .integer = &dimensions, .least = 2, .most = 3},
        {"net-force", "What to do with the net force that curvature errors put on a drop",
         .choice = &settings.cancels_net_force, .choices = net_force_names},
        {"history",
         "A text file for the current and the wave's amplitude, or the drop's speed, at each step",
         .text = &settings.history_path},
        {"surface", "A .vtp file for the surface at pinch-off, or else at the end",
         .text = &settings.surface_path},
        {"format", "The form of that file", .choice = &settings.format, .choices = format_names}};
    parse_options(argc, argv, "Solves for a drop or a jet with surface tension in a periodic box.",
                  options, COUNT_OF(options));
    settings.setup = standard_case((case_kind)kind);
    if (kind == THERMOCAPILLARY) {
        choose_migration_defaults(&settings, &method);
    }
    if (settings.cells == 0) {
        settings.cells = kind == MERGING || kind == FILM ? 48 : 32;
    }
    settings.setup.cell = 1.0 / settings.cells;
    settings.setup.thickness = thickness > 0.0 ? thickness : settings.setup.thickness;
    if (kind >= MERGING) {
        scale_to_cells(&settings.setup);
    }
    settings.setup.duration = duration > 0.0 ? duration : settings.setup.duration;
    settings.after_pinch_off = duration > 0.0 ? duration : 0.1;
    if (method < 0) {
        method = kind == SOAP_BUBBLE || kind >= THREAD ? METHOD_MOMENTS : PPIC_REFINED;
    }
    settings.has_moments = method == METHOD_MOMENTS;
    settings.fit.method = settings.has_moments ? PPIC_HIGH_ORDER : method;
    settings.fit.radius = radius;
    settings.setup.angle = degrees * PI / 180.0;
    settings.setup.dimensions = kind >= SESSILE ? dimensions : 3;
    place_drop(direction, offset, &settings);
    return settings;
}

/* A leapfrog: the liquid stays half a step ahead of the velocity, so each is moved by the other's
 * value at the middle of its step. That is of second order, and does not damp capillary waves. */
static void take_step(const run_settings *settings, double volume, fluid_state *fluid,
                      liquid_state *liquid, double step)
{
    move_liquid(liquid, fluid->velocity, 0.5 * (fluid->last_step + step));
    if (settings->cancels_net_force) {
        cancel_net_force(liquid, volume);
    }
    if (settings->setup.kind == PRESSED) {
        press_liquid(liquid, &settings->setup);
    }
    advance_fluid(fluid, liquid->force, step);
}

static void simulate(const run_settings *settings, fluid_state *fluid, liquid_state *liquid)
{
    const flow_case *setup = &settings->setup;
    double longest_step = 0.0;
    check(ppic_capillary_time_step(TENSION, fluid->grid->spacing, 1.0, 1.0, &longest_step),
          "find the time step");
    longest_step = fmin(0.9 * longest_step, limit_fluid_step(fluid));
    liquid_survey survey = survey_liquid(liquid, setup);
    run_record record = start_record(setup, &survey, longest_step, settings->history_path);
    const char *surface_path = settings->surface_path;
    for (int tenths = 1; record.time < setup->duration;) {
        const double step = fmin(longest_step, limit_fluid_step(fluid));
        take_step(settings, survey.volume, fluid, liquid, step);
        survey = survey_liquid(liquid, setup);
        record_step(&record, step, measure_current(fluid, settings->setup.drift), &survey);
        if (surface_path != NULL &&
            (record.pinch_off_time > 0.0 || record.time >= setup->duration)) {
            write_surface(liquid, surface_path, settings->format);
            surface_path = NULL;
        }
        if (record.time >= 0.1 * tenths * setup->duration) {
            fprintf(stderr, "time %.3f of %g: current %.2e\n", record.time, setup->duration,
                    record.last_current);
            ++tenths;
        }
        if (record.pinch_off_time > 0.0 &&
            record.time > record.pinch_off_time + settings->after_pinch_off) {
            break;
        }
    }
    finish_record(&record, fluid, liquid);
    if (setup->kind == JET) {
        print_drop_sizes(liquid, fluid->velocity);
    }
}

int main(int argc, char **argv)
{
    run_settings settings = read_settings(argc, argv);
    unit_grid grid = create_unit_grid(settings.cells, LIQUID_GHOSTS);
    liquid_state liquid =
        create_liquid(&grid, &settings.fit, settings.has_moments, &settings.setup);
    liquid.is_unsplit = settings.scheme == PPIC_UNSPLIT;
    fluid_state fluid = create_fluid(&grid, settings.setup.viscosity, settings.setup.drift);
    if (settings.setup.kind == THERMOCAPILLARY) {
        migrate_drop(&settings.setup, &fluid, &liquid, settings.history_path);
        if (settings.surface_path != NULL) {
            write_surface(&liquid, settings.surface_path, settings.format);
        }
    } else {
        simulate(&settings, &fluid, &liquid);
    }
    destroy_fluid(&fluid);
    destroy_liquid(&liquid);
    destroy_unit_grid(&grid);
    return 0;
}
