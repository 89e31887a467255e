#include "ppic.h"
#include "support/random.h"
#include "support/testing.h"

#include <string.h>

enum { PAD = 5, SIDE = 4 + 2 * PAD, UNTOUCHED = -7777, ON_CELLS = -1 };

typedef struct padded {
    double values[SIDE * SIDE * SIDE];
} padded;

static const double nodes[] = {0, 1, 2, 3, 4};

static ppic_field view(padded *array)
{
    const ppic_field field = {array->values + PAD * (1 + SIDE + SIDE * SIDE),
                              {SIDE, SIDE * SIDE, 1}};
    return field;
}

static void locate(int n, int at[3])
{
    at[0] = n / SIDE % SIDE - PAD;
    at[1] = n / (SIDE * SIDE) - PAD;
    at[2] = n % SIDE - PAD;
}

typedef struct layout {
    ppic_block block;
    ppic_sides sides;
} layout;

/* The value that belongs at an index, found by following it back into the block, z first.
 * `is_given` is cleared if the library is to write it. */
static double trace_value(const layout *l, int face_axis, const int start[3], int *is_given)
{
    int at[3] = {start[0], start[1], start[2]};
    double sign = 1.0;
    for (int axis = 2; axis >= 0; --axis) {
        const int n = l->block.hi[axis];
        const int faces = axis == face_axis;
        const int last = n - 1 + (faces && l->sides.kind[axis][1] != PPIC_SIDE_PERIODIC);
        while (at[axis] < 0 || at[axis] > last) {
            const int side = at[axis] > 0;
            const int32_t kind = l->sides.kind[axis][side];
            if (kind == PPIC_SIDE_HOST) {
                break;
            }
            *is_given = 0;
            if (kind == PPIC_SIDE_INFLOW && face_axis == ON_CELLS) {
                return l->sides.inflow[axis][side];
            }
            if (kind == PPIC_SIDE_WALL) {
                at[axis] = 2 * n * side - at[axis] - !faces;
                sign *= 1 - 2 * faces;
            } else {
                at[axis] = kind == PPIC_SIDE_PERIODIC ? at[axis] + n - 2 * n * side : side * last;
            }
        }
    }
    return sign * (1000 + at[0] + 20 * at[1] + 400 * at[2]);
}

static int is_in_array(const layout *l, int face_axis, const int at[3])
{
    for (int axis = 0; axis < 3; ++axis) {
        const int ghosts = l->block.ghosts[axis];
        const int extra_face = axis == face_axis && ghosts == 0 && l->block.hi[axis] > 1;
        if (at[axis] < -ghosts || at[axis] >= l->block.hi[axis] + ghosts + extra_face) {
            return 0;
        }
    }
    return 1;
}

static void prepare(const layout *l, int face_axis, padded *given, padded *expected)
{
    for (int n = 0; n < SIDE * SIDE * SIDE; ++n) {
        int at[3];
        int is_given = 1;
        locate(n, at);
        expected->values[n] =
            is_in_array(l, face_axis, at) ? trace_value(l, face_axis, at, &is_given) : UNTOUCHED;
        given->values[n] = is_given ? expected->values[n] : signalling_nan();
    }
}

static layout random_layout(random_stream *stream)
{
    layout l = {.block = {.nodes = {nodes, nodes, nodes}}};
    for (int axis = 0; axis < 3; ++axis) {
        l.block.hi[axis] = 1 + random_below(stream, 4);
        l.block.ghosts[axis] = random_below(stream, PAD);
        int32_t *kind = l.sides.kind[axis];
        for (int side = 0; side < 2; ++side) {
            kind[side] = random_below(stream, 5);
            l.sides.inflow[axis][side] = random_uniform(stream, 0.0, 1.0);
        }
        if (kind[0] == PPIC_SIDE_PERIODIC || kind[1] == PPIC_SIDE_PERIODIC) {
            kind[0] = kind[1] = PPIC_SIDE_PERIODIC;
        }
    }
    return l;
}

static void any_mix_of_sides_fills_every_ghost_and_nothing_else(void **state)
{
    (void)state;
    static padded given[4];
    static padded expected[4];
    const ppic_field fields[4] = {view(&given[0]), view(&given[1]), view(&given[2]),
                                  view(&given[3])};
    random_stream stream = {5};
    for (int trial = 0; trial < 600; ++trial) {
        const layout l = random_layout(&stream);
        for (int n = 0; n < 4; ++n) {
            prepare(&l, n - 1, &given[n], &expected[n]);
        }
        assert_int_equal(ppic_fill_ghosts(&l.block, &l.sides, &fields[0]), PPIC_OK);
        assert_int_equal(ppic_fill_velocity_ghosts(&l.block, &l.sides, &fields[1]), PPIC_OK);
        assert_int_equal(memcmp(given, expected, sizeof given), 0);
    }
}

static void a_2d_flow_needs_no_third_velocity(void **state)
{
    (void)state;
    static padded arrays[2];
    const ppic_field velocity[3] = {view(&arrays[0]), view(&arrays[1]), {NULL, {0, 0, 0}}};
    ppic_block block = {.nodes = {nodes, nodes, nodes}, .hi = {4, 4, 1}, .ghosts = {1, 1, 0}};
    const ppic_sides sides = {.kind = {{PPIC_SIDE_WALL, PPIC_SIDE_WALL}}};
    velocity[0].data[velocity[0].stride[0]] = 3.0;
    assert_int_equal(ppic_fill_velocity_ghosts(&block, &sides, velocity), PPIC_OK);
    assert_true(velocity[0].data[-velocity[0].stride[0]] == -3.0);
    block.hi[2] = 2;
    assert_int_equal(ppic_fill_velocity_ghosts(&block, &sides, velocity), PPIC_NULL_POINTER);
}

static void bad_sides_are_refused_before_any_write(void **state)
{
    (void)state;
    static padded array;
    const ppic_block block = {{nodes, nodes, nodes}, .hi = {2, 2, 2}, .ghosts = {1, 1, 1}};
    const ppic_field fields[3] = {view(&array), view(&array), {.data = NULL}};
    ppic_sides sides = {.kind = {{PPIC_SIDE_INFLOW, PPIC_SIDE_WALL}}, .inflow = {{1.0}}};
    assert_int_equal(ppic_fill_velocity_ghosts(&block, &sides, fields), PPIC_NULL_POINTER);
    assert_int_equal(ppic_fill_velocity_ghosts(&block, &sides, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_fill_ghosts(&block, NULL, fields), PPIC_NULL_POINTER);
    sides.kind[2][1] = PPIC_SIDE_PERIODIC;
    assert_int_equal(ppic_fill_ghosts(&block, &sides, fields), PPIC_BAD_OPTION);
    sides.kind[2][1] = 5;
    assert_int_equal(ppic_fill_ghosts(&block, &sides, fields), PPIC_BAD_OPTION);
    sides.kind[2][1] = PPIC_SIDE_INFLOW;
    sides.inflow[2][1] = signalling_nan();
    assert_int_equal(ppic_fill_ghosts(&block, &sides, fields), PPIC_NOT_FINITE);
    assert_true(fields[0].data[-SIDE] == 0.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_mix_of_sides_fills_every_ghost_and_nothing_else),
        cmocka_unit_test(a_2d_flow_needs_no_third_velocity),
        cmocka_unit_test(bad_sides_are_refused_before_any_write),
    };
    return run_with_traps(tests);
}
