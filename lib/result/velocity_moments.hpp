// Bins of wavelength as channels of velocity about a line, and the moments of a spectrum in them.
#pragma once

#include <vector>

#include "tally/estimate.hpp"

namespace amplux {

// The velocity of a wavelength is c (wavelength / rest_wavelength - 1).
class Channels {
 public:
  // Refuses a bad rest wavelength, and too few bins to leave anything of a continuum.
  Channels(const std::vector<double>& edges, double rest_wavelength, bool subtract_continuum);

  // What turns a quantity per metre of wavelength into one per m/s.
  double metres_per_speed() const { return metres_per_speed_; }

  // Of a spectrum per metre of wavelength, with each channel's light at its middle: the integral
  // for order 0, the mean velocity for 1, and the dispersion for 2. Errors are propagated to first
  // order, from channels that are independent. What noise leaves undefined is 0, with an infinite
  // error.
  Estimate moment(const std::vector<Estimate>& spectrum, int order) const;

 private:
  struct Channel {
    double velocity, width;  // in m/s and in metres
    double far;              // its place between the first channel, 0, and the last, 1
  };

  // The light in each channel, less any continuum.
  std::vector<double> light_of(const std::vector<Estimate>& spectrum) const;
  // A function of that light, whose slope along each channel's is slope_at(velocity).
  template <class SlopeAt>
  Estimate propagated(double value, const std::vector<Estimate>& spectrum,
                      const SlopeAt& slope_at) const;

  std::vector<Channel> channels_;
  double metres_per_speed_;
  bool subtract_continuum_;
};

}  // namespace amplux
