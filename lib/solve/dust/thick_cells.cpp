#include "solve/dust/thick_cells.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "base/constants.hpp"
#include "base/random.hpp"
#include "solve/variance/importance.hpp"

namespace amplux {
namespace {

// Points of the temperature grid in a factor of e.
constexpr double kPointsPerLog = 20;

// An upper limit to the thinning ends at a cell whose far wall it would bring nearer to the surface
// than this optical depth.
constexpr double kLeastThinnedTau = 20;

// Whether light may leave the cells and meet them again, other than across the hole of a sphere.
bool is_concave(const Grid& grid) {
  constexpr int kPairs = 256;
  const double hole = hole_radius(grid);
  std::uint64_t random = 0;
  const auto any_point = [&] {
    const double place = (1 - next_uniform(random)) * static_cast<double>(grid.cells());
    const Vec3 part{next_uniform(random), next_uniform(random), next_uniform(random)};
    return grid.view().point_in(static_cast<std::int32_t>(place), part);
  };
  for (int pair = 0; pair < kPairs && !grid.fills_its_box(); ++pair) {
    const Vec3 first = any_point();
    const Vec3 middle = 0.5 * (first + any_point());
    if (grid.cell_at(middle) == kNoCell && norm(middle) > hole) return true;
  }
  return false;
}

}  // namespace

ThickCells::ThickCells(const RunContext& context) : context_(context) {
  const WavelengthGroups& groups = context.params.groups;
  lowest_ = kSecondRadiationConstant / groups[groups_ - 1].upper / 40;
  const double highest = kSecondRadiationConstant / groups[0].lower;
  grid_size_ = static_cast<std::int64_t>(kPointsPerLog * std::log(highest / lowest_)) + 2;
  planck_.resize(static_cast<std::size_t>(grid_size_ * groups_));
  means_.resize(static_cast<std::size_t>(grid_size_ * dust_.kind_count));
  amplifies_.resize(static_cast<std::size_t>(dust_.kind_count));
  std::vector<double> shares(static_cast<std::size_t>(groups_));
  for (std::int64_t index = 0; index < grid_size_; ++index) {
    const double temperature = lowest_ * std::exp(static_cast<double>(index) / kPointsPerLog);
    double total = 0;
    for (std::int32_t g = 0; g < groups_; ++g) {
      const double x = kSecondRadiationConstant / (groups[g].middle() * temperature);
      const double width = (groups[g].upper - groups[g].lower) / groups[g].middle();
      total += shares[g] = x < 100 ? x * x * x * x * width / std::expm1(x) : 0;
    }
    for (std::int32_t g = 0; g < groups_; ++g) {
      const double share = planck_[index * groups_ + g] = static_cast<float>(shares[g] / total);
      for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
        const GroupOptics& optics = dust_.optics_of(kind, g);
        if (optics.absorption < 0) amplifies_[kind] = true;
        if (share == 0) continue;
        Means& mean = means_[index * dust_.kind_count + kind];
        mean.absorption += share * optics.absorption;
        // Groups without emission are skipped, or a transparent one would give 0 / 0.
        mean.free_path += share / std::max(transport_of(optics), 0.0);
      }
    }
  }
  source_absorption_.resize(amplifies_.size());
  for (const auto& [spectrum, sampler] : context.emitters.samplers()) {
    for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
      double mean = 0;
      std::int32_t group = sampler.first();
      for (const double share : sampler.shares())
        mean += share * dust_.optics_of(kind, group++).absorption;
      source_absorption_[kind] = std::max(source_absorption_[kind], mean);
    }
  }
}

ThickCells::TemperatureIndex ThickCells::index_of(double temperature) const {
  const double height = std::min(kPointsPerLog * std::log(std::max(temperature / lowest_, 1.0)),
                                 static_cast<double>(grid_size_) - 1.5);
  return {static_cast<std::int64_t>(height), height - std::floor(height)};
}

ThickCells::Means ThickCells::means(std::int32_t kind, TemperatureIndex index) const {
  AMPLUX_EXPECT(index.below >= 0 && index.below + 1 < grid_size_);
  const Means a = means_[index.below * dust_.kind_count + kind];
  const Means b = means_[(index.below + 1) * dust_.kind_count + kind];
  const double far = std::max(index.beyond, 1e-9);
  return {(1 - far) * a.absorption + far * b.absorption,
          (1 - far) * a.free_path + far * b.free_path};
}

