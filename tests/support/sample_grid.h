/* A small grid with fractions in all its cells, ghosts too, for the tests of reconstruction. */
#ifndef PPIC_TESTS_SAMPLE_GRID_H
#define PPIC_TESTS_SAMPLE_GRID_H

#include "random.h"

#include <stdbool.h>

enum { SAMPLE_GHOSTS = 3, SAMPLE_MOST_CELLS = 40 };

typedef struct sample_grid {
    ppic_block block;           /* From 0, with x fastest. */
    ppic_block whole;           /* The same with its ghosts as cells. */
    ppic_field fraction, solid; /* `solid` is all zeros, and not yet part of the block. */
    ppic_workspace *workspace;
    double nodes[3][SAMPLE_MOST_CELLS + 2 * SAMPLE_GHOSTS + 1];
    double *memory;
} sample_grid;

/* Centred on 0, with `size` across its cells. Widths vary smoothly by the share `stretch`.
 * An axis of one cell has no ghosts. */
sample_grid *create_sample_grid(const int cells[3], const double size[3], double stretch);

/* Of `cells` equal cells each way across [-1/2, 1/2]^3. */
sample_grid *create_sample_cube(int cells);

void destroy_sample_grid(sample_grid *grid);

double *sample_at(const ppic_field *field, const int32_t cell[3]);

/* Cell n of the block, with x fastest. False past the last. */
bool nth_sample_cell(const ppic_block *block, int n, int32_t cell[3]);

ppic_box sample_box(const sample_grid *grid, const int32_t cell[3]);
ppic_box centred_sample_box(const sample_grid *grid, const int32_t cell[3]);

/* An infinite radius makes a cylinder or a sheet. */
void fill_ellipsoid(sample_grid *grid, const double centre[3], const double radii[3]);

/* Off the grid's symmetry planes. */
void fill_sample_sphere(sample_grid *grid, double radius);

/* Mostly mixed, with some pure cells and some within 1e-11 of pure. */
void fill_at_random(sample_grid *grid, random_stream *stream);

/* What ppic_reconstruct left in the workspace. */
typedef struct reconstruction_summary {
    size_t count, fallen_back;
    double mismatch;        /* The largest error of fraction, for planes and for surfaces. */
    double curvature_error; /* The rms over cells with 0.01 < f < 0.99 that did not fall back. */
} reconstruction_summary;

/* Asserts that it succeeds and that every interface is valid. */
reconstruction_summary summarise_reconstruction(sample_grid *grid, int32_t method, int32_t radius,
                                                double exact_curvature);

#endif
