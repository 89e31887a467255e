#include "contents/contents.h"

#include "geometry/paraboloid.h"
#include "geometry/validate.h"

#include <float.h>
#include <math.h>

enum { LINEAR_TERMS = 3, PACKED_KIND = CONTENTS_WIDTH - 1 };

static void copy_terms(const double *from, int count, double terms[QUADRATIC_TERMS])
{
    for (int k = 0; k < QUADRATIC_TERMS; ++k) {
        terms[k] = k < count ? from[k] : 0.0;
    }
}

void ppic_expand_contents(const contents *held, double middle[QUADRATIC_TERMS],
                          double half[QUADRATIC_TERMS])
{
    const double *p = held->p;
    if (held->kind == HOLDS_SURFACE) {
        copy_terms(p, QUADRATIC_TERMS, middle);
        copy_terms(p, 0, half);
    } else if (held->kind == HOLDS_FILM) {
        copy_terms(p + FILM_MIDDLE, QUADRATIC_TERMS, middle);
        copy_terms(p, LINEAR_TERMS, half);
    } else if (held->kind == HOLDS_LENS) {
        copy_terms(p + LENS_MIDDLE, LINEAR_TERMS, middle);
        copy_terms(p, QUADRATIC_TERMS, half);
    } else {
        const double k = p[THREAD_K], y0 = p[THREAD_Y0], s = p[THREAD_S];
        const double terms[QUADRATIC_TERMS] = {p[0] - k * y0 * y0, -2.0 * k * y0 * s, 2.0 * k * y0,
                                               -k * s * s,         2.0 * k * s,       -k};
        copy_terms(p + THREAD_MIDDLE, LINEAR_TERMS + 1, middle);
        copy_terms(terms, QUADRATIC_TERMS, half);
    }
}

void ppic_find_sheet_heights(const contents *held, int sheet, double heights[QUADRATIC_TERMS])
{
    double half[QUADRATIC_TERMS];
    ppic_expand_contents(held, heights, half);
    for (int k = 0; k < QUADRATIC_TERMS; ++k) {
        heights[k] += sheet == UPPER ? half[k] : -half[k];
    }
}

/* A box, and the frame's coordinates over it. */
typedef struct framed_box {
    const sheet_frame *frame;
    double centre[3], half[3];
    double at[3], span[2]; /* At its centre, and how far x and y stray from there. */
} framed_box;

static framed_box frame_box(const sheet_frame *frame, const ppic_box *bounds)
{
    framed_box box = {.frame = frame};
    for (int i = 0; i < 3; ++i) {
        box.centre[i] = 0.5 * (bounds->lo[i] + bounds->hi[i]);
        box.half[i] = 0.5 * (bounds->hi[i] - bounds->lo[i]);
        box.span[0] += fabs(frame->rows[0][i]) * box.half[i];
        box.span[1] += fabs(frame->rows[1][i]) * box.half[i];
    }
    for (int k = 0; k < 3; ++k) {
        box.at[k] = dot(frame->rows[k], box.centre) + frame->rows[k][3];
    }
    return box;
}

/* Of rise z - h(x, y), at the box's centre. */
static double find_gradient(const framed_box *box, double rise, const double h[QUADRATIC_TERMS],
                            double gradient[3])
{
    const double(*rows)[4] = box->frame->rows;
    double slopes[2];
    const double height = evaluate_quadratic(h, box->at[0], box->at[1], slopes);
    for (int i = 0; i < 3; ++i) {
        gradient[i] = rise * rows[2][i] - slopes[0] * rows[0][i] - slopes[1] * rows[1][i];
    }
    return rise * box->at[2] - height;
}

/* The sign of that function if it has one all over the box, and otherwise 0. */
static int find_sign(const framed_box *box, double rise, const double h[QUADRATIC_TERMS])
{
    double gradient[3];
    const double bend_x = h[3] * box->span[0] * box->span[0];
    const double bend_y = h[5] * box->span[1] * box->span[1];
    const double middle = find_gradient(box, rise, h, gradient) - 0.5 * (bend_x + bend_y);
    double spread = 0.5 * (fabs(bend_x) + fabs(bend_y)) + fabs(h[4]) * box->span[0] * box->span[1];
    for (int i = 0; i < 3; ++i) {
        spread += fabs(gradient[i]) * box->half[i];
    }
    return middle >= spread ? 1 : middle <= -spread ? -1 : 0;
}

