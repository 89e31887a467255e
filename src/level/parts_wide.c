/* Where the zero set is the graph z = h + r, with h a paraboloid and r small, the integral of g
 * below it is that below h, in closed form, plus the integral of r g(x, y, h) over the shadow of
 * h's patch. What is left out is of order r^2. Elsewhere the cell's bounds are halved.
 *
 * Each choice depends on the box alone and each sum is linear, so a boundary may come in portions.
 */
#include "contents/measure.h"
#include "level/cut.h"
#include "level/heights.h"

/* In widths of the cell. This rest costs an error of about 1e-6, and a sphere has it at a radius of
 * 3. Up to ten times as much is let pass where the polynomial's own error hides the cost. */
#define MOST_REST 1e-3

/* In widths of the cell. Where the polynomial is worse than this, slivers are not told from noise.
 */
#define MOST_DOUBT 1e-3

typedef struct part_walk {
    const cell_frame *frame;
    const level_part *last; /* The deepest that there may be. */
    level_sums *sums;
} part_walk;

/* As a length. */
static double find_doubt(const level_part *part, const level_heights *found)
{
    return smaller(part->phi.doubt / found->slope, MOST_DOUBT);
}

/* The layer of thickness r on the paraboloid, in the frame of the heights. In the second moments,
 * the paraboloid's tangent plane stands for it. */
static void measure_rest(const level_heights *found, const double shadow[SEXTIC_TERMS],
                         double layer[MOMENTS])
{
    const double *h = found->paraboloid;
    double r[QUADRATIC_TERMS] = {0.0},
           rh = 0.0; /* The integrals of r times each monomial, and h. */
    FOR_EACH_MONOMIAL (a, b, 2) {
        FOR_EACH_MONOMIAL (i, j, LEVEL_DEGREE) {
            r[monomial(a, b)] += found->rest[monomial(i, j)] * shadow[monomial(i + a, j + b)];
        }
        rh += h[monomial(a, b)] * r[monomial(a, b)];
    }
    const double rxh = h[0] * r[1] + h[1] * r[3] + h[2] * r[4];
    const double ryh = h[0] * r[2] + h[1] * r[4] + h[2] * r[5];
    const double moments[MOMENTS] = {r[0], r[1], r[2], rh,  r[3],
                                     r[4], rxh,  r[5], ryh, h[0] * rh + h[1] * rxh + h[2] * ryh};
    memcpy(layer, moments, sizeof moments);
}

static NOT_INLINED void add_graph(const part_walk *walk, const level_part *part,
                                  const cell_shape *piece, const level_heights *found)
{
    placed_contents placed = {.form = BELOW_UPPER};
    affine_map to_cell;
    for (int k = 0; k < 3; ++k) {
        for (int i = 0; i < 3; ++i) {
            placed.frame.rows[k][i] = to_cell.rows[i][k] = found->axes[k][i];
        }
        placed.frame.rows[k][3] = -dot(found->axes[k], part->middle);
        placed.frame.axis[k] = found->axes[2][k];
        to_cell.rows[k][3] = part->middle[k];
    }
    memcpy(placed.heights[UPPER], found->paraboloid, sizeof found->paraboloid);
    contents_survey below;
    double layer[MOMENTS], turned[MOMENTS];
    WIDE(ppic_survey_contents)(piece, &placed, MOMENTS_AND_SHADOWS, &below);
    measure_rest(found, below.shadows[UPPER], layer);
    ppic_map_moments(&to_cell, layer, turned);
    for (int k = 0; k < MOMENTS; ++k) {
        walk->sums->moments[k] += below.moments[k] + turned[k];
    }
    walk->sums->doubt += below.area * find_doubt(part, found);
}

static void add_pure(const part_walk *walk, const cell_shape *piece, bool is_negative)
{
    if (is_negative) {
        WIDE(ppic_add_enclosed)(piece->portions, piece->portion_count, walk->sums->moments);
    }
}

/* The smallest box gets a plane, unless its corners agree: a level set that only touches zero must
 * leave no film. */
static NOT_INLINED void add_last(const part_walk *walk, const level_part *part,
                                 const cell_shape *piece)
{
    int negatives = 0;
    for (int n = 0; n < 8; ++n) {
        const double corner[3] = {n % 2 == 0 ? -part->half[0] : part->half[0],
                                  n / 2 % 2 == 0 ? -part->half[1] : part->half[1],
                                  n / 4 == 0 ? -part->half[2] : part->half[2]};
        negatives += ppic_evaluate_level(&part->phi, corner) < 0.0;
    }
    level_heights plane;
    if (negatives % 8 != 0 && ppic_find_level_plane(&part->phi, walk->frame->flat_axes, &plane)) {
        add_graph(walk, part, piece, &plane);
    } else {
        add_pure(walk, piece, negatives > 4);
    }
}

/* False if the part must be halved. */
static NOT_INLINED bool add_resolved(const part_walk *walk, const level_part *part,
                                     const cell_shape *piece)
{
    double sizes[LEVEL_POWERS];
    level_heights found;
    ppic_bound_terms(&part->phi, part->half, sizes);
    if (keeps_sign(sizes)) {
        add_pure(walk, piece, part->phi.of[0][0][0] < 0.0);
    } else if (ppic_find_level_plane(&part->phi, walk->frame->flat_axes, &found) &&
               WIDE(ppic_bend_level_plane)(&part->phi, part->half, &found) &&
               (found.rest_size <= MOST_REST + 10.0 * find_doubt(part, &found) ||
                part == walk->last)) {
        add_graph(walk, part, piece, &found);
    } else if (part == walk->last) {
        add_last(walk, part, piece);
    } else {
        return false;
    }
    return true;
}

static void enter_half(const level_part *whole, int axis, int side, level_part *part)
{
    const double step = (side - 0.5) * whole->half[axis];
    memcpy(part->middle, whole->middle, sizeof part->middle);
    memcpy(part->half, whole->half, sizeof part->half);
    part->middle[axis] += step;
    part->half[axis] *= 0.5;
    part->phi = whole->phi;
    ppic_shift_level(axis, step, &part->phi);
}

static void add_part(const part_walk *walk, level_part *part, const cell_shape *piece)
{
    if (add_resolved(walk, part, piece)) {
        return;
    }
    /* The margin keeps rounding from choosing between equal widths. */
    const int wider = part->half[1] > 1.01 * part->half[0];
    const int axis = part->half[2] > 1.01 * part->half[wider] ? 2 : wider;
    level_part *next = part + 1;
    const cell_shape half = {walk->frame, &next->piece, 1};
    cutting_plane plane = {{0.0}, {part->middle[0], part->middle[1], part->middle[2]}};
    plane.normal[axis] = 1.0;
    for (int n = 0; n < 2 * piece->portion_count; ++n) {
        const flux_surface *portion = &piece->portions[n / 2];
        flux_surface *sides[2] = {NULL, NULL};
        sides[n % 2] = &next->piece;
        enter_half(part, axis, n % 2, next);
        for (int done = 0; done < portion->count;) {
            done = WIDE(ppic_cut_flux_surface)(portion, done, &plane, sides);
            if (next->piece.count > 0) {
                add_part(walk, next, &half);
            }
        }
    }
}

void WIDE(ppic_add_level_parts)(const cell_shape *cell, level_part *parts, level_sums *sums)
{
    const int dimensions = 3 - count_bits(cell->frame->flat_axes);
    const part_walk walk = {cell->frame, parts + (ptrdiff_t)LEVEL_HALVINGS * dimensions, sums};
    add_part(&walk, parts, cell);
}
