# Install rules, the files that find_package and pkg-config read, and the archive.
include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ppic)

install(TARGETS ppic EXPORT ppic-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${PROJECT_SOURCE_DIR}/include/ppic.h ${ppic_FORTRAN_SOURCE} TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/ppic)

# The hosts compile their adapters themselves, so these go in as source.
set(adapter_folder ${CMAKE_INSTALL_DATADIR}/ppic)
foreach(host basilisk nga2 openfoam)
    install(DIRECTORY ${PROJECT_SOURCE_DIR}/examples/${host} DESTINATION ${adapter_folder}
        USE_SOURCE_PERMISSIONS PATTERN CMakeLists.txt EXCLUDE PATTERN stand_in EXCLUDE)
endforeach()

install(EXPORT ppic-targets NAMESPACE ppic:: DESTINATION ${config_folder})
configure_package_config_file(package/ppic-config.cmake.in ppic-config.cmake
    INSTALL_DESTINATION ${config_folder} PATH_VARS CMAKE_INSTALL_INCLUDEDIR adapter_folder)
write_basic_package_version_file(ppic-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES fortran/ppic-fortran.cmake ${CMAKE_CURRENT_BINARY_DIR}/ppic-config.cmake
    ${CMAKE_CURRENT_BINARY_DIR}/ppic-config-version.cmake DESTINATION ${config_folder})

# Paths are relative to the .pc file, so an installed tree can be moved.
file(RELATIVE_PATH libdir_to_includedir
    ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(RELATIVE_PATH libdir_to_datadir ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_DATADIR})
configure_file(package/ppic.pc.in ppic.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ppic.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(top_level)
    set(CPACK_GENERATOR TGZ)
    set(CPACK_SYSTEM_NAME ${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
    set(CPACK_PACKAGE_VENDOR "The libppic authors")
    set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
    set(CPACK_SOURCE_GENERATOR TGZ)
    string(REGEX REPLACE "[][+.*?()^$]" "\\\\\\0" root_pattern "${PROJECT_SOURCE_DIR}")
    set(CPACK_SOURCE_IGNORE_FILES "^${root_pattern}/(build|[.]git)" "[.](vtp|pvd)$")
    set(CPACK_VERBATIM_VARIABLES ON)
    include(CPack)
endif()
