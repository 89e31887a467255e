/* The Jibben and refined fits on a stencil of polyhedra. */
#include "clip/clip.h"
#include "geometry/cells.h"
#include "geometry/paraboloid.h"
#include "geometry/validate.h"
#include "reconstruct/fit_refine.h"
#include "reconstruct/fit_surface.h"
#include "reconstruct/mesh_rows.h"
#include "reconstruct/options.h"

enum { MOST_VOLUME_PASSES = 4 };

/* The volumes are corrected again while that changes the quadratic terms by more than this share.
 */
#define SETTLED_CHANGE 0.02

/* Returns whether the polygons determine a fit that the cells resolve. In a mesh one cell thick
 * the fit is a cylinder: the terms that vary across the layer stay 0. */
static bool fit_polygons(mesh_rows *rows, fit_matrix *factors, double c[FIT_TERMS])
{
    const int across = ppic_align_with_layer(rows);
    const wide_mask x = first_lanes(across == 0);
    const wide_mask y = first_lanes(across == 1);
    const wide_mask pinned[FIT_TERMS] = {first_lanes(0), x, y, x, mask_or(x, y), y};
    clear_matrix(factors);
    clear_terms(c);
    mesh_row_walk walk = {.position = 0};
    for (const mesh_row *row = NULL; (row = ppic_next_mesh_row(rows, &walk)) != NULL;) {
        add_to_matrix(factors, &row->shadow);
        add_to_right_side(c, &row->shadow, row->volume);
    }
    const wide_mask determined = factorise(factors, &rows->frame, pinned);
    solve(factors, c);
    return any_lane(keep_resolved(&rows->frame, determined, c));
}

static ppic_paraboloid to_mesh_coordinates(const mesh_rows *rows, const lane_paraboloid *fitted)
{
    const double unit = rows->box.unit;
    ppic_paraboloid surface = {
        .a = fitted->a / unit, .b = fitted->b / unit, .sx = fitted->sx, .sy = fitted->sy};
    memcpy(surface.axes, fitted->axes, sizeof surface.axes);
    for (int i = 0; i < 3; ++i) {
        surface.origin[i] = rows->centre.centre[i] + unit * fitted->origin[i];
    }
    return surface;
}

/* As fractions of the equivalent box, so that thin tetrahedra do not pass for a thin sheet. */
static volume_defects measure_defects(const mesh_rows *rows, const double c[FIT_TERMS])
{
    const lane_paraboloid fitted = diagonalise(&rows->frame, c);
    const ppic_paraboloid surface = to_mesh_coordinates(rows, &fitted);
    const double unit = rows->box.unit;
    const double box = rows->box.widths[0] * rows->box.widths[1] * rows->box.widths[2];
    volume_defects defects;
    clear_defects(&defects);
    mesh_row_walk walk = {.position = 0};
    for (const mesh_row *row = NULL; (row = ppic_next_mesh_row(rows, &walk)) != NULL;) {
        const mesh_cell *cell = &row->cell;
        const volume_cut cut = ppic_cut_polyhedron_volume(cell->faces, &cell->bounds, &surface);
        const double held = cut.status == PPIC_OK ? clamp(cut.volume, 0.0, cell->volume) : 0.0;
        const double defect = (row->fraction * cell->volume - held) / (unit * unit * unit);
        add_defect(&defects, &row->shadow, clamp(defect / box, -1.0, 1.0), box);
    }
    return defects;
}

/* The size of the quadratic terms, however the frame is turned. */
static double measure_bend(const double c[FIT_TERMS])
{
    return sqrt(c[3] * c[3] + 0.5 * c[4] * c[4] + c[5] * c[5]);
}

/* Where the interface skims a face, a polygon is far from the true patch, and one pass is not
 * enough. Sets the share of a correction to be trusted, and returns whether the fit is resolved. */
