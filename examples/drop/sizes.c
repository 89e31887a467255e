#include "sizes.h"

#include "common/program.h"

#include <stdio.h>

enum { MOST_PRINTED = 8 };

static void print_measure(int number, const char *measure, double value)
{
    char name[64];
    (void)snprintf(name, sizeof name, "drop_%d_%s", number, measure);
    print_result(name, value);
}

void print_drop_sizes(liquid_state *liquid, const ppic_field velocity[3])
{
    ppic_body drops[MOST_PRINTED];
    ppic_bodies bodies = {.capacity = MOST_PRINTED, .list = drops};
    const ppic_flow still = {{velocity[0], velocity[1], velocity[2]}, 0.0};
    const ppic_step_options options = {.fit = &liquid->fit,
                                       .moments = liquid->has_moments ? &liquid->moments : NULL,
                                       .bodies = &bodies};
    check_grid(ppic_step(liquid->workspace, &liquid->block, &liquid->sides, &still, &options,
                         &(ppic_step_fields){.fraction = liquid->fraction}, NULL),
               liquid->workspace, "find the drops");
    print_count("drops", (size_t)bodies.count);
    for (int n = 0; n < bodies.count && n < MOST_PRINTED; ++n) {
        /* That of the sphere with its volume, whose area is the least that it could have. */
        const double diameter = cbrt(6.0 * drops[n].volume / PI);
        print_measure(n + 1, "diameter", diameter);
        print_measure(n + 1, "area_ratio", drops[n].area / (PI * diameter * diameter));
        print_measure(n + 1, "z", drops[n].centroid[2]);
        if (drops[n].wraps[2] != 0) {
            printf("drop_%d_is_unbroken = 1\n", n + 1);
        }
    }
}
