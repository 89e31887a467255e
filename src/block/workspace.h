/* All the memory that grid calls use. */
#ifndef PPIC_BLOCK_WORKSPACE_H
#define PPIC_BLOCK_WORKSPACE_H

#include "block/store.h"
#include "level/memory.h"
#include "transport/step.h"

enum { MOST_SWEEPS = 3 };

/* What the other calls need only while they run. */
typedef struct call_memory {
    BUFFER_OF(uint8_t) cell_kinds;          /* By cell: phases, or what a shape does there. */
    BUFFER_OF(double) node_values;          /* A shape's function on two layers of nodes. */
    BUFFER_OF(double) results;              /* Fractions or areas, held until nothing can fail. */
    BUFFER_OF(double) patches;              /* By slot: box_polygon or box_sample. */
    BUFFER_OF(uint8_t) tilts;               /* By slot. */
    BUFFER_OF(ppic_interface) overwritten;  /* What the cells of a first pass held before it. */
    BUFFER_OF(struct cell_phases) mixtures; /* Of mixed cells, held until nothing can fail. */
    level_memory level;
} call_memory;

typedef BUFFER_OF(struct face_flux) flux_buffer;

typedef BUFFER_OF(uint8_t) phase_buffer;

/* What sweeps keep. block/flux defines the types. */
typedef struct sweep_memory {
    phase_buffer cell_phases[MOST_SWEEPS];
    phase_buffer vertex_phases;
    flux_buffer fluxes[MOST_SWEEPS];
    BUFFER_OF(struct pending_sweep) pending;
    BUFFER_OF(double) saved_ghosts;
    BUFFER_OF(struct trace) traces;
    BUFFER_OF(struct flux_surface) pieces;
    BUFFER_OF(ppic_donor) donors;
} sweep_memory;

typedef BUFFER_OF(int32_t) number_buffer;

/* What ppic_step keeps beside the memory of any whole step. */
typedef struct block_step_memory {
    BUFFER_OF(double) velocities; /* By face. */
    number_buffer rim, ghosts;
    phase_buffer phases; /* As of the last reconstruction, which is how each sweep finds them. */
} block_step_memory;

struct ppic_workspace {
    bool has_failed_cell;
    int32_t failed_cell[3];
    interface_store store;
    cell_list scanned; /* The mixed cells that a reconstruction found. */
    cell_list fitted;  /* Those of its first pass. */
    call_memory call;
    sweep_memory sweep;
    band_memory band;
    step_memory step;
    block_step_memory block_step;
    cell_numbers step_numbers; /* Of the last ppic_step. */
};

/* Notes the cell for ppic_failed_cell, and returns the status. */
ppic_status ppic_fail_at(ppic_workspace *workspace, const int32_t cell[3], ppic_status status);

/* NULL unless the workspace is as a step with moments left it. */
static inline const held_cell *find_block_contents(const ppic_workspace *workspace,
                                                   const int32_t cell[3])
{
    const cell_numbers *numbers = &workspace->step_numbers;
    return workspace->step.held.is_current && workspace->store.step_key != 0U &&
                   range_contains(&numbers->range, cell)
               ? find_held_cell(&workspace->step.held, number_of(numbers, cell))
               : NULL;
}

#endif
