#include "mesh/section.h"

#include "geometry/cells.h"
#include "geometry/paraboloid.h"
#include "geometry/triangles.h"

#include <string.h>

/* Smaller polygons than this, in units of the cell, are rounding noise. The tests pass with tenfold
 * either way. */
#define LEAST_AREA 1e-14

/* A plane is moved if it misses the volume of its cell's scarcer phase by more than this share. The
 * tests pass with tenfold either way. */
#define LARGEST_MISS 1e-6

static void cut_section(const mesh_cell *cell, double fraction, cell_section *found)
{
    found->cut = ppic_cut_polyhedron_by_plane(cell->faces, cell->centre, found->normal,
                                              found->height, PLANE_SECOND);
    found->shortfall = fraction * cell->volume - found->cut.volume;
}

static cell_section place_section(const mesh_cell *cell, double fraction, const ppic_plane *plane)
{
    cell_section found;
    const double length = ppic_normalise(plane->normal, found.normal);
    const double level = plane->offset - dot(plane->normal, cell->centre);
    if (fabs(level) < length * measure_box_reach(&cell->bounds, found.normal)) {
        found.height = level / length;
        cut_section(cell, fraction, &found);
        const double scarcer = smaller(fraction, 1.0 - fraction) * cell->volume;
        if (fabs(found.shortfall) <= LARGEST_MISS * scarcer) {
            return found;
        }
    }
    found.height = ppic_find_mesh_height(cell, found.normal, fraction);
    cut_section(cell, fraction, &found);
    return found;
}

/* To the bit. */
static bool are_equal(const void *x, const void *y, size_t bytes)
{
    return memcmp(x, y, bytes) == 0;
}

cell_section ppic_find_section(const mesh_cell *cell, double fraction, const ppic_plane *plane)
{
    section_memo *memo = cell->memo;
    if (memo == NULL) {
        return place_section(cell, fraction, plane);
    }
    if (memo->fraction != fraction || !are_equal(&memo->plane, plane, sizeof *plane)) {
        memo->plane = *plane;
        memo->fraction = fraction;
        memo->section = place_section(cell, fraction, plane);
        memo->has_polygon = false;
    }
    return memo->section;
}

/* p becomes shift + scale p. */
typedef struct change_of_units {
    double shift[3], scale;
} change_of_units;

static change_of_units to_memo(const mesh_cell *cell, const double origin[3], double unit)
{
    change_of_units change = {.scale = unit};
    subtract(origin, cell->centre, change.shift);
    return change;
}

static change_of_units from_memo(const mesh_cell *cell, const double origin[3], double unit)
{
    change_of_units change = {.scale = 1.0 / unit};
    for (int i = 0; i < 3; ++i) {
        change.shift[i] = (cell->centre[i] - origin[i]) * change.scale;
    }
    return change;
}

static void move_polygon(change_of_units change, const polygon_moments *from, polygon_moments *to)
{
    for (int i = 0; i < 3; ++i) {
        to->centroid[i] = change.shift[i] + change.scale * from->centroid[i];
        to->spread[0][i] = change.scale * from->spread[0][i];
        to->spread[1][i] = change.scale * from->spread[1][i];
    }
    to->density = from->density;
}

static void move_sample(change_of_units change, const patch_sample *from, patch_sample *to)
{
    UNROLLED
    for (int n = 0; n < SAMPLE_POINTS; ++n) {
        UNROLLED
        for (int i = 0; i < 3; ++i) {
            to->points[n][i] = change.shift[i] + change.scale * from->points[n][i];
        }
    }
    memcpy(to->weights, from->weights, sizeof to->weights);
    memcpy(to->normal, from->normal, sizeof to->normal);
    to->area = change.scale * (change.scale * from->area);
}

/* u' S v, for the section's second moments S. */
static double project_second_moments(const plane_cut *cut, const double u[3], const double v[3])
{
    const double *s = cut->area_second;
    const double rows[3][3] = {{s[0], s[1], s[2]}, {s[1], s[3], s[4]}, {s[2], s[4], s[5]}};
    return u[0] * dot(rows[0], v) + u[1] * dot(rows[1], v) + u[2] * dot(rows[2], v);
}

