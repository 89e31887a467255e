/* Basilisk's dialect: what the adapter refuses, how it takes over an event, and its ranks. */

/* qcc goes on after an #error, so these are left to the C compiler. */
#if dimension == 1
@error "libppic's adapter needs two or three dimensions"
#elif EMBED
@error "libppic's adapter does not support embed.h"
#elif _GPU || SINGLE_PRECISION || LAYERS
@error "libppic's adapter does not support GPUs, single precision or layers"
#elif !MULTIGRID
@error "libppic's adapter needs a multigrid or a tree, not grid/cartesian.h"
#endif

#define BGHOSTS 2

#define cell ppic_cell /* On trees the word is a macro, and ppic.h names arguments by it. */
#include "ppic-family.h"
#include "ppic-jumps.h"
#include "ppic-metric.h"
#include "ppic-samples.h"
#undef cell

#include "vof.h"

/* qcc checks a case's dimensions by interpreting it, and would take the carrier's plain numbers for
 * quantities. It cannot follow a call through this macro, which only the C compiler expands. So
 * it checks the case with Basilisk's own handlers. */
@define PPIC_UNSEEN(function) function

static void ppic_stop(const char *cause)
{
    fprintf(stderr, "libppic's adapter stops at t = %g: %s\n", t, cause);
    fflush(stderr);
#if _MPI
    MPI_Abort(MPI_COMM_WORLD, 1);
#endif
    exit(1);
}

static void ppic_require(ppic_status status)
{
#if _MPI
    if (status == PPIC_OTHER_RANK_FAILED) /* That rank has the cause, and stops this one. */
        MPI_Barrier(MPI_COMM_WORLD);
#endif
    if (status != PPIC_OK)
        ppic_stop(ppic_status_message(status));
}

/* ---- Events ---- */

typedef int (*ppic_action)(const int, const double, Event *);

/* `header` may have folders before its name. */
static bool ppic_is_from(const Event *handler, const char *header)
{
    const char *tail = strstr(handler->file, header);
    return tail != NULL && strcmp(tail, header) == 0 && (tail == handler->file || tail[-1] == '/');
}

/* The handlers of an event, from the last defined to the first. They run in that order. */
static Event *ppic_handlers(const char *name)
{
    Event *handlers = Events;
    while (!handlers->last && strcmp(handlers->name, name) != 0)
        handlers++;
    return handlers->last ? NULL : handlers;
}

static Event *ppic_find_handler(const char *name, const char *header)
{
    Event *handler = ppic_handlers(name);
    while (handler != NULL && !ppic_is_from(handler, header))
        handler = handler->next;
    return handler;
}

/* Replaces a handler by one that is to call it as `inner`. */
static void ppic_wrap(Event *handler, ppic_action action, ppic_action *inner)
{
    if (handler == NULL)
        ppic_stop("one of this Basilisk's headers lacks the event to be replaced");
    if (handler->action != action)
        *inner = handler->action;
    handler->action = action;
}

/* The same for the handler that runs last. */
static void ppic_wrap_last(const char *name, ppic_action action, ppic_action *inner)
{
    Event *handler = ppic_handlers(name);
    while (handler != NULL && handler->next != NULL)
        handler = handler->next;
    ppic_wrap(handler, action, inner);
}

/* qcc prefers its own headers to any on an include path, so they stay, and one handler in each is
 * replaced. The order of events, the attributes and the time step thus remain Basilisk's. */
static void ppic_take_over(const char *name, const char *header, ppic_action action)
{
    ppic_action replaced;
    ppic_wrap(ppic_find_handler(name, header), action, &replaced);
}

/* ---- Cells ---- */

#if dimension == 2
#define PPIC_LOCAL_INDEX {point.i - GHOSTS, point.j - GHOSTS, 0}
#else
#define PPIC_LOCAL_INDEX {point.i - GHOSTS, point.j - GHOSTS, point.k - GHOSTS}
#endif

/* The cell in hand. Loops pass this on, since qcc would try to analyse a function of `point`. */
#define PPIC_HERE ppic_shift((ppic_leaf){PPIC_LOCAL_INDEX, point.level}, 1)

/* Each rank of a multigrid counts its cells from its own corner. */
static ppic_leaf ppic_shift(ppic_leaf place, int sign)
{
#if _MPI && !TREE
    for (int axis = 0; axis < dimension; axis++)
        place.index[axis] += sign * (mpi_coords[axis] << place.level);
#endif
    return place;
}

static Point ppic_point(ppic_leaf place)
{
    Point point = {0};
    place = ppic_shift(place, -1);
    point.level = place.level;
    point.i = place.index[0] + GHOSTS;
    point.j = place.index[1] + GHOSTS;
#if dimension == 3
    point.k = place.index[2] + GHOSTS;
#endif
#if !TREE
    SET_DIMENSIONS();
#endif
    return point;
}

static forest_frame ppic_frame(void)
{
    forest_frame frame = {dimension, false, {Period.x, Period.y, Period.z}, {X0, Y0, Z0}, L0};
#if !TREE
    frame.width = L0 / Dimensions.x;
#endif
#if AXI
    frame.has_axis = true;
#endif
    return frame;
}

/* Other than that of axi.h, which the library knows. */
static bool ppic_has_metric(void)
{
    return !ppic_frame().has_axis && !is_constant(cm);
}

/* ---- Ranks ---- */

#if _MPI
/* Those that have leaves. It is apart from the world's, so that no message meets Basilisk's. */
static MPI_Comm ppic_team;
static bool ppic_has_team, ppic_is_in_team;

static void ppic_reduce(double *values, size_t count, bool is_sum, void *context)
{
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, is_sum ? MPI_SUM : MPI_MAX, ppic_team);
}

static void ppic_trade_counts(const int *sent, int *received, void *context)
{
    MPI_Alltoall(sent, 1, MPI_INT, received, 1, MPI_INT, ppic_team);
}

static void ppic_trade(const double *sent, const int *sent_counts, double *received,
                       const int *received_counts, int width, void *context)
{
    int ranks, pending = 0;
    MPI_Comm_size(ppic_team, &ranks);
    MPI_Request requests[2 * ranks];
    for (int rank = 0; rank < ranks; rank++) {
        const int arriving = width * received_counts[rank], leaving = width * sent_counts[rank];
        if (arriving > 0)
            MPI_Irecv(received, arriving, MPI_DOUBLE, rank, 0, ppic_team, &requests[pending++]);
        if (leaving > 0)
            MPI_Isend(sent, leaving, MPI_DOUBLE, rank, 0, ppic_team, &requests[pending++]);
        received += arriving, sent += leaving;
    }
    MPI_Waitall(pending, requests, MPI_STATUSES_IGNORE);
}
#endif

/* Returns whether they are not those of the last call. */
static bool ppic_find_ranks(bool has_leaves, ppic_ranks *ranks)
{
#if _MPI
    int has_changed = !ppic_has_team || has_leaves != ppic_is_in_team;
    MPI_Allreduce(MPI_IN_PLACE, &has_changed, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    if (has_changed) {
        if (ppic_has_team)
            MPI_Comm_free(&ppic_team);
        MPI_Comm_split(MPI_COMM_WORLD, has_leaves, pid(), &ppic_team);
        ppic_has_team = true, ppic_is_in_team = has_leaves;
    }
    ranks->reduce = ppic_reduce, ranks->trade_counts = ppic_trade_counts, ranks->trade = ppic_trade;
    MPI_Comm_rank(ppic_team, &ranks->rank);
    MPI_Comm_size(ppic_team, &ranks->count);
    return has_changed;
#else
    return false;
#endif
}
