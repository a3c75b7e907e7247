#include "solve/audit/dust_power.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <string>
#include <vector>

#include "solve/variance/escape_depth.hpp"

namespace amplux {
namespace {

// The power of the sources at all wavelengths and of the host's heating, in W. For distant sources
// it is an upper bound.
double supplied_power(const Model& model) {
  const Sources& sources = model.sources;
  double power = 0;
  for (const PointSource& source : sources.points()) power += source.luminosity;
  for (const BeamSource& source : sources.beams()) power += source.luminosity;
  for (const VolumeSource& source : sources.volumes()) power += source.luminosity();
  for (const DustState& dust : model.dust) power += dust.heating ? dust.heating->luminosity() : 0;
  const Vec3 size = model.metres() * model.grid->bounds().size();
  const double half_area = size.x * size.y + size.y * size.z + size.z * size.x;
  for (const DistantSource& source : sources.distant())
    power += source.strength * half_area * (source.direction ? 1 : 2 * kPi);
  return power;
}

// Whether the temperatures were given, or solved for at other densities, and may be those of an
// equilibrium: one value in many cells is not.
bool may_be_from_equilibrium(const DustState& dust) {
  const float* const first = dust.temperature.data();
  const std::int64_t cells = dust.temperature.size();
  return cells > 0 && dust.mean_temperature.size() == 0 &&
         (cells == 1 || std::any_of(first, first + cells, [&](float t) { return t != *first; }));
}

// The escaped power lacks the light of dust, and so does its error, until some of the histories
// that dust launches get out. The share that do is about escaped / emitted, and at least about
// 1e-3, since point_of_emission() favours the walls of opaque cells.
void audit_escapes(const RunContext& context, const Result& result, const Estimate& escaped) {
  constexpr double kLeastRatio = 5;
  constexpr double kHistoriesPerRatio = 50;
  constexpr double kEnoughHistories = 2e4;
  double emitted = 0;
  for (const ThermalSource& source : context.params.thermal_sources) emitted += source.luminosity;
  const double ratio = emitted / (escaped.value + result.setup->missing);
  const double needed = std::min(kHistoriesPerRatio * ratio, kEnoughHistories);
  if (!(ratio > kLeastRatio) || static_cast<double>(result.work.histories) >= needed) return;
  context.log.failed_audit(
      "the dust absorbs nearly all of its own light again, so too few histories get out for the "
      "escaped power and its error to hold that light; follow at least ",
      static_cast<std::int64_t>(std::ceil(needed)), " histories");
}

// A thick cell's mean temperature is not that of its surface. A solution allows for that in the
// temperatures that it leaves to emit at, but given ones emit as they are.
void warn_of_given_temperatures(const RunContext& context, const Estimate& escaped) {
  constexpr double kLeastExcess = 1.05;
  constexpr std::size_t kMostNamed = 3;
  const double supplied = supplied_power(context.model);
  const std::vector<DustState>& dust = context.model.dust;
  if (supplied == 0 || context.matter.has(Trait::kGain) || !context.model.gas.empty() ||
      !(escaped.value - 3 * escaped.error > kLeastExcess * supplied) ||
      std::none_of(dust.begin(), dust.end(), may_be_from_equilibrium) ||
      context.ranks().any(context.monitor.stop() == Stop::kCancelled))
    return;
  std::string names;
  for (const std::int64_t cell : bright_thick_cells(context, kMostNamed))
    names += text(names.empty() ? "" : ", ", "cell ", context.partition.name_of(cell));
  if (names.empty()) return;
  context.log.warning(
      "the cells do not resolve the photosphere of the dust, above all ", names,
      ": at the temperatures that it was given, ", std::setprecision(3), escaped.value / supplied,
      " times the power of all sources escapes; if those are the mean temperatures of an "
      "equilibrium, solve for it again from them, which keeps the dust's balance, or refine the "
      "cells towards the surface");
}

}  // namespace

void audit_dust_power(const RunContext& context, const Result& result) {
  if (context.params.thermal_sources.empty() || result.work.histories < kFewestSamples) return;
  const Estimate escaped =
      result.totals.escaped.estimate(result.work.histories).times(result.setup->launched);
  audit_escapes(context, result, escaped);
  warn_of_given_temperatures(context, escaped);
}

}  // namespace amplux
