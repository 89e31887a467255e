/*
 * libppic: volume-of-fluid interfaces made of paraboloids. MIT licence.
 *
 * Most hosts need these calls, which come first:
 *
 *   describe   ppic_make_uniform_block, ppic_view_array, ppic_workspace_create
 *   fill       ppic_fill_fractions
 *   step       ppic_step
 *   draw       ppic_vtk_create, ppic_vtk_add_block, ppic_vtk_write
 *
 * The same for meshes and trees follows, and then the parts of a step, down to the cut of one cell.
 *
 * These rules hold for every call, unless its comment says otherwise.
 *
 * Signs      Liquid lies below a surface, and normals point out of it. Curvature is the sum of
 *            the principal curvatures: +2/R on a drop.
 * Units      Any one length unit. No tolerance depends on it.
 * Numbers    Inputs must be finite and at most PPIC_MAX_MAGNITUDE in size. Valid input raises no
 *            invalid, divide-by-zero or overflow exception.
 * Arguments  The object worked on comes first, then inputs, then options, then outputs.
 * Options    NULL or all zeros means the defaults. Start from = {0}, and leave `reserved` zero:
 *            later releases give it meaning.
 * Ownership  Pointers are borrowed for the call. Outputs must not overlap inputs.
 *            Only workspaces, meshes, trees, ppic_enclosure_create, the ppic_vtk calls and
 *            ppic_check_polyhedron allocate.
 * Failure    A status names the cause, and the caller's data are unchanged.
 * Threads    There is no global state. Any calls may run at once if none writes what another
 *            uses. Give each thread its own workspace, mesh or tree.
 */
#ifndef PPIC_H
#define PPIC_H

#include <stddef.h>
#include <stdint.h>

#define PPIC_VERSION_MAJOR 1
#define PPIC_VERSION_MINOR 1
#define PPIC_VERSION_PATCH 0

#if defined(_WIN32) && defined(PPIC_BUILDING_SHARED)
#define PPIC_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define PPIC_API __attribute__((visibility("default")))
#else
#define PPIC_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Status and limits ---------------------------------------------------------------------- */

/** The largest size of any input number. It keeps fifth powers of lengths finite. */
#define PPIC_MAX_MAGNITUDE 1e50

/** A cell is mixed when its volume fraction is more than this above 0 and below 1. */
#define PPIC_FRACTION_TOLERANCE 1e-12

/** A fraction may lie this far outside [0, 1]. The cell counts as pure, and keeps its volume. */
#define PPIC_MAX_OVERSHOOT 1e-4

/** Later releases may add values at the end. */
enum ppic_status {
    PPIC_OK = 0,
    PPIC_NULL_POINTER = 1,         /**< A required pointer is NULL. */
    PPIC_NOT_FINITE = 2,           /**< A number is NaN or infinite. */
    PPIC_OUT_OF_RANGE = 3,         /**< A number is too large, or of a sign it cannot have. */
    PPIC_BAD_COUNT = 4,            /**< A count is negative or too small. */
    PPIC_BAD_INDEX = 5,            /**< An index lies outside its array or block. */
    PPIC_BAD_OPTION = 6,           /**< An option is unknown, or `reserved` is not zero. */
    PPIC_BAD_FRACTION = 7,         /**< A fraction is over PPIC_MAX_OVERSHOOT outside [0, 1]. */
    PPIC_BAD_AXES = 8,             /**< Axes are not orthonormal and right-handed, to 1e-6. */
    PPIC_ZERO_NORMAL = 9,          /**< A direction has no length. */
    PPIC_INVERTED_BOX = 10,        /**< A box has hi < lo. */
    PPIC_OPEN_POLYHEDRON = 11,     /**< An edge has no partner running the other way. */
    PPIC_INVERTED_POLYHEDRON = 12, /**< The faces run clockwise: the volume is negative. */
    PPIC_ZERO_VOLUME = 13,         /**< A cell without volume has no volume fraction. */
    PPIC_UNORDERED_NODES = 14,     /**< Node coordinates do not increase. */
    PPIC_TOO_FEW_GHOSTS = 15,      /**< The call reads more ghost layers than the block has. */
    PPIC_CFL_EXCEEDED = 16,        /**< The time step is beyond the scheme's limit. */
    PPIC_NOT_MIXED = 17,           /**< The cell holds one phase, or has no stored interface. */
    PPIC_MISSING_STAGE = 18,       /**< The workspace lacks the result of an earlier stage. */
    PPIC_TOO_LARGE = 19,           /**< A size would overflow an index. */
    PPIC_BUFFER_TOO_SMALL = 20,    /**< The output array cannot hold the result. */
    PPIC_OUT_OF_MEMORY = 21,       /**< An allocation failed. */
    PPIC_WRITE_FAILED = 22,        /**< A file could not be opened or written. */
    PPIC_CALLBACK_FAILED = 23,     /**< The caller's function reported a failure. */
    PPIC_FLOW_THROUGH_WALL = 24,   /**< The velocity across a wall is over a float's rounding. */
    PPIC_NOT_CONTIGUOUS = 25,      /**< A Fortran array that is to be borrowed has gaps. */
    PPIC_CROSSES_AXIS = 26,        /**< A cell of an axisymmetric grid reaches below r = 0. */
    PPIC_NOT_ONE_LAYER = 27,       /**< The cells are not the flat layer or wedge that is stated. */
    PPIC_STALE_INTERFACE = 28,     /**< A fraction has changed since its interface was found. */
    PPIC_SHARED_ARRAY = 29,        /**< An output lies in the same place as another argument. */
    PPIC_MISPLACED_EDGE = 30,      /**< An edge of the boundary lies inside the fluid. */
    PPIC_UNUSED_ANGLE = 31,        /**< A contact angle is given for a side that is not wetted. */
    PPIC_GHOSTS_NOT_FILLED = 32,   /**< There are ghosts, and `exchange` is NULL or missed one. */
    PPIC_OTHER_RANK_FAILED = 33,   /**< Another rank's step failed, so this one stopped too. */
    PPIC_RANKS_DISAGREE = 34,      /**< Ranks gave different time steps, options or outputs. */
    PPIC_BAD_LEAVES = 35,          /**< A tree's leaves overlap, or leave a gap. */
    PPIC_OPEN_SURFACE = 36,        /**< An odd number of triangles meet at an edge. */
    PPIC_TANGLED_SURFACE = 37,   /**< A surface passes through itself, and is partly inside out. */
    PPIC_NESTED_SOLIDS = 38,     /**< A shell within a solid faces the same way: cavity or not? */
    PPIC_EMPTY_SURFACE = 39,     /**< The triangles enclose no volume. */
    PPIC_TOO_MANY_TRIANGLES = 40 /**< Over PPIC_MAX_TRIANGLES, or too many in one place. */
};
typedef enum ppic_status ppic_status; /* Apart from the enum, or Basilisk's qcc misreads it. */

/** A static sentence that explains the status. Never NULL. */
PPIC_API const char *ppic_status_message(ppic_status status);

/** The kernels in use on this processor: "avx512", "avx2", "neon" or "portable". */
PPIC_API const char *ppic_kernel_name(void);

/* ---- Describe a block ------------------------------------------------------------------------ */

typedef struct ppic_box {
    double lo[3], hi[3];
} ppic_box;

/**
 * A view of the host's array: the value at (i, j, k) is
 * data[i * stride[0] + j * stride[1] + k * stride[2]], and indices may be negative. On faces,
 * (i, j, k) is the low face of that cell. A call writes only to the fields it names as outputs.
 */
typedef struct ppic_field {
    double *data;
    ptrdiff_t stride[3];
} ppic_field;

/**
 * Makes the cells of a 2D grid in x and y into rings. Fractions are then shares of a ring, and
 * volumes, areas and lengths those of a whole turn. An interface is its meridian's parabola, drawn
 * out along z, but its curvature is that of the revolved surface. Cells beyond the axis are
 * mirrors.
 */
enum ppic_axisymmetry {
    PPIC_NO_AXIS = 0,
    PPIC_ABOUT_X = 1, /**< The radius is y. */
    PPIC_ABOUT_Y = 2  /**< The radius is x. */
};
typedef enum ppic_axisymmetry ppic_axisymmetry;

enum ppic_edge_kind {
    PPIC_EDGE_NONE = 0,  /**< Fits read the ghost cells. */
    PPIC_EDGE_FREE = 1,  /**< Fits are one-sided: for inflows, outflows and walls with no angle. */
    PPIC_EDGE_WETTED = 2 /**< The same, and the interface is drawn to a contact angle. */
};
typedef enum ppic_edge_kind ppic_edge_kind;

/**
 * Where the fluid ends, as the fits see it. It is given in the grid's indices, so that one serves
 * every block. Start from = {0}. Angles are in the liquid, in radians: above 0 and below pi.
 *
 * Ghost cells beyond an edge must still be filled. A block at a free edge is at least 2 cells
 * thick, unless the fluid is not. With solid cells, the stages that fit read 1 more layer of
 * `solid`.
 */
typedef struct ppic_boundary {
    int32_t kind[3][2]; /**< By [axis][low, high], each a ppic_edge_kind. */
    int32_t face[3][2]; /**< The index of the faces on that edge. */
    double angle[3][2];
    int32_t solid_kind; /**< Of the faces of solid cells, which are free unless wetted. */
    double solid_angle;
    /**
     * If data is not NULL, each wetted face across that axis has its own angle in place of those
     * above. It is read beside the interface, in as many ghost layers as the fractions.
     */
    ppic_field face_angles[3];
    int64_t reserved[4];
} ppic_boundary;

