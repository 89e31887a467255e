/* The library's calls for hosts with trees: the shares of slabs, and the fractions of children. */
#include "support/testing.h"

#include <math.h>
#include <ppic.h>
#include <stdbool.h>
#include <string.h>

enum { COUNT = 150 }; /* Several batches, and part of one. */

typedef struct cut_cells {
    ppic_box boxes[COUNT];
    ppic_paraboloid surfaces[COUNT];
    double fractions[COUNT], depths[COUNT];
    int32_t faces[COUNT];
} cut_cells;

static double volume_of(const ppic_box *box)
{
    return (box->hi[0] - box->lo[0]) * (box->hi[1] - box->lo[1]) * (box->hi[2] - box->lo[2]);
}

static double share_of(const ppic_box *box, const ppic_paraboloid *surface)
{
    double volume = 0.0;
    assert_int_equal(ppic_clip_box_volume(box, surface, &volume), PPIC_OK);
    return volume / volume_of(box);
}

static void cut_cells_in(double unit, cut_cells *cells)
{
    for (int n = 0; n < COUNT; ++n) {
        const ppic_plane plane = {{sin(n), cos(1.7 * n), sin(2.3 * n + 1.0)}, 0.0};
        double centre[3];
        for (int i = 0; i < 3; ++i) {
            centre[i] = unit * cos(n + i);
            cells->boxes[n].lo[i] = centre[i] - unit * (0.5 + 0.4 * sin(3.1 * n + i));
            cells->boxes[n].hi[i] = centre[i] + unit * (0.5 + 0.4 * sin(0.7 * n - i));
        }
        ppic_paraboloid *surface = &cells->surfaces[n];
        assert_int_equal(ppic_paraboloid_from_plane(&plane, centre, surface), PPIC_OK);
        memcpy(surface->origin, centre, sizeof centre);
        surface->a = sin(5.0 * n) / unit;
        surface->b = cos(7.0 * n) / unit;
        cells->fractions[n] = share_of(&cells->boxes[n], surface);
        cells->faces[n] = n % 6;
        cells->depths[n] = (1 + n % 25) / 25.0;
    }
}

static ppic_status clip_slabs(const cut_cells *cells, double *shares)
{
    return ppic_clip_slabs(COUNT, cells->boxes, cells->surfaces, cells->faces, cells->depths,
                           shares);
}

static ppic_status divide(const cut_cells *cells, int32_t dimensions, double *children)
{
    return ppic_divide_boxes(COUNT, cells->boxes, cells->surfaces, cells->fractions, dimensions,
                             children);
}

static void a_slab_has_the_share_of_its_box_in_any_unit(void **state)
{
    (void)state;
    for (int power = -30; power <= 30; power += 30) {
        cut_cells cells;
        double shares[COUNT];
        cut_cells_in(pow(10.0, power), &cells);
        assert_int_equal(clip_slabs(&cells, shares), PPIC_OK);
        for (int n = 0; n < COUNT; ++n) {
            ppic_box slab = cells.boxes[n];
            const int axis = cells.faces[n] / 2;
            const double rest = (1.0 - cells.depths[n]) * (slab.hi[axis] - slab.lo[axis]);
            slab.lo[axis] += cells.faces[n] % 2 == 1 ? rest : 0.0;
            slab.hi[axis] -= cells.faces[n] % 2 == 0 ? rest : 0.0;
            assert_near(shares[n], share_of(&slab, &cells.surfaces[n]), 1e-12);
        }
    }
}

static void a_slab_of_no_depth_has_the_share_of_its_face(void **state)
{
    (void)state;
    /* A dome meets the floor of a distant box in a disc of radius 0.4, and misses its lid. */
    const ppic_box box = {{1e6, 1e6, 1e6}, {1e6 + 1.0, 1e6 + 1.0, 1e6 + 1.0}};
    const ppic_paraboloid dome = {{1e6 + 0.5, 1e6 + 0.5, 1e6 + 0.5},
                                  {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}},
                                  .a = 3.125,
                                  .b = 3.125};
    double shares[2];
    assert_int_equal(ppic_clip_slabs(2, (ppic_box[]){box, box}, (ppic_paraboloid[]){dome, dome},
                                     (int32_t[]){4, 5}, (double[]){0.0, 0.0}, shares),
                     PPIC_OK);
    assert_near(shares[0], 0.16 * acos(-1.0), 1e-7);
    assert_near(shares[1], 0.0, 0.0);
}

