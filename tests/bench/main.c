/* Times the library, and a peer beside it in the same run. */
#define _POSIX_C_SOURCE 200809L

#include "bench/bench.h"
#include "level/level_rig.h"
#include "unstructured/mesh.h"

#include <dlfcn.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const char usage[] =
    "Usage: bench_<kernel> [--only TEXT] [--repeats N] [--peer FILE] [--list]\n"
    "  --only TEXT   run the rows whose names contain TEXT\n"
    "  --repeats N   keep the best of N runs (7), taking turns with the peer\n"
    "  --peer FILE   a shared object that implements tests/bench/peer.h\n"
    "  --list        print the rows' names\n"
    "Times are in ns for a cut, for a face (torus, enclose) or for a mixed cell (the others).\n"
    "That of triangles/million is for the whole job.\n";

/* Cuts are exact. Reconstructions and steps agree only as far as the methods do. */
#define CUTS(peer, kind, cell, sweep)                                                              \
    prepare_cuts, peer, 1e-9, .call = (kind), .shape = (cell), .is_sweep = (sweep)
#define DISTINCT(kind, count) CUTS("peer_polyhedra_cut", kind, "cube", false), .corners = (count)
#define RECONSTRUCTION(peer, fit) prepare_reconstruction, peer, 1e-2, .method = (fit), .size = 32
#define STEP(peer, kind, cells) prepare_step, peer, 1e-2, .scheme = (kind), .size = (cells)
#define IN_2D(name, ...)                                                                           \
    {"2d/" name "/flat", prepare_meridians, .size = 64, __VA_ARGS__},                              \
    {                                                                                              \
        "2d/" name "/axis", prepare_meridians, .size = 64, .axisymmetry = PPIC_ABOUT_X,            \
                                               __VA_ARGS__                                         \
    }
#define MESH(kind, shift, cells) prepare_mesh, .mesh = (kind), .warp = (shift), .size = (cells)
#define MESH_STEP(kind, shift, cells)                                                              \
    MESH(kind, shift, cells), .method = PPIC_HIGH_ORDER, .travel = 0.2
#define OPTION(name, kind, prepare, cells, count)                                                  \
    {                                                                                              \
        "option/" name, prepare, .size = (cells), .option = (kind), .drops = (count)               \
    }
#define OPTIONS(grid, ...)                                                                         \
    OPTION(grid "/fit", FIT_ALONE, __VA_ARGS__), OPTION(grid "/geometry", GEOMETRY, __VA_ARGS__),  \
        OPTION(grid "/drops", DROPS, __VA_ARGS__), OPTION(grid "/bubbles", BUBBLES, __VA_ARGS__),  \
        OPTION(grid "/constant", CONSTANT_TENSION, __VA_ARGS__),                                   \
        OPTION(grid "/field", TENSION_FIELD, __VA_ARGS__),                                         \
        OPTION(grid "/rest", AT_REST, __VA_ARGS__),                                                \
        OPTION(grid "/evaporate", EVAPORATING, __VA_ARGS__)
#define LEVEL_ROW(name, grid, cells, kind)                                                         \
    {                                                                                              \
        name, prepare_level_set, .size = (cells), .level_grid = (grid), .level_call = (kind)       \
    }
#define LEVEL_SET(name, grid, cells)                                                               \
    LEVEL_ROW("level/" name "/cells", grid, cells, FROM_CELLS),                                    \
        LEVEL_ROW("level/" name "/nodes", grid, cells, FROM_NODES),                                \
        LEVEL_ROW("level/" name "/moments", grid, cells, WITH_MOMENTS),                            \
        LEVEL_ROW("level/" name "/clipped", grid, cells, CLIPPED),                                 \
        LEVEL_ROW("level/" name "/fit", grid, cells, RECONSTRUCTED)

