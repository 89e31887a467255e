/* Random cases that need no known answer: each is set beside a twin that must give the same.
 * Usage: test_properties_<kernel> [cases [first seed]] */
#include "lattice/shapes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_CASES = 8, STEPS = 2, MOST_CELLS = 6 * 9 * 9 * 9 };

static uint64_t first_seed = 1;
static uint64_t case_count = USUAL_CASES;

/* A round drop or bubble that may cross walls, open sides and an axis, in a swirl. */
typedef struct trial_case {
    random_stream stream;
    lattice_plan plan;
    ball body;
    bool is_bubble;
    int32_t method;
} trial_case;

/* Root mean squares by the area of the interface. Curvatures are over the body's. */
typedef struct gaps {
    double curvature, fraction;
    bool is_3d;
} gaps;

static double extent(const lattice_plan *plan, int axis)
{
    return plan->nodes[axis][plan->cells[axis]];
}

/* A wetted side asks for the angle that the body has there, unless it only grazes the body. */
static void wet_some_sides(trial_case *trial)
{
    for (int side = 0; side < 2 * trial->body.dimensions; ++side) {
        const int axis = side / 2;
        const double height = side % 2 == 0 ? trial->body.centre[axis]
                                            : extent(&trial->plan, axis) - trial->body.centre[axis];
        const double cosine = fmin(fmax(height / trial->body.radius, -0.9), 0.9);
        const double degrees = acos(trial->is_bubble ? cosine : -cosine) * 180.0 / PI;
        const bool is_grazed = fabs(cosine) == 0.9 && height < trial->body.radius + 1.0;
        trial->plan.angles[axis][side % 2] = random_below(&trial->stream, 2) * !is_grazed * degrees;
    }
}

static trial_case draw_case(uint64_t seed, bool needs_boxes)
{
    trial_case trial = {.stream = {seed}};
    random_stream *stream = &trial.stream;
    const int form = random_below(stream, needs_boxes ? 3 : 4); /* Flat, wedge, boxes or not. */
    const int32_t side = form < 2 ? 14 : 9 - 2 * (form - 2);
    lattice_plan *plan = &trial.plan;
    *plan = plan_lattice(form == 3 ? ON_TETRAHEDRA : ON_HEXAHEDRA, side, side, form < 2 ? 1 : side);
    plan->has_axis = form == 1;
    plan->shake = needs_boxes ? 0.0 : 0.15 * random_below(stream, 2);
    plan->nodes[2][1] = form == 0 ? random_log_uniform(stream, 0.02, 50.0) : 1.0;
    trial.body = (ball){.radius = random_uniform(stream, 3.5, 6.0), .dimensions = form < 2 ? 2 : 3};
    const int graded = random_below(stream, 2 * trial.body.dimensions);
    if (graded < trial.body.dimensions) {
        grade_lattice(plan, graded, random_log_uniform(stream, 0.15, 0.7), 1.3);
    }
    for (int axis = 0; axis < trial.body.dimensions; ++axis) {
        trial.body.centre[axis] = random_uniform(stream, -0.1, 0.45) * extent(plan, axis);
    }
    trial.body.centre[1] *= !plan->has_axis;
    trial.is_bubble = random_below(stream, 2) == 0;
    trial.method = fitting_methods[random_below(stream, FITTING_METHODS)];
    wet_some_sides(&trial);
    return trial;
}

/* Nothing crosses a side. */
static void swirl_potential(const double point[3], const void *context, double potential[3])
{
    const lattice_plan *plan = context;
    double waves[3];
    for (int i = 0; i < 3; ++i) {
        const double t = point[i] / extent(plan, i);
        waves[i] = t * (1.0 - t);
    }
    potential[0] = plan->cells[2] > 1 ? 0.6 * waves[1] * waves[2] : 0.0;
    potential[1] = plan->has_axis ? -point[2] * waves[0] * waves[1] : 0.0;
    potential[2] = (plan->has_axis ? point[1] : 1.0) * waves[0] * waves[1];
}

