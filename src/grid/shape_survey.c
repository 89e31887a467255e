/* The samples are compared with a linear function. The range of what is left, the wobble, bounds
 * both how far the function can dip between samples and how much its slope can change. */
#include "grid/shape_survey.h"

#include "geometry/vector.h"

#include <float.h>
#include <math.h>

/* In wobbles. The first is enough for the tip of a cone, the second twice that for a parabola. */
#define PURE_MARGIN 2.0
#define MONOTONE_MARGIN 8.0

typedef struct tally {
    double lowest, highest;
    double lowest_rest, highest_rest;
} tally;

static const tally empty_tally = {DBL_MAX, -DBL_MAX, DBL_MAX, -DBL_MAX};

static void count_sample(tally *t, double value, double linear)
{
    t->lowest = smaller(t->lowest, value);
    t->highest = larger(t->highest, value);
    t->lowest_rest = smaller(t->lowest_rest, value - linear);
    t->highest_rest = larger(t->highest_rest, value - linear);
}

static piece_kind classify(const tally *t, double steepest_rise)
{
    const double wobble = t->highest_rest - t->lowest_rest;
    if (t->lowest >= PURE_MARGIN * wobble) {
        return PIECE_GAS;
    }
    if (t->highest < -PURE_MARGIN * wobble) {
        return PIECE_LIQUID;
    }
    return steepest_rise > MONOTONE_MARGIN * wobble ? PIECE_GRAPH : PIECE_UNRESOLVED;
}

/* Halves the axis along which the function is furthest from linear. */
static void halve_box(const shape_piece *box, const double values[27], const double rises[3],
                      shape_piece halves[2])
{
    int worst = 0;
    double worst_change = 0.0;
    for (int axis = 0, stride = 1; axis < 3; ++axis, stride *= 3) {
        for (int n = 0; n < 27; ++n) {
            const double change =
                n / stride % 3 == 2 ? 0.0 : values[n + stride] - values[n] - 0.5 * rises[axis];
            if (fabs(change) > worst_change) {
                worst_change = fabs(change);
                worst = axis;
            }
        }
    }
    halves[0] = halves[1] = *box;
    for (int i = 0; i < 3; ++i) {
        halves[0].edges[worst][i] = halves[1].edges[worst][i] = 0.5 * box->edges[worst][i];
        halves[1].origin[i] += halves[0].edges[worst][i];
    }
}

static void survey_box(shape_probe *probe, const shape_piece *box, piece_survey *survey)
{
    static const double steps[3] = {0.0, 0.5, 1.0};
    double values[27];
    for (int n = 0; n < 27; ++n) {
        values[n] = probe_piece(probe, box, steps[n % 3], steps[n / 3 % 3], steps[n / 9]);
    }
    const double rises[3] = {values[14] - values[12], values[16] - values[10],
                             values[22] - values[4]};
    tally t = empty_tally;
    for (int n = 0; n < 27; ++n) {
        const double at[3] = {steps[n % 3], steps[n / 3 % 3], steps[n / 9]};
        count_sample(&t, values[n], dot(rises, at));
    }
    survey->turned = *box;
    for (int axis = 0; axis < 3; ++axis) {
        int rank = 0;
        for (int other = 0; other < 3; ++other) {
            const double gap = fabs(rises[axis]) - fabs(rises[other]);
            rank += gap > 0.0 || (gap == 0.0 && other < axis);
        }
        memcpy(survey->turned.edges[rank], box->edges[axis], sizeof box->edges[axis]);
    }
    survey->kind = classify(&t, larger(fabs(rises[0]), larger(fabs(rises[1]), fabs(rises[2]))));
    if (survey->kind == PIECE_UNRESOLVED) {
        halve_box(box, values, rises, survey->halves);
    }
}

static const double unit_corners[4][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

/* For each edge of a tetrahedron: its start, the two corners off it, and its end. */
static const int edge_orders[6][4] = {{0, 2, 3, 1}, {0, 1, 3, 2}, {0, 1, 2, 3},
                                      {1, 0, 3, 2}, {1, 0, 2, 3}, {2, 0, 1, 3}};

static shape_piece reorder_tetrahedron(const shape_piece *piece, const int order[4])
{
    double offsets[4][3] = {{0.0}};
    memcpy(offsets[1], piece->edges[0], sizeof offsets[1]);
    memcpy(offsets[2], piece->edges[1], sizeof offsets[2]);
    memcpy(offsets[3], piece->edges[2], sizeof offsets[3]);
    shape_piece turned = *piece;
    for (int n = 0; n < 3; ++n) {
        turned.origin[n] += offsets[order[0]][n];
        subtract(offsets[order[n + 1]], offsets[order[0]], turned.edges[n]);
    }
    return turned;
}

/* Halves the longest edge, which keeps the pieces from growing thinner. */
static void halve_tetrahedron(const shape_piece *piece, shape_piece halves[2])
{
    double longest = -1.0;
    for (int edge = 0; edge < 6; ++edge) {
        const shape_piece turned = reorder_tetrahedron(piece, edge_orders[edge]);
        if (dot(turned.edges[2], turned.edges[2]) > longest) {
            longest = dot(turned.edges[2], turned.edges[2]);
            halves[0] = halves[1] = turned;
        }
    }
    for (int i = 0; i < 3; ++i) {
        const double half = 0.5 * halves[0].edges[2][i];
        halves[0].edges[2][i] = half;
        halves[1].origin[i] += half;
        for (int n = 0; n < 3; ++n) {
            halves[1].edges[n][i] -= half;
        }
    }
}

static void survey_tetrahedron(shape_probe *probe, const shape_piece *piece, piece_survey *survey)
{
    tally t = empty_tally;
    double values[4];
    for (int n = 0; n < 4; ++n) {
        const double *p = unit_corners[n];
        values[n] = probe_piece(probe, piece, p[0], p[1], p[2]);
        count_sample(&t, values[n], values[n]);
    }
    count_sample(&t, probe_piece(probe, piece, 0.25, 0.25, 0.25),
                 0.25 * (values[0] + values[1] + values[2] + values[3]));
    int steepest = 0;
    double rise = 0.0;
    for (int edge = 0; edge < 6; ++edge) {
        const int from = edge_orders[edge][0];
        const int to = edge_orders[edge][3];
        const double *p = unit_corners[from];
        const double *q = unit_corners[to];
        const double middle = probe_piece(probe, piece, 0.5 * (p[0] + q[0]), 0.5 * (p[1] + q[1]),
                                          0.5 * (p[2] + q[2]));
        count_sample(&t, middle, 0.5 * (values[from] + values[to]));
        if (fabs(values[to] - values[from]) > rise) {
            rise = fabs(values[to] - values[from]);
            steepest = edge;
        }
    }
    survey->turned = reorder_tetrahedron(piece, edge_orders[steepest]);
    survey->kind = classify(&t, rise);
    if (survey->kind == PIECE_UNRESOLVED) {
        halve_tetrahedron(piece, survey->halves);
    }
}

void ppic_survey_piece(shape_probe *probe, const shape_piece *piece, piece_survey *survey)
{
    if (piece->is_tetrahedron) {
        survey_tetrahedron(probe, piece, survey);
    } else {
        survey_box(probe, piece, survey);
    }
}
