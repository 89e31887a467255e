/* A host's tree or mesh. */
#include "lattice/host.h"
#include "mesh/mesh_rig.h"

#include <stdlib.h>
#include <string.h>

/* ---- Opening -------------------------------------------------------------------------------- */

static void make_tree(host *run)
{
    const int32_t roots = run->plan.side / 2;
    ppic_tree_layout layout = {run->leaves,
                               run->count,
                               run->owned_count,
                               {{0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}},
                               {roots, roots, roots},
                               count_dimensions(run->plan.grid),
                               .axisymmetry =
                                   has_axis(run->plan.grid) ? PPIC_ABOUT_X : PPIC_NO_AXIS};
    move_point(layout.box.lo, &run->move);
    move_point(layout.box.hi, &run->move);
    for (int n = 0; n < 6; ++n) {
        layout.sides.kind[n / 2][n % 2] =
            n < 2 && run->plan.ends != 0 ? (int32_t)run->plan.ends : PPIC_SIDE_WALL;
    }
    if (run->plan.ends == PPIC_SIDE_INFLOW) {
        layout.sides.kind[0][1] = PPIC_SIDE_OUTFLOW;
    }
    size_t face_count = 0;
    assert_ok(ppic_tree_create(&layout, &run->tree, NULL));
    assert_ok(ppic_tree_list_faces(run->tree, HOST_FACES, run->faces, &face_count));
    run->face_count = (int32_t)face_count;
}

static void make_mesh(host *run)
{
    static double moved[2 * HOST_CELLS][3];
    memcpy(moved, run->points, sizeof moved);
    for (int32_t n = 0; n < run->point_count; ++n) {
        move_point(moved[n], &run->move);
    }
    const ppic_mesh_layout layout = {moved[0],
                                     run->starts,
                                     run->corners,
                                     run->owners,
                                     run->neighbours,
                                     .point_count = run->point_count,
                                     .face_count = run->face_count,
                                     .cell_count = run->count,
                                     .owned_count = run->owned_count};
    assert_ok(ppic_mesh_create(&layout, &run->mesh, NULL));
}

void reopen_host(host *run)
{
    ppic_tree_destroy(run->tree);
    ppic_mesh_destroy(run->mesh);
    (is_tree(run->plan.grid) ? make_tree : make_mesh)(run);
}

host *plan_host(host_plan plan)
{
    host *run = calloc(1, sizeof *run);
    assert_non_null(run);
    host_fields *fields = &run->fields;
    run->plan = plan;
    run->move = plan.move != NULL ? *plan.move : stay_put();
    run->moments = (ppic_moment_fields){.breaking_thickness = -1.0,
                                        .kind = {fields->kinds, {1, 0, 0}},
                                        .size = {fields->sizes, {1, 0, 0}}};
    for (int k = 0; k < 9; ++k) {
        run->moments.moments[k] = (ppic_field){&fields->moments[0][k], {9, 0, 0}};
    }
    run->tracer.values = (ppic_field){fields->values, {1, 0, 0}};
    run->fit.method = PPIC_REFINED;
    run->options = (ppic_step_options){.fit = &run->fit,
                                       .tracers = &run->tracer,
                                       .tracer_count = 1,
                                       .keeps_debris = 1,
                                       .moments = &run->moments};
    run->flow.face_fluxes = run->fluxes;
    return run;
}

void destroy_host(host *run)
{
    ppic_tree_destroy(run->tree);
    ppic_mesh_destroy(run->mesh);
    free(run);
}

/* ---- Cells ---------------------------------------------------------------------------------- */

static void list_leaves(host *run)
{
    const int32_t roots = run->plan.side / 2;
    const bool is_solid = run->plan.grid == OCTREE;
    for (int32_t n = 0; n < roots * roots * (is_solid ? roots : 1); ++n) {
        const int32_t at[3] = {n % roots, n / roots % roots, n / roots / roots};
        if (!run->plan.is_regular && 3 * at[0] + at[1] >= 2 * roots) {
            run->leaves[run->count++] = (ppic_leaf){{at[0], at[1], at[2]}, 0};
            continue;
        }
        for (int k = 0; k < (is_solid ? 8 : 4); ++k) {
            assert_true(run->count < HOST_CELLS);
            run->leaves[run->count++] =
                (ppic_leaf){{2 * at[0] + k % 2, 2 * at[1] + k / 2 % 2, 2 * at[2] + k / 4}, 1};
        }
    }
}

static void copy_layout(host *run, const ppic_mesh_layout *layout)
{
    const size_t faces = (size_t)layout->face_count;
    assert_true(layout->cell_count <= HOST_CELLS && layout->point_count <= 2 * HOST_CELLS);
    run->count = layout->cell_count;
    run->face_count = layout->face_count;
    run->point_count = layout->point_count;
    memcpy(run->points, layout->points, (size_t)run->point_count * sizeof *run->points);
    memcpy(run->starts, layout->face_starts, (faces + 1) * sizeof(int32_t));
    memcpy(run->corners, layout->face_points, (size_t)run->starts[faces] * sizeof(int32_t));
    memcpy(run->owners, layout->owners, faces * sizeof(int32_t));
    memcpy(run->neighbours, layout->neighbours, faces * sizeof(int32_t));
}

static void list_layer(host *run)
{
    lattice_plan plan = plan_lattice(ON_HEXAHEDRA, run->plan.side, run->plan.side, 1);
    for (int32_t n = 0; n <= run->plan.side; ++n) {
        plan.nodes[0][n] = plan.nodes[1][n] = (double)n / run->plan.side;
    }
    plan.has_axis = run->plan.grid == WEDGE;
    plan.shake = run->plan.is_regular ? 0.0 : 0.15;
    lattice *cells = create_lattice(&plan);
    copy_layout(run, &cells->layout);
    destroy_lattice(cells);
}

static void list_solids(host *run)
{
    const host_grid grid = run->plan.grid;
    const double warp = run->plan.is_regular ? 0.0 : 0.1;
    const mesh_kind kind = grid == TETRAHEDRA  ? MESH_TETRAHEDRA
                           : grid == POLYHEDRA ? MESH_POLYHEDRA
                                               : MESH_HEXAHEDRA;
    mesh_rig *rig =
        grid == MERGED ? create_merged_rig(warp) : create_mesh_rig(kind, run->plan.side, warp);
    copy_layout(run, &rig->layout);
    destroy_mesh_rig(rig);
}

host_plan plan_small(int grid)
{
    static const int32_t sides[HOST_GRIDS] = {12, 12, 6, 12, 12, 6, 4, 5, 8};
    return (host_plan){(host_grid)grid, .side = sides[grid]};
}

host *create_host(host_plan plan)
{
    host *run = plan_host(plan);
    (is_tree(plan.grid) ? list_leaves : plan.grid <= WEDGE ? list_layer : list_solids)(run);
    run->owned_count = run->count;
    reopen_host(run);
    measure_host(run);
    return run;
}
