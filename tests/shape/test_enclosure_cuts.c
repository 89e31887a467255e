/* Boxes, rings and polyhedra cut by triangles, against what is known in closed form or sampled. */
#include "support/moment_rig.h"
#include "support/reference.h"
#include "support/small_stack.h"
#include "support/solids_of_triangles.h"
#include "support/testing.h"

#include <math.h>
#include <stdlib.h>

#define EXACT 2e-14

/* It empties the soup. The shape's context is the enclosure. */
static ppic_shape enclose(soup *surface)
{
    ppic_enclosure *enclosure = NULL;
    ppic_shape shape;
    assert_ok(ppic_enclosure_create(surface->count, surface->triangles, &enclosure, NULL));
    assert_ok(ppic_enclosure_get_shape(enclosure, &shape));
    free(surface->triangles);
    *surface = (soup){0};
    return shape;
}

static double share_box(const ppic_box *box, const ppic_shape *shape)
{
    double share = -1.0;
    assert_ok(ppic_shape_box_fraction(box, shape, &share));
    return share;
}

static double share_cell(const ppic_polyhedron *cell, const ppic_shape *shape)
{
    double share = -1.0;
    assert_ok(ppic_shape_fraction(cell, shape, &share));
    return share;
}

static double share_as_polyhedron(const ppic_box *box, const ppic_shape *shape)
{
    double vertices[24];
    ppic_polyhedron cell;
    assert_ok(ppic_make_box(box, vertices, &cell));
    return share_cell(&cell, shape);
}

static void fill(step_rig *rig, const ppic_block *block, const ppic_shape *shape)
{
    assert_ok(ppic_fill_moments(rig->workspaces[0], block, shape, &rig->flow->fraction,
                                rig->moments.moments));
}

static void assert_same_fill(const step_rig *rig, const step_rig *other, double tolerance)
{
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        double found[10], due[10];
        get_rig_moments(rig, cell, found);
        get_rig_moments(other, cell, due);
        for (int k = 0; k < 10; ++k) {
            assert_near(found[k], due[k], tolerance);
        }
    }
}

static void a_brick_in_the_grids_own_planes_is_exact(void **state)
{
    (void)state;
    random_stream stream = {1};
    for (int trial = 0; trial < 12; ++trial) {
        ppic_box brick;
        for (int i = 0; i < 3; ++i) {
            const double nudge = trial % 3 == 2 ? random_uniform(&stream, -1e-15, 1e-15) : 0.0;
            brick.lo[i] = 0.5 * random_below(&stream, 4) + nudge;
            brick.hi[i] = 2.0 + 0.5 * random_below(&stream, 5) - nudge;
        }
        soup surface = {0};
        add_brick(&surface, brick);
        const ppic_shape shape = enclose(&surface);
        const int32_t lo[3] = {-1, -1, -1}, hi[3] = {5, 5, 5};
        FOR_CELLS(cell, lo, hi)
        {
            const ppic_box box = {{cell[0], cell[1], cell[2]},
                                  {cell[0] + 1, cell[1] + 1, cell[2] + 1}};
            double due = 1.0;
            for (int i = 0; i < 3; ++i) {
                due *= fmax(fmin(box.hi[i], brick.hi[i]) - fmax(box.lo[i], brick.lo[i]), 0.0);
            }
            const double tolerance = due == 0.0 || due == 1.0 ? 0.0 : EXACT;
            assert_near(share_box(&box, &shape), due, tolerance);
            assert_near(share_as_polyhedron(&box, &shape), due, tolerance);
        }
        ppic_enclosure_destroy(shape.context);
    }
}

