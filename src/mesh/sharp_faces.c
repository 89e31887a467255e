/* Where the interface turns by t across an edge of length L, each of the two faces gains
 * L tan(t / 2) as the integral of its curvature: at a right angle, what a block's faces get. */
#include "mesh/sharp_faces.h"

#include "geometry/paraboloid.h"
#include "mesh/mesh_faces.h"

#include <stdlib.h>

ppic_status ppic_find_sharp_faces(ppic_mesh *mesh, const double *fractions, size_t *count)
{
    *count = 0;
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        const int32_t owner = mesh->owners[face], neighbour = mesh->neighbours[face];
        if (neighbour == NOWHERE || fabs(fractions[owner] - fractions[neighbour]) < 0.5 ||
            find_sharpness(fractions[owner], fractions[neighbour]) == 0.0) {
            continue;
        }
        TRY(RESERVE(mesh->memory.sharp_faces, mesh->sharp_count + *count + 1));
        mesh->memory.sharp_faces.items[mesh->sharp_count + (*count)++] =
            (sharp_face){face, {fractions[owner], fractions[neighbour]}};
    }
    return PPIC_OK;
}

void ppic_keep_sharp_faces(ppic_mesh *mesh, size_t count)
{
    sharp_face *faces = mesh->memory.sharp_faces.items;
    for (size_t n = 0; n < count; ++n) {
        faces[n] = faces[mesh->sharp_count + n];
    }
    mesh->sharp_count = count;
}

static int compare_faces(const void *first, const void *second)
{
    const sharp_face *one = first, *other = second;
    return (one->face > other->face) - (one->face < other->face);
}

/* Out of the owner, or if the face is sharp out of the liquid. Returns the area. */
static double find_normal(const ppic_mesh *mesh, int32_t face, const sharp_face *sharp,
                          double normal[3])
{
    ppic_find_face_area(mesh, face, normal);
    for (int i = 0; sharp != NULL && sharp->fractions[0] < 0.5 && i < 3; ++i) {
        normal[i] = -normal[i];
    }
    return normalise_any(normal);
}

/* An edge of a sharp face. */
typedef struct sharp_edge {
    const sharp_face *sharp;
    int32_t ends[2];
    double normal[3], outward[3]; /* The second lies in the face. */
} sharp_edge;

/* What another face at the edge makes of the turn. False if it has no say. A wall bends the
 * interface towards its contact angle, and the side of a layer towards a right angle. */
static bool find_turn(const ppic_mesh *mesh, const sharp_edge *edge, int32_t face, double *turn,
                      double *step)
{
    const sharp_face key = {.face = face};
    const sharp_face *sharp =
        bsearch(&key, mesh->memory.sharp_faces.items, mesh->sharp_count, sizeof key, compare_faces);
    const double angle = mesh->memory.angles.items != NULL ? mesh->memory.angles.items[face] : 0.0;
    const bool is_side = mesh->neighbours[face] == NOWHERE && !ppic_is_domain_edge(mesh, face);
    if (sharp == NULL && angle == 0.0 && !is_side) {
        return false;
    }
    double normal[3];
    find_normal(mesh, face, sharp, normal);
    const double cosine = clamp(dot(normal, edge->normal), -1.0, 1.0);
    if (sharp != NULL) {
        *turn = dot(normal, edge->outward) / larger(1.0 + cosine, 1.0);
        *step = *turn * *turn;
    } else {
        *turn = is_side ? -cosine : sin(angle - acos(-cosine));
        *step = is_side ? 0.0 : 1.0;
    }
    return true;
}

/* The mean over the faces that have a say. */
static double measure_turn(const ppic_mesh *mesh, const sharp_edge *edge, double *steps)
{
    double sum = 0.0;
    int count = 0;
    FOR_EACH_LISTED (face, mesh->point_faces, edge->ends[0]) {
        int32_t beside[2];
        double turn = 0.0, step = 0.0;
        find_edge_ends(mesh, *face, edge->ends[0], beside);
        if (*face != edge->sharp->face &&
            (beside[0] == edge->ends[1] || beside[1] == edge->ends[1]) &&
            find_turn(mesh, edge, *face, &turn, &step)) {
            sum += turn;
            *steps = clamp(step, *steps, 1.0);
            ++count;
        }
    }
    return count > 0 ? sum / count : 0.0;
}

static ppic_status add_face(ppic_mesh *mesh, const sharp_face *sharp)
{
    sharp_edge edge = {.sharp = sharp};
    const double area = find_normal(mesh, sharp->face, sharp, edge.normal);
    double integral = 0.0, steps = 0.0;
    edge.ends[0] = mesh->face_points.items[mesh->face_points.starts[sharp->face + 1] - 1];
    FOR_EACH_LISTED (point, mesh->face_points, sharp->face) {
        double along[3];
        edge.ends[1] = *point;
        subtract(mesh_point(mesh, *point), mesh_point(mesh, edge.ends[0]), along);
        const bool runs_round = sharp->fractions[0] >= 0.5;
        cross(runs_round ? along : edge.normal, runs_round ? edge.normal : along, edge.outward);
        const double length = normalise_any(edge.outward);
        integral += length * measure_turn(mesh, &edge, &steps);
        edge.ends[0] = *point;
    }
    if (fabs(integral) >= PPIC_MAX_MAGNITUDE * area) {
        return PPIC_OK;
    }
    index_set *cells = &mesh->other_cell_set;
    for (int side = 0; side < 2; ++side) {
        const int32_t cell = (side == 0 ? mesh->owners : mesh->neighbours)[sharp->face];
        if (!is_owned(mesh, cell)) {
            continue;
        }
        TRY(RESERVE(mesh->memory.sharp_sums, (size_t)cells->count + 1));
        if (add_to_set(cells, cell)) {
            mesh->memory.sharp_sums.items[cells->count - 1] = (sharp_sums){.area = 0.0};
        }
        sharp_sums *sums = &mesh->memory.sharp_sums.items[cells->places[cell]];
        add_sharp_face(sharp->fractions[side], sharp->fractions[1 - side], area, integral / area,
                       sums);
        sums->steps = larger(sums->steps, steps);
    }
    return PPIC_OK;
}

ppic_status ppic_measure_sharp_faces(ppic_mesh *mesh)
{
    mesh->other_cell_set.count = 0;
    for (size_t n = 0; n < mesh->sharp_count; ++n) {
        TRY(add_face(mesh, &mesh->memory.sharp_faces.items[n]));
    }
    return PPIC_OK;
}
