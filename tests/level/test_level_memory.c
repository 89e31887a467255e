#include "level/level_rig.h"
#include "support/testing.h"
#include "support/watched_heap.h"

static void a_failed_allocation_writes_nothing_and_leaks_nothing(void **state)
{
    (void)state;
    static const level_grid_kind kinds[3] = {FLAT_BLOCK, RING_QUADTREE, WARPED_HEXAHEDRA};
    const int live_blocks = watched_heap.live_blocks;
    for (int n = 0; n < 6; ++n) {
        ppic_status status = PPIC_OUT_OF_MEMORY;
        int failures = 0;
        while (status == PPIC_OUT_OF_MEMORY) {
            level_rig *rig = create_level_rig(kinds[n / 2], n < 4 ? 8 : 2);
            level_ball ball = place_level_ball(rig->kind, 0.4);
            ball.clip = 0.25;
            sample_level(rig, &(ppic_shape){find_ball_level, &ball}, n % 2);
            watched_heap.to_failure = ++failures;
            status = fill_from_level(rig, n % 2, true);
            watched_heap.to_failure = 0;
            assert_true((compare_level(rig).worst == 0.0) == (status != PPIC_OK));
            destroy_level_rig(rig);
            assert_int_equal(watched_heap.live_blocks, live_blocks);
        }
        assert_true(status == PPIC_OK && failures > 3);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_allocation_writes_nothing_and_leaks_nothing),
    };
    return run_with_traps(tests);
}
