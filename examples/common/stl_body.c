#include "common/stl_body.h"

#include "common/program.h"
#include "common/stl.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* A point p of the file goes to to + (p - from) / unit. */
typedef struct placement {
    double from[3], to[3], unit;
} placement;

static ppic_box bound_surface(const stl_surface *surface)
{
    ppic_box box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t n = 0; n < 3 * surface->count; ++n) {
        for (int axis = 0; axis < 3; ++axis) {
            box.lo[axis] = fmin(box.lo[axis], surface->triangles[n / 3].corners[n % 3][axis]);
            box.hi[axis] = fmax(box.hi[axis], surface->triangles[n / 3].corners[n % 3][axis]);
        }
    }
    return box;
}

static placement choose_placement(const ppic_box *box, double size, bool has_axis)
{
    placement place = {.unit = 1.0};
    double longest = has_axis ? box->hi[1] : 0.0;
    for (int axis = 0; axis < (has_axis ? 1 : 3) && size > 0.0; ++axis) {
        place.from[axis] = 0.5 * (box->lo[axis] + box->hi[axis]);
        place.to[axis] = 0.5;
        longest = fmax(longest, box->hi[axis] - box->lo[axis]);
    }
    place.unit = size > 0.0 && longest > 0.0 ? longest / size : 1.0;
    return place;
}

/* Exits if there is none, and names the triangles at fault as the file has them. */
static ppic_enclosure *enclose(const stl_surface *surface, const placement *place, const char *path)
{
    ppic_triangle *placed = allocate(surface->count, sizeof *placed);
    for (size_t n = 0; n < 3 * surface->count; ++n) {
        for (int i = 0; i < 3; ++i) {
            const double x = surface->triangles[n / 3].corners[n % 3][i];
            placed[n / 3].corners[n % 3][i] = place->to[i] + (x - place->from[i]) / place->unit;
        }
    }
    ppic_enclosure *enclosure = NULL;
    int32_t fault[2];
    const ppic_status status = ppic_enclosure_create(surface->count, placed, &enclosure, fault);
    free(placed);
    if (status == PPIC_OK) {
        return enclosure;
    }
    fprintf(stderr, "Cannot use %s. %s\n", path, ppic_status_message(status));
    for (int n = 0; n < 2 && fault[n] >= 0; ++n) {
        fprintf(stderr, "See triangle %ld of %zu:", fault[n] + 1L, surface->count);
        for (int k = 0; k < 3; ++k) {
            const double *corner = surface->triangles[fault[n]].corners[k];
            fprintf(stderr, " (%.9g, %.9g, %.9g)", corner[0], corner[1], corner[2]);
        }
        fputc('\n', stderr);
    }
    exit(EXIT_FAILURE);
}

/* Kahan's sum, so that its own rounding does not pass for an error of the fractions. */
static double sum_liquid(const unit_grid *grid, const ppic_field *fraction, bool has_axis)
{
    const double *nodes = grid->block.nodes[0], pi = acos(-1.0);
    double sum = 0.0, lost = 0.0;
    for (int k = 0; k < grid->block.hi[2]; ++k) {
        for (int j = 0; j < grid->cells; ++j) {
            const double depth =
                has_axis ? pi * (nodes[j] + nodes[j + 1]) : nodes[k + 1] - nodes[k];
            const double area = depth * (nodes[j + 1] - nodes[j]);
            for (int i = 0; i < grid->cells; ++i) {
                const double term =
                    *value_at(fraction, i, j, k) * area * (nodes[i + 1] - nodes[i]) + lost;
                lost = term - ((sum + term) - sum);
                sum += term;
            }
        }
    }
    return sum;
}

static void fill_open_ghosts(const unit_grid *grid, const ppic_field *fraction, bool has_axis)
{
    ppic_sides sides = {.kind = {{0}}};
    for (int axis = 0; axis < (has_axis ? 2 : 3); ++axis) {
        sides.kind[axis][0] = has_axis && axis == 1 ? PPIC_SIDE_WALL : PPIC_SIDE_OUTFLOW;
        sides.kind[axis][1] = PPIC_SIDE_OUTFLOW;
    }
    check(ppic_fill_ghosts(&grid->block, &sides, fraction), "fill the ghosts");
}

static bool leaves_unit_box(const ppic_box *box)
{
    return fmin(box->lo[0], fmin(box->lo[1], box->lo[2])) < 0.0 ||
           fmax(box->hi[0], fmax(box->hi[1], box->hi[2])) > 1.0;
}

void fill_from_stl(ppic_workspace *workspace, const unit_grid *grid, const char *path, double size,
                   const ppic_field *fraction)
{
    const bool has_axis = grid->block.axisymmetry != PPIC_NO_AXIS;
    stl_surface surface = {0};
    if (!read_stl(path, &surface)) {
        fprintf(stderr, "Cannot read %s. %s\n", path, surface.message);
        exit(EXIT_FAILURE);
    }
    if (surface.message[0] != '\0') {
        fprintf(stderr, "Warning about %s. %s\n", path, surface.message);
    }
    const ppic_box box = bound_surface(&surface);
    const placement place = choose_placement(&box, size, has_axis);
    const double start = seconds_now();
    ppic_enclosure *enclosure = enclose(&surface, &place, path);
    const double enclosed = seconds_now();
    free(surface.triangles);

    fprintf(stderr, "Filling %d^%d cells with %s\n", grid->cells, has_axis ? 2 : 3, path);
    ppic_shape shape;
    double volume = 0.0;
    check(ppic_enclosure_get_shape(enclosure, &shape), "get the shape");
    check(ppic_enclosure_get_volume(enclosure, &volume), "get the volume");
    check_grid(ppic_fill_fractions(workspace, &grid->block, &shape, fraction), workspace,
               "fill the fractions");
    const double finished = seconds_now();
    ppic_enclosure_destroy(enclosure);
    fill_open_ghosts(grid, fraction, has_axis);

    const double filled = sum_liquid(grid, fraction, has_axis), cube = pow(place.unit, 3.0);
    if (has_axis && filled == 0.0) {
        fputs("Warning: the body has no section at z = 0 within the grid.\n", stderr);
    } else if (!has_axis && size == 0.0 && leaves_unit_box(&box)) {
        fputs("Warning: the body leaves the unit box, and only what is within is filled.\n",
              stderr);
    }
    print_count("triangles", surface.count);
    print_result("cell_width", grid->spacing * place.unit);
    print_result("surface_volume", volume * cube);
    print_result("filled_volume", filled * cube);
    if (!has_axis) { /* A revolved section need not have the body's volume. */
        print_result("volume_error", fabs(filled - volume) / volume);
    }
    print_result("enclose_seconds", enclosed - start);
    print_result("fill_seconds", finished - enclosed);
}
