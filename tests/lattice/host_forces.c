#include "lattice/host_forces.h"

#include <math.h>
#include <string.h>

static face_view view_tree_face(const host *run, const ppic_tree_face *face)
{
    face_view view = {.cells = {face->leaves[0], face->leaves[1]}};
    for (int i = 0; i < 3; ++i) {
        view.centre[i] = 0.5 * (face->box.lo[i] + face->box.hi[i]);
    }
    view.area[face->axis] = face->area;
    if (view.cells[0] >= 0 && view.cells[1] >= 0) {
        view.distance =
            run->centres[view.cells[1]][face->axis] - run->centres[view.cells[0]][face->axis];
    }
    return view;
}

face_view view_face(const host *run, int32_t face)
{
    if (run->tree != NULL) {
        return view_tree_face(run, &run->faces[face]);
    }
    face_view view = {.cells = {run->owners[face], run->neighbours[face]}};
    const int32_t *corners = run->corners + run->starts[face];
    const int32_t count = run->starts[face + 1] - run->starts[face];
    for (int32_t n = 0; n < 3 * count; ++n) {
        const double *from = run->points[corners[n / 3]];
        const double *to = run->points[corners[(n / 3 + 1) % count]];
        const int i = n % 3, j = (i + 1) % 3, k = (i + 2) % 3;
        view.centre[i] += from[i] / count;
        view.area[i] += 0.5 * (from[j] * to[k] - from[k] * to[j]);
    }
    for (int i = 0; i < 3 && view.cells[1] >= 0; ++i) {
        view.distance =
            hypot(view.distance, run->centres[view.cells[1]][i] - run->centres[view.cells[0]][i]);
    }
    return view;
}

void step_by_centroids(host *run)
{
    static double distances[HOST_FACES];
    for (int32_t face = 0; face < run->face_count; ++face) {
        distances[face] = view_face(run, face).distance;
    }
    run->distances = distances;
    step_host(run, 1);
}

double compare_forces(const host *part, const host *whole)
{
    static face_view views[HOST_FACES];
    double largest = 0.0, gap = 0.0;
    for (int32_t face = 0; face < whole->face_count; ++face) {
        views[face] = view_face(whole, face);
        largest = fmax(largest, fabs(whole->forces[face]));
    }
    for (int32_t face = 0; face < part->face_count; ++face) {
        const face_view own = view_face(part, face);
        if (own.cells[0] < 0 || own.cells[1] < 0 ||
            (own.cells[0] >= part->owned_count && own.cells[1] >= part->owned_count)) {
            continue;
        }
        int32_t k = 0;
        while (views[k].cells[0] != part->originals[own.cells[0]] ||
               views[k].cells[1] != part->originals[own.cells[1]] ||
               memcmp(views[k].centre, own.centre, sizeof own.centre) != 0) {
            assert_true(++k < whole->face_count);
        }
        gap = fmax(gap, fabs(part->forces[face] - whole->forces[k]));
    }
    assert_true(largest > 0.0);
    return gap / largest;
}
