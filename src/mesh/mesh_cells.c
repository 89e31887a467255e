#include "mesh/mesh_cells.h"

#include "clip/clip.h"
#include "clip/cut_survey.h"
#include "geometry/box_plane.h"
#include "geometry/cells.h"
#include "geometry/faces.h"
#include "geometry/paraboloid.h"
#include "geometry/polygon_lanes.h"
#include "geometry/validate.h"
#include "geometry/vector.h"
#include "reconstruct/wisps.h"

/* Jacobi's sweeps converge quadratically, and the box only sets scales. With two, moving, turning
 * or scaling a mesh changes a curvature by 4e-5 of itself. The tests pass with tenfold either way
 * in the skew. */
enum { JACOBI_SWEEPS = 5 };
#define LEAST_SKEW 1e-9

/* A fitted surface nearly holds its fraction, and secants get it to rounding in a few steps. */
enum { MOST_SECANTS = 7 };

ppic_status ppic_validate_mesh_stencil(const ppic_mesh_stencil *stencil)
{
    if (stencil == NULL || stencil->cells == NULL || stencil->fractions == NULL) {
        return PPIC_NULL_POINTER;
    }
    if (stencil->count < 1) {
        return PPIC_BAD_COUNT;
    }
    for (int32_t n = 0; n < stencil->count; ++n) {
        TRY(ppic_validate_fraction(stencil->fractions[n]));
    }
    return is_mixed(stencil->fractions[0]) ? PPIC_OK : PPIC_NOT_MIXED;
}

static void spread_corners(mesh_cell *cell)
{
    double mean[3] = {0.0, 0.0, 0.0};
    double squares[3][3] = {{0.0}};
    double count = 0.0;
    for (int32_t n = 0; n < count_faces(cell->faces); ++n) {
        const face_view face = view_face(cell->faces, n);
        count += face.corner_count;
        for (int32_t k = 0; k < face.corner_count; ++k) {
            double p[3];
            subtract(face_corner(cell->faces, &face, k), cell->centre, p);
            UNROLLED
            for (int i = 0; i < 3; ++i) {
                mean[i] += p[i];
                UNROLLED
                for (int j = 0; j <= i; ++j) {
                    squares[i][j] += p[i] * p[j];
                }
            }
        }
    }
    const double share = 1.0 / count;
    for (int i = 0; i < 3; ++i) {
        cell->mean[i] = share * mean[i];
        for (int j = 0; j <= i; ++j) {
            cell->covariance[j][i] = cell->covariance[i][j] =
                share * squares[i][j] - cell->mean[i] * cell->mean[j];
        }
    }
}

ppic_status ppic_measure_mesh_cell(const ppic_polyhedron *faces, mesh_cell *cell)
{
    TRY(ppic_validate_polyhedron(faces, &cell->bounds));
    cell->faces = faces;
    cell->triangles = NULL;
    cell->memo = NULL;
    cell->volume = ppic_measure_volume(faces, &cell->bounds);
    find_box_centre(&cell->bounds, cell->centre);
    spread_corners(cell);
    return ppic_validate_volume(cell->volume, &cell->bounds);
}

void ppic_cut_mesh_cell(const mesh_cell *cell, const double normal[3], double height,
                        plane_detail detail, plane_cut *cut)
{
    if (cell->triangles == NULL) {
        *cut = ppic_cut_polyhedron_by_plane(cell->faces, cell->centre, normal, height, detail);
    } else if (height <= dot(normal, cell->mean)) {
        SELECT_KERNEL(ppic_cut_bundles_by_plane)(cell->triangles, normal, height, detail, cut);
    } else {
        /* Dry triangles cost little, so the smaller side is the one to measure. */
        const double down[3] = {-normal[0], -normal[1], -normal[2]};
        SELECT_KERNEL(ppic_cut_bundles_by_plane)(cell->triangles, down, -height, detail, cut);
        cut->volume = cell->volume - cut->volume;
    }
}

double ppic_find_mesh_height(const mesh_cell *cell, const double normal[3], double fraction)
{
    if (cell->triangles == NULL) {
        return ppic_find_plane_height(cell->faces, cell->centre, normal, fraction, cell->volume);
    }
    double range[2];
    SELECT_KERNEL(ppic_find_bundle_range)(cell->triangles, normal, range);
    shift_search search = {.target = fraction, .low = range[0], .high = range[1]};
    ppic_guess_plane_height(&search);
    plane_cut cut;
    do {
        ppic_cut_mesh_cell(cell, normal, search.shift, PLANE_VOLUME, &cut);
    } while (ppic_continue_search(&search, cut.volume, cut.area, cell->volume));
    return search.best_shift;
}

