/* Wedge meshes one cell thick, turned at random. Their fractions are those of a grid of rings. */
#include "support/flow_rig.h"
#include "support/random.h"
#include "support/ring_grid.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

enum { CELLS = 32, MOST_NEAR = 25, MOST_FACES = 4 * (CELLS + 1) * CELLS };

typedef struct wedge_mesh {
    ring_grid *rings;
    double half_angle, axes[3][3];
    bool is_single;    /* Its points are rounded to floats. */
    double wall_angle; /* At x = 0, unless 0. */
    ppic_plane planes[CELLS][CELLS];
    ppic_interface found[CELLS][CELLS];
} wedge_mesh;

typedef struct wedge_stencil {
    ppic_mesh_stencil view;
    ppic_stencil_context context;
    ppic_polyhedron cells[MOST_NEAR];
    double vertices[MOST_NEAR][24], fractions[MOST_NEAR];
    ppic_plane planes[MOST_NEAR];
    ppic_interface first[MOST_NEAR];
    ppic_wall_face walls[MOST_NEAR];
} wedge_stencil;

/* A hexahedron, whose inner face is a line on the axis. Its first face is the one lowest in x. */
static void add_cell(const wedge_mesh *mesh, const int32_t cell[3], wedge_stencil *near)
{
    const int32_t n = near->view.count++;
    const ppic_block *block = &mesh->rings->block;
    for (int k = 0; k < 8; ++k) {
        const double r = block->nodes[1][cell[1] + (k % 4 == 1 || k % 4 == 2)];
        const double p[3] = {block->nodes[0][cell[0] + k / 4], r,
                             (k % 4 < 2 ? -r : r) * tan(mesh->half_angle)};
        for (int i = 0; i < 3; ++i) {
            const double x =
                p[0] * mesh->axes[0][i] + p[1] * mesh->axes[1][i] + p[2] * mesh->axes[2][i];
            near->vertices[n][3 * k + i] = mesh->is_single ? (float)x : x;
        }
    }
    assert_int_equal(ppic_make_hexahedron(near->vertices[n], &near->cells[n]), PPIC_OK);
    near->fractions[n] = *ring_value(&mesh->rings->fraction, cell);
    near->planes[n] = mesh->planes[cell[0]][cell[1]];
    near->first[n] = mesh->found[cell[0]][cell[1]];
    if (mesh->wall_angle > 0.0 && cell[0] == 0) {
        near->walls[near->context.wall_count++] = (ppic_wall_face){n, 0, mesh->wall_angle};
    }
}

static void gather(const wedge_mesh *mesh, const int32_t centre[3], int32_t radius,
                   wedge_stencil *near)
{
    near->view = (ppic_mesh_stencil){near->cells, near->fractions, near->planes, 0};
    near->context = (ppic_stencil_context){.walls = near->walls};
    add_cell(mesh, centre, near);
    const int32_t lo[3] = {centre[0] - radius, centre[1] - radius, 0};
    const int32_t hi[3] = {centre[0] + radius + 1, centre[1] + radius + 1, 1};
    FOR_CELLS(cell, lo, hi)
    {
        if (cell[0] >= 0 && cell[1] >= 0 && memcmp(cell, centre, sizeof cell) != 0) {
            add_cell(mesh, cell, near);
        }
    }
}

static bool is_cut(const wedge_mesh *mesh, const int32_t cell[3])
{
    return fabs(*ring_value(&mesh->rings->fraction, cell) - 0.5) < 0.5 - PPIC_FRACTION_TOLERANCE;
}

/* Returns the rms error of a sphere's curvature, and gives the worst. */
static double fit_sphere(wedge_mesh *mesh, double radius, int32_t method, double *worst)
{
    static wedge_stencil near;
    const ppic_block *block = &mesh->rings->block;
    const ppic_fit_options options = {.method = method};
    double squares = 0.0, count = 0.0;
    *worst = 0.0;
    FOR_CELLS(cell, block->lo, block->hi)
    {
        if (!is_cut(mesh, cell)) {
            continue;
        }
        ppic_interface found;
        gather(mesh, cell, method == PPIC_REFINED ? 1 : 2, &near);
        near.context.interfaces = method == PPIC_HIGH_ORDER ? near.first : NULL;
        assert_int_equal(ppic_fit_mesh_stencil(&near.view, &near.context, &options, &found),
                         PPIC_OK);
        if (method == PPIC_REFINED) {
            mesh->found[cell[0]][cell[1]] = found;
        }
        if (fabs(near.fractions[0] - 0.5) < 0.5 - 1e-6) {
            const double error = fabs(found.curvature * radius / 2.0 - 1.0);
            squares += error * error;
            count += 1.0;
            *worst = fmax(*worst, error);
        }
    }
    return sqrt(squares / count);
}

