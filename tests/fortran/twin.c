/* The case of examples/fortran in C, with k fastest and cells from 0. */
#include "ppic.h"
#include "support/testing.h"

#include <stdio.h>

enum { CELLS = 16, GHOSTS = 3, SIDE = CELLS + 2 * GHOSTS, STEPS = 48 };

static double fractions[SIDE][SIDE][SIDE];

static double sphere(const double point[3], void *context)
{
    (void)context;
    const double x = point[0] - 0.5, y = point[1] - 0.4375, z = point[2] - 0.53125;
    return x * x + y * y + z * z - 0.0625;
}

static void carry_drop(void)
{
    double nodes[SIDE + 1];
    for (int i = -GHOSTS; i <= CELLS + GHOSTS; ++i) {
        const double s = (double)((i + CELLS) % CELLS) / CELLS;
        nodes[i + GHOSTS] = (double)i / CELLS + 0.25 * s * (1.0 - s) * (1.0 - 2.0 * s);
    }
    double velocity[3] = {1.0, -1.0, 0.0};
    ppic_block block = {0};
    ppic_flow flow = {.time_step = 1.0 / STEPS};
    ppic_sides sides = {0};
    for (int axis = 0; axis < 3; ++axis) {
        block.nodes[axis] = nodes + GHOSTS;
        block.hi[axis] = CELLS;
        block.ghosts[axis] = GHOSTS;
        flow.velocity[axis].data = &velocity[axis];
        sides.kind[axis][0] = sides.kind[axis][1] = PPIC_SIDE_PERIODIC;
    }
    const ppic_field field = {&fractions[GHOSTS][GHOSTS][GHOSTS], {SIDE * SIDE, SIDE, 1}};
    const ppic_shape shape = {sphere, NULL};

    ppic_workspace *workspace = NULL;
    assert_int_equal(ppic_workspace_create(&workspace), PPIC_OK);
    assert_int_equal(ppic_fill_fractions(workspace, &block, &shape, &field), PPIC_OK);
    const ppic_step_fields fields = {.fraction = field};
    for (int step = 0; step < STEPS; ++step) {
        assert_int_equal(ppic_step(workspace, &block, &sides, &flow, NULL, &fields, NULL), PPIC_OK);
    }
    ppic_workspace_destroy(workspace);
}

static void the_fortran_example_gives_the_bits_of_c(void **state)
{
    (void)state;
    static double fortran[CELLS][CELLS][CELLS];
    FILE *file = fopen("fractions.bin", "rb");
    assert_non_null(file);
    assert_int_equal(fread(fortran, sizeof fortran, 1, file), 1);
    fclose(file);

    carry_drop();
    for (int n = 0; n < CELLS * CELLS * CELLS; ++n) {
        const int i = n % CELLS, j = n / CELLS % CELLS, k = n / (CELLS * CELLS);
        assert_near(fortran[k][j][i], fractions[i + GHOSTS][j + GHOSTS][k + GHOSTS], 0.0);
    }
    assert_near(fortran[CELLS / 2][CELLS / 2][CELLS / 2], 1.0, 1e-12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_fortran_example_gives_the_bits_of_c)};
    return run_with_traps(tests);
}
