#include "context/cells/massive_cells.hpp"

#include <algorithm>
#include <utility>

namespace amplux {
namespace {

constexpr double kLeastMassShare = 0.002;
constexpr double kLargestSmallCell = 1.0 / 16;  // its radius over that of the model
constexpr std::size_t kMostMassiveCells = 16;

// A sphere about a lattice of points in a cell, with a margin.
Sphere sphere_about(const Grid& grid, std::int32_t cell) {
  Sphere sphere{grid.view().point_in(cell, {0.5, 0.5, 0.5}), 0};
  for (const double x : {0.0, 0.5, 1.0}) {
    for (const double y : {0.0, 0.5, 1.0}) {
      for (const double z : {0.0, 0.5, 1.0}) {
        const double distance = norm(grid.view().point_in(cell, {x, y, z}) - sphere.center);
        sphere.radius = std::max(sphere.radius, 1.1 * distance);
      }
    }
  }
  return sphere;
}

}  // namespace

void add_massive_cells(const Model& model, std::vector<SmallFeature>& features) {
  const auto mass_in = [&](std::int64_t cell) {
    double mass = 0;
    for (std::size_t kind = 0; kind < model.dust.size(); ++kind)
      mass += model.dust_mass(kind, cell);
    return mass;
  };
  // A cell with that share of all the mass has it of the mass so far as well.
  double total = 0;
  std::vector<std::pair<double, std::int32_t>> cells;
  model.partition.in_order([&](std::int64_t cell) {
    const double mass = mass_in(cell);
    total += mass;
    if (mass > kLeastMassShare * total) cells.emplace_back(mass, static_cast<std::int32_t>(cell));
  });
  std::stable_sort(cells.begin(), cells.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  const double largest = kLargestSmallCell * 0.5 * norm(model.grid->bounds().size());
  const std::size_t most = features.size() + kMostMassiveCells;
  for (const auto& [mass, cell] : cells) {
    if (mass <= kLeastMassShare * total || features.size() == most) return;
    const Sphere sphere = sphere_about(*model.grid, cell);
    const auto serves = [&](const SmallFeature& feature) {
      return feature.is_clump() && feature.sphere.radius < 2 * sphere.radius &&
             norm(feature.sphere.center - sphere.center) < 0.5 * feature.sphere.radius;
    };
    if (sphere.radius < largest && std::none_of(features.begin(), features.end(), serves))
      features.push_back({sphere, cell, false, mass / total});
  }
}

}  // namespace amplux
