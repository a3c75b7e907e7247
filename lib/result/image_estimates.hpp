// The images, SEDs and escaped spectrum of a run, from its sums, in SI units.
#pragma once

#include "result/result_tallies.hpp"

namespace amplux {

// One component and Stokes parameter of a result's light. It adds up the scores of the histories,
// the quadratures of direct light and the exact light of point sources.
class ImageEstimates {
 public:
  ImageEstimates(const Result& result, ImageSelector light, Noise noise)
      : result_(result), setup_(*result.setup), light_(light), noise_(noise) {}

  // The surface brightness of element [band, row, column] of a camera's image.
  Estimate image(const Camera& camera, std::int32_t element) const {
    const std::int32_t band = element / camera.pixels();
    const std::int32_t pixel = element % camera.pixels();
    Estimate sum = radiant_intensity(band, camera.view.first_bin + pixel);
    if (light_.stokes == 0 && has(Component::kDirect))
      sum = sum.plus(result_.direct.volume_sources.estimate(camera.view, pixel));
    return sum.times(1 / camera.pixel_area)
        .times(setup_.per_wavelength(band) / std::pow(setup_.length_unit, 2));
  }

  Estimate sed(std::int32_t camera, std::int32_t band) const {
    return radiant_intensity(band, setup_.images.sum_slot(camera))
        .times(setup_.per_wavelength(band));
  }

  Estimate escaped_spectrum(std::int32_t band) const {
    const std::int32_t bin = setup_.images.bin(0, band, setup_.images.escaped_slot());
    const Estimate own = of_histories(bin, Component::kScattered);
    return with_inherited_noise(own.with_error(relative(populations_.of_others, bin) * own.value),
                                bin, false)
        .plus(setup_.missing_by_bin[band])
        .times(setup_.per_wavelength(band));
  }

  // The error that the noise of the dust's temperatures hands on to the escaped power, in W.
  double inherited_error_of_escaped() const {
    ErrorModes modes{};
    for (std::int32_t band = 0;
         noise_ != Noise::kOwn && setup_.images.spectral && band < setup_.images.bands; ++band) {
      result_.pixels.add_error_modes(setup_.images.bin(0, band, setup_.images.escaped_slot()),
                                     setup_.launched, result_.work.histories, modes);
    }
    return modes.error();
  }

 private:
  bool has(Component part) const {
    return light_.component == part || light_.component == Component::kTotal;
  }

  Estimate of_histories(std::int32_t bin, Component component) const {
    return result_.pixels.estimate(bin, component, result_.work.histories).times(setup_.launched);
  }

  // Adds the error that the noise of the dust's temperatures hands on, to first order.
  Estimate with_inherited_noise(Estimate own, std::int32_t bin, bool has_quadrature) const {
    if (noise_ == Noise::kOwn) return own;
    ErrorModes modes{};
    result_.pixels.add_error_modes(bin, setup_.launched, result_.work.histories, modes);
    if (has_quadrature) result_.direct.dust.add_error_modes(bin, modes);
    own.error = std::hypot(own.error, modes.error());
    return own;
  }

  double relative(const Buffer<double>& errors, std::int32_t bin) const {
    return noise_ == Noise::kOwn || errors.size() == 0 ? 0 : errors[bin];
  }

  // Adds the error that the noise of level populations hands on. Scattered light has the relative
  // error of the light that escapes in its band.
  Estimate with_population_noise(const Estimate& own, std::int32_t band, std::int32_t slot) const {
    if (populations_.of_others.size() == 0) return own;
    const ImageLayout& images = setup_.images;
    const std::int32_t bin = images.bin(0, band, slot);
    const double scattered =
        has(Component::kScattered)
            ? of_histories(images.bin(light_.stokes, band, slot), Component::kScattered).value
            : 0;
    const double by_lines = light_.stokes == 0 && has(Component::kDirect)
                                ? result_.direct.sources.estimate(bin).value
                                : 0;
    return own.with_error(
        relative(populations_.of_sight_lines, bin) * by_lines +
        relative(populations_.of_others, images.bin(0, band, images.escaped_slot())) *
            std::fabs(scattered) +
        relative(populations_.of_others, bin) * std::fabs(own.value - scattered - by_lines));
  }

  // In W/sr, from the histories, the quadratures and the point sources. Direct light is
  // unpolarised.
  Estimate radiant_intensity(std::int32_t band, std::int32_t slot) const {
    const std::int32_t bin = setup_.images.bin(light_.stokes, band, slot);
    const bool is_intensity = light_.stokes == 0;
    Estimate sum = of_histories(bin, light_.component);
    if (is_intensity && has(Component::kDust)) sum = sum.plus(result_.direct.dust.estimate(bin));
    if (is_intensity && has(Component::kDirect))
      sum = sum.plus(result_.direct.sources.estimate(bin));
    if (has(Component::kDust)) sum = with_inherited_noise(sum, bin, is_intensity);
    const ExactImage& exact = setup_.point_sources;
    const auto found = has(Component::kDirect) ? exact.find(bin) : exact.end();
    return with_population_noise(found == exact.end() ? sum : sum.plus(found->second), band, slot);
  }

  const Result& result_;
  const RunSetup& setup_;
  const PopulationNoise& populations_ = setup_.population_noise;
  ImageSelector light_;
  Noise noise_;
};

}  // namespace amplux
