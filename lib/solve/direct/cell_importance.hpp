// How much each cell matters to an image, whichever camera takes it. A cell's importance is the
// mean of its shares of three sums over all cells: the light that leaves them, their cross-section
// for extinction, and that for gain.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// What a cell does to the light of an image, roughly. The emissivity has any unit, and the other
// two are per local unit of length and not negative.
struct CellOptics {
  double emissivity, extinction, gain;
};

// The common points are drawn from all cells by their importance. One in so many is a witness.
inline constexpr std::int64_t kCommonPoints = 4096;
inline constexpr std::size_t kPointsPerWitness = 16;

struct CellImportance {
  struct Outlier {
    std::int32_t cell;
    double importance;
  };
  std::vector<Vec3> points;  // the common points
  // Cells that would each cause much of the noise of random lines of sight, importance^2 / area,
  // that is left without those which cause more.
  std::vector<Outlier> outliers;

  // A common point, with the parts of its cell's importance that are for emission and for gain.
  struct Witness {
    Vec3 point;
    Outlier of;
    double emission, gain;
  };
  std::vector<Witness> witnesses;
  double gain_area = 0;  // the cross-section for gain
};

CellImportance importance_of_cells(const RunContext& context,
                                   const std::function<CellOptics(std::int32_t cell)>& optics);

// One of a sequence of points that fill a cell evenly.
Vec3 lattice_point_in(const Grid& grid, std::int32_t cell, std::int64_t number);

}  // namespace amplux
