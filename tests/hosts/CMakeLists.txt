# These programs are built by the tests that run them. This tells the linter their flags.
add_library(kokkos_example OBJECT EXCLUDE_FROM_ALL ../../examples/in_situ/kokkos/cloud.cpp)
target_link_libraries(kokkos_example PRIVATE amplux::amplux Kokkos::kokkos)
if(AMPLUX_HAS_MPI)
  add_library(mpi_host OBJECT EXCLUDE_FROM_ALL ../mpi/host.c)
  target_link_libraries(mpi_host PRIVATE amplux::amplux MPI::MPI_C)
endif()
