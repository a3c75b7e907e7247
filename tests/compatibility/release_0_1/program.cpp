// A program written against release 0.1, with every public name and default. Never edit it.

#include <amplux.hpp>
#include <amplux/array.hpp>
#include <amplux/callbacks.hpp>
#include <amplux/dust.hpp>
#include <amplux/error.hpp>
#include <amplux/geometry.hpp>
#include <amplux/grid.hpp>
#include <amplux/grid_kinds.hpp>
#include <amplux/handle.hpp>
#include <amplux/molecule.hpp>
#include <amplux/options.hpp>
#include <amplux/result.hpp>
#include <amplux/simulation.hpp>
#include <amplux/spectrum.hpp>
#include <amplux/tally.hpp>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <optional>
#include <stdexcept>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace {

using Values = std::vector<double>;

const amplux::Vector kLower{-1, -1, -1}, kUpper{1, 1, 1}, kHere{0.25, 0.5, 0.125}, kAlong{1, 2, 3};
const Values kEdges{-1, 0, 1}, kRadii{0, 1, 2}, kTable{1e-7, 1e-6, 1e-5, 1e-3};
const Values kPoints{-0.5, -0.5, 0.1, 0.5, 0.25, 0.5, 0.25, 0.5, -0.5};
const amplux::Progress kGoOn = [](std::int64_t, std::int64_t, double) { return false; };
const amplux::SolveOptions kBriefly{0.5, 2, 100, kGoOn};

/// The members of a Kokkos view that Amplux reads.
struct KokkosView {
  struct memory_space {
    static const char* name() { return "Host"; }
  };
  struct traits {
    static constexpr std::size_t rank = 1;
  };
  [[nodiscard]] const double* data() const { return kEdges.data(); }
  [[nodiscard]] std::size_t extent(int) const { return 3; }
  [[nodiscard]] std::size_t stride(int) const { return 1; }
};

template <class Kind = amplux::InvalidInputError, class Call>
bool refused(Call call) {
  try {
    call();
  } catch (const Kind&) {
    return true;
  }
  return false;
}

amplux::Grid cube() { return amplux::CartesianGrid(kEdges, kEdges, kEdges); }

amplux::Simulation start() {
  auto sim = amplux::Simulation(cube());
  sim.set_threads(1);
  sim.add_camera("side", amplux::Camera{kAlong, {0, 1, 0}, kHere, {3, 2}, {3, 2}});
  return sim;
}

void arrays() {
  using View = amplux::View<void>;
  static_assert(std::is_same_v<View, amplux::Output>);
  std::vector<float> host(8);
  assert(View(host.data(), amplux::Shape{2, 4}).descriptor()->type == AMPLUX_FLOAT32);
  assert(View(host.data(), {2, 4}, AMPLUX_LAYOUT_FORTRAN).descriptor()->rank == 2);
  assert(View(host.data(), {2, 4}, {4, 1}).descriptor()->strides[0] == 16);
  assert(View(host.data(), {2, 4}, {4, 1}, AMPLUX_MEMORY_DEVICE).descriptor()->memory != 0);
  assert(View(std::nullopt).descriptor() == nullptr);
  assert(amplux::Input(KokkosView{}).descriptor()->shape[0] == 3);
  assert(amplux::Input(0.5).descriptor()->rank == 0 && amplux::Input(host).descriptor()->rank == 1);
}

