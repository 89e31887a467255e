/* LVIRA on a stencil of polyhedra. The search runs on the normal as it is where the stencil has
 * been stretched to a cube, so the mesh's aspect ratio does not slow it. */
#include "geometry/cells.h"
#include "geometry/paraboloid.h"
#include "geometry/plane_cut.h"
#include "geometry/validate.h"
#include "reconstruct/lvira.h"
#include "reconstruct/mesh_cells.h"

/* Cells beyond these are measured again at each trial, which keeps the stack small. */
enum { KEPT_CELLS = 96 };

/* Caps the rate at which a minute neighbour's fraction changes, so that its powers stay finite. */
#define MOST_RATE 1e12

typedef struct measured_stencil {
    const ppic_mesh_stencil *given;
    mesh_cell cells[KEPT_CELLS];
    equivalent_box box; /* Of the whole stencil. */
} measured_stencil;

/* Over the cells, of their place p about the centre cell and their fraction f less the centre's. */
typedef struct stencil_means {
    double p[3], pp[3][3], f, fp[3];
} stencil_means;

static void add_to_means(stencil_means *means, const mesh_cell *cell, const double origin[3],
                         double excess, double share)
{
    const corner_spread spread = ppic_spread_corners(cell);
    double p[3];
    for (int i = 0; i < 3; ++i) {
        p[i] = (cell->centre[i] - origin[i]) + spread.mean[i];
    }
    means->f += share * excess;
    for (int i = 0; i < 3; ++i) {
        means->p[i] += share * p[i];
        means->fp[i] += share * excess * p[i];
        for (int j = 0; j < 3; ++j) {
            means->pp[i][j] += share * (spread.covariance[i][j] + p[i] * p[j]);
        }
    }
}

/* Against the fraction's least-squares gradient. A symmetric stencil has none, and takes an axis.
 */
static void guess_normal(const equivalent_box *box, const stencil_means *means, double guess[3])
{
    double fall[3];
    for (int i = 0; i < 3; ++i) {
        fall[i] = (means->f * means->p[i] - means->fp[i]) / box->unit;
    }
    ppic_turn_to_box(box, fall, guess);
    for (int i = 0; i < 3; ++i) {
        guess[i] /= box->widths[i];
    }
    if (largest_size(guess) < DBL_EPSILON) {
        guess[0] = 1.0;
    }
    normalise_lanes(guess);
}

static ppic_status measure_stencil(measured_stencil *stencil, double guess[3])
{
    const ppic_mesh_stencil *given = stencil->given;
    stencil_means means = {.f = 0.0};
    for (int32_t n = 0; n < given->count; ++n) {
        mesh_cell spare;
        mesh_cell *cell = n < KEPT_CELLS ? &stencil->cells[n] : &spare;
        TRY(ppic_measure_mesh_cell(&given->cells[n], cell));
        add_to_means(&means, cell, stencil->cells[0].centre,
                     given->fractions[n] - given->fractions[0], 1.0 / given->count);
    }
    for (int n = 0; n < 9; ++n) {
        means.pp[n / 3][n % 3] -= means.p[n / 3] * means.p[n % 3];
    }
    stencil->box = ppic_find_equivalent_box(means.pp);
    guess_normal(&stencil->box, &means, guess);
    return PPIC_OK;
}

/* Gives the unit normal in the mesh, and returns the length by which it was divided. */
static double unstretch_normal(const equivalent_box *box, const double in_cube[3], double normal[3])
{
    const double turned[3] = {in_cube[0] / box->widths[0], in_cube[1] / box->widths[1],
                              in_cube[2] / box->widths[2]};
    ppic_turn_from_box(box, turned, normal);
    return ppic_normalise(normal, normal);
}

/* A plane that keeps the centre's volume turns about its section's centroid, the pivot. The height
 * and the pivot are about the centre cell's centre. */
typedef struct pivoted_plane {
    double normal[3], height, pivot[3];
    double scales[3]; /* From rates by the normal to rates by the normal in the cube. */
} pivoted_plane;

