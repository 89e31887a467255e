/* The entry points for boxes. */
#include "clip/box.h"

#include "clip/cut_survey.h"
#include "geometry/validate.h"

volume_cut ppic_cut_box_volume(const ppic_box *cell, const ppic_paraboloid *surface)
{
    volume_cut cut = {0};
    cut.status = SELECT_KERNEL(ppic_cut_one_box)(cell, surface, &cut);
    return cut;
}

ppic_status ppic_clip_box(const ppic_box *cell, const ppic_paraboloid *surface,
                          ppic_moments *moments)
{
    if (cell == NULL || surface == NULL || moments == NULL) {
        return PPIC_NULL_POINTER;
    }
    return SELECT_KERNEL(ppic_clip_one_box)(cell, surface, moments);
}

ppic_status ppic_clip_box_volume(const ppic_box *cell, const ppic_paraboloid *surface,
                                 double *volume)
{
    if (cell == NULL || surface == NULL || volume == NULL) {
        return PPIC_NULL_POINTER;
    }
    volume_cut cut;
    TRY(SELECT_KERNEL(ppic_cut_one_box)(cell, surface, &cut));
    *volume = cut.volume;
    return PPIC_OK;
}

static ppic_status clip_boxes(size_t count, const ppic_box *cells, const ppic_paraboloid *surfaces,
                              ppic_moments *moments, double *volumes)
{
    if (count == 0) {
        return PPIC_OK;
    }
    TRY(validate_batch(count, cells, surfaces, moments != NULL ? (void *)moments : volumes));
    return SELECT_KERNEL(ppic_clip_many_boxes)(count, cells, surfaces, moments, volumes);
}

ppic_status ppic_clip_boxes(size_t count, const ppic_box *cells, const ppic_paraboloid *surfaces,
                            ppic_moments *moments)
{
    return clip_boxes(count, cells, surfaces, moments, NULL);
}

ppic_status ppic_clip_box_volumes(size_t count, const ppic_box *cells,
                                  const ppic_paraboloid *surfaces, double *volumes)
{
    return clip_boxes(count, cells, surfaces, NULL, volumes);
}
