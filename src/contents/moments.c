#include "contents/moments.h"

#include "geometry/numbers.h"

#include <math.h>
#include <string.h>

/* Jacobi's method converges quadratically. Four sweeps leave an angle of under 1e-8. */
enum { JACOBI_SWEEPS = 4 };
#define LEAST_TURN 1e-8

static void add_triangle(const double *p, const double *q, const double *r, flux_surface *surface)
{
    for (int i = 0; i < 3; ++i) {
        surface->corners[0][i][surface->count] = p[i];
        surface->corners[1][i][surface->count] = q[i];
        surface->corners[2][i][surface->count] = r[i];
    }
    ++surface->count;
}

/* The corner's two ends, below and above. */
static void extrude_corner(const double corner[2], const double depth[3], double ends[2][3])
{
    const double half = 0.5 * (depth[0] * corner[0] + depth[1] * corner[1] + depth[2]);
    for (int side = 0; side < 2; ++side) {
        ends[side][0] = corner[0];
        ends[side][1] = corner[1];
        ends[side][2] = side == 0 ? -half : half;
    }
}

void ppic_extrude_polygon(const double (*corners)[2], int count, const double depth[3],
                          flux_surface *prism)
{
    double first[2][3], from[2][3], to[2][3];
    prism->count = 0;
    extrude_corner(corners[0], depth, first);
    for (int n = 0; n < count; ++n) {
        extrude_corner(corners[n], depth, from);
        extrude_corner(corners[(n + 1) % count], depth, to);
        add_triangle(from[0], to[0], to[1], prism);
        add_triangle(from[0], to[1], from[1], prism);
        if (n > 0 && n + 1 < count) {
            add_triangle(first[0], to[0], from[0], prism);
            add_triangle(first[1], from[1], to[1], prism);
        }
    }
}

/* A ring's moments along z are left as a box's, since no fit reads them. */
ppic_status ppic_frame_box(const double widths[3], unsigned flat_axes, int radial, double radius,
                           cell_frame *frame)
{
    *frame = (cell_frame){.volume = 1.0, .whole = {1.0}, .flat_axes = flat_axes};
    for (int i = 0; i < 3; ++i) {
        const double width = i == 2 && radial >= 0 ? TWO_PI * radius : widths[i];
        if (width < LEAST_FRAME_WIDTH) {
            return PPIC_OUT_OF_RANGE;
        }
        frame->from_cell[i][i] = width;
        frame->to_cell[i][i] = 1.0 / width;
        frame->volume *= width;
        frame->hoop[i] = i == radial ? 1.0 / radius : 0.0;
        frame->whole[FIRST_MOMENT + i] = i == radial ? width / (12.0 * radius) : 0.0;
        frame->whole[second_moment(i, i)] = 1.0 / 12.0;
        frame->bounds.hi[i] = i == 2 && radial >= 0 ? 1.0 : 0.5;
        frame->bounds.lo[i] = -frame->bounds.hi[i];
    }
    return PPIC_OK;
}

void ppic_shape_box(const cell_frame *frame, flux_surface *boundary)
{
    static const double square[4][2] = {{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}};
    const double *first = frame->whole + FIRST_MOMENT;
    const double depth[3] = {12.0 * first[0], 12.0 * first[1], 1.0};
    ppic_extrude_polygon(square, 4, depth, boundary);
}

affine_map ppic_enter_cell(const cell_frame *frame, const double centre[3])
{
    affine_map map;
    for (int i = 0; i < 3; ++i) {
        memcpy(map.rows[i], frame->to_cell[i], sizeof frame->to_cell[i]);
        map.rows[i][3] = -dot(frame->to_cell[i], centre);
    }
    return map;
}

void ppic_map_moments(const affine_map *map, const double from[MOMENTS], double to[MOMENTS])
{
    to[0] = from[0];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const double *row = map->rows[i];
        double by[3]; /* The integrals of the new coordinate times each old one. */
        to[FIRST_MOMENT + i] = dot(row, from + FIRST_MOMENT) + row[3] * from[0];
        UNROLLED
        for (int k = 0; k < 3; ++k) {
            by[k] = row[0] * from[second_moment(0, k)] + row[1] * from[second_moment(1, k)] +
                    row[2] * from[second_moment(2, k)] + row[3] * from[FIRST_MOMENT + k];
        }
        UNROLLED
        for (int j = 0; j <= i; ++j) {
            to[second_moment(i, j)] =
                dot(map->rows[j], by) + map->rows[j][3] * to[FIRST_MOMENT + i];
        }
    }
}

void ppic_add_to_cell(const cell_frame *frame, const double centre[3], double sign,
                      const double moments[MOMENTS], double sums[MOMENTS])
{
    const affine_map map = ppic_enter_cell(frame, centre);
    const double factor = sign / frame->volume;
    double mapped[MOMENTS];
    ppic_map_moments(&map, moments, mapped);
    for (int k = 0; k < MOMENTS; ++k) {
        sums[k] += factor * mapped[k];
    }
}

