#include "solve/variance/escape_depth.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace amplux {
namespace {

// Dust at less depth hardly meets its own light again.
constexpr double kThin = 0.1;

// Escape is judged in at most this many groups of wavelength.
constexpr int kMostProbes = 16;

// The launches that keep their plain shares, which bounds the harm of a poor judgement.
constexpr double kPlainShare = 0.25;

// The diagonals and the axes, but none along which the model has no end.
std::vector<Direction> ways_out(const Boundaries& boundaries) {
  std::vector<Direction> ways;
  for (int way = 0; way < 14; ++way) {
    Vec3 along;
    bool ends = false;
    for (int axis = 0; axis < 3; ++axis) {
      const int up = way < 6 ? way % 2 : ((way - 6) >> axis) % 2;
      along[axis] = way >= 6 || 2 - way / 2 == axis ? 1 - 2 * up : 0;
      ends = ends || (along[axis] != 0 && !boundaries.repeats(axis));
    }
    if (ends) ways.push_back(to_direction((1 / norm(along)) * along));
  }
  return ways;
}

// The rate at which light dies out with depth: that of diffusion, unless the extinction is less.
double decay_of(const GroupOptics& optics) {
  const double absorption = optics.absorption;
  const double transport = absorption + (1.0 - optics.asymmetry) * optics.scattering;
  return std::min(std::sqrt(3 * absorption * transport), absorption + optics.scattering);
}

// About what share of a cell's light gets out, in a few groups.
class Escape {
 public:
  explicit Escape(const RunContext& context)
      : dust_(context.matter.dust()),
        groups_(context.params.groups.continuum()),
        reach_(reach_of_cells(context)) {
    for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
      Cover& cover = covers_.emplace_back();
      for (int probe = 0; probe < probes(); ++probe) {
        cover.decay[probe] = decay_of(dust_.optics_of(kind, group(probe)));
      }
      const double most = *std::max_element(cover.decay.begin(), cover.decay.end());
      for (double& decay : cover.decay) decay = most > 0 ? decay / most : 0;
      cover.extinction = by_cell<Opacity>(context, 1, [&](std::int64_t cell) {
        return Opacity{0, static_cast<float>(most * dust_.column_at(kind, cell))};
      });
      cover.depths = least_depths(context, cover.extinction, reach_);
    }
  }

  int probes() const { return std::min(kMostProbes, groups_); }
  std::int32_t group(int probe) const {
    return static_cast<std::int32_t>((probe + 0.5) * groups_ / probes());
  }

  // Of the cell itself, only a skin shines.
  double share(std::int64_t cell, int probe) const {
    double own = 0;
    double above = 0;
    for (const Cover& cover : covers_) {
      const double to_wall = cover.extinction[cell].scattering * reach_[cell];
      own += cover.decay[probe] * to_wall;
      above += cover.decay[probe] * std::max(cover.depths[cell] - to_wall, 0.0);
    }
    return std::exp(-above) / (1 + 2 * own);
  }

 private:
  // What one kind of dust hides, in its most opaque probe.
  struct Cover {
    NodeBuffer<Opacity> extinction;
    NodeBuffer<float> depths;
    std::array<double, kMostProbes> decay{};  // over that in this probe
  };

  MixtureView dust_;
  std::int32_t groups_;
  NodeBuffer<float> reach_;
  std::vector<Cover> covers_;
};

// Each probe gets the same number of launches, however faint it is.
ThermalSource favour_escape(const RunContext& context, const Escape& escape, ThermalSource glow) {
  const ThermalView& thermal = *glow.thermal;
  const double* const plain = glow.cells.shares();
  const auto emitted = [&](std::int64_t cell, int probe) {
    const ThermalGroup group = thermal.groups[escape.group(probe)];
    return glow.masses[cell] * group.scale / std::expm1(group.quantum / thermal.temperature[cell]);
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
  double all_escaping = 0;
  double lit = 0;
  for (const double light : escaping) {
    all_escaping += light;
    lit += light > 0 ? 1 : 0;
  }
  if (lit == 0) return glow;
  glow.prominence = all_escaping / all_emitted;
  glow.cells =
      VolumeSource(context.partition, by_cell<double>(context, 1, [&](std::int64_t cell) {
                     double share = 0;
                     for (int probe = 0; plain[cell] > 0 && probe < escape.probes(); ++probe) {
                       if (escaping[probe] == 0) continue;
                       share += emitted(cell, probe) * escape.share(cell, probe) / escaping[probe];
                     }
                     // No cell that glows may round to 0.
                     return std::max(plain[cell] * kPlainShare + (1 - kPlainShare) * share / lit,
                                     plain[cell] > 0 ? 0x1p-1000 : 0);
                   }));
  return glow;
}

}  // namespace

NodeBuffer<float> reach_of_cells(const RunContext& context) {
  return by_cell<float>(context, 1, [&](std::int64_t cell) {
    if (context.grid.volume(cell) == 0) return 0.0F;
    return static_cast<float>(
        context.grid.view().clearance(static_cast<std::int32_t>(cell), context.grid.center(cell)));
  });
}

NodeBuffer<float> least_depths(const RunContext& context, const NodeBuffer<Opacity>& extinction,
                               const NodeBuffer<float>& reach) {
  constexpr std::int64_t kCellsAtOnce = 1 << 16;
  KernelArgs args = context.args({}, kPilotStreams);
  args.scene.dust = {};
  args.scene.medium.opacity = extinction.data();
  const std::vector<Direction> ways = ways_out(context.model.boundaries);
  const Opacity* const first_cell = extinction.data();
  const double size = norm(context.grid.bounds().upper - context.grid.bounds().lower);
  const bool is_clear = std::all_of(first_cell, first_cell + context.grid.cells(),
                                    [=](Opacity cell) { return cell.scattering * size < kThin; });
  const auto fill = [&](float* out, Range cells) {
    const Buffer<SourceSite> sites("the thick cells", std::min(kCellsAtOnce, cells.size()));
    for (std::int64_t first = cells.begin; first < cells.end; first += kCellsAtOnce) {
      std::int64_t count = 0;
      for (std::int64_t cell = first; cell < std::min(first + kCellsAtOnce, cells.end); ++cell) {
        out[cell] = extinction[cell].scattering * reach[cell];
        if (is_clear || ways.empty() || context.grid.volume(cell) == 0) continue;
        const auto number = static_cast<std::int32_t>(cell);
        const Vec3 middle = context.grid.view().point_in(number, {0.5, 0.5, 0.5});
        sites[count++] = {middle, {}, number, PendingEvent::kKeep, kInfinity};
      }
      for (const Direction way : ways) {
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

bool is_worth_judging_escape(const RunContext& context, std::int64_t histories) {
  constexpr std::int64_t kHistoriesPerCell = 2;
  return histories >= kHistoriesPerCell * context.grid.cells() &&
         context.method.importance_sampling && !context.params.glows.empty() &&
         !context.cameras.all().empty() && !context.matter.has(Trait::kGain) &&
         !context.params.doppler;
}

std::vector<ThermalSource> glows_that_escape(const RunContext& context) {
  const Escape escape(context);
  std::vector<ThermalSource> glows;
  for (const ThermalSource& glow : context.params.glows)
    glows.push_back(favour_escape(context, escape, glow));
  return glows;
}

}  // namespace amplux
