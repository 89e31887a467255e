#include "support/measured_grid.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

#define PI 3.14159265358979323846
#define RADIUS 6.4

static const int32_t fitting_methods[3] = {PPIC_REFINED, PPIC_JIBBEN, PPIC_HIGH_ORDER};

static void set_floor(measured_grid *grid, ppic_edge_kind kind, double degrees)
{
    grid->block.boundary = &grid->boundary;
    grid->boundary.kind[2][0] = (int32_t)kind;
    grid->boundary.angle[2][0] = degrees * PI / 180.0;
}

/* The lowest layers of a cap on the wall z = 0. */
static measured_grid *create_cap(double degrees, int32_t depth)
{
    measured_grid *grid = create_measured_grid(16, depth, 4, 1.0, PPIC_SIDE_HOST);
    fill_balls(grid, 1, (const double[][3]){{8.13, 8.29, -RADIUS * cos(degrees * PI / 180.0)}},
               RADIUS);
    /* What lies behind the wall must not matter. */
    grid->options.sides.kind[2][0] = PPIC_SIDE_WALL;
    set_floor(grid, PPIC_EDGE_WETTED, degrees);
    return grid;
}

static double wall_error(const measured_grid *grid)
{
    const double exact = (grid->block.hi[1] > 1 ? 2.0 : 1.0) / RADIUS;
    return curvature_error(grid, exact, 1) / exact;
}

/* Returns the line's length, and gives its mean angle in degrees. */
static double measure_line(measured_grid *grid, double *degrees)
{
    assert_int_equal(
        ppic_measure_contacts(grid->workspace, &grid->block, &grid->curvature, &grid->area),
        PPIC_OK);
    double length = 0.0;
    double integral = 0.0;
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        length += *rig_value(&grid->area, cell);
        integral += *rig_value(&grid->area, cell) * *rig_value(&grid->curvature, cell);
    }
    *degrees = integral / length * 180.0 / PI;
    return length;
}

static void a_cap_has_its_curvature_angle_and_line_at_the_wall(void **state)
{
    (void)state;
    const double angles[] = {15.0, 30.0, 60.0, 60.0, 90.0, 90.0, 120.0, 120.0, 165.0, 165.0};
    for (int n = 0; n < 10; ++n) {
        const double degrees = angles[n];
        measured_grid *grid = create_cap(degrees, n % 2 == 0 ? 16 : 1);
        for (int m = 0; m < 3; ++m) {
            measure_grid(grid, fitting_methods[m]);
            assert_near(wall_error(grid), 0.0, degrees < 150.0 && n > 0 ? 0.01 : 0.02);
        }
        double measured;
        const double length = n % 2 == 0 ? 2.0 * PI * RADIUS * sin(degrees * PI / 180.0) : 2.0;
        assert_near(measure_line(grid, &measured) / length, 1.0, 0.02);
        assert_near(measured, degrees, 0.5);
        destroy_measured_grid(grid);
    }
}

static void a_free_edge_gets_a_one_sided_curvature(void **state)
{
    (void)state;
    for (int n = 0; n < 6; ++n) {
        measured_grid *grid = create_cap(60.0 + 30.0 * (n % 3), n < 3 ? 16 : 1);
        set_floor(grid, PPIC_EDGE_FREE, 0.0);
        measure_grid(grid, PPIC_REFINED);
        assert_near(wall_error(grid), 0.0, 0.03);
        measure_grid(grid, PPIC_HIGH_ORDER);
        assert_near(wall_error(grid), 0.0, 0.01);
        destroy_measured_grid(grid);
    }
}

static double mean_wall_curvature(const measured_grid *grid, int32_t first, int32_t last)
{
    double sum = 0.0;
    double area = 0.0;
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        const double patch = cell[2] == 0 && cell[0] >= first && cell[0] <= last
                                 ? *rig_value(&grid->area, cell)
                                 : 0.0;
        sum += patch * *rig_value(&grid->curvature, cell);
        area += patch;
    }
    return sum / area;
}

