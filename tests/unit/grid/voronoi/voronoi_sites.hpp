// Sets of points for the tests of Voronoi grids and of particles.
#pragma once

#include <memory>
#include <vector>

#include "exec/runtime.hpp"
#include "grid/voronoi/voronoi_grid.hpp"
#include "helpers.hpp"

namespace amplux::test {

using Sites = std::vector<Vec3>;

template <class Draw>
Sites sites_from(int count, const Draw& draw) {
  Sites sites(count);
  for (Vec3& site : sites) site = draw();
  return sites;
}

// One point in each of n^3 cubes of the unit box, at the same `place` in each.
inline Sites lattice(int n, Vec3 place) {
  Sites sites;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      for (int k = 0; k < n; ++k) {
        sites.push_back({(i + place.x) / n, (j + place.y) / n, (k + place.z) / n});
      }
    }
  }
  return sites;
}

inline std::vector<double> coordinates_of(const Sites& sites) {
  std::vector<double> values;
  for (const Vec3& site : sites) values.insert(values.end(), {site.x, site.y, site.z});
  return values;
}

inline std::shared_ptr<const Grid> voronoi_of(const Sites& sites, const Box& box = kUnitBox) {
  start_runtime();
  std::vector<double> values = coordinates_of(sites);
  return std::make_shared<const VoronoiGrid>(
      array_of(values, {static_cast<std::int64_t>(sites.size()), 3}, "sites"), box);
}

}  // namespace amplux::test
