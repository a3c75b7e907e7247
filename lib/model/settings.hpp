// A simulation's settings. amplux.h describes each.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "base/constants.hpp"
#include "exec/lanes.hpp"
#include "medium/life_cycle.hpp"

namespace amplux {

// The settings that change the histories.
struct Method {
  std::uint64_t seed = 1;
  LifeCycle life_cycle = LifeCycle::kExplicit;
  std::optional<bool> forced;
  bool population_control = true;
  bool roulette = true;
  bool path_stretching = true;
  bool importance_sampling = true;
  bool criticality_check = true;
  bool wavelength_biasing = true;
  bool random_walk = true;
  bool core_skipping = true;
  bool velocity_gradients = true;
  bool feedback_table = true;
  bool polarization = false;

  bool operator==(const Method& other) const;
};

// A switch of Method, and its name in messages and files.
struct Technique {
  const char* name;
  bool Method::*is_on;
};

// In the order of amplux_technique.
inline constexpr std::array<Technique, 10> kTechniques{{
    {"population_control", &Method::population_control},
    {"roulette", &Method::roulette},
    {"path_stretching", &Method::path_stretching},
    {"importance_sampling", &Method::importance_sampling},
    {"criticality_check", &Method::criticality_check},
    {"wavelength_biasing", &Method::wavelength_biasing},
    {"random_walk", &Method::random_walk},
    {"core_skipping", &Method::core_skipping},
    {"velocity_gradients", &Method::velocity_gradients},
    {"feedback_table", &Method::feedback_table},
}};

inline bool Method::operator==(const Method& other) const {
  for (const Technique& technique : kTechniques) {
    if (this->*technique.is_on != other.*technique.is_on) return false;
  }
  return seed == other.seed && life_cycle == other.life_cycle && forced == other.forced &&
         polarization == other.polarization;
}

// As amplux_fields describes them.
enum class Fields { kAuto, kAll, kMeanIntensity, kIntegrated, kNone };

// The settings that say how a run is carried out, what it keeps and when it ends. A limit of 0 is
// none.
struct RunOptions {
  Lanes lanes = Lanes::kScalar;
  int threads = 0;
  Fields fields = Fields::kAuto;
  bool grid_basis = false;
  double relative_error = 0;
  double max_seconds = 0;
  double speed_of_light = kLightSpeed;
  double tolerance = 0.002;  // the relative change at which a solver's iteration ends
  std::int64_t max_iterations = 100;
};

// Where a run saves itself, and how often.
struct CheckpointRequest {
  std::string path;    // empty for none
  double seconds = 0;  // between two writes
};

}  // namespace amplux
