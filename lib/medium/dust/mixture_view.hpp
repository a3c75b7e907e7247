// The dust of a simulation as kernels read it, with opacities by wavelength group.
#pragma once

#include <cstdint>

#include "base/assert.hpp"
#include "base/math.hpp"
#include "exec/alias_table.hpp"
#include "medium/dust/dust.hpp"
#include "medium/medium.hpp"

namespace amplux {

// A column of the alias table that draws an interval of scattering angle in proportion to s11.
// Across an interval, s11 goes as 1 + slope x, for x in [-1, 1]. The slopes are those of the
// column's own interval and of its alias.
struct AngleColumn {
  AliasEntry entry;
  float own_slope, alias_slope;
};

// One kind's Mueller matrix at each wavelength of its table.
struct MatrixView {
  const float* versines;       // 1 - cos(angle), rising from 0 to 2
  const Mueller* elements;     // [wavelength, angle]
  const AngleColumn* columns;  // [wavelength, interval between two angles]
  std::int32_t angles;
};

// One kind of dust: its density and its law of scattering.
struct DustKindView {
  const float* density;  // by cell, over the largest density
  double column;         // the largest density times the local unit of length, in kg/m^2
  PhaseFunction phase_function;
  MatrixView matrix;  // with no angles if `phase_function` applies
};

// One kind of dust in one wavelength group, with opacities in m^2/kg.
struct GroupOptics {
  float absorption, scattering, asymmetry;
  // The group lies the fraction `beyond` of the way from this row of the dust's table to the next,
  // in ln(wavelength).
  std::int32_t row;
  float beyond;
};

// A flag added to the group of a packet that sees the dust thinned (stages/thinned_flight-inl.hpp).
// The bits between that and the number of the group then hold its ThinningLimits.
inline constexpr std::int32_t kThinnedLight = 1 << 30;
inline constexpr std::int32_t kMostThinnedGroups = 1 << 18;

// The group without those bits.
AMPLUX_INLINE std::int32_t plain_group(std::int32_t group) {
  return group >= kThinnedLight ? group % kMostThinnedGroups : group;
}

// The limits that one packet sets to the factors of MixtureView::thinning. Each is a number of
// steps down the series 1, 3/4, 1/2, 3/8, 1/4, ...
struct ThinningLimits {
  static constexpr std::int32_t kSteps = 64;

  std::int32_t upper, lower;  // where they cross, the lower limit holds

  // Both are 1 for light that is not thinned.
  AMPLUX_INLINE static ThinningLimits of(std::int32_t group) {
    const std::int32_t bits = (max(group, kThinnedLight) - kThinnedLight) / kMostThinnedGroups;
    return {bits / kSteps, bits % kSteps};
  }
  AMPLUX_INLINE std::int32_t added_to(std::int32_t group) const {
    AMPLUX_EXPECT(group < kMostThinnedGroups && upper < kSteps && lower < kSteps);
    return kThinnedLight + (upper * kSteps + lower) * kMostThinnedGroups + group;
  }
  AMPLUX_INLINE static float factor(std::int32_t steps) {
    return bit_cast<float>((254 - steps) * (1 << 22));
  }
};

// An extinction coefficient that ends a flight at the wall of its cell.
inline constexpr float kBarrier = 1e20F;

// All kinds of dust, added to the grey medium.
struct MixtureView {
  std::int32_t kind_count = 0;
  const DustKindView* kinds = nullptr;
  const GroupOptics* optics = nullptr;  // [group, kind]
  // By [group, kind], the coefficients in the kind's densest cell, per local unit of length. In
  // radiative equilibrium, absorption counts as scattering here.
  const Opacity* opacity = nullptr;
  const Opacity* grey = nullptr;    // by cell, or null: the medium that the dust adds to
  const float* thinning = nullptr;  // by cell, or null: a factor on very thick dust
  // By cell, or null: the least upper limit of the thinning with which a packet may enter.
  const float* least_upper_limit = nullptr;

  AMPLUX_INLINE float thinning_at(std::int32_t cell, std::int32_t group) const {
    if (group < kThinnedLight) return 1;
    AMPLUX_EXPECT(thinning != nullptr);
    const ThinningLimits limits = ThinningLimits::of(group);
    return max(min(thinning[cell], ThinningLimits::factor(limits.upper)),
               ThinningLimits::factor(limits.lower));
  }
  // Whether a cell is too near the surface for a packet's thinning.
  AMPLUX_INLINE bool bars(std::int32_t cell, std::int32_t group) const {
    return least_upper_limit != nullptr &&
           ThinningLimits::factor(ThinningLimits::of(group).upper) < least_upper_limit[cell];
  }

  // The total coefficients of a cell, per local unit of length.
  AMPLUX_INLINE Opacity at(std::int32_t cell, std::int32_t group) const {
    Opacity sum = grey == nullptr ? Opacity{0, 0} : grey[cell];
    const Opacity* const by_kind = opacity + std::int64_t{plain_group(group)} * kind_count;
    for (std::int32_t kind = 0; kind < kind_count; ++kind) {
      const float density = kinds[kind].density[cell];
      sum.absorption += density * by_kind[kind].absorption;
      sum.scattering += density * by_kind[kind].scattering;
    }
    return {sum.absorption,
            sum.scattering * thinning_at(cell, group) + (bars(cell, group) ? kBarrier : 0.0F)};
  }

  // A kind's density in a cell times the local unit of length, in kg/m^2.
  AMPLUX_INLINE double column_at(std::int32_t kind, std::int64_t cell) const {
    return kinds[kind].column * kinds[kind].density[cell];
  }
  AMPLUX_INLINE const GroupOptics& optics_of(std::int32_t kind, std::int32_t group) const {
    return optics[std::int64_t{plain_group(group)} * kind_count + kind];
  }
};

}  // namespace amplux