// Light that is trapped in a cell has the temperature of the dust that absorbs most of it.
ThickCells::TemperatureIndex ThickCells::index_in(
    std::int64_t cell, const std::vector<NodeBuffer<float>>& temperatures) const {
  TemperatureIndex chosen{};
  double most = -kInfinity;
  for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
    const TemperatureIndex index = index_of(temperatures[kind][cell]);
    const double absorbed = dust_.column_at(kind, cell) * means(kind, index).absorption;
    if (absorbed > most) chosen = index;
    most = std::max(most, absorbed);
  }
  return chosen;
}

double ThickCells::grey_transport(std::int64_t cell) const {
  const Medium& grey = context_.matter.grey();
  return (1.0 - grey.asymmetry(cell)) * grey.opacity(cell).scattering;
}

// chi as the sum of each medium's own: exact for one, and too low for several whose opacities
// differ in shape.
double ThickCells::rough_extinction(std::int64_t cell, TemperatureIndex index) const {
  double sum = grey_transport(cell);
  for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
    sum += dust_.column_at(kind, cell) / means(kind, index).free_path;
  }
  return sum;
}

// Whether all light that is absorbed in a cell is emitted again, and none is amplified.
bool ThickCells::conserves(std::int64_t cell) const {
  for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
    if (amplifies_[kind] && dust_.column_at(kind, cell) > 0) return false;
  }
  return context_.matter.grey().opacity(cell).absorption == 0;
}

// 1 / chi_Rosseland = d(T^4 / chi) / d(T^4), by a finite difference.
double ThickCells::rosseland(std::int64_t cell, double temperature) const {
  constexpr double kStep = 1.05;
  const double own = rough_extinction(cell, index_of(temperature));
  const double change = std::log(own / rough_extinction(cell, index_of(kStep * temperature)));
  return own > 0 ? own / std::max(1 + change / (4 * std::log(kStep)), 0.1) : 0;
}

std::vector<bool> ThickCells::diffusive(const Diffusion& diffusion,
                                        const NodeBuffer<float>& wall_taus) const {
  std::vector<bool> found;
  const Range cells = context_.partition.own();
  for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
    found.push_back((wall_taus[cell] > kDiffusionTau || inner_tau(diffusion, cell) > kOpaqueTau) &&
                    conserves(cell));
  }
  return found;
}

// chi of the mixture of all media in a cell; 0 where a random walk would gain or lose light.
double ThickCells::walk_extinction(std::int64_t cell, TemperatureIndex index, double rough) const {
  if (!conserves(cell)) return 0;
  const double grey = grey_transport(cell);
  int media = grey > 0 ? 1 : 0;
  for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
    media += dust_.column_at(kind, cell) > 0 ? 1 : 0;
  }
  if (media == 1) return rough;
  const float* const below = &planck_[index.below * groups_];
  double free_path = 0;
  for (std::int32_t g = 0; g < groups_; ++g) {
    const double share = (1 - index.beyond) * below[g] + index.beyond * below[groups_ + g];
    double transport = grey;
    for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
      transport += dust_.column_at(kind, cell) * transport_of(dust_.optics_of(kind, g));
    }
    if (share > 0) free_path += share / transport;
  }
  return 1 / free_path;
}

Diffusion ThickCells::diffusion(const std::vector<NodeBuffer<float>>& temperatures,
                                const NodeBuffer<Exposure>& exposure) const {
  Diffusion found;
  found.extinction = by_cell<Opacity>(context_, 1, [&](std::int64_t cell) {
    return Opacity{0, static_cast<float>(rough_extinction(cell, index_in(cell, temperatures)))};
  });
  if (!context_.method.random_walk) return found;
  std::atomic<bool> any{false};
  const NodeBuffer<float> for_walk = by_cell<float>(context_, 1, [&](std::int64_t cell) {
    const double rough = found.extinction[cell].scattering;
    const bool has_skin = exposure.size() > 0 && exposure[cell] == Exposure::kSkin;
    if (rough * clearance_[cell] < kLeastJumpTau && !has_skin) return 0.0F;
    any.store(true, std::memory_order_relaxed);
    return static_cast<float>(walk_extinction(cell, index_in(cell, temperatures), rough));
  });
  if (!context_.ranks().any(any)) return found;
  found.for_walk = for_walk;
  found.planck_opacity = by_cell<float>(context_, dust_.kind_count, [&](std::int64_t entry) {
    const std::int64_t cell = entry / dust_.kind_count;
    if (for_walk[cell] == 0) return 0.0F;
    const auto kind = static_cast<std::int32_t>(entry % dust_.kind_count);
    return static_cast<float>(std::max(means(kind, index_in(cell, temperatures)).absorption, 0.0));
  });
  return found;
}

