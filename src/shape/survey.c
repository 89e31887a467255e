/* The samples are compared with a linear function. The range of what is left, the nonlinearity,
 * bounds both how far the function can dip between samples and how much its slope can change. */
#include "shape/survey.h"

#include "geometry/numbers.h"
#include "geometry/vector.h"

#include <float.h>
#include <math.h>

/* In nonlinearities: enough for the tip of a cone, and twice what a parabola's slope needs. */
#define PURE_MARGIN 2.0
#define MONOTONE_MARGIN 8.0

/* A smooth graph's slope is closer to a parabola's than its nonlinearity, which a crease doubles.
 * Near an inflection it is still closer than this share of the variation. With a tenth of this, a
 * tiny drop is 2e-6 of itself off; with ten times, a double cone is 2e-7 off. */
#define INFLECTION_SLOPE (1.0 / 64.0)

/* As shares of the variation: less noise is a double's rounding, and more is a jump or a crease.
 * The tests pass with tenfold either way. */
#define LEAST_NOISE 1e-12
#define MOST_NOISE 1e-3

/* At this spacing, the differences of that order of a smooth function are below LEAST_NOISE. */
#define NOISE_SPACING (1.0 / 512.0)
enum { NOISE_ORDER = 6, NOISE_SAMPLES = 10 };

/* 6! / sqrt(12! / 6!^2) turns a divided difference into the deviation of independent errors. Twice
 * that bounds them. */
#define NOISE_GAIN 47.0

/* The function at the start, middle and end of a segment, in the piece's coordinates. */
typedef struct transect {
    double ends[2][3], values[3];
} transect;

enum { BOX_TRANSECTS = 13, TETRAHEDRON_TRANSECTS = 6 };

typedef struct tally {
    double lowest, highest;
    double lowest_rest, highest_rest;
    double rise; /* From end to end of edges[2]. */
    transect transects[BOX_TRANSECTS];
} tally;

static void count_sample(tally *t, double value, double linear)
{
    t->lowest = smaller(t->lowest, value);
    t->highest = larger(t->highest, value);
    t->lowest_rest = smaller(t->lowest_rest, value - linear);
    t->highest_rest = larger(t->highest_rest, value - linear);
}

static double measure_variation(const double values[3])
{
    return fabs(values[1] - values[0]) + fabs(values[2] - values[1]);
}

/* Samples 3 x 3 x 3 points. The halves lie along the axis that is furthest from linear. */
static void survey_box(shape_probe *probe, const shape_piece *box, tally *t, piece_survey *survey)
{
    enum { POINTS = 27, CENTRE = 13 };
    static const int strides[3] = {1, 3, 9};
    double points[POINTS][3];
    double values[POINTS];
    for (int n = 0; n < POINTS; ++n) {
        for (int axis = 0; axis < 3; ++axis) {
            points[n][axis] = 0.5 * (double)(int)(n / strides[axis] % 3);
        }
        values[n] = probe_piece(probe, box, points[n][0], points[n][1], points[n][2]);
    }
    for (int n = 0; n < BOX_TRANSECTS; ++n) {
        const int opposite = POINTS - 1 - n;
        t->transects[n] = (transect){.values = {values[n], values[CENTRE], values[opposite]}};
        memcpy(t->transects[n].ends[0], points[n], sizeof points[n]);
        memcpy(t->transects[n].ends[1], points[opposite], sizeof points[n]);
    }
    double rises[3];
    double variations[3];
    for (int axis = 0; axis < 3; ++axis) {
        const double *along = t->transects[CENTRE - strides[axis]].values;
        rises[axis] = along[2] - along[0];
        variations[axis] = measure_variation(along);
    }
    for (int n = 0; n < POINTS; ++n) {
        count_sample(t, values[n], dot(rises, points[n]));
    }
    survey->turned = survey->halves[0] = survey->halves[1] = *box;
    int worst = 0;
    double worst_change = 0.0;
    for (int axis = 0; axis < 3; ++axis) {
        int rank = 0;
        for (int other = 0; other < 3; ++other) {
            const double gap = variations[axis] - variations[other];
            rank += gap > 0.0 || (gap == 0.0 && other < axis);
        }
        memcpy(survey->turned.edges[rank], box->edges[axis], sizeof box->edges[axis]);
        t->rise = rank == 2 ? rises[axis] : t->rise;
        for (int n = 0; n < POINTS; ++n) {
            const double change = points[n][axis] < 1.0
                                      ? values[n + strides[axis]] - values[n] - 0.5 * rises[axis]
                                      : 0.0;
            worst = fabs(change) > worst_change ? axis : worst;
            worst_change = larger(worst_change, fabs(change));
        }
    }
    for (int i = 0; i < 3; ++i) {
        survey->halves[0].edges[worst][i] *= 0.5;
        survey->halves[1].edges[worst][i] *= 0.5;
        survey->halves[1].origin[i] += survey->halves[0].edges[worst][i];
    }
}

