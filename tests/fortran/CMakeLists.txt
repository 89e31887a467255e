if(NOT TARGET ppic::fortran OR NOT UNIX)
    return()
endif()
set(module_folder ${PROJECT_SOURCE_DIR}/src/fortran)

set(header ${PROJECT_SOURCE_DIR}/include/ppic.h)
foreach(language c f90)
    add_custom_command(OUTPUT layout.${language}
        COMMAND awk -v language=${language} -f ${module_folder}/header.awk
            -f ${CMAKE_CURRENT_SOURCE_DIR}/layout.awk ${header} > layout.${language}
        DEPENDS ${header} ${module_folder}/header.awk layout.awk VERBATIM)
    add_executable(layout_${language} layout.${language})
    target_link_libraries(layout_${language} PRIVATE ppic::fortran)
endforeach()
add_test(NAME fortran_layout
    COMMAND sh -c "./layout_c > c.txt && ./layout_f90 > f90.txt && diff c.txt f90.txt")

foreach(name calls bodies phase_change)
    add_executable(fortran_${name} ${name}.f90)
    target_link_libraries(fortran_${name} PRIVATE ppic::fortran)
    add_test(NAME fortran_${name} COMMAND fortran_${name})
endforeach()

if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
    add_test(NAME fortran_temporaries COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/temporaries.sh
        ${CMAKE_Fortran_COMPILER} -I$<TARGET_PROPERTY:ppic_fortran,Fortran_MODULE_DIRECTORY>)
endif()

if(TARGET stretched)
    add_executable(fortran_twin twin.c)
    target_link_libraries(fortran_twin PRIVATE test_support ppic ppic_internal)
    add_test(NAME fortran_example COMMAND stretched fractions.bin)
    add_test(NAME fortran_twin COMMAND fortran_twin)
    set_tests_properties(fortran_example PROPERTIES FIXTURES_SETUP fortran_fractions)
    set_tests_properties(fortran_twin PROPERTIES FIXTURES_REQUIRED fortran_fractions)
endif()
