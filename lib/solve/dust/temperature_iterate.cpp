#include "solve/dust/temperature_iterate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace amplux {
namespace {

// Rounded to 0.1%: the last bits of a sum depend on the number of threads, and must not reach the
// histories.
float rounded_temperature(double value) {
  return value > 0 ? static_cast<float>(std::exp(std::round(1024 * std::log(value)) / 1024)) : 0.0F;
}

}  // namespace

TemperatureIterate::TemperatureIterate(const RunContext& context,
                                       const RadiativeEquilibrium& balance,
                                       std::function<bool()> cancelled)
    : context_(context),
      balance_(balance),
      thick_(context),
      partial_(context, balance, thick_, std::move(cancelled)),
      kinds_(context.model.dust.size()),
      by_kind_(kinds_) {
  for (const Estimate& power : balance.powers(CellTally())) powers_.push_back(power.value);
  diffused_.resize(powers_.size());
  const Range own = context.partition.own();
  for (std::size_t kind = 0; kind < kinds_; ++kind) {
    const NodeBuffer<float>& given = context.model.dust[kind].temperature;
    for (std::int64_t cell = own.begin; given.size() > 0 && cell < own.end; ++cell) {
      if (given[cell] == 0) continue;
      powers_[(cell - own.begin) * kinds_ + kind] =
          context.params.spectra[kind].power(std::min<double>(given[cell], balance.limit(kind)));
    }
  }
  publish();
}

Powers TemperatureIterate::powers() const {
  Powers all;
  for (const double power : powers_) all.push_back({power, 0, 0});
  return all;
}

void TemperatureIterate::follow(const Powers& latest, double gain, const Powers& mean,
                                std::int64_t batches) {
  if (batches > 1 && (batches & (batches - 1)) == 0 && context_.method.random_walk) {
    Temperatures found = balance_.temperatures(mean);
    std::fill(diffused_.begin(), diffused_.end(), false);
    for (const std::int64_t cell : partial_.fill(diffusive_, mean, found, false)) {
      for (std::size_t kind = 0; kind < kinds_; ++kind) {
        const std::size_t entry = (cell - context_.partition.own().begin) * kinds_ + kind;
        diffused_[entry] = true;
        powers_[entry] =
            context_.params.spectra[kind].power(std::min(found[entry].value, balance_.limit(kind)));
      }
    }
  }
  for (std::size_t entry = 0; entry < powers_.size(); ++entry) {
    if (diffused_[entry] || (gain == 1 && latest[entry].value == 0)) continue;
    powers_[entry] = (1 - gain) * powers_[entry] + gain * latest[entry].value;
  }
  publish();
}

// Noise that an iteration hands on makes the true error larger than its batches show.
Temperatures TemperatureIterate::conclude(const Powers& powers) {
  Temperatures found = balance_.temperatures(powers);
  if (depths_.size() == 0) return found;
  for (std::size_t i = 0; i < found.size(); ++i) found[i].error /= 1 - feedback(i, found[i].value);
  if (context_.method.random_walk) {
    const std::size_t filled = partial_.fill(diffusive_, powers, found, true).size();
    if (filled > 0) context_.log.info(filled, " deep cells have their temperature from diffusion");
  }
  return found;
}

double TemperatureIterate::strongest_feedback() const {
  double strongest = 0;
  for (std::size_t entry = 0; entry < powers_.size(); ++entry) {
    const std::int64_t cell =
        context_.partition.own().begin + static_cast<std::int64_t>(entry / kinds_);
    strongest = std::max(strongest, feedback(entry, by_kind_[entry % kinds_][cell]));
  }
  return context_.ranks().allreduce_max(strongest);
}

void TemperatureIterate::publish() {
  for (std::size_t kind = 0; kind < kinds_; ++kind) {
    const ThermalSpectra& spectra = context_.params.spectra[kind];
    by_kind_[kind] = context_.partition.gather<float>("the temperatures", [&](float* out) {
      for_each_in("amplux::guide", {0, context_.partition.own().size()}, context_.options.threads,
                  [&](Range part) {
                    for (std::int64_t i = part.begin; i < part.end; ++i) {
                      out[i] = rounded_temperature(std::min(
                          spectra.temperature(powers_[i * kinds_ + kind]), balance_.limit(kind)));
                    }
                  });
    });
    context_.params.thermal[static_cast<std::int64_t>(kind)].temperature = by_kind_[kind].data();
  }
  diffusion_ = thick_.diffusion(by_kind_);
}

void TemperatureIterate::map_depths() {
  depths_ = thick_.depths(diffusion_);
  if (!context_.method.random_walk) return;
  diffusive_ = thick_.diffusive(diffusion_, depths_);
  // Light that is lost or gained on its way does not scale so.
  if (context_.matter.grey().traits() == 0 && !context_.matter.has(Trait::kGain)) {
    thinning_ = thick_.thinning(diffusion_, depths_);
  }
}

double TemperatureIterate::feedback(std::size_t entry, double temperature) const {
  const std::int64_t cell =
      context_.partition.own().begin + static_cast<std::int64_t>(entry / kinds_);
  if (temperature == 0) return 0;
  return thick_.feedback(static_cast<std::int32_t>(entry % kinds_), temperature, depths_[cell]);
}

KernelArgs TemperatureIterate::args(std::uint64_t streams) const {
  const Method& method = context_.method;
  TransportPolicy plan;
  plan.life_cycle = method.life_cycle;
  plan.roulette_below = method.roulette ? 0.5 : 0;
  if (context_.matter.has(Trait::kGain) && method.population_control) plan.population = 0x1p12;
  KernelArgs result = context_.args(plan, streams);
  result.scene.peels_off_launches = false;
  result.equilibrium = {context_.params.thermal.data(), diffusion_.for_walk.data(),
                        diffusion_.planck_opacity.data()};
  result.scene.dust.thinning = thinning_.data();
  return result;
}

}  // namespace amplux
