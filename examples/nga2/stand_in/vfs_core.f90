! A stand-in for what the `vfs` of both branches have in common.
module vfs_core_class
    use, intrinsic :: iso_c_binding, only: wp => c_double
    use config_class, only: config
    use irl_fortran_interface, only: PlanarSep_type, Poly_type, isFlipped
    use messager, only: die
    use ppic
    use surfmesh_class, only: surfmesh
    implicit none
    private
    public :: vfs_core, make_core, refuse

    type :: vfs_core
        class(config), pointer :: cfg => null()
        character(16) :: name = ''
        integer :: nbc = 0
        integer, allocatable, dimension(:, :, :) :: mask, band
        real(wp) :: maxcurv_times_mesh = 1, Gclip = 0
        real(wp), allocatable, dimension(:, :, :) :: VF, VFold, SD, curv, G
        real(wp), allocatable, dimension(:, :, :, :) :: Lbary, Gbary
        real(wp), allocatable, dimension(:, :, :, :, :, :) :: Lvol, Gvol
        type(PlanarSep_type), allocatable :: liquid_gas_interface(:, :, :)
        type(Poly_type), allocatable :: interface_polygon(:, :, :, :)
    contains
        procedure :: advance, update_band, sync_and_clean_barycenters, update_surfmesh
        procedure :: polygonalize_interface, reset_volume_moments
        procedure :: build_interface => refuse, clean_irl_and_band => refuse
        procedure :: distance_from_polygon => refuse, subcell_vol => refuse
        procedure :: get_curvature => refuse, reset_moments => refuse, sync_interface => refuse
        procedure :: allocate_supplement => refuse, smooth_interface => refuse
        procedure :: build_elvira => refuse, build_lvira => refuse
        procedure :: build_r2p => refuse, build_youngs => refuse
    end type

