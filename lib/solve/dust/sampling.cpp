#include "solve/dust/sampling.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "exec/cancel.hpp"
#include "numerics/host_loops.hpp"

namespace amplux {
namespace {

// The most that cells which no packet reached may hold of the mass, in a result that is converged.
constexpr double kMostUnreachedMass = 0.01;

// In packets through a cell: those from which on its error is trusted, the most that it may lack by
// chance, and a score so faint that it says nothing.
constexpr double kManyPackets = 10, kUnseenPackets = 3, kFaintPacket = 0.1;
// The relative error of the heating from four equal scores.
constexpr double kErrorOfFewPackets = 0.5;

bool is_unreached(const Estimate& temperature) {
  return temperature.value == 0 && temperature.error > 0;
}

// A sum over cells, and the cell that adds most to it.
struct Blame {
  double sum = 0, most = 0;
  std::int64_t cell = 0;

  void add(const Blame& other) {
    sum += other.sum;
    if (other.most <= most) return;
    most = other.most;
    cell = other.cell;
  }
};

// Calls visit(cell, kind, temperature, mass) for the dust in this rank's share of the cells.
template <class Visit>
void for_all_dust(const RunContext& context, const Temperatures& found, const Visit& visit) {
  const std::size_t kinds = context.model.dust.size();
  const Range share = context.partition.share();
  for (std::int64_t cell = share.begin; cell < share.end; ++cell) {
    for (std::size_t kind = 0; kind < kinds; ++kind) {
      const double mass = context.model.dust_mass(kind, cell);
      if (mass > 0)
        visit(cell, kind, found[(cell - context.partition.own().begin) * kinds + kind], mass);
    }
  }
}

// A nearby cell in each direction of the three axes, or kNoCell.
using Neighbours = std::array<std::int32_t, 6>;

Neighbours neighbours_of(const Grid& grid, std::int32_t cell) {
  const Vec3 middle = grid.view().point_in(cell, {0.5, 0.5, 0.5});
  const double first = 1.5 * std::max(grid.view().clearance(cell, middle), 1e-15);
  Neighbours found{};
  for (int way = 0; way < 6; ++way) {
    Vec3 step;
    step[way / 2] = way % 2 == 0 ? first : -first;
    found[way] = kNoCell;
    for (; found[way] == kNoCell && grid.bounds().contains(middle + step); step = 2.0 * step) {
      const std::int32_t other = grid.view().locate(middle + step);
      if (other != cell) found[way] = other;
    }
  }
  return found;
}

// The mean of those of the neighbours' temperatures that are above 0, or else 0.
template <class Values>
double mean_of(const Neighbours& neighbours, const Values& temperatures) {
  double sum = 0;
  double count = 0;
  for (const std::int32_t other : neighbours) {
    if (other == kNoCell || temperatures[other] <= 0) continue;
    sum += temperatures[other];
    count += 1;
  }
  return count > 0 ? sum / count : 0;
}

constexpr float kUnreached = -1;

// The temperatures of one kind in all cells: kUnreached where is_missing(entry), or 0 for one that
// its table does not allow.
template <class IsMissing>
NodeBuffer<float> gather_kind(const RunContext& context, const RadiativeEquilibrium& equilibrium,
                              const Temperatures& found, std::size_t kind,
                              const IsMissing& is_missing) {
  const std::size_t kinds = context.model.dust.size();
  return context.partition.gather<float>("the temperatures", [&](float* out) {
    for (std::int64_t i = 0; i < context.partition.own().size(); ++i) {
      const Estimate& own = found[i * kinds + kind];
      const double allowed = own.value <= equilibrium.limit(kind) ? own.value : 0;
      out[i] = is_missing(i * kinds + kind) ? kUnreached : static_cast<float>(allowed);
    }
  });
}

// Replaces each kUnreached by the mean of its neighbours, inwards from the cells that were reached.
// Any that have no path to those take the mean of all.
std::vector<float> spread_inwards(const RunContext& context, const NodeBuffer<float>& known) {
  std::vector<float> all(known.data(), known.data() + known.size());
  std::vector<std::pair<std::int32_t, Neighbours>> left;
  double sum = 0;
  double count = 0;
  context.partition.in_order([&](std::int64_t cell) {
    if (all[cell] == kUnreached) left.emplace_back(static_cast<std::int32_t>(cell), Neighbours{});
    sum += std::max(all[cell], 0.0F);
    count += all[cell] > 0 ? 1 : 0;
  });
  for_each_index("amplux::neighbours", static_cast<std::int64_t>(left.size()),
                 context.options.threads,
                 [&](auto i) { left[i].second = neighbours_of(context.grid, left[i].first); });
  for (std::size_t before = 0; left.size() != before; std::reverse(left.begin(), left.end())) {
    cancellation_point();
    before = left.size();
    for (const auto& [cell, neighbours] : left)
      all[cell] = static_cast<float>(mean_of(neighbours, all));
    const auto is_filled = [&](const auto& one) { return all[one.first] > 0; };
    left.erase(std::remove_if(left.begin(), left.end(), is_filled), left.end());
  }
  for (const auto& one : left) all[one.first] = count > 0 ? static_cast<float>(sum / count) : 0;
  return all;
}

// Whether a cell lies within a sphere that launches are aimed at.
bool is_aimed_at(const RunContext& context, std::int32_t cell) {
  const EmittersView sources = context.emitters.view();
  return std::any_of(sources.aims, sources.aims + sources.aim_count, [&](const Aim& aim) {
    for (int corner = 0; corner < 8; ++corner) {
      const Vec3 part{corner % 2 == 0 ? 0.01 : 0.99, corner % 4 < 2 ? 0.01 : 0.99,
                      corner < 4 ? 0.01 : 0.99};
      if (norm(context.grid.view().point_in(cell, part) - aim.sphere.center) > aim.sphere.radius)
        return false;
    }
    return true;
  });
}

// Doubt::unaimed of such a cell. That light has met dust, so its share is about that of the power
// which dust absorbs, with a margin for scattering and for bright dust nearby. The margin is a
// choice, and a larger one only widens errors.
float unaimed_share(const RunContext& context, const Powers& heating) {
  constexpr double kMargin = 30;
  if (context.emitters.view().aim_count == 0 || context.matter.grey().traits() != 0 ||
      !context.model.boundaries.are_plain())
    return 1;
  double absorbed = 0;
  for_all_dust(context, heating, [&](std::int64_t, std::size_t, const Estimate& own, double mass) {
    absorbed += own.value * mass;
  });
  context.ranks().allreduce_sum(&absorbed, 1);
  return static_cast<float>(std::min(kMargin * absorbed / context.emitters.launched_power(), 1.0));
}

}  // namespace

std::vector<Doubt> widen_errors(const RunContext& context, const RadiativeEquilibrium& equilibrium,
                                const Powers& heating, const std::vector<double>& one_packet,
                                std::int64_t most_cells, Temperatures& found) {
  const std::size_t kinds = context.model.dust.size();
  const Range own = context.partition.own();
  const auto packets = [&](std::size_t entry, double temperature) {
    return (temperature * temperature) * (temperature * temperature) / one_packet[entry / kinds];
  };
  const auto is_noisy = [&](std::size_t entry) {
    return heating[entry].error > kErrorOfFewPackets * heating[entry].value;
  };
  const auto has_few = [&](std::size_t entry) {
    return one_packet[entry / kinds] > 0 &&
           (is_noisy(entry) || packets(entry, found[entry].value) < kManyPackets);
  };
  const float unaimed = unaimed_share(context, heating);
  std::vector<Doubt> doubts(found.size());
  for (std::size_t kind = 0; kind < kinds; ++kind) {
    const NodeBuffer<float> known = gather_kind(context, equilibrium, found, kind, has_few);
    const auto few = std::count(known.data(), known.data() + known.size(), kUnreached);
    if (few == 0 || few > most_cells) continue;
    const std::vector<float> all = spread_inwards(context, known);
    for (std::int64_t i = 0; i < own.size(); ++i) {
      const std::size_t entry = i * kinds + kind;
      if (!has_few(entry)) continue;
      Estimate& temperature = found[entry];
      Doubt& doubt = doubts[entry];
      doubt.nearby = all[own.begin + i];
      const double seen = packets(entry, temperature.value);
      if (unaimed < 1 && !is_noisy(entry) &&
          is_aimed_at(context, static_cast<std::int32_t>(own.begin + i)))
        doubt.unaimed = unaimed;
      const double unseen = std::min(kUnseenPackets, doubt.unaimed * packets(entry, doubt.nearby));
      const double most = std::sqrt(std::sqrt((seen + unseen) * one_packet[i]));
      doubt.warmest = std::min(doubt.nearby, static_cast<float>(most));
      const double lack = doubt.warmest - temperature.value;
      doubt.is_widened = lack / 2 > temperature.error;
      temperature.error = std::max(temperature.error, lack / 2);
      const bool is_faint =
          seen < kFaintPacket && lack > (is_noisy(entry) ? 0 : temperature.value / 2);
      doubt.is_too_small =
          doubt.nearby > 0 && (is_faint || is_noisy(entry)) && packets(entry, doubt.nearby) < 1;
      doubt.is_unsampled = doubt.is_too_small || is_faint;
    }
  }
  return doubts;
}

void discard_unsampled(const RunContext& context, const std::vector<Doubt>& doubts,
                       Temperatures& found) {
  const std::size_t kinds = context.model.dust.size();
  std::array<Blame, 2> masses{};
  for_all_dust(context, found,
               [&](std::int64_t cell, std::size_t kind, const Estimate& own, double mass) {
                 const Doubt& doubt = doubts[(cell - context.partition.own().begin) * kinds + kind];
                 if (doubt.is_unsampled || is_unreached(own)) masses[0].sum += mass;
                 masses[1].sum += mass;
               });
  context.ranks().allreduce(masses.data(), 2);
  if (masses[0].sum > kMostUnreachedMass * masses[1].sum) return;
  for (std::size_t entry = 0; entry < found.size(); ++entry) {
    if (doubts[entry].is_unsampled) found[entry] = {0, kInfinity, 0};
  }
}

void fill_unreached_cells(const RunContext& context, const RadiativeEquilibrium& equilibrium,
                          std::int64_t done, Temperatures& found) {
  if (!context.ranks().any(std::any_of(found.begin(), found.end(), is_unreached))) return;
  std::array<Blame, 2> masses{};
  auto& [unreached, all_dust] = masses;
  for_all_dust(context, found,
               [&](std::int64_t cell, std::size_t, const Estimate& own, double mass) {
                 masses[1].add({mass, mass, cell});
                 if (is_unreached(own)) masses[0].add({mass, mass, cell});
               });
  context.ranks().allreduce(masses.data(), 2);
  if (unreached.sum > kMostUnreachedMass * all_dust.sum) {
    context.log.failed_audit(
        "no packet reached the cells that hold ", 100 * unreached.sum / all_dust.sum,
        "% of the dust, above all cell ", context.partition.name_of(unreached.cell),
        "; they have 0 K with an infinite error, and emit nothing; follow more "
        "histories, or take out the dust that no light can reach");
    return;
  }
  // A call that was stopped is not converged, and must return soon.
  if (context.monitor.stop()) return;
  const std::size_t kinds = context.model.dust.size();
  const Range own = context.partition.own();
  for (std::size_t kind = 0; kind < kinds; ++kind) {
    const auto is_missing = [&](std::size_t entry) { return is_unreached(found[entry]); };
    const NodeBuffer<float> known = gather_kind(context, equilibrium, found, kind, is_missing);
    std::vector<float> all;
    if (!context.monitor.unless_stopped(done, [&] { all = spread_inwards(context, known); }))
      return;
    for (std::int64_t i = 0; i < own.size(); ++i) {
      const double guess = all[own.begin + i];
      Estimate& temperature = found[i * kinds + kind];
      if (is_unreached(temperature) && guess > 0) temperature = {guess, guess, 0};
    }
  }
}

bool is_precise(const RunContext& context, const Temperatures& found) {
  Summary reached;
  for_all_dust(context, found, [&](std::int64_t, std::size_t, const Estimate& own, double) {
    if (!is_unreached(own)) reached.add(Estimate{own.value, own.error, 0});
  });
  context.ranks().allreduce(&reached);
  return reached.meets(kConvergenceLimit);
}

void audit_weighted_errors(const RunContext& context, const Temperatures& found) {
  struct Weighted {
    double weights = 0;
    Blame errors;

    void add(const Weighted& other) {
      weights += other.weights;
      errors.add(other.errors);
    }
  };
  std::array<Weighted, 2> sums{};
  for_all_dust(
      context, found, [&](std::int64_t cell, std::size_t kind, const Estimate& own, double mass) {
        if (own.value == 0) return;
        const std::array weights{mass, mass * context.params.spectra[kind].power(own.value)};
        for (std::size_t i = 0; i < sums.size(); ++i) {
          const double error = weights[i] * std::min(own.relative_error(), 1.0);
          sums[i].add({weights[i], {error, error, cell}});
        }
      });
  context.ranks().allreduce(sums.data(), 2);
  for (std::size_t i = 0; i < sums.size(); ++i) {
    if (sums[i].errors.sum <= kConvergenceLimit * sums[i].weights) continue;
    context.log.failed_audit("too few packets reached the cells that hold much of the dust's ",
                             i == 0 ? "mass" : "emission", ", above all cell ",
                             context.partition.name_of(sums[i].errors.cell),
                             "; their temperatures are uncertain by ",
                             100 * sums[i].errors.sum / sums[i].weights,
                             "%, and are more likely too low than too high; follow more histories");
    return;
  }
}

}  // namespace amplux
