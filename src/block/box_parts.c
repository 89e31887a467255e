#include "block/box_parts.h"

#include "clip/box.h"
#include "geometry/cells.h"
#include "geometry/validate.h"
#include "geometry/vector.h"

#include <float.h>

ppic_status ppic_add_box_part(box_parts *parts, const ppic_box *cell,
                              const ppic_paraboloid *surface, const double pivot[3],
                              const ppic_box *span)
{
    TRY(ppic_validate_box(cell));
    TRY(ppic_validate_numbers(surface->origin, 3));
    ppic_box *box = &parts->boxes[parts->count];
    ppic_paraboloid *moved = &parts->surfaces[parts->count++];
    *moved = *surface;
    for (int axis = 0; axis < 3; ++axis) {
        const double width = cell->hi[axis] - cell->lo[axis];
        box->lo[axis] = span->lo[axis] * width;
        box->hi[axis] = span->hi[axis] * width;
        moved->origin[axis] = (surface->origin[axis] - cell->lo[axis]) - pivot[axis] * width;
    }
    return measure_box_volume(box) >= DBL_MIN ? PPIC_OK : PPIC_ZERO_VOLUME;
}

ppic_status ppic_measure_box_parts(const box_parts *parts, double *shares)
{
    if (shares == NULL) {
        for (size_t n = 0; n < parts->count; ++n) {
            TRY(ppic_validate_box_cut(&parts->boxes[n], &parts->surfaces[n]));
        }
        return PPIC_OK;
    }
    TRY(ppic_clip_box_volumes(parts->count, parts->boxes, parts->surfaces, shares));
    for (size_t n = 0; n < parts->count; ++n) {
        const double volume = measure_box_volume(&parts->boxes[n]);
        shares[n] = clamp(shares[n], 0.0, volume) / volume;
    }
    return PPIC_OK;
}
