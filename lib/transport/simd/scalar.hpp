// The SIMD kernel with vectors of one lane: the form for a device, and for a processor with none of
// the supported instruction sets.
#pragma once

#include "transport/physics/kernel_support.hpp"
#include "transport/physics/random_walk.hpp"
#include "transport/simd/line_walk.hpp"

namespace amplux::scalar {

inline constexpr int kLanes = 1;
using Floats = float;
using Ints = std::int32_t;
using Mask = bool;

template <class T>
AMPLUX_LANES T splat(T value) {
  return value;
}
template <class T>
AMPLUX_LANES T choose(Mask mask, T yes, T no) {
  return mask ? yes : no;
}
template <class T>
AMPLUX_LANES T load(const T* from) {
  return *from;
}
template <class T>
AMPLUX_LANES void store(T value, T* to) {
  *to = value;
}
// Stores the lanes of `mask` side by side, and may write a whole vector.
template <class T>
AMPLUX_LANES void store_packed(T value, Mask /*mask*/, T* to) {
  *to = value;
}

AMPLUX_LANES Floats least(Floats a, Floats b) { return min(a, b); }
AMPLUX_LANES Floats greatest(Floats a, Floats b) { return max(a, b); }
AMPLUX_LANES Floats gather(const float* table, Ints index) { return table[index]; }

AMPLUX_LANES Mask is_negative(Ints value) { return value < 0; }
AMPLUX_LANES Mask both(Mask a, Mask b) { return a && b; }
AMPLUX_LANES Mask either(Mask a, Mask b) { return a || b; }
AMPLUX_LANES Mask except(Mask a, Mask b) { return a && !b; }
AMPLUX_LANES int count_of(Mask mask) { return mask ? 1 : 0; }
// A bit for each lane, and the lowest lane among such bits.
AMPLUX_LANES std::uint32_t bits_of(Mask mask) { return mask ? 1 : 0; }
AMPLUX_LANES int first_lane(std::uint32_t /*bits*/) { return 0; }

AMPLUX_LANES Passage load_passages(const Passage* passages) { return *passages; }

using OpacityLanes = Opacity;
AMPLUX_LANES OpacityLanes load_opacity(const Opacity* cells) { return *cells; }

// Hands the rays from `first` up to `end` to the lanes that are not `live`, as far as they go.
struct Refill {
  Mask lanes;
  int first;

  AMPLUX_LANES Refill(Mask live, int first_ray, int end)
      : lanes(!live && first_ray < end), first(first_ray) {}
  AMPLUX_LANES Ints rays() const { return first; }
  template <class T>
  AMPLUX_LANES T merge(T old, const T* by_ray) const {
    return lanes ? by_ray[first] : old;
  }
};

#include "transport/simd/kernels-inl.hpp"

}  // namespace amplux::scalar
