/* What the stages of a search for bodies share. From small to large:
 *
 *     part    the phase in a mixed cell, or on one side of a film there
 *     node    an owned part, or a run of full cells
 *     piece   nodes that are linked without crossing a periodic side or a rank's edge
 *     body    pieces that are joined by seams, which do cross them
 *
 * Every rank gets all the pieces and seams, and makes the same bodies of them. */
#ifndef PPIC_DROPS_CENSUS_H
#define PPIC_DROPS_CENSUS_H

#include "transport/step.h"
#include "transport/survey.h"

/* A solid ellipsoid's squared radii, over its variances. */
#define ELLIPSOID 5.0

/* The square of the share by which two measures of one period may differ. */
#define SAME_PERIOD 1e-6

typedef enum cell_role {
    ROLE_TRACE,  /* It has too little of the phase to join anything to anything else. */
    ROLE_BULK,   /* Behind a surface, or around a bead or a thread of the other phase. */
    ROLE_THIN,   /* Between two sheets. */
    ROLE_PARTED, /* On both sides of a film: part 0 is below it. */
    ROLE_FULL    /* But for a trace. */
} cell_role;

/* A mixed cell. Lengths are the host's, and but for the first they are from the cell's centre. */
typedef struct parted_cell {
    double centre[3], volume;
    blob parts[2]; /* Their volumes are shares of the cell. */
    double areas[2];
    double normals[2][3]; /* Out of each part, if it has one patch; or 0. */
    affine_map to_sheets; /* To the frame of its contents. */
    double middle[QUADRATIC_TERMS], half[QUADRATIC_TERMS];
    const held_cell *held;
    cell_role role;
    int dry_side; /* The side of a film that has no part in the cell, or NOWHERE. */
    bool is_bead; /* The phase lies clear of all its faces. */
} parted_cell;

/* The cells first <= number < first + length. Nodes 2 n and 2 n + 1 are the parts of slot n. */
typedef struct body_node {
    int32_t first, length;
    int32_t parent;
    int32_t owner;   /* Its piece, and in the end its body. */
    bool is_smaller; /* Of a cell's two parts. */
} body_node;

typedef struct corner_arm {
    double arm[3]; /* From the face's centre. */
} corner_arm;

/* Interface that lies in a face. */
typedef struct bare_face {
    int32_t node, beyond; /* The second is a cell with only the other phase, or NOWHERE. */
    double area, depth;
} bare_face;

/* A link that is left for the seams. */
typedef struct crossing {
    int32_t node, cell, part;
    double way[3];          /* From the centre of the node's cell to the other's, */
    double place[3], at[3]; /* which is then here; and the point where it crosses. */
    double gap;             /* 0 if they touch. Otherwise it is a claim: see ppic_claim_strays. */
} crossing;

/* These two go to the other ranks, as rows of doubles. */
typedef struct piece {
    double origin[3], moments[MOMENTS]; /* About that. */
    double area;
    double lowest; /* The least find_height of its cells. */
    double core;   /* From 1 up, it has enough to be a body beside another. */
    double around; /* The volume of the other phase that its tracers are sampled in. */
} piece;

typedef struct seam {
    double pieces[2], rank; /* The second is that rank's, until the pieces are numbered together. */
    double shift[3];        /* It brings the second beside the first. */
    double at[3], gap;
} seam;

/* The axis of a grid that stands for a body of revolution. */
typedef struct revolution {
    double point[3], along[3], outward[3];
    double copies; /* Of the grid in a whole turn, or 0 without an axis. */
} revolution;

typedef struct census census;

/* What bodies ask of their grid, beyond held_calls. */
typedef struct body_calls {
    /* The light pass: gives the owned full cells nodes, and links them to all full neighbours. */
    ppic_status (*link_full)(census *job);
    /* The phase in a node of those, and the least find_height of its cells. Unless it is NULL,
     * `volumes` gets the phase's volume in each. */
    void (*measure_full)(const census *job, const body_node *node, blob *phase, double *lowest,
                         double *volumes);
    void (*find_axis)(const census *job, revolution *axis);
    /* NULL: every cell is a box or a ring. */
    ppic_status (*list_corners)(const census *job, const near_face *face, int32_t *count);
} body_calls;

struct census {
    whole_step *step;
    held_step *held;
    body_memory *memory;
    const body_calls *calls;
    ppic_bodies wanted;
    bool of_gas;
    size_t tracer_count;
    size_t node_count, bare_count, crossing_count;
    size_t piece_count, seam_count; /* This rank's, until they are gathered. */
    size_t first_piece;             /* Of this rank's among all. */
    size_t body_count;
    revolution axis;
};

