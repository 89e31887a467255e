/* ppic_mesh_fill_from_level_set. Cells that are far from the surface are sorted out by the range of
 * the values around their points. */
#include "contents/filling.h"
#include "level/cut.h"
#include "mesh/connections.h"
#include "mesh/level_stencil.h"
#include "mesh/mesh_faces.h"

/* A cell lies within the hull of its neighbours' centres, so a linear function changes less within
 * it than among them. At the boundary it may reach well beyond that hull. */
#define INNER_MARGIN 1.0
#define OUTER_MARGIN 3.0

static ppic_status check_cells(const mesh_level *level)
{
    ppic_mesh *mesh = level->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; ++cell) {
        const double *centre = level->centres + 3 * (ptrdiff_t)cell;
        if (!is_valid_number(level->values[cell]) || !is_valid_number(centre[0]) ||
            !is_valid_number(centre[1]) || !is_valid_number(centre[2])) {
            TRY(blame(mesh, cell, NOWHERE, ppic_validate_numbers(&level->values[cell], 1)));
            return blame(mesh, cell, NOWHERE, ppic_validate_numbers(centre, 3));
        }
    }
    return PPIC_OK;
}

/* Points that no cell uses are not read. */
static ppic_status average_corners(mesh_level *level)
{
    ppic_mesh *mesh = level->mesh;
    const size_t count = (size_t)mesh->cell_count;
    TRY(RESERVE_EXACTLY(mesh->memory.level.means, 2 * count));
    double *means = mesh->memory.level.means.items, *corners = means + count;
    memset(means, 0, 2 * count * sizeof *means);
    for (int32_t point = 0; point < mesh->point_count; ++point) {
        const double *value = &level->values[find_host_point(mesh, point)];
        FOR_EACH_LISTED (cell, mesh->point_cells, point) {
            if (!is_valid_number(*value)) {
                return blame(mesh, *cell, NOWHERE, ppic_validate_numbers(value, 1));
            }
            means[*cell] += *value;
            corners[*cell] += 1.0;
        }
    }
    for (size_t cell = 0; cell < count; ++cell) {
        means[cell] /= corners[cell];
    }
    level->middles = means;
    return PPIC_OK;
}

/* For each cell, the most that its value differs from those at its points or around them. */
static ppic_status find_changes(const mesh_level *level)
{
    ppic_mesh *mesh = level->mesh;
    const size_t count = (size_t)mesh->cell_count;
    TRY(RESERVE_EXACTLY(mesh->memory.level.changes, count));
    double *changes = mesh->memory.level.changes.items;
    memset(changes, 0, count * sizeof *changes);
    for (int32_t point = 0; point < mesh->point_count; ++point) {
        const bool has_value = level->centres == NULL && list_length(&mesh->point_cells, point) > 0;
        double low = has_value ? level->values[find_host_point(mesh, point)] : HUGE_VAL;
        double high = has_value ? low : -HUGE_VAL;
        FOR_EACH_LISTED (cell, mesh->point_cells, point) {
            low = smaller(low, level->middles[*cell]);
            high = larger(high, level->middles[*cell]);
        }
        FOR_EACH_LISTED (cell, mesh->point_cells, point) {
            const double own = level->middles[*cell];
            changes[*cell] = larger(changes[*cell], larger(high - own, own - low));
        }
    }
    return PPIC_OK;
}

static bool is_edge(const ppic_mesh *mesh, int32_t face, const void *context)
{
    (void)context;
    return ppic_is_domain_edge(mesh, face);
}

static bool is_far(const mesh_level *level, int32_t cell)
{
    const double own = fabs(level->middles[cell]);
    const double change = level->mesh->memory.level.changes.items[cell];
    return change == 0.0 || own > OUTER_MARGIN * change ||
           (own > INNER_MARGIN * change &&
            !ppic_touches_outer_face(level->mesh, cell, is_edge, NULL));
}

static NOT_INLINED ppic_status cut_cell(const mesh_level *level, int32_t cell, size_t width,
                                        double *results)
{
    ppic_mesh *mesh = level->mesh;
    const mesh_frame *own = NULL;
    level_polynomial phi;
    TRY(ppic_recall_frame(mesh, cell, &own));
    TRY(ppic_fit_mesh_level(level, cell, &phi));
    if (ppic_is_level_pure(&own->frame, &phi, results)) {
        return PPIC_OK;
    }
    cell_shape shape = {&own->frame, NULL, 0};
    TRY(ppic_shape_near_cell(mesh->near[cell], &mesh->memory.level_portions, &shape.portion_count));
    shape.portions = mesh->memory.level_portions.items;
    return ppic_cut_level(&mesh->memory.level, &shape, &phi, width, results);
}

static ppic_status measure_cell(void *context, int32_t cell, size_t width, double *results)
{
    const mesh_level *level = context;
    *results = level->middles[cell] < 0.0;
    return is_far(level, cell) ? PPIC_OK : cut_cell(level, cell, width, results);
}

ppic_status ppic_mesh_fill_from_level_set(ppic_mesh *mesh, const double *level_set,
                                          int32_t location, const double *centres,
                                          double *fractions, const ppic_field moments[9])
{
    const bool at_cells = location == PPIC_AT_CELLS;
    TRY(ppic_open_mesh(mesh));
    TRY(is_level_location(location) ? PPIC_OK : PPIC_BAD_OPTION);
    if (level_set == NULL || fractions == NULL || (at_cells && centres == NULL)) {
        return PPIC_NULL_POINTER;
    }
    TRY(moments != NULL
            ? ppic_check_moment_arrays(moments, 0U, (size_t)mesh->owned_count, fractions)
            : PPIC_OK);
    mesh_level level = {mesh, level_set, at_cells ? centres : NULL, level_set};
    TRY(at_cells ? check_cells(&level) : average_corners(&level));
    TRY(find_changes(&level));
    return ppic_fill_listed(measure_cell, &level, mesh->owned_count, &mesh->memory.results.memory,
                            mesh->fault, fractions, moments);
}
