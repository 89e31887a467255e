#include "mesh/connections.h"

#include "geometry/vector.h"
#include "mesh/mesh_arrays.h"

static ppic_status list_point_faces(ppic_mesh *mesh)
{
    mesh->point_faces.starts = add_indices(mesh, (size_t)mesh->point_count + 1);
    TRY(check_arrays(mesh));
    for (int pass = 0; pass < 2; ++pass) {
        for (int32_t face = mesh->face_count - 1; face >= 0; --face) {
            FOR_EACH_LISTED (point, mesh->face_points, face) {
                enter_item(&mesh->point_faces, *point, face, pass);
            }
        }
        accumulate_counts(mesh->point_faces.starts, pass == 0 ? mesh->point_count : 0);
    }
    return PPIC_OK;
}

static bool is_outer_point(const ppic_mesh *mesh, int32_t point)
{
    FOR_EACH_LISTED (face, mesh->point_faces, point) {
        if (mesh->neighbours[*face] == NOWHERE) {
            return true;
        }
    }
    return false;
}

/* Into the cell set. */
static void gather_point_cells(ppic_mesh *mesh, int32_t point)
{
    mesh->cell_set.count = 0;
    FOR_EACH_LISTED (face, mesh->point_faces, point) {
        add_to_set(&mesh->cell_set, mesh->owners[*face]);
        if (mesh->neighbours[*face] != NOWHERE) {
            add_to_set(&mesh->cell_set, mesh->neighbours[*face]);
        }
    }
}

/* ---- Baffles -------------------------------------------------------------------------------- */

/* `groups` leads from each place in the cell set to an earlier one of its group, or to itself. */
static int32_t find_group(const ppic_mesh *mesh, int32_t *groups, int32_t cell)
{
    int32_t place = mesh->cell_set.places[cell];
    while (groups[place] != place) {
        place = groups[place] = groups[groups[place]];
    }
    return place;
}

static void replace_corner(ppic_mesh *mesh, int32_t face, int32_t point, int32_t copy)
{
    const adjacency *lists = &mesh->face_points;
    for (int32_t k = lists->starts[face]; k < lists->starts[face + 1]; ++k) {
        lists->items[k] = lists->items[k] == point ? copy : lists->items[k];
    }
}

/* The cells at a point, which are in the cell set, may fall into groups that no face joins: the two
 * sides of a baffle. Each group after the first gets a copy of the point, so that no ring, flux or
 * trace reaches from one into another. */
static ppic_status split_point(ppic_mesh *mesh, int32_t point)
{
    const int32_t count = mesh->cell_set.count;
    TRY(RESERVE(mesh->memory.groups, (size_t)count));
    TRY(RESERVE(mesh->memory.copies, (size_t)count));
    int32_t *groups = mesh->memory.groups.items;
    int32_t *copies = mesh->memory.copies.items;
    for (int32_t n = 0; n < count; ++n) {
        groups[n] = n;
        copies[n] = n == 0 ? point : NOWHERE;
    }
    FOR_EACH_LISTED (face, mesh->point_faces, point) {
        if (mesh->neighbours[*face] != NOWHERE) {
            const int32_t one = find_group(mesh, groups, mesh->owners[*face]);
            const int32_t other = find_group(mesh, groups, mesh->neighbours[*face]);
            groups[one > other ? one : other] = one > other ? other : one;
        }
    }
    FOR_EACH_LISTED (face, mesh->point_faces, point) {
        int32_t *copy = &copies[find_group(mesh, groups, mesh->owners[*face])];
        if (*copy == NOWHERE) {
            const size_t made = (size_t)(mesh->point_count - mesh->host_point_count);
            TRY(mesh->point_count < INT32_MAX - 1 ? PPIC_OK : PPIC_TOO_LARGE);
            TRY(RESERVE(mesh->memory.originals, made + 1));
            mesh->memory.originals.items[made] = point;
            *copy = mesh->point_count++;
        }
        if (*copy != point) {
            replace_corner(mesh, *face, point, *copy);
        }
    }
    return PPIC_OK;
}

static ppic_status split_baffles(ppic_mesh *mesh)
{
    for (int32_t point = 0; point < mesh->host_point_count; ++point) {
        if (is_outer_point(mesh, point)) {
            gather_point_cells(mesh, point);
            TRY(split_point(mesh, point));
        }
    }
    return mesh->point_count > mesh->host_point_count ? list_point_faces(mesh) : PPIC_OK;
}

