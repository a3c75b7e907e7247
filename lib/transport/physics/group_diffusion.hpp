// Light of one wavelength group, as the random walk of random_walk.hpp needs it.
#pragma once

#include "transport/physics/diffusion.hpp"

namespace amplux {

// The SIMD kernel's light, which keeps its frequency.
struct GroupDiffusion {
  static constexpr bool kShifts = false;

  const KernelArgs& args;
  const FieldSinks& fields;
  std::int32_t group;

  AMPLUX_INLINE Diffuser at(const CellPoint& point) const {
    return diffuser_at(args.scene.medium, args.scene.dust, point.cell, group,
                       args.equilibrium.spectra != nullptr);
  }

  AMPLUX_INLINE void score(const CellPoint& point, double track, Vec3 flux,
                           const DiffusionPath& /*path*/, std::uint64_t& /*random*/) const {
    const SceneView& scene = args.scene;
    if (fields.dust_heating.components > 0) {
      heat_dust_in(scene.dust, fields.dust_heating, point.cell, group, track);
    } else {
      add_to_cell(scene, fields, point.cell, group, track, flux);
    }
  }

  // Samples the kind of dust that absorbs the light in a cell.
  AMPLUX_INLINE std::int32_t sample_absorber(std::int32_t cell, std::uint64_t& random) const {
    const MixtureView& dust = args.scene.dust;
    std::int32_t chosen = 0;
    double total = 0;
    for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
      const double own = dust.column_at(kind, cell) * dust.optics_of(kind, group).absorption;
      if (own <= 0) continue;
      total += own;
      if (is_chosen(own, total, random)) chosen = kind;
    }
    return chosen;
  }
};

}  // namespace amplux
