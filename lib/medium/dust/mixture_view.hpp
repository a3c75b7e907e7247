// The dust of a simulation as kernels see it. A packet's wavelength is that of its group, one of
// many narrow ones.
#pragma once

#include <cstdint>

#include "base/assert.hpp"
#include "exec/alias_table.hpp"
#include "medium/dust/dust.hpp"
#include "medium/medium.hpp"

namespace amplux {

// A column of an alias table of s11. Across an interval, s11 goes as 1 + slope x, for x in [-1, 1].
struct AngleColumn {
  AliasEntry entry;
  float own_slope, alias_slope;
};

// One kind's Mueller matrix at each wavelength of its table.
struct MatrixView {
  const float* turns;          // 1 - cos(angle), rising from 0 to 2
  const Mueller* elements;     // [wavelength, angle]
  const AngleColumn* columns;  // [wavelength, interval between two angles]
  std::int32_t angles;
};

struct KindView {
  const float* density;  // by cell, over the greatest
  double column;         // the greatest times the local unit of length, in kg/m^2
  PhaseFunction phase_function;
  MatrixView matrix;  // it has no angles if the phase function serves
};

// One kind in one group, with opacities in m^2/kg.
struct GroupOptics {
  float absorption, scattering, asymmetry;
  // The group lies `beyond` of the way from this wavelength of the kind's table to the next.
  std::int32_t row;
  float beyond;
};

// Added to the group of light that sees the dust thinned.
inline constexpr std::int32_t kThinnedLight = 1 << 30;

AMPLUX_INLINE std::int32_t plain_group(std::int32_t group) { return group & (kThinnedLight - 1); }

struct MixtureView {
  std::int32_t kind_count = 0;
  const KindView* kinds = nullptr;
  const GroupOptics* optics = nullptr;  // [group, kind]
  // What the tracer sees in the densest cell, likewise. Where absorbed light is emitted again, it
  // counts as scattered.
  const Opacity* opacity = nullptr;
  const Opacity* grey = nullptr;    // by cell, or null: the medium that the dust adds to
  const float* thinning = nullptr;  // by cell, or null: a factor on the density

  AMPLUX_INLINE float thinning_at(std::int32_t cell, std::int32_t group) const {
    AMPLUX_EXPECT(group < kThinnedLight || thinning != nullptr);
    return group >= kThinnedLight ? thinning[cell] : 1.0F;
  }

  AMPLUX_INLINE Opacity at(std::int32_t cell, std::int32_t group) const {
    Opacity sum = grey == nullptr ? Opacity{0, 0} : grey[cell];
    const Opacity* const by_kind = opacity + std::int64_t{plain_group(group)} * kind_count;
    for (std::int32_t kind = 0; kind < kind_count; ++kind) {
      const float density = kinds[kind].density[cell];
      sum.absorption += density * by_kind[kind].absorption;
      sum.scattering += density * by_kind[kind].scattering;
    }
    return {sum.absorption, sum.scattering * thinning_at(cell, group)};
  }

  AMPLUX_INLINE double column_at(std::int32_t kind, std::int64_t cell) const {
    return kinds[kind].column * kinds[kind].density[cell];
  }
  AMPLUX_INLINE const GroupOptics& optics_of(std::int32_t kind, std::int32_t group) const {
    return optics[std::int64_t{plain_group(group)} * kind_count + kind];
  }
};

}  // namespace amplux
