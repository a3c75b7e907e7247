// The cells are laid on a lattice in the grid's own coordinates. A box of the lattice is uniform if
// all cells that overlap it have the same matter. The squared distance between two boxes is a
// nested sum over the axes, so the least to a different box takes one pass along each axis.
#include "context/homogeneity.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "exec/parallel.hpp"
#include "grid/view/amr_view.hpp"
#include "grid/view/cylindrical_view.hpp"
#include "grid/view/spherical_view.hpp"
#include "grid/view/voronoi_view.hpp"
#include "setup/neighbours.hpp"

namespace amplux {
namespace {

// The limit on the lattice's boxes times the sum of its sides, which bounds the work of the passes.
constexpr double kMostWork = 6e7;
// The most intervals along an axis of the lattice of an unstructured grid.
constexpr std::size_t kMostIntervals = 64;
// The number of thick cells, to a factor of 2, that are asked whether a neighbour is like them.
constexpr std::size_t kSample = 512;
// In a model without end, the distance in local units that stands for infinity.
constexpr double kFarthest = 1e6;

// What a box of the lattice holds, unless it is the number of a cell that stands for all of it.
constexpr std::int32_t kUnset = -1;
constexpr std::int32_t kMixed = -2;

// Equal to 3e-5, so that the rounding of a user's arrays does not cut a uniform region up.
bool is_alike(float a, float b) {
  return (bit_cast<std::uint32_t>(a) + 128) >> 8U == (bit_cast<std::uint32_t>(b) + 128) >> 8U;
}

// Tells the matter of cells apart.
class CellMatter {
 public:
  CellMatter(const Matter& matter, std::int32_t groups, const DopplerView* gas)
      : grey_(matter.grey().view()), dust_(matter.dust()), gas_(gas), most_(dust_.kind_count) {
    for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
      for (std::int32_t group = 0; group < groups; ++group) {
        const GroupOptics& optics = dust_.optics_of(kind, group);
        most_[kind] = std::max(most_[kind], diffusing(optics.absorption, optics.scattering));
      }
    }
  }

  // Whether light of some wavelength may jump from the cell into others.
  bool is_thick(std::int32_t cell) const {
    double sum = diffusing(grey_.opacity[cell].absorption, grey_.opacity[cell].scattering);
    for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind)
      sum += dust_.column_at(kind, cell) * most_[kind];
    if (gas_ == nullptr) return sum > kThickScattering;
    if (gas_->hydrogen.is_in(cell) || !gas_->navigator.flow.is_uniform_in(cell)) return false;
    for (std::int32_t line = 0; line < gas_->molecules.count; ++line) {
      if (gas_->molecules.lines[line].absorption(cell) != 0) return false;
    }
    return sum + gas_->electrons.scattering(cell, 0) > kThickScattering;
  }

  // For two thick cells.
  bool are_alike(std::int32_t a, std::int32_t b) const {
    if (!is_alike(grey_.opacity[a].scattering, grey_.opacity[b].scattering) ||
        !is_alike(grey_.opacity[a].absorption, grey_.opacity[b].absorption) ||
        !is_alike(1 - grey_.asymmetry_at(a), 1 - grey_.asymmetry_at(b))) {
      return false;
    }
    for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
      if (!is_alike(dust_.kinds[kind].density[a], dust_.kinds[kind].density[b])) return false;
    }
    if (gas_ == nullptr) return true;
    const FlowView& flow = gas_->navigator.flow;
    const ElectronCell* const electrons = gas_->electrons.cells;
    return norm(flow.at(a, {}) - flow.at(b, {})) == 0 &&
           (electrons == nullptr || (is_alike(electrons[a].density, electrons[b].density) &&
                                     is_alike(electrons[a].theta, electrons[b].theta)));
  }

 private:
  // The scattering of a medium whose albedo is high enough for a jump, and otherwise 0.
  static double diffusing(double absorption, double scattering) {
    return 100 * std::fabs(absorption) <= scattering ? scattering : 0;
  }

  MediumView grey_;
  MixtureView dust_;
  const DopplerView* gas_;
  std::vector<double> most_;  // by kind of dust, the most of diffusing() in any group, in m^2/kg
};

