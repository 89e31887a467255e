#include "mesh/cell_frames.h"

#include "contents/measure.h"
#include "geometry/numbers.h"
#include "geometry/paraboloid.h"
#include "geometry/triangles.h"

#include <math.h>

/* About the centre of the cell's measures. */
static void get_corner(const near_cell *near, int32_t triangle, int corner, double point[3])
{
    const triangle_bundle *bundle = near->kept.triangles.items + triangle / BUNDLE_TRIANGLES;
    for (int i = 0; i < 3; ++i) {
        point[i] = bundle->corners[corner][i][triangle % BUNDLE_TRIANGLES];
    }
}

static void map_point(const affine_map *map, const double point[3], double image[3])
{
    for (int i = 0; i < 3; ++i) {
        image[i] = dot(map->rows[i], point) + map->rows[i][3];
    }
}

/* Gives a portion of the image of the cell's boundary, from triangle `first` on. */
static void map_portion(const near_cell *near, const affine_map *map, int32_t first,
                        flux_surface *portion)
{
    const int32_t left = near->triangles.count - first;
    portion->count = left < MOST_TRIANGLES ? left : MOST_TRIANGLES;
    for (int n = 0; n < 3 * portion->count; ++n) {
        double point[3], image[3];
        get_corner(near, first + n / 3, n % 3, point);
        map_point(map, point, image);
        for (int i = 0; i < 3; ++i) {
            portion->corners[n % 3][i][n / 3] = image[i];
        }
    }
}

/* The moments and the bounds of that image. */
static void measure_image(const near_cell *near, const affine_map *map, double moments[MOMENTS],
                          ppic_box *bounds)
{
    memset(moments, 0, MOMENTS * sizeof *moments);
    *bounds = (ppic_box){{0.0, 0.0, 0.0}, {0.0, 0.0, 0.0}};
    for (int32_t first = 0; first < near->triangles.count; first += MOST_TRIANGLES) {
        flux_surface portion;
        map_portion(near, map, first, &portion);
        SELECT_KERNEL(ppic_add_enclosed)(&portion, 1, moments);
        for (int n = 0; n < 9 * portion.count; ++n) {
            const double value = portion.corners[n / 3 % 3][n % 3][n / 9];
            bounds->lo[n % 3] = smaller(bounds->lo[n % 3], value);
            bounds->hi[n % 3] = larger(bounds->hi[n % 3], value);
        }
    }
}

/* The Cholesky factor of the covariance, scaled to the cell's volume. A layer's has no part that
 * mixes z with the others. */
static ppic_status find_edges(const double moments[MOMENTS], bool is_flat, double edges[3][3])
{
    const double *first = moments + FIRST_MOMENT;
    memset(edges, 0, 3 * sizeof *edges);
    for (int i = 0; i < 3; ++i) {
        const double own = moments[second_moment(i, i)] / moments[0];
        for (int j = is_flat && i == 2 ? 2 : 0; j <= i; ++j) {
            const double rest =
                (moments[second_moment(i, j)] - first[i] * first[j] / moments[0]) / moments[0] -
                dot(edges[i], edges[j]);
            edges[i][j] =
                j < i ? rest / edges[j][j] : sqrt(larger(larger(rest, FEW_ROUNDINGS * own), 0.0));
        }
        TRY(edges[i][i] >= LEAST_FRAME_WIDTH ? PPIC_OK : PPIC_OUT_OF_RANGE);
    }
    const double ratio = moments[0] / (edges[0][0] * edges[1][1] * edges[2][2]);
    const double scale = is_flat ? sqrt(ratio / sqrt(12.0)) : cbrt(ratio);
    for (int n = 0; n < 9; ++n) {
        edges[n / 3][n % 3] *= is_flat && n == 8 ? sqrt(12.0) : scale;
    }
    return PPIC_OK;
}

/* Contents go to other ranks in a cell's own coordinates, so those may owe nothing to the rest of
 * the mesh. Its `across` has either sign, and the mean of the rounding in this rank's points. */
