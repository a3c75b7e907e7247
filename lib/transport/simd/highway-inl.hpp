// The lane types of scalar.hpp, on Highway's vectors. Included by vector.cpp for each target.

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::RebindToSigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;
using Mask = hn::Mask<FloatTag>;
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(FloatTag()));
static_assert(kLanes <= kPadding);

AMPLUX_LANES hn::Mask<IntTag> for_ints(Mask mask) { return hn::RebindMask(IntTag(), mask); }

AMPLUX_LANES Floats splat(float value) { return hn::Set(FloatTag(), value); }
AMPLUX_LANES Ints splat(std::int32_t value) { return hn::Set(IntTag(), value); }
AMPLUX_LANES Floats choose(Mask mask, Floats yes, Floats no) {
  return hn::IfThenElse(mask, yes, no);
}
AMPLUX_LANES Ints choose(Mask mask, Ints yes, Ints no) {
  return hn::IfThenElse(for_ints(mask), yes, no);
}
AMPLUX_LANES Floats load(const float* from) { return hn::LoadU(FloatTag(), from); }
AMPLUX_LANES Ints load(const std::int32_t* from) { return hn::LoadU(IntTag(), from); }
AMPLUX_LANES void store(Floats value, float* to) { hn::StoreU(value, FloatTag(), to); }
AMPLUX_LANES void store(Ints value, std::int32_t* to) { hn::StoreU(value, IntTag(), to); }
AMPLUX_LANES void store_packed(Floats value, Mask mask, float* to) {
  store(hn::Compress(value, mask), to);
}
AMPLUX_LANES void store_packed(Ints value, Mask mask, std::int32_t* to) {
  store(hn::Compress(value, for_ints(mask)), to);
}

AMPLUX_LANES Floats least(Floats a, Floats b) { return hn::Min(a, b); }
AMPLUX_LANES Floats greatest(Floats a, Floats b) { return hn::Max(a, b); }
AMPLUX_LANES Floats gather(const float* table, Ints index) {
  return hn::GatherIndex(FloatTag(), table, index);
}

AMPLUX_LANES Mask is_negative(Ints value) { return hn::RebindMask(FloatTag(), value < splat(0)); }
AMPLUX_LANES Mask both(Mask a, Mask b) { return hn::And(a, b); }
AMPLUX_LANES Mask either(Mask a, Mask b) { return hn::Or(a, b); }
AMPLUX_LANES Mask except(Mask a, Mask b) { return hn::AndNot(b, a); }
AMPLUX_LANES int count_of(Mask mask) { return static_cast<int>(hn::CountTrue(FloatTag(), mask)); }
AMPLUX_LANES std::uint32_t bits_of(Mask mask) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(FloatTag(), mask, bytes);
  return bytes[0] + 256U * bytes[1];
}
AMPLUX_LANES int first_lane(std::uint32_t bits) { return __builtin_ctz(bits); }

// A Passage on each lane.
struct PassageLanes {
  Ints twin, jump;
};

AMPLUX_LANES PassageLanes load_passages(const Passage* passages) {
  const Ints low = load(&passages[0].twin);
  const Ints high = load(&passages[kLanes / 2].twin);
  return {hn::ConcatEven(IntTag(), high, low), hn::ConcatOdd(IntTag(), high, low)};
}

// An Opacity on each lane.
struct OpacityLanes {
  Floats absorption, scattering;
};

AMPLUX_LANES OpacityLanes load_opacity(const Opacity* cells) {
  const Floats low = load(&cells[0].absorption);
  const Floats high = load(&cells[kLanes / 2].absorption);
  return {hn::ConcatEven(FloatTag(), high, low), hn::ConcatOdd(FloatTag(), high, low)};
}

// Hands the rays from `first` up to `end` to the lanes that are not `live`, as far as they go.
struct Refill {
  Ints rank;  // of each idle lane among the idle lanes
  Mask lanes;
  int first;

  AMPLUX_LANES Refill(Mask live, int first_ray, int end)
      : rank(rank_of_idle(live)),
        lanes(except(is_negative(rank - splat(end - first_ray)), live)),
        first(first_ray) {}

  AMPLUX_LANES Ints rays() const { return splat(first) + rank; }

  template <class Vector, class T>
  AMPLUX_LANES Vector merge(Vector old, const T* by_ray) const {
    const hn::DFromV<Vector> tag;
    const Vector next = hn::LoadU(tag, by_ray + first);
    return choose(lanes, hn::TableLookupLanes(next, hn::IndicesFromVec(tag, rank)), old);
  }

 private:
  // A prefix sum in log2(lanes) steps.
  AMPLUX_LANES static Ints rank_of_idle(Mask live) {
    const Ints idle = choose(live, splat(0), splat(1));
    Ints sum = idle;
    for (int shift = 1; shift < kLanes; shift *= 2) {
      const Ints from = hn::Iota(IntTag(), -shift);
      const Ints shifted =
          hn::TableLookupLanes(sum, hn::IndicesFromVec(IntTag(), hn::Max(from, splat(0))));
      sum = choose(is_negative(from), sum, sum + shifted);
    }
    return sum - idle;
  }
};
