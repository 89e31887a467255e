/* ppic_advect and then ppic_reconstruct would do the same with four reconstructions a step. The
 * stages need three, since the one that gives the curvature also serves the next sweep. */
#include "liquid.h"

#include "common/program.h"

static void reconstruct(liquid_state *liquid, int32_t method)
{
    ppic_fit_options fit = liquid->fit;
    fit.method = method;
    check_grid(ppic_reconstruct(liquid->workspace, &liquid->padded, &liquid->fraction, &fit),
               liquid->workspace, "reconstruct the surface");
}

static void refresh_interfaces(liquid_state *liquid)
{
    check(ppic_fill_ghosts(&liquid->grid->block, &periodic_sides, &liquid->fraction),
          "wrap the fractions");
    reconstruct(liquid, liquid->fit.method);
}

liquid_state create_liquid(const unit_grid *grid, const ppic_fit_options *fit,
                           const ppic_shape *shape)
{
    liquid_state liquid = {.grid = grid,
                           .padded = grid->block,
                           .fit = *fit,
                           .fraction = create_field(grid),
                           .start = create_field(grid),
                           .curvature = create_field(grid),
                           .area = create_field(grid)};
    for (int axis = 0; axis < 3; ++axis) {
        --liquid.padded.lo[axis];
        ++liquid.padded.hi[axis];
        --liquid.padded.ghosts[axis];
        liquid.force[axis] = create_field(grid);
    }
    check(ppic_workspace_create(&liquid.workspace), "create a workspace");
    check_grid(ppic_fill_fractions(liquid.workspace, &grid->block, shape, &liquid.fraction),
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
}

void move_liquid(liquid_state *liquid, const ppic_field velocity[3], double duration)
{
    ppic_workspace *workspace = liquid->workspace;
    const ppic_block *block = &liquid->grid->block;
    const ppic_flow flow = {{velocity[0], velocity[1], velocity[2]}, duration};
    copy_field(liquid->grid, &liquid->fraction, &liquid->start);
    for (int n = 0; n < 3; ++n) {
        /* Reversing the order from step to step makes the splitting second order. */
        const ppic_sweep sweep = (ppic_sweep)(liquid->moves % 2 == 0 ? n : 2 - n);
        check_grid(ppic_compute_fluxes(workspace, block, &flow, sweep, &liquid->fraction, NULL),
                   workspace, "compute the fluxes");
        check_grid(ppic_apply_fluxes(workspace, block, &flow, &liquid->start, &liquid->fraction),
                   workspace, "apply the fluxes");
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
    check_grid(ppic_compute_forces(workspace, &liquid->grid->block, tension, &liquid->fraction,
                                   &liquid->curvature, &liquid->area, liquid->force),
               workspace, "compute the forces");
    if (planar) {
        reconstruct(liquid, PPIC_PLIC);
    }
}

void write_surface(const liquid_state *liquid, const char *path)
{
    ppic_vtk *vtk = NULL;
    check(ppic_vtk_create(2, &vtk), "start a surface file");
    check(ppic_vtk_add_block(vtk, liquid->workspace, &liquid->grid->block), "draw the surface");
    check(ppic_vtk_write(vtk, path), "write the surface");
    ppic_vtk_destroy(vtk);
}
