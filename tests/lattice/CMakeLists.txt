# Tests that put one input to a block and to meshes of the same cells.
add_library(test_lattices OBJECT lattice.c lattice_block.c lattice_faces.c shapes.c)
target_link_libraries(test_lattices PUBLIC test_support)
target_sources(test_lattices INTERFACE $<TARGET_OBJECTS:test_lattices>)

file(GLOB sources CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS sources)
    get_filename_component(name ${source} NAME_WE)
    ppic_add_tests(${name} ${source})
    target_link_libraries(${name} PUBLIC test_lattices)
endforeach()