blob ppic_find_blob(const double moments[MOMENTS], const ppic_box *bounds)
{
    const double inverse = 1.0 / moments[0];
    blob found;
    found.volume = moments[0];
    for (int i = 0; i < 3; ++i) {
        const double centre =
            clamp(moments[FIRST_MOMENT + i] * inverse, bounds->lo[i], bounds->hi[i]);
        const double most = (bounds->hi[i] - centre) * (centre - bounds->lo[i]);
        found.centre[i] = centre;
        found.spread[i][i] =
            clamp(moments[second_moment(i, i)] * inverse - centre * centre, 0.0, most);
        for (int j = 0; j < i; ++j) {
            const double joint = moments[second_moment(i, j)] * inverse - centre * found.centre[j];
            const double square = found.spread[i][i] * found.spread[j][j];
            found.spread[i][j] = found.spread[j][i] =
                joint * joint <= square ? joint : copysign(sqrt(square), joint);
        }
    }
    return found;
}

void ppic_find_blob_moments(const blob *phase, double moments[MOMENTS])
{
    moments[0] = phase->volume;
    for (int i = 0; i < 3; ++i) {
        moments[FIRST_MOMENT + i] = phase->volume * phase->centre[i];
        for (int j = 0; j <= i; ++j) {
            moments[second_moment(i, j)] =
                phase->volume * (phase->spread[i][j] + phase->centre[i] * phase->centre[j]);
        }
    }
}

static void turn_pair(double *x, double *y, double cosine, double sine)
{
    const double old = *x;
    *x = cosine * old - sine * *y;
    *y = sine * old + cosine * *y;
}

/* Clears the entry between two axes. Returns whether that took a turn. */
static bool rotate(double a[3][3], int p, int q, double axes[3][3])
{
    const double gap = a[q][q] - a[p][p], joint = a[p][q];
    if (fabs(joint) <= LEAST_TURN * fabs(gap) + LEAST_SUM) {
        return false;
    }
    const double tangent =
        2.0 * joint / copysign(fabs(gap) + sqrt(gap * gap + 4.0 * joint * joint), gap);
    const double cosine = 1.0 / sqrt(1.0 + tangent * tangent), sine = tangent * cosine;
    const int r = 3 - p - q;
    a[p][p] -= tangent * joint;
    a[q][q] += tangent * joint;
    a[p][q] = a[q][p] = 0.0;
    turn_pair(&a[r][p], &a[r][q], cosine, sine);
    a[p][r] = a[r][p];
    a[q][r] = a[r][q];
    for (int k = 0; k < 3; ++k) {
        turn_pair(&axes[p][k], &axes[q][k], cosine, sine);
    }
    return true;
}

void ppic_find_principal_axes(const double spread[3][3], unsigned flat_axes, double variances[3],
                              double axes[3][3])
{
    double a[3][3], turned[3][3];
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            const bool is_flat = is_flat_axis(flat_axes, i) || is_flat_axis(flat_axes, j);
            turned[i][j] = i == j;
            a[i][j] = is_flat ? (i == j) * PPIC_MAX_MAGNITUDE : spread[i][j];
        }
    }
    bool has_turned = true;
    for (int sweep = 0; sweep < JACOBI_SWEEPS && has_turned; ++sweep) {
        has_turned = false;
        for (int p = 0; p < 3; ++p) {
            has_turned |= rotate(a, p, (p + 1) % 3, turned);
        }
    }
    for (int i = 0; i < 3; ++i) {
        int rank = 0;
        for (int j = 0; j < 3; ++j) {
            rank += a[j][j] > a[i][i] || (a[j][j] == a[i][i] && j < i);
        }
        variances[rank] = larger(a[i][i], 0.0);
        memcpy(axes[rank], turned[i], sizeof turned[i]);
    }
    cross(axes[0], axes[1], axes[2]);
}

static void make_unit(double vector[3])
{
    const double inverse = 1.0 / sqrt(dot(vector, vector));
    for (int i = 0; i < 3; ++i) {
        vector[i] *= inverse;
    }
}

void ppic_frame_normal(const double normal[3], unsigned flat_axes, double axes[3][3])
{
    int widest = 0, least = 0;
    double sizes[3];
    for (int i = 0; i < 3; ++i) {
        sizes[i] = is_flat_axis(flat_axes, i) ? -1.0 : fabs(normal[i]);
        widest = sizes[i] > sizes[widest] ? i : widest;
        least = sizes[i] < sizes[least] ? i : least;
    }
    double across[3];
    for (int i = 0; i < 3; ++i) {
        axes[2][i] = sizes[i] > 0.0 ? normal[i] / sizes[widest] : i == widest;
        across[i] = i == (least != widest ? least : (widest + 1) % 3);
    }
    make_unit(axes[2]);
    cross(axes[2], across, axes[1]);
    make_unit(axes[1]);
    cross(axes[1], axes[2], axes[0]);
}