static lattice *start_case(trial_case *trial)
{
    lattice *cells = create_lattice(&trial->plan);
    fill_lattice(cells, ball_level, &trial->body);
    for (int32_t n = 0; trial->is_bubble && n < cells->count; ++n) {
        cells->fractions[n] = 1.0 - cells->fractions[n];
    }
    set_lattice_flow(cells, swirl_potential, &trial->plan, 0.5);
    return cells;
}

static int32_t original_of(const lattice *twin, int32_t cell)
{
    return twin->plan.picked != NULL ? twin->plan.picked[cell] : cell;
}

/* With the same fractions and flow. Its lengths are `scale` times as great. */
static lattice *start_twin(const lattice *first, const lattice_plan *plan, double scale)
{
    lattice *twin = create_lattice(plan);
    for (int32_t n = 0; n < twin->count; ++n) {
        twin->fractions[n] = first->fractions[original_of(twin, n)];
    }
    set_lattice_flow(twin, swirl_potential, &first->plan, 0.5);
    twin->time_step = first->time_step * scale * scale * scale;
    return twin;
}

static void run_case(lattice *cells, int32_t method)
{
    measure_lattice(cells, method);
    advect_lattice(cells, method, STEPS);
}

static gaps compare(const trial_case *trial, const lattice *first, const lattice *twin,
                    double scale)
{
    gaps found = {0.0, 0.0, false};
    double area = 0.0;
    for (int32_t n = 0; n < first->count; ++n) {
        area += first->areas[n];
    }
    for (int32_t n = 0; n < (twin->plan.owned_count > 0 ? twin->plan.owned_count : twin->count);
         ++n) {
        const int32_t m = original_of(twin, n);
        const double weight = area > 0.0 ? first->areas[m] / area : 0.0;
        found.curvature += weight * pow(scale * twin->curvatures[n] - first->curvatures[m], 2.0);
        found.fraction += weight * pow(twin->fractions[n] - first->fractions[m], 2.0);
    }
    return (gaps){sqrt(found.curvature) / ball_curvature(&trial->body, &trial->plan),
                  sqrt(found.fraction), trial->body.dimensions == 3};
}

/* Runs both, and destroys them. */
static gaps run_twins(const trial_case *trial, lattice *first, lattice *twin, double scale)
{
    run_case(first, trial->method);
    run_case(twin, trial->method);
    const gaps found = compare(trial, first, twin, scale);
    destroy_lattice(first);
    destroy_lattice(twin);
    return found;
}

static gaps try_block(uint64_t seed)
{
    trial_case trial = draw_case(seed, true);
    lattice *first = start_case(&trial);
    lattice_plan plan = trial.plan;
    plan.route = ON_BLOCK;
    return run_twins(&trial, first, start_twin(first, &plan, 1.0), 1.0);
}

static gaps try_motion(trial_case *trial, const motion *move)
{
    lattice *first = start_case(trial);
    lattice_plan plan = trial->plan;
    plan.warp = move_point;
    plan.warp_context = move;
    lattice *twin = start_twin(first, &plan, move->scale);
    int32_t kinds[2];
    assert_ok(ppic_mesh_get_kind(first->mesh, &kinds[0]));
    assert_ok(ppic_mesh_get_kind(twin->mesh, &kinds[1]));
    assert_int_equal(kinds[0], kinds[1]);
    return run_twins(trial, first, twin, move->scale);
}

static motion draw_motion(random_stream *stream)
{
    motion move = {.scale = random_log_uniform(stream, 1e-7, 1e4)};
    random_rotation(stream, move.axes);
    for (int i = 0; i < 3; ++i) {
        move.shift[i] = move.scale * random_uniform(stream, -10.0, 10.0);
    }
    return move;
}

static gaps try_turned_and_scaled(uint64_t seed)
{
    trial_case trial = draw_case(seed, false);
    const motion move = draw_motion(&trial.stream);
    return try_motion(&trial, &move);
}

static gaps try_printed(uint64_t seed)
{
    trial_case trial = draw_case(seed, false);
    motion move = draw_motion(&trial.stream);
    move.is_printed = true;
    return try_motion(&trial, &move);
}

static gaps try_bent(uint64_t seed)
{
    trial_case trial = draw_case(seed, false);
    motion move = stay_put();
    move.bend = random_log_uniform(&trial.stream, 1e-9, 1e-4);
    return try_motion(&trial, &move);
}

