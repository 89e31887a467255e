/* All the memory that grid calls use. */
#ifndef PPIC_GRID_WORKSPACE_H
#define PPIC_GRID_WORKSPACE_H

#include "grid/buffer.h"
#include "grid/store.h"

enum { SCRATCH_BUFFERS = 4, KEPT_BUFFERS = 16 };

struct ppic_workspace {
    bool has_failed_cell;
    int32_t failed_cell[3];
    interface_store store;
    cell_list scanned; /* The mixed cells that a reconstruction found. */
    /* For any grid call, until it returns or reconstructs. */
    buffer scratch[SCRATCH_BUFFERS];
    /* The layer above numbers these, and keeps in them what must last from call to call. */
    buffer kept[KEPT_BUFFERS];
};

/* Notes the cell for ppic_failed_cell, and returns the status. */
ppic_status ppic_fail_at(ppic_workspace *workspace, const int32_t cell[3], ppic_status status);

#endif