void grids() {
  const amplux::Grid grid = cube();
  const amplux::Box box = grid.bounds();
  assert(box.lower == kLower && box.upper == kUpper && grid.kind() == AMPLUX_KIND_CARTESIAN);
  assert(grid.volumes().size() == 8 && grid.centers().size() == 24 && grid.c_handle() != nullptr);
  assert(grid.property(AMPLUX_GRID_X_EDGES) == kEdges);
  assert(amplux::SphericalGrid(kRadii).shape().size() == 1);
  assert(amplux::SphericalGrid(kRadii, kRadii, kRadii).shape().size() == 3);
  assert(amplux::CylindricalGrid(kRadii, kEdges).shape().size() == 2);
  assert(amplux::CylindricalGrid(kRadii, kEdges, kRadii).shape().size() == 3);
  const amplux::Input points(kPoints.data(), {3, 3});
  const amplux::Input lower(kLower.data(), {1, 3}), upper(kUpper.data(), {1, 3});
  const auto alone = amplux::Communicator();
  const amplux::PatchGrid::Cells cells{{1, 2, 3}};
  const amplux::OctreeGrid tree = amplux::OctreeGrid::from_particles(points, kLower, kUpper, 1, 1);
  const Values centers = tree.centers(), widths = tree.widths();
  const std::vector<amplux::Grid> kinds{
      amplux::VoronoiGrid(points, kLower, kUpper),
      amplux::BlockGrid(lower, upper, {2, 2, 2}),
      amplux::BlockGrid(lower, upper, {2, 2, 2}, alone),
      amplux::PatchGrid(lower, upper, cells),
      amplux::PatchGrid(lower, upper, cells, alone),
      amplux::OctreeGrid({centers.data(), {8, 3}}, {widths.data(), {8, 3}}),
      amplux::OctreeGrid({centers.data(), {8, 3}}, {widths.data(), {8, 3}}, alone),
      amplux::OctreeGrid::from_particles(points, kLower, kUpper),
      amplux::OctreeGrid::from_density(grid, 1.0, 0.5, 1)};
  assert(refused([&] { amplux::OctreeGrid::from_density(grid, -1.0); }));
  const amplux::Deposit made = grid.deposit(points, 1.0, 0.1);
  assert(made.mass_outside < 1e-9 &&
         made.density.size() == grid.resample(tree, 1.0).density.size());

  // MPI has not been started, so a communicator is refused.
  assert(refused([&] { (void)grid.replicate(amplux::Communicator(0)); }));
  assert(refused([&] { alone.fail("message"); }) && alone.c_handle() == nullptr);

  const std::vector<amplux::Geometry> shapes{amplux::Plummer(3),
                                             amplux::FlaredDisk(0.1, 1, 1, 0.5, 1, 1),
                                             amplux::Shell(0, 1, 0),
                                             amplux::Torus(0.1, 1, 1, 0.5, 0.7),
                                             amplux::ExponentialDisk(2, 1),
                                             amplux::ExponentialDisk(2, 1, 2, 0.25, 0.5),
                                             amplux::Sersic(1.5, 2)};
  const amplux::Mass mass{8};
  const amplux::OpticalDepth tau{1, 2, kAlong};
  assert(mass.value == 8 && tau.value == 1 && tau.opacity == 2 && tau.direction == kAlong);
  assert(shapes[0].density(grid, mass) == shapes[0].density(grid, mass, 1));
  assert(shapes[0].density(grid, tau) == shapes[0].density(grid, tau, 1));
}

void dust_and_spectra() {
  const Values radii{1e-8, 2e-8}, counts{2, 1};
  const char* const columns = "wavelength[um] n k";
  const auto mie = amplux::Dust::from_mie(kTable, 1.5, 0.1, radii, 3e3, counts);
  const Values angles = mie.angles(), matrix = mie.matrix();
  const std::vector<amplux::Dust> kinds{
      amplux::Dust(kTable, 1.0, 2.0, 0.25, AMPLUX_PHASE_HENYEY_GREENSTEIN),
      amplux::Dust::from_mie(kTable, 1.5, 0.1, 1e-8, 3e3),
      amplux::Dust::with_matrix(mie.wavelength(), mie.absorption(), mie.scattering(), angles,
                                {matrix.data(), {4, static_cast<std::int64_t>(angles.size()), 6}}),
      amplux::Dust::read("dust.txt", "wavelength[um] C_abs[m2] C_sca[m2]", 4),
      amplux::Dust::read_mie("index.txt", radii, 3e3, counts, columns)};
  assert(refused<amplux::FileError>([] { amplux::Dust::read("absent"); }));
  assert(refused<amplux::FileError>([] { amplux::Dust::read_mie("absent", 1e-8, 3e3); }));
  const amplux::Opacities found = kinds[0].at(1e-6);
  assert(found.absorption < found.scattering && found.asymmetry == kinds[0].asymmetry()[1]);

  assert(amplux::Spectrum().c_handle() == nullptr && amplux::Line(1e-6).c_handle() != nullptr);
  assert(amplux::TabulatedSpectrum(kTable, Values{1, 2, 1, 0}).wavelengths() == kTable);
  const auto table = amplux::TabulatedSpectrum::read("dust.txt", "wavelength[um] - F_lambda");
  assert(table.values().size() == 3);
}