static const bench_row rows[] = {
    {"cube/vof/call", CUTS("peer_box_cut", CUT, "cube", false)},
    {"cube/vof/batch", CUTS("peer_box_cut", BATCH, "cube", false)},
    {"cube/vof/volume", CUTS("peer_box_volume", VOLUME, "cube", false)},
    {"cube/vof/volume-batch", CUTS("peer_box_volume", VOLUMES, "cube", false)},
    {"cube/vof/patch", CUTS("peer_box_patch", PATCH, "cube", false)},
    {"cube/vof/polyhedron", CUTS("peer_box_cut", POLYHEDRON, "cube", false)},
    {"cube/plane", CUTS("peer_box_plane_cut", PLANE, "cube", false)},
    {"cube/sweep/call", CUTS("peer_box_cut", CUT, "cube", true)},
    {"cube/sweep/batch", CUTS("peer_box_cut", BATCH, "cube", true)},
    {"tetrahedra/vof/call", DISTINCT(POLYHEDRON, 4)},
    {"tetrahedra/vof/batch", DISTINCT(POLYHEDRA, 4)},
    {"hexahedra/vof/call", DISTINCT(POLYHEDRON, 8)},
    {"hexahedra/vof/batch", DISTINCT(POLYHEDRA, 8)},
    {"tetrahedron/sweep", CUTS("peer_polyhedron_cut", POLYHEDRON, "tet", true)},
    {"dodecahedron/sweep", CUTS("peer_polyhedron_cut", POLYHEDRON, "dodecahedron", true)},
    {"holed-cube/sweep", CUTS("peer_polyhedron_cut", POLYHEDRON, "cube_hole", true)},
    {"torus/10000", CUTS("peer_polyhedron_cut", POLYHEDRON, NULL, true), .size = 10000},
    {"torus/100000", CUTS("peer_polyhedron_cut", POLYHEDRON, NULL, true), .size = 100000},
    {"reconstruct/plic", RECONSTRUCTION("peer_plane_reconstruction", PPIC_PLIC)},
    {"reconstruct/jibben", RECONSTRUCTION("peer_reconstruction", PPIC_JIBBEN)},
    {"reconstruct/refined", RECONSTRUCTION("peer_reconstruction", PPIC_REFINED)},
    {"reconstruct/high-order", RECONSTRUCTION("peer_reconstruction", PPIC_HIGH_ORDER)},
    {"reconstruct/wetted", RECONSTRUCTION(NULL, PPIC_REFINED), .has_wall = 1},
    {"step/split/32", STEP("peer_step", PPIC_SPLIT, 32)},
    {"step/unsplit/32", STEP("peer_step", PPIC_UNSPLIT, 32)},
    {"step/high-order/32", STEP("peer_step", PPIC_UNSPLIT, 32), .method = PPIC_HIGH_ORDER},
    {"step/split/64", STEP(NULL, PPIC_SPLIT, 64)},
    {"step/unsplit/64", STEP(NULL, PPIC_UNSPLIT, 64)},
    {"step/split/128", STEP(NULL, PPIC_SPLIT, 128)},
    {"step/unsplit/128", STEP(NULL, PPIC_UNSPLIT, 128)},
    {"step/split/256", STEP(NULL, PPIC_SPLIT, 256)},
    {"step/unsplit/256", STEP(NULL, PPIC_UNSPLIT, 256)},
    IN_2D("plic", .method = PPIC_PLIC),
    IN_2D("jibben", .method = PPIC_JIBBEN),
    IN_2D("refined", .method = PPIC_REFINED),
    IN_2D("high-order", .method = PPIC_HIGH_ORDER),
    IN_2D("split", .is_step = true, .scheme = PPIC_SPLIT),
    IN_2D("unsplit", .is_step = true, .scheme = PPIC_UNSPLIT),
    OPTIONS("block", prepare_block_option, 32, 1),
    OPTIONS("spray", prepare_block_option, 64, 8),
    OPTIONS("tree", prepare_tree_option, 32, 1),
    OPTIONS("mesh", prepare_mesh_option, 32, 1),
    {"mesh/hexahedra/refined", MESH(MESH_HEXAHEDRA, 0.0, 32), .method = PPIC_REFINED},
    {"mesh/hexahedra/step", MESH_STEP(MESH_HEXAHEDRA, 0.0, 32)},
    {"mesh/warped/refined", MESH(MESH_HEXAHEDRA, 0.15, 32), .method = PPIC_REFINED},
    {"mesh/warped/step", MESH_STEP(MESH_HEXAHEDRA, 0.15, 32)},
    {"mesh/tetrahedra/refined", MESH(MESH_TETRAHEDRA, 0.15, 20), .method = PPIC_REFINED},
    {"mesh/tetrahedra/step", MESH_STEP(MESH_TETRAHEDRA, 0.15, 20)},
    {"mesh/polyhedra/refined", MESH(MESH_POLYHEDRA, 0.15, 32), .method = PPIC_REFINED},
    {"mesh/polyhedra/step", MESH_STEP(MESH_POLYHEDRA, 0.15, 32)},
    {"mesh/large/step/48", MESH_STEP(MESH_HEXAHEDRA, 0.0, 48)},
    {"mesh/large/step/128", MESH_STEP(MESH_HEXAHEDRA, 0.0, 128)},
    {"mesh/whole/cubes", MESH_STEP(MESH_HEXAHEDRA, 0.0, 100), .is_whole = true},
    {"mesh/whole/cubes/remade", MESH_STEP(MESH_HEXAHEDRA, 0.0, 100), .is_whole = true,
     .is_remade = true},
    {"mesh/whole/warped", MESH_STEP(MESH_HEXAHEDRA, 0.15, 100), .is_whole = true},
    {"mesh/whole/warped/remade", MESH_STEP(MESH_HEXAHEDRA, 0.15, 100), .is_whole = true,
     .is_remade = true},
    {"triangles/enclose", prepare_enclosure, .size = 256},
    {"triangles/fractions/32", prepare_enclosed_fractions, .size = 32},
    {"triangles/fractions/128", prepare_enclosed_fractions, .size = 128},
    {"triangles/moments/32", prepare_enclosed_moments, .size = 32},
    {"triangles/million", prepare_million_triangles, .size = 128},
    {"triangles/hexahedra", prepare_enclosed_mesh, .mesh = MESH_HEXAHEDRA, .size = 32},
    {"triangles/warped", prepare_enclosed_mesh, .mesh = MESH_HEXAHEDRA, .warp = 0.15, .size = 32},
    {"triangles/tetrahedra", prepare_enclosed_mesh, .mesh = MESH_TETRAHEDRA, .warp = 0.15,
     .size = 20},
    LEVEL_SET("block", UNIFORM_BLOCK, 32),
    LEVEL_SET("large", UNIFORM_BLOCK, 128),
    LEVEL_SET("flat", FLAT_BLOCK, 64),
    LEVEL_SET("tree", GRADED_OCTREE, 32),
    LEVEL_SET("hexa", WARPED_HEXAHEDRA, 32),
    LEVEL_SET("tetra", WARPED_TETRAHEDRA, 20),
    LEVEL_SET("poly", WARPED_POLYHEDRA, 32),
};

