/* Emptying specks that have no real interface near. */
#ifndef PPIC_TRANSPORT_DEBRIS_H
#define PPIC_TRANSPORT_DEBRIS_H

#include "band/band.h"

/* Of a band of mixed cells, empties each that, like all that touch it, holds no more than
 * `threshold` of the same phase. Sets their gains, and gives the volumes of liquid and of gas. */
ppic_status ppic_clear_debris(band *cells, double threshold, double removed[2]);

#endif
