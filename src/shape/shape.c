/* A cell is halved until the surface is a smooth graph in each piece. Where few pieces will not do,
 * as along an edge or a thin sheet, the cell is integrated whole by a slower rule that needs none.
 */
#include "shape/shape.h"

#include "geometry/cells.h"
#include "geometry/ring.h"
#include "geometry/triangles.h"
#include "shape/creased.h"
#include "shape/enclosure/cut.h"
#include "shape/graph.h"
#include "shape/sink.h"

/* Enough for a drop 1e-5 of a cell across, which takes some thousand pieces. */
enum { MAX_DEPTH = 54, MAX_SURVEYS = 4096, MAX_CALLS = 10000000 };

/* A graph this near to linear was halved for a crease beside it, not for its own curvature. With
 * ten times this, a shallow cap through one face is 2e-10 off instead of under 1e-12. */
#define FLAT_NONLINEARITY (1.0 / 64.0)

/* More than a few such cost more than the slower rule does. The tests pass with half as many. */
enum { MAX_FLAT_GRAPHS = 32 };

/* The error wanted of a cell, as a share of it, and the most allowed of a piece, however small. The
 * tests pass with tenfold either way. */
#define CELL_TOLERANCE 1e-14
#define LOOSEST_TOLERANCE 1e-10

/* Liquid outside a cell that is not convex cancels only as well as it was integrated. The tests
 * pass with tenfold either way. */
#define CANCELLING_ERROR 1e-12

/* A cell is pure if its corners and centre are further from zero than this many times their range.
 * With a quarter of this, a cap that just pokes through one face is missed. */
#define FAR_MARGIN 2.0

/* A share that differs from 0 or 1 by no more than its own error is that of a pure cell. */
static double settle_share(double share, double error)
{
    const double margin = smaller(2.0 * error, LOOSEST_TOLERANCE);
    if (share <= margin) {
        return 0.0;
    }
    return share >= 1.0 - margin ? 1.0 : share;
}

/* Adds the liquid of a piece that is `weight` of its cell. False if it is not pure or a graph. */
static bool add_leaf(shape_probe *probe, const piece_survey *leaf, double weight, double *share)
{
    double liquid = leaf->kind == PIECE_LIQUID;
    if (probe->sink != NULL) {
        const double at[3] = {0.0, 0.0, 0.0}, all[2] = {0.0, 1.0};
        probe->sink->weight = weight;
        if (leaf->kind == PIECE_LIQUID || leaf->kind == PIECE_GAS) {
            ppic_pour(probe->sink, &leaf->turned, leaf->kind == PIECE_LIQUID, 0, at, all, 1.0);
        }
    }
    if (leaf->kind == PIECE_GRAPH) {
        const double tolerance = smaller(CELL_TOLERANCE / weight, LOOSEST_TOLERANCE);
        if (!ppic_integrate_graph(probe, leaf, larger(tolerance, leaf->blur), &liquid)) {
            return false;
        }
        liquid = settle_share(liquid, leaf->blur);
    }
    *share += weight * liquid;
    return leaf->kind != PIECE_UNRESOLVED;
}

/* The share of `whole` that a piece is, which has been halved `depth` times. */
static double weigh_piece(const shape_piece *piece, const shape_piece *whole, int depth)
{
    const double share = ldexp(1.0, -depth);
    return whole->is_ring ? share * fabs(find_middle_radius(piece) / find_middle_radius(whole))
                          : share;
}

/* Halves an unresolved piece down to pure pieces and graphs, and says whether the budget allowed
 * that. With `share` NULL it integrates nothing. */