/**
 * The cells lo <= (i, j, k) < hi of a rectilinear grid: at least one. Start from = {0}.
 *
 * A call states how many ghost layers it reads, corners included, and reads no others. With them,
 * a block has at most 2^31 - 1 cells. For 2D, make one axis one cell thick with no ghosts: nothing
 * then varies or flows along it. Results do not depend on how a grid is split into blocks, if
 * each ghost cell has the width of the cell that it repeats, to the bit.
 */
typedef struct ppic_block {
    const double *nodes[3]; /**< Cell i spans nodes[axis][i] to [i + 1], in ghost layers too. */
    int32_t lo[3], hi[3];
    int32_t ghosts[3]; /**< The layers on either side where nodes and fields hold values. */
    ppic_field solid;  /**< Cells where it is not 0 are ignored and sealed. NULL data: none. */
    int64_t reserved[2];
    int64_t axisymmetry;           /**< A ppic_axisymmetry. z must be the thin axis. */
    const ppic_boundary *boundary; /**< Edges and contact angles, or NULL. */
} ppic_block;

/**
 * Cuts a box into equal cells, from index 0, with 2 ghost layers. An axis with one cell gets no
 * ghosts, which makes the block 2D. The block borrows `nodes`.
 *
 * @param[out] nodes  Room for `capacity` numbers: cells[0] + cells[1] + cells[2] + 15 are enough.
 */
PPIC_API ppic_status ppic_make_uniform_block(const ppic_box *box, const int32_t cells[3],
                                             size_t capacity, double *nodes, ppic_block *block);

/**
 * Views an array of `length` numbers, one for each of the block's cells and ghosts, x fastest. It
 * serves for faces too. PPIC_BAD_COUNT refuses any other length. The field borrows the array.
 */
PPIC_API ppic_status ppic_view_array(const ppic_block *block, size_t length, double *array,
                                     ppic_field *field);

enum ppic_side_kind {
    PPIC_SIDE_HOST = 0,     /**< Left alone: the host fills these ghosts. */
    PPIC_SIDE_PERIODIC = 1, /**< The opposite side must be periodic too. */
    PPIC_SIDE_WALL = 2,     /**< A mirror; the velocity across it is 0, and changes sign. */
    PPIC_SIDE_INFLOW = 3,   /**< Cells take `inflow`, the liquid's share; velocities repeat. */
    PPIC_SIDE_OUTFLOW = 4   /**< The last value repeats. */
};
typedef enum ppic_side_kind ppic_side_kind;

/** What lies beyond a block, by [axis][low, high]. */
typedef struct ppic_sides {
    int32_t kind[3][2]; /**< Each a ppic_side_kind. */
    double inflow[3][2];
} ppic_sides;

/** Scratch memory, and the interfaces of one block. It grows as needed and is then reused. */
typedef struct ppic_workspace ppic_workspace;

PPIC_API ppic_status ppic_workspace_create(ppic_workspace **workspace);

/** NULL is allowed. */
PPIC_API void ppic_workspace_destroy(ppic_workspace *workspace);

/** The bytes it holds now. */
PPIC_API size_t ppic_workspace_bytes(const ppic_workspace *workspace);

/** The cell at fault in the workspace's last call, or PPIC_BAD_INDEX if no cell was. */
PPIC_API ppic_status ppic_failed_cell(const ppic_workspace *workspace, int32_t cell[3]);

/* ---- Fill it --------------------------------------------------------------------------------- */

/**
 * Liquid where `function` is negative. It is called anywhere in the box around a cell, and must
 * return valid numbers. It should be smooth near the surface, or piecewise so.
 */
typedef struct ppic_shape {
    double (*function)(const double point[3], void *context);
    void *context;
} ppic_shape;

/** Writes the shape's volume fraction into each cell that is not solid. No ghosts. */
PPIC_API ppic_status ppic_fill_fractions(ppic_workspace *workspace, const ppic_block *block,
                                         const ppic_shape *shape, const ppic_field *fraction);

/** The same with the moments of ppic_moment_fields, which place what is thinner than a cell. */
PPIC_API ppic_status ppic_fill_moments(ppic_workspace *workspace, const ppic_block *block,
                                       const ppic_shape *shape, const ppic_field *fraction,
                                       const ppic_field moments[9]);

/** Where a level set has its values. */
enum ppic_location { PPIC_AT_CELLS = 0, PPIC_AT_NODES = 1 };
typedef enum ppic_location ppic_location;

/**
 * The same from the point values of a level set, negative in the liquid, at fourth order. They need
 * not be a distance, and may be clipped from 3 cells off the surface. `moments` may be NULL.
 *
 * It reads the cells' middles in 2 ghost layers, or the nodes from lo - 1 to hi + 1, where (i, j,
 * k) is that cell's lowest corner. It reads nothing within solid cells, beyond the edges of
 * `boundary` or beyond the axis, and a block there is at least 2 cells thick. A block without any
 * ghosts is a whole grid, whose nodes run from lo to hi.
 *
 * @param[in] location  A ppic_location.
 */
PPIC_API ppic_status ppic_fill_from_level_set(ppic_workspace *workspace, const ppic_block *block,
                                              const ppic_field *level_set, int32_t location,
                                              const ppic_field *fraction,
                                              const ppic_field moments[9]);

/* ---- Step ------------------------------------------------------------------------------------ */

/** The flow during one step. Volume changes by no more than its divergence near the interface. */
typedef struct ppic_flow {
    ppic_field velocity[3]; /**< The normal velocity on the faces across each axis. */
    double time_step;       /**< Not negative. */
} ppic_flow;

enum ppic_method {
    PPIC_REFINED = 0,   /**< Jibben's fit, corrected for cell volumes and for roundness. */
    PPIC_JIBBEN = 1,    /**< Jibben's fit to the neighbours' planes. */
    PPIC_PLIC = 2,      /**< The plane itself, without curvature. */
    PPIC_HIGH_ORDER = 3 /**< PPIC_REFINED on 3x3x3 cells, then a quartic fit to its patches. */
};
typedef enum ppic_method ppic_method;

typedef struct ppic_fit_options {
    int32_t method; /**< A ppic_method. */
    /**
     * On grids, 1 fits 3x3x3 cells and 2 fits 5x5x5. 0: 1 if refined, and otherwise 2. For
     * PPIC_HIGH_ORDER it is the second pass's, and block calls read 1 more layer than they state.
     */
    int32_t radius;
    int64_t reserved[4];
} ppic_fit_options;

/** What the flow's divergence stands for. */
enum ppic_divergence {
    PPIC_RESIDUAL = 0, /**< A solver's error. It goes to the phase that fills more of the cell. */
    PPIC_EXPANSION = 1 /**< Both phases expand alike, and their tracers are diluted. */
};
typedef enum ppic_divergence ppic_divergence;

/**
 * Something that one phase carries, such as heat, a species or a component of momentum. Its total,
 * the sum of value times the phase's volume, is kept, to within any residual divergence. On a mesh
 * or a tree, the value of cell or face n is data[n * stride[0]].
 */
typedef struct ppic_tracer {
    /** Per volume of the phase, updated in place. Where the phase is absent it may be anything. */
    ppic_field values;
    /**
     * The value that enters: on a block, in the ghosts beyond inflow sides; otherwise by face.
     * Strides of 0 make it constant. NULL data: that of the cell inside, or of its wet neighbours
     * if it is dry. PPIC_NULL_POINTER refuses that where none is wet.
     */
    ppic_field inflow;
    int32_t in_gas; /**< 0 if the liquid carries it, or 1. */
    double lost;    /**< An output: the amount that went with debris, phase change and bodies taken
                       out. */
    int64_t reserved[4];
} ppic_tracer;

/** What a cell holds. A film, a thread or a bead of gas has the negative of its value. */
enum ppic_contents {
    PPIC_ONE_PHASE = 0,
    PPIC_SURFACE = 1,
    PPIC_FILM = 2,
    PPIC_THREAD = 3,
    PPIC_BEAD = 4
};
typedef enum ppic_contents ppic_contents;

/**
 * Nine more numbers in each mixed cell, which tell where in it the liquid lies. With them a step
 * keeps films, threads and beads that are thinner than a cell. One that is given a tension smooths
 * the moments of a resolved surface, which would otherwise grow rough. Start from = {0}. On a mesh
 * or a tree, the value of cell n is data[n * stride[0]]. Ghosts are neither read nor written.
 */
typedef struct ppic_moment_fields {
    /**
     * Updated in place: the cell's means of (c - f) times x, y, z, xx, xy, xz, yy, yz and zz. Here
     * c is 1 in the liquid and 0 in the gas, f is the fraction, and (x, y, z) is from the middle of
     * a box or the centroid of a mesh's cell. All zeros in a mixed cell means that they are not
     * known. So set them to zero at a start from fractions alone, and after anything else has moved
     * the fractions. Pure cells are not read. On a 2D block or tree, those along the thin axis may
     * have NULL data.
     */
    ppic_field moments[9];
    /**
     * A length: thinner films and threads break into beads. 0: a twentieth of their own cell's
     * width across them. Negative: none breaks.
     */
    double breaking_thickness;
    /**
     * Outputs, or NULL data: a ppic_contents, and a film's thickness or else the radius. Both tell
     * of the cell alone: one that holds a single side of a film has a PPIC_SURFACE.
     */
    ppic_field kind, size;
    int64_t reserved[8];
} ppic_moment_fields;

/**
 * Evaporation and condensation. A step first moves the interface along its normal, and then with
 * the flow. Start from = {0}. Fields are addressed as in ppic_moment_fields.
 */
typedef struct ppic_phase_change {
    /**
     * An input: that of the interface through the flow, positive where the liquid grows. It is read
     * in the owned cells that are mixed at the step's start, and in both cells of a face between a
     * full and an empty one. Strides of 0 make it constant.
     */
    ppic_field speed;
    /** An output, or NULL data: the volume of liquid that each owned cell gained by it. */
    ppic_field converted;
    int64_t reserved[8];
} ppic_phase_change;

