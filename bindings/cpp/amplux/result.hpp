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

/// The energy budget, in W. Result::tally() has the other statistics of `absorbed` and `escaped`.
struct Budget {
  double emitted = 0;
  Estimate absorbed;
  Estimate escaped;
};

/// The level populations of one kind of molecule as [level, cell], and the mean intensity, the
/// absorption coefficient and the saturation of its lines as [line, cell].
struct MoleculeTallies {
  Tally populations;
  Tally mean_intensity;
  Tally absorption;
  Tally saturation;
};

/// The tallies of a run. It is immutable, its copies share it, and it outlives its simulation.
class Result : public detail::Shared<amplux_result, amplux_result_destroy> {
 public:
  using Shared::Shared;

  // BEGIN GENERATED Result: `make bindings` writes this from amplux.h.
  // clang-format off
  /// A count of what the result holds.
  [[nodiscard]] std::int64_t count(amplux_counter counter) const {
    return detail::output<int64_t>(amplux_result_count, c_handle(), counter);
  }
  /// The wall time of the whole run, with its pilot run and its test of criticality.
  [[nodiscard]] double seconds() const {
    return detail::output<double>(amplux_result_seconds, c_handle());
  }
  /// Whether the errors are reliable: the mean relative error R and the mean relative variance of
  /// the variance (VOV) over the non-zero bins are below 0.1 for every image, for the mean
  /// intensity if it is kept, and for the escaped power; so is the mean of R weighted by the bins'
  /// light, and by their absorbed power; every camera saw light; the scores have no tail too heavy
  /// for a variance; and no audit has failed. Each reason against it but plain noise is in the
  /// warnings.
  [[nodiscard]] bool converged() const {
    return detail::output<int32_t>(amplux_result_converged, c_handle()) != 0;
  }
  /// Why the run ended.
  [[nodiscard]] amplux_stop stop() const {
    return detail::output<amplux_stop>(amplux_result_stop, c_handle());
  }
  /// The SIMD instructions that the run used.
  [[nodiscard]] amplux_lanes lanes() const {
    return detail::output<amplux_lanes>(amplux_result_lanes, c_handle());
  }
  /// The seed of the result's histories.
  [[nodiscard]] std::uint64_t seed() const {
    return detail::output<uint64_t>(amplux_result_seed, c_handle());
  }
  /// Writes a result to an HDF5 file, which every later release can load. The file takes the place
  /// of any old one in one step, so a failure or a killed process leaves the old one intact. With
  /// ranks it is collective, and rank 0 writes one file for the whole grid. Refused in a build
  /// without HDF5.
  void save(const std::string& path) const {
    check(amplux_result_save(c_handle(), path.c_str()));
  }
  /// Writes the same file as `save`, from the calling rank alone. Refused for a grid of which each
  /// rank holds only a part.
  void save_alone(const std::string& path) const {
    check(amplux_result_save_alone(c_handle(), path.c_str()));
  }
  /// Reads a saved result or a checkpoint, whole, on this rank alone. Every fetch then gives the
  /// bits that it gave before saving. A file of a newer format, or a damaged one, is refused.
  static Result load(const std::string& path) {
    return Result(make(amplux_result_load, path.c_str()));
  }
  // clang-format on
  // END GENERATED

  [[nodiscard]] Grid grid() const { return Grid(get<amplux_grid*>(amplux_result_grid)); }
  /// The values that a setting had when the run began, in C order.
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
  /// Each sentence names a cause, the tally or cell at fault, and the cure. Empty when all is well.
  [[nodiscard]] std::vector<std::string> warnings() const {
    std::vector<std::string> all;
    all.reserve(static_cast<std::size_t>(count(AMPLUX_COUNTER_WARNINGS)));
    for (std::int32_t index = 0; index < count(AMPLUX_COUNTER_WARNINGS); ++index)
      all.emplace_back(detail::output<const char*>(amplux_result_warning, c_handle(), index, 0));
    return all;
  }

