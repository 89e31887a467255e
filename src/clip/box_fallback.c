/* What the kernels for boxes hand on: input that may be invalid, and steep cuts. */
#include "clip/box.h"
#include "clip/cut_survey.h"
#include "geometry/validate.h"

ppic_status ppic_validate_box_cut(const ppic_box *cell, const ppic_paraboloid *surface)
{
    TRY(ppic_validate_box(cell));
    TRY(ppic_validate_paraboloid(surface));
    const cut_survey survey = ppic_survey_cut(cell, surface);
    return validate_steepness(&survey);
}

ppic_status ppic_clip_box_as_polyhedron(const ppic_box *cell, const ppic_paraboloid *surface,
                                        ppic_moments *moments)
{
    double vertices[24];
    ppic_polyhedron polyhedron;
    TRY(ppic_make_box(cell, vertices, &polyhedron));
    return ppic_clip(&polyhedron, surface, moments);
}

ppic_status ppic_cut_box_as_polyhedron(const ppic_box *cell, const ppic_paraboloid *surface,
                                       volume_cut *cut)
{
    double vertices[24];
    ppic_polyhedron polyhedron;
    TRY(ppic_make_box(cell, vertices, &polyhedron));
    TRY(ppic_validate_paraboloid(surface));
    *cut = ppic_cut_polyhedron_volume(&polyhedron, cell, surface);
    return cut->status;
}
