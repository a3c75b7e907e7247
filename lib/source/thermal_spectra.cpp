#include "source/thermal_spectra.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/constants.hpp"
#include "exec/parallel.hpp"

namespace amplux {
namespace {

constexpr double kStepsPerLog = ThermalView::kStepsPerLog;

// The temperature grid starts no lower than where the longest emitting wavelength has this
// x = h c / (wavelength k T). Below that, this wavelength has all the emission, and Wien's law
// gives the power.
constexpr double kColdestX = 40;

// Wavelength biasing gives fewer launches to a bin with less than this share of a cell's emission.
constexpr double kFaintestBinShare = 1e-9;

// 4 pi B_lambda (e^x - 1), in W/m^3.
double planck_scale(double wavelength) {
  return 8 * kPi * kPlanck * kLightSpeed * kLightSpeed / std::pow(wavelength, 5);
}

}  // namespace

ThermalSpectra::ThermalSpectra(const WavelengthGroups& groups,
                               const std::vector<double>& absorption, double coldest,
                               double hottest, bool biased, int threads)
    : groups_("the emission of dust", groups.continuum()) {
  const std::int32_t count = groups.continuum();
  for (std::int32_t i = 0; i < count; ++i) {
    const double middle = groups[i].middle();
    const double width = middle * std::log1p((groups[i].upper - groups[i].lower) / groups[i].lower);
    groups_[i] = {std::max(absorption[i], 0.0) * planck_scale(middle) * width,
                  kSecondRadiationConstant / middle};
    if (groups_[i].scale > 0) least_quantum_ = groups_[i].quantum;
  }
  if (least_quantum_ == 0 || hottest == 0) return;
  // Beyond the longest wavelength, the opacity falls as the power law of the last 16 groups.
  const std::int32_t inner = std::max(count - 16, 0);
  const double fall = absorption[inner] / absorption[count - 1];
  const double slope = std::log(fall) / std::log(groups[count - 1].upper / groups[inner].lower);
  short_end_ = {groups[0].lower, std::max(absorption[0], 0.0), 0};
  long_end_ = {groups[count - 1].upper, std::max(absorption[count - 1], 0.0),
               slope > 0 ? slope : 0};

  lowest_ = static_cast<float>(std::max(coldest, least_quantum_ / kColdestX));
  const double place = kStepsPerLog * std::log(std::max(hottest / lowest_, 1.0));
  const auto temperatures = static_cast<std::int32_t>(place) + 3;
  log_power_.resize(static_cast<std::size_t>(temperatures));
  entries_ = Buffer<AliasEntry>("the emission of dust", std::int64_t{temperatures} * count);
  chances_ = Buffer<float>("the emission of dust", entries_.size());
  const int tasks = tasks_for(entries_.size(), host_threads(threads));
  run_on_host("amplux::thermal_spectra", tasks, [&](int task) {
    for (std::int32_t index = task; index < temperatures; index += tasks)
      fill_spectrum(groups, index, biased);
  });
}

void ThermalSpectra::fill_spectrum(const WavelengthGroups& groups, std::int32_t index,
                                   bool biased) {
  const double temperature = lowest_ * std::exp(index / kStepsPerLog);
  std::vector<double> shares(static_cast<std::size_t>(groups_.size()));
  for (std::int64_t i = 0; i < groups_.size(); ++i) {
    const double x = groups_[i].quantum / temperature;
    shares[i] = x < 700 ? groups_[i].scale / std::expm1(x) : 0;
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  log_power_[index] = std::log(total);
  for (double& share : shares) share /= total;
  std::vector<double> chances = group_chances(groups, 0, shares, biased, kFaintestBinShare);
  // A chance that a float cannot hold would never come up.
  for (double& chance : chances) chance = chance < 1e-30 ? 0 : chance;
  const std::int64_t first = index * groups_.size();
  std::transform(chances.begin(), chances.end(), &chances_[first],
                 [](double chance) { return static_cast<float>(chance); });
  fill_alias_entries(std::move(chances), &entries_[first]);
}

// ln(power) at a fractional index of the temperature grid, from a parabola through the three
// nearest points.
double ThermalSpectra::log_power_at(double place) const {
  const double middle = clamp(std::rint(place), 1.0, static_cast<double>(log_power_.size()) - 2);
  const double* const at = &log_power_[static_cast<std::size_t>(middle)];
  const double d = place - middle;
  return at[0] + 0.5 * d * ((at[1] - at[-1]) + d * (at[1] - 2 * at[0] + at[-1]));
}

double ThermalSpectra::power(double temperature) const {
  AMPLUX_EXPECT(emits());
  if (temperature < lowest_) {
    return std::exp(log_power_.front() - least_quantum_ * (1 / temperature - 1 / lowest_));
  }
  return std::exp(log_power_at(kStepsPerLog * std::log(temperature / lowest_)));
}

double ThermalSpectra::temperature(double power) const {
  if (power <= 0) return 0;
  AMPLUX_EXPECT(emits());
  const double wanted = std::log(power);
  if (wanted < log_power_.front()) {
    return 1 / (1 / lowest_ + (log_power_.front() - wanted) / least_quantum_);
  }
  if (!(wanted < log_power_.back())) return kInfinity;
  const auto above = std::upper_bound(log_power_.begin(), log_power_.end(), wanted);
  const double slope = above[0] - above[-1];
  double place = static_cast<double>(above - log_power_.begin()) - (above[0] - wanted) / slope;
  place += (wanted - log_power_at(place)) / slope;
  return lowest_ * std::exp(place / kStepsPerLog);
}

double ThermalSpectra::share_beyond(double temperature, bool shorter) const {
  constexpr double kStep = 0.05;
  constexpr int kSteps = 200;
  const TableEnd& end = shorter ? short_end_ : long_end_;
  double beyond = 0;
  for (int step = 0; step < kSteps; ++step) {
    const double distance = (step + 0.5) * kStep;
    const double wavelength = end.wavelength * std::exp(shorter ? -distance : distance);
    const double x = std::min(kSecondRadiationConstant / (wavelength * temperature), 700.0);
    beyond += end.absorption * std::exp(-end.slope * distance) * planck_scale(wavelength) *
              wavelength * kStep / std::expm1(x);
  }
  return beyond > 0 ? beyond / (beyond + power(temperature)) : 0;
}

ThermalView ThermalSpectra::view(const float* temperature_by_cell) const {
  return {entries_.data(),
          chances_.data(),
          groups_.data(),
          static_cast<std::int32_t>(groups_.size()),
          static_cast<std::int32_t>(log_power_.size()),
          static_cast<float>(lowest_),
          temperature_by_cell};
}

}  // namespace amplux
