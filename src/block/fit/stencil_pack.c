#include "block/fit/stencil_pack.h"

/* Walls are placed from the cell (0, 0, 0), and a first pass that fits the whole
 * stencil must end at its edges. */
static bool needs_own_pack(const fit_settings *settings, const ppic_stencil_context *context)
{
    return settings->refit_radius > 0 || (context != NULL && context->wall_count > 0);
}

static int32_t find_axisymmetry(const stencil_part *part)
{
    return part->context != NULL ? part->context->axisymmetry : PPIC_NO_AXIS;
}

/* The distances of the rings' centres from the axis, once they have their widths. */
static void place_rings(stencil_pack *pack, const stencil_part *part, int32_t start)
{
    const double *widths = pack->widths[pack->grid.radial] + start + part->radius;
    double *radii = pack->radii + start + part->radius;
    radii[0] = part->context->radius;
    for (int32_t n = 1; n <= part->radius; ++n) {
        radii[n] = radii[n - 1] + 0.5 * (widths[n - 1] + widths[n]);
        radii[-n] = radii[1 - n] - 0.5 * (widths[1 - n] + widths[-n]);
    }
}

static void copy_widths(stencil_pack *pack, const stencil_part *part, int32_t start)
{
    const ppic_stencil *stencil = part->stencil;
    const int32_t span = 2 * part->radius + 1;
    const int32_t skipped = stencil->radius - part->radius;
    for (int axis = 0; axis < 3; ++axis) {
        for (int32_t n = 0; n < span; ++n) {
            pack->widths[axis][start + n] =
                axis == 2 && part->is_flat ? 1.0 : stencil->widths[axis][skipped + n];
        }
    }
}

static void copy_cells(const stencil_part *part, const double *from, double *to)
{
    const size_t span = 2 * (size_t)part->radius + 1;
    const size_t layers = part->is_flat ? 1 : span;
    const size_t skipped = (size_t)(part->stencil->radius - part->radius);
    const size_t whole = span + 2 * skipped;
    if (skipped == 0) {
        memcpy(to, from, span * span * layers * sizeof *to);
        return;
    }
    for (size_t row = 0; row < span * layers; ++row) {
        const size_t layer = part->is_flat ? 0 : row / span + skipped;
        memcpy(to + span * row, from + skipped + whole * (row % span + skipped + whole * layer),
               span * sizeof *to);
    }
}

static void copy_shapes(stencil_pack *pack, const stencil_part *part, int32_t centre)
{
    const ppic_interface *first = part->context != NULL ? part->context->interfaces : NULL;
    for (int32_t n = 0; n < part->mixed_count; ++n) {
        const int8_t *step = part->mixed[n].step;
        const int32_t cell[3] = {centre + step[0], centre + step[1], centre + step[2]};
        ppic_interface *interface = ppic_add_slot(&pack->store, cell);
        if (first != NULL) {
            *interface = first[part->mixed[n].index];
        } else if (part->has_planes) {
            interface->plane = part->stencil->planes[part->mixed[n].index];
        }
    }
}

static ptrdiff_t diagonal_stride(const stencil_pack *pack)
{
    return pack->store.stride[0] + pack->store.stride[1] + pack->store.stride[2];
}

static void add_stencil(stencil_pack *pack, const stencil_part *part)
{
    const int32_t span = 2 * part->radius + 1;
    const int32_t centre = span * (int32_t)pack->centres.count;
    const ptrdiff_t start = centre * diagonal_stride(pack);
    const size_t size = (size_t)span * (size_t)span * (part->is_flat ? 1 : (size_t)span);
    copy_widths(pack, part, centre);
    if (pack->grid.has_rings) {
        place_rings(pack, part, centre);
    }
    copy_cells(part, part->stencil->fractions, pack->fractions + start);
    if (part->stencil->solid != NULL) {
        copy_cells(part, part->stencil->solid, pack->solids + start);
        pack->grid.solid = pack->fraction;
        pack->grid.solid.data = pack->solids + part->radius * diagonal_stride(pack);
    } else {
        memset(pack->solids + start, 0, size * sizeof *pack->solids);
    }
    memset(pack->slots + start, 0, size * sizeof *pack->slots);
    copy_shapes(pack, part, centre);
    push_cell(&pack->centres, (int32_t[3]){centre, centre, centre});
    for (int axis = 0; axis < 3; ++axis) {
        pack->job.present.hi[axis] = centre + part->radius + 1;
    }
    pack->grid.cells = pack->store.covered = pack->job.present;
}

void ppic_start_pack(stencil_pack *pack, const fit_settings *settings, const stencil_part *part)
{
    const int32_t radius = part->radius;
    const ptrdiff_t span = 2 * radius + 1;
    const ptrdiff_t layer = part->is_flat ? 0 : span * span;
    const cell_range first = {{-radius, -radius, -radius}, {0, 0, 0}};
    pack->radius = radius;
    pack->is_closed = needs_own_pack(settings, part->context);
    pack->centres = (cell_list){{pack->centre_cells, 0}, 0};
    pack->store = (interface_store){.covered = first,
                                    .stride = {1, span, layer},
                                    .memory = {.index = {{pack->slots, 0}},
                                               .interfaces = {{pack->interfaces, 0}},
                                               .roughness = {{pack->roughness, 0}}},
                                    .cells = {{pack->cells, 0}, 0}};
    pack->fraction =
        (ppic_field){pack->fractions + radius * diagonal_stride(pack), {1, span, layer}};
    pack->axisymmetry = find_axisymmetry(part);
    pack->grid = (grid_view){.flat = {false, false, part->is_flat},
                             .has_rings = pack->axisymmetry != PPIC_NO_AXIS,
                             .radial = radial_axis(pack->axisymmetry)};
    pack->job = (reconstruction){
        .grid = &pack->grid,
        .widths = {pack->widths[0] + radius, pack->widths[1] + radius, pack->widths[2] + radius},
        .radii = pack->radii + radius,
        .present = first,
        .context = pack->is_closed ? part->context : NULL,
        .stencil_radius = part->stencil->radius,
        .fraction = &pack->fraction,
        .store = &pack->store,
        .settings = *settings,
        .tilts = pack->tilts};
    add_stencil(pack, part);
}

bool ppic_extend_pack(stencil_pack *pack, const stencil_part *part)
{
    const ptrdiff_t row = (2 * pack->radius + 1) * ((ptrdiff_t)pack->centres.count + 1);
    if (pack->is_closed || needs_own_pack(&pack->job.settings, part->context) ||
        find_axisymmetry(part) != pack->axisymmetry || part->is_flat != pack->grid.flat[2] ||
        pack->centres.count == BATCH_CELLS || row > PACK_ROW ||
        row * diagonal_stride(pack) > PACK_CELLS ||
        pack->store.cells.count + (size_t)part->mixed_count > MOST_ROWS) {
        return false;
    }
    add_stencil(pack, part);
    return true;
}
