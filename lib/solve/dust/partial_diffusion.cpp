#include "solve/dust/partial_diffusion.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/constants.hpp"
#include "numerics/diffusion_system.hpp"

namespace amplux {
namespace {

// What one packet that gets beneath a skin scores there, roughly. It is the least error of a skin.
constexpr double kScoreOfPacket = 6;
// An iteration hands on up to a quarter of the noise of a skin, through chi.
constexpr double kSkinFeedback = 1.3;
// The relative error of the lit area, from its rays and from its edges.
constexpr double kAreaError = 0.07;
// That of the change in T^4 from a lit wall to the mean of its cell, which is a single finite
// volume.
constexpr double kVolumeError = 0.2;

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
  return has_skin(region, cell) &&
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
      for (const Face& face : owner.faces_.of(cell)) {
        const bool lit = is_lit(region, cell, face);
        if (!lit && !is_known(face.neighbour)) continue;
        take(cell);
        hottest_ = std::max(hottest_, lit ? std::sqrt(std::sqrt(states[cell].skin))
                                          : states[face.neighbour].temperature);
      }
    }
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
    for (std::size_t node = 0; node < cells_.size(); ++node) {
      for (const Face& face : owner.faces_.of(cells_[node])) {
        if (is_unknown(face.neighbour)) take(face.neighbour);
      }
    }
  }

  // False if no boundary value is above 0 K, or if the solution failed or was cancelled.
  bool solve(bool with_errors) {
    if (hottest_ == 0) return false;
    for (const std::int32_t cell : cells_) {
      const auto last = owner_.last_.find(cell);
      u_.push_back(fourth_power(last == owner_.last_.end() ? 0.1 : last->second / hottest_));
    }
    errors_.assign(cells_.size(), 0);
    DiffusionSystem system;
    std::vector<double> inflow;
    std::vector<double> noise;
    bool steady = false;
    for (int round = 0; round < kMostRounds && !steady; ++round) {
      const std::vector<double> before = u_;
      connect(system, inflow, noise);
      if (!system.solve(inflow, u_, owner_.faces_.cancelled())) return false;
      const auto close = [](double a, double b) { return std::fabs(b - a) <= 4 * kSteady * b; };
      steady = std::equal(before.begin(), before.end(), u_.begin(), close);
    }
    if (!with_errors) return true;
    if (!system.solve(noise, errors_, owner_.faces_.cancelled())) return false;
    for (std::size_t node = 0; node < cells_.size(); ++node) {
      const CellState& state = states_[cells_[node]];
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
  bool is_unknown(std::int32_t cell) const {
    return cell != kNoCell && states_[cell].is_unknown != 0;
  }
  bool is_known(std::int32_t cell) const {
    return cell != kNoCell && states_[cell].is_unknown == 0 && is_finite(states_[cell].temperature);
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
    // A face between transparent cells must not conduct without bound.
    constexpr double kLeastTau = 1e-3;
    const double tau = extinction * norm(grid.center(cell) - grid.center(face.neighbour));
    return face.area / std::max(tau, kLeastTau);
  }

  // The same from the centre of a cell to a lit face.
  double conductance_to_skin(std::int32_t cell, const Face& face, double temperature) const {
    const double across =
        std::min(owner_.context_.grid.volume(cell) / face.area, owner_.thick_.width(cell));
    return face.area / std::max(owner_.thick_.rosseland(cell, temperature) * across / 2, kSkinTop);
  }

  // Sets up the system at the present temperatures. `noise` is the inflow that gives the errors of
  // u.
  void connect(DiffusionSystem& system, std::vector<double>& inflow,
               std::vector<double>& noise) const {
    const Model& model = owner_.context_.model;
    const double per_watt =
        3 / (4 * kStefanBoltzmann * fourth_power(hottest_) * std::pow(model.metres(), 2));
    system = {{}, std::vector<double>(cells_.size())};
    inflow = noise = system.leaks;
    for (std::size_t node = 0; node < cells_.size(); ++node) {
      const std::int32_t cell = cells_[node];
      const double own = temperature(node).value;
      for (std::size_t kind = 0; kind < model.dust.size(); ++kind) {
        inflow[node] += per_watt * owner_.equilibrium_.host_heating(kind, cell);
      }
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
          if (u > 0) noise[node] += leak * 4 * u * std::min(other.error / other.temperature, 1.0);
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
};

// A stream F through the wall of a deep cell in equilibrium has sigma T^4 = F, and the lines of
// score_skin() give it the score F A (kSkinBottom - kSkinTop), where A is the lit area.
PartialDiffusion::CellState PartialDiffusion::state_of(std::int32_t cell,
                                                       const DiffusionRegion& region,
                                                       const Tracks& tracks,
                                                       Temperatures& temperatures) const {
  const std::size_t kinds = context_.model.dust.size();
  const std::int64_t i = cell - context_.partition.own().begin;
  const Estimate& heating = tracks.heating[i * kinds];
  const Estimate own = temperatures[i * kinds];
  const bool noisy = region.diffusive[i] && heating.error > kNoisyHeating * heating.value;
  CellState state{own.value, own.error, noisy ? 1.0 : 0.0, 0, 0};
  if (!has_skin(region, cell)) return state;
  double area = 0;
  for (const Face& face : faces_.of(cell)) area += is_lit(region, cell, face) ? face.area : 0;
  if (area == 0 || tracks.skins.empty()) return state;

  const double per_score =
      context_.emitters.launched_power() /
      (kStefanBoltzmann * area * std::pow(context_.model.metres(), 2) * (kSkinBottom - kSkinTop));
  const Estimate skin = tracks.skins[i].times(per_score);
  const double noise =
      std::hypot(std::min(skin.error, skin.value),
                 per_score * kScoreOfPacket / static_cast<double>(tracks.histories));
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
                                                 const Tracks& tracks, Temperatures& temperatures,
                                                 bool with_errors) {
  const std::size_t kinds = context_.model.dust.size();
  const Range own = context_.partition.own();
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
      out[cell - own.begin] = state_of(cell, region, tracks, temperatures);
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
