/* One array that a host has given for two purposes. */
#ifndef PPIC_BAND_ALIASES_H
#define PPIC_BAND_ALIASES_H

#include "ppic.h"

/* The first `output_count` of the places are written, and must differ from all the others. Those
 * that are NULL do not count. */
static inline ppic_status check_distinct(const double *const *places, size_t output_count,
                                         size_t count)
{
    for (size_t n = 0; n < output_count; ++n) {
        for (size_t k = n + 1; places[n] != NULL && k < count; ++k) {
            if (places[k] == places[n]) {
                return PPIC_SHARED_ARRAY;
            }
        }
    }
    return PPIC_OK;
}

#endif
