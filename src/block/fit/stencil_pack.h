/* A host's stencils, copied into one small grid so that the stages for blocks fill their lanes.
 *
 * The stencils lie along the grid's diagonal, where no two share a row, and so each keeps its own
 * widths. The strides are those of one stencil, which leaves little of the arrays unused:
 *
 *     . . . b b b
 *     . . . b b b        memory:  a a a a a a a a a . . . b b b b b b b b b
 *     . . . b b b
 *     a a a . . .
 *     a a a . . .        The first stencil's centre is the cell (0, 0, 0).
 *     a a a . . .
 */
#ifndef PPIC_BLOCK_FIT_STENCIL_PACK_H
#define PPIC_BLOCK_FIT_STENCIL_PACK_H

#include "block/fit/gather.h"

/* A batch of 3 x 3 x 3 stencils, each 3 (1 + 3 + 9) cells after the last. */
enum { PACK_CELLS = BATCH_CELLS * 39, PACK_ROW = BATCH_CELLS * 3 };

typedef struct mixed_cell {
    uint8_t index;  /* In the host's arrays. */
    int8_t step[3]; /* From the centre. */
} mixed_cell;

/* The part of a checked stencil that a call reads. */
typedef struct stencil_part {
    const ppic_stencil *stencil;
    const ppic_stencil_context *context; /* Or NULL. */
    int32_t radius;
    bool is_flat;
    bool has_planes;     /* False if the call is to find them. */
    int32_t mixed_count; /* Those that lend their shapes, the centre first. */
    mixed_cell mixed[MOST_ROWS + 1];
} stencil_part;

typedef struct stencil_pack {
    reconstruction job;
    grid_view grid;
    ppic_field fraction;
    interface_store store;
    cell_list centres;
    int32_t radius;
    bool is_closed; /* Its one stencil has a context of its own. */
    int32_t centre_cells[BATCH_CELLS][3];
    int32_t axisymmetry;
    double widths[3][PACK_ROW], radii[PACK_ROW];
    double fractions[PACK_CELLS], solids[PACK_CELLS];
    int32_t slots[PACK_CELLS], cells[MOST_ROWS][3];
    uint8_t tilts[MOST_ROWS];
    double roughness[MOST_ROWS];
    ppic_interface interfaces[MOST_ROWS];
} stencil_pack;

/* Begins a pack with its first stencil. */
void ppic_start_pack(stencil_pack *pack, const fit_settings *settings, const stencil_part *part);

/* False if the stencil must wait for the next pack. */
bool ppic_extend_pack(stencil_pack *pack, const stencil_part *part);

#endif