static pivoted_plane place_trial(const measured_stencil *stencil, const double in_cube[3])
{
    const mesh_cell *own = &stencil->cells[0];
    pivoted_plane plane;
    const double length = unstretch_normal(&stencil->box, in_cube, plane.normal);
    plane.height = ppic_find_plane_height(own->faces, own->centre, plane.normal,
                                          stencil->given->fractions[0], own->volume);
    const plane_cut cut = ppic_cut_polyhedron_by_plane(own->faces, own->centre, plane.normal,
                                                       plane.height, PLANE_FIRST);
    const bool has_section =
        largest_size(cut.area_first) < MOST_RATE * stencil->box.unit * cut.area;
    for (int i = 0; i < 3; ++i) {
        plane.pivot[i] =
            has_section ? cut.area_first[i] / cut.area : plane.height * plane.normal[i];
        plane.scales[i] = 1.0 / (length * stencil->box.widths[i]);
    }
    return plane;
}

static void add_neighbour(const measured_stencil *stencil, const pivoted_plane *plane,
                          const mesh_cell *cell, double fraction, residual_sums *sums)
{
    double arm[3];
    subtract(cell->centre, stencil->cells[0].centre, arm);
    const double height = plane->height - dot(plane->normal, arm);
    if (fabs(height) >= measure_box_reach(&cell->bounds, plane->normal)) {
        const double excess = (height > 0.0 ? 1.0 : 0.0) - fraction;
        sums->cost += excess * excess;
        return;
    }
    const plane_cut cut =
        ppic_cut_polyhedron_by_plane(cell->faces, cell->centre, plane->normal, height, PLANE_FIRST);
    /* d volume / d normal is the integral of pivot - p over the section. */
    const double limit = MOST_RATE * cell->volume;
    double rates[3];
    for (int i = 0; i < 3; ++i) {
        const double rate = cut.area * (plane->pivot[i] - arm[i]) - cut.area_first[i];
        rates[i] = clamp(rate, -limit, limit) / cell->volume;
    }
    double jacobian[3];
    ppic_turn_to_box(&stencil->box, rates, jacobian);
    for (int i = 0; i < 3; ++i) {
        jacobian[i] *= plane->scales[i];
    }
    add_residual(sums, clamp(cut.volume, 0.0, cell->volume) / cell->volume - fraction, jacobian);
}

static residual_sums sum_residuals(const measured_stencil *stencil, const double in_cube[3])
{
    const ppic_mesh_stencil *given = stencil->given;
    const pivoted_plane plane = place_trial(stencil, in_cube);
    residual_sums sums = no_residuals();
    for (int32_t n = 1; n < given->count; ++n) {
        mesh_cell spare;
        if (n < KEPT_CELLS || ppic_measure_mesh_cell(&given->cells[n], &spare) == PPIC_OK) {
            add_neighbour(stencil, &plane, n < KEPT_CELLS ? &stencil->cells[n] : &spare,
                          given->fractions[n], &sums);
        }
    }
    return sums;
}

ppic_status ppic_find_mesh_plane(const ppic_mesh_stencil *stencil, ppic_plane *plane)
{
    TRY(ppic_validate_mesh_stencil(stencil));
    if (plane == NULL) {
        return PPIC_NULL_POINTER;
    }
    measured_stencil measured;
    measured.given = stencil;
    double guess[3];
    TRY(measure_stencil(&measured, guess));
    normal_search search = start_search(guess, first_lanes(1));
    while (is_searching(&search)) {
        const residual_sums sums = sum_residuals(&measured, search.trial);
        advance_search(&search, &sums);
    }
    ppic_plane found = {.offset = 0.0};
    unstretch_normal(&measured.box, search.best, found.normal);
    TRY(ppic_match_plane(&stencil->cells[0], stencil->fractions[0], &found));
    *plane = found;
    return PPIC_OK;
}
