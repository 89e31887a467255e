/* Following grid vertices back through the flow for one step. */
#ifndef PPIC_BLOCK_FLUX_TRACE_H
#define PPIC_BLOCK_FLUX_TRACE_H

#include "block/flux/step_view.h"

/* How many cells a trace or an apex may go: one, and the rounding of a CFL number of 1. */
#define MOST_REACH (1.0 + 1e-6)

typedef struct trace {
    ptrdiff_t key;   /* The vertex's offset in the phase map, plus 1; or 0. */
    double shift[3]; /* From the vertex to where its fluid was at the start of the step. */
} trace;

/* Twelve faces share each vertex, so its trace is kept in a hash table. A collision only means
 * that the same trace is worked out again. */
typedef struct tracer {
    const step_view *step;
    const phase_map *phases;
    trace *table;
    uint64_t size;
} tracer;

/* Empties the workspace's table, with room for the vertices of about so many cells. */
ppic_status ppic_forget_traces(ppic_workspace *workspace, size_t cells);

tracer ppic_open_tracer(const step_view *step, const phase_map *phases);

/* The low corner of `cell`, whose offset in the phase map is given. */
void ppic_trace_vertex(const tracer *from, const int32_t cell[3], ptrdiff_t offset,
                       double shift[3]);

static inline trace *table_entry(const tracer *from, ptrdiff_t offset)
{
    const uint32_t hash = (uint32_t)offset * UINT32_C(2654435769); /* 2^32 / the golden ratio. */
    return &from->table[(hash * from->size) >> 32U];
}

#endif
