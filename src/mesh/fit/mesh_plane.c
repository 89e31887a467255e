/* LVIRA on a stencil of polyhedra. The search runs on the normal as it is where the stencil has
 * been stretched to a cube, so the mesh's aspect ratio does not slow it. */
#include "geometry/box_plane.h"
#include "geometry/cells.h"
#include "geometry/faces.h"
#include "geometry/paraboloid.h"
#include "geometry/plane_cut.h"
#include "geometry/validate.h"
#include "mesh/mesh_cells.h"
#include "reconstruct/thin_axes.h"

/* Cells beyond these are measured again at each trial, which keeps the stack small. */
enum { KEPT_CELLS = 96 };

/* Caps the rate at which a minute neighbour's fraction changes, so that its powers stay finite. */
#define MOST_RATE 1e12

/* A cell's neighbours in a grid, and in one layer of it. */
#define GRID_NEIGHBOURS 26.0
#define LAYER_NEIGHBOURS 8.0

/* Seen along an axis, the middles of stacked cells are within this share of a cell. The tests pass
 * with threefold either way. */
#define STACKED_GAP 0.25

typedef struct measured_stencil {
    lvira_stencil search;
    bool leaves_out;
    double away[3], margin; /* Cells that lie further this way are left out. */
    const ppic_mesh_stencil *given;
    const mesh_cell *const *known; /* Or NULL. */
    mesh_form form;
    const mesh_cell *own;
    mesh_cell cells[KEPT_CELLS];
    equivalent_box box; /* Of the whole stencil. */
    bool has_thin_axes;
    double ranks[KEPT_CELLS][3]; /* Then, along each axis of the mean cell. See layer_sums. */
} measured_stencil;

/* Over the cells, of their place p about the centre cell and their fraction f less the centre's. */
typedef struct stencil_means {
    double p[3], pp[3][3], f, fp[3];
    double covariance[3][3]; /* Of a cell's own corners. */
} stencil_means;

static void add_to_means(stencil_means *means, const mesh_cell *cell, const double origin[3],
                         double excess, double share)
{
    double p[3];
    for (int i = 0; i < 3; ++i) {
        p[i] = (cell->centre[i] - origin[i]) + cell->mean[i];
    }
    means->f += share * excess;
    for (int i = 0; i < 3; ++i) {
        means->p[i] += share * p[i];
        means->fp[i] += share * excess * p[i];
        for (int j = 0; j < 3; ++j) {
            means->pp[i][j] += share * (cell->covariance[i][j] + p[i] * p[j]);
            means->covariance[i][j] += share * cell->covariance[i][j];
        }
    }
}

/* Against the fraction's least-squares gradient. A symmetric stencil has none, and takes an axis.
 * Nor does the rounding in pure cells make one. */
static void guess_normal(const measured_stencil *stencil, const stencil_means *means,
                         double guess[3])
{
    const equivalent_box *box = &stencil->box;
    double fall[3];
    for (int i = 0; i < 3; ++i) {
        fall[i] = (means->f * means->p[i] - means->fp[i]) / box->unit;
    }
    ppic_turn_to_box(box, fall, guess);
    for (int i = 0; i < 3; ++i) {
        guess[i] /= box->widths[i];
    }
    guess[2] = is_layer(&stencil->form) ? 0.0 : guess[2];
    if (largest_size(guess) < PPIC_FRACTION_TOLERANCE) {
        guess[0] = 1.0;
    }
    normalise_lanes(guess);
}

/* `room` may receive the cell. */
static const mesh_cell *recall_cell(const measured_stencil *stencil, int32_t n, mesh_cell *room)
{
    if (stencil->known != NULL) {
        return stencil->known[n];
    }
    if (n < KEPT_CELLS) {
        return &stencil->cells[n];
    }
    (void)ppic_measure_mesh_cell(&stencil->given->cells[n], room);
    return room;
}

