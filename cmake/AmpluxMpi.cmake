# MPI. Only its header is needed: lib/comm/mpi_backend.cpp calls the library that the host has loaded,
# so nothing that is built here links to one. Sets AMPLUX_HAS_MPI.

set(AMPLUX_MPI AUTO CACHE STRING "Share runs among MPI ranks: ON, OFF, or AUTO if MPI is found")
set_property(CACHE AMPLUX_MPI PROPERTY STRINGS AUTO ON OFF)
if(AMPLUX_MPI STREQUAL AUTO)
  find_package(MPI 3 QUIET COMPONENTS C)
elseif(AMPLUX_MPI)
  find_package(MPI 3 REQUIRED COMPONENTS C)
endif()

set(AMPLUX_HAS_MPI OFF)
if(AMPLUX_MPI AND MPI_C_FOUND)
  set(AMPLUX_HAS_MPI ON)
  list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND "-isystem;" OUTPUT_VARIABLE mpi_headers)
  set_source_files_properties(lib/comm/mpi_backend.cpp PROPERTIES
    COMPILE_DEFINITIONS AMPLUX_MPI COMPILE_OPTIONS "${mpi_headers}")
endif()
message(STATUS "Amplux with MPI: ${AMPLUX_HAS_MPI}")

# Before glibc 2.34, shared memory is in a library of its own.
set(AMPLUX_SYSTEM_LIBRARIES ${CMAKE_DL_LIBS})
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  list(APPEND AMPLUX_SYSTEM_LIBRARIES rt)
endif()
target_link_libraries(amplux_core PUBLIC ${AMPLUX_SYSTEM_LIBRARIES})