contains

    subroutine make_core(made, cfg, name)
        class(vfs_core), intent(inout) :: made
        class(config), target, intent(in) :: cfg
        character(*), optional :: name
        integer :: lo(3), hi(3)

        made%cfg => cfg
        if (present(name)) made%name = name
        made%Gclip = 3*cfg%min_meshsize
        lo = lbound(cfg%vol)
        hi = ubound(cfg%vol)
        allocate (made%VF(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)), source=0.0_wp)
        allocate (made%VFold, made%SD, made%curv, made%G, source=made%VF)
        allocate (made%Lbary(3, lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)), source=0.0_wp)
        allocate (made%Gbary, source=made%Lbary)
        allocate (made%Lvol(0:1, 0:1, 0:1, lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)), source=0.0_wp)
        allocate (made%Gvol, source=made%Lvol)
        allocate (made%liquid_gas_interface(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)))
        allocate (made%interface_polygon(2, lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)))
        allocate (made%mask(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)), source=0)
        allocate (made%band, source=made%mask)
        if (.not. cfg%xper) made%mask(:0, :, :) = 2
        if (.not. cfg%yper) made%mask(:, :0, :) = 2
        if (.not. cfg%zper) made%mask(:, :, :0) = 2
        if (.not. cfg%xper) made%mask(cfg%nx + 1:, :, :) = 2
        if (.not. cfg%yper) made%mask(:, cfg%ny + 1:, :) = 2
        if (.not. cfg%zper) made%mask(:, :, cfg%nz + 1:) = 2
        where (cfg%is_wall) made%mask = 1
    end subroutine

    ! All that NGA2 would move or fit with IRL must have been overridden.
    subroutine refuse(this)
        class(vfs_core), intent(inout) :: this

        call die(trim(this%name)//' has called a procedure of the parent type')
    end subroutine

    subroutine advance(this, dt, U, V, W)
        class(vfs_core), intent(inout) :: this
        real(wp), intent(inout) :: dt
        real(wp), dimension(this%cfg%imino_:, this%cfg%jmino_:, this%cfg%kmino_:), &
            intent(inout) :: U, V, W

        call refuse(this)
    end subroutine

    ! 0 in mixed cells, 1 round them, and 2 elsewhere.
    subroutine update_band(this)
        class(vfs_core), intent(inout) :: this
        logical, allocatable :: is_near(:, :, :)
        integer :: axis

        allocate (is_near, source=this%VF > 0 .and. this%VF < 1)
        this%band(:, :, :) = merge(0, 2, is_near)
        do axis = 1, 3
            is_near = is_near .or. eoshift(is_near, 1, dim=axis) .or. eoshift(is_near, -1, dim=axis)
        end do
        where (is_near) this%band = min(this%band, 1)
    end subroutine

    subroutine sync_and_clean_barycenters(this)
        class(vfs_core), intent(inout) :: this

        call shift(-1)
        call this%cfg%sync(this%Lbary)
        call this%cfg%sync(this%Gbary)
        call shift(+1)

    contains

        subroutine shift(factor)
            integer, intent(in) :: factor
            integer :: i, j, k

            do concurrent(k=lbound(this%VF, 3):ubound(this%VF, 3), &
                          j=lbound(this%VF, 2):ubound(this%VF, 2), &
                          i=lbound(this%VF, 1):ubound(this%VF, 1))
                associate (centre => [this%cfg%xm(i), this%cfg%ym(j), this%cfg%zm(k)])
                    this%Lbary(:, i, j, k) = this%Lbary(:, i, j, k) + factor*centre
                    this%Gbary(:, i, j, k) = this%Gbary(:, i, j, k) + factor*centre
                end associate
            end do
        end subroutine
    end subroutine

    type(ppic_box) function find_box(cfg, i, j, k)
        class(config), intent(in) :: cfg
        integer, intent(in) :: i, j, k

        find_box = ppic_box([cfg%x(i), cfg%y(j), cfg%z(k)], &
                            [cfg%x(i + 1), cfg%y(j + 1), cfg%z(k + 1)])
    end function

    subroutine polygonalize_interface(this)
        class(vfs_core), intent(inout) :: this
        integer :: i, j, k, n

        this%interface_polygon = Poly_type()
        this%SD = 0
        do k = lbound(this%VF, 3), ubound(this%VF, 3)
            do j = lbound(this%VF, 2), ubound(this%VF, 2)
                do i = lbound(this%VF, 1), ubound(this%VF, 1)
                    do n = 1, this%liquid_gas_interface(i, j, k)%count
                        call cut(this%liquid_gas_interface(i, j, k)%planes(:, n), &
                                 this%interface_polygon(n, i, j, k))
                    end do
                end do
            end do
        end do

    contains

        subroutine cut(plane, polygon)
            real(wp), intent(in) :: plane(4)
            type(Poly_type), intent(inout) :: polygon

            if (norm2(plane(:3)) <= 0) return
            if (ppic_find_box_polygon(find_box(this%cfg, i, j, k), &
                                      ppic_plane(plane(:3), plane(4)), polygon%corners, &
                                      polygon%count) /= PPIC_OK) error stop 'cut'
            associate (p => polygon%corners(:, :polygon%count))
                associate (q => cshift(p, 1, 2))
                    this%SD(i, j, k) = this%SD(i, j, k) + 0.5_wp/this%cfg%vol(i, j, k)* &
                        norm2(sum(p*cshift(q, 1, 1) - cshift(p, 1, 1)*q, 2))
                end associate
            end associate
        end subroutine
    end subroutine

    ! VF from the planes. Two in a cell must be parallel.
    subroutine reset_volume_moments(this)
        class(vfs_core), intent(inout) :: this
        integer :: i, j, k, n

        do k = lbound(this%VF, 3), ubound(this%VF, 3)
            do j = lbound(this%VF, 2), ubound(this%VF, 2)
                do i = lbound(this%VF, 1), ubound(this%VF, 1)
                    associate (separator => this%liquid_gas_interface(i, j, k))
                        this%VF(i, j, k) = &
                            sum([(below(separator%planes(:, n)), n=1, separator%count)])
                        if (separator%count == 2 .and. .not. isFlipped(separator)) &
                            this%VF(i, j, k) = max(this%VF(i, j, k) - 1, 0.0_wp)
                    end associate
                end do
            end do
        end do

    contains

        real(wp) function below(plane)
            real(wp), intent(in) :: plane(4)
            type(ppic_moments) :: cut

            below = merge(1, 0, plane(4) > 0)
            if (ppic_clip_box_by_plane(find_box(this%cfg, i, j, k), &
                                       ppic_plane(plane(:3), plane(4)), cut) == PPIC_OK) &
                below = cut%volume/this%cfg%vol(i, j, k)
        end function
    end subroutine

    subroutine update_surfmesh(this, smesh)
        class(vfs_core), intent(inout) :: this
        class(surfmesh), intent(inout) :: smesh
        type(Poly_type), allocatable :: polygons(:)
        integer :: m, n

        associate (cfg => this%cfg)
            associate (own => this%interface_polygon(:, cfg%imin_:cfg%imax_, cfg%jmin_:cfg%jmax_, &
                                                     cfg%kmin_:cfg%kmax_))
                allocate (polygons, source=pack(own, own%count > 0))
            end associate
        end associate
        smesh%polySize = polygons%count
        smesh%polyConn = [(n, n=1, sum(smesh%polySize))]
        smesh%xVert = [((polygons(n)%corners(1, m), m=1, polygons(n)%count), n=1, size(polygons))]
        smesh%yVert = [((polygons(n)%corners(2, m), m=1, polygons(n)%count), n=1, size(polygons))]
        smesh%zVert = [((polygons(n)%corners(3, m), m=1, polygons(n)%count), n=1, size(polygons))]
    end subroutine
end module