static void an_octahedron_through_the_nodes_is_exact_in_any_unit_and_place(void **state)
{
    (void)state;
    static const double units[] = {1.0, 0x1p-140, 0x1p140, 1.0}, shifts[] = {0.0, 0.0, 0.0, 0x1p40};
    static const double shares[] = {1.0, 1.0, 5.0 / 6.0, 1.0 / 6.0, 0.0};
    for (int trial = 0; trial < 4; ++trial) {
        soup surface = {0};
        const double shift = shifts[trial], unit = units[trial];
        add_ball(&surface, (double[]){shift, shift, shift}, 4.0 * unit, 1);
        const ppic_shape shape = enclose(&surface);
        const int32_t lo[3] = {-5, -5, -5}, hi[3] = {5, 5, 5};
        FOR_CELLS(cell, lo, hi)
        {
            ppic_box box;
            int steps = 0;
            for (int i = 0; i < 3; ++i) {
                box.lo[i] = shift + unit * cell[i];
                box.hi[i] = box.lo[i] + unit;
                steps += cell[i] < 0 ? -1 - cell[i] : cell[i];
            }
            const double due = shares[steps < 4 ? steps : 4];
            assert_near(share_box(&box, &shape), due, EXACT);
            assert_near(share_as_polyhedron(&box, &shape), due, EXACT);
        }
        ppic_enclosure_destroy(shape.context);
    }
}

/* The brick is so large that only its top meets the cell. */
static void any_polyhedron_is_cut_as_by_a_plane(void **state)
{
    (void)state;
    static const char *const names[] = {"tet",       "twisted_hex",  "l_prism",
                                        "cube_hole", "dodecahedron", "blob"};
    random_stream stream = {2};
    for (int trial = 0; trial < 60; ++trial) {
        const reference_shape *cell = find_shape(names[trial % 6]);
        ppic_paraboloid plane = {.a = 0.0};
        double columns[3][3];
        random_rotation(&stream, plane.axes);
        for (int n = 0; n < 9; ++n) {
            columns[n / 3][n % 3] = plane.axes[n % 3][n / 3];
            plane.origin[n % 3] =
                random_uniform(&stream, cell->bounds.lo[n % 3], cell->bounds.hi[n % 3]);
        }
        soup surface = {0};
        add_brick(&surface, (ppic_box){{-5, -5, -5}, {5, 5, 0}});
        move_soup(&surface, 0, 1.0, columns, plane.origin);
        const ppic_shape shape = enclose(&surface);
        double below = 0.0, above = 0.0;
        ppic_paraboloid complement;
        assert_ok(ppic_paraboloid_complement(&plane, &complement));
        assert_ok(ppic_clip_volume(&cell->cell, &plane, &below));
        assert_ok(ppic_clip_volume(&cell->cell, &complement, &above));
        assert_near(share_cell(&cell->cell, &shape), below / (below + above), EXACT);
        ppic_enclosure_destroy(shape.context);
    }
}

/* Two bricks have one common part, whichever is the cell and whichever way they are seen. */
static void cell_and_surface_can_change_places(void **state)
{
    (void)state;
    random_stream stream = {3};
    const ppic_box upright = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
    for (int trial = 0; trial < 30; ++trial) {
        double axes[3][3], shift[3], vertices[24];
        random_rotation(&stream, axes);
        soup surface = {0}, corners = {0};
        ppic_polyhedron tilted;
        assert_ok(ppic_make_box(&upright, vertices, &tilted));
        for (int i = 0; i < 3; ++i) {
            shift[i] = random_uniform(&stream, -0.7, 0.7);
        }
        for (double *p = vertices; p < vertices + 24; p += 3) {
            add_soup_triangle(&corners, p, p, p);
            move_soup(&corners, corners.count - 1, 1.0, axes, shift);
            for (int i = 0; i < 3; ++i) {
                p[i] = corners.triangles[corners.count - 1].corners[0][i];
            }
        }
        free(corners.triangles);
        add_brick(&surface, upright);
        const ppic_shape first = enclose(&surface);
        add_brick(&surface, upright);
        move_soup(&surface, 0, 1.0, axes, shift);
        const ppic_shape second = enclose(&surface);
        assert_near(share_cell(&tilted, &first), share_box(&upright, &second), EXACT);
        assert_near(share_cell(&tilted, &second), 1.0, 0.0);
        add_brick(&surface, upright);
        move_soup(&surface, 0, 1.0, axes, shift);
        add_brick(&surface, upright);
        const ppic_shape both = enclose(&surface);
        double volume = 0.0;
        assert_ok(ppic_enclosure_get_volume(both.context, &volume));
        assert_near(volume, 2.0 - share_box(&upright, &second), EXACT);
        assert_near(share_cell(&tilted, &both), 1.0, EXACT);
        ppic_enclosure_destroy(both.context);
        ppic_enclosure_destroy(first.context);
        ppic_enclosure_destroy(second.context);
    }
}

