# The writers are tested with allocations that fail, and in a locale with a decimal comma.
if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
    return()
endif()
ppic_add_tests(test_vtk test_vtk.c)
target_link_options(test_vtk INTERFACE -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)

set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
if(NOT EXISTS ${locales})
    file(MAKE_DIRECTORY ${locales})
    execute_process(COMMAND localedef -i de_DE -f ISO-8859-1 ${locales}/comma OUTPUT_QUIET ERROR_QUIET)
endif()
target_compile_definitions(test_vtk PRIVATE TEST_LOCALES="${locales}")
