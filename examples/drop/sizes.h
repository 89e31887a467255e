/* The sizes of the drops that a jet breaks into. */
#ifndef DROP_SIZES_H
#define DROP_SIZES_H

#include "liquid.h"

/* Prints their count, and the largest ones. It leaves the liquid where it is. */
void print_drop_sizes(liquid_state *liquid, const ppic_field velocity[3]);

#endif