/**
 * Outputs: the interface at the step's end, even of a step of no time, for gradients on one side of
 * it. Fields with NULL data are skipped. Start from = {0}. They are addressed as in
 * ppic_moment_fields.
 */
typedef struct ppic_geometry_fields {
    /**
     * Of each owned cell's patch, in the grid's coordinates, and its mean normal, of unit length.
     * Both are 0 where there is none. Of a film's two patches, that nearer to the cell's centre.
     */
    ppic_field centroid[3], normal[3];
    /**
     * From the cell's centre, and negative in the liquid. Beyond two cells it is rough, and soon
     * only +-PPIC_MAX_MAGNITUDE. Its ghosts are filled as the curvature's are.
     */
    ppic_field distance;
    /**
     * The liquid's share of each face, written where a flux would be: on a mesh or a tree, all in
     * wetted[0]. It is 1/2 between a full cell and an empty one.
     */
    ppic_field wetted[3];
    int64_t reserved[8];
} ppic_geometry_fields;

/**
 * One exchange between ranks, or between threads with a block each. The host need not know what the
 * numbers mean. It does two things, and all ranks are called equally often with the same width:
 *
 * It copies each cell's `width` numbers to the ghosts that stand for that cell. On a block these
 * are the 2 layers beyond the host's sides, with the edges and corners where two or three such
 * sides meet. And it replaces each of `largest` by its maximum over all ranks.
 */
typedef struct ppic_halo {
    /** Cell after cell, ghosts too: a block's with 2 layers round them, x fastest. */
    double *values;
    ppic_field field; /**< A block's first numbers, by (i, j, k). The others follow each. */
    int32_t width;    /**< From 0, with nothing to copy, to PPIC_MAX_HALO_WIDTH. */
    /**
     * A saving that a host may ignore: unless this is NULL, only the cells with a 1 here need be
     * copied. It has a byte for each cell, and a ghost's is that of its original.
     */
    const uint8_t *wanted;
    double largest[4];
    int64_t reserved[4];
} ppic_halo;

#define PPIC_MAX_HALO_WIDTH 22

/**
 * A connected body of one phase. Across periodic sides it is put together, with its centroid in the
 * box. About an axis it is the revolved body, on a wedge too; in 2D, a prism of the grid's depth.
 */
typedef struct ppic_body {
    double volume, centroid[3];
    double area;              /**< Of its interface, without what it wets of walls. */
    double second_moments[6]; /**< Integrals of xx, xy, xz, yy, yz and zz, about the centroid. */
    /** 1 along each axis where it meets its own image. There it is measured as it lies. */
    int32_t wraps[3];
    int32_t is_taken; /**< 1 if this step took it out. */
    int64_t reserved[4];
} ppic_body;

/**
 * Finds the bodies at the step's end, and may take some out before the force is found. They come
 * largest first, in one order on every rank and for every split. Start from = {0}.
 */
typedef struct ppic_bodies {
    int32_t of_gas;   /**< 0 for drops, or 1 for bubbles. */
    int32_t capacity; /**< The bodies that `list` and `amounts` have room for. */
    int32_t count;    /**< An output: all the bodies, which may be more than that. */
    ppic_body *list;  /**< An output, or NULL. */
    /**
     * An output, or NULL: tracer_count numbers for each body. Each is the tracer's amount in it, or
     * for a tracer of the other phase its mean value around it.
     */
    double *amounts;
    /**
     * Outputs, or NULL data, addressed as in ppic_moment_fields: the number of a cell's body,
     * from 1, or 0 for none. Where a film parts a cell, the second field has its smaller side.
     */
    ppic_field labels[2];
    /**
     * Or NULL. Every rank asks it of every body in turn, and all must answer alike: 1 to take the
     * body out, or 0. If one that is taken lies beyond the end of a list, the step fails with
     * PPIC_BUFFER_TOO_SMALL, and sets `count` alone.
     */
    int (*choose)(const ppic_body *body, const double *amounts, void *context);
    /**
     * Needed with several ranks, and called twice: it replaces each value by its sum over them. It
     * returns 0 if done, and must fail on all ranks or on none.
     */
    int (*sum)(size_t count, double *values, void *context);
    void *context;            /**< For those two. */
    int32_t rank, rank_count; /**< With `sum`: this one's number, from 0, and how many step. */
    int64_t reserved[8];
} ppic_bodies;

typedef struct ppic_step_options {
    double tension; /**< Not negative. Above 0, it needs a force to write. */
    /**
     * An input, or NULL data: the tension at the cells' centres, in place of `tension`. The force
     * gains its surface gradient. It is read in the owned cells that hold the interface at the
     * step's end, or touch one that does, and must not be negative there. It is addressed as in
     * ppic_moment_fields.
     */
    ppic_field tension_field;
    int64_t step_index;          /**< The host's count of steps, which orders split sweeps. */
    const ppic_fit_options *fit; /**< NULL: PPIC_HIGH_ORDER. */
    ppic_tracer *tracers;
    int32_t tracer_count;
    int32_t divergence;    /**< A ppic_divergence. */
    int32_t splits_sweeps; /**< 1: a block takes PPIC_SPLIT in place of PPIC_UNSPLIT. */
    int32_t keeps_debris;  /**< 1: specks stay. Otherwise as ppic_remove_debris with 1e-4. */
    /**
     * Needed where there are ghosts of other ranks. It returns 0 if done, and must fail on all
     * ranks or on none. A rank with no cells takes no step, and stays out of it.
     */
    int (*exchange)(ppic_halo *halo, void *context);
    void *context;
    /** NULL: the fractions alone are carried. With moments, specks always stay. */
    const ppic_moment_fields *moments;
    const ppic_phase_change *phase_change; /**< Or NULL. */
    const ppic_geometry_fields *geometry;  /**< Or NULL. */
    ppic_bodies *bodies;                   /**< Or NULL. */
    int64_t reserved[8];
} ppic_step_options;

/** What a step did on this rank. */
typedef struct ppic_step_report {
    double debris[2]; /**< The volumes of liquid and of gas that were taken out. */
    int32_t substeps; /**< Of the flow. The same on all ranks. */
    int32_t reconstructions;
    int64_t reserved[4];
} ppic_step_report;

/** A block's fields in a step. All but the first may have NULL data. Start from = {0}. */
typedef struct ppic_step_fields {
    ppic_field fraction; /**< Updated in place. */
    /** An input: the liquid's share in both ghost layers of inflow sides, in place of theirs. */
    ppic_field inflow;
    ppic_field flux[3];  /**< The volume of liquid that crossed faces lo to hi. */
    ppic_field force[3]; /**< On those faces, as in ppic_compute_forces, at the step's end. */
    ppic_field curvature, area;
    /**
     * For a staggered grid, whose momentum cell at a face is half of each cell beside it. `density`
     * is that cell's, at the step's end. mass_flux[a][b] is the mass that crossed the low side
     * along b of the momentum cells of the faces across a, for indices lo to hi, and hi + 1 if b is
     * a.
     */
    ppic_field density[3], mass_flux[3][3];
    double liquid_density, gas_density; /**< Inputs to those two. */
    /** 1: other blocks view the same arrays, so no ghost is written, nor face hi at theirs. */
    int32_t are_shared;
    int64_t reserved[16];
} ppic_step_fields;

/**
 * One whole step: it moves the fractions and the tracers, in as many substeps as the flow needs,
 * clears debris, and finds the force. A time step of 0 finds the force alone, but still needs the
 * velocity's views. The workspace then holds the interfaces, and the next step reuses them if
 * nothing has changed. `report` may be NULL.
 *
 * The block needs 2 ghost layers, and is at least 2 cells thick at a host's side. The step reads
 * the nodes and `solid` there, but no other field, nor face hi unless the grid ends at it. It fills
 * both layers of the fraction, and but for inflow sides those of the tracers, the curvature and the
 * area.
 *
 * Results have the same bits on any split into blocks, and after a restart from the same fields and
 * step_index; but sums over a body, and the tracers that fill its place, agree to rounding. If one
 * rank fails, all return with their fields unchanged.
 */
PPIC_API ppic_status ppic_step(ppic_workspace *workspace, const ppic_block *block,
                               const ppic_sides *sides, const ppic_flow *flow,
                               const ppic_step_options *options, const ppic_step_fields *fields,
                               ppic_step_report *report);

/** The longest stable step: sqrt((liquid_density + gas_density) spacing^3 / (4 pi tension)). */
PPIC_API ppic_status ppic_capillary_time_step(double tension, double spacing, double liquid_density,
                                              double gas_density, double *time_step);

/* ---- Draw ------------------------------------------------------------------------------------ */

/** Collects triangulated patches, each with its normals, curvature and cell. */
typedef struct ppic_vtk ppic_vtk;

/** `resolution` is as in ppic_triangulate_patch. */
PPIC_API ppic_status ppic_vtk_create(int32_t resolution, ppic_vtk **vtk);

/** NULL is allowed. */
PPIC_API void ppic_vtk_destroy(ppic_vtk *vtk);

/** Adds the interfaces that the workspace holds for the block's cells. */
PPIC_API ppic_status ppic_vtk_add_block(ppic_vtk *vtk, const ppic_workspace *workspace,
                                        const ppic_block *block);

/** Writes a .vtp file, as text. */
PPIC_API ppic_status ppic_vtk_write(const ppic_vtk *vtk, const char *path);

/** Writes the same arrays as raw bytes, in about half the size. */
PPIC_API ppic_status ppic_vtk_write_binary(const ppic_vtk *vtk, const char *path);

/** Writes a .pvd time series of `files`, which are named relative to it. */
PPIC_API ppic_status ppic_vtk_write_series(size_t count, const double *times,
                                           const char *const *files, const char *path);

