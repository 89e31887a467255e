/* Solves the seven-point Poisson equation on a periodic cube, to rounding, by fast transforms. */
#ifndef DROP_POISSON_H
#define DROP_POISSON_H

typedef struct poisson_solver {
    int cells;
    double *values;          /* cells^3 without ghosts, i fastest: the source, then the solution. */
    double *rotated;         /* As many again. */
    double *slabs;           /* Two of cells^2. */
    double *cosines, *sines; /* Of 2 pi n / cells. */
} poisson_solver;

/* Any size works. Sizes with small prime factors are fastest. */
poisson_solver create_poisson_solver(int cells);
void destroy_poisson_solver(poisson_solver *solver);

/* Replaces `values` by the field of mean zero whose Laplacian they are, for cells of width 1. */
void solve_poisson(poisson_solver *solver);

#endif
