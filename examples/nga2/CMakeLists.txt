# The adapter belongs in NGA2's own build. Here it is only tested, in a stand-in host.
if(NOT TARGET ppic::fortran)
    message(STATUS "No Fortran: skipping the NGA2 adapter")
    return()
endif()
ppic_probe(MPI "skipping the NGA2 adapter")
if(NOT PPIC_MPI_WORKS)
    return()
endif()
find_package(MPI COMPONENTS Fortran QUIET)
if(NOT MPI_Fortran_FOUND OR NOT MPI_Fortran_HAVE_F08_MODULE OR NOT MPIEXEC_EXECUTABLE)
    message(STATUS "No module mpi_f08: skipping the NGA2 adapter")
    return()
endif()

# Open MPI refuses root, and more ranks than cores, unless told.
set(mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)

# ppic_vfs_class.f90 includes these, and develop lists them.
set(shared ppic_grid.f90 ppic_stepper.f90 ppic_planes.f90 ppic_fields.f90 ppic_starts.f90
    ppic_solver.f90)
list(TRANSFORM shared PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
set_source_files_properties(ppic_vfs_class.f90 PROPERTIES OBJECT_DEPENDS "${shared}")
set(paraboloid_sources ppic_vfs_class.f90)
set(develop_sources ${shared} ppic_donors.f90 ppic_stored_fluxes.f90 ppic_vfs_develop.f90)
foreach(branch paraboloid develop)
    set(host stand_in/host.f90 stand_in/irl.f90 stand_in/vfs_core.f90 stand_in/vfs_${branch}.f90
        stand_in/tpns.f90)
    add_executable(nga2_${branch} ppic_halo.f90 ${${branch}_sources} ${host} stand_in/cases.f90
        stand_in/features.f90 stand_in/forces.f90 stand_in/branch_${branch}.f90 stand_in/main.f90)
    target_link_libraries(nga2_${branch} PRIVATE ppic::fortran MPI::MPI_Fortran)
    set_target_properties(nga2_${branch} PROPERTIES
        Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${branch})
    if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
        target_compile_options(nga2_${branch} PRIVATE -O1 -fcheck=bounds)
        # The stand-in's procedures are there to be overridden.
        set_source_files_properties(${host} PROPERTIES COMPILE_OPTIONS -Wno-unused-dummy-argument)
    endif()
endforeach()

function(add_stand_in_test branch name ranks argument)
    set(test mpi_nga2_${branch}_${name}_on_${ranks})
    add_test(NAME ${test} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
        $<TARGET_FILE:nga2_${branch}> ${argument})
    set_tests_properties(${test} PROPERTIES ENVIRONMENT "${mpi_environment}")
    if(ARGN)
        set_tests_properties(${test} PROPERTIES PASS_REGULAR_EXPRESSION "ppic_vfs.*${ARGN}")
    endif()
endfunction()

# A method's run on two ranks is compared with one on each alone.
add_stand_in_test(paraboloid refined 2 0)
add_stand_in_test(paraboloid jibben 2 1)
add_stand_in_test(paraboloid plic 2 2)
foreach(branch paraboloid develop)
    add_stand_in_test(${branch} high-order 2 3)
    add_stand_in_test(${branch} features 1 features)
    add_stand_in_test(${branch} features 2 features)
endforeach()
add_stand_in_test(paraboloid unstarted 1 unstarted "not made by its own start")
add_stand_in_test(develop compressible 1 compressible "compressible solver")
add_stand_in_test(develop stock_fit 1 stock_fit "a routine of IRL")
add_stand_in_test(develop bad_fraction 2 bad_fraction "fraction.*At cell 16 3 1")
add_stand_in_test(develop unused_tension 1 unused_tension "need vf%add_surface_tension_jump")
add_stand_in_test(develop slack_film 1 slack_film "need vf%add_surface_tension_jump")
add_stand_in_test(develop short_speed 1 short_speed "speed must have the shape")
add_stand_in_test(develop torn_film 1 torn_film "thinner than a cell")
add_stand_in_test(develop thin_rank 2 thin_rank "one cell along y.*fewer ranks")
add_stand_in_test(develop degrees 1 degrees "angle must be in radians")
add_stand_in_test(develop negative_dt 1 negative_dt "dt is negative")
add_stand_in_test(develop negative_sigma 1 negative_sigma "fs%sigma is negative")
add_stand_in_test(develop negative_field 2 negative_field "vf%sigma is negative at cell")
add_stand_in_test(develop two_forces 2 film_two_forces "has overwritten the force")
add_stand_in_test(develop bare_film 2 bare_film "restart with vf%moments")
add_stand_in_test(develop bare_gas_film 1 bare_gas_film "restart with vf%moments")
