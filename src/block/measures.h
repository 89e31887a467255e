/* The area of the interface in a box or a ring. */
#ifndef PPIC_BLOCK_MEASURES_H
#define PPIC_BLOCK_MEASURES_H

#include "block/block.h"

/* As the force weighs it: that of a wisp fades out. */
ppic_status ppic_measure_box_area(const grid_view *grid, const int32_t cell[3],
                                  const ppic_interface *interface, bool has_curvature,
                                  double *area);

#endif
