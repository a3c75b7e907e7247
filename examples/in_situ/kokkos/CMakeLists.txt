# A host that builds Amplux inside its own project, so that the two have one Kokkos:
#   cmake -S examples/in_situ/kokkos -B build/cloud -DKokkos_ROOT=<prefix> -DCMAKE_BUILD_TYPE=Release
#   cmake --build build/cloud && build/cloud/cloud
cmake_minimum_required(VERSION 3.22)
project(cloud LANGUAGES CXX)
set(CMAKE_CXX_EXTENSIONS OFF)

find_package(Kokkos REQUIRED)
add_subdirectory(../../.. amplux)

add_executable(cloud cloud.cpp)
target_link_libraries(cloud PRIVATE amplux::amplux Kokkos::kokkos)
