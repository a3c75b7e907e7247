// The kinds of grid. With a communicator, each rank gives only its own part.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "amplux.h"
#include "amplux/array.hpp"
#include "amplux/grid.hpp"

namespace amplux {
inline namespace api {

/// A grid of any spacing, from the rising positions of its cell faces.
class CartesianGrid : public Grid {
 public:
  CartesianGrid(const Input& x_edges, const Input& y_edges, const Input& z_edges)
      : Grid(make(amplux_grid_create_cartesian, x_edges.descriptor(), y_edges.descriptor(),
                  z_edges.descriptor())) {}
};

/// Cell arrays have an axis for each array of edges that is given.
class SphericalGrid : public Grid {
 public:
  explicit SphericalGrid(const Input& r_edges, const Input& theta_edges = std::nullopt,
                         const Input& phi_edges = std::nullopt)
      : Grid(make(amplux_grid_create_spherical, r_edges.descriptor(), theta_edges.descriptor(),
                  phi_edges.descriptor())) {}
};

/// Cell arrays are [r, z] or [r, z, phi].
class CylindricalGrid : public Grid {
 public:
  CylindricalGrid(const Input& r_edges, const Input& z_edges, const Input& phi_edges = std::nullopt)
      : Grid(make(amplux_grid_create_cylindrical, r_edges.descriptor(), z_edges.descriptor(),
                  phi_edges.descriptor())) {}
};

/// The leaf blocks of an adaptive mesh. Corners are [block, 3], and cell arrays [block, x, y, z].
class BlockGrid : public Grid {
 public:
  BlockGrid(const Input& lower, const Input& upper,
            const std::array<std::int64_t, 3>& cells_per_block, const Communicator& comm = {})
      : Grid(make(amplux_grid_create_blocks, lower.descriptor(), upper.descriptor(),
                  cells_per_block.data(), comm.c_handle())) {}
};

/// Nested patches, of which the finest wins. Corners are [patch, 3]. Cell arrays have one axis:
/// patch after patch, each [x, y, z] in C order.
class PatchGrid : public Grid {
 public:
  using Cells = std::vector<std::array<std::int64_t, 3>>;

  PatchGrid(const Input& lower, const Input& upper, const Cells& cells,
            const Communicator& comm = {})
      : Grid(make(
            amplux_grid_create_patches, lower.descriptor(), upper.descriptor(),
            Input(counts(cells).data(), {static_cast<std::int64_t>(cells.size()), 3}).descriptor(),
            comm.c_handle())) {}

 private:
  static std::vector<double> counts(const Cells& cells) {
    std::vector<double> flat;
    for (const auto& patch : cells) {
      for (const std::int64_t count : patch) flat.push_back(static_cast<double>(count));
    }
    return flat;
  }
};

/// The leaves of an octree. Cell arrays are [leaf].
class OctreeGrid : public Grid {
 public:
  /// Centres are [leaf, 3], and widths so or [leaf].
  OctreeGrid(const Input& centers, const Input& widths, const Communicator& comm = {})
      : Grid(make(amplux_grid_create_octree, centers.descriptor(), widths.descriptor(),
                  comm.c_handle())) {}

  /// Splits each leaf that holds more than a share of the mass on another grid.
  static OctreeGrid from_density(const Grid& grid, const Input& density,
                                 double max_mass_fraction = 1e-4, std::int32_t max_level = 10) {
    return OctreeGrid(make(amplux_grid_create_octree_from_density, grid.c_handle(),
                           density.descriptor(), max_mass_fraction, max_level));
  }

  /// Splits each leaf that holds too many of the positions, which are [particle, 3].
  static OctreeGrid from_particles(const Input& positions, const Vector& lower, const Vector& upper,
                                   std::int64_t max_particles = 8, std::int32_t max_level = 20) {
    return OctreeGrid(make(amplux_grid_create_octree_from_particles, positions.descriptor(),
                           lower.data(), upper.data(), max_particles, max_level));
  }

  /// As [leaf, 3], in C order.
  [[nodiscard]] std::vector<double> widths() const { return property(AMPLUX_GRID_WIDTHS); }

 private:
  explicit OctreeGrid(amplux_grid* grid) : Grid(grid) {}
};

/// The Voronoi cells of sites, as [site, 3], in a box. Cell arrays are [site].
class VoronoiGrid : public Grid {
 public:
  VoronoiGrid(const Input& sites, const Vector& lower, const Vector& upper)
      : Grid(make(amplux_grid_create_voronoi, sites.descriptor(), lower.data(), upper.data())) {}
};

}  // namespace api
}  // namespace amplux
