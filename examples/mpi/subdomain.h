/* One rank's block of the periodic unit cube, and the exchange of its ghost layers. */
#ifndef EXAMPLES_MPI_SUBDOMAIN_H
#define EXAMPLES_MPI_SUBDOMAIN_H

#include "common/unit_grid.h"

#include <mpi.h>

enum { GHOSTS = 2 };

typedef struct subdomain {
    MPI_Comm ranks;
    ppic_block block; /* In the indices of the whole grid. */
    ppic_sides sides; /* The host's along each axis that is cut, and else periodic. */
    int padded[3];    /* The block's lengths with its ghosts. */
    int neighbours[3][2];
    int longest_message;
    double *messages;                                   /* Two to receive, and two to send. */
    double bytes_sent, messages_sent, exchange_seconds; /* So far. */
} subdomain;

/* Every rank must call it. Borrows the grid's nodes. Exits if a block is thinner than its ghosts.
 */
subdomain create_subdomain(const unit_grid *grid);
void destroy_subdomain(subdomain *part);

/* All zeros, over the block and its ghosts alone. */
ppic_field create_local_field(const subdomain *part);
void destroy_local_field(const subdomain *part, ppic_field *field);

/* The `exchange` of ppic_step_options, with the subdomain as its context. */
int exchange_halo(ppic_halo *halo, void *context);

/* The `sum` of ppic_bodies, with the same context. */
int sum_over_ranks(size_t count, double *values, void *context);

#endif
