// How the bins of images and spectra are numbered.
#pragma once

#include <cstdint>

#include "base/portability.hpp"

namespace amplux {

// The bins are numbered [Stokes parameter, band, slot]. A band is a bin of wavelength. The slots
// are the pixels of all cameras and, with wavelengths, one for the sum of each camera and one for
// the escaped power.
struct ImageLayout {
  std::int32_t pixels = 0;  // of all cameras
  std::int32_t cameras = 0;
  bool spectral = false;  // whether the simulation has wavelengths
  std::int32_t bands = 1;
  std::int32_t stokes = 1;  // the number of Stokes parameters
  bool polarized = false;   // also without a camera, since it changes the scattering

  AMPLUX_INLINE std::int32_t sum_slot(std::int32_t camera) const { return pixels + camera; }
  AMPLUX_INLINE std::int32_t escaped_slot() const { return pixels + cameras; }
  AMPLUX_INLINE std::int32_t slots() const { return spectral ? escaped_slot() + 1 : pixels; }
  AMPLUX_INLINE std::int32_t bin(std::int32_t parameter, std::int32_t band,
                                 std::int32_t slot) const {
    return (parameter * bands + band) * slots() + slot;
  }
  // The most bins that one peel-off ray scores in.
  AMPLUX_INLINE std::int32_t bins_per_ray() const { return stokes * (spectral ? 2 : 1); }
  std::int64_t bins() const { return std::int64_t{stokes} * bands * slots(); }
};

}  // namespace amplux
