/* The patches of a cell's contents, one for each sheet that crosses it. Lengths are the host's,
 * from the cell's centre, and normals leave the liquid. */
#ifndef PPIC_CONTENTS_PATCHES_H
#define PPIC_CONTENTS_PATCHES_H

#include "contents/contents.h"

enum { PATCH_POINTS = 4 };

typedef struct cell_patch {
    double points[PATCH_POINTS][3]; /* With the moments of its shadow, up to the second. */
    double centre[3], normal[3], area;
    double at[2], top[3]; /* The shadow's centroid, and the sheet's point above that. */
    int sheet;
} cell_patch;

typedef struct cell_patches {
    cell_patch items[2];
    int count;
    double area, centre[3];  /* Of both. */
    double stress[3][3];     /* The integral of I - n n. */
    double own_area;         /* In the cell's own coordinates, */
    double shadows;          /* as are the area of their shadows, */
    double moments[MOMENTS]; /* and the moments of the contents' phase. */
} cell_patches;

void ppic_find_cell_patches(const cell_shape *shape, const contents *held, cell_patches *patches);

/* A sheet in the host's lengths: origin + x edges[0] + y edges[1] + h(x, y) edges[2]. */
typedef struct sheet_view {
    double origin[3], edges[3][3], heights[QUADRATIC_TERMS];
} sheet_view;

sheet_view ppic_view_sheet(const contents *held, const cell_frame *frame, int sheet);

/* Its point over (x, y), and the derivatives of that. */
static inline void trace_sheet(const sheet_view *view, const double at[2], double point[3],
                               double tangents[2][3])
{
    double slopes[2];
    const double z = evaluate_quadratic(view->heights, at[0], at[1], slopes);
    for (int i = 0; i < 3; ++i) {
        const double e[3] = {view->edges[0][i], view->edges[1][i], view->edges[2][i]};
        point[i] = view->origin[i] + at[0] * e[0] + at[1] * e[1] + z * e[2];
        tangents[0][i] = e[0] + slopes[0] * e[2];
        tangents[1][i] = e[1] + slopes[1] * e[2];
    }
}

/* 1 if the liquid lies below that sheet, and otherwise -1. */
static inline double find_upward(const contents *held, int sheet)
{
    return (sheet == UPPER) != held->is_gas ? 1.0 : -1.0;
}

/* From the cell's coordinates, in which it has no part along a flat axis. */
static inline void leave_point(const cell_frame *frame, const double own[3], double point[3])
{
    double kept[3];
    for (int i = 0; i < 3; ++i) {
        kept[i] = is_flat_axis(frame->flat_axes, i) ? 0.0 : own[i];
    }
    for (int i = 0; i < 3; ++i) {
        point[i] = dot(frame->from_cell[i], kept);
    }
}

#endif
