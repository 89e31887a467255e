/* Bodies that a known flow carries through the periodic unit cube and back to where they began.
 * Everything works on any block of the grid, in the grid's own indices. */
#ifndef EXAMPLES_TRANSPORT_CASES_H
#define EXAMPLES_TRANSPORT_CASES_H

#include "common/bodies.h"

#include <stdbool.h>

typedef enum case_kind {
    CASE_TRANSLATION, /* A sphere in the uniform flow (1, 2/3, 1/3). */
    CASE_ELLIPSOID,   /* The same flow. */
    CASE_TORUS,       /* The same flow. */
    CASE_DEFORMATION, /* LeVeque's flow draws a sphere into a sheet, and then reverses. */
    CASE_ZALESAK,     /* A slotted sphere goes once round the cube's axis. */
    CASE_VORTEX,      /* In 2D, a vortex winds a disc into a spiral, and then reverses. */
    CASE_SHELL,       /* These three are thinner than a cell, and in the uniform flow. */
    CASE_THREAD,
    CASE_BEAD,
    CASE_SHRINKING /* In no flow, a sphere evaporates until it has half its radius. */
} case_kind;

/* In the order of case_kind and of ppic_scheme, ending with NULL. */
extern const char *const case_names[];
extern const char *const scheme_names[];

/* Each lasts 3 units of time, or the vortex 8, at a CFL number of 1/2 on the largest component or
 * on the growth. */
typedef struct transport_case {
    case_kind kind;
    liquid_body
        body;  /* At the start, and at the end but for growth; Zalesak's sphere without its slot. */
    int cells; /* Along each side of the whole grid. */
    int step_count;
    double time_step;
    bool is_steady;
    double growth; /* The speed of phase change. */
} transport_case;

transport_case make_transport_case(case_kind kind, int cells);

static inline bool is_flat_case(const transport_case *problem)
{
    return problem->kind == CASE_VORTEX;
}

/* Whether `body` is the whole of its shape, and so gives its curvature. */
static inline bool has_plain_body(const transport_case *problem)
{
    return problem->kind < CASE_ZALESAK || problem->kind == CASE_SHRINKING;
}

/* Borrows the case. */
ppic_shape case_shape(transport_case *problem);

/* Writes the face velocities of a step at the indices lo <= (i, j, k) < hi. They are means over
 * the faces, so their discrete divergence vanishes. */
void fill_case_velocity(const transport_case *problem, int step, const int32_t lo[3],
                        const int32_t hi[3], const ppic_field velocity[3]);

/* Over several blocks, bounds_violation combines by its maximum and the rest by their sums. */
typedef struct fraction_survey {
    double bounds_violation; /* The furthest that a fraction lies outside [0, 1]. */
    size_t mixed_cells;
} fraction_survey;

typedef struct fraction_change {
    double start_volume, gained_volume;
    double shape_error; /* The volume under |f - f0|. */
    uint64_t checksum;  /* Of the bits of every fraction and its place; sums wrap round. */
} fraction_change;

fraction_survey survey_fractions(const ppic_block *block, const ppic_field *fraction);

fraction_change compare_fractions(const transport_case *problem, const ppic_block *block,
                                  const ppic_field *start, const ppic_field *fraction);

#endif