/* A lower curvature is a lower pressure, which draws liquid to the line and spreads it. */
static void each_face_may_have_its_own_angle_which_pulls_the_line(void **state)
{
    (void)state;
    measured_grid *grid = create_cap(90.0, 16);
    grid->boundary.face_angles[2] = grid->spare;
    FOR_CELLS(cell, grid->whole.lo, grid->whole.hi)
    {
        *rig_value(&grid->spare, cell) = cell[2] != 0 ? signalling_nan() : cell[0] < 8 ? 0.5 : 2.6;
    }
    for (int m = 0; m < 3; ++m) {
        measure_grid(grid, fitting_methods[m]);
        assert_true(mean_wall_curvature(grid, 0, 5) < 2.0 / RADIUS - 0.1);
        assert_true(mean_wall_curvature(grid, 10, 15) > 2.0 / RADIUS + 0.1);
    }
    const double bad[] = {0.0, -1.0, PI, 60.0, signalling_nan()};
    for (int n = 0; n < 5; ++n) {
        int32_t failed[3];
        *rig_value(&grid->spare, (int32_t[]){1, 8, 0}) = bad[n];
        assert_int_equal(ppic_reconstruct(grid->workspace, &grid->block, &grid->fraction, NULL),
                         n < 4 ? PPIC_OUT_OF_RANGE : PPIC_NOT_FINITE);
        assert_int_equal(ppic_failed_cell(grid->workspace, failed), PPIC_OK);
        assert_memory_equal(failed, ((int32_t[]){1, 8, 0}), sizeof failed);
    }
    destroy_measured_grid(grid);
}

static void a_level_pool_is_drawn_up_a_wetted_wall_even_from_a_face(void **state)
{
    (void)state;
    for (int n = 0; n < 4; ++n) {
        measured_grid *grid = create_measured_grid(6, n % 2 == 0 ? 1 : 3, 6, 1.0, PPIC_SIDE_HOST);
        FOR_CELLS(cell, grid->whole.lo, grid->whole.hi)
        {
            *rig_value(&grid->fraction, cell) = fmin(fmax((n < 2 ? 3.0 : 3.4) - cell[2], 0.0), 1.0);
        }
        grid->block.boundary = &grid->boundary;
        grid->boundary.kind[0][1] = PPIC_EDGE_WETTED;
        grid->boundary.face[0][1] = 6;
        grid->boundary.angle[0][1] = PI / 3.0;
        measure_grid(grid, PPIC_REFINED);
        assert_true(*rig_value(&grid->force[2], (int32_t[]){5, 0, 3}) > 0.1);
        assert_near(*rig_value(&grid->force[2], (int32_t[]){2, 0, 3}), 0.0, 1e-12);
        destroy_measured_grid(grid);
    }
}

static void solids_parts_and_stencils_give_the_bits_of_the_block(void **state)
{
    (void)state;
    static copied_stencil stencil;
    measured_grid *grid = create_cap(60.0, 16);
    measure_grid(grid, PPIC_REFINED);
    ppic_block solid = grid->block;
    const ppic_boundary wetted_solids = {.solid_kind = PPIC_EDGE_WETTED,
                                         .solid_angle = grid->boundary.angle[2][0]};
    solid.boundary = &wetted_solids;
    solid.solid = grid->spare;
    solid.lo[0] = 5;
    FOR_CELLS(cell, grid->whole.lo, grid->whole.hi)
    {
        *rig_value(&grid->spare, cell) = cell[2] < 0 ? 1.0 : 0.0;
    }
    ppic_workspace *other;
    assert_int_equal(ppic_workspace_create(&other), PPIC_OK);
    assert_int_equal(ppic_reconstruct(other, &solid, &grid->fraction, NULL), PPIC_OK);
    ppic_wall_face walls[9];
    for (int n = 0; n < 9; ++n) {
        walls[n] = (ppic_wall_face){9 + n, 4, wetted_solids.solid_angle};
    }
    const ppic_stencil_context context = {.walls = walls, .wall_count = 9};
    int compared = 0;
    FOR_CELLS(cell, solid.lo, ((int32_t[]){15, 15, 1}))
    {
        ppic_interface found[3];
        if (ppic_get_interface(grid->workspace, cell, &found[0]) == PPIC_OK) {
            assert_int_equal(ppic_get_interface(other, cell, &found[1]), PPIC_OK);
            assert_memory_equal(&found[0], &found[1], sizeof found[0]);
            copy_stencil_of(grid, cell, 1, &stencil);
            for (int n = 0; n < 9; ++n) {
                stencil.solid[n] = 1.0;
            }
            assert_int_equal(ppic_fit_stencils(1, &stencil.view, &context, NULL, &found[2]),
                             PPIC_OK);
            assert_memory_equal(&found[0], &found[2], sizeof found[0]);
            ++compared;
        }
    }
    assert_true(compared > 20);
    ppic_workspace_destroy(other);
    destroy_measured_grid(grid);
}

