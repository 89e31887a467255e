#include "subdomain.h"

#include "common/program.h"

#include <stdbool.h>
#include <stdlib.h>

static bool is_cut(const subdomain *part, int axis)
{
    return part->sides.kind[axis][0] == PPIC_SIDE_HOST;
}

/* Two layers of cells of `width` numbers, from layer `first` of the padded array. They include the
 * ghosts of earlier axes, which is how edges and corners arrive without messages of their own. */
static MPI_Datatype describe_layers(const subdomain *part, int width, int axis, int first)
{
    int sizes[4] = {width}, lengths[4] = {width}, starts[4] = {0};
    for (int other = 0; other < 3; ++other) {
        sizes[1 + other] = part->padded[other];
        starts[1 + other] = other < axis && is_cut(part, other) ? 0 : GHOSTS;
        lengths[1 + other] = part->padded[other] - 2 * starts[1 + other];
    }
    starts[1 + axis] = first;
    lengths[1 + axis] = GHOSTS;
    MPI_Datatype layers;
    MPI_Type_create_subarray(4, sizes, lengths, starts, MPI_ORDER_FORTRAN, MPI_DOUBLE, &layers);
    MPI_Type_commit(&layers);
    return layers;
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
    return part;
}

void destroy_subdomain(subdomain *part)
{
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

static int exchange_along(subdomain *part, int axis, const ppic_halo *halo)
{
    const int end = part->padded[axis] - GHOSTS;
    MPI_Request requests[4];
    for (int side = 0; side < 2; ++side) {
        MPI_Datatype ghosts = describe_layers(part, halo->width, axis, side * end);
        MPI_Datatype own = describe_layers(part, halo->width, axis, side ? end - GHOSTS : GHOSTS);
        /* The tag is the sender's side, as one rank may be the neighbour on both. */
        const int neighbour = part->neighbours[axis][side];
        MPI_Irecv(halo->values, 1, ghosts, neighbour, 1 - side, part->ranks, &requests[side]);
        MPI_Isend(halo->values, 1, own, neighbour, side, part->ranks, &requests[2 + side]);
        int bytes;
        MPI_Type_size(own, &bytes);
        part->bytes_sent += bytes;
        part->messages_sent += 1.0;
        MPI_Type_free(&ghosts);
        MPI_Type_free(&own);
    }
    return MPI_Waitall(4, requests, MPI_STATUSES_IGNORE);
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
