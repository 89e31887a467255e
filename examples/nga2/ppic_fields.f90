! Brings NGA2's fields up to date with the last step, in all their ghost layers.
module ppic_fields
    use ppic
    use ppic_grid_class
    use ppic_planes, only: write_planes
    use ppic_stepper_class
    implicit none
    private
    public :: write_fields, clip_curvature

contains

    subroutine write_fields(vf)
        class(ppic_stepper), intent(inout) :: vf

        call vf%vfs%update_band()
        call write_phases(vf)
        call write_planes(vf)
        call vf%vfs%polygonalize_interface()
        ! With moments the polygons' area stands, since the step's counts one side of a film.
        if (.not. allocated(vf%moments)) then
            vf%SD(:, :, :) = vf%state%area/vf%cfg%vol
            call vf%cfg%sync(vf%SD)
        end if
        vf%curv(:, :, :) = clip_curvature(vf%state%curvature, &
                                          vf%maxcurv_times_mesh/vf%cfg%meshsize)
        call vf%cfg%sync(vf%curv)
        call write_distance(vf)
    end subroutine

    elemental real(wp) function clip_curvature(curvature, limit)
        real(wp), intent(in) :: curvature, limit

        clip_curvature = max(-limit, min(limit, curvature))
    end function

    subroutine write_phases(vf)
        class(ppic_stepper), intent(inout), target :: vf
        type(ppic_phase_fields) :: liquid, gas
        integer :: n

        do n = 1, 3
            liquid%centroid(n) = ppic_view(vf%Lbary(n, :, :, :), vf%grid%lower)
            gas%centroid(n) = ppic_view(vf%Gbary(n, :, :, :), vf%grid%lower)
        end do
        do n = 0, 7
            associate (i => ibits(n, 0, 1), j => ibits(n, 1, 1), k => ibits(n, 2, 1))
                liquid%octants(n + 1) = ppic_view(vf%Lvol(i, j, k, :, :, :), vf%grid%lower)
                gas%octants(n + 1) = ppic_view(vf%Gvol(i, j, k, :, :, :), vf%grid%lower)
            end associate
        end do
        call check(ppic_measure_phases(vf%workspace, vf%grid%lend_block(vf%boundary), &
                                       ppic_view(vf%state%fraction), liquid, gas), vf%workspace)
        call mingle_beyond_sides(vf)
        call sync_octants(vf%grid, vf%Lvol)
        call sync_octants(vf%grid, vf%Gvol)
        call vf%vfs%sync_and_clean_barycenters()
    end subroutine

    ! All cells there are masked. The other masked ghosts are overwritten by the exchange.
    subroutine mingle_beyond_sides(vf)
        class(ppic_stepper), intent(inout) :: vf
        real(wp) :: eighth
        integer :: i, j, k

        do k = vf%grid%lower(3), vf%grid%upper(3)
            do j = vf%grid%lower(2), vf%grid%upper(2)
                do i = vf%grid%lower(1), vf%grid%upper(1)
                    if (vf%mask(i, j, k) == 0) cycle
                    if (vf%grid%owns([i, j, k])) cycle
                    eighth = merge(0.0_wp, vf%cfg%vol(i, j, k)/8, vf%mask(i, j, k) == wall_mask)
                    vf%Lvol(:, :, :, i, j, k) = eighth*vf%VF(i, j, k)
                    vf%Gvol(:, :, :, i, j, k) = eighth*(1 - vf%VF(i, j, k))
                    vf%Lbary(:, i, j, k) = vf%grid%centre([i, j, k])
                    vf%Gbary(:, i, j, k) = vf%Lbary(:, i, j, k)
                end do
            end do
        end do
    end subroutine

    subroutine sync_octants(grid, octants)
        type(ppic_grid), intent(in) :: grid
        real(wp), intent(inout) :: octants(8, grid%lower(1):grid%upper(1), &
                                           grid%lower(2):grid%upper(2), grid%lower(3):grid%upper(3))

        call grid%cfg%sync(octants)
    end subroutine

    ! NGA2's is positive in the liquid. Beyond a side of the domain the last value repeats.
    subroutine write_distance(vf)
        class(ppic_stepper), intent(inout) :: vf
        integer :: i, j, k

        associate (lo => vf%grid%first, hi => vf%grid%last)
            do k = vf%grid%lower(3), vf%grid%upper(3)
                do j = vf%grid%lower(2), vf%grid%upper(2)
                    do i = vf%grid%lower(1), vf%grid%upper(1)
                        vf%G(i, j, k) = -vf%state%distance(max(lo(1), min(hi(1), i)), &
                                                           max(lo(2), min(hi(2), j)), &
                                                           max(lo(3), min(hi(3), k)))
                    end do
                end do
            end do
        end associate
        vf%G(:, :, :) = max(-vf%Gclip, min(vf%Gclip, vf%G))
        call vf%cfg%sync(vf%G)
    end subroutine
end module