double ThickCells::width(std::int64_t cell) const {
  const Grid& grid = context_.grid;
  if (grid.view().kind == GridKind::kVoronoi) return 2 * std::cbrt(grid.volume(cell));
  // Light escapes alike from all round a whole shell.
  if (grid.view().kind == GridKind::kSpherical && grid.shape().size() == 1)
    return 2 * clearance_[cell];
  double longest = 0;
  for (int axis = 0; axis < 3; ++axis) {
    Vec3 near{0.5, 0.5, 0.5};
    Vec3 far = near;
    near[axis] = 0;
    far[axis] = 1;
    const auto number = static_cast<std::int32_t>(cell);
    longest = std::max(
        longest, norm(grid.view().point_in(number, far) - grid.view().point_in(number, near)));
  }
  return longest;
}

double ThickCells::optical_width(std::int64_t cell,
                                 const std::vector<NodeBuffer<float>>& temperatures,
                                 double least) const {
  constexpr double kBright = 0.01;  // of the sources' power
  constexpr double kMostUnevenTau =
      4;  // beyond it, their light is as good as absorbed in one place
  const double volume = context_.grid.volume(cell);
  const TemperatureIndex index = index_in(cell, temperatures);
  double absorption = 0;
  double of_sources = 0;
  double power = 0;
  for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
    const double own = dust_.column_at(kind, cell) * std::max(means(kind, index).absorption, 0.0);
    const double squared = std::pow(temperatures[kind][cell], 2);
    absorption += own;
    of_sources += dust_.column_at(kind, cell) * source_absorption_[kind];
    power += 4 * kStefanBoltzmann * squared * squared * own * volume;
  }
  if (absorption == 0 || volume == 0) return 0;
  const double decay = std::sqrt(absorption * std::max(absorption, rough_extinction(cell, index)));
  if (power * std::pow(context_.model.metres(), 2) > kBright * context_.emitters.launched_power()) {
    const double side = width(cell);
    const double tau = decay * side;
    return std::sqrt(tau * std::max(tau, std::min(of_sources * side, kMostUnevenTau)));
  }
  // No side of a box is longer than its volume over the square of its shortest side.
  if (decay * volume < least * std::pow(2 * clearance_[cell], 2)) return 0;
  return decay * width(cell);
}

double ThickCells::dark_hole(const Diffusion& diffusion) const {
  const double radius = hole_radius(context_.grid);
  const Sources& sources = context_.sources;
  const auto is_inside = [&](const auto& source) { return norm(source.position) <= radius; };
  if (radius == 0 || std::any_of(sources.points().begin(), sources.points().end(), is_inside) ||
      std::any_of(sources.beams().begin(), sources.beams().end(), is_inside))
    return 0;
  return least_optical_depth(context_, diffusion.extinction, {}) > kDiffusionTau ? radius : 0;
}

