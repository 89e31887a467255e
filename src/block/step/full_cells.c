/* What drops/census.h asks of a block. A node is a run of full cells, with numbers in a row. */
#include "block/step/block_step.h"

#include "drops/full_cells.h"

static int find_run_axis(const grid_view *grid)
{
    return !grid->flat[0] ? 0 : !grid->flat[1] ? 1 : 2;
}

/* Solid cells have no phases. */
static bool is_filled(unsigned phases, bool of_gas)
{
    return (phases & (IS_MIXED | MOSTLY_LIQUID)) == (of_gas ? 0U : MOSTLY_LIQUID) && phases != 0U;
}

static const uint8_t *phases_of(const block_step *block)
{
    return block->view.workspace->block_step.phases.items;
}

/* Joins the last node to the runs that lie beside it in an earlier row, `back` numbers before. */
static void join_row(census *job, const uint8_t *phases, ptrdiff_t back)
{
    body_node *nodes = job->memory->nodes.items;
    const int32_t node = (int32_t)job->node_count - 1;
    const ptrdiff_t end = nodes[node].first - back + nodes[node].length;
    for (ptrdiff_t n = nodes[node].first - back; n < end; ++n) {
        if (is_filled(phases[n], job->of_gas)) {
            const int32_t other = job->memory->full_nodes.items[n];
            join_nodes(nodes, node, other);
            n = nodes[other].first + nodes[other].length;
        }
    }
}

static ppic_status link_row(census *job, const int32_t start[3], int along)
{
    const block_step *block = job->step->grid;
    const cell_range *cells = &block->view.grid.cells;
    const uint8_t *phases = phases_of(block);
    const bool of_gas = job->of_gas;
    int32_t *full_nodes = job->memory->full_nodes.items;
    int32_t n = number_of(&block->cells.numbers, start);
    for (const int32_t end = n + (int32_t)range_length(cells, along); n < end; ++n) {
        const int32_t first = n, node = (int32_t)job->node_count;
        for (; n < end && is_filled(phases[n], of_gas); ++n) {
            full_nodes[n] = node;
        }
        if (n == first) {
            continue;
        }
        TRY(ppic_add_node(job, first, n - first));
        for (int axis = along + 1; axis < 3; ++axis) {
            if (start[axis] > cells->lo[axis]) {
                join_row(job, phases, block->cells.numbers.stride[axis]);
            }
        }
    }
    return PPIC_OK;
}

/* Every face at a rank's edge or a periodic side is the high face of some block. */
static ppic_status cross_side(census *job, int axis)
{
    const block_step *block = job->step->grid;
    const grid_view *grid = &block->view.grid;
    const uint8_t *phases = phases_of(block);
    const cell_range layer = end_layer(grid->cells, axis, 1);
    const ptrdiff_t step = block->cells.numbers.stride[axis];
    near_face face = {.other = NOWHERE};
    face.arms[0][axis] = 0.5 * cell_width(grid, axis, layer.lo[axis]);
    face.arms[1][axis] = -0.5 * cell_width(grid, axis, layer.hi[axis]);
    const ptrdiff_t to_original =
        (wrap_index(&block->view, axis, layer.hi[axis]) - layer.lo[axis]) * step;
    const int32_t *nodes = job->memory->full_nodes.items;
    int32_t last[2] = {NOWHERE, NOWHERE};
    FOR_EACH_CELL (cell, layer) {
        const int32_t number = number_of(&block->cells.numbers, cell);
        face.other = number + (int32_t)to_original;
        if (!is_filled(phases[number], job->of_gas) ||
            !is_filled(phases[number + step], job->of_gas) ||
            !is_filled(phases[face.other], job->of_gas)) {
            continue;
        }
        /* Two runs that lie side by side need one link. */
        const bool is_linked = number == last[0] + 1 && nodes[number] == last[1];
        last[0] = number;
        last[1] = nodes[number];
        if (!is_linked) {
            double centre[3];
            find_cell_centre(grid, cell, centre);
            TRY(ppic_cross_face(job, nodes[number], centre, &face, 0));
        }
    }
    return PPIC_OK;
}

static ppic_status link_full(census *job)
{
    const block_step *block = job->step->grid;
    const grid_view *grid = &block->view.grid;
    const int along = find_run_axis(grid);
    const cell_range starts = end_layer(grid->cells, along, 0);
    FOR_EACH_CELL (start, starts) {
        TRY(link_row(job, start, along));
    }
    for (int axis = 0; axis < 3; ++axis) {
        TRY(block->cells.takers.hi[axis] > grid->cells.hi[axis] ? cross_side(job, axis) : PPIC_OK);
    }
    return PPIC_OK;
}

static int find_radial(const grid_view *grid)
{
    return grid->has_rings ? grid->radial : -1;
}

/* A run is as its first cell, but along itself. There a ring weighs 1 + x / r at x from that. */
static void measure_full(const census *job, const body_node *node, blob *phase, double *lowest,
                         double *volumes)
{
    const block_step *block = job->step->grid;
    const grid_view *grid = &block->view.grid;
    const int along = find_run_axis(grid);
    int32_t cell[3];
    double centre[3], widths[3], sums[3] = {0.0, 0.0, 0.0};
    find_numbered(&block->cells.numbers, node->first, cell);
    find_cell_centre(grid, cell, centre);
    cell_widths(grid, cell, widths);
    ppic_find_box_blob(centre, widths, find_radial(grid), phase);
    *lowest = find_height(phase->centre);
    const double section = cell_volume(grid, cell) / widths[along];
    const double flare = along == find_radial(grid) ? 1.0 / centre[along] : 0.0;
    const double *ends = grid->nodes[along] + cell[along];
    for (int32_t n = 0; n < node->length; ++n) {
        const double width = ends[n + 1] - ends[n], variance = width * width * (1.0 / 12.0);
        const double x = 0.5 * (ends[n] + ends[n + 1]) - centre[along];
        const double length = share_of(job, node->first + n) * width, weight = 1.0 + flare * x;
        sums[0] += length * weight;
        sums[1] += length * (weight * x + flare * variance);
        sums[2] += length * (weight * (x * x + variance) + 2.0 * flare * x * variance);
        if (volumes != NULL) {
            volumes[n] = section * length * weight;
        }
    }
    const double mean = sums[1] / sums[0];
    phase->volume = section * sums[0];
    phase->centre[along] = centre[along] + mean;
    phase->spread[along][along] = sums[2] / sums[0] - mean * mean;
}

static void find_axis(const census *job, revolution *axis)
{
    const block_step *block = job->step->grid;
    ppic_find_ring_axis(find_radial(&block->view.grid), axis);
}

const body_calls *ppic_block_body_calls(void)
{
    static const body_calls calls = {link_full, measure_full, find_axis, NULL};
    return &calls;
}
