/* Whether the phase passes through a face.
 *
 * Each cell has its own fit, so two cells never quite agree on a face. Where a film may lie between
 * them, one false link would let out all that it holds, and they must agree on most of what they
 * wet. Where the phase itself is thin, their traces may miss each other, and its moments decide. */
#include "drops/census.h"

#include <math.h>

/* In cells: thin parts reach this much further, for the errors of their moments. */
#define SLACK 0.02

/* A surface looks towards a face if the cosine between their normals is above this. */
#define FACING 0.3

/* Two patches are of one smooth surface if the cosine between their normals is above this. */
#define SMOOTH 0.5

/* Two that are not, and look at each other, are joined only by so much of a face. */
#define NECK 0.3

/* A face that a sample finds so nearly covered is taken to be so. */
#define COVERED 0.9

/* Above the middle sheet, in the frame of the contents. `at` gets the place over that. */
static inline double find_rise(const parted_cell *cell, const double arm[3], double at[2],
                               double slopes[2])
{
    const double(*rows)[4] = cell->to_sheets.rows;
    at[0] = dot(rows[0], arm) + rows[0][3];
    at[1] = dot(rows[1], arm) + rows[1][3];
    return dot(rows[2], arm) + rows[2][3] - evaluate_quadratic(cell->middle, at[0], at[1], slopes);
}

/* The part at a point, or NOWHERE in the other phase. */
static inline int find_part(const census *job, const parted_cell *cell, const double arm[3])
{
    if (cell == NULL || cell->role == ROLE_FULL) {
        return 0;
    }
    const contents *held = &cell->held->held;
    double at[2], slopes[2];
    const double rise = find_rise(cell, arm, at, slopes);
    const bool is_inside = held->kind == HOLDS_SURFACE
                               ? rise < 0.0
                               : fabs(rise) < evaluate_quadratic(cell->half, at[0], at[1], slopes);
    const int side = rise > 0.0;
    return is_inside != (held->is_gas == job->of_gas) || side == cell->dry_side
               ? NOWHERE
               : cell->role == ROLE_PARTED && side;
}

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

/* ---- Thin parts ----------------------------------------------------------------------------- */

/* The squared radii of the ellipsoid that has a cell's moments. */
static void find_ellipsoid(const parted_cell *cell, double form[3][3])
{
    const double(*edges)[3] = cell->held->frame.from_cell;
    for (int n = 0; n < 9; ++n) {
        form[n / 3][n % 3] = ELLIPSOID * cell->parts[0].spread[n / 3][n % 3] +
                             SLACK * SLACK * dot(edges[n / 3], edges[n % 3]);
    }
}

/* way . form^-1 way, by elimination, which spoils both. */
static double measure_way(double form[3][3], double way[3])
{
    const double least[3] = {0.0, 1e-9 * form[1][1], 1e-9 * form[2][2]};
    double square = 0.0;
    for (int k = 0; k < 3; ++k) {
        const double inverse = 1.0 / larger(form[k][k], least[k]);
        square += way[k] * inverse * way[k];
        for (int i = k + 1; i < 3; ++i) {
            way[i] -= form[i][k] * inverse * way[k];
            for (int j = k + 1; j <= i; ++j) {
                form[i][j] -= form[i][k] * inverse * form[j][k];
            }
        }
    }
    return square;
}

/* Ellipsoids A and B are apart if s (1 - s) d . ((1 - s) A + s B)^-1 d > 1 for some s. */
static bool ellipsoids_meet(const parted_cell *const cells[2], const double between[3])
{
    static const double shares[] = {0.5, 0.3, 0.7, 0.12, 0.88, 0.03, 0.97};
    double forms[2][3][3];
    find_ellipsoid(cells[0], forms[0]);
    find_ellipsoid(cells[1], forms[1]);
    for (size_t n = 0; n < sizeof shares / sizeof *shares; ++n) {
        const double s = shares[n];
        double blend[3][3], way[3];
        for (int i = 0; i < 3; ++i) {
            way[i] = between[i] + cells[1]->parts[0].centre[i] - cells[0]->parts[0].centre[i];
            for (int j = 0; j < 3; ++j) {
                blend[i][j] = (1.0 - s) * forms[0][i][j] + s * forms[1][i][j];
            }
        }
        if (s * (1.0 - s) * measure_way(blend, way) > 1.0) {
            return false;
        }
    }
    return true;
}

/* Whether a thin part's ellipsoid reaches the phase of a cell at -`between`, if that went on. */
static bool reaches_bulk(const census *job, const parted_cell *thin, const parted_cell *bulk,
                         const double between[3])
{
    const double(*rows)[4] = bulk->to_sheets.rows;
    double arm[3], at[2], slopes[2], form[3][3], gradient[3], reach[3];
    for (int i = 0; i < 3; ++i) {
        arm[i] = between[i] + thin->parts[0].centre[i];
    }
    (void)find_rise(bulk, arm, at, slopes);
    find_ellipsoid(thin, form);
    for (int i = 0; i < 3; ++i) {
        gradient[i] = rows[2][i] - slopes[0] * rows[0][i] - slopes[1] * rows[1][i];
    }
    for (int i = 0; i < 3; ++i) {
        reach[i] = dot(form[i], gradient);
    }
    const double length = sqrt(larger(dot(reach, gradient), 1e-300));
    for (int end = -1; end <= 1; ++end) {
        const double step = end / length;
        const double tip[3] = {arm[0] + step * reach[0], arm[1] + step * reach[1],
                               arm[2] + step * reach[2]};
        if (find_part(job, bulk, tip) != NOWHERE) {
            return true;
        }
    }
    return false;
}

static bool wets_face(const census *job, const near_face *face, const parted_cell *cell, int side)
{
    near_face seen = *face;
    for (int i = 0; i < 3; ++i) {
        seen.arms[0][i] = face->arms[side][i];
    }
    ppic_wet_faces(job->held, cell->held, &seen, 1);
    return (job->of_gas ? 1.0 - seen.wetted : seen.wetted) > 1e-9;
}

/* The cell on that side is thin. */
static bool joins_thin(const census *job, const near_face *face, const parted_cell *const cells[2],
                       int side)
{
    const parted_cell *thin = cells[side], *other = cells[1 - side];
    if (other == NULL || other->role == ROLE_FULL) {
        return wets_face(job, face, thin, side);
    }
    double between[3], back[3];
    subtract(face->arms[0], face->arms[1], between);
    subtract(face->arms[1 - side], face->arms[side], back);
    if (other->role == ROLE_THIN) {
        return ellipsoids_meet(cells, between);
    }
    return (reaches_bulk(job, thin, other, back) || ellipsoids_meet(cells, between)) &&
           (wets_face(job, face, other, 1 - side) || wets_face(job, face, thin, side));
}

/* ---- Any two cells -------------------------------------------------------------------------- */

static bool has_role(const parted_cell *cell, cell_role role)
{
    return (cell != NULL ? cell->role : ROLE_FULL) == role;
}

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
        *contacts = joins_thin(job, face, cells, !has_role(own, ROLE_THIN));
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
    return PPIC_OK;
}
