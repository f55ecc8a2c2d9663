# Targets that the default build leaves out.

add_executable(peak EXCLUDE_FROM_ALL tools/studies/benchmarks/peak.cc)
target_include_directories(peak SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR})
target_compile_features(peak PRIVATE cxx_std_20)
target_compile_options(peak PRIVATE ${public_compile_options})
target_link_options(peak PRIVATE ${public_link_options})

# The tutorials are projects of their own. This puts them into compile_commands.json.
file(GLOB tutorial_sources CONFIGURE_DEPENDS doc/tutorial/*/*.cc)
add_library(tutorials OBJECT EXCLUDE_FROM_ALL ${tutorial_sources})
target_link_libraries(tutorials PRIVATE relaxflow)

add_custom_target(documentation
  COMMAND ${CMAKE_COMMAND} -E env RELAXFLOW_VERSION=${PROJECT_VERSION}
          RELAXFLOW_BUILD_DIR=${PROJECT_BINARY_DIR} doxygen doc/Doxyfile
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Writing the API reference to ${PROJECT_BINARY_DIR}/doc/html"
  VERBATIM)
