/* Cosines along the axis leave one tridiagonal system in the radius for each. The potential is in
 * units of velocity times a cell's width. A flow solver's projection would replace this file. */
#include "potential.h"

#include <math.h>
#include <string.h>

potential_solver create_potential_solver(const unit_grid *grid)
{
    const int n = grid->cells;
    const potential_solver solver = {*grid,
                                     create_field(grid),
                                     create_field(grid),
                                     create_field(grid),
                                     {create_field(grid), create_field(grid)}};
    for (int m = 0; m < n; ++m) {
        /* These waves are even about x = 0, and vanish in the ghost cell beyond x = 1. */
        const double wave = PI * (m + 0.5) / (n + 0.5);
        for (int k = 0; k < n; ++k) {
            *at(&solver.cosines[0], m, k) = *at(&solver.cosines[1], k, m) =
                sqrt(2.0 / (n + 0.5)) * cos(wave * (k + 0.5));
            *at(&solver.pivots, m, k) =
                1.0 / ((k + 0.5) * (4.0 - 2.0 * cos(wave)) - *at(&solver.pivots, m, k - 1) * k * k);
        }
    }
    return solver;
}

void destroy_potential_solver(potential_solver *solver)
{
    destroy_field(&solver->grid, &solver->potential);
    destroy_field(&solver->grid, &solver->modes);
    destroy_field(&solver->grid, &solver->pivots);
    destroy_field(&solver->grid, &solver->cosines[0]);
    destroy_field(&solver->grid, &solver->cosines[1]);
}

static void transform(int n, const ppic_field *matrix, const ppic_field *from, const ppic_field *to)
{
    for (int j = 0; j < n; ++j) {
        double *row = at(to, 0, j);
        memset(row, 0, (size_t)n * sizeof *row);
        for (int k = 0; k < n; ++k) {
            const double factor = *at(from, k, j), *wave = at(matrix, 0, k);
            for (int i = 0; i < n; ++i) {
                row[i] += factor * wave[i];
            }
        }
    }
}

/* Thomas's algorithm. Row j is weighted by its radius, j + 1/2, and its faces by j and j + 1. */
static void solve_radially(int n, const ppic_field *pivots, const ppic_field *modes)
{
    for (int j = 0; j < n; ++j) {
        for (int m = 0; m < n; ++m) {
            *at(modes, m, j) =
                (j * *at(modes, m, j - 1) - (j + 0.5) * *at(modes, m, j)) * *at(pivots, m, j);
        }
    }
    for (int j = n - 2; j >= 0; --j) {
        for (int m = 0; m < n; ++m) {
            *at(modes, m, j) += (j + 1) * *at(modes, m, j + 1) * *at(pivots, m, j);
        }
    }
}

void solve_potential_flow(const potential_solver *solver, const ppic_field *shares, double outflow,
                          const ppic_field velocity[2])
{
    const int n = solver->grid.cells;
    const double h = solver->grid.spacing;
    const ppic_field *potential = &solver->potential;
    double volume = 0.0;
    for (int cell = 0; cell < n * n; ++cell) {
        volume += *at(shares, cell % n, cell / n) * ring_volume(&solver->grid, cell / n);
    }
    for (int cell = 0; cell < n * n; ++cell) {
        *at(potential, cell % n, cell / n) = *at(shares, cell % n, cell / n) * h * outflow / volume;
    }
    /* From outside, the sources and their mirror image look like one point at the origin. */
    for (int k = 0; k < n; ++k) {
        const double far = -2.0 * outflow / (4.0 * PI * h * h * hypot(n + 0.5, k + 0.5));
        *at(potential, n, k) = *at(potential, k, n) = far;
        *at(potential, n - 1, k) -= far;
        *at(potential, k, n - 1) -= far * n / (n - 0.5);
    }
    transform(n, &solver->cosines[0], potential, &solver->modes);
    solve_radially(n, &solver->pivots, &solver->modes);
    transform(n, &solver->cosines[1], &solver->modes, potential);
    for (int j = 0; j < n; ++j) {
        for (int i = 0; i < n; ++i) {
            *at(&velocity[0], i + 1, j) = *at(potential, i + 1, j) - *at(potential, i, j);
            *at(&velocity[1], i, j + 1) = *at(potential, i, j + 1) - *at(potential, i, j);
        }
    }
}
