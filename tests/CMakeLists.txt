find_package(Catch2 REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
include(Catch)

add_library(amplux_test_main INTERFACE)
target_include_directories(amplux_test_main INTERFACE support)
target_compile_definitions(amplux_test_main INTERFACE AMPLUX_CATCH_VERSION=${Catch2_VERSION_MAJOR})
if(TARGET Catch2::Catch2WithMain)
  target_link_libraries(amplux_test_main INTERFACE Catch2::Catch2WithMain)
else()
  add_library(amplux_catch_main STATIC support/main.cpp)
  target_compile_options(amplux_catch_main PRIVATE -O0)
  target_link_libraries(amplux_catch_main PUBLIC Catch2::Catch2)
  target_link_libraries(amplux_test_main INTERFACE amplux_catch_main)
endif()

# A Catch2 program of every source in a folder. CTest runs each case in a process of its own, in
# the project's root. Catch2's macros are slow to optimise, so the level is low.
function(amplux_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "FOLDER;OPTIMISE" "LIBRARIES;PROPERTIES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${arg_FOLDER}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${name}_tests ${sources})
  target_include_directories(${name}_tests PRIVATE ${arg_FOLDER})
  target_compile_options(${name}_tests PRIVATE ${arg_OPTIMISE})
  target_link_libraries(${name}_tests PRIVATE amplux_test_main ${arg_LIBRARIES})
  amplux_add_warnings(${name}_tests)
  amplux_batch(${name}_tests)
  catch_discover_tests(${name}_tests TEST_PREFIX "${name}." WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    PROPERTIES LABELS ${name} TIMEOUT 300 ${arg_PROPERTIES})
endfunction()

amplux_add_tests(unit FOLDER unit OPTIMISE -O1 LIBRARIES amplux_core)
amplux_add_tests(capi FOLDER capi/cases OPTIMISE -O0 LIBRARIES amplux::amplux OpenMP::OpenMP_CXX
  PROPERTIES ENVIRONMENT OMP_NUM_THREADS=7)
# These tests pass numbers that are none of an enumeration's values, as a C program may.
target_compile_options(capi_tests PRIVATE -fno-sanitize=enum)

# A whole program that passes by succeeding in silence.
function(amplux_add_silent_test name)
  add_test(NAME "capi.${name}" COMMAND ${ARGN})
  set_tests_properties("capi.${name}" PROPERTIES FAIL_REGULAR_EXPRESSION . LABELS capi TIMEOUT 300)
endfunction()

add_executable(plain_c capi/programs/plain_c.c)
set_target_properties(plain_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_compile_options(plain_c PRIVATE -pedantic-errors)
target_link_libraries(plain_c PRIVATE amplux::amplux m)
amplux_add_warnings(plain_c)
amplux_add_silent_test("a C99 program runs in silence" plain_c)

# A build that claims the sanitizers checks the core's contracts too, and must stop each kind of fault.
option(AMPLUX_SANITIZED "Test that the compiler's flags include the sanitizers" OFF)
mark_as_advanced(AMPLUX_SANITIZED)
add_executable(faults capi/programs/faults.cpp)
target_include_directories(faults PRIVATE ../lib)
target_link_libraries(faults PRIVATE Kokkos::kokkos)
target_compile_definitions(faults PRIVATE
  $<TARGET_PROPERTY:amplux_core,INTERFACE_COMPILE_DEFINITIONS>)
if(AMPLUX_SANITIZED)
  target_compile_definitions(amplux_core PUBLIC AMPLUX_CONTRACTS)
  add_test(NAME "capi.a broken contract stops a program"
    COMMAND sh -c "'$<TARGET_FILE:faults>' full_arena; echo status $?")
  set_tests_properties("capi.a broken contract stops a program" PROPERTIES
    PASS_REGULAR_EXPRESSION "arena.hpp:[0-9]+: broken precondition.*status [1-9]" LABELS capi)
  foreach(fault IN ITEMS overrun leak overflow)
    add_test(NAME "capi.the sanitizers stop a program's ${fault}" COMMAND faults ${fault})
    set_tests_properties("capi.the sanitizers stop a program's ${fault}" PROPERTIES
      WILL_FAIL ON LABELS capi)
  endforeach()
  amplux_add_silent_test("the sanitizers let a sound program pass" faults none)
else()
  amplux_add_silent_test("a release evaluates no contract" faults full_arena)
endif()

# With the core's own objects, so that the host and Amplux have the same Kokkos.
add_executable(kokkos_host capi/programs/kokkos_host.cpp)
target_compile_options(kokkos_host PRIVATE -O0)
target_link_libraries(kokkos_host PRIVATE amplux_core)
amplux_add_warnings(kokkos_host)
foreach(order IN ITEMS
    host_starts_first host_finalizes_first handle_lives_until_exit amplux_starts_first)
  amplux_add_silent_test("one Kokkos serves both if ${order}" kokkos_host ${order})
endforeach()

# Only for the linter: docs/testing.md builds the fuzzer, with Clang.
add_library(fuzz_readers OBJECT EXCLUDE_FROM_ALL fuzz/readers.cpp)
target_link_libraries(fuzz_readers PRIVATE amplux_core)

add_subdirectory(hosts)
