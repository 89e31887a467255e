/* The entry point for a batch of polyhedra. Its kernel hands the hard ones to polyhedron.c. */
#include "clip/polyhedron.h"
#include "geometry/validate.h"

ppic_status ppic_clip_polyhedra(size_t count, const ppic_polyhedron *cells,
                                const ppic_paraboloid *surfaces, ppic_moments *moments)
{
    if (count == 0) {
        return PPIC_OK;
    }
    TRY(validate_batch(count, cells, surfaces, moments));
    return SELECT_KERNEL(ppic_clip_many_polyhedra)(count, cells, surfaces, moments);
}
