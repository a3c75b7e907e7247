// The direct (unscattered) light in the images, where it is integrated apart from the histories.
// Each quadrature sample is an independent, unbiased estimate of every bin, so the spread of the
// samples gives the error.
#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>

#include "source/error_modes.hpp"
#include "tally/images/camera.hpp"
#include "tally/rank_local_sums.hpp"

namespace amplux {

// Light that is known without noise, in W/sr by bin of the images.
using ExactImage = std::unordered_map<std::int32_t, double>;

// Quadrature samples that each cover all bins of Stokes I, in W/sr.
struct QuadratureTally {
  Buffer<Moments> moments;  // by bin; empty if no light is found this way
  // Summed over the samples: the noise that the light inherits from the temperatures of dust.
  Buffer<ErrorModes> error_modes;
  std::int64_t samples = 0;

  QuadratureTally clone(int threads) const {
    return {moments.clone(threads), error_modes.clone(threads), samples};
  }
  Estimate estimate(std::int32_t bin) const {
    return moments.size() == 0 ? Estimate{} : moments[bin].estimate(samples);
  }
  void add_error_modes(std::int32_t bin, ErrorModes& to) const {
    if (error_modes.size() > 0) to.add(error_modes[bin], 1 / static_cast<double>(samples));
  }
  bool has_enough_samples() const { return moments.size() == 0 || samples >= kFewestSamples; }
};

// Integrals of the emissivity along lines of sight. The pixels of all cameras take their samples in
// turn, so a run that is stopped leaves some with one sample more than others.
struct SightLineTally {
  Buffer<Moments> moments;  // by pixel; empty if no light is found this way
  // The lines of sight in one sample of a pixel, by the first bin of its camera.
  std::map<std::int32_t, std::int32_t> lines{};
  std::int64_t samples = 0;    // of all pixels together
  double unit = 0;             // of the emissivity, in W per local unit of volume
  RankLocalMoments of_rank{};  // what this rank has added since the ranks last summed `moments`

  SightLineTally clone(int threads) const { return {moments.clone(threads), lines, samples, unit}; }
  // In W/sr.
  Estimate estimate(const CameraView& camera, std::int32_t pixel) const;
  bool has_enough_samples() const { return samples >= kFewestSamples * moments.size(); }
};

// The direct light of a run, with one tally for each kind of emitter.
struct DirectTallies {
  SightLineTally volume_sources;
  QuadratureTally dust;
  QuadratureTally sources;  // stars, or else molecules and the background

  DirectTallies clone(int threads) const {
    return {volume_sources.clone(threads), dust.clone(threads), sources.clone(threads)};
  }
  bool has_enough_samples() const {
    return volume_sources.has_enough_samples() && dust.has_enough_samples() &&
           sources.has_enough_samples();
  }
};

}  // namespace amplux
