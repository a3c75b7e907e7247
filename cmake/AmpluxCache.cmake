# The user's cache folder, which holds what a build downloads.

function(amplux_cache_folder result)
  if(NOT "$ENV{AMPLUX_CACHE}" STREQUAL "")
    set(folder "$ENV{AMPLUX_CACHE}")
  elseif(NOT "$ENV{XDG_CACHE_HOME}" STREQUAL "")
    set(folder "$ENV{XDG_CACHE_HOME}/amplux")
  else()
    set(folder "$ENV{HOME}/.cache/amplux")
  endif()
  execute_process(COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}" ERROR_QUIET)
  execute_process(COMMAND test -w "${folder}" RESULT_VARIABLE read_only)
  if(read_only)
    set(folder "${PROJECT_BINARY_DIR}/cache")
    file(MAKE_DIRECTORY "${folder}")
  endif()
  set(${result} "${folder}" PARENT_SCOPE)
endfunction()

# Unpacks packages of Debian 12 there, once. Sets `root` to their folder, and `failure` to the log
# of a download that failed, or else to nothing.
function(amplux_unpack_debian name root failure)
  amplux_cache_folder(cache)
  set(prefix "${cache}/${name}-${CMAKE_SYSTEM_PROCESSOR}")
  set(${root} "${prefix}" PARENT_SCOPE)
  set(${failure} "" PARENT_SCOPE)
  # Several builds may share the cache, and one may have been killed half-way.
  file(LOCK "${cache}/${name}.lock" GUARD FUNCTION)
  if(EXISTS "${prefix}/complete")
    return()
  endif()
  message(STATUS "Downloading Debian's ${name} into ${prefix} (once)")
  file(REMOVE_RECURSE "${prefix}")
  execute_process(
    COMMAND sh "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/fetch-debian.sh"
      unpack bookworm "${prefix}" ${ARGN}
    RESULT_VARIABLE failed OUTPUT_VARIABLE log ERROR_VARIABLE log)
  if(failed)
    set(${failure} "It could not download Debian's package:\n${log}" PARENT_SCOPE)
  else()
    file(TOUCH "${prefix}/complete")
  endif()
endfunction()
