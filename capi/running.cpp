#include "boundary.hpp"

using amplux::Simulation;
using amplux::capi::call;
using amplux::capi::create_together;
using amplux::capi::required;

namespace {

amplux_status measure(amplux_simulation* simulation, amplux::Measurement (Simulation::*estimate)(),
                      const char* name, double* value, double* error,
                      const char* caller = __builtin_FUNCTION()) {
  return call(
      simulation,
      [&](Simulation& sim) {
        required(name, value);
        required("error", error);
        const amplux::Measurement found = (sim.*estimate)();
        sim.ranks().barrier();
        *value = found.value;
        *error = found.error;
      },
      caller);
}

}  // namespace

amplux_status amplux_run(amplux_simulation* simulation, int64_t histories, amplux_result** result) {
  return call(simulation, [&](Simulation& sim) {
    create_together(sim.ranks(), "result", result,
                    [&] { return amplux_result{sim.run(histories)}; });
  });
}

amplux_status amplux_resume(amplux_simulation* simulation, const amplux_result* earlier,
                            int64_t histories, amplux_result** result) {
  return call(simulation, [&](Simulation& sim) {
    create_together(sim.ranks(), "result", result, [&] {
      return amplux_result{sim.resume(required("earlier", earlier).result, histories)};
    });
  });
}

amplux_status amplux_solve_dust_temperature(amplux_simulation* simulation, int64_t histories,
                                            amplux_result** result) {
  return call(simulation, [&](Simulation& sim) {
    create_together(sim.ranks(), "result", result,
                    [&] { return amplux_result{sim.solve_dust_temperature(histories)}; });
  });
}

amplux_status amplux_solve_saturation(amplux_simulation* simulation,
                                      const amplux_array* saturation_intensity, int64_t histories,
                                      amplux_result** result) {
  return call(simulation, [&](Simulation& sim) {
    create_together(sim.ranks(), "result", result, [&] {
      const auto intensity = amplux::capi::array_of("saturation_intensity", saturation_intensity);
      return amplux_result{sim.solve_saturation(intensity.array(), histories)};
    });
  });
}

amplux_status amplux_estimate_multiplication(amplux_simulation* simulation, double* k,
                                             double* error) {
  return measure(simulation, &Simulation::multiplication, "k", k, error);
}

amplux_status amplux_estimate_critical_gain(amplux_simulation* simulation, double* factor,
                                            double* error) {
  return measure(simulation, &Simulation::critical_gain, "factor", factor, error);
}
