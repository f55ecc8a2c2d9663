cmake_minimum_required(VERSION 3.20)
set(CMAKE_BUILD_TYPE Release CACHE STRING "")
project(step-2 LANGUAGES CXX)

# The plugin holds the scheme's inner loops for its system, so build it in Release mode.
find_package(relaxflow REQUIRED)
add_library(step-2 MODULE step-2.cc)
target_link_libraries(step-2 relaxflow::relaxflow)
