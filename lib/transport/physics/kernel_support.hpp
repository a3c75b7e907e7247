// The headers and macros that the kernels need. simd/kernels-inl.hpp is included inside a
// namespace, so it cannot include them itself.
#pragma once

#include <cmath>
#include <cstdint>

#include "base/directions.hpp"
#include "base/random.hpp"
#include "exec/atomic.hpp"
#include "exec/parallel.hpp"
#include "grid/view/grid_axes.hpp"
#include "tally/cells/track_length.hpp"
#include "transport/physics/field_scoring.hpp"
#include "transport/physics/scoring.hpp"
#include "transport/physics/weight_window.hpp"

// AMPLUX_STAGE marks a large function of a kernel. A device's compiler would inline it wherever it
// is called, and take minutes over it. AMPLUX_LANES marks one that takes vectors, and is always
// inlined so that they stay in registers.
#if AMPLUX_DEVICE_BUILD
#define AMPLUX_STAGE __attribute__((noinline)) KOKKOS_INLINE_FUNCTION
#else
#define AMPLUX_STAGE KOKKOS_INLINE_FUNCTION
#endif
#define AMPLUX_LANES AMPLUX_INLINE
