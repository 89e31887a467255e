# Defines ppic::fortran from ppic_FORTRAN_SOURCE. Module files differ between compilers, so the
# project that uses the module compiles it.
if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET ppic::fortran)
    add_library(ppic_fortran STATIC EXCLUDE_FROM_ALL "${ppic_FORTRAN_SOURCE}")
    set_target_properties(ppic_fortran PROPERTIES POSITION_INDEPENDENT_CODE ON
        Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/ppic_modules")
    file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/ppic_modules")
    target_include_directories(ppic_fortran PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/ppic_modules")
    target_link_libraries(ppic_fortran PUBLIC ppic::ppic)

    # flang 19 has assumed-rank arguments, but compiles them only on request.
    if(CMAKE_Fortran_COMPILER_ID STREQUAL LLVMFlang AND
       CMAKE_Fortran_COMPILER_VERSION MATCHES "^19[.]")
        target_compile_options(ppic_fortran PRIVATE "SHELL:-mmlir -allow-assumed-rank")
    endif()

    # Imported, so that a project can export a target that links it. Its users find ppic again.
    add_library(ppic::fortran INTERFACE IMPORTED GLOBAL)
    target_link_libraries(ppic::fortran INTERFACE ppic_fortran)
endif()
