#include "subdomain.h"

#include "common/program.h"

#include <stdbool.h>
#include <stdlib.h>

static bool is_cut(const subdomain *part, int axis)
{
    return part->sides.kind[axis][0] == PPIC_SIDE_HOST;
}

/* As many layers as there are ghosts, from layer `first` of the padded array. They include the
 * ghosts of earlier exchanges, which is how edges and corners arrive without messages of their own.
 */
static MPI_Datatype describe_layers(const subdomain *part, int axis, int first)
{
    int starts[3], lengths[3];
    for (int other = 0; other < 3; ++other) {
        starts[other] = other < axis && is_cut(part, other) ? 0 : part->block.ghosts[other];
        lengths[other] = part->padded[other] - 2 * starts[other];
    }
    starts[axis] = first;
    lengths[axis] = part->block.ghosts[axis];
    MPI_Datatype layers;
    MPI_Type_create_subarray(3, part->padded, lengths, starts, MPI_ORDER_FORTRAN, MPI_DOUBLE,
                             &layers);
    MPI_Type_commit(&layers);
    return layers;
}

static void describe_halo(subdomain *part, int axis)
{
    const int ghosts = part->block.ghosts[axis];
    halo_side *low = &part->halo[axis][0], *high = &part->halo[axis][1];
    MPI_Cart_shift(part->ranks, axis, 1, &low->neighbour, &high->neighbour);
    low->ghost_cells = describe_layers(part, axis, 0);
    low->own_cells = describe_layers(part, axis, ghosts);
    high->own_cells = describe_layers(part, axis, part->padded[axis] - 2 * ghosts);
    high->ghost_cells = describe_layers(part, axis, part->padded[axis] - ghosts);
}

subdomain create_subdomain(const unit_grid *grid)
{
    subdomain part = {.block = grid->block, .sides = periodic_sides};
    int rank_count, rank, factors[3] = {0, 0, 0}, place[3];
    MPI_Comm_size(MPI_COMM_WORLD, &rank_count);
    MPI_Dims_create(rank_count, 3, factors);
    /* The most cuts go across z, whose layers are nearly contiguous. */
    const int parts[3] = {factors[2], factors[1], factors[0]}, wraps[3] = {1, 1, 1};
    check(grid->cells / parts[2] >= grid->ghosts ? PPIC_OK : PPIC_BAD_COUNT,
          "share so few cells among so many ranks");
    MPI_Cart_create(MPI_COMM_WORLD, 3, parts, wraps, 1, &part.ranks);
    MPI_Comm_rank(part.ranks, &rank);
    MPI_Cart_coords(part.ranks, rank, 3, place);

    for (int axis = 0; axis < 3; ++axis) {
        part.block.lo[axis] = grid->cells * place[axis] / parts[axis];
        part.block.hi[axis] = grid->cells * (place[axis] + 1) / parts[axis];
        part.padded[axis] = part.block.hi[axis] - part.block.lo[axis] + 2 * grid->ghosts;
        if (parts[axis] > 1) {
            part.sides.kind[axis][0] = part.sides.kind[axis][1] = PPIC_SIDE_HOST;
        }
    }
    for (int axis = 0; axis < 3; ++axis) {
        describe_halo(&part, axis);
    }
    return part;
}

void destroy_subdomain(subdomain *part)
{
    for (int axis = 0; axis < 3; ++axis) {
        for (int side = 0; side < 2; ++side) {
            MPI_Type_free(&part->halo[axis][side].own_cells);
            MPI_Type_free(&part->halo[axis][side].ghost_cells);
        }
    }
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

static int exchange_along(subdomain *part, int axis, double *values)
{
    MPI_Request requests[4];
    for (int side = 0; side < 2; ++side) {
        /* The tag is the sender's side, as one rank may be the neighbour on both. */
        const halo_side *halo = &part->halo[axis][side];
        MPI_Irecv(values, 1, halo->ghost_cells, halo->neighbour, 1 - side, part->ranks,
                  &requests[side]);
        MPI_Isend(values, 1, halo->own_cells, halo->neighbour, side, part->ranks,
                  &requests[2 + side]);
        int bytes;
        MPI_Type_size(halo->own_cells, &bytes);
        part->bytes_sent += bytes;
        part->messages_sent += 1.0;
    }
    return MPI_Waitall(4, requests, MPI_STATUSES_IGNORE);
}

int exchange_ghosts(const ppic_field *field, void *context)
{
    subdomain *part = context;
    const double began = seconds_now();
    for (int axis = 0; axis < 3; ++axis) {
        if (is_cut(part, axis) &&
            exchange_along(part, axis, field->data + first_offset(part, field)) != MPI_SUCCESS) {
            return 1;
        }
    }
    part->exchange_seconds += seconds_now() - began;
    return 0;
}
