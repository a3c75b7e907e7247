// The cells are laid on a lattice. A box of it is uniform if all cells that overlap it have the
// same matter.
#include "context/cells/homogeneity.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <optional>
#include <vector>

#include "grid/box_lattice.hpp"
#include "setup/neighbours.hpp"
#include "transport/physics/diffusion.hpp"

namespace amplux {
namespace {

// The number of thick cells, to a factor of 2, that are asked whether a neighbour is like them.
constexpr std::size_t kSample = 512;
// In a model without end, the distance in local units that stands for infinity.
constexpr double kFarthest = 1e6;

constexpr const char* kLabel = "the extent of uniform matter";

// What a box of the lattice holds, unless it is the number of a cell that stands for all of it.
constexpr std::int32_t kUnset = -1;
constexpr std::int32_t kMixed = -2;

// Equal to 3e-5, so that the rounding of a user's arrays does not cut a uniform region up.
bool is_alike(float a, float b) {
  return (bit_cast<std::uint32_t>(a) + 128) >> 8U == (bit_cast<std::uint32_t>(b) + 128) >> 8U;
}

// Tells the matter of cells apart.
class Likeness {
 public:
  Likeness(const Model& model, const Matter& matter, std::int32_t groups, const DopplerView* gas)
      : grey_(matter.grey().view()), dust_(matter.dust()), gas_(gas), most_(dust_.kind_count) {
    for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
      for (std::int32_t group = 0; group < groups; ++group) {
        const GroupOptics& optics = dust_.optics_of(kind, group);
        most_[kind] = std::max(most_[kind], diffusing(optics.absorption, optics.scattering));
      }
    }
    // A velocity field that varies need not go on through a periodic or mirror face.
    if (gas == nullptr || !gas->navigator.flow.varies_in_cells() || !model.boundaries.are_open())
      return;
    model.partition.in_order([&](std::int64_t number) {
      const auto cell = static_cast<std::int32_t>(number);
      if (strained_ == kNoCell && scatters_much(cell) && !is_uniform_in(cell)) strained_ = cell;
    });
  }

  // Whether light of some wavelength may jump from the cell into others.
  bool is_thick(std::int32_t cell) const {
    return scatters_much(cell) &&
           (is_uniform_in(cell) ||
            (strained_ != kNoCell && gas_->navigator.flow.is_one_field_in(strained_, cell)));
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
    return is_uniform_in(a) == is_uniform_in(b) &&
           (!is_uniform_in(a) || norm(flow.at(a, {}) - flow.at(b, {})) == 0) &&
           (electrons == nullptr || (is_alike(electrons[a].density, electrons[b].density) &&
                                     is_alike(electrons[a].theta, electrons[b].theta)));
  }

 private:
  bool is_uniform_in(std::int32_t cell) const {
    return gas_ == nullptr || gas_->navigator.flow.is_uniform_in(cell);
  }

  bool scatters_much(std::int32_t cell) const {
    double sum = diffusing(grey_.opacity[cell].absorption, grey_.opacity[cell].scattering);
    for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind)
      sum += dust_.column_at(kind, cell) * most_[kind];
    if (gas_ == nullptr) return sum > kThickScattering;
    if (gas_->hydrogen.is_in(cell)) return false;
    for (std::int32_t line = 0; line < gas_->molecules.count; ++line) {
      if (gas_->molecules.lines[line].absorption(cell) != 0) return false;
    }
    return sum + gas_->electrons.scattering(cell, 0) > kThickScattering;
  }

  // The scattering of a medium whose albedo is high enough for a jump, and otherwise 0.
  static double diffusing(double absorption, double scattering) {
    return kLeastMixings * std::fabs(absorption) <= scattering ? scattering : 0;
  }

  MediumView grey_;
  MixtureView dust_;
  const DopplerView* gas_;
  std::vector<double> most_;  // by kind of dust, the most of diffusing() in any group, in m^2/kg
  // The first thick cell whose velocity varies. Of such cells, those with its field count as thick.
  std::int32_t strained_ = kNoCell;
};

// By box, a cell that is like all that overlap the box; or kMixed, unless they are all thick. Which
// of them it is depends on the threads, and makes no difference.
std::vector<std::int32_t> label_boxes(const BoxLattice& lattice, const Likeness& matter,
                                      std::int64_t cells, int threads) {
  std::vector<std::atomic<std::int32_t>> labels(static_cast<std::size_t>(lattice.boxes()));
  for (auto& label : labels) label.store(kUnset, std::memory_order_relaxed);
  const auto add = [&](std::int32_t cell, const BoxLattice::Overlap& overlap) {
    const bool is_thick = matter.is_thick(cell);
    std::int32_t alike = cell;  // the last cell that was found to be
    lattice.for_boxes(overlap, [&](std::int64_t box) {
      std::int32_t held = labels[box].load(std::memory_order_relaxed);
      if (held == kMixed || held == alike) return;
      if (is_thick && held == kUnset && labels[box].compare_exchange_strong(held, cell)) return;
      if (is_thick && held != kMixed && matter.are_alike(held, cell)) {
        alike = held;
      } else {
        labels[box].store(kMixed, std::memory_order_relaxed);
      }
    });
  };
  for_each_in("amplux::label_boxes", {0, cells}, threads,
              [&](Range part) { lattice.for_cells(part, add); });
  return {labels.begin(), labels.end()};
}