typedef struct settings {
    const char *only;
    long repeats;
    void *peer;
    bool list;
} settings;

static void fail(const char *message)
{
    fprintf(stderr, "%s\n", message);
    exit(EXIT_FAILURE);
}

void check(ppic_status status)
{
    if (status != PPIC_OK) {
        fail(ppic_status_message(status));
    }
}

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    check(memory == NULL ? PPIC_OUT_OF_MEMORY : PPIC_OK);
    return memory;
}

static double nanoseconds(const peer_job *job)
{
    struct timespec start, end;
    if (job->reset != NULL) {
        job->reset(job->state);
    }
    clock_gettime(CLOCK_MONOTONIC, &start);
    job->run(job->state);
    clock_gettime(CLOCK_MONOTONIC, &end);
    return 1e9 * (double)(end.tv_sec - start.tv_sec) + (double)(end.tv_nsec - start.tv_nsec);
}

static peer_job ask_peer(void *peer, const char *symbol, const peer_problem *problem)
{
    void *address = peer != NULL && symbol != NULL ? dlsym(peer, symbol) : NULL;
    if (address == NULL) {
        return (peer_job){0};
    }
    peer_function *function = NULL;
    memcpy(&function, &address, sizeof function);
    return function(problem);
}

/* Prints how many cases differ. A peer may have its own bad cases, but not 1 in 100. */
static bool compare(const trial *ours, const peer_job *theirs, double tolerance)
{
    double *mine = allocate(2 * ours->result_count, sizeof(double));
    double *other = mine + ours->result_count;
    ours->job.read(ours->job.state, mine);
    theirs->read(theirs->state, other);
    size_t differing = 0;
    double worst = 0.0;
    for (size_t first = 0; first < ours->result_count; first += ours->case_width) {
        double gap = 0.0;
        for (size_t n = first; n < first + ours->case_width; ++n) {
            gap = isnan(mine[n] - other[n]) ? INFINITY : fmax(gap, fabs(mine[n] - other[n]));
        }
        differing += gap > tolerance;
        worst = fmax(worst, gap);
    }
    free(mine);
    const bool agrees = 100 * differing < ours->cases;
    printf(" %10.1e  %zu of %zu%s", worst, differing, ours->cases,
           agrees ? "" : ": the peer disagrees");
    return agrees;
}

