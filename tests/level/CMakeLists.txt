add_library(test_level_rig OBJECT level_rig.c)
target_link_libraries(test_level_rig PUBLIC test_meshes)
target_sources(test_level_rig INTERFACE $<TARGET_OBJECTS:test_level_rig>)

ppic_add_tests(test_level_sets test_level_sets.c)
ppic_add_tests(test_level_blocks test_level_blocks.c)
ppic_add_programs(level_orders orders.c)
foreach(name test_level_sets test_level_blocks level_orders)
    target_link_libraries(${name} PUBLIC test_level_rig test_meshes)
endforeach()

if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    ppic_add_tests(test_level_memory test_level_memory.c)
    target_link_libraries(test_level_memory PUBLIC test_level_rig test_meshes)
    target_link_options(test_level_memory INTERFACE
        -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)
endif()
