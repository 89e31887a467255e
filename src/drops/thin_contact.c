/* Where the phase is thin, two cells' traces on a face may miss each other, so moments decide. */
#include "drops/probe.h"

/* In cells: thin parts reach this much further, for the errors of their moments. */
#define SLACK 0.02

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
    return find_wetted(job, face, cell, side) > LEAST_WETTED;
}

bool ppic_joins_thin(const census *job, const near_face *face, const parted_cell *const cells[2],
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
