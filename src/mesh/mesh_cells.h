/* What LVIRA and the fits need to know of a stencil of polyhedra. */
#ifndef PPIC_MESH_MESH_CELLS_H
#define PPIC_MESH_MESH_CELLS_H

#include "geometry/numbers.h"
#include "mesh/cell_triangles.h"
#include "mesh/mesh_form.h"

#include <stdbool.h>

/* Tetrahedra make no stacks: on layers of aspect 10, taking them for such costs a factor of 30. */
enum { FEWEST_PRISM_FACES = 5 };

typedef struct mesh_cell {
    const ppic_polyhedron *faces;
    ppic_box bounds;
    double centre[3]; /* Of the bounds. */
    double volume;
    double mean[3], covariance[3][3]; /* Of its faces' corners; the mean is about the centre. */
    /* A whole mesh keeps these. They are NULL for the cells of a single stencil. */
    const cell_triangles *triangles;
    struct section_memo *memo;
} mesh_cell;

/* What a whole mesh knows of a stencil. Of a host's own, nothing is known: all is 0. */
typedef struct known_cells {
    const mesh_cell *const *cells;
    const mesh_form *form;
    bool is_at_edge;  /* The fluid ends at a point of the first cell. */
    bool spans_shell; /* See ppic_spans_shell. */
} known_cells;

/* LVIRA's normal, without an offset. */
ppic_status ppic_find_known_plane(const ppic_mesh_stencil *stencil, const known_cells *known,
                                  ppic_plane *plane);

/* The same for the fit, which reads the mixed ones. They and their interfaces must be valid. */
ppic_status ppic_fit_known_stencil(const ppic_mesh_stencil *stencil, const known_cells *known,
                                   const ppic_stencil_context *context,
                                   const ppic_fit_options *options, ppic_interface *result);

/* Checks the pointers, the count and the fractions, and that the first cell is mixed. */
ppic_status ppic_validate_mesh_stencil(const ppic_mesh_stencil *stencil);

/* Checks a cell, which must have a positive volume. */
ppic_status ppic_measure_mesh_cell(const ppic_polyhedron *faces, mesh_cell *cell);

/* Up to PLANE_FIRST, but without the liquid's first moments. All is about the cell's centre. */
void ppic_cut_mesh_cell(const mesh_cell *cell, const double normal[3], double height,
                        plane_detail detail, plane_cut *cut);

/* As ppic_find_plane_height, for a mixed fraction. */
double ppic_find_mesh_height(const mesh_cell *cell, const double normal[3], double fraction);

/* A plane with this normal that holds a mixed fraction, as an interface of its own. */
ppic_status ppic_settle_mesh_plane(const mesh_cell *cell, double fraction, const double normal[3],
                                   ppic_interface *flat);

/* The volume below a surface, or 0 if that is too steep. */
double ppic_clip_mesh_cell(const mesh_cell *cell, const ppic_paraboloid *surface);

/* As ppic_match_volume, for a mixed fraction. */
ppic_status ppic_match_mesh_cell(const mesh_cell *cell, double fraction, ppic_paraboloid *surface);

/* The rms distance of its corners from their mean, along a unit vector: half a box's width. */
double ppic_measure_spread(const mesh_cell *cell, const double direction[3]);

/* See lack_of_support. */
double ppic_find_mesh_lack(const ppic_mesh_stencil *stencil, int32_t own, bool is_at_wall);

/* Turns a wisp's normal so that its plane only cuts off a corner, where it has the least area. */
void ppic_corner_mesh_plane(const mesh_form *form, const mesh_cell *cell, double fraction,
                            ppic_plane *plane);

/* The box whose corners have a given covariance. It tells what "one cell" means in each direction,
 * so that neither the units nor the aspect ratio of a mesh matter. A layer's box has its last axis
 * across the layer, and is as thick as it is long, so that the true thickness does not either. */
typedef struct equivalent_box {
    double axes[3][3];
    double unit;      /* The longest side. */
    double widths[3]; /* In that unit. */
    double stretch;   /* Its thickness over a layer's true one; 1 in 3D. */
} equivalent_box;

equivalent_box ppic_find_equivalent_box(const mesh_form *form, double covariance[3][3]);

/* From the mesh's axes to the box's, and back. */
void ppic_turn_to_box(const equivalent_box *box, const double vector[3], double turned[3]);
void ppic_turn_from_box(const equivalent_box *box, const double turned[3], double vector[3]);

#endif
