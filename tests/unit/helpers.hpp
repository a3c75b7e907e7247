// What the unit tests share.
#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "base/vec3.hpp"
#include "exec/array.hpp"
#include "grid/cartesian_grid.hpp"

namespace amplux::test {

inline constexpr Box kUnitBox{{0, 0, 0}, {1, 1, 1}};

// Doubles in C order.
inline Array array_of(std::vector<double>& values, Shape shape,
                      const std::string& name = "values") {
  Shape strides(shape.size());
  std::int64_t step = sizeof(double);
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    strides[axis] = step;
    step *= shape[axis];
  }
  return {name, reinterpret_cast<char*>(values.data()), false, std::move(shape), strides};
}

inline CartesianGrid grid_of(std::vector<double> x, std::vector<double> y, std::vector<double> z) {
  const auto axis = [](std::vector<double>& edges) {
    return array_of(edges, {static_cast<std::int64_t>(edges.size())}, "edges");
  };
  return CartesianGrid({axis(x), axis(y), axis(z)});
}

// A seeded source of test cases, independent of the library's own streams.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  int below(int count) { return static_cast<int>(between(0, count)); }
  Vec3 direction() {
    const double mu = between(-1, 1);
    const double phi = between(0, 2 * kPi);
    return {std::sqrt(1 - mu * mu) * std::cos(phi), std::sqrt(1 - mu * mu) * std::sin(phi), mu};
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace amplux::test
