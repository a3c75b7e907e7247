#include "solve/variance/escape_depth.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/directions.hpp"

namespace amplux {
namespace {

// Dust at a smaller optical depth hardly meets its own light again.
constexpr double kThin = 0.1;

// Escape is estimated in at most this many wavelength groups, the probes.
constexpr int kMostProbes = 16;

// The share of the launches that stays unbiased, which bounds the harm of a poor estimate.
constexpr double kPlainShare = 0.25;

// The 6 directions of the axes and the 8 diagonals, without those that never meet an open face.
std::vector<Direction> ways_out(const Boundaries& boundaries) {
  std::vector<Direction> ways;
  for (int way = 0; way < kAxesAndDiagonals; ++way) {
    const Vec3 along = axis_or_diagonal(way);
    bool ends = false;
    for (int axis = 0; axis < 3; ++axis)
      ends = ends || (along[axis] != 0 && !boundaries.repeats(axis));
    if (ends) ways.push_back(to_direction(along));
  }
  return ways;
}

// The opacity with which light decays into the dust, in m^2/kg: that of diffusion theory, sqrt(3
// kappa (kappa + (1 - g) sigma)), or the extinction if that is less.
double decay_of(const GroupOptics& optics) {
  const double absorption = optics.absorption;
  return std::min(std::sqrt(3 * absorption * transport_of(optics)), absorption + optics.scattering);
}

// A rough chance that a cell's light escapes, in each probe: e^-tau_out / (1 + 2 tau_in). tau_in is
// the optical depth of decay from the cell's centre to its wall, and tau_out the least from there
// to the outside.
class EscapeProbability {
 public:
  explicit EscapeProbability(const RunContext& context)
      : dust_(context.matter.dust()),
        groups_(context.params.groups.continuum()),
        clearance_(cell_clearances(context)) {
    for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
      Obscuration& dust = by_kind_.emplace_back();
      for (int probe = 0; probe < probes(); ++probe) {
        dust.decay[probe] = decay_of(dust_.optics_of(kind, group(probe)));
      }
      const double most = *std::max_element(dust.decay.begin(), dust.decay.end());
      for (double& decay : dust.decay) decay = most > 0 ? decay / most : 0;
      dust.extinction = by_cell<Opacity>(context, 1, [&](std::int64_t cell) {
        return Opacity{0, static_cast<float>(most * dust_.column_at(kind, cell))};
      });
      dust.taus = least_optical_depths(context, dust.extinction, clearance_);
    }
  }

  int probes() const { return std::min(kMostProbes, groups_); }
  std::int32_t group(int probe) const {
    return static_cast<std::int32_t>((probe + 0.5) * groups_ / probes());
  }

  double share(std::int64_t cell, int probe) const {
    double own = 0;
    double above = 0;
    for (const Obscuration& dust : by_kind_) {
      const double to_wall = dust.extinction[cell].scattering * clearance_[cell];
      own += dust.decay[probe] * to_wall;
      above += dust.decay[probe] * std::max(dust.taus[cell] - to_wall, 0.0);
    }
    // Most of a slanting path from the centre of a thick cell lies in the cell itself.
    const bool is_thick = 2 * own >= kLeastWallBiasTau;
    return (is_thick && above < own ? 1 : std::exp(-above)) / (1 + 2 * own);
  }

  // The optical depth of decay across a cell, by its shortest way.
  double tau_across(std::int64_t cell, int probe) const {
    double sum = 0;
    for (const Obscuration& dust : by_kind_)
      sum += 2 * dust.decay[probe] * dust.extinction[cell].scattering * clearance_[cell];
    return sum;
  }

  // Whether far more dust lies between a cell and the outside than in the cell itself.
  bool is_buried(std::int64_t cell) const {
    constexpr double kMostSlant = 4;
    double own = 0;
    double all = 0;
    for (const Obscuration& dust : by_kind_) {
      own += dust.extinction[cell].scattering * clearance_[cell];
      all += dust.taus[cell];
    }
    return all > kMostSlant * own;
  }

