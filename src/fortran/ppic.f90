! libppic for Fortran 2018. MIT licence. Compile this file with your program and link the library.
! flang 19 needs -mmlir -allow-assumed-rank for it.
!
! Names, arguments and contracts are those of ppic.h. Types start as zeros, an argument that may be
! NULL is optional, and a workspace, mesh, tree or VTK collection is a type(c_ptr). The procedures
! at the end lend Fortran's arrays and strings to the library.
!
! An array that is lent must not be a temporary copy. As a pointer argument it cannot be an
! expression, and as an asynchronous one it cannot have a vector subscript.
module ppic
    use, intrinsic :: iso_c_binding
    implicit none
    private

    public :: ppic_view, ppic_make_block, ppic_make_polyhedron

    ! Generated from ppic.h by update.sh.
    integer(c_int), parameter, public :: PPIC_VERSION_MAJOR = 1
    integer(c_int), parameter, public :: PPIC_VERSION_MINOR = 1
    integer(c_int), parameter, public :: PPIC_VERSION_PATCH = 0
    real(c_double), parameter, public :: PPIC_MAX_MAGNITUDE = 1e50_c_double
    real(c_double), parameter, public :: PPIC_FRACTION_TOLERANCE = 1e-12_c_double
    real(c_double), parameter, public :: PPIC_MAX_OVERSHOOT = 1e-4_c_double
    integer(c_int), parameter, public :: PPIC_MAX_HALO_WIDTH = 22
    integer(c_int), parameter, public :: PPIC_MAX_TRIANGLES = 10000000
    integer(c_int), parameter, public :: PPIC_MAX_DONORS = 18
    integer(c_int), parameter, public :: PPIC_OK = 0
    integer(c_int), parameter, public :: PPIC_NULL_POINTER = 1
    integer(c_int), parameter, public :: PPIC_NOT_FINITE = 2
    integer(c_int), parameter, public :: PPIC_OUT_OF_RANGE = 3
    integer(c_int), parameter, public :: PPIC_BAD_COUNT = 4
    integer(c_int), parameter, public :: PPIC_BAD_INDEX = 5
    integer(c_int), parameter, public :: PPIC_BAD_OPTION = 6
    integer(c_int), parameter, public :: PPIC_BAD_FRACTION = 7
    integer(c_int), parameter, public :: PPIC_BAD_AXES = 8
    integer(c_int), parameter, public :: PPIC_ZERO_NORMAL = 9
    integer(c_int), parameter, public :: PPIC_INVERTED_BOX = 10
    integer(c_int), parameter, public :: PPIC_OPEN_POLYHEDRON = 11
    integer(c_int), parameter, public :: PPIC_INVERTED_POLYHEDRON = 12
    integer(c_int), parameter, public :: PPIC_ZERO_VOLUME = 13
    integer(c_int), parameter, public :: PPIC_UNORDERED_NODES = 14
    integer(c_int), parameter, public :: PPIC_TOO_FEW_GHOSTS = 15
    integer(c_int), parameter, public :: PPIC_CFL_EXCEEDED = 16
    integer(c_int), parameter, public :: PPIC_NOT_MIXED = 17
    integer(c_int), parameter, public :: PPIC_MISSING_STAGE = 18
    integer(c_int), parameter, public :: PPIC_TOO_LARGE = 19
    integer(c_int), parameter, public :: PPIC_BUFFER_TOO_SMALL = 20
    integer(c_int), parameter, public :: PPIC_OUT_OF_MEMORY = 21
    integer(c_int), parameter, public :: PPIC_WRITE_FAILED = 22
    integer(c_int), parameter, public :: PPIC_CALLBACK_FAILED = 23
    integer(c_int), parameter, public :: PPIC_FLOW_THROUGH_WALL = 24
    integer(c_int), parameter, public :: PPIC_NOT_CONTIGUOUS = 25
    integer(c_int), parameter, public :: PPIC_CROSSES_AXIS = 26
    integer(c_int), parameter, public :: PPIC_NOT_ONE_LAYER = 27
    integer(c_int), parameter, public :: PPIC_STALE_INTERFACE = 28
    integer(c_int), parameter, public :: PPIC_SHARED_ARRAY = 29
    integer(c_int), parameter, public :: PPIC_MISPLACED_EDGE = 30
    integer(c_int), parameter, public :: PPIC_UNUSED_ANGLE = 31
    integer(c_int), parameter, public :: PPIC_GHOSTS_NOT_FILLED = 32
    integer(c_int), parameter, public :: PPIC_OTHER_RANK_FAILED = 33
    integer(c_int), parameter, public :: PPIC_RANKS_DISAGREE = 34
    integer(c_int), parameter, public :: PPIC_BAD_LEAVES = 35
    integer(c_int), parameter, public :: PPIC_OPEN_SURFACE = 36
    integer(c_int), parameter, public :: PPIC_TANGLED_SURFACE = 37
    integer(c_int), parameter, public :: PPIC_NESTED_SOLIDS = 38
    integer(c_int), parameter, public :: PPIC_EMPTY_SURFACE = 39
    integer(c_int), parameter, public :: PPIC_TOO_MANY_TRIANGLES = 40
    integer(c_int), parameter, public :: PPIC_NO_AXIS = 0
    integer(c_int), parameter, public :: PPIC_ABOUT_X = 1
    integer(c_int), parameter, public :: PPIC_ABOUT_Y = 2
    integer(c_int), parameter, public :: PPIC_EDGE_NONE = 0
    integer(c_int), parameter, public :: PPIC_EDGE_FREE = 1
    integer(c_int), parameter, public :: PPIC_EDGE_WETTED = 2
    integer(c_int), parameter, public :: PPIC_SIDE_HOST = 0
    integer(c_int), parameter, public :: PPIC_SIDE_PERIODIC = 1
    integer(c_int), parameter, public :: PPIC_SIDE_WALL = 2
    integer(c_int), parameter, public :: PPIC_SIDE_INFLOW = 3
    integer(c_int), parameter, public :: PPIC_SIDE_OUTFLOW = 4
    integer(c_int), parameter, public :: PPIC_AT_CELLS = 0
    integer(c_int), parameter, public :: PPIC_AT_NODES = 1
    integer(c_int), parameter, public :: PPIC_REFINED = 0
    integer(c_int), parameter, public :: PPIC_JIBBEN = 1
    integer(c_int), parameter, public :: PPIC_PLIC = 2
    integer(c_int), parameter, public :: PPIC_HIGH_ORDER = 3
    integer(c_int), parameter, public :: PPIC_RESIDUAL = 0
    integer(c_int), parameter, public :: PPIC_EXPANSION = 1
    integer(c_int), parameter, public :: PPIC_ONE_PHASE = 0
    integer(c_int), parameter, public :: PPIC_SURFACE = 1
    integer(c_int), parameter, public :: PPIC_FILM = 2
    integer(c_int), parameter, public :: PPIC_THREAD = 3
    integer(c_int), parameter, public :: PPIC_BEAD = 4
    integer(c_int), parameter, public :: PPIC_MESH_ANY = 0
    integer(c_int), parameter, public :: PPIC_MESH_3D = 1
    integer(c_int), parameter, public :: PPIC_MESH_FLAT = 2
    integer(c_int), parameter, public :: PPIC_MESH_WEDGE = 3
    integer(c_int), parameter, public :: PPIC_NEWTON = 0
    integer(c_int), parameter, public :: PPIC_BISECTION = 1
    integer(c_int), parameter, public :: PPIC_SPLIT = 0
    integer(c_int), parameter, public :: PPIC_UNSPLIT = 1
    integer(c_int), parameter, public :: PPIC_SWEEP_X = 0
    integer(c_int), parameter, public :: PPIC_SWEEP_Y = 1
    integer(c_int), parameter, public :: PPIC_SWEEP_Z = 2
    integer(c_int), parameter, public :: PPIC_SWEEP_UNSPLIT = 3

    type, bind(c), public :: ppic_box
        real(c_double) :: lo(3) = 0
        real(c_double) :: hi(3) = 0
    end type

    type, bind(c), public :: ppic_field
        type(c_ptr) :: data = c_null_ptr
        integer(c_ptrdiff_t) :: stride(3) = 0
    end type

    type, bind(c), public :: ppic_boundary
        integer(c_int32_t) :: kind(2, 3) = 0
        integer(c_int32_t) :: face(2, 3) = 0
        real(c_double) :: angle(2, 3) = 0
        integer(c_int32_t) :: solid_kind = 0
        real(c_double) :: solid_angle = 0
        type(ppic_field) :: face_angles(3) = ppic_field()
        integer(c_int64_t) :: reserved(4) = 0
    end type

    type, bind(c), public :: ppic_block
        type(c_ptr) :: nodes(3) = c_null_ptr
        integer(c_int32_t) :: lo(3) = 0
        integer(c_int32_t) :: hi(3) = 0
        integer(c_int32_t) :: ghosts(3) = 0
        type(ppic_field) :: solid = ppic_field()
        integer(c_int64_t) :: reserved(2) = 0
        integer(c_int64_t) :: axisymmetry = 0
        type(c_ptr) :: boundary = c_null_ptr
    end type

    type, bind(c), public :: ppic_sides
        integer(c_int32_t) :: kind(2, 3) = 0
        real(c_double) :: inflow(2, 3) = 0
    end type

    type, bind(c), public :: ppic_shape
        type(c_funptr) :: function = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
    end type

    type, bind(c), public :: ppic_flow
        type(ppic_field) :: velocity(3) = ppic_field()
        real(c_double) :: time_step = 0
    end type

    type, bind(c), public :: ppic_fit_options
        integer(c_int32_t) :: method = 0
        integer(c_int32_t) :: radius = 0
        integer(c_int64_t) :: reserved(4) = 0
    end type

    type, bind(c), public :: ppic_tracer
        type(ppic_field) :: values = ppic_field()
        type(ppic_field) :: inflow = ppic_field()
        integer(c_int32_t) :: in_gas = 0
        real(c_double) :: lost = 0
        integer(c_int64_t) :: reserved(4) = 0
    end type

    type, bind(c), public :: ppic_moment_fields
        type(ppic_field) :: moments(9) = ppic_field()
        real(c_double) :: breaking_thickness = 0
        type(ppic_field) :: kind = ppic_field()
        type(ppic_field) :: size = ppic_field()
        integer(c_int64_t) :: reserved(8) = 0
    end type

    type, bind(c), public :: ppic_phase_change
        type(ppic_field) :: speed = ppic_field()
        type(ppic_field) :: converted = ppic_field()
        integer(c_int64_t) :: reserved(8) = 0
    end type

    type, bind(c), public :: ppic_geometry_fields
        type(ppic_field) :: centroid(3) = ppic_field()
        type(ppic_field) :: normal(3) = ppic_field()
        type(ppic_field) :: distance = ppic_field()
        type(ppic_field) :: wetted(3) = ppic_field()
        integer(c_int64_t) :: reserved(8) = 0
    end type

    type, bind(c), public :: ppic_halo
        type(c_ptr) :: values = c_null_ptr
        type(ppic_field) :: field = ppic_field()
        integer(c_int32_t) :: width = 0
        type(c_ptr) :: wanted = c_null_ptr
        real(c_double) :: largest(4) = 0
        integer(c_int64_t) :: reserved(4) = 0
    end type

    type, bind(c), public :: ppic_body
        real(c_double) :: volume = 0
        real(c_double) :: centroid(3) = 0
        real(c_double) :: area = 0
        real(c_double) :: second_moments(6) = 0
        integer(c_int32_t) :: wraps(3) = 0
        integer(c_int32_t) :: is_taken = 0
        integer(c_int64_t) :: reserved(4) = 0
    end type

    type, bind(c), public :: ppic_bodies
        integer(c_int32_t) :: of_gas = 0
        integer(c_int32_t) :: capacity = 0
        integer(c_int32_t) :: count = 0
        type(c_ptr) :: list = c_null_ptr
        type(c_ptr) :: amounts = c_null_ptr
        type(ppic_field) :: labels(2) = ppic_field()
        type(c_funptr) :: choose = c_null_funptr
        type(c_funptr) :: sum = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        integer(c_int32_t) :: rank = 0
        integer(c_int32_t) :: rank_count = 0
        integer(c_int64_t) :: reserved(8) = 0
    end type

    type, bind(c), public :: ppic_step_options
        real(c_double) :: tension = 0
        type(ppic_field) :: tension_field = ppic_field()
        integer(c_int64_t) :: step_index = 0
        type(c_ptr) :: fit = c_null_ptr
        type(c_ptr) :: tracers = c_null_ptr
        integer(c_int32_t) :: tracer_count = 0
        integer(c_int32_t) :: divergence = 0
        integer(c_int32_t) :: splits_sweeps = 0
        integer(c_int32_t) :: keeps_debris = 0
        type(c_funptr) :: exchange = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        type(c_ptr) :: moments = c_null_ptr
        type(c_ptr) :: phase_change = c_null_ptr
        type(c_ptr) :: geometry = c_null_ptr
        type(c_ptr) :: bodies = c_null_ptr
        integer(c_int64_t) :: reserved(8) = 0
    end type

    type, bind(c), public :: ppic_step_report
        real(c_double) :: debris(2) = 0
        integer(c_int32_t) :: substeps = 0
        integer(c_int32_t) :: reconstructions = 0
        integer(c_int64_t) :: reserved(4) = 0
    end type

    type, bind(c), public :: ppic_step_fields
        type(ppic_field) :: fraction = ppic_field()
        type(ppic_field) :: inflow = ppic_field()
        type(ppic_field) :: flux(3) = ppic_field()
        type(ppic_field) :: force(3) = ppic_field()
        type(ppic_field) :: curvature = ppic_field()
        type(ppic_field) :: area = ppic_field()
        type(ppic_field) :: density(3) = ppic_field()
        type(ppic_field) :: mass_flux(3, 3) = ppic_field()
        real(c_double) :: liquid_density = 0
        real(c_double) :: gas_density = 0
        integer(c_int32_t) :: are_shared = 0
        integer(c_int64_t) :: reserved(16) = 0
    end type

    type, bind(c), public :: ppic_mesh_layout
        type(c_ptr) :: points = c_null_ptr
        type(c_ptr) :: face_starts = c_null_ptr
        type(c_ptr) :: face_points = c_null_ptr
        type(c_ptr) :: owners = c_null_ptr
        type(c_ptr) :: neighbours = c_null_ptr
        type(c_ptr) :: face_centres = c_null_ptr
        type(c_ptr) :: cell_volumes = c_null_ptr
        integer(c_int32_t) :: point_count = 0
        integer(c_int32_t) :: face_count = 0
        integer(c_int32_t) :: cell_count = 0
        integer(c_int32_t) :: owned_count = 0
        integer(c_int32_t) :: index_base = 0
        integer(c_int64_t) :: reserved(3) = 0
        integer(c_int64_t) :: kind = 0
    end type

    type, bind(c), public :: ppic_mesh_flow
        type(c_ptr) :: face_fluxes = c_null_ptr
        type(c_ptr) :: point_velocities = c_null_ptr
        type(c_ptr) :: inflow = c_null_ptr
        real(c_double) :: time_step = 0
        integer(c_int64_t) :: reserved(4) = 0
    end type

    type, bind(c), public :: ppic_step_arrays
        type(c_ptr) :: fractions = c_null_ptr
        type(c_ptr) :: distances = c_null_ptr
        type(c_ptr) :: fluxes = c_null_ptr
        type(c_ptr) :: forces = c_null_ptr
        type(c_ptr) :: curvatures = c_null_ptr
        type(c_ptr) :: areas = c_null_ptr
        integer(c_int64_t) :: reserved(16) = 0
    end type

    type, bind(c), public :: ppic_leaf
        integer(c_int32_t) :: index(3) = 0
        integer(c_int32_t) :: level = 0
    end type

    type, bind(c), public :: ppic_tree_layout
        type(c_ptr) :: leaves = c_null_ptr
        integer(c_int32_t) :: leaf_count = 0
        integer(c_int32_t) :: owned_count = 0
        type(ppic_box) :: box = ppic_box()
        integer(c_int32_t) :: roots(3) = 0
        integer(c_int32_t) :: dimensions = 0
        integer(c_int32_t) :: axisymmetry = 0
        type(ppic_sides) :: sides = ppic_sides()
        real(c_double) :: angles(2, 3) = 0
        integer(c_int64_t) :: has_solids = 0
        integer(c_int64_t) :: reserved(7) = 0
    end type

    type, bind(c), public :: ppic_tree_face
        integer(c_int32_t) :: leaves(2) = 0
        integer(c_int32_t) :: axis = 0
        type(ppic_box) :: box = ppic_box()
        real(c_double) :: area = 0
    end type

    type, bind(c), public :: ppic_polyhedron
        type(c_ptr) :: vertices = c_null_ptr
        type(c_ptr) :: face_starts = c_null_ptr
        type(c_ptr) :: face_vertices = c_null_ptr
        integer(c_int32_t) :: vertex_count = 0
        integer(c_int32_t) :: face_count = 0
        type(c_ptr) :: cell_faces = c_null_ptr
        type(c_ptr) :: face_owners = c_null_ptr
        integer(c_int32_t) :: cell_face_count = 0
        integer(c_int32_t) :: cell_index = 0
        integer(c_int32_t) :: index_base = 0
    end type

    type, bind(c), public :: ppic_plane
        real(c_double) :: normal(3) = 0
        real(c_double) :: offset = 0
    end type

    type, bind(c), public :: ppic_paraboloid
        real(c_double) :: origin(3) = 0
        real(c_double) :: axes(3, 3) = 0
        real(c_double) :: a = 0
        real(c_double) :: b = 0
        real(c_double) :: sx = 0
        real(c_double) :: sy = 0
    end type

    type, bind(c), public :: ppic_curvature
        real(c_double) :: normal(3) = 0
        real(c_double) :: total = 0
        real(c_double) :: gaussian = 0
        real(c_double) :: principal(2) = 0
    end type

    type, bind(c), public :: ppic_moments
        real(c_double) :: volume = 0
        real(c_double) :: first(3) = 0
    end type

    type, bind(c), public :: ppic_phases
        real(c_double) :: liquid_volume = 0
        real(c_double) :: liquid_centroid(3) = 0
        real(c_double) :: gas_volume = 0
        real(c_double) :: gas_centroid(3) = 0
    end type

    type, bind(c), public :: ppic_patch
        real(c_double) :: area = 0
        real(c_double) :: curvature_integral = 0
        real(c_double) :: gaussian_integral = 0
        real(c_double) :: mean_normal(3) = 0
        real(c_double) :: centroid(3) = 0
    end type

    type, bind(c), public :: ppic_arc
        real(c_double) :: start(3) = 0
        real(c_double) :: control(3) = 0
        real(c_double) :: end(3) = 0
        real(c_double) :: weight = 0
    end type

    type, bind(c), public :: ppic_triangle
        real(c_double) :: corners(3, 3) = 0
    end type

    type, bind(c), public :: ppic_match_options
        integer(c_int32_t) :: search = 0
        real(c_double) :: tolerance = 0
        type(c_ptr) :: cut_count = c_null_ptr
        integer(c_int64_t) :: reserved(4) = 0
    end type

    type, bind(c), public :: ppic_interface
        type(ppic_plane) :: plane = ppic_plane()
        type(ppic_paraboloid) :: surface = ppic_paraboloid()
        real(c_double) :: curvature = 0
        real(c_double) :: fell_back = 0
    end type

    type, bind(c), public :: ppic_stencil
        type(c_ptr) :: widths(3) = c_null_ptr
        type(c_ptr) :: fractions = c_null_ptr
        type(c_ptr) :: planes = c_null_ptr
        type(c_ptr) :: solid = c_null_ptr
        integer(c_int32_t) :: radius = 0
    end type

    type, bind(c), public :: ppic_wall_face
        integer(c_int32_t) :: cell = 0
        integer(c_int32_t) :: face = 0
        real(c_double) :: angle = 0
    end type

    type, bind(c), public :: ppic_stencil_context
        type(c_ptr) :: walls = c_null_ptr
        type(c_ptr) :: interfaces = c_null_ptr
        integer(c_int32_t) :: wall_count = 0
        integer(c_int32_t) :: axisymmetry = 0
        real(c_double) :: radius = 0
        integer(c_int64_t) :: reserved(2) = 0
        integer(c_int64_t) :: mesh_kind = 0
        type(c_ptr) :: roughness = c_null_ptr
    end type

    type, bind(c), public :: ppic_mesh_stencil
        type(c_ptr) :: cells = c_null_ptr
        type(c_ptr) :: fractions = c_null_ptr
        type(c_ptr) :: planes = c_null_ptr
        integer(c_int32_t) :: count = 0
    end type

    type, bind(c), public :: ppic_phase_fields
        type(ppic_field) :: volume = ppic_field()
        type(ppic_field) :: centroid(3) = ppic_field()
        type(ppic_field) :: octants(8) = ppic_field()
        integer(c_int64_t) :: reserved(4) = 0
    end type

    type, bind(c), public :: ppic_fluxes
        type(ppic_field) :: volume(3) = ppic_field()
        type(ppic_field) :: first(3, 3) = ppic_field()
    end type

    type, bind(c), public :: ppic_advect_options
        integer(c_int32_t) :: scheme = 0
        integer(c_int32_t) :: step_index = 0
        type(ppic_fit_options) :: fit = ppic_fit_options()
        type(ppic_sides) :: sides = ppic_sides()
        type(c_funptr) :: exchange = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        integer(c_int64_t) :: reserved(3) = 0
        integer(c_int64_t) :: divergence = 0
    end type

    type, bind(c), public :: ppic_donor
        integer(c_int32_t) :: cell(3) = 0
        integer(c_int32_t) :: face = 0
        type(ppic_moments) :: liquid = ppic_moments()
        type(ppic_moments) :: gas = ppic_moments()
        integer(c_int64_t) :: reserved(2) = 0
    end type

    public :: ppic_status_message, ppic_kernel_name, ppic_make_uniform_block, ppic_view_array, &
        ppic_workspace_create, ppic_workspace_destroy, ppic_workspace_bytes, ppic_failed_cell, &
        ppic_fill_fractions, ppic_fill_moments, ppic_fill_from_level_set, ppic_step, &
        ppic_capillary_time_step, ppic_vtk_create, ppic_vtk_destroy, ppic_vtk_add_block, &
        ppic_vtk_write, ppic_vtk_write_binary, ppic_vtk_write_series, ppic_mesh_create, &
        ppic_mesh_destroy, ppic_mesh_bytes, ppic_mesh_get_kind, ppic_mesh_get_fault, &
        ppic_mesh_fill_fractions, ppic_mesh_fill_moments, ppic_mesh_fill_from_level_set, &
        ppic_mesh_set_contact_angles, ppic_mesh_step, ppic_vtk_add_mesh, ppic_tree_create, &
        ppic_tree_destroy, ppic_tree_bytes, ppic_tree_get_fault, ppic_tree_list_faces, &
        ppic_tree_set_contact_angles, ppic_tree_fill_fractions, ppic_tree_fill_moments, &
        ppic_tree_fill_from_level_set, ppic_tree_step, ppic_tree_sample, &
        ppic_tree_sample_moments, ppic_vtk_add_tree, ppic_make_tetrahedron, ppic_make_hexahedron, &
        ppic_make_box, ppic_check_polyhedron, ppic_paraboloid_from_plane, &
        ppic_paraboloid_from_heights, ppic_paraboloid_from_curvatures, &
        ppic_paraboloid_complement, ppic_paraboloid_curvature, ppic_clip, ppic_clip_box, &
        ppic_clip_polyhedra, ppic_clip_boxes, ppic_clip_volume, ppic_clip_box_volume, &
        ppic_clip_box_volumes, ppic_clip_second_moments, ppic_clip_by_plane, &
        ppic_clip_box_by_plane, ppic_measure_box_phases, ppic_integrate_patch, &
        ppic_integrate_box_patch, ppic_trace_patch, ppic_triangulate_patch, ppic_vtk_add_patch, &
        ppic_find_box_polygon, ppic_match_volume, ppic_match_box_volume, ppic_match_plane, &
        ppic_match_box_plane, ppic_shape_fraction, ppic_shape_box_fraction, &
        ppic_enclosure_create, ppic_enclosure_destroy, ppic_enclosure_get_shape, &
        ppic_enclosure_get_volume, ppic_find_plane, ppic_fit_paraboloid, &
        ppic_find_stencil_planes, ppic_fit_stencils, ppic_clip_slabs, ppic_divide_boxes, &
        ppic_find_mesh_plane, ppic_fit_mesh_paraboloid, ppic_fit_mesh_stencil, &
        ppic_measure_contact, ppic_clip_flux, ppic_fill_ghosts, ppic_fill_velocity_ghosts, &
        ppic_reconstruct, ppic_find_planes, ppic_fit_paraboloids, ppic_refit_paraboloids, &
        ppic_list_mixed_cells, ppic_get_interface, ppic_set_interface, &
        ppic_fill_ghost_interfaces, ppic_measure_phases, ppic_advect, ppic_compute_fluxes, &
        ppic_compute_phase_fluxes, ppic_list_donors, ppic_apply_fluxes, ppic_remove_debris, &
        ppic_measure_interfaces, ppic_measure_roughness, ppic_measure_contacts, &
        ppic_compute_face_force, ppic_compute_forces, ppic_mesh_reconstruct, &
        ppic_mesh_find_planes, ppic_mesh_fit_paraboloids, ppic_mesh_refit_paraboloids, &
        ppic_mesh_get_interface, ppic_mesh_set_interface, ppic_mesh_advect, &
        ppic_mesh_compute_fluxes, ppic_mesh_apply_fluxes, ppic_mesh_measure_interfaces, &
        ppic_mesh_measure_roughness, ppic_mesh_compute_forces, ppic_tree_reconstruct, &
        ppic_tree_get_interface

    interface
        function c_ppic_status_message(status) bind(c, name='ppic_status_message')
            import
            implicit none
            integer(c_int), value :: status
            type(c_ptr) :: c_ppic_status_message
        end function

        function c_ppic_kernel_name() bind(c, name='ppic_kernel_name')
            import
            implicit none
            type(c_ptr) :: c_ppic_kernel_name
        end function

        function c_ppic_make_uniform_block(box, cells, capacity, nodes, block) bind(c, &
            name='ppic_make_uniform_block')
            import
            implicit none
            type(ppic_box), intent(in) :: box
            integer(c_int32_t), intent(in) :: cells(3)
            integer(c_size_t), value :: capacity
            type(c_ptr), value :: nodes
            type(ppic_block), intent(inout), target :: block
            integer(c_int) :: c_ppic_make_uniform_block
        end function

        function c_ppic_view_array(block, length, array, field) bind(c, name='ppic_view_array')
            import
            implicit none
            type(ppic_block), intent(in), target :: block
            integer(c_size_t), value :: length
            type(c_ptr), value :: array
            type(ppic_field), intent(inout), target :: field
            integer(c_int) :: c_ppic_view_array
        end function

        function ppic_workspace_create(workspace) bind(c)
            import
            implicit none
            type(c_ptr), intent(inout) :: workspace
            integer(c_int) :: ppic_workspace_create
        end function

        subroutine ppic_workspace_destroy(workspace) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
        end subroutine

        function ppic_workspace_bytes(workspace) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            integer(c_size_t) :: ppic_workspace_bytes
        end function

        function ppic_failed_cell(workspace, cell) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            integer(c_int32_t), intent(inout) :: cell(3)
            integer(c_int) :: ppic_failed_cell
        end function

        function ppic_fill_fractions(workspace, block, shape, fraction) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_shape), intent(in), target :: shape
            type(ppic_field), intent(in), target :: fraction
            integer(c_int) :: ppic_fill_fractions
        end function

        function ppic_fill_moments(workspace, block, shape, fraction, moments) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_shape), intent(in), target :: shape
            type(ppic_field), intent(in), target :: fraction
            type(ppic_field), intent(in), target :: moments(9)
            integer(c_int) :: ppic_fill_moments
        end function

        function ppic_fill_from_level_set(workspace, block, level_set, location, fraction, &
            moments) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_field), intent(in), target :: level_set
            integer(c_int32_t), value :: location
            type(ppic_field), intent(in), target :: fraction
            type(ppic_field), intent(in), optional, target :: moments(9)
            integer(c_int) :: ppic_fill_from_level_set
        end function

        function ppic_step(workspace, block, sides, flow, options, fields, report) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_sides), intent(in) :: sides
            type(ppic_flow), intent(in), target :: flow
            type(ppic_step_options), intent(in), optional, target :: options
            type(ppic_step_fields), intent(in), target :: fields
            type(ppic_step_report), intent(inout), optional :: report
            integer(c_int) :: ppic_step
        end function

        function ppic_capillary_time_step(tension, spacing, liquid_density, gas_density, &
            time_step) bind(c)
            import
            implicit none
            real(c_double), value :: tension
            real(c_double), value :: spacing
            real(c_double), value :: liquid_density
            real(c_double), value :: gas_density
            real(c_double), intent(inout) :: time_step
            integer(c_int) :: ppic_capillary_time_step
        end function

        function ppic_vtk_create(resolution, vtk) bind(c)
            import
            implicit none
            integer(c_int32_t), value :: resolution
            type(c_ptr), intent(inout) :: vtk
            integer(c_int) :: ppic_vtk_create
        end function

        subroutine ppic_vtk_destroy(vtk) bind(c)
            import
            implicit none
            type(c_ptr), value :: vtk
        end subroutine

        function ppic_vtk_add_block(vtk, workspace, block) bind(c)
            import
            implicit none
            type(c_ptr), value :: vtk
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            integer(c_int) :: ppic_vtk_add_block
        end function

        function c_ppic_vtk_write(vtk, path) bind(c, name='ppic_vtk_write')
            import
            implicit none
            type(c_ptr), value :: vtk
            character(kind=c_char), intent(in) :: path(*)
            integer(c_int) :: c_ppic_vtk_write
        end function

        function c_ppic_vtk_write_binary(vtk, path) bind(c, name='ppic_vtk_write_binary')
            import
            implicit none
            type(c_ptr), value :: vtk
            character(kind=c_char), intent(in) :: path(*)
            integer(c_int) :: c_ppic_vtk_write_binary
        end function

        function c_ppic_vtk_write_series(count, times, files, path) bind(c, &
            name='ppic_vtk_write_series')
            import
            implicit none
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: times(*)
            type(c_ptr), intent(in) :: files(*)
            character(kind=c_char), intent(in) :: path(*)
            integer(c_int) :: c_ppic_vtk_write_series
        end function

        function ppic_mesh_create(layout, mesh, fault) bind(c)
            import
            implicit none
            type(ppic_mesh_layout), intent(in), target :: layout
            type(c_ptr), intent(inout) :: mesh
            integer(c_int32_t), intent(inout), optional :: fault(2)
            integer(c_int) :: ppic_mesh_create
        end function

        subroutine ppic_mesh_destroy(mesh) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
        end subroutine

        function ppic_mesh_bytes(mesh) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            integer(c_size_t) :: ppic_mesh_bytes
        end function

        function ppic_mesh_get_kind(mesh, kind) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            integer(c_int32_t), intent(inout) :: kind
            integer(c_int) :: ppic_mesh_get_kind
        end function

        function ppic_mesh_get_fault(mesh, fault) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            integer(c_int32_t), intent(inout) :: fault(2)
            integer(c_int) :: ppic_mesh_get_fault
        end function

        function ppic_mesh_fill_fractions(mesh, shape, fractions) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            type(ppic_shape), intent(in), target :: shape
            real(c_double), intent(inout) :: fractions(*)
            integer(c_int) :: ppic_mesh_fill_fractions
        end function

        function ppic_mesh_fill_moments(mesh, shape, fractions, moments) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            type(ppic_shape), intent(in), target :: shape
            real(c_double), intent(inout) :: fractions(*)
            type(ppic_field), intent(in), target :: moments(9)
            integer(c_int) :: ppic_mesh_fill_moments
        end function

        function ppic_mesh_fill_from_level_set(mesh, level_set, location, centres, fractions, &
            moments) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            real(c_double), intent(in) :: level_set(*)
            integer(c_int32_t), value :: location
            real(c_double), intent(in), optional :: centres(*)
            real(c_double), intent(inout) :: fractions(*)
            type(ppic_field), intent(in), optional, target :: moments(9)
            integer(c_int) :: ppic_mesh_fill_from_level_set
        end function

        function ppic_mesh_set_contact_angles(mesh, angles) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            real(c_double), intent(in), optional :: angles(*)
            integer(c_int) :: ppic_mesh_set_contact_angles
        end function

        function ppic_mesh_step(mesh, flow, options, arrays, report) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            type(ppic_mesh_flow), intent(in), target :: flow
            type(ppic_step_options), intent(in), optional, target :: options
            type(ppic_step_arrays), intent(in), target :: arrays
            type(ppic_step_report), intent(inout), optional :: report
            integer(c_int) :: ppic_mesh_step
        end function

        function ppic_vtk_add_mesh(vtk, mesh) bind(c)
            import
            implicit none
            type(c_ptr), value :: vtk
            type(c_ptr), value :: mesh
            integer(c_int) :: ppic_vtk_add_mesh
        end function

        function ppic_tree_create(layout, leaf_tree, fault) bind(c)
            import
            implicit none
            type(ppic_tree_layout), intent(in), target :: layout
            type(c_ptr), intent(inout) :: leaf_tree
            integer(c_int32_t), intent(inout), optional :: fault
            integer(c_int) :: ppic_tree_create
        end function

        subroutine ppic_tree_destroy(leaf_tree) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
        end subroutine

        function ppic_tree_bytes(leaf_tree) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
            integer(c_size_t) :: ppic_tree_bytes
        end function

        function ppic_tree_get_fault(leaf_tree, fault) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
            integer(c_int32_t), intent(inout) :: fault(2)
            integer(c_int) :: ppic_tree_get_fault
        end function

        function ppic_tree_list_faces(leaf_tree, capacity, faces, count) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
            integer(c_size_t), value :: capacity
            type(ppic_tree_face), intent(inout), optional :: faces(*)
            integer(c_size_t), intent(inout) :: count
            integer(c_int) :: ppic_tree_list_faces
        end function

        function ppic_tree_set_contact_angles(leaf_tree, angles) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
            real(c_double), intent(in), optional :: angles(*)
            integer(c_int) :: ppic_tree_set_contact_angles
        end function

        function ppic_tree_fill_fractions(leaf_tree, shape, fractions) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
            type(ppic_shape), intent(in), target :: shape
            real(c_double), intent(inout) :: fractions(*)
            integer(c_int) :: ppic_tree_fill_fractions
        end function

        function ppic_tree_fill_moments(leaf_tree, shape, fractions, moments) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
            type(ppic_shape), intent(in), target :: shape
            real(c_double), intent(inout) :: fractions(*)
            type(ppic_field), intent(in), target :: moments(9)
            integer(c_int) :: ppic_tree_fill_moments
        end function

        function ppic_tree_fill_from_level_set(leaf_tree, level_set, location, fractions, &
            moments) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
            real(c_double), intent(in) :: level_set(*)
            integer(c_int32_t), value :: location
            real(c_double), intent(inout) :: fractions(*)
            type(ppic_field), intent(in), optional, target :: moments(9)
            integer(c_int) :: ppic_tree_fill_from_level_set
        end function

        function ppic_tree_step(leaf_tree, flow, options, arrays, report) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
            type(ppic_mesh_flow), intent(in), target :: flow
            type(ppic_step_options), intent(in), optional, target :: options
            type(ppic_step_arrays), intent(in), target :: arrays
            type(ppic_step_report), intent(inout), optional :: report
            integer(c_int) :: ppic_tree_step
        end function

        function ppic_tree_sample(leaf_tree, tracer, count, cells, values) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
            type(ppic_tracer), intent(in), optional, target :: tracer
            integer(c_size_t), value :: count
            type(ppic_leaf), intent(in) :: cells(*)
            real(c_double), intent(inout) :: values(*)
            integer(c_int) :: ppic_tree_sample
        end function

        function ppic_tree_sample_moments(leaf_tree, count, cells, fractions, moments) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
            integer(c_size_t), value :: count
            type(ppic_leaf), intent(in) :: cells(*)
            real(c_double), intent(inout) :: fractions(*)
            type(ppic_field), intent(in), target :: moments(9)
            integer(c_int) :: ppic_tree_sample_moments
        end function

        function ppic_vtk_add_tree(vtk, leaf_tree) bind(c)
            import
            implicit none
            type(c_ptr), value :: vtk
            type(c_ptr), value :: leaf_tree
            integer(c_int) :: ppic_vtk_add_tree
        end function

        function c_ppic_make_tetrahedron(vertices, cell) bind(c, name='ppic_make_tetrahedron')
            import
            implicit none
            type(c_ptr), value :: vertices
            type(ppic_polyhedron), intent(inout), target :: cell
            integer(c_int) :: c_ppic_make_tetrahedron
        end function

        function c_ppic_make_hexahedron(vertices, cell) bind(c, name='ppic_make_hexahedron')
            import
            implicit none
            type(c_ptr), value :: vertices
            type(ppic_polyhedron), intent(inout), target :: cell
            integer(c_int) :: c_ppic_make_hexahedron
        end function

        function c_ppic_make_box(box, vertices, cell) bind(c, name='ppic_make_box')
            import
            implicit none
            type(ppic_box), intent(in) :: box
            type(c_ptr), value :: vertices
            type(ppic_polyhedron), intent(inout), target :: cell
            integer(c_int) :: c_ppic_make_box
        end function

        function ppic_check_polyhedron(cell, face) bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: cell
            integer(c_int32_t), intent(inout), optional :: face
            integer(c_int) :: ppic_check_polyhedron
        end function

        function ppic_paraboloid_from_plane(plane, point, surface) bind(c)
            import
            implicit none
            type(ppic_plane), intent(in) :: plane
            real(c_double), intent(in) :: point(3)
            type(ppic_paraboloid), intent(inout) :: surface
            integer(c_int) :: ppic_paraboloid_from_plane
        end function

        function ppic_paraboloid_from_heights(origin, axes, c, surface) bind(c)
            import
            implicit none
            real(c_double), intent(in) :: origin(3)
            real(c_double), intent(in) :: axes(9)
            real(c_double), intent(in) :: c(6)
            type(ppic_paraboloid), intent(inout) :: surface
            integer(c_int) :: ppic_paraboloid_from_heights
        end function

        function ppic_paraboloid_from_curvatures(point, normal, direction, curvatures, surface) &
            bind(c)
            import
            implicit none
            real(c_double), intent(in) :: point(3)
            real(c_double), intent(in) :: normal(3)
            real(c_double), intent(in), optional :: direction(3)
            real(c_double), intent(in) :: curvatures(2)
            type(ppic_paraboloid), intent(inout) :: surface
            integer(c_int) :: ppic_paraboloid_from_curvatures
        end function

        function ppic_paraboloid_complement(surface, complement) bind(c)
            import
            implicit none
            type(ppic_paraboloid), intent(in) :: surface
            type(ppic_paraboloid), intent(inout) :: complement
            integer(c_int) :: ppic_paraboloid_complement
        end function

        function ppic_paraboloid_curvature(surface, point, curvature) bind(c)
            import
            implicit none
            type(ppic_paraboloid), intent(in) :: surface
            real(c_double), intent(in) :: point(3)
            type(ppic_curvature), intent(inout) :: curvature
            integer(c_int) :: ppic_paraboloid_curvature
        end function

        function ppic_clip(cell, surface, moments) bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: cell
            type(ppic_paraboloid), intent(in) :: surface
            type(ppic_moments), intent(inout) :: moments
            integer(c_int) :: ppic_clip
        end function

        function ppic_clip_box(cell, surface, moments) bind(c)
            import
            implicit none
            type(ppic_box), intent(in) :: cell
            type(ppic_paraboloid), intent(in) :: surface
            type(ppic_moments), intent(inout) :: moments
            integer(c_int) :: ppic_clip_box
        end function

        function ppic_clip_polyhedra(count, cells, surfaces, moments) bind(c)
            import
            implicit none
            integer(c_size_t), value :: count
            type(ppic_polyhedron), intent(in), target :: cells(*)
            type(ppic_paraboloid), intent(in) :: surfaces(*)
            type(ppic_moments), intent(inout) :: moments(*)
            integer(c_int) :: ppic_clip_polyhedra
        end function

        function ppic_clip_boxes(count, cells, surfaces, moments) bind(c)
            import
            implicit none
            integer(c_size_t), value :: count
            type(ppic_box), intent(in) :: cells(*)
            type(ppic_paraboloid), intent(in) :: surfaces(*)
            type(ppic_moments), intent(inout) :: moments(*)
            integer(c_int) :: ppic_clip_boxes
        end function

        function ppic_clip_volume(cell, surface, volume) bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: cell
            type(ppic_paraboloid), intent(in) :: surface
            real(c_double), intent(inout) :: volume
            integer(c_int) :: ppic_clip_volume
        end function

        function ppic_clip_box_volume(cell, surface, volume) bind(c)
            import
            implicit none
            type(ppic_box), intent(in) :: cell
            type(ppic_paraboloid), intent(in) :: surface
            real(c_double), intent(inout) :: volume
            integer(c_int) :: ppic_clip_box_volume
        end function

        function ppic_clip_box_volumes(count, cells, surfaces, volumes) bind(c)
            import
            implicit none
            integer(c_size_t), value :: count
            type(ppic_box), intent(in) :: cells(*)
            type(ppic_paraboloid), intent(in) :: surfaces(*)
            real(c_double), intent(inout) :: volumes(*)
            integer(c_int) :: ppic_clip_box_volumes
        end function

        function ppic_clip_second_moments(cell, surface, moments, second) bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: cell
            type(ppic_paraboloid), intent(in) :: surface
            type(ppic_moments), intent(inout) :: moments
            real(c_double), intent(inout) :: second(6)
            integer(c_int) :: ppic_clip_second_moments
        end function

        function ppic_clip_by_plane(cell, plane, moments) bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: cell
            type(ppic_plane), intent(in) :: plane
            type(ppic_moments), intent(inout) :: moments
            integer(c_int) :: ppic_clip_by_plane
        end function

        function ppic_clip_box_by_plane(cell, plane, moments) bind(c)
            import
            implicit none
            type(ppic_box), intent(in) :: cell
            type(ppic_plane), intent(in) :: plane
            type(ppic_moments), intent(inout) :: moments
            integer(c_int) :: ppic_clip_box_by_plane
        end function

        function ppic_measure_box_phases(cell, surface, whole, octants) bind(c)
            import
            implicit none
            type(ppic_box), intent(in) :: cell
            type(ppic_paraboloid), intent(in) :: surface
            type(ppic_phases), intent(inout), optional :: whole
            type(ppic_phases), intent(inout), optional :: octants(8)
            integer(c_int) :: ppic_measure_box_phases
        end function

        function ppic_integrate_patch(cell, surface, patch) bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: cell
            type(ppic_paraboloid), intent(in) :: surface
            type(ppic_patch), intent(inout) :: patch
            integer(c_int) :: ppic_integrate_patch
        end function

        function ppic_integrate_box_patch(cell, surface, patch) bind(c)
            import
            implicit none
            type(ppic_box), intent(in) :: cell
            type(ppic_paraboloid), intent(in) :: surface
            type(ppic_patch), intent(inout) :: patch
            integer(c_int) :: ppic_integrate_box_patch
        end function

        function ppic_trace_patch(cell, surface, capacity, arcs, count) bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: cell
            type(ppic_paraboloid), intent(in) :: surface
            integer(c_size_t), value :: capacity
            type(ppic_arc), intent(inout), optional :: arcs(*)
            integer(c_size_t), intent(inout) :: count
            integer(c_int) :: ppic_trace_patch
        end function

        function ppic_triangulate_patch(cell, surface, resolution, capacity, triangles, count) &
            bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: cell
            type(ppic_paraboloid), intent(in) :: surface
            integer(c_int32_t), value :: resolution
            integer(c_size_t), value :: capacity
            type(ppic_triangle), intent(inout), optional :: triangles(*)
            integer(c_size_t), intent(inout) :: count
            integer(c_int) :: ppic_triangulate_patch
        end function

        function ppic_vtk_add_patch(vtk, cell, surface, curvature) bind(c)
            import
            implicit none
            type(c_ptr), value :: vtk
            type(ppic_polyhedron), intent(in), target :: cell
            type(ppic_paraboloid), intent(in) :: surface
            real(c_double), value :: curvature
            integer(c_int) :: ppic_vtk_add_patch
        end function

        function ppic_find_box_polygon(cell, plane, corners, count) bind(c)
            import
            implicit none
            type(ppic_box), intent(in) :: cell
            type(ppic_plane), intent(in) :: plane
            real(c_double), intent(inout) :: corners(3, 6)
            integer(c_int32_t), intent(inout) :: count
            integer(c_int) :: ppic_find_box_polygon
        end function

        function ppic_match_volume(cell, fraction, options, surface) bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: cell
            real(c_double), value :: fraction
            type(ppic_match_options), intent(in), optional, target :: options
            type(ppic_paraboloid), intent(inout) :: surface
            integer(c_int) :: ppic_match_volume
        end function

        function ppic_match_box_volume(cell, fraction, options, surface) bind(c)
            import
            implicit none
            type(ppic_box), intent(in) :: cell
            real(c_double), value :: fraction
            type(ppic_match_options), intent(in), optional, target :: options
            type(ppic_paraboloid), intent(inout) :: surface
            integer(c_int) :: ppic_match_box_volume
        end function

        function ppic_match_plane(cell, fraction, plane) bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: cell
            real(c_double), value :: fraction
            type(ppic_plane), intent(inout) :: plane
            integer(c_int) :: ppic_match_plane
        end function

        function ppic_match_box_plane(cell, fraction, plane) bind(c)
            import
            implicit none
            type(ppic_box), intent(in) :: cell
            real(c_double), value :: fraction
            type(ppic_plane), intent(inout) :: plane
            integer(c_int) :: ppic_match_box_plane
        end function

        function ppic_shape_fraction(cell, shape, fraction) bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: cell
            type(ppic_shape), intent(in), target :: shape
            real(c_double), intent(inout) :: fraction
            integer(c_int) :: ppic_shape_fraction
        end function

        function ppic_shape_box_fraction(cell, shape, fraction) bind(c)
            import
            implicit none
            type(ppic_box), intent(in) :: cell
            type(ppic_shape), intent(in), target :: shape
            real(c_double), intent(inout) :: fraction
            integer(c_int) :: ppic_shape_box_fraction
        end function

        function ppic_enclosure_create(count, triangles, enclosure, fault) bind(c)
            import
            implicit none
            integer(c_size_t), value :: count
            type(ppic_triangle), intent(in), optional :: triangles(*)
            type(c_ptr), intent(inout) :: enclosure
            integer(c_int32_t), intent(inout), optional :: fault(2)
            integer(c_int) :: ppic_enclosure_create
        end function

        subroutine ppic_enclosure_destroy(enclosure) bind(c)
            import
            implicit none
            type(c_ptr), value :: enclosure
        end subroutine

        function ppic_enclosure_get_shape(enclosure, shape) bind(c)
            import
            implicit none
            type(c_ptr), value :: enclosure
            type(ppic_shape), intent(inout), target :: shape
            integer(c_int) :: ppic_enclosure_get_shape
        end function

        function ppic_enclosure_get_volume(enclosure, volume) bind(c)
            import
            implicit none
            type(c_ptr), value :: enclosure
            real(c_double), intent(inout) :: volume
            integer(c_int) :: ppic_enclosure_get_volume
        end function

        function ppic_find_plane(stencil, plane) bind(c)
            import
            implicit none
            type(ppic_stencil), intent(in), target :: stencil
            type(ppic_plane), intent(inout) :: plane
            integer(c_int) :: ppic_find_plane
        end function

        function ppic_fit_paraboloid(stencil, options, result) bind(c)
            import
            implicit none
            type(ppic_stencil), intent(in), target :: stencil
            type(ppic_fit_options), intent(in), optional :: options
            type(ppic_interface), intent(inout) :: result
            integer(c_int) :: ppic_fit_paraboloid
        end function

        function ppic_find_stencil_planes(count, stencils, contexts, planes) bind(c)
            import
            implicit none
            integer(c_size_t), value :: count
            type(ppic_stencil), intent(in), target :: stencils(*)
            type(ppic_stencil_context), intent(in), optional, target :: contexts(*)
            type(ppic_plane), intent(inout) :: planes(*)
            integer(c_int) :: ppic_find_stencil_planes
        end function

        function ppic_fit_stencils(count, stencils, contexts, options, results) bind(c)
            import
            implicit none
            integer(c_size_t), value :: count
            type(ppic_stencil), intent(in), target :: stencils(*)
            type(ppic_stencil_context), intent(in), optional, target :: contexts(*)
            type(ppic_fit_options), intent(in), optional :: options(*)
            type(ppic_interface), intent(inout) :: results(*)
            integer(c_int) :: ppic_fit_stencils
        end function

        function ppic_clip_slabs(count, cells, surfaces, faces, depths, shares) bind(c)
            import
            implicit none
            integer(c_size_t), value :: count
            type(ppic_box), intent(in) :: cells(*)
            type(ppic_paraboloid), intent(in) :: surfaces(*)
            integer(c_int32_t), intent(in) :: faces(*)
            real(c_double), intent(in) :: depths(*)
            real(c_double), intent(inout) :: shares(*)
            integer(c_int) :: ppic_clip_slabs
        end function

        function ppic_divide_boxes(count, cells, surfaces, fractions, dimensions, &
            child_fractions) bind(c)
            import
            implicit none
            integer(c_size_t), value :: count
            type(ppic_box), intent(in) :: cells(*)
            type(ppic_paraboloid), intent(in) :: surfaces(*)
            real(c_double), intent(in) :: fractions(*)
            integer(c_int32_t), value :: dimensions
            real(c_double), intent(inout) :: child_fractions(*)
            integer(c_int) :: ppic_divide_boxes
        end function

        function ppic_find_mesh_plane(stencil, plane) bind(c)
            import
            implicit none
            type(ppic_mesh_stencil), intent(in), target :: stencil
            type(ppic_plane), intent(inout) :: plane
            integer(c_int) :: ppic_find_mesh_plane
        end function

        function ppic_fit_mesh_paraboloid(stencil, options, result) bind(c)
            import
            implicit none
            type(ppic_mesh_stencil), intent(in), target :: stencil
            type(ppic_fit_options), intent(in), optional :: options
            type(ppic_interface), intent(inout) :: result
            integer(c_int) :: ppic_fit_mesh_paraboloid
        end function

        function ppic_fit_mesh_stencil(stencil, context, options, result) bind(c)
            import
            implicit none
            type(ppic_mesh_stencil), intent(in), target :: stencil
            type(ppic_stencil_context), intent(in), optional, target :: context
            type(ppic_fit_options), intent(in), optional :: options
            type(ppic_interface), intent(inout) :: result
            integer(c_int) :: ppic_fit_mesh_stencil
        end function

        function ppic_measure_contact(cell, face, surface, angle, length) bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: cell
            integer(c_int32_t), value :: face
            type(ppic_paraboloid), intent(in) :: surface
            real(c_double), intent(inout) :: angle
            real(c_double), intent(inout) :: length
            integer(c_int) :: ppic_measure_contact
        end function

        function ppic_clip_flux(flux, count, cells, fractions, surfaces, moments) bind(c)
            import
            implicit none
            type(ppic_polyhedron), intent(in), target :: flux
            integer(c_size_t), value :: count
            type(ppic_polyhedron), intent(in), target :: cells(*)
            real(c_double), intent(in) :: fractions(*)
            type(ppic_paraboloid), intent(in) :: surfaces(*)
            type(ppic_moments), intent(inout) :: moments
            integer(c_int) :: ppic_clip_flux
        end function

        function ppic_fill_ghosts(block, sides, field) bind(c)
            import
            implicit none
            type(ppic_block), intent(in), target :: block
            type(ppic_sides), intent(in) :: sides
            type(ppic_field), intent(in), target :: field
            integer(c_int) :: ppic_fill_ghosts
        end function

        function ppic_fill_velocity_ghosts(block, sides, velocity) bind(c)
            import
            implicit none
            type(ppic_block), intent(in), target :: block
            type(ppic_sides), intent(in) :: sides
            type(ppic_field), intent(in), target :: velocity(3)
            integer(c_int) :: ppic_fill_velocity_ghosts
        end function

        function ppic_reconstruct(workspace, block, fraction, options) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_field), intent(in), target :: fraction
            type(ppic_fit_options), intent(in), optional :: options
            integer(c_int) :: ppic_reconstruct
        end function

        function ppic_find_planes(workspace, block, fraction) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_field), intent(in), target :: fraction
            integer(c_int) :: ppic_find_planes
        end function

        function ppic_fit_paraboloids(workspace, block, fraction, options) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_field), intent(in), target :: fraction
            type(ppic_fit_options), intent(in), optional :: options
            integer(c_int) :: ppic_fit_paraboloids
        end function

        function ppic_refit_paraboloids(workspace, block, fraction, options) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_field), intent(in), target :: fraction
            type(ppic_fit_options), intent(in), optional :: options
            integer(c_int) :: ppic_refit_paraboloids
        end function

        function c_ppic_list_mixed_cells(workspace, cells, count) bind(c, &
            name='ppic_list_mixed_cells')
            import
            implicit none
            type(c_ptr), value :: workspace
            type(c_ptr), intent(inout) :: cells
            integer(c_size_t), intent(inout) :: count
            integer(c_int) :: c_ppic_list_mixed_cells
        end function

        function ppic_get_interface(workspace, cell, result) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            integer(c_int32_t), intent(in) :: cell(3)
            type(ppic_interface), intent(inout) :: result
            integer(c_int) :: ppic_get_interface
        end function

        function ppic_set_interface(workspace, cell, value) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            integer(c_int32_t), intent(in) :: cell(3)
            type(ppic_interface), intent(in) :: value
            integer(c_int) :: ppic_set_interface
        end function

        function ppic_fill_ghost_interfaces(workspace, block, sides) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_sides), intent(in) :: sides
            integer(c_int) :: ppic_fill_ghost_interfaces
        end function

        function ppic_measure_phases(workspace, block, fraction, liquid, gas) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_field), intent(in), target :: fraction
            type(ppic_phase_fields), intent(in), optional, target :: liquid
            type(ppic_phase_fields), intent(in), optional, target :: gas
            integer(c_int) :: ppic_measure_phases
        end function

        function ppic_advect(workspace, block, flow, options, fraction, fluxes) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_flow), intent(in), target :: flow
            type(ppic_advect_options), intent(in), optional, target :: options
            type(ppic_field), intent(in), target :: fraction
            type(ppic_fluxes), intent(in), optional, target :: fluxes
            integer(c_int) :: ppic_advect
        end function

        function ppic_compute_fluxes(workspace, block, flow, sweep, fraction, fluxes) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_flow), intent(in), target :: flow
            integer(c_int), value :: sweep
            type(ppic_field), intent(in), target :: fraction
            type(ppic_fluxes), intent(in), optional, target :: fluxes
            integer(c_int) :: ppic_compute_fluxes
        end function

        function ppic_compute_phase_fluxes(workspace, block, flow, sweep, fraction, liquid, gas) &
            bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_flow), intent(in), target :: flow
            integer(c_int), value :: sweep
            type(ppic_field), intent(in), target :: fraction
            type(ppic_fluxes), intent(in), optional, target :: liquid
            type(ppic_fluxes), intent(in), optional, target :: gas
            integer(c_int) :: ppic_compute_phase_fluxes
        end function

        function ppic_list_donors(workspace, block, flow, sweep, fraction, face_count, faces, &
            capacity, donors, count) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_flow), intent(in), target :: flow
            integer(c_int), value :: sweep
            type(ppic_field), intent(in), target :: fraction
            integer(c_size_t), value :: face_count
            integer(c_int32_t), intent(in) :: faces(*)
            integer(c_size_t), value :: capacity
            type(ppic_donor), intent(inout), optional :: donors(*)
            integer(c_size_t), intent(inout) :: count
            integer(c_int) :: ppic_list_donors
        end function

        function ppic_apply_fluxes(workspace, block, flow, start, fraction) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_flow), intent(in), target :: flow
            type(ppic_field), intent(in), target :: start
            type(ppic_field), intent(in), target :: fraction
            integer(c_int) :: ppic_apply_fluxes
        end function

        function ppic_remove_debris(workspace, block, threshold, fraction, removed) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            real(c_double), value :: threshold
            type(ppic_field), intent(in), target :: fraction
            real(c_double), intent(inout), optional :: removed(2)
            integer(c_int) :: ppic_remove_debris
        end function

        function ppic_measure_interfaces(workspace, block, curvature, area) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_field), intent(in), optional, target :: curvature
            type(ppic_field), intent(in), optional, target :: area
            integer(c_int) :: ppic_measure_interfaces
        end function

        function ppic_measure_roughness(workspace, block, roughness) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_field), intent(in), target :: roughness
            integer(c_int) :: ppic_measure_roughness
        end function

        function ppic_measure_contacts(workspace, block, angle, length) bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            type(ppic_field), intent(in), optional, target :: angle
            type(ppic_field), intent(in), optional, target :: length
            integer(c_int) :: ppic_measure_contacts
        end function

        function ppic_compute_face_force(tension, distance, fractions, curvatures, areas, force) &
            bind(c)
            import
            implicit none
            real(c_double), value :: tension
            real(c_double), value :: distance
            real(c_double), intent(in) :: fractions(2)
            real(c_double), intent(in) :: curvatures(2)
            real(c_double), intent(in) :: areas(2)
            real(c_double), intent(inout) :: force
            integer(c_int) :: ppic_compute_face_force
        end function

        function ppic_compute_forces(workspace, block, tension, fraction, curvature, area, force) &
            bind(c)
            import
            implicit none
            type(c_ptr), value :: workspace
            type(ppic_block), intent(in), target :: block
            real(c_double), value :: tension
            type(ppic_field), intent(in), target :: fraction
            type(ppic_field), intent(in), target :: curvature
            type(ppic_field), intent(in), target :: area
            type(ppic_field), intent(in), target :: force(3)
            integer(c_int) :: ppic_compute_forces
        end function

        function ppic_mesh_reconstruct(mesh, fractions, options) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            real(c_double), intent(in) :: fractions(*)
            type(ppic_fit_options), intent(in), optional :: options
            integer(c_int) :: ppic_mesh_reconstruct
        end function

        function ppic_mesh_find_planes(mesh, fractions, normals) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            real(c_double), intent(in) :: fractions(*)
            real(c_double), intent(in), optional :: normals(*)
            integer(c_int) :: ppic_mesh_find_planes
        end function

        function ppic_mesh_fit_paraboloids(mesh, fractions, options) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            real(c_double), intent(in) :: fractions(*)
            type(ppic_fit_options), intent(in), optional :: options
            integer(c_int) :: ppic_mesh_fit_paraboloids
        end function

        function ppic_mesh_refit_paraboloids(mesh, fractions, options) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            real(c_double), intent(in) :: fractions(*)
            type(ppic_fit_options), intent(in), optional :: options
            integer(c_int) :: ppic_mesh_refit_paraboloids
        end function

        function ppic_mesh_get_interface(mesh, cell, result) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            integer(c_int32_t), value :: cell
            type(ppic_interface), intent(inout) :: result
            integer(c_int) :: ppic_mesh_get_interface
        end function

        function ppic_mesh_set_interface(mesh, cell, value) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            integer(c_int32_t), value :: cell
            type(ppic_interface), intent(in) :: value
            integer(c_int) :: ppic_mesh_set_interface
        end function

        function ppic_mesh_advect(mesh, flow, options, fractions, fluxes) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            type(ppic_mesh_flow), intent(in), target :: flow
            type(ppic_fit_options), intent(in), optional :: options
            real(c_double), intent(inout) :: fractions(*)
            real(c_double), intent(inout), optional :: fluxes(*)
            integer(c_int) :: ppic_mesh_advect
        end function

        function ppic_mesh_compute_fluxes(mesh, flow, fractions, volumes) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            type(ppic_mesh_flow), intent(in), target :: flow
            real(c_double), intent(in) :: fractions(*)
            real(c_double), intent(inout) :: volumes(*)
            integer(c_int) :: ppic_mesh_compute_fluxes
        end function

        function ppic_mesh_apply_fluxes(mesh, flow, fractions, volumes) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            type(ppic_mesh_flow), intent(in), target :: flow
            real(c_double), intent(inout) :: fractions(*)
            real(c_double), intent(inout) :: volumes(*)
            integer(c_int) :: ppic_mesh_apply_fluxes
        end function

        function ppic_mesh_measure_interfaces(mesh, curvatures, areas) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            real(c_double), intent(inout), optional :: curvatures(*)
            real(c_double), intent(inout), optional :: areas(*)
            integer(c_int) :: ppic_mesh_measure_interfaces
        end function

        function ppic_mesh_measure_roughness(mesh, roughness) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            real(c_double), intent(inout) :: roughness(*)
            integer(c_int) :: ppic_mesh_measure_roughness
        end function

        function ppic_mesh_compute_forces(mesh, tension, distances, fractions, curvatures, areas, &
            forces) bind(c)
            import
            implicit none
            type(c_ptr), value :: mesh
            real(c_double), value :: tension
            real(c_double), intent(in) :: distances(*)
            real(c_double), intent(in) :: fractions(*)
            real(c_double), intent(in) :: curvatures(*)
            real(c_double), intent(in) :: areas(*)
            real(c_double), intent(inout) :: forces(*)
            integer(c_int) :: ppic_mesh_compute_forces
        end function

        function ppic_tree_reconstruct(leaf_tree, fractions, options) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
            real(c_double), intent(in) :: fractions(*)
            type(ppic_step_options), intent(in), optional, target :: options
            integer(c_int) :: ppic_tree_reconstruct
        end function

        function ppic_tree_get_interface(leaf_tree, leaf_number, result) bind(c)
            import
            implicit none
            type(c_ptr), value :: leaf_tree
            integer(c_int32_t), value :: leaf_number
            type(ppic_interface), intent(inout) :: result
            integer(c_int) :: ppic_tree_get_interface
        end function
    end interface

