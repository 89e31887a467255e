/* Transported moments, on any grid: the mixed cells' moments, and the contents fitted to them.
 *
 * Only cells near the interface have a slot. What lasts from sweep to sweep is the moments as the
 * host stores them, so a restart from the host's fields has the same bits. */
#ifndef PPIC_TRANSPORT_HELD_H
#define PPIC_TRANSPORT_HELD_H

#include "band/band.h"
#include "band/exchange.h"
#include "contents/describe.h"
#include "contents/stored.h"

typedef struct stored_cell {
    int32_t number;
    double moments[STORED_MOMENTS];
} stored_cell;

/* Moments here are in the cell's own coordinates, and of the phase that was scarcer at the fit. */
typedef struct held_cell {
    stored_cell stored;
    cell_frame frame;
    contents held;
    bool is_owned, is_gas, has_moments, is_broken;
    bool is_smoothed; /* Tension has given it the stencil's fit, whatever its moments. */
    double wanted[MOMENTS], fitted[MOMENTS];
    double gained[MOMENTS]; /* Through its faces, in this sweep. */
    double traffic;         /* The volume of the phase that crossed them, either way. */
} held_cell;

typedef BUFFER_OF(flux_surface) portion_buffer;

/* For transport/nearest.h. */
typedef struct nearest_buffers {
    BUFFER_OF(int32_t) places; /* By cell. */
    BUFFER_OF(struct nearest_patch) patches, first;
} nearest_buffers;

typedef struct held_buffers {
    BUFFER_OF(int32_t) index; /* By cell: its slot + 1, or 0. */
    BUFFER_OF(held_cell) cells;
    BUFFER_OF(stored_cell) saved; /* Before a substep, or on their way into new slots. */
    BUFFER_OF(stored_cell) next;
    BUFFER_OF(int32_t) read; /* The cells that were mixed when the step began. */
    BUFFER_OF(struct near_place) around;
    portion_buffer portions;
    /* For transport/survey.h. */
    BUFFER_OF(struct cell_patches) patches; /* By slot. */
    BUFFER_OF(struct near_face) faces;
    BUFFER_OF(int32_t) sharp;
    nearest_buffers nearest;
    /* For tension/thin.h. */
    BUFFER_OF(struct thin_cell) thin;
    BUFFER_OF(struct near_place) rings, reached;
} held_buffers;

/* The mixed cells come first: the owned, and then the ghosts. Pure cells follow as they gain. */
typedef struct held_store {
    held_buffers buffers;
    size_t owned_count, mixed_count, count;
    bool is_current;           /* The contents are those of the grid's last reconstruction. */
    double breaking_thickness; /* Of that, as is the next. */
    bool has_tension;
    bool is_surveyed; /* The slots and their patches are of it too, with or without moments. */
} held_store;

/* Another cell, and the way from a cell's centre to its. */
typedef struct near_place {
    int32_t number;
    double offset[3];
} near_place;

typedef struct near_list {
    size_t count;
    bool is_at_edge; /* The fluid ends at the cell. */
} near_list;

/* A face as one of its cells sees it. */
typedef struct near_face {
    ptrdiff_t number; /* The grid's, or NOWHERE at the far side of the ghosts. */
    int32_t other;    /* The cell beyond, or NOWHERE. */
    int32_t triangle_count;
    bool is_forward;        /* A positive flux leaves by it. */
    double arms[2][3];      /* To its centre, from this cell's and from the other's. */
    double normal[3], area; /* Outwards, and of unit length. */
    double half[3];         /* Of a box's face: half its widths. */
    double wetted, weight;  /* For ppic_wet_faces. */
} near_face;

/* A map that squeezes a cell by more has been crushed by the flow, and is taken for a shift. */
#define LEAST_JACOBIAN 0.05

/* Where a cell's fluid was before a sweep, in the cell's coordinates. */
typedef struct departure {
    double shifts[3][MOMENTS]; /* From each point: the terms of a quadratic for each coordinate. */
    double whole[MOMENTS];     /* Of that region, on request. */
    bool is_known;             /* False if it took in what has no moments, as at an inflow. */
} departure;

typedef struct held_step held_step;

