cmake_minimum_required(VERSION 3.20)
set(CMAKE_BUILD_TYPE Release CACHE STRING "")
project(step-1 LANGUAGES CXX)

# The one target brings deal.II, MPI and the library's instruction set along.
find_package(relaxflow REQUIRED)
add_executable(step-1 step-1.cc)
target_link_libraries(step-1 relaxflow::relaxflow)
