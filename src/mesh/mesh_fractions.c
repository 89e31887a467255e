/* The volume fractions of a whole mesh: filling them, and sorting the cells by them. */
#include "contents/filling.h"
#include "mesh/cell_frames.h"
#include "mesh/mesh_faces.h"

static ppic_status measure_moments(ppic_mesh *mesh, int32_t cell, const ppic_polyhedron *faces,
                                   const ppic_shape *shape, double fraction,
                                   double stored[STORED_MOMENTS])
{
    if (!is_mixed(fraction)) {
        return PPIC_OK;
    }
    const mesh_frame *own = NULL;
    shape_probe probe = {shape, PPIC_OK, 0, NULL};
    double scarcer[MOMENTS];
    TRY(ppic_recall_frame(mesh, cell, &own));
    ppic_measure_polyhedron_moments(&probe, faces, own->centroid, fraction > 0.5, scarcer);
    ppic_store_measured(&own->frame, scarcer, fraction, stored);
    return probe.status;
}

typedef struct shaped_mesh {
    ppic_mesh *mesh;
    const ppic_shape *shape;
} shaped_mesh;

static ppic_status measure_cell(void *context, int32_t cell, size_t width, double *share)
{
    ppic_mesh *mesh = ((const shaped_mesh *)context)->mesh;
    const ppic_shape *shape = ((const shaped_mesh *)context)->shape;
    ppic_polyhedron faces;
    TRY(ppic_shape_mesh_cell(mesh, cell, &mesh->memory.fanned, &faces));
    TRY(ppic_shape_fraction(&faces, shape, share));
    return width > 1 ? measure_moments(mesh, cell, &faces, shape, *share, share + 1) : PPIC_OK;
}

static ppic_status fill_cells(ppic_mesh *mesh, const ppic_shape *shape, double *fractions,
                              const ppic_field *moments)
{
    if (shape == NULL || shape->function == NULL || fractions == NULL) {
        return PPIC_NULL_POINTER;
    }
    shaped_mesh shaped = {mesh, shape};
    return ppic_fill_listed(measure_cell, &shaped, mesh->owned_count, &mesh->memory.results.memory,
                            mesh->fault, fractions, moments);
}

ppic_status ppic_mesh_fill_fractions(ppic_mesh *mesh, const ppic_shape *shape, double *fractions)
{
    TRY(ppic_open_mesh(mesh));
    return fill_cells(mesh, shape, fractions, NULL);
}

ppic_status ppic_mesh_fill_moments(ppic_mesh *mesh, const ppic_shape *shape, double *fractions,
                                   const ppic_field moments[9])
{
    TRY(ppic_open_mesh(mesh));
    TRY(ppic_check_moment_arrays(moments, 0U, (size_t)mesh->owned_count, fractions));
    return fill_cells(mesh, shape, fractions, moments);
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