// One axis of the lattice. Along it, a squared distance d2 over the earlier axes becomes
//   gap^2 + scale(from) scale(to) d2,
// where the gap in an angle is its chord on the unit circle.
struct Axis {
  enum class Scale { kOne, kSine, kRadius };

  std::vector<double> edges;
  bool is_angle = false;
  Scale scale = Scale::kOne;
  bool periodic = false;
  std::array<bool, 2> open{true, true};  // whether something else lies beyond each end
  std::int32_t merged = 1;               // the cells of a structured grid in one interval

  std::int32_t size() const { return static_cast<std::int32_t>(edges.size()) - 1; }

  double squared(double gap) const {
    const double length = is_angle ? 2 * std::sin(std::min(gap, kPi) / 2) : gap;
    return length * length;
  }
  // The least in interval i.
  double scale_of(std::int32_t i) const {
    if (scale == Scale::kOne) return 1;
    if (scale == Scale::kRadius) return edges[i];
    return std::max(std::min(std::sin(edges[i]), std::sin(edges[i + 1])), 0.0);
  }

  // Joins the intervals in pairs.
  void coarsen() {
    std::vector<double> fewer;
    for (std::size_t i = 0; i + 1 < edges.size(); i += 2) fewer.push_back(edges[i]);
    fewer.push_back(edges.back());
    edges = std::move(fewer);
    merged *= 2;
  }

  // The intervals that overlap a range of the coordinate.
  Range overlapping(double lower, double upper) const {
    const auto first = std::upper_bound(edges.begin() + 1, edges.end(), lower) - edges.begin() - 1;
    return {first, std::lower_bound(edges.begin(), edges.end() - 1, upper) - edges.begin()};
  }
};

using Axes3 = std::array<Axis, 3>;

// A box around a cell of an unstructured grid.
Box box_around(const Grid& grid, std::int32_t cell) {
  if (grid.view().kind == GridKind::kAmr)
    return static_cast<const AmrView*>(grid.view().other)->box_of(cell);
  const auto& view = *static_cast<const VoronoiView*>(grid.view().other);
  const VoronoiHull& hull = view.hulls[cell];
  const Vec3 corner = view.record(view.offsets[cell]).site() + hull.corner;
  Box box{corner, corner};
  for (const Vec3 edge : {hull.a, hull.b, hull.c})
    box.include({box.lower + edge, box.upper + edge});
  return {grid.bounds().nearest(box.lower), grid.bounds().nearest(box.upper)};
}

// The radius and the azimuth of a curved grid, around its `second` axis.
template <class View>
Axes3 curved_axes(const View& view, Axis second) {
  const double* const radii = view.rings.edges;
  Axis radius{{radii, radii + view.rings.squares.cells + 1}, false, Axis::Scale::kRadius};
  radius.open[0] = radii[0] > 0;
  Axis azimuth{{0}, true};
  for (std::int32_t k = 0; k < view.sectors.cells; ++k)
    azimuth.edges.push_back(azimuth.edges.back() + view.sectors.widths[k]);
  const std::int32_t last = view.sectors.keys.cells - 1;
  azimuth.periodic = !view.sectors.has_walls || view.sectors.cell[last] >= 0;
  return {radius, std::move(second), azimuth};
}

