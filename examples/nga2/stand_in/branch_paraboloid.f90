! What only paraboloid_advection has: a contact angle hides the polygons beside a wall from NGA2's
! own contact model, but not from the surface that is drawn.
module stand_in_branch
    use config_class
    use mpi_f08
    use ppic_vfs_class
    use stand_in_cases
    use surfmesh_class
    implicit none
    private
    public :: run_branch

contains

    subroutine run_branch()
        type(config), target :: cfg
        type(ppic_vfs) :: vf
        type(surfmesh) :: smesh

        call slide_cap(MPI_COMM_SELF, PPIC_REFINED, cfg, vf)
        call vf%update_surfmesh(smesh)
        if (any(vf%interface_polygon(1, :, 1, :)%count > 0)) error stop 'a polygon is at the wall'
        if (all(vf%interface_polygon(1, :, 2, :)%count == 0)) error stop 'none is above it'
        call expect('the drawn cap reaches the wall', minval(smesh%yVert) - cfg%y(1), 1e-12_wp)
    end subroutine
end module
