#include "mesh/full_cells.h"

#include "drops/full_cells.h"
#include "drops/sums.h"
#include "geometry/numbers.h"
#include "mesh/mesh_faces.h"

#include <math.h>

/* A frame would give the same, but is too large to keep for every cell. */
static blob measure_cell(const cell_graph *graph, int32_t cell)
{
    const ppic_mesh *mesh = graph->grid;
    double centre[3], sums[MOMENTS];
    graph->find_centre(mesh, cell, centre);
    ppic_measure_mesh_moments(mesh, cell, centre, sums);
    return centre_sums(sums, centre);
}

static ppic_status link_full(census *job)
{
    TRY(RESERVE_SPARSE(job->memory->shapes, job->step->cell_count));
    return ppic_link_graph_cells(job, NULL);
}

static void measure_full(const census *job, const body_node *node, blob *phase, double *lowest,
                         double *volumes)
{
    blob *kept = &job->memory->shapes.items[node->first];
    if (kept->volume == 0.0) {
        *kept = measure_cell(graph_of(job), node->first);
    }
    *phase = *kept;
    fill_graph_cell(job, node->first, phase, lowest, volumes);
}

/* A wedge is 2 r tan(half its angle) thick, where a ring is 2 pi r long. */
static void find_axis(const census *job, revolution *axis)
{
    const ppic_mesh *mesh = graph_of(job)->grid;
    const mesh_form *form = &mesh->form;
    *axis = (revolution){.copies = 0.0};
    if (form->kind != PPIC_MESH_WEDGE) {
        return;
    }
    double across = 0.0, outward = 0.0;
    FOR_EACH_LISTED (face, mesh->cell_faces, 0) {
        double area[3];
        ppic_find_face_area(mesh, *face, area);
        if (ppic_is_layer_side(form, area)) {
            across += fabs(dot(area, form->across));
            outward += fabs(dot(area, form->outward));
        }
    }
    const blob first = measure_cell(graph_of(job), 0);
    for (int i = 0; i < 3; ++i) {
        axis->point[i] = first.centre[i] - ppic_find_radius(form, first.centre) * form->outward[i];
        axis->outward[i] = form->outward[i];
    }
    cross(form->outward, form->across, axis->along);
    axis->copies = outward > 0.0 ? PI * across / outward : 0.0;
}

static ppic_status list_corners(const census *job, const near_face *face, int32_t *count)
{
    const ppic_mesh *mesh = graph_of(job)->grid;
    const int32_t number = (int32_t)face->number;
    const int32_t *points = mesh->face_points.items + mesh->face_points.starts[number];
    double hub[3];
    *count = list_length(&mesh->face_points, number);
    TRY(RESERVE(job->memory->corners, (size_t)*count));
    ppic_find_face_hub(mesh, number, mesh_point(mesh, points[0]), hub);
    for (int32_t n = 0; n < *count; ++n) {
        double *arm = job->memory->corners.items[n].arm;
        subtract(mesh_point(mesh, points[n]), mesh_point(mesh, points[0]), arm);
        subtract(arm, hub, arm);
    }
    return PPIC_OK;
}

const body_calls *ppic_mesh_body_calls(void)
{
    static const body_calls calls = {link_full, measure_full, find_axis, list_corners};
    return &calls;
}
