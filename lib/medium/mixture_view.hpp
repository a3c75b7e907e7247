// The dust of a simulation as kernels see it. A packet's wavelength is that of its group, one of
// many narrow ones.
#pragma once

#include <cstdint>

#include "base/portability.hpp"
#include "medium/dust.hpp"
#include "medium/medium.hpp"

namespace amplux {

// One kind's Mueller matrix at each wavelength of its table.
struct MatrixView {
  const float* turns;       // 1 - cos(angle), rising from 0 to 2
  const Mueller* elements;  // [wavelength, angle]
  const float* cumulative;  // of s11, likewise, from 0 to 1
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

struct MixtureView {
  std::int32_t kind_count = 0;
  const KindView* kinds = nullptr;
  const GroupOptics* optics = nullptr;  // [group, kind]
  // What the tracer sees in the densest cell, likewise. Where absorbed light is emitted again, it
  // counts as scattered.
  const Opacity* opacity = nullptr;
  const Opacity* grey = nullptr;  // by cell, or null: the medium that the dust adds to

  AMPLUX_INLINE Opacity at(std::int32_t cell, std::int32_t group) const {
    Opacity sum = grey == nullptr ? Opacity{0, 0} : grey[cell];
    const Opacity* const by_kind = opacity + std::int64_t{group} * kind_count;
    for (std::int32_t kind = 0; kind < kind_count; ++kind) {
      const float density = kinds[kind].density[cell];
      sum.absorption += density * by_kind[kind].absorption;
      sum.scattering += density * by_kind[kind].scattering;
    }
    return sum;
  }

  AMPLUX_INLINE double column_at(std::int32_t kind, std::int64_t cell) const {
    return kinds[kind].column * kinds[kind].density[cell];
  }
  AMPLUX_INLINE const GroupOptics& optics_of(std::int32_t kind, std::int32_t group) const {
    return optics[std::int64_t{group} * kind_count + kind];
  }
};

}  // namespace amplux
