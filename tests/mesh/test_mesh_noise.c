/* Where the geometry leaves a tie, a pressure solver's noise must not break it. */
#include "mesh/mesh_rig.h"

#include <math.h>
#include <string.h>

enum { SIDE = 8, TRIALS = 12 };

static const double right_angle = 1.5707963267948966;

/* The most that noise in the mixed and in the pure cells changes one cell's interface. */
static double measure_scatter(mesh_rig *rig, int32_t watched, double in_mixed, double in_pure)
{
    static double shaken[RIG_CELLS];
    random_stream stream = {5};
    ppic_interface first, found;
    double most = 0.0;
    for (int trial = 0; trial < TRIALS; ++trial) {
        for (int32_t cell = 0; cell < rig->cells.cell_count; ++cell) {
            const double fraction = rig->fractions[cell];
            const double size = fraction > 0.0 && fraction < 1.0 ? in_mixed : in_pure;
            shaken[cell] = fraction + random_uniform(&stream, -size, size);
        }
        assert_ok(ppic_mesh_reconstruct(rig->mesh, shaken, NULL));
        assert_ok(ppic_mesh_get_interface(rig->mesh, watched, &found));
        first = trial == 0 ? found : first;
        most = fmax(most, fabs(found.curvature - first.curvature) / SIDE);
        for (int i = 0; i < 3; ++i) {
            most = fmax(most, fabs(found.plane.normal[i] - first.plane.normal[i]));
        }
    }
    return most;
}

/* The other cells' walls get right angles. */
static void set_angles(mesh_rig *rig, int32_t cell, double angle)
{
    static double angles[RIG_FACES];
    for (int32_t face = 0; face < rig->cells.face_count; ++face) {
        angles[face] = rig->cells.owners[face] == cell ? angle : right_angle;
    }
    assert_ok(ppic_mesh_set_contact_angles(rig->mesh, angles));
}

/* A step in the floor: the cells from column `from` on are gone, in the rows below `below`. */
static mesh_rig *create_stepped_rig(int from, int below, int32_t numbers[SIDE][SIDE])
{
    static int32_t groups[RIG_CELLS];
    mesh_rig *rig = create_mesh_rig(MESH_HEXAHEDRA, SIDE, 0.0);
    int32_t count = 0;
    for (int32_t cell = 0; cell < RIG_CELLS; ++cell) {
        const int i = cell % SIDE, j = cell / SIDE;
        groups[cell] = j < SIDE && (i < from || j >= below) ? count++ : -1;
        if (j < SIDE) {
            numbers[j][i] = groups[cell];
        }
    }
    for (ptrdiff_t n = 0; n < rig->cells.point_count; ++n) {
        rig->cells.points[3 * n + 2] *= SIDE; /* Large faces claim lines from further off. */
    }
    regroup_cells(rig, groups);
    set_angles(rig, 0, right_angle);
    memset(rig->fractions, 0, sizeof rig->fractions);
    return rig;
}

/* Boxes along the axes are fitted by a block's code, which breaks its own ties. */
static void turn_rig(mesh_rig *rig)
{
    for (ptrdiff_t n = 0; n < rig->cells.point_count; ++n) {
        double *point = rig->cells.points + 3 * n;
        const double x = point[0];
        point[0] = 0.8 * x - 0.6 * point[1];
        point[1] = 0.6 * x + 0.8 * point[1];
    }
    reopen_mesh(rig);
}

static void a_wisp_keeps_its_corner(void **state)
{
    (void)state;
    /* One in the open, and one at a wall. */
    for (int32_t row = 3; row >= 0; row -= 3) {
        mesh_rig *rig = create_flat_rig(SIDE);
        turn_rig(rig);
        const int32_t wisp = row * SIDE + 3;
        memset(rig->fractions, 0, sizeof rig->fractions);
        rig->fractions[wisp] = 5e-4;
        assert_near(measure_scatter(rig, wisp, 1e-9, 1e-14), 0.0, 1e-4);
        rig->fractions[wisp + SIDE] = 2e-4;
        assert_near(measure_scatter(rig, wisp, 1e-9, 1e-14), 0.0, 1e-4);
        destroy_mesh_rig(rig);
    }
}

static void fill_behind(mesh_rig *rig, double x, double y, double normal_x, double normal_y)
{
    const ppic_plane plane = {{normal_x, normal_y, 0.0}, (normal_x * x + normal_y * y) / SIDE};
    ppic_paraboloid surface;
    assert_ok(ppic_paraboloid_from_plane(&plane, (const double[3]){0.5, 0.5, 0.0}, &surface));
    fill_rig(rig, &surface);
    for (int32_t cell = 0; cell < rig->cells.cell_count; ++cell) {
        const double fraction = rig->fractions[cell];
        rig->fractions[cell] =
            fabs(fraction - round(fraction)) < 1e-12 ? round(fraction) : fraction;
    }
}

static void a_line_on_the_edge_of_a_face_keeps_its_pull(void **state)
{
    (void)state;
    int32_t numbers[SIDE][SIDE];
    mesh_rig *rig = create_stepped_rig(SIDE, 0, numbers);
    fill_behind(rig, 4.0, 0.0, 1.0, 0.6);
    assert_near(measure_scatter(rig, numbers[1][3], 1e-9, 0.0), 0.0, 1e-4);
    destroy_mesh_rig(rig);
}

/* The surface passes over the step's first cell, and meets its top beyond that. */
static void a_line_beyond_a_corner_of_the_wall_keeps_its_pull(void **state)
{
    (void)state;
    int32_t numbers[SIDE][SIDE];
    mesh_rig *rig = create_stepped_rig(4, 3, numbers);
    fill_behind(rig, 5.2, 3.0, 0.3, 1.0);
    rig->fractions[numbers[2][3]] = 0.86;
    rig->fractions[numbers[3][5]] = 0.0;
    ppic_interface found[2];
    for (int n = 0; n < 2; ++n) {
        set_angles(rig, numbers[3][4], n == 0 ? 0.1 : right_angle);
        assert_near(measure_scatter(rig, numbers[3][4], 1e-9, 0.0), 0.0, 1e-4);
        assert_ok(ppic_mesh_get_interface(rig->mesh, numbers[3][4], &found[n]));
    }
    assert_true(found[1].curvature - found[0].curvature > 0.05 * SIDE);
    destroy_mesh_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wisp_keeps_its_corner),
        cmocka_unit_test(a_line_on_the_edge_of_a_face_keeps_its_pull),
        cmocka_unit_test(a_line_beyond_a_corner_of_the_wall_keeps_its_pull),
    };
    return run_with_traps(tests);
}