/* Adds the plane rise z = h(x, y) if it meets the box, and returns the sign of the difference. */
static int add_plane(const framed_box *box, double rise, const double h[QUADRATIC_TERMS],
                     placed_contents *placed)
{
    const int sign = find_sign(box, rise, h);
    if (sign == 0) {
        cutting_plane *plane = &placed->planes[placed->plane_count++];
        const double height = find_gradient(box, rise, h, plane->normal);
        double way[3]; /* Along the normal, if the box were a cube. */
        for (int i = 0; i < 3; ++i) {
            way[i] = box->half[i] * box->half[i] * plane->normal[i];
        }
        const double reach = height / larger(dot(way, plane->normal), DBL_MIN);
        for (int i = 0; i < 3; ++i) {
            plane->hub[i] = box->centre[i] - reach * way[i];
        }
    }
    return sign;
}

static contents_form place_thread(const contents *held, const framed_box *box,
                                  placed_contents *placed)
{
    const double *p = held->p;
    const double width = sqrt(larger(p[0], 0.0) / p[THREAD_K]);
    const double edges[2][QUADRATIC_TERMS] = {{width + p[THREAD_Y0], p[THREAD_S], -1.0},
                                              {width - p[THREAD_Y0], -p[THREAD_S], 1.0}};
    return p[0] <= 0.0 || add_plane(box, 0.0, edges[0], placed) > 0 ||
                   add_plane(box, 0.0, edges[1], placed) > 0
               ? NOWHERE_IN_BOX
               : BETWEEN_SHEETS;
}

static contents_form place_sheets(const contents *held, const framed_box *box,
                                  placed_contents *placed)
{
    double middle[QUADRATIC_TERMS], half[QUADRATIC_TERMS];
    ppic_expand_contents(held, middle, half);
    for (int k = 0; k < QUADRATIC_TERMS; ++k) {
        placed->heights[UPPER][k] = middle[k] + half[k];
        placed->heights[LOWER][k] = middle[k] - half[k];
    }
    const int upper = find_sign(box, 1.0, placed->heights[UPPER]);
    const int lower = held->kind == HOLDS_SURFACE ? 1 : find_sign(box, 1.0, placed->heights[LOWER]);
    if (upper > 0 || lower < 0) {
        return NOWHERE_IN_BOX;
    }
    if (upper < 0 || lower > 0) {
        return upper == 0 ? BELOW_UPPER : lower == 0 ? ABOVE_LOWER : ALL_OF_BOX;
    }
    if (held->kind == HOLDS_THREAD) {
        return place_thread(held, box, placed);
    }
    if (held->kind == HOLDS_FILM) {
        return add_plane(box, 0.0, half, placed) > 0 ? NOWHERE_IN_BOX : BETWEEN_SHEETS;
    }
    const int side = add_plane(box, 1.0, middle, placed);
    return side == 0 ? BACK_TO_BACK : side > 0 ? BELOW_UPPER : ABOVE_LOWER;
}

void ppic_place_contents(const contents *held, const affine_map *to_cell, const ppic_box *bounds,
                         placed_contents *placed)
{
    double(*rows)[4] = placed->frame.rows;
    double *axis = placed->frame.axis;
    for (int k = 0; k < 3; ++k) {
        const double *e = held->axes[k];
        for (int i = 0; i < 4; ++i) {
            rows[k][i] = e[0] * to_cell->rows[0][i] + e[1] * to_cell->rows[1][i] +
                         e[2] * to_cell->rows[2][i];
        }
        rows[k][3] -= dot(e, held->origin);
    }
    cross(rows[0], rows[1], axis);
    const double shrink = 1.0 / dot(axis, rows[2]);
    for (int i = 0; i < 3; ++i) {
        axis[i] *= shrink;
    }
    const framed_box box = frame_box(&placed->frame, bounds);
    placed->plane_count = 0;
    placed->form = place_sheets(held, &box, placed);
}