/* ---- parts.c ---- */

/* Describes all the mixed cells, and gives the owned ones their nodes. */
ppic_status ppic_find_parts(census *job);

/* ---- contact.c ---- */

/* Bit 2 a + b is set if part a of a cell joins part b of that beyond a face. NULL is a full one. */
ppic_status ppic_find_joins(const census *job, const near_face *face, const parted_cell *own,
                            const parted_cell *other, unsigned *contacts);

/* Whether a cell has this part all over a face. NOWHERE is the other phase. */
ppic_status ppic_covers_face(const census *job, const near_face *face, const parted_cell *own,
                             int part, bool *covers);

/* ---- thin_contact.c ---- */

/* The cell on that side is thin, and no film parts the other. */
bool ppic_joins_thin(const census *job, const near_face *face, const parted_cell *const cells[2],
                     int side);

/* ---- links.c ---- */

/* Links the parts to their neighbours, and lists the bare faces. */
ppic_status ppic_link_parts(census *job);

/* Once there are pieces. One without a core lays claims to all that its cells touch. */
ppic_status ppic_claim_strays(census *job);

/* ---- nodes.c ---- */

/* For a run of full cells, or a part, whose length may be 0. */
ppic_status ppic_add_node(census *job, int32_t first, int32_t length);

/* Through a face, from a node whose cell has this centre. */
ppic_status ppic_cross_face(census *job, int32_t node, const double centre[3],
                            const near_face *face, int32_t part);

/* ---- pieces.c ---- */

ppic_status ppic_measure_pieces(census *job);

/* ---- seams.c ---- */

/* Replaces the pieces and the seams by those of all ranks, which call it together. */
ppic_status ppic_gather_pieces(census *job);

/* ---- merge.c ---- */

/* Makes the list and its amounts, and gives each node its body. */
ppic_status ppic_merge_pieces(census *job);

/* ---- removal.c ---- */

/* Asks the host, and takes out what it chooses. All ranks call it together. */
ppic_status ppic_remove_bodies(census *job);

static inline double share_of(const census *job, int32_t number)
{
    return job->of_gas ? 1.0 - job->held->fractions[number] : job->held->fractions[number];
}

static inline bool is_full(const census *job, int32_t number)
{
    const double fraction = job->held->fractions[number];
    return (fraction > 0.5) != job->of_gas && !is_mixed(fraction);
}

/* NULL if the cell is pure. */
static inline parted_cell *find_parted(const census *job, int32_t number)
{
    const int32_t slot = job->held->store->buffers.index.items[number] - 1;
    return slot >= 0 ? &job->memory->cells.items[slot] : NULL;
}

static inline int count_parts(const parted_cell *cell)
{
    return cell != NULL && cell->role == ROLE_PARTED ? 2 : 1;
}

/* Of an owned cell that has the phase. */
static inline int32_t node_of(const census *job, int32_t number, int32_t part)
{
    const int32_t slot = job->held->store->buffers.index.items[number] - 1;
    return slot >= 0 ? 2 * slot + part : job->memory->full_nodes.items[number];
}

/* NULL for a run of full cells. */
static inline const parted_cell *cell_of_node(const census *job, size_t node)
{
    return node / 2 < job->held->store->owned_count ? &job->memory->cells.items[node / 2] : NULL;
}

/* A node's parent never comes after it. */
static inline int32_t find_root(body_node *nodes, int32_t node)
{
    while (nodes[node].parent != node) {
        node = nodes[node].parent = nodes[nodes[node].parent].parent;
    }
    return node;
}

static inline void join_nodes(body_node *nodes, int32_t one, int32_t other)
{
    one = find_root(nodes, one);
    other = find_root(nodes, other);
    nodes[one > other ? one : other].parent = one > other ? other : one;
}

/* Along a direction that no grid has, so that it breaks ties. It grows along each axis. */
static inline double find_height(const double point[3])
{
    return 0.2347 * point[0] + 0.6379431 * point[1] + 0.73344709 * point[2];
}

/* Whether a shift is a period, and not the rounding of a way between two cells. */
static inline bool is_period(const double shift[3], const double way[3])
{
    return dot(shift, shift) > 0.01 * dot(way, way);
}

static inline bool is_carried(const census *job, size_t tracer)
{
    return (job->step->options.tracers[tracer].in_gas != 0) == job->of_gas;
}

#endif