static wide_mask correct_volumes(const mesh_rows *rows, const fit_matrix *factors, double *share,
                                 double c[FIT_TERMS])
{
    for (int pass = 1;; ++pass) {
        volume_defects defects = measure_defects(rows, c);
        *share = correction_share(&defects);
        correct_fit(factors, c, *share, defects.right, c);
        const wide_mask resolved = keep_resolved(&rows->frame, first_lanes(1), c);
        if (!any_lane(resolved) || pass == MOST_VOLUME_PASSES || *share < 0.5 ||
            measure_bend(defects.right) <= SETTLED_CHANGE * measure_bend(c) + 1e-9) {
            return resolved;
        }
    }
}

/* Returns whether the fit is still resolved. */
static bool refine(const mesh_rows *rows, const fit_matrix *factors, double c[FIT_TERMS])
{
    double share = 0.0;
    wide_mask resolved = correct_volumes(rows, factors, &share, c);
    double base[FIT_TERMS];
    memcpy(base, c, sizeof base);
    for (int pass = 0; pass < ROUNDNESS_PASSES; ++pass) {
        double right[FIT_TERMS] = {0.0};
        mesh_row_walk walk = {.position = 0};
        for (const mesh_row *row = NULL; (row = ppic_next_mesh_row(rows, &walk)) != NULL;) {
            add_roundness(right, &row->shadow, c);
        }
        correct_fit(factors, base, share, right, c);
        resolved = keep_resolved(&rows->frame, resolved, c);
    }
    return any_lane(resolved);
}

/* Sets the surface and the curvature, or returns false if no fit can be trusted. */
static bool fit_surface(mesh_rows *rows, ppic_interface *found)
{
    fit_matrix factors;
    double c[FIT_TERMS];
    if (rows->kept_count == 0 || !fit_polygons(rows, &factors, c) ||
        (rows->method == PPIC_REFINED && !refine(rows, &factors, c))) {
        return false;
    }
    const mesh_row *own = &rows->kept[0];
    level_fit(&own->shadow, c);
    const lane_paraboloid fitted = diagonalise(&rows->frame, c);
    found->surface = to_mesh_coordinates(rows, &fitted);
    if (ppic_match_volume(own->cell.faces, own->fraction, NULL, &found->surface) != PPIC_OK) {
        return false;
    }
    found->curvature = curvature_at_origin(&fitted) / rows->box.unit;
    ppic_patch patch;
    if (rows->method == PPIC_JIBBEN &&
        ppic_integrate_patch(own->cell.faces, &found->surface, &patch) == PPIC_OK &&
        patch.area > 0.0) {
        found->curvature = patch.curvature_integral / patch.area;
    }
    return is_valid_number(found->curvature);
}

/* The centre's plane, with a unit normal and the right volume, as an interface of its own. */
static ppic_status settle_plane(const ppic_mesh_stencil *stencil, ppic_interface *flat)
{
    ppic_box bounds;
    TRY(ppic_validate_polyhedron(&stencil->cells[0], &bounds));
    TRY(ppic_validate_plane(&stencil->planes[0]));
    ppic_normalise(stencil->planes[0].normal, flat->plane.normal);
    TRY(ppic_match_plane(&stencil->cells[0], stencil->fractions[0], &flat->plane));
    double centre[3];
    find_box_centre(&bounds, centre);
    return ppic_paraboloid_from_plane(&flat->plane, centre, &flat->surface);
}

ppic_status ppic_fit_mesh_paraboloid(const ppic_mesh_stencil *stencil,
                                     const ppic_fit_options *options, ppic_interface *result)
{
    fit_settings settings;
    TRY(ppic_read_fit_options(options, &settings));
    TRY(ppic_validate_mesh_stencil(stencil));
    if (stencil->planes == NULL || result == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_interface flat = {.curvature = 0.0};
    TRY(settle_plane(stencil, &flat));
    if (settings.method == PPIC_PLIC) {
        *result = flat;
        return PPIC_OK;
    }
    mesh_rows rows;
    TRY(ppic_gather_mesh_rows(stencil, settings.method, &rows));
    ppic_interface curved = flat;
    flat.fell_back = 1.0;
    *result = fit_surface(&rows, &curved) ? curved : flat;
    return PPIC_OK;
}
