// The Voronoi cells of sites in a box.
#pragma once

#include "grid/grid.hpp"
#include "grid/view/voronoi_view.hpp"

namespace amplux {

struct SiteTree;

// Cell i is the part of the box that is nearer to site i than to any other.
class VoronoiGrid final : public Grid {
 public:
  // From an array of shape (sites, 3) and a box, in the user's unit.
  VoronoiGrid(const Array& sites, const Box& box);

  double volume(std::int64_t cell) const override { return volumes_[cell]; }
  // The site, not the centroid.
  Vec3 center(std::int64_t cell) const override { return cells_.record(offsets_[cell]).site(); }

 private:
  struct Neighbours;

  Neighbours cut_cells(const SiteTree& tree, const Array& sites);
  void write_records(const SiteTree& tree, const Neighbours& neighbours);

  Buffer<double> volumes_;
  Buffer<VoronoiHull> hulls_;
  Buffer<std::uint32_t> records_, offsets_, leaf_offsets_;
  Buffer<VoronoiSplit> splits_;
  VoronoiView cells_{};
};

}  // namespace amplux