/* ---- The same on a mesh ---------------------------------------------------------------------- */

/** What a mesh of polyhedra stands for. In a layer, nothing varies from one side to the other. */
enum ppic_mesh_kind {
    PPIC_MESH_ANY = 0,  /**< The library finds out from the cells. */
    PPIC_MESH_3D = 1,   /**< Even where it is one cell thick. */
    PPIC_MESH_FLAT = 2, /**< 2D: one layer between parallel planes, however thick and turned. */
    PPIC_MESH_WEDGE = 3 /**< Axisymmetric: one layer between planes that meet in the axis. */
};
typedef enum ppic_mesh_kind ppic_mesh_kind;

/**
 * A mesh of polyhedra, with each face listed once. Start from = {0}. A baffle is two boundary
 * faces, which may share their points.
 *
 * The cells from owned_count on are ghosts: copies of other ranks' cells, or periodic images. Give
 * two layers, each of the cells that share a point with the last. In every call, an array holds
 * values for all cells, faces or points, those of the ghosts too.
 */
typedef struct ppic_mesh_layout {
    const double *points;       /**< x, y, z of each point. */
    const int32_t *face_starts; /**< face_count + 1 offsets into face_points. */
    const int32_t *face_points; /**< Counter-clockwise seen from outside the owner. */
    const int32_t *owners;      /**< Of each face. */
    const int32_t *neighbours;  /**< Of each face: index_base - 1 on the boundary. */
    const double *face_centres; /**< About which warped faces are fanned. NULL: the mean corner. */
    /**
     * Those that advection conserves. NULL: the polyhedra's. One below 99% of its polyhedron's is
     * taken for pores: the interface there moves faster by the inverse of that share, unless it
     * carries moments. So give the same units as the points, and a wedge's own volumes.
     */
    const double *cell_volumes;
    int32_t point_count, face_count, cell_count;
    int32_t owned_count; /**< 0: there are no ghosts. */
    int32_t index_base;  /**< The first offset, point, face and cell: 0, or 1 for Fortran. */
    int64_t reserved[3];
    int64_t kind; /**< A ppic_mesh_kind. */
} ppic_mesh_layout;

/** A copy of a mesh, with its interfaces and scratch memory. Make a new one if the mesh changes. */
typedef struct ppic_mesh ppic_mesh;

/**
 * Checks every index and number, and that each cell is closed and has a positive volume.
 *
 * @param[out] fault  The cell and the face at fault, each index_base - 1 if none is. May be NULL.
 */
PPIC_API ppic_status ppic_mesh_create(const ppic_mesh_layout *layout, ppic_mesh **mesh,
                                      int32_t fault[2]);

/** NULL is allowed. */
PPIC_API void ppic_mesh_destroy(ppic_mesh *mesh);

/** The bytes it holds now. */
PPIC_API size_t ppic_mesh_bytes(const ppic_mesh *mesh);

/** Its ppic_mesh_kind, as stated or found: never PPIC_MESH_ANY. */
PPIC_API ppic_status ppic_mesh_get_kind(const ppic_mesh *mesh, int32_t *kind);

/** The cell and the face at fault in the mesh's last call, as in ppic_mesh_create. */
PPIC_API ppic_status ppic_mesh_get_fault(const ppic_mesh *mesh, int32_t fault[2]);

/** Writes the shape's volume fraction into each owned cell. */
PPIC_API ppic_status ppic_mesh_fill_fractions(ppic_mesh *mesh, const ppic_shape *shape,
                                              double *fractions);

/** The same with moments, as in ppic_fill_moments. */
PPIC_API ppic_status ppic_mesh_fill_moments(ppic_mesh *mesh, const ppic_shape *shape,
                                            double *fractions, const ppic_field moments[9]);

/**
 * As ppic_fill_from_level_set, with a value for each cell or each point.
 *
 * @param[in] centres  x, y, z of the place of each cell's value. For points it may be NULL.
 */
PPIC_API ppic_status ppic_mesh_fill_from_level_set(ppic_mesh *mesh, const double *level_set,
                                                   int32_t location, const double *centres,
                                                   double *fractions, const ppic_field moments[9]);

/**
 * Copies a contact angle, as in ppic_wall_face, for each boundary face: 0 for none. Inner faces are
 * not read. NULL removes all.
 */
PPIC_API ppic_status ppic_mesh_set_contact_angles(ppic_mesh *mesh, const double *angles);

/** The flow during one step. Volume changes by no more than its divergence near the interface. */
typedef struct ppic_mesh_flow {
    const double *face_fluxes;      /**< Volume per time, out of the owner. 0 on a wall. */
    const double *point_velocities; /**< 3 for each point. NULL: fitted to the face fluxes. */
    /**
     * For each face, a ghost's too, the liquid's share of what enters there.
     * NULL: a guess from the surface inside, which holds a steady stream in place.
     */
    const double *inflow;
    double time_step; /**< Not negative. Near the interface, the CFL number is at most 1. */
    int64_t reserved[4];
} ppic_mesh_flow;

/** A mesh's or a tree's arrays in a step. All but the first may be NULL. Start from = {0}. */
typedef struct ppic_step_arrays {
    double *fractions; /**< By cell, updated in place. */
    /** An input, by face: what the host's pressure gradient divides by. NULL: between centres. */
    const double *distances;
    /** By face, as in ppic_mesh_compute_fluxes and ppic_mesh_compute_forces. */
    double *fluxes, *forces;
    double *curvatures, *areas; /**< By cell. */
    int64_t reserved[16];
} ppic_step_arrays;

/**
 * ppic_step on a mesh, with the unsplit scheme. It reads no ghost cell's value, and fills them all.
 * A periodic image must be a shifted copy: for one that is turned, use the stages.
 */
PPIC_API ppic_status ppic_mesh_step(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                    const ppic_step_options *options,
                                    const ppic_step_arrays *arrays, ppic_step_report *report);

/** Adds the interfaces of the mesh's owned cells. */
PPIC_API ppic_status ppic_vtk_add_mesh(ppic_vtk *vtk, const ppic_mesh *mesh);

/* ---- The same on a tree ---------------------------------------------------------------------- */

/** A cell of a tree. Each level halves the widths, and its indices count from the box's corner. */
typedef struct ppic_leaf {
    int32_t index[3], level;
} ppic_leaf;

/**
 * A quadtree or an octree over a box, or a forest of them. Levels may differ by any number. Start
 * from = {0}. Leaves are numbered from 0 in the host's order, and arrays by cell follow that.
 *
 * The leaves from owned_count on are ghosts: copies of other ranks'. Give two layers of leaves that
 * touch, and any others within two widths of an owned leaf. Periodic sides need no images.
 */
typedef struct ppic_tree_layout {
    const ppic_leaf *leaves;
    int32_t leaf_count;
    int32_t owned_count; /**< 0: there are no ghosts. */
    ppic_box box;        /**< In 2D, z is its depth. */
    int32_t roots[3];    /**< The cells of level 0. A level has at most 2^30 along an axis. */
    int32_t dimensions;  /**< 2 or 3. In 2D, roots[2] is not read and index[2] is 0. */
    int32_t axisymmetry; /**< A ppic_axisymmetry, in 2D. The axis is a wall. */
    ppic_sides sides;    /**< Of the whole box, so none is the host's. */
    double angles[3][2]; /**< The contact angle on each wall or inflow, or 0 for none. */
    /**
     * If not 0, what no leaf covers is solid, and ghosts are needed within three widths. A face on
     * a solid is an inflow, and so a wall while its flux is 0. Its angle is a right one unless set.
     */
    int64_t has_solids;
    int64_t reserved[7];
} ppic_tree_layout;

/** A copy of the leaves, with their interfaces. Make a new one when the host adapts. */
typedef struct ppic_tree ppic_tree;

/** @param[out] fault  The leaf at fault, or -1. May be NULL. */
PPIC_API ppic_status ppic_tree_create(const ppic_tree_layout *layout, ppic_tree **leaf_tree,
                                      int32_t *fault);

/** NULL is allowed. */
PPIC_API void ppic_tree_destroy(ppic_tree *leaf_tree);

/** The bytes it holds now. */
PPIC_API size_t ppic_tree_bytes(const ppic_tree *leaf_tree);

/** The leaf and the face at fault in the tree's last call, each -1 if none was. */
PPIC_API ppic_status ppic_tree_get_fault(const ppic_tree *leaf_tree, int32_t fault[2]);

/** Between levels, each side of a finer leaf is a face. Its flux is positive along the axis. */
typedef struct ppic_tree_face {
    int32_t leaves[2]; /**< Below and above it; -1 outside the box. */
    int32_t axis;
    ppic_box box; /**< Of no width along the axis. */
    double area;  /**< About an axis, of a whole turn. */
} ppic_tree_face;

/** The order of arrays by face. `faces` and `count` behave as in ppic_trace_patch. */
PPIC_API ppic_status ppic_tree_list_faces(const ppic_tree *leaf_tree, size_t capacity,
                                          ppic_tree_face *faces, size_t *count);

/**
 * Copies a contact angle for each face, a ghost's too, on the sides that have one in the layout: 0
 * for the layout's. Inner faces are not read. NULL removes all. If one changes, the interfaces are
 * lost.
 */
PPIC_API ppic_status ppic_tree_set_contact_angles(ppic_tree *leaf_tree, const double *angles);

/** Writes the shape's volume fraction into each owned leaf. */
PPIC_API ppic_status ppic_tree_fill_fractions(ppic_tree *leaf_tree, const ppic_shape *shape,
                                              double *fractions);

/** The same with moments, as in ppic_fill_moments. */
PPIC_API ppic_status ppic_tree_fill_moments(ppic_tree *leaf_tree, const ppic_shape *shape,
                                            double *fractions, const ppic_field moments[9]);

