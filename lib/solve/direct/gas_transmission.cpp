#include "solve/direct/gas_transmission.hpp"

#include <algorithm>
#include <cmath>

namespace amplux {
namespace {

// e^-tau along one ray, as a function of the wavelength in the frame of the grid.
class Transmission {
 public:
  Transmission(const RunContext& context, const SourceSite* ray)
      : scene_(context.args({}, 0).scene) {
    if (ray != nullptr)
      segments_ =
          segments_along(*scene_.doppler, {ray->position, ray->direction, ray->cell}, memory_);
  }

  double at(double wavelength) {
    const double frequency = kLightSpeed / wavelength;
    double tau = 0;
    for (const Segment& segment : segments_) {
      const Opacities by = history::mean_opacities(scene_, segment.cell, frequency * segment.from,
                                                   frequency * segment.to, memory_);
      tau += (by.absorption + by.scattering) * segment.length;
    }
    return std::exp(-tau);
  }

  // The integral of at() times `density` over wavelength, by three-point Gauss-Legendre quadrature
  // in steps that resolve every line.
  template <class Density>
  double integral(double from, double to, const Density& density) {
    constexpr double kNode = 0.7745966692414834;
    double sum = 0;
    while (from < to) {
      const double until = std::min(next_after(from), to);
      const double half = 0.5 * (until - from);
      for (const double node : {-kNode, 0.0, kNode}) {
        const double wavelength = from + half * (1 + node);
        sum += half * (node == 0 ? 8.0 / 9 : 5.0 / 9) * density(wavelength) * at(wavelength);
      }
      from = until;
    }
    return sum;
  }

 private:
  // The end of such a step. A segment's optical depth changes quickly with wavelength only where
  // the light is in a line at one of the segment's ends.
  double next_after(double wavelength) const {
    const double frequency = kLightSpeed / wavelength;
    double step = 0.5 * frequency;
    for (const Segment& segment : segments_) {
      for (const double factor : {segment.from, segment.to}) {
        step = std::min(
            step, history::smooth_step(*scene_.doppler, segment.cell, frequency * factor, false));
      }
    }
    return kLightSpeed / (frequency - std::max(step, 1e-14 * frequency));
  }

  RayMemory memory_{};
  std::vector<Segment> segments_;
  SceneView scene_;
};

}  // namespace

std::vector<Segment> segments_along(const DopplerView& scene, Ray ray, RayMemory& memory) {
  std::vector<Segment> segments;
  scene.navigator.walk(ray, memory.path, [&](const Segment& segment) {
    segments.push_back(segment);
    return true;
  });
  return segments;
}

double density_in(const WavelengthGroups& groups, const GroupSampler& sampler, std::int32_t i,
                  double wavelength) {
  const WavelengthGroup& group = groups[sampler.first() + i];
  const double width = group.upper - group.lower;
  const double tilt = sampler.view().draws[i].tilt;
  return sampler.in_range() * sampler.shares()[i] / width *
         (1 + tilt * (2 * (wavelength - group.lower) / width - 1));
}

std::map<std::int32_t, double> transmitted_by_gas(const RunContext& context,
                                                  const PointSource& source, Vec3 direction,
                                                  const SourceSite* ray) {
  const GroupSampler& sampler = context.emitters.samplers().at(source.spectrum.get());
  const Intervals& bins = context.params.doppler->view().bins;
  const double shift = doppler_factor(source.velocity, to_direction(direction));
  Transmission transmission(context, ray);
  std::map<std::int32_t, double> by_band;
  std::int32_t hint = 0;
  for (std::int32_t i = 0; i < static_cast<std::int32_t>(sampler.shares().size()); ++i) {
    if (sampler.shares()[i] == 0) continue;
    const WavelengthGroup& group = context.params.groups[sampler.first() + i];
    const double lower = shift * group.lower;
    const double upper = shift * group.upper;
    std::int32_t band = bins.find(kLightSpeed / lower, hint);
    if (lower == upper && bins.has(band)) by_band[band] = transmission.at(lower);
    for (band = std::max(band, 0); lower < upper && band < bins.count && bins.edges[band] < upper;
         ++band) {
      by_band[band] += transmission.integral(
          std::max(lower, bins.edges[band]), std::min(upper, bins.edges[band + 1]),
          [&](double wavelength) {
            return density_in(context.params.groups, sampler, i, wavelength / shift) / shift;
          });
    }
    context.monitor.poll(0);
  }
  return by_band;
}

}  // namespace amplux