void settings() {
  amplux::Simulation sim = start();
  int messages = 0;
  const amplux::Logger logger = [&](amplux_log_level, std::string_view) { ++messages; };
  sim.set_log_callback(logger);
  sim.set_log_callback(logger, AMPLUX_LOG_DEBUG);
  sim.set_grid(cube());
  sim.clear_cameras();
  sim.set_boundaries(0, AMPLUX_BOUNDARY_MIRROR);
  sim.set_boundaries(0, AMPLUX_BOUNDARY_OPEN, AMPLUX_BOUNDARY_MIRROR);
  sim.set_floor_albedo(0.5);
  sim.set_wavelengths(std::nullopt);
  sim.set_seed(3);
  sim.set_life_cycle(AMPLUX_LIFE_CYCLE_SPLIT);
  sim.set_forced_scattering(AMPLUX_FORCING_ALWAYS);
  sim.set_technique(AMPLUX_TECHNIQUE_ROULETTE, false);
  sim.set_lanes(AMPLUX_LANES_SCALAR);
  sim.set_basis(AMPLUX_BASIS_GRID);
  sim.set_speed_of_light(4);
  amplux::check(amplux_set_length_unit(sim.c_handle(), 2));
  sim.set_medium(1.0, 1.0, 0.0, AMPLUX_PHASE_ISOTROPIC);
  sim.set_medium_from_density(1.0, 1.0, 1.0, 0.0, AMPLUX_PHASE_RAYLEIGH);
  sim.set_medium_from_density(1.0, 1.0, 1.0);
  sim.add_star(kHere, 0.1, 1);
  sim.add_beam_source(kHere, kAlong);
  sim.add_parallel_source(kAlong, 1);
  sim.add_background(1);
  sim.add_volume_source(1.0);
  const amplux::Result result = sim.run(100);
  assert(result.seed() == 3 && result.forced_scattering() && result.lanes() == AMPLUX_LANES_SCALAR);
  assert(result.setting(AMPLUX_SETTING_FLOOR_ALBEDO) == Values{0.5} && messages > 0);
}

void grey_medium() {
  amplux::Simulation sim = start();
  sim.set_medium(-0.1, 0.5);
  sim.add_point_source(kHere);
  amplux::RunOptions options{1e-9, 100, AMPLUX_FIELDS_ALL, kGoOn, std::nullopt, "checkpoint.h5", 9};
  assert(options.relative_error < options.checkpoint_seconds && options.max_seconds == 100);
  assert(options.fields == AMPLUX_FIELDS_ALL && options.progress);
  options.resume = sim.run(100, options);
  options.checkpoint.clear();
  const amplux::Result result = sim.run(100, options);
  assert(result.stop() == AMPLUX_STOP_HISTORIES && result.seconds() > 0 &&
         result.iterations() == 0);
  assert(result.packets() == result.count(AMPLUX_COUNTER_PACKETS));
  static_assert(std::is_same_v<decltype(result.converged()), bool>);
  assert(result.flux().shape() == result.force().shape());
  assert(result.absorbed().shape() == result.heating().shape());
  const amplux::Tally tally = result.mean_intensity();
  Values host(8);
  tally.fetch({host.data(), result.grid().shape()});
  assert(host == tally.value() && host == result.tally(AMPLUX_TALLY_MEAN_INTENSITY).value());
  tally.fetch({host.data(), tally.shape()}, AMPLUX_STATISTIC_ERROR);
  assert(host == tally.error() && tally.relative_error().size() == tally.vov().size());
  assert(tally.fom().size() == tally.converged().size());
  const amplux::Tally::Writer write = [](amplux_statistic, const amplux_array*) {
    return AMPLUX_OK;
  };
  assert(amplux::Tally({2}, write).value().size() == 2);
  const amplux::Budget budget = result.budget();
  assert(budget.escaped.value > budget.emitted && budget.absorbed.error > 0);
  result.save("result.h5");
  const amplux::Camera camera = amplux::Result::load("result.h5").cameras().at("side");
  assert(camera.center == kHere && camera.direction != camera.up);
  assert(camera.field_of_view[0] == 3 && camera.pixels[1] == 2);

  const std::optional<amplux::Estimate> k = result.multiplication();
  assert(k && sim.estimate_multiplication().value < sim.estimate_critical_gain().value);
  assert(sim.estimate_multiplication(kGoOn).value < sim.estimate_critical_gain(kGoOn).value);
  assert(kBriefly.tolerance == 0.5 && kBriefly.max_iterations == 2);
  assert(sim.solve_saturation(100, 1.0, kBriefly, AMPLUX_FIELDS_ALL).saturation().value()[0] > 0);
  assert(refused([&] { sim.solve_saturation(-1, 1.0); }));
  sim.set_medium(-5.0, 5.0);
  assert(refused<amplux::SupercriticalError>([&] { sim.run(100); }));
}

