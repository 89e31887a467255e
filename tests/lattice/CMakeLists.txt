# Tests that put one input to a block and to meshes of the same cells.
add_library(test_lattices OBJECT lattice.c lattice_block.c lattice_faces.c shapes.c)
target_link_libraries(test_lattices PUBLIC test_support)
target_sources(test_lattices INTERFACE $<TARGET_OBJECTS:test_lattices>)

# Those named test_host_* put one input to every kind of tree and mesh.
add_library(test_hosts OBJECT host.c host_forces.c host_grids.c host_measures.c host_parts.c)
target_link_libraries(test_hosts PUBLIC test_meshes ppic_internal)
target_sources(test_hosts INTERFACE $<TARGET_OBJECTS:test_hosts>)
list(APPEND long_tests test_host_transport test_host_fields test_host_tension
    test_host_phase_change test_host_varying)

file(GLOB sources CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS sources)
    get_filename_component(name ${source} NAME_WE)
    ppic_add_tests(${name} ${source})
    target_link_libraries(${name} PUBLIC test_lattices)
    if(name MATCHES "^test_host_")
        target_link_libraries(${name} PUBLIC test_hosts)
    endif()
endforeach()
