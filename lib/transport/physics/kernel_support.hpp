// All that kernels-inl.hpp needs. It is included inside a namespace, so it can include nothing.
#pragma once

#include <cmath>
#include <cstdint>

#include "base/random.hpp"
#include "exec/atomic.hpp"
#include "exec/parallel.hpp"
#include "grid/view/grid_axes.hpp"
#include "tally/cells/track_length.hpp"
#include "transport/physics/field_scoring.hpp"
#include "transport/physics/scoring.hpp"
#include "transport/physics/weight_window.hpp"

// A function that is compiled for each kind of lane. Those marked AMPLUX_LANES take vectors, and
// are always inlined so that the vectors stay in registers.
// A device's compiler would inline every stage wherever it is called, and take minutes over it.
#if AMPLUX_DEVICE_BUILD
#define AMPLUX_STAGE __attribute__((noinline)) KOKKOS_INLINE_FUNCTION
#else
#define AMPLUX_STAGE KOKKOS_INLINE_FUNCTION
#endif
#define AMPLUX_LANES AMPLUX_INLINE
