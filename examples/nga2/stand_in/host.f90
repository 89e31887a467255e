! A stand-in for NGA2's grid and services, to test the adapter without it. The files of this folder
! have only the names that the adapter uses.
module messager
    implicit none
contains
    subroutine die(message)
        character(*), intent(in) :: message

        print '(a)', message
        error stop 1
    end subroutine

    subroutine log(message)
        character(*), intent(in) :: message
    end subroutine
end module

module config_class
    use, intrinsic :: iso_c_binding, only: wp => c_double
    use mpi_f08
    implicit none
    private
    public :: config, make_config

    type :: config
        type(MPI_Comm) :: comm
        logical :: xper, yper, zper
        integer :: nx, ny, nz
        integer :: imin = 1, jmin = 1, kmin = 1, imax, jmax, kmax ! Of the domain.
        integer :: imin_, jmin_, kmin_, imax_, jmax_, kmax_       ! Of this rank.
        integer :: imino_, jmino_, kmino_                         ! Of its ghosts.
        real(wp), allocatable, dimension(:) :: x, y, z, xm, ym, zm, dx, dy, dz
        real(wp) :: min_meshsize = 0
        real(wp), allocatable, dimension(:, :, :) :: vol, meshsize
        logical, allocatable :: is_wall(:, :, :)
    contains
        procedure :: sync_one, sync_many, get_lexico_from_ijk, get_ijk_from_lexico
        generic :: sync => sync_one, sync_many
    end type

contains

    ! The unit cube, with widths that vary by 15%. The ranks share out the axis `divided`.
    function make_config(comm, cells, periodic, divided) result(cfg)
        type(MPI_Comm), intent(in) :: comm
        integer, intent(in) :: cells(3), divided
        logical, intent(in) :: periodic(3)
        type(config) :: cfg
        type(MPI_Comm) :: cart
        integer :: ranks(3), rank, lo(3), hi(3), i, j, k
        real(wp) :: widths(3)

        ranks = 1
        call MPI_Comm_size(comm, ranks(divided))
        call MPI_Cart_create(comm, 3, ranks, periodic, .false., cart)
        call MPI_Comm_rank(cart, rank)
        lo = 1 + mod(rank, ranks)*cells/ranks
        hi = (mod(rank, ranks) + 1)*cells/ranks
        cfg = config(cart, periodic(1), periodic(2), periodic(3), cells(1), cells(2), cells(3), &
                     1, 1, 1, cells(1), cells(2), cells(3), lo(1), lo(2), lo(3), &
                     hi(1), hi(2), hi(3), lo(1) - 3, lo(2) - 3, lo(3) - 3)
        call lay_nodes(cells(1), cfg%x, cfg%xm, cfg%dx)
        call lay_nodes(cells(2), cfg%y, cfg%ym, cfg%dy)
        call lay_nodes(cells(3), cfg%z, cfg%zm, cfg%dz)
        allocate (cfg%vol(lo(1) - 3:hi(1) + 3, lo(2) - 3:hi(2) + 3, lo(3) - 3:hi(3) + 3))
        allocate (cfg%meshsize, mold=cfg%vol)
        allocate (cfg%is_wall(lo(1) - 3:hi(1) + 3, lo(2) - 3:hi(2) + 3, lo(3) - 3:hi(3) + 3))
        cfg%is_wall = .false.
        do concurrent(k=lo(3) - 3:hi(3) + 3, j=lo(2) - 3:hi(2) + 3, i=lo(1) - 3:hi(1) + 3)
            widths = [cfg%x(i + 1) - cfg%x(i), cfg%y(j + 1) - cfg%y(j), cfg%z(k + 1) - cfg%z(k)]
            cfg%vol(i, j, k) = product(widths)
            cfg%meshsize(i, j, k) = minval(widths)
        end do
        cfg%min_meshsize = min(minval(cfg%dx), minval(cfg%dy), minval(cfg%dz))
    end function

    subroutine lay_nodes(cells, nodes, centres, widths)
        integer, intent(in) :: cells
        real(wp), allocatable, intent(out) :: nodes(:), centres(:), widths(:)
        real(wp), parameter :: turn = 2*acos(-1.0_wp)
        integer :: i

        allocate (nodes(-2:cells + 4), centres(-2:cells + 3), widths(-2:cells + 3))
        nodes(:) = [(real(i - 1, wp)/cells, i=-2, cells + 4)]
        nodes(:) = nodes + 0.15_wp*sin(turn*nodes)/turn
        centres(:) = (nodes(:cells + 3) + nodes(-1:))/2
        widths(:) = nodes(-1:) - nodes(:cells + 3)
    end subroutine

    subroutine sync_one(this, field)
        class(config), intent(in) :: this
        real(wp), intent(inout) :: field(:, :, :)
        real(wp), allocatable :: many(:, :, :, :)

        allocate (many, source=reshape(field, [1, shape(field)]))
        call this%sync(many)
        field = many(1, :, :, :)
    end subroutine

    ! Every rank sums up the whole field, and picks out its ghosts. Those beyond a side are kept.
    subroutine sync_many(this, field)
        class(config), intent(in) :: this
        real(wp), intent(inout) :: field(:, this%imino_:, this%jmino_:, this%kmino_:)
        real(wp), allocatable :: whole(:, :, :, :)
        integer :: cells(3), lo(3), hi(3), at(3), i, j, k
        logical :: periodic(3)

        cells = [this%nx, this%ny, this%nz]
        periodic = [this%xper, this%yper, this%zper]
        lo = [this%imin_, this%jmin_, this%kmin_]
        hi = [this%imax_, this%jmax_, this%kmax_]
        lo = merge(lo - 3, lo, lo == 1 .and. .not. periodic)
        hi = merge(hi + 3, hi, hi == cells .and. .not. periodic)
        allocate (whole(size(field, 1), -2:cells(1) + 3, -2:cells(2) + 3, -2:cells(3) + 3), &
                  source=0.0_wp)
        whole(:, lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)) = &
            field(:, lo(1):hi(1), lo(2):hi(2), lo(3):hi(3))
        call MPI_Allreduce(MPI_IN_PLACE, whole, size(whole), MPI_DOUBLE_PRECISION, MPI_SUM, &
                           this%comm)
        do concurrent(k=this%kmino_:ubound(field, 4), j=this%jmino_:ubound(field, 3), &
                      i=this%imino_:ubound(field, 2))
            at = merge(1 + modulo([i, j, k] - 1, cells), [i, j, k], periodic)
            field(:, i, j, k) = whole(:, at(1), at(2), at(3))
        end do
    end subroutine

    integer function get_lexico_from_ijk(this, cell)
        class(config), intent(in) :: this
        integer, intent(in) :: cell(3)

        get_lexico_from_ijk = sum((cell + 2)*[1, 100, 10000])
    end function

    function get_ijk_from_lexico(this, tag) result(cell)
        class(config), intent(in) :: this
        integer, intent(in) :: tag
        integer :: cell(3)

        cell = mod(tag/[1, 100, 10000], 100) - 2
    end function
end module

module surfmesh_class
    use, intrinsic :: iso_c_binding, only: wp => c_double
    implicit none
    private
    public :: surfmesh

    type :: surfmesh
        real(wp), allocatable, dimension(:) :: xVert, yVert, zVert
        integer, allocatable, dimension(:) :: polySize, polyConn
    end type
end module