/* From the middle of the centre cell's corners to that of this one's. */
static void find_arm(const measured_stencil *stencil, const mesh_cell *cell, double arm[3])
{
    const mesh_cell *own = stencil->own;
    for (int i = 0; i < 3; ++i) {
        arm[i] = (cell->centre[i] - own->centre[i]) + (cell->mean[i] - own->mean[i]);
    }
}

/* Gives the unit normal in the mesh, and returns the length by which it was divided. */
static double unstretch_normal(const equivalent_box *box, const double in_cube[3], double normal[3])
{
    const double turned[3] = {in_cube[0] / box->widths[0], in_cube[1] / box->widths[1],
                              in_cube[2] / box->widths[2]};
    ppic_turn_from_box(box, turned, normal);
    return ppic_normalise(normal, normal);
}

/* Adds two cells, whose places are in the mean cell's widths, to each other's ranks. */
static void rank_pair(const double emphasis[3], const double one[3], const double other[3],
                      double one_ranks[3], double other_ranks[3])
{
    double gap[3];
    subtract(one, other, gap);
    for (int axis = 0; axis < 3; ++axis) {
        const double aside = (dot(gap, gap) - gap[axis] * gap[axis]) / (STACKED_GAP * STACKED_GAP);
        const double rank =
            emphasis[axis] * larger(1.0 - aside, 0.0) * clamp(4.0 * gap[axis], -1.0, 1.0);
        one_ranks[axis] += rank;
        other_ranks[axis] -= rank;
    }
}

/* Layers may bend by more than they are thick, so it is their stacking that orders them. */
static void find_thin_axes(measured_stencil *stencil, double covariance[3][3],
                           const double in_cube[3])
{
    const int32_t count = stencil->given->count;
    const equivalent_box cell = ppic_find_equivalent_box(&stencil->form, covariance);
    double normal[3];
    double guess[3];
    double emphasis[3];
    unstretch_normal(&stencil->box, in_cube, normal);
    ppic_turn_to_box(&cell, normal, guess);
    for (int i = 0; i < 3; ++i) {
        guess[i] *= cell.widths[i];
    }
    normalise_lanes(guess);
    emphasise_thin_axes(cell.widths, guess, emphasis);
    stencil->has_thin_axes = largest_size(emphasis) > 0.0;
    double places[KEPT_CELLS][3];
    for (int32_t n = 0; stencil->has_thin_axes && n < count; ++n) {
        double arm[3];
        mesh_cell spare;
        find_arm(stencil, recall_cell(stencil, n, &spare), arm);
        ppic_turn_to_box(&cell, arm, places[n]);
        for (int i = 0; i < 3; ++i) {
            places[n][i] /= cell.unit * cell.widths[i];
            stencil->ranks[n][i] = 0.0;
        }
        for (int32_t k = 0; k < n; ++k) {
            rank_pair(emphasis, places[n], places[k], stencil->ranks[n], stencil->ranks[k]);
        }
    }
}

static ppic_status measure_stencil(measured_stencil *stencil, const mesh_form *form,
                                   double guess[3])
{
    const ppic_mesh_stencil *given = stencil->given;
    stencil_means means = {.f = 0.0};
    for (int32_t n = 0; n < given->count; ++n) {
        mesh_cell spare;
        mesh_cell *cell = n < KEPT_CELLS ? &stencil->cells[n] : &spare;
        TRY(stencil->known == NULL ? ppic_measure_mesh_cell(&given->cells[n], cell) : PPIC_OK);
        add_to_means(&means, stencil->known != NULL ? stencil->known[n] : cell,
                     stencil->own->centre, given->fractions[n] - given->fractions[0],
                     1.0 / given->count);
    }
    for (int n = 0; n < 9; ++n) {
        means.pp[n / 3][n % 3] -= means.p[n / 3] * means.p[n % 3];
    }
    if (form != NULL) {
        stencil->form = *form;
    } else {
        const form_evidence evidence = {.cells = given->cells, .count = given->count};
        TRY(ppic_find_form(&evidence, PPIC_MESH_ANY, &stencil->form));
    }
    stencil->box = ppic_find_equivalent_box(&stencil->form, means.pp);
    guess_normal(stencil, &means, guess);
    stencil->has_thin_axes = false;
    if (given->count <= KEPT_CELLS && count_faces(stencil->own->faces) >= FEWEST_PRISM_FACES) {
        find_thin_axes(stencil, means.covariance, guess);
    }
    return PPIC_OK;
}

