foreach(name test_basilisk test_basilisk_band test_basilisk_calls)
    ppic_add_tests(${name} ${name}.c)
endforeach()
foreach(name test_basilisk_borders test_basilisk_ranks test_basilisk_tree)
    ppic_add_tests(${name} ${name}.c basilisk_rig.c)
endforeach()
if(NOT PPIC_BUILD_EXAMPLES)
    return()
endif()

# The drop example's own numerics. They use no kernel, so one program is enough.
set(sources cases.c fluid.c liquid.c poisson.c probes.c theory.c)
list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/examples/drop/)
add_executable(test_drop test_drop.c ${sources})
target_link_libraries(test_drop PRIVATE test_support example_common)
add_test(NAME test_drop COMMAND test_drop)

add_executable(test_stl test_stl.c)
target_link_libraries(test_stl PRIVATE test_support example_common)
add_test(NAME test_stl COMMAND test_stl)

if(CMAKE_CROSSCOMPILING)
    return()
endif()
foreach(method plic jibben refined high-order)
    add_test(NAME transport_long_steps_${method} COMMAND ${CMAKE_COMMAND} -DMETHOD=${method}
        -DPROGRAM=$<TARGET_FILE:transport> -P ${CMAKE_CURRENT_SOURCE_DIR}/long_steps.cmake)
endforeach()

# The disc's area, and Laplace's 28.8 Pa to 0.4%.
add_test(NAME tutorial COMMAND tutorial)
set_tests_properties(tutorial PROPERTIES PASS_REGULAR_EXPRESSION
    "step  400: area 19\\.63495408. mm2, momentum 1\\.96.. g/s, pressure jump 28\\.[78]")

foreach(name transport_tracer adaptive transport_moments shrinking soap_bubble film_edge boil
        boil_refined reconstruct_stl thermocapillary)
    add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -DNAME=${name}
        -DFOLDER=$<TARGET_FILE_DIR:transport> -P ${CMAKE_CURRENT_SOURCE_DIR}/bounds.cmake)
endforeach()