// The planes of a Cartesian lattice that hold one thick matter throughout.
class UniformLayers {
 public:
  UniformLayers(GridKind kind, const BoxLattice& lattice, const std::vector<std::int32_t>& labels,
                const Likeness& matter) {
    if (kind == GridKind::kSpherical || kind == GridKind::kCylindrical) return;
    // Most planes are told from uniform ones by their first boxes.
    const auto is_uniform = [&](BoxLattice::Overlap boxes) {
      std::int32_t first = kUnset;
      for (const Range rows = boxes[0]; boxes[0].begin < rows.end && first != kMixed;
           ++boxes[0].begin) {
        boxes[0].end = boxes[0].begin + 1;
        lattice.for_boxes(boxes, [&](std::int64_t box) {
          if (first == kUnset) first = labels[box];
          if (first < 0 || labels[box] < 0 || !matter.are_alike(first, labels[box])) first = kMixed;
        });
      }
      return first != kMixed;
    };
    is_all_ = is_uniform(lattice.all());
    for (int axis = 0; axis < 3 && !is_all_ && kind != GridKind::kVoronoi; ++axis) {
      BoxLattice::Overlap plane = lattice.all();
      for (std::int64_t i = 0; i < lattice.all()[axis].end; ++i) {
        plane[axis] = {i, i + 1};
        planes_[axis].push_back(is_uniform(plane));
      }
    }
  }

  // UniformExtent::axes of the cell with this overlap.
  std::uint32_t axes_of(const BoxLattice::Overlap& overlap) const {
    for (std::uint32_t axis = 0; axis < 3; ++axis) {
      const std::vector<bool>& planes = planes_[axis];
      if (!planes.empty() &&
          std::all_of(planes.begin() + overlap[axis].begin, planes.begin() + overlap[axis].end,
                      [](bool is) { return is; }))
        return UniformExtent::kAllAxes - (1U << axis);
    }
    return is_all_ ? UniformExtent::kAllAxes : 0;
  }

 private:
  bool is_all_ = false;
  std::array<std::vector<bool>, 3> planes_;  // by the axis across them
};

// Thick cells, evenly spaced in an order that does not depend on the ranks.
std::vector<std::int32_t> sample_of(const Model& model, const Likeness& matter) {
  std::vector<std::int32_t> sample;
  std::int64_t left = 0;  // the thick cells to pass over before the next is taken
  std::int64_t spacing = 1;
  model.partition.in_order([&](std::int64_t cell) {
    if (!matter.is_thick(static_cast<std::int32_t>(cell)) || left-- > 0) return;
    left = spacing - 1;
    sample.push_back(static_cast<std::int32_t>(cell));
    if (sample.size() < 3 * kSample / 2) return;
    for (std::size_t i = 0; i < kSample / 2; ++i) sample[i] = sample[3 * i];
    sample.resize(kSample / 2);
    spacing *= 3;
  });
  return sample;
}

float distance_of(double square) {
  return static_cast<float>(std::sqrt(std::min(square, kFarthest * kFarthest)));
}

// Each cell has the least distance of its boxes, or 0 if it has none. Collective.
NodeBuffer<UniformExtent> by_cell(const Model& model, const BoxLattice& lattice,
                                  const UniformLayers& layers, const std::vector<double>& squares,
                                  int threads) {
  return model.partition.ranks().build<UniformExtent>(
      kLabel, model.grid->cells(), [&](UniformExtent* out, Range all) {
        const auto set = [&](std::int32_t cell, const BoxLattice::Overlap& overlap) {
          std::optional<double> least;
          lattice.for_boxes(overlap, [&](std::int64_t box) {
            least = std::min(least.value_or(kInfinity), squares[box]);
          });
          out[cell] = {distance_of(least.value_or(0)), layers.axes_of(overlap)};
        };
        for_each_in("amplux::homogeneous_distances", all, threads,
                    [&](Range part) { lattice.for_cells(part, set); });
      });
}

Homogeneity by_box(const BoxLattice& lattice, const std::vector<std::int32_t>& labels,
                   const std::vector<double>& squares) {
  Homogeneity found;
  found.by_box = NodeBuffer(Buffer<float>(kLabel, lattice.boxes()));
  for (std::int64_t box = 0; box < lattice.boxes(); ++box)
    found.by_box[box] = labels[box] < 0 ? -1 : distance_of(squares[box]);
  std::vector<double> edges;
  for (int axis = 0; axis < 3; ++axis) {
    const LatticeAxis& own = lattice.axis(axis);
    edges.insert(edges.end(), own.edges.begin(), own.edges.end());
    found.view.intervals[axis] = own.size();
  }
  found.edges = NodeBuffer(Buffer<double>(kLabel, edges));
  found.view.by_box = found.by_box.data();
  found.view.edges = found.edges.data();
  return found;
}

}  // namespace

Homogeneity homogeneous_distances(const Model& model, const Matter& matter, std::int32_t groups,
                                  const DopplerView* gas, int threads) {
  if (matter.grey().view().two_stream) return {};
  const Likeness cells(model, matter, groups, gas);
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
  const BoxLattice lattice(*model.grid, model.boundaries, sample);
  const std::vector<std::int32_t> labels =
      label_boxes(lattice, cells, model.grid->cells(), threads);
  const UniformLayers layers(model.grid->view().kind, lattice, labels, cells);
  const std::vector<double> squares = lattice.squared_distances(
      labels, [&](std::int32_t a, std::int32_t b) { return cells.are_alike(a, b); }, threads);
  Homogeneity found;
  // A Voronoi cell overlaps many boxes, and the least of their distances would leave little room.
  if (model.grid->view().kind == GridKind::kVoronoi) {
    found = by_box(lattice, labels, squares);
    const UniformExtent extent{0, layers.axes_of(lattice.all())};
    if (extent.axes != 0)
      found.by_cell = model.partition.by_cell<UniformExtent>(kLabel, threads,
                                                             [&](std::int64_t) { return extent; });
  } else {
    found.by_cell = by_cell(model, lattice, layers, squares, threads);
  }
  found.view.by_cell = found.by_cell.data();
  return found;
}

}  // namespace amplux
