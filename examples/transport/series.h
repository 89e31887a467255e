/* A time series of surfaces for ParaView: PREFIX_0000.vtp and so on, listed in PREFIX.pvd. */
#ifndef TRANSPORT_SERIES_H
#define TRANSPORT_SERIES_H

#include "stepper.h"

typedef struct surface_series {
    const char *prefix;
    int format;
    size_t count;
    double *times;
    char **paths;
} surface_series;

surface_series create_series(const char *prefix, int format, size_t most_frames);
void destroy_series(surface_series *series);

/* Writes the workspace's interfaces as the next frame, and brings the list up to date. */
void write_frame(surface_series *series, const stepper *driver, double time);

#endif