void dusty_medium() {
  amplux::Simulation sim = start();
  const auto star = amplux::Blackbody(4000);
  sim.set_wavelengths(kTable);
  sim.set_length_unit(1e12);
  sim.set_polarization(true);
  sim.add_dust(amplux::Dust(kTable, 1.0, 2.0), 1e-14);
  sim.clear_dust();
  assert(sim.add_dust(amplux::Dust(kTable, 1.0, 2.0), 1e-14) == 0);
  sim.set_dust_density(1e-14);
  sim.set_dust_density(1e-13, 0);
  sim.set_dust_heating(std::nullopt);
  sim.set_dust_heating(1e20, 0);
  sim.set_dust_temperature(std::nullopt);
  sim.set_dust_temperature(50.0, 0);
  sim.add_point_source(kHere, 1, star, {0, 0, 1});
  sim.add_beam_source(kHere, kAlong, 1, star);
  sim.add_parallel_source(kAlong, 1, star);
  sim.add_background(1, star);
  sim.add_volume_source(1.0, star);
  sim.clear_sources();
  sim.add_star(kHere, 0.1, 4e26, star, {});
  assert(sim.solve_dust_temperature(200, kBriefly).temperature().value()[0] > 0);
  assert(refused([&] { sim.solve_dust_temperature(-1); }));
  const amplux::Result result = sim.run(200);
  assert(result.image("side").value() ==
         result.image("side", AMPLUX_COMPONENT_TOTAL, AMPLUX_STOKES_I).value());
  assert(result.sed("side").value() ==
         result.sed("side", AMPLUX_COMPONENT_TOTAL, AMPLUX_STOKES_I, 1).value());
  assert(result.escaped_spectrum().shape() == amplux::Shape{3});
}

void gas() {
  const amplux::Molecule molecule = amplux::Molecule::read("molecule.dat");
  assert(molecule.mass() > 0 && molecule.energies().size() == molecule.weights().size());
  assert(molecule.upper_levels()[0] == 1 && molecule.lower_levels()[0] == 0);
  assert(molecule.einstein_a().size() == molecule.frequencies().size());
  const double rest = molecule.wavelengths()[1];
  amplux::Simulation sim = start();
  sim.set_wavelengths(amplux::velocity_bins(rest, {-2e3, -5e2, 5e2, 2e3}));
  sim.set_length_unit(1e12);
  sim.add_lyman_alpha(1.0, 1e4);
  sim.add_electrons(1.0);
  sim.add_molecule(molecule, 1e5, 50.0);
  sim.clear_gas();
  sim.add_lyman_alpha(1.0, 1e4, 1.0, false);
  sim.add_electrons(1.0, 10.0);
  sim.clear_gas();
  assert(sim.add_molecule(molecule, 1e5, 50.0, 300.0) == 0);
  sim.set_velocity(std::nullopt);
  sim.set_velocity(Values{1, 2, 3}, AMPLUX_BASIS_GRID);
  sim.set_collision_partner(molecule.partners()[0], 1e12);
  sim.set_populations(std::nullopt);
  sim.set_populations(Values{0.5, 0.25, 0.25}, 0);
  sim.add_cosmic_background();
  sim.add_cosmic_background(3);
  assert(refused([&] { sim.solve_populations(-1); }));
  const amplux::Result solved = sim.solve_populations(500, kBriefly);
  const amplux::MoleculeTallies state = solved.molecule();
  assert(state.populations.value() == solved.molecule(0).populations.value());
  assert(state.mean_intensity.shape() == state.absorption.shape());
  assert(state.saturation.shape() == state.absorption.shape());
  const amplux::Result result = sim.run(100);
  assert(result.velocity_cube("side", rest).value().size() == 18);
  assert(result.moment_map("side", rest, 0).value() ==
         result.moment_map("side", rest, 0, false).value());
}

void errors() {
  static_assert(std::is_base_of_v<std::runtime_error, amplux::Error>);
  using ErrorOf = amplux::ErrorOf<AMPLUX_ERROR_RANGE>;
  static_assert(std::is_same_v<ErrorOf, amplux::RangeError>);
  assert(ErrorOf("message").status() == amplux::Error(AMPLUX_ERROR_RANGE, "message").status());
  assert(refused<amplux::CancelledError>([] { amplux::check(AMPLUX_ERROR_CANCELLED); }));
  assert(refused<amplux::OutOfMemoryError>([] { amplux::check(AMPLUX_ERROR_OUT_OF_MEMORY); }));
}

}  // namespace

int main() {
  assert(!amplux::version().empty());
  for (const auto part :
       {arrays, grids, dust_and_spectra, settings, grey_medium, dusty_medium, gas, errors}) {
    part();
  }
  std::cout << "passed\n";
}
