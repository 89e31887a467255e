/* What a mixed cell holds: one phase, between two paraboloids z = m - t and z = m + t, or below
 * one.
 *
 *   surface   z < m                        m quadratic
 *   film      |z - m| < t                  m quadratic, t linear. The plane t = 0 is its edge.
 *   lens      |z - m| < t                  m linear, t quadratic: a bead, a flake or a rim
 *   thread    |z - m| < t0 - k u^2         m bent along x alone, and u = y - y0 - s x
 *
 * In each, the two paraboloids meet in planes, so every cut is in closed form. */
#ifndef PPIC_CONTENTS_CONTENTS_H
#define PPIC_CONTENTS_CONTENTS_H

#include "clip/sheet.h"
#include "contents/moments.h"

typedef enum contents_kind { HOLDS_SURFACE, HOLDS_FILM, HOLDS_LENS, HOLDS_THREAD } contents_kind;

/* The parameters are the terms of t and then those of m, or as named here. The volume grows with
 * the first, which moves each paraboloid outwards by its own change. */
enum { PARAMETERS = 9, FILM_MIDDLE = 3, LENS_MIDDLE = 6 };
enum { THREAD_K = 1, THREAD_Y0, THREAD_S, THREAD_MIDDLE };

typedef struct contents {
    double origin[3], axes[3][3]; /* Orthonormal and right-handed, in the cell's coordinates. */
    double p[PARAMETERS];
    contents_kind kind;
    bool is_gas; /* That phase is the gas. */
} contents;

enum { UPPER, LOWER };
enum { MOST_EDGES = 2 };

/* What is left of the contents within some box. */
typedef enum contents_form {
    NOWHERE_IN_BOX,
    ALL_OF_BOX,
    BELOW_UPPER,
    ABOVE_LOWER,
    BETWEEN_SHEETS, /* Behind each plane. */
    BACK_TO_BACK    /* Below the upper sheet ahead of the plane, and above the lower behind it. */
} contents_form;

typedef struct placed_contents {
    contents_form form;
    sheet_frame frame;
    double heights[2][QUADRATIC_TERMS];
    cutting_plane planes[MOST_EDGES];
    int plane_count;
} placed_contents;

static inline bool has_sheets(const placed_contents *placed)
{
    return placed->form != NOWHERE_IN_BOX && placed->form != ALL_OF_BOX;
}

/* The terms of m and t. A surface has no t. */
void ppic_expand_contents(const contents *held, double middle[QUADRATIC_TERMS],
                          double half[QUADRATIC_TERMS]);

void ppic_find_sheet_heights(const contents *held, int sheet, double heights[QUADRATIC_TERMS]);

/* For pieces within `bounds`, in coordinates that `to_cell` takes to the cell's. It mirrors
 * nothing. */
void ppic_place_contents(const contents *held, const affine_map *to_cell, const ppic_box *bounds,
                         placed_contents *placed);

/* A paraboloid as the one sheet of contents that are of liquid. `length` is its cell's size. */
void ppic_place_surface(const ppic_paraboloid *surface, double length, placed_contents *placed);

/* And a sheet as a paraboloid, with its origin near a point, and the liquid below or above it. */
ppic_status ppic_find_sheet_surface(const placed_contents *placed, int sheet, bool is_liquid_below,
                                    const double near[3], ppic_paraboloid *surface);

/* From the frame of the contents to the cell's coordinates. */
affine_map ppic_leave_frame(const contents *held);

/* The same place, seen from its other side. */
void ppic_turn_over(contents *surface);

static inline double evaluate_quadratic(const double q[QUADRATIC_TERMS], double x, double y,
                                        double slopes[2])
{
    slopes[0] = q[1] + 2.0 * q[3] * x + q[4] * y;
    slopes[1] = q[2] + 2.0 * q[5] * y + q[4] * x;
    return q[0] + 0.5 * ((q[1] + slopes[0]) * x + (q[2] + slopes[1]) * y);
}

/* As plain numbers, for an exchange. */
enum { CONTENTS_WIDTH = 22 };
void ppic_pack_contents(const contents *held, double packed[CONTENTS_WIDTH]);
ppic_status ppic_unpack_contents(const double packed[CONTENTS_WIDTH], contents *held);

#endif
