// The volume that two cells share is estimated from points in both, mostly from those that lie
// closer together (Veach & Guibas 1995). The estimates are then scaled in turn to sum to the
// volumes of the new cells and of the old (Deming & Stephan 1940). The first keeps a uniform
// density uniform; the second, which comes last, conserves the mass.
#include "setup/resample.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/random.hpp"
#include "exec/chunks.hpp"
#include "grid/input_checks.hpp"

namespace amplux {
namespace {

enum Side : int { kOld, kNew };

// The volume that an old and a new cell share.
struct Overlap {
  std::array<std::int32_t, 2> cells;  // by side; kNoCell for the empty space of that side
  double volume;                      // in the user's unit
};
using Overlaps = std::vector<std::vector<Overlap>>;

int points_in_cell(const Grid& grid) {
  return static_cast<int>(clamp<std::int64_t>((1 << 23) / grid.cells(), 16, 1024));
}

// Point i of n in the unit cube, from a quasi-random pattern that is even along each axis and in
// each plane.
Vec3 quasi_random_point(int i, int n, Vec3 shift) {
  constexpr double kPlastic = 1.324717957244746;
  const auto fraction = [](double x) { return x - static_cast<int>(x); };
  return {fraction((i + shift.x) / n), fraction(shift.y + i * (1 / kPlastic)),
          fraction(shift.z + i * (1 / (kPlastic * kPlastic)))};
}

// Estimates overlaps from points in the cells of `own`, which is on `side`, and appends them.
void find_overlaps(const Grid& own, const Grid& other, Side side, Overlaps& overlaps) {
  const int points = points_in_cell(own);
  const double other_points = points_in_cell(other);
  const Vec3 offset = other.frame().to_local(own.frame().origin);
  const double scale = own.frame().unit / other.frame().unit;
  const std::int64_t chunk = (1 << 16) / points;
  const std::size_t first = overlaps.size();
  overlaps.resize(first + 1 + own.cells() / chunk);
  const auto sample = [&](int /*task*/, std::int64_t begin, std::int64_t end) {
    std::vector<Overlap>& list = overlaps[first + begin / chunk];
    std::vector<std::int32_t> found(points);
    for (auto cell = static_cast<std::int32_t>(begin); cell < end; ++cell) {
      const double each = own.user_volume(cell) / points;
      if (!(each > 0)) continue;
      std::uint64_t seed = 2 * static_cast<std::uint64_t>(cell) + side;
      const Vec3 shift{next_uniform(seed), next_uniform(seed), next_uniform(seed)};
      for (int i = 0; i < points; ++i) {
        const Vec3 p = own.view().point_in(cell, quasi_random_point(i, points, shift));
        found[i] = other.cell_at(offset + scale * p);
      }
      for (auto run = found.begin(); run != found.end();) {
        const std::int32_t met = *run;
        const auto rest = std::partition(run, found.end(), [=](auto c) { return c == met; });
        const double ratio = met == kNoCell ? 0 : each * other_points / other.user_volume(met);
        Overlap overlap{{met, met}, each * static_cast<double>(rest - run) / (1 + ratio * ratio)};
        overlap.cells[side] = cell;
        list.push_back(overlap);
        run = rest;
      }
    }
    list.shrink_to_fit();
  };
  for_each_chunk("amplux::find_overlaps", own.cells(), chunk, host_threads(0), sample);
}

// Scales the overlaps of each cell of `grid`, which is on `side`, to sum to its volume. Returns the
// largest relative change.
double rescale_overlaps(Overlaps& overlaps, const Grid& grid, Side side) {
  std::vector<double> factors(grid.cells());
  for (const std::vector<Overlap>& list : overlaps) {
    for (const Overlap& overlap : list) {
      if (overlap.cells[side] != kNoCell) factors[overlap.cells[side]] += overlap.volume;
    }
  }
  double change = 0;
  for (std::int64_t cell = 0; cell < grid.cells(); ++cell) {
    factors[cell] = factors[cell] > 0 ? grid.user_volume(cell) / factors[cell] : 1;
    change = max(change, std::fabs(factors[cell] - 1));
  }
  for (std::vector<Overlap>& list : overlaps) {
    for (Overlap& overlap : list) {
      if (overlap.cells[side] != kNoCell) overlap.volume *= factors[overlap.cells[side]];
    }
  }
  return change;
}

}  // namespace

CellDensity resample(const Grid& grid, const Grid& source, const Array& density) {
  constexpr int kMostRounds = 30;
  const std::vector<double> old_density = cell_amounts(source, density);
  require_memory("resampling", 80 * static_cast<double>(grid.cells() + source.cells()));
  Overlaps overlaps;
  find_overlaps(source, grid, kOld, overlaps);
  find_overlaps(grid, source, kNew, overlaps);
  for (int round = 0; round < kMostRounds; ++round) {
    rescale_overlaps(overlaps, grid, kNew);
    if (rescale_overlaps(overlaps, source, kOld) < 1e-12) break;
  }
  std::vector<double> masses(grid.cells());
  double outside = 0;
  for (const std::vector<Overlap>& list : overlaps) {
    for (const auto& [cells, volume] : list) {
      if (cells[kOld] == kNoCell) continue;
      const double mass = volume * old_density[cells[kOld]];
      (cells[kNew] == kNoCell ? outside : masses[cells[kNew]]) += mass;
    }
  }
  return density_from(grid, std::move(masses), outside);
}

}  // namespace amplux