/* For each edge of a tetrahedron: its start, the two corners off it, and its end. */
static const int edge_orders[TETRAHEDRON_TRANSECTS][4] = {{0, 2, 3, 1}, {0, 1, 3, 2}, {0, 1, 2, 3},
                                                          {1, 0, 3, 2}, {1, 0, 2, 3}, {2, 0, 1, 3}};

static shape_piece reorder_tetrahedron(const shape_piece *piece, const int order[4])
{
    double offsets[4][3] = {{0.0}};
    memcpy(&offsets[1], piece->edges, sizeof piece->edges);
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
    for (int edge = 0; edge < TETRAHEDRON_TRANSECTS; ++edge) {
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

static double probe_between(shape_probe *probe, const shape_piece *piece, const double p[3],
                            const double q[3], double t)
{
    return probe_piece(probe, piece, p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1]),
                       p[2] + t * (q[2] - p[2]));
}

/* Samples the corners, the middles of the edges and the centroid. */
static void survey_tetrahedron(shape_probe *probe, const shape_piece *piece, tally *t,
                               piece_survey *survey)
{
    static const double corners[4][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    double values[4];
    for (int n = 0; n < 4; ++n) {
        values[n] = probe_piece(probe, piece, corners[n][0], corners[n][1], corners[n][2]);
        count_sample(t, values[n], values[n]);
    }
    count_sample(t, probe_piece(probe, piece, 0.25, 0.25, 0.25),
                 0.25 * (values[0] + values[1] + values[2] + values[3]));
    int steepest = 0;
    for (int edge = 0; edge < TETRAHEDRON_TRANSECTS; ++edge) {
        const int from = edge_orders[edge][0];
        const int to = edge_orders[edge][3];
        const double middle = probe_between(probe, piece, corners[from], corners[to], 0.5);
        transect *along = &t->transects[edge];
        *along = (transect){.values = {values[from], middle, values[to]}};
        memcpy(along->ends[0], corners[from], sizeof corners[from]);
        memcpy(along->ends[1], corners[to], sizeof corners[to]);
        count_sample(t, middle, 0.5 * (values[from] + values[to]));
        if (measure_variation(along->values) > measure_variation(t->transects[steepest].values)) {
            steepest = edge;
        }
    }
    t->rise = t->transects[steepest].values[2] - t->transects[steepest].values[0];
    survey->turned = reorder_tetrahedron(piece, edge_orders[steepest]);
    halve_tetrahedron(piece, survey->halves);
}

/* High differences of close samples hold nothing but their errors. The
 * samples are spaced unevenly, so that they cannot keep step with the grid of floats. */
static double sample_noise(shape_probe *probe, const shape_piece *piece, const double ends[2][3])
{
    static const double places[NOISE_SAMPLES] = {0.0,    1.1416, 1.8660, 3.2361, 4.0498,
                                                 4.7958, 6.1644, 6.9282, 8.2462, 9.0554};
    double differences[NOISE_SAMPLES];
    for (int n = 0; n < NOISE_SAMPLES; ++n) {
        differences[n] = probe_between(probe, piece, ends[0], ends[1], NOISE_SPACING * places[n]);
    }
    double largest = 0.0;
    for (int order = 1; order <= NOISE_ORDER; ++order) {
        largest = 0.0;
        for (int n = 0; n + order < NOISE_SAMPLES; ++n) {
            differences[n] =
                (differences[n + 1] - differences[n]) / (places[n + order] - places[n]);
            largest = larger(largest, fabs(differences[n]));
        }
    }
    return NOISE_GAIN * largest;
}

void ppic_measure_noise(shape_probe *probe, piece_survey *survey)
{
    /* Two rays in no special place or direction, since a crease may cross one. */
    static const double rays[2][2][3] = {{{0.213, 0.171, 0.139}, {0.537, 0.719, 0.983}},
                                         {{0.117, 0.293, 0.431}, {0.871, 0.103, 0.967}}};
    const shape_piece *piece = &survey->turned;
    double noise = MOST_NOISE * survey->variation;
    for (int n = 0; n < 2 && noise > 0.0; ++n) {
        noise = smaller(noise, sample_noise(probe, piece, rays[n]));
        noise = noise > LEAST_NOISE * survey->variation ? noise : 0.0;
    }
    survey->noise = noise;
    survey->blur = noise > 0.0 ? noise / survey->variation : FEW_ROUNDINGS;
    for (int i = 0; i < 3; ++i) {
        const double extent =
            fabs(piece->edges[0][i]) + fabs(piece->edges[1][i]) + fabs(piece->edges[2][i]);
        const double rounding = DBL_EPSILON * fabs(piece->origin[i]);
        survey->blur = larger(survey->blur, rounding < extent ? rounding / extent : 1.0);
    }
}

/* A crease just inside the piece hardly shows in the values, yet the far side of a thin sheet may
 * lie beyond it. It shows in full in the slope at the end of a transect. */
static bool hides_crease(shape_probe *probe, const shape_piece *piece, const tally *t,
                         const piece_survey *survey)
{
    const double inset = find_inset(survey);
    const double slope = larger(survey->nonlinearity, INFLECTION_SLOPE * survey->variation);
    const int count = piece->is_tetrahedron ? TETRAHEDRON_TRANSECTS : BOX_TRANSECTS;
    for (int n = 0; n < 2 * count; ++n) {
        const transect *along = &t->transects[n / 2];
        const int end = n % 2;
        const double near = along->values[2 * end];
        const double far = along->values[2 - 2 * end];
        const double bend = 2.0 * (near - 2.0 * along->values[1] + far);
        const double parabola = near + inset * (far - near - bend * (1.0 - inset));
        const double found =
            probe_between(probe, piece, along->ends[end], along->ends[1 - end], inset);
        if (fabs(found - parabola) > inset * slope + bound_rounding(survey)) {
            return true;
        }
    }
    return false;
}

void ppic_survey_piece(shape_probe *probe, const shape_piece *piece, piece_survey *survey)
{
    tally t = {DBL_MAX, -DBL_MAX, DBL_MAX, -DBL_MAX, .rise = 0.0};
    if (piece->is_tetrahedron) {
        survey_tetrahedron(probe, piece, &t, survey);
    } else {
        survey_box(probe, piece, &t, survey);
    }
    const double nonlinearity = t.highest_rest - t.lowest_rest;
    survey->nonlinearity = nonlinearity;
    survey->variation = larger(fabs(t.rise), nonlinearity);
    survey->kind = PIECE_UNRESOLVED;
    if (t.lowest >= PURE_MARGIN * nonlinearity) {
        survey->kind = PIECE_GAS;
    } else if (t.highest < -PURE_MARGIN * nonlinearity) {
        survey->kind = PIECE_LIQUID;
    } else if (fabs(t.rise) > MONOTONE_MARGIN * nonlinearity) {
        ppic_measure_noise(probe, survey);
        survey->kind = hides_crease(probe, piece, &t, survey) ? PIECE_UNRESOLVED : PIECE_GRAPH;
    }
}
