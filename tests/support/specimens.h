/* The polyhedra of tests/data/shapes. */
#ifndef PPIC_TESTS_SPECIMENS_H
#define PPIC_TESTS_SPECIMENS_H

#include "ppic.h"

/* The first few are about the origin, of unit size, and do not intersect themselves. */
enum { PLAIN_SPECIMENS = 7, SPECIMENS = 10 };

extern const char *const specimen_names[SPECIMENS];

/* Read on first use and kept. Aborts if the name or its file is wrong. */
const ppic_polyhedron *find_specimen(const char *name);

#endif