/* A plane that keeps the centre's volume turns about its section's centroid, the pivot. The height
 * and the pivot are about the centre cell's centre. */
typedef struct pivoted_plane {
    double normal[3], height, pivot[3];
    double to_cube[3][3]; /* From rates by the normal to rates by the normal in the cube. */
} pivoted_plane;

static pivoted_plane place_trial(const measured_stencil *stencil, const double in_cube[3])
{
    const mesh_cell *own = stencil->own;
    pivoted_plane plane;
    const double length = unstretch_normal(&stencil->box, in_cube, plane.normal);
    plane.height = ppic_find_mesh_height(own, plane.normal, stencil->given->fractions[0]);
    plane_cut cut;
    ppic_cut_mesh_cell(own, plane.normal, plane.height, PLANE_FIRST, &cut);
    const bool has_section =
        largest_size(cut.area_first) < MOST_RATE * stencil->box.unit * cut.area;
    for (int i = 0; i < 3; ++i) {
        plane.pivot[i] =
            has_section ? cut.area_first[i] / cut.area : plane.height * plane.normal[i];
        const bool is_fixed = i == 2 && is_layer(&stencil->form);
        const double scale = is_fixed ? 0.0 : 1.0 / (length * stencil->box.widths[i]);
        for (int j = 0; j < 3; ++j) {
            plane.to_cube[i][j] = scale * stencil->box.axes[i][j];
        }
    }
    return plane;
}

static bool lies_beyond(const measured_stencil *stencil, const mesh_cell *cell)
{
    double arm[3];
    find_arm(stencil, cell, arm);
    return dot(arm, stencil->away) > stencil->margin;
}

/* Gives the excess of a neighbour's fraction. Its rates are only written if the plane cuts it. */
static bool measure_excess(const measured_stencil *stencil, const pivoted_plane *plane,
                           const mesh_cell *cell, double fraction, double *excess,
                           double jacobian[3])
{
    double arm[3];
    subtract(cell->centre, stencil->own->centre, arm);
    const double height = plane->height - dot(plane->normal, arm);
    if (fabs(height) >= measure_box_reach(&cell->bounds, plane->normal)) {
        *excess = (height > 0.0 ? 1.0 : 0.0) - fraction;
        return false;
    }
    plane_cut cut;
    ppic_cut_mesh_cell(cell, plane->normal, height, PLANE_FIRST, &cut);
    *excess = clamp(cut.volume, 0.0, cell->volume) / cell->volume - fraction;
    if (cut.area == 0.0) {
        return false;
    }
    /* d volume / d normal is the integral of pivot - p over the section. */
    const double limit = MOST_RATE * cell->volume;
    double rates[3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const double rate = cut.area * (plane->pivot[i] - arm[i]) - cut.area_first[i];
        rates[i] = clamp(rate, -limit, limit) / cell->volume;
    }
    for (int i = 0; i < 3; ++i) {
        jacobian[i] = dot(plane->to_cube[i], rates);
    }
    return true;
}

static void add_neighbour(const measured_stencil *stencil, const pivoted_plane *plane, int32_t n,
                          residual_sums *sums, layer_sums layers[3])
{
    mesh_cell spare;
    const mesh_cell *cell = recall_cell(stencil, n, &spare);
    if (stencil->leaves_out && lies_beyond(stencil, cell)) {
        return;
    }
    double excess = 0.0;
    double jacobian[3] = {0.0, 0.0, 0.0};
    if (measure_excess(stencil, plane, cell, stencil->given->fractions[n], &excess, jacobian)) {
        add_residual(sums, excess, jacobian);
    } else {
        sums->excess += excess;
        sums->cost += excess * excess;
    }
    for (int axis = 0; stencil->has_thin_axes && axis < 3; ++axis) {
        add_to_layer(&layers[axis], stencil->ranks[n][axis], excess, jacobian);
    }
}

