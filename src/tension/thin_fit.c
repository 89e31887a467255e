/* What the patches round a cell say of it: its thinness, its curvatures, and its share of the pull.
 * A cell's own moments have no more say than its neighbours'. Taken alone, they make the flow
 * unstable within a few steps. */
#include "geometry/paraboloid.h"
#include "reconstruct/least_squares.h"
#include "tension/thin.h"

#include <math.h>

/* Of the windows, in cells. */
#define FIT_REACH 3.2
#define PULL_REACH 2.5

/* A patch faces away as the cosine goes between these, and is near as the gap does, in cells. */
#define AWAY_FROM -0.3
#define AWAY_TO -0.7
#define NEAR_FROM 1.8
#define NEAR_TO 1.3

/* A cell is thin as the share of such patches around it goes between these. */
#define THIN_FROM 0.03
#define THIN_TO 0.15

/* A cell without a normal is thin as the mean of those around it falls between these. */
#define ONE_SIDED_FROM 0.7
#define ONE_SIDED_TO 0.4

/* A patch lies on the same surface as the cosine goes between these. */
#define ALONG_FROM 0.0
#define ALONG_TO 0.5

/* Hold what the patches leave open, as shares of their weight. */
#define FIT_RIDGE 1e-5
#define PULL_RIDGE 0.01

/* A fit cannot see ripples two cells long, and may even feed them. So a patch that stands out from
 * the fit by a height gets this much more curvature for it. */
#define BULGE_STIFFNESS 0.2

/* Per cell. */
#define MOST_CURVATURE 2.0

/* A film is open as its area around a cell lies off centre by between these, in cells; or as the
 * share of it that is round or stands sideways goes between these. */
#define OFF_CENTRE_FROM 0.1
#define OFF_CENTRE_TO 0.25
#define SIDEWAYS_FROM 0.1
#define SIDEWAYS_TO 0.3

/* The cells around agree on a stress as its uneven part goes between these. */
#define ORDER_FROM 0.6
#define ORDER_TO 0.85

/* It is longer one way than it is thick as the variances differ by between these. */
#define LONGER_FROM 0.15
#define LONGER_TO 0.45

/* Round a thread or a bead the grid cannot hold the pressure jump. So its curvature fades out, as
 * the variance across it falls between these. */
#define SMALL_FROM 0.6
#define SMALL_TO 0.4

static const thin_cell *thin_at(const thin_surroundings *s, size_t slot)
{
    return &s->store->buffers.thin.items[slot];
}

static const cell_frame *frame_at(const thin_surroundings *s, size_t slot)
{
    return &s->store->buffers.cells.items[slot].frame;
}

/* The step from one point to another, whose cell lies at `offset`: in lengths, and in a frame. */
static void find_step(const cell_frame *frame, const double from[3], const double offset[3],
                      const double to[3], double step[3], double own[3])
{
    for (int i = 0; i < 3; ++i) {
        step[i] = offset[i] + to[i] - from[i];
    }
    for (int i = 0; i < 3; ++i) {
        own[i] = is_flat_axis(frame->flat_axes, i) ? 0.0 : dot(frame->to_cell[i], step);
    }
}

static double weigh_distance(const double own[3], double reach)
{
    const double left = 1.0 - smaller(dot(own, own) / (reach * reach), 1.0);
    return left * left * left;
}

/* Of the cell, along a unit vector. */
static double measure_width(const cell_frame *frame, const double direction[3])
{
    const double own[3] = {dot(frame->to_cell[0], direction), dot(frame->to_cell[1], direction),
                           dot(frame->to_cell[2], direction)};
    return 1.0 / sqrt(dot(own, own));
}

/* The cell's longest edge that is not flat. */
static double find_unit(const cell_frame *frame)
{
    double unit = 0.0;
    for (int k = 0; k < 3; ++k) {
        const double edge[3] = {frame->from_cell[0][k], frame->from_cell[1][k],
                                frame->from_cell[2][k]};
        unit = is_flat_axis(frame->flat_axes, k) ? unit : larger(unit, sqrt(dot(edge, edge)));
    }
    return unit > 0.0 ? unit : LEAST_FRAME_WIDTH;
}

/* The principal axes of the area round a cell, and its variances along them in cells. It has no end
 * along a flat axis. All the cells of a small body agree on these. */
