# These tests take their meshes from the example.
set(examples ${PROJECT_SOURCE_DIR}/examples)
add_library(test_meshes OBJECT
    sample_mesh.c ${examples}/unstructured/mesh.c ${examples}/common/program.c)
target_include_directories(test_meshes PUBLIC ${examples})
target_link_libraries(test_meshes PUBLIC test_support)
target_sources(test_meshes INTERFACE $<TARGET_OBJECTS:test_meshes>)

foreach(name test_mesh_plane test_mesh_fit test_mesh_flux)
    ppic_add_tests(${name} ${name}.c)
    target_link_libraries(${name} PUBLIC test_meshes)
endforeach()
