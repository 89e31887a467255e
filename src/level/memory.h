/* What a grid keeps for level sets. */
#ifndef PPIC_LEVEL_MEMORY_H
#define PPIC_LEVEL_MEMORY_H

#include "band/buffer.h"

typedef struct level_memory {
    BUFFER_OF(struct level_part) parts;
    BUFFER_OF(struct level_sample) samples;
    BUFFER_OF(struct flux_surface) box; /* Its boundary. */
    BUFFER_OF(struct known_cover) covers;
    BUFFER_OF(double) means, changes; /* By cell: of its corners, and to those around it. */
} level_memory;

#endif
