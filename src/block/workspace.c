#include "block/workspace.h"

#include <stdlib.h>

/* The memory of calls and of steps is nothing but buffers. */
enum {
    NAMED_BUFFERS = 8,
    CALL_BUFFERS = sizeof(call_memory) / sizeof(buffer),
    ALL_BUFFERS = NAMED_BUFFERS + CALL_BUFFERS + sizeof(step_memory) / sizeof(buffer)
};

static void list_buffers(const ppic_workspace *workspace, buffer all[ALL_BUFFERS])
{
    const interface_store *store = &workspace->store;
    const buffer named[NAMED_BUFFERS] = {store->index,
                                         store->cells.memory,
                                         store->interfaces,
                                         store->roughness.memory,
                                         store->listed.memory,
                                         store->sharp_cells.memory,
                                         workspace->scanned.memory,
                                         workspace->fitted.memory};
    memcpy(all, named, sizeof named);
    memcpy(all + NAMED_BUFFERS, &workspace->call, sizeof workspace->call);
    memcpy(all + NAMED_BUFFERS + CALL_BUFFERS, &workspace->step, sizeof workspace->step);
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
    buffer all[ALL_BUFFERS];
    list_buffers(workspace, all);
    for (int n = 0; n < ALL_BUFFERS; ++n) {
        free(all[n].data);
    }
    free(workspace);
}

size_t ppic_workspace_bytes(const ppic_workspace *workspace)
{
    if (workspace == NULL) {
        return 0;
    }
    buffer all[ALL_BUFFERS];
    list_buffers(workspace, all);
    size_t bytes = sizeof *workspace;
    for (int n = 0; n < ALL_BUFFERS; ++n) {
        bytes += all[n].bytes;
    }
    return bytes;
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
