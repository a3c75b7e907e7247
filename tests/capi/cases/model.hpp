// A small amplifying model and its tallies, through the C interface alone. Failures throw, because
// Catch2's assertions may not be used from other threads or processes.
#pragma once

#include <amplux.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <vector>

namespace capi_test {

struct Destroy {
  void operator()(amplux_grid* grid) const { amplux_grid_destroy(grid); }
  void operator()(amplux_simulation* simulation) const { amplux_simulation_destroy(simulation); }
  void operator()(amplux_result* result) const { amplux_result_destroy(result); }
  void operator()(amplux_geometry* geometry) const { amplux_geometry_destroy(geometry); }
  void operator()(amplux_spectrum* spectrum) const { amplux_spectrum_destroy(spectrum); }
  void operator()(amplux_dust* dust) const { amplux_dust_destroy(dust); }
  void operator()(amplux_molecule* molecule) const { amplux_molecule_destroy(molecule); }
};
using Grid = std::unique_ptr<amplux_grid, Destroy>;
using Simulation = std::unique_ptr<amplux_simulation, Destroy>;
using Result = std::unique_ptr<amplux_result, Destroy>;
using Vector = std::array<double, 3>;
using Shape = std::vector<std::int64_t>;

constexpr std::int64_t nx = 3, ny = 4, nz = 5, columns = 3, rows = 2;
constexpr Vector inside{0.4, 0.3, 0.6}, along_x{1, 0, 0}, along_z{0, 0, 1};
constexpr const char* camera = "side";

inline void must(amplux_status status) {
  if (status != AMPLUX_OK) throw std::runtime_error(amplux_last_error(0));
}

/// Owns what a function makes in its last argument.
template <class Object, class Function, class... Arguments>
std::unique_ptr<Object, Destroy> make(Function function, Arguments... arguments) {
  Object* object = nullptr;
  must(function(arguments..., &object));
  return std::unique_ptr<Object, Destroy>(object);
}

/// Doubles in C order, with their descriptor.
class Array {
 public:
  Array(const Shape& shape, double value) {
    std::size_t size = 1;
    for (const std::int64_t length : shape) {
      descriptor_.shape[descriptor_.rank++] = length;
      size *= static_cast<std::size_t>(length);
    }
    values.assign(size, value);
  }

  amplux_array* get() {
    descriptor_.data = values.data();
    return &descriptor_;
  }
  double& cell(std::int64_t x, std::int64_t y, std::int64_t z) {
    return values[(x * ny + y) * nz + z];
  }

  std::vector<double> values;

 private:
  amplux_array descriptor_{};
};

inline Array scalar(double value) { return {{}, value}; }
inline Array cells(double value) { return {{nx, ny, nz}, value}; }

/// Values along one axis, or in rows of 3.
inline Array list(const std::vector<double>& values, bool in_rows = false) {
  const auto count = static_cast<std::int64_t>(values.size());
  Array array(in_rows ? Shape{count / 3, 3} : Shape{count}, 0);
  array.values = values;
  return array;
}
inline Array points(const std::vector<double>& values) { return list(values, true); }

/// Differs in every cell, and is exact in single precision.
inline Array ramp(double first, double step = 1.0 / 256) {
  Array array = cells(first);
  for (std::size_t i = 0; i < array.values.size(); ++i) {
    array.values[i] += step * static_cast<double>(i);
  }
  return array;
}

inline Array unit_edges(std::int64_t count) {
  Array edges({count + 1}, 0);
  for (std::int64_t i = 0; i <= count; ++i) {
    edges.values[i] = static_cast<double>(i) / static_cast<double>(count);
  }
  return edges;
}

/// What a run gave: counts that must repeat exactly, and sums that must repeat to rounding.
struct Answer {
  std::vector<std::int64_t> counts;
  std::vector<double> sums;

  explicit Answer(const amplux_result* result) {
    for (const auto counter :
         {AMPLUX_COUNTER_PACKETS, AMPLUX_COUNTER_FLIGHTS, AMPLUX_COUNTER_CELLS_CROSSED}) {
      must(amplux_result_count(result, counter, &counts.emplace_back()));
    }
    Array field = cells(0), image({rows, columns}, 0), escaped = scalar(0);
    const auto value = AMPLUX_STATISTIC_VALUE;
    must(amplux_fetch_tally(result, AMPLUX_TALLY_MEAN_INTENSITY, value, field.get()));
    must(amplux_fetch_tally(result, AMPLUX_TALLY_BUDGET_ESCAPED, value, escaped.get()));
    must(amplux_fetch_image(result, camera, AMPLUX_COMPONENT_TOTAL, AMPLUX_STOKES_I, value,
                            image.get()));
    for (const Array* array : {&field, &image, &escaped}) {
      sums.insert(sums.end(), array->values.begin(), array->values.end());
    }
  }

  // Another order of 10^5 positive terms moves a sum by far less than 10^-10 of it.
  bool operator==(const Answer& other) const {
    return counts == other.counts &&
           std::equal(sums.begin(), sums.end(), other.sums.begin(),
                      [](double a, double b) { return std::abs(a - b) <= 1e-10 * std::abs(a); });
  }
};

/// A unit cube with gain on one side, a lamp and a camera.
struct Model {
  Array absorption = ramp(-0.125), scattering = ramp(0.5), asymmetry = ramp(0.25);
  Grid grid;
  Simulation simulation;

  Model() {
    amplux_grid* new_grid = nullptr;
    must(amplux_grid_create_cartesian(unit_edges(nx).get(), unit_edges(ny).get(),
                                      unit_edges(nz).get(), &new_grid));
    grid.reset(new_grid);
    amplux_simulation* new_simulation = nullptr;
    must(amplux_simulation_create(new_grid, &new_simulation));
    simulation.reset(new_simulation);
    must(set_medium());
    must(amplux_add_point_source(get(), inside.data(), 1, nullptr, nullptr));
    must(add_camera(camera));
  }

  amplux_simulation* get() const { return simulation.get(); }

  amplux_status set_medium() {
    return amplux_set_medium(get(), absorption.get(), scattering.get(), asymmetry.get(),
                             AMPLUX_PHASE_HENYEY_GREENSTEIN);
  }

  amplux_status add_camera(const char* name, const Vector& direction = along_x,
                           const Vector& up = along_z, double width = 1,
                           std::int64_t across = columns, std::int64_t down = rows) const {
    return amplux_add_camera(get(), name, direction.data(), up.data(), inside.data(), width, 1,
                             across, down);
  }

  Result run(std::int64_t histories = 500) const {
    amplux_result* result = nullptr;
    must(amplux_run(get(), histories, &result));
    return Result(result);
  }

  Answer answer(std::int64_t histories = 500) const { return Answer(run(histories).get()); }
};

}  // namespace capi_test
