/* A triangle of an enclosure, and the boxes and slabs that bound such panels. */
#ifndef PPIC_SHAPE_ENCLOSURE_PANEL_H
#define PPIC_SHAPE_ENCLOSURE_PANEL_H

#include "geometry/numbers.h"
#include "geometry/triangles.h"
#include "geometry/validate.h"

#include <math.h>

/* How far a file may have moved a point, as a share of the surface's size: text has six digits. */
#define FILE_ROUNDING 2e-6

/* In a finished enclosure, this stands for any shell that may pass through itself. */
enum { TANGLED_SHELL = -1 };

typedef struct panel {
    double corners[3][3];
    int32_t shell;      /* A closed surface that hangs together by its edges. */
    int32_t source;     /* Its place among the caller's triangles. */
    double shell_start; /* The least x of its shell, once there is a tree. */
} panel;

typedef struct panel_list {
    panel *items;
    int32_t count;
} panel_list;

static inline void turn_panel_over(panel *turned)
{
    for (int axis = 0; axis < 3; ++axis) {
        const double kept = turned->corners[1][axis];
        turned->corners[1][axis] = turned->corners[2][axis];
        turned->corners[2][axis] = kept;
    }
}

static inline bool is_same_point(const double p[3], const double q[3])
{
    return p[0] == q[0] && p[1] == q[1] && p[2] == q[2];
}

static inline bool has_corner(const panel *of, const double point[3])
{
    return is_same_point(of->corners[0], point) || is_same_point(of->corners[1], point) ||
           is_same_point(of->corners[2], point);
}

/* Returns the length that it had. A vector without one becomes zero. */
static inline double make_unit(double vector[3])
{
    const double length = sqrt(dot(vector, vector));
    const double scale = length > 0.0 ? 1.0 / length : 0.0;
    for (int axis = 0; axis < 3; ++axis) {
        vector[axis] *= scale;
    }
    return length;
}

typedef struct panel_frame {
    double normal[3], along[3]; /* Unit vectors. The second follows the longest side. */
    double length, width;       /* Of that side, and across it. */
} panel_frame;

static inline panel_frame frame_panel(const panel *of)
{
    double sides[3][3];
    int longest = 0;
    for (int k = 0; k < 3; ++k) {
        subtract(of->corners[(k + 1) % 3], of->corners[k], sides[k]);
        longest = dot(sides[k], sides[k]) > dot(sides[longest], sides[longest]) ? k : longest;
    }
    panel_frame frame;
    memcpy(frame.along, sides[longest], sizeof frame.along);
    frame.length = make_unit(frame.along);
    cross(frame.along, sides[(longest + 1) % 3], frame.normal);
    frame.width = make_unit(frame.normal);
    return frame;
}

/* Kahan's sum: a million terms would otherwise cost three digits. */
typedef struct careful_sum {
    double sum, lost;
} careful_sum;

static inline void add_carefully(careful_sum *total, double term)
{
    const double due = term + total->lost, sum = total->sum + due;
    total->lost = due - (sum - total->sum);
    total->sum = sum;
}

static inline ppic_box make_empty_box(void)
{
    const ppic_box box = {{DBL_MAX, DBL_MAX, DBL_MAX}, {-DBL_MAX, -DBL_MAX, -DBL_MAX}};
    return box;
}

static inline void widen_box(ppic_box *box, const double point[3])
{
    for (int axis = 0; axis < 3; ++axis) {
        box->lo[axis] = smaller(box->lo[axis], point[axis]);
        box->hi[axis] = larger(box->hi[axis], point[axis]);
    }
}

static inline void pad_box(ppic_box *box, double margin)
{
    for (int axis = 0; axis < 3; ++axis) {
        box->lo[axis] -= margin;
        box->hi[axis] += margin;
    }
}

static inline ppic_box bound_panels(const panel *panels, int32_t count)
{
    ppic_box box = make_empty_box();
    for (int32_t n = 0; n < count; ++n) {
        for (int k = 0; k < 3; ++k) {
            widen_box(&box, panels[n].corners[k]);
        }
    }
    return box;
}

static inline double measure_box_size(const ppic_box *box)
{
    return larger(box->hi[0] - box->lo[0],
                  larger(box->hi[1] - box->lo[1], box->hi[2] - box->lo[2]));
}

/* The error of a point that is worked out from others in the box. */
static inline double measure_box_rounding(const ppic_box *box)
{
    double farthest = 0.0;
    for (int axis = 0; axis < 3; ++axis) {
        farthest = larger(farthest, larger(-box->lo[axis], box->hi[axis]));
    }
    return CUT_ROUNDING * farthest;
}

/* Boxes that only touch meet too. It has one branch, since the outcome cannot be predicted. */
static inline bool do_boxes_meet(const ppic_box *a, const ppic_box *b)
{
    double gap = larger(a->lo[0] - b->hi[0], b->lo[0] - a->hi[0]);
    for (int axis = 1; axis < 3; ++axis) {
        gap = larger(gap, larger(a->lo[axis] - b->hi[axis], b->lo[axis] - a->hi[axis]));
    }
    return gap <= 0.0;
}

#endif
