/* What a grid keeps for drops/, which defines the types. */
#ifndef PPIC_TRANSPORT_BODY_MEMORY_H
#define PPIC_TRANSPORT_BODY_MEMORY_H

#include "band/buffer.h"

typedef struct body_memory {
    BUFFER_OF(struct parted_cell) cells; /* By slot. */
    BUFFER_OF(struct body_node) nodes;
    BUFFER_OF(int32_t) full_nodes; /* By cell: the node of an owned one that is full. */
    BUFFER_OF(struct blob)
    shapes; /* By cell, on a mesh. They last, and have no volume till used. */
    BUFFER_OF(struct corner_arm) corners;
    BUFFER_OF(struct bare_face) bare_faces;
    BUFFER_OF(struct crossing) crossings;
    BUFFER_OF(struct piece) pieces;
    BUFFER_OF(struct seam) seams;
    BUFFER_OF(double) piece_amounts, counts, message;
    BUFFER_OF(struct member) members;
    BUFFER_OF(struct ranked_body) ranked;
    BUFFER_OF(ppic_body) list;
    BUFFER_OF(double) amounts;
} body_memory;

#endif