// The lattice of a structured grid has its edges. That of another has the faces of the boxes around
// a `sample` of its thick cells, so it is fine where they are small.
Axes3 axes_for(const Model& model, const std::vector<std::int32_t>& sample) {
  const Grid& grid = *model.grid;
  const GridView& view = grid.view();
  if (view.kind == GridKind::kSpherical) {
    const auto& sphere = *static_cast<const SphericalView*>(view.other);
    const std::int32_t bands = sphere.bands.walls.cells;
    Axis theta{{}, true, Axis::Scale::kSine};
    for (std::int32_t j = 0; j <= bands; ++j)
      theta.edges.push_back(std::atan2(sphere.bands.edges[j].sin, sphere.bands.edges[j].cos));
    theta.open = {sphere.bands.edges[0].sin > 0, sphere.bands.edges[bands].sin > 0};
    return curved_axes(sphere, theta);
  }
  if (view.kind == GridKind::kCylindrical) {
    const auto& cylinder = *static_cast<const CylindricalView*>(view.other);
    const Walls& planes = cylinder.bands.walls;
    return curved_axes(cylinder, {{planes.at + 1, planes.at + planes.cells + 2}});
  }
  Axes3 axes;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double>& edges = axes[axis].edges;
    axes[axis].periodic = model.boundaries.faces[axis][0] == Boundary::kPeriodic;
    axes[axis].open = {model.boundaries.is_open(axis, 0), model.boundaries.is_open(axis, 1)};
    if (view.kind == GridKind::kCartesian) {
      const CartesianAxis& own =
          std::array{&view.cartesian.x, &view.cartesian.y, &view.cartesian.z}[axis][0];
      edges.assign(own.edges, own.edges + own.cells + 1);
      continue;
    }
    edges = {grid.bounds().lower[axis], grid.bounds().upper[axis]};
    for (const std::int32_t cell : sample) {
      const Box box = box_around(grid, cell);
      edges.insert(edges.end(), {box.lower[axis], box.upper[axis]});
    }
    std::sort(edges.begin(), edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    const auto most =
        std::min(kMostIntervals, static_cast<std::size_t>(4 * std::cbrt(grid.cells())));
    while (edges.size() > most + 1) axes[axis].coarsen();
  }
  return axes;
}

class Lattice {
 public:
  Lattice(const Model& model, const CellMatter& matter, const std::vector<std::int32_t>& sample)
      : grid_(*model.grid), matter_(matter), axes_(axes_for(model, sample)) {
    while (static_cast<double>(boxes()) * (axes_[0].size() + axes_[1].size() + axes_[2].size()) >
           kMostWork) {
      std::max_element(axes_.begin(), axes_.end(), [](const Axis& a, const Axis& b) {
        return a.size() < b.size();
      })->coarsen();
    }
    holds_.assign(boxes(), kUnset);
    squares_.assign(boxes(), kFarthest * kFarthest);
    for (std::int32_t cell = 0; cell < grid_.cells(); ++cell) {
      const bool thick = matter.is_thick(cell);
      for_boxes_of(cell, [&](std::int64_t box) {
        std::int32_t& held = holds_[box];
        if (held == kUnset) held = cell;
        if (!thick || (held != kMixed && !matter.are_alike(held, cell))) held = kMixed;
      });
    }
  }

  // An angle comes before the radius that scales it. The height of a cylinder is not scaled.
  void measure(int threads) {
    const bool cylinder = grid_.view().kind == GridKind::kCylindrical;
    for (const int axis : {2, cylinder ? 0 : 1, cylinder ? 1 : 0}) pass_along(axis, threads);
  }

  float distance_of(std::int32_t cell) const {
    double least = kInfinity;
    for_boxes_of(cell, [&](std::int64_t box) { least = std::min(least, squares_[box]); });
    return least < kInfinity ? static_cast<float>(std::sqrt(least)) : 0;
  }

 private:
  std::int64_t stride(int axis) const {
    return std::int64_t{axis < 2 ? axes_[2].size() : 1} * (axis < 1 ? axes_[1].size() : 1);
  }
  std::int64_t boxes() const { return stride(0) * axes_[0].size(); }

  template <class Visit>
  void for_boxes_of(std::int32_t cell, const Visit& visit) const {
    const GridKind kind = grid_.view().kind;
    std::array<Range, 3> ranges;
    if (kind == GridKind::kAmr || kind == GridKind::kVoronoi) {
      if (grid_.volume(cell) == 0) return;
      const Box box = box_around(grid_, cell);
      for (int axis = 0; axis < 3; ++axis)
        ranges[axis] = axes_[axis].overlapping(box.lower[axis], box.upper[axis]);
    } else {
      for (int axis = 2; axis >= 0; --axis) {
        const std::int32_t interval = cell % cells_[axis] / axes_[axis].merged;
        ranges[axis] = {interval, interval + 1};
        cell /= cells_[axis];
      }
    }
    for (std::int64_t i = ranges[0].begin; i < ranges[0].end; ++i) {
      for (std::int64_t j = ranges[1].begin; j < ranges[1].end; ++j) {
        for (std::int64_t k = ranges[2].begin; k < ranges[2].end; ++k)
          visit(i * stride(0) + j * stride(1) + k);
      }
    }
  }

