# Provides the target Kokkos::kokkos, from the first of:
#   1. the project that added Amplux with add_subdirectory;
#   2. find_package(Kokkos);
#   3. Debian's source package, built once into the user's cache folder.
# Sets AMPLUX_KOKKOS_ORIGIN to "host", "package" or "private".

option(AMPLUX_OPENMP "Give the private Kokkos the OpenMP back end as well as Serial" ON)
option(AMPLUX_FETCH_KOKKOS "Build a private Kokkos from Debian's sources when none is found" ON)

function(amplux_stop_without_kokkos reason)
  message(FATAL_ERROR
    "Amplux needs Kokkos 3.4 or later, and found none. ${reason}\n"
    "Install one with OpenMP and position-independent code, such as `spack install kokkos +openmp "
    "+pic`, `brew install kokkos` or `conda install -c conda-forge kokkos`, and set Kokkos_ROOT "
    "to its prefix.")
endfunction()

function(amplux_kokkos_step what)
  execute_process(COMMAND ${ARGN} RESULT_VARIABLE failed OUTPUT_VARIABLE log ERROR_VARIABLE log)
  if(failed)
    amplux_stop_without_kokkos("It could not ${what}:\n${log}")
  endif()
endfunction()

# Debian 12 carries Kokkos 3.4 inside the sources of Trilinos.
function(amplux_unpack_kokkos cache source)
  set(work "${cache}/downloads")
  set(tarball "${work}/trilinos_13.2.0.orig.tar.gz")
  set(expected 0ddb47784ba7b8a6b9a07a4822b33be508feb4ccd54301b2a5d10c9e54524b90)
  if(NOT EXISTS "${tarball}")
    message(STATUS "Downloading Kokkos with Debian's sources of Trilinos (166 MB, once)")
    amplux_kokkos_step("download Debian's source package"
      sh "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/fetch-debian.sh"
      source bookworm "${work}" trilinos=13.2.0-4)
  endif()
  file(SHA256 "${tarball}" actual)
  if(NOT actual STREQUAL expected)
    file(REMOVE_RECURSE "${work}")
    amplux_stop_without_kokkos("The download had the wrong checksum and was deleted; try again.")
  endif()
  file(ARCHIVE_EXTRACT INPUT "${tarball}" DESTINATION "${work}" PATTERNS "*/packages/kokkos/*")
  file(GLOB unpacked "${work}/*/packages/kokkos")
  file(RENAME "${unpacked}" "${source}")
  file(REMOVE_RECURSE "${work}")
endfunction()

function(amplux_build_kokkos result)
  find_program(AMPLUX_APT_GET apt-get)
  mark_as_advanced(AMPLUX_APT_GET)
  amplux_cache_folder(cache)
  set(source "${cache}/kokkos-3.4-source")
  if(NOT AMPLUX_FETCH_KOKKOS)
    amplux_stop_without_kokkos("AMPLUX_FETCH_KOKKOS is off.")
  elseif(NOT AMPLUX_APT_GET AND NOT EXISTS "${source}")
    amplux_stop_without_kokkos("It can fetch one only on a system with apt.")
  endif()

  if(AMPLUX_OPENMP)
    set(openmp ON)
  else()
    set(openmp OFF)
  endif()
  # From GCC 13 on, the standard headers no longer bring in the <cstdint> that Kokkos 3.4 counts on.
  set(options
    -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_STANDARD=17 -DCMAKE_CXX_EXTENSIONS=OFF
    -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_POSITION_INDEPENDENT_CODE=ON
    "-DCMAKE_CXX_FLAGS=${AMPLUX_NO_UNIQUE_SYMBOLS} -include cstdint" -DBUILD_SHARED_LIBS=OFF
    -DKokkos_ENABLE_SERIAL=ON -DKokkos_ENABLE_OPENMP=${openmp})
  string(SHA256 key
    "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION} ${CMAKE_SYSTEM_PROCESSOR} ${options}")
  string(SUBSTRING "${key}" 0 12 key)
  set(prefix "${cache}/kokkos-3.4-${key}")
  set(${result} "${prefix}" PARENT_SCOPE)

  # Several builds may share the cache, and one may have been killed half-way.
  file(LOCK "${cache}/kokkos.lock" GUARD FUNCTION)
  if(EXISTS "${prefix}/complete")
    return()
  endif()
  if(NOT EXISTS "${source}")
    amplux_unpack_kokkos("${cache}" "${source}")
  endif()
  message(STATUS "Building Kokkos into ${prefix} (once)")
  set(build "${prefix}/build")
  file(REMOVE_RECURSE "${prefix}")
  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
  amplux_kokkos_step("configure Kokkos"
    "${CMAKE_COMMAND}" -S "${source}" -B "${build}" -G "${CMAKE_GENERATOR}" ${options}
    "-DCMAKE_MAKE_PROGRAM=${CMAKE_MAKE_PROGRAM}" "-DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}"
    "-DCMAKE_INSTALL_PREFIX=${prefix}")
  amplux_kokkos_step("build Kokkos"
    "${CMAKE_COMMAND}" -E env --unset=DESTDIR --unset=MAKEFLAGS
    "${CMAKE_COMMAND}" --build "${build}" --config Release --target install --parallel ${cores})
  file(REMOVE_RECURSE "${build}")
  file(TOUCH "${prefix}/complete")
endfunction()

if(TARGET Kokkos::kokkos)
  set(AMPLUX_KOKKOS_ORIGIN host)
else()
  # No version is asked for: Kokkos' package accepts only its own major version.
  find_package(Kokkos CONFIG QUIET)
  if(Kokkos_FOUND AND Kokkos_VERSION VERSION_LESS 3.4)
    amplux_stop_without_kokkos("The one in ${Kokkos_DIR} is ${Kokkos_VERSION}.")
  elseif(TARGET Kokkos::kokkos)
    set(AMPLUX_KOKKOS_ORIGIN package)
  else()
    amplux_build_kokkos(prefix)
    set(AMPLUX_KOKKOS_PREFIX "${prefix}" CACHE INTERNAL "Where the private Kokkos is")
    # Read directly, not through Kokkos_DIR, so that the next configuration searches afresh.
    include("${AMPLUX_KOKKOS_PREFIX}/lib/cmake/Kokkos/KokkosConfig.cmake")
    set(AMPLUX_KOKKOS_ORIGIN private)
  endif()
endif()
message(STATUS "Amplux uses the ${AMPLUX_KOKKOS_ORIGIN} Kokkos")
if(AMPLUX_KOKKOS_ORIGIN STREQUAL package AND AMPLUX_OPENMP AND Kokkos_DEVICES STREQUAL SERIAL)
  message(WARNING
    "The Kokkos in ${Kokkos_DIR} has only the Serial back end, so Amplux will run on one thread. "
    "For threads, set Kokkos_ROOT to one with OpenMP, or CMAKE_DISABLE_FIND_PACKAGE_Kokkos=ON to "
    "have one built. AMPLUX_OPENMP=OFF silences this.")
endif()
