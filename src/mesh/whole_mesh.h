/* A ppic_mesh: its connections, and the state of its last reconstruction. Indices count from 0. */
#ifndef PPIC_MESH_WHOLE_MESH_H
#define PPIC_MESH_WHOLE_MESH_H

#include "band/buffer.h"
#include "geometry/validate.h"
#include "mesh/mesh_form.h"

#include <float.h>

/* No cell, or no face. */
enum { NOWHERE = -1 };

/* A point lies in a plane if it misses it by no more than this share of its coordinates. */
#define POINT_ROUNDING (8.0 * DBL_EPSILON)

/* List n is items[starts[n]] up to, but without, items[starts[n + 1]]. */
typedef struct adjacency {
    int32_t *starts, *items;
} adjacency;

#define FOR_EACH_LISTED(item, lists, n)                                                            \
    for (const int32_t *item = (lists).items + (lists).starts[n], /* NOLINT */                     \
             *item##_end = (lists).items + (lists).starts[(n) + 1];                                \
         (item) < item##_end; ++(item))

/* Indices in the order of their entry. Setting `count` to 0 empties it. */
typedef struct index_set {
    int32_t *items, *places;
    int32_t count;
} index_set;

static inline bool set_holds(const index_set *set, int32_t item)
{
    return set->places[item] < set->count && set->items[set->places[item]] == item;
}

/* False if the item was there already. */
static inline bool add_to_set(index_set *set, int32_t item)
{
    if (set_holds(set, item)) {
        return false;
    }
    set->places[item] = set->count;
    set->items[set->count++] = item;
    return true;
}

enum { MESH_GAS, MESH_LIQUID, MESH_MIXED };

typedef enum mesh_stage { STAGE_NONE, STAGE_PLANES, STAGE_FITTED } mesh_stage;

typedef struct near_cell near_cell;

/* Each serves several calls in turn, which give it a type. */
enum { SCRATCH_BUFFERS = 5, MOST_MESH_ARRAYS = 32 };

struct ppic_mesh {
    int32_t point_count, face_count, cell_count, owned_count, index_base;
    mesh_form form;
    int32_t host_point_count;     /* The points after these are copies, for the sides of baffles, */
    BUFFER_OF(int32_t) originals; /* and these are the host's numbers for them. */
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
    uint64_t stage_count; /* An interface holds while this stays the same. */

    index_set cell_set, other_cell_set, face_set, point_set;
    buffer angles; /* Of each face, or empty. */
    buffer scratch[SCRATCH_BUFFERS], step_volumes;
    int32_t fault[2];

    void *arrays[MOST_MESH_ARRAYS]; /* All those whose size is fixed. */
    size_t array_count, array_bytes;
};

/* Starts a public call: checks the pointer, and forgets the last fault. */
ppic_status ppic_open_mesh(ppic_mesh *mesh);

/* Returns the status, and notes the place unless that is PPIC_OK. */
static inline ppic_status blame(ppic_mesh *mesh, int32_t cell, int32_t face, ppic_status status)
{
    if (status != PPIC_OK) {
        mesh->fault[0] = cell;
        mesh->fault[1] = face;
    }
    return status;
}

/* Checks the fractions, and sets the phases and the list of mixed cells. */
ppic_status ppic_sort_mesh_phases(ppic_mesh *mesh, const double *fractions);

static inline const double *mesh_point(const ppic_mesh *mesh, int32_t point)
{
    return mesh->points + 3 * (ptrdiff_t)point;
}

static inline int32_t list_length(const adjacency *lists, int32_t n)
{
    return lists->starts[n + 1] - lists->starts[n];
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
