# The static library, amplux::static. Sets AMPLUX_RUNTIME_LIBRARIES: what a C or Fortran linker
# must add to it.

set(AMPLUX_RUNTIME_LIBRARIES ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM AMPLUX_RUNTIME_LIBRARIES ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
list(TRANSFORM AMPLUX_RUNTIME_LIBRARIES PREPEND -l REGEX "^[^/-]")
if(Kokkos_ENABLE_OPENMP)
  find_package(OpenMP REQUIRED COMPONENTS CXX)
  foreach(name IN LISTS OpenMP_CXX_LIB_NAMES)
    get_filename_component(folder "${OpenMP_${name}_LIBRARY}" DIRECTORY)
    if(NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
      list(APPEND AMPLUX_RUNTIME_LIBRARIES "-L${folder}")
    endif()
    list(APPEND AMPLUX_RUNTIME_LIBRARIES -l${name})
  endforeach()
endif()
list(TRANSFORM AMPLUX_SYSTEM_LIBRARIES PREPEND -l OUTPUT_VARIABLE system)
list(APPEND AMPLUX_RUNTIME_LIBRARIES
  ${AMPLUX_VORO_SHARED} ${AMPLUX_HDF5_SHARED} ${system} ${CMAKE_THREAD_LIBS_INIT})
list(REMOVE_DUPLICATES AMPLUX_RUNTIME_LIBRARIES)

set(taken_in ${AMPLUX_VORO_OBJECT} ${AMPLUX_HDF5_OBJECT})
if(AMPLUX_KOKKOS_ORIGIN STREQUAL private)
  # The core and its Kokkos become one object whose only global symbols are amplux_*. The archive
  # then stands alone, and cannot clash with a host's own Kokkos, Voro++, HDF5, spdlog or fmt.
  set(object "${PROJECT_BINARY_DIR}/amplux.o")
  add_custom_command(OUTPUT "${object}"
    COMMAND "${CMAKE_CXX_COMPILER}" -r -nostdlib -Wl,--force-group-allocation -o "${object}"
      "$<TARGET_OBJECTS:amplux_core>" "$<TARGET_FILE:Kokkos::kokkoscontainers>"
      "$<TARGET_FILE:Kokkos::kokkoscore>" ${taken_in}
    COMMAND "${CMAKE_OBJCOPY}" --wildcard "--keep-global-symbol=amplux_*" "${object}"
    DEPENDS amplux_core "$<TARGET_OBJECTS:amplux_core>" ${taken_in}
    COMMAND_EXPAND_LISTS VERBATIM)
  add_library(amplux_static STATIC "${object}")
  set_target_properties(amplux_static PROPERTIES LINKER_LANGUAGE C)
else()
  # The user's Kokkos stays outside, so that the host and Amplux share one.
  add_library(amplux_static STATIC "$<TARGET_OBJECTS:amplux_core>" ${taken_in})
  target_link_libraries(amplux_static PRIVATE Kokkos::kokkos)
endif()
target_link_libraries(amplux_static INTERFACE ${AMPLUX_RUNTIME_LIBRARIES})
set_target_properties(amplux_static PROPERTIES EXPORT_NAME static)
amplux_describe_library(amplux_static)
add_library(amplux::static ALIAS amplux_static)

if(NOT AMPLUX_SHARED)
  add_library(amplux_default INTERFACE)
  target_link_libraries(amplux_default INTERFACE amplux_static)
  set_target_properties(amplux_default PROPERTIES EXPORT_NAME amplux)
  add_library(amplux::amplux ALIAS amplux_default)
endif()
