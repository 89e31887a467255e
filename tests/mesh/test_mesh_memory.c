/* What a whole mesh keeps, and what it does when it cannot allocate. */
#include "mesh/mesh_rig.h"
#include "support/watched_heap.h"

#include <string.h>

static void each_failed_allocation_is_reported_and_changes_nothing(void **state)
{
    (void)state;
    static double before[RIG_CELLS], expected[RIG_CELLS];
    const double drift[3] = {0.6, -0.3, 0.7};
    const ppic_paraboloid dome = tilted_dome(1.0);
    const int blocks = watched_heap.live_blocks;
    mesh_rig *rig = create_mesh_rig(MESH_HEXAHEDRA, 2, 0.1);
    fill_rig(rig, &dome);
    set_drift(rig, drift, 0.5);
    memcpy(before, rig->fractions, sizeof before);
    memcpy(expected, rig->fractions, sizeof expected);
    assert_ok(ppic_mesh_advect(rig->mesh, &rig->flow, NULL, expected, NULL));
    int doomed = 0;
    for (bool was_refused = true; was_refused;) {
        ppic_mesh *mesh = NULL;
        watched_heap.to_failure = ++doomed;
        ppic_status status = ppic_mesh_create(&rig->layout, &mesh, NULL);
        if (status == PPIC_OK) {
            status = ppic_mesh_advect(mesh, &rig->flow, NULL, rig->fractions, NULL);
        }
        was_refused = watched_heap.to_failure == 0;
        watched_heap.to_failure = 0;
        assert_int_equal(status, was_refused ? PPIC_OUT_OF_MEMORY : PPIC_OK);
        assert_memory_equal(rig->fractions, was_refused ? before : expected, sizeof before);
        ppic_mesh_destroy(mesh);
    }
    assert_true(doomed > 40);
    destroy_mesh_rig(rig);
    assert_int_equal(watched_heap.live_blocks, blocks);
}

static void a_step_among_boxes_survives_each_failed_allocation(void **state)
{
    (void)state;
    static double before[RIG_CELLS];
    const double drift[3] = {0.6, -0.3, 0.7};
    const ppic_paraboloid dome = tilted_dome(1.0);
    const int blocks = watched_heap.live_blocks;
    mesh_rig *rig = create_mesh_rig(MESH_HEXAHEDRA, RIG_SIDE, 0.0);
    fill_rig(rig, &dome);
    set_drift(rig, drift, 0.5);
    memcpy(before, rig->fractions, sizeof before);
    const ppic_step_arrays arrays = {.fractions = rig->fractions};
    /* The mesh keeps what it has got, so each try fails one allocation further on. */
    int refusals = 0;
    for (bool was_refused = true; was_refused; refusals += was_refused) {
        watched_heap.to_failure = 2 + refusals / 64;
        const ppic_status status = ppic_mesh_step(rig->mesh, &rig->flow, NULL, &arrays, NULL);
        was_refused = watched_heap.to_failure == 0;
        watched_heap.to_failure = 0;
        assert_int_equal(status, was_refused ? PPIC_OUT_OF_MEMORY : PPIC_OK);
        assert_int_equal(memcmp(rig->fractions, before, sizeof before) == 0, was_refused);
    }
    assert_true(refusals > 40);
    destroy_mesh_rig(rig);
    assert_int_equal(watched_heap.live_blocks, blocks);
}

static void cells_are_forgotten_once_the_interface_has_left(void **state)
{
    (void)state;
    const ppic_paraboloid dome = tilted_dome(1.0);
    mesh_rig *rig = create_mesh_rig(MESH_HEXAHEDRA, RIG_SIDE, 0.1);
    const size_t bare = ppic_mesh_bytes(rig->mesh);
    fill_rig(rig, &dome);
    assert_ok(ppic_mesh_reconstruct(rig->mesh, rig->fractions, NULL));
    const size_t full = ppic_mesh_bytes(rig->mesh);
    watched_heap.requests = 0;
    for (int step = 0; step < 20; ++step) {
        assert_ok(ppic_mesh_reconstruct(rig->mesh, rig->fractions, NULL));
    }
    assert_int_equal(watched_heap.requests, 0);
    memset(rig->fractions, 0, sizeof rig->fractions);
    for (int step = 0; step < 20; ++step) {
        assert_ok(ppic_mesh_reconstruct(rig->mesh, rig->fractions, NULL));
    }
    assert_true(ppic_mesh_bytes(rig->mesh) - bare < (full - bare) / 2);
    destroy_mesh_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_failed_allocation_is_reported_and_changes_nothing),
        cmocka_unit_test(a_step_among_boxes_survives_each_failed_allocation),
        cmocka_unit_test(cells_are_forgotten_once_the_interface_has_left),
    };
    return run_with_traps(tests);
}