static gaps try_renumbered(uint64_t seed)
{
    static int32_t order[MOST_CELLS];
    trial_case trial = draw_case(seed, false);
    lattice *first = start_case(&trial);
    for (int32_t n = 0; n < first->count; ++n) {
        const int other = random_below(&trial.stream, n + 1);
        order[n] = order[other];
        order[other] = n;
    }
    lattice_plan plan = trial.plan;
    plan.picked = order;
    plan.picked_count = first->count;
    return run_twins(&trial, first, start_twin(first, &plan, 1.0), 1.0);
}

/* On either route. Mixed cells move by 1e-10 of their scarcer phase. */
static gaps try_nudged(uint64_t seed)
{
    trial_case trial = draw_case(seed, seed % 2 == 0);
    trial.plan.route = seed % 2 == 0 ? ON_BLOCK : trial.plan.route;
    lattice *first = start_case(&trial);
    lattice *twin = start_twin(first, &trial.plan, 1.0);
    twin->time_step *= 1.0 + 1e-10;
    for (double *f = twin->fractions; f < twin->fractions + twin->count; ++f) {
        *f += random_uniform(&trial.stream, -1e-10, 1e-10) * fmin(*f, 1.0 - *f);
    }
    return run_twins(&trial, first, twin, 1.0);
}

/* Owns the cubes on one side of a slanted cut. Those within two more are its ghosts. */
static lattice_plan plan_part(trial_case *trial, const lattice *whole, int32_t *picked)
{
    lattice_plan plan = trial->plan;
    const int32_t *sizes = plan.cells;
    const int32_t parts = plan.route == ON_TETRAHEDRA ? 6 : 1;
    const int32_t slant = random_below(&trial->stream, 2);
    const int32_t cut = 2 + random_below(&trial->stream, sizes[0] / 2);
    plan.picked = picked;
    for (int are_ghosts = 0; are_ghosts < 2; ++are_ghosts) {
        plan.owned_count = plan.picked_count;
        for (int32_t n = 0; n < whole->count; ++n) {
            const int32_t level = n / parts % sizes[0] + slant * (n / parts / sizes[0] % sizes[1]);
            if ((level >= cut) == are_ghosts && level < cut + 2 * (1 + slant)) {
                picked[plan.picked_count++] = n;
            }
        }
    }
    return plan;
}

/* The whole mesh stands in for the other ranks. */
static void send_interfaces(const lattice *whole, lattice *part)
{
    for (int32_t n = part->plan.owned_count; n < part->count; ++n) {
        ppic_interface sent;
        if (ppic_mesh_get_interface(whole->mesh, original_of(part, n), &sent) == PPIC_OK) {
            assert_ok(ppic_mesh_set_interface(part->mesh, n, &sent));
        }
    }
}

static void run_stage(lattice *cells, int stage, int32_t method)
{
    const ppic_fit_options options = {.method = method};
    const ppic_mesh_flow flow = {
        .face_fluxes = cells->fluxes, .inflow = cells->inflow, .time_step = cells->time_step};
    if (stage == 0) {
        assert_ok(ppic_mesh_find_planes(cells->mesh, cells->fractions, NULL));
    } else if (stage == 1) {
        assert_ok(ppic_mesh_fit_paraboloids(cells->mesh, cells->fractions, &options));
    } else if (stage == 2 && method == PPIC_HIGH_ORDER) {
        assert_ok(ppic_mesh_refit_paraboloids(cells->mesh, cells->fractions, &options));
    } else if (stage == 3) {
        assert_ok(ppic_mesh_measure_interfaces(cells->mesh, cells->curvatures, cells->areas));
        assert_ok(ppic_mesh_compute_fluxes(cells->mesh, &flow, cells->fractions, cells->shares));
        assert_ok(ppic_mesh_apply_fluxes(cells->mesh, &flow, cells->fractions, cells->shares));
    }
}

/* The flow runs from the ghosts, and enters by sides that the cut parts. Its shares suit no
 * surface. */
