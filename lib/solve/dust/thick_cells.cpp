#include "solve/dust/thick_cells.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "base/constants.hpp"
#include "solve/variance/importance.hpp"

namespace amplux {
namespace {

constexpr double kRungsPerLog = 20;

// Dust is thinned beyond this depth. At less, light of long wavelengths would leak out of it.
constexpr double kShallow = 30;

// Beyond this depth, light diffuses.
constexpr double kDiffusive = 5;

double transport_of(const GroupOptics& optics) {
  return optics.absorption + (1.0 - optics.asymmetry) * optics.scattering;
}

}  // namespace

ThickCells::ThickCells(const RunContext& context)
    : context_(context),
      dust_(context.matter.dust()),
      groups_(context.params.groups.continuum()),
      reach_(reach_of_cells(context)) {
  const WavelengthGroups& groups = context.params.groups;
  lowest_ = kSecondRadiationConstant / groups[groups_ - 1].upper / 40;
  const double highest = kSecondRadiationConstant / groups[0].lower;
  rungs_ = static_cast<std::int64_t>(kRungsPerLog * std::log(highest / lowest_)) + 2;
  planck_.resize(static_cast<std::size_t>(rungs_ * groups_));
  means_.resize(static_cast<std::size_t>(rungs_ * dust_.kind_count));
  amplifies_.resize(static_cast<std::size_t>(dust_.kind_count));
  std::vector<double> shares(static_cast<std::size_t>(groups_));
  for (std::int64_t rung = 0; rung < rungs_; ++rung) {
    const double temperature = lowest_ * std::exp(static_cast<double>(rung) / kRungsPerLog);
    double total = 0;
    for (std::int32_t g = 0; g < groups_; ++g) {
      const double x = kSecondRadiationConstant / (groups[g].middle() * temperature);
      const double width = (groups[g].upper - groups[g].lower) / groups[g].middle();
      total += shares[g] = x < 100 ? x * x * x * x * width / std::expm1(x) : 0;
    }
    for (std::int32_t g = 0; g < groups_; ++g) {
      const double share = planck_[rung * groups_ + g] = static_cast<float>(shares[g] / total);
      for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
        const GroupOptics& optics = dust_.optics_of(kind, g);
        if (optics.absorption < 0) amplifies_[kind] = true;
        if (share == 0) continue;
        Means& mean = means_[rung * dust_.kind_count + kind];
        mean.absorption += share * optics.absorption;
        // A wavelength that the dust neither emits nor stops would make the free path endless.
        mean.free_path += share / std::max(transport_of(optics), 0.0);
      }
    }
  }
}

ThickCells::Rung ThickCells::rung_of(double temperature) const {
  const double height = std::min(kRungsPerLog * std::log(std::max(temperature / lowest_, 1.0)),
                                 static_cast<double>(rungs_) - 1.5);
  return {static_cast<std::int64_t>(height), height - std::floor(height)};
}

ThickCells::Means ThickCells::means(std::int32_t kind, Rung rung) const {
  const Means a = means_[rung.below * dust_.kind_count + kind];
  const Means b = means_[(rung.below + 1) * dust_.kind_count + kind];
  const double far = std::max(rung.beyond, 1e-9);
  return {(1 - far) * a.absorption + far * b.absorption,
          (1 - far) * a.free_path + far * b.free_path};
}

// Light that is trapped in a cell has the temperature of the dust that absorbs most of it.
ThickCells::Rung ThickCells::rung_in(std::int64_t cell,
                                     const std::vector<NodeBuffer<float>>& temperatures) const {
  Rung chosen{};
  double most = -kInfinity;
  for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
    const Rung rung = rung_of(temperatures[kind][cell]);
    const double absorbed = dust_.column_at(kind, cell) * means(kind, rung).absorption;
    if (absorbed > most) chosen = rung;
    most = std::max(most, absorbed);
  }
  return chosen;
}

double ThickCells::grey_transport(std::int64_t cell) const {
  const Medium& grey = context_.matter.grey();
  return (1.0 - grey.asymmetry(cell)) * grey.opacity(cell).scattering;
}

// Exact for one medium, and too low for several whose opacities differ in shape.
double ThickCells::rough_extinction(std::int64_t cell, Rung rung) const {
  double sum = grey_transport(cell);
  for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
    sum += dust_.column_at(kind, cell) / means(kind, rung).free_path;
  }
  return sum;
}

bool ThickCells::conserves(std::int64_t cell) const {
  for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
    if (amplifies_[kind] && dust_.column_at(kind, cell) > 0) return false;
  }
  return context_.matter.grey().opacity(cell).absorption == 0;
}

