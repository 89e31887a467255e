! A stand-in for the `vfs` of the branch develop, which initializes itself.
module vfs_class
    use, intrinsic :: iso_c_binding, only: wp => c_double
    use config_class, only: config
    use irl_fortran_interface, only: SepVM_type, TagAccVM_SepVM_type
    use vfs_core_class
    implicit none
    private
    public :: vfs, set_flotsam_threshold

    integer, parameter, public :: lvira = 1, r2p = 5
    integer, parameter, public :: flux = 1, flux_storage = 2, remap = 3, remap_storage = 4

    type, extends(vfs_core) :: vfs
        logical :: two_planes = .false.
        real(wp) :: flotsam_thld = 0, thin_thld_min = 1e-4_wp
        real(wp) :: flotsam_error = 0, thinstruct_error = 0
        real(wp), allocatable :: thin_sensor(:, :, :), curv2p(:, :, :, :)
        type(SepVM_type), allocatable :: face_flux(:, :, :, :)
        type(TagAccVM_SepVM_type), allocatable :: detailed_face_flux(:, :, :, :)
        type(TagAccVM_SepVM_type), allocatable :: detailed_remap(:, :, :)
    contains
        procedure :: initialize, sense_interface, paraboloid_integral_fit
        procedure :: build_mof => refuse_fit, build_wmof => refuse_fit
        procedure :: build_plicnet => refuse_fit, build_r2pnet => refuse_fit
        procedure :: transport_flux => transport, transport_flux_storage => transport
        procedure :: transport_remap => transport, transport_remap_storage => transport
    end type

contains

    subroutine initialize(this, cfg, reconstruction_method, transport_method, name)
        class(vfs), intent(inout) :: this
        class(config), target, intent(in) :: cfg
        integer, intent(in) :: reconstruction_method
        integer, intent(in), optional :: transport_method
        character(*), optional :: name
        integer :: lo(3), hi(3), chosen

        call make_core(this, cfg, name)
        lo = lbound(this%VF)
        hi = ubound(this%VF)
        this%two_planes = reconstruction_method == r2p
        if (this%two_planes) then
            allocate (this%thin_sensor, source=this%VF)
            allocate (this%curv2p(2, lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)))
        end if
        chosen = remap
        if (present(transport_method)) chosen = transport_method
        if (chosen <= flux_storage) &
            allocate (this%face_flux(3, lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)))
        if (chosen == flux_storage) &
            allocate (this%detailed_face_flux(3, lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)))
        if (chosen == remap_storage) &
            allocate (this%detailed_remap(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)))
    end subroutine

    subroutine set_flotsam_threshold(this, threshold)
        class(vfs), intent(inout) :: this
        real(wp), intent(in) :: threshold

        this%flotsam_thld = threshold
    end subroutine

    subroutine sense_interface(this)
        class(vfs), intent(inout) :: this

        this%thin_sensor(:, :, :) = merge(1, 0, this%interface_polygon(2, :, :, :)%count > 0)
    end subroutine

    ! A mark by which a test knows each side's.
    subroutine paraboloid_integral_fit(this, i, j, k, side, curvature)
        class(vfs), intent(inout) :: this
        integer, intent(in) :: i, j, k, side
        real(wp), intent(out) :: curvature

        curvature = side
    end subroutine

    subroutine refuse_fit(this)
        class(vfs), intent(inout) :: this

        call refuse(this)
    end subroutine

    subroutine transport(this, dt, U, V, W)
        class(vfs), intent(inout) :: this
        real(wp), intent(inout) :: dt
        real(wp), dimension(this%cfg%imino_:, this%cfg%jmino_:, this%cfg%kmino_:), &
            intent(inout) :: U, V, W

        call refuse(this)
    end subroutine
end module