typedef struct body_reach {
    double axes[3][3], variances[3];
} body_reach;

static body_reach find_reach(const thin_surroundings *s)
{
    static const ppic_box anywhere = {{-1e3, -1e3, -1e3}, {1e3, 1e3, 1e3}};
    const cell_frame *frame = frame_at(s, s->slot);
    const thin_cell *own = thin_at(s, s->slot);
    const double unit = find_unit(frame);
    double sums[MOMENTS] = {0.0}, variances[3];
    for (size_t n = 0; n < s->count; ++n) {
        const thin_cell *other = thin_at(s, (size_t)s->around[n].number);
        blob spot = {.volume = other->area / own->area};
        double moments[MOMENTS];
        for (int i = 0; i < 3; ++i) {
            spot.centre[i] = (s->around[n].offset[i] + other->centre[i]) / unit;
            for (int j = 0; j < 3; ++j) {
                spot.spread[i][j] = other->spread[i][j] / (unit * unit);
            }
        }
        ppic_find_blob_moments(&spot, moments);
        add_terms(MOMENTS, sums, 1.0, moments);
    }
    blob body = ppic_find_blob(sums, &anywhere);
    for (int k = 0; k < 3; ++k) {
        double flat[3] = {frame->to_cell[k][0], frame->to_cell[k][1], frame->to_cell[k][2]};
        (void)normalise_any(flat);
        for (int n = 0; n < 9 && is_flat_axis(frame->flat_axes, k); ++n) {
            body.spread[n / 3][n % 3] += anywhere.hi[0] * flat[n / 3] * flat[n % 3];
        }
    }
    body_reach reach;
    ppic_find_principal_axes((const double(*)[3])body.spread, 0U, variances, reach.axes);
    for (int k = 0; k < 3; ++k) {
        const double width = measure_width(frame, reach.axes[k]) / unit;
        reach.variances[k] =
            variances[k] < anywhere.hi[0] * width * width && k >= count_bits(frame->flat_axes)
                ? variances[k] / (width * width)
                : anywhere.hi[0];
    }
    return reach;
}

/* ---- Thinness and curvature ----------------------------------------------------------------- */

/* The area round a patch, weighted by distance; and its parts. */
typedef struct area_survey {
    double all, opposed, sideways;
    double normal[3];
    double first[3]; /* Its moments, in cells, along the patch. */
} area_survey;

static void survey_patch(const cell_frame *frame, const thin_patch *mine, const double offset[3],
                         const thin_cell *other, const thin_patch *patch, area_survey *sums)
{
    const double cosine = dot(mine->normal, patch->normal);
    const double width =
        dot(mine->normal, mine->normal) > 0.0 ? measure_width(frame, mine->normal) : 1.0;
    for (int n = 0; n < PATCH_POINTS; ++n) {
        double step[3], own[3];
        find_step(frame, mine->centre, offset, other->is_round ? patch->centre : patch->points[n],
                  step, own);
        const double weight = patch->area * weigh_distance(own, PULL_REACH),
                     gap = dot(mine->normal, step);
        sums->all += weight;
        sums->opposed += other->is_round ? weight
                                         : weight * ramp(cosine, AWAY_FROM, AWAY_TO) *
                                               ramp(fabs(gap) / width, NEAR_FROM, NEAR_TO);
        sums->sideways += weight * ramp(fabs(cosine), -AWAY_TO, -AWAY_FROM);
        for (int i = 0; i < 3; ++i) {
            sums->normal[i] += weight * patch->normal[i];
            sums->first[i] += weight * (own[i] - gap * dot(frame->to_cell[i], mine->normal));
        }
    }
}

