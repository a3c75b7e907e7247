# The Fortran module, as the target amplux::fortran. It is static because its symbols belong to one
# compiler, while the C library under it serves them all. `make bindings` writes amplux_c.f90, and in
# generated/ each type's list of bound procedures and its plain wrappers.

# In the order of compilation.
set(sources
    amplux_c.f90
    amplux_interop.f90
    amplux_arrays.f90
    amplux_handles.f90
    amplux_callbacks.f90
    amplux_cells.f90
    amplux_ranks.f90
    amplux_grids.f90
    amplux_geometries.f90
    amplux_spectra.f90
    amplux_dusts.f90
    amplux_molecules.f90
    amplux_results.f90
    amplux_runs.f90
    amplux_simulations.f90
    amplux.f90)
set(module_folder "${CMAKE_CURRENT_BINARY_DIR}/modules")
set(installed_module_folder "${CMAKE_INSTALL_INCLUDEDIR}/amplux/fortran")
set(installed_source_folder "${CMAKE_INSTALL_DATADIR}/amplux/fortran")

add_library(amplux_fortran STATIC ${sources})
add_library(amplux::fortran ALIAS amplux_fortran)
set_target_properties(
  amplux_fortran
  PROPERTIES EXPORT_NAME fortran
             Fortran_MODULE_DIRECTORY "${module_folder}"
             POSITION_INDEPENDENT_CODE ON)
target_include_directories(amplux_fortran PUBLIC "$<BUILD_INTERFACE:${module_folder}>"
                                                 "$<INSTALL_INTERFACE:${installed_module_folder}>")
target_link_libraries(amplux_fortran PUBLIC amplux::amplux)
# Host threads may be inside one procedure at once, so no local variable may be static.
target_compile_options(amplux_fortran PRIVATE "$<$<Fortran_COMPILER_ID:GNU>:-frecursive>")

# For other compilers, the sources are also installed as one file that needs no build system.
set(single_source "${CMAKE_CURRENT_BINARY_DIR}/amplux.f90")
set(all_text "")
foreach(source IN LISTS sources)
  file(READ "${source}" text)
  string(APPEND all_text "${text}\n")
endforeach()
file(GLOB includes RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.inc generated/*.inc)
foreach(name IN LISTS includes)
  file(READ "${name}" text)
  string(REPLACE "include \"${name}\"\n" "${text}" all_text "${all_text}")
endforeach()
file(WRITE "${single_source}" "${all_text}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources} ${includes})

install(TARGETS amplux_fortran EXPORT amplux-targets)
install(DIRECTORY "${module_folder}/" DESTINATION "${installed_module_folder}")
install(FILES "${single_source}" DESTINATION "${installed_source_folder}")
