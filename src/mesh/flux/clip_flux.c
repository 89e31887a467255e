/* The liquid in a flux polyhedron that spans cells of any mesh.
 *
 * A convex cell is cut out by the planes of its faces. Any other is a signed sum of tetrahedra
 * about its centre, so warped cells neither gap nor overlap. */
#include "clip/polyhedron.h"
#include "geometry/cells.h"
#include "geometry/paraboloid.h"
#include "geometry/triangles.h"
#include "geometry/validate.h"
#include "mesh/flux/region.h"

static void add_region(const flux_view *flux, const convex_region *region,
                       const ppic_paraboloid *surface, int winding, ppic_moments *sum)
{
    const ppic_moments part = SELECT_KERNEL(ppic_clip_region)(flux, region, surface);
    sum->volume += winding * part.volume;
    for (int i = 0; i < 3; ++i) {
        sum->first[i] += winding * part.first[i];
    }
}

static ppic_status add_tetrahedra(const flux_view *flux, const ppic_polyhedron *cell,
                                  const ppic_box *bounds, const ppic_paraboloid *surface,
                                  ppic_moments *sum)
{
    const ppic_status status = ppic_validate_volume(ppic_measure_volume(cell, bounds), bounds);
    if (status != PPIC_OK) {
        return status == PPIC_ZERO_VOLUME ? PPIC_OK : status;
    }
    double apex[3];
    find_box_centre(bounds, apex);
    triangle_walk walk = start_triangle_walk(cell, apex);
    double corners[3][3];
    while (next_triangle(&walk, corners)) {
        convex_region region;
        const int winding = ppic_bound_tetrahedron(flux, apex, corners, &region);
        if (winding != 0) {
            add_region(flux, &region, surface, winding, sum);
        }
    }
    return PPIC_OK;
}

/* `surface` is about the flux's centre, or NULL to count all. */
static ppic_status add_part(const flux_view *flux, const ppic_polyhedron *cell,
                            const ppic_box *bounds, const ppic_paraboloid *surface,
                            ppic_moments *sum)
{
    convex_region region;
    const region_outcome outcome = ppic_bound_cell(flux, cell, bounds, &region);
    if (outcome == REGION_FOUND) {
        add_region(flux, &region, surface, 1, sum);
    }
    return outcome == REGION_SPLIT ? add_tetrahedra(flux, cell, bounds, surface, sum) : PPIC_OK;
}

/* The same surface about the flux's centre, with its origin above or below that point. */
static ppic_status centre_surface(const flux_view *flux, const ppic_paraboloid *surface,
                                  ppic_paraboloid *centred)
{
    const phi_range phi = ppic_bound_phi(surface, &flux->bounds);
    *centred = *surface;
    centred->sx = phi.slopes[0];
    centred->sy = phi.slopes[1];
    for (int i = 0; i < 3; ++i) {
        centred->origin[i] = -phi.centre * surface->axes[2][i];
    }
    const double slope =
        fabs(centred->sx) + fabs(centred->sy) + (fabs(surface->a) + fabs(surface->b)) * flux->reach;
    return fabs(phi.centre) + slope * flux->reach > TOO_STEEP * flux->reach ? PPIC_OUT_OF_RANGE
                                                                            : PPIC_OK;
}

/* False if the boxes share no volume. */
static bool overlap_boxes(const ppic_box *one, const ppic_box *other, ppic_box *overlap)
{
    for (int i = 0; i < 3; ++i) {
        overlap->lo[i] = larger(one->lo[i], other->lo[i]);
        overlap->hi[i] = smaller(one->hi[i], other->hi[i]);
        if (overlap->hi[i] - overlap->lo[i] < LEAST_HALF_WIDTH) {
            return false;
        }
    }
    return true;
}

/* `surface` is NULL in a full cell. */
static ppic_status add_cell(const flux_view *flux, const ppic_polyhedron *cell,
                            const ppic_paraboloid *surface, ppic_moments *sum)
{
    ppic_box bounds;
    ppic_box overlap;
    TRY(ppic_validate_polyhedron(cell, &bounds));
    if (!overlap_boxes(&flux->bounds, &bounds, &overlap)) {
        return PPIC_OK;
    }
    if (surface == NULL) {
        return add_part(flux, cell, &bounds, NULL, sum);
    }
    const cut_survey survey = ppic_survey_cut(&overlap, surface);
    if (!survey.may_cut) {
        return survey.mostly_liquid ? add_part(flux, cell, &bounds, NULL, sum) : PPIC_OK;
    }
    ppic_paraboloid centred;
    TRY(centre_surface(flux, surface, &centred));
    return add_part(flux, cell, &bounds, &centred, sum);
}

static ppic_status view_flux(const ppic_polyhedron *faces, flux_view *flux)
{
    TRY(ppic_validate_polyhedron(faces, &flux->bounds));
    flux->faces = faces;
    find_box_centre(&flux->bounds, flux->centre);
    flux->reach = 0.0;
    for (int i = 0; i < 3; ++i) {
        flux->reach = larger(flux->reach, 0.5 * (flux->bounds.hi[i] - flux->bounds.lo[i]));
    }
    return PPIC_OK;
}

ppic_status ppic_clip_flux(const ppic_polyhedron *flux, size_t count, const ppic_polyhedron *cells,
                           const double *fractions, const ppic_paraboloid *surfaces,
                           ppic_moments *moments)
{
    if (moments == NULL || (count > 0 && (cells == NULL || fractions == NULL))) {
        return PPIC_NULL_POINTER;
    }
    flux_view view;
    TRY(view_flux(flux, &view));
    ppic_moments sum = {.volume = 0.0};
    for (size_t n = 0; n < count; ++n) {
        TRY(ppic_validate_fraction(fractions[n]));
        if (is_mixed(fractions[n])) {
            TRY(ppic_validate_paraboloid(surfaces != NULL ? &surfaces[n] : NULL));
            TRY(add_cell(&view, &cells[n], &surfaces[n], &sum));
        } else if (fractions[n] > 0.5) {
            TRY(add_cell(&view, &cells[n], NULL, &sum));
        }
    }
    for (int i = 0; i < 3; ++i) {
        sum.first[i] += sum.volume * view.centre[i];
    }
    *moments = sum;
    return PPIC_OK;
}
