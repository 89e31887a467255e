/* With one paraboloid in every cell, a flux is that paraboloid's cut of the whole flux volume. */
#include "support/flow_rig.h"
#include "support/random.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

static const int32_t READ_LO[3] = {-1, -1, -1};

/* The velocity is mean + gradient (p - the middle of the block). */
typedef struct linear_flow {
    double mean[3], gradient[3][3];
} linear_flow;

static void speed_at(const linear_flow *flow, const double p[3], double u[3])
{
    for (int i = 0; i < 3; i++) {
        u[i] = flow->mean[i];
        for (int j = 0; j < 3; j++) {
            u[i] += flow->gradient[i][j] * (p[j] - 0.5);
        }
    }
}

static void face_centre(const flow_rig *rig, const int32_t cell[3], int axis, double centre[3])
{
    const ppic_box box = rig_cell(rig, cell);
    for (int i = 0; i < 3; i++) {
        centre[i] = i == axis ? box.lo[i] : 0.5 * (box.lo[i] + box.hi[i]);
    }
}

/* Sets only the faces that the header says are read. */
static void set_linear_flow(flow_rig *rig, const linear_flow *flow, int32_t layers)
{
    rig->flow.time_step = 1.0;
    for (int axis = 0; axis < 3; axis++) {
        int32_t lo[3], hi[3];
        for (int i = 0; i < 3; i++) {
            lo[i] = -layers;
            hi[i] = rig->block.hi[i] + layers + (i == axis);
        }
        FOR_CELLS(cell, lo, hi)
        {
            double centre[3], u[3];
            face_centre(rig, cell, axis, centre);
            speed_at(flow, centre, u);
            *rig_value(&rig->flow.velocity[axis], cell) = u[axis];
        }
    }
}

static void lay_surface(flow_rig *rig, const ppic_paraboloid *surface)
{
    const int32_t hi[3] = {rig->block.hi[0] + 1, rig->block.hi[1] + 1, rig->block.hi[2] + 1};
    FOR_CELLS(cell, READ_LO, hi)
    {
        const ppic_box box = rig_cell(rig, cell);
        double volume = 0.0;
        assert_int_equal(ppic_clip_box_volume(&box, surface, &volume), PPIC_OK);
        *rig_value(&rig->fraction, cell) = volume / box_volume(&box);
    }
    assert_int_equal(ppic_find_planes(rig->workspace, &rig->block, &rig->fraction), PPIC_OK);
    FOR_CELLS(cell, READ_LO, hi)
    {
        const ppic_box box = rig_cell(rig, cell);
        ppic_interface interface = {{{0.0, 0.0, 1.0}, 0.0}, *surface, 0.0, 0.0};
        for (int i = 0; i < 3; i++) {
            interface.surface.origin[i] -= 0.5 * (box.lo[i] + box.hi[i]);
        }
        assert_int_equal(ppic_set_interface(rig->workspace, cell, &interface), PPIC_OK);
    }
}

/* By the midpoint rule, over a step of 1. */
static void trace_back(const linear_flow *flow, const double from[3], double to[3])
{
    double u[3];
    speed_at(flow, from, u);
    const double midway[3] = {from[0] - 0.5 * u[0], from[1] - 0.5 * u[1], from[2] - 0.5 * u[2]};
    speed_at(flow, midway, u);
    for (int i = 0; i < 3; i++) {
        to[i] = from[i] - u[i];
    }
}

static double whole_volume(const ppic_polyhedron *cell)
{
    const ppic_plane above_all = {{0.0, 0.0, 1.0}, 10.0};
    ppic_moments moments;
    assert_int_equal(ppic_clip_by_plane(cell, &above_all, &moments), PPIC_OK);
    return moments.volume;
}

static ppic_moments expected_flux(const flow_rig *rig, const linear_flow *flow, bool is_split,
                                  const ppic_paraboloid *surface, const int32_t cell[3], int axis)
{
    static const int32_t starts[14] = {0, 4, 7, 10, 13, 16, 19, 22, 25, 28, 31, 34, 37, 40};
    static const int32_t corners[40] = {0, 1, 3, 2, 0, 5, 1, 0, 4, 5, 1, 7, 3, 1, 5, 7, 2, 3, 7, 2,
                                        7, 6, 0, 2, 6, 0, 6, 4, 8, 5, 4, 8, 7, 5, 8, 6, 7, 8, 4, 6};
    const ppic_box box = rig_cell(rig, cell);
    const int b = (axis + 1) % 3;
    const int c = (axis + 2) % 3;
    const double travel = *rig_value(&rig->flow.velocity[axis], cell);
    double points[9][3] = {{0.0}};
    for (int n = 0; n < 4; n++) {
        points[n][axis] = box.lo[axis];
        points[n][b] = (n % 2 == 0 ? box.lo : box.hi)[b];
        points[n][c] = (n / 2 == 0 ? box.lo : box.hi)[c];
        linear_flow along_axis = {{0.0}, {{0.0}}};
        along_axis.mean[axis] = travel;
        trace_back(is_split ? &along_axis : flow, points[n], points[4 + n]);
        for (int i = 0; i < 3; i++) {
            points[8][i] += 0.25 * points[4 + n][i];
        }
    }
    const ppic_polyhedron swept = {.vertices = points[0],
                                   .face_starts = starts,
                                   .face_vertices = corners,
                                   .vertex_count = 9,
                                   .face_count = 13};
    const double before = whole_volume(&swept);
    points[8][axis] += 0.1;
    const double after = whole_volume(&swept);
    const double wanted = travel * (box.hi[b] - box.lo[b]) * (box.hi[c] - box.lo[c]);
    points[8][axis] += 0.1 * (wanted - after) / (after - before);

    ppic_moments moments;
    assert_int_equal(ppic_clip(&swept, surface, &moments), PPIC_OK);
    double centre[3];
    face_centre(rig, cell, axis, centre);
    for (int i = 0; i < 3; i++) {
        moments.first[i] -= moments.volume * centre[i];
    }
    return moments;
}