/* A drop in a corner, a film thinner than a cell, and a drop that has just landed. */
static void corners_films_and_landings_are_carried_without_refusal(void **state)
{
    const double centres[3][3] = {{4.2, 0.3, 0.4}, {4.2, 3.1, -39.7}, {4.2, 3.1, 2.49}};
    const double radii[3] = {3.0, 40.0, 2.5};
    for (int n = 0; n < 9; ++n) {
        measured_grid *grid = create_measured_grid(9, 7, 6, 1.0, PPIC_SIDE_WALL);
        grid->options.scheme = (int32_t) * (ppic_scheme *)*state;
        grid->options.sides.kind[1][0] = grid->options.sides.kind[1][1] = PPIC_SIDE_WALL;
        set_floor(grid, PPIC_EDGE_WETTED, 20.0 + 17.0 * n);
        grid->boundary.kind[1][0] = PPIC_EDGE_WETTED;
        grid->boundary.angle[1][0] = 1.0;
        fill_balls(grid, 1, &centres[n / 3], radii[n / 3]);
        double change = 0.0;
        for (int pass = 0; pass < 2; ++pass) {
            slide_grid(grid, fitting_methods[n % 3], (double[]){0.3, 0.0, 0.0}, 2 * pass);
            FOR_CELLS(cell, grid->block.lo, grid->block.hi)
            {
                change += (2 * pass - 1) * *rig_value(&grid->fraction, cell);
            }
        }
        assert_near(change, 0.0, 1e-12);
        measure_grid(grid, fitting_methods[n % 3]);
        assert_true(curvature_error(grid, 0.0, 6) < 2.0);
        destroy_measured_grid(grid);
    }
}

static void a_bad_boundary_gets_its_status(void **state)
{
    (void)state;
    measured_grid *grid = create_cap(60.0, 1);
    ppic_boundary bad[7];
    for (int n = 0; n < 7; ++n) {
        bad[n] = grid->boundary;
    }
    bad[0].angle[2][0] = PI;
    bad[1].angle[2][0] = HUGE_VAL;
    bad[2].kind[0][1] = 3;
    bad[3].reserved[1] = 1;
    bad[4].kind[2][1] = PPIC_EDGE_FREE;
    bad[5].solid_kind = PPIC_EDGE_WETTED;
    bad[6].kind[0][0] = PPIC_EDGE_FREE;
    bad[6].face[0][0] = 15;
    const ppic_status expected[7] = {PPIC_OUT_OF_RANGE, PPIC_NOT_FINITE, PPIC_BAD_OPTION,
                                     PPIC_BAD_OPTION,   PPIC_BAD_INDEX,  PPIC_OUT_OF_RANGE,
                                     PPIC_BAD_COUNT};
    assert_int_equal(ppic_measure_contacts(grid->workspace, &grid->block, NULL, NULL),
                     PPIC_MISSING_STAGE);
    for (int n = 0; n < 7; ++n) {
        grid->block.boundary = &bad[n];
        assert_int_equal(ppic_reconstruct(grid->workspace, &grid->block, &grid->fraction, NULL),
                         expected[n]);
    }
    destroy_measured_grid(grid);
}

