/* The kernels behind the clipping of boxes. */
#ifndef PPIC_CLIP_BOX_H
#define PPIC_CLIP_BOX_H

#include "clip/clip.h"
#include "wide/kernel.h"

/* These validate their input, but for null pointers. */
DECLARE_KERNEL(ppic_status, ppic_clip_one_box,
               (const ppic_box *cell, const ppic_paraboloid *surface, ppic_moments *moments));
DECLARE_KERNEL(ppic_status, ppic_cut_one_box,
               (const ppic_box *cell, const ppic_paraboloid *surface, volume_cut *cut));

/* Writes `moments`, or `volumes` if that is NULL. */
DECLARE_KERNEL(ppic_status, ppic_clip_many_boxes,
               (size_t count, const ppic_box *cells, const ppic_paraboloid *surfaces,
                ppic_moments *moments, double *volumes));

/* What the kernels hand on: input that may be invalid, and steep cuts. See box_fallback.c. */
ppic_status ppic_validate_box_cut(const ppic_box *cell, const ppic_paraboloid *surface);
ppic_status ppic_clip_box_as_polyhedron(const ppic_box *cell, const ppic_paraboloid *surface,
                                        ppic_moments *moments);
ppic_status ppic_cut_box_as_polyhedron(const ppic_box *cell, const ppic_paraboloid *surface,
                                       volume_cut *cut);

#endif
