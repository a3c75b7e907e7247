#include "solve/dust/partial_diffusion.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/constants.hpp"
#include "numerics/diffusion_system.hpp"

namespace amplux {
namespace {

// The next four set only errors, and through those the cells that are left to diffusion.
//
// What one packet that gets beneath a skin scores there, roughly. It is the least error of a skin.
// The packets that enter a wall score kSkinBottom - kSkinTop on average, and about half get so
// deep.
constexpr double kScoreOfPacket = 2 * (kSkinBottom - kSkinTop);
// An iteration hands on up to a quarter of the noise of a skin, through chi: about 1 / (1 - 1 / 4).
constexpr double kSkinFeedback = 1.3;
// The relative error of the lit area: 5% from the rays of faces_of(), and as much again, in
// quadrature, allowed for its edges.
constexpr double kAreaError = 0.07;
// That of the change in T^4 from a lit wall to the mean of its cell, which is a single finite
// volume. It is an allowance, and not derived.
constexpr double kVolumeError = 0.2;

// A cell with a source in it keeps a heating up to this relative error: a finite volume gives the
// source's own part only to about its size.
constexpr double kNoisyHeatingBySource = 0.3;
// A skin with a smaller relative error rests on ten packets or more.
constexpr double kSampledSkin = 0.3;

// The conductances depend on the temperatures, and are found again until those change by less than
// this share.
constexpr double kSteady = 0.01;
constexpr int kMostRounds = 12;

double fourth_power(double x) { return (x * x) * (x * x); }

bool has_skin(const DiffusionRegion& region, std::int32_t cell) {
  return region.exposure.size() > 0 && region.exposure[cell] == Exposure::kSkin;
}

// Whether score_skin() measures the radiation beneath this face of the cell.
bool is_lit(const DiffusionRegion& region, std::int32_t cell, const Face& face) {
  return has_skin(region, cell) && !(face.is_on_hole && region.dark_hole > 0) &&
         (face.neighbour == kNoCell || region.exposure[face.neighbour] == Exposure::kShallow);
}

}  // namespace

// The temperature of a cell's first kind of dust. At large optical depth, all kinds have the same.
struct PartialDiffusion::CellState {
  double temperature, error;
  double is_unknown;        // 1 or 0; a double, since what ranks gather may have no padding
  double skin, skin_error;  // T^4 beneath its lit walls, in K^4
};

// The unknown cells that are connected to a known one, as the nodes of a DiffusionSystem. Its
// potential is u = (T / T_max)^4, where T_max is the hottest boundary value.
class PartialDiffusion::Zone {
 public:
  Zone(const PartialDiffusion& owner, const DiffusionRegion& region,
       const NodeBuffer<CellState>& states, const std::vector<std::int32_t>& unknown)
      : owner_(owner), region_(region), states_(states) {
    for (const std::int32_t cell : unknown) {
      if (gives_up()) return;
      for (const Face& face : owner.faces_.of(cell)) {
        const bool lit = is_lit(region, cell, face);
        if (!lit && !is_known(face.neighbour)) continue;
        take(cell);
        hottest_ = std::max(hottest_, lit ? std::sqrt(std::sqrt(states[cell].skin))
                                          : states[face.neighbour].temperature);
      }
    }
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
    for (std::size_t node = 0; node < cells_.size() && !gives_up(); ++node) {
      for (const Face& face : owner.faces_.of(cells_[node])) {
        if (is_unknown(face.neighbour)) take(face.neighbour);
      }
    }
  }

