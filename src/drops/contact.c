/* Whether the phase passes through a face.
 *
 * Each cell has its own fit, so two cells never quite agree on a face. Where a film may lie between
 * them, one false link would let out all that it holds, and they must agree on most of what they
 * wet. Elsewhere a link that is missed would make a false drop of a corner. */
#include "drops/probe.h"

#include <math.h>

/* A surface looks towards a face if the cosine between their normals is above this. */
#define FACING 0.3

/* Two patches are of one smooth surface if the cosine between their normals is above this. */
#define SMOOTH 0.5

/* Two that are not, and look at each other, are joined only by so much of a face. */
#define NECK 0.3

/* A surface has its back to a face if the cosine between their normals is below minus this. With
 * 0.5, a sliver in a long cell may bridge a gap. */
#define BACKING 0.7

/* In cells: a fit to moments may stop so far short of the corner in the next cell. */
#define ROUNDED_OFF 0.3

/* A face that a sample finds so nearly covered is taken to be so. */
#define COVERED 0.9

/* ---- Samples of a face ---------------------------------------------------------------------- */

static ppic_status list_corners(const census *job, const near_face *face, int32_t *count)
{
    static const double signs[4][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    if (job->calls->list_corners != NULL) {
        return job->calls->list_corners(job, face, count);
    }
    const int axis = (face->normal[1] != 0.0) + 2 * (face->normal[2] != 0.0);
    const int u = (axis + 1) % 3, v = (axis + 2) % 3;
    TRY(RESERVE(job->memory->corners, 4));
    for (*count = 0; *count < 4; ++*count) {
        double *arm = job->memory->corners.items[*count].arm;
        arm[axis] = 0.0;
        arm[u] = signs[*count][0] * face->half[u];
        arm[v] = signs[*count][1] * face->half[v];
    }
    return PPIC_OK;
}

/* By the part in each cell, plus 1. Weights are whole numbers, so their order does not matter. */
typedef struct tally {
    int weights[3][3], total;
} tally;

/* On three rings, towards each corner and the middle of each edge. It may stop at the first point
 * that both cells wet. */
static ppic_status sample_face(const census *job, const near_face *face,
                               const parted_cell *const cells[2], bool stops, tally *found)
{
    int32_t count = 0;
    *found = (tally){.total = 0};
    TRY(list_corners(job, face, &count));
    const corner_arm *corners = job->memory->corners.items;
    for (int weight = 5; weight > 0; weight -= 2) {
        for (int32_t n = 0; n < 2 * count; ++n) {
            const int32_t k = n < count ? n : n - count;
            const double *from = corners[k].arm;
            const double *to = corners[n < count ? k : k + 1 < count ? k + 1 : 0].arm;
            int parts[2];
            for (int side = 0; side < 2; ++side) {
                const double *hub = face->arms[side], reach = 0.099 * weight;
                const double arm[3] = {hub[0] + reach * (from[0] + to[0]),
                                       hub[1] + reach * (from[1] + to[1]),
                                       hub[2] + reach * (from[2] + to[2])};
                parts[side] = find_part(job, cells[side], arm);
            }
            found->weights[parts[0] + 1][parts[1] + 1] += weight;
            found->total += weight;
            if (stops && parts[0] != NOWHERE && parts[1] != NOWHERE) {
                return PPIC_OK;
            }
        }
    }
    return PPIC_OK;
}

ppic_status ppic_covers_face(const census *job, const near_face *face, const parted_cell *own,
                             int part, bool *covers)
{
    *covers = find_part(job, own, face->arms[0]) == part;
    if (*covers) {
        tally found;
        TRY(sample_face(job, face, (const parted_cell *const[2]){own, NULL}, false, &found));
        *covers = found.weights[part + 1][1] > COVERED * found.total;
    }
    return PPIC_OK;
}

/* ---- Any two cells -------------------------------------------------------------------------- */

/* Whether a cell's part may be on the far side of a film that lies along the face. */
static bool may_be_parted(const near_face *face, const parted_cell *const cells[2], int side)
{
    const parted_cell *cell = cells[side];
    return has_role(cell, ROLE_FULL) || dot(cell->normals[0], cell->normals[0]) == 0.0 ||
           (1 - 2 * side) * dot(cell->normals[0], face->normal) > FACING;
}

/* Whether the surface folds sharply inwards from one part to the other, as between two drops. */
static bool is_folded(const near_face *face, const parted_cell *const cells[2], unsigned pair)
{
    if (has_role(cells[0], ROLE_FULL) || has_role(cells[1], ROLE_FULL)) {
        return false;
    }
    const double *normals[2] = {cells[0]->normals[pair / 2], cells[1]->normals[pair % 2]};
    double step[3];
    for (int i = 0; i < 3; ++i) {
        step[i] = face->arms[0][i] - cells[0]->parts[pair / 2].centre[i] -
                  (face->arms[1][i] - cells[1]->parts[pair % 2].centre[i]);
    }
    return dot(normals[0], normals[1]) < SMOOTH && dot(normals[0], step) > dot(normals[1], step);
}

/* The pairs of parts that share more than half of what each wets, and enough for a neck. */
static unsigned find_majorities(const near_face *face, const parted_cell *const cells[2],
                                const tally *found)
{
    const int(*w)[3] = found->weights;
    unsigned contacts = 0U;
    for (unsigned pair = 0; pair < 4; ++pair) {
        const unsigned a = 1 + pair / 2, b = 1 + pair % 2;
        if (2 * w[a][b] > w[a][0] + w[a][1] + w[a][2] &&
            2 * w[a][b] > w[0][b] + w[1][b] + w[2][b] &&
            (w[a][b] > NECK * found->total || !is_folded(face, cells, pair))) {
            contacts |= 1U << pair;
        }
    }
    return contacts;
}

/* ---- Faces that the samples find closed ---------------------------------------------------- */

/* Whether the phase of the other cell lies just behind this one's. */
static bool is_close_behind(const census *job, const near_face *face,
                            const parted_cell *const cells[2], int side)
{
    const parted_cell *cell = cells[side];
    const double *normal = cell->normals[0];
    const double depth = ROUNDED_OFF / sqrt(count_square_widths(&cell->held->frame, normal));
    double arm[3];
    for (int i = 0; i < 3; ++i) {
        arm[i] = face->arms[1 - side][i] - face->arms[side][i] + cell->parts[0].centre[i] -
                 depth * normal[i];
    }
    return find_part(job, cells[1 - side], arm) != NOWHERE;
}

/* Whether a cell's phase has its back to the face, and a richer cell lies beyond. If that one's fit
 * stops short, it has rounded a corner off, or missed a slope in a long cell. Only moments can show
 * that a bead lies there instead. */
static bool rests_on(const census *job, const near_face *face, const parted_cell *const cells[2],
                     int side)
{
    const parted_cell *cell = cells[side], *base = cells[1 - side];
    return has_role(cell, ROLE_BULK) &&
           (base == NULL || base->parts[0].volume > cell->parts[0].volume) &&
           (2 * side - 1) * dot(cell->normals[0], face->normal) > BACKING &&
           (!carries_moments(job->step) || is_close_behind(job, face, cells, side));
}

/* The side of a film that has no part in the cell may still wet a face, which must not count. */
static double find_share(const census *job, const near_face *face, const parted_cell *cell,
                         int side)
{
    double at[2], slopes[2];
    const bool is_dry = has_role(cell, ROLE_BULK) &&
                        cell->dry_side == (find_rise(cell, face->arms[side], at, slopes) > 0.0);
    return is_dry ? 0.0 : find_wetted(job, face, cell, side);
}

/* Samples miss a sliver of a face, and misjudge a strip. The wetted shares do neither. */
static bool joins_by_shares(const census *job, const near_face *face,
                            const parted_cell *const cells[2], bool is_strict)
{
    const double shares[2] = {find_share(job, face, cells[0], 0),
                              find_share(job, face, cells[1], 1)};
    const bool wets[2] = {shares[0] > LEAST_WETTED, shares[1] > LEAST_WETTED};
    if (is_strict) {
        const double least_shared = shares[0] + shares[1] - 1.0;
        if (least_shared > larger(NECK, 0.5 * larger(shares[0], shares[1]))) {
            return true;
        }
    } else if (wets[0] && wets[1]) {
        return true;
    }
    return !is_folded(face, cells, 0U) && ((wets[0] && rests_on(job, face, cells, 0)) ||
                                           (wets[1] && rests_on(job, face, cells, 1)));
}

ppic_status ppic_find_joins(const census *job, const near_face *face, const parted_cell *own,
                            const parted_cell *other, unsigned *contacts)
{
    const parted_cell *const cells[2] = {own, other};
    const bool has_film = has_role(own, ROLE_PARTED) || has_role(other, ROLE_PARTED);
    *contacts = 1U;
    if (has_role(own, ROLE_FULL) && has_role(other, ROLE_FULL)) {
        return PPIC_OK;
    }
    if (!has_film && (has_role(own, ROLE_THIN) || has_role(other, ROLE_THIN))) {
        *contacts = ppic_joins_thin(job, face, cells, !has_role(own, ROLE_THIN));
        return PPIC_OK;
    }
    const bool is_strict = has_film || is_folded(face, cells, 0U) ||
                           (may_be_parted(face, cells, 0) && may_be_parted(face, cells, 1));
    if (is_strict || find_part(job, own, face->arms[0]) == NOWHERE ||
        find_part(job, other, face->arms[1]) == NOWHERE) {
        tally found;
        TRY(sample_face(job, face, cells, !is_strict, &found));
        *contacts = is_strict ? find_majorities(face, cells, &found) : found.weights[1][1] > 0;
    }
    if (*contacts == 0U && !has_film) {
        *contacts = joins_by_shares(job, face, cells, is_strict);
    }
    return PPIC_OK;
}
