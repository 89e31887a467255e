#include "stepper.h"

#include "common/program.h"

#include <stdbool.h>
#include <stdlib.h>

#ifdef _OPENMP
#include <omp.h>
#endif

int available_threads(void)
{
#ifdef _OPENMP
    return omp_get_max_threads();
#else
    return 0;
#endif
}

/* Deals the prime factors of the count out to z, y and x in turn. */
static void choose_layout(int block_count, int parts[3])
{
    parts[0] = parts[1] = parts[2] = 1;
    int axis = 2;
    for (int factor = 2; block_count > 1; ++factor) {
        for (; block_count % factor == 0; block_count /= factor) {
            parts[axis] *= factor;
            axis = (axis + 2) % 3;
        }
    }
}

stepper create_stepper(const unit_grid *grid, const ppic_advect_options *options, int block_count,
                       int thread_count)
{
    stepper driver = {.grid = grid,
                      .options = *options,
                      .workers = allocate((size_t)block_count, sizeof(block_worker)),
                      .block_count = block_count,
                      .thread_count = thread_count < block_count ? thread_count : block_count};
    int parts[3];
    choose_layout(block_count, parts);
    driver.layer_size = parts[0] * parts[1];
    for (int n = 0; n < block_count; ++n) {
        block_worker *worker = &driver.workers[n];
        const int place[3] = {n % parts[0], n / parts[0] % parts[1], n / parts[0] / parts[1]};
        worker->block = grid->block;
        for (int axis = 0; axis < 3; ++axis) {
            check(parts[axis] <= grid->cells ? PPIC_OK : PPIC_BAD_COUNT,
                  "cut so few cells into so many blocks");
            worker->block.lo[axis] = grid->cells * place[axis] / parts[axis];
            worker->block.hi[axis] = grid->cells * (place[axis] + 1) / parts[axis];
        }
        check(ppic_workspace_create(&worker->workspace), "create a workspace");
    }
    if (block_count > 1 && options->scheme == PPIC_SPLIT) {
        driver.start = create_field(grid);
    }
    return driver;
}

void destroy_stepper(stepper *driver)
{
    for (int n = 0; n < driver->block_count; ++n) {
        ppic_workspace_destroy(driver->workers[n].workspace);
    }
    free(driver->workers);
    if (driver->start.data != NULL) {
        destroy_field(driver->grid, &driver->start);
    }
}

/* Blocks share one field, so each reconstructs the layer beyond it and none has to send any. */
static ppic_status find_fluxes(const stepper *driver, const block_worker *worker,
                               const ppic_flow *flow, ppic_sweep sweep, const ppic_field *fraction)
{
    ppic_block donors = worker->block;
    for (int axis = 0; axis < 3; ++axis) {
        if (sweep == PPIC_SWEEP_UNSPLIT || (int)sweep == axis) {
            --donors.lo[axis];
            ++donors.hi[axis];
            --donors.ghosts[axis];
        }
    }
    const ppic_status status =
        ppic_reconstruct(worker->workspace, &donors, fraction, &driver->options.fit);
    return status != PPIC_OK ? status
                             : ppic_compute_fluxes(worker->workspace, &worker->block, flow, sweep,
                                                   fraction, NULL);
}

static void copy_block(const ppic_block *block, const ppic_field *from, const ppic_field *to)
{
    for (int k = block->lo[2]; k < block->hi[2]; ++k) {
        for (int j = block->lo[1]; j < block->hi[1]; ++j) {
            for (int i = block->lo[0]; i < block->hi[0]; ++i) {
                *value_at(to, i, j, k) = *value_at(from, i, j, k);
            }
        }
    }
}

/* No block may be updated while another still reads its neighbours' fractions. */
static void sweep_blocks(stepper *driver, const ppic_flow *flow, ppic_sweep sweep, int number,
                         const ppic_field *fraction)
{
    const ppic_field *start = number == 0 ? fraction : &driver->start;
    for (int stage = 0; stage < 2; ++stage) {
#ifdef _OPENMP
#pragma omp parallel for schedule(static, 1) num_threads(driver->thread_count)
#endif
        for (int n = 0; n < driver->block_count; ++n) {
            block_worker *worker = &driver->workers[n];
            if (stage == 0 && number == 0 && sweep != PPIC_SWEEP_UNSPLIT) {
                copy_block(&worker->block, fraction, &driver->start);
            }
            worker->status = stage == 0 ? find_fluxes(driver, worker, flow, sweep, fraction)
                                        : ppic_apply_fluxes(worker->workspace, &worker->block, flow,
                                                            start, fraction);
        }
        for (int n = 0; n < driver->block_count; ++n) {
            check_grid(driver->workers[n].status, driver->workers[n].workspace, "advect");
        }
    }
    check(ppic_fill_ghosts(&driver->grid->block, &driver->options.sides, fraction), "fill ghosts");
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
    const int size = driver->layer_size;
    for (int first = size; first < driver->block_count; first += size) {
        block_worker *above = driver->workers + first;
        block_worker *below = above - size;
        const int32_t cut =
            above->block.lo[2] + (count_work(above, size) > count_work(below, size) ? 1 : -1);
        const bool has_room = below->block.lo[2] < cut && cut < above->block.hi[2];
        for (int n = 0; has_room && n < size; ++n) {
            below[n].block.hi[2] = above[n].block.lo[2] = cut;
        }
    }
}

void take_step(stepper *driver, const ppic_flow *flow, int step, const ppic_field *fraction)
{
    if (driver->block_count == 1) {
        ppic_workspace *workspace = driver->workers[0].workspace;
        driver->options.step_index = step;
        check_grid(
            ppic_advect(workspace, &driver->grid->block, flow, &driver->options, fraction, NULL),
            workspace, "advect");
    } else if (driver->options.scheme == PPIC_UNSPLIT) {
        sweep_blocks(driver, flow, PPIC_SWEEP_UNSPLIT, 0, fraction);
    } else {
        for (int n = 0; n < 3; ++n) {
            sweep_blocks(driver, flow, (ppic_sweep)(step % 2 == 0 ? n : 2 - n), n, fraction);
        }
    }
    balance_layers(driver);
}

size_t count_workspace_bytes(const stepper *driver)
{
    size_t bytes = 0;
    for (int n = 0; n < driver->block_count; ++n) {
        bytes += ppic_workspace_bytes(driver->workers[n].workspace);
    }
    return bytes;
}
