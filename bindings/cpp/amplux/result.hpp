// Results: the tallies of a run.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "amplux.h"
#include "amplux/array.hpp"
#include "amplux/grid.hpp"
#include "amplux/handle.hpp"
#include "amplux/tally.hpp"

namespace amplux {
inline namespace api {

/// A distant observer. Image rows run along `up`, and columns along up x direction.
struct Camera {
  Vector direction{};  ///< Points at the observer.
  Vector up{0, 0, 1};
  Vector center{};
  std::array<double, 2> field_of_view{};  ///< Width and height.
  std::array<std::int64_t, 2> pixels{};   ///< Columns and rows.
};

/// Where the power went. `Result::tally` has the other statistics of the last two.
struct Budget {
  double emitted = 0;
  Estimate absorbed;
  Estimate escaped;
};

/// The state of one kind of molecule. Each tally has a first axis of levels or of lines.
struct MoleculeTallies {
  Tally populations;
  Tally mean_intensity;
  Tally absorption;
  Tally saturation;
};

/// A result never changes, so its copies share it. It outlives its simulation.
class Result : public detail::Shared<amplux_result, amplux_result_destroy> {
 public:
  using Shared::Shared;

  /// Reads a saved result or a checkpoint.
  [[nodiscard]] static Result load(const std::string& path) {
    return Result(make(amplux_result_load, path.c_str()));
  }
  /// Writes an HDF5 file, in one step. With ranks it is collective.
  void save(const std::string& path) const { check(amplux_result_save(c_handle(), path.c_str())); }

  [[nodiscard]] Grid grid() const { return Grid(get<amplux_grid*>(amplux_result_grid)); }
  [[nodiscard]] std::uint64_t seed() const { return get<std::uint64_t>(amplux_result_seed); }
  /// The numbers of a setting that began the result, in C order.
  [[nodiscard]] std::vector<double> setting(amplux_setting which) const {
    const Shape shape = detail::output_shape(amplux_result_setting_shape, c_handle(), which);
    return detail::output_array(shape, amplux_fetch_setting, c_handle(), which);
  }
  [[nodiscard]] std::map<std::string, Camera> cameras() const {
    std::map<std::string, Camera> all;
    for (std::int32_t index = 0; index < count(AMPLUX_COUNTER_CAMERAS); ++index) {
      const char* name = nullptr;
      Camera c;
      auto& [width, height] = c.field_of_view;
      auto& [columns, rows] = c.pixels;
      check(amplux_result_camera(c_handle(), index, &name, c.direction.data(), c.up.data(),
                                 c.center.data(), &width, &height, &columns, &rows));
      all.emplace(name, c);
    }
    return all;
  }

  [[nodiscard]] Tally tally(amplux_tally which) const {
    return keyed(detail::output_shape(amplux_result_tally_shape, c_handle(), which),
                 amplux_fetch_tally, which);
  }
  [[nodiscard]] Tally mean_intensity() const { return tally(AMPLUX_TALLY_MEAN_INTENSITY); }
  [[nodiscard]] Tally flux() const { return tally(AMPLUX_TALLY_FLUX); }
  [[nodiscard]] Tally absorbed() const { return tally(AMPLUX_TALLY_ABSORBED); }
  [[nodiscard]] Tally heating() const { return tally(AMPLUX_TALLY_HEATING); }
  [[nodiscard]] Tally force() const { return tally(AMPLUX_TALLY_FORCE); }
  [[nodiscard]] Tally escaped_spectrum() const { return tally(AMPLUX_TALLY_ESCAPED_SPECTRUM); }
  [[nodiscard]] Tally temperature() const { return tally(AMPLUX_TALLY_DUST_TEMPERATURE); }
  [[nodiscard]] Tally saturation() const { return tally(AMPLUX_TALLY_SATURATION); }

  /// A camera's surface brightness, indexed [row, column] after any axis of wavelength.
  [[nodiscard]] Tally image(const std::string& camera,
                            amplux_component component = AMPLUX_COMPONENT_TOTAL,
                            amplux_stokes stokes = AMPLUX_STOKES_I) const {
    return view(image_shape(camera), amplux_fetch_image, camera, component, stokes);
  }

  /// The flux in a camera's field of view, by wavelength, at a distance in metres.
  [[nodiscard]] Tally sed(const std::string& camera,
                          amplux_component component = AMPLUX_COMPONENT_TOTAL,
                          amplux_stokes stokes = AMPLUX_STOKES_I, double distance = 1) const {
    const Shape cube = image_shape(camera);
    return view(Shape(cube.begin(), cube.end() - 2), amplux_fetch_sed, camera, component, stokes,
                distance);
  }

  /// A camera's image per m/s about a line, indexed [channel, row, column].
  [[nodiscard]] Tally velocity_cube(const std::string& camera, double rest_wavelength) const {
    return view(image_shape(camera), amplux_fetch_velocity_cube, camera, rest_wavelength);
  }

  /// Its moment of order 0, 1 or 2, indexed [row, column].
  [[nodiscard]] Tally moment_map(const std::string& camera, double rest_wavelength,
                                 std::int32_t order, bool subtract_continuum = false) const {
    const Shape cube = image_shape(camera);
    return view(Shape(cube.end() - 2, cube.end()), amplux_fetch_moment_map, camera, rest_wavelength,
                order, subtract_continuum ? 1 : 0);
  }

  /// What a search for populations found of one kind of molecule.
  [[nodiscard]] MoleculeTallies molecule(std::int32_t index = 0) const {
    const auto of = [&](amplux_molecule_tally which) {
      return keyed(
          detail::output_shape(amplux_result_molecule_tally_shape, c_handle(), index, which),
          amplux_fetch_molecule_tally, index, which);
    };
    const Tally populations = of(AMPLUX_MOLECULE_TALLY_POPULATIONS);
    const Tally mean_intensity = of(AMPLUX_MOLECULE_TALLY_MEAN_INTENSITY);
    const Tally absorption = of(AMPLUX_MOLECULE_TALLY_ABSORPTION);
    const Tally saturation = of(AMPLUX_MOLECULE_TALLY_SATURATION);
    return {populations, mean_intensity, absorption, saturation};
  }

  [[nodiscard]] Budget budget() const {
    return {get<double>(amplux_result_emitted), scalar(AMPLUX_TALLY_BUDGET_ABSORBED),
            scalar(AMPLUX_TALLY_BUDGET_ESCAPED)};
  }

  /// The k that the run found; nothing where it made no estimate, as without gain.
  [[nodiscard]] std::optional<Estimate> multiplication() const {
    const Estimate k = detail::output_estimate(amplux_result_multiplication, c_handle());
    return std::isnan(k.value) ? std::nullopt : std::optional(k);
  }

  /// Whether the errors can be believed.
  [[nodiscard]] bool converged() const { return get<std::int32_t>(amplux_result_converged) != 0; }

  [[nodiscard]] std::int64_t count(amplux_counter counter) const {
    return detail::output<std::int64_t>(amplux_result_count, c_handle(), counter);
  }
  [[nodiscard]] std::int64_t packets() const { return count(AMPLUX_COUNTER_PACKETS); }
  [[nodiscard]] std::int64_t iterations() const { return count(AMPLUX_COUNTER_ITERATIONS); }
  [[nodiscard]] double seconds() const { return get<double>(amplux_result_seconds); }
  [[nodiscard]] amplux_stop stop() const { return get<amplux_stop>(amplux_result_stop); }
  [[nodiscard]] amplux_lanes lanes() const { return get<amplux_lanes>(amplux_result_lanes); }
  [[nodiscard]] bool forced_scattering() const {
    return get<amplux_forcing>(amplux_result_forced_scattering) == AMPLUX_FORCING_ALWAYS;
  }

 private:
  /// The tally that `fetch` writes under these keys.
  template <class Fetch, class... Keys>
  [[nodiscard]] Tally keyed(const Shape& shape, Fetch fetch, Keys... keys) const {
    return {shape, [=, owner = *this](amplux_statistic statistic, const amplux_array* out) {
              return fetch(owner.c_handle(), keys..., statistic, out);
            }};
  }

  /// The same for one of a camera, which keeps its own copy of the name.
  template <class Fetch, class... Keys>
  [[nodiscard]] Tally view(const Shape& shape, Fetch fetch, const std::string& camera,
                           Keys... keys) const {
    return keyed(shape, [=](const amplux_result* result, amplux_statistic statistic,
                            const amplux_array* out) {
      return fetch(result, camera.c_str(), keys..., statistic, out);
    });
  }

  template <class Value>
  [[nodiscard]] Value get(amplux_status (*function)(const amplux_result*, Value*)) const {
    return detail::output<Value>(function, c_handle());
  }

  [[nodiscard]] Estimate scalar(amplux_tally which) const {
    const Tally power = tally(which);
    return {power.value().at(0), power.error().at(0)};
  }

  [[nodiscard]] Shape image_shape(const std::string& camera) const {
    return detail::output_shape(amplux_result_image_shape, c_handle(), camera.c_str());
  }
};

}  // namespace api
}  // namespace amplux