static void survey_area(const thin_surroundings *s, thin_bends *bends)
{
    const thin_cell *own = thin_at(s, s->slot);
    const thin_patch *mine =
        &own->patches[own->patch_count == 2 && own->patches[1].area > own->patches[0].area];
    area_survey sums = {.all = 0.0};
    for (size_t n = 0; n < s->count; ++n) {
        const thin_cell *other = thin_at(s, (size_t)s->around[n].number);
        for (int k = 0; k < other->patch_count; ++k) {
            survey_patch(frame_at(s, s->slot), mine, s->around[n].offset, other, &other->patches[k],
                         &sums);
        }
    }
    if (sums.all > 0.0 && own->is_round) {
        bends->thinness = ramp(normalise_any(sums.normal) / sums.all, ONE_SIDED_FROM, ONE_SIDED_TO);
        bends->openness = ramp(sums.opposed / sums.all, 0.2, 0.5);
    } else if (sums.all > 0.0) {
        bends->thinness = ramp(sums.opposed / sums.all, THIN_FROM, THIN_TO);
        bends->openness =
            bends->thinness *
            larger(ramp(normalise_any(sums.first) / sums.all, OFF_CENTRE_FROM, OFF_CENTRE_TO),
                   ramp(sums.sideways / sums.all, SIDEWAYS_FROM, SIDEWAYS_TO));
    }
}

/* The normal equations for the mean of z - h(x, y) - g z^2 over each patch to vanish. */
typedef struct patch_fit {
    double axes[3][3], unit;
    double matrix[TRIANGLE(QUADRATIC_TERMS)];
    double right[2][QUADRATIC_TERMS]; /* For z, and for z^2. */
} patch_fit;

/* Adds the patch's means of the terms, and of z and z^2. */
static void average_terms(const patch_fit *fit, const thin_patch *mine, const double offset[3],
                          const thin_patch *patch, double row[QUADRATIC_TERMS], double heights[2])
{
    for (int n = 0; n < PATCH_POINTS; ++n) {
        double step[3], terms[QUADRATIC_TERMS];
        for (int i = 0; i < 3; ++i) {
            step[i] = (offset[i] + patch->points[n][i] - mine->centre[i]) / fit->unit;
        }
        const double z = dot(fit->axes[2], step);
        evaluate_terms(QUADRATIC_TERMS, dot(fit->axes[0], step), dot(fit->axes[1], step), terms);
        add_terms(QUADRATIC_TERMS, row, 1.0 / PATCH_POINTS, terms);
        heights[0] += z / PATCH_POINTS;
        heights[1] += z * z / PATCH_POINTS;
    }
}

static void add_patch(const thin_patch *mine, const double offset[3], const thin_patch *patch,
                      double weight, patch_fit *fit)
{
    double row[QUADRATIC_TERMS] = {0.0}, heights[2] = {0.0, 0.0};
    average_terms(fit, mine, offset, patch, row, heights);
    add_to_matrix(QUADRATIC_TERMS, fit->matrix, weight, row);
    for (int k = 0; k < 2; ++k) {
        add_terms(QUADRATIC_TERMS, fit->right[k], weight * heights[k], row);
    }
}

/* With K the Hessian of h, g = tr K^3 / (2 tr K^2) makes spheres and cylinders exact. */
static double solve_curvature(const thin_patch *mine, patch_fit *fit)
{
    const double weight = fit->matrix[0];
    for (int k = 1; k < QUADRATIC_TERMS; ++k) {
        ENTRY(fit->matrix, k, k) += FIT_RIDGE * weight * (k == 4 ? 0.5 : 1.0);
    }
    factorise_ridged(QUADRATIC_TERMS, fit->matrix);
    solve(QUADRATIC_TERMS, fit->matrix, fit->right[0]);
    solve(QUADRATIC_TERMS, fit->matrix, fit->right[1]);
    double c[QUADRATIC_TERMS], g = 0.0;
    for (int pass = 0; pass < 4; ++pass) {
        for (int k = 0; k < QUADRATIC_TERMS; ++k) {
            c[k] = clamp(fit->right[0][k] - g * fit->right[1][k], -MOST_CURVATURE, MOST_CURVATURE);
        }
        const double trace = 2.0 * (c[3] + c[5]), determinant = 4.0 * c[3] * c[5] - c[4] * c[4];
        const double squares = trace * trace - 2.0 * determinant;
        g = pass < 3 ? 0.5 * trace * (squares - determinant) / larger(squares, LEAST_SUM) : g;
    }
    const double rise = larger(1.0 - 2.0 * g * c[0], 0.5);
    const double square = c[1] * c[1] + c[2] * c[2] + rise * rise;
    const double along =
        c[3] * c[1] * c[1] + c[4] * c[1] * c[2] + c[5] * c[2] * c[2] + g * rise * rise;
    const double curvature = 2.0 * (along - (c[3] + c[5] + g) * square) / (square * sqrt(square));
    double row[QUADRATIC_TERMS] = {0.0}, heights[2] = {0.0, 0.0};
    average_terms(fit, mine, (const double[3]){0.0, 0.0, 0.0}, mine, row, heights);
    const double bulge = heights[0] - g * heights[1] - dot_terms(QUADRATIC_TERMS, row, c);
    return clamp(curvature + BULGE_STIFFNESS * bulge, -MOST_CURVATURE, MOST_CURVATURE) / fit->unit;
}