static double measure_slope(const double p[3], void *context)
{
    const double *normal = context;
    return normal[0] * (p[0] - 0.5) + normal[1] * (p[1] - 0.4) + normal[2] * (p[2] - 0.1);
}

static void moments_are_those_of_the_sampled_shape_in_3d_in_2d_and_in_rings(void **state)
{
    (void)state;
    random_stream stream = {4};
    for (int trial = 0; trial < 12; ++trial) {
        const rig_plan plan = {{4, 3, trial % 4 == 3 ? 3 : 1}, .stretch = 0.3};
        step_rig *cut = create_moment_rig(plan), *sampled = create_moment_rig(plan);
        cut->flow->block.axisymmetry = sampled->flow->block.axisymmetry = trial % 4 % 3;
        double axes[3][3];
        random_rotation(&stream, axes);
        double normal[3] = {axes[0][2], axes[1][2], axes[2][2]};
        soup surface = {0};
        add_brick(&surface, (ppic_box){{-3, -3, -3}, {3, 3, 0}});
        move_soup(&surface, 0, 1.0, axes, (double[]){0.5, 0.4, 0.1});
        const ppic_shape shape = enclose(&surface);
        fill(cut, &cut->flow->block, &shape);
        fill(sampled, &sampled->flow->block, &(ppic_shape){measure_slope, normal});
        assert_same_fill(cut, sampled, 1e-12);
        ppic_enclosure_destroy(shape.context);
        destroy_step_rig(cut);
        destroy_step_rig(sampled);
    }
}

/* An octahedron's section is a square on its corner, and a brick's face may lie in z = 0. */
static void a_section_is_revolved(void **state)
{
    (void)state;
    for (int trial = 0; trial < 6; ++trial) {
        step_rig *rig = create_moment_rig((rig_plan){{8, 8, 1}, .stretch = 0.2});
        soup surface = {0};
        rig->flow->block.axisymmetry = PPIC_ABOUT_X + trial % 2;
        if (trial < 2) {
            add_ball(&surface, (double[]){0.5, 0.5, 0.0}, 0.25, 1);
        } else {
            add_brick(&surface,
                      (ppic_box){{0.25, 0.25, trial < 4 ? 0 : -1}, {0.75, 0.75, trial < 4}});
        }
        const ppic_shape shape = enclose(&surface);
        fill(rig, &rig->flow->block, &shape);
        assert_near(sum_rig(rig, NULL), acos(-1.0) * (trial < 2 ? 0.125 : 0.25), EXACT);
        ppic_enclosure_destroy(shape.context);
        destroy_step_rig(rig);
    }
}

