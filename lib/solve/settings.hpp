// A user's choices.
#pragma once

#include <cstdint>
#include <optional>

#include "transport/lanes/lanes.hpp"
#include "transport/plan.hpp"

namespace amplux {

// Those that change the histories.
struct Method {
  std::uint64_t seed = 1;
  LifeCycle life_cycle = LifeCycle::kExplicit;
  std::optional<bool> forced;
  bool population_control = true;
  bool roulette = true;
  bool path_stretching = true;
  bool importance_sampling = true;
  bool criticality_check = true;

  bool operator==(const Method& other) const {
    return seed == other.seed && life_cycle == other.life_cycle && forced == other.forced &&
           population_control == other.population_control && roulette == other.roulette &&
           path_stretching == other.path_stretching &&
           importance_sampling == other.importance_sampling &&
           criticality_check == other.criticality_check;
  }
};

// Those that say how a run goes, what it keeps and when it ends. A limit of 0 is none.
struct RunOptions {
  Lanes lanes = widest_lanes();
  int threads = 0;
  int cell_components = 4;
  double relative_error = 0;
  double max_seconds = 0;
  double speed_of_light = 299792458;
};

}  // namespace amplux