/* The unit vector from the axis over the radius, at a point; or 0 without an axis. */
static void find_hoop(const cell_frame *frame, const double point[3], double hoop[3])
{
    const double factor = 1.0 / larger(1.0 + dot(frame->hoop, point), 0.1);
    for (int i = 0; i < 3; ++i) {
        hoop[i] = factor * frame->hoop[i];
    }
}

static double fit_curvature(const thin_surroundings *s, const thin_patch *mine)
{
    const cell_frame *frame = frame_at(s, s->slot);
    patch_fit fit = {.unit = find_unit(frame)};
    double hoop[3];
    ppic_frame_from_normal(mine->normal, fit.axes);
    for (size_t n = 0; n < s->count; ++n) {
        const thin_cell *other = thin_at(s, (size_t)s->around[n].number);
        for (int k = 0; k < other->patch_count && !other->is_round; ++k) {
            const thin_patch *patch = &other->patches[k];
            double step[3], own_step[3];
            find_step(frame, mine->centre, s->around[n].offset, patch->centre, step, own_step);
            const double weight = patch->area / frame->volume * fit.unit *
                                  weigh_distance(own_step, FIT_REACH) *
                                  ramp(dot(mine->normal, patch->normal), ALONG_FROM, ALONG_TO);
            if (weight > 0.0) {
                add_patch(mine, s->around[n].offset, patch, weight, &fit);
            }
        }
    }
    find_hoop(frame, mine->centre, hoop);
    return solve_curvature(mine, &fit) + dot(hoop, mine->normal);
}

void ppic_find_thin_bends(const thin_surroundings *s, double stencil_curvature, thin_bends *bends)
{
    const thin_cell *own = thin_at(s, s->slot);
    survey_area(s, bends);
    double film_share = 0.0;
    {
        const body_reach reach = find_reach(s);
        const double *variances = reach.variances;
        const int longest = count_bits(frame_at(s, s->slot)->flat_axes) > 0;
        bends->flatness = ramp(variances[1] - 2.0 * variances[2], LONGER_FROM, LONGER_TO);
        film_share = bends->flatness * bends->thinness;
        bends->thinness =
            film_share + (1.0 - bends->flatness) * ramp(variances[1], SMALL_FROM, SMALL_TO);
        bends->openness *= ramp(variances[longest] - 2.0 * variances[2], LONGER_FROM, LONGER_TO) *
                           (bends->flatness + (1.0 - bends->flatness) * bends->thinness);
    }
    for (int k = 0; k < own->patch_count; ++k) {
        const double fitted =
            film_share > 0.0 && !own->is_round ? fit_curvature(s, &own->patches[k]) : 0.0;
        bends->curvatures[k] = (1.0 - bends->thinness) * stencil_curvature + film_share * fitted;
    }
}

/* ---- The pull ------------------------------------------------------------------------------- */

/* The pressure within a body takes up the even part of its stress. What is left is 1 along a film
 * and 1 / 2 along a thread, for each unit of area. It is averaged over the cells around, and
 * dropped where they disagree: no flow can round off the specks of a spray, so their stress would
 * never cease to stir it. */
