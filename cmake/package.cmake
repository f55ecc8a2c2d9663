# What `cmake --install` installs, the package for find_package(relaxflow), and the .deb.

include(CMakePackageConfigHelpers)

set(data_directory ${CMAKE_INSTALL_DATADIR}/relaxflow)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/relaxflow)

# The programs find their parts by relative paths, so that an installation can be moved.
file(RELATIVE_PATH library_directory ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH python_directory
  ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/relaxflow/python)
configure_file(cmake/relaxflow-plot.in install/relaxflow-plot @ONLY)
set_target_properties(relaxflow program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
set_target_properties(program PROPERTIES
  INSTALL_RPATH "$ORIGIN/${library_directory}/relaxflow;$ORIGIN/${library_directory}")

install(TARGETS relaxflow EXPORT relaxflow)

# A build for a level of x86-64 can join a portable installation. The dynamic loader then takes the
# highest level that the processor has.
set(kernels_directory ${CMAKE_INSTALL_LIBDIR}/relaxflow/glibc-hwcaps)
install(TARGETS relaxflow LIBRARY DESTINATION ${kernels_directory}/${RELAXFLOW_ARCHITECTURE}
  COMPONENT kernels NAMELINK_SKIP EXCLUDE_FROM_ALL)

install(TARGETS program)
install(PROGRAMS ${PROJECT_BINARY_DIR}/install/relaxflow-plot TYPE BIN)
install(DIRECTORY include/ ${PROJECT_BINARY_DIR}/include/ TYPE INCLUDE)
install(DIRECTORY tools/relaxflow DESTINATION ${data_directory}/python PATTERN __pycache__ EXCLUDE)
install(DIRECTORY prm DESTINATION ${data_directory} PATTERN output EXCLUDE)
install(FILES README.md TYPE DOC)
install(DIRECTORY doc TYPE DOC PATTERN build EXCLUDE PATTERN output EXCLUDE)

install(EXPORT relaxflow NAMESPACE relaxflow:: FILE relaxflowTargets.cmake
  DESTINATION ${package_directory})
file(RELATIVE_PATH program_directory
  ${CMAKE_INSTALL_FULL_LIBDIR}/cmake/relaxflow ${CMAKE_INSTALL_FULL_BINDIR})
configure_file(cmake/relaxflowConfig.cmake.in install/relaxflowConfig.cmake @ONLY)
write_basic_package_version_file(install/relaxflowConfigVersion.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/install/relaxflowConfig.cmake
              ${PROJECT_BINARY_DIR}/install/relaxflowConfigVersion.cmake
  DESTINATION ${package_directory})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The relaxflow developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "A solver for the compressible Navier-Stokes equations and other viscous\n"
  "conservation laws, with its deal.II library, plotting command and examples.")
list(JOIN CPACK_DEBIAN_PACKAGE_DESCRIPTION "" CPACK_DEBIAN_PACKAGE_DESCRIPTION)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)

# Besides the libraries that it links, the package needs what its headers and plots do.
file(STRINGS tools/packages.txt groups REGEX "^(build|plot) ")
string(REGEX MATCHALL "[^ ;]+-dev|python3-[^ ;]+" needed "${groups}")
list(JOIN needed ", " needed)
string(REPLACE "|" " | " needed "${needed}")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "mpi-default-bin, python3, ${needed}")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++")

# A package is for other machines, so CPack first makes a portable build and one for each level.
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR}/portable/any relaxflow ALL /)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set(processor_levels x86-64-v3 x86-64-v4)
endif()
foreach(level IN LISTS processor_levels)
  list(APPEND CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR}/portable/${level} relaxflow kernels /)
endforeach()
configure_file(cmake/portable_build.cmake.in install/portable_build.cmake @ONLY)
set(CPACK_INSTALL_SCRIPTS ${PROJECT_BINARY_DIR}/install/portable_build.cmake)

include(CPack)