static void open_sides(const trial_case *trial, lattice *cells, bool has_shares)
{
    const bool is_3d = trial->body.dimensions == 3;
    const double velocity[3] = {-0.5, trial->plan.has_axis ? 0.0 : 0.8, is_3d ? 0.6 : 0.0};
    set_lattice_flow(cells, stream_potential, velocity, 0.5);
    if (has_shares) {
        cells->inflow = add_lattice_array(cells, cells->layout.face_count, sizeof(double));
        for (int32_t face = 0; face < cells->layout.face_count; ++face) {
            cells->inflow[face] =
                0.5 + 0.5 * sin(dot3(cells->faces[face].middle, (double[]){0.9, 0.7, 0.4}));
        }
    }
}

static gaps try_partitioned(uint64_t seed)
{
    static int32_t picked[MOST_CELLS];
    trial_case trial = draw_case(seed, false);
    lattice *whole = start_case(&trial);
    const lattice_plan plan = plan_part(&trial, whole, picked);
    lattice *part = start_twin(whole, &plan, 1.0);
    if (seed % 3 != 0) {
        open_sides(&trial, whole, seed % 3 == 1);
        open_sides(&trial, part, seed % 3 == 1);
        part->time_step = whole->time_step;
    }
    for (int stage = 0; stage < 4; ++stage) {
        run_stage(whole, stage, trial.method);
        run_stage(part, stage, trial.method);
        if (stage < 3) {
            send_interfaces(whole, part);
        }
    }
    const gaps found = compare(&trial, whole, part, 1.0);
    destroy_lattice(whole);
    destroy_lattice(part);
    return found;
}

typedef struct property {
    gaps (*try_case)(uint64_t seed);
    double most_curvature, most_fraction;
    bool moves_points;
} property;

/* In 3D a side of a flux polyhedron is twisted, and the coordinates of its corners pick the
 * diagonal that parts it, as they alone are the same on all ranks. Either is of second order. */
#define DIAGONAL_GAP 3e-3

static void holds_in_every_case(void **state)
{
    const property *rule = *state;
    gaps worst = {0.0, 0.0, false};
    int failures = 0;
    for (uint64_t seed = first_seed; seed < first_seed + case_count; ++seed) {
        const gaps found = rule->try_case(seed);
        worst.curvature = fmax(worst.curvature, found.curvature);
        worst.fraction = fmax(worst.fraction, found.fraction);
        const double most = found.is_3d && rule->moves_points ? DIAGONAL_GAP : rule->most_fraction;
        if (!(found.curvature <= rule->most_curvature && found.fraction <= most)) {
            print_error("seed %lu: curvatures differ by %.1e, and fractions by %.1e\n",
                        (unsigned long)seed, found.curvature, found.fraction);
            ++failures;
        }
    }
    print_message("at most %.1e in curvature, %.1e in fraction\n", worst.curvature, worst.fraction);
    assert_int_equal(failures, 0);
}

int main(int argc, char **argv)
{
    case_count = argc > 1 ? strtoul(argv[1], NULL, 10) : case_count;
    first_seed = argc > 2 ? strtoul(argv[2], NULL, 10) : first_seed;
    static property rules[] = {
        {try_block, 3e-2, 3e-3, false},      {try_turned_and_scaled, 1e-2, 1e-4, true},
        {try_printed, 2e-2, 2e-3, true},     {try_bent, 1e-2, 1e-3, true},
        {try_renumbered, 1e-9, 1e-4, false}, {try_partitioned, 1e-9, 1e-4, false},
        {try_nudged, 1e-6, 1e-5, false}};
    const struct CMUnitTest tests[] = {
        {"a mesh agrees with the block of its cells", holds_in_every_case, NULL, NULL, &rules[0]},
        {"and with itself turned and scaled", holds_in_every_case, NULL, NULL, &rules[1]},
        {"and rounded to six digits", holds_in_every_case, NULL, NULL, &rules[2]},
        {"and bent", holds_in_every_case, NULL, NULL, &rules[3]},
        {"and renumbered", holds_in_every_case, NULL, NULL, &rules[4]},
        {"and partitioned", holds_in_every_case, NULL, NULL, &rules[5]},
        {"input that moves by 1e-10 moves little", holds_in_every_case, NULL, NULL, &rules[6]},
    };
    return run_with_traps(tests);
}