static bool measure(const bench_row *row, const settings *chosen)
{
    const trial *ours = row->prepare(row);
    const peer_job theirs = ask_peer(chosen->peer, row->peer_symbol, &ours->problem);
    double best = INFINITY, peer_best = INFINITY;
    for (long repeat = 0; repeat < chosen->repeats; ++repeat) {
        best = fmin(best, nanoseconds(&ours->job) / (double)ours->units);
        if (theirs.state != NULL) {
            peer_best = fmin(peer_best, nanoseconds(&theirs) / (double)ours->units);
        }
    }
    bool agrees = true;
    printf("%-22s %10.1f", row->name, best);
    if (theirs.state != NULL) {
        printf(" %10.1f %7.1f", peer_best, peer_best / best);
        agrees = compare(ours, &theirs, row->tolerance);
        theirs.release(theirs.state);
    }
    printf("\n");
    fflush(stdout);
    ours->job.release(ours->job.state);
    return agrees;
}

static settings read_settings(int count, char **arguments)
{
    settings chosen = {.only = "", .repeats = 7};
    for (int n = 1; n < count; ++n) {
        const char *option = arguments[n];
        const bool has_value = n + 1 < count;
        if (strcmp(option, "--help") == 0) {
            fputs(usage, stdout);
            exit(EXIT_SUCCESS);
        } else if (strcmp(option, "--list") == 0) {
            chosen.list = true;
        } else if (has_value && strcmp(option, "--only") == 0) {
            chosen.only = arguments[++n];
        } else if (has_value && strcmp(option, "--repeats") == 0) {
            chosen.repeats = strtol(arguments[++n], NULL, 10);
        } else if (has_value && strcmp(option, "--peer") == 0) {
            chosen.peer = dlopen(arguments[++n], RTLD_NOW | RTLD_LOCAL);
            if (chosen.peer == NULL) {
                fail(dlerror());
            }
        } else {
            fail(usage);
        }
    }
    if (chosen.repeats < 1) {
        fail(usage);
    }
    return chosen;
}

int main(int count, char **arguments)
{
    const settings chosen = read_settings(count, arguments);
    if (!chosen.list) {
        printf("kernel = %s\n%-22s %10s%s\n", ppic_kernel_name(), "row", "ns",
               chosen.peer != NULL ? "    peer ns   ratio  worst gap  cases that differ" : "");
    }
    bool matched = false, agrees = true;
    for (const bench_row *row = rows; row < rows + sizeof rows / sizeof *rows; ++row) {
        if (strstr(row->name, chosen.only) == NULL) {
            continue;
        }
        matched = true;
        if (chosen.list) {
            puts(row->name);
        } else if (!measure(row, &chosen)) {
            agrees = false;
        }
    }
    if (!matched) {
        fail("No row has that in its name. Try --list.");
    }
    return agrees ? EXIT_SUCCESS : EXIT_FAILURE;
}
