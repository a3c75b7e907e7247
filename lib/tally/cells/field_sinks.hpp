// All the cell tallies that a kernel adds track lengths to. A sink with no components is not kept.
#pragma once

#include "tally/cells/cell_tally.hpp"

namespace amplux {

// The components of the tallies of what the matter takes from the light. Component 0 of a CellTally
// sets the scale of the others, so it is the track length times (|absorption| + 2 scattering). Then
// come the absorbed energy, and the three components of the momentum.
inline constexpr int kComponentsWithEnergy = 2;
inline constexpr int kComponentsWithMomentum = 5;

// What FieldSinks::dust_surface holds of each cell.
enum class SurfaceTally {
  kEmergent,  // the weight that its dust emitted, and that no dust absorbed again
  kSkin,      // the weight times the track beneath its lit walls, times the extinction chi
};
inline constexpr int kSurfaceTallies = 2;

AMPLUX_INLINE std::int64_t surface_entry(std::int64_t cell, SurfaceTally tally) {
  return cell * kSurfaceTallies + static_cast<int>(tally);
}

// The sinks of one batch.
struct FieldSinks {
  CellSink light;             // the radiation field, by cell or by [cell, bin of wavelength]
  bool curved_basis = false;  // whether vectors have components along the grid's curved axes

  // These are kept only with wavelengths. In a grey medium they follow from `light`.
  CellSink absorbed;        // by [cell, bin of wavelength]
  CellSink exchange;        // energy and momentum over all wavelengths, by cell
  CellSink dust_heating;    // by [cell, kind], with one component
  CellSink dust_surface{};  // by surface_entry(), with one component

  AMPLUX_INLINE bool any() const {
    return light.components + exchange.components + dust_heating.components > 0;
  }

  // The parts that a worker writes to.
  AMPLUX_INLINE FieldSinks for_worker(int worker) const {
    return {light.for_worker(worker),        curved_basis,
            absorbed.for_worker(worker),     exchange.for_worker(worker),
            dust_heating.for_worker(worker), dust_surface.for_worker(worker)};
  }
};

}  // namespace amplux
