/* Advection on whole meshes. */
#include "mesh/mesh_rig.h"

#include <math.h>
#include <string.h>

static const double drift[3] = {0.6, -0.3, 0.7};
static const ppic_fit_options high_order = {.method = PPIC_HIGH_ORDER};
static const ppic_fit_options plic = {.method = PPIC_PLIC};

enum { RIG_KINDS = 6 };

static mesh_rig *create_nth_rig(int n)
{
    if (n > MESH_POLYHEDRA + 1) {
        return create_merged_rig(n == RIG_KINDS - 1 ? 0.0 : 0.1);
    }
    return create_mesh_rig((mesh_kind)(n > MESH_POLYHEDRA ? MESH_HEXAHEDRA : n),
                           n == MESH_TETRAHEDRA ? 4 : RIG_SIDE, n > MESH_POLYHEDRA ? 0.0 : 0.15);
}

/* Each cell gets its own surface, which has nothing to do with its neighbours'. */
static void scatter_surfaces(mesh_rig *rig, random_stream *stream, ppic_paraboloid *surfaces)
{
    memset(rig->fractions, 0, sizeof rig->fractions);
    assert_ok(ppic_mesh_find_planes(rig->mesh, rig->fractions, NULL));
    for (int32_t cell = 0; cell < rig->cells.cell_count; ++cell) {
        const ppic_polyhedron view = view_cell(&rig->cells, cell);
        rig->fractions[cell] = fmin(fmax(random_uniform(stream, -0.5, 1.5), 0.0), 1.0);
        ppic_interface given = {{{0.0, 0.0, 1.0}, 0.0}, random_dome(stream, 0.8, -0.5), 0.0, 0.0};
        assert_ok(ppic_match_volume(&view, rig->fractions[cell], NULL, &given.surface));
        assert_ok(ppic_mesh_set_interface(rig->mesh, cell, &given));
        surfaces[cell] = given.surface;
    }
}

/* In a uniform flow, a cell comes to hold what lay in its copy upstream. */
static void a_step_gives_each_cell_the_liquid_that_lay_upstream(void **state)
{
    (void)state;
    static ppic_paraboloid surfaces[RIG_CELLS];
    static ppic_polyhedron views[RIG_CELLS];
    static double before[RIG_CELLS], points[3 * RIG_CELLS];
    random_stream stream = {7};
    for (int n = 0; n < RIG_KINDS; ++n) {
        mesh_rig *rig = create_nth_rig(n);
        scatter_surfaces(rig, &stream, surfaces);
        set_drift(rig, drift, 0.9);
        memcpy(before, rig->fractions, sizeof before);
        for (int32_t k = 0; k < 3 * rig->cells.point_count; ++k) {
            points[k] = rig->cells.points[k] - drift[k % 3] * rig->flow.time_step;
        }
        for (int32_t cell = 0; cell < rig->cells.cell_count; ++cell) {
            views[cell] = view_cell(&rig->cells, cell);
        }
        assert_ok(ppic_mesh_compute_fluxes(rig->mesh, &rig->flow, before, rig->liquid));
        int checked = 0;
        for (int32_t cell = 0; cell < rig->cells.cell_count && checked < 8; cell += 3) {
            if (!is_deep_inside(rig, cell, 0.17)) {
                continue;
            }
            ppic_polyhedron upstream = views[cell];
            ppic_moments held;
            upstream.vertices = points;
            assert_ok(ppic_clip_flux(&upstream, (size_t)rig->cells.cell_count, views, before,
                                     surfaces, &held));
            for (int32_t k = 0; k < upstream.cell_face_count; ++k) {
                const int32_t face = upstream.cell_faces[k];
                held.volume += rig->liquid[face] * (rig->cells.owners[face] == cell ? 1 : -1);
            }
            assert_near(held.volume / rig->volumes[cell], before[cell], 1e-12);
            ++checked;
        }
        assert_true(checked >= 3);
        destroy_mesh_rig(rig);
    }
}

/* Asserts that the step's fluxes account for each cell's change, and that it stays in bounds. */
static void take_checked_step(mesh_rig *rig, const ppic_fit_options *options, double tolerance)
{
    static double balance[RIG_CELLS];
    memcpy(balance, rig->fractions, sizeof balance);
    assert_ok(ppic_mesh_advect(rig->mesh, &rig->flow, options, rig->fractions, rig->liquid));
    for (int32_t face = 0; face < rig->cells.face_count; ++face) {
        const int32_t from = rig->cells.owners[face], to = rig->cells.neighbours[face];
        balance[from] -= rig->liquid[face] / rig->volumes[from];
        if (to >= 0) {
            balance[to] += rig->liquid[face] / rig->volumes[to];
        }
    }
    for (int32_t cell = 0; cell < rig->cells.cell_count; ++cell) {
        assert_near(rig->fractions[cell], balance[cell], 1e-13);
        assert_near(rig->fractions[cell], 0.5, 0.5 + tolerance);
    }
}

