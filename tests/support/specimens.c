#include "support/specimens.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_VERTICES = 1024, MAX_FACES = 2048, MAX_CORNERS = 4096 };

typedef struct specimen {
    ppic_polyhedron cell;
    double vertices[3 * MAX_VERTICES];
    int32_t starts[MAX_FACES + 1], corners[MAX_CORNERS];
} specimen;

const char *const specimen_names[SPECIMENS] = {
    "cube",        "tet",  "dodecahedron", "cube_hole", "l_prism",
    "twisted_hex", "blob", "bowtie",       "slab",      "tiny_far"};

static void require(int condition, const char *name)
{
    if (!condition) {
        fprintf(stderr, "Cannot read the shape %s.\n", name);
        abort();
    }
}

static double read_number(FILE *file, const char *name)
{
    char word[64];
    require(fscanf(file, "%63s", word) == 1, name);
    return strtod(word, NULL);
}

static void read_specimen(const char *name, specimen *s)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/shapes/%s.off", TEST_DATA, name);
    FILE *file = fopen(path, "r");
    require(file != NULL, name);
    int32_t header[4]; /* The word OFF, then the counts of vertices, faces and edges. */
    for (int n = 0; n < 4; ++n) {
        header[n] = (int32_t)read_number(file, name);
    }
    require(header[1] <= MAX_VERTICES && header[2] <= MAX_FACES, name);
    for (int32_t n = 0; n < 3 * header[1]; ++n) {
        s->vertices[n] = read_number(file, name);
    }
    for (int32_t face = 0; face < header[2]; ++face) {
        s->starts[face + 1] = s->starts[face] + (int32_t)read_number(file, name);
        require(s->starts[face + 1] <= MAX_CORNERS, name);
        for (int32_t n = s->starts[face]; n < s->starts[face + 1]; ++n) {
            s->corners[n] = (int32_t)read_number(file, name);
        }
    }
    fclose(file);
    const ppic_polyhedron cell = {s->vertices, s->starts, s->corners, .vertex_count = header[1],
                                  .face_count = header[2]};
    s->cell = cell;
}

const ppic_polyhedron *find_specimen(const char *name)
{
    static specimen specimens[SPECIMENS];
    int n = 0;
    while (strcmp(name, specimen_names[n]) != 0) {
        require(++n < SPECIMENS, name);
    }
    if (specimens[n].cell.vertices == NULL) {
        read_specimen(name, &specimens[n]);
    }
    return &specimens[n].cell;
}
