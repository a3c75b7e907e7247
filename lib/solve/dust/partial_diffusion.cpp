#include "solve/dust/partial_diffusion.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/constants.hpp"
#include "exec/parallel.hpp"
#include "numerics/diffusion_system.hpp"

namespace amplux {
namespace {

// A cell whose heating has a larger relative error is left to diffusion.
constexpr double kNoisy = 0.1;

// The conductances depend on the temperatures, and are found again until those change by less than
// this share.
constexpr double kSteady = 0.01;
constexpr int kMostRounds = 12;

double fourth_power(double x) { return (x * x) * (x * x); }

}  // namespace

// The temperature of a cell's first kind of dust. At large optical depth, all kinds have the same.
struct CellState {
  double temperature, error;
  double is_unknown;  // 1 or 0; a double, since what ranks gather may have no padding
};

// The unknown cells that are connected to a known one, as the nodes of a DiffusionSystem. Its
// potential is u = (T / T_max)^4, where T_max is the hottest boundary value.
class PartialDiffusion::Zone {
 public:
  Zone(const PartialDiffusion& owner, const NodeBuffer<CellState>& states,
       const std::vector<std::int32_t>& unknown)
      : owner_(owner), states_(states) {
    for (const std::int32_t cell : unknown) {
      for (const Face& face : owner.faces_.at(cell)) {
        const CellState& other = states[face.neighbour];
        if (other.is_unknown != 0 || !is_finite(other.temperature)) continue;
        take(cell);
        hottest_ = std::max(hottest_, other.temperature);
      }
    }
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
    for (std::size_t node = 0; node < cells_.size(); ++node) {
      for (const Face& face : owner.faces_.at(cells_[node])) {
        if (states[face.neighbour].is_unknown != 0) take(face.neighbour);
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
      if (!system.solve(inflow, u_, owner_.cancelled_)) return false;
      const auto close = [](double a, double b) { return std::fabs(b - a) <= 4 * kSteady * b; };
      steady = std::equal(before.begin(), before.end(), u_.begin(), close);
    }
    return !with_errors || system.solve(noise, errors_, owner_.cancelled_);
  }

  const std::vector<std::int32_t>& cells() const { return cells_; }
  Estimate temperature(std::size_t node) const {
    const double value = hottest_ * std::sqrt(std::sqrt(std::max(u_[node], 0.0)));
    return {value, value > 0 ? value * std::max(errors_[node], 0.0) / (4 * u_[node]) : kInfinity,
            0};
  }

 private:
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
      for (const Face& face : owner_.faces_.at(cell)) {
        const CellState& other = states_[face.neighbour];
        if (other.is_unknown != 0) {
          // Each side has measured the face, and gives half.
          const std::size_t next = nodes_.at(face.neighbour);
          system.links.push_back(
              {node, next, 0.5 * conductance(cell, face, 0.5 * (own + temperature(next).value))});
        } else if (is_finite(other.temperature)) {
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
  const NodeBuffer<CellState>& states_;
  std::vector<std::int32_t> cells_;
  std::unordered_map<std::int32_t, std::size_t> nodes_;
  double hottest_ = 0;
  std::vector<double> u_, errors_;
};

bool PartialDiffusion::find_faces(const std::vector<std::int32_t>& cells) {
  constexpr std::size_t kCellsAtOnce = 1024;
  const int tasks = host_threads(context_.options.threads);
  for (auto next = cells.begin(); next != cells.end();) {
    if (cancelled_()) return false;
    std::vector<std::pair<std::int32_t, std::vector<Face>*>> missing;
    for (; next != cells.end() && missing.size() < kCellsAtOnce; ++next) {
      const auto [place, fresh] = faces_.try_emplace(*next);
      if (fresh) missing.emplace_back(*next, &place->second);
    }
    run_on_host("amplux::faces", tasks, [&](int task) {
      for (std::size_t i = task; i < missing.size(); i += tasks) {
        *missing[i].second = faces_of(context_.grid, missing[i].first);
      }
    });
  }
  return true;
}

std::vector<std::int64_t> PartialDiffusion::fill(const std::vector<bool>& deep,
                                                 const Powers& powers, Temperatures& temperatures,
                                                 bool with_errors) {
  const std::size_t kinds = context_.model.dust.size();
  const Range own = context_.partition.own();
  AMPLUX_EXPECT(static_cast<std::int64_t>(deep.size()) == own.size());
  const auto is_unknown = [&](std::int64_t i) {
    return deep[i] && powers[i * kinds].error > kNoisy * powers[i * kinds].value;
  };
  bool any = false;
  for (std::int64_t i = 0; i < own.size() && !any; ++i) any = is_unknown(i);
  if (!context_.ranks().any(any)) return {};
  const auto states = context_.partition.gather<CellState>("the temperatures", [&](CellState* out) {
    for (std::int64_t i = 0; i < own.size(); ++i) {
      const Estimate& first = temperatures[i * kinds];
      out[i] = {first.value, first.error, is_unknown(i) ? 1.0 : 0.0};
    }
  });
  std::vector<std::int32_t> unknown;
  context_.partition.in_order([&](std::int64_t cell) {
    if (states[cell].is_unknown != 0) unknown.push_back(static_cast<std::int32_t>(cell));
  });
  if (context_.ranks().any(!find_faces(unknown))) return {};

  Zone zone(*this, states, unknown);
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
