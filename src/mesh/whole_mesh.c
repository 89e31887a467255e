/* Making a ppic_mesh from the host's arrays, and checking it. */
#include "mesh/connections.h"
#include "mesh/mesh_arrays.h"
#include "mesh/mesh_faces.h"
#include "mesh/mesh_volumes.h"
#include "mesh/near_cells.h"
#include "reconstruct/contact_line.h"

#include <stdlib.h>

static ppic_status check_counts(const ppic_mesh_layout *layout)
{
    if (layout->points == NULL || layout->face_starts == NULL || layout->face_points == NULL ||
        layout->owners == NULL || layout->neighbours == NULL) {
        return PPIC_NULL_POINTER;
    }
    if (layout->point_count < 1 || layout->face_count < 1 || layout->cell_count < 1 ||
        layout->owned_count < 0 || layout->owned_count > layout->cell_count) {
        return PPIC_BAD_COUNT;
    }
    if ((layout->index_base != 0 && layout->index_base != 1) || !is_mesh_kind(layout->kind) ||
        (layout->reserved[0] != 0 || layout->reserved[1] != 0 || layout->reserved[2] != 0)) {
        return PPIC_BAD_OPTION;
    }
    /* Two cells list each face, and each of its points. */
    return layout->face_starts[layout->face_count] > INT32_MAX / 2 ? PPIC_TOO_LARGE : PPIC_OK;
}

static bool is_within_count(int32_t index, int32_t base, int32_t count)
{
    return index >= base && index - base < count;
}

static ppic_status check_face(const ppic_mesh_layout *layout, int32_t face)
{
    const int32_t base = layout->index_base;
    const int32_t *start = layout->face_starts + face;
    const int32_t neighbour = layout->neighbours[face];
    if (start[0] < base || start[1] < start[0] ||
        start[1] > layout->face_starts[layout->face_count] ||
        !is_within_count(layout->owners[face], base, layout->cell_count) ||
        (neighbour != base - 1 && !is_within_count(neighbour, base, layout->cell_count)) ||
        neighbour == layout->owners[face]) {
        return PPIC_BAD_INDEX;
    }
    for (int32_t k = start[0] - base; k < start[1] - base; ++k) {
        if (!is_within_count(layout->face_points[k], base, layout->point_count)) {
            return PPIC_BAD_INDEX;
        }
        TRY(ppic_validate_numbers(layout->points + 3 * (ptrdiff_t)(layout->face_points[k] - base),
                                  3));
    }
    if (layout->face_centres != NULL) {
        TRY(ppic_validate_numbers(layout->face_centres + 3 * (ptrdiff_t)face, 3));
    }
    return start[1] - start[0] < 3 ? PPIC_BAD_COUNT : PPIC_OK;
}

static ppic_status copy_layout(ppic_mesh *mesh, const ppic_mesh_layout *layout)
{
    const int32_t base = layout->index_base;
    const size_t faces = (size_t)(mesh->face_count = layout->face_count);
    const size_t cells = (size_t)(mesh->cell_count = layout->cell_count);
    const size_t corners = (size_t)(layout->face_starts[faces] - base);
    mesh->owned_count = layout->owned_count > 0 ? layout->owned_count : layout->cell_count;
    mesh->point_count = mesh->host_point_count = layout->point_count;
    mesh->volumes = add_array(mesh, cells, sizeof(double), NULL);
    if (layout->face_centres != NULL) {
        mesh->face_centres = add_array(mesh, faces, 3 * sizeof(double), layout->face_centres);
    }
    mesh->owners = add_indices(mesh, faces);
    mesh->neighbours = add_indices(mesh, faces);
    mesh->is_warped = add_array(mesh, faces, sizeof(bool), NULL);
    mesh->face_points = add_lists(mesh, faces, corners);
    mesh->cell_faces = add_lists(mesh, cells, 2 * faces);
    mesh->point_faces.items = add_indices(mesh, corners);
    mesh->phases = add_array(mesh, cells, 1, NULL);
    mesh->mixed = add_indices(mesh, cells);
    mesh->near = add_array(mesh, cells, sizeof(near_cell *), NULL);
    mesh->cell_set = add_set(mesh, cells);
    mesh->other_cell_set = add_set(mesh, cells);
    mesh->face_set = add_set(mesh, faces);
    TRY(check_arrays(mesh));
    mesh->face_points.starts[faces] = (int32_t)corners;
    for (size_t face = 0; face < faces; ++face) {
        mesh->face_points.starts[face] = layout->face_starts[face] - base;
        mesh->owners[face] = layout->owners[face] - base;
        mesh->neighbours[face] = layout->neighbours[face] - base;
    }
    for (size_t k = (size_t)mesh->face_points.starts[0]; k < corners; ++k) {
        mesh->face_points.items[k] = layout->face_points[k] - base;
    }
    return PPIC_OK;
}

