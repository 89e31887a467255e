/* Defects come from cutting a stencil's cells together where a fit's radius is 1, and one by one
 * where it is 2. Here the neighbours beyond the first layer are solid, so the two must agree. */
#include "support/random.h"
#include "support/testing.h"

#include "ppic.h"

enum { SIDE = 5, CELLS = SIDE * SIDE * SIDE };

typedef struct wide_stencil {
    double widths[3][SIDE], fractions[CELLS], solid[CELLS];
    ppic_plane planes[CELLS];
} wide_stencil;

static void fill_cell(const ppic_paraboloid *surface, const int at[3], wide_stencil *cells)
{
    const int n = at[0] + SIDE * (at[1] + SIDE * at[2]);
    ppic_box box;
    double centre[3];
    double whole = 1.0;
    for (int i = 0; i < 3; ++i) {
        const double width = cells->widths[i][at[i]];
        centre[i] = 0.5 * (at[i] - 2) * (width + cells->widths[i][2]);
        box.lo[i] = centre[i] - 0.5 * width;
        box.hi[i] = centre[i] + 0.5 * width;
        whole *= width;
    }
    ppic_curvature there;
    assert_int_equal(ppic_clip_box_volume(&box, surface, &cells->fractions[n]), PPIC_OK);
    assert_int_equal(ppic_paraboloid_curvature(surface, centre, &there), PPIC_OK);
    cells->fractions[n] /= whole;
    cells->planes[n] = (ppic_plane){{there.normal[0], there.normal[1], there.normal[2]}, 0.0};
    cells->solid[n] = 0.0;
}

static void draw_stencil(random_stream *stream, wide_stencil *cells)
{
    ppic_paraboloid surface = random_vof_surface(stream);
    for (int i = 0; i < 3; ++i) {
        surface.origin[i] *= 0.5;
        for (int n = 0; n < SIDE; ++n) {
            cells->widths[i][n] = random_uniform(stream, 0.7, 1.3);
        }
    }
    for (int n = 0; n < CELLS; ++n) {
        cells->fractions[n] = 0.0;
        cells->solid[n] = 1.0;
    }
    for (int n = 0; n < 27; ++n) {
        const int at[3] = {1 + n % 3, 1 + n / 3 % 3, 1 + n / 9};
        fill_cell(&surface, at, cells);
    }
}

static void cells_cut_together_give_the_fit_of_cells_cut_alone(void **state)
{
    (void)state;
    random_stream stream = {17};
    int fitted = 0;
    for (int trial = 0; trial < 200; ++trial) {
        wide_stencil cells;
        draw_stencil(&stream, &cells);
        const ppic_stencil stencil = {{cells.widths[0], cells.widths[1], cells.widths[2]},
                                      cells.fractions,
                                      cells.planes,
                                      cells.solid,
                                      2};
        ppic_interface found[2];
        for (int32_t radius = 1; radius <= 2; ++radius) {
            const ppic_fit_options options = {.radius = radius};
            assert_int_equal(ppic_fit_paraboloid(&stencil, &options, &found[radius - 1]), PPIC_OK);
        }
        assert_near(found[0].curvature, found[1].curvature, 1e-12);
        fitted += found[0].fell_back == 0.0;
    }
    assert_true(fitted > 190);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_cut_together_give_the_fit_of_cells_cut_alone)};
    return run_with_traps(tests);
}