static void lay_out_wedge(wedge_mesh *mesh, random_stream *stream, ring_body body)
{
    static wedge_stencil near;
    mesh->rings = create_ring_grid(PPIC_ABOUT_X, CELLS, 0.2);
    random_rotation(stream, mesh->axes);
    fill_ring_body(mesh->rings, body);
    FOR_CELLS(cell, mesh->rings->block.lo, mesh->rings->block.hi)
    {
        if (is_cut(mesh, cell)) {
            gather(mesh, cell, 1, &near);
            assert_int_equal(ppic_find_mesh_plane(&near.view, &mesh->planes[cell[0]][cell[1]]),
                             PPIC_OK);
        }
    }
}

static void a_sphere_in_a_wedge_has_its_curvature(void **state)
{
    (void)state;
    static wedge_mesh mesh;
    static const double degrees[4] = {5.0, 0.5, 15.0, 5.0};
    random_stream stream = {5};
    for (int n = 0; n < 4; ++n) {
        const double radius = 0.25 + 0.011 * n;
        mesh.half_angle = degrees[n] * RING_PI / 360.0;
        mesh.is_single = n == 3;
        lay_out_wedge(&mesh, &stream, (ring_body){{0.513, 0.0}, {radius, radius}});
        double worst = 0.0;
        assert_near(fit_sphere(&mesh, radius, PPIC_REFINED, &worst), 0.0, 3e-4);
        assert_near(worst, 0.0, 3e-3);
        assert_near(fit_sphere(&mesh, radius, PPIC_HIGH_ORDER, &worst), 0.0, 3e-4);
        assert_near(worst, 0.0, 3e-3);
        assert_near(fit_sphere(&mesh, radius, PPIC_JIBBEN, &worst), 0.0, 1e-2);
        destroy_ring_grid(mesh.rings);
    }
}

static void a_cap_on_the_wall_of_a_wedge_has_its_curvature(void **state)
{
    (void)state;
    static wedge_mesh mesh;
    random_stream stream = {6};
    for (int degrees = 30; degrees <= 150; degrees += 40) {
        mesh.half_angle = 2.5 * RING_PI / 180.0;
        mesh.wall_angle = degrees * RING_PI / 180.0;
        lay_out_wedge(&mesh, &stream, (ring_body){{-0.3 * cos(mesh.wall_angle), 0.0}, {0.3, 0.3}});
        double worst = 0.0;
        (void)fit_sphere(&mesh, 0.3, PPIC_REFINED, &worst);
        assert_near(worst, 0.0, 2e-2);
        destroy_ring_grid(mesh.rings);
    }
}

/* Points on the axis are shared by both sides, so the cells there are prisms. */
static int32_t point_number(int32_t i, int32_t j, int32_t side)
{
    return i + (CELLS + 1) * (j == 0 ? 0 : 2 * j - 1 + side);
}

typedef struct whole_wedge {
    ppic_mesh_layout layout;
    double points[(CELLS + 1) * (2 * CELLS + 1)][3], fluxes[MOST_FACES];
    int32_t starts[MOST_FACES + 1], corners[4 * MOST_FACES], owners[MOST_FACES],
        neighbours[MOST_FACES];
} whole_wedge;

static void add_face(whole_wedge *mesh, const int32_t corners[4], int32_t owner, int32_t neighbour,
                     double flux)
{
    const int32_t face = mesh->layout.face_count++;
    int32_t end = mesh->starts[face];
    for (int n = 0; n < 4; ++n) {
        const int k = owner >= 0 ? n : 3 - n;
        mesh->corners[end] = corners[k];
        end += corners[k] != corners[(k + 1) % 4];
    }
    mesh->starts[face + 1] = end;
    mesh->owners[face] = owner >= 0 ? owner : neighbour;
    mesh->neighbours[face] = owner >= 0 ? neighbour : -1;
    mesh->fluxes[face] = owner >= 0 ? flux : -flux;
}

