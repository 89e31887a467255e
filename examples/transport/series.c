#include "series.h"

#include "common/program.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TRIANGLES_ACROSS_A_CELL = 3, LONGEST_SUFFIX = 32 };

surface_series create_series(const char *prefix, int format, size_t most_frames)
{
    const surface_series series = {prefix, format, 0, allocate(most_frames, sizeof(double)),
                                   allocate(most_frames, sizeof(char *))};
    return series;
}

void destroy_series(surface_series *series)
{
    for (size_t n = 0; n < series->count; ++n) {
        free(series->paths[n]);
    }
    free(series->paths);
    free(series->times);
}

static void write_list(const surface_series *series)
{
    const char *slash = strrchr(series->prefix, '/');
    const ptrdiff_t folder_length = slash != NULL ? slash + 1 - series->prefix : 0;
    const char **names = allocate(series->count, sizeof *names);
    for (size_t n = 0; n < series->count; ++n) {
        names[n] = series->paths[n] + folder_length;
    }
    const size_t size = strlen(series->prefix) + LONGEST_SUFFIX;
    char *path = allocate(size, 1);
    snprintf(path, size, "%s.pvd", series->prefix);
    check(ppic_vtk_write_series(series->count, series->times, names, path), "write the series");
    free(path);
    free(names);
}

void write_frame(surface_series *series, const stepper *driver, double time)
{
    const size_t size = strlen(series->prefix) + LONGEST_SUFFIX;
    char *path = allocate(size, 1);
    snprintf(path, size, "%s_%04zu.vtp", series->prefix, series->count);
    series->times[series->count] = time;
    series->paths[series->count++] = path;

    ppic_vtk *vtk = NULL;
    check(ppic_vtk_create(TRIANGLES_ACROSS_A_CELL, &vtk), "start a frame");
    draw_blocks(driver, vtk);
    save_surface(vtk, path, series->format);
    write_list(series);
}
