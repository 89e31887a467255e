#include "sample_grid.h"

#include "testing.h"

#include <math.h>
#include <stdlib.h>

sample_grid *create_sample_grid(const int cells[3], const double size[3], double stretch)
{
    sample_grid *grid = calloc(1, sizeof *grid);
    assert_non_null(grid);
    ptrdiff_t count = 1;
    ptrdiff_t first = 0;
    for (int axis = 0; axis < 3; ++axis) {
        assert_in_range(cells[axis], 1, SAMPLE_MOST_CELLS);
        const int ghosts = cells[axis] > 1 ? SAMPLE_GHOSTS : 0;
        for (int i = -ghosts; i <= cells[axis] + ghosts; ++i) {
            const double x = (double)i / cells[axis] - 0.5;
            grid->nodes[axis][i + ghosts] = size[axis] * (x + stretch * sin(6.0 * x + axis) / 6.0);
        }
        grid->block.nodes[axis] = grid->whole.nodes[axis] = grid->nodes[axis] + ghosts;
        grid->block.hi[axis] = cells[axis];
        grid->block.ghosts[axis] = ghosts;
        grid->whole.lo[axis] = -ghosts;
        grid->whole.hi[axis] = cells[axis] + ghosts;
        grid->fraction.stride[axis] = grid->solid.stride[axis] = count;
        first += ghosts * count;
        count *= cells[axis] + 2 * ghosts;
    }
    grid->memory = calloc(2 * (size_t)count, sizeof(double));
    assert_non_null(grid->memory);
    grid->fraction.data = grid->memory + first;
    grid->solid.data = grid->fraction.data + count;
    assert_int_equal(ppic_workspace_create(&grid->workspace), PPIC_OK);
    return grid;
}

sample_grid *create_sample_cube(int cells)
{
    const int counts[3] = {cells, cells, cells};
    const double size[3] = {1.0, 1.0, 1.0};
    return create_sample_grid(counts, size, 0.0);
}

void destroy_sample_grid(sample_grid *grid)
{
    ppic_workspace_destroy(grid->workspace);
    free(grid->memory);
    free(grid);
}

double *sample_at(const ppic_field *field, const int32_t cell[3])
{
    return field->data +
           (cell[0] * field->stride[0] + cell[1] * field->stride[1] + cell[2] * field->stride[2]);
}

bool nth_sample_cell(const ppic_block *block, int n, int32_t cell[3])
{
    for (int axis = 0; axis < 3; ++axis) {
        const int32_t length = block->hi[axis] - block->lo[axis];
        cell[axis] = block->lo[axis] + n % length;
        n /= length;
    }
    return n == 0;
}

ppic_box sample_box(const sample_grid *grid, const int32_t cell[3])
{
    ppic_box box;
    for (int axis = 0; axis < 3; ++axis) {
        box.lo[axis] = grid->block.nodes[axis][cell[axis]];
        box.hi[axis] = grid->block.nodes[axis][cell[axis] + 1];
    }
    return box;
}

ppic_box centred_sample_box(const sample_grid *grid, const int32_t cell[3])
{
    ppic_box box = sample_box(grid, cell);
    for (int axis = 0; axis < 3; ++axis) {
        box.hi[axis] = 0.5 * (box.hi[axis] - box.lo[axis]);
        box.lo[axis] = -box.hi[axis];
    }
    return box;
}

typedef struct sample_ellipsoid {
    const double *centre, *radii;
} sample_ellipsoid;

static double ellipsoid_level(const double point[3], void *context)
{
    const sample_ellipsoid *body = context;
    double level = -1.0;
    for (int axis = 0; axis < 3; ++axis) {
        const double x = (point[axis] - body->centre[axis]) / body->radii[axis];
        level += x * x;
    }
    return level;
}

void fill_ellipsoid(sample_grid *grid, const double centre[3], const double radii[3])
{
    sample_ellipsoid body = {centre, radii};
    const ppic_shape shape = {ellipsoid_level, &body};
    assert_int_equal(ppic_fill_fractions(grid->workspace, &grid->whole, &shape, &grid->fraction),
                     PPIC_OK);
}

void fill_sample_sphere(sample_grid *grid, double radius)
{
    const double centre[3] = {0.052 * radius, -0.028 * radius, 0.012 * radius};
    const double radii[3] = {radius, radius, radius};
    fill_ellipsoid(grid, centre, radii);
}

void fill_at_random(sample_grid *grid, random_stream *stream)
{
    const double special[] = {0.0, 1.0, -1e-15, 1.0 + 1e-15, 2e-12, 1.0 - 2e-12, 0.5};
    int32_t cell[3];
    for (int n = 0; nth_sample_cell(&grid->whole, n, cell); ++n) {
        const int choice = random_below(stream, 14);
        *sample_at(&grid->fraction, cell) =
            choice < 7 ? special[choice] : random_uniform(stream, 0.0, 1.0);
    }
}

static double interface_mismatch(const ppic_box *box, const ppic_interface *interface,
                                 double fraction)
{
    ppic_moments flat;
    ppic_moments curved;
    assert_int_equal(ppic_clip_box_by_plane(box, &interface->plane, &flat), PPIC_OK);
    assert_int_equal(ppic_clip_box(box, &interface->surface, &curved), PPIC_OK);
    const double whole = 8.0 * box->hi[0] * box->hi[1] * box->hi[2];
    return fmax(fabs(flat.volume / whole - fraction), fabs(curved.volume / whole - fraction));
}

reconstruction_summary summarise_reconstruction(sample_grid *grid, int32_t method, int32_t radius,
                                                double exact_curvature)
{
    const ppic_fit_options options = {method, radius, {0}};
    assert_int_equal(ppic_reconstruct(grid->workspace, &grid->block, &grid->fraction, &options),
                     PPIC_OK);
    reconstruction_summary summary = {0};
    const int32_t *cells = NULL;
    assert_int_equal(ppic_list_mixed_cells(grid->workspace, &cells, &summary.count), PPIC_OK);
    double squares = 0.0;
    double measured = 0.0;
    for (size_t n = 0; n < summary.count; ++n) {
        const int32_t *cell = cells + 3 * n;
        const double fraction = *sample_at(&grid->fraction, cell);
        const ppic_box box = centred_sample_box(grid, cell);
        ppic_interface interface;
        assert_int_equal(ppic_get_interface(grid->workspace, cell, &interface), PPIC_OK);
        assert_true(isfinite(interface.curvature));
        summary.mismatch = fmax(summary.mismatch, interface_mismatch(&box, &interface, fraction));
        if (interface.fell_back != 0.0) {
            assert_true(interface.surface.a == 0.0 && interface.surface.b == 0.0);
            ++summary.fallen_back;
        } else if (fraction > 0.01 && fraction < 0.99) {
            squares += pow(interface.curvature - exact_curvature, 2.0);
            measured += 1.0;
        }
    }
    summary.curvature_error = sqrt(squares / fmax(measured, 1.0));
    return summary;
}
