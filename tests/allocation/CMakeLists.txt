if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    ppic_add_tests(test_allocation_failure test_allocation_failure.c)
    ppic_add_tests(test_step_allocation test_step_allocation.c ../tree/tree_rig.c)
    foreach(name test_allocation_failure test_step_allocation)
        target_link_options(${name} INTERFACE
            -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)
    endforeach()
endif()
