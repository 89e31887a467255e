/* What the parts of ppic_step share. The step's own arrays hold the block and 2 ghost layers, by
 * the numbers of its band. */
#ifndef PPIC_BLOCK_STEP_BLOCK_STEP_H
#define PPIC_BLOCK_STEP_BLOCK_STEP_H

#include "block/block_band.h"
#include "block/flux/held_fluxes.h"
#include "tension/thin.h"

enum { STEP_GHOSTS = 2 };

typedef struct block_step {
    whole_step step;
    ppic_block block; /* The host's, with 2 ghost layers. */
    ppic_sides sides;
    ppic_step_fields fields; /* Views of the host's. */
    ppic_field velocity[3];  /* The same. */
    step_view view;          /* Of the step's own fractions and velocities. */
    block_band cells;
    held_block held;
    sweep_record records[MOST_SWEEPS];
    int sweep_number;          /* The last that was begun. */
    bool is_slow[MOST_SWEEPS]; /* No face is too fast for that sweep of this substep. */
} block_step;

/* ---- arguments.c ---- */

/* Checks the host's arguments, and sets all of the above but the view's fields. */
ppic_status ppic_view_block_step(ppic_workspace *workspace, const ppic_block *block,
                                 const ppic_sides *sides, const ppic_flow *flow,
                                 const ppic_step_fields *fields, block_step *job);

/* A hash of all but the fractions on which the workspace's interfaces depend. Never 0. */
uint64_t ppic_hash_surroundings(const block_step *job);

/* ---- halo.c ---- */

/* Lists the cells that the host copies, and the ghosts that it fills. */
ppic_status ppic_list_halo(block_step *job);

void ppic_fill_step_fractions(const void *grid);
void ppic_fill_step_sides(const void *grid, const cell_values *values);

/* Fills the ghosts of values on faces, and face hi where another block or the far side has it. All
 * ranks call it together. */
ppic_status ppic_share_faces(block_step *job, double *values);

/* ---- copies.c ---- */

bool ppic_read_step_cells(const void *grid, const ppic_field *field, double *values);
void ppic_write_step_cells(const void *grid, const double *values, const ppic_field *field,
                           bool is_fraction);
void ppic_read_step_flow(const block_step *job);

/* Writes the fluxes, the force and the measures. */
void ppic_write_step_outputs(const block_step *job);

/* ---- held_block.c ---- */

/* Gives the step the block's held_calls. */
void ppic_hold_block(block_step *job);

/* ---- step_forces.c ---- */

void ppic_write_step_forces(const block_step *job);

/* ---- surveyed.c: more of the held_calls ---- */

grid_cell ppic_view_step_cell(const held_step *held, int32_t number, double centre[3]);
ppic_status ppic_list_step_faces(held_step *held, int32_t number, size_t *count);
ppic_status ppic_list_step_sharp(held_step *held, size_t *count);
void ppic_write_step_face(const held_step *held, const ppic_field fields[3], ptrdiff_t face,
                          double share);
void ppic_wet_pure_step_faces(const held_step *held, const ppic_field fields[3]);

/* ---- full_cells.c ---- */

const struct body_calls *ppic_block_body_calls(void);

/* ---- wet_faces.c ---- */

ppic_status ppic_list_block_faces(void *grid, wet_region *region);
const double *ppic_find_block_inflow(const void *grid, const ppic_field *inflow,
                                     const wet_face *face);

/* ---- staggered.c ---- */

/* Leaves the mass that crossed each face, ghosts' too, in the place of the substep's fluxes. All
 * ranks call it together. */
ppic_status ppic_find_mass_fluxes(block_step *job);
void ppic_write_staggered(const block_step *job);

static inline bool wants_mass_fluxes(const ppic_step_fields *fields)
{
    bool is_wanted = false;
    for (int n = 0; n < 9; ++n) {
        is_wanted = is_wanted || fields->mass_flux[n / 3][n % 3].data != NULL;
    }
    return is_wanted;
}

/* One of the step's arrays, or one axis of an array by face. */
static inline ppic_field view_own(const block_step *job, const double *values, int plane)
{
    const cell_numbers *numbers = &job->cells.numbers;
    ppic_field view = view_numbered(numbers, (double *)values + plane * numbers->count, 1);
    return flatten_view(&job->view.grid, view);
}

static inline void find_cell_centre(const grid_view *grid, const int32_t cell[3], double centre[3])
{
    for (int i = 0; i < 3; ++i) {
        centre[i] = 0.5 * (grid->nodes[i][cell[i]] + grid->nodes[i][cell[i] + 1]);
    }
}

static inline bool is_host_side(const block_step *job, int axis, int side)
{
    return !job->view.grid.flat[axis] && job->sides.kind[axis][side] == PPIC_SIDE_HOST;
}

/* Both layers beyond a side, with their edges and corners. */
static inline cell_range find_side_ghosts(const block_step *job, int axis, int side)
{
    cell_range ghosts = job->cells.numbers.range;
    (side == 0 ? ghosts.hi : ghosts.lo)[axis] =
        (side == 0 ? job->view.grid.cells.lo : job->view.grid.cells.hi)[axis];
    return ghosts;
}

/* The faces across an axis that the step writes. */
static inline cell_range find_written_faces(const block_step *job, int axis)
{
    const bool is_others = job->fields.are_shared != 0 && is_host_side(job, axis, 1);
    return is_others ? job->view.grid.cells : face_range(&job->view.grid, axis);
}

#endif
