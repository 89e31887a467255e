/* All fields have the same strides, so one offset serves for them all. */
#include "fluid.h"

#include "common/program.h"

#include <math.h>

/* On the sum over the axes. The split scheme is sure to stay within [0, 1] up to 1/2. */
#define COURANT_NUMBER 0.4

/* The offset of the first cell of a row along x. Rows are numbered from 0 to cells^2 - 1. */
static ptrdiff_t row_offset(const fluid_state *fluid, int row)
{
    const ptrdiff_t *stride = fluid->pressure.stride;
    const int n = fluid->grid->cells;
    return row % n * stride[1] + row / n * stride[2];
}

static ppic_block block_with_one_ghost(const fluid_state *fluid)
{
    ppic_block block = fluid->grid->block;
    block.ghosts[0] = block.ghosts[1] = block.ghosts[2] = 1;
    return block;
}

static void wrap_velocity(const fluid_state *fluid)
{
    const ppic_block block = block_with_one_ghost(fluid);
    check(ppic_fill_velocity_ghosts(&block, &periodic_sides, fluid->velocity), "wrap the velocity");
}

fluid_state create_fluid(const unit_grid *grid, double viscosity, const double velocity[3])
{
    fluid_state fluid = {.grid = grid,
                         .viscosity = viscosity,
                         .pressure = create_field(grid),
                         .poisson = create_poisson_solver(grid->cells)};
    const int n = grid->cells;
    for (int axis = 0; axis < 3; ++axis) {
        fluid.velocity[axis] = create_field(grid);
        fluid.rates[axis] = create_field(grid);
        fluid.last_rates[axis] = create_field(grid);
        for (int row = 0; row < n * n; ++row) {
            for (int i = 0; i < n; ++i) {
                fluid.velocity[axis].data[row_offset(&fluid, row) + i] = velocity[axis];
            }
        }
    }
    wrap_velocity(&fluid);
    return fluid;
}

void destroy_fluid(fluid_state *fluid)
{
    for (int axis = 0; axis < 3; ++axis) {
        destroy_field(fluid->grid, &fluid->velocity[axis]);
        destroy_field(fluid->grid, &fluid->rates[axis]);
        destroy_field(fluid->grid, &fluid->last_rates[axis]);
    }
    destroy_field(fluid->grid, &fluid->pressure);
    destroy_poisson_solver(&fluid->poisson);
}

double limit_fluid_step(const fluid_state *fluid)
{
    const int n = fluid->grid->cells;
    const double h = fluid->grid->spacing;
    const double step = h * h / (16.0 * fluid->viscosity); /* Adams-Bashforth fails at 12. */
    double speeds = 0.0;
    for (int axis = 0; axis < 3; ++axis) {
        double fastest = 0.0;
        for (int row = 0; row < n * n; ++row) {
            const double *u = fluid->velocity[axis].data + row_offset(fluid, row);
            for (int i = 0; i < n; ++i) {
                fastest = fabs(u[i]) > fastest ? fabs(u[i]) : fastest;
            }
        }
        speeds += fastest;
    }
    return speeds * step > COURANT_NUMBER * h ? COURANT_NUMBER * h / speeds : step;
}

/* The momentum u that v carries, and viscosity spreads, through the low side of u's control
 * volume. `along_u` and `along_v` are the strides along their axes. */
static inline double momentum_flux(const double *u, const double *v, ptrdiff_t along_u,
                                   ptrdiff_t along_v, double conductance)
{
    return 0.25 * (u[0] + u[-along_v]) * (v[0] + v[-along_u]) - conductance * (u[0] - u[-along_v]);
}

static void find_row_rates(const fluid_state *fluid, int axis, ptrdiff_t offset,
                           double *restrict rates)
{
    const int n = fluid->grid->cells;
    const double conductance = fluid->viscosity * n;
    const ptrdiff_t *stride = fluid->pressure.stride;
    const double *u = fluid->velocity[axis].data + offset;
    for (int i = 0; i < n; ++i) {
        rates[i] = 0.0;
    }
    for (int across = 0; across < 3; ++across) {
        const double *v = fluid->velocity[across].data + offset;
        const ptrdiff_t next = stride[across];
        for (int i = 0; i < n; ++i) {
            const double in = momentum_flux(u + i, v + i, stride[axis], next, conductance);
            const double out =
                momentum_flux(u + i + next, v + i + next, stride[axis], next, conductance);
            rates[i] += (in - out) * n;
        }
    }
}

