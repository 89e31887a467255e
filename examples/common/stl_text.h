/* The text form of STL, and what its parser shares with the binary one. */
#ifndef EXAMPLES_STL_TEXT_H
#define EXAMPLES_STL_TEXT_H

#include "common/stl.h"

#include <stdio.h>
#include <stdlib.h>

bool parse_stl_text(const unsigned char *bytes, size_t length, stl_surface *surface);

/* Whether one of the words is "vertex". */
bool has_stl_vertex(const unsigned char *bytes, size_t length);

/* Sets the message, and is false. */
#define REFUSE(surface, ...)                                                                       \
    ((void)snprintf((surface)->message, sizeof(surface)->message, __VA_ARGS__), false)

static inline bool add_triangle(stl_surface *surface, const ppic_triangle *triangle)
{
    if (surface->count == PPIC_MAX_TRIANGLES) {
        return REFUSE(surface, "It is too large: the limit is %d triangles.", PPIC_MAX_TRIANGLES);
    }
    if (surface->count == surface->capacity) {
        const size_t capacity = 2 * surface->capacity + 64;
        ppic_triangle *larger = realloc(surface->triangles, capacity * sizeof *larger);
        if (larger == NULL) {
            return REFUSE(surface, "There is no memory for %zu triangles.", capacity);
        }
        surface->triangles = larger;
        surface->capacity = capacity;
    }
    surface->triangles[surface->count++] = *triangle;
    return true;
}

#endif
