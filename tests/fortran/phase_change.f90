! A layer evaporates out of the faces in which it lies, and the step says where it is then.
program phase_change
    use, intrinsic :: iso_c_binding
    use ppic
    implicit none
    integer, parameter :: wp = c_double
    real(wp), target :: nodes(32)
    real(wp), target, dimension(-1:10, -1:10, 1) :: vf, still, speed, converted, distance, wetted
    type(ppic_phase_change), target :: change
    type(ppic_geometry_fields), target :: geometry
    type(ppic_block) :: block
    type(ppic_sides) :: sides
    type(c_ptr) :: workspace

    vf = 0
    vf(:, :4, :) = 1
    still = 0
    speed = -0.25_wp
    workspace = c_null_ptr
    sides%kind = PPIC_SIDE_WALL
    change = ppic_phase_change(speed=ppic_view(speed), converted=ppic_view(converted))
    geometry%distance = ppic_view(distance)
    geometry%wetted(1) = ppic_view(wetted)
    if (ppic_workspace_create(workspace) /= PPIC_OK) error stop 'no workspace'
    if (ppic_make_uniform_block(ppic_box([0, 0, 0], [8, 8, 1]), [8, 8, 1], nodes, block) /= PPIC_OK) &
        error stop 'no block'
    if (ppic_step(workspace, block, sides, ppic_flow([ppic_view(still), ppic_view(still), ppic_field()], 1), &
                  ppic_step_options(phase_change=c_loc(change), geometry=c_loc(geometry)), &
                  ppic_step_fields(ppic_view(vf))) /= PPIC_OK) error stop 'no step'
    call ppic_workspace_destroy(workspace)

    if (any(abs(converted(1:8, 4, 1) + 0.25_wp) > 1e-14_wp)) error stop 'the converted volumes'
    if (any(abs(distance(3, 3:6, 1) - [-1.25_wp, -0.25_wp, 0.75_wp, 1.75_wp]) > 1e-9_wp)) error stop 'the distances'
    if (any(abs(wetted(1:9, 4, 1) - 0.75_wp) > 1e-9_wp)) error stop 'the wetted shares'
end program
