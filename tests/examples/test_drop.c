/* The solver and the theory that the surface-tension figures rest on. */
#include "drop/liquid.h"
#include "drop/probes.h"
#include "drop/theory.h"
#include "support/random.h"
#include "support/testing.h"

static const double at_rest[3] = {0.0, 0.0, 0.0};

static double laplacian(const double *values, int n, int index)
{
    double sum = -6.0 * values[index];
    for (int stride = 1; stride < n * n * n; stride *= n) {
        const int place = index / stride % n;
        sum += values[index + ((place + 1) % n - place) * stride] +
               values[index + ((place + n - 1) % n - place) * stride];
    }
    return sum;
}

static void the_poisson_solver_inverts_the_laplacian_at_any_size(void **state)
{
    (void)state;
    static double field[18 * 18 * 18];
    random_stream stream = {3};
    for (int n = 12; n <= 18; ++n) {
        poisson_solver solver = create_poisson_solver(n);
        const int count = n * n * n;
        double mean = 0.0;
        for (int i = 0; i < count; ++i) {
            field[i] = random_uniform(&stream, -1.0, 1.0);
            mean += field[i] / count;
        }
        for (int i = 0; i < count; ++i) {
            solver.values[i] = laplacian(field, n, i);
        }
        solve_poisson(&solver);
        for (int i = 0; i < count; ++i) {
            assert_near(solver.values[i], field[i] - mean, 1e-13);
        }
        destroy_poisson_solver(&solver);
    }
}

/* Taylor and Green's vortex, carried at unit speed along each axis, on the low face of a cell. */
static double vortex_speed(int axis, int i, int j, double h, double time)
{
    const double x = 2.0 * PI * ((i + (axis == 0 ? 0.0 : 0.5)) * h - time);
    const double y = 2.0 * PI * ((j + (axis == 1 ? 0.0 : 0.5)) * h - time);
    const double swirl[3] = {sin(x) * cos(y), -cos(x) * sin(y), 0.0};
    return 1.0 + swirl[axis] * exp(-8.0 * PI * PI * standard_case(STATIC).viscosity * time);
}

static double vortex_error(int n)
{
    const double time = 0.125;
    unit_grid grid = create_unit_grid(n, 1);
    fluid_state fluid = create_fluid(&grid, standard_case(STATIC).viscosity, at_rest);
    ppic_field zero = create_field(&grid);
    const ppic_field force[3] = {zero, zero, zero};
    const int side = n + 2;
    for (int m = 0; m < 3 * side * side * side; ++m) {
        const int i = m / 3 % side - 1;
        const int j = m / 3 / side % side - 1;
        *value_at(&fluid.velocity[m % 3], i, j, m / 3 / side / side - 1) =
            vortex_speed(m % 3, i, j, grid.spacing, 0.0);
    }
    const int steps = 2 * n;
    for (int step = 0; step < steps; ++step) {
        assert_true(time / steps <= limit_fluid_step(&fluid));
        advance_fluid(&fluid, force, time / steps);
    }
    double error = 0.0;
    for (int m = 0; m < n * n; ++m) {
        error = fmax(error, fabs(*value_at(&fluid.velocity[0], m % n, m / n, 0) -
                                 vortex_speed(0, m % n, m / n, grid.spacing, time)));
    }
    destroy_field(&grid, &zero);
    destroy_fluid(&fluid);
    destroy_unit_grid(&grid);
    return error;
}

static void a_moving_vortex_converges_at_second_order(void **state)
{
    (void)state;
    assert_near(vortex_error(12) / vortex_error(24), 4.0, 0.3);
}

