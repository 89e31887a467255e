/* The band: the cells and faces near the interface, as flat arrays. The update, the overflow and
 * the debris see nothing else of a grid. Each grid gives its cells and faces numbers of its own. */
#ifndef PPIC_BAND_BAND_H
#define PPIC_BAND_BAND_H

#include "band/buffer.h"
#include "band/lists.h"
#include "geometry/validate.h"

typedef struct grid_cell {
    int32_t number;
    bool is_owned;
    double *fraction; /* In the grid's array. NULL in a nearby cell that is solid. */
    double volume;
} grid_cell;

/* An owned cell that a sweep may change. */
typedef struct band_cell {
    grid_cell cell;
    bool is_liquid, was_liquid; /* Mostly, before this sweep and before the step's first. */
    bool needs_dilatation;
    double gain;       /* The volume of liquid that it takes in. */
    double dilatation; /* The net outflow through the faces of this sweep, over its volume. */
    double expansion;  /* That through all its faces, shared equally among the sweeps. */
} band_cell;

/* From cells[0] to cells[1] flows the volume `whole`. Its liquid is (on_liquid ? whole : 0) plus
 * the excess, which keeps the digits of the scarcer phase. */
typedef struct band_face {
    int32_t cells[2]; /* Places in the band, or NOWHERE if not owned. */
    bool on_liquid;
    double whole, excess;
} band_face;

/* A cell near another, the centre, and the last face on the way from there. */
typedef struct nearby_cell {
    grid_cell cell;
    int32_t previous; /* The place in the list of the cell before that face. */
    bool is_cut_off;  /* No way leads to it. */
    bool is_forward;  /* The way runs with the face's positive flux. */
    ptrdiff_t face;
} nearby_cell;

/* A cell that has overflowed. They are taken by rank, which no split of the grid reorders. */
typedef struct band_source {
    int32_t rank, number;
} band_source;

typedef struct band_transfer {
    grid_cell from, to;
    double liquid; /* A volume: negative from a cell that was overdrawn. */
} band_transfer;

/* What the transfers add to a face's flux. */
typedef struct face_addition {
    ptrdiff_t face;
    double liquid;
} face_addition;

typedef struct journal_entry {
    double *fraction;
    double before;
} journal_entry;

typedef struct band_memory {
    BUFFER_OF(band_cell) cells;
    BUFFER_OF(int32_t) table; /* A hash table of the cells' places, each plus 1. */
    BUFFER_OF(band_face) faces;
    BUFFER_OF(nearby_cell) nearby;
    BUFFER_OF(int32_t) queue; /* Of places among those. */
    BUFFER_OF(band_source) sources;
    BUFFER_OF(band_transfer) transfers;
    BUFFER_OF(face_addition) additions;
    BUFFER_OF(journal_entry) journal;
} band_memory;

typedef struct band band;

/* What the band asks of its grid. */
typedef struct band_calls {
    /* Sets the dilatation of the cells that need it, and their expansion if `expands`. */
    ppic_status (*measure_dilatations)(band *cells, bool expands);
    /* Lists the cells within `reach` layers of one: those that share a point with it, and so on.
     * A ghost whose neighbours the grid lacks gets none, not even itself. */
    ppic_status (*list_nearby)(band *cells, int32_t number, int32_t reach, bool with_ghosts);
    /* Notes the cell at fault, and returns the status. */
    ppic_status (*blame)(void *grid, int32_t number, ppic_status status);
} band_calls;

/* Start from zeros, with the first three set. It lasts for a call, through all its sweeps. */
struct band {
    band_memory *memory;
    const band_calls *calls;
    void *grid;
    const int32_t *ranks; /* By number. NULL: the numbers are the ranks. */
    /* The size of the grid's finest cell over that of this one. NULL: 1. */
    double (*find_fineness)(const band *cells, int32_t number);
    size_t cell_count, face_count, nearby_count, source_count, addition_count, journal_count;
    size_t centre; /* Its place among the nearby cells. */
    uint32_t table_size;
};

/* Empties the cells and the faces. */
ppic_status ppic_open_band(band *cells);

/* Makes room for so many more of each. Places stay as they are. */
ppic_status ppic_widen_band(band *cells, size_t cell_count, size_t face_count);

/* Takes back all the changes to fractions, and forgets the additions to fluxes. */
void ppic_undo_changes(band *cells);

static inline ppic_status undo_on_failure(band *cells, ppic_status status)
{
    if (status != PPIC_OK) {
        ppic_undo_changes(cells);
    }
    return status;
}

/* For one more face and its two cells. */
static inline ppic_status make_band_room(band *cells)
{
    const band_memory *memory = cells->memory;
    const bool has_room =
        2 * (cells->cell_count + 2) <= cells->table_size &&
        (cells->cell_count + 2) * sizeof(band_cell) <= memory->cells.memory.bytes &&
        (cells->face_count + 1) * sizeof(band_face) <= memory->faces.memory.bytes;
    return has_room ? PPIC_OK : ppic_widen_band(cells, 2, 1);
}

/* The table's entry for a cell: its place plus 1, or 0 if it is not in the band. */
static inline int32_t *find_band_entry(const band *cells, int32_t number)
{
    const band_memory *memory = cells->memory;
    const uint32_t last = cells->table_size - 1U;
    uint32_t at = (uint32_t)((uint64_t)scatter_bits((uint32_t)number) * cells->table_size >> 32U);
    while (memory->table.items[at] != 0 &&
           memory->cells.items[memory->table.items[at] - 1].cell.number != number) {
        at = (at + 1U) & last;
    }
    return &memory->table.items[at];
}

/* Gives an empty entry its cell. There must be room. */
static inline void add_band_cell(band *cells, int32_t *entry, grid_cell cell, bool is_liquid,
                                 bool was_liquid)
{
    band_cell *added = &cells->memory->cells.items[cells->cell_count++];
    added->cell = cell;
    added->is_liquid = is_liquid;
    added->was_liquid = was_liquid;
    added->needs_dilatation = false;
    added->gain = added->dilatation = added->expansion = 0.0;
    *entry = (int32_t)cells->cell_count;
}

/* The journal must have room. */
static inline void set_fraction(band *cells, double *fraction, double value)
{
    cells->memory->journal.items[cells->journal_count++] = (journal_entry){fraction, *fraction};
    *fraction = value;
}

/* How far a fraction lies outside [0, 1]. It is negative inside. */
static inline double find_overshoot(double fraction)
{
    return fraction > 0.5 ? fraction - 1.0 : -fraction;
}

/* A fraction without its overshoot, or a trace that is too small to count. */
static inline double bound_fraction(double fraction)
{
    return is_mixed(fraction) ? fraction : fraction > 0.5;
}

#endif
