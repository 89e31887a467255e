/* The lattice's interpolant, or least squares where solid cells or clipped values leave holes. */
#include "block/level_stencil.h"

#include "block/cell_row.h"
#include "level/cloud.h"
#include "level/lattice_signs.h"

enum { WINDOW = 2 * MOST_REACH + 1 };

/* By steps from the cell, each plus MOST_REACH. */
typedef struct cell_window {
    bool is_open[WINDOW][WINDOW][WINDOW];
} cell_window;

static void lay_axis(block_level *level, int axis, int32_t index)
{
    const grid_view *grid = level->grid;
    level_lattice *lattice = &level->lattice;
    const int64_t room[2] = {(int64_t)index - level->fluid.lo[axis],
                             (int64_t)level->fluid.hi[axis] - 1 - index};
    int32_t *reach = level->reach[axis];
    double widths[WINDOW] = {0.0};
    find_reach(lattice->at_nodes, room, reach);
    for (int32_t step = -reach[0]; step <= reach[1]; ++step) {
        widths[MOST_REACH + step] = cell_width(grid, axis, index + step);
    }
    ppic_lay_lattice_axis(lattice->at_nodes, reach, grid->flat[axis] ? NULL : widths + MOST_REACH,
                          &lattice->axes[axis]);
    for (int n = 0; n < LEVEL_POWERS; ++n) {
        lattice->offsets[axis][n] = lattice->axes[axis].steps[n] * level->values.stride[axis];
    }
    level->roundings[axis] =
        bound_place_rounding(grid->flat[axis] ? 0.0 : grid->nodes[axis][index], widths[MOST_REACH]);
    level->laid[axis] = index;
}

void ppic_open_block_level(const grid_view *grid, const ppic_field *values, bool at_nodes,
                           const cell_range *fluid, level_memory *memory, block_level *level)
{
    *level = (block_level){grid, *values, *fluid, memory, .lattice = {.at_nodes = at_nodes}};
    for (int axis = 0; axis < 3; ++axis) {
        lay_axis(level, axis, fluid->lo[axis]);
    }
}

static cell_range find_steps(const block_level *level)
{
    const int32_t(*reach)[2] = level->reach;
    return (cell_range){{-reach[0][0], -reach[1][0], -reach[2][0]},
                        {reach[0][1] + 1, reach[1][1] + 1, reach[2][1] + 1}};
}

static bool is_solid_at(const block_level *level, const int32_t step[3])
{
    const int32_t *own = level->laid;
    const int32_t cell[3] = {own[0] + step[0], own[1] + step[1], own[2] + step[2]};
    return is_solid(level->grid, cell);
}

static bool is_beside_solid(const block_level *level)
{
    const cell_range steps = find_steps(level);
    FOR_EACH_CELL (step, steps) {
        if (is_solid_at(level, step)) {
            return true;
        }
    }
    return false;
}

static bool *window_at(cell_window *window, const int32_t step[3])
{
    return &window->is_open[MOST_REACH + step[0]][MOST_REACH + step[1]][MOST_REACH + step[2]];
}

/* Opens the cells that the fluid joins by ways that only lead outwards. What lies behind a thin
 * wall may be another surface altogether. */
static void spread_outwards(const block_level *level, const cell_range *steps,
                            const int32_t step[3], cell_window *window)
{
    if (!range_contains(steps, step) || *window_at(window, step) || is_solid_at(level, step)) {
        return;
    }
    *window_at(window, step) = true;
    for (int n = 0; n < 6; ++n) {
        const int32_t sign = 2 * (n % 2) - 1;
        int32_t next[3] = {step[0], step[1], step[2]};
        next[n / 2] += sign;
        if (step[n / 2] * sign >= 0) {
            spread_outwards(level, steps, next, window);
        }
    }
}

/* Whether it is an open cell, or a corner of one. */
static bool is_seen(const block_level *level, cell_window *window, const int32_t step[3])
{
    for (int n = 0; n < (level->lattice.at_nodes ? 8 : 1); ++n) {
        const int32_t cell[3] = {step[0] - n % 2, step[1] - n / 2 % 2, step[2] - n / 4};
        if (*window_at(window, cell)) {
            return true;
        }
    }
    return false;
}

static NOT_INLINED ppic_status fit_samples(const block_level *level, bool has_solid,
                                           level_polynomial *phi)
{
    static const int32_t own[3] = {0, 0, 0};
    const level_lattice *lattice = &level->lattice;
    const lattice_axis *axes = lattice->axes;
    const cell_range steps = find_steps(level);
    const cell_range entries = {{0, 0, 0}, {axes[0].count, axes[1].count, axes[2].count}};
    level_cloud cloud = {level->memory, 0, find_flat_axes(level->grid), lattice->rounding,
                         ppic_find_own_sign(lattice)};
    cell_window window = {{{{false}}}};
    if (has_solid) {
        spread_outwards(level, &steps, own, &window);
    }
    FOR_EACH_CELL (at, entries) {
        const int32_t step[3] = {axes[0].steps[at[0]], axes[1].steps[at[1]], axes[2].steps[at[2]]};
        const double place[3] = {axes[0].places[at[0]], axes[1].places[at[1]],
                                 axes[2].places[at[2]]};
        if (!has_solid || is_seen(level, &window, step)) {
            TRY(add_sample(&cloud, place,
                           lattice->values[strided_offset(level->values.stride, step)]));
        }
    }
    (void)ppic_fit_level_cloud(&cloud, phi);
    return PPIC_OK;
}

ppic_status ppic_fit_block_level(block_level *level, const int32_t cell[3], level_polynomial *phi)
{
    for (int axis = 0; axis < 3; ++axis) {
        if (level->laid[axis] != cell[axis]) {
            lay_axis(level, axis, cell[axis]);
        }
    }
    level->lattice.values = field_at(&level->values, cell);
    level->lattice.rounding = level->roundings[0] + level->roundings[1] + level->roundings[2];
    const bool has_solid = level->grid->solid.data != NULL && is_beside_solid(level);
    return !has_solid && ppic_interpolate_lattice(&level->lattice, phi)
               ? PPIC_OK
               : fit_samples(level, has_solid, phi);
}
