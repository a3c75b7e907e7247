#include <array>
#include <optional>

#include "boundary.hpp"
#include "dust_handle.hpp"
#include "optional_array.hpp"

using amplux::PhaseFunction;
using amplux::Simulation;
using amplux::capi::array_of;
using amplux::capi::call;
using amplux::capi::checked;
using amplux::capi::OptionalArray;
using amplux::capi::required;
using amplux::capi::vector_of;

namespace {

void set_medium(Simulation& sim, const std::optional<amplux::Array>& density,
                const amplux_array* absorption, const amplux_array* scattering,
                const amplux_array* asymmetry, const amplux_phase_function& phase_function) {
  constexpr std::array kLaws{PhaseFunction::kHenyeyGreenstein, PhaseFunction::kIsotropic,
                             PhaseFunction::kTwoStream, PhaseFunction::kRayleigh};
  const auto law = kLaws[checked("phase_function", phase_function, AMPLUX_PHASE_RAYLEIGH)];
  const auto a = array_of("absorption", absorption);
  const auto s = array_of("scattering", scattering);
  sim.set_medium(a.array(), s.array(), OptionalArray("asymmetry", asymmetry).array(), law, density);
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
    sim.set_grid(given.grid, given.partition);
  });
}

amplux_status amplux_set_boundaries(amplux_simulation* simulation, int32_t axis,
                                    amplux_boundary lower, amplux_boundary upper) {
  return call(simulation, [&](Simulation& sim) {
    const auto below =
        static_cast<amplux::Boundary>(checked("lower", lower, AMPLUX_BOUNDARY_MIRROR));
    sim.set_boundaries(
        axis, below,
        static_cast<amplux::Boundary>(checked("upper", upper, AMPLUX_BOUNDARY_MIRROR)));
  });
}

amplux_status amplux_set_floor_albedo(amplux_simulation* simulation, double albedo) {
  return call(simulation, [&](Simulation& sim) { sim.set_floor_albedo(albedo); });
}

amplux_status amplux_set_length_unit(amplux_simulation* simulation, double metres) {
  return call(simulation, [&](Simulation& sim) { sim.set_length_unit(metres); });
}

amplux_status amplux_set_wavelengths(amplux_simulation* simulation, const amplux_array* edges) {
  return call(simulation, [&](Simulation& sim) {
    const OptionalArray mirror("edges", edges);
    const std::optional<amplux::Array> given = mirror.array();
    sim.set_wavelengths(given ? amplux::checked_bin_edges(*given) : std::vector<double>());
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

amplux_status amplux_add_dust(amplux_simulation* simulation, const amplux_dust* dust,
                              const amplux_array* density) {
  return call(simulation, [&](Simulation& sim) {
    sim.add_dust(required("dust", dust).dust, array_of("density", density).array());
  });
}

amplux_status amplux_clear_dust(amplux_simulation* simulation) {
  return call(simulation, [](Simulation& sim) { sim.clear_dust(); });
}

amplux_status amplux_set_dust_density(amplux_simulation* simulation, int32_t index,
                                      const amplux_array* density) {
  return call(simulation, [&](Simulation& sim) {
    sim.set_dust_density(index, array_of("density", density).array());
  });
}

amplux_status amplux_set_dust_temperature(amplux_simulation* simulation, int32_t index,
                                          const amplux_array* temperature) {
  return call(simulation, [&](Simulation& sim) {
    sim.set_dust_temperature(index, OptionalArray("temperature", temperature).array());
  });
}

amplux_status amplux_set_dust_heating(amplux_simulation* simulation, int32_t index,
                                      const amplux_array* power) {
  return call(simulation, [&](Simulation& sim) {
    sim.set_dust_heating(index, OptionalArray("power", power).array());
  });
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
