if(TARGET ppic::fortran)
    add_executable(stretched stretched.f90)
    target_link_libraries(stretched PRIVATE ppic::fortran)
    if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
        # Trap as solvers do, and fuse nothing, so that the grid has the bits of one made in C.
        target_compile_options(stretched PRIVATE -ffpe-trap=invalid,zero,overflow -ffp-contract=off)
    endif()
endif()
