#include "level/level_rig.h"

#include "support/testing.h"
#include "unstructured/mesh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TURN 6.283185307179586

static void *take(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    assert_non_null(memory);
    return memory;
}

static void make_room(level_rig *rig, size_t cells, size_t nodes)
{
    rig->count = rig->place_counts[PPIC_AT_CELLS] = cells;
    rig->place_counts[PPIC_AT_NODES] = nodes;
    rig->places[PPIC_AT_CELLS] = take(cells, sizeof(double[3]));
    rig->places[PPIC_AT_NODES] = take(nodes, sizeof(double[3]));
    rig->values = take(cells + nodes, sizeof(double));
    rig->volumes = take(cells, sizeof(double));
    rig->found = take(cells * LEVEL_RESULTS, sizeof(double));
    rig->exact = take(cells * LEVEL_RESULTS, sizeof(double));
}

static void place_in_block(level_rig *rig, size_t n)
{
    const size_t row = (size_t)rig->side + 4;
    const size_t at[3] = {n % row, n / row % row, n / row / row};
    double *middle = rig->places[PPIC_AT_CELLS][n], *corner = rig->places[PPIC_AT_NODES][n];
    bool is_cell = true, is_node = true;
    double volume = 1.0;
    for (int axis = 0; axis < (is_level_2d(rig->kind) ? 2 : 3); ++axis) {
        const double *node = rig->nodes[axis] + at[axis];
        middle[axis] = 0.5 * (node[0] + node[1]);
        corner[axis] = node[0];
        volume *= node[1] - node[0];
        is_cell = is_cell && at[axis] >= 2 && at[axis] < row - 2;
        is_node = is_node && at[axis] >= 2 && at[axis] <= row - 2;
    }
    rig->volumes[n] = is_cell ? volume * (rig->kind == RING_BLOCK ? middle[1] : 1.0) : 0.0;
    middle[0] = is_cell ? middle[0] : HUGE_VAL;
    corner[0] = is_node ? corner[0] : HUGE_VAL;
}

static void make_block(level_rig *rig)
{
    size_t count = 1;
    for (int axis = 0; axis < 3; ++axis) {
        const bool is_flat = axis == 2 && is_level_2d(rig->kind);
        for (int32_t n = -2; n <= rig->side + 2; ++n) {
            const double t = (double)n / rig->side;
            rig->nodes[axis][n + 2] =
                t + (rig->kind == STRETCHED_BLOCK ? 0.5 * sin(TURN * t) / TURN : 0.0);
        }
        rig->block.nodes[axis] = rig->nodes[axis] + 2;
        rig->block.hi[axis] = rig->boundary.face[axis][1] = is_flat ? 1 : rig->side;
        rig->block.ghosts[axis] = is_flat ? 0 : 2;
        rig->boundary.kind[axis][0] = rig->boundary.kind[axis][1] = PPIC_EDGE_FREE;
        count *= is_flat ? 1 : (size_t)rig->side + 4;
    }
    if (rig->kind == RING_BLOCK) {
        rig->block.axisymmetry = PPIC_ABOUT_X;
        rig->boundary.kind[1][0] = PPIC_EDGE_NONE;
    }
    rig->block.boundary = &rig->boundary;
    make_room(rig, count, count);
    for (size_t n = 0; n < count; ++n) {
        place_in_block(rig, n);
    }
    assert_int_equal(ppic_workspace_create(&rig->workspace), PPIC_OK);
}

static void place_in_tree(level_rig *rig, const ppic_leaf *leaf, size_t n, int dimensions)
{
    const double width = (leaf->level == 0 ? 2.0 : 1.0) / rig->side;
    const size_t corners = dimensions == 2 ? 4 : 8;
    for (int axis = 0; axis < dimensions; ++axis) {
        rig->places[PPIC_AT_CELLS][n][axis] = (leaf->index[axis] + 0.5) * width;
        for (size_t k = 0; k < corners; ++k) {
            rig->places[PPIC_AT_NODES][n * corners + k][axis] =
                (leaf->index[axis] + (int32_t)(k >> (unsigned)axis & 1U)) * width;
        }
    }
    rig->volumes[n] = width * width * (dimensions == 2 ? rig->places[PPIC_AT_CELLS][n][1] : width);
}

