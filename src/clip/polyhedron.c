/* The entry points for a polyhedron. They hand each cut to a kernel or to reference.c. */
#include "clip/polyhedron.h"

#include "clip/clip.h"
#include "clip/reference.h"
#include "geometry/triangles.h"
#include "geometry/validate.h"

/* Over the cone between (0, 0, 0) and a triangle p0 p1 p2, with s the sum of those corners,
 *   int p p' = det(p0, p1, p2) (s s' + p0 p0' + p1 p1' + p2 p2') / 120. */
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

/* The liquid's moments about the survey's centre, and the cell's volume if that is asked for. */
static inline void find_liquid(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                               const cut_survey *survey, moment_order order,
                               central_moments *liquid, double *whole_volume)
{
    const bool is_steep = survey->may_cut && survey->steepness > STEEP;
    const bool needs_complement = survey->mostly_liquid && !is_steep;
    const bool needs_whole = needs_complement || whole_volume != NULL;
    ppic_moments whole = {0};
    if (survey->may_cut && !is_steep) {
        SELECT_KERNEL(ppic_clip_lesser_phase)
        (cell, surface, survey, order, liquid, needs_whole ? &whole : NULL);
    } else if (needs_whole) {
        SELECT_KERNEL(ppic_measure_polyhedron)(cell, survey->centre, &whole);
    }
    if (is_steep) {
        *liquid = ppic_clip_reference(cell, surface, survey, order);
    }
    if (needs_complement) {
        central_moments all = {.volume = whole.volume,
                               .first = {whole.first[0], whole.first[1], whole.first[2]}};
        if (order == ORDER_SECOND) {
            measure_second_moments(cell, survey->centre, all.second);
        }
        take_complement(&all, order, liquid);
    }
    if (whole_volume != NULL) {
        *whole_volume = whole.volume;
    }
}

volume_cut ppic_cut_polyhedron_volume(const ppic_polyhedron *cell, const ppic_box *bounds,
                                      const ppic_paraboloid *surface)
{
    const cut_survey survey = ppic_survey_cut(bounds, surface);
    volume_cut cut = {.status = validate_steepness(&survey)};
    if (cut.status == PPIC_OK) {
        central_moments liquid = {0};
        find_liquid(cell, surface, &survey, ORDER_VOLUME, &liquid, &cut.whole);
        cut.volume = liquid.volume;
        cut.slope = liquid.slope;
    }
    return cut;
}

static inline ppic_status survey_input(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                                       cut_survey *survey)
{
    ppic_box bounds;
    TRY(ppic_validate_polyhedron(cell, &bounds));
    TRY(ppic_validate_paraboloid(surface));
    *survey = ppic_survey_cut(&bounds, surface);
    return validate_steepness(survey);
}

ppic_status ppic_validate_polyhedron_cut(const ppic_polyhedron *cell,
                                         const ppic_paraboloid *surface)
{
    cut_survey survey;
    return survey_input(cell, surface, &survey);
}

/* `second` is used at ORDER_SECOND only. */
static inline ppic_status clip_polyhedron(const ppic_polyhedron *cell,
                                          const ppic_paraboloid *surface, moment_order order,
                                          ppic_moments *moments, double *second)
{
    cut_survey survey;
    TRY(survey_input(cell, surface, &survey));
    central_moments liquid = {0};
    find_liquid(cell, surface, &survey, order, &liquid, NULL);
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
