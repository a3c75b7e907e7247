#include "grid/octree.hpp"

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "grid/amr_mesh.hpp"
#include "grid/amr_view.hpp"
#include "grid/edges.hpp"

namespace amplux {
namespace {

// Mass that is spread evenly over a box, which may be a point.
struct Parcel {
  Box box;
  double mass;
};

void require_leaves(double leaves) {
  constexpr double kBytesPerLeaf = 200;  // while the grid is made
  require_cell_count("the octree", leaves);
  require_memory(text("an octree of ", leaves, " leaves"), kBytesPerLeaf * leaves);
}

double share_between(double lower, double upper, double from, double to) {
  return larger(smaller(upper, to) - larger(lower, from), 0.0) / (upper - lower);
}

// Splits a box in eight until no part has too much mass. Lengths are local to `frame`.
class Refiner {
 public:
  using ParcelAt = std::function<Parcel(std::int32_t)>;

  Refiner(ParcelAt parcel_at, const Frame& frame, double most_mass, std::int32_t max_level)
      : parcel_at_(std::move(parcel_at)),
        frame_(frame),
        most_mass_(most_mass),
        max_level_(max_level) {}

  std::shared_ptr<const Grid> grid(const Box& box, std::size_t parcels, double mass) {
    std::vector<std::int32_t> all(parcels);
    std::iota(all.begin(), all.end(), 0);
    size_ = frame_.unit * norm(box.upper - box.lower);
    refine(box, 0, {std::move(all), mass});
    return make_leaf_grid(std::move(leaves_), false);
  }

 private:
  struct Content {
    std::vector<std::int32_t> parcels;
    double mass = 0;
  };

  void refine(const Box& box, std::int32_t level, Content content) {
    const Box leaf{frame_.to_user(box.lower), frame_.to_user(box.upper)};
    if (content.mass <= most_mass_ || level == max_level_) {
      if (leaves_.size() == leaves_.capacity()) require_leaves(static_cast<double>(leaves_.size()));
      leaves_.push_back(leaf);
      return;
    }
    require_room_to_split(leaf, level);
    const Vec3 middle = 0.5 * (box.lower + box.upper);
    std::array<Content, 8> children;
    for (const std::int32_t parcel : content.parcels) share_out(parcel, box, middle, children);
    content = {};
    for (int child = 0; child < 8; ++child) {
      Box part = box;
      for (int axis = 0; axis < 3; ++axis) {
        (side_of(child, axis) == 0 ? part.upper : part.lower)[axis] = middle[axis];
      }
      refine(part, level + 1, std::move(children[child]));
    }
  }

  // The children are in C order.
  static int side_of(int child, int axis) { return (child >> (2 - axis)) & 1; }

  void share_out(std::int32_t index, const Box& box, Vec3 middle,
                 std::array<Content, 8>& children) const {
    const Parcel parcel = parcel_at_(index);
    double shares[3][2];
    for (int axis = 0; axis < 3; ++axis) {
      const double lower = parcel.box.lower[axis];
      const double upper = parcel.box.upper[axis];
      if (upper > lower) {
        shares[axis][0] = share_between(lower, upper, box.lower[axis], middle[axis]);
        shares[axis][1] = share_between(lower, upper, middle[axis], box.upper[axis]);
      } else {
        shares[axis][1] = lower >= middle[axis] ? 1 : 0;
        shares[axis][0] = 1 - shares[axis][1];
      }
    }
    for (int child = 0; child < 8; ++child) {
      double mass = parcel.mass;
      for (int axis = 0; axis < 3; ++axis) mass *= shares[axis][side_of(child, axis)];
      if (mass == 0) continue;
      children[child].parcels.push_back(index);
      children[child].mass += mass;
    }
  }

  void require_room_to_split(const Box& leaf, std::int32_t level) const {
    for (int axis = 0; axis < 3; ++axis) {
      const double least = least_cell_width(leaf.lower[axis], leaf.upper[axis], size_);
      if (leaf.upper[axis] - leaf.lower[axis] >= 4 * least) continue;
      refuse("max_level is ", max_level_, "; expected at most ", level, ", since the leaf ",
             box_text(leaf), " is still too full, and too small to split in double precision");
    }
  }