// Its inverse is the slope of T^4 over the other mean, against T^4.
double ThickCells::rosseland(std::int64_t cell, double temperature) const {
  constexpr double kStep = 1.05;
  const double own = rough_extinction(cell, rung_of(temperature));
  const double change = std::log(own / rough_extinction(cell, rung_of(kStep * temperature)));
  return own > 0 ? own / std::max(1 + change / (4 * std::log(kStep)), 0.1) : 0;
}

std::vector<bool> ThickCells::diffusive(const Diffusion& diffusion,
                                        const NodeBuffer<float>& depths) const {
  std::vector<bool> found;
  for (std::int64_t cell = context_.partition.own().begin; cell < context_.partition.own().end;
       ++cell) {
    const double own = diffusion.extinction[cell].scattering;
    found.push_back(own > 0 && depths[cell] - own * reach_[cell] > kDiffusive && conserves(cell));
  }
  return found;
}

// 0 for a cell in which a walk would gain or lose light.
double ThickCells::walk_extinction(std::int64_t cell, Rung rung, double rough) const {
  if (!conserves(cell)) return 0;
  const double grey = grey_transport(cell);
  int media = grey > 0 ? 1 : 0;
  for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
    media += dust_.column_at(kind, cell) > 0 ? 1 : 0;
  }
  if (media == 1) return rough;
  const float* const below = &planck_[rung.below * groups_];
  double free_path = 0;
  for (std::int32_t g = 0; g < groups_; ++g) {
    const double share = (1 - rung.beyond) * below[g] + rung.beyond * below[groups_ + g];
    double transport = grey;
    for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
      transport += dust_.column_at(kind, cell) * transport_of(dust_.optics_of(kind, g));
    }
    if (share > 0) free_path += share / transport;
  }
  return 1 / free_path;
}

Diffusion ThickCells::diffusion(const std::vector<NodeBuffer<float>>& temperatures) const {
  Diffusion found;
  found.extinction = by_cell<Opacity>(context_, 1, [&](std::int64_t cell) {
    return Opacity{0, static_cast<float>(rough_extinction(cell, rung_in(cell, temperatures)))};
  });
  if (!context_.method.random_walk) return found;
  std::atomic<bool> any{false};
  const NodeBuffer<float> for_walk = by_cell<float>(context_, 1, [&](std::int64_t cell) {
    const double rough = found.extinction[cell].scattering;
    if (rough * reach_[cell] < kLeastJumpDepth) return 0.0F;
    any.store(true, std::memory_order_relaxed);
    return static_cast<float>(walk_extinction(cell, rung_in(cell, temperatures), rough));
  });
  if (!context_.ranks().any(any)) return found;
  found.for_walk = for_walk;
  found.planck_opacity = by_cell<float>(context_, dust_.kind_count, [&](std::int64_t entry) {
    const std::int64_t cell = entry / dust_.kind_count;
    if (for_walk[cell] == 0) return 0.0F;
    const auto kind = static_cast<std::int32_t>(entry % dust_.kind_count);
    return static_cast<float>(std::max(means(kind, rung_in(cell, temperatures)).absorption, 0.0));
  });
  return found;
}

// In proportion to the depth of a cell's wall, where packets come in.
NodeBuffer<float> ThickCells::thinning(const Diffusion& diffusion,
                                       const NodeBuffer<float>& depths) const {
  std::atomic<bool> deep{false};
  const NodeBuffer<float> density = by_cell<float>(context_, 1, [&](std::int64_t cell) {
    const double depth = depths[cell] - diffusion.extinction[cell].scattering * reach_[cell];
    if (depth <= kShallow) return 1.0F;
    deep.store(true, std::memory_order_relaxed);
    return static_cast<float>(coarsened(kShallow / depth));
  });
  return context_.ranks().any(deep) ? density : NodeBuffer<float>();
}

// Deep down, the flux fixes the light's energy over the extinction chi. So the heating goes as
// kappa chi at the temperature that was assumed, and the emission as kappa T^4 at the new one.
double ThickCells::feedback(std::int32_t kind, double temperature, double depth) const {
  constexpr double kMostFeedback = 0.75;
  const std::int64_t rung = rung_of(temperature).below;
  const Means cold = means_[rung * dust_.kind_count + kind];
  const Means warm = means_[(rung + 1) * dust_.kind_count + kind];
  const double absorbing = kRungsPerLog * std::log(warm.absorption / cold.absorption);
  const double trapping = kRungsPerLog * std::log(cold.free_path / warm.free_path);
  const double deep = (absorbing + trapping) / (4 + absorbing);
  return deep > 0 ? std::min(deep, kMostFeedback) * depth / (1 + depth) : 0;
}

}  // namespace amplux
