/* The patch's integrals and boundary, in the caller's coordinates. */
#include "clip/patch.h"

#include "clip/polyhedron.h"
#include "geometry/validate.h"
#include "geometry/vector.h"

#include <math.h>

/* The patch is traced about the surface's origin. From further than this many cells away,
 * rounding would leave nothing of the cell. */
#define FURTHEST_ORIGIN 1e15

/* A patch with a smaller area, in units of the cell, is rounding noise and has no centroid. */
#define LEAST_AREA 1e-100

static ppic_status survey_patch(const ppic_box *bounds, const ppic_paraboloid *surface,
                                cut_survey *survey)
{
    TRY(ppic_validate_paraboloid(surface));
    *survey = ppic_survey_cut(bounds, surface);
    double offset[3];
    subtract(survey->centre, surface->origin, offset);
    const double distance = fabs(offset[0]) + fabs(offset[1]) + fabs(offset[2]);
    const double bend = fabs(surface->a) + fabs(surface->b);
    const double slope =
        bend * larger(distance, survey->unit) + fabs(surface->sx) + fabs(surface->sy);
    survey->may_cut = survey->may_cut && survey->unit > LEAST_HALF_WIDTH;
    return survey->may_cut && (slope > TOO_STEEP || distance > FURTHEST_ORIGIN * survey->unit)
               ? PPIC_OUT_OF_RANGE
               : PPIC_OK;
}

static double turn_back(const ppic_paraboloid *surface, const double framed[3], int axis)
{
    return surface->axes[0][axis] * framed[0] + surface->axes[1][axis] * framed[1] +
           surface->axes[2][axis] * framed[2];
}

static ppic_status integrate_patch(const ppic_polyhedron *cell, const ppic_box *bounds,
                                   const ppic_paraboloid *surface, ppic_patch *patch)
{
    cut_survey survey;
    TRY(survey_patch(bounds, surface, &survey));
    ppic_patch result = {0};
    if (survey.may_cut) {
        framed_patch framed;
        SELECT_KERNEL(ppic_integrate_framed_patch)(cell, surface, survey.unit, &framed);
        const double area = framed.of[PATCH_AREA];
        result.area = area * survey.unit * survey.unit;
        result.curvature_integral = framed.of[PATCH_CURVATURE] * survey.unit;
        result.gaussian_integral = framed.of[PATCH_GAUSSIAN];
        const double share = fabs(area) > LEAST_AREA ? 1.0 / area : 0.0;
        for (int i = 0; share != 0.0 && i < 3; ++i) {
            const double place = turn_back(surface, framed.base, i) +
                                 share * turn_back(surface, framed.of + PATCH_PLACE, i);
            result.mean_normal[i] = share * turn_back(surface, framed.of + PATCH_NORMAL, i);
            result.centroid[i] = surface->origin[i] + survey.unit * place;
        }
    }
    *patch = result;
    return PPIC_OK;
}

ppic_status ppic_integrate_patch(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                                 ppic_patch *patch)
{
    ppic_box bounds;
    TRY(patch == NULL ? PPIC_NULL_POINTER : ppic_validate_polyhedron(cell, &bounds));
    return integrate_patch(cell, &bounds, surface, patch);
}

ppic_status ppic_integrate_box_patch(const ppic_box *cell, const ppic_paraboloid *surface,
                                     ppic_patch *patch)
{
    double vertices[24];
    ppic_polyhedron polyhedron;
    TRY(patch == NULL ? PPIC_NULL_POINTER : ppic_make_box(cell, vertices, &polyhedron));
    return integrate_patch(&polyhedron, cell, surface, patch);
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

static size_t list_arcs(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                        const cut_survey *survey, ppic_arc *arcs)
{
    arc_list list = {surface, survey->unit, arcs, 0};
    if (survey->may_cut) {
        SELECT_KERNEL(ppic_visit_arcs)(cell, surface, survey->unit, list_arc, &list);
    }
    return list.count;
}

ppic_status ppic_trace_patch(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                             size_t capacity, ppic_arc *arcs, size_t *count)
{
    ppic_box bounds;
    cut_survey survey;
    TRY(count == NULL ? PPIC_NULL_POINTER : ppic_validate_polyhedron(cell, &bounds));
    TRY(survey_patch(&bounds, surface, &survey));
    *count = list_arcs(cell, surface, &survey, NULL);
    if (arcs == NULL) {
        return PPIC_OK;
    }
    if (*count > capacity) {
        return PPIC_BUFFER_TOO_SMALL;
    }
    list_arcs(cell, surface, &survey, arcs);
    return PPIC_OK;
}
