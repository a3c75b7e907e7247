#include "source/sources.hpp"

#include <utility>

#include "medium/input_checks.hpp"

namespace amplux {
namespace {

// In grid sizes. The cube of a distance must fit in a double.
constexpr double kFarthestSource = 1e50;

}  // namespace

double Sources::checked_total(double added) const {
  checked_value("luminosity", added, kNotNegative);
  if (!is_finite(luminosity_ + added)) {
    refuse("luminosity is ", added, ", and the sources' total would be beyond double precision");
  }
  return luminosity_ + added;
}

void Sources::add(const Frame& frame, PointSource source) {
  const double total = checked_total(source.luminosity);
  source.position = checked_local_point("position", source.position, frame, kFarthestSource);
  if (!(source.radius >= 0 && source.radius / frame.unit <= kFarthestSource)) {
    refuse("radius is ", source.radius, "; expected from 0 to ", kFarthestSource, " grid sizes");
  }
  source.radius /= frame.unit;
  points_.push_back(std::move(source));
  luminosity_ = total;
}

void Sources::add(const Frame& frame, BeamSource source) {
  const double total = checked_total(source.luminosity);
  source.position = checked_local_point("position", source.position, frame, kFarthestSource);
  source.direction = checked_direction("direction", source.direction);
  beams_.push_back(std::move(source));
  luminosity_ = total;
}

void Sources::add(const Frame& /*frame*/, DistantSource source) {
  if (source.direction) source.direction = checked_direction("direction", *source.direction);
  checked_value(source.direction ? "flux" : "intensity", source.strength, kNotNegative);
  distant_.push_back(std::move(source));
}

void Sources::add(SpectralVolumeSource source) {
  const double total = checked_total(source.luminosity());
  volumes_.push_back(std::move(source));
  luminosity_ = total;
}

std::set<const Spectrum*> Sources::spectra() const {
  std::set<const Spectrum*> all;
  for_each([&](const auto& source) { all.insert(source.spectrum.get()); });
  all.erase(nullptr);
  return all;
}

std::vector<double> Sources::lines() const {
  std::vector<double> lines;
  for (const Spectrum* spectrum : spectra()) {
    if (spectrum->line_wavelength() > 0) lines.push_back(spectrum->line_wavelength());
  }
  return lines;
}

}  // namespace amplux
