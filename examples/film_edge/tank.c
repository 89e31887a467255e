#include "tank.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define COURANT_NUMBER 0.25

/* Under half of the capillary limit, since a film has less mass than the cells that it crosses. */
#define LONGEST_STEP 0.05

static const int STRIDES[2] = {1, TANK_ROW};

static ppic_field view(const tank *t, double *array)
{
    ppic_field field = {0};
    check(ppic_view_array(&t->block, TANK_SIZE, array, &field), "view an array");
    return field;
}

static void move_liquid(tank *t, double time_step)
{
    const int32_t wall = PPIC_SIDE_WALL;
    const ppic_sides sides = {.kind = {{wall, wall}, {wall, wall}}};
    memcpy(t->old_density, t->density, sizeof t->density);
    t->flow.time_step = time_step;
    check_grid(ppic_step(t->workspace, &t->block, &sides, &t->flow, &t->options, &t->fields, NULL),
               t->workspace, "move the liquid");
    ++t->options.step_index;
}

tank *create_tank(const ppic_shape *liquid, bool has_moments, double gas_density, double viscosity)
{
    tank *t = allocate(1, sizeof *t);
    const ppic_box box = {{0.0, 0.0, 0.0}, {TANK_LENGTH, TANK_HEIGHT, 1.0}};
    check(ppic_make_uniform_block(&box, (int32_t[]){TANK_LENGTH, TANK_HEIGHT, 1},
                                  (size_t)COUNT_OF(t->nodes), t->nodes, &t->block),
          "make the grid");
    check(ppic_workspace_create(&t->workspace), "create a workspace");
    t->viscosity = viscosity;
    t->fields =
        (ppic_step_fields){view(t, t->fraction), .liquid_density = 1.0, .gas_density = gas_density};
    for (int a = 0; a < 2; ++a) {
        t->flow.velocity[a] = view(t, t->velocity[a]);
        t->fields.force[a] = view(t, t->force[a]);
        t->fields.density[a] = view(t, t->density[a]);
        t->fields.mass_flux[a][0] = view(t, t->mass_flux[a][0]);
        t->fields.mass_flux[a][1] = view(t, t->mass_flux[a][1]);
    }
    for (int k = 0; k < 9; ++k) {
        t->moment_fields.moments[k] = view(t, t->moments[k]);
    }
    t->moment_fields.breaking_thickness = -1.0;
    t->options =
        (ppic_step_options){.tension = 1.0, .moments = has_moments ? &t->moment_fields : NULL};
    check_grid(ppic_fill_moments(t->workspace, &t->block, liquid, &t->fields.fraction,
                                 t->moment_fields.moments),
               t->workspace, "fill the cells");
    move_liquid(t, 0.0);
    return t;
}

void destroy_tank(tank *t)
{
    ppic_workspace_destroy(t->workspace);
    free(t);
}

/* Cells are counted along y first, which keeps the pressure's matrix narrow. */
static int find_index(int cell, int axis)
{
    return axis == 0 ? cell / TANK_HEIGHT : cell % TANK_HEIGHT;
}

static int find_place(int cell)
{
    return tank_place(find_index(cell, 0), find_index(cell, 1));
}

static void move_momentum(tank *t, int a, double time_step)
{
    double momentum[TANK_SIZE], *u = t->velocity[a];
    const double *density = t->density[a];
    for (int n = 0; n < TANK_SIZE; ++n) {
        momentum[n] = t->old_density[a][n] * u[n] + time_step * t->force[a][n];
    }
    for (int n = 0; n < 2 * TANK_CELLS; ++n) {
        const int b = n / TANK_CELLS, cell = n % TANK_CELLS;
        const int above = find_place(cell) + (a == b ? STRIDES[b] : 0), below = above - STRIDES[b];
        if (a == b || find_index(cell, b) > 0) {
            const double mass = t->mass_flux[a][b][above];
            const double friction = t->viscosity * fmin(density[below], density[above]);
            const double carried =
                mass * u[mass > 0.0 ? below : above] - time_step * friction * (u[above] - u[below]);
            momentum[below] -= carried;
            momentum[above] += carried;
        }
    }
    for (int cell = 0; cell < TANK_CELLS; ++cell) {
        const int face = find_place(cell);
        u[face] = find_index(cell, a) > 0 ? momentum[face] / density[face] : 0.0;
    }
}

/* band[n][k] couples cell n to cell n + k. The first cell's pressure is tied to 0. */
static void assemble_pressure(tank *t)
{
    memset(t->band, 0, sizeof t->band);
    memset(t->pressure, 0, sizeof t->pressure);
    t->band[0][0] = 1.0;
    for (int n = 0; n < 2 * TANK_CELLS; ++n) {
        const int a = n / TANK_CELLS, cell = n % TANK_CELLS, gap = a == 0 ? TANK_HEIGHT : 1;
        if (find_index(cell, a) > 0) {
            const double lightness = 1.0 / t->density[a][find_place(cell)];
            t->band[cell][0] += lightness;
            t->band[cell - gap][0] += lightness;
            t->band[cell - gap][gap] = -lightness;
            t->pressure[cell] += t->velocity[a][find_place(cell)];
            t->pressure[cell - gap] -= t->velocity[a][find_place(cell)];
        }
    }
}

/* By Gauss's elimination. The pressure includes the time step. */
static void project(tank *t)
{
    assemble_pressure(t);
    for (int n = 0; n < TANK_CELLS; ++n) {
        for (int k = 1; k <= TANK_HEIGHT && n + k < TANK_CELLS; ++k) {
            const double factor = t->band[n][k] / t->band[n][0];
            t->pressure[n + k] -= factor * t->pressure[n];
            for (int m = k; m <= TANK_HEIGHT; ++m) {
                t->band[n + k][m - k] -= factor * t->band[n][m];
            }
        }
    }
    for (int n = TANK_CELLS - 1; n >= 0; --n) {
        for (int k = 1; k <= TANK_HEIGHT && n + k < TANK_CELLS; ++k) {
            t->pressure[n] -= t->band[n][k] * t->pressure[n + k];
        }
        t->pressure[n] /= t->band[n][0];
    }
    for (int n = 0; n < 2 * TANK_CELLS; ++n) {
        const int a = n / TANK_CELLS, cell = n % TANK_CELLS, face = find_place(cell);
        if (find_index(cell, a) > 0) {
            const double rise = t->pressure[cell] - t->pressure[cell - (a == 0 ? TANK_HEIGHT : 1)];
            t->velocity[a][face] -= rise / t->density[a][face];
        }
    }
}

double step_tank(tank *t)
{
    double fastest = COURANT_NUMBER / LONGEST_STEP;
    for (int n = 0; n < 2 * TANK_SIZE; ++n) {
        fastest = fmax(fastest, fabs(t->velocity[n / TANK_SIZE][n % TANK_SIZE]));
    }
    const double time_step = COURANT_NUMBER / fastest;
    move_liquid(t, time_step);
    move_momentum(t, 0, time_step);
    move_momentum(t, 1, time_step);
    project(t);
    return time_step;
}