  [[nodiscard]] Tally tally(amplux_tally which) const {
    return make_tally(detail::output_shape(amplux_result_tally_shape, c_handle(), which),
                      amplux_fetch_tally, which);
  }
  [[nodiscard]] Tally mean_intensity() const { return tally(AMPLUX_TALLY_MEAN_INTENSITY); }
  [[nodiscard]] Tally flux() const { return tally(AMPLUX_TALLY_FLUX); }
  [[nodiscard]] Tally absorbed() const { return tally(AMPLUX_TALLY_ABSORBED); }
  [[nodiscard]] Tally heating() const { return tally(AMPLUX_TALLY_HEATING); }
  [[nodiscard]] Tally net_heating() const { return tally(AMPLUX_TALLY_NET_HEATING); }
  [[nodiscard]] Tally force() const { return tally(AMPLUX_TALLY_FORCE); }
  [[nodiscard]] Tally escaped_spectrum() const { return tally(AMPLUX_TALLY_ESCAPED_SPECTRUM); }
  [[nodiscard]] Tally temperature() const { return tally(AMPLUX_TALLY_DUST_TEMPERATURE); }
  [[nodiscard]] Tally saturation() const { return tally(AMPLUX_TALLY_SATURATION); }

  /// A camera's surface brightness, indexed [row, column] after any axis of wavelength.
  [[nodiscard]] Tally image(const std::string& camera,
                            amplux_component component = AMPLUX_COMPONENT_TOTAL,
                            amplux_stokes stokes = AMPLUX_STOKES_I) const {
    return camera_tally(image_shape(camera), amplux_fetch_image, camera, component, stokes);
  }

  /// The flux in a camera's field of view, by wavelength, at a distance in metres.
  [[nodiscard]] Tally sed(const std::string& camera,
                          amplux_component component = AMPLUX_COMPONENT_TOTAL,
                          amplux_stokes stokes = AMPLUX_STOKES_I, double distance = 1) const {
    const Shape cube = image_shape(camera);
    return camera_tally(Shape(cube.begin(), cube.end() - 2), amplux_fetch_sed, camera, component,
                        stokes, distance);
  }

  /// A camera's image per m/s about a line, indexed [channel, row, column].
  [[nodiscard]] Tally velocity_cube(const std::string& camera, double rest_wavelength) const {
    return camera_tally(image_shape(camera), amplux_fetch_velocity_cube, camera, rest_wavelength);
  }

  /// A moment of the velocity cube, of order 0, 1 or 2, indexed [row, column].
  [[nodiscard]] Tally moment_map(const std::string& camera, double rest_wavelength,
                                 std::int32_t order, bool subtract_continuum = false) const {
    const Shape cube = image_shape(camera);
    return camera_tally(Shape(cube.end() - 2, cube.end()), amplux_fetch_moment_map, camera,
                        rest_wavelength, order, subtract_continuum ? 1 : 0);
  }

  /// The tallies of one kind of molecule, in a result of Simulation::solve_populations().
  [[nodiscard]] MoleculeTallies molecule(std::int32_t index = 0) const {
    const auto of = [&](amplux_molecule_tally which) {
      return make_tally(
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

  /// The multiplication factor k; nothing if the run made no estimate, as without gain.
  [[nodiscard]] std::optional<Estimate> multiplication() const {
    const Estimate k = detail::output_estimate(amplux_result_multiplication, c_handle());
    return std::isnan(k.value) ? std::nullopt : std::optional(k);
  }

  [[nodiscard]] std::int64_t packets() const { return count(AMPLUX_COUNTER_PACKETS); }
  [[nodiscard]] std::int64_t iterations() const { return count(AMPLUX_COUNTER_ITERATIONS); }
  [[nodiscard]] bool forced_scattering() const {
    return get<amplux_forcing>(amplux_result_forced_scattering) == AMPLUX_FORCING_ALWAYS;
  }

 private:
  /// The tally that the library's function `fetch` writes when it is given `keys`.
  template <class Fetch, class... Keys>
  [[nodiscard]] Tally make_tally(const Shape& shape, Fetch fetch, Keys... keys) const {
    return {shape, [=, owner = *this](amplux_statistic statistic, const amplux_array* out) {
              return fetch(owner.c_handle(), keys..., statistic, out);
            }};
  }

  /// Likewise for a tally of a camera. The tally keeps its own copy of the camera's name.
  template <class Fetch, class... Keys>
  [[nodiscard]] Tally camera_tally(const Shape& shape, Fetch fetch, const std::string& camera,
                                   Keys... keys) const {
    return make_tally(shape, [=](const amplux_result* result, amplux_statistic statistic,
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
