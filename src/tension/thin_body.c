/* What the patches round a cell belong to: a film, a thread, a small body or none of these. */
#include "geometry/paraboloid.h"
#include "reconstruct/least_squares.h"
#include "tension/thin_around.h"

/* A patch faces away as the cosine goes between these, and is near as the gap does, in cells. */
#define AWAY_FROM (-0.3)
#define AWAY_TO (-0.7)
#define NEAR_FROM 1.8
#define NEAR_TO 1.3

/* The stencil's fit is spoilt from farther off, where the window has faded. So in a broad film such
 * patches count until the gap goes between these, with this share of the weight for no gap. */
#define FAR_FROM 2.8
#define FAR_TO 2.3
#define FAR_SIDE_WEIGHT 0.3

/* A cell is thin as the share of such patches around it goes between these. */
#define THIN_FROM 0.03
#define THIN_TO 0.15

/* A cell without a normal is thin as the mean of those around it falls between these. */
#define ONE_SIDED_FROM 0.7
#define ONE_SIDED_TO 0.4

/* A film is open as its area around a cell lies off centre by between these, in cells; or as the
 * share of it that is round or stands sideways goes between these. */
#define OFF_CENTRE_FROM 0.1
#define OFF_CENTRE_TO 0.25
#define SIDEWAYS_FROM 0.1
#define SIDEWAYS_TO 0.3

/* A cell without a normal is open as the share of thin area around it goes between these. */
#define ROUND_OPEN_FROM 0.2
#define ROUND_OPEN_TO 0.5

/* In cells squared: the variance along a body, less so many times that across it. A body is flat as
 * that goes between the first two for its second axis. It is long as that goes between the others
 * for its first axis, which takes about four cells. */
#define THICKNESS_PENALTY 2.0
#define FLAT_FROM 0.15
#define FLAT_TO 0.45
#define LONG_FROM 1.0
#define LONG_TO 1.6

/* A long body is whole, and no row of specks, as the order of its stress goes between these. */
#define WHOLE_FROM 0.7
#define WHOLE_TO 0.9

/* A small bubble bends too much for those tests, and a thick film is too deep. A film is also flat,
 * and whole if no edge is near, as its second variance and its order go between these. */
#define BROAD_FROM 1.0
#define BROAD_TO 1.3
#define BROAD_ORDER_FROM 0.5
#define BROAD_ORDER_TO 0.65

/* It feels tension as its thickness, in cells, goes between these. Waves on a thinner film would
 * outrun any time step. */
#define FELT_FROM 1e-3
#define FELT_TO 5e-3

/* In cells squared, of what has no end. */
#define ENDLESS 1e3

/* Of the cell, along a unit vector. */
static double measure_width(const cell_frame *frame, const double direction[3])
{
    const double own[3] = {dot(frame->to_cell[0], direction), dot(frame->to_cell[1], direction),
                           dot(frame->to_cell[2], direction)};
    return 1.0 / sqrt(dot(own, own));
}

/* Of the area round a cell along its principal axes, in cells, and largest first. All the cells of
 * a small body agree on these. */
static void find_variances(const thin_surroundings *s, double variances[3])
{
    static const ppic_box anywhere = {{-ENDLESS, -ENDLESS, -ENDLESS}, {ENDLESS, ENDLESS, ENDLESS}};
    const cell_frame *frame = frame_at(s, s->slot);
    const thin_cell *own = thin_at(s, s->slot);
    const double unit = find_longest_edge(frame);
    double sums[MOMENTS] = {0.0}, axes[3][3];
    for (size_t n = 0; n < s->count; ++n) {
        const thin_cell *other = thin_at(s, (size_t)s->around[n].number);
        blob spot = {.volume = other->area / own->area /
                               compare_depth(frame, s->around[n].offset, other->centre)};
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
            body.spread[n / 3][n % 3] += ENDLESS * flat[n / 3] * flat[n % 3];
        }
    }
    ppic_find_principal_axes((const double(*)[3])body.spread, 0U, variances, axes);
    for (int k = 0; k < 3; ++k) {
        const double width = measure_width(frame, axes[k]) / unit;
        variances[k] = variances[k] < ENDLESS * width * width && k >= count_bits(frame->flat_axes)
                           ? variances[k] / (width * width)
                           : ENDLESS;
    }
}

/* The area round a patch, weighted by distance; and its parts. */
typedef struct area_survey {
    double all, opposed, far_opposed, sideways;
    double normal[3];
    double first[3]; /* Its moments, in cells, along the patch. */
} area_survey;

static void survey_patch(const cell_frame *frame, const cell_patch *mine, const double offset[3],
                         const thin_cell *other, const cell_patch *patch, area_survey *sums)
{
    const double cosine = dot(mine->normal, patch->normal);
    const double width =
        dot(mine->normal, mine->normal) > 0.0 ? measure_width(frame, mine->normal) : 1.0;
    const double area = patch->area / compare_depth(frame, offset, patch->centre);
    for (int n = 0; n < PATCH_POINTS; ++n) {
        double step[3], own[3];
        find_step(frame, mine->centre, offset, other->is_round ? patch->centre : patch->points[n],
                  step, own);
        const double weight = area * weigh_distance(own, THIN_REACH), gap = dot(mine->normal, step);
        sums->all += weight;
        double along[3];
        for (int i = 0; i < 3; ++i) {
            along[i] = own[i] - gap * dot(frame->to_cell[i], mine->normal);
        }
        const double away = other->is_round ? 0.0 : ramp(cosine, AWAY_FROM, AWAY_TO);
        sums->opposed +=
            other->is_round ? weight : weight * away * ramp(fabs(gap) / width, NEAR_FROM, NEAR_TO);
        sums->far_opposed += FAR_SIDE_WEIGHT * area * weigh_distance(along, THIN_REACH) * away *
                             ramp(fabs(gap) / width, FAR_FROM, FAR_TO);
        sums->sideways += weight * ramp(fabs(cosine), -AWAY_TO, -AWAY_FROM);
        for (int i = 0; i < 3; ++i) {
            sums->normal[i] += weight * patch->normal[i];
            sums->first[i] += weight * along[i];
        }
    }
}

