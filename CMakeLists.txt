cmake_minimum_required(VERSION 3.16)
project(ppic VERSION 1.0.0 LANGUAGES C)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_options(-pedantic -Wall -Wextra -Wconversion)

add_subdirectory(src)
enable_testing()
add_subdirectory(tests)
add_subdirectory(examples)
