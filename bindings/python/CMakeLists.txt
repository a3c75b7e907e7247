# The extension amplux._capi: SWIG's wrapper of amplux.h, with the core linked in.
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(SWIG 4.1 REQUIRED COMPONENTS python)

set(interface "${PROJECT_SOURCE_DIR}/bindings/swig/amplux.i")
set(wrapper "${CMAKE_CURRENT_BINARY_DIR}/amplux_wrap.c")
add_custom_command(OUTPUT "${wrapper}"
  COMMAND "${SWIG_EXECUTABLE}" -python -noproxy -module _capi
    "-I${PROJECT_SOURCE_DIR}/capi" -MMD -MF "${wrapper}.d" -o "${wrapper}" "${interface}"
  DEPENDS "${interface}"
  DEPFILE "${wrapper}.d"
  VERBATIM)

Python_add_library(amplux_python MODULE WITH_SOABI "${wrapper}")
target_include_directories(amplux_python PRIVATE "${PROJECT_SOURCE_DIR}/bindings/swig")
target_link_libraries(amplux_python PRIVATE amplux_core)
amplux_export_only(amplux_python "PyInit_*")

# <build>/python is importable as it stands. Its sources are links, so an edit needs no build.
set(package "${PROJECT_BINARY_DIR}/python/amplux")
set_target_properties(amplux_python PROPERTIES
  OUTPUT_NAME _capi LIBRARY_OUTPUT_DIRECTORY "$<1:${package}>" INSTALL_RPATH_USE_LINK_PATH ON)
file(MAKE_DIRECTORY "${package}")
file(GLOB old_links "${package}/*.py")
file(REMOVE ${old_links} "${package}/py.typed")
file(GLOB entries CONFIGURE_DEPENDS amplux/*)
list(FILTER entries EXCLUDE REGEX "__pycache__$|\\.so$")
foreach(entry IN LISTS entries)
  get_filename_component(name "${entry}" NAME)
  file(CREATE_LINK "${entry}" "${package}/${name}" SYMBOLIC)
endforeach()

if(SKBUILD)
  install(TARGETS amplux_python LIBRARY DESTINATION amplux COMPONENT python)
elseif(AMPLUX_INSTALL)
  # The package, and the command amplux, which finds it by a relative path.
  set(packages "${CMAKE_INSTALL_LIBDIR}/amplux/python")
  install(TARGETS amplux_python LIBRARY DESTINATION "${packages}/amplux")
  install(FILES ${entries} DESTINATION "${packages}/amplux")
  file(RELATIVE_PATH packages_from_bin
    "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}/amplux/python")
  configure_file(amplux.in bin/amplux @ONLY)
  install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/bin/amplux" TYPE BIN)
endif()
