#include "support/reference.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SHAPES = 16, MOST_CASES = 2048 };

static void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "reference data: %s\n", what);
        abort();
    }
}

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    require(memory != NULL, "out of memory");
    return memory;
}

static FILE *open_data(const char *folder, const char *name, const char *ending)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s%s.%s", TEST_DATA, folder, name, ending);
    FILE *file = fopen(path, "r");
    require(file != NULL, path);
    return file;
}

/* Skips comments. False at the end of the file. */
static bool read_word(FILE *file, char word[64])
{
    while (fscanf(file, "%63s", word) == 1) {
        if (word[0] != '#') {
            return true;
        }
        require(fscanf(file, "%*[^\n]") == 0, "a comment ends the file");
    }
    return false;
}

static void read_numbers(FILE *file, double *numbers, size_t count)
{
    for (size_t i = 0; i < count; ++i) {
        char word[64];
        char *end = NULL;
        require(read_word(file, word), "a number is missing");
        numbers[i] = strtod(word, &end);
        require(*end == '\0', word);
    }
}

static int32_t read_integer(FILE *file)
{
    double number = 0.0;
    read_numbers(file, &number, 1);
    return (int32_t)number;
}

static void read_faces(FILE *file, ppic_polyhedron *cell)
{
    const size_t most_indices = 8 * (size_t)cell->face_count;
    int32_t *starts = allocate((size_t)cell->face_count + 1, sizeof *starts);
    int32_t *indices = allocate(most_indices, sizeof *indices);
    for (int32_t face = 0; face < cell->face_count; ++face) {
        starts[face + 1] = starts[face] + read_integer(file);
        require((size_t)starts[face + 1] <= most_indices, "too many corners");
        for (int32_t i = starts[face]; i < starts[face + 1]; ++i) {
            indices[i] = read_integer(file);
        }
    }
    cell->face_starts = starts;
    cell->face_vertices = indices;
}

static void read_shape(const char *name, reference_shape *shape)
{
    FILE *file = open_data("shapes/", name, "off");
    char word[64];
    require(read_word(file, word) && strcmp(word, "OFF") == 0, "not an OFF file");
    ppic_polyhedron *cell = &shape->cell;
    cell->vertex_count = read_integer(file);
    cell->face_count = read_integer(file);
    read_integer(file);
    const size_t numbers = 3 * (size_t)cell->vertex_count;
    double *vertices = allocate(numbers, sizeof *vertices);
    read_numbers(file, vertices, numbers);
    cell->vertices = vertices;
    read_faces(file, cell);
    fclose(file);

    ppic_box *bounds = &shape->bounds;
    for (size_t i = 0; i < numbers; ++i) {
        bounds->lo[i % 3] = i < 3 ? vertices[i] : fmin(bounds->lo[i % 3], vertices[i]);
        bounds->hi[i % 3] = i < 3 ? vertices[i] : fmax(bounds->hi[i % 3], vertices[i]);
    }
    shape->is_box = cell->vertex_count == 8;
    for (size_t i = 0; i < numbers; ++i) {
        shape->is_box =
            shape->is_box && (vertices[i] == bounds->lo[i % 3] || vertices[i] == bounds->hi[i % 3]);
    }
    snprintf(shape->name, sizeof shape->name, "%.31s", name);
}

const reference_shape *find_shape(const char *name)
{
    static reference_shape shapes[MOST_SHAPES];
    int n = 0;
    while (shapes[n].name[0] != '\0' && strcmp(shapes[n].name, name) != 0) {
        require(++n < MOST_SHAPES, "too many shapes");
    }
    if (shapes[n].name[0] == '\0') {
        read_shape(name, &shapes[n]);
    }
    return &shapes[n];
}

reference_case *read_cases(const char *set, size_t *count)
{
    FILE *file = open_data("", set, "txt");
    reference_case *cases = allocate(MOST_CASES, sizeof *cases);
    char name[64];
    for (*count = 0; read_word(file, name); ++*count) {
        require(*count < MOST_CASES, "too many cases");
        reference_case *next = &cases[*count];
        double numbers[28];
        read_numbers(file, numbers, 28);
        next->shape = find_shape(name);
        memcpy(&next->surface, numbers, sizeof next->surface);
        memcpy(&next->moments, numbers + 16, sizeof next->moments);
        memcpy(next->second, numbers + 20, sizeof next->second);
        next->area = numbers[26];
        next->curvature_integral = numbers[27];
    }
    fclose(file);
    require(*count > 0, "no cases");
    return cases;
}

error_bounds bound_errors(const ppic_box *bounds, const ppic_paraboloid *surface)
{
    double length = 0.0;
    double radius = 0.0;
    double distance = 0.0;
    for (int i = 0; i < 3; ++i) {
        length = fmax(length, bounds->hi[i] - bounds->lo[i]);
        radius = fmax(radius, fmax(length, fmax(fabs(bounds->lo[i]), fabs(bounds->hi[i]))));
        distance = fmax(distance, fabs(surface->origin[i] - 0.5 * (bounds->lo[i] + bounds->hi[i])));
    }
    const double c = fmax(fabs(surface->a), fabs(surface->b)) * length;
    const double d = distance / length;
    const double scale = length * length * length * (1.0 + d) * (1.0 + c * (1.0 + d));
    const double arm = radius * (1.0 + c);
    const error_bounds allowed = {length, 1e-15 * scale, 2e-15 * scale * arm,
                                  4e-15 * scale * arm * arm};
    return allowed;
}
