/* Labels some discs on a periodic grid, and writes what drops.sh draws. */
#include <math.h>
#include <ppic.h>
#include <stdio.h>

enum { WIDE = 28, HIGH = 11, LENGTH = (WIDE + 4) * (HIGH + 4), DISCS = 7 };

/* x, y and the radius, in cells. One with a negative radius is taken away. */
static double discs[DISCS][3] = {{6.6, 4.4, 2.9},   {11.42, 6.55, 2.1}, {27.4, 7.3, 2.4},
                                 {19.3, 5.2, 3.4},  {19.3, 5.2, -3.25}, {19.6, 5.5, 0.25},
                                 {13.45, 1.6, 0.33}};

static double measure_disc(const double point[3], void *context)
{
    const double *disc = context;
    return hypot(remainder(point[0] - disc[0], WIDE), point[1] - disc[1]) - fabs(disc[2]);
}

int main(void)
{
    /* The fractions and the moments; the same for one disc; two labels; the velocity. */
    static double arrays[23][LENGTH];
    double nodes[WIDE + HIGH + 16];
    ppic_field views[23];
    ppic_block block;
    ppic_workspace *workspace = NULL;
    int failed =
        ppic_workspace_create(&workspace) ||
        ppic_make_uniform_block(&(ppic_box){{0, 0, 0}, {WIDE, HIGH, 1}}, (int32_t[]){WIDE, HIGH, 1},
                                WIDE + HIGH + 16, nodes, &block);
    for (int n = 0; n < 23; ++n) {
        failed = failed || ppic_view_array(&block, LENGTH, arrays[n], &views[n]);
    }
    for (int n = 0; n < DISCS; ++n) {
        failed =
            failed || ppic_fill_moments(workspace, &block, &(ppic_shape){measure_disc, discs[n]},
                                        &views[10], &views[11]);
        for (int k = 0; k < 10 * LENGTH; ++k) {
            arrays[k / LENGTH][k % LENGTH] +=
                copysign(1.0, discs[n][2]) * arrays[10 + k / LENGTH][k % LENGTH];
        }
        printf("disc %g %g %g\n", discs[n][0], discs[n][1], fabs(discs[n][2]));
    }
    ppic_moment_fields moments = {.breaking_thickness = -1.0};
    ppic_sides sides = {{{0}}, {{0.0}}};
    for (int k = 0; k < 9; ++k) {
        moments.moments[k] = views[1 + k];
        sides.kind[k % 3][k % 2] = PPIC_SIDE_PERIODIC;
    }
    ppic_body list[DISCS];
    ppic_bodies bodies = {.capacity = DISCS, .list = list, .labels = {views[20], views[21]}};
    if (failed ||
        ppic_step(workspace, &block, &sides, &(ppic_flow){{views[22], views[22], views[22]}, 0.0},
                  &(ppic_step_options){.moments = &moments, .bodies = &bodies},
                  &(ppic_step_fields){.fraction = views[0]}, NULL)) {
        return 1;
    }
    for (int n = 0; n < WIDE * HIGH; ++n) {
        const ptrdiff_t at = n % WIDE + n / WIDE * views[20].stride[1];
        printf("cell %d %d %g %g\n", n % WIDE, n / WIDE, views[20].data[at], views[21].data[at]);
    }
    for (int n = 0; n < bodies.count && n < DISCS; ++n) {
        printf("body %g %g %d\n", list[n].centroid[0], list[n].centroid[1], n + 1);
    }
    ppic_workspace_destroy(workspace);
    return 0;
}
