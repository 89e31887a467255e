/* A cell is halved until the surface is a graph in each piece, or the budget is spent. */
#include "grid/shape.h"

#include "geometry/cells.h"
#include "geometry/triangles.h"
#include "grid/shape_survey.h"

#include <float.h>

enum { MAX_DEPTH = 54, MAX_SURVEYS = 4096, MAX_CAREFUL_CALLS = 20000000 };

#define CELL_TOLERANCE 1e-14
#define LOOSEST_TOLERANCE 1e-10

/* How far rounding the coordinates moves a surface, as a share of the piece. */
static double estimate_noise(const shape_piece *piece)
{
    double noise = 4.0 * DBL_EPSILON;
    for (int i = 0; i < 3; ++i) {
        const double extent =
            fabs(piece->edges[0][i]) + fabs(piece->edges[1][i]) + fabs(piece->edges[2][i]);
        const double rounding = DBL_EPSILON * fabs(piece->origin[i]);
        noise = larger(noise, rounding < extent ? rounding / extent : 1.0);
    }
    return noise;
}

/* A share that differs from 0 or 1 by no more than its own noise is that of a pure cell. */
static double settle_share(double share, double noise)
{
    const double margin = smaller(2.0 * noise, LOOSEST_TOLERANCE);
    if (share <= margin) {
        return 0.0;
    }
    return share >= 1.0 - margin ? 1.0 : share;
}

static double measure_leaf(shape_probe *probe, const piece_survey *leaf, double weight)
{
    if (leaf->kind == PIECE_GAS || leaf->kind == PIECE_LIQUID) {
        return leaf->kind == PIECE_LIQUID;
    }
    const double noise = estimate_noise(&leaf->turned);
    double tolerance = HUGE_VAL;
    if (leaf->kind == PIECE_GRAPH && probe->call_count < MAX_CAREFUL_CALLS) {
        tolerance = larger(smaller(CELL_TOLERANCE / weight, LOOSEST_TOLERANCE), noise);
    }
    return settle_share(ppic_integrate_piece(probe, &leaf->turned, tolerance), noise);
}

typedef struct subdivision {
    int survey_count;
    bool is_resolved;
    double share;
} subdivision;

/* Visits the leaves under an unresolved root, down to `depth_limit` halvings. A rehearsal only
 * counts them, and gives up once over budget. */
static subdivision subdivide(shape_probe *probe, const piece_survey *root, int depth_limit,
                             bool is_rehearsal)
{
    shape_piece pending[MAX_DEPTH + 1];
    int depths[MAX_DEPTH + 1] = {1, 1};
    pending[0] = root->halves[0];
    pending[1] = root->halves[1];
    subdivision result = {0, true, 0.0};
    for (int count = 2; count > 0 && result.survey_count <= MAX_SURVEYS; ++result.survey_count) {
        const int depth = depths[--count];
        piece_survey survey;
        ppic_survey_piece(probe, &pending[count], &survey);
        if (survey.kind == PIECE_UNRESOLVED && depth < depth_limit) {
            for (int half = 0; half < 2; ++half) {
                pending[count] = survey.halves[half];
                depths[count++] = depth + 1;
            }
        } else if (is_rehearsal) {
            result.is_resolved = result.is_resolved && survey.kind != PIECE_UNRESOLVED;
        } else {
            const double weight = ldexp(1.0, -depth);
            result.share += weight * measure_leaf(probe, &survey, weight);
        }
    }
    return result;
}

/* Going only as deep as the budget allows everywhere follows a tiny drop a long way down, and
 * spreads the effort evenly along a sharp edge. */
static double measure_piece(shape_probe *probe, const shape_piece *piece)
{
    probe->call_count = 0;
    piece_survey root;
    ppic_survey_piece(probe, piece, &root);
    if (root.kind != PIECE_UNRESOLVED) {
        return measure_leaf(probe, &root, 1.0);
    }
    int depth_limit = 9;
    for (int deeper = depth_limit + 3; deeper <= MAX_DEPTH; deeper += 3) {
        const subdivision trial = subdivide(probe, &root, deeper, true);
        if (trial.survey_count > MAX_SURVEYS) {
            break;
        }
        depth_limit = deeper;
        if (trial.is_resolved) {
            break;
        }
    }
    return subdivide(probe, &root, depth_limit, false).share;
}

