/* The patch's integrals and boundary, in the caller's coordinates. */
#include "patch/patch.h"

#include "clip/cut_survey.h"
#include "geometry/numbers.h"
#include "geometry/validate.h"
#include "geometry/vector.h"

#include <math.h>

/* The patch is traced about the surface's origin. From further than this many cells away,
 * rounding would leave nothing of the cell. */
#define FURTHEST_ORIGIN 1e15

/* Sets the cell's unit, or makes it 0 if the surface misses the cell. */
static ppic_status survey_patch(const ppic_paraboloid *surface, patch_cell *cell)
{
    TRY(ppic_validate_paraboloid(surface));
    const cut_survey survey = ppic_survey_cut(&cell->bounds, surface);
    cell->unit = survey.may_cut && survey.unit > LEAST_HALF_WIDTH ? survey.unit : 0.0;
    double offset[3];
    subtract(survey.centre, surface->origin, offset);
    const double distance = fabs(offset[0]) + fabs(offset[1]) + fabs(offset[2]);
    const double bend = fabs(surface->a) + fabs(surface->b);
    const double slope =
        bend * larger(distance, survey.unit) + fabs(surface->sx) + fabs(surface->sy);
    return cell->unit > 0.0 && (slope > TOO_STEEP || distance > FURTHEST_ORIGIN * survey.unit)
               ? PPIC_OUT_OF_RANGE
               : PPIC_OK;
}

static double turn_back(const ppic_paraboloid *surface, const double framed[3], int axis)
{
    return surface->axes[0][axis] * framed[0] + surface->axes[1][axis] * framed[1] +
           surface->axes[2][axis] * framed[2];
}

/* The quadrature's inner lines run along x, and need fewer nodes the less it bends. */
static ppic_paraboloid turn_flatter_axis_first(const ppic_paraboloid *surface)
{
    ppic_paraboloid turned = *surface;
    if (fabs(surface->b) < fabs(surface->a)) {
        for (int i = 0; i < 3; ++i) {
            turned.axes[0][i] = surface->axes[1][i];
            turned.axes[1][i] = -surface->axes[0][i];
        }
        turned.a = surface->b;
        turned.b = surface->a;
        turned.sx = surface->sy;
        turned.sy = -surface->sx;
    }
    return turned;
}

static ppic_status integrate_patch(patch_cell *cell, const ppic_paraboloid *given,
                                   ppic_patch *patch)
{
    TRY(survey_patch(given, cell));
    ppic_patch result = {0};
    if (cell->unit > 0.0) {
        const ppic_paraboloid surface = turn_flatter_axis_first(given);
        framed_patch framed;
        SELECT_KERNEL(ppic_integrate_framed_patch)(cell, &surface, &framed);
        const double area = framed.of[PATCH_AREA];
        result.area = area * cell->unit * cell->unit;
        result.curvature_integral = framed.of[PATCH_CURVATURE] * cell->unit;
        result.gaussian_integral = framed.of[PATCH_GAUSSIAN];
        const double share = fabs(area) > LEAST_SUM ? 1.0 / area : 0.0;
        for (int i = 0; share != 0.0 && i < 3; ++i) {
            const double place = turn_back(&surface, framed.base, i) +
                                 share * turn_back(&surface, framed.of + PATCH_PLACE, i);
            result.mean_normal[i] = share * turn_back(&surface, framed.of + PATCH_NORMAL, i);
            result.centroid[i] = surface.origin[i] + cell->unit * place;
        }
    }
    *patch = result;
    return PPIC_OK;
}

ppic_status ppic_integrate_patch(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                                 ppic_patch *patch)
{
    patch_cell bounded = {.polyhedron = cell};
    TRY(patch == NULL ? PPIC_NULL_POINTER : ppic_validate_polyhedron(cell, &bounded.bounds));
    return integrate_patch(&bounded, surface, patch);
}

ppic_status ppic_integrate_box_patch(const ppic_box *cell, const ppic_paraboloid *surface,
                                     ppic_patch *patch)
{
    if (cell == NULL || patch == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(ppic_validate_box(cell));
    patch_cell box = {.bounds = *cell};
    return integrate_patch(&box, surface, patch);
}

typedef struct arc_list {
    const ppic_paraboloid *surface;
    double unit;
    ppic_arc *arcs; /* NULL while counting. */
    size_t count;
} arc_list;

static void list_arc(void *context, const framed_arc *framed)
{
    arc_list *list = context;
    if (list->arcs != NULL) {
        ppic_arc *arc = &list->arcs[list->count];
        double *const points[3] = {arc->start, arc->control, arc->end};
        for (int i = 0; i < 3; ++i) {
            for (int axis = 0; axis < 3; ++axis) {
                points[i][axis] = list->surface->origin[axis] +
                                  list->unit * turn_back(list->surface, framed->points[i], axis);
            }
        }
        arc->weight = framed->weight;
    }
    ++list->count;
}

static size_t list_arcs(const patch_cell *cell, const ppic_paraboloid *surface, ppic_arc *arcs)
{
    arc_list list = {surface, cell->unit, arcs, 0};
    if (cell->unit > 0.0) {
        SELECT_KERNEL(ppic_visit_arcs)(cell, surface, list_arc, &list);
    }
    return list.count;
}

ppic_status ppic_trace_patch(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                             size_t capacity, ppic_arc *arcs, size_t *count)
{
    if (count == NULL) {
        return PPIC_NULL_POINTER;
    }
    patch_cell bounded = {.polyhedron = cell};
    TRY(ppic_validate_polyhedron(cell, &bounded.bounds));
    TRY(survey_patch(surface, &bounded));
    *count = list_arcs(&bounded, surface, NULL);
    if (arcs == NULL) {
        return PPIC_OK;
    }
    if (*count > capacity) {
        return PPIC_BUFFER_TOO_SMALL;
    }
    list_arcs(&bounded, surface, arcs);
    return PPIC_OK;
}
