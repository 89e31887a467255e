# These tests take their meshes from the example.
set(examples ${PROJECT_SOURCE_DIR}/examples)
add_library(test_meshes OBJECT
    sample_mesh.c mesh_rig.c ${examples}/unstructured/mesh.c ${examples}/unstructured/body_errors.c
    ${examples}/common/bodies.c ${examples}/common/program.c)
target_include_directories(test_meshes PUBLIC ${examples})
target_link_libraries(test_meshes PUBLIC test_support)
target_sources(test_meshes INTERFACE $<TARGET_OBJECTS:test_meshes>)

foreach(name test_mesh_plane test_mesh_fit test_mesh_flux test_whole_mesh test_mesh_step
        test_mesh_noise)
    ppic_add_tests(${name} ${name}.c)
    target_link_libraries(${name} PUBLIC test_meshes)
endforeach()

ppic_add_tests(test_enclosure_threads test_enclosure_threads.c ../tree/tree_rig.c)
target_link_libraries(test_enclosure_threads PUBLIC test_meshes)

ppic_add_tests(test_axis_wedge test_axis_wedge.c)

if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    ppic_add_tests(test_mesh_memory test_mesh_memory.c)
    target_link_libraries(test_mesh_memory PUBLIC test_meshes)
    target_link_options(test_mesh_memory INTERFACE
        -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)
endif()