static void pressure_balances_the_tension_of_a_drop_at_rest(void **state)
{
    (void)state;
    flow_case setup = standard_case(STATIC);
    const ppic_fit_options fit = {0};
    unit_grid grid = create_unit_grid(32, LIQUID_GHOSTS);
    liquid_state liquid = create_liquid(&grid, &fit, false, &setup);
    fluid_state fluid = create_fluid(&grid, standard_case(STATIC).viscosity, at_rest);
    const double step = 2e-3;
    move_liquid(&liquid, fluid.velocity, 0.5 * step);
    advance_fluid(&fluid, liquid.force, step);
    const double jump = 2.0 * TENSION / setup.radius;
    assert_near(measure_pressure_jump(&fluid, &liquid.fraction), jump, 1e-3 * jump);
    assert_true(measure_current(&fluid, at_rest) < 1e-3 * step * jump / grid.spacing);
    destroy_fluid(&fluid);
    destroy_liquid(&liquid);
    destroy_unit_grid(&grid);
}

/* The values are the roots of the closed forms for an unbounded fluid, with y = r sqrt(s / nu):
 *   drop  s^2 r^3 = -24 (1/5 - y i2(y) k2(y)), with k2 ~ exp(-y) / y
 *   jet   s^2 r^3 = x^2 (1 - x^2) (I1(x) K1(x) - I1(z) K1(z)), with x = 2 pi r, z^2 = x^2 + y^2 */
static void theory_nears_that_of_an_unbounded_fluid(void **state)
{
    (void)state;
    const flow_case drop = standard_case(OSCILLATING);
    const flow_case jet = standard_case(JET);
    const double complex oscillation = predict_exponent(&drop, standard_case(STATIC).viscosity);
    assert_near(cimag(oscillation), 16.400, 0.01 * 16.400);
    assert_near(creal(oscillation), -1.269, 0.02 * 1.269);
    assert_near(creal(predict_exponent(&jet, standard_case(STATIC).viscosity)), 6.0515,
                0.002 * 6.0515);
}

static void the_fit_recovers_a_damped_wave_and_a_growing_one(void **state)
{
    (void)state;
    double damped[100];
    double growing[100];
    for (int n = 0; n < 100; ++n) {
        const double time = 0.007 * n;
        damped[n] = exp(-1.3 * time) * cos(16.0 * time + 0.4);
        growing[n] = exp(6.0 * time) + 0.8 * exp(-7.0 * time);
    }
    assert_near(cabs(fit_exponent(damped, 100, 0.007) - (-1.3 + 16.0 * I)), 0.0, 1e-10);
    assert_near(cabs(fit_exponent(growing, 100, 0.007) - 6.0), 0.0, 1e-9);
}

/* The drop's mean velocity, mode by mode of the box. The sheet of force G (e - 3 cos n) has the
 * solenoidal transform -4 pi R^2 G j2(k R) (e - k k . e / k^2), and the drop that of
 * 3 j1(k R) / (k R). Over a cubic shell the bracket's mean is 2/3. */
static void the_speed_of_migration_is_that_of_a_lattice_sum(void **state)
{
    (void)state;
    enum { REACH = 60 };
    const flow_case setup = standard_case(THERMOCAPILLARY);
    const double r = setup.radius;
    double sum = 0.0;
    for (int index = 1; index < REACH * REACH * REACH; ++index) {
        const int i = index % REACH, j = index / REACH % REACH, k = index / (REACH * REACH);
        const double wave = 2.0 * PI * sqrt(i * i + j * j + k * k), x = wave * r;
        const double j1 = (sin(x) / x - cos(x)) / x, j2 = 3.0 * j1 / x - sin(x) / x;
        const int images = (1 + (i > 0)) * (1 + (j > 0)) * (1 + (k > 0));
        sum -= images * 4.0 * PI * r * r * j2 * (2.0 / 3.0) * (3.0 * j1 / x) / (wave * wave);
    }
    assert_near(sum * TENSION_GRADIENT / setup.viscosity / predict_migration(&setup), 1.0, 1e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_poisson_solver_inverts_the_laplacian_at_any_size),
        cmocka_unit_test(a_moving_vortex_converges_at_second_order),
        cmocka_unit_test(pressure_balances_the_tension_of_a_drop_at_rest),
        cmocka_unit_test(theory_nears_that_of_an_unbounded_fluid),
        cmocka_unit_test(the_speed_of_migration_is_that_of_a_lattice_sum),
        cmocka_unit_test(the_fit_recovers_a_damped_wave_and_a_growing_one),
    };
    return run_with_traps(tests);
}
