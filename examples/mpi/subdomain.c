#include "subdomain.h"

#include "common/program.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static bool is_cut(const subdomain *part, int axis)
{
    return part->sides.kind[axis][0] == PPIC_SIDE_HOST;
}

subdomain create_subdomain(const unit_grid *grid)
{
    subdomain part = {.block = grid->block, .sides = periodic_sides};
    int rank_count, rank, factors[3] = {0, 0, 0}, place[3];
    MPI_Comm_size(MPI_COMM_WORLD, &rank_count);
    MPI_Dims_create(rank_count, 3, factors);
    /* The most cuts go across z, whose layers are nearly contiguous. */
    const int parts[3] = {factors[2], factors[1], factors[0]}, wraps[3] = {1, 1, 1};
    check(grid->cells / parts[2] >= GHOSTS ? PPIC_OK : PPIC_BAD_COUNT,
          "share so few cells among so many ranks");
    MPI_Cart_create(MPI_COMM_WORLD, 3, parts, wraps, 1, &part.ranks);
    MPI_Comm_rank(part.ranks, &rank);
    MPI_Cart_coords(part.ranks, rank, 3, place);

    for (int axis = 0; axis < 3; ++axis) {
        part.block.lo[axis] = grid->cells * place[axis] / parts[axis];
        part.block.hi[axis] = grid->cells * (place[axis] + 1) / parts[axis];
        part.padded[axis] = part.block.hi[axis] - part.block.lo[axis] + 2 * GHOSTS;
        if (parts[axis] > 1) {
            part.sides.kind[axis][0] = part.sides.kind[axis][1] = PPIC_SIDE_HOST;
        }
        MPI_Cart_shift(part.ranks, axis, 1, &part.neighbours[axis][0], &part.neighbours[axis][1]);
    }
    for (int axis = 0; axis < 3; ++axis) {
        const double cells =
            (double)GHOSTS * part.padded[(axis + 1) % 3] * part.padded[(axis + 2) % 3];
        const double length = fmax(part.longest_message, cells * PPIC_MAX_HALO_WIDTH);
        check(length <= INT_MAX ? PPIC_OK : PPIC_TOO_LARGE, "send such large sides");
        part.longest_message = (int)length;
    }
    part.messages = allocate(4 * (size_t)part.longest_message, sizeof(double));
    return part;
}

void destroy_subdomain(subdomain *part)
{
    free(part->messages);
    MPI_Comm_free(&part->ranks);
}

/* From the whole grid's cell (0, 0, 0) to the first value that this rank holds. */
static ptrdiff_t first_offset(const subdomain *part, const ppic_field *field)
{
    ptrdiff_t offset = 0;
    for (int axis = 0; axis < 3; ++axis) {
        offset += (part->block.lo[axis] - part->block.ghosts[axis]) * field->stride[axis];
    }
    return offset;
}

ppic_field create_local_field(const subdomain *part)
{
    const ptrdiff_t row = part->padded[0], layer = row * part->padded[1];
    ppic_field field = {allocate((size_t)(layer * part->padded[2]), sizeof(double)),
                        {1, row, layer}};
    field.data -= first_offset(part, &field);
    return field;
}

void destroy_local_field(const subdomain *part, ppic_field *field)
{
    free(field->data + first_offset(part, field));
    field->data = NULL;
}

/* Copies two layers, from layer `first` of the padded array, to the message or from it. They
 * include the ghosts of earlier axes, which is how edges and corners arrive without messages of
 * their own. Returns the count of numbers. */
static int copy_layers(const subdomain *part, const ppic_halo *halo, int axis, int first,
                       bool is_sending, double *message)
{
    int lo[3], hi[3], count = 0;
    for (int other = 0; other < 3; ++other) {
        lo[other] = other == axis ? first : other < axis && is_cut(part, other) ? 0 : GHOSTS;
        hi[other] = other == axis ? first + GHOSTS : part->padded[other] - lo[other];
    }
    for (int k = lo[2]; k < hi[2]; ++k) {
        for (int j = lo[1]; j < hi[1]; ++j) {
            const ptrdiff_t row = ((ptrdiff_t)k * part->padded[1] + j) * part->padded[0];
            for (ptrdiff_t cell = row + lo[0]; cell < row + hi[0]; ++cell) {
                if (halo->wanted == NULL || halo->wanted[cell] != 0) {
                    double *ends[2] = {halo->values + cell * halo->width, message + count};
                    memcpy(ends[is_sending], ends[!is_sending],
                           (size_t)halo->width * sizeof(double));
                    count += halo->width;
                }
            }
        }
    }
    return count;
}

static int exchange_along(subdomain *part, int axis, const ppic_halo *halo)
{
    const int end = part->padded[axis] - GHOSTS;
    double *received[2] = {part->messages, part->messages + part->longest_message};
    MPI_Request requests[4];
    for (int side = 0; side < 2; ++side) {
        double *sent = part->messages + (ptrdiff_t)(2 + side) * part->longest_message;
        const int count = copy_layers(part, halo, axis, side ? end - GHOSTS : GHOSTS, true, sent);
        /* The tag is the sender's side, as one rank may be the neighbour on both. */
        const int neighbour = part->neighbours[axis][side];
        MPI_Irecv(received[side], part->longest_message, MPI_DOUBLE, neighbour, 1 - side,
                  part->ranks, &requests[side]);
        MPI_Isend(sent, count, MPI_DOUBLE, neighbour, side, part->ranks, &requests[2 + side]);
        part->bytes_sent += (double)count * sizeof(double);
        part->messages_sent += 1.0;
    }
    const int status = MPI_Waitall(4, requests, MPI_STATUSES_IGNORE);
    for (int side = 0; side < 2; ++side) {
        copy_layers(part, halo, axis, side * end, false, received[side]);
    }
    return status;
}

int exchange_halo(ppic_halo *halo, void *context)
{
    subdomain *part = context;
    const double began = seconds_now();
    for (int axis = 0; axis < 3 && halo->width > 0; ++axis) {
        if (is_cut(part, axis) && exchange_along(part, axis, halo) != MPI_SUCCESS) {
            return 1;
        }
    }
    const int status = MPI_Allreduce(MPI_IN_PLACE, halo->largest, COUNT_OF(halo->largest),
                                     MPI_DOUBLE, MPI_MAX, part->ranks);
    part->exchange_seconds += seconds_now() - began;
    return status != MPI_SUCCESS;
}

int sum_over_ranks(size_t count, double *values, void *context)
{
    const subdomain *part = context;
    return MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, MPI_SUM, part->ranks) !=
           MPI_SUCCESS;
}