/* Only a mesh whose points all lie on its boundary can be a layer, and then that boundary tells. */
static ppic_status find_form(ppic_mesh *mesh, ppic_mesh_kind stated)
{
    mesh->form = (mesh_form){.kind = PPIC_MESH_3D};
    for (int32_t point = 0; point < mesh->point_count; ++point) {
        if (!mesh->is_outer[point] && list_length(&mesh->point_faces, point) > 0) {
            return stated <= PPIC_MESH_3D ? PPIC_OK : PPIC_NOT_ONE_LAYER;
        }
    }
    index_set *faces = &mesh->face_set;
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        if (mesh->neighbours[face] == NOWHERE) {
            add_to_set(faces, face);
        }
    }
    ppic_polyhedron boundary = ppic_view_mesh_cell(mesh, 0);
    boundary.cell_faces = faces->items;
    boundary.cell_face_count = faces->count;
    boundary.face_owners = NULL;
    const form_evidence evidence = {.cells = &boundary, .count = 1};
    return ppic_find_form(&evidence, stated, &mesh->form);
}

static ppic_status build_mesh(ppic_mesh *mesh, const ppic_mesh_layout *layout)
{
    TRY(check_counts(layout));
    mesh->index_base = layout->index_base;
    for (int32_t face = 0; face < layout->face_count; ++face) {
        TRY(blame(mesh, NOWHERE, face, check_face(layout, face)));
    }
    TRY(copy_layout(mesh, layout));
    TRY(ppic_connect_mesh(mesh, layout->points));
    TRY(ppic_measure_mesh_volumes(mesh, layout->cell_volumes));
    return find_form(mesh, (ppic_mesh_kind)layout->kind);
}

ppic_status ppic_mesh_create(const ppic_mesh_layout *layout, ppic_mesh **mesh, int32_t fault[2])
{
    if (layout == NULL || mesh == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_mesh *made = calloc(1, sizeof *made);
    if (fault != NULL) {
        fault[0] = fault[1] = layout->index_base == 1 ? 0 : NOWHERE;
    }
    if (made == NULL) {
        return PPIC_OUT_OF_MEMORY;
    }
    made->array_bytes = sizeof *made;
    made->fault[0] = made->fault[1] = NOWHERE;
    const ppic_status status = build_mesh(made, layout);
    if (status == PPIC_OK) {
        *mesh = made;
        return PPIC_OK;
    }
    if (made->fault[0] != NOWHERE || made->fault[1] != NOWHERE) {
        (void)ppic_mesh_get_fault(made, fault);
    }
    ppic_mesh_destroy(made);
    return status;
}

void ppic_mesh_destroy(ppic_mesh *mesh)
{
    if (mesh == NULL) {
        return;
    }
    ppic_forget_near_cells(mesh, UINT64_MAX);
    for (size_t n = 0; n < mesh->array_count; ++n) {
        free(mesh->arrays[n]);
    }
    FREE_BUFFERS(mesh->memory);
    FREE_BUFFERS(mesh->step.buffers);
    FREE_BUFFERS(mesh->step.held.buffers);
    free(mesh);
}

size_t ppic_mesh_bytes(const ppic_mesh *mesh)
{
    if (mesh == NULL) {
        return 0;
    }
    return mesh->array_bytes + COUNT_BYTES(mesh->memory) + COUNT_BYTES(mesh->step.buffers) +
           COUNT_BYTES(mesh->step.held.buffers) + ppic_count_near_bytes(mesh);
}

ppic_status ppic_mesh_get_kind(const ppic_mesh *mesh, int32_t *kind)
{
    if (mesh == NULL || kind == NULL) {
        return PPIC_NULL_POINTER;
    }
    *kind = (int32_t)mesh->form.kind;
    return PPIC_OK;
}

ppic_status ppic_mesh_get_fault(const ppic_mesh *mesh, int32_t fault[2])
{
    if (mesh == NULL || fault == NULL) {
        return PPIC_NULL_POINTER;
    }
    fault[0] = mesh->fault[0] + mesh->index_base;
    fault[1] = mesh->fault[1] + mesh->index_base;
    return PPIC_OK;
}

ppic_status ppic_mesh_set_contact_angles(ppic_mesh *mesh, const double *angles)
{
    TRY(ppic_open_mesh(mesh));
    if (angles == NULL) {
        mesh->stepped_stage = mesh->memory.angles.items != NULL ? 0 : mesh->stepped_stage;
        free(mesh->memory.angles.items);
        mesh->memory.angles.memory = (buffer){NULL, 0};
        return PPIC_OK;
    }
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        if (mesh->neighbours[face] == NOWHERE && magnitude_bits(angles[face]) != 0U) {
            TRY(blame(mesh, NOWHERE, face, ppic_validate_angle(angles[face])));
        }
    }
    TRY(RESERVE_EXACTLY(mesh->memory.angles, (size_t)mesh->face_count));
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        const bool is_wetted = mesh->neighbours[face] == NOWHERE && angles[face] != 0.0 &&
                               ppic_is_domain_edge(mesh, face);
        const double angle = is_wetted ? angles[face] : 0.0;
        mesh->stepped_stage = angle != mesh->memory.angles.items[face] ? 0 : mesh->stepped_stage;
        mesh->memory.angles.items[face] = angle;
    }
    return PPIC_OK;
}
