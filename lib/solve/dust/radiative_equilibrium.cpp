#include "solve/dust/radiative_equilibrium.hpp"

#include <algorithm>
#include <cmath>

#include "base/constants.hpp"
#include "numerics/host_loops.hpp"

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

RadiativeEquilibrium::RadiativeEquilibrium(const RunContext& context) : context_(context) {
  const SceneParams& params = context.params;
  for (std::size_t kind = 0; kind < params.spectra.size(); ++kind) {
    const std::string name = dust_name(static_cast<std::int64_t>(kind));
    if (!params.spectra[kind].emits()) {
      refuse(name, " has no positive absorption from ", table_range(params.groups),
             ", so it cannot radiate and has no temperature");
    }
    limits_.push_back(hottest_allowed(params.spectra[kind], params.groups[0].lower));
    for (std::int64_t cell = 0; context.model.dust[kind].heating && cell < context.grid.cells();
         ++cell) {
      if (host_heating(kind, cell) == 0 || context.model.dust_mass(kind, cell) > 0) continue;
      refuse(name, " is heated by ", host_heating(kind, cell), " W in cell ",
             context.partition.name_of(cell), ", where it has no mass; expected no heating there");
    }
  }
  for (const auto& [spectrum, sampler] : context_.emitters.samplers()) {
    const double beyond = 1 - sampler.in_range();
    if (beyond <= kSourceShareToWarnOf) continue;
    const std::string message =
        text("a source's spectrum, ", spectrum->description(), ", has ", 100 * beyond,
             "% of its power outside the opacity tables of the dust, which cover ",
             table_range(context_.params.groups));
    if (beyond > kSourceShareToRefuse)
      refuse(message, "; expected at most ", 100 * kSourceShareToRefuse, "%");
    context_.log.warning(message, "; that part heats nothing, so extend the tables");
  }
}

double RadiativeEquilibrium::host_heating(std::size_t kind, std::int64_t cell) const {
  const std::optional<VolumeSource>& heating = context_.model.dust[kind].heating;
  return heating && heating->luminosity() > 0 ? heating->luminosity() * heating->shares()[cell] : 0;
}

Powers RadiativeEquilibrium::powers(const CellTally& absorbed) const {
  const auto kinds = static_cast<std::int64_t>(limits_.size());
  const Range own = context_.partition.own();
  const double per_area = context_.emitters.launched_power() / std::pow(context_.model.metres(), 2);
  Powers found(static_cast<std::size_t>(own.size() * kinds));
  for_each_index("amplux::dust_heating", own.size() * kinds, context_.options.threads, [&](auto i) {
    const std::int64_t cell = own.begin + i / kinds;
    const double volume = context_.grid.volume(cell);
    if (volume == 0) return;
    Estimate& power = found[i];
    if (absorbed.batches() > 0)
      power = absorbed.estimate(own.begin * kinds + i, 0).times(per_area / volume);
    const double heating = host_heating(i % kinds, cell);
    if (heating > 0) power.value += heating / context_.model.dust_mass(i % kinds, cell);
    if (power.value == 0 && !context_.emitters.empty()) power.error = kInfinity;
  });
  return found;
}

Temperatures RadiativeEquilibrium::temperatures(Powers powers) const {
  const auto entries = static_cast<std::int64_t>(powers.size());
  for_each_index("amplux::temperatures", entries, context_.options.threads, [&](auto entry) {
    constexpr double kStep = 0.01;  // in the power, for dT / d ln(power)
    const Estimate power = powers[entry];
    if (power.value == 0) return;
    const ThermalSpectra& spectra = context_.params.spectra[entry % limits_.size()];
    const double value = spectra.temperature(power.value);
    const double slope = (value - spectra.temperature((1 - kStep) * power.value)) / kStep;
    powers[entry] = {value, is_finite(value) ? slope * power.relative_error() : 0, power.vov};
  });
  return powers;
}

void RadiativeEquilibrium::hold_to_tables(Temperatures& found) const {
  const std::size_t kinds = limits_.size();
  const Range own = context_.partition.own();
  for (std::size_t kind = 0; kind < kinds; ++kind) {
    const std::string name = dust_name(static_cast<std::int64_t>(kind));
    double coldest = kInfinity;
    for (std::int64_t cell = own.begin; cell < own.end; ++cell) {
      Estimate& temperature = found[(cell - own.begin) * kinds + kind];
      const bool dusty = context_.model.dust_mass(kind, cell) > 0;
      if (dusty && temperature.value > 0)
        coldest = std::min(coldest, temperature.value + 3 * temperature.error);
      if (temperature.value <= limits_[kind]) continue;
      if (dusty) {
        refuse(name, " in cell ", context_.partition.name_of(cell),
               " is hotter than its opacity table allows: ",
               is_finite(temperature.value) ? text("it would have ", temperature.value, " K, and ")
                                            : "",
               limit_of_table(kind), "; extend the table, or take the dust out there");
      }
      temperature = {0, kInfinity, 0};
    }
    coldest = -context_.ranks().allreduce_max(-coldest);
    const double beyond =
        is_finite(coldest) ? context_.params.spectra[kind].share_beyond(coldest, false) : 0;
    if (beyond <= kColdShareToWarnOf) continue;
    context_.log.warning(
        name, " is as cold as ", coldest, " K, where it would emit about ", 100 * beyond,
        "% beyond the opacity tables, which cover ", table_range(context_.params.groups),
        "; its temperature there is too high, so extend the tables to longer wavelengths");
  }
}

void RadiativeEquilibrium::audit_emitting_temperatures(
    const std::vector<NodeBuffer<float>>& temperatures) const {
  for (std::size_t kind = 0; kind < limits_.size(); ++kind) {
    auto hottest = static_cast<float>(limits_[kind]);
    std::int64_t worst = kNoCell;
    context_.partition.in_order([&](std::int64_t cell) {
      if (temperatures[kind][cell] <= hottest || context_.model.dust_mass(kind, cell) == 0) return;
      hottest = temperatures[kind][cell];
      worst = cell;
    });
    if (worst == kNoCell) continue;
    context_.log.failed_audit(dust_name(static_cast<std::int64_t>(kind)), " in cell ",
                              context_.partition.name_of(worst),
                              " keeps its balance only if it emits at ", hottest, " K, and ",
                              limit_of_table(kind), "; extend the table");
  }
}

std::string RadiativeEquilibrium::limit_of_table(std::size_t kind) const {
  return text("above ", limits_[kind], " K over ", 100 * kHotShareToRefuse,
              "% of its emission lies below the table's shortest wavelength, ",
              context_.params.groups[0].lower, " m");
}

}  // namespace amplux
