/* Prints what front.sh draws. A square and two discs, on 32 by 32 cells, grow or shrink by the
 * number of cells that is given. Each line is a cell: i, j, its distance, its patch's centroid and
 * normal, and the wetted shares of its two low faces. */
#include <math.h>
#include <ppic.h>
#include <stdio.h>
#include <stdlib.h>

enum { CELLS = 32, ROW = CELLS + 4, FIELDS = 9 };

static double level(const double p[3], void *context)
{
    (void)context;
    const double square = fmax(fabs(p[0] - 10.0), fabs(p[1] - 10.0)) - 5.0;
    const double large = hypot(p[0] - 21.3, p[1] - 21.4) - 5.2;
    return fmin(fmin(square, large), hypot(p[0] - 23.2, p[1] - 9.6) - 2.4);
}

static void check(ppic_status status)
{
    if (status != PPIC_OK) {
        fprintf(stderr, "%s\n", ppic_status_message(status));
        exit(EXIT_FAILURE);
    }
}

int main(int count, char **arguments)
{
    static double nodes[2 * CELLS + 16], arrays[FIELDS][ROW * ROW];
    const ppic_box box = {{0, 0, 0}, {CELLS, CELLS, 1}};
    ppic_block block;
    ppic_field fields[FIELDS];
    ppic_workspace *workspace = NULL;
    check(
        ppic_make_uniform_block(&box, (int32_t[]){CELLS, CELLS, 1}, 2 * CELLS + 16, nodes, &block));
    for (int n = 0; n < FIELDS; ++n) {
        check(ppic_view_array(&block, (size_t)ROW * ROW, arrays[n], &fields[n]));
    }
    check(ppic_workspace_create(&workspace));
    check(ppic_fill_fractions(workspace, &block, &(ppic_shape){level, NULL}, &fields[7]));

    double speed = count > 1 ? strtod(arguments[1], NULL) : 0.0;
    const ppic_phase_change change = {.speed = {&speed, {0, 0, 0}}};
    const ppic_geometry_fields geometry = {.distance = fields[0],
                                           .centroid = {fields[1], fields[2]},
                                           .normal = {fields[3], fields[4]},
                                           .wetted = {fields[5], fields[6]}};
    const ppic_step_options options = {.phase_change = &change, .geometry = &geometry};
    const ppic_sides walls = {
        .kind = {{PPIC_SIDE_WALL, PPIC_SIDE_WALL}, {PPIC_SIDE_WALL, PPIC_SIDE_WALL}}};
    const ppic_flow rest = {{fields[8], fields[8], fields[8]}, 0.1};
    for (int step = 0; step < 10; ++step) {
        check(ppic_step(workspace, &block, &walls, &rest, &options,
                        &(ppic_step_fields){.fraction = fields[7]}, NULL));
    }
    for (ptrdiff_t n = 0; n < (ptrdiff_t)CELLS * CELLS; ++n) {
        printf("%d %d", (int)(n % CELLS), (int)(n / CELLS));
        for (int k = 0; k < 7; ++k) {
            printf(" %.4g", fields[k].data[n % CELLS + n / CELLS * ROW]);
        }
        printf("\n");
    }
    ppic_workspace_destroy(workspace);
    return 0;
}
