/* Each mixed box's polygon or sample, measured once for all the fits that use it. */
#include "block/fit/box_lanes.h"
#include "geometry/box_plane_polygon.h"
#include "reconstruct/fit.h"

/* A plane that holds a box's fraction, with the box as [-1, 1]^3. */
typedef struct cube_plane {
    wide normal[3], offset;
    polygon_moments polygon;
} cube_plane;

typedef struct lane_boxes {
    wide widths[3], normal[3], fraction;
    bool are_rings;
    wide taper[2];
} lane_boxes;

WIDE_INLINE lane_boxes load_boxes(const patch_batch *batch, const lane_group *group)
{
    lane_boxes boxes;
    for (int axis = 0; axis < 3; ++axis) {
        boxes.normal[axis] = load_lanes(group, batch->normals[axis], 1.0);
        boxes.widths[axis] = load_lanes(group, batch->widths[axis], 1.0);
    }
    boxes.are_rings = load_taper(group, &batch->rings, boxes.taper) != NULL;
    if (boxes.are_rings) {
        flatten_normal(boxes.normal);
    }
    scale_to_one(boxes.normal);
    boxes.fraction = load_lanes(group, batch->fractions, 0.5);
    return boxes;
}

static cube_plane place_in_cube(const lane_boxes *boxes)
{
    cube_plane plane;
    map_normal_to_cube(boxes->normal, boxes->widths, plane.normal);
    if (boxes->are_rings) {
        plane.offset = place_ring_plane(plane.normal, boxes->fraction, boxes->taper);
        plane.polygon = ring_polygon(plane.normal, plane.offset, boxes->taper);
        return plane;
    }
    plane.offset = place_plane(plane.normal, boxes->fraction);
    plane.polygon = cube_polygon(plane.normal, plane.offset);
    return plane;
}

void WIDE(ppic_measure_box_polygons)(const patch_batch *batch)
{
    for (int first = 0; first < batch->count; first += WIDE_LANES) {
        const lane_group group = group_from(first, batch->count);
        const lane_boxes boxes = load_boxes(batch, &group);
        struct {
            polygon_moments polygon;
            wide fraction, say;
        } record = {place_in_cube(&boxes).polygon, boxes.fraction, wide_load(batch->says + first)};
        for (int lane = 0; lane < group.count; ++lane) {
            store_record(&record, sizeof(box_polygon) / sizeof(double), lane,
                         batch->results[first + lane]);
        }
    }
}

WIDE_INLINE void stretch(const wide half[3], wide x[3])
{
    for (int i = 0; i < 3; ++i) {
        x[i] = x[i] * half[i];
    }
}

/* Weighs the points of a ring's sample by r, as its volume does. */
static void weigh_by_radius(const wide taper[2], patch_sample *sample)
{
    /* No more than a sliver on the axis would have. */
    const wide least_radius = splat(LEAST_ASPECT);
    wide sum = splat(0.0);
    for (int n = 0; n < SAMPLE_POINTS; ++n) {
        const wide radius = 1.0 + dot_terms(2, taper, sample->points[n]);
        sample->weights[n] = sample->weights[n] * wide_max(radius, least_radius);
        sum = sum + sample->weights[n];
    }
    const wide over_sum = 1.0 / wide_max(sum, 0.5 * least_radius);
    for (int n = 0; n < SAMPLE_POINTS; ++n) {
        sample->weights[n] = sample->weights[n] * over_sum;
    }
}

static patch_sample sample_group(const patch_batch *batch, const lane_group *group)
{
    lane_boxes boxes = load_boxes(batch, group);
    const void *surfaces[WIDE_LANES];
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        surfaces[lane] = batch->surfaces[lane_cell(group, lane)];
    }
    const lane_paraboloid surface = load_surfaces(surfaces, scale_to_one(boxes.widths));
    const lane_quadric phi = expand_paraboloid(&surface);
    wide half[3];
    wide over_half[3];
    for (int i = 0; i < 3; ++i) {
        half[i] = 0.5 * wide_max(boxes.widths[i], splat(LEAST_ASPECT));
        over_half[i] = 1.0 / half[i];
    }
    find_tangent_normal(&phi, surface.origin, boxes.normal, boxes.normal);
    if (boxes.are_rings) {
        flatten_normal(boxes.normal);
        scale_to_one(boxes.normal);
        normalise_lanes(boxes.normal);
    }
    cube_plane plane = place_in_cube(&boxes);
    if (boxes.are_rings) {
        plane.polygon = cube_polygon(plane.normal, plane.offset);
    }

    stretch(half, plane.polygon.centroid);
    stretch(half, plane.polygon.spread[0]);
    stretch(half, plane.polygon.spread[1]);
    section_sums sums = start_section(&plane.polygon);
    wide corners[CUBE_POLYGON_CORNERS][3];
    find_cube_polygon_corners(plane.normal, plane.offset, corners);
    for (int n = 0; n < CUBE_POLYGON_CORNERS; ++n) {
        stretch(half, corners[n]);
    }
    for (int n = 0; n < CUBE_POLYGON_CORNERS; ++n) {
        add_section_edge(&sums, corners[n], corners[(n + 1) % CUBE_POLYGON_CORNERS]);
    }
    patch_sample sample;
    sample_patch(&sums, boxes.normal, &phi, &sample);
    sample.area = polygon_area(&plane.polygon) * wide_sqrt(wide_load(batch->says + group->first));
    for (int n = 0; n < SAMPLE_POINTS; ++n) {
        stretch(over_half, sample.points[n]);
    }
    if (boxes.are_rings) {
        weigh_by_radius(boxes.taper, &sample);
    }
    return sample;
}

void WIDE(ppic_sample_box_patches)(const patch_batch *batch)
{
    for (int first = 0; first < batch->count; first += WIDE_LANES) {
        const lane_group group = group_from(first, batch->count);
        const patch_sample sample = sample_group(batch, &group);
        for (int lane = 0; lane < group.count; ++lane) {
            store_record(&sample, sizeof(box_sample) / sizeof(double), lane,
                         batch->results[first + lane]);
        }
    }
}
