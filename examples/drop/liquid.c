#include "liquid.h"

#include "common/program.h"

#include <stdlib.h>

/* Of pressed drops. */
#define BOND_NUMBER 0.5

/* In 2D the library sees the first layer along y, and the solver gets copies of it. */
static void copy_along_y(const liquid_state *liquid, const ppic_field *field)
{
    const int n = liquid->grid->cells;
    for (int j = liquid->block.hi[1]; j < n; ++j) {
        for (int row = 0; row < n * n; ++row) {
            *value_at(field, row % n, j, row / n) = *value_at(field, row % n, 0, row / n);
        }
    }
}

static void place_walls(liquid_state *liquid, double angle)
{
    liquid->block.hi[2] = liquid->grid->cells / 2;
    liquid->block.boundary = liquid->walls = allocate(1, sizeof(ppic_boundary));
    for (int side = 0; side < 2; ++side) {
        liquid->sides.kind[2][side] = PPIC_SIDE_WALL;
        liquid->walls->kind[2][side] = PPIC_EDGE_WETTED;
        liquid->walls->face[2][side] = side * liquid->block.hi[2];
        liquid->walls->angle[2][side] = angle;
    }
}

/* The solver's box also holds the image of the liquid in the walls. */
static void mirror_forces(liquid_state *liquid)
{
    const int n = liquid->grid->cells;
    for (int k = n / 2; k < n; ++k) {
        for (int row = 0; row < n * n; ++row) {
            const int i = row % n;
            const int j = row / n;
            *value_at(&liquid->force[0], i, j, k) = *value_at(&liquid->force[0], i, j, n - 1 - k);
            *value_at(&liquid->force[1], i, j, k) = *value_at(&liquid->force[1], i, j, n - 1 - k);
            *value_at(&liquid->force[2], i, j, k) = -*value_at(&liquid->force[2], i, j, n - k);
        }
    }
}

liquid_state create_liquid(const unit_grid *grid, const ppic_fit_options *fit, bool has_moments,
                           flow_case *setup)
{
    liquid_state liquid = {.grid = grid,
                           .block = grid->block,
                           .sides = periodic_sides,
                           .fit = *fit,
                           .has_moments = has_moments,
                           .fraction = create_field(grid),
                           .curvature = create_field(grid),
                           .area = create_field(grid)};
    if (setup->kind == SESSILE) {
        place_walls(&liquid, setup->angle);
    }
    if (setup->dimensions == 2) {
        liquid.block.hi[1] = 1;
        liquid.block.ghosts[1] = 0;
    }
    for (int axis = 0; axis < 3; ++axis) {
        liquid.force[axis] = create_field(grid);
    }
    check(ppic_workspace_create(&liquid.workspace), "create a workspace");
    const ppic_shape shape = starting_shape(setup);
    if (has_moments) {
        liquid.moments = create_moments(grid);
        liquid.moments.kind = create_field(grid);
        liquid.moments.breaking_thickness = setup->kind == SOAP_BUBBLE ? -1.0 : 0.0;
    }
    check_grid(has_moments
                   ? ppic_fill_moments(liquid.workspace, &liquid.block, &shape, &liquid.fraction,
                                       liquid.moments.moments)
                   : ppic_fill_fractions(liquid.workspace, &liquid.block, &shape, &liquid.fraction),
               liquid.workspace, "fill the cells");
    copy_along_y(&liquid, &liquid.fraction);
    return liquid;
}

void destroy_liquid(liquid_state *liquid)
{
    ppic_field *fields[] = {&liquid->fraction, &liquid->curvature, &liquid->area,
                            &liquid->force[0], &liquid->force[1],  &liquid->force[2]};
    for (int n = 0; n < COUNT_OF(fields); ++n) {
        destroy_field(liquid->grid, fields[n]);
    }
    if (liquid->has_moments) {
        destroy_field(liquid->grid, &liquid->moments.kind);
        destroy_moments(liquid->grid, &liquid->moments);
    }
    ppic_workspace_destroy(liquid->workspace);
    free(liquid->walls);
}

void move_liquid(liquid_state *liquid, const ppic_field velocity[3], double duration)
{
    const ppic_field *force = liquid->force;
    const ppic_flow flow = {{velocity[0], velocity[1], velocity[2]}, duration};
    const ppic_step_options options = {TENSION,
                                       liquid->tension,
                                       liquid->moves++,
                                       &liquid->fit,
                                       .splits_sweeps = !liquid->is_unsplit,
                                       .moments = liquid->has_moments ? &liquid->moments : NULL};
    const ppic_step_fields fields = {liquid->fraction, .force = {force[0], force[1], force[2]},
                                     .curvature = liquid->curvature, .area = liquid->area};
    ppic_step_report report;
    check_grid(ppic_step(liquid->workspace, &liquid->block, &liquid->sides, &flow, &options,
                         &fields, &report),
               liquid->workspace, "move the liquid");
    liquid->removed_volume +=
        (report.debris[0] - report.debris[1]) * liquid->grid->cells / liquid->block.hi[1];
    copy_along_y(liquid, &liquid->fraction);
    copy_along_y(liquid, &liquid->force[0]);
    copy_along_y(liquid, &liquid->force[2]);
    if (liquid->walls != NULL) {
        mirror_forces(liquid);
    }
}

/* A curvature a . x gives the force a . x grad f, whose integral is -a times the volume. */
void cancel_net_force(liquid_state *liquid, double volume)
{
    const int n = liquid->grid->cells;
    const double h = liquid->grid->spacing;
    double slope[3] = {0.0, 0.0, 0.0};
    for (int pass = 0; pass < 2; ++pass) {
        for (int index = 0; index < 3 * n * n * n; ++index) {
            const int axis = index / (n * n * n);
            const int at[3] = {index % n, index / n % n, index / (n * n) % n};
            double *force = value_at(&liquid->force[axis], at[0], at[1], at[2]);
            const double *f = value_at(&liquid->fraction, at[0], at[1], at[2]);
            if (pass == 0) {
                slope[axis] += *force * h * h * h / volume;
                continue;
            }
            const double cells = slope[0] * at[0] + slope[1] * at[1] + slope[2] * at[2];
            *force += (cells - 0.5 * slope[axis]) * (f[0] - f[-liquid->fraction.stride[axis]]);
        }
    }
}

void press_liquid(liquid_state *liquid, const flow_case *setup)
{
    const int n = liquid->grid->cells;
    const double weight = BOND_NUMBER * TENSION / (setup->radius * setup->radius);
    for (int index = 0; index < n * n * n; ++index) {
        const int i = index % n, j = index / n % n, k = index / (n * n);
        const double share = 0.5 * (*value_at(&liquid->fraction, i, j, k) +
                                    *value_at(&liquid->fraction, i, j, (k + n - 1) % n));
        *value_at(&liquid->force[2], i, j, k) -= weight * share * tanh(k - setup->centre[2] * n);
    }
}

void write_surface(const liquid_state *liquid, const char *path, int format)
{
    ppic_vtk *vtk = NULL;
    check(ppic_vtk_create(2, &vtk), "start a surface file");
    check(ppic_vtk_add_block(vtk, liquid->workspace, &liquid->block), "draw the surface");
    save_surface(vtk, path, format);
}