static bool subdivide(shape_probe *probe, const piece_survey *root, double *share)
{
    shape_piece pending[MAX_DEPTH + 1];
    int depths[MAX_DEPTH + 1] = {1, 1};
    memcpy(pending, root->halves, sizeof root->halves);
    for (int count = 2, surveys = 1, flats = 0; count > 0; ++surveys) {
        const int depth = depths[--count];
        piece_survey survey;
        ppic_survey_piece(probe, &pending[count], &survey);
        flats += survey.kind == PIECE_GRAPH &&
                 survey.nonlinearity < FLAT_NONLINEARITY * survey.variation;
        if (depth == MAX_DEPTH || flats > MAX_FLAT_GRAPHS || probe->call_count > MAX_CALLS ||
            surveys > MAX_SURVEYS) {
            return false;
        }
        if (survey.kind == PIECE_UNRESOLVED) {
            for (int half = 0; half < 2; ++half) {
                pending[count] = survey.halves[half];
                depths[count++] = depth + 1;
            }
        } else if (share != NULL &&
                   !add_leaf(probe, &survey, weigh_piece(&survey.turned, &root->turned, depth),
                             share)) {
            return false;
        }
    }
    return true;
}

static double measure_piece(shape_probe *probe, const shape_piece *piece)
{
    probe->call_count = 0;
    piece_survey root;
    ppic_survey_piece(probe, piece, &root);
    double share = 0.0;
    if (root.kind == PIECE_UNRESOLVED
            ? subdivide(probe, &root, NULL) && subdivide(probe, &root, &share)
            : add_leaf(probe, &root, 1.0, &share)) {
        return share;
    }
    if (probe->sink != NULL) {
        memset(probe->sink->moments, 0, sizeof probe->sink->moments);
        probe->sink->weight = 1.0;
    }
    ppic_measure_noise(probe, &root);
    return settle_share(ppic_integrate_creased(probe, &root), root.blur);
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

static shape_piece make_cell_piece(const ppic_box *box, int64_t axisymmetry)
{
    shape_piece piece = make_box_piece(box);
    if (axisymmetry != PPIC_NO_AXIS) {
        piece.is_ring = true;
        piece.radial = radial_axis(axisymmetry);
        piece.origin[piece.radial] = larger(piece.origin[piece.radial], 0.0);
    }
    return piece;
}

double ppic_probe_meridian(const double point[3], void *context)
{
    const ppic_shape *body = context;
    const double in_plane[3] = {point[0], point[1], 0.0};
    return body->function(in_plane, body->context);
}

/* NULL for a shape that must be sampled. */
static const ppic_enclosure *find_enclosure(const ppic_shape *shape)
{
    const ppic_shape *body = shape->function == ppic_probe_meridian ? shape->context : shape;
    return body->function == ppic_probe_enclosure ? body->context : NULL;
}

static void note_status(shape_probe *probe, ppic_status status)
{
    probe->status = probe->status != PPIC_OK ? probe->status : status;
}

double ppic_measure_box_share(shape_probe *probe, const ppic_box *box, int64_t axisymmetry,
                              const double corners[8])
{
    const ppic_enclosure *enclosure = find_enclosure(probe->shape);
    if (enclosure != NULL) {
        double share = 0.0;
        note_status(probe, ppic_cut_box_share(enclosure, box, axisymmetry, &share));
        return share;
    }
    double centre[3];
    find_box_centre(box, centre);
    double low = probe_shape(probe, centre);
    double high = low;
    for (int n = 0; n < 8; ++n) {
        if (!is_valid_number(corners[n])) {
            probe->status = ppic_validate_numbers(corners, 8);
            return 0.0;
        }
        low = smaller(low, corners[n]);
        high = larger(high, corners[n]);
    }
    if (larger(low, -high) > FAR_MARGIN * (high - low)) {
        return high < 0.0;
    }
    const shape_piece piece = make_cell_piece(box, axisymmetry);
    return measure_piece(probe, &piece);
}

/* Adds `factor` times the means over a piece. */
static void add_piece_moments(shape_probe *probe, const shape_piece *piece, const double centre[3],
                              bool of_gas, double factor, double moments[MOMENTS])
{
    moment_sink sink = {of_gas, {centre[0], centre[1], centre[2]}, 1.0, {0.0}};
    probe->sink = &sink;
    (void)measure_piece(probe, piece);
    probe->sink = NULL;
    for (int k = 0; k < MOMENTS; ++k) {
        moments[k] += factor * sink.moments[k];
    }
}

void ppic_measure_box_moments(shape_probe *probe, const ppic_box *box, int64_t axisymmetry,
                              bool of_gas, double moments[MOMENTS])
{
    const ppic_enclosure *enclosure = find_enclosure(probe->shape);
    if (enclosure != NULL) {
        note_status(probe, ppic_cut_box_moments(enclosure, box, axisymmetry, of_gas, moments));
        return;
    }
    const shape_piece piece = make_cell_piece(box, axisymmetry);
    double centre[3];
    find_box_centre(box, centre);
    memset(moments, 0, MOMENTS * sizeof *moments);
    add_piece_moments(probe, &piece, centre, of_gas, 1.0, moments);
}

void ppic_measure_polyhedron_moments(shape_probe *probe, const ppic_polyhedron *cell,
                                     const double centre[3], bool of_gas, double moments[MOMENTS])
{
    const ppic_enclosure *enclosure = find_enclosure(probe->shape);
    if (enclosure != NULL) {
        ppic_box bounds;
        note_status(probe, ppic_validate_polyhedron(cell, &bounds));
        note_status(probe,
                    ppic_cut_polyhedron_moments(enclosure, cell, &bounds, centre, of_gas, moments));
        return;
    }
    shape_piece piece = {.origin = {centre[0], centre[1], centre[2]}, .is_tetrahedron = true};
    triangle_walk walk = start_triangle_walk(cell, centre);
    memset(moments, 0, MOMENTS * sizeof *moments);
    while (next_triangle(&walk, piece.edges)) {
        double normal[3];
        cross(piece.edges[0], piece.edges[1], normal);
        const double volume = dot(normal, piece.edges[2]) / 6.0;
        if (volume != 0.0) {
            add_piece_moments(probe, &piece, centre, of_gas, volume, moments);
        }
    }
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
    shape_probe probe = {shape, PPIC_OK, 0, NULL};
    double corners[8];
    for (int n = 0; n < 8; ++n) {
        const double corner[3] = {n % 2 == 1 ? cell->hi[0] : cell->lo[0],
                                  n / 2 % 2 == 1 ? cell->hi[1] : cell->lo[1],
                                  n / 4 == 1 ? cell->hi[2] : cell->lo[2]};
        corners[n] = probe_shape(&probe, corner);
    }
    const double share = ppic_measure_box_share(&probe, cell, PPIC_NO_AXIS, corners);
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
    double error = 0.0;
    while (next_triangle(&walk, piece.edges)) {
        double normal[3];
        cross(piece.edges[0], piece.edges[1], normal);
        const double volume = dot(normal, piece.edges[2]);
        if (volume != 0.0) {
            liquid += volume * measure_piece(probe, &piece);
            whole += volume;
            error = volume < 0.0 ? CANCELLING_ERROR : error;
        }
    }
    return whole > 0.0 ? settle_share(liquid / whole, error) : 0.0;
}

ppic_status ppic_shape_fraction(const ppic_polyhedron *cell, const ppic_shape *shape,
                                double *fraction)
{
    ppic_box bounds;
    TRY(validate_request(shape, fraction));
    TRY(ppic_validate_polyhedron(cell, &bounds));
    const double volume = ppic_measure_volume(cell, &bounds);
    TRY(ppic_validate_volume(volume, &bounds));
    const ppic_enclosure *enclosure = find_enclosure(shape);
    if (enclosure != NULL) {
        return ppic_cut_polyhedron_share(enclosure, cell, &bounds, volume, fraction);
    }
    shape_probe probe = {shape, PPIC_OK, 0, NULL};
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
