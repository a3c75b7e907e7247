// Contracts: conditions that only a fault in Amplux itself can break. A user's bad input is not one
// of them, and is refused through base/error.hpp in every build.
//
// They are checked where AMPLUX_CONTRACTS is defined, as in the build with sanitizers, on the host
// and on a device. Elsewhere a condition is compiled and never evaluated.
#pragma once

#include "base/portability.hpp"

#if !defined(AMPLUX_CONTRACTS)
#define AMPLUX_ABORT_UNLESS(condition, message) static_cast<void>(false && (condition))
#elif AMPLUX_DEVICE_BUILD
#include <Kokkos_Core.hpp>
#define AMPLUX_ABORT_UNLESS(condition, message) ((condition) ? void() : Kokkos::abort(message))
#else
#include <cstdio>
#include <cstdlib>
#define AMPLUX_ABORT_UNLESS(condition, message) \
  ((condition) ? void() : (static_cast<void>(std::fputs(message, stderr)), std::abort()))
#endif

#define AMPLUX_QUOTE(line) #line
#define AMPLUX_CONTRACT(kind, condition, line) \
  AMPLUX_ABORT_UNLESS(condition,               \
                      __FILE__ ":" AMPLUX_QUOTE(line) ": broken " kind ": " #condition "\n")

// What a function needs of its caller, what holds inside it, and what it promises at its end.
#define AMPLUX_EXPECT(condition) AMPLUX_CONTRACT("precondition", condition, __LINE__)
#define AMPLUX_ASSERT(condition) AMPLUX_CONTRACT("assertion", condition, __LINE__)
#define AMPLUX_ENSURE(condition) AMPLUX_CONTRACT("postcondition", condition, __LINE__)