static void rough_fields_keep_the_hosts_volume_and_their_bounds_in_a_swirl(void **state)
{
    (void)state;
    random_stream stream = {3};
    const ppic_paraboloid dome = tilted_dome(6.0);
    for (int kind = MESH_TETRAHEDRA; kind <= MESH_HEXAHEDRA; ++kind) {
        mesh_rig *rig = create_mesh_rig((mesh_kind)kind, 4 + kind, 0.15);
        fill_rig(rig, &dome);
        for (int32_t cell = 0; cell < rig->cells.cell_count; ++cell) {
            const double noise = pow(10.0, random_uniform(&stream, -16.0, -4.1));
            rig->fractions[cell] += cell % 2 == 0 ? noise : -noise;
            rig->volumes[cell] *= random_uniform(&stream, 0.9926, 1.0074);
        }
        rig->layout.cell_volumes = rig->volumes;
        reopen_mesh(rig);
        set_swirl(rig, 0.9);
        for (int step = 0; step < 6; ++step) {
            take_checked_step(rig, &high_order, PPIC_MAX_OVERSHOOT);
        }
        destroy_mesh_rig(rig);
    }
}

/* A pressure solver leaves its rounding on a wall, where the traces need not keep to a bent face.
 */
static void no_liquid_crosses_a_curved_wall_with_a_flux_of_rounding(void **state)
{
    (void)state;
    const ppic_paraboloid dome = tilted_dome(1.0);
    mesh_rig *rig = create_mesh_rig(MESH_HEXAHEDRA, RIG_SIDE, 0.15);
    set_swirl(rig, 0.5);
    for (int32_t n = 0; n < rig->cells.point_count; ++n) {
        double *point = rig->cells.points + 3 * (size_t)n;
        point[0] += 0.05 * sin(5.0 * point[1]) * sin(4.0 * point[2]);
    }
    reopen_mesh(rig);
    fill_rig(rig, &dome);
    for (int32_t face = 0; face < rig->cells.face_count; ++face) {
        rig->fluxes[face] = rig->cells.neighbours[face] < 0 ? 1e-18 : rig->fluxes[face];
    }
    assert_ok(ppic_mesh_advect(rig->mesh, &rig->flow, &high_order, rig->fractions, rig->liquid));
    for (int32_t face = 0; face < rig->cells.face_count; ++face) {
        if (rig->cells.neighbours[face] < 0) {
            assert_true(fabs(rig->liquid[face]) <= 1e-18 * rig->flow.time_step);
        }
    }
    destroy_mesh_rig(rig);
}

/* A wave rides in on the flow, so it crosses inflows, walls and outflows. */
static void liquid_enters_slides_along_walls_and_leaves(void **state)
{
    (void)state;
    static double inflow[RIG_FACES];
    const double along[3] = {1.0, 0.0, 0.0};
    mesh_rig *rig = create_flat_rig(8);
    set_drift(rig, along, 1.0);
    rig->flow.inflow = inflow;
    for (int32_t face = 0; face < RIG_FACES; ++face) {
        inflow[face] = 1.0;
    }
    rig->flow.time_step *= 0.75;
    for (int step = 1; step <= 12; ++step) {
        take_checked_step(rig, &plic, 1e-12);
        for (int32_t cell = 0; cell < 64; ++cell) {
            assert_near(rig->fractions[cell], fmin(fmax(0.75 * step - cell % 8, 0.0), 1.0), 1e-9);
        }
    }
    inflow[0] = 2.0;
    assert_int_equal(ppic_mesh_advect(rig->mesh, &rig->flow, NULL, rig->fractions, NULL),
                     PPIC_BAD_FRACTION);
    destroy_mesh_rig(rig);
}

/* The front is slanted, so the flux polyhedra must have the pores' reach as well as their volume.
 */
