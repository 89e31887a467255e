/* Meshes and trees filled from triangles, and threads that share the enclosure. */
#include "mesh/sample_mesh.h"
#include "support/solids_of_triangles.h"
#include "tree/tree_rig.h"

#include <pthread.h>
#include <stdlib.h>

enum { MOST_CELLS = MOST_SAMPLE_CELLS };

typedef struct mesh_fill {
    ppic_mesh *mesh;
    ppic_shape shape;
    ppic_status status;
    double values[10][MOST_CELLS];
} mesh_fill;

static void *fill_mesh(void *context)
{
    mesh_fill *job = context;
    ppic_field moments[9];
    for (int k = 0; k < 9; ++k) {
        moments[k] = (ppic_field){job->values[1 + k], {1, 0, 0}};
    }
    job->status = ppic_mesh_fill_moments(job->mesh, &job->shape, job->values[0], moments);
    return NULL;
}

static double measure_slope(const double p[3], void *context)
{
    (void)context;
    return p[0] + p[1] + p[2] - 1.3;
}

static ppic_enclosure *enclose_ball(double centre, double radius, int steps, ppic_shape *shape)
{
    soup surface = {0};
    ppic_enclosure *enclosure = NULL;
    add_ball(&surface, (double[]){centre, centre, centre}, radius, steps);
    assert_ok(ppic_enclosure_create(surface.count, surface.triangles, &enclosure, NULL));
    assert_ok(ppic_enclosure_get_shape(enclosure, shape));
    free(surface.triangles);
    return enclosure;
}

/* One face of a large octahedron crosses the mesh. Two threads cut it, and a third samples. */
static void threads_find_the_sampled_moments_on_warped_meshes(void **state)
{
    (void)state;
    static mesh_fill jobs[3];
    ppic_enclosure *enclosure = enclose_ball(-1.0, 4.3, 1, &jobs[0].shape);
    jobs[1].shape = jobs[0].shape;
    jobs[2].shape.function = measure_slope;
    for (int kind = MESH_TETRAHEDRA; kind <= MESH_POLYHEDRA; ++kind) {
        shared_mesh cells = create_mesh((mesh_kind)kind, 3, 0.15);
        const ppic_mesh_layout layout = describe_mesh(&cells);
        pthread_t threads[3];
        for (int n = 0; n < 3; ++n) {
            assert_ok(ppic_mesh_create(&layout, &jobs[n].mesh, NULL));
            assert_int_equal(pthread_create(&threads[n], NULL, fill_mesh, &jobs[n]), 0);
        }
        for (int n = 0; n < 3; ++n) {
            assert_int_equal(pthread_join(threads[n], NULL), 0);
            assert_ok(jobs[n].status);
            ppic_mesh_destroy(jobs[n].mesh);
        }
        assert_memory_equal(jobs[0].values, jobs[1].values, sizeof jobs[0].values);
        for (int n = 0; n < 10 * cells.cell_count; ++n) {
            assert_near(jobs[0].values[n % 10][n / 10], jobs[2].values[n % 10][n / 10], 1e-12);
        }
        destroy_mesh(&cells);
    }
    ppic_enclosure_destroy(enclosure);
}

static int32_t refine_one_side(const double centre[3])
{
    return centre[0] < 0.5 ? 2 : 1;
}

/* In 2D, the tree takes the body between the two ends of its box along z. */
static void a_tree_holds_the_volume(void **state)
{
    (void)state;
    ppic_shape shape;
    ppic_enclosure *enclosure = enclose_ball(0.49, 0.3, 6, &shape);
    for (int32_t dimensions = 2; dimensions <= 3; ++dimensions) {
        tree_rig *rig = plan_tree(dimensions, PPIC_SIDE_WALL);
        grow_tree(rig, refine_one_side);
        double share = 0.0;
        assert_ok(ppic_shape_box_fraction(&rig->layout.box, &shape, &share));
        assert_ok(ppic_tree_fill_fractions(rig->tree, &shape, rig->fractions));
        assert_true(share > 0.1);
        assert_near(sum_tree(rig, false), share, 1e-14);
        destroy_tree_rig(rig);
    }
    ppic_enclosure_destroy(enclosure);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_find_the_sampled_moments_on_warped_meshes),
        cmocka_unit_test(a_tree_holds_the_volume)};
    return run_with_traps(tests);
}
