if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    ppic_add_tests(test_allocation_failure test_allocation_failure.c)
    target_link_options(test_allocation_failure INTERFACE
        -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)
endif()