  // False if no boundary value is above 0 K, or if the solution failed or was cancelled.
  bool solve(bool with_errors) {
    if (hottest_ == 0 || is_cancelled_) return false;
    for (const std::int32_t cell : cells_) {
      const auto last = owner_.last_.find(cell);
      u_.push_back(fourth_power(last == owner_.last_.end() ? 0.1 : last->second / hottest_));
    }
    errors_.assign(cells_.size(), 0);
    DiffusionSystem system;
    std::vector<double> inflow;
    std::vector<double> noise;
    std::vector<double> before;
    bool steady = false;
    for (int round = 0; round < kMostRounds && !steady; ++round) {
      before = u_;
      connect(system, inflow, noise);
      if (is_cancelled_ || !system.solve(inflow, u_, owner_.faces_.cancelled())) return false;
      const auto close = [](double a, double b) { return std::fabs(b - a) <= 4 * kSteady * b; };
      steady = std::equal(before.begin(), before.end(), u_.begin(), close);
    }
    if (!with_errors) return true;
    if (!system.solve(noise, errors_, owner_.faces_.cancelled())) return false;
    for (std::size_t node = 0; node < cells_.size(); ++node) {
      const CellState& state = states_[cells_[node]];
      if (!steady) errors_[node] = std::hypot(errors_[node], u_[node] - before[node]);
      if (state.skin_error == 0) continue;
      errors_[node] = std::hypot(errors_[node],
                                 kVolumeError * (u_[node] - state.skin / fourth_power(hottest_)));
    }
    return true;
  }

  const std::vector<std::int32_t>& cells() const { return cells_; }
  Estimate temperature(std::size_t node) const {
    const double value = hottest_ * std::sqrt(std::sqrt(std::max(u_[node], 0.0)));
    return {value, value > 0 ? value * std::max(errors_[node], 0.0) / (4 * u_[node]) : kInfinity,
            0};
  }

 private:
  // Called for each cell of a long loop. It polls for a stop once in so many calls.
  bool gives_up() {
    constexpr std::int64_t kCellsPerPoll = 1024;
    if (++visits_ % kCellsPerPoll == 0 && owner_.faces_.cancelled()()) is_cancelled_ = true;
    return is_cancelled_;
  }

  bool is_unknown(std::int32_t cell) const {
    return cell != kNoCell && states_[cell].is_unknown != 0;
  }
  bool is_known(std::int32_t cell) const {
    return cell != kNoCell && states_[cell].is_unknown == 0 &&
           is_finite(states_[cell].temperature) &&
           (states_[cell].temperature > 0 || is_finite(states_[cell].error));
  }

  void take(std::int32_t cell) {
    if (nodes_.emplace(cell, cells_.size()).second) cells_.push_back(cell);
  }

  // A face's area over the Rosseland optical depth between the centres of its two cells. Each cell
  // has its volume's share of that distance.
  double conductance(std::int32_t cell, const Face& face, double temperature) const {
    const Grid& grid = owner_.context_.grid;
    const double share = grid.volume(cell) / (grid.volume(cell) + grid.volume(face.neighbour));
    const double extinction = share * owner_.thick_.rosseland(cell, temperature) +
                              (1 - share) * owner_.thick_.rosseland(face.neighbour, temperature);
    // A face between transparent cells must not conduct so much better than the way out that the
    // solver loses sight of that.
    const double least_tau =
        std::max(1e-3, 1e-4 * std::min(region_.wall_taus[cell], region_.wall_taus[face.neighbour]));
    const double tau = extinction * norm(grid.center(cell) - grid.center(face.neighbour));
    return face.area / std::max(tau, least_tau);
  }

  // The same from the centre of a cell to a lit face.
  double conductance_to_skin(std::int32_t cell, const Face& face, double temperature) const {
    const double across =
        std::min(owner_.context_.grid.volume(cell) / face.area, owner_.thick_.width(cell));
    return face.area / std::max(owner_.thick_.rosseland(cell, temperature) * across / 2, kSkinTop);
  }