// The rays of taus() start at the centre, and in an opaque cell a slightly slanting one has a far
// larger optical depth than the wall. So near the surface, the neighbours are asked as well.
NodeBuffer<float> ThickCells::wall_taus(const Diffusion& diffusion, const NodeBuffer<float>& taus,
                                        double dark_hole, FaceCache& faces) const {
  const auto by_rays = [&](std::int64_t cell) {
    return std::max(taus[cell] - inner_tau(diffusion, cell), 0.0);
  };
  const auto is_in_doubt = [&](std::int64_t cell) {
    return inner_tau(diffusion, cell) > kOpaqueTau && by_rays(cell) > kDiffusionTau &&
           taus[cell] < diffusion.extinction[cell].scattering * width(cell);
  };
  std::vector<std::int32_t> in_doubt;
  const Range part = context_.ranks().node_share(context_.grid.cells());
  for (auto cell = static_cast<std::int32_t>(part.begin); cell < part.end; ++cell) {
    if (is_in_doubt(cell)) in_doubt.push_back(cell);
  }
  const bool has_faces = faces.find(in_doubt);
  return by_cell<float>(context_, 1, [&](std::int64_t cell) {
    double tau = by_rays(cell);
    if (!has_faces || !is_in_doubt(cell)) return static_cast<float>(tau);
    for (const Face& face : faces.of(static_cast<std::int32_t>(cell))) {
      if (face.is_on_hole && dark_hole > 0) continue;
      const std::int32_t other = face.neighbour;
      tau = std::min(tau, other == kNoCell ? 0 : taus[other] + inner_tau(diffusion, other));
    }
    return static_cast<float>(tau);
  });
}

NodeBuffer<Exposure> ThickCells::exposure(const Diffusion& diffusion,
                                          const NodeBuffer<float>& wall_taus) const {
  std::atomic<bool> any{false};
  const NodeBuffer<Exposure> found = by_cell<Exposure>(context_, 1, [&](std::int64_t cell) {
    if (wall_taus[cell] > kDiffusionTau) return Exposure::kBuried;
    if (inner_tau(diffusion, cell) <= kOpaqueTau) return Exposure::kShallow;
    if (!conserves(cell)) return Exposure::kBuried;
    any.store(true, std::memory_order_relaxed);
    return Exposure::kSkin;
  });
  return context_.ranks().any(any) ? found : NodeBuffer<Exposure>();
}

// The factor is kThinningTau over the optical depth of a cell's wall.
Thinning ThickCells::thinning(const Diffusion& diffusion, const NodeBuffer<float>& taus,
                              const NodeBuffer<float>& wall_taus) const {
  if (context_.params.groups.size() > kMostThinnedGroups) return {};
  std::atomic<bool> deep{false};
  std::atomic<bool> opaque{false};
  Thinning found;
  found.factors = by_cell<float>(context_, 1, [&](std::int64_t cell) {
    const double tau = wall_taus[cell];
    const double factor = tau > kThinningTau ? coarsened(kThinningTau / tau) : 1;
    if (tau > kThinningTau) deep.store(true, std::memory_order_relaxed);
    if (factor * inner_tau(diffusion, cell) > kOpaqueTau)
      opaque.store(true, std::memory_order_relaxed);
    return static_cast<float>(factor);
  });
  // A flight cannot end in empty space, so that must be as deep as the cells that a packet enters.
  if (!context_.ranks().any(opaque) || is_concave(context_.grid))
    return context_.ranks().any(deep) ? found : Thinning{};
  const auto least_limit = [](double tau) {
    return static_cast<float>(kLeastThinnedTau / std::max(tau, kLeastThinnedTau));
  };
  found.least_upper_limits = by_cell<float>(context_, 1, [&](std::int64_t cell) {
    return least_limit(taus[cell] + inner_tau(diffusion, cell));
  });
  found.least_upper_limit =
      hole_radius(context_.grid) == 0
          ? 0
          : least_limit(least_optical_depth(context_, diffusion.extinction, {}));
  return found;
}

// At large optical depth, a fixed flux gives an energy density in proportion to chi. So the heating
// goes as kappa chi at the assumed temperature, and the emission as kappa T^4 at the new one. With
// kappa ~ T^a and chi ~ T^b, f = (a + b) / (4 + a).
double ThickCells::feedback(std::int32_t kind, double temperature, double tau) const {
  constexpr double kMostFeedback = 0.75;
  const std::int64_t index = index_of(temperature).below;
  const Means cold = means_[index * dust_.kind_count + kind];
  const Means warm = means_[(index + 1) * dust_.kind_count + kind];
  const double absorbing = kPointsPerLog * std::log(warm.absorption / cold.absorption);
  const double trapping = kPointsPerLog * std::log(cold.free_path / warm.free_path);
  const double deep = (absorbing + trapping) / (4 + absorbing);
  return deep > 0 ? std::min(deep, kMostFeedback) * tau / (1 + tau) : 0;
}

}  // namespace amplux
