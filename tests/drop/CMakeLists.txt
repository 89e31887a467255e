# The drop example's own numerics. They use no kernel, so one program is enough.
if(NOT PPIC_BUILD_EXAMPLES)
    return()
endif()
set(sources cases.c fluid.c liquid.c poisson.c probes.c theory.c)
list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/examples/drop/)
add_executable(test_drop test_drop.c ${sources})
target_link_libraries(test_drop PRIVATE test_support example_common)
add_test(NAME test_drop COMMAND test_drop)