  void pass_along(int index, int threads) {
    const Axis& axis = axes_[index];
    const std::int32_t size = axis.size();
    const std::int64_t step = stride(index);
    std::vector<double> scales(size);
    for (std::int32_t i = 0; i < size; ++i) scales[i] = axis.scale_of(i);
    const std::vector<double> before = squares_;
    // The least squared distance from a box, at place i of its line, over the boxes on one side.
    const auto search = [&](std::int64_t box, std::int32_t i, int side, double least) {
      double gap = 0;
      for (std::int32_t j = i, count = 0; count < size; ++count) {
        const double along = axis.squared(gap);
        if (along >= least) break;
        j += 2 * side - 1;
        if (j < 0 || j == size) {
          if (!axis.periodic) return axis.open[side] ? along : least;
          j = (j + size) % size;
        }
        const std::int64_t there = box + (j - i) * step;
        if (holds_[there] < 0 || !matter_.are_alike(holds_[box], holds_[there])) return along;
        least = std::min(least, along + scaled(before[there], scales[i] * scales[j]));
        gap += axis.edges[j + 1] - axis.edges[j];
      }
      return least;
    };
    for_each_in("amplux::homogeneity", {0, boxes()}, threads, [&](Range part) {
      for (std::int64_t box = part.begin; box < part.end; ++box) {
        const auto i = static_cast<std::int32_t>(box / step % size);
        const double own = holds_[box] < 0 ? 0 : scaled(before[box], scales[i] * scales[i]);
        squares_[box] = search(box, i, 1, search(box, i, 0, own));
      }
    });
  }

  // Where nothing different has been found, there is nothing to scale.
  static double scaled(double square, double factor) {
    return square < kFarthest * kFarthest ? factor * square : square;
  }

  const Grid& grid_;
  const CellMatter& matter_;
  Axes3 axes_;
  // Along each axis of a structured grid.
  std::array<std::int32_t, 3> cells_{axes_[0].size(), axes_[1].size(), axes_[2].size()};
  std::vector<std::int32_t> holds_;  // by box
  std::vector<double> squares_;      // by box, the squared distance to other matter
};

// Thick cells, evenly spaced in an order that does not depend on the ranks.
std::vector<std::int32_t> sample_of(const Model& model, const CellMatter& matter) {
  std::vector<std::int32_t> sample;
  std::int64_t seen = 0;
  std::int64_t spacing = 1;
  model.partition.in_order([&](std::int64_t cell) {
    if (!matter.is_thick(static_cast<std::int32_t>(cell)) || seen++ % spacing != 0) return;
    sample.push_back(static_cast<std::int32_t>(cell));
    if (sample.size() < 3 * kSample / 2) return;
    for (std::size_t i = 0; i < kSample / 2; ++i) sample[i] = sample[3 * i];
    sample.resize(kSample / 2);
    spacing *= 3;
  });
  return sample;
}

}  // namespace

NodeBuffer<float> homogeneous_distances(const Model& model, const Matter& matter,
                                        std::int32_t groups, const DopplerView* gas, int threads) {
  const CellMatter cells(matter, groups, gas);
  const std::vector<std::int32_t> sample = sample_of(model, cells);
  const auto goes_on = [&](std::int32_t cell) {
    for (int side = 0; side < kSides; ++side) {
      const std::int32_t next = neighbour_of(*model.grid, cell, side).cell;
      if (next == kNoCell ? !model.boundaries.is_open(side / 2, side % 2)
                          : cells.is_thick(next) && cells.are_alike(cell, next)) {
        return true;
      }
    }
    return false;
  };
  if (std::none_of(sample.begin(), sample.end(), goes_on)) return {};
  Lattice lattice(model, cells, sample);
  lattice.measure(threads);
  return model.partition.ranks().build<float>(
      "the extent of uniform matter", model.grid->cells(), [&](float* out, Range all) {
        for_each_in("amplux::homogeneous_distances", all, threads, [&](Range part) {
          for (std::int64_t cell = part.begin; cell < part.end; ++cell)
            out[cell] = lattice.distance_of(static_cast<std::int32_t>(cell));
        });
      });
}

}  // namespace amplux
