/* A drop of water flies through still air, in a periodic square of 1 cm. The solver is staggered,
 * inviscid and of first order. docs/tutorial.md walks through it. */
#include <ppic.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { N = 32, SIDE = N + 4, SIZE = SIDE * SIDE, CELLS = N * N, STEPS = 400 };

static const double width = 0.01, radius = 0.0025, speed = 0.1;
static const double water = 1000.0, air = 1.2, tension = 0.072;

/* The solver's own arrays, with two ghost layers. Those with a [2] are on the faces across x, y. */
static double nodes[2 * N + 16], f[SIZE], p[SIZE];
static double u[2][SIZE], rho[2][SIZE], old_rho[2][SIZE], force[2][SIZE], mass[2][2][SIZE];

/* The place in those arrays of cell n, or of the one so many cells from it along an axis. */
static int at(int n, int axis, int shift)
{
    const int i = (n % N + (axis == 0 ? shift : 0) + N) % N;
    const int j = (n / N + (axis == 1 ? shift : 0) + N) % N;
    return (j + 2) * SIDE + i + 2;
}

/* ---- The coupling --------------------------------------------------------------------------- */

static ppic_workspace *workspace;
static ppic_block block;
static ppic_flow flow;
static ppic_step_fields fields;

static double drop(const double x[3], void *context)
{
    (void)context;
    return hypot(x[0] - 0.5 * width, x[1] - 0.5 * width) - radius;
}

static ppic_field view(double *array)
{
    ppic_field field = {0}; /* It stays empty if the length is wrong. */
    ppic_view_array(&block, SIZE, array, &field);
    return field;
}

static ppic_status couple(void)
{
    const ppic_box box = {{0, 0, 0}, {width, width, 1}};
    ppic_status status =
        ppic_make_uniform_block(&box, (int32_t[]){N, N, 1}, 2 * N + 16, nodes, &block);
    flow = (ppic_flow){.velocity = {view(u[0]), view(u[1])}};
    fields = (ppic_step_fields){
        view(f),
        .force = {view(force[0]), view(force[1])},
        .density = {view(rho[0]), view(rho[1])},
        .mass_flux = {{view(mass[0][0]), view(mass[0][1])}, {view(mass[1][0]), view(mass[1][1])}},
        .liquid_density = water,
        .gas_density = air};
    status = status ? status : ppic_workspace_create(&workspace);
    return status ? status
                  : ppic_fill_fractions(workspace, &block, &(ppic_shape){drop, NULL},
                                        &fields.fraction);
}

static ppic_status move_interface(double time_step)
{
    const int32_t wrap = PPIC_SIDE_PERIODIC;
    const ppic_sides sides = {.kind = {{wrap, wrap}, {wrap, wrap}}};
    const ppic_step_options options = {.tension = tension};
    flow.time_step = time_step;
    return ppic_step(workspace, &block, &sides, &flow, &options, &fields, NULL);
}

/* ---- The solver ----------------------------------------------------------------------------- */

/* Momentum moves with the mass. It takes the velocity upwind. */
static void move_momentum(int a, double time_step)
{
    static double momentum[SIZE];
    const double volume = width * width / CELLS;
    for (int n = 0; n < CELLS; ++n) {
        momentum[at(n, 0, 0)] = old_rho[a][at(n, 0, 0)] * volume * u[a][at(n, 0, 0)];
    }
    for (int n = 0; n < 2 * CELLS; ++n) {
        const int b = n / CELLS, below = at(n % CELLS, b, -1), above = at(n % CELLS, b, 0);
        const double carried = mass[a][b][above] * u[a][mass[a][b][above] > 0 ? below : above];
        momentum[below] -= carried;
        momentum[above] += carried;
    }
    for (int n = 0; n < CELLS; ++n) {
        const int face = at(n, 0, 0);
        u[a][face] = (momentum[face] / volume + time_step * force[a][face]) / rho[a][face];
    }
}

