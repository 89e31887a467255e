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

/* Six times the volume, and 24 times the first moments, of the tetrahedra between the centre and
 * a face's fan. */
static inline void measure_cone(const ppic_polyhedron *cell, const face_view *face,
                                const double centre[3], double sums[4])
{
    const int32_t count = face->corner_count;
    double first[3];
    double hub[3] = {0.0, 0.0, 0.0};
    subtract(face_corner(cell, face, count - 1), centre, first);
    for (int32_t corner = 0; corner < count - 1; ++corner) {
        const double *vertex = face_corner(cell, face, corner);
        for (int i = 0; i < 3; ++i) {
            hub[i] += (vertex[i] - centre[i]) - first[i];
        }
    }
    double p[3] = {first[0], first[1], first[2]};
    for (int i = 0; i < 3; ++i) {
        hub[i] = first[i] + hub[i] / count;
    }
    double cone[4] = {0.0, 0.0, 0.0, 0.0};
    for (int32_t corner = 0; corner < count; ++corner) {
        double next[3];
        double normal[3];
        subtract(face_corner(cell, face, corner), centre, next);
        cross(p, next, normal);
        const double size = dot(normal, hub);
        cone[0] += size;
        for (int i = 0; i < 3; ++i) {
            cone[1 + i] += size * (p[i] + next[i]);
            p[i] = next[i];
        }
    }
    const double sign = face->reversed ? -1.0 : 1.0;
    sums[0] += sign * cone[0];
    for (int i = 0; i < 3; ++i) {
        sums[1 + i] += sign * (cone[1 + i] + cone[0] * hub[i]);
    }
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

static central_moments measure_cell(const ppic_polyhedron *cell, const double centre[3],
                                    moment_order order)
{
    double sums[4] = {0.0, 0.0, 0.0, 0.0};
    for (int32_t n = 0; n < count_faces(cell); ++n) {
        const face_view face = view_face(cell, n);
        measure_cone(cell, &face, centre, sums);
    }
    central_moments whole = {.volume = sums[0] / 6.0,
                             .first = {sums[1] / 24.0, sums[2] / 24.0, sums[3] / 24.0}};
    if (order == ORDER_SECOND) {
        measure_second_moments(cell, centre, whole.second);
    }
    return whole;
}

static ppic_status clip_lesser_phase(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                                     const cut_survey *survey, moment_order order,
                                     central_moments *lesser)
{
    if (!survey->may_cut) {
        return PPIC_OK;
    }
    if (survey->steepness > TOO_STEEP) {
        return PPIC_OUT_OF_RANGE;
    }
    (survey->steepness > STEEP
         ? ppic_clip_lesser_phase_extended
         : SELECT_KERNEL(ppic_clip_lesser_phase))(cell, surface, survey, order, lesser);
    return PPIC_OK;
}

volume_cut ppic_cut_polyhedron_volume(const ppic_polyhedron *cell, const ppic_box *bounds,
                                      const ppic_paraboloid *surface)
{
    const cut_survey survey = ppic_survey_cut(bounds, surface);
    central_moments lesser = {0};
    volume_cut cut;
    cut.status = clip_lesser_phase(cell, surface, &survey, ORDER_VOLUME, &lesser);
    cut.whole = measure_cell(cell, survey.centre, ORDER_VOLUME).volume;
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
    TRY(clip_lesser_phase(cell, surface, &survey, order, &liquid));
    if (survey.mostly_liquid) {
        const central_moments whole = measure_cell(cell, survey.centre, order);
        liquid.volume = whole.volume - liquid.volume;
        for (int i = 0; i < 3; ++i) {
            liquid.first[i] = whole.first[i] - liquid.first[i];
            for (int j = 0; order == ORDER_SECOND && j < 3; ++j) {
                liquid.second[i][j] = whole.second[i][j] - liquid.second[i][j];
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
