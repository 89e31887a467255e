#include "common/unit_grid.h"

#include "common/program.h"

#include <stdlib.h>
#include <string.h>

const ppic_sides periodic_sides = {.kind = {{PPIC_SIDE_PERIODIC, PPIC_SIDE_PERIODIC},
                                            {PPIC_SIDE_PERIODIC, PPIC_SIDE_PERIODIC},
                                            {PPIC_SIDE_PERIODIC, PPIC_SIDE_PERIODIC}}};

const ppic_sides ring_sides = {
    .kind = {{PPIC_SIDE_PERIODIC, PPIC_SIDE_PERIODIC}, {PPIC_SIDE_WALL, PPIC_SIDE_WALL}}};

static size_t padded_length(const unit_grid *grid)
{
    return (size_t)grid->cells + 2 * (size_t)grid->ghosts;
}

unit_grid create_unit_grid(int cells, int ghosts)
{
    unit_grid grid = {.cells = cells, .ghosts = ghosts, .spacing = 1.0 / cells};
    grid.node_memory = allocate(padded_length(&grid) + 1, sizeof(double));
    for (int i = -ghosts; i <= cells + ghosts; ++i) {
        /* Rounded as a number from 1 to 2, so that every period has the same widths to the bit. */
        const int within = (i % cells + cells) % cells;
        const int period = (i - within) / cells;
        const double shifted = 1.0 + (double)within / cells;
        grid.node_memory[i + ghosts] = shifted + (period - 1);
    }
    for (int axis = 0; axis < 3; ++axis) {
        grid.block.nodes[axis] = grid.node_memory + ghosts;
        grid.block.hi[axis] = cells;
        grid.block.ghosts[axis] = ghosts;
    }
    return grid;
}

unit_grid create_flat_grid(int cells, int ghosts)
{
    unit_grid grid = create_unit_grid(cells, ghosts);
    grid.block.hi[2] = 1;
    grid.block.ghosts[2] = 0;
    return grid;
}

unit_grid create_axial_grid(int cells, int ghosts)
{
    unit_grid grid = create_flat_grid(cells, ghosts);
    grid.block.axisymmetry = PPIC_ABOUT_X;
    return grid;
}

static size_t count_values(const unit_grid *grid)
{
    const size_t n = padded_length(grid);
    return n * n * (size_t)(grid->block.hi[2] + 2 * grid->block.ghosts[2]);
}

void destroy_unit_grid(unit_grid *grid)
{
    free(grid->node_memory);
    grid->node_memory = NULL;
}

ppic_field create_field(const unit_grid *grid)
{
    const size_t n = padded_length(grid);
    ppic_field field = {allocate(count_values(grid), sizeof(double)),
                        {1, (ptrdiff_t)n, (ptrdiff_t)(n * n)}};
    field.data = value_at(&field, grid->ghosts, grid->ghosts, grid->block.ghosts[2]);
    return field;
}

static double *field_memory(const unit_grid *grid, const ppic_field *field)
{
    return value_at(field, -grid->ghosts, -grid->ghosts, -grid->block.ghosts[2]);
}

void destroy_field(const unit_grid *grid, ppic_field *field)
{
    free(field_memory(grid, field));
    field->data = NULL;
}

ppic_moment_fields create_moments(const unit_grid *grid)
{
    ppic_moment_fields fields = {.breaking_thickness = -1.0};
    for (int n = 0; n < COUNT_OF(fields.moments); ++n) {
        fields.moments[n] = create_field(grid);
    }
    return fields;
}

void destroy_moments(const unit_grid *grid, ppic_moment_fields *fields)
{
    for (int n = 0; n < COUNT_OF(fields->moments); ++n) {
        destroy_field(grid, &fields->moments[n]);
    }
}

void copy_field(const unit_grid *grid, const ppic_field *from, const ppic_field *to)
{
    memcpy(field_memory(grid, to), field_memory(grid, from), count_values(grid) * sizeof(double));
}

ppic_box centred_cell(const unit_grid *grid)
{
    const double half = 0.5 * grid->spacing;
    const ppic_box cell = {{-half, -half, -half}, {half, half, half}};
    return cell;
}
