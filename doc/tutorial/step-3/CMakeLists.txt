cmake_minimum_required(VERSION 3.20)
set(CMAKE_BUILD_TYPE Release CACHE STRING "")
project(step-3 LANGUAGES CXX)

# A plugin is a MODULE library, which the case file names in `Plugins`.
find_package(relaxflow REQUIRED)
add_library(step-3 MODULE step-3.cc)
target_link_libraries(step-3 relaxflow::relaxflow)
