#include "grid/amr/octree.hpp"

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "grid/amr/octree_refiner.hpp"
#include "grid/input_checks.hpp"
namespace amplux {
namespace {

// The mass of each cell, in a unit that keeps their sum in range.
std::vector<double> cell_masses(const Grid& source, const Array& density) {
  std::vector<double> masses = cell_amounts(source, density);
  const double densest = *std::max_element(masses.begin(), masses.end());
  for (std::int64_t cell = 0; cell < source.cells() && densest > 0; ++cell) {
    masses[cell] = masses[cell] / densest * source.volume(cell);
  }
  return masses;
}

// Samples cells of any shape with point masses, about `per_leaf` for each of the `leaves` that a
// cell will need. The points follow Roberts' (2018) additive sequence, which fills the unit cube
// more evenly than random ones.
std::vector<PointMass> sample_cells(const Grid& source, const std::vector<double>& masses,
                                    const std::vector<double>& leaves, double per_leaf) {
  constexpr double kRoot = 1.2207440846057595;  // of x^4 = x + 1
  const Vec3 step{1 / kRoot, 1 / (kRoot * kRoot), 1 / (kRoot * kRoot * kRoot)};
  std::vector<PointMass> samples;
  Vec3 part{0.5, 0.5, 0.5};
  for (std::int32_t cell = 0; cell < source.cells(); ++cell) {
    const auto count = static_cast<std::int32_t>(std::ceil(leaves[cell] * per_leaf));
    for (std::int32_t i = 0; i < count; ++i) {
      samples.push_back({source.view().point_in(cell, part), masses[cell] / count});
      part = part + step;
      for (int axis = 0; axis < 3; ++axis) part[axis] -= std::floor(part[axis]);
    }
  }
  return samples;
}

}  // namespace

std::shared_ptr<const Grid> make_octree_from_density(const Grid& source, const Array& density,
                                                     double max_mass_fraction,
                                                     std::int32_t max_level) {
  if (!(max_mass_fraction > 0 && max_mass_fraction <= 1)) {
    refuse("max_mass_fraction is ", max_mass_fraction, "; expected more than 0 and at most 1");
  }

  const std::vector<double> masses = cell_masses(source, density);
  const double total = std::accumulate(masses.begin(), masses.end(), 0.0);
  // The margin keeps rounding from splitting a leaf that has exactly the allowed mass.
  const double most = total * max_mass_fraction * (1 + 1e-9);
  OctreeRefiner refiner(source.bounds(), source.frame(), most, max_level);

  // The fewest leaves that each cell needs.
  const Vec3 size = source.bounds().size();
  const double finest = size.x * size.y * size.z * std::pow(0.125, max_level);
  std::vector<double> leaves(masses.size());
  for (std::int64_t cell = 0; cell < source.cells(); ++cell) {
    if (masses[cell] == 0) continue;
    leaves[cell] = std::min(masses[cell] / most, source.volume(cell) / finest);
  }
  const double fewest = std::accumulate(leaves.begin(), leaves.end(), 0.0);
  require_leaves(std::ceil(fewest));

  const GridKind kind = source.view().kind;
  if (kind == GridKind::kCartesian || kind == GridKind::kAmr)
    return refiner.by_cells(source, masses);
  const double per_leaf = clamp(2e6 / max(fewest, 1.0), 16.0, 1024.0);
  const double count = fewest * per_leaf + static_cast<double>(source.cells());
  require_cell_count("the sample of the density", count);
  require_memory("the sample of the density", 2 * count * sizeof(PointMass));
  return refiner.by_points(sample_cells(source, masses, leaves, per_leaf));
}

std::shared_ptr<const Grid> make_octree_from_particles(const Array& positions, const Box& box,
                                                       std::int64_t max_particles,
                                                       std::int32_t max_level) {
  check_box(box);
  if (max_particles < 1) refuse("max_particles is ", max_particles, "; expected at least 1");

  OctreeRefiner refiner(box, Frame(), static_cast<double>(max_particles), max_level);
  if (positions.shape != Shape{0, 3}) count_rows(positions, "particle");
  std::vector<PointMass> inside;
  for (const Vec3 p : checked_points(positions)) {
    if (box.contains(p)) inside.push_back({p, 1});
  }
  return refiner.by_points(std::move(inside));
}

Vec3 cell_widths(const Grid& grid, std::int64_t cell) {
  return box_of_cell(grid, static_cast<std::int32_t>(cell)).size();
}

}  // namespace amplux
