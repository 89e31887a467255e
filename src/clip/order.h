/* How many moments a cut computes. */
#ifndef PPIC_CLIP_ORDER_H
#define PPIC_CLIP_ORDER_H

typedef enum moment_order { ORDER_VOLUME, ORDER_FIRST, ORDER_SECOND } moment_order;

#endif
