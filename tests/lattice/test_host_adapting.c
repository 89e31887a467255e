/* ppic_tree_sample_moments. */
#include "lattice/host.h"

#include <math.h>
#include <string.h>

static host *start_film(host_grid grid, bool is_regular, bool is_gas)
{
    host *run = create_host((host_plan){grid, grid == OCTREE ? 8 : 16, .is_regular = is_regular});
    fill_host(
        run,
        (host_body){
            ROUND_CORE, {0.5, has_axis(grid) ? 0.0 : 0.53, 0.48}, 0.37, 0.005, .is_gas = is_gas});
    return run;
}

static ppic_status sample_into(const host *old, host *next)
{
    return ppic_tree_sample_moments(old->tree, (size_t)next->count, next->leaves,
                                    next->fields.fractions, next->moments.moments);
}

static double compare_moments(const host *run, const host_fields *exact)
{
    double miss = 0.0, size = 0.0;
    for (int32_t n = 0; n < 9 * run->count; ++n) {
        miss += run->volumes[n / 9] *
                fabs(run->fields.moments[n / 9][n % 9] - exact->moments[n / 9][n % 9]);
        size += run->volumes[n / 9] * fabs(exact->moments[n / 9][n % 9]);
    }
    return miss / size;
}

static void a_film_survives_coarsening_and_refining(void **state)
{
    (void)state;
    static host_fields exact;
    for (int n = 0; n < 2 * LAYER - 1; ++n) {
        const host_grid grid = (host_grid)(n % LAYER);
        const bool is_gas = n >= LAYER;
        host *fine = start_film(grid, true, is_gas), *coarse = start_film(grid, false, is_gas);
        const double volume = sum_host(fine, false);
        const double film = is_gas ? find_depth(grid, 0.5) - volume : volume;

        /* A parent is its children's sum, so it is as exact as the fill. */
        exact = coarse->fields;
        step_host(fine, 1);
        assert_ok(sample_into(fine, coarse));
        assert_near(sum_host(coarse, false) / volume, 1.0, 1e-14);
        assert_near(compare_host(coarse, exact.fractions) / film, 0.0, 1e-9);
        assert_near(compare_moments(coarse, &exact), 0.0, 1e-8);

        /* The octree's wide leaves are most of the film's radius. */
        exact = fine->fields;
        step_host(coarse, 1);
        assert_ok(sample_into(coarse, fine));
        assert_near(sum_host(fine, false) / volume, 1.0, 1e-13);
        assert_near(compare_host(fine, exact.fractions) / film, 0.0, grid == OCTREE ? 0.03 : 0.003);
        assert_near(compare_moments(fine, &exact), 0.0, grid == OCTREE ? 0.1 : 0.01);
        destroy_host(fine);
        destroy_host(coarse);
    }
}

/* Each rank samples the roots that it has, its ghosts among them. */
static void ranks_sample_alike_with_moments_known_or_not(void **state)
{
    (void)state;
    for (int are_known = 0; are_known < 2; ++are_known) {
        host *whole = create_host((host_plan){QUADTREE, .side = 16});
        fill_host(whole, (host_body){ROUND_CORE, {0.45, 0.53, 0.0}, .reach = 0.37});
        if (!are_known) {
            memset(whole->fields.moments, 0, sizeof whole->fields.moments);
        }
        host *parts[2] = {take_host_part(whole, 0), take_host_part(whole, 1)};
        step_host(whole, 1);
        step_host_parts(parts);
        int counts[2] = {0, 0};
        for (int32_t n = 0; n < 2 * 64; ++n) {
            const ppic_leaf root = {{n % 8, n / 8 % 8, 0}, 0};
            host *part = parts[n / 64];
            assert_ok(ppic_tree_sample_moments(whole->tree, 1, &root, whole->fields.fractions,
                                               whole->moments.moments));
            const ppic_status status = ppic_tree_sample_moments(
                part->tree, 1, &root, part->fields.fractions, part->moments.moments);
            ++counts[status == PPIC_OK];
            if (status != PPIC_OK) {
                assert_int_equal(status, PPIC_TOO_FEW_GHOSTS);
                continue;
            }
            assert_near(part->fields.fractions[0], whole->fields.fractions[0], 0.0);
            assert_memory_equal(part->fields.moments[0], whole->fields.moments[0],
                                9 * sizeof(double));
        }
        assert_true(counts[0] > 0 && counts[1] > 64);
        destroy_host(parts[0]);
        destroy_host(parts[1]);
        destroy_host(whole);
    }
}

static void assert_refused(const host *old, host *next, ppic_status expected)
{
    static host_fields before;
    before = next->fields;
    assert_int_equal(sample_into(old, next), expected);
    assert_memory_equal(&next->fields, &before, sizeof before);
}

static void bad_samples_are_refused_and_write_nothing(void **state)
{
    (void)state;
    host *old = start_film(QUADTREE, false, false), *next = start_film(QUADTREE, true, true);
    ppic_field *moments = next->moments.moments;
    assert_refused(old, next, PPIC_MISSING_STAGE);
    step_host(old, 1);
    assert_ok(ppic_tree_reconstruct(old->tree, old->fields.fractions, NULL));
    assert_refused(old, next, PPIC_MISSING_STAGE);
    step_host(old, 1);
    assert_ok(try_host_step(old, NULL));
    assert_refused(old, next, PPIC_MISSING_STAGE);

    step_host(old, 1);
    next->leaves[next->count - 1].index[0] += 16;
    assert_refused(old, next, PPIC_BAD_INDEX);
    next->leaves[next->count - 1].index[0] -= 16;
    const ppic_field sound = moments[3];
    moments[3] = moments[0];
    assert_refused(old, next, PPIC_SHARED_ARRAY);
    moments[3] = (ppic_field){sound.data, {0, 0, 0}};
    assert_refused(old, next, PPIC_SHARED_ARRAY);
    moments[3].data = NULL;
    assert_refused(old, next, PPIC_NULL_POINTER);
    moments[3] = sound;
    double *fractions = next->fields.fractions;
    assert_int_equal(ppic_tree_sample_moments(NULL, 1, next->leaves, fractions, moments),
                     PPIC_NULL_POINTER);
    assert_int_equal(ppic_tree_sample_moments(old->tree, 1, NULL, fractions, moments),
                     PPIC_NULL_POINTER);
    assert_ok(ppic_tree_sample_moments(old->tree, 0, NULL, NULL, NULL));
    assert_ok(sample_into(old, next));
    destroy_host(old);
    destroy_host(next);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_film_survives_coarsening_and_refining),
        cmocka_unit_test(ranks_sample_alike_with_moments_known_or_not),
        cmocka_unit_test(bad_samples_are_refused_and_write_nothing)};
    return run_with_traps(tests);
}
