/* What a whole mesh keeps of the cells near the interface. Each part is made when first needed, and
 * all is dropped once the interface has moved on. */
#ifndef PPIC_MESH_NEAR_CELLS_H
#define PPIC_MESH_NEAR_CELLS_H

#include "geometry/vector.h"
#include "mesh/section.h"
#include "mesh/whole_mesh.h"

typedef BUFFER_OF(int32_t) ring_buffer;

typedef struct near_memory {
    fanned_memory faces;
    BUFFER_OF(triangle_bundle) triangles;
    BUFFER_OF(section_memo) memo;
    ring_buffer ring, stencil;
    BUFFER_OF(ppic_paraboloid) turned;
    BUFFER_OF(struct cell_parts) parts; /* And its three arrays. */
    BUFFER_OF(double) part_points;
    BUFFER_OF(ppic_plane) part_planes;
    BUFFER_OF(struct cell_tetrahedron) tetrahedra;
    BUFFER_OF(struct mesh_frame) frame;
} near_memory;

/* Lifts a surface by rise + lean . (x - pivot). */
typedef struct surface_shift {
    double pivot[3], rise, lean[3];
    bool is_set;
} surface_shift;

/* How a mixed cell at an inflow lies to the flow. Elsewhere all is 0. See mesh/flux/upstream.h.
 */
typedef struct upstream_view {
    double speed, way[3];   /* Of the flow. */
    double area, normal[3]; /* Of the patch. */
    double steadiness;      /* From 0 to 1, as that comes to lie along the flow. */
    surface_shift shift;
} upstream_view;

struct near_cell {
    int32_t index, ring_count, stencil_count;
    bool is_crowded;                    /* One of its points is. */
    bool is_at_edge;                    /* One of its points lies on a face where the fluid ends. */
    bool is_turned;                     /* Its fluxes take a kept plane: see mesh/flux/inflow.h. */
    uint64_t last_use, interface_stage; /* Values of the mesh's stage_count. */
    near_cell *older;
    ppic_polyhedron faces;
    mesh_cell measures;
    cell_triangles triangles;
    ppic_interface interface;
    double roughness; /* Of an owned cell's. */
    double fitted;    /* The fraction then: see is_stale. */
    upstream_view upstream;
    near_memory kept;
};

ppic_status ppic_make_near_cell(ppic_mesh *mesh, int32_t cell);

/* The result stays where it is until the next ppic_forget_near_cells. */
static inline ppic_status recall_near_cell(ppic_mesh *mesh, int32_t cell, near_cell **near)
{
    if (mesh->near[cell] == NULL) {
        TRY(ppic_make_near_cell(mesh, cell));
    }
    *near = mesh->near[cell];
    (*near)->last_use = mesh->stage_count;
    return PPIC_OK;
}

/* The cell, and then those that share a point with it: ring_count in all. Uses other_cell_set. */
ppic_status ppic_recall_ring(ppic_mesh *mesh, near_cell *near, const int32_t **ring);

/* The same for a fit, with stencil_count in all: at a crowded point, only the chosen few. */
ppic_status ppic_recall_stencil(ppic_mesh *mesh, near_cell *near, const int32_t **ring);

/* Whether a face passes the test, of those at the cell's points on the boundary. A crowded point is
 * not searched: its cells reach all round it. */
typedef bool face_test(const ppic_mesh *mesh, int32_t face, const void *context);
bool ppic_touches_outer_face(const ppic_mesh *mesh, int32_t cell, face_test *test,
                             const void *context);

/* Whether a 3D mesh is one cell thick there, between sides without an angle. Nothing then tells how
 * the surface runs across. */
bool ppic_spans_shell(const ppic_mesh *mesh, const near_cell *near);

/* Whether the fluid ends, without a contact angle, at one of the cell's points. */
bool ppic_is_at_open_side(const ppic_mesh *mesh, const near_cell *near);

/* Those last used before this value of stage_count. */
void ppic_forget_near_cells(ppic_mesh *mesh, uint64_t before);

size_t ppic_count_near_bytes(const ppic_mesh *mesh);

/* NULL unless the cell has an interface from the last stage. */
static inline near_cell *find_interface(const ppic_mesh *mesh, int32_t cell)
{
    near_cell *near = mesh->near[cell];
    return near != NULL && mesh->stage != STAGE_NONE && near->interface_stage == mesh->stage_count
               ? near
               : NULL;
}

/* The same for a cell that must have one. */
static inline ppic_status require_interface(ppic_mesh *mesh, int32_t cell, near_cell **near)
{
    *near = find_interface(mesh, cell);
    return *near != NULL ? PPIC_OK : blame(mesh, cell, NOWHERE, PPIC_MISSING_STAGE);
}

/* With a sign of -1 it comes to lie about its cell's centre, and with 1 it goes back. */
static inline void shift_interface(const near_cell *near, double sign, ppic_interface *interface)
{
    const double *centre = near->measures.centre;
    interface->plane.offset += sign * dot(interface->plane.normal, centre);
    for (int i = 0; i < 3; ++i) {
        interface->surface.origin[i] += sign * centre[i];
    }
}

#endif