ppic_status ppic_settle_mesh_plane(const mesh_cell *cell, double fraction, const double normal[3],
                                   ppic_interface *flat)
{
    ppic_plane *plane = &flat->plane;
    ppic_normalise(normal, plane->normal);
    plane->offset =
        dot(plane->normal, cell->centre) + ppic_find_mesh_height(cell, plane->normal, fraction);
    return ppic_paraboloid_from_plane(plane, cell->centre, &flat->surface);
}

/* Whether all that phi does between the surface's origin and the cell is of a modest size. */
static bool is_gentle(const ppic_paraboloid *centred, double reach)
{
    const double arm = largest_size(centred->origin) + reach;
    const double slope = fabs(centred->sx) + fabs(centred->sy);
    return (1.0 + slope + (fabs(centred->a) + fabs(centred->b)) * arm) * arm < STEEP * reach;
}

double ppic_clip_mesh_cell(const mesh_cell *cell, const ppic_paraboloid *surface)
{
    ppic_paraboloid centred = *surface;
    subtract(surface->origin, cell->centre, centred.origin);
    if (cell->triangles != NULL && is_gentle(&centred, cell->triangles->reach)) {
        return SELECT_KERNEL(ppic_clip_bundles)(cell->triangles, &centred);
    }
    const volume_cut cut = ppic_cut_polyhedron_volume(cell->faces, &cell->bounds, surface);
    return cut.status == PPIC_OK ? cut.volume : 0.0;
}

/* The first slope is the area of a flat section through the surface's origin. */
static bool match_by_secants(const mesh_cell *cell, double fraction, ppic_paraboloid *centred)
{
    const double *up = centred->axes[2];
    const double reach = cell->triangles->reach;
    plane_cut flat;
    ppic_cut_mesh_cell(cell, up, dot(up, centred->origin), PLANE_VOLUME, &flat);
    double rise = flat.area * reach; /* Of the volume, over a shift of `run`. */
    double run = reach;
    double last_gap = 0.0;
    for (int n = 0; n < MOST_SECANTS && is_gentle(centred, reach); ++n) {
        const double gap =
            fraction * cell->volume - SELECT_KERNEL(ppic_clip_bundles)(cell->triangles, centred);
        if (fabs(gap) <= CUT_ROUNDING * cell->volume) {
            return true;
        }
        rise = n > 0 ? last_gap - gap : rise;
        if (fabs(gap * run) >= fabs(rise) * reach) {
            return false;
        }
        run *= gap / rise;
        last_gap = gap;
        for (int i = 0; i < 3; ++i) {
            centred->origin[i] += run * up[i];
        }
    }
    return false;
}

ppic_status ppic_match_mesh_cell(const mesh_cell *cell, double fraction, ppic_paraboloid *surface)
{
    ppic_paraboloid centred = *surface;
    subtract(surface->origin, cell->centre, centred.origin);
    if (cell->triangles == NULL || !match_by_secants(cell, fraction, &centred)) {
        return ppic_match_volume(cell->faces, fraction, NULL, surface);
    }
    for (int i = 0; i < 3; ++i) {
        surface->origin[i] = cell->centre[i] + centred.origin[i];
    }
    return ppic_validate_numbers(surface->origin, 3);
}

double ppic_measure_spread(const mesh_cell *cell, const double direction[3])
{
    double variance = 0.0;
    for (int i = 0; i < 3; ++i) {
        variance += direction[i] * dot(cell->covariance[i], direction);
    }
    return larger(sqrt(fabs(variance)), LEAST_ASPECT * measure_box_reach(&cell->bounds, direction));
}

double ppic_find_mesh_lack(const ppic_mesh_stencil *stencil, int32_t own, bool is_at_wall)
{
    double lowest = 1.0;
    double highest = 0.0;
    for (int32_t n = 0; n < stencil->count; ++n) {
        lowest = smaller(lowest, stencil->fractions[n]);
        highest = larger(highest, stencil->fractions[n]);
    }
    return lack_of_support(stencil->fractions[own], lowest, highest, is_at_wall);
}

/* The new normal runs along the line between the cell's middle and the corner that lies deepest in
 * the wisp. A normal along an axis leaves several as deep. A slight favour for one direction then
 * chooses, or else a pressure solver's noise would. */
