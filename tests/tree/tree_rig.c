#include "tree/tree_rig.h"

#include "support/testing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.14159265358979323846

enum { ROOTS = 4 };

tree_rig *plan_tree(int32_t dimensions, ppic_side_kind sides)
{
    tree_rig *rig = calloc(1, sizeof *rig);
    assert_non_null(rig);
    rig->layout = (ppic_tree_layout){rig->leaves, .box = {{0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}},
                                     .roots = {ROOTS, ROOTS, ROOTS}, .dimensions = dimensions};
    for (int n = 0; n < 6; n++) {
        rig->layout.sides.kind[n / 2][n % 2] = (int32_t)sides;
    }
    rig->fit.method = PPIC_HIGH_ORDER;
    rig->tracer.values = (ppic_field){rig->values, {1, 0, 0}};
    rig->options =
        (ppic_step_options){1.0, .fit = &rig->fit, .tracers = &rig->tracer, .tracer_count = 1};
    return rig;
}

static double find_width(const ppic_leaf *leaf)
{
    return ldexp(1.0 / ROOTS, -leaf->level);
}

void find_leaf_centre(const tree_rig *rig, const ppic_leaf *leaf, double centre[3])
{
    for (int axis = 0; axis < 3; axis++) {
        centre[axis] =
            axis < rig->layout.dimensions ? (leaf->index[axis] + 0.5) * find_width(leaf) : 0.5;
    }
}

double find_leaf_volume(const tree_rig *rig, const ppic_leaf *leaf)
{
    const double width = find_width(leaf);
    const bool has_axis = rig->layout.axisymmetry != PPIC_NO_AXIS;
    return pow(width, rig->layout.dimensions) *
           (has_axis ? 2.0 * PI * (leaf->index[1] + 0.5) * width : 1.0);
}

static void add_cell(tree_rig *rig, ppic_leaf cell, int32_t (*level_at)(const double centre[3]))
{
    double centre[3];
    find_leaf_centre(rig, &cell, centre);
    if (cell.level >= level_at(centre)) {
        assert_true(rig->layout.leaf_count < MOST_LEAVES);
        rig->leaves[rig->layout.leaf_count++] = cell;
        return;
    }
    for (int n = 0; n < 1 << rig->layout.dimensions; n++) {
        const int32_t *at = cell.index;
        add_cell(rig,
                 (ppic_leaf){{2 * at[0] + n % 2, 2 * at[1] + n / 2 % 2, 2 * at[2] + n / 4},
                             cell.level + 1},
                 level_at);
    }
}

void make_tree(tree_rig *rig)
{
    ppic_tree_destroy(rig->tree);
    assert_ok(ppic_tree_create(&rig->layout, &rig->tree, NULL));
    assert_ok(ppic_tree_list_faces(rig->tree, MOST_FACES, rig->faces, &rig->face_count));
}

void grow_tree(tree_rig *rig, int32_t (*level_at)(const double centre[3]))
{
    for (int n = 0; n < ROOTS * ROOTS * (rig->layout.dimensions == 3 ? ROOTS : 1); n++) {
        add_cell(rig, (ppic_leaf){{n % ROOTS, n / ROOTS % ROOTS, n / ROOTS / ROOTS}, 0}, level_at);
    }
    make_tree(rig);
}

void destroy_tree_rig(tree_rig *rig)
{
    ppic_tree_destroy(rig->tree);
    free(rig);
}

typedef struct tree_ball {
    const tree_rig *rig;
    const double *centre;
    double radius;
} tree_ball;

static double ball_level(const double point[3], void *context)
{
    const tree_ball *ball = context;
    double sum = 0.0;
    for (int axis = 0; axis < ball->rig->layout.dimensions; axis++) {
        const double gap = point[axis] - ball->centre[axis];
        const bool repeats = ball->rig->layout.sides.kind[axis][0] == PPIC_SIDE_PERIODIC;
        sum += pow(repeats ? gap - round(gap) : gap, 2.0);
    }
    return sqrt(sum) - ball->radius;
}

void fill_tree_ball(tree_rig *rig, const double centre[3], double radius)
{
    tree_ball ball = {rig, centre, radius};
    assert_ok(
        ppic_tree_fill_fractions(rig->tree, &(ppic_shape){ball_level, &ball}, rig->fractions));
    for (int32_t n = 0; n < rig->layout.leaf_count; n++) {
        rig->values[n] = 1.0 + (rig->leaves[n].index[0] + 0.5) * find_width(&rig->leaves[n]);
    }
}

static double find_stream(const tree_rig *rig, const double point[3], double swirl, double drift)
{
    const double x = point[0], y = point[1];
    const double turning = x * (1.0 - x) * y * (1.0 - y) * 4.0 * swirl;
    return rig->layout.axisymmetry != PPIC_NO_AXIS ? PI * y * (y * drift + 2.0 * y * turning)
                                                   : y * drift + turning;
}

