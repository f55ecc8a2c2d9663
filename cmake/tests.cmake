# One GoogleTest program for each folder of tests/unit, one plugin for each file of
# tests/plugins, and one CTest entry for each pytest file. None is part of the default target.

find_package(GTest)
if(NOT GTest_FOUND)
  message(STATUS "relaxflow: no tests, as GoogleTest is missing")
  return()
endif()

add_custom_target(tests)
add_test(NAME build COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target all tests)
set_tests_properties(build PROPERTIES FIXTURES_SETUP programs RUN_SERIAL ON TIMEOUT 7200)

set(test_environment
  RELAXFLOW=${PROJECT_BINARY_DIR}/relaxflow
  RELAXFLOW_BUILD_DIR=${PROJECT_BINARY_DIR}
  PYTHONPATH=${PROJECT_SOURCE_DIR}/tools
  OPENBLAS_NUM_THREADS=1
  OMPI_ALLOW_RUN_AS_ROOT=1
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1
  # Open MPI does not free all that it allocates.
  ASAN_OPTIONS=detect_leaks=0
  UBSAN_OPTIONS=print_stacktrace=1)

if(RELAXFLOW_SANITIZE OR CMAKE_BUILD_TYPE STREQUAL Debug)
  list(APPEND test_environment RELAXFLOW_TIMEOUT=3600)
endif()

function(relaxflow_add_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "${test_environment}" FIXTURES_REQUIRED programs)
endfunction()

function(relaxflow_set_up_test_target target)
  target_link_libraries(${target} PRIVATE relaxflow ${ARGN})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  add_dependencies(tests ${target})
endfunction()

add_library(test_main OBJECT EXCLUDE_FROM_ALL tests/unit/main.cc)
relaxflow_set_up_test_target(test_main GTest::gtest)

file(GLOB folders CONFIGURE_DEPENDS tests/unit/*)
foreach(folder IN LISTS folders)
  cmake_path(GET folder FILENAME suite)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/*.cc)
  if(NOT files)
    continue()
  endif()
  add_executable(test_${suite} EXCLUDE_FROM_ALL ${files})
  relaxflow_set_up_test_target(test_${suite} test_main GTest::gtest)
  relaxflow_add_test(unit.${suite} $<TARGET_FILE:test_${suite}>)
  if(files MATCHES "/parallel[^/;]*\\.cc")
    relaxflow_add_test(unit.${suite}.parallel ${DEAL_II_MPIEXEC} ${DEAL_II_MPIEXEC_NUMPROC_FLAG} 3
                       $<TARGET_FILE:test_${suite}> --gtest_filter=*Parallel*)
  endif()
endforeach()

# The one test whose code differs between processors. It needs no library, so it is quick to build
# for each of them.
add_executable(gathers EXCLUDE_FROM_ALL tests/unit/layout/gather.cc)
target_include_directories(gathers PRIVATE include)
target_include_directories(gathers SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR})
target_compile_features(gathers PRIVATE cxx_std_20)
target_compile_options(gathers PRIVATE ${public_compile_options})
target_link_options(gathers PRIVATE ${public_link_options})
target_link_libraries(gathers PRIVATE GTest::gtest_main)

file(GLOB plugins CONFIGURE_DEPENDS tests/plugins/*.cc)
foreach(file IN LISTS plugins)
  cmake_path(GET file STEM plugin)
  add_library(plugin_${plugin} MODULE EXCLUDE_FROM_ALL ${file})
  set_target_properties(plugin_${plugin} PROPERTIES
    OUTPUT_NAME ${plugin} LIBRARY_OUTPUT_DIRECTORY plugins)
  relaxflow_set_up_test_target(plugin_${plugin})
  if(RELAXFLOW_SANITIZE)
    target_compile_options(plugin_${plugin} PRIVATE ${kernel_options})
  endif()
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS tests/*/test_*.py)
foreach(file IN LISTS scripts)
  string(REGEX REPLACE ".*/([^/]+)/test_(.+)\\.py" "\\1.\\2" name ${file})
  relaxflow_add_test(${name} ${RELAXFLOW_PYTHON} -m pytest -q -p no:cacheprovider ${file})
  if(name MATCHES "^package\\.")
    set_tests_properties(${name} PROPERTIES LABELS package)
  endif()
endforeach()
