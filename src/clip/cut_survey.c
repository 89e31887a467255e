#include "clip/cut_survey.h"

#include "geometry/cells.h"
#include "geometry/paraboloid.h"
#include "wide/wide.h"

/* Far above rounding, so that the faces decide about a surface that only touches the box. */
#define TOUCH_MARGIN 0.001

/* With p the centre and (x, y) an offset from it in the surface's frame,
 *   phi = phi(p) + z + slope_x x + slope_y y + a x^2 + b y^2.
 * `range` bounds all but the first term over the box, and `mean` is their average. */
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
    double mean = measure_phi(surface, p);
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
    survey.unit = wide_binade(widest);
    survey.steepness = larger(range, fabs(slope_x) * reach[0] + fabs(slope_y) * reach[1]) / widest;
    survey.may_cut = fabs(at_centre) <= range + TOUCH_MARGIN * (range + widest);
    survey.mostly_liquid = mean < 0.0;
    return survey;
}
