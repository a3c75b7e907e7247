// Adds a packet's track to the cell fields, by the track-length estimator (Lucy 1999).
#pragma once

#include "exec/atomic.hpp"
#include "tally/cells/field_sinks.hpp"
#include "transport/physics/opacities.hpp"
#include "transport/state/kernel_args.hpp"

namespace amplux {

// Adds as many of `values` as the sink has components. A sink that is not kept has none.
template <int kComponents>
AMPLUX_INLINE void add_to_entry(const CellSink& sink, std::int64_t entry,
                                const double (&values)[kComponents]) {
  double* const sums = sink.sums + entry * sink.components;
  for (int c = 0; c < kComponents && c < sink.components; ++c) {
    if (sink.shared) {
      Kokkos::atomic_add(sums + c, values[c]);
    } else {
      sums[c] += values[c];
    }
  }
}

// Samples a point of a segment, as a fraction of its length, in proportion to a weight that falls
// by e^-change along it. `u` is uniform.
AMPLUX_INLINE float fraction_by_weight(float change, float u) {
  const float size = max(std::fabs(change), 1e-10F);
  const float from_bright = min(minus_log_of_one_minus(u * one_minus_exp(size)) / size, 1.0F);
  return change < 0 ? 1 - from_bright : from_bright;
}

// Adds a track to the fields of a run with wavelengths. `light` is weight times length, and `flux`
// is that times the direction. `entry` is the index of [cell, wavelength bin], or negative for
// light outside the bins.
AMPLUX_INLINE void add_spectral_track(const FieldSinks& fields, std::int32_t cell,
                                      std::int64_t entry, double light, Vec3 flux,
                                      const Opacities& kappa) {
  add_to_entry(fields.exchange, cell,
               {light * kappa.bound, light * kappa.absorption, flux.x * kappa.pressure,
                flux.y * kappa.pressure, flux.z * kappa.pressure});
  if (entry < 0) return;
  add_to_entry(fields.light, entry, {light, flux.x, flux.y, flux.z});
  add_to_entry(fields.absorbed, entry, {light * kappa.bound, light * kappa.absorption});
}

// Adds a track to the radiation field. `light` is weight times length, and `flux` is that times the
// direction.
AMPLUX_INLINE void add_to_cell(const SceneView& scene, const FieldSinks& fields, std::int32_t cell,
                               std::int32_t group, double light, Vec3 flux) {
  if (scene.bin_of_group != nullptr) {
    add_spectral_track(fields, cell,
                       std::int64_t{cell} * scene.images.bands + scene.bin_of_group[group], light,
                       flux, opacities_at(scene.medium, scene.dust, cell, group));
  } else {
    add_to_entry(fields.light, cell, {light, flux.x, flux.y, flux.z});
  }
}

// Tallies the power that each kind of dust absorbs per unit mass, so that a cell without dust gets
// the temperature of a grain put there. Gain does not cool the grains.
AMPLUX_INLINE void heat_dust_in(const MixtureView& dust, const CellSink& sink, std::int32_t cell,
                                std::int32_t group, double light) {
  for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
    const double opacity = max(dust.optics_of(kind, group).absorption, 0.0F);
    add_to_entry(sink, std::int64_t{cell} * dust.kind_count + kind, {light * opacity});
  }
}

}  // namespace amplux