  ParcelAt parcel_at_;
  Frame frame_;
  double most_mass_;
  std::int32_t max_level_;
  double size_ = 0;
  std::vector<Box> leaves_;
};

void check_level(std::int32_t max_level) {
  if (max_level < 0) refuse("max_level is ", max_level, "; expected 0 or more");
}

// The mass of each cell, in a unit that keeps their sum in range.
std::vector<double> cell_masses(const Grid& source, const Array& density) {
  std::vector<double> masses = read_array(density.filling(source.shape()), 0);
  double densest = 0;
  for (std::int64_t cell = 0; cell < source.cells(); ++cell) {
    if (source.volume(cell) == 0) masses[cell] = 0;
    if (!(masses[cell] >= 0 && is_finite(masses[cell]))) {
      density.refuse_element(cell, "a finite number that is not negative");
    }
    densest = std::max(densest, masses[cell]);
  }
  for (std::int64_t cell = 0; cell < source.cells() && densest > 0; ++cell) {
    masses[cell] = masses[cell] / densest * source.volume(cell);
  }
  return masses;
}

struct Sample {
  Vec3 position;
  double mass;
};

// Points in cells of any shape, about `per_leaf` for each of the `leaves` that a cell will need.
// They follow an additive recurrence, which fills the unit cube more evenly than chance.
std::vector<Sample> sample_cells(const Grid& source, const std::vector<double>& masses,
                                 const std::vector<double>& leaves, double per_leaf) {
  constexpr double kRoot = 1.2207440846057595;  // of x^4 = x + 1
  const Vec3 step{1 / kRoot, 1 / (kRoot * kRoot), 1 / (kRoot * kRoot * kRoot)};
  std::vector<Sample> samples;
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

Box box_of_cell(const Grid& grid, std::int32_t cell) {
  return {grid.view().point_in(cell, {0, 0, 0}), grid.view().point_in(cell, {1, 1, 1})};
}

}  // namespace

std::shared_ptr<const Grid> make_octree_from_density(const Grid& source, const Array& density,
                                                     double max_mass_fraction,
                                                     std::int32_t max_level) {
  if (!(max_mass_fraction > 0 && max_mass_fraction <= 1)) {
    refuse("max_mass_fraction is ", max_mass_fraction, "; expected more than 0 and at most 1");
  }
  check_level(max_level);
  const std::vector<double> masses = cell_masses(source, density);
  const double total = std::accumulate(masses.begin(), masses.end(), 0.0);
  // A leaf with just the share allowed is not split for its rounding.
  const double most = total * max_mass_fraction * (1 + 1e-9);

  // The fewest leaves that each cell needs.
  const Vec3 size = source.bounds().upper - source.bounds().lower;
  const double finest = size.x * size.y * size.z * std::pow(0.125, max_level);
  std::vector<double> leaves(masses.size());
  for (std::int64_t cell = 0; cell < source.cells(); ++cell) {
    if (masses[cell] == 0) continue;
    leaves[cell] = std::min(masses[cell] / most, source.volume(cell) / finest);
  }
  const double fewest = std::accumulate(leaves.begin(), leaves.end(), 0.0);
  require_leaves(std::ceil(fewest));

  const GridKind kind = source.view().kind;
  if (kind == GridKind::kCartesian || kind == GridKind::kAmr) {
    const auto cell_at = [&](std::int32_t i) { return Parcel{box_of_cell(source, i), masses[i]}; };
    return Refiner(cell_at, source.frame(), most, max_level)
        .grid(source.bounds(), masses.size(), total);
  }
  const double per_leaf = within(2e6 / larger(fewest, 1.0), 16.0, 1024.0);
  const double count = fewest * per_leaf + static_cast<double>(source.cells());
  require_cell_count("the sample of the density", count);
  require_memory("the sample of the density", 2 * count * sizeof(Sample));
  const std::vector<Sample> samples = sample_cells(source, masses, leaves, per_leaf);
  const auto sample_at = [&](std::int32_t i) {
    return Parcel{{samples[i].position, samples[i].position}, samples[i].mass};
  };
  return Refiner(sample_at, source.frame(), most, max_level)
      .grid(source.bounds(), samples.size(), total);
}

std::shared_ptr<const Grid> make_octree_from_particles(const Array& positions, const Box& box,
                                                       std::int64_t max_particles,
                                                       std::int32_t max_level) {
  checked_point("lower", box.lower);
  checked_point("upper", box.upper);
  for (int axis = 0; axis < 3; ++axis) {
    if (!(box.upper[axis] > box.lower[axis]) || box.upper[axis] > kLargestCoordinate ||
        box.lower[axis] < -kLargestCoordinate) {
      refuse("lower is ", box.lower, " and upper is ", box.upper,
             "; expected upper to be larger along every axis, and both within ", kLargestCoordinate,
             " of zero");
    }
  }
  if (max_particles < 1) refuse("max_particles is ", max_particles, "; expected at least 1");
  check_level(max_level);
  if (positions.shape != Shape{0, 3}) count_rows(positions, "particle");
  const std::vector<double> values = checked_coordinates(positions);
  std::vector<Vec3> inside;
  for (std::size_t i = 0; i < values.size(); i += 3) {
    const Vec3 p{values[i], values[i + 1], values[i + 2]};
    if (box.contains(p)) inside.push_back(p);
  }
  const auto particle_at = [&](std::int32_t i) { return Parcel{{inside[i], inside[i]}, 1}; };
  return Refiner(particle_at, Frame(), static_cast<double>(max_particles), max_level)
      .grid(box, inside.size(), static_cast<double>(inside.size()));
}

bool is_octree(const Grid& grid) {
  return grid.view().kind == GridKind::kAmr && grid.shape().size() == 1 &&
         static_cast<const AmrView*>(grid.view().other)->single_cells;
}

Vec3 cell_widths(const Grid& grid, std::int64_t cell) {
  const Box box = box_of_cell(grid, static_cast<std::int32_t>(cell));
  return box.upper - box.lower;
}

}  // namespace amplux
