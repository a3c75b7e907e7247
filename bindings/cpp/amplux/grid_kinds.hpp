// The kinds of grid. With a communicator, each MPI rank gives only its own part of the mesh.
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

// BEGIN GENERATED GridKinds: `make bindings` writes this from amplux.h.
// clang-format off
class CartesianGrid : public Grid {
 public:
  /// Makes a Cartesian grid of any spacing.
  /// @param x_edges In the grid's unit. Rising positions of the cell faces along x: one axis, at
  /// least two values.
  /// @param y_edges In the grid's unit. The same along y.
  /// @param z_edges In the grid's unit. The same along z.
  CartesianGrid(const Input& x_edges, const Input& y_edges, const Input& z_edges)
      : Grid(make(amplux_grid_create_cartesian, x_edges.descriptor(), y_edges.descriptor(),
        z_edges.descriptor())) {}
};
class SphericalGrid : public Grid {
 public:
  /// Makes a spherical grid about the origin, with its pole along z. Cell arrays have an axis for
  /// each array of edges that is given. An inner hole and all that a wedge leaves out are empty
  /// space.
  /// @param r_edges In the grid's unit. Rising radii, from 0 or above.
  /// @param theta_edges In rad. Rising angles from the pole, between 0 and pi. May be left out, for
  /// all.
  /// @param phi_edges In rad. Rising angles from x towards y, that span at most 2 pi. May be left
  /// out, for all.
  explicit SphericalGrid(const Input& r_edges, const Input& theta_edges = std::nullopt,
      const Input& phi_edges = std::nullopt)
      : Grid(make(amplux_grid_create_spherical, r_edges.descriptor(), theta_edges.descriptor(),
        phi_edges.descriptor())) {}
};
class CylindricalGrid : public Grid {
 public:
  /// Makes a cylindrical grid about the z axis. Cell arrays are indexed [r, z] or [r, z, phi]. An
  /// inner hole and all that a wedge leaves out are empty space.
  /// @param r_edges In the grid's unit. Rising distances from the axis, from 0 or above.
  /// @param z_edges In the grid's unit. Rising heights.
  /// @param phi_edges In rad. Rising angles from x towards y, that span at most 2 pi. May be left
  /// out, for all.
  CylindricalGrid(const Input& r_edges, const Input& z_edges, const Input& phi_edges = std::nullopt)
      : Grid(make(amplux_grid_create_cylindrical, r_edges.descriptor(), z_edges.descriptor(),
        phi_edges.descriptor())) {}
};
class BlockGrid : public Grid {
 public:
  /// Makes a grid of the leaf blocks of an adaptive mesh, at any levels of refinement and in any
  /// order. They must fill a box, with no gap or overlap. Cell arrays are indexed [block, x, y, z];
  /// their strides skip any ghost zones.
  /// @param lower In the grid's unit. The lower corner of each block, as [block, 3].
  /// @param upper In the grid's unit. The upper corners.
  /// @param cells_per_block Along x, y and z, without ghost zones.
  /// @param comm May be left out. With one, each rank gives only its own blocks, and its cell
  /// arrays hold only those.
  BlockGrid(const Input& lower, const Input& upper,
      const std::array<std::int64_t, 3>& cells_per_block, const Communicator& comm = {})
      : Grid(make(amplux_grid_create_blocks, lower.descriptor(), upper.descriptor(),
        cells_per_block.data(), comm.c_handle())) {}
};
class VoronoiGrid : public Grid {
 public:
  /// Makes the Voronoi cells of sites in a box. Cell arrays are indexed [site].
  /// @param sites In the grid's unit. As [site, 3], each in the box and no two the same.
  /// @param lower In the grid's unit. The lower corner of the box.
  /// @param upper In the grid's unit. The upper corner.
  VoronoiGrid(const Input& sites, const Vector& lower, const Vector& upper)
      : Grid(make(amplux_grid_create_voronoi, sites.descriptor(), lower.data(), upper.data())) {}
};
// clang-format on
// END GENERATED

/// Nested patches, of which the finest holds at each point. Corners are [patch, 3]. Cell arrays
/// have one axis: patch after patch, each [x, y, z] in C order.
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
  // BEGIN GENERATED OctreeGrid: `make bindings` writes this from amplux.h.
  // clang-format off
  /// Makes a grid of the leaves of an octree, in any order. They must fill a box, with no gap or
  /// overlap. Cell arrays are indexed [leaf].
  /// @param centers In the grid's unit. As [leaf, 3].
  /// @param widths In the grid's unit. As [leaf] for cubes, or [leaf, 3].
  /// @param comm May be left out. With one, each rank gives only its own leaves.
  OctreeGrid(const Input& centers, const Input& widths, const Communicator& comm = {})
      : Grid(make(amplux_grid_create_octree, centers.descriptor(), widths.descriptor(),
        comm.c_handle())) {}
  /// Makes an octree over the box of another grid, refined by a density on that grid. `resample`
  /// then resamples the density onto it.
  /// @param density By cell, in kg/m^3. Not negative.
  /// @param max_mass_fraction A leaf with a larger fraction of the mass is split.
  /// @param max_level The highest level of refinement.
  static OctreeGrid from_density(const Grid& source, const Input& density,
      double max_mass_fraction = 1e-4, std::int32_t max_level = 10) {
    return OctreeGrid(make(amplux_grid_create_octree_from_density, source.c_handle(),
        density.descriptor(), max_mass_fraction, max_level));
  }
  /// Makes an octree over a box, refined where the particles are dense.
  /// @param positions In the grid's unit. As [particle, 3]. Those outside the box do not count.
  /// @param lower In the grid's unit. The lower corner of the box.
  /// @param upper In the grid's unit. The upper corner.
  /// @param max_particles A leaf with more is split.
  /// @param max_level The highest level of refinement.
  static OctreeGrid from_particles(const Input& positions, const Vector& lower, const Vector& upper,
      std::int64_t max_particles = 8, std::int32_t max_level = 20) {
    return OctreeGrid(make(amplux_grid_create_octree_from_particles, positions.descriptor(),
        lower.data(), upper.data(), max_particles, max_level));
  }
  // clang-format on
  // END GENERATED

  /// The widths of the leaves, as [leaf, 3] in C order.
  [[nodiscard]] std::vector<double> widths() const { return property(AMPLUX_GRID_WIDTHS); }

 private:
  explicit OctreeGrid(amplux_grid* grid) : Grid(grid) {}
};

}  // namespace api
}  // namespace amplux