void ppic_corner_mesh_plane(const mesh_form *form, const mesh_cell *cell, double fraction,
                            ppic_plane *plane)
{
    const double side = fraction < 0.5 ? -1.0 : 1.0;
    const double favour[3] = {4e-3, 2e-3, 1e-3};
    const ppic_plane old = *plane;
    double deepest = 0.0;
    for (int32_t n = 0; n < count_faces(cell->faces); ++n) {
        const face_view face = view_face(cell->faces, n);
        for (int32_t k = 0; k < face.corner_count; ++k) {
            double arm[3];
            subtract(face_corner(cell->faces, &face, k), cell->centre, arm);
            for (int i = 0; i < 3; ++i) {
                arm[i] = side * (arm[i] - cell->mean[i]);
            }
            ppic_keep_in_layer(form, arm);
            double way[3] = {arm[0], arm[1], arm[2]};
            normalise_any(way);
            const double depth = dot(arm, old.normal) * (1.0 + dot(way, favour));
            if (depth > deepest) {
                deepest = depth;
                memcpy(plane->normal, way, sizeof way);
            }
        }
    }
}

/* Turns axes i and i + 1 until their entry of the symmetric matrix vanishes. */
static void rotate_pair(double m[3][3], double axes[3][3], int i)
{
    const int j = (i + 1) % 3;
    const int k = (i + 2) % 3;
    const principal_axes turn = find_principal_axes(m[i][i], m[i][j], m[j][j]);
    m[i][i] = turn.values[0];
    m[j][j] = turn.values[1];
    m[i][j] = m[j][i] = 0.0;
    turn_to_axes(&turn, &m[i][k], &m[j][k]);
    m[k][i] = m[i][k];
    m[k][j] = m[j][k];
    for (int n = 0; n < 3; ++n) {
        turn_to_axes(&turn, &axes[i][n], &axes[j][n]);
    }
}

/* Nearly so will do, since the box only sets scales. Otherwise the rounding of a cube's corners
 * would choose its axes, and each partition of a mesh would get other ones. */
static bool is_diagonal(double m[3][3])
{
    return fabs(m[0][1]) + fabs(m[1][2]) + fabs(m[2][0]) <=
           LEAST_SKEW * smaller(m[0][0], smaller(m[1][1], m[2][2]));
}

/* Writes the covariance in axes whose last runs across a layer, and returns its variance there. */
static double turn_to_layer(const mesh_form *form, double covariance[3][3], double axes[3][3],
                            double m[3][3])
{
    ppic_frame_from_normal(form->across, axes);
    for (int i = 0; i < 3; ++i) {
        const double image[3] = {dot(covariance[0], axes[i]), dot(covariance[1], axes[i]),
                                 dot(covariance[2], axes[i])};
        for (int j = 0; j < 3; ++j) {
            m[i][j] = (i == 2) == (j == 2) ? dot(image, axes[j]) : 0.0;
        }
    }
    const double variance = m[2][2];
    m[2][2] = 0.5 * (m[0][0] + m[1][1]);
    return variance;
}

equivalent_box ppic_find_equivalent_box(const mesh_form *form, double covariance[3][3])
{
    equivalent_box box = {.axes = {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}},
                          .stretch = 1.0};
    double m[3][3];
    memcpy(m, covariance, sizeof m);
    const double across = is_layer(form) ? turn_to_layer(form, covariance, box.axes, m) : 0.0;
    const double trace = larger(m[0][0] + m[1][1] + m[2][2], DBL_MIN);
    for (int n = 0; n < 9; ++n) {
        m[n / 3][n % 3] = clamp(m[n / 3][n % 3], -trace, trace) / trace;
    }
    for (int n = 0; n < (is_layer(form) ? 1 : 3 * JACOBI_SWEEPS) && !is_diagonal(m); ++n) {
        rotate_pair(m, box.axes, n % 3);
    }
    const double most = larger(larger(m[0][0], m[1][1]), larger(m[2][2], 0.25));
    box.unit = 2.0 * sqrt(most * trace);
    for (int i = 0; i < 3; ++i) {
        box.widths[i] = sqrt(larger(m[i][i] / most, LEAST_ASPECT * LEAST_ASPECT));
    }
    if (is_layer(form)) {
        const double least = LEAST_ASPECT * box.unit;
        box.widths[2] = 1.0;
        box.stretch = box.unit / clamp(2.0 * sqrt(fabs(across)), least, box.unit / LEAST_ASPECT);
    }
    return box;
}

void ppic_turn_to_box(const equivalent_box *box, const double vector[3], double turned[3])
{
    for (int i = 0; i < 3; ++i) {
        turned[i] = dot(box->axes[i], vector);
    }
}

void ppic_turn_from_box(const equivalent_box *box, const double turned[3], double vector[3])
{
    for (int i = 0; i < 3; ++i) {
        vector[i] =
            turned[0] * box->axes[0][i] + turned[1] * box->axes[1][i] + turned[2] * box->axes[2][i];
    }
}
