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

  /// Replaces the grid, as after a regrid. All that was given by cell is removed.
  void set_grid(const Grid& grid) {
    call(amplux_set_grid, grid.c_handle());
    kinds_of_dust_ = kinds_of_molecule_ = 0;
  }

  /// Sets the boundary conditions across axis 0, 1 or 2. `upper` is by default `lower`.
  void set_boundaries(std::int32_t axis, amplux_boundary lower,
                      std::optional<amplux_boundary> upper = std::nullopt) {
    call(amplux_set_boundaries, axis, lower, upper.value_or(lower));
  }

  /// Adds a kind of dust with its density in kg/m^3, and returns its index.
  std::int32_t add_dust(const Dust& dust, const Input& density) {
    call(amplux_add_dust, dust.c_handle(), density.descriptor());
    return kinds_of_dust_++;
  }
  void clear_dust() {
    call(amplux_clear_dust);
    kinds_of_dust_ = 0;
  }

  /// Adds a kind of molecule, at first in LTE, and returns its index.
  std::int32_t add_molecule(const Molecule& molecule, const Input& number_density,
                            const Input& temperature, const Input& turbulence = std::nullopt) {
    call(amplux_add_molecule, molecule.c_handle(), number_density.descriptor(),
         temperature.descriptor(), turbulence.descriptor());
    return kinds_of_molecule_++;
  }
  void clear_gas() {
    call(amplux_clear_gas);
    kinds_of_molecule_ = 0;
  }

  void add_camera(const std::string& name, const Camera& camera) {
    call(amplux_add_camera, name.c_str(), camera.direction.data(), camera.up.data(),
         camera.center.data(), camera.field_of_view[0], camera.field_of_view[1], camera.pixels[0],
         camera.pixels[1]);
  }

  // BEGIN GENERATED Simulation: `make bindings` writes this from amplux.h.
  // clang-format off
  /// Puts a Lambert surface on the open lower z face. It reflects a fraction of the light from
  /// above, unpolarised; the rest counts as escaped. A camera below sees the light that arrives at
  /// it.
  /// @param albedo From 0 to 1.
  void set_floor_albedo(double albedo) {
    call(amplux_set_floor_albedo, albedo);
  }
  /// Sets the length of the grid's unit in metres, 1 at first. Positions and the medium's
  /// coefficients stay in the grid's unit; dust, the light that falls in from outside, and all
  /// tallies are in SI units.
  /// @param metres In m.
  void set_length_unit(double metres) {
    call(amplux_set_length_unit, metres);
  }
  /// Sets the bins of wavelength. Images, the mean intensity, the flux and the absorbed power gain
  /// a first axis, and are per metre of wavelength. Refused once there are sources, dust or gas.
  /// @param edges In m. Rising wavelengths, at least two. May be left out, for none, as at first.
  void set_wavelengths(const Input& edges) {
    call(amplux_set_wavelengths, edges.descriptor());
  }
  /// Copies a medium in, replacing the last one. Call it again at each step of the host. It is the
  /// same at every wavelength, and adds to any dust.
  /// @param absorption By cell, per unit length. Of any sign: negative absorption is gain.
  /// @param scattering By cell, per unit length. Not negative.
  /// @param asymmetry By cell. Henyey-Greenstein's g, between -1 and 1. May be left out, for 0.
  /// @param phase_function Only Henyey-Greenstein takes an asymmetry other than 0.
  void set_medium(const Input& absorption, const Input& scattering,
      const Input& asymmetry = std::nullopt,
      amplux_phase_function phase_function = AMPLUX_PHASE_HENYEY_GREENSTEIN) {
    call(amplux_set_medium, absorption.descriptor(), scattering.descriptor(),
        asymmetry.descriptor(), phase_function);
  }
  /// The same as `set_medium`, with each coefficient a density times an opacity. That product is
  /// per metre, and is brought to the grid's unit by the length unit at the time of this call.
  /// @param density By cell, in kg/m^3. Not negative.
  /// @param absorption By cell, in m^2/kg. The absorption opacity.
  /// @param scattering By cell, in m^2/kg. The scattering opacity.
  /// @param asymmetry By cell. May be left out, for 0.
  void set_medium_from_density(const Input& density, const Input& absorption,
      const Input& scattering, const Input& asymmetry = std::nullopt,
      amplux_phase_function phase_function = AMPLUX_PHASE_HENYEY_GREENSTEIN) {
    call(amplux_set_medium_from_density, density.descriptor(), absorption.descriptor(),
        scattering.descriptor(), asymmetry.descriptor(), phase_function);
  }
  /// Replaces the density of one kind of dust, at a step of the host. Its temperatures stay.
  /// @param density By cell, in kg/m^3.
  /// @param index Of the kind of dust.
  void set_dust_density(const Input& density, std::int32_t index = 0) {
    call(amplux_set_dust_density, index, density.descriptor());
  }
  /// Sets the temperature at which one kind of dust emits in later runs, and from which
  /// `solve_dust_temperature` starts.
  /// @param temperature By cell, in K. May be left out, for no emission, as at first.
  /// @param index Of the kind of dust.
  void set_dust_temperature(const Input& temperature, std::int32_t index = 0) {
    call(amplux_set_dust_temperature, index, temperature.descriptor());
  }
  /// Sets the non-radiative heating of one kind of dust, which it radiates in equilibrium.
  /// @param power By cell, in W. Not negative. May be left out, for none, as at first.
  /// @param index Of the kind of dust.
  void set_dust_heating(const Input& power, std::int32_t index = 0) {
    call(amplux_set_dust_heating, index, power.descriptor());
  }
  /// Sets the velocity of all matter and of the volume sources. It shifts wavelengths, to first
  /// order in v / c. Speeds from 0.1 c on are refused.
  /// @param velocity By cell, with a last axis of 3, in m/s. Three values alone stand for all
  /// cells. May be left out, for rest, as at first.
  /// @param basis On a spherical or cylindrical grid, Cartesian components are those at each cell's
  /// centre, and turn with the grid's axes across the cell, unless all cells have the same.
  void set_velocity(const Input& velocity, amplux_basis basis = AMPLUX_BASIS_CARTESIAN) {
    call(amplux_set_velocity, velocity.descriptor(), basis);
  }
  /// Adds neutral hydrogen, which scatters Lyman-alpha, to a simulation with wavelengths. It can be
  /// added once. Its emission must be added as a source.
  /// @param number_density By cell, in 1/m^3. Of the atoms.
  /// @param temperature By cell, in K. At least 0.1 where there are atoms.
  /// @param turbulence By cell, in m/s. Adds in quadrature to the Doppler width sqrt(2 k T / m).
  /// May be left out, for none.
  /// @param recoil Whether the atoms recoil.
  void add_lyman_alpha(const Input& number_density, const Input& temperature,
      const Input& turbulence = std::nullopt, bool recoil = true) {
    call(amplux_add_lyman_alpha, number_density.descriptor(), temperature.descriptor(),
        turbulence.descriptor(), recoil ? 1 : 0);
  }
  /// Adds free electrons to a simulation with wavelengths. They can be added once. They scatter by
  /// the law of Klein and Nishina, which is Thomson's at long wavelengths, and have relativistic
  /// thermal motion.
  /// @param number_density By cell, in 1/m^3.
  /// @param temperature By cell, in K. May be left out, for 0.
  void add_electrons(const Input& number_density, const Input& temperature = std::nullopt) {
    call(amplux_add_electrons, number_density.descriptor(), temperature.descriptor());
  }
  /// Sets the populations with which one kind of molecule emits and absorbs in later runs, and from
  /// which `solve_populations` starts. An inverted population amplifies its line.
  /// @param populations By cell. The fraction in each level, with a first axis of levels; or by
  /// level alone, for all cells. May be left out, for LTE.
  /// @param index Of the kind of molecule.
  void set_populations(const Input& populations, std::int32_t index = 0) {
    call(amplux_set_populations, index, populations.descriptor());
  }
  /// Sets the density of a collision partner of all molecules.
  /// @param number_density By cell, in 1/m^3. May be left out, for none given, as at first.
  void set_collision_partner(amplux_partner partner, const Input& number_density) {
    call(amplux_set_collision_partner, partner, number_density.descriptor());
  }
  /// Adds an isotropic point source, inside the grid or outside.
  /// @param position In the grid's unit.
  /// @param luminosity In W.
  /// @param spectrum May be left out. Every source has one if, and only if, there are wavelengths.
  /// @param velocity In m/s. The spectrum is that of the source's rest frame. May be left out, for
  /// rest.
  void add_point_source(const Vector& position, double luminosity = 1,
      const Spectrum& spectrum = {}, const Vector& velocity = {}) {
    call(amplux_add_point_source, position.data(), luminosity, spectrum.c_handle(),
        velocity.data());
  }
  /// Adds a sphere of uniform surface brightness, inside the grid or outside. It casts no shadow.
  /// @param position In the grid's unit.
  /// @param radius In the grid's unit.
  /// @param luminosity In W.
  /// @param spectrum May be left out.
  /// @param velocity In m/s. The spectrum is that of the star's rest frame. May be left out, for
  /// rest.
  void add_star(const Vector& position, double radius, double luminosity = 1,
      const Spectrum& spectrum = {}, const Vector& velocity = {}) {
    call(amplux_add_star, position.data(), radius, luminosity, spectrum.c_handle(),
        velocity.data());
  }
  /// Adds a pencil beam, starting inside the grid or outside. Cameras see only its scattered light.
  /// @param position In the grid's unit.
  /// @param direction In which the light travels.
  /// @param luminosity In W.
  /// @param spectrum May be left out.
  void add_beam_source(const Vector& position, const Vector& direction, double luminosity = 1,
      const Spectrum& spectrum = {}) {
    call(amplux_add_beam_source, position.data(), direction.data(), luminosity,
        spectrum.c_handle());
  }
  /// Adds parallel light that falls on every open face of the grid's box that it can reach. Cameras
  /// see only its scattered light.
  /// @param direction In which the light travels.
  /// @param flux In W/m^2. Its power per unit area across that direction.
  /// @param spectrum May be left out.
  void add_parallel_source(const Vector& direction, double flux, const Spectrum& spectrum = {}) {
    call(amplux_add_parallel_source, direction.data(), flux, spectrum.c_handle());
  }
  /// Adds isotropic light that falls on every open face of the grid's box. Cameras see it behind
  /// the grid, as direct light.
  /// @param intensity In W/m^2/sr.
  /// @param spectrum May be left out.
  void add_background(double intensity, const Spectrum& spectrum = {}) {
    call(amplux_add_background, intensity, spectrum.c_handle());
  }
  /// Adds a background with the spectrum and the intensity of a black body.
  /// @param temperature In K.
  void add_cosmic_background(double temperature = AMPLUX_COSMIC_TEMPERATURE) {
    call(amplux_add_cosmic_background, temperature);
  }
  /// Adds isotropic emission, uniform within each cell. It moves with the medium.
  /// @param luminosity By cell, in W. The power of each cell, not negative.
  /// @param spectrum May be left out.
  void add_volume_source(const Input& luminosity, const Spectrum& spectrum = {}) {
    call(amplux_add_volume_source, luminosity.descriptor(), spectrum.c_handle());
  }
  /// Removes every source, so that a host can give new ones.
  void clear_sources() {
    call(amplux_clear_sources);
  }
  /// Removes every camera.
  void clear_cameras() {
    call(amplux_clear_cameras);
  }
  /// Sets the seed, 1 at first. One seed gives the same histories on any number of threads.
  void set_seed(std::uint64_t seed) {
    call(amplux_set_seed, seed);
  }
  /// Sets the life cycle, explicit at first. Refused if it does not allow the present medium.
  void set_life_cycle(amplux_life_cycle life_cycle) {
    call(amplux_set_life_cycle, life_cycle);
  }
  /// Sets forced scattering, automatic at first.
  void set_forced_scattering(amplux_forcing forcing) {
    call(amplux_set_forced_scattering, forcing);
  }
  /// Switches a technique on or off.
  void set_technique(amplux_technique technique, bool enabled) {
    call(amplux_set_technique, technique, enabled ? 1 : 0);
  }
  /// Sets the SIMD instructions, automatic at first. Refused if this processor lacks them.
  void set_lanes(amplux_lanes lanes) {
    call(amplux_set_lanes, lanes);
  }
  /// Limits the threads that this simulation uses.
  /// @param threads 0 for as many as OpenMP gives (`OMP_NUM_THREADS`).
  void set_threads(std::int32_t threads) {
    call(amplux_set_threads, threads);
  }
  /// Sets the axes of the flux and the force in later runs, Cartesian at first.
  void set_basis(amplux_basis basis) {
    call(amplux_set_basis, basis);
  }
  /// Sets the speed that turns power into force in later runs, for a host with units of its own.
  /// @param speed In m/s. The true value gives newtons for watts.
  void set_speed_of_light(double speed) {
    call(amplux_set_speed_of_light, speed);
  }
  /// Switches the transport of Stokes Q, U and V on or off. Without it, as at first, every
  /// scattering takes the light to be unpolarised.
  void set_polarization(bool enabled) {
    call(amplux_set_polarization, enabled ? 1 : 0);
  }
  // clang-format on
  // END GENERATED

  /// Sends messages of at least the severity `level` to `logger`. An empty logger silences them.
  void set_log_callback(Logger logger, amplux_log_level level = AMPLUX_LOG_INFO) {
    call(amplux_set_log_callback, logger ? detail::Listener::on_log : nullptr, level,
         listener_.get());
    listener_->logger = std::move(logger);
  }

  /// Transports photon packets until the number of histories, the target error or the time limit
  /// is reached.
  Result run(std::int64_t histories, const RunOptions& options = {}) {
    call(amplux_set_fields, options.fields);
    call(amplux_set_run_limits, options.relative_error, options.max_seconds);
    call(amplux_set_checkpoint, options.checkpoint.c_str(), options.checkpoint_seconds);
    return options.resume
               ? transport(options.progress, amplux_resume, options.resume->c_handle(), histories)
               : transport(options.progress, amplux_run, histories);
  }

  /// Iterates all dust to radiative equilibrium, and leaves its temperatures in the simulation.
  Result solve_dust_temperature(std::int64_t histories, const SolveOptions& options = {}) {
    return solve(options, AMPLUX_FIELDS_AUTO, amplux_solve_dust_temperature, histories);
  }

  /// Iterates all molecules to statistical equilibrium, with `rays` rays in each iteration, and
  /// leaves their level populations in the simulation.
  Result solve_populations(std::int64_t rays, const SolveOptions& options = {}) {
    return solve(options, AMPLUX_FIELDS_AUTO, amplux_solve_populations, rays);
  }

  /// Iterates until each cell's gain is that of set_medium() divided by 1 + J / J_sat, and returns
  /// a run in that state.
  Result solve_saturation(std::int64_t histories, const Input& saturation_intensity,
                          const SolveOptions& options = {},
                          amplux_fields fields = AMPLUX_FIELDS_AUTO) {
    return solve(options, fields, amplux_solve_saturation, saturation_intensity.descriptor(),
                 histories);
  }

  /// Estimates the multiplication factor k. A steady state exists only for k < 1.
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
  Result transport(const Progress& progress, Function function, Arguments... arguments) {
    Result result(nullptr);
    listener().listen(progress, [&] {
      result = Result(detail::output<amplux_result*>(function, c_handle(), arguments...));
    });
    return result;
  }

  template <class Function, class... Arguments>
  Result solve(const SolveOptions& options, amplux_fields fields, Function function,
               Arguments... arguments) {
    call(amplux_set_iteration_limits, options.tolerance, options.max_iterations);
    call(amplux_set_fields, fields);
    call(amplux_set_run_limits, 0.0, options.max_seconds);
    return transport(options.progress, function, arguments...);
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