/* Sheared boxes, turned so that the wall beneath them is slanted. */
enum { SIDE = 12, SLAB_CELLS = SIDE * SIDE * 3 };

typedef struct slanted_slab {
    double corners[SLAB_CELLS][24], fractions[SLAB_CELLS], axes[3][3], centre[3];
    ppic_polyhedron cells[SLAB_CELLS];
    ppic_plane planes[SLAB_CELLS];
} slanted_slab;

static void place_point(const slanted_slab *slab, const double local[3], double point[3])
{
    for (int i = 0; i < 3; ++i) {
        point[i] =
            local[0] * slab->axes[0][i] + local[1] * slab->axes[1][i] + local[2] * slab->axes[2][i];
    }
}

static double slanted_ball(const double point[3], void *context)
{
    const double *centre = context;
    return hypot(hypot(point[0] - centre[0], point[1] - centre[1]), point[2] - centre[2]) - RADIUS;
}

static void build_slab(slanted_slab *slab, double angle)
{
    random_stream stream = {5};
    random_rotation(&stream, slab->axes);
    place_point(slab, (double[]){6.1, 5.8, -RADIUS * cos(angle)}, slab->centre);
    for (int n = 0; n < SLAB_CELLS; ++n) {
        const int at[3] = {n % SIDE, n / SIDE % SIDE, n / (SIDE * SIDE)};
        const ppic_box box = {{at[0], at[1], at[2]}, {at[0] + 1.0, at[1] + 1.0, at[2] + 1.0}};
        assert_int_equal(ppic_make_box(&box, slab->corners[n], &slab->cells[n]), PPIC_OK);
        for (double *p = slab->corners[n]; p < slab->corners[n] + 24; p += 3) {
            place_point(slab, (double[]){p[0] + 0.3 * p[2], p[1] + 0.1 * p[0] - 0.6, p[2]}, p);
        }
        assert_int_equal(ppic_shape_fraction(&slab->cells[n],
                                             &(ppic_shape){slanted_ball, slab->centre},
                                             &slab->fractions[n]),
                         PPIC_OK);
    }
}

typedef struct slab_stencil {
    ppic_mesh_stencil view;
    ppic_stencil_context context;
    ppic_polyhedron cells[27];
    double fractions[27];
    ppic_plane planes[27];
    ppic_wall_face walls[9];
} slab_stencil;

static void gather_slab(const slanted_slab *slab, int own, int32_t floor_face, double angle,
                        slab_stencil *s)
{
    s->view = (ppic_mesh_stencil){s->cells, s->fractions, s->planes, 0};
    s->context = (ppic_stencil_context){.walls = s->walls};
    for (int k = 0; k < 27; ++k) {
        const int m = (k + 13) % 27;
        const int at[3] = {own % SIDE + m % 3 - 1, own / SIDE % SIDE + m / 3 % 3 - 1,
                           own / (SIDE * SIDE) + m / 9 - 1};
        if (at[0] >= 0 && at[0] < SIDE && at[1] >= 0 && at[1] < SIDE && at[2] >= 0) {
            const int n = at[0] + SIDE * (at[1] + SIDE * at[2]);
            if (at[2] == 0) {
                s->walls[s->context.wall_count++] =
                    (ppic_wall_face){s->view.count, floor_face, angle};
            }
            s->cells[s->view.count] = slab->cells[n];
            s->planes[s->view.count] = slab->planes[n];
            s->fractions[s->view.count++] = slab->fractions[n];
        }
    }
}

/* The face of a box whose corners are its first four. */
static int32_t find_floor(const ppic_polyhedron *box)
{
    int32_t face = 0;
    for (const int32_t *corner = box->face_vertices;
         corner[0] + corner[1] + corner[2] + corner[3] != 6; corner += 4) {
        ++face;
    }
    return face;
}

/* Gives the planes of the two lowest layers, and returns the floor's face. */
static int32_t prepare_slab(slanted_slab *slab, double angle, slab_stencil *s)
{
    build_slab(slab, angle);
    const int32_t face = find_floor(slab->cells);
    for (int n = 0; n < 2 * SIDE * SIDE; ++n) {
        gather_slab(slab, n, face, angle, s);
        const ppic_status status = ppic_find_mesh_plane(&s->view, &slab->planes[n]);
        assert_true(status == PPIC_OK || status == PPIC_NOT_MIXED);
    }
    return face;
}