static void make_tree(level_rig *rig)
{
    const int32_t roots = rig->side / 2, dimensions = is_level_2d(rig->kind) ? 2 : 3;
    const int32_t children = dimensions == 2 ? 4 : 8;
    const int32_t root_count = roots * roots * (dimensions == 2 ? 1 : roots);
    ppic_leaf *leaves = take((size_t)root_count * (size_t)children, sizeof *leaves);
    ppic_tree_layout layout = {leaves, .box = {{0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}},
                               .roots = {roots, roots, roots}, .dimensions = dimensions,
                               .axisymmetry = dimensions == 2 ? PPIC_ABOUT_X : PPIC_NO_AXIS};
    for (int32_t n = 0; n < root_count; ++n) {
        const int32_t at[3] = {n % roots, n / roots % roots, n / roots / roots};
        const bool is_fine = 3 * at[0] + at[1] < 2 * roots;
        for (int32_t k = 0; k < (is_fine ? children : 1); ++k) {
            leaves[layout.leaf_count++] =
                is_fine
                    ? (ppic_leaf){{2 * at[0] + k % 2, 2 * at[1] + k / 2 % 2, 2 * at[2] + k / 4}, 1}
                    : (ppic_leaf){{at[0], at[1], at[2]}, 0};
        }
    }
    for (int n = 0; n < 6; ++n) {
        layout.sides.kind[n / 2][n % 2] = PPIC_SIDE_WALL;
    }
    make_room(rig, (size_t)layout.leaf_count, (size_t)layout.leaf_count * (size_t)children);
    for (size_t n = 0; n < rig->count; ++n) {
        place_in_tree(rig, &leaves[n], n, dimensions);
    }
    assert_int_equal(ppic_tree_create(&layout, &rig->tree, NULL), PPIC_OK);
    free(leaves);
}

static void make_mesh(level_rig *rig)
{
    shared_mesh cells = create_mesh(rig->kind == WARPED_HEXAHEDRA    ? MESH_HEXAHEDRA
                                    : rig->kind == WARPED_TETRAHEDRA ? MESH_TETRAHEDRA
                                                                     : MESH_POLYHEDRA,
                                    rig->side, 0.15);
    const ppic_mesh_layout layout = describe_mesh(&cells);
    const ppic_plane above_all = {{0.0, 0.0, 1.0}, 2.0};
    make_room(rig, (size_t)cells.cell_count, (size_t)cells.point_count);
    for (int32_t n = 0; n < 3 * cells.point_count; ++n) {
        rig->places[PPIC_AT_NODES][n / 3][n % 3] = cells.points[n];
    }
    for (int32_t n = 0; n < cells.cell_count; ++n) {
        const ppic_polyhedron cell = view_cell(&cells, n);
        ppic_moments whole;
        assert_int_equal(ppic_clip_by_plane(&cell, &above_all, &whole), PPIC_OK);
        rig->volumes[n] = whole.volume;
        for (int axis = 0; axis < 3; ++axis) {
            rig->places[PPIC_AT_CELLS][n][axis] = whole.first[axis] / whole.volume;
        }
    }
    assert_int_equal(ppic_mesh_create(&layout, &rig->mesh, NULL), PPIC_OK);
    destroy_mesh(&cells);
}

level_rig *create_level_rig(level_grid_kind kind, int32_t side)
{
    level_rig *rig = take(1, sizeof *rig);
    assert_true(side <= MOST_LEVEL_SIDE);
    rig->kind = kind;
    rig->side = side;
    (kind < GRADED_OCTREE ? make_block : kind < WARPED_HEXAHEDRA ? make_tree : make_mesh)(rig);
    return rig;
}

