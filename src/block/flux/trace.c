/* The midpoint rule, with each component interpolated trilinearly between its own faces.
 * A trace depends on nothing but the grid and the velocities around its vertex. */
#include "block/flux/trace.h"

#include "wide/wide.h"

#include <float.h>

/* Faces come in rows, so a table with half as many entries as cells misses little. */
enum { LEAST_ENTRIES = 64, CELLS_PER_ENTRY = 2 };

ppic_status ppic_forget_traces(ppic_workspace *workspace, size_t cells)
{
    TRY(RESERVE(workspace->sweep.traces, LEAST_ENTRIES + cells / CELLS_PER_ENTRY));
    memset(workspace->sweep.traces.items, 0, workspace->sweep.traces.memory.bytes);
    return PPIC_OK;
}

trace_cache ppic_open_traces(const step_view *step, const phase_map *phases)
{
    const sweep_memory *memory = &step->workspace->sweep;
    const trace_cache opened = {step, phases, memory->traces.items,
                                memory->traces.memory.bytes / sizeof(trace)};
    return opened;
}

/* The four faces across `axis` that meet at a vertex, the next axis running fastest. */
static void face_around(const int32_t vertex[3], int axis, int n, int32_t cell[3])
{
    memcpy(cell, vertex, 3 * sizeof *cell);
    cell[next_axis(axis)] -= 1 - n % 2;
    cell[previous_axis(axis)] -= 1 - n / 2;
}

/* Exact when the ends are equal, as they are in uniform flow. */
static inline double blend(double from, double to, double weight)
{
    return from + weight * (to - from);
}

/* u dt between the four faces at the vertex `ahead` nodes further along the axis. `weights` are
 * those of the cells above the vertex. */
static inline double travel_between(const step_view *step, const int32_t vertex[3], int axis,
                                    int32_t ahead, const double weights[3])
{
    const int b = next_axis(axis);
    const int c = previous_axis(axis);
    double travel[4];
    if (step->grid.solid.data == NULL) {
        const ppic_field *field = &step->velocity[axis];
        const double *speed = field_at(field, vertex) + ahead * field->stride[axis];
        travel[0] = speed[-field->stride[b] - field->stride[c]] * step->time_step;
        travel[1] = speed[-field->stride[c]] * step->time_step;
        travel[2] = speed[-field->stride[b]] * step->time_step;
        travel[3] = speed[0] * step->time_step;
    } else {
        for (int n = 0; n < 4; n++) {
            int32_t cell[3];
            face_around(vertex, axis, n, cell);
            cell[axis] += ahead;
            travel[n] = face_travel(step, axis, cell);
        }
    }
    return blend(blend(travel[0], travel[1], weights[b]), blend(travel[2], travel[3], weights[b]),
                 weights[c]);
}

static void trace_in_fluid(const step_view *step, const int32_t vertex[3], double shift[3])
{
    const grid_view *grid = &step->grid;
    double below[3], above[3], weights[3], midway[3];
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        below[axis] = cell_width(grid, axis, vertex[axis] - 1);
        above[axis] = cell_width(grid, axis, vertex[axis]);
        weights[axis] = below[axis] / (below[axis] + above[axis]);
    }
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        const double travel =
            grid->flat[axis] ? 0.0 : travel_between(step, vertex, axis, 0, weights);
        midway[axis] = clamp(-0.5 * travel, -below[axis], above[axis]);
    }
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        weights[axis] =
            clamp((below[axis] + 2.0 * midway[axis]) / (below[axis] + above[axis]), 0.0, 1.0);
    }
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        const bool back = midway[axis] < 0.0;
        shift[axis] = grid->flat[axis]
                          ? 0.0
                          : -blend(travel_between(step, vertex, axis, 0, weights),
                                   travel_between(step, vertex, axis, back ? -1 : 1, weights),
                                   fabs(midway[axis]) / (back ? below[axis] : above[axis]));
    }
}

/* A vertex on a solid slides along it at the mean speed of the open faces, and never leaves the
 * plane of a wall that it touches. Sealed faces thus sweep no volume. */
static double slide_along_solid(const step_view *step, const int32_t vertex[3], int axis)
{
    double sum = 0.0;
    int open = 0;
    for (int n = 0; n < 4; n++) {
        int32_t cell[3];
        face_around(vertex, axis, n, cell);
        const int solid_sides = count_solid_sides(&step->grid, axis, cell);
        if (solid_sides == 1) {
            return 0.0;
        }
        sum += face_travel(step, axis, cell);
        open += solid_sides == 0;
    }
    return open > 0 ? -sum / open : 0.0;
}

static bool touches_solid(const phase_map *map, ptrdiff_t offset)
{
    for (int n = 0; n < 8; n++) {
        if (map->bytes[offset - n % 2 * map->stride[0] - n / 2 % 2 * map->stride[1] -
                       n / 4 * map->stride[2]] == 0U) {
            return true;
        }
    }
    return false;
}

/* The least travel of the four faces at a vertex in one direction, +1 or -1; not below 0. */
static double least_travel(const step_view *step, const int32_t vertex[3], int axis,
                           double direction)
{
    double least = DBL_MAX;
    for (int n = 0; n < 4; n++) {
        int32_t cell[3];
        face_around(vertex, axis, n, cell);
        least = smaller(least, direction * face_travel(step, axis, cell));
    }
    return larger(least, 0.0);
}

/* A trace stays in the cells around its vertex, however fast the gas is just beyond the band. On an
 * inflow side it goes no deeper than the slowest face draws, so a plate round a nozzle stays shut.
 */
static double limit_shift(const step_view *step, const int32_t vertex[3], int axis, double shift)
{
    const int32_t index = vertex[axis];
    if (index == step->within_inflows.lo[axis]) {
        shift = larger(shift, -least_travel(step, vertex, axis, 1.0));
    } else if (index == step->within_inflows.hi[axis]) {
        shift = smaller(shift, least_travel(step, vertex, axis, -1.0));
    }
    return clamp(shift, -UNSPLIT_CFL * cell_width(&step->grid, axis, index - 1),
                 UNSPLIT_CFL * cell_width(&step->grid, axis, index));
}

void ppic_trace_vertex(const trace_cache *from, const int32_t cell[3], ptrdiff_t offset,
                       double shift[3])
{
    const step_view *step = from->step;
    if (step->grid.solid.data == NULL || !touches_solid(from->phases, offset)) {
        trace_in_fluid(step, cell, shift);
    } else {
        for (int axis = 0; axis < 3; axis++) {
            shift[axis] = step->grid.flat[axis] ? 0.0 : slide_along_solid(step, cell, axis);
        }
    }
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        shift[axis] = limit_shift(step, cell, axis, shift[axis]);
    }
}
