#include "solve/direct/gas_transmission.hpp"

#include <algorithm>
#include <cmath>

namespace amplux {
namespace {

class Transmission {
 public:
  Transmission(const Call& call, const Site* ray) : scene_(call.job({}, 0).scene) {
    if (ray != nullptr)
      pieces_ = pieces_along(*scene_.moving, {ray->position, ray->direction, ray->cell}, memory_);
  }

  double at(double wavelength) {
    const double frequency = kLightSpeed / wavelength;
    double depth = 0;
    for (const Piece& piece : pieces_) {
      const moving::Coefficients by = moving::coefficients(
          scene_, piece.cell, frequency * piece.from, frequency * piece.to, memory_);
      depth += (by.absorption + by.scattering) * piece.length;
    }
    return std::exp(-depth);
  }

  // Of at() times `density`, by Gauss' rule of three points in each smooth step.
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
  // The depth of a piece changes quickly only where one of its ends is in a line.
  double next_after(double wavelength) const {
    const double frequency = kLightSpeed / wavelength;
    double step = 0.5 * frequency;
    for (const Piece& piece : pieces_) {
      for (const double factor : {piece.from, piece.to}) {
        step = std::min(step,
                        moving::smooth_step(*scene_.moving, piece.cell, frequency * factor, false));
      }
    }
    return kLightSpeed / (frequency - std::max(step, 1e-14 * frequency));
  }

  Scene scene_;
  RayMemory memory_{};
  std::vector<Piece> pieces_;
};

}  // namespace

std::vector<Piece> pieces_along(const MovingScene& scene, Ray ray, RayMemory& memory) {
  std::vector<Piece> pieces;
  scene.space.walk(ray, memory.path, [&](const Piece& piece) {
    pieces.push_back(piece);
    return true;
  });
  return pieces;
}

double density_in(const WavelengthGroups& groups, const GroupSampler& sampler, std::int32_t i,
                  double wavelength) {
  const WavelengthGroup& group = groups[sampler.first() + i];
  const double width = group.upper - group.lower;
  const double tilt = sampler.view().draws[i].tilt;
  return sampler.in_range() * sampler.shares()[i] / width *
         (1 + tilt * (2 * (wavelength - group.lower) / width - 1));
}

std::map<std::int32_t, double> transmitted_by_gas(const Call& call, const PointSource& source,
                                                  Vec3 direction, const Site* ray) {
  const GroupSampler& sampler = call.emitters.samplers().at(source.spectrum.get());
  const Intervals& bins = call.scenery.moving->scene().bins;
  const double shift = doppler_factor(source.velocity, to_direction(direction));
  Transmission transmission(call, ray);
  std::map<std::int32_t, double> by_band;
  std::int32_t hint = 0;
  for (std::int32_t i = 0; i < static_cast<std::int32_t>(sampler.shares().size()); ++i) {
    if (sampler.shares()[i] == 0) continue;
    const WavelengthGroup& group = call.scenery.groups[sampler.first() + i];
    const double lower = shift * group.lower;
    const double upper = shift * group.upper;
    std::int32_t band = bins.find(kLightSpeed / lower, hint);
    if (lower == upper && bins.has(band)) by_band[band] = transmission.at(lower);
    for (band = std::max(band, 0); lower < upper && band < bins.count && bins.edges[band] < upper;
         ++band) {
      by_band[band] += transmission.integral(
          std::max(lower, bins.edges[band]), std::min(upper, bins.edges[band + 1]),
          [&](double wavelength) {
            return density_in(call.scenery.groups, sampler, i, wavelength / shift) / shift;
          });
    }
    call.monitor.poll(0);
  }
  return by_band;
}

}  // namespace amplux
