/* The Basilisk adapter's plain C on several ranks, which find their own ghosts. */
#include "../../examples/basilisk/ppic-jumps.h"
#include "../../examples/basilisk/ppic-refund.h"
#include "examples/basilisk_rig.h"
#include "support/team.h"

typedef struct rank_host {
    struct shared_run *all;
    stand_in *host;
    int32_t originals[MOST_PLACES];
    ppic_step_options team; /* Its empty exchange is a barrier. */
    const double *posted;
    const int *posted_counts;
} rank_host;

typedef struct shared_run {
    int count;
    bool refunds;
    rank_host ranks[MOST_RANKS];
} shared_run;

static void wait_for_all(const rank_host *own)
{
    (void)own->team.exchange(&(ppic_halo){.width = 0}, own->team.context);
}

static void reduce(double *values, size_t count, bool is_sum, void *context)
{
    rank_host *own = context;
    double *copy = malloc((count + 1) * sizeof *copy);
    own->posted = memcpy(copy, values, count * sizeof *copy);
    wait_for_all(own);
    for (size_t n = 0; n < count; ++n) {
        values[n] = own->all->ranks[0].posted[n];
        for (int rank = 1; rank < own->all->count; ++rank) {
            const double other = own->all->ranks[rank].posted[n];
            values[n] = is_sum ? values[n] + other : fmax(values[n], other);
        }
    }
    wait_for_all(own);
    free(copy);
}

static void trade_counts(const int *sent, int *received, void *context)
{
    rank_host *own = context;
    own->posted_counts = sent;
    wait_for_all(own);
    for (int rank = 0; rank < own->all->count; ++rank) {
        received[rank] = own->all->ranks[rank].posted_counts[own - own->all->ranks];
    }
    wait_for_all(own);
}

static void trade(const double *sent, const int *sent_counts, double *received,
                  const int *received_counts, int width, void *context)
{
    rank_host *own = context;
    own->posted = sent;
    own->posted_counts = sent_counts;
    wait_for_all(own);
    for (int rank = 0; rank < own->all->count; ++rank) {
        const rank_host *other = &own->all->ranks[rank];
        const double *from = other->posted;
        for (int before = 0; before < own - own->all->ranks; ++before) {
            from += width * other->posted_counts[before];
        }
        memcpy(received, from, (size_t)(width * received_counts[rank]) * sizeof *from);
        received += width * received_counts[rank];
    }
    wait_for_all(own);
}

/* Two steps with a tracer, a residual and a varying angle, and then the force of a varying tension.
 */
static ppic_status take_steps(stand_in *host, bool refunds)
{
    ppic_carrier *carrier = &host->carrier;
    for (int step = 0; step < 3; ++step) {
        carrier_settings settings = host->settings;
        settings.step_index = step;
        settings.time_step = step < 2 ? 0.02 : 0.0;
        settings.varies_tension = step == 2;
        PPIC_TRY(open_stand_in(host));
        for (int32_t n = 0; n < carrier->edge_count; ++n) {
            carrier_edge *edge = &carrier->edges[n];
            edge->angle =
                edge->side == 2 ? 0.7 + find_centre_along(&host->places[edge->number], 0) : 0.0;
        }
        PPIC_TRY(carrier_prepare(carrier, settings.time_step, 1));
        for (int32_t n = 0; n < host->count; ++n) {
            const double height = find_centre_along(&host->places[n], 1);
            carrier->tracers[0].values.data[n] = carrier->columns[CARRIER_TENSION][n] =
                1.0 + height;
            carrier->columns[CARRIER_RESIDUAL][n] = 1e-4 * height;
        }
        PPIC_TRY(refunds && step < 2 ? refund_step(carrier, &settings)
                                     : carrier_step(carrier, &settings, NULL));
        carrier_share_tension(carrier, &settings);
        read_stand_in(host);
    }
    return PPIC_OK;
}

