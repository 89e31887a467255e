! A step finds two drops, and takes out the smaller.
module choices
    use, intrinsic :: iso_c_binding
    use ppic
    implicit none
contains
    integer(c_int) function choose_small(body, amounts, context) bind(c)
        type(ppic_body), intent(in) :: body
        real(c_double), intent(in) :: amounts(*)
        type(c_ptr), value :: context
        real(c_double), pointer :: least

        call c_f_pointer(context, least)
        choose_small = merge(1, 0, body%volume < least .and. amounts(1) > 0)
    end function
end module

program bodies
    use choices
    implicit none
    integer, parameter :: wp = c_double
    real(wp), target :: nodes(32), amounts(1, 4), least
    real(wp), target, dimension(-1:10, -1:10, 1) :: vf, heat, still, labels
    type(ppic_tracer), target :: tracers(1)
    type(ppic_body), target :: list(4)
    type(ppic_bodies), target :: drops
    type(ppic_block) :: block
    type(ppic_sides) :: sides
    type(c_ptr) :: workspace

    vf = 0
    vf(2:4, 2:4, :) = 1
    vf([8, 1], 7, :) = 1
    heat = 7*vf
    still = 0
    least = 3/64.0_wp
    workspace = c_null_ptr
    sides%kind = PPIC_SIDE_PERIODIC
    tracers(1)%values = ppic_view(heat)
    drops = ppic_bodies(capacity=size(list), list=c_loc(list), amounts=c_loc(amounts), &
                        choose=c_funloc(choose_small), context=c_loc(least), &
                        labels=[ppic_view(labels), ppic_field()])
    if (ppic_workspace_create(workspace) /= PPIC_OK) error stop 'no workspace'
    if (ppic_make_uniform_block(ppic_box([0, 0, 0], [1, 1, 1]), [8, 8, 1], nodes, block) /= PPIC_OK) &
        error stop 'no block'
    if (ppic_step(workspace, block, sides, ppic_flow([ppic_view(still), ppic_view(still), ppic_field()]), &
                  ppic_step_options(tracers=c_loc(tracers), tracer_count=1, bodies=c_loc(drops)), &
                  ppic_step_fields(ppic_view(vf))) /= PPIC_OK) error stop 'no step'
    call ppic_workspace_destroy(workspace)

    if (drops%count /= 2 .or. any(list(1:2)%is_taken /= [0, 1])) error stop 'the list'
    if (any(abs(list(1:2)%area - [12, 6]/8.0_wp) > 1e-14_wp)) error stop 'the areas'
    if (abs(amounts(1, 2) - 14/64.0_wp) > 1e-14_wp) error stop 'the heat'
    if (any(nint(labels(1:4, 3, 1)) /= [0, 1, 1, 1])) error stop 'the labels'
    if (abs(sum(vf(1:8, 1:8, 1)) - 9) > 0) error stop 'what is left'
end program
