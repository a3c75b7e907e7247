// All that a kernel adds tracks to. A sink with no components is not kept.
#pragma once

#include "tally/cells/cell_tally.hpp"

namespace amplux {

// The first component of a tally bounds the others. So what the matter takes from the light starts
// with the track times |absorption| + 2 scattering; then come the energy and the momentum.
inline constexpr int kComponentsWithEnergy = 2;
inline constexpr int kComponentsWithMomentum = 5;

struct FieldSinks {
  CellSink light;  // by cell, or by [cell, bin of wavelength]
  bool curved_basis = false;

  // Only with wavelengths: without, they follow from the light.
  CellSink absorbed;      // by [cell, bin of wavelength]
  CellSink exchange;      // by cell
  CellSink dust_heating;  // by [cell, kind], with one component

  AMPLUX_INLINE bool any() const {
    return light.components + exchange.components + dust_heating.components > 0;
  }

  // The parts that a worker writes to.
  AMPLUX_INLINE FieldSinks for_worker(int worker) const {
    return {light.for_worker(worker), curved_basis, absorbed.for_worker(worker),
            exchange.for_worker(worker), dust_heating.for_worker(worker)};
  }
};

}  // namespace amplux
