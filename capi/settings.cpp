#include <array>
#include <optional>

#include "boundary.hpp"

using amplux::Lanes;
using amplux::LifeCycle;
using amplux::Method;
using amplux::refuse;
using amplux::ScopedFloatMode;
using amplux::Simulation;
using amplux::capi::call;
using amplux::capi::call_alone;
using amplux::capi::checked;

namespace {

template <class Change>
amplux_status change_method(amplux_simulation* simulation, const Change& change,
                            const char* name = __builtin_FUNCTION()) {
  return call(
      simulation,
      [&](Simulation& sim) {
        Method method = sim.method();
        change(method);
        sim.set_method(method);
      },
      name);
}

bool is_on(int32_t enabled) {
  if (enabled != 0 && enabled != 1) refuse("enabled is ", enabled, "; expected 1 or 0");
  return enabled == 1;
}

void check_limit(const char* name, double limit) {
  if (!(limit >= 0)) refuse(name, " is ", limit, "; expected a positive number, or 0 for no limit");
}

}  // namespace

amplux_status amplux_set_seed(amplux_simulation* simulation, uint64_t seed) {
  return change_method(simulation, [&](Method& method) { method.seed = seed; });
}

amplux_status amplux_set_life_cycle(amplux_simulation* simulation, amplux_life_cycle life_cycle) {
  return change_method(simulation, [&](Method& method) {
    constexpr std::array kCycles{LifeCycle::kExplicit, LifeCycle::kSplit, LifeCycle::kAnalog};
    method.life_cycle = kCycles[checked("life_cycle", life_cycle, AMPLUX_LIFE_CYCLE_ANALOG)];
  });
}

amplux_status amplux_set_forced_scattering(amplux_simulation* simulation, amplux_forcing forcing) {
  return change_method(simulation, [&](Method& method) {
    constexpr std::array<std::optional<bool>, 3> kChoices{std::nullopt, true, false};
    method.forced = kChoices[checked("forcing", forcing, AMPLUX_FORCING_NEVER)];
  });
}

amplux_status amplux_set_technique(amplux_simulation* simulation, amplux_technique technique,
                                   int32_t enabled) {
  return change_method(simulation, [&](Method& method) {
    static_assert(amplux::kTechniques.size() == AMPLUX_TECHNIQUE_FEEDBACK_TABLE + 1);
    const int which = checked("technique", technique, AMPLUX_TECHNIQUE_FEEDBACK_TABLE);
    method.*amplux::kTechniques[which].is_on = is_on(enabled);
  });
}

amplux_status amplux_set_polarization(amplux_simulation* simulation, int32_t enabled) {
  return change_method(simulation, [&](Method& method) { method.polarization = is_on(enabled); });
}

amplux_status amplux_set_lanes(amplux_simulation* simulation, amplux_lanes lanes) {
  return call_alone(simulation, [&](Simulation& sim) {
    const std::array choices{amplux::widest_lanes(), Lanes::kScalar, Lanes::kAvx2, Lanes::kAvx512,
                             Lanes::kNeon};
    const Lanes choice = choices[checked("lanes", lanes, AMPLUX_LANES_NEON)];
    if (!amplux::is_available(choice)) {
      refuse("lanes is ", amplux::name_of(choice), ", which this processor or build lacks; its ",
             "widest is ", amplux::name_of(amplux::widest_lanes()));
    }
    sim.options().lanes = choice;
  });
}

amplux_status amplux_set_threads(amplux_simulation* simulation, int32_t threads) {
  return call_alone(simulation, [&](Simulation& sim) {
    check_limit("threads", threads);
    sim.options().threads = threads;
  });
}

amplux_status amplux_set_fields(amplux_simulation* simulation, amplux_fields fields) {
  return call(simulation, [&](Simulation& sim) {
    sim.options().fields =
        static_cast<amplux::Fields>(checked("fields", fields, AMPLUX_FIELDS_NONE));
  });
}

amplux_status amplux_set_basis(amplux_simulation* simulation, amplux_basis basis) {
  return call(simulation, [&](Simulation& sim) {
    sim.options().grid_basis = checked("basis", basis, AMPLUX_BASIS_GRID) == AMPLUX_BASIS_GRID;
  });
}

amplux_status amplux_set_iteration_limits(amplux_simulation* simulation, double tolerance,
                                          int64_t max_iterations) {
  return call(simulation, [&](Simulation& sim) {
    if (!(tolerance >= 0 && tolerance < 1))
      refuse("tolerance is ", tolerance, "; expected from 0 to below 1");
    if (max_iterations < 1) refuse("max_iterations is ", max_iterations, "; expected at least 1");
    sim.options().tolerance = tolerance;
    sim.options().max_iterations = max_iterations;
  });
}

amplux_status amplux_set_speed_of_light(amplux_simulation* simulation, double speed) {
  return call(simulation, [&](Simulation& sim) {
    if (!(speed >= 1e-100 && speed <= 1e100)) {
      refuse("speed is ", speed, "; expected a positive number, from 1e-100 to 1e100");
    }
    sim.options().speed_of_light = speed;
  });
}

amplux_status amplux_set_run_limits(amplux_simulation* simulation, double relative_error,
                                    double max_seconds) {
  return call(simulation, [&](Simulation& sim) {
    check_limit("relative_error", relative_error);
    check_limit("max_seconds", max_seconds);
    sim.options().relative_error = amplux::is_finite(relative_error) ? relative_error : 0;
    sim.options().max_seconds = amplux::is_finite(max_seconds) ? max_seconds : 0;
  });
}

amplux_status amplux_set_checkpoint(amplux_simulation* simulation, const char* path,
                                    double seconds) {
  return call(simulation, [&](Simulation& sim) {
    if (!(seconds >= 0)) refuse("seconds is ", seconds, "; expected 0 or more");
    sim.set_checkpoint({path == nullptr ? "" : path, seconds});
  });
}

amplux_status amplux_set_log_callback(amplux_simulation* simulation, amplux_log_callback callback,
                                      amplux_log_level level, void* user_data) {
  return call_alone(simulation, [&](Simulation& sim) {
    const auto lightest = static_cast<amplux::LogLevel>(checked("level", level, AMPLUX_LOG_URGENT));
    const auto sink = [=](amplux::LogLevel weight, const std::string& message) {
      const ScopedFloatMode hosts(simulation->host_mode);
      callback(static_cast<amplux_log_level>(weight), message.c_str(), user_data);
    };
    sim.set_log(callback == nullptr ? amplux::Log() : amplux::Log(sink, lightest));
  });
}

amplux_status amplux_set_progress_callback(amplux_simulation* simulation,
                                           amplux_progress_callback callback, void* user_data) {
  return call_alone(simulation, [&](Simulation& sim) {
    const auto progress = [=](std::int64_t done, std::int64_t total, double seconds) {
      const ScopedFloatMode hosts(simulation->host_mode);
      return callback(done, total, seconds, user_data) != 0;
    };
    sim.set_progress(callback == nullptr ? amplux::Progress() : progress);
  });
}
