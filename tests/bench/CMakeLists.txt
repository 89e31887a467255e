# The meshes are the example's. They take their memory from the benchmark's allocate.
set(examples ${PROJECT_SOURCE_DIR}/examples)
ppic_add_programs(bench cuts.c fields.c main.c meridians.c meshes.c tensions.c
    ${examples}/unstructured/mesh.c)
target_include_directories(bench PRIVATE ${examples})
target_link_libraries(bench INTERFACE ${CMAKE_DL_LIBS})

# A peer made of the library's general calls tests the benchmark, and shows how to write a peer.
add_library(bench_peer MODULE sample_peer.c)
target_link_libraries(bench_peer PRIVATE ppic)
add_test(NAME bench_agrees_with_a_peer
    COMMAND bench_portable --repeats 1 --only cube/vof/call --peer $<TARGET_FILE:bench_peer>)
add_test(NAME bench_notices_a_wrong_peer
    COMMAND bench_portable --repeats 1 --only cube/vof/volume --peer $<TARGET_FILE:bench_peer>)
set_tests_properties(bench_agrees_with_a_peer PROPERTIES PASS_REGULAR_EXPRESSION " 0 of 20000")
set_tests_properties(bench_notices_a_wrong_peer PROPERTIES PASS_REGULAR_EXPRESSION "disagrees")