/** As ppic_fill_from_level_set. Each leaf, ghosts too, has one value, or 4 or 8 with x fastest. */
PPIC_API ppic_status ppic_tree_fill_from_level_set(ppic_tree *leaf_tree, const double *level_set,
                                                   int32_t location, double *fractions,
                                                   const ppic_field moments[9]);

/**
 * ppic_step on a tree, with the split scheme. It reads no ghost's value, and fills them all. The
 * flow has no point velocities, and is read on the faces of owned leaves. Its `inflow` is read on
 * inflow sides, in place of theirs. Debris is measured in cells of the finest leaf's level.
 */
PPIC_API ppic_status ppic_tree_step(ppic_tree *leaf_tree, const ppic_mesh_flow *flow,
                                    const ppic_step_options *options,
                                    const ppic_step_arrays *arrays, ppic_step_report *report);

/**
 * Refines and coarsens: the fractions of any cells that the leaves cover, from the last step or
 * reconstruction. A finer cell is cut from its leaf's paraboloid, and a coarser one is the mean of
 * its leaves. With a tracer, it gives that tracer's values instead. Totals are kept to rounding.
 */
PPIC_API ppic_status ppic_tree_sample(ppic_tree *leaf_tree, const ppic_tracer *tracer, size_t count,
                                      const ppic_leaf *cells, double *values);

/**
 * The same for fractions and moments, from the last step, which must have carried moments. A finer
 * cell is cut from what its leaf holds. The value of cells[n] goes to data[n * stride[0]].
 */
PPIC_API ppic_status ppic_tree_sample_moments(ppic_tree *leaf_tree, size_t count,
                                              const ppic_leaf *cells, double *fractions,
                                              const ppic_field moments[9]);

/** Adds the interfaces of the tree's owned leaves. */
PPIC_API ppic_status ppic_vtk_add_tree(ppic_vtk *vtk, const ppic_tree *leaf_tree);

/* ---- Cells ---------------------------------------------------------------------------------- */

/**
 * A closed polyhedron, convex or not. It borrows the caller's arrays. Start from = {0}.
 *
 * A face with more than three vertices is the fan of triangles about their mean, so it may be
 * warped. Each point counts with the winding number of the faces around it, so the polyhedron may
 * intersect itself. Vertices that no face uses are not read.
 *
 * The last five fields pick one cell out of a whole mesh, without a copy.
 */
typedef struct ppic_polyhedron {
    const double *vertices;       /**< x, y, z of each vertex. */
    const int32_t *face_starts;   /**< face_count + 1 offsets into face_vertices. */
    const int32_t *face_vertices; /**< Counter-clockwise seen from outside; 3 or more a face. */
    int32_t vertex_count, face_count;
    const int32_t *cell_faces;  /**< The faces that bound the cell. NULL: all of them. */
    const int32_t *face_owners; /**< A face is reversed unless its owner is cell_index. Or NULL. */
    int32_t cell_face_count;    /**< The length of cell_faces. */
    int32_t cell_index;
    int32_t index_base; /**< The first offset, vertex and face: 0, or 1 for Fortran's arrays. */
} ppic_polyhedron;

/** Borrows 4 vertices. Seen from the last, the first three run counter-clockwise. */
PPIC_API ppic_status ppic_make_tetrahedron(const double vertices[12], ppic_polyhedron *cell);

/** Borrows 8 vertices in VTK's order: the bottom, counter-clockwise from above, then the top. */
PPIC_API ppic_status ppic_make_hexahedron(const double vertices[24], ppic_polyhedron *cell);

/** Writes the corners of a box into `vertices`, which the polyhedron then borrows. */
PPIC_API ppic_status ppic_make_box(const ppic_box *box, double vertices[24], ppic_polyhedron *cell);

/**
 * Says what is wrong with a polyhedron: a bad count, index or number, an open edge, or a negative
 * volume. Other calls check counts, indices and numbers only.
 *
 * @param[out] face  The face at fault, or index_base - 1 if no single face is. May be NULL.
 */
PPIC_API ppic_status ppic_check_polyhedron(const ppic_polyhedron *cell, int32_t *face);

/* ---- Surfaces ------------------------------------------------------------------------------- */

/** Liquid: normal . p < offset. The normal may have any length but zero. */
typedef struct ppic_plane {
    double normal[3], offset;
} ppic_plane;

/**
 * With (x, y, z) = axes (p - origin), the liquid is phi = z + a x^2 + b y^2 + sx x + sy y < 0.
 * The slopes sx and sy let the origin stay in the cell when the apex is far away.
 */
typedef struct ppic_paraboloid {
    double origin[3];
    double axes[3][3]; /**< Rows e0, e1, e2: orthonormal, right-handed; e2 leaves the liquid. */
    double a, b, sx, sy;
} ppic_paraboloid;

/** The shape of a surface at one point. */
typedef struct ppic_curvature {
    double normal[3];    /**< Of unit length. */
    double total;        /**< principal[0] + principal[1]. */
    double gaussian;     /**< principal[0] * principal[1]. */
    double principal[2]; /**< The larger first. */
} ppic_curvature;

/** The plane as a paraboloid. Its origin is the plane's point nearest to `point`. */
PPIC_API ppic_status ppic_paraboloid_from_plane(const ppic_plane *plane, const double point[3],
                                                ppic_paraboloid *surface);

/**
 * Liquid below z = c[0] + c[1] x + c[2] y + c[3] x^2 + c[4] x y + c[5] y^2, in the frame at
 * `origin` whose rows e0, e1, e2 are `axes`.
 */
PPIC_API ppic_status ppic_paraboloid_from_heights(const double origin[3], const double axes[9],
                                                  const double c[6], ppic_paraboloid *surface);

/**
 * The paraboloid with its apex at `point`. It curves by curvatures[0] along the part of
 * `direction` across `normal`, and by curvatures[1] at right angles to that. `direction` may be
 * NULL for any.
 */
PPIC_API ppic_status ppic_paraboloid_from_curvatures(const double point[3], const double normal[3],
                                                     const double direction[3],
                                                     const double curvatures[2],
                                                     ppic_paraboloid *surface);

/** The same surface with liquid and gas swapped. The two pointers may be equal. */
PPIC_API ppic_status ppic_paraboloid_complement(const ppic_paraboloid *surface,
                                                ppic_paraboloid *complement);

/** The curvature where the line through `point` along e2 meets the surface. */
PPIC_API ppic_status ppic_paraboloid_curvature(const ppic_paraboloid *surface,
                                               const double point[3], ppic_curvature *curvature);

/* ---- Clipping ------------------------------------------------------------------------------- */

/** Integrals of 1, x, y and z, not divided by the volume. */
typedef struct ppic_moments {
    double volume, first[3];
} ppic_moments;

/**
 * The moments of the liquid in a cell, in closed form. Here and below, PPIC_OUT_OF_RANGE also
 * refuses a surface so steep that phi ranges over more than 1e12 times the cell's size.
 */
PPIC_API ppic_status ppic_clip(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                               ppic_moments *moments);
PPIC_API ppic_status ppic_clip_box(const ppic_box *cell, const ppic_paraboloid *surface,
                                   ppic_moments *moments);

/**
 * Clips cells[i] by surfaces[i], faster. A result does not depend on its place in the batch.
 * Polyhedra gain most where they share their lists of faces, as those of ppic_make_hexahedron do.
 */
PPIC_API ppic_status ppic_clip_polyhedra(size_t count, const ppic_polyhedron *cells,
                                         const ppic_paraboloid *surfaces, ppic_moments *moments);
PPIC_API ppic_status ppic_clip_boxes(size_t count, const ppic_box *cells,
                                     const ppic_paraboloid *surfaces, ppic_moments *moments);

/** The liquid's volume alone, faster. */
PPIC_API ppic_status ppic_clip_volume(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                                      double *volume);
PPIC_API ppic_status ppic_clip_box_volume(const ppic_box *cell, const ppic_paraboloid *surface,
                                          double *volume);
PPIC_API ppic_status ppic_clip_box_volumes(size_t count, const ppic_box *cells,
                                           const ppic_paraboloid *surfaces, double *volumes);

/** Also the integrals of xx, xy, xz, yy, yz and zz. */
PPIC_API ppic_status ppic_clip_second_moments(const ppic_polyhedron *cell,
                                              const ppic_paraboloid *surface, ppic_moments *moments,
                                              double second[6]);

/** The moments of the liquid below a plane. */
PPIC_API ppic_status ppic_clip_by_plane(const ppic_polyhedron *cell, const ppic_plane *plane,
                                        ppic_moments *moments);
PPIC_API ppic_status ppic_clip_box_by_plane(const ppic_box *cell, const ppic_plane *plane,
                                            ppic_moments *moments);

/** A phase without volume has its centroid at the centre of the cell or octant. */
typedef struct ppic_phases {
    double liquid_volume, liquid_centroid[3];
    double gas_volume, gas_centroid[3];
} ppic_phases;

/**
 * Both phases in a box and in its octants. Either output may be NULL.
 * Octant i + 2 j + 4 k lies on the high side in x, y, z where i, j, k are 1.
 */
PPIC_API ppic_status ppic_measure_box_phases(const ppic_box *cell, const ppic_paraboloid *surface,
                                             ppic_phases *whole, ppic_phases octants[8]);

/* ---- The patch: the part of a surface inside a cell ----------------------------------------- */

/** All zero where the surface misses the cell. */
typedef struct ppic_patch {
    double area;
    double curvature_integral; /**< Of the sum of the principal curvatures. */
    double gaussian_integral;  /**< Of their product. */
    double mean_normal[3];     /**< The integral of the unit normal, over the area. */
    double centroid[3];
} ppic_patch;

