#include "stepper.h"

#include "common/program.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#ifdef _OPENMP
#include <omp.h>
#endif

enum { HALO = 2, DIRECTIONS = 27 };

/* A block that has moved must reconstruct again, which a smaller gain would not pay for. */
#define LEAST_IMBALANCE 0.1

typedef struct block_worker {
    stepper *driver;
    int place[3];
    ppic_block block;
    ppic_workspace *workspace;
    ppic_halo *halo; /* During an exchange. */
    ppic_status status;
    double lost; /* Of the tracer, in all steps. */
} block_worker;

struct stepper {
    ppic_sides sides;
    block_worker *workers;
    int parts[3], block_count, thread_count;
    bool has_stepped;
#ifdef _OPENMP
    omp_lock_t *turns; /* One for each thread that may work at a time. */
#endif
};

int available_threads(void)
{
#ifdef _OPENMP
    return omp_get_max_threads();
#else
    return 0;
#endif
}

static int count_granted_threads(int wanted)
{
    int granted = 0;
#ifdef _OPENMP
    omp_set_dynamic(0);
#pragma omp parallel num_threads(wanted) reduction(+ : granted)
#endif
    granted += wanted > 0;
    return granted;
}

/* Deals the prime factors of the count out to the axes in turn, from the last. False if a block is
 * too thin. */
static bool choose_layout(int block_count, int cells, int dimensions, int parts[3])
{
    parts[0] = parts[1] = parts[2] = 1;
    int axis = dimensions - 1;
    for (int factor = 2; block_count > 1; ++factor) {
        for (; block_count % factor == 0; block_count /= factor) {
            parts[axis] *= factor;
            axis = (axis + dimensions - 1) % dimensions;
        }
    }
    return HALO * parts[0] <= cells && HALO * parts[1] <= cells && HALO * parts[2] <= cells;
}

stepper *create_stepper(const unit_grid *grid, int block_count, int thread_count)
{
    stepper *driver = allocate(1, sizeof *driver);
    const int *parts = driver->parts;
    int count = count_granted_threads(block_count);
    while (!choose_layout(count, grid->cells, grid->block.hi[2] > 1 ? 3 : 2, driver->parts)) {
        --count;
    }
    driver->block_count = count;
    driver->thread_count = thread_count < count ? thread_count : count;
    driver->workers = allocate((size_t)count, sizeof(block_worker));
    for (int n = 0; n < count; ++n) {
        block_worker *worker = &driver->workers[n];
        *worker = (block_worker){driver,
                                 {n % parts[0], n / parts[0] % parts[1], n / parts[0] / parts[1]},
                                 .block = grid->block};
        for (int axis = 0; axis < 3; ++axis) {
            worker->block.lo[axis] = grid->block.hi[axis] * worker->place[axis] / parts[axis];
            worker->block.hi[axis] = grid->block.hi[axis] * (worker->place[axis] + 1) / parts[axis];
            driver->sides.kind[axis][0] = driver->sides.kind[axis][1] =
                parts[axis] > 1 ? PPIC_SIDE_HOST : PPIC_SIDE_PERIODIC;
        }
        check(ppic_workspace_create(&worker->workspace), "create a workspace");
    }
#ifdef _OPENMP
    driver->turns = allocate((size_t)driver->thread_count, sizeof *driver->turns);
    for (int n = 0; n < driver->thread_count; ++n) {
        omp_init_lock(&driver->turns[n]);
    }
#endif
    return driver;
}

void destroy_stepper(stepper *driver)
{
    for (int n = 0; n < driver->block_count; ++n) {
        ppic_workspace_destroy(driver->workers[n].workspace);
    }
#ifdef _OPENMP
    for (int n = 0; n < driver->thread_count; ++n) {
        omp_destroy_lock(&driver->turns[n]);
    }
    free(driver->turns);
#endif
    free(driver->workers);
    free(driver);
}

static void set_working(const block_worker *worker, bool is_working)
{
#ifdef _OPENMP
    const stepper *driver = worker->driver;
    omp_lock_t *turn = &driver->turns[(worker - driver->workers) % driver->thread_count];
    (is_working ? omp_set_lock : omp_unset_lock)(turn);
#else
    (void)worker, (void)is_working;
#endif
}

static void wait_for_all(void)
{
#ifdef _OPENMP
#pragma omp barrier
#endif
}

/* Fills the ghosts that lie one way from the block: beyond a side, an edge or a corner. */
static void fetch_ghosts(const block_worker *worker, const int way[3])
{
    const stepper *driver = worker->driver;
    const int *parts = driver->parts;
    int place[3], lo[3], hi[3], shift[3];
    for (int axis = 0; axis < 3; ++axis) {
        if (way[axis] != 0 && parts[axis] == 1) {
            return;
        }
        place[axis] = (worker->place[axis] + way[axis] + parts[axis]) % parts[axis];
    }
    const block_worker *source =
        &driver->workers[(place[2] * parts[1] + place[1]) * parts[0] + place[0]];
    for (int axis = 0; axis < 3; ++axis) {
        const int32_t first = worker->block.lo[axis], end = worker->block.hi[axis];
        lo[axis] = way[axis] < 0 ? first - HALO : way[axis] > 0 ? end : first;
        hi[axis] = way[axis] != 0 ? lo[axis] + HALO : end;
        shift[axis] =
            way[axis] < 0 ? source->block.hi[axis] - first : source->block.lo[axis] - lo[axis];
    }
    const size_t row = (size_t)(hi[0] - lo[0]) * (size_t)worker->halo->width * sizeof(double);
    for (int k = lo[2]; k < hi[2]; ++k) {
        for (int j = lo[1]; j < hi[1]; ++j) {
            memcpy(value_at(&worker->halo->field, lo[0], j, k),
                   value_at(&source->halo->field, lo[0] + shift[0], j + shift[1], k + shift[2]),
                   row);
        }
    }
}