static bool measure_section(const mesh_cell *cell, const cell_section *section,
                            const double origin[3], double unit, polygon_moments *polygon)
{
    const double over = 1.0 / unit;
    const double area = over * over;
    const plane_cut *cut = &section->cut;
    double e[3][3];
    ppic_frame_from_normal(section->normal, e);
    const planar_sums sums = {area * cut->area,
                              area * over * dot(e[0], cut->area_first),
                              area * over * dot(e[1], cut->area_first),
                              area * area * project_second_moments(cut, e[0], e[0]),
                              area * area * project_second_moments(cut, e[0], e[1]),
                              area * area * project_second_moments(cut, e[1], e[1])};
    if (sums.area <= LEAST_AREA) {
        return false;
    }
    const polygon_moments flat = planar_polygon(&sums);
    /* Far from the origin, the shortfall restores the digits that the offset has lost. */
    const double height = section->height + section->shortfall / cut->area;
    for (int i = 0; i < 3; ++i) {
        const double foot = (cell->centre[i] - origin[i]) + height * e[2][i];
        polygon->centroid[i] =
            over * foot + flat.centroid[0] * e[0][i] + flat.centroid[1] * e[1][i];
        for (int n = 0; n < 2; ++n) {
            polygon->spread[n][i] = flat.spread[n][0] * e[0][i] + flat.spread[n][1] * e[1][i];
        }
    }
    polygon->density = flat.density;
    return true;
}

static void add_section_edges(const mesh_cell *cell, const cell_section *section,
                              const double origin[3], double unit, section_sums *sums)
{
    triangle_walk walk = start_triangle_walk(cell->faces, cell->centre);
    double corners[3][3];
    while (next_triangle(&walk, corners)) {
        double ends[2][3];
        if (find_triangle_section(corners, section->normal, section->height, ends)) {
            for (int n = 0; n < 6; ++n) {
                const int i = n % 3;
                ends[n / 3][i] = ((cell->centre[i] - origin[i]) + ends[n / 3][i]) / unit;
            }
            add_section_edge(sums, ends[0], ends[1]);
        }
    }
}

bool ppic_measure_section(const mesh_cell *cell, const cell_section *section,
                          const double origin[3], double unit, polygon_moments *polygon)
{
    section_memo *memo = cell->memo;
    if (memo == NULL || !memo->has_polygon) {
        const bool has_area = measure_section(cell, section, origin, unit, polygon);
        if (memo == NULL || !has_area) {
            return has_area;
        }
        move_polygon(to_memo(cell, origin, unit), polygon, &memo->polygon);
        memo->has_polygon = true;
    }
    move_polygon(from_memo(cell, origin, unit), &memo->polygon, polygon);
    return true;
}

void ppic_sample_section(const mesh_cell *cell, const cell_section *section,
                         const polygon_moments *polygon, const lane_quadric *phi,
                         const double origin[3], double unit, patch_sample *sample)
{
    section_sums sums = start_section(polygon);
    add_section_edges(cell, section, origin, unit, &sums);
    sample_patch(&sums, section->normal, phi, sample);
}

void ppic_keep_sample(const mesh_cell *cell, double fraction, const ppic_paraboloid *surface,
                      const double origin[3], double unit, const patch_sample *sample)
{
    if (cell->memo != NULL) {
        cell->memo->surface = *surface;
        cell->memo->sampled_fraction = fraction;
        move_sample(to_memo(cell, origin, unit), sample, &cell->memo->sample);
    }
}

bool ppic_recall_sample(const mesh_cell *cell, double fraction, const ppic_paraboloid *surface,
                        const double origin[3], double unit, patch_sample *sample)
{
    const section_memo *memo = cell->memo;
    if (memo == NULL || memo->sampled_fraction != fraction ||
        !are_equal(&memo->surface, surface, sizeof *surface)) {
        return false;
    }
    move_sample(from_memo(cell, origin, unit), &memo->sample, sample);
    return true;
}