static shape_piece make_box_piece(const ppic_box *box)
{
    shape_piece piece = {.is_tetrahedron = false};
    for (int axis = 0; axis < 3; ++axis) {
        piece.origin[axis] = box->lo[axis];
        piece.edges[axis][axis] = box->hi[axis] - box->lo[axis];
    }
    return piece;
}

double ppic_measure_box_share(shape_probe *probe, const ppic_box *box, double lowest,
                              double highest)
{
    /* Most cells are far from the surface: there the function is large beside its own spread. */
    double centre[3];
    find_box_centre(box, centre);
    const double middle = probe_shape(probe, centre);
    const double low = smaller(lowest, middle);
    const double high = larger(highest, middle);
    if (low > 2.0 * (high - low) || -high > 2.0 * (high - low)) {
        return high < 0.0;
    }
    const shape_piece piece = make_box_piece(box);
    return measure_piece(probe, &piece);
}

static ppic_status validate_request(const ppic_shape *shape, const double *fraction)
{
    return shape == NULL || shape->function == NULL || fraction == NULL ? PPIC_NULL_POINTER
                                                                        : PPIC_OK;
}

ppic_status ppic_shape_box_fraction(const ppic_box *cell, const ppic_shape *shape, double *fraction)
{
    TRY(validate_request(shape, fraction));
    TRY(ppic_validate_box(cell));
    if (measure_box_volume(cell) == 0.0) {
        return PPIC_ZERO_VOLUME;
    }
    shape_probe probe = {shape, PPIC_OK, 0};
    double lowest = DBL_MAX;
    double highest = -DBL_MAX;
    for (int n = 0; n < 8; ++n) {
        const double corner[3] = {n % 2 == 1 ? cell->hi[0] : cell->lo[0],
                                  n / 2 % 2 == 1 ? cell->hi[1] : cell->lo[1],
                                  n / 4 == 1 ? cell->hi[2] : cell->lo[2]};
        const double value = probe_shape(&probe, corner);
        lowest = smaller(lowest, value);
        highest = larger(highest, value);
    }
    const double share = ppic_measure_box_share(&probe, cell, lowest, highest);
    TRY(probe.status);
    *fraction = share;
    return PPIC_OK;
}

/* Sums the signed tetrahedra between the boundary and an apex. */
static double measure_polyhedron(shape_probe *probe, const ppic_polyhedron *cell,
                                 const double apex[3])
{
    shape_piece piece = {.origin = {apex[0], apex[1], apex[2]}, .is_tetrahedron = true};
    triangle_walk walk = start_triangle_walk(cell, apex);
    double liquid = 0.0;
    double whole = 0.0;
    double cancelled = 0.0;
    while (next_triangle(&walk, piece.edges)) {
        double normal[3];
        cross(piece.edges[0], piece.edges[1], normal);
        const double volume = dot(normal, piece.edges[2]);
        if (volume != 0.0) {
            liquid += volume * measure_piece(probe, &piece);
            whole += volume;
            cancelled += larger(-volume, 0.0);
        }
    }
    /* Liquid outside a cell that is not convex cancels only as well as it was integrated. */
    return whole > 0.0 ? settle_share(liquid / whole, cancelled > 0.0 ? 1e-12 : 0.0) : 0.0;
}

ppic_status ppic_shape_fraction(const ppic_polyhedron *cell, const ppic_shape *shape,
                                double *fraction)
{
    ppic_box bounds;
    TRY(validate_request(shape, fraction));
    TRY(ppic_validate_polyhedron(cell, &bounds));
    TRY(ppic_validate_volume(ppic_measure_volume(cell, &bounds), &bounds));
    shape_probe probe = {shape, PPIC_OK, 0};
    const shape_piece around = make_box_piece(&bounds);
    piece_survey survey;
    ppic_survey_piece(&probe, &around, &survey);
    double share = survey.kind == PIECE_LIQUID;
    if (survey.kind != PIECE_GAS && survey.kind != PIECE_LIQUID) {
        /* From one of its corners, a tetrahedron is a single piece. */
        double centre[3];
        find_box_centre(&bounds, centre);
        const face_view face = view_face(cell, 0);
        share = measure_polyhedron(&probe, cell,
                                   count_faces(cell) == 4 ? face_corner(cell, &face, 0) : centre);
    }
    TRY(probe.status);
    *fraction = share;
    return PPIC_OK;
}