/* The velocity that the pressure q takes from the low face of the cell `shift` along an axis. */
static double find_push(const double *q, int n, int axis, int shift, double time_step)
{
    const int face = at(n, axis, shift);
    return time_step * (q[face] - q[at(n, axis, shift - 1)]) / (width / N) / rho[axis][face];
}

/* Conjugate gradients, until the divergence is 1e-12 of the drop's speed. */
static void project(double time_step)
{
    static double residual[CELLS], way[SIZE], change[CELLS];
    double size = 0.0, last_size = HUGE_VAL;
    memset(p, 0, sizeof p);
    for (int n = 0; n < CELLS; ++n) {
        residual[n] = u[0][at(n, 0, 0)] - u[0][at(n, 0, 1)] + u[1][at(n, 1, 0)] - u[1][at(n, 1, 1)];
        size += residual[n] * residual[n];
    }
    for (int round = 0; round < 10 * CELLS && sqrt(size) > 1e-12 * speed; ++round) {
        double slope = 0.0;
        for (int n = 0; n < CELLS; ++n) {
            way[at(n, 0, 0)] = residual[n] + size / last_size * way[at(n, 0, 0)];
        }
        for (int n = 0; n < CELLS; ++n) {
            change[n] = find_push(way, n, 0, 0, time_step) - find_push(way, n, 0, 1, time_step) +
                        find_push(way, n, 1, 0, time_step) - find_push(way, n, 1, 1, time_step);
            slope += way[at(n, 0, 0)] * change[n];
        }
        last_size = size;
        size = 0.0;
        for (int n = 0; n < CELLS; ++n) {
            p[at(n, 0, 0)] += last_size / slope * way[at(n, 0, 0)];
            residual[n] -= last_size / slope * change[n];
            size += residual[n] * residual[n];
        }
    }
    for (int n = 0; n < 2 * CELLS; ++n) {
        u[n / CELLS][at(n % CELLS, 0, 0)] -= find_push(p, n % CELLS, n / CELLS, 0, time_step);
    }
}

static void print_state(int step)
{
    double area = 0.0, momentum = 0.0, sums[2] = {0.0, 0.0}, counts[2] = {0.0, 0.0};
    for (int n = 0; n < CELLS; ++n) {
        const int cell = at(n, 0, 0), is_water = f[cell] > 0.5;
        area += f[cell] * width * width / CELLS;
        momentum += rho[0][cell] * u[0][cell] * width * width / CELLS;
        if (fabs(f[cell] - is_water) < 1e-9) {
            sums[is_water] += p[cell];
            counts[is_water] += 1.0;
        }
    }
    printf("step %4d: area %.9f mm2, momentum %.4f g/s, pressure jump %.2f Pa\n", step, 1e6 * area,
           1e3 * momentum, sums[1] / counts[1] - sums[0] / counts[0]);
}

int main(void)
{
    double time_step = 0.0;
    ppic_status status = couple();
    status = status ? status : ppic_capillary_time_step(tension, width / N, water, air, &time_step);
    status = status ? status : move_interface(0.0); /* For the densities. */
    time_step *= 0.5;
    for (int n = 0; n < CELLS && status == PPIC_OK; ++n) {
        const int face = at(n, 0, 0);
        u[0][face] = speed * (1.0 - air / rho[0][face]);
    }
    for (int step = 1; step <= STEPS && status == PPIC_OK; ++step) {
        project(time_step);
        if (step % (STEPS / 4) == 0) {
            print_state(step);
        }
        memcpy(old_rho, rho, sizeof rho);
        status = move_interface(time_step);
        move_momentum(0, time_step);
        move_momentum(1, time_step);
    }
    if (status != PPIC_OK) {
        fprintf(stderr, "libppic: %s\n", ppic_status_message(status));
    }
    ppic_workspace_destroy(workspace);
    return status != PPIC_OK;
}
