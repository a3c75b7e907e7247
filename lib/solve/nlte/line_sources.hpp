// A model's sources as the rays of one kind of molecule see them.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "base/log.hpp"
#include "model/model.hpp"
#include "transport/line_rays/line_ray_view.hpp"

namespace amplux::molecular {

// A bound on the difference in velocity of any two points, in m/s. It has a margin of 2, since the
// gas at a cell's wall may be faster than at any centre.
inline double widest_shift(const Model& model) { return 4 * model.gas.flow.fastest * kLightSpeed; }

// Owns the LineSource of each source, with its spectrum binned about every line. Refuses sources
// whose light the rays cannot follow.
class LineSources {
 public:
  LineSources(const Model& model, const MolecularGas& gas, const Log& log) : gas_(gas), log_(log) {
    const Sources& sources = model.sources;
    const double per_area = 1 / (model.metres() * model.metres());
    window_ = widest_shift(model) + kGaussianReach * gas.widest;
    std::vector<LineSource> backgrounds, volumes, aimed, beams;
    for (const PointSource& source : sources.points()) {
      if (source.luminosity == 0) continue;
      const Vec3 velocity = kLightSpeed * source.velocity;
      aimed.push_back({binned(*source.spectrum, norm(velocity)),
                       source.luminosity * per_area / (4 * kPi), source.position, Vec3{}, velocity,
                       source.radius});
    }
    for (const DistantSource& source : sources.distant()) {
      if (source.strength == 0) continue;
      LineSource entry{binned(*source.spectrum), source.strength};
      entry.is_parallel = source.direction.has_value();
      entry.direction = source.direction.value_or(Vec3{});
      if (entry.is_parallel) require_way_out(model, "a parallel source", entry.direction);
      (entry.is_parallel ? aimed : backgrounds).push_back(entry);
    }
    for (const BeamSource& source : sources.beams()) {
      LineSource entry{binned(*source.spectrum), source.luminosity * per_area, source.position,
                       source.direction};
      if (!model.boundaries.enter(model.grid->bounds(), entry.position, entry.direction)) continue;
      require_way_out(model, "a beam", source.direction);
      if (model.gas.electrons) {
        refuse(
            "the simulation has a beam and electrons; expected one or the other, since what they "
            "scatter of it into the lines is not followed");
      }
      beams.push_back(entry);
    }
    for (const SpectralVolumeSource& source : sources.volumes()) {
      if (source.luminosity() == 0) continue;
      volumes.push_back({binned(*source.spectrum), source.luminosity() * per_area / (4 * kPi)});
      volumes.back().shares = source.shares();
    }
    share_aims(model.grid->bounds(), aimed);
    const char* const label = "the sources of lines";
    backgrounds_ = {label, backgrounds};
    volumes_ = {label, volumes};
    aimed_ = {label, aimed};
    beams_ = {label, beams};
  }

  // Points a view at them.
  void light(LineRayView& scene) const {
    scene.backgrounds = list_of(backgrounds_);
    scene.volumes = list_of(volumes_);
    scene.aimed = list_of(aimed_);
    scene.beams = list_of(beams_);
  }

  // The rays of a beam in one batch: at least `least`, two in each Doppler width, and the same
  // number in each bin of a spectrum that is not smooth.
  std::int64_t rays_per_beam(std::int64_t least) const {
    const double wanted = std::max(static_cast<double>(least), bins_for(window_, 2));
    const double bins = bins_for(window_, kBinsPerWidth);
    const bool smooth = std::all_of(beams_.begin(), beams_.end(), [&](const LineSource& beam) {
      return beam.spectrum.bins != static_cast<std::int32_t>(bins);
    });
    return static_cast<std::int64_t>(smooth ? wanted : bins * std::ceil(wanted / bins));
  }

 private:
  static constexpr double kBinsPerWidth = 16;
  static constexpr double kMostBins = 32769;
  // The width of a black body's bins, over c.
  static constexpr double kSmoothBin = 1e-4;

  static double odd_above(double count) { return 2 * std::ceil(0.5 * (count - 1)) + 1; }
  // An odd number of bins, so that one is centred on the line.
  double bins_for(double window, double per_width) const {
    return std::min(odd_above(2 * window * per_width / gas_.narrowest), kMostBins);
  }

  static void require_way_out(const Model& model, const char* what, Vec3 direction) {
    for (int axis = 0; axis < 3; ++axis) {
      if (!model.boundaries.repeats(axis) && std::fabs(direction[axis]) >= kLeastComponent) return;
    }
    refuse(what, " runs along ", direction, ", and so meets no open face; expected one that does");
  }

  // The chance of aiming at each source: half by its flux at the grid's corners, and half evenly.
  static void share_aims(const Box& box, std::vector<LineSource>& aimed) {
    double total = 0;
    for (LineSource& entry : aimed) {
      const double far =
          std::max(norm(entry.position - box.lower), norm(entry.position - box.upper));
      total += entry.chance = entry.scale / (entry.is_parallel ? 1 : far * far);
    }
    double so_far = 0;
    for (LineSource& entry : aimed) {
      entry.chance = launch_share(entry.chance / total, static_cast<double>(aimed.size()));
      entry.chance_so_far = so_far += entry.chance;
    }
  }

  // The spectrum per unit wavelength, times lambda^5 / (2 h c^2) for an occupation number. Sources
  // with one spectrum and speed share it. Only a black body counts as smooth.
  BinnedSpectrum binned(const Spectrum& spectrum, double speed = 0) {
    const double window = window_ + speed;
    const bool is_smooth = spectrum.numbers().front() > 0;
    const auto bins =
        static_cast<std::int32_t>(is_smooth ? odd_above(2 * window / (kSmoothBin * kLightSpeed))
                                            : bins_for(window, kBinsPerWidth));
    Buffer<double>& values = spectra_[{&spectrum, speed}];
    if (values.size() > 0) return {values.data(), bins, window};
    const double step = 2 * window / bins;
    if (!is_smooth && bins == kMostBins) {
      log_.warning(
          "the molecules see ", spectrum.description(), " in bins of ", step,
          " m/s, and their narrowest line has a width of ", gas_.narrowest,
          " m/s, so narrower features are smoothed; add turbulence, or lessen the range of speeds");
    }
    values = {"the spectra of sources", gas_.lines() * bins};
    double* value = values.data();
    for (const MolecularLine& line : gas_.molecule->lines) {
      const auto wavelength = [&](double place) {
        return (kLightSpeed + window - place * step) / line.frequency;
      };
      for (std::int32_t bin = 0; bin < bins; ++bin) {
        const double middle = wavelength(bin + 0.5);
        const double width = step / line.frequency;
        // A line is shared between the two nearest bins, which keeps its centre.
        const double share =
            spectrum.line_wavelength() > 0
                ? std::max(1 - std::fabs(spectrum.line_wavelength() - middle) / width, 0.0)
                : spectrum.share(wavelength(bin + 1), wavelength(bin));
        *value++ = share / width * std::pow(middle, 5) / (2 * kPlanck * kLightSpeed * kLightSpeed);
      }
    }
    return {values.data(), bins, window};
  }

  const MolecularGas& gas_;
  const Log& log_;
  double window_ = 0;  // of the spectrum of a source at rest, in m/s
  std::map<std::pair<const Spectrum*, double>, Buffer<double>> spectra_;
  Buffer<LineSource> backgrounds_, volumes_, aimed_, beams_;
};

}  // namespace amplux::molecular