/* What a cell's thinness and openness would be in a broad film, from its far side. */
typedef struct far_side {
    double thinness, openness;
} far_side;

static far_side survey_area(const thin_surroundings *s, thin_body *body)
{
    far_side distant = {0.0, 0.0};
    const thin_cell *own = thin_at(s, s->slot);
    const cell_patch *mine =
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
        body->thinness = ramp(normalise_any(sums.normal) / sums.all, ONE_SIDED_FROM, ONE_SIDED_TO);
        body->openness = ramp(sums.opposed / sums.all, ROUND_OPEN_FROM, ROUND_OPEN_TO);
    } else if (sums.all > 0.0) {
        /* A film that ends on a wall or crosses the axis has no free edge there. */
        const double off_centre = s->is_near_edge ? 0.0 : normalise_any(sums.first) / sums.all;
        const double edge = larger(ramp(off_centre, OFF_CENTRE_FROM, OFF_CENTRE_TO),
                                   ramp(sums.sideways / sums.all, SIDEWAYS_FROM, SIDEWAYS_TO));
        body->thinness = ramp(sums.opposed / sums.all, THIN_FROM, THIN_TO);
        body->openness = body->thinness * edge;
        distant.thinness = ramp(sums.far_opposed / sums.all, THIN_FROM, THIN_TO);
        distant.openness = distant.thinness * edge;
    }
    return distant;
}

/* The pressure within a body takes up the even part of its stress. What is left is 1 along a film
 * and 1 / 2 along a thread. */
outer_stress ppic_find_outer_stress(const thin_surroundings *s)
{
    const thin_cell *own = thin_at(s, s->slot);
    const cell_frame *frame = frame_at(s, s->slot);
    double sum[3][3] = {{0.0}}, area = 0.0, weight = 0.0, principal[3], axes[3][3];
    for (size_t n = 0; n < s->count; ++n) {
        const thin_cell *other = thin_at(s, (size_t)s->around[n].number);
        double step[3], place[3];
        find_step(frame, own->centre, s->around[n].offset, other->centre, step, place);
        const double window = weigh_distance(place, THIN_REACH) / own->area;
        for (int i = 0; i < 3; ++i) {
            add_terms(3, sum[i], window, other->stress[i]);
        }
        area += window * other->area;
        weight += window * other->weight;
    }
    ppic_find_principal_axes((const double(*)[3])sum, 0U, principal, axes);
    const double along_thread = frame->flat_axes == 0U ? 2.0 * (principal[0] - principal[1]) : 0.0;
    outer_stress found = {.order = (principal[1] - principal[2] + along_thread) / area,
                          .film_order = (principal[1] - principal[2]) / area,
                          .weight = weight / area};
    for (int n = 0; n < 9; ++n) {
        found.stress[n / 3][n % 3] = (sum[n / 3][n % 3] - (n % 4 == 0 ? principal[2] : 0.0)) / area;
    }
    return found;
}

void ppic_find_thin_body(const thin_surroundings *s, thin_body *body)
{
    *body = (thin_body){.width = ENDLESS};
    const far_side distant = survey_area(s, body);
    const bool is_thin = body->thinness > 0.0 || body->openness > 0.0;
    if (!is_thin && distant.thinness == 0.0) {
        return;
    }
    double variances[3];
    find_variances(s, variances);
    const outer_stress outer = ppic_find_outer_stress(s);
    const double longest = variances[frame_at(s, s->slot)->flat_axes != 0U];
    body->width = is_thin ? variances[1] : ENDLESS;
    /* Beside an edge, only half of a film's length is seen. */
    const double penalty = (s->is_near_edge ? 0.5 : 1.0) * THICKNESS_PENALTY;
    const double breadth = ramp(variances[1], BROAD_FROM, BROAD_TO) *
                           ramp(outer.film_order, BROAD_ORDER_FROM, BROAD_ORDER_TO);
    body->thinness = larger(body->thinness, breadth * distant.thinness);
    body->openness = larger(body->openness, breadth * distant.openness);
    body->flatness =
        larger(ramp(variances[1] - penalty * variances[2], FLAT_FROM, FLAT_TO), breadth);
    const double straight =
        is_thin ? ramp(longest - THICKNESS_PENALTY * variances[2], LONG_FROM, LONG_TO) *
                      ramp(outer.order, WHOLE_FROM, WHOLE_TO)
                : 0.0;
    const double closed = body->thinness * (1.0 - body->openness) * breadth;
    body->wholeness = larger(straight, closed) * ramp(outer.weight, FELT_FROM, FELT_TO);
}