static void a_front_runs_through_pores_at_their_own_speed(void **state)
{
    (void)state;
    static double wanted[RIG_CELLS];
    const double porosity = 0.4, velocity[3] = {1.0, 0.5, 0.0};
    mesh_rig *rig = create_flat_rig(8);
    for (int32_t cell = 0; cell < 64; ++cell) {
        rig->volumes[cell] *= porosity;
    }
    rig->layout.cell_volumes = rig->volumes;
    reopen_mesh(rig);
    set_drift(rig, velocity, 0.8);
    for (int step = 1; step >= 0; --step) {
        const double travel = step * rig->flow.time_step / porosity;
        const ppic_plane front = {{0.6, 0.8, 0.0}, 0.63 + travel};
        memcpy(wanted, rig->fractions, sizeof wanted);
        for (int32_t cell = 0; cell < 64; ++cell) {
            const ppic_polyhedron view = view_cell(&rig->cells, cell);
            ppic_moments below;
            assert_ok(ppic_clip_by_plane(&view, &front, &below));
            rig->fractions[cell] = below.volume * porosity / rig->volumes[cell];
        }
    }
    take_checked_step(rig, &plic, 1e-12);
    for (int32_t cell = 0; cell < 64; ++cell) {
        if (cell % 8 > 0 && cell / 8 > 0) {
            assert_near(rig->fractions[cell], wanted[cell], 1e-8);
        }
    }
    destroy_mesh_rig(rig);
}

/* With hubs that are not the corners' mean, only the fans about them have the host's volumes. */
static void the_hosts_face_centres_shape_the_cells(void **state)
{
    (void)state;
    static double centres[RIG_FACES][3], velocities[RIG_CELLS][3];
    mesh_rig *rig = create_mesh_rig(MESH_HEXAHEDRA, RIG_SIDE, 0.15);
    for (int32_t face = 0; face < rig->cells.face_count; ++face) {
        for (int n = 0; n < 12; ++n) {
            const int32_t point = rig->cells.face_points.items[4 * face + n / 3];
            centres[face][n % 3] += (n < 3 ? 0.4 : 0.2) * rig->cells.points[3 * point + n % 3];
            velocities[point][n % 3] = drift[n % 3];
        }
    }
    rig->layout.face_centres = centres[0];
    rig->flow.point_velocities = velocities[0];
    reopen_mesh(rig);
    set_drift(rig, drift, 0.9);
    for (int32_t cell = 0; cell < rig->cells.cell_count; ++cell) {
        rig->fractions[cell] = cell == 43 || cell == 44 ? 1.0 : 0.0;
    }
    for (int step = 0; step < 2; ++step) {
        assert_ok(ppic_mesh_advect(rig->mesh, &rig->flow, NULL, rig->fractions, NULL));
        for (int32_t cell = 0; cell < rig->cells.cell_count; ++cell) {
            assert_near(rig->fractions[cell], 0.5, 0.5 + 1e-12);
        }
    }
    assert_true(rig->fractions[43] < 0.5);
    destroy_mesh_rig(rig);
}

enum { SIDE = 8, CELLS = SIDE * SIDE * SIDE };

/* One of two ranks: it owns half of the layers in x, and has two more as ghosts. */
static mesh_rig *create_rank(int rank, int32_t numbers[CELLS])
{
    mesh_rig *rig = create_mesh_rig(MESH_HEXAHEDRA, SIDE, 0.15);
    for (int32_t cell = 0; cell < CELLS; ++cell) {
        const int32_t layer = rank == 0 ? cell % SIDE : SIDE - 1 - cell % SIDE;
        numbers[cell] = layer < SIDE / 2 + 2 ? layer * SIDE * SIDE + cell / SIDE : -1;
    }
    regroup_cells(rig, numbers);
    rig->layout.owned_count = CELLS / 2;
    reopen_mesh(rig);
    return rig;
}

static void exchange_interfaces(mesh_rig *ranks[2], int32_t numbers[2][CELLS])
{
    for (int32_t cell = 0; cell < CELLS; ++cell) {
        const int from = cell % SIDE >= SIDE / 2;
        ppic_interface found;
        if (numbers[1 - from][cell] >= 0 &&
            ppic_mesh_get_interface(ranks[from]->mesh, numbers[from][cell], &found) == PPIC_OK) {
            assert_ok(
                ppic_mesh_set_interface(ranks[1 - from]->mesh, numbers[1 - from][cell], &found));
        }
    }
}

