/* Following grid vertices back through the flow for one step. */
#ifndef PPIC_BLOCK_FLUX_TRACE_H
#define PPIC_BLOCK_FLUX_TRACE_H

#include "block/flux/step_view.h"
#include "transport/flow_limits.h"

typedef struct trace {
    ptrdiff_t key;   /* The vertex's offset in the phase map, plus 1; or 0. */
    double shift[3]; /* From the vertex to where its fluid was at the start of the step. */
} trace;

/* Twelve faces share each vertex, so its trace is kept in a hash table. A collision only means
 * that the same trace is worked out again. */
typedef struct trace_cache {
    const step_view *step;
    const phase_map *phases;
    trace *table;
    uint64_t size;
} trace_cache;

/* Empties the workspace's table, with room for the vertices of about so many cells. */
ppic_status ppic_forget_traces(ppic_workspace *workspace, size_t cells);

trace_cache ppic_open_traces(const step_view *step, const phase_map *phases);

/* The low corner of `cell`, whose offset in the phase map is given. */
void ppic_trace_vertex(const trace_cache *from, const int32_t cell[3], ptrdiff_t offset,
                       double shift[3]);

static inline trace *table_entry(const trace_cache *from, ptrdiff_t offset)
{
    return &from->table[(scatter_bits((uint32_t)offset) * from->size) >> 32U];
}

#endif
