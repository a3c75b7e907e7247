// The sources of a simulation, in local coordinates.
#pragma once

#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "grid/coordinates/frame.hpp"
#include "source/spectrum.hpp"
#include "source/volume_source.hpp"

namespace amplux {

// Null in a simulation without wavelengths.
using SharedSpectrum = std::shared_ptr<const Spectrum>;

// An isotropic point source, or with a radius a star of uniform brightness.
struct PointSource {
  Vec3 position;
  double radius, luminosity;
  SharedSpectrum spectrum;
  Vec3 velocity{};  // over c
};

// A pencil beam from a point.
struct BeamSource {
  Vec3 position, direction;
  double luminosity;
  SharedSpectrum spectrum;
};

// Light from infinity: parallel light along a direction, or else an isotropic background.
struct DistantSource {
  std::optional<Vec3> direction;
  double strength;  // the flux in W/m^2, or the background's intensity in W / (m^2 sr)
  SharedSpectrum spectrum;
};

// A volume source with its spectrum.
struct SpectralVolumeSource : VolumeSource {
  SharedSpectrum spectrum;
};

// All the sources that a user has added.
class Sources {
 public:
  // Each takes the user's coordinates, and refuses bad input.
  void add(const Frame& frame, PointSource source);
  void add(const Frame& frame, BeamSource source);
  void add(const Frame& frame, DistantSource source);
  void add(SpectralVolumeSource source);

  const std::vector<PointSource>& points() const { return points_; }
  const std::vector<BeamSource>& beams() const { return beams_; }
  const std::vector<DistantSource>& distant() const { return distant_; }
  const std::vector<SpectralVolumeSource>& volumes() const { return volumes_; }
  // Calls visit(source) for every source, kind by kind.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (const auto& source : points_) visit(source);
    for (const auto& source : beams_) visit(source);
    for (const auto& source : distant_) visit(source);
    for (const auto& source : volumes_) visit(source);
  }
  bool empty() const {
    return points_.empty() && beams_.empty() && distant_.empty() && volumes_.empty();
  }
  // The distinct spectra of the sources.
  std::set<const Spectrum*> spectra() const;
  // The wavelengths, in m, of the spectra that are lines.
  std::vector<double> lines() const;

 private:
  // The total luminosity with one more source. Refuses a bad luminosity, and an overflow.
  double checked_total(double added) const;

  std::vector<PointSource> points_;
  std::vector<BeamSource> beams_;
  std::vector<DistantSource> distant_;
  std::vector<SpectralVolumeSource> volumes_;
  double luminosity_ = 0;
};

}  // namespace amplux
