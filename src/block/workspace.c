#include "block/workspace.h"

#include <stdlib.h>

/* A copy of each buffer. */
typedef struct all_buffers {
    buffer lists[4];
    store_memory store;
    call_memory call;
    sweep_memory sweep;
    band_memory band;
    step_buffers step;
    held_buffers held;
    block_step_memory block_step;
} all_buffers;

static all_buffers list_buffers(const ppic_workspace *workspace)
{
    const interface_store *store = &workspace->store;
    return (all_buffers){{store->cells.memory, store->listed.memory, workspace->scanned.memory,
                          workspace->fitted.memory},
                         store->memory,
                         workspace->call,
                         workspace->sweep,
                         workspace->band,
                         workspace->step.buffers,
                         workspace->step.held.buffers,
                         workspace->block_step};
}

ppic_status ppic_workspace_create(ppic_workspace **workspace)
{
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_workspace *created = calloc(1, sizeof *created);
    if (created == NULL) {
        return PPIC_OUT_OF_MEMORY;
    }
    *workspace = created;
    return PPIC_OK;
}

void ppic_workspace_destroy(ppic_workspace *workspace)
{
    if (workspace == NULL) {
        return;
    }
    const all_buffers all = list_buffers(workspace);
    FREE_BUFFERS(all);
    free(workspace);
}

size_t ppic_workspace_bytes(const ppic_workspace *workspace)
{
    if (workspace == NULL) {
        return 0;
    }
    const all_buffers all = list_buffers(workspace);
    return sizeof *workspace + COUNT_BYTES(all);
}

ppic_status ppic_fail_at(ppic_workspace *workspace, const int32_t cell[3], ppic_status status)
{
    workspace->has_failed_cell = true;
    memcpy(workspace->failed_cell, cell, sizeof workspace->failed_cell);
    return status;
}

ppic_status ppic_failed_cell(const ppic_workspace *workspace, int32_t cell[3])
{
    if (workspace == NULL || cell == NULL) {
        return PPIC_NULL_POINTER;
    }
    if (!workspace->has_failed_cell) {
        return PPIC_BAD_INDEX;
    }
    memcpy(cell, workspace->failed_cell, sizeof workspace->failed_cell);
    return PPIC_OK;
}
