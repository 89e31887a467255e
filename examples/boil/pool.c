/* The coupling of heat, interface and flow: see step_pool, and docs/boiling.md. */
#include "pool.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>

/* The time step over a cell's width squared. Errors of first order in time then fall as those of
 * second order in space. */
#define FOURIER_NUMBER 0.05
#define COURANT_NUMBER 0.5

static const ppic_sides SIDES = {
    .kind = {{PPIC_SIDE_WALL, PPIC_SIDE_OUTFLOW}, {PPIC_SIDE_WALL, PPIC_SIDE_OUTFLOW}}};

static void for_each_field(pool *p, void (*apply)(const unit_grid *, ppic_field *))
{
    ppic_field *const fields[] = {&p->shares,
                                  &p->heat.temperature,
                                  &p->heat.sums,
                                  &p->heat.weights,
                                  &p->flow.velocity[0],
                                  &p->flow.velocity[1],
                                  &p->fields.fraction,
                                  &p->fields.curvature,
                                  &p->fields.area,
                                  &p->phase_change.speed,
                                  &p->phase_change.converted,
                                  &p->geometry.distance,
                                  &p->geometry.centroid[0],
                                  &p->geometry.centroid[1],
                                  &p->geometry.normal[0],
                                  &p->geometry.normal[1]};
    for (int n = 0; n < COUNT_OF(fields); ++n) {
        apply(&p->grid, fields[n]);
    }
}

static void make_field(const unit_grid *grid, ppic_field *field)
{
    *field = create_field(grid);
}

static void move_interface(pool *p)
{
    check_grid(
        ppic_step(p->workspace, &p->grid.block, &SIDES, &p->flow, &p->options, &p->fields, NULL),
        p->workspace, "move the interface");
    ++p->options.step_index;
    for (int j = 0; j < p->grid.cells; ++j) {
        for (int i = 0; i < p->grid.cells; ++i) {
            p->evaporated -= *at(&p->phase_change.converted, i, j);
        }
    }
}

pool *create_pool(int cells, const ppic_shape *liquid, double stefan, double density_ratio)
{
    pool *p = allocate(1, sizeof *p);
    p->stefan = stefan;
    p->density_ratio = density_ratio;
    p->grid = create_axial_grid(cells, 2);
    for_each_field(p, make_field);
    p->heat.grid = &p->grid;
    p->heat.sides = &SIDES;
    p->heat.geometry = &p->geometry;
    p->heat.curvature = &p->fields.curvature;
    p->potential = create_potential_solver(&p->grid);
    p->options = (ppic_step_options){.phase_change = &p->phase_change, .geometry = &p->geometry};
    check(ppic_workspace_create(&p->workspace), "create a workspace");
    check_grid(ppic_fill_fractions(p->workspace, &p->grid.block, liquid, &p->fields.fraction),
               p->workspace, "fill the cells");
    move_interface(p); /* A step of no time gives the geometry. */
    return p;
}

void destroy_pool(pool *p)
{
    ppic_workspace_destroy(p->workspace);
    destroy_potential_solver(&p->potential);
    for_each_field(p, destroy_field);
    destroy_unit_grid(&p->grid);
    free(p);
}

/* Turns the gradients into speeds through the liquid, and returns the volume of liquid that
 * evaporates per time. */
static double find_speeds(const pool *p)
{
    double rate = 0.0;
    find_gradients(&p->heat, &p->phase_change.speed);
    for (int j = 0; j < p->grid.cells; ++j) {
        for (int i = 0; i < p->grid.cells; ++i) {
            double *speed = at(&p->phase_change.speed, i, j);
            *speed *= -p->stefan;
            rate -= *speed * *at(&p->fields.area, i, j);
        }
    }
    return rate;
}

/* The vapour is so light that it spreads through the bubble at once. It appears over a cell's width
 * inside, so that the interface moves with the liquid's velocity, which has no divergence. */
static void find_stefan_flow(const pool *p, double rate)
{
    for (int j = 0; j < p->grid.cells; ++j) {
        for (int i = 0; i < p->grid.cells; ++i) {
            const double widths = *at(&p->geometry.distance, i, j) / p->grid.spacing;
            *at(&p->shares, i, j) = fmin(fmax(widths - 1.0, 0.0), 1.0);
        }
    }
    solve_potential_flow(&p->potential, &p->shares, (p->density_ratio - 1.0) * rate,
                         p->flow.velocity);
}

static double limit_time_step(const pool *p)
{
    const double h = p->grid.spacing;
    double fastest = COURANT_NUMBER / (FOURIER_NUMBER * h);
    for (int j = 0; j < p->grid.cells; ++j) {
        for (int i = 0; i < p->grid.cells; ++i) {
            fastest = fmax(fastest, fmax(fabs(*at(&p->flow.velocity[0], i, j)),
                                         fabs(*at(&p->flow.velocity[1], i, j))));
        }
    }
    return COURANT_NUMBER * h / fastest;
}

double step_pool(pool *p, double longest)
{
    find_stefan_flow(p, find_speeds(p));
    p->flow.time_step = fmin(limit_time_step(p), longest);
    move_heat(&p->heat, &p->flow);
    move_interface(p);
    return p->flow.time_step;
}