void destroy_level_rig(level_rig *rig)
{
    ppic_workspace_destroy(rig->workspace);
    ppic_tree_destroy(rig->tree);
    ppic_mesh_destroy(rig->mesh);
    free(rig->places[PPIC_AT_CELLS]);
    free(rig->places[PPIC_AT_NODES]);
    free(rig->values);
    free(rig->volumes);
    free(rig->found);
    free(rig->exact);
    free(rig);
}

const char *name_level_grid(level_grid_kind kind)
{
    static const char *const names[LEVEL_GRID_KINDS] = {"block",     "stretched",  "flat",
                                                        "rings",     "octree",     "ring-tree",
                                                        "hexahedra", "tetrahedra", "polyhedra"};
    return names[kind];
}

ppic_field view_level_array(const level_rig *rig, double *array)
{
    const ptrdiff_t row = rig->workspace != NULL ? rig->side + 4 : 0;
    const ptrdiff_t layer = is_level_2d(rig->kind) ? 0 : row * row;
    double *first = row > 0 ? array + 2 * (1 + row + layer) : array;
    return (ppic_field){first, {1, row, layer}};
}

void sample_level(level_rig *rig, const ppic_shape *shape, int32_t location)
{
    for (size_t n = 0; n < rig->place_counts[location]; ++n) {
        const double *place = rig->places[location][n];
        rig->values[n] =
            place[0] == HUGE_VAL ? signalling_nan() : shape->function(place, shape->context);
    }
}

static void view_results(const level_rig *rig, double *results, ppic_field fields[LEVEL_RESULTS])
{
    for (size_t k = 0; k < LEVEL_RESULTS; ++k) {
        fields[k] = view_level_array(rig, results + k * rig->count);
    }
}

ppic_status fill_from_level(level_rig *rig, int32_t location, bool with_moments)
{
    ppic_field fields[LEVEL_RESULTS];
    view_results(rig, rig->found, fields);
    const ppic_field values = view_level_array(rig, rig->values);
    const ppic_field *moments = with_moments ? fields + 1 : NULL;
    if (rig->workspace != NULL) {
        return ppic_fill_from_level_set(rig->workspace, &rig->block, &values, location, fields,
                                        moments);
    }
    return rig->tree != NULL
               ? ppic_tree_fill_from_level_set(rig->tree, rig->values, location, rig->found,
                                               moments)
               : ppic_mesh_fill_from_level_set(rig->mesh, rig->values, location,
                                               rig->places[PPIC_AT_CELLS][0], rig->found, moments);
}

static double find_flat_level(const double point[3], void *context)
{
    const ppic_shape *shape = context;
    const double in_plane[3] = {point[0], point[1], 0.0};
    return shape->function(in_plane, shape->context);
}

void fill_exactly(level_rig *rig, const ppic_shape *shape, bool with_moments)
{
    ppic_shape given = *shape;
    const ppic_shape body = is_level_2d(rig->kind) ? (ppic_shape){find_flat_level, &given} : given;
    ppic_field fields[LEVEL_RESULTS];
    view_results(rig, rig->exact, fields);
    ppic_status status = PPIC_OK;
    if (rig->workspace != NULL) {
        status = with_moments
                     ? ppic_fill_moments(rig->workspace, &rig->block, &body, fields, fields + 1)
                     : ppic_fill_fractions(rig->workspace, &rig->block, &body, fields);
    } else if (rig->tree != NULL) {
        status = with_moments ? ppic_tree_fill_moments(rig->tree, &body, rig->exact, fields + 1)
                              : ppic_tree_fill_fractions(rig->tree, &body, rig->exact);
    } else {
        status = with_moments ? ppic_mesh_fill_moments(rig->mesh, &body, rig->exact, fields + 1)
                              : ppic_mesh_fill_fractions(rig->mesh, &body, rig->exact);
    }
    assert_int_equal(status, PPIC_OK);
}

