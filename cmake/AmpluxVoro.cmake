# Links Voro++ 0.4.6 into amplux_core, from the first of:
#   1. the system, or CMAKE_PREFIX_PATH;
#   2. Debian's package, unpacked once into the user's cache folder.
# Its static library is preferred, so that the built library does not need it. Sets
# AMPLUX_VORO_OBJECT, which the static library takes in, or else AMPLUX_VORO_SHARED.

option(AMPLUX_FETCH_VORO "Download Debian's Voro++ when none is found" ON)

function(amplux_stop_without_voro reason)
  message(FATAL_ERROR
    "Amplux needs Voro++ 0.4.6 (Debian: apt install voro++-dev), and found none. ${reason}\n"
    "If it is installed, add its prefix to CMAKE_PREFIX_PATH.")
endfunction()

function(amplux_fetch_voro header_folder library)
  if(NOT AMPLUX_FETCH_VORO)
    amplux_stop_without_voro("AMPLUX_FETCH_VORO is off.")
  endif()
  amplux_unpack_debian(voro-0.4.6 prefix failure voro++-dev)
  if(failure)
    amplux_stop_without_voro("${failure}")
  endif()
  file(GLOB archive "${prefix}/usr/lib/*/libvoro++.a")
  set(${header_folder} "${prefix}/usr/include" PARENT_SCOPE)
  set(${library} "${archive}" PARENT_SCOPE)
endfunction()

find_path(AMPLUX_VORO_INCLUDE_DIR voro++/cell.hh)
find_library(AMPLUX_VORO_LIBRARY NAMES libvoro++.a voro++)
mark_as_advanced(AMPLUX_VORO_INCLUDE_DIR AMPLUX_VORO_LIBRARY)
set(voro_headers "${AMPLUX_VORO_INCLUDE_DIR}")
set(voro_library "${AMPLUX_VORO_LIBRARY}")
set(voro_is_release "")
if(voro_library AND EXISTS "${voro_headers}/voro++/config.hh")
  # Snapshots since that release lay out their vertices otherwise, and lack this constant.
  file(STRINGS "${voro_headers}/voro++/config.hh" voro_is_release REGEX "double tolerance2")
endif()
if(NOT voro_is_release)
  amplux_fetch_voro(voro_headers voro_library)
endif()
message(STATUS "Amplux uses the Voro++ in ${voro_library}")

if(NOT voro_headers IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
  set_source_files_properties(lib/grid/voronoi/voronoi_polyhedron.cpp PROPERTIES
    COMPILE_OPTIONS "-isystem${voro_headers}")
endif()
target_link_libraries(amplux_core PUBLIC "${voro_library}")

set(AMPLUX_VORO_OBJECT "")
set(AMPLUX_VORO_SHARED "")
if(voro_library MATCHES "\\.a$")
  set(AMPLUX_VORO_OBJECT "${PROJECT_BINARY_DIR}/voro.o")
  # Asking for the constructor of a single cell takes only the members that we use.
  add_custom_command(OUTPUT "${AMPLUX_VORO_OBJECT}"
    COMMAND "${CMAKE_CXX_COMPILER}" -r -nostdlib -o "${AMPLUX_VORO_OBJECT}"
      -u "$<$<PLATFORM_ID:Darwin>:_>_ZN4voro20voronoicell_neighborC1Ev" "${voro_library}"
    DEPENDS "${voro_library}" VERBATIM)
else()
  set(AMPLUX_VORO_SHARED "${voro_library}")
endif()
