add_library(sweep_integrator STATIC integrator.c slices.c)
target_link_libraries(sweep_integrator PUBLIC test_support)

add_executable(sweep_integrator_test test_integrator.c)
target_link_libraries(sweep_integrator_test PRIVATE sweep_integrator)
add_test(NAME sweep_integrator COMMAND sweep_integrator_test)

set(examples ${PROJECT_SOURCE_DIR}/examples)
ppic_add_tests(sweep main.c families.c solids.c trial.c views.c ${examples}/common/program.c)
target_include_directories(sweep PRIVATE ${examples})
target_link_libraries(sweep PUBLIC sweep_integrator)

# 252 million cuts and 102,000 samples. Wider kernels take more cuts, and each has its own seed.
list(LENGTH PPIC_KERNELS count)
foreach(kernel IN LISTS PPIC_KERNELS)
    list(FIND PPIC_KERNELS ${kernel} index)
    math(EXPR cuts "252000000 * 2 * (${index} + 1) / (${count} * (${count} + 1))")
    math(EXPR samples "102000 / ${count}")
    list(APPEND commands COMMAND sweep_${kernel}
        --cuts ${cuts} --samples ${samples} --triangles 105000 --seed 10${index})
endforeach()
add_custom_target(full_sweep ${commands} USES_TERMINAL)
