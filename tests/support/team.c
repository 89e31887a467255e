#include "support/team.h"

#include "support/testing.h"

#include <math.h>
#include <pthread.h>
#include <stdbool.h>

typedef struct team {
    const team_plan *plan;
    pthread_mutex_t turn;
    pthread_cond_t is_copied;
    ppic_halo *halos[MOST_RANKS];
    double *addends[MOST_RANKS];
    int waiting, finished, rounds;
    bool is_broken;
} team;

typedef struct member {
    team *all;
    ppic_step_options options;
    int rank;
    ppic_status status;
} member;

static void finish_round(team *all)
{
    const int count = all->plan->count;
    all->is_broken = all->is_broken || all->finished > 0;
    for (int n = 1; n < count && !all->is_broken; n++) {
        all->is_broken = all->halos[n]->width != all->halos[0]->width;
    }
    for (int n = 0; n < count * count * 4 && !all->is_broken; n++) {
        double *largest = &all->halos[n / 4 / count]->largest[n % 4];
        *largest = fmax(*largest, all->halos[n / 4 % count]->largest[n % 4]);
    }
    if (!all->is_broken && all->halos[0]->width > 0) {
        all->plan->copy(all->plan->context, all->halos);
    }
    all->waiting = 0;
    all->rounds++;
    pthread_cond_broadcast(&all->is_copied);
}

static int exchange_in_team(ppic_halo *halo, void *context)
{
    const member *own = context;
    team *all = own->all;
    const int round = all->rounds;
    all->halos[own->rank] = halo;
    if (++all->waiting + all->finished == all->plan->count) {
        finish_round(all);
    }
    while (all->rounds == round) {
        pthread_cond_wait(&all->is_copied, &all->turn);
    }
    return all->is_broken;
}

/* Between two empty exchanges, the first rank adds for all. */
static int sum_in_team(size_t count, double *values, void *context)
{
    const member *own = context;
    double **addends = own->all->addends;
    addends[own->rank] = values;
    if (exchange_in_team(&(ppic_halo){.width = 0}, context) != 0) {
        return 1;
    }
    for (int n = 1; own->rank == 0 && n < 2 * own->all->plan->count; n++) {
        const int rank = n % own->all->plan->count;
        for (size_t k = 0; k < count; k++) {
            values[k] += n == rank ? addends[rank][k] : 0.0;
            addends[rank][k] = n == rank ? addends[rank][k] : values[k];
        }
    }
    return exchange_in_team(&(ppic_halo){.width = 0}, context);
}

static void *run_member(void *context)
{
    member *own = context;
    team *all = own->all;
    pthread_mutex_lock(&all->turn);
    own->status = all->plan->work(all->plan->context, own->rank, own->options);
    if (++all->finished + all->waiting == all->plan->count && all->waiting > 0) {
        finish_round(all);
    }
    pthread_mutex_unlock(&all->turn);
    return NULL;
}

void run_team(const team_plan *plan, const ppic_step_options *options, ppic_status *statuses)
{
    if (plan->count == 1) {
        statuses[0] = plan->work(plan->context, 0, *options);
        return;
    }
    team all = {plan, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, .waiting = 0};
    member members[MOST_RANKS];
    pthread_t threads[MOST_RANKS];
    for (int n = 0; n < plan->count; n++) {
        members[n] = (member){&all, *options, n, PPIC_OK};
        members[n].options.exchange = exchange_in_team;
        members[n].options.context = &members[n];
        if (options->bodies != NULL) {
            ppic_bodies *bodies = members[n].options.bodies = options->bodies + n;
            bodies->sum = sum_in_team;
            bodies->context = &members[n];
            bodies->rank = n;
            bodies->rank_count = plan->count;
        }
        assert_int_equal(pthread_create(&threads[n], NULL, run_member, &members[n]), 0);
    }
    for (int n = 0; n < plan->count; n++) {
        assert_int_equal(pthread_join(threads[n], NULL), 0);
        statuses[n] = members[n].status;
    }
    assert_false(all.is_broken);
}

void run_sound_team(const team_plan *plan, const ppic_step_options *options)
{
    ppic_status statuses[MOST_RANKS] = {PPIC_OK};
    run_team(plan, options, statuses);
    for (int n = 0; n < plan->count; n++) {
        assert_true(statuses[n] == PPIC_OK || statuses[n] == PPIC_OTHER_RANK_FAILED ||
                    (print_message("%s\n", ppic_status_message(statuses[n])), false));
    }
    assert_int_equal(statuses[0], PPIC_OK);
}