static int exchange_among_threads(ppic_halo *halo, void *context)
{
    block_worker *worker = context;
    const stepper *driver = worker->driver;
    double largest[COUNT_OF(halo->largest)];
    worker->halo = halo;
    set_working(worker, false);
    wait_for_all();
    for (int n = 0; n < DIRECTIONS && halo->width > 0; ++n) {
        if (n != DIRECTIONS / 2) {
            fetch_ghosts(worker, (const int[]){n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1});
        }
    }
    for (int m = 0; m < COUNT_OF(largest); ++m) {
        largest[m] = halo->largest[m];
        for (int n = 0; n < driver->block_count; ++n) {
            largest[m] = fmax(largest[m], driver->workers[n].halo->largest[m]);
        }
    }
    wait_for_all();
    memcpy(halo->largest, largest, sizeof largest);
    set_working(worker, true);
    return 0;
}

/* The mixed cells in the layer of blocks that starts with `first`. */
static double count_work(const block_worker *first, int layer_size)
{
    double work = 0.0;
    for (int n = 0; n < layer_size; ++n) {
        const int32_t *cells = NULL;
        size_t count = 0;
        check(ppic_list_mixed_cells(first[n].workspace, &cells, &count), "count mixed cells");
        work += (double)count;
    }
    return work;
}

/* Work follows the interface, so each cut across z moves by a cell towards its busier side.
 * No bit of the result depends on where the cuts lie. */
static void balance_layers(stepper *driver)
{
    const int size = driver->parts[0] * driver->parts[1];
    for (int first = size; first < driver->block_count; first += size) {
        block_worker *above = driver->workers + first;
        block_worker *below = above - size;
        const double upper = count_work(above, size), lower = count_work(below, size);
        const int32_t cut = above->block.lo[2] + (upper > lower ? 1 : -1);
        const bool moves = fabs(upper - lower) > LEAST_IMBALANCE * (upper + lower) &&
                           below->block.lo[2] + HALO <= cut && cut + HALO <= above->block.hi[2];
        for (int n = 0; moves && n < size; ++n) {
            below[n].block.hi[2] = above[n].block.lo[2] = cut;
        }
    }
}

static void step_block(block_worker *worker, const ppic_flow *flow, ppic_step_options options,
                       const ppic_field *fraction)
{
    const ppic_step_fields fields = {.fraction = *fraction, .are_shared = 1};
    ppic_tracer tracer = {.lost = 0.0}; /* It has an output, so each block needs its own. */
    if (options.tracer_count > 0) {
        tracer = options.tracers[0];
        options.tracers = &tracer;
    }
    options.exchange = worker->driver->block_count > 1 ? exchange_among_threads : NULL;
    options.context = worker;
    set_working(worker, true);
    worker->status = ppic_step(worker->workspace, &worker->block, &worker->driver->sides, flow,
                               &options, &fields, NULL);
    worker->lost += tracer.lost;
    set_working(worker, false);
}

void take_step(stepper *driver, const ppic_flow *flow, const ppic_step_options *options,
               const ppic_field *fraction)
{
    if (driver->has_stepped) {
        balance_layers(driver);
    }
#ifdef _OPENMP
#pragma omp parallel num_threads(driver->block_count)
    step_block(&driver->workers[omp_get_thread_num()], flow, *options, fraction);
#else
    step_block(driver->workers, flow, *options, fraction);
#endif
    for (int n = 0; n < driver->block_count; ++n) {
        if (driver->workers[n].status != PPIC_OTHER_RANK_FAILED) {
            check_grid(driver->workers[n].status, driver->workers[n].workspace, "take a step");
        }
    }
    driver->has_stepped = true;
}

void draw_blocks(const stepper *driver, ppic_vtk *vtk)
{
    for (int n = 0; n < driver->block_count; ++n) {
        const block_worker *worker = &driver->workers[n];
        check(ppic_vtk_add_block(vtk, worker->workspace, &worker->block),
              "triangulate the surface");
    }
}

double sum_lost_tracer(const stepper *driver)
{
    double sum = 0.0;
    for (int n = 0; n < driver->block_count; ++n) {
        sum += driver->workers[n].lost;
    }
    return sum;
}

int count_working_threads(const stepper *driver)
{
    return driver->thread_count;
}

size_t count_workspace_bytes(const stepper *driver)
{
    size_t bytes = 0;
    for (int n = 0; n < driver->block_count; ++n) {
        bytes += ppic_workspace_bytes(driver->workers[n].workspace);
    }
    return bytes;
}