/** A rational quadratic Bezier curve whose ends have weight 1. */
typedef struct ppic_arc {
    double start[3], control[3], end[3];
    double weight; /**< Of the control point; positive and finite. */
} ppic_arc;

/** Counter-clockwise seen from the gas, where the cell's winding number is positive. */
typedef struct ppic_triangle {
    double corners[3][3];
} ppic_triangle;

/** A surface that lies in a face counts in just one of its two cells, if both use the same call. */
PPIC_API ppic_status ppic_integrate_patch(const ppic_polyhedron *cell,
                                          const ppic_paraboloid *surface, ppic_patch *patch);
PPIC_API ppic_status ppic_integrate_box_patch(const ppic_box *cell, const ppic_paraboloid *surface,
                                              ppic_patch *patch);

/**
 * The patch's boundary, in no set order. Seen from the gas, each arc has the patch on its left.
 * With `arcs` NULL it only counts. PPIC_BUFFER_TOO_SMALL also sets `count` to the number needed.
 */
PPIC_API ppic_status ppic_trace_patch(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                                      size_t capacity, ppic_arc *arcs, size_t *count);

/**
 * Triangles with their corners on the patch, about `resolution` (1 to 1024) across the cell.
 * `triangles` and `count` behave as in ppic_trace_patch.
 */
PPIC_API ppic_status ppic_triangulate_patch(const ppic_polyhedron *cell,
                                            const ppic_paraboloid *surface, int32_t resolution,
                                            size_t capacity, ppic_triangle *triangles,
                                            size_t *count);

PPIC_API ppic_status ppic_vtk_add_patch(ppic_vtk *vtk, const ppic_polyhedron *cell,
                                        const ppic_paraboloid *surface, double curvature);

/**
 * The polygon in which a plane meets a box: 3 to 6 corners, counter-clockwise seen from the gas.
 * `count` is 0 if the plane misses the box or only touches it. A plane that lies in a face counts
 * in the box on its liquid side.
 */
PPIC_API ppic_status ppic_find_box_polygon(const ppic_box *cell, const ppic_plane *plane,
                                           double corners[6][3], int32_t *count);

/* ---- Volume matching ------------------------------------------------------------------------ */

enum ppic_search {
    PPIC_NEWTON = 0,   /**< Newton's steps inside a bisection bracket. */
    PPIC_BISECTION = 1 /**< Bisection alone. */
};
typedef enum ppic_search ppic_search;

typedef struct ppic_match_options {
    int32_t search;     /**< A ppic_search. */
    double tolerance;   /**< On the fraction. 0: as close as rounding allows. */
    int32_t *cut_count; /**< If not NULL, receives the number of cuts made. */
    int64_t reserved[4];
} ppic_match_options;

/**
 * Moves the surface's origin along e2 until the liquid fills `fraction` of the cell, which must
 * have a positive volume. Far from (0, 0, 0), the origin's last bit limits the match.
 */
PPIC_API ppic_status ppic_match_volume(const ppic_polyhedron *cell, double fraction,
                                       const ppic_match_options *options, ppic_paraboloid *surface);
PPIC_API ppic_status ppic_match_box_volume(const ppic_box *cell, double fraction,
                                           const ppic_match_options *options,
                                           ppic_paraboloid *surface);

/** Sets the plane's offset, which is not read, so that the liquid fills `fraction` of the cell. */
PPIC_API ppic_status ppic_match_plane(const ppic_polyhedron *cell, double fraction,
                                      ppic_plane *plane);
PPIC_API ppic_status ppic_match_box_plane(const ppic_box *cell, double fraction, ppic_plane *plane);

/* ---- Volume fractions of a shape ------------------------------------------------------------ */

/** The share of a cell that the shape fills: within 1e-8 where the cell resolves the surface. */
PPIC_API ppic_status ppic_shape_fraction(const ppic_polyhedron *cell, const ppic_shape *shape,
                                         double *fraction);
PPIC_API ppic_status ppic_shape_box_fraction(const ppic_box *cell, const ppic_shape *shape,
                                             double *fraction);

/** The most triangles in an enclosure. */
#define PPIC_MAX_TRIANGLES 10000000

/** What a closed surface of triangles encloses. It never changes, so threads may share it. */
typedef struct ppic_enclosure ppic_enclosure;

/**
 * Copies and checks the triangles, which may face either way. Solids that touch or overlap are
 * united. A shell within a solid is a cavity, and must not face the same way as that solid.
 *
 * @param[out] fault  Up to two triangles at fault, counted from 0, and otherwise -1. May be NULL.
 */
PPIC_API ppic_status ppic_enclosure_create(size_t count, const ppic_triangle *triangles,
                                           ppic_enclosure **enclosure, int32_t fault[2]);

/** NULL is allowed. */
PPIC_API void ppic_enclosure_destroy(ppic_enclosure *enclosure);

/**
 * A shape that borrows the enclosure. Every call that takes it cuts the triangles, exactly to
 * rounding. Its function is -1 inside and 1 outside; one that wraps it is sampled like any other.
 */
PPIC_API ppic_status ppic_enclosure_get_shape(const ppic_enclosure *enclosure, ppic_shape *shape);

/** The volume of the union of the solids, without their cavities. */
PPIC_API ppic_status ppic_enclosure_get_volume(const ppic_enclosure *enclosure, double *volume);

/* ---- Reconstruction in one cell ------------------------------------------------------------- */

/** What is known of the interface in one mixed cell: 22 plain doubles, ready to be sent. */
typedef struct ppic_interface {
    ppic_plane plane;        /**< From LVIRA, with a unit normal. */
    ppic_paraboloid surface; /**< Cuts off the cell's fraction, as does the plane. */
    double curvature;        /**< The estimate to use for surface tension; 0 in a wisp. */
    double fell_back;        /**< 1 where no fit could be trusted and the plane stands in, or 0. */
} ppic_interface;

/**
 * (2 radius + 1)^3 boxes around a mixed cell, x fastest. Each plane and each result is about the
 * centre of its own cell.
 */
typedef struct ppic_stencil {
    const double *widths[3]; /**< 2 radius + 1 cell widths along each axis. */
    const double *fractions;
    const ppic_plane *planes; /**< For the fit, in mixed cells. Any valid offset will do. */
    const double *solid;      /**< Cells where it is not 0 are left out. Or NULL. */
    int32_t radius;           /**< 1 or 2; for the fit, at least that of its options. */
} ppic_stencil;

/** LVIRA: the plane that holds the centre's fraction and best matches the 26 around it. */
PPIC_API ppic_status ppic_find_plane(const ppic_stencil *stencil, ppic_plane *plane);

/**
 * Fits a paraboloid to the stencil and matches the centre's volume. PPIC_HIGH_ORDER first fits
 * every mixed cell of the stencil; two passes, with ppic_fit_stencils, are far faster.
 */
PPIC_API ppic_status ppic_fit_paraboloid(const ppic_stencil *stencil,
                                         const ppic_fit_options *options, ppic_interface *result);

/** A face of one of a stencil's cells that lies on a wall. */
typedef struct ppic_wall_face {
    int32_t cell; /**< Its place in the stencil's arrays, from 0. */
    /** Of a box, 2 axis + 1 on the high side, or 2 axis. Of a polyhedron, its nth, from 0. */
    int32_t face;
    double angle; /**< The contact angle in the liquid, in radians: above 0 and below pi. */
} ppic_wall_face;

/** What a stencil itself cannot say. Start from = {0}. */
typedef struct ppic_stencil_context {
    const ppic_wall_face *walls; /**< Cells behind them must be solid, or not in the stencil. */
    /**
     * If not NULL, only the second pass of PPIC_HIGH_ORDER is run. It reads these, as PPIC_REFINED
     * has fitted them, in place of the stencil's planes.
     */
    const ppic_interface *interfaces;
    int32_t wall_count;
    int32_t axisymmetry; /**< A ppic_axisymmetry, for 2D stencils. A wedge mesh needs none. */
    double radius;       /**< With an axis: its distance from the centre of the middle cell. */
    int64_t reserved[2];
    int64_t mesh_kind; /**< A ppic_mesh_kind, for polyhedra. A few cells can mislead: state it. */
    /** If not NULL, a first pass writes here the fit's roughness, as in ppic_measure_roughness. */
    double *roughness;
} ppic_stencil_context;

/**
 * ppic_find_plane for each of `count` stencils, several times faster. `contexts` may be NULL. A
 * stencil whose widths[2] is NULL is 2D: its arrays hold one layer, and nothing varies along z.
 */
PPIC_API ppic_status ppic_find_stencil_planes(size_t count, const ppic_stencil *stencils,
                                              const ppic_stencil_context *contexts,
                                              ppic_plane *planes);

/** The same for ppic_fit_paraboloid. A result does not depend on its place in the batch. */
PPIC_API ppic_status ppic_fit_stencils(size_t count, const ppic_stencil *stencils,
                                       const ppic_stencil_context *contexts,
                                       const ppic_fit_options *options, ppic_interface *results);

/**
 * The fluxes of the split scheme, for many boxes: the liquid's share of the slab behind face
 * faces[i] of cells[i], as numbered in ppic_wall_face. Its depth, |u| dt / h, is depths[i] widths
 * of the box, from 0 to 1. One under 1e-8 counts as 1e-8, so 0 gives the share of the face itself.
 */
PPIC_API ppic_status ppic_clip_slabs(size_t count, const ppic_box *cells,
                                     const ppic_paraboloid *surfaces, const int32_t *faces,
                                     const double *depths, double *shares);

/**
 * Refines boxes of a tree: the fractions of each one's 4 or 8 children, for 2 or 3 `dimensions`,
 * in the order of ppic_measure_box_phases. Their mean is fractions[i] to rounding. A mixed cell's
 * lie in [0, 1]. A pure cell's all take its fraction, and its surface is not read.
 */
