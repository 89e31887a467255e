/* The loop that fills a tree's or a mesh's cells, from a shape or from a level set. */
#ifndef PPIC_CONTENTS_FILLING_H
#define PPIC_CONTENTS_FILLING_H

#include "band/buffer.h"
#include "contents/stored.h"

/* Gives a cell's fraction. If it is mixed and `width` is MOMENTS, its stored moments follow. */
typedef ppic_status cell_measure(void *context, int32_t cell, size_t width, double *results);

/* Results wait in `room`, so a failure writes nothing, but for the cell into `fault`. `moments` may
 * be NULL. */
ppic_status ppic_fill_listed(cell_measure *measure, void *context, int32_t count, buffer *room,
                             int32_t fault[2], double *fractions, const ppic_field *moments);

#endif
