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

// A star, if it has a radius.
struct PointSource {
  Vec3 position;
  double radius, luminosity;
  SharedSpectrum spectrum;
  Vec3 velocity{};  // over that of light
};

struct BeamSource {
  Vec3 position, direction;
  double luminosity;
  SharedSpectrum spectrum;
};

// Light from infinity: a flux along a direction, or else an intensity from all sides.
struct DistantSource {
  std::optional<Vec3> direction;
  double strength;
  SharedSpectrum spectrum;
};

struct GlowingSource : VolumeSource {
  SharedSpectrum spectrum;
};

class Sources {
 public:
  // Each takes the user's coordinates, and refuses bad input.
  void add(const Frame& frame, PointSource source);
  void add(const Frame& frame, BeamSource source);
  void add(const Frame& frame, DistantSource source);
  void add(GlowingSource source);

  const std::vector<PointSource>& points() const { return points_; }
  const std::vector<BeamSource>& beams() const { return beams_; }
  const std::vector<DistantSource>& distant() const { return distant_; }
  const std::vector<GlowingSource>& volumes() const { return volumes_; }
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
  // Each once.
  std::set<const Spectrum*> spectra() const;
  // The wavelengths of those that are lines.
  std::vector<double> lines() const;

 private:
  double checked_total(double added) const;

  std::vector<PointSource> points_;
  std::vector<BeamSource> beams_;
  std::vector<DistantSource> distant_;
  std::vector<GlowingSource> volumes_;
  double luminosity_ = 0;
};

}  // namespace amplux