static ppic_status work(void *context, int rank, ppic_step_options options)
{
    shared_run *all = context;
    rank_host *own = &all->ranks[rank];
    own->all = all;
    own->team = options;
    own->host->carrier.forest.ranks =
        (ppic_ranks){rank, all->count, reduce, trade_counts, trade, own};
    return take_steps(own->host, all->refunds);
}

/* Each rank gets stretches of the leaves in turn, so that it owns several runs of the curve. */
static void deal_leaves(const stand_in *whole, int stretches, shared_run *all)
{
    for (int rank = 0; rank < all->count; ++rank) {
        all->ranks[rank].host = malloc(sizeof *whole);
        *all->ranks[rank].host = *whole;
        all->ranks[rank].host->count = 0;
    }
    for (int32_t n = 0; n < whole->count; ++n) {
        rank_host *own = &all->ranks[n * stretches / whole->count % all->count];
        const int32_t number = own->host->count++;
        own->originals[number] = n;
        own->host->places[number] = whole->places[n];
        own->host->shares[number] = whole->shares[n];
        memcpy(own->host->moments[number], whole->moments[n], sizeof whole->moments[n]);
    }
}

/* Over the faces of owned leaves, of which each counts for half. */
static double sum_forces(const stand_in *host)
{
    const ppic_carrier *carrier = &host->carrier;
    const carrier_settings settings = {.varies_tension = true};
    double sum = 0.0;
    for (int32_t n = 0; n < carrier->forest.face_count; ++n) {
        const int32_t *pair = carrier->forest.faces[n].leaves;
        const double force = carrier->face_columns[CARRIER_FORCE][n];
        if (force != 0.0) {
            sum += ((pair[0] < host->count) + (pair[1] < host->count)) *
                   fabs(force - carrier_find_jump_force(carrier, &settings, n));
        }
    }
    return sum;
}

static void compare_ranks(stand_in *whole, int count, int stretches, bool refunds)
{
    shared_run *all = calloc(1, sizeof *all);
    all->count = count;
    all->refunds = refunds;
    whole->swirl = 0.3;
    deal_leaves(whole, stretches, all);
    run_sound_team(&(team_plan){count, work, NULL, all}, &(ppic_step_options){.tension = 0.0});
    assert_ok(take_steps(whole, refunds));
    double force = 0.0;
    for (int rank = 0; rank < count; ++rank) {
        stand_in *part = all->ranks[rank].host;
        assert_true(part->carrier.forest.layout.leaf_count < whole->count);
        for (int32_t n = 0; n < part->count; ++n) {
            assert_near(part->shares[n], whole->shares[all->ranks[rank].originals[n]],
                        refunds ? 1e-12 : 0.0);
        }
        force += sum_forces(part);
        destroy_stand_in(part);
    }
    assert_true(force > 100.0);
    assert_near(force / sum_forces(whole), 1.0, 1e-9);
    destroy_stand_in(whole);
    free(all);
}

static void ranks_give_the_bits_of_one_across_levels_and_a_periodic_side(void **state)
{
    (void)state;
    for (int n = 0; n < 3; ++n) {
        stand_in *whole = create_stand_in((forest_frame){2, .is_periodic = {true}}, 4, 0.9);
        whole->settings.carries_moments = n == 1;
        whole->drift = 1.0;
        add_ball(whole, (double[]){0.79, 0.55, 0.0}, 0.2);
        add_ball(whole, (double[]){0.4, 0.02, 0.0}, 0.25);
        compare_ranks(whole, 3 + n, 5 + n, n == 2);
    }
}

static void so_they_do_on_an_octree(void **state)
{
    (void)state;
    stand_in *whole = create_stand_in((forest_frame){.dimensions = 3}, 3, 0.7);
    add_ball(whole, (double[]){0.45, 0.2, 0.5}, 0.33);
    compare_ranks(whole, 5, 5, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranks_give_the_bits_of_one_across_levels_and_a_periodic_side),
        cmocka_unit_test(so_they_do_on_an_octree)};
    return run_with_traps(tests);
}