contains

    integer(c_int) function ppic_make_tetrahedron(vertices, cell) result(status)
        real(c_double), intent(in), target, asynchronous :: vertices(..)
        type(ppic_polyhedron), intent(inout), target :: cell

        status = check_vertices(vertices, 12)
        if (status == PPIC_OK) status = c_ppic_make_tetrahedron(c_loc(vertices), cell)
    end function

    integer(c_int) function ppic_make_hexahedron(vertices, cell) result(status)
        real(c_double), intent(in), target, asynchronous :: vertices(..)
        type(ppic_polyhedron), intent(inout), target :: cell

        status = check_vertices(vertices, 24)
        if (status == PPIC_OK) status = c_ppic_make_hexahedron(c_loc(vertices), cell)
    end function

    integer(c_int) function ppic_make_box(box, vertices, cell) result(status)
        type(ppic_box), intent(in) :: box
        real(c_double), intent(inout), target, asynchronous :: vertices(..)
        type(ppic_polyhedron), intent(inout), target :: cell

        status = check_vertices(vertices, 24)
        if (status == PPIC_OK) status = c_ppic_make_box(box, c_loc(vertices), cell)
    end function
    ! End of the generated part.

    ! A field whose (i, j, k) is array(i, j, k), without a copy. The array needs the target
    ! attribute. A section's bounds start at 1, so give it its true ones in `lower`.
    function ppic_view(array, lower) result(field)
        real(c_double), pointer, intent(in), asynchronous :: array(:, :, :)
        integer, intent(in), optional :: lower(3)
        type(ppic_field) :: field
        integer :: first(3), next(3), axis

        if (.not. associated(array)) return
        if (size(array, kind=c_size_t) == 0) return
        first = lbound(array)
        field%data = c_loc(array(first(1), first(2), first(3)))
        do axis = 1, 3
            next = first
            next(axis) = min(first(axis) + 1, ubound(array, axis))
            field%stride(axis) = distance(field%data, c_loc(array(next(1), next(2), next(3))))
        end do
        if (present(lower)) first = lower
        field%data = moved(field%data, -sum(first*field%stride))
    end function

    ! The cells first(axis) to last(axis), inclusive, where cell i spans x(i) to x(i + 1). The block
    ! borrows x, y and z, which must reach across the ghost layers.
    integer(c_int) function ppic_make_block(x, y, z, first, last, ghosts, block) result(status)
        real(c_double), pointer, contiguous, intent(in) :: x(:), y(:), z(:)
        integer, intent(in) :: first(3), last(3), ghosts(3)
        type(ppic_block), intent(inout) :: block

        if (.not. (associated(x) .and. associated(y) .and. associated(z))) then
            status = PPIC_NULL_POINTER
        else if (any(last < first - 1) .or. any(ghosts < 0)) then
            status = PPIC_BAD_COUNT
        else if (any([lbound(x), lbound(y), lbound(z)] > first - ghosts) .or. &
                 any([ubound(x), ubound(y), ubound(z)] < last + ghosts + 1)) then
            status = PPIC_BAD_INDEX
        else
            block = ppic_block(nodes=[node_zero(x), node_zero(y), node_zero(z)], lo=first, &
                               hi=last + 1, ghosts=ghosts)
            status = PPIC_OK
        end if
    end function

    ! Equal cells, counted from 1. The block borrows `nodes`: sum(cells) + 15 numbers are enough.
    integer(c_int) function ppic_make_uniform_block(box, cells, nodes, block) result(status)
        type(ppic_box), intent(in) :: box
        integer, intent(in) :: cells(3)
        real(c_double), pointer, contiguous, intent(in) :: nodes(:)
        type(ppic_block), intent(inout) :: block
        integer :: axis

        status = PPIC_NULL_POINTER
        if (.not. associated(nodes)) return
        status = PPIC_BUFFER_TOO_SMALL
        if (size(nodes) == 0) return
        status = c_ppic_make_uniform_block(box, cells, size(nodes, kind=c_size_t), c_loc(nodes), block)
        if (status /= PPIC_OK) return
        block%lo = block%lo + 1
        block%hi = block%hi + 1
        do axis = 1, 3
            block%nodes(axis) = moved(block%nodes(axis), -1_c_ptrdiff_t)
        end do
    end function

    ! Unlike ppic_view, this refuses an array whose shape is not that of the block with its ghosts.
    integer(c_int) function ppic_view_array(block, array, field) result(status)
        type(ppic_block), intent(in) :: block
        real(c_double), pointer, contiguous, intent(in) :: array(:, :, :)
        type(ppic_field), intent(inout) :: field

        status = PPIC_NULL_POINTER
        if (.not. associated(array)) return
        status = PPIC_BAD_COUNT
        if (size(array) == 0 .or. any(shape(array) /= block%hi - block%lo + 2*block%ghosts)) return
        status = c_ppic_view_array(block, size(array, kind=c_size_t), c_loc(array), field)
    end function

    ! Borrows vertices(3, :) and faces that count from 1. Face f is
    ! face_vertices(face_starts(f) : face_starts(f + 1) - 1).
    integer(c_int) function ppic_make_polyhedron(vertices, face_starts, face_vertices, cell) &
        result(status)
        real(c_double), pointer, contiguous, intent(in) :: vertices(:, :)
        integer(c_int32_t), pointer, contiguous, intent(in) :: face_starts(:), face_vertices(:)
        type(ppic_polyhedron), intent(inout) :: cell

        if (.not. (associated(vertices) .and. associated(face_starts) .and. &
                   associated(face_vertices))) then
            status = PPIC_NULL_POINTER
        else if (size(vertices, 1) /= 3 .or. &
                 min(size(vertices, 2), size(face_starts), size(face_vertices)) == 0) then
            status = PPIC_BAD_COUNT
        else if (maxval(face_starts) > size(face_vertices) + 1) then
            status = PPIC_BAD_INDEX
        else
            cell = ppic_polyhedron(c_loc(vertices), c_loc(face_starts), c_loc(face_vertices), &
                                   size(vertices, 2), size(face_starts) - 1, index_base=1)
            status = PPIC_OK
        end if
    end function

    ! Points `cells` at the workspace's own list: cells(:, n) is (i, j, k).
    integer(c_int) function ppic_list_mixed_cells(workspace, cells) result(status)
        type(c_ptr), intent(in) :: workspace
        integer(c_int32_t), pointer, intent(inout) :: cells(:, :)
        integer(c_int32_t), target, save :: none(3, 0)
        type(c_ptr) :: list
        integer(c_size_t) :: count

        list = c_null_ptr
        count = 0
        status = c_ppic_list_mixed_cells(workspace, list, count)
        if (status /= PPIC_OK) return
        cells => none
        if (count > 0) call c_f_pointer(list, cells, [3_c_size_t, count])
    end function

    function ppic_status_message(status) result(message)
        integer(c_int), intent(in) :: status
        character(:), allocatable :: message

        call copy_string(c_ppic_status_message(status), message)
    end function

    function ppic_kernel_name() result(name)
        character(:), allocatable :: name

        call copy_string(c_ppic_kernel_name(), name)
    end function

    ! Trailing blanks are not part of a name.
    integer(c_int) function ppic_vtk_write(vtk, path) result(status)
        type(c_ptr), intent(in) :: vtk
        character(*), intent(in) :: path

        status = c_ppic_vtk_write(vtk, trim(path)//c_null_char)
    end function

    integer(c_int) function ppic_vtk_write_binary(vtk, path) result(status)
        type(c_ptr), intent(in) :: vtk
        character(*), intent(in) :: path

        status = c_ppic_vtk_write_binary(vtk, trim(path)//c_null_char)
    end function

    integer(c_int) function ppic_vtk_write_series(times, files, path) result(status)
        real(c_double), intent(in) :: times(:)
        character(*), intent(in) :: files(:), path
        character(len(files) + 1), target :: terminated(size(files))
        type(c_ptr) :: names(size(files))
        integer :: n

        status = PPIC_BAD_COUNT
        if (size(times) /= size(files)) return
        do n = 1, size(files)
            terminated(n) = trim(files(n))//c_null_char
            names(n) = c_loc(terminated(n) (1:1))
        end do
        status = c_ppic_vtk_write_series(size(files, kind=c_size_t), times, names, &
                                         trim(path)//c_null_char)
    end function

    subroutine copy_string(text, copy)
        type(c_ptr), intent(in) :: text
        character(:), allocatable, intent(out) :: copy
        character(kind=c_char), pointer :: letters(:)
        interface
            integer(c_size_t) function strlen(text) bind(c)
                import
                implicit none
                type(c_ptr), value :: text
            end function
        end interface

        call c_f_pointer(text, letters, [strlen(text)])
        allocate (character(size(letters)) :: copy)
        copy = transfer(letters, copy)
    end subroutine

    ! Whether x holds `count` coordinates side by side. A single element stands for those that follow
    ! it in memory, and an assumed-size array has a negative size: neither can be counted.
    integer(c_int) function check_vertices(x, count) result(status)
        real(c_double), intent(in), target, asynchronous :: x(..)
        integer, intent(in) :: count

        status = PPIC_OK
        if (rank(x) == 0) return
        if (size(x, kind=c_size_t) >= 0 .and. size(x, kind=c_size_t) < count) then
            status = PPIC_BAD_COUNT
        else if (rank(x) > 1 .and. mod(size(x, 1), 3) /= 0) then
            status = PPIC_BAD_COUNT
        else if (.not. is_contiguous(x)) then
            status = PPIC_NOT_CONTIGUOUS
        end if
    end function

    ! Where nodes(0) is, or would be.
    type(c_ptr) function node_zero(nodes)
        real(c_double), pointer, contiguous, intent(in) :: nodes(:)

        node_zero = moved(c_loc(nodes), -int(lbound(nodes, 1), c_ptrdiff_t))
    end function

    ! Pointer arithmetic, in doubles.
    type(c_ptr) function moved(from, count)
        type(c_ptr), intent(in) :: from
        integer(c_ptrdiff_t), intent(in) :: count

        moved = transfer(transfer(from, 0_c_intptr_t) + count*c_sizeof(0.0_c_double), from)
    end function

    integer(c_ptrdiff_t) function distance(from, to)
        type(c_ptr), intent(in) :: from, to

        distance = (transfer(to, 0_c_intptr_t) - transfer(from, 0_c_intptr_t)) &
                   /c_sizeof(0.0_c_double)
    end function
end module
