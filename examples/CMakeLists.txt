# Each .c file here is a program, and so is each folder with a main.c. They share common/.
# A folder with a CMakeLists.txt of its own builds itself, and may link example_common.

find_package(OpenMP COMPONENTS C QUIET)
if(NOT OpenMP_C_FOUND)
    message(STATUS "No OpenMP: the examples will use one thread")
endif()

add_library(example_common INTERFACE)
file(GLOB common_sources CONFIGURE_DEPENDS common/*.c)
target_sources(example_common INTERFACE ${common_sources})
target_include_directories(example_common INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(example_common INTERFACE ppic $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_C>)

file(GLOB programs CONFIGURE_DEPENDS *.c */main.c)
foreach(program IN LISTS programs)
    get_filename_component(name ${program} NAME_WE)
    set(sources ${program})
    if(name STREQUAL main)
        get_filename_component(folder ${program} DIRECTORY)
        if(EXISTS ${folder}/CMakeLists.txt)
            continue()
        endif()
        get_filename_component(name ${folder} NAME)
        file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
    endif()
    add_executable(${name} ${sources})
    target_link_libraries(${name} PRIVATE example_common)
endforeach()

ppic_add_subdirectories()