PPIC_API ppic_status ppic_divide_boxes(size_t count, const ppic_box *cells,
                                       const ppic_paraboloid *surfaces, const double *fractions,
                                       int32_t dimensions, double *child_fractions);

/**
 * A mixed cell, first, and its neighbours in any mesh, each of positive volume. All is in the
 * mesh's coordinates. The fit reads mixed cells only.
 */
typedef struct ppic_mesh_stencil {
    const ppic_polyhedron *cells;
    const double *fractions;
    const ppic_plane *planes; /**< For the fit. */
    int32_t count;
} ppic_mesh_stencil;

PPIC_API ppic_status ppic_find_mesh_plane(const ppic_mesh_stencil *stencil, ppic_plane *plane);
PPIC_API ppic_status ppic_fit_mesh_paraboloid(const ppic_mesh_stencil *stencil,
                                              const ppic_fit_options *options,
                                              ppic_interface *result);

/** The same with a context, which may be NULL. */
PPIC_API ppic_status ppic_fit_mesh_stencil(const ppic_mesh_stencil *stencil,
                                           const ppic_stencil_context *context,
                                           const ppic_fit_options *options, ppic_interface *result);

/**
 * Where a surface meets the cell's nth face, counted from 0: the length of that line, and its mean
 * angle to the face, in the liquid and in radians. Both are 0 if there is no such line.
 */
PPIC_API ppic_status ppic_measure_contact(const ppic_polyhedron *cell, int32_t face,
                                          const ppic_paraboloid *surface, double *angle,
                                          double *length);

/**
 * The liquid in a flux polyhedron, signed by its winding number, that spans `count` cells. What
 * lies outside them counts as gas. Empty cells are not read, and `surfaces` in mixed cells only.
 */
PPIC_API ppic_status ppic_clip_flux(const ppic_polyhedron *flux, size_t count,
                                    const ppic_polyhedron *cells, const double *fractions,
                                    const ppic_paraboloid *surfaces, ppic_moments *moments);

/* ---- Ghosts of a block ----------------------------------------------------------------------- */

/** Fills all the ghost layers of a field on cells, along x, then y, then z. */
PPIC_API ppic_status ppic_fill_ghosts(const ppic_block *block, const ppic_sides *sides,
                                      const ppic_field *field);

/**
 * The same for velocities on faces. Faces lo to hi must hold values, but on a periodic axis face
 * hi is set from face lo. It writes no index beyond those of the ghost cells. In 2D, the
 * velocity along the thin axis may have NULL data.
 */
PPIC_API ppic_status ppic_fill_velocity_ghosts(const ppic_block *block, const ppic_sides *sides,
                                               const ppic_field velocity[3]);

/* ---- Reconstruction on a grid --------------------------------------------------------------- */

/**
 * Replaces the workspace's interfaces by those of the block's mixed cells.
 * Reads radius + 1 ghost layers, or 1 for PPIC_PLIC. With fewer, use the two stages below.
 */
PPIC_API ppic_status ppic_reconstruct(ppic_workspace *workspace, const ppic_block *block,
                                      const ppic_field *fraction, const ppic_fit_options *options);

/** Stage 1: replaces the workspace's interfaces by the block's planes. Reads 1 ghost layer. */
PPIC_API ppic_status ppic_find_planes(ppic_workspace *workspace, const ppic_block *block,
                                      const ppic_field *fraction);

/**
 * Stage 2: fits paraboloids. Reads `radius` ghost layers, whose mixed cells need their planes:
 * from ppic_set_interface, or from running stage 1 on a larger block. PPIC_PLIC reads none, and
 * cells beyond an edge of the block's boundary need none.
 */
PPIC_API ppic_status ppic_fit_paraboloids(ppic_workspace *workspace, const ppic_block *block,
                                          const ppic_field *fraction,
                                          const ppic_fit_options *options);

/**
 * For PPIC_HIGH_ORDER with only `radius` ghost layers: run stage 2 with zero options, exchange the
 * interfaces again, and call this second pass. The result is the same.
 */
PPIC_API ppic_status ppic_refit_paraboloids(ppic_workspace *workspace, const ppic_block *block,
                                            const ppic_field *fraction,
                                            const ppic_fit_options *options);

/**
 * The mixed cells of the block last reconstructed, as `count` triples (i, j, k). The array
 * belongs to the workspace, and stays as it is until its next reconstruction or step.
 */
PPIC_API ppic_status ppic_list_mixed_cells(const ppic_workspace *workspace, const int32_t **cells,
                                           size_t *count);

/** The interface of a cell, about that cell's centre. PPIC_NOT_MIXED if it has none. */
PPIC_API ppic_status ppic_get_interface(const ppic_workspace *workspace, const int32_t cell[3],
                                        ppic_interface *result);

/** Stores an interface, such as a neighbour's, in a cell of the block or its first 3 layers. */
PPIC_API ppic_status ppic_set_interface(ppic_workspace *workspace, const int32_t cell[3],
                                        const ppic_interface *value);

/**
 * After either stage, gives up to 3 ghost layers the interfaces of the cells that they repeat or
 * mirror, whose widths they should have. Inflow sides are left alone, like the host's, which
 * should be set first. It also tells ppic_compute_fluxes which sides are inflows.
 */
PPIC_API ppic_status ppic_fill_ghost_interfaces(ppic_workspace *workspace, const ppic_block *block,
                                                const ppic_sides *sides);

/** Outputs: one phase in each cell. Fields with NULL data are skipped. Start from = {0}. */
typedef struct ppic_phase_fields {
    ppic_field volume;
    ppic_field centroid[3]; /**< In the grid's coordinates. Without volume, the cell's centre. */
    ppic_field octants[8];  /**< Their volumes, in the order of ppic_measure_box_phases. */
    int64_t reserved[4];
} ppic_phase_fields;

/**
 * Both phases in each cell of a block, whose mixed cells need their interfaces. To cover ghost
 * cells, pass a larger block. Solid cells hold neither phase, and beyond an inflow side the two are
 * evenly mingled. After a step with moments, that step's cells are cut by their contents. Either
 * output may be NULL. No ghosts.
 */
PPIC_API ppic_status ppic_measure_phases(ppic_workspace *workspace, const ppic_block *block,
                                         const ppic_field *fraction,
                                         const ppic_phase_fields *liquid,
                                         const ppic_phase_fields *gas);

/* ---- Advection ------------------------------------------------------------------------------ */

/**
 * Outputs: the liquid that crosses faces lo to hi during a step, positive along the axis. Fields
 * with NULL data are skipped. A face gets the same bits from both blocks that share it.
 */
typedef struct ppic_fluxes {
    ppic_field volume[3];
    /** [face's axis][component]: its first moments before the move, about the face's centre. */
    ppic_field first[3][3];
} ppic_fluxes;

/** The limits hold, to the rounding of floats, on faces with an interface within a cell. */
enum ppic_scheme {
    PPIC_SPLIT = 0,  /**< Weymouth and Yue: three sweeps. Each |u| dt / h is at most 1/2. */
    PPIC_UNSPLIT = 1 /**< Owkes and Desjardins. One sweep. Each is at most 1. */
};
typedef enum ppic_scheme ppic_scheme;

typedef struct ppic_advect_options {
    int32_t scheme;     /**< A ppic_scheme. */
    int32_t step_index; /**< The sweeps run x, y, z if it is even, and z, y, x if odd. */
    ppic_fit_options fit;
    ppic_sides sides;
    /** Fills the ghosts on PPIC_SIDE_HOST sides, before the rest are filled. Returns 0 if done. */
    int (*exchange)(const ppic_field *fraction, void *context);
    void *context;
    int64_t reserved[3];
    int64_t divergence; /**< A ppic_divergence. */
} ppic_advect_options;

/**
 * The advection of ppic_step alone, for a host with more ghost layers that exchanges only
 * fractions. `fluxes` may be NULL. The workspace's interfaces are lost, even if it fails.
 *
 * Reads radius + 2 ghost layers of `fraction` (2 for PPIC_PLIC). They must be filled on entry, and
 * are refilled after each sweep. So if any side is the host's, as all are by default, the split
 * scheme needs `exchange`, or answers PPIC_NULL_POINTER.
 * It is called after every sweep, with or without mixed cells, until the step fails: twice after
 * the unsplit sweep. Under MPI a failure must therefore stop all ranks.
 * Velocities are read as in ppic_compute_fluxes.
 *
 * Nothing is clipped. A cell that would pass [0, 1] by over PPIC_MAX_OVERSHOOT gives the excess to
 * its neighbours, and the flux volumes count it; PPIC_CFL_EXCEEDED also means that none had room.
 * Only the unsplit scheme with `exchange` gives it across the host's sides. Otherwise it stays in
 * the block, and the result then depends on the split if that cell is on the block's edge.
 * PPIC_OUT_OF_RANGE also refuses a cell narrower than 1e-50, or 1e12 times as wide as the next.
 */
PPIC_API ppic_status ppic_advect(ppic_workspace *workspace, const ppic_block *block,
                                 const ppic_flow *flow, const ppic_advect_options *options,
                                 const ppic_field *fraction, const ppic_fluxes *fluxes);

enum ppic_sweep {
    PPIC_SWEEP_X = 0, /**< One sweep of the split scheme. */
    PPIC_SWEEP_Y = 1,
    PPIC_SWEEP_Z = 2,
    PPIC_SWEEP_UNSPLIT = 3
};
typedef enum ppic_sweep ppic_sweep;

/**
 * Stage 3: the fluxes of one sweep, which the workspace also keeps. `fluxes` may be NULL.
 * Reads 1 ghost layer, whose mixed cells need their interfaces: from ppic_set_interface, or from
 * reconstructing a larger block. The unsplit sweep also reads the velocities on all the faces of
 * that layer's cells, and 2 layers of nodes and of `solid`. PPIC_STALE_INTERFACE refuses a mixed
 * cell whose fraction has changed by over PPIC_MAX_OVERSHOOT since it was reconstructed.
 */
