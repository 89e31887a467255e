#include "block/fit/reach.h"

enum { ROW_BITS = 1 << PLACE_BITS };

/* Returns whether any of the cells is solid. */
static bool find_fluid(const reconstruction *job, const int32_t centre[3], int radius,
                       cell_reach *fluid)
{
    const cell_range readable = find_readable(job, centre);
    bool has_solid = false;
    for (int32_t k = -radius; k <= radius; ++k) {
        for (int32_t j = -radius; j <= radius; ++j) {
            for (int32_t i = -radius; i <= radius; ++i) {
                const int32_t cell[3] = {centre[0] + i, centre[1] + j, centre[2] + k};
                const bool is_there = range_contains(&readable, cell);
                const bool is_blocked = is_there && is_solid(job->grid, cell);
                has_solid = has_solid || is_blocked;
                fluid->layers[MOST_RADIUS + k] |= (uint64_t)(is_there && !is_blocked)
                                                  << (uint32_t)stencil_place(i, j, -MOST_RADIUS);
            }
        }
    }
    return has_solid;
}

cell_reach ppic_find_reach(const reconstruction *job, const int32_t centre[3], int radius)
{
    cell_reach fluid = {{0}};
    if (!find_fluid(job, centre, radius, &fluid)) {
        return fluid;
    }
    cell_reach reach = {{0}};
    reach.layers[MOST_RADIUS] = UINT64_C(1) << (uint32_t)stencil_place(0, 0, -MOST_RADIUS);
    for (bool grows = true; grows;) {
        grows = false;
        for (int k = 0; k < MOST_SPAN; ++k) {
            const uint64_t old = reach.layers[k];
            const uint64_t beside = old << 1U | old >> 1U | old << ROW_BITS | old >> ROW_BITS |
                                    (k > 0 ? reach.layers[k - 1] : 0U) |
                                    (k < MOST_SPAN - 1 ? reach.layers[k + 1] : 0U);
            reach.layers[k] |= beside & fluid.layers[k];
            grows = grows || reach.layers[k] != old;
        }
    }
    return reach;
}