static void find_layer_axes(const mesh_form *form, const near_cell *near, double axes[3][3])
{
    /* No direction that a host would choose is at right angles to this. */
    static const double upwards[3] = {1.0, 2.718281828459045, PI};
    double *across = axes[2];
    across[0] = across[1] = across[2] = 0.0;
    for (int32_t n = 0; n < near->triangles.count; ++n) {
        double corners[3][3], area[3];
        for (int k = 0; k < 3; ++k) {
            get_corner(near, n, k, corners[k]);
        }
        find_triangle_normal(corners[0], corners[1], corners[2], area);
        const double sign =
            ppic_is_layer_side(form, area) ? copysign(1.0, dot(area, form->across)) : 0.0;
        for (int i = 0; i < 3; ++i) {
            across[i] += sign * area[i];
        }
    }
    if (normalise_any(across) == 0.0) {
        memcpy(across, form->across, sizeof form->across);
    }
    const double sign = copysign(1.0, dot(across, upwards));
    for (int i = 0; i < 3; ++i) {
        across[i] *= sign;
    }
    /* The shortest turn from z, which is smooth over that half of the sphere. */
    const double ratio = across[0] / (1.0 + across[2]);
    axes[0][0] = 1.0 - ratio * across[0];
    axes[0][1] = -ratio * across[1];
    axes[0][2] = -across[0];
    cross(across, axes[0], axes[1]);
}

static affine_map enter_frame(const near_cell *near, const mesh_frame *made)
{
    double centre[3];
    subtract(made->centroid, near->measures.centre, centre);
    return ppic_enter_cell(&made->frame, centre);
}

static ppic_status make_frame(const ppic_mesh *mesh, const near_cell *near, mesh_frame *made)
{
    const bool is_flat = is_layer(&mesh->form);
    cell_frame *frame = &made->frame;
    double axes[3][3] = {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}, edges[3][3];
    affine_map turn = {{{0.0}}};
    if (is_flat) {
        find_layer_axes(&mesh->form, near, axes);
    }
    for (int i = 0; i < 3; ++i) {
        memcpy(turn.rows[i], axes[i], sizeof axes[i]);
    }
    measure_image(near, &turn, frame->whole, &frame->bounds);
    frame->volume = frame->whole[0];
    frame->flat_axes = is_flat ? 1U << 2U : 0U;
    TRY(frame->volume > LEAST_FRAME_WIDTH * LEAST_FRAME_WIDTH * LEAST_FRAME_WIDTH
            ? PPIC_OK
            : PPIC_OUT_OF_RANGE);
    TRY(find_edges(frame->whole, is_flat, edges));
    for (int i = 0; i < 3; ++i) {
        const double column[3] = {axes[0][i], axes[1][i], axes[2][i]};
        made->centroid[i] =
            near->measures.centre[i] + dot(column, frame->whole + FIRST_MOMENT) / frame->volume;
        for (int k = 0; k < 3; ++k) {
            frame->from_cell[i][k] =
                column[0] * edges[0][k] + column[1] * edges[1][k] + column[2] * edges[2][k];
            frame->to_cell[k][i] = column[k];
            for (int l = 0; l < k; ++l) {
                frame->to_cell[k][i] -= edges[k][l] * frame->to_cell[l][i];
            }
            frame->to_cell[k][i] /= edges[k][k];
        }
    }
    const bool is_wedge = mesh->form.kind == PPIC_MESH_WEDGE;
    for (int i = 0; i < 3; ++i) {
        frame->hoop[i] =
            is_wedge ? mesh->form.outward[i] /
                           larger(ppic_find_radius(&mesh->form, made->centroid), LEAST_FRAME_WIDTH)
                     : 0.0;
    }
    const affine_map to_cell = enter_frame(near, made);
    measure_image(near, &to_cell, frame->whole, &frame->bounds);
    frame->whole[0] = 1.0;
    return PPIC_OK;
}

ppic_status ppic_recall_frame(ppic_mesh *mesh, int32_t cell, const mesh_frame **frame)
{
    near_cell *near = NULL;
    TRY(recall_near_cell(mesh, cell, &near));
    if (near->kept.frame.items == NULL) {
        mesh_frame made;
        TRY(blame(mesh, cell, NOWHERE, make_frame(mesh, near, &made)));
        TRY(RESERVE_EXACTLY(near->kept.frame, 1));
        *near->kept.frame.items = made;
    }
    *frame = near->kept.frame.items;
    return PPIC_OK;
}

ppic_status ppic_shape_near_cell(const near_cell *near, portion_buffer *portions, int *count)
{
    const affine_map to_cell = enter_frame(near, near->kept.frame.items);
    *count = (near->triangles.count + MOST_TRIANGLES - 1) / MOST_TRIANGLES;
    TRY(RESERVE(*portions, (size_t)*count));
    for (int n = 0; n < *count; ++n) {
        map_portion(near, &to_cell, n * MOST_TRIANGLES, &portions->items[n]);
    }
    return PPIC_OK;
}
