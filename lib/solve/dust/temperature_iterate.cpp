#include "solve/dust/temperature_iterate.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "base/constants.hpp"
#include "solve/dust/sampling.hpp"

namespace amplux {
namespace {

// So many cells with few packets cost next to nothing.
constexpr std::int64_t kFewCells = 4096;

// Rounded to 0.1%: the last bits of a sum depend on the number of threads, and must not reach the
// histories.
float rounded_temperature(double value) {
  return value > 0 ? static_cast<float>(std::exp(std::round(1024 * std::log(value)) / 1024)) : 0.0F;
}

}  // namespace

TemperatureIterate::TemperatureIterate(const RunContext& context,
                                       const RadiativeEquilibrium& equilibrium,
                                       std::function<bool()> cancelled)
    : context_(context),
      equilibrium_(equilibrium),
      faces_(context, std::move(cancelled)),
      by_kind_(kinds_) {
  for (const Estimate& power : equilibrium.powers(CellTally())) powers_.push_back(power.value);
  diffused_.resize(powers_.size());
  for (std::size_t entry = 0; entry < powers_.size(); ++entry) {
    const DustState& dust = context.model.dust[entry % kinds_];
    const NodeBuffer<float>& given =
        dust.mean_temperature.size() > 0 ? dust.mean_temperature : dust.temperature;
    if (given.size() > 0 && given[cell_of(entry)] != 0) assume(entry, given[cell_of(entry)]);
  }
  publish();
}

void TemperatureIterate::assume(std::size_t entry, double temperature) {
  const std::size_t kind = entry % kinds_;
  powers_[entry] =
      context_.params.spectra[kind].power(std::min(temperature, equilibrium_.limit(kind)));
}

Powers TemperatureIterate::powers() const {
  Powers all;
  for (const double power : powers_) all.push_back({power, 0, 0});
  return all;
}

void TemperatureIterate::relax(const Powers& latest, double relaxation, const Tracks& mean,
                               std::int64_t batches) {
  AMPLUX_EXPECT(latest.size() == powers_.size() && relaxation > 0 && relaxation <= 1);
  if (batches > 1 && (batches & (batches - 1)) == 0) {
    // Finding the cells nearby must not cost more than the histories.
    const std::int64_t most_cells = kFewCells + mean.histories / 4;
    Temperatures found = equilibrium_.temperatures(mean.heating);
    const std::vector<Doubt> doubts = widen_errors(context_, equilibrium_, mean.heating,
                                                   one_packet(mean.histories), most_cells, found);
    for (std::size_t entry = 0; entry < powers_.size(); ++entry) {
      diffused_[entry] = doubts[entry].is_unsampled;
      if (diffused_[entry]) assume(entry, doubts[entry].warmest);
    }
    for (const std::int64_t cell : partial_.fill(region(), mean, doubts, found, false)) {
      for (std::size_t kind = 0; kind < kinds_; ++kind) {
        const std::size_t entry = (cell - own_.begin) * kinds_ + kind;
        diffused_[entry] = true;
        if (found[entry].value > 0) assume(entry, found[entry].value);
      }
    }
  }
  for (std::size_t entry = 0; entry < powers_.size(); ++entry) {
    if (diffused_[entry] || (relaxation == 1 && latest[entry].value == 0)) continue;
    powers_[entry] = (1 - relaxation) * powers_[entry] + relaxation * latest[entry].value;
  }
  publish();
}

// Each iteration inherits the share f = feedback() of the last one's noise, so the true error is
// that of its batches over 1 - f.
Temperatures TemperatureIterate::conclude(const Tracks& tracks) {
  Temperatures found = equilibrium_.temperatures(tracks.heating);
  if (taus_.size() == 0) return found;
  for (std::size_t i = 0; i < found.size(); ++i) found[i].error /= 1 - feedback(i, found[i].value);
  // A call that was stopped must return soon.
  const bool is_stopped = context_.monitor.agree(tracks.histories);
  std::vector<Doubt> doubts(found.size());
  std::vector<double> scores = one_packet(tracks.histories);
  const auto widen = [&](std::int64_t most_cells) {
    doubts = widen_errors(context_, equilibrium_, tracks.heating, scores, most_cells, found);
  };
  const auto widen_unless_stopped = [&] {
    context_.monitor.unless_stopped(tracks.histories, [&] { widen(kMostCells); });
  };
  is_stopped ? widen(kFewCells) : widen_unless_stopped();
  const std::vector<std::int64_t> filled = partial_.fill(region(), tracks, doubts, found, true);
  if (!filled.empty())
    context_.log.info(filled.size(), " deep cells have their temperature from diffusion");
  // A cell with few packets may have had no better known neighbour until now.
  const std::vector<Doubt> before = doubts;
  for (const std::int64_t cell : filled) scores[cell - own_.begin] = 0;
  if (!is_stopped && context_.ranks().any(!filled.empty())) widen_unless_stopped();
  for (const std::int64_t cell : filled) {
    for (std::size_t kind = 0; kind < kinds_; ++kind) {
      const std::size_t entry = (cell - own_.begin) * kinds_ + kind;
      doubts[entry].is_unsampled =
          before[entry].is_unsampled && !(found[entry].relative_error() < kConvergenceLimit);
    }
  }
  if (!is_stopped) discard_unsampled(context_, doubts, found);
  return found;
}

// A stream of the power P through the area A has sigma T^4 = P / A. Where light diffuses, fewer
// packets come, and each stays longer or counts for more: a packet that reaches the middle of a
// cell walks about tau / 3 times as far in it, and thinning weighs a track by tau_esc /
// kThinningTau.
std::vector<double> TemperatureIterate::one_packet(std::int64_t histories) const {
  const double per_area =
      context_.emitters.launched_power() /
      (kStefanBoltzmann * std::pow(context_.model.metres(), 2) * static_cast<double>(histories));
  std::vector<double> scores;
  for (std::int64_t cell = own_.begin; cell < own_.end; ++cell) {
    const double area = thick_.area(cell);
    const double stay =
        1 + thick_.inner_tau(diffusion_, cell) / 3 + wall_taus_[cell] / kThinningTau;
    scores.push_back(area > 0 ? stay * per_area / area : 0);
  }
  return scores;
}

bool TemperatureIterate::has_cells_as_thick_as(double least) const {
  const Range share = context_.partition.share();
  std::atomic<bool> any{false};
  for_each_index("amplux::thick_cells", share.size(), context_.options.threads,
                 [&](std::int64_t i) {
                   if (!any.load(std::memory_order_relaxed) &&
                       thick_.optical_width(share.begin + i, by_kind_, least) >= least)
                     any.store(true, std::memory_order_relaxed);
                 });
  return context_.ranks().any(any);
}

NodeBuffer<float> TemperatureIterate::optical_widths(
    const std::vector<NodeBuffer<float>>& temperatures) const {
  return by_cell<float>(context_, 1, [&](std::int64_t cell) {
    return static_cast<float>(thick_.optical_width(cell, temperatures, kNegligibleWidth));
  });
}

// Light of long wavelengths leaks out from far deeper than e^-tau allows, hence a power law. It is
// a guess that only guides launches, so it bears on the noise and not on any mean.
double TemperatureIterate::escape_chance(std::int64_t cell) const {
  return std::pow(1 + wall_taus_[cell] / 2.0, -4) / (1 + 2 * thick_.inner_tau(diffusion_, cell));
}

double TemperatureIterate::strongest_feedback() const {
  double strongest = 0;
  for (std::size_t entry = 0; entry < powers_.size(); ++entry) {
    strongest = std::max(strongest, feedback(entry, by_kind_[entry % kinds_][cell_of(entry)]));
  }
  return context_.ranks().allreduce_max(strongest);
}

void TemperatureIterate::publish() {
  for (std::size_t kind = 0; kind < kinds_; ++kind) {
    const ThermalSpectra& spectra = context_.params.spectra[kind];
    by_kind_[kind] = context_.partition.gather<float>("the temperatures", [&](float* out) {
      for_each_index("amplux::temperatures", own_.size(), context_.options.threads, [&](auto i) {
        const double temperature = spectra.temperature(powers_[i * kinds_ + kind]);
        out[i] = rounded_temperature(std::min(temperature, equilibrium_.limit(kind)));
      });
    });
    context_.params.thermal[static_cast<std::int64_t>(kind)].temperature = by_kind_[kind].data();
  }
  diffusion_ = thick_.diffusion(by_kind_, exposure_);
}

// A stop may end this at any point, so the members change only at its end.
void TemperatureIterate::measure_optical_depths() {
  const NodeBuffer<float> taus = thick_.taus(diffusion_);
  const double dark_hole = thick_.dark_hole(diffusion_);
  const NodeBuffer<float> wall_taus = thick_.wall_taus(diffusion_, taus, dark_hole, faces_);
  if (context_.method.random_walk) {
    const NodeBuffer<Exposure> exposure = thick_.exposure(diffusion_, wall_taus);
    if (may_thin()) thinning_ = thick_.thinning(diffusion_, taus, wall_taus);
    diffusive_ = thick_.diffusive(diffusion_, wall_taus);
    exposure_ = exposure;
  }
  dark_hole_ = dark_hole;
  taus_ = taus;
  wall_taus_ = wall_taus;
}

// Thinning keeps the diffusion equation only if no light is lost or gained on its way.
bool TemperatureIterate::may_thin() const {
  return context_.method.random_walk && context_.matter.grey().traits() == 0 &&
         !context_.matter.has(Trait::kGain);
}

void TemperatureIterate::measure_thinning() {
  if (!may_thin()) return;
  const NodeBuffer<float> taus = thick_.taus(diffusion_);
  thinning_ =
      thick_.thinning(diffusion_, taus, thick_.wall_taus(diffusion_, taus, dark_hole_, faces_));
}

double TemperatureIterate::feedback(std::size_t entry, double temperature) const {
  const auto kind = static_cast<std::int32_t>(entry % kinds_);
  return temperature == 0 ? 0 : thick_.feedback(kind, temperature, taus_[cell_of(entry)]);
}

KernelArgs TemperatureIterate::args(std::uint64_t streams) const {
  const Method& method = context_.method;
  TransportPolicy policy;
  policy.life_cycle = method.life_cycle;
  policy.roulette_below = method.roulette ? 0.5 : 0;
  if (context_.matter.has(Trait::kGain) && method.population_control) policy.population = 0x1p12;
  KernelArgs result = context_.args(policy, streams);
  result.scene.peels_off_launches = false;
  result.equilibrium = {context_.params.thermal.data(), diffusion_.for_walk.data(),
                        diffusion_.planck_opacity.data(), exposure_.data()};
  result.equilibrium.dark_hole = dark_hole_;
  result.equilibrium.extinction = diffusion_.extinction.data();
  result.equilibrium.thinned_tau = kThinningTau;
  result.equilibrium.least_upper_limit = thinning_.least_upper_limit;
  result.scene.dust.thinning = thinning_.factors.data();
  result.scene.dust.least_upper_limit = thinning_.least_upper_limits.data();
  return result;
}

}  // namespace amplux
