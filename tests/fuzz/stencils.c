/* The calls on a cell and its neighbours, and the fractions of a shape. */
#include "fuzz/input.h"
#include "fuzz/referee.h"

#include <math.h>

enum { MOST_MESH_CELLS = 27 };

/* Fractions and planes near those of one smooth surface, which fits can succeed on. The input
 * then overwrites some. `centres` are in cells. */
static void lay_interface(size_t count, double (*centres)[3], double *fractions, ppic_plane *planes)
{
    const ppic_plane middle = take_plane();
    const double bend = 0.02 * take_below(32), level = 0.01 * take_below(100);
    for (size_t n = 0; n < count; ++n) {
        double height = level;
        for (int i = 0; i < 3; ++i) {
            height -= (0.5 * middle.normal[i] + 0.25 * bend * centres[n][i]) * centres[n][i];
            planes[n].normal[i] = middle.normal[i] + bend * centres[n][i];
        }
        fractions[n] = fmax(0.0, fmin(1.0, height));
    }
    while (has_input() && count > 0) {
        const size_t n = (size_t)take_below((int)count);
        if (take_below(2) == 0) {
            fractions[n] = take_fraction();
        } else {
            planes[n] = take_plane();
        }
    }
}

static void find_centres(size_t count, int side, size_t first, double (*centres)[3])
{
    for (size_t n = 0; n < count; ++n) {
        int place = (int)(n + first);
        for (int i = 0; i < 3; ++i, place /= side) {
            centres[n][i] = place % side - 0.5 * (side - 1);
        }
    }
}

static void fit_boxes(void)
{
    const ppic_fit_options options = take_fit_options();
    const int radius = 1 + take_below(2), side = 2 * radius + 1;
    const size_t count = (size_t)side * (size_t)side * (size_t)side;
    double *fractions = borrow(count, sizeof *fractions), *solid = borrow(count, sizeof *solid);
    double(*centres)[3] = borrow(count, sizeof *centres);
    ppic_plane *planes = borrow(count, sizeof *planes);
    ppic_stencil stencil = {.fractions = MAYBE_NULL(fractions)};
    stencil.radius = take_mishap() ? 3 * take_below(3) - 3 : radius;
    stencil.planes = MAYBE_NULL(planes);
    for (int i = 0; i < 3; ++i) {
        stencil.widths[i] = MAYBE_NULL(take_numbers((size_t)side, take_width));
    }
    for (int walls = take_below(4) * take_below(4); walls > 0; --walls) {
        const int place = take_below((int)count);
        solid[place] = take_number();
        stencil.solid = solid;
    }
    const bool finds_planes = take_below(2) == 0;
    find_centres(count, side, 0, centres);
    lay_interface(count, centres, fractions, planes);
    for (size_t n = 0; finds_planes && stencil.widths[0] != NULL && n < count; ++n) {
        planes[n].offset = (fractions[n] - 0.5) * stencil.widths[0][0];
    }
    (void)CALL(ppic_find_plane(&stencil, OUTPUT(ppic_plane)));
    (void)CALL(ppic_fit_paraboloid(&stencil, &options, OUTPUT(ppic_interface)));
}

/* Up to 3x3x3 hexahedra with the middle one first, and one cell of any kind among them. */
static ppic_polyhedron *take_mesh(size_t count, double (*centres)[3])
{
    ppic_polyhedron *cells = borrow(count, sizeof *cells);
    const ppic_box middle = take_box();
    const size_t stranger = (size_t)take_below(4 * MOST_MESH_CELLS);
    find_centres(count, 3, MOST_MESH_CELLS / 2, centres);
    for (size_t n = 0; n < count; ++n) {
        ppic_box box = middle;
        for (int i = 0; i < 3; ++i) {
            box.lo[i] += centres[n][i] * (middle.hi[i] - middle.lo[i]);
            box.hi[i] += centres[n][i] * (middle.hi[i] - middle.lo[i]);
        }
        cells[n] = n == stranger ? take_polyhedron() : take_hexahedron(&box);
    }
    return cells;
}

static void fit_mesh(void)
{
    const ppic_fit_options options = take_fit_options();
    const size_t count = (size_t)take_below(MOST_MESH_CELLS + 1);
    const bool matches_planes = take_below(4) != 0;
    double *fractions = borrow(count, sizeof *fractions);
    double(*centres)[3] = borrow(count, sizeof *centres);
    ppic_plane *planes = borrow(count, sizeof *planes);
    ppic_mesh_stencil stencil = {.count = take_mishap() ? -1 : (int32_t)count};
    stencil.fractions = MAYBE_NULL(fractions);
    stencil.planes = MAYBE_NULL(planes);
    stencil.cells = MAYBE_NULL(take_mesh(count, centres));
    lay_interface(count, centres, fractions, planes);
    for (size_t n = 0; matches_planes && stencil.cells != NULL && n < count; ++n) {
        (void)CALL(ppic_match_plane(&stencil.cells[n], fractions[n], &planes[n]));
    }
    (void)CALL(ppic_find_mesh_plane(&stencil, OUTPUT(ppic_plane)));
    (void)CALL(ppic_fit_mesh_paraboloid(&stencil, &options, OUTPUT(ppic_interface)));
}

static void clip_flux(void)
{
    const ppic_polyhedron flux = take_polyhedron();
    const size_t count = (size_t)take_below(6);
    const ppic_polyhedron *cells = take_mesh(count, borrow(count, 3 * sizeof(double)));
    const double *fractions = take_numbers(count, take_fraction);
    ppic_paraboloid *surfaces = borrow(count, sizeof *surfaces);
    for (size_t n = 0; n < count; ++n) {
        surfaces[n] = take_paraboloid();
    }
    (void)CALL(ppic_clip_flux(MAYBE_NULL(&flux), count, MAYBE_NULL(cells), MAYBE_NULL(fractions),
                              MAYBE_NULL(surfaces), MAYBE_NULL(OUTPUT(ppic_moments))));
}

static void measure_shape(void)
{
    const ppic_shape shape = take_shape();
    double *fraction = OUTPUT(double);
    if (take_below(4) == 0) {
        const ppic_polyhedron cell = take_polyhedron();
        (void)CALL(ppic_shape_fraction(MAYBE_NULL(&cell), MAYBE_NULL(&shape), fraction));
        return;
    }
    const ppic_box box = take_box();
    if (CALL(ppic_shape_box_fraction(MAYBE_NULL(&box), MAYBE_NULL(&shape), fraction))) {
        demand(*fraction >= 0.0 && *fraction <= 1.0, "a fraction lies outside [0, 1]");
    }
}

void fuzz_calls(void)
{
    static void (*const groups[4])(void) = {fit_boxes, fit_mesh, clip_flux, measure_shape};
    groups[take_below(4)]();
}