/* Less 3 cells on each side, which gives the high-order fit its ghosts. */
static ppic_block view_inner_block(const level_rig *rig)
{
    ppic_block inner = rig->block;
    inner.boundary = NULL;
    for (int axis = 0; axis < (is_level_2d(rig->kind) ? 2 : 3); ++axis) {
        inner.lo[axis] += 3;
        inner.hi[axis] -= 3;
        inner.ghosts[axis] += 3;
    }
    return inner;
}

void reconstruct_level(level_rig *rig)
{
    const ppic_fit_options options = {.method = PPIC_HIGH_ORDER};
    const ppic_step_options step = {.fit = &options};
    const ppic_field fraction = view_level_array(rig, rig->found);
    const ppic_block inner = view_inner_block(rig);
    assert_int_equal(rig->workspace != NULL
                         ? ppic_reconstruct(rig->workspace, &inner, &fraction, &options)
                     : rig->tree != NULL ? ppic_tree_reconstruct(rig->tree, rig->found, &step)
                                         : ppic_mesh_reconstruct(rig->mesh, rig->found, &options),
                     PPIC_OK);
}

double find_curvature_error(level_rig *rig, double exact)
{
    double *curvatures = rig->found + rig->count, *areas = curvatures + rig->count;
    const ppic_field curvature = view_level_array(rig, curvatures);
    const ppic_field area = view_level_array(rig, areas);
    const ppic_block inner = view_inner_block(rig);
    double squares = 0.0, total = 0.0;
    memset(curvatures, 0, 2 * rig->count * sizeof *curvatures);
    reconstruct_level(rig);
    assert_int_equal(ppic_measure_interfaces(rig->workspace, &inner, &curvature, &area), PPIC_OK);
    for (size_t n = 0; n < rig->count; ++n) {
        const double error = curvatures[n] / exact - 1.0;
        squares += areas[n] * error * error;
        total += areas[n];
    }
    return sqrt(squares / total);
}

level_errors compare_level(const level_rig *rig)
{
    level_errors errors = {0.0, 0.0, 0.0, 0.0, 0};
    double total = 0.0;
    for (size_t n = 0; n < rig->count; ++n) {
        const double gap = rig->found[n] - rig->exact[n];
        total += rig->volumes[n] * rig->exact[n];
        errors.volume += rig->volumes[n] * gap;
        errors.shape += rig->volumes[n] * fabs(gap);
        errors.worst = fmax(errors.worst, fabs(gap));
        errors.mixed_count += rig->found[n] != 0.0 && rig->found[n] != 1.0;
        for (size_t k = 1; k < LEVEL_RESULTS; ++k) {
            const double miss = rig->found[k * rig->count + n] - rig->exact[k * rig->count + n];
            errors.moments = fmax(errors.moments, fabs(miss) * rig->side * (k > 3 ? rig->side : 1));
        }
    }
    errors.volume /= total > 0.0 ? total : 1.0;
    errors.shape /= total > 0.0 ? total : 1.0;
    return errors;
}

level_ball place_level_ball(level_grid_kind kind, double radius)
{
    const bool has_axis = kind == RING_BLOCK || kind == RING_QUADTREE;
    return (level_ball){{0.513, has_axis ? 0.0 : 0.493, is_level_2d(kind) ? 0.0 : 0.503},
                        radius,
                        {1.0, 1.0, 1.0},
                        .is_squared = false};
}

double find_ball_level(const double point[3], void *context)
{
    const level_ball *ball = context;
    double square = 0.0;
    for (int axis = 0; axis < 3; ++axis) {
        const double arm = (point[axis] - ball->centre[axis]) / ball->axes[axis];
        square += arm * arm;
    }
    const double level =
        ball->is_squared ? square - ball->radius * ball->radius : sqrt(square) - ball->radius;
    if (ball->steepness > 0.0) {
        return tanh(ball->steepness * level);
    }
    return ball->clip > 0.0 ? fmin(fmax(level, -ball->clip), ball->clip) : level;
}