void set_tree_flow(tree_rig *rig, double swirl, double drift, double time_step)
{
    rig->time_step = time_step;
    for (size_t n = 0; n < rig->face_count; n++) {
        const ppic_tree_face *face = &rig->faces[n];
        const double rise = find_stream(rig, face->box.hi, swirl, drift) -
                            find_stream(rig, face->box.lo, swirl, drift);
        rig->flow[n] = (face->axis == 0 ? rise : -rise) * (face->box.hi[2] - face->box.lo[2]);
    }
}

ppic_status step_tree(tree_rig *rig, const ppic_step_options *options)
{
    const ppic_mesh_flow flow = {rig->flow, .time_step = rig->time_step};
    const ppic_step_arrays arrays = {
        rig->fractions, NULL, rig->fluxes, rig->forces, rig->curvatures, .areas = rig->areas};
    const ppic_status status = ppic_tree_step(rig->tree, &flow, options, &arrays, &rig->report);
    rig->options.step_index++;
    return status;
}

double sum_tree(const tree_rig *rig, bool of_tracer)
{
    long double sum = 0.0L;
    for (int32_t n = 0; n < rig->layout.leaf_count; n++) {
        sum += rig->fractions[n] * find_leaf_volume(rig, &rig->leaves[n]) *
               (of_tracer ? rig->values[n] : 1.0);
    }
    return (double)sum;
}

/* Whether a leaf lies within so many of another's widths of it. */
static bool is_within(const tree_rig *rig, const ppic_leaf *leaf, const ppic_leaf *other,
                      double widths)
{
    double centres[2][3];
    find_leaf_centre(rig, leaf, centres[0]);
    find_leaf_centre(rig, other, centres[1]);
    for (int axis = 0; axis < rig->layout.dimensions; axis++) {
        const double gap = centres[0][axis] - centres[1][axis];
        const bool repeats = rig->layout.sides.kind[axis][0] == PPIC_SIDE_PERIODIC;
        if (fabs(repeats ? gap - round(gap) : gap) >=
            0.5 * find_width(leaf) + (0.5 + widths) * find_width(other)) {
            return false;
        }
    }
    return true;
}

/* Layer 1 is the rank's own. */
static void find_layers(const tree_rig *whole, int rank, double ghost_widths, int *layers)
{
    const int32_t count = whole->layout.leaf_count;
    for (int32_t n = 0; n < count; n++) {
        double centre[3];
        find_leaf_centre(whole, &whole->leaves[n], centre);
        layers[n] = (centre[0] + 0.4 * centre[1] > 0.68) == rank;
    }
    for (int layer = 2; layer <= (ghost_widths < 2.0 ? 2 : 3); layer++) {
        for (int32_t n = 0; n < count; n++) {
            for (int32_t k = 0; k < count && layers[n] == 0; k++) {
                const double widths = layer == 3 && layers[k] == 1 ? ghost_widths : 1e-9;
                if (layers[k] > 0 && layers[k] < layer &&
                    is_within(whole, &whole->leaves[n], &whole->leaves[k], widths)) {
                    layers[n] = layer;
                }
            }
        }
    }
}

tree_rig *take_tree_part(const tree_rig *whole, int rank, double ghost_widths)
{
    tree_rig *part = plan_tree(whole->layout.dimensions, PPIC_SIDE_WALL);
    int layers[MOST_LEAVES];
    find_layers(whole, rank, ghost_widths, layers);
    part->layout = whole->layout;
    part->layout.leaves = part->leaves;
    part->fit = whole->fit;
    part->tracer.inflow = whole->tracer.inflow;
    int32_t count = 0;
    for (int are_ghosts = 0; are_ghosts < 2; are_ghosts++) {
        part->layout.owned_count = count;
        for (int32_t n = whole->layout.leaf_count - 1; n >= 0; n--) {
            if (layers[n] > 0 && (layers[n] > 1) == are_ghosts) {
                part->originals[count] = n;
                part->leaves[count] = whole->leaves[n];
                part->values[count] = are_ghosts ? signalling_nan() : whole->values[n];
                part->fractions[count++] = are_ghosts ? signalling_nan() : whole->fractions[n];
            }
        }
    }
    part->layout.leaf_count = count;
    make_tree(part);
    return part;
}

static ppic_status step_part(void *context, int rank, ppic_step_options options)
{
    tree_rig *part = ((tree_rig **)context)[rank];
    options.tracers = &part->tracer;
    return step_tree(part, &options);
}

static void copy_ghosts(void *context, ppic_halo *const *halos)
{
    tree_rig **parts = context;
    const ptrdiff_t width = halos[0]->width;
    for (int rank = 0; rank < 2; rank++) {
        const tree_rig *own = parts[rank], *other = parts[1 - rank];
        int32_t places[MOST_LEAVES];
        for (int32_t n = 0; n < other->layout.owned_count; n++) {
            places[other->originals[n]] = n;
        }
        for (int32_t n = own->layout.owned_count; n < own->layout.leaf_count; n++) {
            memcpy(halos[rank]->values + n * width,
                   halos[1 - rank]->values + places[own->originals[n]] * width,
                   (size_t)width * sizeof(double));
        }
    }
}

void step_tree_parts(tree_rig *parts[2])
{
    const team_plan plan = {2, step_part, copy_ghosts, parts};
    run_sound_team(&plan, &parts[0]->options);
}