static void check_faces(const flow_rig *rig, const linear_flow *flow, bool is_split,
                        const ppic_paraboloid *surface, const ppic_fluxes *fluxes, int axis)
{
    int32_t hi[3] = {rig->block.hi[0], rig->block.hi[1], rig->block.hi[2]};
    hi[axis]++;
    FOR_CELLS(cell, rig->block.lo, hi)
    {
        const ppic_moments expected = expected_flux(rig, flow, is_split, surface, cell, axis);
        assert_near(*rig_value(&fluxes->volume[axis], cell), expected.volume, 1e-15);
        for (int i = 0; i < 3; i++) {
            assert_near(*rig_value(&fluxes->first[axis][i], cell), expected.first[i], 1e-15);
        }
    }
}

static void check_flow(const linear_flow *flow, bool is_split, random_stream *stream)
{
    flow_rig *rig = create_rig((rig_plan){.cells = {5, 4, 5}, .stretch = 0.2});
    ppic_paraboloid surface = random_sweep_surface(stream);
    surface.a *= 0.4;
    surface.b *= 0.4;
    surface.sx = random_uniform(stream, -0.3, 0.3);
    surface.sy = random_uniform(stream, -0.3, 0.3);
    for (int i = 0; i < 3; i++) {
        surface.origin[i] = 0.5 + 0.4 * surface.origin[i];
    }
    lay_surface(rig, &surface);
    set_linear_flow(rig, flow, is_split ? 0 : 1);
    const ppic_fluxes fluxes = add_rig_fluxes(rig, true);
    const ppic_fluxes volumes = add_rig_fluxes(rig, false);
    const ppic_fluxes gas = add_rig_fluxes(rig, true);
    ppic_paraboloid complement;
    assert_int_equal(ppic_paraboloid_complement(&surface, &complement), PPIC_OK);
    for (int axis = 0; axis < 3; axis++) {
        const ppic_sweep sweep = is_split ? (ppic_sweep)axis : PPIC_SWEEP_UNSPLIT;
        if (is_split || axis == 0) {
            assert_int_equal(ppic_compute_phase_fluxes(rig->workspace, &rig->block, &rig->flow,
                                                       sweep, &rig->fraction, &fluxes, &gas),
                             PPIC_OK);
            assert_int_equal(ppic_compute_fluxes(rig->workspace, &rig->block, &rig->flow, sweep,
                                                 &rig->fraction, &volumes),
                             PPIC_OK);
        }
        check_faces(rig, flow, is_split, &surface, &fluxes, axis);
        check_faces(rig, flow, is_split, &complement, &gas, axis);
        assert_true(have_same_bits(rig, &fluxes.volume[axis], &volumes.volume[axis]));
    }
    destroy_rig(rig);
}

static void check_random_flows(bool is_split, double mean, double gradient)
{
    random_stream stream = {7};
    for (int trial = 0; trial < 12; trial++) {
        linear_flow flow;
        for (int i = 0; i < 3; i++) {
            flow.mean[i] = random_uniform(&stream, -mean, mean);
            for (int j = 0; j < 3; j++) {
                flow.gradient[i][j] = random_uniform(&stream, -gradient, gradient);
            }
        }
        check_flow(&flow, is_split, &stream);
    }
}

static void split_fluxes_are_the_liquid_in_upwind_slabs(void **state)
{
    (void)state;
    check_random_flows(true, 0.04, 0.025);
}

static void unsplit_fluxes_are_exact_in_uniform_flow_up_to_a_whole_cell(void **state)
{
    (void)state;
    check_random_flows(false, 0.16, 0.0);
}

static void unsplit_fluxes_are_exact_where_polyhedra_twist_and_spread(void **state)
{
    (void)state;
    check_random_flows(false, 0.005, 0.09);
}

static void unsplit_fluxes_are_exact_when_the_flow_runs_along_grid_planes(void **state)
{
    (void)state;
    random_stream stream = {11};
    for (int n = 0; n < 27; n++) {
        const int signs[3] = {n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1};
        const linear_flow flow = {{0.1 * signs[0], 0.1 * signs[1], 0.1 * signs[2]}, {{0.0}}};
        check_flow(&flow, false, &stream);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(split_fluxes_are_the_liquid_in_upwind_slabs),
        cmocka_unit_test(unsplit_fluxes_are_exact_in_uniform_flow_up_to_a_whole_cell),
        cmocka_unit_test(unsplit_fluxes_are_exact_where_polyhedra_twist_and_spread),
        cmocka_unit_test(unsplit_fluxes_are_exact_when_the_flow_runs_along_grid_planes)};
    return run_with_traps(tests);
}