static void a_fine_ball_keeps_its_volume_and_its_bits_on_any_split(void **state)
{
    (void)state;
    const rig_plan plan = {{12, 9, 10}, .stretch = 0.3};
    step_rig *whole = create_moment_rig(plan), *parts = create_moment_rig(plan);
    soup surface = {0};
    add_ball(&surface, (double[]){0.5, 0.47, 0.52}, 0.4, 40);
    const ppic_shape shape = enclose(&surface);
    fill(whole, &whole->flow->block, &shape);
    for (int n = 0; n < 8; ++n) {
        ppic_block part = parts->flow->block;
        for (int axis = 0; axis < 3; ++axis) {
            (n >> axis & 1 ? part.lo : part.hi)[axis] = 4 + axis;
        }
        fill(parts, &part, &shape);
    }
    assert_same_fill(whole, parts, 0.0);
    double volume = 0.0;
    assert_ok(ppic_enclosure_get_volume(shape.context, &volume));
    assert_near(sum_rig(whole, NULL), volume, EXACT * volume);
    assert_near(shape.function((double[]){0.5, 0.47, 0.919}, shape.context), -1.0, 0.0);
    assert_near(shape.function((double[]){0.5, 0.5, 0.92}, shape.context), 1.0, 0.0);
    assert_near(shape.function((double[]){0.5, NAN, 0.5}, shape.context), 1.0, 0.0);
    ppic_enclosure_destroy(shape.context);
    destroy_step_rig(whole);
    destroy_step_rig(parts);
}

typedef struct deep_cut {
    ppic_shape shape;
    const ppic_polyhedron *cell;
    double share;
} deep_cut;

static void *cut_deeply(void *context)
{
    deep_cut *job = context;
    return ppic_shape_fraction(job->cell, &job->shape, &job->share) == PPIC_OK ? job : NULL;
}

/* Three drums that overlap along their axis make one long drum. */
static void a_union_has_the_moments_of_the_one_solid_that_it_makes(void **state)
{
    (void)state;
    random_stream stream = {5};
    double axes[3][3];
    random_rotation(&stream, axes);
    ppic_shape shapes[2];
    for (int n = 0; n < 2; ++n) {
        soup surface = {0};
        for (int part = -n; part <= n; ++part) {
            const size_t first = surface.count;
            add_drum(&surface, 0.3, n == 0 ? 0.4 : 0.2, 9);
            move_soup(&surface, first, 1.0, NULL, (double[]){0.0, 0.0, 0.2 * part});
        }
        move_soup(&surface, 0, 1.0, axes, (double[]){0.5, 0.4, 0.1});
        shapes[n] = enclose(&surface);
    }
    for (int trial = 0; trial < 4; ++trial) {
        step_rig *rigs[2];
        for (int n = 0; n < 2; ++n) {
            rigs[n] = create_moment_rig((rig_plan){{4, 3, trial == 3 ? 3 : 1}, .stretch = 0.3});
            rigs[n]->flow->block.axisymmetry = trial % 3;
            fill(rigs[n], &rigs[n]->flow->block, &shapes[n]);
        }
        assert_true(sum_rig(rigs[0], NULL) > 0.01);
        assert_same_fill(rigs[0], rigs[1], EXACT);
        destroy_step_rig(rigs[0]);
        destroy_step_rig(rigs[1]);
    }
    deep_cut job = {shapes[1], &find_shape("twisted_hex")->cell, -1.0};
    run_on_small_stack(cut_deeply, &job);
    assert_near(job.share, share_cell(job.cell, &shapes[0]), EXACT);
    ppic_enclosure_destroy(shapes[0].context);
    ppic_enclosure_destroy(shapes[1].context);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_brick_in_the_grids_own_planes_is_exact),
        cmocka_unit_test(an_octahedron_through_the_nodes_is_exact_in_any_unit_and_place),
        cmocka_unit_test(any_polyhedron_is_cut_as_by_a_plane),
        cmocka_unit_test(cell_and_surface_can_change_places),
        cmocka_unit_test(moments_are_those_of_the_sampled_shape_in_3d_in_2d_and_in_rings),
        cmocka_unit_test(a_section_is_revolved),
        cmocka_unit_test(a_union_has_the_moments_of_the_one_solid_that_it_makes),
        cmocka_unit_test(a_fine_ball_keeps_its_volume_and_its_bits_on_any_split)};
    return run_with_traps(tests);
}
