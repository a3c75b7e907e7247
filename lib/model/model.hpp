// The physical model of a simulation: its grid, matter, sources and cameras. A copy shares its
// arrays with the original.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/log.hpp"
#include "grid/coordinates/boundaries.hpp"
#include "grid/grid.hpp"
#include "medium/dust/dust_cloud.hpp"
#include "medium/gas/gas.hpp"
#include "source/error_modes.hpp"
#include "source/sources.hpp"
#include "tally/images/camera.hpp"

namespace amplux {

// One kind of dust in the cells.
struct DustState {
  DustCloud cloud;
  // The temperature at which each cell emits, in K; empty for dust that does not emit. Where a
  // solution did not resolve the photosphere, it is not the mean temperature that was reported.
  NodeBuffer<float> temperature;
  std::optional<VolumeSource> heating;       // the power that the host adds, by cell
  NodeBuffer<CellErrorModes> error_modes{};  // of ln T, if T was solved for; else empty
  Warnings caveats{};                        // of that solution, which hold for its light too
  NodeBuffer<float> mean_temperature{};      // that it reported, in K, which the next starts from
};

// All the physics of a problem, and no setting of how it is solved.
struct Model {
  std::shared_ptr<const Grid> grid;
  Partition partition;
  Boundaries boundaries{};
  double length_unit = 1;               // in metres
  std::vector<double> wavelengths{};    // the edges of the bins, if there are any
  std::optional<Medium> medium{};       // none stands for empty space, until a run needs it
  std::optional<Medium> unsaturated{};  // what the user gave, once `medium` is saturated
  std::vector<DustState> dust{};
  Gas gas{};
  Sources sources{};
  Cameras cameras{};
  bool is_saturation_unsound = false;  // `medium` is of a solution that cannot be believed

  // The length of the local unit, in which the grid has a size near 1, in metres.
  double metres() const { return grid->frame().unit * length_unit; }
  // The mass of one kind of dust in a cell, in kg.
  double dust_mass(std::size_t kind, std::int64_t cell) const {
    return dust[kind].cloud.density(cell) * metres() * metres() * (metres() * grid->volume(cell));
  }
};

inline std::vector<DustCloud> clouds_of(const Model& model) {
  std::vector<DustCloud> clouds;
  for (const DustState& dust : model.dust) clouds.push_back(dust.cloud);
  return clouds;
}

// The range of wavelength that the tables of all dust have in common, in metres, and the `breaks`
// in their opacities, at which groups of wavelength must end.
struct DustRange {
  double shortest = 0, longest = kInfinity;
  std::vector<double> breaks{};
};

inline DustRange dust_range(const Model& model) {
  DustRange range;
  for (const DustState& dust : model.dust) {
    const Grains& grains = *dust.cloud.grains;
    const std::vector<double> own = grains.breaks();
    range.breaks.insert(range.breaks.end(), own.begin(), own.end());
    range.shortest = max(range.shortest, grains.dust().wavelengths.front());
    range.longest = min(range.longest, grains.dust().wavelengths.back());
  }
  return range;
}

}  // namespace amplux
