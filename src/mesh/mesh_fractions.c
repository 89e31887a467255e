/* The volume fractions of a whole mesh: filling them, and sorting the cells by them. */
#include "mesh/mesh_faces.h"

ppic_status ppic_mesh_fill_fractions(ppic_mesh *mesh, const ppic_shape *shape, double *fractions)
{
    TRY(ppic_open_mesh(mesh));
    if (shape == NULL || shape->function == NULL || fractions == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(RESERVE_EXACTLY(mesh->memory.results, (size_t)mesh->owned_count));
    double *shares = mesh->memory.results.items;
    for (int32_t cell = 0; cell < mesh->owned_count; ++cell) {
        ppic_polyhedron faces;
        TRY(ppic_shape_mesh_cell(mesh, cell, &mesh->memory.fanned, &faces));
        TRY(blame(mesh, cell, NOWHERE, ppic_shape_fraction(&faces, shape, &shares[cell])));
    }
    memcpy(fractions, shares, (size_t)mesh->owned_count * sizeof *shares);
    return PPIC_OK;
}

ppic_status ppic_sort_mesh_phases(ppic_mesh *mesh, const double *fractions)
{
    if (fractions == NULL) {
        return PPIC_NULL_POINTER;
    }
    unsigned char *phases = mesh->phases;
    const int32_t count = mesh->cell_count;
    mesh->mixed_count = mesh->owned_mixed_count = 0;
    for (int32_t cell = 0; cell < count; ++cell) {
        if (magnitude_bits(fractions[cell]) == 0U) {
            phases[cell] = MESH_GAS;
            continue;
        }
        TRY(blame(mesh, cell, NOWHERE, ppic_validate_fraction(fractions[cell])));
        phases[cell] = fractions[cell] > 0.5 ? MESH_LIQUID : MESH_GAS;
        if (is_mixed(fractions[cell])) {
            phases[cell] = MESH_MIXED;
            mesh->mixed[mesh->mixed_count++] = cell;
            mesh->owned_mixed_count += cell < mesh->owned_count;
        }
    }
    return PPIC_OK;
}
