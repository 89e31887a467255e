/* The contact lines in a stencil of polyhedra. */
#include "geometry/faces.h"
#include "mesh/fit/mesh_fit.h"
#include "reconstruct/contact_line.h"

/* A mixed cell's plane, about its centre, and its face on a wall. */
typedef struct wall_cell {
    const mesh_cell *cell;
    mesh_cell room;
    ppic_plane plane;
    ppic_polyhedron face;
} wall_cell;

/* False if the cell is pure, or a wisp. */
static bool find_wall_cell(const mesh_fit *s, const ppic_wall_face *wall, wall_cell *found)
{
    const double fraction = s->given->fractions[wall->cell];
    found->cell = recall_row_cell(s, row_cell(s, wall->cell), &found->room);
    if (found->cell == NULL ||
        is_unsupported(fraction, ppic_find_mesh_lack(s->given, wall->cell, true))) {
        return false;
    }
    const cell_section section =
        find_row_section(s, found->cell, fraction, cell_plane(s, wall->cell));
    found->plane =
        (ppic_plane){{section.normal[0], section.normal[1], section.normal[2]}, section.height};
    found->face = slice_faces(found->cell->faces, wall->face, 1);
    return true;
}

/* Whether a line, about the fitted cell's centre, lies on the wall of a cell that tells of it
 * itself. See ppic_find_overshot_line. */
static bool is_claimed(const mesh_fit *s, const contact_line *line)
{
    const ppic_stencil_context *context = s->request->context;
    for (int32_t n = 0; n < context->wall_count; ++n) {
        const ppic_wall_face *wall = &context->walls[n];
        wall_cell other;
        if (find_wall_cell(s, wall, &other) &&
            (wall->cell == s->own || !is_nearly_pure(s->given->fractions[wall->cell])) &&
            ppic_lies_over_face(&other.face, s->centre.centre, line)) {
            return true;
        }
    }
    return false;
}

static bool find_line(const mesh_fit *s, const ppic_wall_face *wall, const wall_cell *at,
                      contact_line *line)
{
    const double *centre = at->cell->centre;
    return ppic_find_contact_line(&at->face, centre, &at->plane, wall->angle, line) ||
           (wall->cell == s->own &&
            ppic_find_overshot_line(&at->face, centre, &at->plane, wall->angle, line) &&
            !is_claimed(s, line));
}

void ppic_find_mesh_contact(const fit_stencil *fit, int n, contact_row *row)
{
    const mesh_fit *s = (const mesh_fit *)fit;
    const ppic_wall_face *wall = &s->request->context->walls[n];
    *row = (contact_row){.wall = {1.0, 0.0, 0.0}, .sine = 1.0};
    wall_cell at;
    contact_line line;
    if (!find_wall_cell(s, wall, &at) || !find_line(s, wall, &at, &line) ||
        ppic_is_layer_side(s->form, line.wall)) {
        return;
    }
    contact_row found = {.cosine = line.cosine, .sine = line.sine};
    double end[3];
    to_stencil_units(s, at.cell->centre, found.point);
    for (int i = 0; i < 3; ++i) {
        found.point[i] += line.middle[i] / s->box.unit;
        found.wall[i] = line.wall[i];
        found.span[i] = line.span[i] * (s->box.stretch / s->box.unit);
        end[i] = found.point[i] + found.span[i];
    }
    /* A layer's line is one cell long, and is shared out among the triangles of a warped face. */
    found.weight = is_layer(s->form) ? smaller(fabs(dot(found.span, s->form->across)), 1.0)
                                     : measure_distance(s, found.point, end);
    found.distance = measure_distance(s, fit->frame.origin, found.point);
    *row = found.distance < NEAREST_CELLS ? found : *row;
}
