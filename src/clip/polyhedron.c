/* The moments of the liquid in a polyhedron. */
#include "clip/polyhedron.h"

#include "clip/clip.h"
#include "geometry/cells.h"
#include "geometry/paraboloid.h"
#include "geometry/triangles.h"
#include "geometry/validate.h"

static double binade(double x)
{
    const uint64_t bits = magnitude_bits(x) & magnitude_bits(HUGE_VAL);
    memcpy(&x, &bits, sizeof x);
    return x;
}

cut_survey ppic_survey_cut(const ppic_box *bounds, const ppic_paraboloid *surface)
{
    cut_survey survey;
    double p[3];
    find_box_centre(bounds, survey.centre);
    to_surface_frame(surface, survey.centre, p);
    const double slope_x = 2.0 * surface->a * p[0] + surface->sx;
    const double slope_y = 2.0 * surface->b * p[1] + surface->sy;
    const double(*axes)[3] = surface->axes;

    double widest = LEAST_HALF_WIDTH;
    double mean = p[2] + surface_depth(surface, p[0], p[1]);
    double range = 0.0;
    double reach[2] = {0.0, 0.0};
    const double at_centre = mean;
    for (int i = 0; i < 3; ++i) {
        const double half =
            larger(bounds->hi[i] - survey.centre[i], survey.centre[i] - bounds->lo[i]);
        const double x = axes[0][i] * half;
        const double y = axes[1][i] * half;
        widest = larger(widest, half);
        mean += (surface->a * x * x + surface->b * y * y) * (1.0 / 3.0);
        range += fabs(axes[2][i] * half + slope_x * x + slope_y * y);
        reach[0] += fabs(x);
        reach[1] += fabs(y);
    }
    range += fabs(surface->a) * reach[0] * reach[0] + fabs(surface->b) * reach[1] * reach[1];
    survey.unit = binade(widest);
    survey.steepness = larger(range, fabs(slope_x) * reach[0] + fabs(slope_y) * reach[1]) / widest;
    /* With a margin, so that the faces decide about a surface that only touches the box. */
    survey.may_cut = fabs(at_centre) <= 1.001 * range + 0.001 * widest;
    survey.mostly_liquid = mean < 0.0;
    return survey;
}

static void measure_second_moments(const ppic_polyhedron *cell, const double centre[3],
                                   double second[3][3])
{
    triangle_walk walk = start_triangle_walk(cell, centre);
    double p[3][3];
    while (next_triangle(&walk, p)) {
        double normal[3];
        cross(p[0], p[1], normal);
        const double size = dot(normal, p[2]) / 120.0;
        const double sum[3] = {p[0][0] + p[1][0] + p[2][0], p[0][1] + p[1][1] + p[2][1],
                               p[0][2] + p[1][2] + p[2][2]};
        for (int i = 0; i < 3; ++i) {
            for (int j = 0; j < 3; ++j) {
                second[i][j] += size * (sum[i] * sum[j] + p[0][i] * p[0][j] + p[1][i] * p[1][j] +
                                        p[2][i] * p[2][j]);
            }
        }
    }
}

/* For a survey that may cut. */
static ppic_status clip_lesser_phase(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                                     const cut_survey *survey, moment_order order,
                                     central_moments *lesser, ppic_moments *whole)
{
    if (survey->steepness > TOO_STEEP) {
        return PPIC_OUT_OF_RANGE;
    }
    (survey->steepness > STEEP
         ? ppic_clip_lesser_phase_extended
         : SELECT_KERNEL(ppic_clip_lesser_phase))(cell, surface, survey, order, lesser, whole);
    return PPIC_OK;
}

volume_cut ppic_cut_polyhedron_volume(const ppic_polyhedron *cell, const ppic_box *bounds,
                                      const ppic_paraboloid *surface)
{
    const cut_survey survey = ppic_survey_cut(bounds, surface);
    central_moments lesser = {0};
    ppic_moments whole = {0};
    volume_cut cut = {.status = PPIC_OK};
    if (survey.may_cut) {
        cut.status = clip_lesser_phase(cell, surface, &survey, ORDER_VOLUME, &lesser, &whole);
    } else {
        SELECT_KERNEL(ppic_measure_polyhedron)(cell, survey.centre, &whole);
    }
    cut.whole = whole.volume;
    cut.volume = survey.mostly_liquid ? cut.whole - lesser.volume : lesser.volume;
    cut.slope = lesser.slope;
    return cut;
}

/* `second` is used at ORDER_SECOND only. */
static inline ppic_status clip_polyhedron(const ppic_polyhedron *cell,
                                          const ppic_paraboloid *surface, moment_order order,
                                          ppic_moments *moments, double *second)
{
    ppic_box bounds;
    TRY(ppic_validate_polyhedron(cell, &bounds));
    TRY(ppic_validate_paraboloid(surface));
    const cut_survey survey = ppic_survey_cut(&bounds, surface);
    central_moments liquid = {0};
    ppic_moments whole = {0};
    if (survey.may_cut) {
        TRY(clip_lesser_phase(cell, surface, &survey, order, &liquid,
                              survey.mostly_liquid ? &whole : NULL));
    } else if (survey.mostly_liquid) {
        SELECT_KERNEL(ppic_measure_polyhedron)(cell, survey.centre, &whole);
    }
    if (survey.mostly_liquid) {
        double whole_second[3][3] = {{0.0}};
        if (order == ORDER_SECOND) {
            measure_second_moments(cell, survey.centre, whole_second);
        }
        liquid.volume = whole.volume - liquid.volume;
        for (int i = 0; i < 3; ++i) {
            liquid.first[i] = whole.first[i] - liquid.first[i];
            for (int j = 0; order == ORDER_SECOND && j < 3; ++j) {
                liquid.second[i][j] = whole_second[i][j] - liquid.second[i][j];
            }
        }
    }
    const double *centre = survey.centre;
    moments->volume = liquid.volume;
    for (int i = 0; i < 3; ++i) {
        moments->first[i] = liquid.first[i] + centre[i] * liquid.volume;
        for (int j = i; order == ORDER_SECOND && j < 3; ++j) {
            *second++ =
                liquid.second[i][j] + centre[i] * liquid.first[j] + centre[j] * moments->first[i];
        }
    }
    return PPIC_OK;
}

ppic_status ppic_clip(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                      ppic_moments *moments)
{
    return moments == NULL ? PPIC_NULL_POINTER
                           : clip_polyhedron(cell, surface, ORDER_FIRST, moments, NULL);
}

ppic_status ppic_clip_second_moments(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                                     ppic_moments *moments, double second[6])
{
    return moments == NULL || second == NULL
               ? PPIC_NULL_POINTER
               : clip_polyhedron(cell, surface, ORDER_SECOND, moments, second);
}

ppic_status ppic_clip_volume(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                             double *volume)
{
    if (volume == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_moments moments;
    TRY(clip_polyhedron(cell, surface, ORDER_VOLUME, &moments, NULL));
    *volume = moments.volume;
    return PPIC_OK;
}
