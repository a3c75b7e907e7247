// The opacities of the grey medium and the dust in a cell, and the choice of one of them as the
// scatterer. All three kernels use these rules; history/matter_kinds.hpp adds the gases.
#pragma once

#include "base/assert.hpp"
#include "medium/scattering/scattering_law.hpp"

namespace amplux {

// Coefficients summed over kinds of matter, per local unit of length. Gain is negative absorption.
struct Opacities {
  double absorption, scattering;
  double pressure;  // absorption + (1 - g) scattering, which gives the radiation force
  double bound;     // |absorption| + 2 scattering, which bounds both the heating and the force
  double emission;  // the emissivity of molecular lines, in the units of LineOptics

  AMPLUX_INLINE void add(double more_absorption, double more_scattering, double asymmetry) {
    absorption += more_absorption;
    scattering += more_scattering;
    pressure += more_absorption + (1 - asymmetry) * more_scattering;
    bound += std::fabs(more_absorption) + 2 * more_scattering;
  }
};

// The opacities of the grey medium and the dust in one wavelength group. The gain of dust is
// multiplied by `gain_factor`.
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

// Whether a scatterer with the scattering coefficient `own` is the one that a packet meets, among
// scatterers whose coefficients add up to `total`.
AMPLUX_INLINE bool is_chosen(double own, double total, std::uint64_t& random) {
  return next_uniform(random) * total <= own;
}

inline constexpr std::int32_t kGreyMedium = -1;

// Samples a kind of dust, or kGreyMedium, in proportion to its scattering coefficient.
AMPLUX_INLINE std::int32_t sample_scatterer(const MixtureView& dust, std::int32_t cell,
                                            std::int32_t group, std::uint64_t& random) {
  if (dust.kind_count == 0) return kGreyMedium;
  if (dust.kind_count == 1 && dust.grey == nullptr) return 0;
  AMPLUX_EXPECT(cell >= 0 && group == plain_group(group));
  double left = next_uniform(random) * dust.at(cell, group).scattering;
  std::int32_t last = kGreyMedium;
  for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
    const float share = dust.kinds[kind].density[cell] *
                        dust.opacity[std::int64_t{group} * dust.kind_count + kind].scattering;
    left -= share;
    if (share > 0) last = kind;
    if (left <= 0) return last;
  }
  return dust.grey != nullptr && dust.grey[cell].scattering > 0 ? kGreyMedium : last;
}

// The law of the scatterer that sample_scatterer() gave. A tabulated Mueller matrix is interpolated
// in wavelength by taking one of the two nearest rows at random.
AMPLUX_INLINE ScatteringLaw law_of(std::int32_t kind, const MediumView& grey,
                                   const MixtureView& dust, std::int32_t cell, std::int32_t group,
                                   std::uint64_t& random) {
  using Kind = ScatteringLaw::Kind;
  if (kind == kGreyMedium)
    return {grey.rayleigh ? Kind::kMatrix : Kind::kHenyeyGreenstein, grey.asymmetry_at(cell)};
  const DustKindView& grains = dust.kinds[kind];
  const GroupOptics& optics = dust.optics_of(kind, group);
  if (grains.matrix.angles == 0) {
    const bool rayleigh = grains.phase_function == PhaseFunction::kRayleigh;
    return {rayleigh ? Kind::kMatrix : Kind::kHenyeyGreenstein, optics.asymmetry};
  }
  const std::int32_t row = optics.row + (next_uniform(random) <= optics.beyond ? 1 : 0);
  return {Kind::kMatrix, optics.asymmetry, {&grains.matrix, row}};
}

// Samples the scatterer, and returns its law.
AMPLUX_INLINE ScatteringLaw sample_law(const MediumView& grey, const MixtureView& dust,
                                       std::int32_t cell, std::int32_t group,
                                       std::uint64_t& random) {
  return law_of(sample_scatterer(dust, cell, group, random), grey, dust, cell, group, random);
}

}  // namespace amplux
