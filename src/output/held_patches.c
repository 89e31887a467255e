#include "output/held_patches.h"

/* A polyhedron of loose triangles. */
typedef struct triangle_heap {
    BUFFER_OF(double) vertices;
    BUFFER_OF(int32_t) starts, corners;
} triangle_heap;

typedef struct part_builder {
    triangle_heap heap;
    size_t count;
    cutting_plane planes[MOST_EDGES];
    int plane_count, side; /* It keeps what is behind them, or ahead if `side` is 1. */
} part_builder;

static ppic_status add_triangles(const flux_surface *piece, part_builder *part)
{
    triangle_heap *heap = &part->heap;
    const size_t end = part->count + (size_t)piece->count;
    TRY(RESERVE(heap->vertices, 9 * end));
    TRY(RESERVE(heap->starts, end + 1));
    TRY(RESERVE(heap->corners, 3 * end));
    for (int n = 0; n < 3 * piece->count; ++n) {
        const size_t vertex = 3 * part->count + (size_t)n;
        for (int i = 0; i < 3; ++i) {
            heap->vertices.items[3 * vertex + (size_t)i] = piece->corners[n % 3][i][n / 3];
        }
        heap->corners.items[vertex] = (int32_t)vertex;
        heap->starts.items[vertex / 3 + 1] = (int32_t)vertex + 1;
    }
    part->count = end;
    return PPIC_OK;
}

static ppic_status pass_planes(const flux_surface *piece, int passed, part_builder *part)
{
    if (passed == MOST_EDGES || passed == part->plane_count) {
        return add_triangles(piece, part);
    }
    flux_surface kept;
    flux_surface *const sides[2] = {part->side == 0 ? &kept : NULL, part->side == 1 ? &kept : NULL};
    for (int done = 0; done < piece->count;) {
        done = WIDE(ppic_cut_flux_surface)(piece, done, &part->planes[passed], sides);
        TRY(pass_planes(&kept, passed + 1, part));
    }
    return PPIC_OK;
}

static ppic_status cut_part(const ppic_polyhedron *outline, const double centre[3],
                            part_builder *part)
{
    triangle_walk walk = start_triangle_walk(outline, centre);
    flux_surface portion;
    part->count = 0;
    while (fill_portion(&walk, &portion)) {
        TRY(pass_planes(&portion, 0, part));
    }
    return PPIC_OK;
}

static ppic_status list_sheets(const held_cell *cell, const ppic_polyhedron *outline,
                               const double centre[3], sheet_taker taker, part_builder *part)
{
    static const double middle[3] = {0.0, 0.0, 0.0};
    const affine_map to_cell = ppic_enter_cell(&cell->frame, middle);
    ppic_box bounds;
    placed_contents placed;
    TRY(ppic_validate_polyhedron(outline, &bounds));
    subtract(bounds.lo, centre, bounds.lo);
    subtract(bounds.hi, centre, bounds.hi);
    ppic_place_contents(&cell->held, &to_cell, &bounds, &placed);
    part->plane_count =
        placed.form == BETWEEN_SHEETS || placed.form == BACK_TO_BACK ? placed.plane_count : 0;
    memcpy(part->planes, placed.planes, (size_t)part->plane_count * sizeof *placed.planes);
    for (int sheet = UPPER; sheet <= LOWER && has_sheets(&placed); ++sheet) {
        ppic_paraboloid surface;
        part->side = placed.form == BACK_TO_BACK && sheet == UPPER;
        TRY(cut_part(outline, centre, part));
        if (placed.form == (sheet == UPPER ? ABOVE_LOWER : BELOW_UPPER) || part->count < 4) {
            continue;
        }
        const ppic_polyhedron heaped = {part->heap.vertices.items, part->heap.starts.items,
                                        part->heap.corners.items,  (int32_t)(3 * part->count),
                                        (int32_t)part->count,      .cell_index = 0};
        TRY(ppic_find_sheet_surface(&placed, sheet, (sheet == UPPER) != cell->held.is_gas, middle,
                                    &surface));
        TRY(taker.take(taker.context, &heaped, &surface));
    }
    return PPIC_OK;
}

ppic_status ppic_list_held_sheets(const held_cell *cell, const ppic_polyhedron *outline,
                                  const double centre[3], sheet_taker taker)
{
    part_builder part = {.count = 0};
    const ppic_status status = list_sheets(cell, outline, centre, taker, &part);
    FREE_BUFFERS(part.heap);
    return status;
}
