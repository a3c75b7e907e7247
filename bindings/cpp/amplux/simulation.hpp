// The simulation: set the medium, add sources and cameras, run.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "amplux.h"
#include "amplux/array.hpp"
#include "amplux/callbacks.hpp"
#include "amplux/dust.hpp"
#include "amplux/grid.hpp"
#include "amplux/molecule.hpp"
#include "amplux/options.hpp"
#include "amplux/result.hpp"
#include "amplux/spectrum.hpp"

namespace amplux {
inline namespace api {

/// A grid with its medium, sources, cameras and settings. It can be moved, but not copied.
class Simulation {
 public:
  explicit Simulation(const Grid& grid)
      : handle_(detail::output<amplux_simulation*>(amplux_simulation_create, grid.c_handle()),
                amplux_simulation_destroy) {
    call(amplux_set_progress_callback, detail::Listener::on_progress, listener_.get());
  }

  /// Replaces the grid, as after a regrid. Everything by cell goes.
  void set_grid(const Grid& grid) {
    call(amplux_set_grid, grid.c_handle());
    kinds_of_dust_ = kinds_of_molecule_ = 0;
  }

  /// Sets the faces across axis 0, 1 or 2. `upper` is by default the same as `lower`.
  void set_boundaries(std::int32_t axis, amplux_boundary lower,
                      std::optional<amplux_boundary> upper = std::nullopt) {
    call(amplux_set_boundaries, axis, lower, upper.value_or(lower));
  }
  void set_floor_albedo(double albedo) { call(amplux_set_floor_albedo, albedo); }
  void set_length_unit(double metres) { call(amplux_set_length_unit, metres); }
  /// Takes the edges of the bins in metres, or std::nullopt for none.
  void set_wavelengths(const Input& edges) { call(amplux_set_wavelengths, edges.descriptor()); }

  /// Copies a medium in, replacing the last one. Negative absorption is gain.
  void set_medium(const Input& absorption, const Input& scattering, const Input& asymmetry = 0.0,
                  amplux_phase_function phase_function = AMPLUX_PHASE_HENYEY_GREENSTEIN) {
    call(amplux_set_medium, absorption.descriptor(), scattering.descriptor(),
         asymmetry.descriptor(), phase_function);
  }

  /// The same, with absorption and scattering per unit mass.
  void set_medium_from_density(
      const Input& density, const Input& absorption, const Input& scattering,
      const Input& asymmetry = 0.0,
      amplux_phase_function phase_function = AMPLUX_PHASE_HENYEY_GREENSTEIN) {
    call(amplux_set_medium_from_density, density.descriptor(), absorption.descriptor(),
         scattering.descriptor(), asymmetry.descriptor(), phase_function);
  }

  /// Adds a kind of dust, and returns its index.
  std::int32_t add_dust(const Dust& dust, const Input& density) {
    call(amplux_add_dust, dust.c_handle(), density.descriptor());
    return kinds_of_dust_++;
  }
  void clear_dust() {
    call(amplux_clear_dust);
    kinds_of_dust_ = 0;
  }
  void set_dust_density(const Input& density, std::int32_t index = 0) {
    call(amplux_set_dust_density, index, density.descriptor());
  }
  /// Takes kelvin by cell, or std::nullopt for no emission.
  void set_dust_temperature(const Input& temperature, std::int32_t index = 0) {
    call(amplux_set_dust_temperature, index, temperature.descriptor());
  }
  /// Takes watts by cell, or std::nullopt for none.
  void set_dust_heating(const Input& power, std::int32_t index = 0) {
    call(amplux_set_dust_heating, index, power.descriptor());
  }

  /// Takes m/s by cell with a last axis of 3, three values for all cells, or std::nullopt for rest.
  void set_velocity(const Input& velocity, amplux_basis basis = AMPLUX_BASIS_CARTESIAN) {
    call(amplux_set_velocity, velocity.descriptor(), basis);
  }
  void add_lyman_alpha(const Input& number_density, const Input& temperature,
                       const Input& turbulence = std::nullopt, bool recoil = true) {
    call(amplux_add_lyman_alpha, number_density.descriptor(), temperature.descriptor(),
         turbulence.descriptor(), recoil ? 1 : 0);
  }
  void add_electrons(const Input& number_density, const Input& temperature = std::nullopt) {
    call(amplux_add_electrons, number_density.descriptor(), temperature.descriptor());
  }
  /// Adds a kind of molecule, at first in LTE, and returns its index.
  std::int32_t add_molecule(const Molecule& molecule, const Input& number_density,
                            const Input& temperature, const Input& turbulence = std::nullopt) {
    call(amplux_add_molecule, molecule.c_handle(), number_density.descriptor(),
         temperature.descriptor(), turbulence.descriptor());
    return kinds_of_molecule_++;
  }
  /// Takes shares as [level, cell] or by level, or std::nullopt for LTE.
  void set_populations(const Input& populations, std::int32_t index = 0) {
    call(amplux_set_populations, index, populations.descriptor());
  }
  void set_collision_partner(amplux_partner partner, const Input& number_density) {
    call(amplux_set_collision_partner, partner, number_density.descriptor());
  }
  void clear_gas() {
    call(amplux_clear_gas);
    kinds_of_molecule_ = 0;
  }

  /// With a velocity in m/s, the spectrum is that of the source's own frame.
  void add_point_source(const Vector& position, double luminosity = 1,
                        const Spectrum& spectrum = {}, const Vector& velocity = {}) {
    call(amplux_add_point_source, position.data(), luminosity, spectrum.c_handle(),
         velocity.data());
  }
  void add_star(const Vector& position, double radius, double luminosity,
                const Spectrum& spectrum = {}, const Vector& velocity = {}) {
    call(amplux_add_star, position.data(), radius, luminosity, spectrum.c_handle(),
         velocity.data());
  }
  void add_beam_source(const Vector& position, const Vector& direction, double luminosity = 1,
                       const Spectrum& spectrum = {}) {
    call(amplux_add_beam_source, position.data(), direction.data(), luminosity,
         spectrum.c_handle());
  }
  void add_parallel_source(const Vector& direction, double flux, const Spectrum& spectrum = {}) {
    call(amplux_add_parallel_source, direction.data(), flux, spectrum.c_handle());
  }
  void add_background(double intensity, const Spectrum& spectrum = {}) {
    call(amplux_add_background, intensity, spectrum.c_handle());
  }
  void add_cosmic_background(double temperature = AMPLUX_COSMIC_TEMPERATURE) {
    call(amplux_add_cosmic_background, temperature);
  }
  /// Takes the power of each cell.
  void add_volume_source(const Input& luminosity, const Spectrum& spectrum = {}) {
    call(amplux_add_volume_source, luminosity.descriptor(), spectrum.c_handle());
  }
  void clear_sources() { call(amplux_clear_sources); }

  void add_camera(const std::string& name, const Camera& camera) {
    call(amplux_add_camera, name.c_str(), camera.direction.data(), camera.up.data(),
         camera.center.data(), camera.field_of_view[0], camera.field_of_view[1], camera.pixels[0],
         camera.pixels[1]);
  }
  void clear_cameras() { call(amplux_clear_cameras); }

  void set_seed(std::uint64_t seed) { call(amplux_set_seed, seed); }
  void set_life_cycle(amplux_life_cycle life_cycle) { call(amplux_set_life_cycle, life_cycle); }
  void set_forced_scattering(amplux_forcing forcing) {
    call(amplux_set_forced_scattering, forcing);
  }
  void set_technique(amplux_technique technique, bool enabled) {
    call(amplux_set_technique, technique, enabled ? 1 : 0);
  }
  void set_lanes(amplux_lanes lanes) { call(amplux_set_lanes, lanes); }
  void set_threads(std::int32_t threads) { call(amplux_set_threads, threads); }
  void set_basis(amplux_basis basis) { call(amplux_set_basis, basis); }
  void set_speed_of_light(double speed) { call(amplux_set_speed_of_light, speed); }
  void set_polarization(bool enabled) { call(amplux_set_polarization, enabled ? 1 : 0); }

  /// Sends messages from `level` up to `logger`. An empty one makes the library silent again.
  void set_log_callback(Logger logger, amplux_log_level level = AMPLUX_LOG_INFO) {
    call(amplux_set_log_callback, logger ? detail::Listener::on_log : nullptr, level,
         listener_.get());
    listener_->logger = std::move(logger);
  }

  /// Follows packets until the count, the target error or the time limit is reached.
  Result run(std::int64_t histories, const RunOptions& options = {}) {
    call(amplux_set_fields, options.fields);
    call(amplux_set_run_limits, options.relative_error, options.max_seconds);
    call(amplux_set_checkpoint, options.checkpoint.c_str(), options.checkpoint_seconds);
    return options.resume
               ? follow(options.progress, amplux_resume, options.resume->c_handle(), histories)
               : follow(options.progress, amplux_run, histories);
  }

  /// Finds the temperatures of all dust in equilibrium, and leaves them in the simulation.
  Result solve_dust_temperature(std::int64_t histories, const SolveOptions& options = {}) {
    return search(options, AMPLUX_FIELDS_AUTO, amplux_solve_dust_temperature, histories);
  }

  /// The same for the populations of all molecules, with so many rays an iteration.
  Result solve_populations(std::int64_t rays, const SolveOptions& options = {}) {
    return search(options, AMPLUX_FIELDS_AUTO, amplux_solve_populations, rays);
  }

  /// Finds the state in which each gain is that of set_medium() over 1 + J / J_sat, and runs it.
  Result solve_saturation(std::int64_t histories, const Input& saturation_intensity,
                          const SolveOptions& options = {},
                          amplux_fields fields = AMPLUX_FIELDS_AUTO) {
    return search(options, fields, amplux_solve_saturation, saturation_intensity.descriptor(),
                  histories);
  }

  /// Estimates k. A steady state exists only for k < 1.
  Estimate estimate_multiplication(const Progress& progress = {}) {
    return estimate(amplux_estimate_multiplication, progress);
  }

  /// Estimates the factor on every negative absorption that would make k equal 1.
  Estimate estimate_critical_gain(const Progress& progress = {}) {
    return estimate(amplux_estimate_critical_gain, progress);
  }

  [[nodiscard]] amplux_simulation* c_handle() { return handle_.get(); }

 private:
  detail::Listener& listener() {
    if (!listener_) throw InvalidInputError("the simulation has been moved from");
    return *listener_;
  }

  template <class Function, class... Arguments>
  void call(Function function, Arguments... arguments) {
    listener().listen({}, [&] { check(function(c_handle(), arguments...)); });
  }

  template <class Function, class... Arguments>
  Result follow(const Progress& progress, Function function, Arguments... arguments) {
    Result result(nullptr);
    listener().listen(progress, [&] {
      result = Result(detail::output<amplux_result*>(function, c_handle(), arguments...));
    });
    return result;
  }

  template <class Function, class... Arguments>
  Result search(const SolveOptions& options, amplux_fields fields, Function function,
                Arguments... arguments) {
    call(amplux_set_iteration_limits, options.tolerance, options.max_iterations);
    call(amplux_set_fields, fields);
    call(amplux_set_run_limits, 0.0, options.max_seconds);
    return follow(options.progress, function, arguments...);
  }

  template <class Function>
  Estimate estimate(Function function, const Progress& progress) {
    Estimate found;
    listener().listen(progress, [&] { found = detail::output_estimate(function, c_handle()); });
    return found;
  }

  // On the heap, because the library keeps its address while the simulation may move.
  std::unique_ptr<detail::Listener> listener_ = std::make_unique<detail::Listener>();
  std::unique_ptr<amplux_simulation, amplux_status (*)(amplux_simulation*)> handle_;
  std::int32_t kinds_of_dust_ = 0;
  std::int32_t kinds_of_molecule_ = 0;
};

}  // namespace api
}  // namespace amplux