static void find_outer_stress(const thin_surroundings *s, double stress[3][3])
{
    const thin_cell *own = thin_at(s, s->slot);
    const cell_frame *frame = frame_at(s, s->slot);
    double mean[3][3] = {{0.0}}, area = 0.0, principal[3], axes[3][3];
    for (size_t n = 0; n < s->count; ++n) {
        const thin_cell *other = thin_at(s, (size_t)s->around[n].number);
        double step[3], place[3];
        find_step(frame, own->centre, s->around[n].offset, other->centre, step, place);
        const double window = weigh_distance(place, 2.5) / own->area;
        add_terms(9, (double *)mean, window, (const double *)other->stress);
        area += window * other->area;
    }
    ppic_find_principal_axes((const double(*)[3])mean, 0U, principal, axes);
    const double order = (principal[1] - principal[2] +
                          (frame->flat_axes == 0U ? 2.0 * (principal[0] - principal[1]) : 0.0)) /
                         area;
    const double scale = own->area / area * ramp(order, ORDER_FROM, ORDER_TO);
    for (int n = 0; n < 9; ++n) {
        stress[n / 3][n % 3] = scale * (mean[n / 3][n % 3] - (n % 4 == 0 ? principal[2] : 0.0));
    }
}

/* In a flow u, a cell's stress T does the work -T : grad u. Its curvatures already do -c . u, with
 * c the sum of kappa A n. The pull is what does the difference, where u is the least-squares linear
 * fit to the cells around. So it is exact for a linear flow, however uneven a film is. */
void ppic_find_thin_load(const thin_surroundings *s, thin_load *load)
{
    const thin_cell *own = thin_at(s, s->slot);
    const cell_frame *frame = frame_at(s, s->slot);
    double matrix[TRIANGLE(4)] = {0.0}, lack[3], stress[3][3];
    find_outer_stress(s, stress);
    for (size_t n = 0; n < s->count; ++n) {
        const thin_cell *other = thin_at(s, (size_t)s->around[n].number);
        double step[3], row[4] = {1.0};
        find_step(frame, own->centre, s->around[n].offset, other->centre, step, row + 1);
        const double window = weigh_distance(row + 1, PULL_REACH);
        add_to_matrix(4, matrix, window * other->weight / own->area, row);
    }
    for (int k = 1; k < 4; ++k) {
        ENTRY(matrix, k, k) += PULL_RIDGE * matrix[0];
    }
    factorise_ridged(4, matrix);
    find_hoop(frame, own->centre, lack);
    const bool has_hoop = dot(lack, lack) > 0.0;
    const double across[3] = {frame->from_cell[0][2], frame->from_cell[1][2],
                              frame->from_cell[2][2]};
    const double stretched[3] = {dot(stress[0], across), dot(stress[1], across),
                                 dot(stress[2], across)};
    for (int i = 0; i < 3; ++i) {
        double right[4] = {has_hoop ? -lack[i] * dot(stretched, across) / dot(across, across)
                                    : 0.0};
        for (int k = 0; k < own->patch_count; ++k) {
            right[0] += own->bends.flatness * own->bends.curvatures[k] * own->patches[k].area *
                        own->patches[k].normal[i];
        }
        for (int k = 0; k < 3; ++k) {
            right[1 + k] =
                is_flat_axis(frame->flat_axes, k) ? 0.0 : -dot(stress[i], frame->to_cell[k]);
        }
        solve(4, matrix, right);
        load->load[i] = right[0] / own->area;
        for (int k = 0; k < 3; ++k) {
            load->slopes[i][k] = right[1 + k] / own->area;
        }
    }
}

void ppic_find_thin_pull(const thin_surroundings *s, double pull[3])
{
    const thin_cell *own = thin_at(s, s->slot);
    const cell_frame *frame = frame_at(s, s->slot);
    double sum[3] = {0.0, 0.0, 0.0}, open_area = 0.0, area = 0.0;
    for (size_t n = 0; n < s->count; ++n) {
        const size_t slot = (size_t)s->around[n].number;
        const thin_cell *other = thin_at(s, slot);
        const double *offset = s->around[n].offset;
        const double back[3] = {-offset[0], -offset[1], -offset[2]};
        double step[3], place[3];
        find_step(frame_at(s, slot), other->centre, back, own->centre, step, place);
        const double window = weigh_distance(place, PULL_REACH);
        area += window * other->area;
        open_area += window * other->area * other->bends.openness;
        for (int i = 0; i < 3; ++i) {
            sum[i] += window * (other->load.load[i] + dot(other->load.slopes[i], place));
        }
    }
    const double kept = ramp(open_area / area, 0.01, 0.1);
    for (int i = 0; i < 3; ++i) {
        pull[i] = kept * own->weight / frame->volume * sum[i];
    }
}
