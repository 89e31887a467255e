/* Enclosures, and the examples' reader of STL files. */
#include "common/stl.h"
#include "fuzz/input.h"
#include "fuzz/referee.h"
#include "support/solids_of_triangles.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PIECES = 100, LONGEST_PIECE = 50, MOST_SOLIDS = 4 };

static void read_file(void)
{
    static const char *const words[] = {"solid ",   "endsolid", "facet normal 0 0 1 outer loop ",
                                        "vertex ",  "1 2 3 ",   "endloop endfacet\n",
                                        "-1,5D+3 ", "end ",     "\r"};
    unsigned char text[MOST_PIECES * LONGEST_PIECE] = {0};
    size_t length = 0;
    for (int n = 0; n < MOST_PIECES && has_input(); ++n) {
        const int choice = take_below(12);
        if (choice < 9) {
            memcpy(text + length, words[choice], strlen(words[choice]));
            length += strlen(words[choice]);
        } else {
            text[length] = (unsigned char)take_below(256);
            length += choice == 9 ? 1 : (size_t)take_below(LONGEST_PIECE);
        }
    }
    stl_surface surface = {0};
    const bool is_read = parse_stl(memcpy(borrow(length, 1), text, length), length, &surface);
    demand(is_read ? surface.count > 0 : surface.message[0] != '\0', "a refusal has no cause");
    free(surface.triangles);
}

/* On a coarse lattice, so that faces, edges and corners often coincide. */
static void add_solid(soup *to)
{
    ppic_box box;
    for (int axis = 0; axis < 3; ++axis) {
        box.lo[axis] = 0.5 * take_below(4) - 1.0;
        box.hi[axis] = box.lo[axis] + 0.5 + 0.5 * take_below(4);
    }
    if (take_below(2) == 0) {
        add_brick(to, box);
    } else {
        add_ball(to, box.lo, box.hi[0] - box.lo[0], 1);
    }
}

static ppic_status measure(const ppic_triangle *triangles, size_t count, const ppic_box *cell,
                           double *share)
{
    ppic_enclosure *enclosure = NULL;
    ppic_shape shape;
    ppic_status status = PPIC_OK;
    if (CALL(status = ppic_enclosure_create(count, triangles, &enclosure, NULL))) {
        demand(CALL(ppic_enclosure_get_shape(enclosure, &shape)) &&
                   CALL(ppic_shape_box_fraction(cell, &shape, share)),
               "a sound cell is refused");
    }
    ppic_enclosure_destroy(enclosure);
    return status;
}

static void unite_solids(void)
{
    ppic_box cell;
    for (int axis = 0; axis < 3; ++axis) {
        cell.lo[axis] = 0.25 * take_below(12) - 1.5;
        cell.hi[axis] = cell.lo[axis] + 0.25 + 0.25 * take_below(4);
    }
    soup all = {0};
    double most = 0.0, sum = 0.0, share = 0.0;
    for (int left = 2 + take_below(MOST_SOLIDS - 1); left > 0; --left) {
        const size_t first = all.count;
        add_solid(&all);
        demand(measure(all.triangles + first, all.count - first, &cell, &share) == PPIC_OK,
               "a solid is refused");
        most = fmax(most, share);
        sum += share;
    }
    const ppic_status status = measure(all.triangles, all.count, &cell, &share);
    demand(status == PPIC_NESTED_SOLIDS || status == PPIC_OK, "a union is refused");
    demand(status != PPIC_OK || (share > most - 1e-13 && share < sum + 1e-13), "a union is wrong");
    free(all.triangles);
}

/* Tetrahedra with any numbers for corners. */
static void cut_anything(void)
{
    soup all = {0};
    for (int left = 1 + take_below(3); left > 0; --left) {
        const double *p = take_numbers(12, take_coordinate);
        for (ptrdiff_t k = take_mishap(); k < 4; ++k) {
            add_soup_triangle(&all, p + 3 * k, p + 3 * ((k + 1) % 4), p + 3 * ((k + 2) % 4));
        }
    }
    ppic_enclosure *enclosure = NULL;
    ppic_shape shape;
    if (CALL(ppic_enclosure_create(all.count, all.triangles, MAYBE_NULL(&enclosure), NULL)) &&
        CALL(ppic_enclosure_get_shape(enclosure, &shape))) {
        const ppic_box box = take_box();
        const ppic_polyhedron cell = take_hexahedron(&box);
        (void)CALL(ppic_shape_box_fraction(&box, &shape, OUTPUT(double)));
        (void)CALL(ppic_shape_fraction(&cell, &shape, OUTPUT(double)));
    }
    ppic_enclosure_destroy(enclosure);
    free(all.triangles);
}

void fuzz_calls(void)
{
    static void (*const targets[])(void) = {read_file, unite_solids, cut_anything};
    targets[take_below(3)]();
}
