# A library that links ppic::fortran and exports itself, or, with USE_EXPORT, a program on top of
# it. run.sh copies this out of the checkout, as CMakeLists.txt.
cmake_minimum_required(VERSION 3.16)
project(exporter LANGUAGES C Fortran)
find_package(ppic 1.0 REQUIRED)

if(USE_EXPORT)
    include(${USE_EXPORT}/lib/cmake/solver.cmake)
    add_executable(job_fortran ../host/calls.f90)
    target_link_libraries(job_fortran PRIVATE solver)
else()
    file(WRITE ${CMAKE_BINARY_DIR}/solver.f90 "module solver\n    use ppic\nend module\n")
    add_library(solver ${CMAKE_BINARY_DIR}/solver.f90)
    target_link_libraries(solver PUBLIC ppic::fortran)
    install(TARGETS solver EXPORT solver DESTINATION lib)
    install(EXPORT solver DESTINATION lib/cmake)
endif()
