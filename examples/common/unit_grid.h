/* The unit cube cut into equal cells, and fields on it with ghost layers. */
#ifndef EXAMPLES_UNIT_GRID_H
#define EXAMPLES_UNIT_GRID_H

#include <ppic.h>

typedef struct unit_grid {
    ppic_block block; /* Cells 0 to cells - 1 along each axis. */
    int cells, ghosts;
    double spacing;
    double *node_memory;
} unit_grid;

extern const ppic_sides periodic_sides;
extern const ppic_sides ring_sides; /* Periodic along the axis. */

unit_grid create_unit_grid(int cells, int ghosts);

/* The unit square instead, with a depth of one cell. */
unit_grid create_flat_grid(int cells, int ghosts);

/* That square, turned about x. Its lower side is the axis. */
unit_grid create_axial_grid(int cells, int ghosts);
void destroy_unit_grid(unit_grid *grid);

/* All zeros, with i fastest. With a ghost layer, it also has room for values on faces. */
ppic_field create_field(const unit_grid *grid);
void destroy_field(const unit_grid *grid, ppic_field *field);

/* Nine such fields, for which no film breaks. */
ppic_moment_fields create_moments(const unit_grid *grid);
void destroy_moments(const unit_grid *grid, ppic_moment_fields *fields);

/* Ghosts too. */
void copy_field(const unit_grid *grid, const ppic_field *from, const ppic_field *to);

static inline double *value_at(const ppic_field *field, int i, int j, int k)
{
    return field->data + (i * field->stride[0] + j * field->stride[1] + k * field->stride[2]);
}

/* Any cell about its own centre, which is how its interface is given. */
ppic_box centred_cell(const unit_grid *grid);

#endif
