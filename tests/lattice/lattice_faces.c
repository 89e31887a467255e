/* The points and faces of a lattice's mesh. */
#include "lattice/lattice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Corner n of a cube is at (n & 1, n >> 1 & 1, n >> 2). */
static const int cube_faces[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                     {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
static const int tetrahedra[6][4] = {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7},
                                     {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}};
static const int tetrahedron_faces[4][3] = {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {0, 3, 2}};

typedef struct cell_face {
    int32_t corners[4], count, cell, neighbour;
    int side;
    bool is_baffle, is_second;
} cell_face;

typedef struct face_builder {
    lattice *cells;
    int32_t *numbers; /* By node: its point + 1, or 0. */
    cell_face *faces;
    int32_t face_count;
} face_builder;

static void place_node(const lattice_plan *plan, const int32_t node[3], double home[3])
{
    const int dimensions = plan->cells[2] == 1 ? 2 : 3;
    random_stream stream = {
        (uint64_t)(node[0] + 100 * (node[1] + 100 * node[2] * (dimensions - 2)))};
    for (int i = 0; i < 3; ++i) {
        const double *x = plan->nodes[i] + node[i];
        const bool is_fixed =
            node[i] == 0 || node[i] == plan->cells[i] || (i == 0 && node[i] == plan->baffle);
        const double room = is_fixed ? 0.0 : fmin(x[1] - x[0], x[0] - x[-1]);
        home[i] = x[0] + plan->shake * room * random_uniform(&stream, -1.0, 1.0);
    }
    if (plan->has_axis) {
        home[2] = (node[2] - 0.5) * WEDGE_SPREAD * home[1];
    }
}

static int32_t find_point(face_builder *builder, const int32_t node[3])
{
    lattice *cells = builder->cells;
    const lattice_plan *plan = &cells->plan;
    int32_t *number =
        &builder
             ->numbers[node[0] + (plan->cells[0] + 1) * (node[1] + (plan->cells[1] + 1) * node[2])];
    if (*number != 0) {
        return *number - 1;
    }
    const int32_t next = cells->layout.point_count;
    double *point = cells->points[next];
    place_node(plan, node, cells->home_points[next]);
    memcpy(point, cells->home_points[next], 3 * sizeof *point);
    if (plan->warp != NULL) {
        plan->warp(point, plan->warp_context);
    }
    bool is_outer = false;
    for (int i = 0; i < 3; ++i) {
        is_outer = is_outer || node[i] % plan->cells[i] == 0;
    }
    int32_t same = is_outer ? 0 : next;
    while (cells->points[same][0] != point[0] || cells->points[same][1] != point[1] ||
           cells->points[same][2] != point[2]) {
        ++same;
    }
    cells->layout.point_count += same == next;
    *number = same + 1;
    return same;
}

static void add_face(face_builder *builder, int32_t cell, const int32_t cube[3], const int *corners,
                     int count)
{
    const lattice_plan *plan = &builder->cells->plan;
    cell_face face = {.cell = cell, .neighbour = -1, .side = -1};
    int32_t sums[3] = {0, 0, 0};
    for (int k = 0; k < count; ++k) {
        const int32_t node[3] = {cube[0] + corners[k] % 2, cube[1] + corners[k] / 2 % 2,
                                 cube[2] + corners[k] / 4};
        const int32_t point = find_point(builder, node);
        if (face.count == 0 ||
            (point != face.corners[face.count - 1] && point != face.corners[0])) {
            face.corners[face.count++] = point;
        }
        for (int i = 0; i < 3; ++i) {
            sums[i] += node[i];
        }
    }
    for (int side = 0; side < 6; ++side) {
        face.side = sums[side / 2] == side % 2 * count * plan->cells[side / 2] ? side : face.side;
    }
    face.is_baffle = plan->baffle > 0 && sums[0] == count * plan->baffle;
    if (face.count >= 3) {
        builder->faces[builder->face_count++] = face;
    }
}

static void add_cell(face_builder *builder, int32_t cell)
{
    const lattice_plan *plan = &builder->cells->plan;
    const int32_t number = plan->picked != NULL ? plan->picked[cell] : cell;
    const bool is_cut = plan->route == ON_TETRAHEDRA;
    const int32_t n = is_cut ? number / 6 : number;
    const int32_t cube[3] = {n % plan->cells[0], n / plan->cells[0] % plan->cells[1],
                             n / (plan->cells[0] * plan->cells[1])};
    for (int face = 0; face < (is_cut ? 4 : 6); ++face) {
        int corners[4];
        for (int k = 0; k < (is_cut ? 3 : 4); ++k) {
            corners[k] =
                is_cut ? tetrahedra[number % 6][tetrahedron_faces[face][k]] : cube_faces[face][k];
        }
        add_face(builder, cell, cube, corners, is_cut ? 3 : 4);
    }
}

typedef struct face_key {
    int32_t corners[4], face; /* The corners ascend. */
} face_key;

static int compare_numbers(const void *first, const void *second)
{
    return *(const int32_t *)first - *(const int32_t *)second;
}

static int compare_keys(const void *first, const void *second)
{
    return memcmp(first, second, 4 * sizeof(int32_t));
}

static void pair_faces(face_builder *builder)
{
    face_key *keys = calloc((size_t)builder->face_count + 1, sizeof *keys);
    assert_non_null(keys);
    for (int32_t n = 0; n < builder->face_count; ++n) {
        const cell_face *face = &builder->faces[n];
        keys[n] = (face_key){{-1, -1, -1, -1}, n};
        memcpy(keys[n].corners, face->corners, (size_t)face->count * sizeof(int32_t));
        qsort(keys[n].corners, 4, sizeof(int32_t), compare_numbers);
    }
    qsort(keys, (size_t)builder->face_count, sizeof *keys, compare_keys);
    for (int32_t n = 1; n < builder->face_count; ++n) {
        const int is_later = keys[n].face > keys[n - 1].face;
        cell_face *first = &builder->faces[keys[n - is_later].face];
        cell_face *second = &builder->faces[keys[n - 1 + is_later].face];
        if (compare_keys(&keys[n - 1], &keys[n]) == 0 && !first->is_baffle) {
            first->neighbour = second->cell;
            first->side = -1;
            second->is_second = true;
        }
    }
    free(keys);
}

static lattice_face measure_face(const lattice *cells, const cell_face *face)
{
    lattice_face measured = {.side = face->side};
    const double *origin = cells->points[face->corners[0]];
    for (int32_t k = 0; k < face->count; ++k) {
        const double *p = cells->points[face->corners[k]];
        const double *q = cells->points[face->corners[(k + 1) % face->count]];
        for (int i = 0; i < 3; ++i) {
            const int u = (i + 1) % 3;
            const int v = (i + 2) % 3;
            measured.middle[i] += p[i] / face->count;
            measured.area[i] += 0.5 * ((p[u] - origin[u]) * (q[v] - origin[v]) -
                                       (p[v] - origin[v]) * (q[u] - origin[u]));
        }
    }
    return measured;
}

static void list_faces(const face_builder *builder)
{
    lattice *cells = builder->cells;
    const int32_t most = builder->face_count;
    int32_t *starts = add_lattice_array(cells, most + 1, sizeof(int32_t));
    int32_t *corners = add_lattice_array(cells, 4 * most, sizeof(int32_t));
    int32_t *owners = add_lattice_array(cells, most, sizeof(int32_t));
    int32_t *neighbours = add_lattice_array(cells, most, sizeof(int32_t));
    cells->faces = add_lattice_array(cells, most, sizeof(lattice_face));
    int32_t count = 0;
    for (const cell_face *face = builder->faces; face < builder->faces + most; ++face) {
        if (!face->is_second) {
            memcpy(corners + starts[count], face->corners, (size_t)face->count * sizeof *corners);
            starts[count + 1] = starts[count] + face->count;
            owners[count] = face->cell;
            neighbours[count] = face->neighbour;
            cells->faces[count++] = measure_face(cells, face);
        }
    }
    cells->layout.face_starts = starts;
    cells->layout.face_points = corners;
    cells->layout.owners = owners;
    cells->layout.neighbours = neighbours;
    cells->layout.face_count = count;
}

void connect_lattice(lattice *cells)
{
    const int32_t *sizes = cells->plan.cells;
    const int32_t nodes = (sizes[0] + 1) * (sizes[1] + 1) * (sizes[2] + 1);
    cells->points = add_lattice_array(cells, nodes, sizeof *cells->points);
    cells->home_points = add_lattice_array(cells, nodes, sizeof *cells->points);
    cells->layout.points = cells->points[0];
    face_builder builder = {cells, add_lattice_array(cells, nodes, sizeof(int32_t)),
                            add_lattice_array(cells, 6 * cells->count, sizeof(cell_face)), 0};
    for (int32_t cell = 0; cell < cells->count; ++cell) {
        add_cell(&builder, cell);
    }
    pair_faces(&builder);
    list_faces(&builder);
}
