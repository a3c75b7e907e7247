#include <array>
#include <optional>

#include "boundary.hpp"

using amplux::PhaseFunction;
using amplux::Simulation;
using amplux::capi::array_of;
using amplux::capi::call;
using amplux::capi::checked;
using amplux::capi::required;
using amplux::capi::vector_of;

namespace {

void set_medium(Simulation& sim, const std::optional<amplux::Array>& density,
                const amplux_array* absorption, const amplux_array* scattering,
                const amplux_array* asymmetry, const amplux_phase_function& phase_function) {
  constexpr std::array kLaws{PhaseFunction::kHenyeyGreenstein, PhaseFunction::kIsotropic,
                             PhaseFunction::kTwoStream};
  const auto law = kLaws[checked("phase_function", phase_function, AMPLUX_PHASE_TWO_STREAM)];
  const auto a = array_of("absorption", absorption);
  const auto s = array_of("scattering", scattering);
  if (asymmetry == nullptr) {
    sim.set_medium(a.array(), s.array(), std::nullopt, law, density);
  } else {
    sim.set_medium(a.array(), s.array(), array_of("asymmetry", asymmetry).array(), law, density);
  }
}

}  // namespace

amplux_status amplux_simulation_create(const amplux_grid* grid, amplux_simulation** simulation) {
  return call([&] {
    amplux_simulation*& out = required("simulation", simulation);
    out = new amplux_simulation(required("grid", grid));
  });
}

amplux_status amplux_simulation_destroy(amplux_simulation* simulation) {
  if (simulation == nullptr) return AMPLUX_OK;
  // This fails while another call is using the simulation.
  const amplux_status status = amplux::capi::call_alone(simulation, [](Simulation& /*unused*/) {});
  if (status == AMPLUX_OK) delete simulation;
  return status;
}

amplux_status amplux_set_grid(amplux_simulation* simulation, const amplux_grid* grid) {
  return call(simulation, [&](Simulation& sim) {
    const amplux_grid& given = required("grid", grid);
    sim.set_grid(given.grid, given.deal);
  });
}

amplux_status amplux_set_medium(amplux_simulation* simulation, const amplux_array* absorption,
                                const amplux_array* scattering, const amplux_array* asymmetry,
                                amplux_phase_function phase_function) {
  return call(simulation, [&](Simulation& sim) {
    set_medium(sim, std::nullopt, absorption, scattering, asymmetry, phase_function);
  });
}

amplux_status amplux_set_medium_from_density(amplux_simulation* simulation,
                                             const amplux_array* density,
                                             const amplux_array* absorption,
                                             const amplux_array* scattering,
                                             const amplux_array* asymmetry,
                                             amplux_phase_function phase_function) {
  return call(simulation, [&](Simulation& sim) {
    set_medium(sim, array_of("density", density).array(), absorption, scattering, asymmetry,
               phase_function);
  });
}

amplux_status amplux_add_point_source(amplux_simulation* simulation, const double position[3],
                                      double luminosity, const amplux_spectrum* /*spectrum*/) {
  return call(simulation, [&](Simulation& sim) {
    sim.add_point_source(vector_of("position", position), luminosity);
  });
}

amplux_status amplux_add_beam_source(amplux_simulation* simulation, const double position[3],
                                     const double direction[3], double luminosity,
                                     const amplux_spectrum* /*spectrum*/) {
  return call(simulation, [&](Simulation& sim) {
    const amplux::Vec3 start = vector_of("position", position);
    sim.add_beam_source(start, vector_of("direction", direction), luminosity);
  });
}

amplux_status amplux_add_volume_source(amplux_simulation* simulation,
                                       const amplux_array* luminosity,
                                       const amplux_spectrum* /*spectrum*/) {
  return call(simulation, [&](Simulation& sim) {
    sim.add_volume_source(array_of("luminosity", luminosity).array());
  });
}

amplux_status amplux_clear_sources(amplux_simulation* simulation) {
  return call(simulation, [](Simulation& sim) { sim.clear_sources(); });
}

amplux_status amplux_add_camera(amplux_simulation* simulation, const char* name,
                                const double direction[3], const double up[3],
                                const double center[3], double width, double height,
                                int64_t columns, int64_t rows) {
  return call(simulation, [&](Simulation& sim) {
    sim.add_camera({&required("name", name), vector_of("direction", direction), vector_of("up", up),
                    vector_of("center", center), width, height, columns, rows});
  });
}

amplux_status amplux_clear_cameras(amplux_simulation* simulation) {
  return call(simulation, [](Simulation& sim) { sim.clear_cameras(); });
}
