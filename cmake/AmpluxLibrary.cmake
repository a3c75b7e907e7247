# The core, compiled once as amplux_core, and the shared library made of it.

# Warnings for all of our own C and C++.
function(amplux_add_warnings target)
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra>")
  if(AMPLUX_WERROR)
    target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:C,CXX>:-Werror>")
  endif()
endfunction()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS lib/*.cpp)
file(GLOB capi_sources CONFIGURE_DEPENDS capi/*.cpp)
add_library(amplux_core OBJECT ${core_sources} ${capi_sources})
# The files of the C API are thin, and all read the same headers, so they compile as one.
set_source_files_properties(${capi_sources} PROPERTIES UNITY_GROUP capi)
set_target_properties(amplux_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_include_directories(amplux_core PUBLIC lib capi)
target_compile_features(amplux_core PUBLIC cxx_std_17)
# Without contraction every processor rounds alike, so scalar and vector code give the same
# histories. The other two flags let loops vectorise and change no value.
target_compile_options(amplux_core
  PUBLIC "$<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=off;-fno-math-errno;-fno-trapping-math>"
  PRIVATE ${AMPLUX_NO_UNIQUE_SYMBOLS})
target_link_libraries(amplux_core PUBLIC Kokkos::kokkos amplux_header_libraries Threads::Threads)
set_target_properties(amplux_core PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
amplux_add_warnings(amplux_core)

function(amplux_describe_library target)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME amplux)
  target_include_directories(${target} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/capi>"
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/bindings/cpp>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endfunction()

# Hides every symbol of a shared object but those that match a pattern.
function(amplux_export_only target pattern)
  if(APPLE)
    target_link_options(${target} PRIVATE "LINKER:-exported_symbol,_${pattern}")
  else()
    set(script "${CMAKE_CURRENT_BINARY_DIR}/${target}.map")
    file(CONFIGURE OUTPUT "${script}" CONTENT "{ global: ${pattern}; local: *; };\n")
    target_link_options(${target} PRIVATE "LINKER:--version-script=${script}" LINKER:--as-needed)
    set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS "${script}")
  endif()
endfunction()

if(AMPLUX_SHARED)
  add_library(amplux_shared SHARED)
  target_link_libraries(amplux_shared PRIVATE amplux_core)
  amplux_describe_library(amplux_shared)
  amplux_export_only(amplux_shared "amplux_*")
  set_target_properties(amplux_shared PROPERTIES EXPORT_NAME amplux
    VERSION ${PROJECT_VERSION} SOVERSION ${AMPLUX_ABI_VERSION} INSTALL_RPATH_USE_LINK_PATH ON)
  add_library(amplux::amplux ALIAS amplux_shared)
endif()
