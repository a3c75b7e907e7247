// The light that is expected on a small feature, and how often a history should bring it there.
// Both come from rays that are sent to the feature, so they do not depend on any history having met
// it.
#pragma once

#include <array>
#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// The means for one history, of the light that takes one route. Powers are in units of the
// launched.
struct Illumination {
  double visits = 0;     // the packets that cross the feature's matter
  double arriving = 0;   // the power that falls on it
  double exchanged = 0;  // the size of the change that its absorption or gain makes to what escapes
  double scattered = 0;  // the power that it scatters

  void add(const Illumination& other) {
    *this = {visits + other.visits, arriving + other.arriving, exchanged + other.exchanged,
             scattered + other.scattered};
  }
};

// Light comes along lines that the launches aim at, along other lines from the sources, or after it
// has been scattered.
enum Route : std::size_t { kAimedRoute, kDirectRoute, kScatteredRoute, kRoutes };

struct Illuminations {
  std::vector<std::array<Illumination, kRoutes>> by_feature;  // as in SceneParams::features
  double scattered = 0;  // the power that the whole model scatters for the first time
};

// For a run with this policy. The estimates are rough: scattering counts as isotropic and is
// followed for a few orders, and gas counts only within the feature. All ranks find the same.
Illuminations illuminate_features(const RunContext& context, const TransportPolicy& policy);

// A history's mean track per unit of volume in a cell, of the direct light whose packets would
// arrive there with more than `least_weight`, and fewer than `most_visits` times a history.
double density_of_heavy_packets(const RunContext& context, const TransportPolicy& policy,
                                std::int32_t cell, double least_weight, double most_visits);

}  // namespace amplux
