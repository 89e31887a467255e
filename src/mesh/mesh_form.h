/* What kind of mesh some cells make: 3D, or one layer that stands for a 2D problem.
 *
 * A flat layer lies between parallel planes. A wedge lies between planes that meet, so its cells
 * grow thicker in proportion to r, and a surface that runs straight across cuts off rings. */
#ifndef PPIC_MESH_MESH_FORM_H
#define PPIC_MESH_MESH_FORM_H

#include "ppic.h"

#include <stdbool.h>

typedef struct mesh_form {
    ppic_mesh_kind kind;      /* Never PPIC_MESH_ANY. */
    double across[3];         /* The unit normal of a layer's mid-plane; 0 in 3D. */
    double outward[3];        /* In that plane, away from a wedge's axis. */
    double origin[3], radius; /* A point near a wedge's cells, and its distance from the axis. */
} mesh_form;

/* The faces that may lie on a layer's two sides. */
typedef struct form_evidence {
    const ppic_polyhedron *cells; /* Valid. The first is read in any case. */
    const double *fractions;      /* If not NULL, only mixed cells are read. */
    int32_t count;
    /* If not NULL, a layer's interface runs across it, and this is its normal in the first cell. */
    const double *normal;
} form_evidence;

static inline bool is_layer(const mesh_form *form)
{
    return form->kind != PPIC_MESH_3D;
}

/* PPIC_NOT_ONE_LAYER if the faces do not bear out the kind that is stated. */
ppic_status ppic_find_form(const form_evidence *evidence, ppic_mesh_kind stated, mesh_form *form);

/* Whether a face with this area vector lies on one of a layer's two sides. */
bool ppic_is_layer_side(const mesh_form *form, const double area[3]);

/* Takes from a vector its part across a layer. */
void ppic_keep_in_layer(const mesh_form *form, double vector[3]);

/* The same for a normal that is not zero, which gets a length of 1. */
void ppic_turn_into_layer(const mesh_form *form, const double normal[3], double turned[3]);

/* A point's distance from a wedge's axis, in the mid-plane. */
double ppic_find_radius(const mesh_form *form, const double point[3]);

/* These take points or surfaces to their images beyond the axis, which lies at `radius` from their
 * origin. With 0 for that, the first mirrors a vector. */
void ppic_mirror_point(const mesh_form *form, double radius, double point[3]);
void ppic_mirror_surface(const mesh_form *form, double radius, ppic_paraboloid *surface);

#endif
