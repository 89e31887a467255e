#include "sweep/integrator.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The paraboloid's axes, moved to the cell's centre and scaled to its size. */
typedef struct cell_frame {
    precise centre[3], unit;
    precise axes[3][3];
    precise to_world[4][4]; /* Acts on (1, x, y, z). */
    precise jacobian;
} cell_frame;

/* The entry of the sums that holds the product of two of (1, x, y, z). */
static const int product_sums[4][4] = {{0, 1, 2, 3}, {1, 4, 5, 6}, {2, 5, 7, 8}, {3, 6, 8, 9}};

static cell_frame place_frame(const ppic_box *bounds, const ppic_paraboloid *surface)
{
    cell_frame frame = {.unit = bound_errors(bounds, surface).length, .to_world = {{1.0L}}};
    precise cofactors[3][3], determinant = 0.0L;
    for (int n = 0; n < 9; ++n) {
        const int row = n / 3, column = n % 3, next = (column + 1) % 3, last = (column + 2) % 3;
        const double *second = surface->axes[(row + 1) % 3], *third = surface->axes[(row + 2) % 3];
        frame.axes[row][column] = surface->axes[row][column];
        cofactors[row][column] =
            (precise)second[next] * third[last] - (precise)second[last] * third[next];
        determinant += row == 0 ? frame.axes[0][column] * cofactors[0][column] : 0.0L;
    }
    for (int i = 0; i < 3; ++i) {
        frame.centre[i] = frame.to_world[i + 1][0] = 0.5 * (bounds->lo[i] + bounds->hi[i]);
        for (int j = 0; j < 3; ++j) {
            frame.to_world[i + 1][j + 1] = frame.unit * cofactors[j][i] / determinant;
        }
    }
    frame.jacobian = frame.unit * frame.unit * frame.unit / determinant;
    return frame;
}

static void enter_frame(const cell_frame *frame, const double point[3], precise framed[3])
{
    for (int i = 0; i < 3; ++i) {
        framed[i] = 0.0L;
        for (int j = 0; j < 3; ++j) {
            framed[i] += frame->axes[i][j] * (point[j] - frame->centre[j]) / frame->unit;
        }
    }
}

static height_field frame_surface(const cell_frame *frame, const ppic_paraboloid *surface)
{
    precise o[3];
    enter_frame(frame, surface->origin, o);
    height_field field = {.a = surface->a * frame->unit, .b = surface->b * frame->unit};
    field.sx = surface->sx - 2.0L * field.a * o[0];
    field.sy = surface->sy - 2.0L * field.b * o[1];
    field.constant =
        o[0] * (field.a * o[0] - surface->sx) + o[1] * (field.b * o[1] - surface->sy) - o[2];
    field.floor = -1.0L;
    return field;
}

static void add_face(const cell_frame *frame, const height_field *field, const double *vertices,
                     const int32_t *indices, int32_t count, precise sums[SUMS])
{
    precise corners[3][3] = {{0.0L}}, face_sums[SUMS] = {0.0L};
    for (int32_t n = 0; n < count; ++n) {
        enter_frame(frame, vertices + 3 * indices[n], corners[1]);
        for (int i = 0; i < 3; ++i) {
            corners[0][i] = count == 3 ? corners[1][i] : corners[0][i] + corners[1][i] / count;
        }
    }
    for (int32_t n = 0; n < (count == 3 ? 1 : count); ++n) {
        enter_frame(frame, vertices + 3 * indices[n], corners[1]);
        enter_frame(frame, vertices + 3 * indices[(n + 1) % count], corners[2]);
        add_columns(field, corners, face_sums);
    }
    for (int i = 0; i < SUMS; ++i) {
        sums[i] += face_sums[i];
    }
}

void integrate_precisely(const reference_shape *shape, const ppic_paraboloid *surface,
                         precise sums[SUMS])
{
    const ppic_polyhedron *cell = &shape->cell;
    const cell_frame frame = place_frame(&shape->bounds, surface);
    const height_field field = frame_surface(&frame, surface);
    precise framed[SUMS] = {0.0L};
    for (int32_t face = 0; face < cell->face_count; ++face) {
        const int32_t *start = cell->face_starts + face;
        add_face(&frame, &field, cell->vertices, cell->face_vertices + start[0],
                 start[1] - start[0], framed);
    }
    for (int i = 0; i < 4; ++i) {
        for (int j = i; j < 4; ++j) {
            precise sum = 0.0L;
            for (int n = 0; n < 16; ++n) {
                sum += frame.to_world[i][n / 4] * frame.to_world[j][n % 4] *
                       framed[product_sums[n / 4][n % 4]];
            }
            sums[product_sums[i][j]] = frame.jacobian * sum;
        }
    }
    sums[SUM_AREA] = framed[SUM_AREA] * frame.unit * frame.unit;
    sums[SUM_CURVATURE] = framed[SUM_CURVATURE] * frame.unit;
}

void print_case(const reference_shape *shape, const ppic_paraboloid *surface)
{
    double inputs[16];
    precise sums[SUMS];
    memcpy(inputs, surface, sizeof inputs);
    integrate_precisely(shape, surface, sums);
    printf("%s", shape->name);
    for (int i = 0; i < 16; ++i) {
        printf(" %.17g", inputs[i]);
    }
    for (int i = 0; i < SUMS; ++i) {
        printf(" %.18Lg", sums[i]);
    }
    printf("\n");
    fflush(stdout);
}
