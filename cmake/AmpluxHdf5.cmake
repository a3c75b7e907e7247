# Links HDF5 1.10.2 or later into amplux_core, from the first of:
#   1. HDF5_ROOT, if it is set;
#   2. Debian's static library, as a private copy;
#   3. find_package(HDF5);
#   4. Debian's packages, unpacked once into the user's cache folder, as a private copy.
# Every symbol of a private copy is renamed and hidden. So the built library needs no HDF5, and
# shares nothing with a host's own. Sets AMPLUX_HDF5_OBJECT, which the static library takes in, or
# else AMPLUX_HDF5_SHARED.

set(AMPLUX_HDF5 AUTO CACHE STRING "Save and load results: ON, OFF, or AUTO if HDF5 can be had")
set_property(CACHE AMPLUX_HDF5 PROPERTY STRINGS AUTO ON OFF)
option(AMPLUX_FETCH_HDF5 "Download Debian's HDF5 when none is found" ON)

set(hdf5_folder "${PROJECT_BINARY_DIR}/hdf5")
set(hdf5_headers "")
set(AMPLUX_HDF5_OBJECT "")
set(AMPLUX_HDF5_SHARED "")

# Leaves the calling function if a command fails.
macro(amplux_hdf5_step)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY "${hdf5_folder}"
    RESULT_VARIABLE failed OUTPUT_VARIABLE output ERROR_VARIABLE log)
  if(failed)
    set(hdf5_log "${log}" PARENT_SCOPE)
    return()
  endif()
endmacro()

# The linker's options that take from an archive the functions that we call.
function(amplux_hdf5_calls result)
  file(GLOB sources "${PROJECT_SOURCE_DIR}/lib/io/hdf5/hdf5_*")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
  set(options "")
  foreach(source IN LISTS sources)
    file(READ "${source}" code)
    string(REGEX MATCHALL "H5[A-Z]*[a-z][a-z0-9_]*" calls "${code}")
    list(TRANSFORM calls PREPEND "-Wl,-u,")
    list(APPEND options ${calls})
  endforeach()
  list(REMOVE_DUPLICATES options)
  set(${result} "${options}" PARENT_SCOPE)
endfunction()

# Makes private.o of the archives, and names.h, which declares its symbols to the compiler.
function(amplux_rename_hdf5)
  amplux_hdf5_step("${CMAKE_C_COMPILER}" -r -nostdlib -o joined.o ${ARGN})
  amplux_hdf5_step("${CMAKE_NM}" -g --defined-only joined.o)
  string(REGEX REPLACE "[0-9a-f]+ [A-Za-z] " "" names "${output}")
  # Debian's archive cannot reach the C library's variables from a shared object, so it gets
  # streams of its own.
  string(REGEX REPLACE "([^\n]+)" "\\1 private_hdf5_\\1" renames "${names}stdout\nstderr\n")
  string(REGEX REPLACE "([^\n]+)" "__asm__(\".hidden private_hdf5_\\1\");" hidden "${names}")
  string(REGEX MATCHALL "\nH5[^\n]+" declared "\n${names}")
  list(TRANSFORM declared REPLACE "\n(.+)" "#pragma redefine_extname \\1 private_hdf5_\\1\n")
  file(WRITE "${hdf5_folder}/renames" "${renames}")
  file(WRITE "${hdf5_folder}/names.h" ${declared})
  file(WRITE "${hdf5_folder}/hidden.c" "#include <stdio.h>\n${hidden}"
    "FILE *private_hdf5_stdout, *private_hdf5_stderr;\n"
    "__attribute__((constructor)) static void start(void) {\n"
    "  private_hdf5_stdout = stdout;\n  private_hdf5_stderr = stderr;\n}\n")
  # Stripping drops the names that were asked for and are only macros.
  amplux_hdf5_step("${CMAKE_OBJCOPY}" --strip-unneeded --redefine-syms=renames joined.o)
  amplux_hdf5_step("${CMAKE_C_COMPILER}" -fPIC -fvisibility=hidden -r -nostdlib -o trial.o
    hidden.c joined.o)
  # Another release's archive may need more libraries than these.
  amplux_hdf5_step("${CMAKE_C_COMPILER}" -shared -Wl,-z,defs -o trial.so trial.o -pthread -lm -ldl)
  file(RENAME "${hdf5_folder}/trial.o" "${hdf5_folder}/private.o")
endfunction()

