#include "solve/dust/radiative_equilibrium.hpp"

#include <algorithm>
#include <cmath>

#include "base/constants.hpp"

namespace amplux {
namespace {

// The shares of a source's light, or of the emission of dust, that may lie beyond the tables. The
// temperature errs by about a fifth of the share.
constexpr double kHotShareToRefuse = 0.01;
constexpr double kSourceShareToRefuse = 0.1;
constexpr double kSourceShareToWarnOf = 0.001;
constexpr double kColdShareToWarnOf = 0.05;

double hottest_allowed(const ThermalSpectra& spectra, double shortest) {
  double below = 0;
  double above = kSecondRadiationConstant / (2 * shortest);
  for (int step = 0; step < 30; ++step) {
    const double middle = 0.5 * (below + above);
    (spectra.share_beyond(middle, true) > kHotShareToRefuse ? above : below) = middle;
  }
  return below;
}

std::string table_range(const WavelengthGroups& groups) {
  return text(groups[0].lower, " to ", groups[groups.continuum() - 1].upper, " m");
}

}  // namespace

HeatBalance::HeatBalance(const Call& call) : call_(call) {
  const Scenery& scenery = call.scenery;
  for (std::size_t kind = 0; kind < scenery.spectra.size(); ++kind) {
    const std::string name = dust_name(static_cast<std::int64_t>(kind));
    if (!scenery.spectra[kind].emits()) {
      refuse(name, " has no positive absorption from ", table_range(scenery.groups),
             ", so it cannot radiate and has no temperature");
    }
    limits_.push_back(hottest_allowed(scenery.spectra[kind], scenery.groups[0].lower));
    for (std::int64_t cell = 0; call.model.dust[kind].heating && cell < call.grid.cells(); ++cell) {
      if (host_heating(kind, cell) == 0 || call.model.dust_mass(kind, cell) > 0) continue;
      refuse(name, " is heated by ", host_heating(kind, cell), " W in cell ",
             call.deal.name_of(cell), ", where it has no mass; expected no heating there");
    }
  }
  check_sources();
}

void HeatBalance::check_sources() const {
  for (const auto& [spectrum, sampler] : call_.emitters.samplers()) {
    const double beyond = 1 - sampler.in_range();
    if (beyond <= kSourceShareToWarnOf) continue;
    const std::string message =
        text("a source's spectrum, ", spectrum->description(), ", has ", 100 * beyond,
             "% of its power outside the opacity tables of the dust, which cover ",
             table_range(call_.scenery.groups));
    if (beyond > kSourceShareToRefuse)
      refuse(message, "; expected at most ", 100 * kSourceShareToRefuse, "%");
    call_.log.warning(message, "; that part heats nothing");
  }
}

double HeatBalance::host_heating(std::size_t kind, std::int64_t cell) const {
  const std::optional<VolumeSource>& heating = call_.model.dust[kind].heating;
  return heating && heating->luminosity() > 0 ? heating->luminosity() * heating->shares()[cell] : 0;
}

Powers HeatBalance::powers(const CellTally& absorbed) const {
  const auto kinds = static_cast<std::int64_t>(limits_.size());
  const Range own{call_.deal.own().begin * kinds, call_.deal.own().end * kinds};
  const double per_area = call_.emitters.launched_power() / std::pow(call_.model.metres(), 2);
  Powers found(static_cast<std::size_t>(own.size()));
  for_each_in("amplux::dust_heating", own, call_.options.threads, [&](Range part) {
    for (std::int64_t entry = part.begin; entry < part.end; ++entry) {
      const std::int64_t cell = entry / kinds;
      const auto kind = static_cast<std::size_t>(entry % kinds);
      const double volume = call_.grid.volume(cell);
      if (volume == 0) continue;
      Estimate& power = found[entry - own.begin];
      if (absorbed.batches() > 0) power = absorbed.estimate(entry, 0).times(per_area / volume);
      const double heating = host_heating(kind, cell);
      if (heating > 0) power.value += heating / call_.model.dust_mass(kind, cell);
      if (power.value == 0 && !call_.emitters.empty()) power.error = kInfinity;
    }
  });
  return found;
}

Temperatures HeatBalance::temperatures(Powers powers) const {
  const Range all{0, static_cast<std::int64_t>(powers.size())};
  for_each_in("amplux::temperatures", all, call_.options.threads, [&](Range part) {
    for (std::int64_t entry = part.begin; entry < part.end; ++entry) {
      constexpr double kStep = 0.01;
      const Estimate power = powers[entry];
      if (power.value == 0) continue;
      const ThermalSpectra& spectra = call_.scenery.spectra[entry % limits_.size()];
      const double value = spectra.temperature(power.value);
      const double slope = (value - spectra.temperature((1 - kStep) * power.value)) / kStep;
      powers[entry] = {value, is_finite(value) ? slope * power.relative_error() : 0, power.vov};
    }
  });
  return powers;
}

void HeatBalance::hold_to_tables(Temperatures& found) const {
  const std::size_t kinds = limits_.size();
  const Range own = call_.deal.own();
  for (std::size_t kind = 0; kind < kinds; ++kind) {
    const std::string name = dust_name(static_cast<std::int64_t>(kind));
    double coldest = kInfinity;
    for (std::int64_t cell = own.begin; cell < own.end; ++cell) {
      Estimate& temperature = found[(cell - own.begin) * kinds + kind];
      const bool dusty = call_.model.dust_mass(kind, cell) > 0;
      if (dusty && temperature.value > 0)
        coldest = std::min(coldest, temperature.value + 3 * temperature.error);
      if (temperature.value <= limits_[kind]) continue;
      if (dusty) {
        refuse(name, " in cell ", call_.deal.name_of(cell),
               " is hotter than its opacity table allows: ",
               is_finite(temperature.value) ? text("it would have ", temperature.value, " K, and ")
                                            : "",
               "above ", limits_[kind], " K over ", 100 * kHotShareToRefuse,
               "% of its emission lies below the table's shortest wavelength, ",
               call_.scenery.groups[0].lower, " m; extend the table, or take the dust out there");
      }
      temperature = {0, kInfinity, 0};
    }
    coldest = -call_.ranks().largest(-coldest);
    const double beyond =
        is_finite(coldest) ? call_.scenery.spectra[kind].share_beyond(coldest, false) : 0;
    if (beyond <= kColdShareToWarnOf) continue;
    call_.log.warning(name, " is as cold as ", coldest, " K, where it would emit about ",
                      100 * beyond, "% beyond the opacity tables, which cover ",
                      table_range(call_.scenery.groups), "; its temperature there is too high");
  }
}

}  // namespace amplux
