// What the grey medium and the dust of a cell take from light, and how that reaches the fields.
#pragma once

#include <cmath>
#include <cstdint>

#include "exec/atomic.hpp"
#include "medium/scattering/matrix_law.hpp"
#include "tally/cells/field_sinks.hpp"

namespace amplux {

// Per unit of length.
struct Opacities {
  double absorption, scattering;
  double pressure;  // the momentum
  double bound;     // on the energy and the momentum

  AMPLUX_INLINE void add(double more_absorption, double more_scattering, double asymmetry) {
    absorption += more_absorption;
    scattering += more_scattering;
    pressure += more_absorption + (1 - asymmetry) * more_scattering;
    bound += std::fabs(more_absorption) + 2 * more_scattering;
  }
};

// Of light of one group. The gain of dust is multiplied by `gain_factor`.
AMPLUX_INLINE Opacities opacities_at(const MediumView& medium, const MixtureView& dust,
                                     std::int32_t cell, std::int32_t group,
                                     double gain_factor = 1) {
  const Opacity grey = medium.opacity[cell];
  Opacities opacities{};
  opacities.add(grey.absorption, grey.scattering, medium.asymmetry_at(cell));
  for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
    const double column = dust.column_at(kind, cell);
    const GroupOptics& optics = dust.optics_of(kind, group);
    opacities.add(column * optics.absorption * (optics.absorption < 0 ? gain_factor : 1),
                  column * optics.scattering, optics.asymmetry);
  }
  return opacities;
}

// One of the kinds, in proportion to its scattering; -1 for the grey medium.
AMPLUX_INLINE std::int32_t draw_kind(const MixtureView& dust, std::int32_t cell, std::int32_t group,
                                     std::uint64_t& random) {
  if (dust.kind_count == 1 && dust.grey == nullptr) return 0;
  double left = next_uniform(random) * dust.at(cell, group).scattering;
  std::int32_t last = -1;
  for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
    const float share = dust.kinds[kind].density[cell] *
                        dust.opacity[std::int64_t{group} * dust.kind_count + kind].scattering;
    left -= share;
    if (share > 0) last = kind;
    if (left <= 0) return last;
  }
  return dust.grey != nullptr && dust.grey[cell].scattering > 0 ? -1 : last;
}

// Whether a kind of dust scatters by a Mueller matrix; if so, `law` becomes that.
AMPLUX_INLINE bool has_matrix(const MixtureView& dust, std::int32_t kind, std::int32_t group,
                              std::uint64_t& random, MatrixLaw& law) {
  const KindView& grains = dust.kinds[kind];
  law = {};
  if (grains.matrix.angles == 0) return grains.phase_function == PhaseFunction::kRayleigh;
  const GroupOptics& optics = dust.optics_of(kind, group);
  law = {&grains.matrix, optics.row + (next_uniform(random) <= optics.beyond ? 1 : 0)};
  return true;
}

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

// A point of a segment, as a part of its length, drawn in proportion to a weight that falls by
// e^-change along it.
AMPLUX_INLINE float part_by_weight(float change, float u) {
  const float size = max(std::fabs(change), 1e-10F);
  const float from_bright = min(minus_log_of_one_minus(u * one_minus_exp(size)) / size, 1.0F);
  return change < 0 ? 1 - from_bright : from_bright;
}

// Adds weight times length, and that times the direction, to the fields of a run with wavelengths.
// `entry` is that of the cell and the bin, or negative for light outside the bins.
AMPLUX_INLINE void add_spectral_track(const FieldSinks& fields, std::int32_t cell,
                                      std::int64_t entry, double light, Vec3 flow,
                                      const Opacities& by) {
  add_to_entry(fields.exchange, cell,
               {light * by.bound, light * by.absorption, flow.x * by.pressure, flow.y * by.pressure,
                flow.z * by.pressure});
  if (entry < 0) return;
  add_to_entry(fields.light, entry, {light, flow.x, flow.y, flow.z});
  add_to_entry(fields.absorbed, entry, {light * by.bound, light * by.absorption});
}

}  // namespace amplux
