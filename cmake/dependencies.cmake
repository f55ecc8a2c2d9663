# Finds the libraries, and sets dependency_directories, dependency_definitions and
# dependency_libraries. deal.II's own setup macro is not used: it adds -g, and what it sets
# does not reach the targets that link ours.

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug, as deal.II has them" FORCE)
endif()

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
foreach(feature MPI MUPARSER P4EST TRILINOS ZLIB)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} lacks DEAL_II_WITH_${feature}=ON.")
  endif()
endforeach()
if(DEAL_II_FEATURE_MUPARSER_BUNDLED_CONFIGURED)
  message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} uses its bundled muparser. Install muparser "
                      "itself, and configure deal.II with it.")
endif()

string(TOUPPER ${CMAKE_BUILD_TYPE} build_type)
if(NOT build_type IN_LIST DEAL_II_BUILD_TYPES)
  message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} has no ${CMAKE_BUILD_TYPE} library. "
                      "Set CMAKE_BUILD_TYPE to one of: ${DEAL_II_BUILD_TYPES}")
endif()

find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
find_path(EIGEN_INCLUDE_DIR Eigen/Core PATH_SUFFIXES eigen3 REQUIRED)
find_path(JSON_INCLUDE_DIR nlohmann/json.hpp REQUIRED)

set(dependency_directories ${XSIMD_INCLUDE_DIR} ${EIGEN_INCLUDE_DIR} ${JSON_INCLUDE_DIR})
set(dependency_definitions OMPI_SKIP_MPICXX)
if(DEAL_II_VERSION VERSION_GREATER_EQUAL 9.5)
  # This imported target carries the directories and the definitions.
  set(dependency_libraries ${DEAL_II_TARGET_${build_type}})
else()
  list(PREPEND dependency_directories ${DEAL_II_INCLUDE_DIRS})
  list(APPEND dependency_definitions
    ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${build_type}})
  set(dependency_libraries ${DEAL_II_LIBRARIES_${build_type}})
endif()
list(REMOVE_DUPLICATES dependency_directories)

# The first python3 on the path is often a private one, without the distribution's modules.
find_program(RELAXFLOW_PYTHON python3 HINTS /usr/bin
  DOC "The Python for plots and tests, with NumPy, SciPy, Matplotlib and VTK")
