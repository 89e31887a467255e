! A stand-in for the `vfs` of the branch paraboloid_advection, which a function makes.
module vfs_class
    use, intrinsic :: iso_c_binding, only: wp => c_double
    use config_class, only: config
    use vfs_core_class
    implicit none
    private
    public :: vfs, lvira, set_flotsam_threshold

    integer, parameter :: lvira = 1

    type, extends(vfs_core) :: vfs
        real(wp) :: VFflot = 0
    contains
        procedure :: build_art => refuse_fit, build_parabolic_interface => refuse_fit
    end type

    interface vfs
        procedure make_vfs
    end interface

contains

    type(vfs) function make_vfs(cfg, reconstruction_method, name) result(made)
        class(config), target, intent(in) :: cfg
        integer, intent(in) :: reconstruction_method
        character(*), optional :: name

        call make_core(made, cfg, name)
    end function

    subroutine set_flotsam_threshold(this, threshold)
        class(vfs), intent(inout) :: this
        real(wp), intent(in) :: threshold

        this%VFflot = threshold
    end subroutine

    subroutine refuse_fit(this)
        class(vfs), intent(inout) :: this

        call refuse(this)
    end subroutine
end module
