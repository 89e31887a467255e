/* Each mixed cell's polygon, measured once for all the fits that use it. */
#include "geometry/box_plane_polygon.h"
#include "reconstruct/batch_lanes.h"
#include "reconstruct/fit.h"

static void measure_group(const facet_batch *batch, const lane_group *group)
{
    wide normal[3];
    wide widths[3];
    for (int axis = 0; axis < 3; ++axis) {
        normal[axis] = load_lanes(group, batch->normals[axis], 1.0);
        widths[axis] = load_lanes(group, batch->widths[axis], 1.0);
    }
    scale_to_one(normal);
    wide mapped[3];
    map_normal_to_cube(normal, widths, mapped);
    const wide fraction = load_lanes(group, batch->fractions, 0.5);
    const polygon_moments polygon = cube_polygon(mapped, place_plane(mapped, fraction));

    lane_values values[10];
    spill_lanes(polygon.centroid, 3, values);
    spill_lanes(polygon.spread[0], 3, values + 3);
    spill_lanes(polygon.spread[1], 3, values + 6);
    spill_lanes(&polygon.density, 1, values + 9);
    for (int lane = 0; lane < group->count; ++lane) {
        facet *result = batch->results[group->first + lane];
        read_lane(values, 3, lane, result->centroid);
        read_lane(values + 3, 3, lane, result->spread[0]);
        read_lane(values + 6, 3, lane, result->spread[1]);
        result->density = values[9].at[lane];
        result->fraction = batch->fractions[group->first + lane];
        result->weight = batch->method == PPIC_JIBBEN ? fraction_weight(result->fraction) : 1.0;
    }
}

void WIDE(ppic_measure_facets)(const facet_batch *batch)
{
    for (int first = 0; first < batch->count; first += WIDE_LANES) {
        const lane_group group = group_from(first, batch->count);
        measure_group(batch, &group);
    }
}