  // Sets up the system at the present temperatures. `noise` is the inflow that gives the errors of
  // u.
  void connect(DiffusionSystem& system, std::vector<double>& inflow, std::vector<double>& noise) {
    const Model& model = owner_.context_.model;
    const double per_watt =
        3 / (4 * kStefanBoltzmann * fourth_power(hottest_) * std::pow(model.metres(), 2));
    system = {{}, std::vector<double>(cells_.size())};
    inflow = noise = system.leaks;
    for (std::size_t node = 0; node < cells_.size() && !gives_up(); ++node) {
      const std::int32_t cell = cells_[node];
      const double own = temperature(node).value;
      for (std::size_t kind = 0; kind < model.dust.size(); ++kind) {
        inflow[node] += per_watt * owner_.equilibrium_.host_heating(kind, cell);
      }
      const double from_sources = per_watt * owner_.source_power(cell, region_);
      inflow[node] += from_sources;
      noise[node] += from_sources;
      for (const Face& face : owner_.faces_.of(cell)) {
        if (is_lit(region_, cell, face)) {
          const CellState& state = states_[cell];
          const double leak =
              conductance_to_skin(cell, face, 0.5 * (own + std::sqrt(std::sqrt(state.skin))));
          system.leaks[node] += leak;
          inflow[node] += leak * state.skin / fourth_power(hottest_);
          noise[node] += leak * state.skin_error / fourth_power(hottest_);
        } else if (is_unknown(face.neighbour)) {
          // Each side has measured the face, and gives half.
          const std::size_t next = nodes_.at(face.neighbour);
          system.links.push_back(
              {node, next, 0.5 * conductance(cell, face, 0.5 * (own + temperature(next).value))});
        } else if (is_known(face.neighbour)) {
          const CellState& other = states_[face.neighbour];
          const double leak = conductance(cell, face, 0.5 * (own + other.temperature));
          const double u = fourth_power(other.temperature / hottest_);
          system.leaks[node] += leak;
          inflow[node] += leak * u;
          // The first term is d(T^4) = 4 T^3 dT. The second, (2 dT)^4 / 3, counts for a cell near
          // 0 K, which may lack all the light of T = 2 dT: that lack is taken as three errors.
          const double error = is_finite(other.error) ? other.error : other.temperature;
          if (u > 0) noise[node] += leak * 4 * u * std::min(error / other.temperature, 1.0);
          noise[node] += leak * fourth_power(2 * error / hottest_) / 3;
        }
      }
    }
  }

