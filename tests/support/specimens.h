/* The polyhedra of tests/data/shapes, for tests that go through them in turn. */
#ifndef PPIC_TESTS_SPECIMENS_H
#define PPIC_TESTS_SPECIMENS_H

#include "support/reference.h"

/* The first few are about the origin, of unit size, and do not intersect themselves. */
enum { PLAIN_SPECIMENS = 7, SPECIMENS = 10 };

static const char *const specimen_names[SPECIMENS] = {
    "cube",        "tet",  "dodecahedron", "cube_hole", "l_prism",
    "twisted_hex", "blob", "bowtie",       "slab",      "tiny_far"};

static inline const ppic_polyhedron *find_specimen(const char *name)
{
    return &find_shape(name)->cell;
}

static inline const ppic_polyhedron *nth_specimen(int n)
{
    return find_specimen(specimen_names[n]);
}

#endif