/* With a flow of speed 1 along the axis. */
static void build_whole_wedge(whole_wedge *mesh, const double *nodes, double slope)
{
    mesh->layout = (ppic_mesh_layout){mesh->points[0],
                                      mesh->starts,
                                      mesh->corners,
                                      mesh->owners,
                                      mesh->neighbours,
                                      .point_count = (CELLS + 1) * (2 * CELLS + 1),
                                      .cell_count = CELLS * CELLS};
    for (int32_t n = 0; n < (CELLS + 1) * (CELLS + 1); ++n) {
        const int32_t i = n % (CELLS + 1), j = n / (CELLS + 1), cell = i + CELLS * j;
        int32_t p[2][2][2];
        for (int32_t side = 0; side < 2; ++side) {
            const double point[3] = {nodes[i], nodes[j], (2 * side - 1) * slope * nodes[j]};
            memcpy(mesh->points[point_number(i, j, side)], point, sizeof point);
            for (int32_t k = 0; k < 4; ++k) {
                p[k % 2][k / 2][side] = point_number(i + k % 2, j + k / 2, side);
            }
        }
        if (j < CELLS) {
            add_face(mesh, (int32_t[4]){p[0][0][0], p[0][1][0], p[0][1][1], p[0][0][1]},
                     i > 0 ? cell - 1 : -1, i < CELLS ? cell : -1,
                     slope * (nodes[j + 1] * nodes[j + 1] - nodes[j] * nodes[j]));
        }
        if (i < CELLS && j > 0) {
            add_face(mesh, (int32_t[4]){p[0][0][0], p[0][0][1], p[1][0][1], p[1][0][0]},
                     cell - CELLS, j < CELLS ? cell : -1, 0.0);
        }
        for (int side = 0; side < 2 && i < CELLS && j < CELLS; ++side) {
            add_face(mesh, (int32_t[4]){p[0][0][side], p[1][0][side], p[1][1][side], p[0][1][side]},
                     side == 1 ? cell : -1, side == 1 ? -1 : cell, 0.0);
        }
    }
}

static void a_sphere_moves_along_a_whole_wedge_and_keeps_its_curvature(void **state)
{
    (void)state;
    static whole_wedge wedge;
    static double fractions[CELLS * CELLS], curvatures[CELLS * CELLS];
    const ppic_fit_options high_order = {.method = PPIC_HIGH_ORDER};
    ring_grid *rings = create_ring_grid(PPIC_ABOUT_X, CELLS, 0.0);
    build_whole_wedge(&wedge, rings->block.nodes[0], 0.04);
    ppic_mesh *mesh = NULL;
    assert_int_equal(ppic_mesh_create(&wedge.layout, &mesh, NULL), PPIC_OK);
    fill_ring_body(rings, (ring_body){{0.413, 0.0}, {0.25, 0.25}});
    const double volume = ring_liquid(rings);
    FOR_CELLS(cell, rings->block.lo, rings->block.hi)
    {
        fractions[cell[0] + CELLS * cell[1]] = *ring_value(&rings->fraction, cell);
    }
    const ppic_mesh_flow flow = {.face_fluxes = wedge.fluxes, .time_step = 0.4 / CELLS};
    for (int step = 0; step < 8; ++step) {
        assert_int_equal(ppic_mesh_advect(mesh, &flow, &high_order, fractions, NULL), PPIC_OK);
    }
    assert_int_equal(ppic_mesh_reconstruct(mesh, fractions, &high_order), PPIC_OK);
    assert_int_equal(ppic_mesh_measure_interfaces(mesh, curvatures, NULL), PPIC_OK);
    FOR_CELLS(cell, rings->block.lo, rings->block.hi)
    {
        const int32_t n = cell[0] + CELLS * cell[1];
        *ring_value(&rings->fraction, cell) = fractions[n];
        if (fabs(fractions[n] - 0.5) < 0.5 - 1e-3) {
            assert_near(curvatures[n] / 8.0, 1.0, 3e-3);
        }
    }
    assert_near(ring_liquid(rings) / volume, 1.0, 1e-13);
    ppic_mesh_destroy(mesh);
    destroy_ring_grid(rings);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sphere_in_a_wedge_has_its_curvature),
        cmocka_unit_test(a_cap_on_the_wall_of_a_wedge_has_its_curvature),
        cmocka_unit_test(a_sphere_moves_along_a_whole_wedge_and_keeps_its_curvature)};
    return run_with_traps(tests);
}