function(amplux_copy_hdf5 root)
  set(archives libhdf5_serial.a libsz.a libaec.a libz.a)
  list(TRANSFORM archives PREPEND "${root}/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/")
  amplux_hdf5_calls(calls)
  set(key "${calls}")
  foreach(file IN LISTS archives CMAKE_CURRENT_FUNCTION_LIST_FILE)
    if(NOT EXISTS "${file}")
      return()
    endif()
    file(MD5 "${file}" sum)
    string(MD5 key "${key}${sum}")
  endforeach()
  if(NOT EXISTS "${hdf5_folder}/${key}")
    file(REMOVE_RECURSE "${hdf5_folder}")
    file(WRITE "${hdf5_folder}/renames" "")
    amplux_rename_hdf5(${calls} ${archives})
    file(TOUCH "${hdf5_folder}/${key}")
  endif()
  if(EXISTS "${hdf5_folder}/private.o")
    set(AMPLUX_HDF5_OBJECT "${hdf5_folder}/private.o" PARENT_SCOPE)
    set(hdf5_headers "${root}/usr/include/hdf5/serial" PARENT_SCOPE)
  endif()
endfunction()

# In a function, so that a host's own HDF5_* variables stay as they are.
function(amplux_find_hdf5)
  find_package(HDF5 1.10.2 QUIET COMPONENTS C)
  if(NOT HDF5_FOUND)
    return()
  endif()
  set(headers ${HDF5_INCLUDE_DIRS})
  if(HDF5_IS_PARALLEL)
    find_package(MPI QUIET COMPONENTS C)
    list(APPEND headers ${MPI_C_INCLUDE_DIRS})
  endif()
  set(libraries "")
  foreach(library IN LISTS HDF5_C_LIBRARIES)
    if(TARGET "${library}")
      get_target_property(library "${library}" LOCATION)
    endif()
    list(APPEND libraries "${library}")
  endforeach()
  set(AMPLUX_HDF5_SHARED "${libraries}" PARENT_SCOPE)
  set(hdf5_headers "${headers}" PARENT_SCOPE)
endfunction()

if(AMPLUX_HDF5)
  if(NOT HDF5_ROOT AND "$ENV{HDF5_ROOT}" STREQUAL "")
    amplux_copy_hdf5("${CMAKE_SYSROOT}")
  endif()
  if(NOT hdf5_headers)
    amplux_find_hdf5()
  endif()
  if(NOT hdf5_headers AND AMPLUX_FETCH_HDF5)
    amplux_unpack_debian(hdf5-1.10 hdf5_root hdf5_log libhdf5-dev libaec-dev zlib1g-dev)
    amplux_copy_hdf5("${hdf5_root}")
  endif()
  if(NOT hdf5_headers)
    set(weight FATAL_ERROR)
    if(AMPLUX_HDF5 STREQUAL AUTO)
      set(weight WARNING)
    endif()
    message(${weight}
      "Amplux needs HDF5 1.10.2 or later to save results (Debian: apt install libhdf5-dev), and "
      "found none. If it is installed, set HDF5_ROOT to its prefix. AMPLUX_HDF5=OFF goes without.\n"
      "${hdf5_log}")
  endif()
endif()

set(hdf5_options "")
if(hdf5_headers)
  message(STATUS "Amplux uses the HDF5 in ${hdf5_headers}")
  list(REMOVE_ITEM hdf5_headers ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
  list(TRANSFORM hdf5_headers PREPEND -isystem OUTPUT_VARIABLE hdf5_options)
  list(APPEND hdf5_options -DAMPLUX_HDF5)
endif()
if(AMPLUX_HDF5_OBJECT)
  list(APPEND hdf5_options -DAMPLUX_PRIVATE_HDF5 "-include${hdf5_folder}/names.h")
  list(APPEND AMPLUX_SYSTEM_LIBRARIES m)
  # As an archive, which a target that links to the core takes in once.
  add_library(amplux_hdf5 STATIC "${AMPLUX_HDF5_OBJECT}")
  set_target_properties(amplux_hdf5 PROPERTIES LINKER_LANGUAGE C)
  target_link_libraries(amplux_core PUBLIC amplux_hdf5)
endif()
target_link_libraries(amplux_core PUBLIC ${AMPLUX_HDF5_SHARED})
set_source_files_properties(lib/io/hdf5/hdf5_file.cpp PROPERTIES COMPILE_OPTIONS "${hdf5_options}")
set_source_files_properties(lib/result/file/result_save.cpp PROPERTIES
  COMPILE_DEFINITIONS "AMPLUX_RELEASE=\"${PROJECT_VERSION}\"")