static residual_sums sum_residuals(const lvira_stencil *search, const double in_cube[3])
{
    const measured_stencil *stencil = (const measured_stencil *)search;
    const ppic_mesh_stencil *given = stencil->given;
    const pivoted_plane plane = place_trial(stencil, in_cube);
    residual_sums sums = no_residuals();
    layer_sums layers[3] = {{.excess = 0.0}};
    for (int32_t n = 1; n < given->count; ++n) {
        add_neighbour(stencil, &plane, n, &sums, layers);
    }
    add_layer_residuals(&sums, layers);
    /* The search judges a cost as one of a grid's stencil, in which one layer counts for three. The
     * many neighbours of a tetrahedron would make any curved interface look like two. */
    const double share = is_layer(&stencil->form)
                             ? 3.0 * LAYER_NEIGHBOURS / larger(given->count - 1, LAYER_NEIGHBOURS)
                             : GRID_NEIGHBOURS / larger(given->count - 1, GRID_NEIGHBOURS);
    sums.cost *= share;
    for (int i = 0; i < 3; ++i) {
        sums.gradient[i] *= share;
        sums.square[i] *= share;
        sums.mixed[i] *= share;
    }
    return sums;
}

static double locate(const lvira_stencil *search, int n, double place[3])
{
    const measured_stencil *stencil = (const measured_stencil *)search;
    double arm[3];
    mesh_cell spare;
    find_arm(stencil, recall_cell(stencil, n, &spare), arm);
    ppic_turn_to_box(&stencil->box, arm, place);
    for (int i = 0; i < 3; ++i) {
        place[i] /= stencil->box.unit * stencil->box.widths[i];
    }
    place[2] = is_layer(&stencil->form) ? 0.0 : place[2];
    return stencil->given->fractions[n];
}

static void leave_out(lvira_stencil *search, const double in_cube[3])
{
    measured_stencil *stencil = (measured_stencil *)search;
    unstretch_normal(&stencil->box, in_cube, stencil->away);
    stencil->margin = 0.5 * ppic_measure_spread(stencil->own, stencil->away); /* A quarter cell. */
    stencil->leaves_out = true;
    stencil->has_thin_axes = false; /* The stacks are no longer whole. */
}

ppic_status ppic_find_known_plane(const ppic_mesh_stencil *stencil, const known_cells *known,
                                  ppic_plane *plane)
{
    measured_stencil measured;
    measured.given = stencil;
    measured.known = known->cells;
    measured.own = known->cells != NULL ? known->cells[0] : &measured.cells[0];
    measured.search = (lvira_stencil){sum_residuals,
                                      locate,
                                      NULL,
                                      leave_out,
                                      stencil->count,
                                      stencil->fractions[0],
                                      ppic_find_mesh_lack(stencil, 0, false)};
    measured.leaves_out = false;
    double in_cube[3];
    TRY(measure_stencil(&measured, known->form, in_cube));
    const bool is_wisp = WIDE(ppic_search_normal)(&measured.search, true, in_cube);
    ppic_plane found = {.offset = 0.0};
    unstretch_normal(&measured.box, in_cube, found.normal);
    if (is_wisp) {
        ppic_corner_mesh_plane(&measured.form, measured.own, stencil->fractions[0], &found);
    }
    *plane = found;
    return PPIC_OK;
}

ppic_status ppic_find_mesh_plane(const ppic_mesh_stencil *stencil, ppic_plane *plane)
{
    TRY(ppic_validate_mesh_stencil(stencil));
    if (plane == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_plane found;
    const known_cells nothing = {.cells = NULL};
    TRY(ppic_find_known_plane(stencil, &nothing, &found));
    TRY(ppic_match_plane(&stencil->cells[0], stencil->fractions[0], &found));
    *plane = found;
    return PPIC_OK;
}
