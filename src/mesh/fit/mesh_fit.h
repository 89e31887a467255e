/* A stencil of polyhedra as the fit sees it. Row n is cell n, with the cell being fitted and cell 0
 * changing places. Lengths are in units of the mean mixed cell, about the fitted cell's centre.
 * In a wedge that reaches its axis, the cells' mirror images follow as further rows. */
#ifndef PPIC_MESH_FIT_MESH_FIT_H
#define PPIC_MESH_FIT_MESH_FIT_H

#include "geometry/paraboloid.h"
#include "geometry/validate.h"
#include "mesh/section.h"
#include "reconstruct/fit.h"

/* The cells that are this near take the place of a grid's 27: its corners lie at sqrt(3). */
#define NEAREST_CELLS 1.8

typedef struct fit_request fit_request;
struct fit_request {
    const ppic_mesh_stencil *given;
    const known_cells *known;
    const ppic_stencil_context *context; /* Never NULL. */
    const fit_method *method;
    mesh_form form;
    /* The first pass on any mixed cell, for a second pass whose context lacks its results. */
    ppic_status (*fit_first)(const fit_request *request, int32_t cell, ppic_interface *result,
                             double *roughness);
};

typedef struct mesh_fit {
    fit_stencil fit;
    const fit_request *request;
    const ppic_mesh_stencil *given;
    const mesh_form *form;
    int32_t own;
    ppic_plane own_plane; /* In a first pass. */
    equivalent_box box;   /* Of the mean mixed cell. */
    mesh_cell centre, kept[KEPT_ROWS];
    ppic_paraboloid matched;
    double radius; /* Of the fitted cell's centre in a wedge. */
} mesh_fit;

/* See mesh_rows.c. */
const fit_cells *ppic_polyhedra_as_cells(void);

/* Returns the polygon's say in a fit: 0 if it has no area to speak of, or lies far out of reach. */
double ppic_find_row_polygon(const mesh_fit *s, const mesh_cell *cell, double fraction,
                             const ppic_plane *plane, cell_section *section,
                             polygon_moments *polygon);

/* A surface that a host has set may be of any size, so it is held where its powers stay finite. */
lane_paraboloid ppic_from_mesh_coordinates(const mesh_fit *s, const ppic_paraboloid *surface);

/* The line on the context's nth wall. See mesh_contacts.c. */
void ppic_find_mesh_contact(const fit_stencil *fit, int n, contact_row *row);

static inline bool is_image(const mesh_fit *s, int32_t n)
{
    return n >= s->given->count;
}

static inline int32_t row_cell(const mesh_fit *s, int32_t n)
{
    n -= is_image(s, n) ? s->given->count : 0;
    return n == 0 ? s->own : n == s->own ? 0 : n;
}

/* NULL if the row's cell is not mixed. `room` may receive it. */
static inline const mesh_cell *recall_row_cell(const mesh_fit *s, int32_t n, mesh_cell *room)
{
    const int32_t cell = row_cell(s, n);
    if (!is_mixed(s->given->fractions[cell])) {
        return NULL;
    }
    if (s->request->known->cells != NULL) {
        return s->request->known->cells[cell];
    }
    if (cell < KEPT_ROWS) {
        return &s->kept[cell];
    }
    return ppic_measure_mesh_cell(&s->given->cells[cell], room) == PPIC_OK ? room : NULL;
}

/* A host's own plane may lean out of its layer. */
static inline cell_section find_row_section(const mesh_fit *s, const mesh_cell *cell,
                                            double fraction, const ppic_plane *plane)
{
    if (!is_layer(s->form) || s->request->known->cells != NULL) {
        return ppic_find_section(cell, fraction, plane);
    }
    ppic_plane upright = {.offset = PPIC_MAX_MAGNITUDE};
    ppic_turn_into_layer(s->form, plane->normal, upright.normal);
    return ppic_find_section(cell, fraction, &upright);
}

static inline const ppic_plane *cell_plane(const mesh_fit *s, int32_t cell)
{
    const ppic_interface *first = s->request->context->interfaces;
    if (first != NULL) {
        return &first[cell].plane;
    }
    return cell == s->own ? &s->own_plane : &s->given->planes[cell];
}

static inline void to_stencil_units(const mesh_fit *s, const double point[3], double local[3])
{
    for (int i = 0; i < 3; ++i) {
        local[i] = (point[i] - s->centre.centre[i]) / s->box.unit;
    }
}

/* In cells. */
static inline double measure_distance(const mesh_fit *s, const double from[3], const double to[3])
{
    double gap[3];
    subtract(to, from, gap);
    const double cells[3] = {dot(s->fit.to_cells[0], gap), dot(s->fit.to_cells[1], gap),
                             dot(s->fit.to_cells[2], gap)};
    return sqrt(dot(cells, cells));
}

#endif
