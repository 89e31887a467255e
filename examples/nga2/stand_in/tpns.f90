! A stand-in for the flow solver's jump of pressure, along x alone and at a density of 1.
module tpns_class
    use, intrinsic :: iso_c_binding, only: wp => c_double
    use vfs_class, only: vfs
    implicit none
    private
    public :: tpns

    integer, parameter, public :: static_contact = 1

    type :: tpns
        real(wp) :: sigma = 0, contact_angle = 0
        logical :: has_pulled_contact = .false. ! For the tests.
        real(wp), allocatable, dimension(:, :, :) :: Pjx, Pjy, Pjz, dPjx, dPjy, dPjz
        integer, allocatable, dimension(:, :, :) :: umask, vmask, wmask
    contains
        procedure :: add_surface_tension_jump
    end type

contains

    ! `div` gains the change of the jump, face by face.
    subroutine add_surface_tension_jump(this, dt, div, vf, contact_model)
        class(tpns), intent(inout) :: this
        real(wp), intent(inout) :: dt, div(:, :, :)
        class(vfs), intent(inout) :: vf
        integer, intent(in), optional :: contact_model
        integer :: i

        this%has_pulled_contact = present(contact_model)
        this%dPjx = -this%Pjx
        this%dPjy = -this%Pjy
        this%dPjz = -this%Pjz
        this%Pjx = 0
        this%Pjy = 0
        this%Pjz = 0
        do i = vf%cfg%imin_, vf%cfg%imax_ + 1
            associate (area => vf%SD(i - 1:i, :, :)*vf%cfg%vol(i - 1:i, :, :))
                this%Pjx(i, :, :) = this%sigma*sum(area*vf%curv(i - 1:i, :, :), 1)/ &
                    max(sum(area, 1), tiny(dt))*(vf%VF(i, :, :) - vf%VF(i - 1, :, :))/ &
                    (vf%cfg%xm(i) - vf%cfg%xm(i - 1))
            end associate
        end do
        where (this%umask /= 0) this%Pjx = 0
        this%dPjx = this%dPjx + this%Pjx
        div = div + dt*this%dPjx
    end subroutine
end module