  const PartialDiffusion& owner_;
  const DiffusionRegion& region_;
  const NodeBuffer<CellState>& states_;
  std::vector<std::int32_t> cells_;
  std::unordered_map<std::int32_t, std::size_t> nodes_;
  double hottest_ = 0;
  std::vector<double> u_, errors_;
  std::int64_t visits_ = 0;
  bool is_cancelled_ = false;
};

std::unordered_map<std::int32_t, PartialDiffusion::PointPower> PartialDiffusion::point_powers()
    const {
  const Grid& grid = context_.grid;
  std::unordered_map<std::int32_t, PointPower> powers;
  const auto add = [&](const auto& source) {
    const std::int32_t cell = grid.cell_at(source.position);
    if (cell == kNoCell) return;
    const double own = std::max(grid.view().clearance(cell, source.position), 0.0);
    const double central = grid.view().clearance(cell, grid.center(cell));
    powers[cell].all += source.luminosity;
    powers[cell].weighted += source.luminosity * (own < central ? own / central : 1);
  };
  for (const PointSource& source : context_.sources.points()) add(source);
  for (const BeamSource& source : context_.sources.beams()) add(source);
  return powers;
}

double PartialDiffusion::source_power(std::int32_t cell, const DiffusionRegion& region) const {
  double power = 0;
  if (const auto points = points_.find(cell); points != points_.end())
    power = has_skin(region, cell) ? points->second.weighted : points->second.all;
  for (const VolumeSource& source : context_.sources.volumes())
    power += source.luminosity() > 0 ? source.luminosity() * source.shares()[cell] : 0;
  return power;
}

// A stream F through the wall of a deep cell in equilibrium has sigma T^4 = F, and the lines of
// score_skin() give it the score F A (kSkinBottom - kSkinTop), where A is the lit area.
PartialDiffusion::CellState PartialDiffusion::state_of(std::int32_t cell,
                                                       const DiffusionRegion& region,
                                                       const Tracks& tracks, const Doubt& doubt,
                                                       Temperatures& temperatures) const {
  const std::size_t kinds = context_.model.dust.size();
  const std::int64_t i = cell - context_.partition.own().begin;
  const Estimate& heating = tracks.heating[i * kinds];
  const Estimate own = temperatures[i * kinds];
  const double limit =
      region.diffusive[i] && source_power(cell, region) > 0 ? kNoisyHeatingBySource : kNoisyHeating;
  const bool noisy =
      region.diffusive[i] && (heating.error > limit * heating.value || doubt.is_widened);
  CellState state{own.value, own.error, noisy ? 1.0 : 0.0, 0, 0};
  // Otherwise a cell's own T^4 is the boundary value that has no bias, even if it is 0.
  if (doubt.is_too_small) state.temperature = doubt.nearby;
  if (doubt.is_too_small || (own.value == 0 && doubt.warmest > 0)) state.error = doubt.warmest / 2;
  if (!has_skin(region, cell)) return state;
  double area = 0;
  for (const Face& face : faces_.of(cell)) area += is_lit(region, cell, face) ? face.area : 0;
  if (area == 0 || tracks.skins.empty()) return state;

  const double per_score =
      context_.emitters.launched_power() /
      (kStefanBoltzmann * area * std::pow(context_.model.metres(), 2) * (kSkinBottom - kSkinTop));
  const Estimate skin = tracks.skins[i].times(per_score);
  double missed = per_score * kScoreOfPacket / static_cast<double>(tracks.histories);
  // Aimed packets may sample a skin that no other would reach. The others cannot make it warmer
  // than the cells nearby.
  if (doubt.nearby > 0 && skin.error < kSampledSkin * skin.value) {
    const double nearby = fourth_power(doubt.nearby);
    missed = std::min(missed, std::clamp(nearby - skin.value, 0.0, doubt.unaimed * nearby) / 2);
  }
  const double noise = std::hypot(std::min(skin.error, skin.value), missed);
  state.skin = skin.value;
  state.skin_error = std::hypot(kSkinFeedback * noise, kAreaError * skin.value);

  // One packet in tau walks to the centre, so the cell's own tracks have about this error, whether
  // or not its batches show it.
  const double tau = thick_.inner_tau(region.diffusion, cell);
  const double unseen = std::min(skin.value, noise * std::sqrt(tau / kOpaqueTau));
  const double u = fourth_power(own.value);
  const bool is_heated_within =
      u * (1 - 3 * heating.relative_error()) > state.skin + 3 * state.skin_error;
  state.is_unknown = !is_heated_within && (noisy || unseen > kNoisyHeating * u) ? 1 : 0;
  for (std::size_t kind = 0; state.is_unknown == 0 && u > 0 && kind < kinds; ++kind) {
    Estimate& kept = temperatures[i * kinds + kind];
    kept.error = std::max(kept.error, kept.value * unseen / (4 * u));
  }
  return state;
}

std::vector<std::int64_t> PartialDiffusion::fill(const DiffusionRegion& region,
                                                 const Tracks& tracks,
                                                 const std::vector<Doubt>& doubts,
                                                 Temperatures& temperatures, bool with_errors) {
  const std::size_t kinds = context_.model.dust.size();
  const Range own = context_.partition.own();
  if (!context_.method.random_walk) return {};
  AMPLUX_EXPECT(static_cast<std::int64_t>(region.diffusive.size()) == own.size());
  if (!context_.ranks().any(std::find(region.diffusive.begin(), region.diffusive.end(), true) !=
                            region.diffusive.end()))
    return {};
  std::vector<std::int32_t> skins;
  for (auto cell = static_cast<std::int32_t>(own.begin); cell < own.end; ++cell) {
    if (has_skin(region, cell)) skins.push_back(cell);
  }
  if (!faces_.find(skins)) return {};
  const auto states = context_.partition.gather<CellState>("the temperatures", [&](CellState* out) {
    for (auto cell = static_cast<std::int32_t>(own.begin); cell < own.end; ++cell)
      out[cell - own.begin] =
          state_of(cell, region, tracks, doubts[(cell - own.begin) * kinds], temperatures);
  });
  std::vector<std::int32_t> unknown;
  context_.partition.in_order([&](std::int64_t cell) {
    if (states[cell].is_unknown != 0) unknown.push_back(static_cast<std::int32_t>(cell));
  });
  if (unknown.empty() || !faces_.find(unknown)) return {};

  Zone zone(*this, region, states, unknown);
  if (context_.ranks().any(!zone.solve(with_errors))) return {};
  std::vector<std::int64_t> filled;
  for (std::size_t node = 0; node < zone.cells().size(); ++node) {
    const std::int64_t cell = zone.cells()[node];
    last_[zone.cells()[node]] = zone.temperature(node).value;
    if (cell < own.begin || cell >= own.end) continue;
    std::fill_n(&temperatures[(cell - own.begin) * kinds], kinds, zone.temperature(node));
    filled.push_back(cell);
  }
  return filled;
}

}  // namespace amplux
