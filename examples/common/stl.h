/* Reads the triangles of an STL file, text or binary. Stored normals are ignored. */
#ifndef EXAMPLES_STL_H
#define EXAMPLES_STL_H

#include <ppic.h>
#include <stdbool.h>

enum { STL_MAX_BYTES = 1000000000 };

/* Start from = {0}, and free `triangles`, after a failure too. */
typedef struct stl_surface {
    ppic_triangle *triangles;
    size_t count, capacity;
    char message[200]; /* The cause of a failure. After success it is a warning, or empty. */
} stl_surface;

/* The file may be a pipe. */
bool read_stl(const char *path, stl_surface *surface);
bool parse_stl(const unsigned char *bytes, size_t length, stl_surface *surface);

#endif
