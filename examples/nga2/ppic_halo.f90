! The exchanges between ranks on a Cartesian communicator: that of ppic_step, and that of interfaces
! for a host that runs the stages.
module ppic_halo
    use, intrinsic :: iso_c_binding
    use mpi_f08
    use ppic, step_halo => ppic_halo
    implicit none
    private
    public :: halo_route, exchange_halo, exchange_interfaces

    ! The context of exchange_halo.
    type :: halo_route
        type(MPI_Comm) :: comm
        integer :: cells(3), layers(3)
        logical :: has_neighbour(2, 3)
    end type

    type, bind(c) :: parcel
        integer(c_int32_t) :: cell(3)
        type(ppic_interface) :: interface
    end type

contains

    ! What arrives along one axis is passed on along the next, and so reaches the edges and corners.
    integer(c_int) function exchange_halo(halo, context) bind(c, name='') result(status)
        type(step_halo), intent(inout) :: halo
        type(c_ptr), value :: context
        type(halo_route), pointer :: route
        real(c_double), pointer :: values(:, :, :, :)
        integer(c_int8_t), pointer :: wanted(:, :, :)
        integer :: axis

        call c_f_pointer(context, route)
        nullify (wanted)
        if (halo%width > 0) then
            call c_f_pointer(halo%values, values, [halo%width, route%cells + 2*route%layers])
            if (c_associated(halo%wanted)) &
                call c_f_pointer(halo%wanted, wanted, route%cells + 2*route%layers)
            do axis = 1, 3
                if (.not. any(route%has_neighbour(:, axis))) cycle
                call shift_layers(route, axis, -1, values, wanted)
                call shift_layers(route, axis, +1, values, wanted)
            end do
        end if
        call MPI_Allreduce(MPI_IN_PLACE, halo%largest, size(halo%largest), MPI_DOUBLE_PRECISION, &
                           MPI_MAX, route%comm)
        status = 0
    end function

    subroutine shift_layers(route, axis, direction, values, wanted)
        type(halo_route), intent(in) :: route
        integer, intent(in) :: axis, direction
        real(c_double), intent(inout) :: values(:, :, :, :)
        integer(c_int8_t), pointer, intent(in) :: wanted(:, :, :)
        real(c_double), allocatable :: sent(:, :), received(:, :)
        integer, allocatable :: leaving(:, :), arriving(:, :)
        integer :: source, destination, n

        call MPI_Cart_shift(route%comm, axis - 1, direction, source, destination)
        associate (cells => route%cells(axis), layers => route%layers(axis))
            call list_slab(merge(layers, cells, direction < 0), destination, leaving)
            call list_slab(merge(layers + cells, 0, direction < 0), source, arriving)
        end associate
        allocate (sent(size(values, 1), size(leaving, 2)))
        allocate (received(size(values, 1), size(arriving, 2)))
        do n = 1, size(leaving, 2)
            sent(:, n) = values(:, leaving(1, n), leaving(2, n), leaving(3, n))
        end do
        call MPI_Sendrecv(sent, size(sent), MPI_DOUBLE_PRECISION, destination, 0, received, &
                          size(received), MPI_DOUBLE_PRECISION, source, 0, route%comm, &
                          MPI_STATUS_IGNORE)
        do n = 1, size(arriving, 2)
            values(:, arriving(1, n), arriving(2, n), arriving(3, n)) = received(:, n)
        end do

    contains

        ! The wanted cells of the layers after the first `skipped`, if that rank exists.
        subroutine list_slab(skipped, rank, cells)
            integer, intent(in) :: skipped, rank
            integer, allocatable, intent(out) :: cells(:, :)
            integer :: lo(3), hi(3), i, j, k, listed
            logical :: is_filled(2, 3)

            is_filled = route%has_neighbour .and. spread([1, 2, 3] < axis, 1, 2)
            lo = 1 + merge(0, route%layers, is_filled(1, :))
            hi = route%layers + route%cells + merge(route%layers, 0, is_filled(2, :))
            lo(axis) = skipped + 1
            hi(axis) = skipped + merge(0, route%layers(axis), rank == MPI_PROC_NULL)
            allocate (cells(3, product(hi - lo + 1)))
            listed = 0
            do k = lo(3), hi(3)
                do j = lo(2), hi(2)
                    do i = lo(1), hi(1)
                        if (associated(wanted)) then
                            if (wanted(i, j, k) == 0) cycle
                        end if
                        listed = listed + 1
                        cells(:, listed) = [i, j, k]
                    end do
                end do
            end do
            cells = cells(:, :listed)
        end subroutine
    end subroutine

    ! Gives ghost cells the interfaces of the cells that they repeat. Only mixed cells travel. Each
    ! block is at least as thick as its ghost layers.
    integer(c_int) function exchange_interfaces(workspace, block, comm) result(status)
        type(c_ptr), intent(in) :: workspace
        type(ppic_block), intent(in) :: block
        type(MPI_Comm), intent(in) :: comm
        integer(c_int32_t), pointer :: mixed(:, :)
        type(parcel), allocatable :: held(:), from_above(:), from_below(:)
        integer :: axis, n

        nullify (mixed)
        status = ppic_list_mixed_cells(workspace, mixed)
        if (status /= PPIC_OK) return
        call gather_rim()
        do axis = 1, 3
            if (block%ghosts(axis) == 0) cycle
            call pass_on(-1, block%lo(axis), block%hi(axis), from_above)
            call pass_on(+1, block%hi(axis), block%lo(axis), from_below)
            held = [held, from_above, from_below]
        end do
        do n = 1, size(held)
            if (status /= PPIC_OK) return
            status = ppic_set_interface(workspace, held(n)%cell, held(n)%interface)
        end do

    contains

        subroutine gather_rim()
            logical :: in_rim(size(mixed, 2))
            integer :: m, count_held

            do m = 1, size(in_rim)
                in_rim(m) = any(mixed(:, m) < block%lo + block%ghosts .or. &
                                mixed(:, m) >= block%hi - block%ghosts)
            end do
            allocate (held(count(in_rim)))
            count_held = 0
            do m = 1, size(in_rim)
                if (.not. in_rim(m) .or. status /= PPIC_OK) cycle
                count_held = count_held + 1
                held(count_held)%cell = mixed(:, m)
                status = ppic_get_interface(workspace, mixed(:, m), held(count_held)%interface)
            end do
        end subroutine

        ! In transit, indices count from the face between the two blocks, which may be periodic.
        subroutine pass_on(direction, exit_face, entry_face, received)
            integer, intent(in) :: direction, exit_face, entry_face
            type(parcel), allocatable, intent(out) :: received(:)
            type(parcel), allocatable :: sent(:)
            integer :: source, destination, arriving, bytes

            allocate (sent, source=pack(held, held%cell(axis) >= exit_face - block%ghosts(axis) &
                                        .and. held%cell(axis) < exit_face + block%ghosts(axis)))
            sent%cell(axis) = sent%cell(axis) - exit_face
            call MPI_Cart_shift(comm, axis - 1, direction, source, destination)
            arriving = 0
            call MPI_Sendrecv(size(sent), 1, MPI_INTEGER, destination, 0, &
                              arriving, 1, MPI_INTEGER, source, 0, comm, MPI_STATUS_IGNORE)
            allocate (received(arriving))
            bytes = storage_size(sent)/8
            call MPI_Sendrecv(sent, bytes*size(sent), MPI_BYTE, destination, 0, &
                              received, bytes*arriving, MPI_BYTE, source, 0, comm, &
                              MPI_STATUS_IGNORE)
            received%cell(axis) = received%cell(axis) + entry_face
        end subroutine
    end function
end module
