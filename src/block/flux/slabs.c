/* ppic_clip_slabs: the split scheme's fluxes, for a host that keeps its own cells. */
#include "block/box_parts.h"
#include "geometry/validate.h"
#include "geometry/vector.h"

typedef struct slab_call {
    size_t count;
    const ppic_box *cells;
    const ppic_paraboloid *surfaces;
    const int32_t *faces;
    const double *depths;
} slab_call;

static ppic_status add_slab(const slab_call *call, size_t n, box_parts *parts)
{
    const int32_t face = call->faces[n];
    TRY(face >= 0 && face < 6 ? PPIC_OK : PPIC_BAD_INDEX);
    TRY(ppic_validate_numbers(&call->depths[n], 1));
    TRY(call->depths[n] >= 0.0 && call->depths[n] <= 1.0 ? PPIC_OK : PPIC_OUT_OF_RANGE);
    const double depth = larger(call->depths[n], LEAST_DEPTH);
    const int32_t axis = face / 2, side = face % 2;
    double pivot[3] = {0.5, 0.5, 0.5};
    ppic_box span = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
    pivot[axis] = side;
    span.lo[axis] = side == 1 ? -depth : 0.0;
    span.hi[axis] = side == 1 ? 0.0 : depth;
    return ppic_add_box_part(parts, &call->cells[n], &call->surfaces[n], pivot, &span);
}

/* If `shares` is NULL, only checks the slabs. */
static ppic_status clip_from(const slab_call *call, size_t start, double *shares)
{
    box_parts parts;
    for (size_t first = start; first < call->count; first += MOST_PARTS) {
        parts.count = 0;
        for (size_t n = first; n < call->count && parts.count < MOST_PARTS; ++n) {
            TRY(add_slab(call, n, &parts));
        }
        TRY(ppic_measure_box_parts(&parts, shares != NULL ? shares + first : NULL));
    }
    return PPIC_OK;
}

ppic_status ppic_clip_slabs(size_t count, const ppic_box *cells, const ppic_paraboloid *surfaces,
                            const int32_t *faces, const double *depths, double *shares)
{
    if (count == 0) {
        return PPIC_OK;
    }
    if (cells == NULL || surfaces == NULL || faces == NULL || depths == NULL || shares == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(count <= PTRDIFF_MAX / sizeof *surfaces ? PPIC_OK : PPIC_TOO_LARGE);
    const slab_call call = {count, cells, surfaces, faces, depths};
    /* The first batch is checked as it is clipped, before anything is written. */
    TRY(clip_from(&call, MOST_PARTS, NULL));
    return clip_from(&call, 0, shares);
}
