/* ppic_advect and then ppic_reconstruct would do the same with four reconstructions a step. The
 * stages need three, since the one that gives the curvature also serves the next sweep. */
#include "liquid.h"

#include "common/program.h"

#include <stdlib.h>

static void reconstruct(liquid_state *liquid, int32_t method)
{
    ppic_fit_options fit = liquid->fit;
    fit.method = method;
    check_grid(ppic_reconstruct(liquid->workspace, &liquid->padded, &liquid->fraction, &fit),
               liquid->workspace, "reconstruct the surface");
}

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

static void refresh_interfaces(liquid_state *liquid)
{
    check(ppic_fill_ghosts(&liquid->block, &liquid->sides, &liquid->fraction), "fill the ghosts");
    reconstruct(liquid, liquid->fit.method);
    copy_along_y(liquid, &liquid->fraction);
}

/* A break-up leaves specks, which the flow would stir into ever more mixed cells. */
static void remove_debris(liquid_state *liquid)
{
    const ppic_block *block = &liquid->block;
    double removed[2];
    check(ppic_fill_ghosts(block, &liquid->sides, &liquid->fraction), "fill the ghosts");
    check_grid(
        ppic_remove_debris(liquid->workspace, block, WISP_FRACTION, &liquid->fraction, removed),
        liquid->workspace, "remove the debris");
    liquid->removed_volume += (removed[0] - removed[1]) * liquid->grid->cells / block->hi[1];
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

liquid_state create_liquid(const unit_grid *grid, const ppic_fit_options *fit, flow_case *setup)
{
    liquid_state liquid = {.grid = grid,
                           .block = grid->block,
                           .sides = periodic_sides,
                           .fit = *fit,
                           .fraction = create_field(grid),
                           .start = create_field(grid),
                           .curvature = create_field(grid),
                           .area = create_field(grid)};
    if (setup->kind == SESSILE) {
        place_walls(&liquid, setup->angle);
    }
    if (setup->dimensions == 2) {
        liquid.block.hi[1] = 1;
        liquid.block.ghosts[1] = 0;
    }
    liquid.padded = liquid.block;
    for (int axis = 0; axis < 3; ++axis) {
        const int layers = liquid.block.ghosts[axis] > 0;
        liquid.padded.lo[axis] -= layers;
        liquid.padded.hi[axis] += layers;
        liquid.padded.ghosts[axis] -= layers;
        liquid.force[axis] = create_field(grid);
    }
    check(ppic_workspace_create(&liquid.workspace), "create a workspace");
    const ppic_shape shape = starting_shape(setup);
    check_grid(ppic_fill_fractions(liquid.workspace, &liquid.block, &shape, &liquid.fraction),
               liquid.workspace, "fill the fractions");
    refresh_interfaces(&liquid);
    return liquid;
}

void destroy_liquid(liquid_state *liquid)
{
    ppic_field *fields[] = {&liquid->fraction, &liquid->start,    &liquid->curvature, &liquid->area,
                            &liquid->force[0], &liquid->force[1], &liquid->force[2]};
    for (int n = 0; n < COUNT_OF(fields); ++n) {
        destroy_field(liquid->grid, fields[n]);
    }
    ppic_workspace_destroy(liquid->workspace);
    free(liquid->walls);
}

void move_liquid(liquid_state *liquid, const ppic_field velocity[3], double duration)
{
    ppic_workspace *workspace = liquid->workspace;
    const ppic_block *block = &liquid->block;
    const ppic_flow flow = {{velocity[0], velocity[1], velocity[2]}, duration};
    copy_field(liquid->grid, &liquid->fraction, &liquid->start);
    for (int n = 0; n < 3; ++n) {
        /* Reversing the order from step to step makes the splitting second order. */
        const ppic_sweep sweep = (ppic_sweep)(liquid->moves % 2 == 0 ? n : 2 - n);
        if (sweep == PPIC_SWEEP_Y && block->hi[1] == 1) {
            continue;
        }
        check_grid(ppic_compute_fluxes(workspace, block, &flow, sweep, &liquid->fraction, NULL),
                   workspace, "compute the fluxes");
        check_grid(ppic_apply_fluxes(workspace, block, &flow, &liquid->start, &liquid->fraction),
                   workspace, "apply the fluxes");
        if (n == 2) {
            remove_debris(liquid);
        }
        refresh_interfaces(liquid);
    }
    ++liquid->moves;
}

void find_surface_force(liquid_state *liquid, double tension)
{
    ppic_workspace *workspace = liquid->workspace;
    const int planar = liquid->fit.method == PPIC_PLIC;
    if (planar) {
        reconstruct(liquid, PPIC_JIBBEN); /* Planes have no curvature of their own. */
    }
    check_grid(
        ppic_measure_interfaces(workspace, &liquid->padded, &liquid->curvature, &liquid->area),
        workspace, "measure the surface");
    check_grid(ppic_compute_forces(workspace, &liquid->block, tension, &liquid->fraction,
                                   &liquid->curvature, &liquid->area, liquid->force),
               workspace, "compute the forces");
    if (planar) {
        reconstruct(liquid, PPIC_PLIC);
    }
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

void write_surface(const liquid_state *liquid, const char *path, int format)
{
    ppic_vtk *vtk = NULL;
    check(ppic_vtk_create(2, &vtk), "start a surface file");
    check(ppic_vtk_add_block(vtk, liquid->workspace, &liquid->block), "draw the surface");
    save_surface(vtk, path, format);
}
