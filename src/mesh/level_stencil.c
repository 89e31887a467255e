/* Least squares on the cells that share a point with one, or on their points. Where those are too
 * few, the cells across their faces join in. */
#include "mesh/level_stencil.h"

#include "level/cloud.h"
#include "mesh/connections.h"

/* Twice a cubic's terms, in 3D and in a layer. With fewer cells it is barely determined, if at all.
 */
enum { ENOUGH_CELLS = 2 * CUBIC_TERMS, ENOUGH_IN_LAYER = 20 };

typedef struct cell_stencil {
    const mesh_level *level;
    const mesh_frame *own;
    level_cloud cloud;
} cell_stencil;

static ppic_status add_place(cell_stencil *stencil, const double point[3], double value)
{
    const double(*to_cell)[3] = stencil->own->frame.to_cell;
    double arm[3];
    subtract(point, stencil->own->centroid, arm);
    const double place[3] = {dot(to_cell[0], arm), dot(to_cell[1], arm), dot(to_cell[2], arm)};
    return add_sample(&stencil->cloud, place, value);
}

/* Adds a cell's value, or those of its points, unless they are there. */
static ppic_status add_cell(cell_stencil *stencil, int32_t cell)
{
    const mesh_level *level = stencil->level;
    ppic_mesh *mesh = level->mesh;
    if (cell == NOWHERE || !add_to_set(&mesh->cell_set, cell)) {
        return PPIC_OK;
    }
    if (level->centres != NULL) {
        return add_place(stencil, level->centres + 3 * (ptrdiff_t)cell, level->values[cell]);
    }
    FOR_EACH_LISTED (face, mesh->cell_faces, cell) {
        FOR_EACH_LISTED (point, mesh->face_points, *face) {
            if (add_to_set(&mesh->point_set, *point)) {
                TRY(add_place(stencil, mesh_point(mesh, *point),
                              level->values[find_host_point(mesh, *point)]));
            }
        }
    }
    return PPIC_OK;
}

static ppic_status add_beyond_faces(cell_stencil *stencil, const int32_t *ring, int32_t count)
{
    const ppic_mesh *mesh = stencil->level->mesh;
    for (int32_t n = 0; n < count; ++n) {
        FOR_EACH_LISTED (face, mesh->cell_faces, ring[n]) {
            TRY(add_cell(stencil, cell_beyond(mesh, ring[n], *face)));
        }
    }
    return PPIC_OK;
}

static double bound_rounding(const mesh_frame *own)
{
    double far = 0.0;
    for (int n = 0; n < 9; ++n) {
        far += is_flat_axis(own->frame.flat_axes, n / 3)
                   ? 0.0
                   : fabs(own->frame.to_cell[n / 3][n % 3] * own->centroid[n % 3]);
    }
    return bound_place_rounding(far, 1.0);
}

static int find_own_sign(const mesh_level *level, int32_t cell)
{
    const ppic_mesh *mesh = level->mesh;
    if (level->centres != NULL) {
        return find_common_sign(level->values[cell] < 0.0, 1);
    }
    int negative = 0, count = 0;
    FOR_EACH_LISTED (face, mesh->cell_faces, cell) {
        FOR_EACH_LISTED (point, mesh->face_points, *face) {
            negative += level->values[find_host_point(mesh, *point)] < 0.0;
            ++count;
        }
    }
    return find_common_sign(negative, count);
}

ppic_status ppic_fit_mesh_level(const mesh_level *level, int32_t cell, level_polynomial *phi)
{
    ppic_mesh *mesh = level->mesh;
    near_cell *near = mesh->near[cell];
    const mesh_frame *own = near->kept.frame.items;
    cell_stencil stencil = {level,
                            own,
                            {&mesh->memory.level, 0, own->frame.flat_axes, bound_rounding(own),
                             find_own_sign(level, cell)}};
    const int32_t *ring = NULL;
    TRY(ppic_recall_stencil(mesh, near, &ring));
    mesh->cell_set.count = mesh->point_set.count = 0;
    for (int32_t n = 0; n < near->stencil_count; ++n) {
        TRY(add_cell(&stencil, ring[n]));
    }
    const size_t enough = is_layer(&mesh->form) ? ENOUGH_IN_LAYER : ENOUGH_CELLS;
    if (stencil.cloud.count < enough || near->is_at_edge ||
        !ppic_fit_level_cloud(&stencil.cloud, phi)) {
        TRY(add_beyond_faces(&stencil, ring, near->stencil_count));
        (void)ppic_fit_level_cloud(&stencil.cloud, phi);
    }
    return PPIC_OK;
}