static void two_ranks_agree_with_one(void **state)
{
    (void)state;
    const ppic_paraboloid dome = tilted_dome(2.0);
    int32_t numbers[2][CELLS];
    mesh_rig *whole = create_mesh_rig(MESH_HEXAHEDRA, SIDE, 0.15);
    mesh_rig *ranks[2] = {create_rank(0, numbers[0]), create_rank(1, numbers[1])};
    fill_rig(whole, &dome);
    set_swirl(whole, 0.3);
    assert_ok(ppic_mesh_advect(whole->mesh, &whole->flow, &high_order, whole->fractions, NULL));
    for (int n = 0; n < 2; ++n) {
        fill_rig(ranks[n], &dome);
        set_swirl(ranks[n], 0.3);
        ranks[n]->flow.time_step = whole->flow.time_step;
        for (int32_t face = 0; face < ranks[n]->cells.face_count; ++face) {
            const int32_t old = ranks[n]->old_faces[face];
            ranks[n]->fluxes[face] =
                whole->fluxes[old] * (numbers[n][whole->cells.owners[old]] < 0 ? -1.0 : 1.0);
        }
        assert_int_equal(ppic_mesh_reconstruct(ranks[n]->mesh, ranks[n]->fractions, NULL),
                         PPIC_MISSING_STAGE);
        assert_ok(ppic_mesh_find_planes(ranks[n]->mesh, ranks[n]->fractions, NULL));
    }
    for (int pass = 0; pass < 4; ++pass) {
        if (pass % 2 == 0) {
            exchange_interfaces(ranks, numbers);
        }
        assert_ok((pass < 2 ? ppic_mesh_fit_paraboloids : ppic_mesh_refit_paraboloids)(
            ranks[pass % 2]->mesh, ranks[pass % 2]->fractions, &high_order));
    }
    assert_int_equal(ppic_mesh_compute_fluxes(ranks[0]->mesh, &ranks[0]->flow, ranks[0]->fractions,
                                              ranks[0]->liquid),
                     PPIC_MISSING_STAGE);
    exchange_interfaces(ranks, numbers);
    for (int n = 0; n < 2; ++n) {
        mesh_rig *rig = ranks[n];
        assert_ok(ppic_mesh_compute_fluxes(rig->mesh, &rig->flow, rig->fractions, rig->liquid));
        assert_ok(ppic_mesh_apply_fluxes(rig->mesh, &rig->flow, rig->fractions, rig->liquid));
        for (int32_t cell = 0; cell < CELLS; ++cell) {
            if ((cell % SIDE >= SIDE / 2) == n) {
                assert_near(rig->fractions[numbers[n][cell]], whole->fractions[cell], 1e-12);
            }
        }
        destroy_mesh_rig(rig);
    }
    destroy_mesh_rig(whole);
}

static void a_refused_step_names_the_place_and_changes_nothing(void **state)
{
    (void)state;
    static double before[RIG_CELLS];
    mesh_rig *rig = create_mesh_rig(MESH_HEXAHEDRA, 3, 0.0);
    int32_t fault[2];
    rig->fractions[13] = before[13] = 0.5;
    set_drift(rig, drift, 1.1);
    assert_int_equal(ppic_mesh_advect(rig->mesh, &rig->flow, NULL, rig->fractions, NULL),
                     PPIC_CFL_EXCEEDED);
    rig->liquid[1] = 5.0;
    assert_int_equal(ppic_mesh_apply_fluxes(rig->mesh, &rig->flow, rig->fractions, rig->liquid),
                     PPIC_CFL_EXCEEDED);
    assert_ok(ppic_mesh_get_fault(rig->mesh, fault));
    assert_int_equal(fault[0], 0);
    rig->liquid[1] = signalling_nan();
    assert_int_equal(ppic_mesh_apply_fluxes(rig->mesh, &rig->flow, rig->fractions, rig->liquid),
                     PPIC_NOT_FINITE);
    rig->fluxes[4] = 1e60;
    assert_int_equal(ppic_mesh_advect(rig->mesh, &rig->flow, NULL, rig->fractions, NULL),
                     PPIC_OUT_OF_RANGE);
    assert_ok(ppic_mesh_get_fault(rig->mesh, fault));
    assert_true(fault[0] == -1 && fault[1] == 4);
    assert_int_equal(ppic_mesh_advect(rig->mesh, NULL, NULL, rig->fractions, NULL),
                     PPIC_NULL_POINTER);
    assert_memory_equal(rig->fractions, before, sizeof before);
    destroy_mesh_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_step_gives_each_cell_the_liquid_that_lay_upstream),
        cmocka_unit_test(rough_fields_keep_the_hosts_volume_and_their_bounds_in_a_swirl),
        cmocka_unit_test(no_liquid_crosses_a_curved_wall_with_a_flux_of_rounding),
        cmocka_unit_test(liquid_enters_slides_along_walls_and_leaves),
        cmocka_unit_test(a_front_runs_through_pores_at_their_own_speed),
        cmocka_unit_test(the_hosts_face_centres_shape_the_cells),
        cmocka_unit_test(two_ranks_agree_with_one),
        cmocka_unit_test(a_refused_step_names_the_place_and_changes_nothing),
    };
    return run_with_traps(tests);
}
