/* The body of an STL file, on the unit grid. */
#ifndef EXAMPLES_STL_BODY_H
#define EXAMPLES_STL_BODY_H

#include "common/unit_grid.h"

/* Fills the fractions and their ghosts, and prints the volumes in the file's units. The body is
 * centred and scaled to a longest side of `size`; with 0 it stays as it is. About an axis, y = 0
 * and z = 0 stay too. Exits with the cause if the file or its surface is unsound. */
void fill_from_stl(ppic_workspace *workspace, const unit_grid *grid, const char *path, double size,
                   const ppic_field *fraction);

#endif