/* The second pass looks for the line with the cell's own plane. A build that fills unset variables
 * with NaN traps if it has not been given that. */
static void high_order_in_one_call_keeps_its_first_pass_on_a_contact_line(void **state)
{
    (void)state;
    static slanted_slab slab;
    static slab_stencil s;
    const double angle = PI / 3.0;
    const int32_t face = prepare_slab(&slab, angle, &s);
    const ppic_fit_options options[2] = {{.method = PPIC_REFINED}, {.method = PPIC_HIGH_ORDER}};
    int count = 0;
    for (int n = 0; n < SIDE * SIDE; ++n) {
        ppic_interface found[2];
        gather_slab(&slab, n, face, angle, &s);
        if (fabs(s.fractions[0] - 0.5) < 0.4) {
            for (int k = 0; k < 2; ++k) {
                assert_int_equal(ppic_fit_mesh_stencil(&s.view, &s.context, &options[k], &found[k]),
                                 PPIC_OK);
            }
            assert_near(found[1].curvature, found[0].curvature, 1e-12);
            ++count;
        }
    }
    assert_in_range(count, 20, SIDE * SIDE);
}

static void a_cap_on_a_slanted_wall_of_a_mesh_has_its_curvature(void **state)
{
    (void)state;
    static slanted_slab slab;
    static slab_stencil s;
    for (int k = 0; k < 2; ++k) {
        const double angle = (k == 0 ? 45.0 : 150.0) * PI / 180.0;
        const int32_t face = prepare_slab(&slab, angle, &s);
        double squares = 0.0;
        double line = 0.0;
        for (int n = 0; n < SIDE * SIDE; ++n) {
            ppic_interface found;
            double measured;
            double length;
            gather_slab(&slab, n, face, angle, &s);
            const ppic_fit_options options = {.method = fitting_methods[n % 3]};
            if (ppic_fit_mesh_stencil(&s.view, &s.context, &options, &found) == PPIC_OK) {
                assert_int_equal(
                    ppic_measure_contact(s.cells, face, &found.surface, &measured, &length),
                    PPIC_OK);
                assert_near(length * (measured - angle), 0.0, 0.01);
                squares += length * pow(found.curvature * RADIUS / 2.0 - 1.0, 2.0);
                line += length;
                s.walls[0].face = 6;
                assert_int_equal(ppic_fit_mesh_stencil(&s.view, &s.context, NULL, &found),
                                 PPIC_BAD_INDEX);
                s.walls[0] = (ppic_wall_face){0, face, 4.0};
                assert_int_equal(ppic_fit_mesh_stencil(&s.view, &s.context, NULL, &found),
                                 PPIC_OUT_OF_RANGE);
            }
        }
        print_message("curvature along the line, rms: %.1e\n", sqrt(squares / line));
        assert_near(sqrt(squares / line), 0.0, 0.01);
        assert_near(line / (2.0 * PI * RADIUS * sin(angle)), 1.0, 0.01);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cap_has_its_curvature_angle_and_line_at_the_wall),
        cmocka_unit_test(a_free_edge_gets_a_one_sided_curvature),
        cmocka_unit_test(each_face_may_have_its_own_angle_which_pulls_the_line),
        cmocka_unit_test(a_level_pool_is_drawn_up_a_wetted_wall_even_from_a_face),
        cmocka_unit_test(solids_parts_and_stencils_give_the_bits_of_the_block),
        WITH_BOTH_SCHEMES(corners_films_and_landings_are_carried_without_refusal),
        cmocka_unit_test(a_bad_boundary_gets_its_status),
        cmocka_unit_test(high_order_in_one_call_keeps_its_first_pass_on_a_contact_line),
        cmocka_unit_test(a_cap_on_a_slanted_wall_of_a_mesh_has_its_curvature)};
    return run_with_traps(tests);
}