 private:
  // The extinction and the least optical depths of one kind of dust, in its most opaque probe.
  struct Obscuration {
    NodeBuffer<Opacity> extinction;
    NodeBuffer<float> taus;
    std::array<double, kMostProbes> decay{};  // by probe, over that of the most opaque
  };

  MixtureView dust_;
  std::int32_t groups_;
  NodeBuffer<float> clearance_;
  std::vector<Obscuration> by_kind_;
};

// What a cell emits in a wavelength group, as a share of the source's luminosity.
double emitted_share(const ThermalSource& source, std::int64_t cell, std::int32_t group) {
  const ThermalGroup& spectrum = source.thermal->groups[group];
  return source.masses[cell] * spectrum.scale /
         std::expm1(spectrum.quantum / source.thermal->temperature[cell]);
}

// Biases a source's launches by emission times the chance of escape. Each probe gets the same
// number of them, however faint it is.
ThermalSource favour_escape(const RunContext& context, const EscapeProbability& escape,
                            ThermalSource source) {
  const double* const plain = source.cells.shares();
  const auto emitted = [&](std::int64_t cell, int probe) {
    return emitted_share(source, cell, escape.group(probe));
  };
  std::array<double, kMostProbes> escaping{};
  double all_emitted = 0;
  context.partition.in_order([&](std::int64_t cell) {
    for (int probe = 0; plain[cell] > 0 && probe < escape.probes(); ++probe) {
      const double light = emitted(cell, probe);
      all_emitted += light;
      escaping[probe] += light * escape.share(cell, probe);
    }
  });
  const auto lit = std::count_if(escaping.begin(), escaping.end(), [](double x) { return x > 0; });
  if (lit == 0) return source;
  source.launch_priority = std::accumulate(escaping.begin(), escaping.end(), 0.0) / all_emitted;
  const auto launches = [&](std::int64_t cell) {
    if (!(plain[cell] > 0)) return 0.0;
    double share = 0;
    for (int probe = 0; probe < escape.probes(); ++probe) {
      if (escaping[probe] == 0) continue;
      share += emitted(cell, probe) * escape.share(cell, probe) / escaping[probe];
    }
    // No cell that emits may round to 0.
    const double biased = (1 - kPlainShare) * share / static_cast<double>(lit);
    return std::max(plain[cell] * kPlainShare + biased, 0x1p-1000);
  };
  source.cells = VolumeSource(context.partition, by_cell<double>(context, 1, launches));
  if (source.taus.size() == 0) return source;
  // A buried cell is seen only where it is thin, and there uniform points are best.
  source.taus = by_cell<float>(context, 1, [&](std::int64_t cell) {
    return escape.is_buried(cell) ? 0.0F : source.taus[cell];
  });
  return source;
}

}  // namespace

NodeBuffer<float> cell_clearances(const RunContext& context) {
  return by_cell<float>(context, 1, [&](std::int64_t cell) {
    if (context.grid.volume(cell) == 0) return 0.0F;
    return static_cast<float>(
        context.grid.view().clearance(static_cast<std::int32_t>(cell), context.grid.center(cell)));
  });
}

