/* A ppic_mesh: its connections, and the state of its last reconstruction. Indices count from 0. */
#ifndef PPIC_MESH_WHOLE_MESH_H
#define PPIC_MESH_WHOLE_MESH_H

#include "band/cell_graph.h"
#include "geometry/validate.h"
#include "level/memory.h"
#include "mesh/mesh_form.h"
#include "transport/step.h"

#include <float.h>

/* A point lies in a plane if it misses it by no more than this share of its coordinates. */
#define POINT_ROUNDING (8.0 * DBL_EPSILON)

enum { MESH_GAS, MESH_LIQUID, MESH_MIXED };

typedef enum mesh_stage { STAGE_NONE, STAGE_PLANES, STAGE_FITTED } mesh_stage;

typedef struct near_cell near_cell;

enum { MOST_MESH_ARRAYS = 32 };

/* A cell whose faces are fanned about the host's centres. */
typedef struct fanned_memory {
    BUFFER_OF(double) vertices;
    BUFFER_OF(int32_t) starts, corners;
} fanned_memory;

/* One stencil, and the results that wait for the end of a stage. */
typedef struct stencil_memory {
    BUFFER_OF(ppic_polyhedron) cells;
    BUFFER_OF(const struct mesh_cell *) known;
    BUFFER_OF(double) fractions;
    BUFFER_OF(ppic_plane) planes;
    BUFFER_OF(ppic_interface) interfaces;
    BUFFER_OF(ppic_wall_face) walls;
    BUFFER_OF(struct stage_result) results;
} stencil_memory;

/* The tiles of cells that are boxes, and then what their fits need of each mixed cell. */
typedef struct box_memory {
    BUFFER_OF(struct box_tile) tiles;
    BUFFER_OF(int32_t) tile_of; /* Of each cell. */
    BUFFER_OF(struct box_job) job;
    BUFFER_OF(ppic_interface) interfaces;
    BUFFER_OF(double) roughness;
    BUFFER_OF(char) patches;
    BUFFER_OF(uint8_t) tilts;
    BUFFER_OF(bool) is_measured;
} box_memory;

/* The swept faces of a step, and then one of them and one cell that it reaches. */
typedef struct swept_memory {
    BUFFER_OF(struct point_trace) traces;
    BUFFER_OF(double) shifts; /* 3 for each corner of each face. */
    BUFFER_OF(double) liquids;
    BUFFER_OF(struct held_face) held_faces; /* If the step carries moments. */
    BUFFER_OF(int32_t) outrun;              /* The faces that leave their wisps behind. */
    BUFFER_OF(double) points, heights, disputed, codes;
    BUFFER_OF(struct flux_surface) portions, pieces;
    BUFFER_OF(struct cutting_plane) planes;
} swept_memory;

/* All that grows on demand, but for the near cells and the whole step. */
typedef struct mesh_memory {
    BUFFER_OF(int32_t) originals;      /* The host's numbers for the copies of points. */
    BUFFER_OF(int32_t) groups, copies; /* Of the cells at one point of a baffle. */
    BUFFER_OF(struct sharer) sharers;
    BUFFER_OF(double) angles;    /* Of each face, or empty. */
    BUFFER_OF(double) centroids; /* 3 for each cell, or empty. */
    BUFFER_OF(bool) has_centroid;
    BUFFER_OF(double) results; /* By cell or by face, held until nothing can fail. */
    BUFFER_OF(double) areas;   /* Of the mixed cells. */
    BUFFER_OF(struct curvature_sum) lent;
    BUFFER_OF(struct sharp_face) sharp_faces;
    BUFFER_OF(struct sharp_sums) sharp_sums;
    fanned_memory fanned;
    stencil_memory stencil;
    box_memory boxes;
    swept_memory swept;
    band_memory band;
    level_memory level;
    portion_buffer level_portions;
} mesh_memory;

struct ppic_mesh {
    int32_t point_count, face_count, cell_count, owned_count, index_base;
    mesh_form form;
    int32_t host_point_count; /* The points after these are copies, for the sides of baffles. */
    double *points, *volumes;
    double *face_centres; /* NULL unless the host gave them. */
    int32_t *owners, *neighbours;
    bool *is_warped; /* Of each face. */
    bool *is_outer;  /* Of each point: it lies on the boundary. */
    adjacency face_points, cell_faces, point_faces, point_cells;

    unsigned char *phases; /* Of each cell, as ppic_sort_mesh_phases last found them. */
    int32_t *mixed;        /* In order, so the owned ones come first. */
    int32_t mixed_count, owned_mixed_count;
    near_cell **near; /* Of each cell, or NULL. */
    near_cell *newest;
    mesh_stage stage;
    uint64_t stage_count;   /* An interface holds while this stays the same. */
    uint64_t stepped_stage; /* The count that a whole step left, or 0 if anything has changed. */
    size_t sharp_count;
    int32_t box_tile_count;

    index_set cell_set, other_cell_set, face_set, point_set;
    mesh_memory memory;
    step_memory step;
    int32_t fault[2];

    void *arrays[MOST_MESH_ARRAYS]; /* All those whose size is fixed. */
    size_t array_count, array_bytes;
};

/* Starts a public call: checks the pointer, and forgets the last fault. */
static inline ppic_status ppic_open_mesh(ppic_mesh *mesh)
{
    if (mesh == NULL) {
        return PPIC_NULL_POINTER;
    }
    mesh->fault[0] = mesh->fault[1] = NOWHERE;
    return PPIC_OK;
}

static inline ppic_status blame(ppic_mesh *mesh, int32_t cell, int32_t face, ppic_status status)
{
    return note_fault(mesh->fault, cell, face, status);
}

/* Checks the fractions, and sets the phases and the list of mixed cells. */
ppic_status ppic_sort_mesh_phases(ppic_mesh *mesh, const double *fractions);

static inline const double *mesh_point(const ppic_mesh *mesh, int32_t point)
{
    return mesh->points + 3 * (ptrdiff_t)point;
}

/* The corners before and after a point in one of its faces. */
static inline void find_edge_ends(const ppic_mesh *mesh, int32_t face, int32_t point,
                                  int32_t ends[2])
{
    const int32_t *corners = mesh->face_points.items + mesh->face_points.starts[face];
    const int32_t last = list_length(&mesh->face_points, face) - 1;
    int32_t k = 0;
    while (corners[k] != point) {
        ++k;
    }
    ends[0] = corners[k > 0 ? k - 1 : last];
    ends[1] = corners[k < last ? k + 1 : 0];
}

static inline int32_t cell_beyond(const ppic_mesh *mesh, int32_t cell, int32_t face)
{
    return mesh->owners[face] == cell ? mesh->neighbours[face] : mesh->owners[face];
}

static inline bool is_owned(const ppic_mesh *mesh, int32_t cell)
{
    return cell >= 0 && cell < mesh->owned_count;
}

#endif
