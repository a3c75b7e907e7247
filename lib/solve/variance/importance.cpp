#include "solve/variance/importance.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

namespace amplux {
namespace {

// A region with fewer collisions takes the value of a larger one around it.
constexpr double kFewestCollisions = 16;

// Roulette starts this far below the typical score of the faintest zone nearby.
constexpr double kFaintShare = 0.25;

// The sums over the aligned cube of side^3 regions that holds a region.
WeightSums block_around(const PilotTallies& pilot_tallies, std::int32_t region, std::int32_t side) {
  constexpr std::int32_t kAcross = Regions::kAcross;
  const std::int32_t x = region / (kAcross * kAcross) / side * side;
  const std::int32_t y = region / kAcross % kAcross / side * side;
  const std::int32_t z = region % kAcross / side * side;
  WeightSums sums{};
  for (std::int32_t i = x; i < x + side; ++i) {
    for (std::int32_t j = y; j < y + side; ++j) {
      for (std::int32_t k = z; k < z + side; ++k) {
        sums.add(pilot_tallies.regions[(i * kAcross + j) * kAcross + k]);
      }
    }
  }
  return sums;
}

// A region whose collisions have the total weight W sees W / target of them. Lowers the targets of
// the regions that see fewest, until those see the same number and the total has grown by the share
// `extra`.
void spread_collisions(const std::vector<double>& carried, double extra,
                       std::vector<double>& targets) {
  std::vector<double> counts;
  for (std::size_t r = 0; r < targets.size(); ++r) {
    if (carried[r] > 0) counts.push_back(carried[r] / targets[r]);
  }
  std::sort(counts.begin(), counts.end());
  double shared = extra * std::accumulate(counts.begin(), counts.end(), 0.0);
  double least = 0;
  for (std::size_t n = 0; n < counts.size() && (n == 0 || counts[n] < least); ++n) {
    shared += counts[n];
    least = shared / static_cast<double>(n + 1);
  }
  for (std::size_t r = 0; r < targets.size(); ++r) {
    if (carried[r] > 0) targets[r] = std::min(targets[r], carried[r] / least);
  }
}

// Sums over a zone's pixels of one history's mean score and mean squared score.
struct Zone {
  double pixels = 0, first = 0, second = 0;
};
using Zones = std::array<Zone, CameraView::kZones>;

Zones zones_of(const CameraView& camera, const PixelTally& pixels, std::int64_t histories) {
  Zones zones{};
  for (std::int32_t row = 0; row < camera.rows; ++row) {
    for (std::int32_t column = 0; column < camera.columns; ++column) {
      const CameraView::Pixel pixel{column, row, 0};
      const Estimate e = pixels.estimate(camera.bin(pixel), Component::kScattered, histories);
      Zone& zone = zones[camera.zone(pixel)];
      zone.pixels += 1;
      zone.first += e.value;
      zone.second += e.value * e.value + e.error * e.error * static_cast<double>(histories);
    }
  }
  return zones;
}

// The least sum(x^2) / sum(x) of the scores x in a zone and its neighbours; 0 if the zone is dark.
double least_typical_score_near(const Zones& zones, std::int32_t zone) {
  constexpr std::int32_t kAcross = CameraView::kZonesAcross;
  double least = kInfinity;
  for (std::int32_t other = 0; other < CameraView::kZones; ++other) {
    const bool near = std::abs(other / kAcross - zone / kAcross) <= 1 &&
                      std::abs(other % kAcross - zone % kAcross) <= 1;
    if (near && zones[other].first > 0) {
      least = std::min(least, zones[other].second / zones[other].first);
    }
  }
  return zones[zone].first > 0 && is_finite(least) ? least : 0;
}

double inverse_of(double faint) { return faint > 1e-300 ? coarsened(1 / faint) : 1e300; }

}  // namespace

double coarsened(double value) {
  if (!(value > 0) || !is_finite(value)) return value;
  int power = 0;
  const double mantissa = std::frexp(value, &power);
  return std::ldexp(mantissa < 0.595 ? 0.5 : (mantissa < 0.841 ? std::sqrt(0.5) : 1.0), power);
}

Buffer<double> typical_weights(const PilotTallies& pilot_tallies, double extra_collisions) {
  std::vector<double> map(Regions::kCount, kInfinity);
  std::vector<double> carried(Regions::kCount, 0);
  for (std::int32_t region = 0; region < Regions::kCount; ++region) {
    for (const std::int32_t side : {1, 2}) {
      const WeightSums sums = block_around(pilot_tallies, region, side);
      if (sums.count < kFewestCollisions) continue;
      // A square that left the range of a double tells nothing.
      if (sums.second > 0 && is_finite(sums.second)) {
        map[region] = sums.second / sums.first;
        carried[region] = sums.first / (side * side * side);
      }
      break;
    }
  }
  if (extra_collisions > 0) spread_collisions(carried, extra_collisions, map);
  const double least = *std::min_element(map.begin(), map.end());
  if (least == kInfinity) return {};
  // A region that the pilot run hardly reached gets the lowest target weight.
  for (double& weight : map) weight = coarsened(weight == kInfinity ? least : weight);
  return {"the map of typical weights", map};
}

Buffer<double> inverse_faint_scores(const Cameras& cameras, const PixelTally& pixels,
                                    std::int64_t histories) {
  std::vector<double> map;
  for (const Camera& camera : cameras.all()) {
    const Zones zones = zones_of(camera.view, pixels, histories);
    for (std::int32_t zone = 0; zone < CameraView::kZones; ++zone) {
      map.push_back(inverse_of(kFaintShare * least_typical_score_near(zones, zone)));
    }
  }
  return {"the map of faint scores", map};
}

Buffer<double> inverse_faint_scores_by_band(const Cameras& cameras, const ImageLayout& images,
                                            const PixelTally& sums, std::int64_t histories) {
  // The sums say nothing of an image's faint parts.
  constexpr double kFaintPixel = 1e-3;
  std::vector<double> map;
  for (const Camera& camera : cameras.all()) {
    for (std::int32_t band = 0; band < images.bands; ++band) {
      for (const Component component : {Component::kScattered, Component::kDust}) {
        const Estimate e = sums.estimate(images.bin(0, band, images.sum_slot(camera.view.index)),
                                         component, histories);
        const double typical =
            e.value * (1 + std::pow(e.relative_error(), 2) * static_cast<double>(histories));
        map.push_back(inverse_of(typical * (camera.pixels() > 1 ? kFaintPixel : kFaintShare)));
      }
    }
  }
  return {"the map of faint scores", map};
}

double image_variance(const Cameras& cameras, const PixelTally& pixels, const PixelTally& rival,
                      std::int64_t histories) {
  double spread = 0;
  double counted = 0;
  for (const Camera& camera : cameras.all()) {
    const Zones zones = zones_of(camera.view, pixels, histories);
    const Zones others = zones_of(camera.view, rival, histories);
    for (std::int32_t i = 0; i < CameraView::kZones; ++i) {
      const Zone& zone = zones[i];
      if (zone.first == 0 && others[i].first == 0) continue;
      const double relative =
          zone.first > 0 ? zone.second / zone.first / zone.first : static_cast<double>(histories);
      spread += zone.pixels * std::sqrt(std::max(0.0, zone.pixels * relative - 1));
      counted += zone.pixels;
    }
  }
  return counted > 0 ? std::pow(spread / counted, 2) : 0;
}

}  // namespace amplux
