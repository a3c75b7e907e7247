#include "result/velocity_moments.hpp"

#include <cmath>
#include <cstddef>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "medium/wavelength_groups.hpp"

namespace amplux {

Channels::Channels(const std::vector<double>& edges, double rest_wavelength,
                   bool subtract_continuum)
    : metres_per_speed_(checked_wavelength("rest_wavelength", rest_wavelength) / kLightSpeed),
      subtract_continuum_(subtract_continuum) {
  const std::size_t count = edges.size() - 1;
  if (subtract_continuum && count < 3) {
    refuse("subtract_continuum needs at least 3 bins of wavelength, and the result has ", count);
  }
  const auto middle = [&](std::size_t i, double origin) {
    return ((edges[i] - origin) + (edges[i + 1] - origin)) / 2;
  };
  const double first = middle(0, edges[0]);
  const double span = middle(count - 1, edges[0]) - first;
  for (std::size_t i = 0; i < count; ++i) {
    channels_.push_back({middle(i, rest_wavelength) / metres_per_speed_, edges[i + 1] - edges[i],
                         i == 0 ? 0 : (middle(i, edges[0]) - first) / span});
  }
}

std::vector<double> Channels::light_of(const std::vector<Estimate>& spectrum) const {
  const double first = subtract_continuum_ ? spectrum.front().value : 0;
  const double last = subtract_continuum_ ? spectrum.back().value : 0;
  std::vector<double> light(channels_.size());
  for (std::size_t i = 0; i < light.size(); ++i) {
    const Channel& channel = channels_[i];
    const double continuum = (1 - channel.far) * first + channel.far * last;
    light[i] = (spectrum[i].value - continuum) * channel.width;
  }
  return light;
}

template <class SlopeAt>
Estimate Channels::propagated(double value, const std::vector<Estimate>& spectrum,
                              const SlopeAt& slope_at) const {
  Estimate sum;
  // The continuum takes the noise of the first and last channels into all those between them.
  const std::size_t ends = subtract_continuum_ ? 1 : 0;
  double of_first = 0;
  double of_last = 0;
  for (std::size_t i = ends; i + ends < channels_.size(); ++i) {
    const Channel& channel = channels_[i];
    const double slope = slope_at(channel.velocity) * channel.width;
    sum = sum.plus(spectrum[i].times(slope));
    of_first += slope * (1 - channel.far);
    of_last += slope * channel.far;
  }
  if (subtract_continuum_) {
    sum = sum.plus(spectrum.front().times(of_first)).plus(spectrum.back().times(of_last));
  }
  return {value, sum.error, sum.vov};
}

Estimate Channels::moment(const std::vector<Estimate>& spectrum, int order) const {
  constexpr Estimate kUndefined{0, kInfinity, 0};
  const std::vector<double> light = light_of(spectrum);
  double total = 0;
  double gross = 0;
  std::size_t peak = 0;
  for (std::size_t i = 0; i < light.size(); ++i) {
    total += light[i];
    gross += std::fabs(spectrum[i].value) * channels_[i].width;
    if (std::fabs(light[i]) > std::fabs(light[peak])) peak = i;
  }
  const Estimate integral = propagated(total, spectrum, [](double /*velocity*/) { return 1.0; });
  if (order == 0) return integral;
  // Of a pure continuum only the rounding is left, which has no velocity.
  if (std::fabs(total) <= kRoundingSpread * gross)
    return integral.error == 0 ? Estimate{} : kUndefined;

  const auto mean_of = [&](const auto& quantity) {
    double mean = 0;
    for (std::size_t i = 0; i < light.size(); ++i)
      mean += light[i] / total * quantity(channels_[i].velocity);
    return mean;
  };
  // From the peak, so that light in one channel has exactly that channel's velocity.
  const double origin = channels_[peak].velocity;
  const double mean = origin + mean_of([&](double v) { return v - origin; });
  if (order == 1) return propagated(mean, spectrum, [&](double v) { return (v - mean) / total; });

  const auto square = [&](double v) { return (v - mean) * (v - mean); };
  const double variance = mean_of(square);
  const Estimate squared =
      propagated(variance, spectrum, [&](double v) { return (square(v) - variance) / total; });
  if (variance <= 0) return squared.lit() ? kUndefined : Estimate{};
  const double dispersion = std::sqrt(variance);
  return {dispersion, squared.error / (2 * dispersion), squared.vov};
}

}  // namespace amplux