/* Adams and Bashforth's rule carries the rates forward to the middle of the step. */
static void predict_velocity(fluid_state *fluid, const ppic_field force[3], double step)
{
    const int n = fluid->grid->cells;
    const double reach = fluid->last_step > 0.0 ? 0.5 * step / fluid->last_step : 0.0;
    for (int axis = 0; axis < 3; ++axis) {
        const ppic_field spare = fluid->last_rates[axis];
        fluid->last_rates[axis] = fluid->rates[axis];
        fluid->rates[axis] = spare;
        for (int row = 0; row < n * n; ++row) {
            const ptrdiff_t offset = row_offset(fluid, row);
            find_row_rates(fluid, axis, offset, spare.data + offset);
        }
    }
    for (int axis = 0; axis < 3; ++axis) {
        double *u = fluid->velocity[axis].data;
        const double *now = fluid->rates[axis].data;
        const double *last = fluid->last_rates[axis].data;
        for (int row = 0; row < n * n; ++row) {
            const ptrdiff_t first = row_offset(fluid, row);
            for (ptrdiff_t p = first; p < first + n; ++p) {
                u[p] += step * (now[p] + reach * (now[p] - last[p]) + force[axis].data[p]);
            }
        }
    }
    wrap_velocity(fluid);
}

/* The pressure whose gradient, over the step, takes the divergence out of the velocity. */
static void find_pressure(fluid_state *fluid, double step)
{
    const int n = fluid->grid->cells;
    const ptrdiff_t *stride = fluid->pressure.stride;
    const double *u = fluid->velocity[0].data;
    const double *v = fluid->velocity[1].data;
    const double *w = fluid->velocity[2].data;
    const double scale = fluid->grid->spacing / step;
    double *source = fluid->poisson.values;
    for (int row = 0; row < n * n; ++row) {
        const ptrdiff_t first = row_offset(fluid, row);
        for (ptrdiff_t p = first; p < first + n; ++p) {
            *source++ =
                scale * ((u[p + 1] - u[p]) + (v[p + stride[1]] - v[p]) + (w[p + stride[2]] - w[p]));
        }
    }
    solve_poisson(&fluid->poisson);
    const double *solution = fluid->poisson.values;
    for (int row = 0; row < n * n; ++row) {
        double *pressure = fluid->pressure.data + row_offset(fluid, row);
        for (int i = 0; i < n; ++i) {
            pressure[i] = *solution++;
        }
    }
    const ppic_block block = block_with_one_ghost(fluid);
    check(ppic_fill_ghosts(&block, &periodic_sides, &fluid->pressure), "wrap the pressure");
}

/* This difference must be the one that ppic_step takes of the fraction. */
static void apply_pressure(fluid_state *fluid, double step)
{
    const int n = fluid->grid->cells;
    const double *pressure = fluid->pressure.data;
    for (int axis = 0; axis < 3; ++axis) {
        double *u = fluid->velocity[axis].data;
        const ptrdiff_t next = fluid->pressure.stride[axis];
        for (int row = 0; row < n * n; ++row) {
            const ptrdiff_t first = row_offset(fluid, row);
            for (ptrdiff_t p = first; p < first + n; ++p) {
                u[p] -= step * n * (pressure[p] - pressure[p - next]);
            }
        }
    }
    wrap_velocity(fluid);
}

void advance_fluid(fluid_state *fluid, const ppic_field force[3], double step)
{
    predict_velocity(fluid, force, step);
    find_pressure(fluid, step);
    apply_pressure(fluid, step);
    fluid->last_step = step;
}

/* On this grid the projection and the Laplacian commute, so one follows the other. */
void settle_fluid(fluid_state *fluid, const ppic_field force[3])
{
    const int n = fluid->grid->cells;
    const double scale = -1.0 / (fluid->viscosity * n * n);
    for (int axis = 0; axis < 3; ++axis) {
        copy_field(fluid->grid, &force[axis], &fluid->velocity[axis]);
    }
    wrap_velocity(fluid);
    find_pressure(fluid, 1.0);
    apply_pressure(fluid, 1.0);
    for (int axis = 0; axis < 3; ++axis) {
        double *u = fluid->velocity[axis].data;
        for (int index = 0; index < n * n * n; ++index) {
            fluid->poisson.values[index] = scale * u[row_offset(fluid, index / n) + index % n];
        }
        solve_poisson(&fluid->poisson);
        for (int index = 0; index < n * n * n; ++index) {
            u[row_offset(fluid, index / n) + index % n] = fluid->poisson.values[index];
        }
    }
    wrap_velocity(fluid);
}
