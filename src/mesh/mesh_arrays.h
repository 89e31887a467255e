/* The arrays of a whole mesh whose size is fixed. The mesh owns them. After one has failed so do
 * all the rest, so that one check serves several. */
#ifndef PPIC_MESH_MESH_ARRAYS_H
#define PPIC_MESH_MESH_ARRAYS_H

#include "mesh/whole_mesh.h"

#include <stdlib.h>

/* Zeroed, or a copy of `from`. */
static inline void *add_array(ppic_mesh *mesh, size_t count, size_t size, const void *from)
{
    void *array = mesh->array_bytes > 0 ? calloc(count > 0 ? count : 1, size) : NULL;
    mesh->arrays[mesh->array_count++] = array;
    mesh->array_bytes = array != NULL ? mesh->array_bytes + count * size : 0;
    return array != NULL && from != NULL ? memcpy(array, from, count * size) : array;
}

static inline int32_t *add_indices(ppic_mesh *mesh, size_t count)
{
    return add_array(mesh, count, sizeof(int32_t), NULL);
}

static inline adjacency add_lists(ppic_mesh *mesh, size_t count, size_t total)
{
    int32_t *starts = add_indices(mesh, count + 1);
    return (adjacency){starts, add_indices(mesh, total)};
}

static inline index_set add_set(ppic_mesh *mesh, size_t count)
{
    int32_t *items = add_indices(mesh, count);
    return (index_set){items, add_indices(mesh, count), 0};
}

static inline ppic_status check_arrays(const ppic_mesh *mesh)
{
    return mesh->array_bytes > 0 ? PPIC_OK : PPIC_OUT_OF_MEMORY;
}

#endif