NodeBuffer<float> least_optical_depths(const RunContext& context,
                                       const NodeBuffer<Opacity>& extinction,
                                       const NodeBuffer<float>& clearance) {
  constexpr std::int64_t kCellsAtOnce = 1 << 16;
  KernelArgs args = context.args({}, kPilotStreams);
  args.scene.dust = {};
  args.scene.medium.opacity = extinction.data();
  const std::vector<Direction> ways = ways_out(context.model.boundaries);
  const double size = norm(context.grid.bounds().upper - context.grid.bounds().lower);
  const bool is_clear = std::all_of(extinction.data(), extinction.data() + extinction.size(),
                                    [=](Opacity cell) { return cell.scattering * size < kThin; });
  const auto fill = [&](float* out, Range cells) {
    const Buffer<SourceSite> sites("the thick cells", std::min(kCellsAtOnce, cells.size()));
    for (std::int64_t first = cells.begin; first < cells.end; first += kCellsAtOnce) {
      std::int64_t count = 0;
      for (std::int64_t cell = first; cell < std::min(first + kCellsAtOnce, cells.end); ++cell) {
        out[cell] = extinction[cell].scattering * clearance[cell];
        if (is_clear || ways.empty() || context.grid.volume(cell) == 0) continue;
        const auto number = static_cast<std::int32_t>(cell);
        const Vec3 middle = context.grid.view().point_in(number, {0.5, 0.5, 0.5});
        sites[count++] = {middle, {}, number, PendingEvent::kKeep, kInfinity};
      }
      for (const Direction way : ways) {
        if (cells.size() > kCellsAtOnce) cancellation_point();
        for (std::int64_t i = 0; i < count; ++i) sites[i].direction = way;
        context.engine.run_sites(Task::kMeasureSites, args, sites.data(), count);
        for (std::int64_t i = 0; i < count; ++i)
          out[sites[i].cell] = static_cast<float>(sites[i].weight);
        const auto is_thin = [](const SourceSite& site) { return site.weight < kThin; };
        count = std::remove_if(sites.begin(), sites.begin() + count, is_thin) - sites.begin();
      }
      context.monitor.poll(0);
    }
  };
  return context.ranks().build<float>("the thick cells", context.grid.cells(), fill);
}

double least_optical_depth(const RunContext& context, const NodeBuffer<Opacity>& extinction,
                           Vec3 from) {
  double least = kInfinity;
  for (int way = 0; way < kAxesAndDiagonals; ++way) {
    const Vec3 along = axis_or_diagonal(way);
    const Exit exit = exit_from(context.grid.bounds(), from, along);
    if (!context.model.boundaries.is_open(exit.axis, exit.side)) continue;
    double tau = 0;
    context.grid.walk(from, to_direction(along), [&](std::int32_t cell, double, double length) {
      tau += length * extinction[cell].scattering;
    });
    least = std::min(least, tau);
  }
  return least;
}

std::vector<std::int64_t> bright_thick_cells(const RunContext& context, std::size_t most) {
  constexpr double kLeastShare = 0.1;
  const EscapeProbability escape(context);
  std::vector<std::pair<double, std::int64_t>> thick;
  double of_thick = 0;
  double of_all = 0;
  context.partition.in_order([&](std::int64_t cell) {
    double own = 0;
    for (const ThermalSource& source : context.params.thermal_sources) {
      for (int probe = 0; source.cells.shares()[cell] > 0 && probe < escape.probes(); ++probe) {
        const double light = source.luminosity * emitted_share(source, cell, escape.group(probe)) *
                             escape.share(cell, probe);
        of_all += light;
        own += escape.tau_across(cell, probe) > 1 ? light : 0;
      }
    }
    of_thick += own;
    if (own > 0) thick.emplace_back(own, cell);
  });
  std::vector<std::int64_t> cells;
  if (of_thick <= kLeastShare * of_all) return cells;
  std::stable_sort(thick.begin(), thick.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  for (const auto& [light, cell] : thick) {
    if (cells.size() < most && light >= kLeastShare * thick[0].first) cells.push_back(cell);
  }
  return cells;
}

bool is_worth_judging_escape(const RunContext& context, std::int64_t histories) {
  constexpr std::int64_t kHistoriesPerCell = 2;
  return histories >= kHistoriesPerCell * context.grid.cells() &&
         context.method.importance_sampling && !context.params.thermal_sources.empty() &&
         !context.cameras.all().empty() && !context.matter.has(Trait::kGain) &&
         !context.params.doppler;
}

std::vector<ThermalSource> biased_dust_sources(const RunContext& context) {
  const EscapeProbability escape(context);
  std::vector<ThermalSource> sources;
  for (const ThermalSource& source : context.params.thermal_sources)
    sources.push_back(favour_escape(context, escape, source));
  return sources;
}

}  // namespace amplux
