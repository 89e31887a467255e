/* The Hartley transform expands in cos + sin. These are eigenvectors of the second difference, so
 * it does the work of Fourier's in real numbers, and it is its own inverse but for a factor. */
#include "poisson.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

poisson_solver create_poisson_solver(int cells)
{
    const size_t n = (size_t)cells;
    const poisson_solver solver = {.cells = cells,
                                   .values = allocate(n * n * n, sizeof(double)),
                                   .rotated = allocate(n * n * n, sizeof(double)),
                                   .slabs = allocate(2 * n * n, sizeof(double)),
                                   .cosines = allocate(n, sizeof(double)),
                                   .sines = allocate(n, sizeof(double))};
    for (int i = 0; i < cells; ++i) {
        const double angle = 2.0 * acos(-1.0) * i / cells;
        solver.cosines[i] = cos(angle);
        solver.sines[i] = sin(angle);
    }
    return solver;
}

void destroy_poisson_solver(poisson_solver *solver)
{
    free(solver->values);
    free(solver->rotated);
    free(solver->slabs);
    free(solver->cosines);
    free(solver->sines);
}

/* Joins the transforms of `radix` interleaved sequences, each of `part` rows, into one. */
static void join_parts(const poisson_solver *solver, ptrdiff_t radix, ptrdiff_t part,
                       const double *restrict parts, double *restrict whole)
{
    const ptrdiff_t n = solver->cells;
    const ptrdiff_t length = radix * part;
    for (ptrdiff_t k = 0; k < length; ++k) {
        const ptrdiff_t wave = k % part;
        const ptrdiff_t mirror = wave > 0 ? part - wave : 0;
        const double *so_far = parts + wave * n;
        double *sum = whole + k * n;
        for (ptrdiff_t r = 1; r < radix; ++r, so_far = sum) {
            const ptrdiff_t angle = r * k * (n / length) % n;
            const double cosine = solver->cosines[angle];
            const double sine = solver->sines[angle];
            const double *forward = parts + (r * part + wave) * n;
            const double *backward = parts + (r * part + mirror) * n;
            for (ptrdiff_t i = 0; i < n; ++i) {
                sum[i] = so_far[i] + cosine * forward[i] + sine * backward[i];
            }
        }
    }
}

/* Cooley and Tukey's recursion across `length` rows that lie `stride` apart. Whole rows take the
 * place of numbers, so the inner loop is long and contiguous. */
static void transform_rows(const poisson_solver *solver, ptrdiff_t length, const double *rows,
                           ptrdiff_t stride, double *result, double *spare)
{
    const ptrdiff_t n = solver->cells;
    if (length == 1) {
        memcpy(result, rows, (size_t)n * sizeof *rows);
        return;
    }
    ptrdiff_t radix = 2;
    while (length % radix != 0) {
        ++radix;
    }
    const ptrdiff_t part = length / radix;
    for (ptrdiff_t r = 0; r < radix; ++r) {
        transform_rows(solver, part, rows + r * stride, radix * stride, spare + r * part * n,
                       result + r * part * n);
    }
    join_parts(solver, radix, part, spare, result);
}

/* Three times over, transforms along the slowest axis and makes that axis the fastest. */
static void transform_cube(poisson_solver *solver)
{
    const ptrdiff_t n = solver->cells;
    for (int pass = 0; pass < 3; ++pass) {
        double *from = solver->values;
        double *to = solver->rotated;
        double *slab = solver->slabs;
        for (ptrdiff_t j = 0; j < n; ++j) {
            transform_rows(solver, n, from + j * n, n * n, slab, slab + n * n);
            for (ptrdiff_t i = 0; i < n; ++i) {
                for (ptrdiff_t k = 0; k < n; ++k) {
                    to[k + n * (i + n * j)] = slab[i + n * k];
                }
            }
        }
        solver->values = to;
        solver->rotated = from;
    }
}

void solve_poisson(poisson_solver *solver)
{
    const int n = solver->cells;
    const double *cosines = solver->cosines;
    const double round_trip = (double)n * n * n;
    transform_cube(solver);
    double *mode = solver->values;
    for (int k = 0; k < n; ++k) {
        for (int j = 0; j < n; ++j) {
            for (int i = j + k == 0; i < n; ++i) {
                mode[i] /= round_trip * 2.0 * (cosines[i] + cosines[j] + cosines[k] - 3.0);
            }
            mode += n;
        }
    }
    solver->values[0] = 0.0;
    transform_cube(solver);
}