PPIC_API ppic_status ppic_compute_fluxes(ppic_workspace *workspace, const ppic_block *block,
                                         const ppic_flow *flow, ppic_sweep sweep,
                                         const ppic_field *fraction, const ppic_fluxes *fluxes);

/**
 * Stage 3 with the fluxes of both phases. They add up to all that crosses the face: the volume
 * u dt times its area, and the first moments of its slab or flux polyhedron. Either may be NULL.
 */
PPIC_API ppic_status ppic_compute_phase_fluxes(ppic_workspace *workspace, const ppic_block *block,
                                               const ppic_flow *flow, ppic_sweep sweep,
                                               const ppic_field *fraction,
                                               const ppic_fluxes *liquid, const ppic_fluxes *gas);

/** The most cells that give to one face's flux. */
#define PPIC_MAX_DONORS 18

/** What one cell gives to the flux through a face. Signs and moments are as in ppic_fluxes. */
typedef struct ppic_donor {
    int32_t cell[3];
    int32_t face; /**< The face's place in the caller's list, from 0. */
    ppic_moments liquid, gas;
    int64_t reserved[2];
} ppic_donor;

/**
 * Splits the fluxes of stage 3 by the cells that they come from, face after face. It reads what
 * stage 3 reads, and may be called before or after it. Sealed faces have no donors.
 * `donors` and `count` behave as in ppic_trace_patch.
 *
 * @param[in] faces  i, j, k and the axis, from 0, of each: faces lo to hi that the sweep crosses.
 */
PPIC_API ppic_status ppic_list_donors(ppic_workspace *workspace, const ppic_block *block,
                                      const ppic_flow *flow, ppic_sweep sweep,
                                      const ppic_field *fraction, size_t face_count,
                                      const int32_t *faces, size_t capacity, ppic_donor *donors,
                                      size_t *count);

/**
 * Stage 4, optional: adds to `fraction` the net inflow that stage 3 found, and the dilatation in
 * cells where `start` exceeds 1/2. `flow` must be that of stage 3. `start` is the fraction before
 * the step's first sweep; if unsplit, it may be `fraction` itself. It uses up the fluxes, and
 * spreads an excess within the block as ppic_advect does. No ghosts.
 */
PPIC_API ppic_status ppic_apply_fluxes(ppic_workspace *workspace, const ppic_block *block,
                                       const ppic_flow *flow, const ppic_field *start,
                                       const ppic_field *fraction);

/**
 * Empties each speck of the block: a mixed cell that, like all 26 around it, holds no more than
 * `threshold` of the same phase. 1e-4 suits most runs; it must be in [0, 1/2). Reads 1 ghost layer,
 * which must be refilled afterwards.
 *
 * @param[out] removed  The volumes of liquid and of gas that were taken out. May be NULL.
 */
PPIC_API ppic_status ppic_remove_debris(ppic_workspace *workspace, const ppic_block *block,
                                        double threshold, const ppic_field *fraction,
                                        double removed[2]);

/* ---- Surface tension ------------------------------------------------------------------------ */

/**
 * Writes the curvature and area of each reconstructed cell's interface, and 0 in the others.
 * The block is the one last reconstructed, or lies within its first 3 layers. Either output may be
 * NULL. No ghosts.
 */
PPIC_API ppic_status ppic_measure_interfaces(ppic_workspace *workspace, const ppic_block *block,
                                             const ppic_field *curvature, const ppic_field *area);

/**
 * Writes how far each cell's curvature is to be doubted, from 0 to 1. Where the cells do not
 * resolve the interface, as at a cusp, a thin edge or a tiny drop, it gives about the right pull,
 * but is no measure of the shape. Where they tell too little, as in a corner, it may be wrong
 * several times over. The block is as above. Pure cells get 0, and so do ghosts that were given
 * their interfaces: exchange the field instead.
 */
PPIC_API ppic_status ppic_measure_roughness(ppic_workspace *workspace, const ppic_block *block,
                                            const ppic_field *roughness);

/**
 * Writes contact lines likewise, on solid cells and the edges of the block's boundary: their length
 * in each cell and their mean angle, as in ppic_measure_contact. Reads 1 ghost layer of `solid`.
 */
PPIC_API ppic_status ppic_measure_contacts(ppic_workspace *workspace, const ppic_block *block,
                                           const ppic_field *angle, const ppic_field *length);

/**
 * The force per volume on a face between two cells whose centres are `distance` apart:
 * tension * kappa * (fractions[1] - fractions[0]) / distance. kappa is the mean of the curvatures,
 * weighted by the areas unless both are 0. A constant curvature thus gives a pressure gradient.
 * The tension and the areas must not be negative.
 */
PPIC_API ppic_status ppic_compute_face_force(double tension, double distance,
                                             const double fractions[2], const double curvatures[2],
                                             const double areas[2], double *force);

/** Writes that force on faces lo to hi, and 0 beside solid cells. Reads 1 ghost layer. */
PPIC_API ppic_status ppic_compute_forces(ppic_workspace *workspace, const ppic_block *block,
                                         double tension, const ppic_field *fraction,
                                         const ppic_field *curvature, const ppic_field *area,
                                         const ppic_field force[3]);

/* ---- The stages on a mesh -------------------------------------------------------------------- */

/**
 * Replaces the mesh's interfaces by those of its mixed cells. The options' radius counts rings of
 * cells that share a point; a fit takes a second ring where one is too few.
 * A mesh with ghosts gets PPIC_MISSING_STAGE: run the three stages below, and after each of them
 * give the mixed ghosts their interfaces.
 */
PPIC_API ppic_status ppic_mesh_reconstruct(ppic_mesh *mesh, const double *fractions,
                                           const ppic_fit_options *options);

/**
 * Stage 1: replaces the mesh's interfaces by the planes of the owned cells.
 *
 * @param[in] normals  The host's own, 3 for each cell. LVIRA serves where they are 0, or if NULL.
 */
PPIC_API ppic_status ppic_mesh_find_planes(ppic_mesh *mesh, const double *fractions,
                                           const double *normals);

/** Stage 2: fits paraboloids. For PPIC_HIGH_ORDER this is the first pass. */
PPIC_API ppic_status ppic_mesh_fit_paraboloids(ppic_mesh *mesh, const double *fractions,
                                               const ppic_fit_options *options);

/** Stage 3, for PPIC_HIGH_ORDER alone: the second pass. */
PPIC_API ppic_status ppic_mesh_refit_paraboloids(ppic_mesh *mesh, const double *fractions,
                                                 const ppic_fit_options *options);

/** The interface of a cell, in the mesh's coordinates. PPIC_NOT_MIXED if it has none. */
PPIC_API ppic_status ppic_mesh_get_interface(const ppic_mesh *mesh, int32_t cell,
                                             ppic_interface *result);

/** Stores an interface, such as a ghost's, until the next stage has read it. */
PPIC_API ppic_status ppic_mesh_set_interface(ppic_mesh *mesh, int32_t cell,
                                             const ppic_interface *value);

/**
 * The advection of ppic_mesh_step alone, on a mesh without ghosts: ppic_mesh_reconstruct and the
 * two stages below. `fluxes` may be NULL.
 */
PPIC_API ppic_status ppic_mesh_advect(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                      const ppic_fit_options *options, double *fractions,
                                      double *fluxes);

/**
 * Writes the volume of liquid that leaves each face's owner during the step, or 0 if the face
 * bounds no owned cell. The mesh must hold the interfaces of these fractions, or the answer is
 * PPIC_STALE_INTERFACE.
 */
PPIC_API ppic_status ppic_mesh_compute_fluxes(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                              const double *fractions, double *volumes);

/**
 * Adds the net inflow to the owned cells, and the dilatation to those over half full. A cell that
 * would pass [0, 1] by over PPIC_MAX_OVERSHOOT gives the excess to owned cells nearby, and
 * `volumes` then count it; PPIC_CFL_EXCEEDED means that none had room. The interfaces are lost.
 */
PPIC_API ppic_status ppic_mesh_apply_fluxes(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                            double *fractions, double *volumes);

/**
 * Writes the curvature and area of the interface in each owned cell. A pure cell or a wisp takes
 * the mean curvature, by area, of those that share a point with it, or 0. A face between a full and
 * an empty cell is an interface too. Either may be NULL.
 */
PPIC_API ppic_status ppic_mesh_measure_interfaces(ppic_mesh *mesh, double *curvatures,
                                                  double *areas);

/** Writes the roughness of each owned cell's curvature, as ppic_measure_roughness does. */
PPIC_API ppic_status ppic_mesh_measure_roughness(ppic_mesh *mesh, double *roughness);

/**
 * Writes the force of ppic_compute_face_force on each face, from its owner to its neighbour, and
 * 0 on the boundary. `distances` are those that the host's pressure gradient divides by.
 */
PPIC_API ppic_status ppic_mesh_compute_forces(ppic_mesh *mesh, double tension,
                                              const double *distances, const double *fractions,
                                              const double *curvatures, const double *areas,
                                              double *forces);

/* ---- The stages on a tree -------------------------------------------------------------------- */

/** Replaces the tree's interfaces. Of the options, it reads `fit` and the exchange. */
PPIC_API ppic_status ppic_tree_reconstruct(ppic_tree *leaf_tree, const double *fractions,
                                           const ppic_step_options *options);

/** The interface of a leaf, about its centre. PPIC_NOT_MIXED if it has none. */
PPIC_API ppic_status ppic_tree_get_interface(const ppic_tree *leaf_tree, int32_t leaf_number,
                                             ppic_interface *result);

#ifdef __cplusplus
}
#endif

#endif
