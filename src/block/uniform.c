/* The simplest block, and the simplest layout of its fields. */
#include "block/block.h"

#include <float.h>

enum { GHOSTS = 2 };

static int32_t count_ghosts(int32_t cells)
{
    return cells > 1 ? GHOSTS : 0;
}

/* Nodes are whole multiples of the last bit of the furthest one. A ghost is then a period away from
 * the cell that it repeats without rounding, and has the same width. */
static double place_node(const ppic_box *box, int axis, int32_t cells, int64_t index)
{
    const double length = box->hi[axis] - box->lo[axis];
    int exponent = 0;
    (void)frexp(larger(-box->lo[axis], box->hi[axis]) + GHOSTS * length / cells, &exponent);
    const double bit = larger(ldexp(DBL_EPSILON, exponent), DBL_MIN);
    const int64_t periods = index < 0 ? -1 : index / cells;
    const double within = box->lo[axis] + length * (double)(index - periods * cells) / cells;
    return bit * (floor(within / bit + 0.5) + (double)periods * floor(length / bit + 0.5));
}

ppic_status ppic_make_uniform_block(const ppic_box *box, const int32_t cells[3], size_t capacity,
                                    double *nodes, ppic_block *block)
{
    TRY(cells != NULL && nodes != NULL && block != NULL ? ppic_validate_box(box)
                                                        : PPIC_NULL_POINTER);
    uint64_t needed = 0;
    double padded = 1.0;
    for (int axis = 0; axis < 3; ++axis) {
        TRY(cells[axis] > 0 ? PPIC_OK : PPIC_BAD_COUNT);
        TRY(box->hi[axis] > box->lo[axis] ? PPIC_OK : PPIC_ZERO_VOLUME);
        needed += (uint64_t)cells[axis] + 2 * (uint64_t)count_ghosts(cells[axis]) + 1;
        padded *= (double)cells[axis] + 2 * count_ghosts(cells[axis]);
    }
    TRY(padded <= INT32_MAX ? PPIC_OK : PPIC_TOO_LARGE);
    TRY(needed <= capacity ? PPIC_OK : PPIC_BUFFER_TOO_SMALL);
    *block = (ppic_block){.boundary = NULL};
    for (int axis = 0; axis < 3; ++axis) {
        const int32_t ghosts = count_ghosts(cells[axis]);
        block->nodes[axis] = nodes + ghosts;
        block->hi[axis] = cells[axis];
        block->ghosts[axis] = ghosts;
        for (int64_t index = -ghosts; index <= (int64_t)cells[axis] + ghosts; ++index) {
            *nodes++ = place_node(box, axis, cells[axis], index);
        }
    }
    return PPIC_OK;
}

ppic_status ppic_view_array(const ppic_block *block, size_t length, double *array,
                            ppic_field *field)
{
    grid_view grid;
    TRY(ppic_view_block(NULL, block, 0, &grid));
    TRY(array != NULL && field != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    const cell_range all = with_ghosts(&grid);
    TRY(count_cells(&all) == length ? PPIC_OK : PPIC_BAD_COUNT);
    const cell_numbers numbers = number_cells(&all);
    *field = view_numbered(&numbers, array, 1);
    return PPIC_OK;
}
