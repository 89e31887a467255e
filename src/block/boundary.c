#include "block/boundary.h"

#include "reconstruct/contact_line.h"

static ppic_status validate_kind(int32_t kind, const double *angle)
{
    if (kind < PPIC_EDGE_NONE || kind > PPIC_EDGE_WETTED) {
        return PPIC_BAD_OPTION;
    }
    return kind == PPIC_EDGE_WETTED && angle != NULL ? ppic_validate_angle(*angle) : PPIC_OK;
}

static ppic_status validate_edges(const grid_view *grid, int axis)
{
    const ppic_boundary *boundary = grid->boundary;
    const bool has_field = boundary->face_angles[axis].data != NULL;
    ppic_field view;
    TRY(has_field ? ppic_view_field(grid, &boundary->face_angles[axis], &view) : PPIC_OK);
    TRY(validate_kind(boundary->solid_kind, has_field ? NULL : &boundary->solid_angle));
    const int32_t *kind = boundary->kind[axis];
    for (int side = 0; side < 2; ++side) {
        TRY(validate_kind(kind[side], has_field ? NULL : &boundary->angle[axis][side]));
    }
    const cell_range fluid = ppic_find_fluid(grid);
    if (fluid.lo[axis] >= fluid.hi[axis]) {
        return PPIC_BAD_INDEX;
    }
    /* A fit at a free edge reaches 2 cells inwards, which is 1 more than the ghosts are sure to. */
    const cell_range *cells = &grid->cells;
    const bool is_thin = (kind[0] == PPIC_EDGE_FREE && cells->hi[axis] - 1 == fluid.lo[axis]) ||
                         (kind[1] == PPIC_EDGE_FREE && cells->lo[axis] + 1 == fluid.hi[axis]);
    return is_thin && (int64_t)fluid.hi[axis] - fluid.lo[axis] > 2 ? PPIC_BAD_COUNT : PPIC_OK;
}

ppic_status ppic_validate_boundary(const grid_view *grid)
{
    TRY(ppic_validate_reserved(grid->boundary->reserved));
    for (int axis = 0; axis < 3; ++axis) {
        TRY(grid->flat[axis] ? PPIC_OK : validate_edges(grid, axis));
    }
    return PPIC_OK;
}

cell_range ppic_find_fluid(const grid_view *grid)
{
    const ppic_boundary *boundary = grid->boundary;
    cell_range fluid;
    for (int axis = 0; axis < 3; ++axis) {
        const bool may_end = boundary != NULL && !grid->flat[axis];
        const bool has_low = may_end && boundary->kind[axis][0] != PPIC_EDGE_NONE;
        const bool has_high = may_end && boundary->kind[axis][1] != PPIC_EDGE_NONE;
        fluid.lo[axis] = has_low ? boundary->face[axis][0] : INT32_MIN;
        fluid.hi[axis] = has_high ? boundary->face[axis][1] : INT32_MAX;
    }
    return fluid;
}

static bool is_on_edge(const grid_view *grid, const int32_t cell[3], int face)
{
    const int axis = face / 2;
    const int side = face % 2;
    return grid->boundary != NULL && grid->boundary->kind[axis][side] != PPIC_EDGE_NONE &&
           grid->boundary->face[axis][side] == cell[axis] + side;
}

ppic_edge_kind ppic_classify_face(const grid_view *grid, const int32_t cell[3], int face)
{
    const int axis = face / 2;
    if (grid->flat[axis]) {
        return PPIC_EDGE_NONE;
    }
    if (is_on_edge(grid, cell, face)) {
        return (ppic_edge_kind)grid->boundary->kind[axis][face % 2];
    }
    int32_t beyond[3] = {cell[0], cell[1], cell[2]};
    beyond[axis] += 2 * (face % 2) - 1;
    if (!is_solid(grid, beyond)) {
        return PPIC_EDGE_NONE;
    }
    const bool is_wetted = grid->boundary != NULL && grid->boundary->solid_kind == PPIC_EDGE_WETTED;
    return is_wetted ? PPIC_EDGE_WETTED : PPIC_EDGE_FREE;
}

double ppic_read_angle(const grid_view *grid, const int32_t cell[3], int face)
{
    const int axis = face / 2;
    const ppic_field *angles = &grid->boundary->face_angles[axis];
    if (angles->data == NULL) {
        return is_on_edge(grid, cell, face) ? grid->boundary->angle[axis][face % 2]
                                            : grid->boundary->solid_angle;
    }
    int32_t at[3];
    for (int n = 0; n < 3; ++n) {
        at[n] = grid->flat[n] ? grid->cells.lo[n] : cell[n] + (n == axis ? face % 2 : 0);
    }
    return *field_at(angles, at);
}

ppic_status ppic_validate_cell_angles(const grid_view *grid, const int32_t cell[3])
{
    for (int face = 0; face < BOX_FACES; ++face) {
        if (ppic_classify_face(grid, cell, face) == PPIC_EDGE_WETTED) {
            TRY(ppic_validate_angle(ppic_read_angle(grid, cell, face)));
        }
    }
    return PPIC_OK;
}