void ppic_place_surface(const ppic_paraboloid *surface, double length, placed_contents *placed)
{
    *placed = (placed_contents){.form = BELOW_UPPER,
                                .heights = {{0.0, -surface->sx, -surface->sy, -surface->a * length,
                                             0.0, -surface->b * length}}};
    for (int k = 0; k < 3; ++k) {
        for (int i = 0; i < 3; ++i) {
            placed->frame.rows[k][i] = surface->axes[k][i] / length;
        }
        placed->frame.rows[k][3] = -dot(placed->frame.rows[k], surface->origin);
        placed->frame.axis[k] = surface->axes[2][k] * length;
    }
}

/* Only z changes along the axis, so the sheet is a height over the plane across that. */
ppic_status ppic_find_sheet_surface(const placed_contents *placed, int sheet, bool is_liquid_below,
                                    const double near[3], ppic_paraboloid *surface)
{
    const sheet_frame *frame = &placed->frame;
    const double *h = placed->heights[sheet];
    const ppic_box point = {{near[0], near[1], near[2]}, {near[0], near[1], near[2]}};
    const framed_box box = frame_box(frame, &point);
    double gradient[3], origin[3], normal[3], axes[3][3];
    const double above = find_gradient(&box, 1.0, h, gradient);
    const double unit = ppic_normalise(frame->axis, normal);
    ppic_frame_from_normal(normal, axes);
    for (int i = 0; i < 3; ++i) {
        origin[i] = near[i] - above * frame->axis[i];
    }
    const double x[2] = {dot(frame->rows[0], axes[0]), dot(frame->rows[0], axes[1])};
    const double y[2] = {dot(frame->rows[1], axes[0]), dot(frame->rows[1], axes[1])};
    double heights[QUADRATIC_TERMS] = {0.0, -unit * dot(gradient, axes[0]),
                                       -unit * dot(gradient, axes[1])};
    for (int k = 0; k < 3; ++k) {
        const int i = k / 2, j = k > 0;
        heights[3 + k] =
            (k == 1 ? 2.0 : 1.0) * unit *
            (h[3] * x[i] * x[j] + 0.5 * h[4] * (x[i] * y[j] + x[j] * y[i]) + h[5] * y[i] * y[j]);
    }
    TRY(ppic_paraboloid_from_heights(origin, (const double *)axes, heights, surface));
    return is_liquid_below ? PPIC_OK : ppic_paraboloid_complement(surface, surface);
}

affine_map ppic_leave_frame(const contents *held)
{
    affine_map map;
    for (int i = 0; i < 3; ++i) {
        for (int k = 0; k < 3; ++k) {
            map.rows[i][k] = held->axes[k][i];
        }
        map.rows[i][3] = held->origin[i];
    }
    return map;
}

/* Half a turn about x. */
void ppic_turn_over(contents *surface)
{
    static const double signs[QUADRATIC_TERMS] = {-1.0, -1.0, 1.0, -1.0, 1.0, -1.0};
    for (int i = 0; i < 3; ++i) {
        surface->axes[1][i] = -surface->axes[1][i];
        surface->axes[2][i] = -surface->axes[2][i];
    }
    for (int k = 0; k < QUADRATIC_TERMS; ++k) {
        surface->p[k] *= signs[k];
    }
    surface->is_gas = !surface->is_gas;
}

void ppic_pack_contents(const contents *held, double packed[CONTENTS_WIDTH])
{
    memcpy(packed, held, PACKED_KIND * sizeof *packed);
    packed[PACKED_KIND] = 2 * (int)held->kind + held->is_gas;
}

ppic_status ppic_unpack_contents(const double packed[CONTENTS_WIDTH], contents *held)
{
    TRY(ppic_validate_numbers(packed, CONTENTS_WIDTH));
    const int code = (int)clamp(packed[PACKED_KIND], 0.0, 2.0 * HOLDS_THREAD + 1.0);
    memcpy(held, packed, PACKED_KIND * sizeof *packed);
    held->kind = (contents_kind)(code / 2);
    held->is_gas = code % 2 != 0;
    return held->kind != HOLDS_THREAD || held->p[THREAD_K] > 0.0 ? PPIC_OK : PPIC_CALLBACK_FAILED;
}
