#include "reconstruct/mesh_cells.h"

#include "geometry/cells.h"
#include "geometry/faces.h"
#include "geometry/polygon_lanes.h"
#include "geometry/validate.h"
#include "geometry/vector.h"

/* Jacobi's sweeps converge quadratically, and the box only sets scales. */
enum { JACOBI_SWEEPS = 5 };

/* Rounding the covariance hides shorter sides than this. */
#define LEAST_WIDTH 1e-7

ppic_status ppic_validate_mesh_stencil(const ppic_mesh_stencil *stencil)
{
    if (stencil == NULL || stencil->cells == NULL || stencil->fractions == NULL) {
        return PPIC_NULL_POINTER;
    }
    if (stencil->count < 1) {
        return PPIC_BAD_COUNT;
    }
    for (int32_t n = 0; n < stencil->count; ++n) {
        TRY(ppic_validate_fraction(stencil->fractions[n]));
    }
    return is_mixed(stencil->fractions[0]) ? PPIC_OK : PPIC_NOT_MIXED;
}

ppic_status ppic_measure_mesh_cell(const ppic_polyhedron *faces, mesh_cell *cell)
{
    TRY(ppic_validate_polyhedron(faces, &cell->bounds));
    cell->faces = faces;
    cell->volume = ppic_measure_volume(faces, &cell->bounds);
    find_box_centre(&cell->bounds, cell->centre);
    return ppic_validate_volume(cell->volume, &cell->bounds);
}

corner_spread ppic_spread_corners(const mesh_cell *cell)
{
    corner_spread spread = {.mean = {0.0}};
    double count = 0.0;
    for (int32_t n = 0; n < count_faces(cell->faces); ++n) {
        const face_view face = view_face(cell->faces, n);
        count += face.corner_count;
        for (int32_t k = 0; k < face.corner_count; ++k) {
            double p[3];
            subtract(face_corner(cell->faces, &face, k), cell->centre, p);
            UNROLLED
            for (int i = 0; i < 3; ++i) {
                spread.mean[i] += p[i];
                UNROLLED
                for (int j = 0; j <= i; ++j) {
                    spread.covariance[i][j] += p[i] * p[j];
                }
            }
        }
    }
    const double share = 1.0 / count;
    for (int i = 0; i < 3; ++i) {
        spread.mean[i] *= share;
        for (int j = 0; j <= i; ++j) {
            spread.covariance[j][i] = spread.covariance[i][j] =
                share * spread.covariance[i][j] - spread.mean[i] * spread.mean[j];
        }
    }
    return spread;
}

/* Turns axes i and i + 1 until their entry of the symmetric matrix vanishes. */
static void rotate_pair(double m[3][3], double axes[3][3], int i)
{
    const int j = (i + 1) % 3;
    const int k = (i + 2) % 3;
    const principal_axes turn = find_principal_axes(m[i][i], m[i][j], m[j][j]);
    m[i][i] = turn.values[0];
    m[j][j] = turn.values[1];
    m[i][j] = m[j][i] = 0.0;
    turn_to_axes(&turn, &m[i][k], &m[j][k]);
    m[k][i] = m[i][k];
    m[k][j] = m[j][k];
    for (int n = 0; n < 3; ++n) {
        turn_to_axes(&turn, &axes[i][n], &axes[j][n]);
    }
}

equivalent_box ppic_find_equivalent_box(double covariance[3][3])
{
    equivalent_box box = {.axes = {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}};
    const double trace = larger(covariance[0][0] + covariance[1][1] + covariance[2][2], DBL_MIN);
    double m[3][3];
    for (int n = 0; n < 9; ++n) {
        m[n / 3][n % 3] = covariance[n / 3][n % 3] / trace;
    }
    for (int n = 0; n < 3 * JACOBI_SWEEPS; ++n) {
        rotate_pair(m, box.axes, n % 3);
    }
    const double most = larger(larger(m[0][0], m[1][1]), larger(m[2][2], 0.25));
    box.unit = 2.0 * sqrt(most * trace);
    for (int i = 0; i < 3; ++i) {
        box.widths[i] = sqrt(larger(m[i][i] / most, LEAST_WIDTH * LEAST_WIDTH));
    }
    return box;
}

void ppic_turn_to_box(const equivalent_box *box, const double vector[3], double turned[3])
{
    for (int i = 0; i < 3; ++i) {
        turned[i] = dot(box->axes[i], vector);
    }
}

void ppic_turn_from_box(const equivalent_box *box, const double turned[3], double vector[3])
{
    for (int i = 0; i < 3; ++i) {
        vector[i] =
            turned[0] * box->axes[0][i] + turned[1] * box->axes[1][i] + turned[2] * box->axes[2][i];
    }
}
