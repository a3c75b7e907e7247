// The squared distance between two boxes is a nested sum over the axes, so the least to a box of
// another kind takes one pass along each axis.
#include "grid/box_lattice.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "grid/view/amr_view.hpp"
#include "grid/view/cylindrical_view.hpp"
#include "grid/view/spherical_view.hpp"
#include "grid/view/voronoi_view.hpp"

namespace amplux {
namespace {

// The limit on the lattice's boxes times the sum of its sides, which bounds the work of the passes.
constexpr double kMostWork = 6e7;
// The most intervals along an axis of the lattice of an unstructured grid.
constexpr std::size_t kMostIntervals = 64;

using Axes3 = std::array<LatticeAxis, 3>;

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
Axes3 curved_axes(const View& view, LatticeAxis second) {
  const double* const radii = view.rings.edges;
  LatticeAxis radius{
      {radii, radii + view.rings.squares.cells + 1}, false, LatticeAxis::Scale::kRadius};
  radius.open[0] = radii[0] > 0;
  LatticeAxis azimuth{{0}, true};
  for (std::int32_t k = 0; k < view.sectors.cells; ++k)
    azimuth.edges.push_back(azimuth.edges.back() + view.sectors.widths[k]);
  const std::int32_t last = view.sectors.keys.cells - 1;
  azimuth.periodic = !view.sectors.has_walls || view.sectors.cell[last] >= 0;
  return {radius, std::move(second), azimuth};
}

// At most `count` intervals, in proportion to the size of the smallest of the `boxes` at each
// place. The edges of `faces` are theirs. A stretch without boxes counts as one that is half as
// long as a box.
std::vector<double> spaced_by_size(const LatticeAxis& faces, int axis,
                                   const std::vector<Box>& boxes, std::size_t count) {
  const std::vector<double>& at = faces.edges;
  std::vector<double> weights(faces.size());
  for (const Box& box : boxes) {
    const Range within = faces.overlapping(box.lower[axis], box.upper[axis]);
    for (std::int64_t i = within.begin; i < within.end; ++i)
      weights[i] = std::max(weights[i], (at[i + 1] - at[i]) / box.size()[axis]);
  }
  std::replace(weights.begin(), weights.end(), 0.0, 0.5);
  const double each =
      std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(count);
  std::vector<double> edges{at.front()};
  double next = each;  // the weight from the start of interval i to the next edge
  for (std::size_t i = 0; i < weights.size(); next -= weights[i++]) {
    while (next < weights[i] && edges.size() < count) {
      const double edge = at[i] + next / weights[i] * (at[i + 1] - at[i]);
      if (edge > edges.back() && edge < at.back()) edges.push_back(edge);
      next += each;
    }
  }
  edges.push_back(at.back());
  return edges;
}

Axes3 axes_for(const Grid& grid, const Boundaries& boundaries,
               const std::vector<std::int32_t>& sample) {
  const GridView& view = grid.view();
  if (view.kind == GridKind::kSpherical) {
    const auto& sphere = *static_cast<const SphericalView*>(view.other);
    const std::int32_t bands = sphere.bands.walls.cells;
    LatticeAxis theta{{}, true, LatticeAxis::Scale::kSine};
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
  std::vector<Box> boxes;
  if (view.kind != GridKind::kCartesian) {
    for (const std::int32_t cell : sample) boxes.push_back(box_around(grid, cell));
  }
  Axes3 axes;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double>& edges = axes[axis].edges;
    axes[axis].periodic = boundaries.faces[axis][0] == Boundary::kPeriodic;
    axes[axis].open = {boundaries.is_open(axis, 0), boundaries.is_open(axis, 1)};
    if (view.kind == GridKind::kCartesian) {
      const CartesianAxis& own =
          std::array{&view.cartesian.x, &view.cartesian.y, &view.cartesian.z}[axis][0];
      edges.assign(own.edges, own.edges + own.cells + 1);
      continue;
    }
    edges = {grid.bounds().lower[axis], grid.bounds().upper[axis]};
    for (const Box& box : boxes) edges.insert(edges.end(), {box.lower[axis], box.upper[axis]});
    std::sort(edges.begin(), edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    const auto most = [&](double per_cell) {
      return std::min(kMostIntervals, static_cast<std::size_t>(per_cell * std::cbrt(grid.cells())));
    };
    if (view.kind == GridKind::kVoronoi) {
      edges = spaced_by_size(axes[axis], axis, boxes, most(8));
      continue;
    }
    while (edges.size() > most(4) + 1) axes[axis].coarsen();
  }
  return axes;
}

// A line of boxes along an axis. A periodic one is laid out three times, and its own boxes are the
// middle ones.
class BoxLine {
 public:
  explicit BoxLine(const LatticeAxis& axis)
      : axis_(axis), size_(axis.size()), length_(axis.periodic ? 3 * size_ : size_) {
    // The scale is never 0, which would not leave an infinite distance infinite.
    constexpr double kLeastScale = 1e-100;
    const std::vector<double>& edges = axis.edges;
    for (std::int32_t i = 0; i <= length_; ++i) {
      const std::int32_t turns = std::min(i, length_ - 1) / size_;
      const double at = edges[i - turns * size_] + turns * (edges.back() - edges.front());
      edges_.push_back(axis.is_angle ? Point{std::cos(at), std::sin(at)} : Point{at, 0});
    }
    for (std::int32_t i = 0; i < size_ && axis.scale != LatticeAxis::Scale::kOne; ++i) {
      const bool is_radius = axis.scale == LatticeAxis::Scale::kRadius;
      scales_[i] =
          std::max(is_radius ? edges[i] : std::min(edges_[i].y, edges_[i + 1].y), kLeastScale);
    }
  }

  // Takes the `squares` of a line over one more axis. Its boxes lie `step` apart in the arrays.
  void pass(const std::int32_t* labels, double* squares, std::int64_t step,
            const std::function<bool(std::int32_t, std::int32_t)>& are_alike) {
    for (std::int32_t i = 0; i < length_; ++i) {
      labels_[i] = i < size_ ? labels[i * step] : labels_[i - size_];
      scaled_[i] = i < size_ ? scales_[i] * squares[i * step] : scaled_[i - size_];
    }
    const std::int32_t first = axis_.periodic ? size_ : 0;
    for (Range run; run.end < first + size_;) {
      run = {run.end, run.end + 1};
      const std::int32_t label = labels_[run.begin];
      if (label < 0) continue;
      const auto goes_on = [&](std::int32_t next) {
        return next >= 0 && (next == label || are_alike(label, next));
      };
      while (run.end < length_ && goes_on(labels_[run.end])) ++run.end;
      const double lowest = *std::min_element(scaled_.data() + run.begin, scaled_.data() + run.end);
      const std::int64_t end = std::min<std::int64_t>(run.end, first + size_);
      for (std::int64_t i = std::max<std::int64_t>(run.begin, first); i < end; ++i)
        squares[(i - first) * step] = least_in(run, i, scales_[i - first], lowest);
    }
  }

 private:
  // An edge on a straight line, or on the unit circle.
  struct Point {
    double x, y;
  };

  double squared_gap(std::int64_t a, std::int64_t b) const {
    const double x = edges_[a].x - edges_[b].x;
    const double y = edges_[a].y - edges_[b].y;
    return x * x + y * y;
  }

  // For box i of a run of boxes of one kind, in which none of `scaled_` is below `lowest`.
  double least_in(Range run, std::int64_t i, double scale, double lowest) const {
    double least = scale * scaled_[i];
    if (run.begin > 0 || (!axis_.periodic && axis_.open[0]))
      least = std::min(least, squared_gap(run.begin, i));
    if (run.end < length_ || (!axis_.periodic && axis_.open[1]))
      least = std::min(least, squared_gap(i + 1, run.end));
    const auto may_improve = [&](double along, std::int64_t j) {
      least = std::min(least, along + scale * scaled_[j]);
      return along + scale * lowest < least;
    };
    for (std::int64_t j = i - 1; j >= run.begin && may_improve(squared_gap(j + 1, i), j);) --j;
    for (std::int64_t j = i + 1; j < run.end && may_improve(squared_gap(i + 1, j), j);) ++j;
    return least;
  }

  const LatticeAxis& axis_;
  std::int32_t size_, length_;  // the boxes of the line, and of its layout
  std::vector<Point> edges_;
  std::vector<double> scales_ = std::vector<double>(size_, 1);  // the least in each interval
  std::vector<std::int32_t> labels_ = std::vector<std::int32_t>(length_);
  std::vector<double> scaled_ = std::vector<double>(length_);  // scale times the earlier square
};

}  // namespace

void LatticeAxis::coarsen() {
  std::vector<double> fewer;
  for (std::size_t i = 0; i + 1 < edges.size(); i += 2) fewer.push_back(edges[i]);
  fewer.push_back(edges.back());
  edges = std::move(fewer);
  ++halvings;
}

Range LatticeAxis::overlapping(double lower, double upper) const {
  const auto first = std::upper_bound(edges.begin() + 1, edges.end(), lower) - edges.begin() - 1;
  return {first, std::lower_bound(edges.begin(), edges.end() - 1, upper) - edges.begin()};
}

BoxLattice::BoxLattice(const Grid& grid, const Boundaries& boundaries,
                       const std::vector<std::int32_t>& sample)
    : grid_(grid), axes_(axes_for(grid, boundaries, sample)) {
  while (static_cast<double>(boxes()) * (axes_[0].size() + axes_[1].size() + axes_[2].size()) >
         kMostWork) {
    std::max_element(axes_.begin(), axes_.end(), [](const LatticeAxis& a, const LatticeAxis& b) {
      return a.size() < b.size();
    })->coarsen();
  }
}

bool BoxLattice::move_to(std::int32_t cell, Box& box, Overlap& overlap) const {
  if (grid_.volume(cell) == 0) return false;
  const Box last = std::exchange(box, box_around(grid_, cell));
  for (int axis = 0; axis < 3; ++axis) {
    if (box.lower[axis] != last.lower[axis] || box.upper[axis] != last.upper[axis])
      overlap[axis] = axes_[axis].overlapping(box.lower[axis], box.upper[axis]);
  }
  return true;
}

void BoxLattice::for_rows(std::int32_t cell, const Box& box, const Overlap& overlap,
                          const std::function<void(const Overlap&)>& visit) const {
  const auto& view = *static_cast<const VoronoiView*>(grid_.view().other);
  const VoronoiRecord record = view.record(view.offsets[cell]);
  const Vec3 site = record.site();
  // The cell has q . (x - site) <= limit for the plane q of each face.
  const double limit = 1 + 4 * record.rounding_scale() * norm(box.size());
  // The least of q (x - site) along one axis, within interval i and the box.
  const auto least = [&](int axis, std::int64_t i, double q) {
    const std::vector<double>& edges = axes_[axis].edges;
    const double x =
        q > 0 ? std::max(edges[i], box.lower[axis]) : std::min(edges[i + 1], box.upper[axis]);
    return q * (x - site[axis]);
  };
  for (std::int64_t i = overlap[0].begin; i < overlap[0].end; ++i) {
    for (std::int64_t j = overlap[1].begin; j < overlap[1].end; ++j) {
      Range row = overlap[2];
      for (int face = 0; face < record.faces() && row.size() > 0; ++face) {
        const Vec3 q = record.plane(face);
        const double left = limit - least(0, i, q.x) - least(1, j, q.y);
        while (row.size() > 0 && least(2, row.begin, q.z) > left) ++row.begin;
        while (row.size() > 0 && least(2, row.end - 1, q.z) > left) --row.end;
      }
      if (row.size() > 0) visit({{{i, i + 1}, {j, j + 1}, row}});
    }
  }
}

std::vector<double> BoxLattice::squared_distances(
    const std::vector<std::int32_t>& labels,
    const std::function<bool(std::int32_t, std::int32_t)>& are_alike, int threads) const {
  std::vector<double> squares(labels.size());
  std::transform(labels.begin(), labels.end(), squares.begin(),
                 [](std::int32_t label) { return label < 0 ? 0 : kInfinity; });
  // An angle comes before the radius that scales it. The height of a cylinder is not scaled.
  const bool cylinder = grid_.view().kind == GridKind::kCylindrical;
  for (const int axis : {2, cylinder ? 0 : 1, cylinder ? 1 : 0}) {
    const std::int64_t size = axes_[axis].size();
    const std::int64_t step = stride(axis);
    // The loop is over boxes, so that its parts are of one size however long the lines are.
    for_each_in("amplux::lattice_distances", {0, boxes()}, threads, [&](Range part) {
      BoxLine line(axes_[axis]);
      for (std::int64_t n = part.begin / size; n < part.end / size; ++n) {
        const std::int64_t first = n / step * step * size + n % step;
        line.pass(&labels[first], &squares[first], step, are_alike);
      }
    });
  }
  return squares;
}

}  // namespace amplux
