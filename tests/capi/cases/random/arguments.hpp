// The arguments of one call, drawn from a seed: sensible ones, and now and then a wild one.
#pragma once

#include <amplux.h>

#include <cmath>
#include <cstring>
#include <deque>
#include <limits>
#include <random>
#include <sstream>
#include <type_traits>
#include <vector>

#include "../refusal.hpp"

namespace capi_test {

/// Only the engine is the same in every standard library, so no distribution is used.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  std::uint64_t bits() { return engine_(); }
  std::int64_t below(std::size_t count) { return static_cast<std::int64_t>(bits() % count); }
  double between(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(bits() >> 11U), -53);
  }
  bool chance(double probability) { return between(0, 1) < probability; }
  template <class T>
  T one_of(std::initializer_list<T> values) {
    return values.begin()[below(values.size())];
  }

 private:
  std::mt19937_64 engine_;
};

/// Memory of just the size that the call is told, so that AddressSanitizer sees a step beyond it.
struct Block {
  enum class Holds { kInput, kDoubles, kFloats, kIntegers, kAnything };
  static constexpr char kUnwritten = 0x5a;

  Holds holds;
  std::vector<char> bytes;
};

class Arguments {
 public:
  Arguments(std::uint64_t seed, double wildness) : dice(seed), wildness_(wildness) {}

  bool is_wild() { return dice.chance(wildness_); }

  double real(double low, double high) {
    return noted(is_wild() ? wild_real() : dice.between(low, high));
  }

  template <class T = std::int32_t>
  T whole(int low, int high) {
    using Limits = std::numeric_limits<T>;
    if (!is_wild()) return noted(static_cast<T>(low + dice.below(high - low + 1)));
    return noted(dice.one_of<T>(
        {0, 1, T(-1), T(high + 1), Limits::min(), Limits::max(), Limits::max() / 9}));
  }

  template <class Enumeration>
  Enumeration choice(Enumeration last) {
    return enumerator<Enumeration>(whole(0, last));
  }

  template <class T>
  T* or_null(T* pointer, double probability) {
    if (!dice.chance(probability)) return pointer;
    noted("(null)");
    return nullptr;
  }
  template <class T>
  T* required(T* pointer) {
    return or_null(pointer, wildness_ / 4);
  }
  template <class T>
  T* optional(T* pointer) {
    return or_null(pointer, 0.4);
  }

  template <class T>
  const T* triple(const std::array<T, 3>& values) {
    return required(static_cast<T*>(std::memcpy(block(sizeof values), &values, sizeof values)));
  }
  const double* vector(double low, double high) {
    return triple<double>({real(low, high), real(low, high), real(low, high)});
  }

  const amplux_array* array(const Shape& shape, std::vector<double> values) {
    if (is_wild() && !values.empty()) {
      const double wild = wild_real();
      const bool all = dice.chance(0.5);
      trace << (all ? " all*" : " one=") << wild;
      if (!all) values[dice.below(values.size())] = wild;
      for (double& value : values) value *= all ? wild : 1;
    }
    return describe(shape, values, Block::Holds::kInput);
  }

  const amplux_array* array(const Shape& shape, double low, double high) {
    std::vector<double> values(count_of(shape));
    for (double& value : values) value = dice.between(low, high);
    return array(shape, values);
  }

  /// An array, or a scalar that fills it.
  const amplux_array* field(const Shape& shape, double low, double high) {
    return array(dice.chance(0.25) ? Shape{} : shape, low, high);
  }

  /// From `low` to `high`, in unequal steps.
  const amplux_array* rising(std::int64_t count, double low, double high) {
    std::vector<double> values(count, high);
    for (std::int64_t i = 0; i + 1 < count; ++i) {
      const double step = i == 0 ? 0 : static_cast<double>(i) + dice.between(-0.4, 0.4);
      const double part = step / static_cast<double>(count - 1);
      values[i] = low > 0 ? low * std::pow(high / low, part) : low + (high - low) * part;
    }
    return array({count}, values);
  }

  const amplux_array* out(const Shape& shape) {
    return describe(shape, {}, Block::Holds::kDoubles);
  }

  template <class T>
  T* out(std::size_t count = 1) {
    const auto holds = std::is_same_v<T, double> ? Block::Holds::kDoubles : Block::Holds::kIntegers;
    return required(static_cast<T*>(block(count * sizeof(T), holds)));
  }

  /// For an address, or a number that depends on the clock or may be NaN.
  template <class T>
  T* unchecked_out() {
    return required(static_cast<T*>(block(sizeof(T[1]), Block::Holds::kAnything)));
  }

  Dice dice;
  std::deque<Block> blocks;
  std::ostringstream trace;

 protected:
  template <class T>
  T noted(T value) {
    trace << ' ' << value;
    return value;
  }

 private:
  static std::size_t count_of(const Shape& shape) {
    std::size_t count = 1;
    for (const std::int64_t length : shape) count *= length;
    return count;
  }

  double wild_real() {
    using Limits = std::numeric_limits<double>;
    if (dice.chance(0.4)) return std::pow(10, dice.below(81) - 40);
    return dice.one_of({0.0, -0.0, 1.0, -1.0, -1e3, -1e30, 1e-300, 1e300, not_a_number, infinity,
                        -infinity, Limits::denorm_min(), Limits::max(), Limits::lowest()});
  }

  void* block(std::size_t bytes, Block::Holds holds = Block::Holds::kInput) {
    blocks.push_back({holds, std::vector<char>(bytes, Block::kUnwritten)});
    return blocks.back().bytes.data();
  }

  const amplux_array* describe(Shape shape, const std::vector<double>& values, Block::Holds holds) {
    if (dice.chance(wildness_ / 4)) {
      if (shape.empty() || dice.chance(0.3)) shape.push_back(1);
      shape[dice.below(shape.size())] = dice.below(4);
      noted("(reshaped)");
    }
    const bool single = dice.chance(0.1), backwards = dice.chance(0.2);
    if (single) noted("(float)");
    if (single && holds == Block::Holds::kDoubles) holds = Block::Holds::kFloats;
    const std::size_t count = count_of(shape), item = single ? sizeof(float) : sizeof(double);
    char* const memory = static_cast<char*>(block(count * item, holds));
    for (std::size_t i = 0; i < count && !values.empty(); ++i) {
      const double value = values[i % values.size()];
      const auto rounded = static_cast<float>(value);
      std::memcpy(memory + (backwards ? count - 1 - i : i) * item,
                  single ? static_cast<const void*>(&rounded) : &value, item);
    }
    amplux_array& array = descriptors_.emplace_back();
    array.data = required(backwards && count > 0 ? memory + (count - 1) * item : memory);
    array.type = single ? AMPLUX_FLOAT32 : AMPLUX_FLOAT64;
    array.layout = backwards ? AMPLUX_LAYOUT_STRIDED : AMPLUX_LAYOUT_C;
    array.rank = static_cast<std::int32_t>(shape.size());
    auto stride = -static_cast<std::int64_t>(item);
    for (std::size_t axis = shape.size(); axis-- > 0; stride *= shape[axis]) {
      array.shape[axis] = shape[axis];
      array.strides[axis] = stride;
    }
    if (dice.chance(wildness_ / 16)) array.rank = noted(dice.one_of({-1, AMPLUX_MAX_RANK + 1}));
    return required(&array);
  }

  double wildness_;
  std::deque<amplux_array> descriptors_;
};

}  // namespace capi_test