static void children_are_the_octants_or_their_pairs(void **state)
{
    (void)state;
    cut_cells cells;
    double eights[COUNT][8], fours[COUNT][4];
    cut_cells_in(1.0, &cells);
    assert_int_equal(divide(&cells, 3, (double *)eights), PPIC_OK);
    assert_int_equal(divide(&cells, 2, (double *)fours), PPIC_OK);
    for (int n = 0; n < COUNT; ++n) {
        ppic_phases octants[8];
        assert_int_equal(
            ppic_measure_box_phases(&cells.boxes[n], &cells.surfaces[n], NULL, octants), PPIC_OK);
        for (int k = 0; k < 8; ++k) {
            const double share = 8.0 * octants[k].liquid_volume / volume_of(&cells.boxes[n]);
            assert_near(eights[n][k], share, 1e-12);
            assert_true(share > 0.0 || eights[n][k] == 0.0);
            assert_near(fours[n][k % 4], 0.5 * (eights[n][k % 4] + eights[n][k % 4 + 4]), 1e-12);
        }
    }
}

static void coarsening_undoes_refining_even_if_the_surface_is_wrong(void **state)
{
    (void)state;
    cut_cells cells;
    cut_cells_in(1.0, &cells);
    for (int n = 0; n < COUNT; ++n) {
        const double others[5] = {cells.fractions[n], 1e-11, 1.0 - 1e-11, 0.5, n % 2};
        cells.fractions[n] = others[n % 5];
        cells.surfaces[n].origin[0] += n % 7 == 0 ? 100.0 : 0.0;
        cells.surfaces[n].a = n % 5 == 4 ? signalling_nan() : cells.surfaces[n].a;
    }
    for (int32_t dimensions = 2; dimensions <= 3; ++dimensions) {
        const int count = dimensions == 2 ? 4 : 8;
        double children[8 * COUNT];
        assert_int_equal(divide(&cells, dimensions, children), PPIC_OK);
        for (int n = 0; n < COUNT; ++n) {
            double sum = 0.0;
            for (int k = count * n; k < count * (n + 1); ++k) {
                assert_true(children[k] >= 0.0 && children[k] <= 1.0);
                sum += children[k];
            }
            assert_near(sum / count, cells.fractions[n], 1e-15);
        }
    }
}

static void expect_refusal(const cut_cells *cells, ppic_status of_slabs, ppic_status of_children)
{
    static const double untouched[8 * COUNT];
    double shares[8 * COUNT] = {0.0}, children[8 * COUNT] = {0.0};
    assert_int_equal(clip_slabs(cells, shares), of_slabs);
    assert_int_equal(divide(cells, 3, children), of_children);
    assert_memory_equal(shares, untouched, sizeof shares);
    assert_memory_equal(children, untouched, sizeof children);
}

static void one_bad_cell_leaves_every_result_alone(void **state)
{
    (void)state;
    cut_cells good;
    cut_cells_in(1.0, &good);
    for (int n = 3; n < COUNT; n += COUNT - 4) {
        cut_cells cells = good;
        cells.faces[n] = 6;
        cells.fractions[n] = 1.1;
        expect_refusal(&cells, PPIC_BAD_INDEX, PPIC_BAD_FRACTION);
        cells.faces[n] = 0;
        cells.depths[n] = 1.1;
        cells.fractions[n] = signalling_nan();
        expect_refusal(&cells, PPIC_OUT_OF_RANGE, PPIC_NOT_FINITE);
        cells = good;
        cells.surfaces[n].axes[0][0] += 0.5;
        expect_refusal(&cells, PPIC_BAD_AXES, PPIC_BAD_AXES);
        cells.surfaces[n].origin[1] = signalling_nan();
        expect_refusal(&cells, PPIC_NOT_FINITE, PPIC_NOT_FINITE);
        cells = good;
        cells.boxes[n].hi[2] = cells.boxes[n].lo[2];
        expect_refusal(&cells, PPIC_ZERO_VOLUME, PPIC_ZERO_VOLUME);
        cells.boxes[n].hi[2] -= 1.0;
        expect_refusal(&cells, PPIC_INVERTED_BOX, PPIC_INVERTED_BOX);
    }
    assert_int_equal(clip_slabs(&good, NULL), PPIC_NULL_POINTER);
    assert_int_equal(divide(&good, 2, NULL), PPIC_NULL_POINTER);
    assert_int_equal(divide(&good, 1, good.depths), PPIC_BAD_OPTION);
    assert_int_equal(ppic_clip_slabs(0, NULL, NULL, NULL, NULL, NULL), PPIC_OK);
    assert_int_equal(ppic_divide_boxes(0, NULL, NULL, NULL, 3, NULL), PPIC_OK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slab_has_the_share_of_its_box_in_any_unit),
        cmocka_unit_test(a_slab_of_no_depth_has_the_share_of_its_face),
        cmocka_unit_test(children_are_the_octants_or_their_pairs),
        cmocka_unit_test(coarsening_undoes_refining_even_if_the_surface_is_wrong),
        cmocka_unit_test(one_bad_cell_leaves_every_result_alone)};
    return run_with_traps(tests);
}