static ppic_status copy_points(ppic_mesh *mesh, const double *points)
{
    mesh->points = add_array(mesh, (size_t)mesh->point_count, 3 * sizeof *points, NULL);
    TRY(check_arrays(mesh));
    for (int32_t point = 0; point < mesh->point_count; ++point) {
        memcpy(mesh->points + 3 * (ptrdiff_t)point,
               points + 3 * (ptrdiff_t)find_host_point(mesh, point), 3 * sizeof *points);
    }
    return PPIC_OK;
}

/* ---- Crowded points ------------------------------------------------------------------------- */

typedef struct sharer {
    double place[3]; /* The middle of the box round the cell, which no numbering changes. */
    double gap;      /* The square of its distance from the point, or the nearest cell chosen. */
    int32_t cell;
} sharer;

static sharer place_sharer(const ppic_mesh *mesh, int32_t point, int32_t cell)
{
    ppic_box box = {{0.0, 0.0, 0.0}, {0.0, 0.0, 0.0}};
    FOR_EACH_LISTED (face, mesh->cell_faces, cell) {
        FOR_EACH_LISTED (corner, mesh->face_points, *face) {
            for (int i = 0; i < 3; ++i) {
                const double arm = mesh_point(mesh, *corner)[i] - mesh_point(mesh, point)[i];
                box.lo[i] = smaller(box.lo[i], arm);
                box.hi[i] = larger(box.hi[i], arm);
            }
        }
    }
    sharer found = {.cell = cell};
    for (int i = 0; i < 3; ++i) {
        found.place[i] = 0.5 * (box.lo[i] + box.hi[i]);
    }
    found.gap = dot(found.place, found.place);
    return found;
}

static bool is_further(const sharer *one, const sharer *other)
{
    return one->gap != other->gap ? one->gap > other->gap
                                  : compare_points(one->place, other->place) > 0;
}

/* Each in turn is the cell that lies furthest from those before it. */
static ppic_status choose_sharers(ppic_mesh *mesh, int32_t point)
{
    const int32_t count = list_length(&mesh->point_cells, point);
    int32_t *cells = mesh->point_cells.items + mesh->point_cells.starts[point];
    TRY(RESERVE(mesh->memory.sharers, (size_t)count));
    sharer *sharers = mesh->memory.sharers.items;
    for (int32_t n = 0; n < count; ++n) {
        sharers[n] = place_sharer(mesh, point, cells[n]);
    }
    for (int32_t chosen = 0; chosen < CHOSEN_SHARERS; ++chosen) {
        int32_t best = chosen;
        for (int32_t n = chosen; n < count; ++n) {
            best = is_further(&sharers[n], &sharers[best]) ? n : best;
        }
        const sharer next = sharers[best];
        sharers[best] = sharers[chosen];
        sharers[chosen] = next;
        for (int32_t n = chosen + 1; n < count; ++n) {
            double arm[3];
            subtract(sharers[n].place, next.place, arm);
            sharers[n].gap = smaller(sharers[n].gap, dot(arm, arm));
        }
    }
    for (int32_t n = 0; n < count; ++n) {
        cells[n] = sharers[n].cell;
    }
    return PPIC_OK;
}

static ppic_status list_point_cells(ppic_mesh *mesh)
{
    adjacency *lists = &mesh->point_cells;
    lists->starts = add_indices(mesh, (size_t)mesh->point_count + 1);
    mesh->is_outer = add_array(mesh, (size_t)mesh->point_count, sizeof(bool), NULL);
    TRY(check_arrays(mesh));
    for (int32_t point = 0; point < mesh->point_count; ++point) {
        mesh->is_outer[point] = is_outer_point(mesh, point);
        gather_point_cells(mesh, point);
        lists->starts[point + 1] = lists->starts[point] + mesh->cell_set.count;
    }
    lists->items = add_indices(mesh, (size_t)lists->starts[mesh->point_count]);
    TRY(check_arrays(mesh));
    for (int32_t point = 0; point < mesh->point_count; ++point) {
        gather_point_cells(mesh, point);
        memcpy(lists->items + lists->starts[point], mesh->cell_set.items,
               (size_t)mesh->cell_set.count * sizeof(int32_t));
        TRY(is_crowded(mesh, point) ? choose_sharers(mesh, point) : PPIC_OK);
    }
    return PPIC_OK;
}

ppic_status ppic_connect_mesh(ppic_mesh *mesh, const double *points)
{
    ppic_list_cell_faces(mesh->owners, mesh->neighbours, mesh->face_count, mesh->cell_count,
                         &mesh->cell_faces);
    TRY(list_point_faces(mesh));
    TRY(split_baffles(mesh));
    TRY(copy_points(mesh, points));
    mesh->point_set = add_set(mesh, (size_t)mesh->point_count);
    return list_point_cells(mesh);
}