/* What the moments, and transport/survey.h, ask of their grid. */
typedef struct held_calls {
    double *(*locate)(const void *grid, const ppic_field *field, int32_t number);
    ppic_status (*frame)(held_step *held, int32_t number, cell_frame *frame);
    void (*clear)(const void *grid, const ppic_field *field); /* In the owned cells. */
    /* Its triangles go into the store's portions. NULL: every cell is a box or a ring. */
    ppic_status (*shape)(held_step *held, const held_cell *cell, int *portion_count);
    /* The stencil's fit, about the cell's centre. */
    void (*guess)(const held_step *held, int32_t number, ppic_paraboloid *surface);
    /* Puts the cell and those that touch it in the store's `around`. */
    ppic_status (*list_around)(held_step *held, int32_t number, near_list *list);
    /* `found` starts as for fluid at rest. */
    ppic_status (*depart)(held_step *held, const held_cell *cell, bool wants_whole,
                          departure *found);

    /* Of any cell that is not solid. The centre is in the grid's coordinates. */
    grid_cell (*view_cell)(const held_step *held, int32_t number, double centre[3]);
    /* Puts such a cell's faces in the store's `faces`, but for a box's across flat axes. */
    ppic_status (*list_faces)(held_step *held, int32_t number, size_t *count);
    /* Puts in the store's `sharp` each cell that has a sharp face, if it is owned or touches one
     * that is. Others may come too. */
    ppic_status (*list_sharp)(held_step *held, size_t *count);
    /* For ppic_geometry_fields' `wetted`. It passes over a face that is not this rank's to write.
     */
    void (*write_face)(const held_step *held, const ppic_field fields[3], ptrdiff_t face,
                       double share);
    /* Writes find_pure_wetted on all the faces. */
    void (*wet_pure_faces)(const held_step *held, const ppic_field fields[3]);
    /* In a mixed cell's own coordinates. NULL: every cell is a box or a ring. */
    void (*find_face_triangle)(const held_step *held, const held_cell *cell, const near_face *face,
                               int32_t n, double corners[3][3]);
} held_calls;

struct held_step {
    ppic_moment_fields fields;
    held_store *store;
    const held_calls *calls;
    void *grid;
    band *cells;
    exchange *ranks;
    const double *fractions;
    size_t saved_count, read_count;
    bool has_tension;
};

/* ---- held.c ---- */

/* These two take a band of the owned mixed cells. The second gives slots to those alone. */
ppic_status ppic_read_moments(held_step *held, bool *has_changed);
ppic_status ppic_renew_slots(held_step *held);

/* With no moments, and the phase that fills less of the cell as its own. The slots may move. */
ppic_status ppic_add_held_cell(held_step *held, int32_t number, bool is_owned, held_cell **cell);

/* It lasts until the next. */
ppic_status ppic_shape_held_cell(held_step *held, const held_cell *cell, cell_shape *shape);

/* Copies so many numbers from the mixed cells to their ghosts. All ranks call it together. */
typedef struct held_message {
    int32_t width;
    void (*pack)(const void *context, const held_cell *cell, double *packed);
    ppic_status (*unpack)(void *context, int32_t number, const double *packed);
    void *context;
} held_message;

ppic_status ppic_share_held(held_step *held, const held_message *message);

/* Forgets the slots from `count` on. */
void ppic_drop_slots(held_store *store, size_t count);

/* Round a substep that may have to be taken back. */
ppic_status ppic_save_moments(held_step *held);
ppic_status ppic_restore_moments(held_step *held);

/* Of a mixed cell. */
contents_summary ppic_describe_held_cell(const held_cell *cell);

/* With `fills_unknown`, cells without moments get those of their contents. */
void ppic_write_moments(const held_step *held, bool fills_unknown);

/* ---- held_fit.c ---- */

/* After the stencil's fit and ppic_renew_slots. All ranks call it together. */
ppic_status ppic_fit_held_cells(held_step *held);

/* ---- carry.c ---- */

/* All that crosses a face, and one phase of it: signed, in lengths from some origin. */
typedef struct cargo {
    double whole[MOMENTS], counted[MOMENTS];
    bool counts_gas;
} cargo;

void ppic_open_gains(held_store *store);

/* To an owned cell whose centre lies at `centre`. `sign` is 1 if a positive flux enters it. */
ppic_status ppic_deliver_cargo(held_step *held, int32_t number, const double centre[3], double sign,
                               const cargo *load);

/* Once the fractions are settled, replaces the moments by those that the sweep has brought. */
ppic_status ppic_carry_moments(held_step *held);

/* For a grid's list_around. */
static inline ppic_status add_near_place(held_store *store, int32_t number, near_list *list,
                                         double **offset)
{
    TRY(RESERVE(store->buffers.around, list->count + 1));
    near_place *place = &store->buffers.around.items[list->count++];
    place->number = number;
    *offset = place->offset;
    return PPIC_OK;
}

/* Whether the contents of an owned cell were fitted to its moments, and so are to keep them. */
static inline bool follows_moments(const held_cell *cell)
{
    return cell->has_moments && !cell->is_broken && !cell->is_smoothed;
}

/* NULL if it has no slot. */
static inline held_cell *find_held_cell(const held_store *store, int32_t number)
{
    const int32_t slot = store->buffers.index.items[number] - 1;
    return slot >= 0 ? &store->buffers.cells.items[slot] : NULL;
}

#endif
