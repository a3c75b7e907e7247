// The list of the kinds of matter that the history-based kernel knows.
//
// The grey medium and the dust end the list (physics/opacities.hpp). Each gas before them is a
// struct with these static members, of which all but is_in() are called only where that holds:
//   is_in(matter, cell)          false if the cell is sure to have none of it
//   add_opacities(at, sum)       adds its coefficients, as means over the light's frequencies
//   kHasLines, and if so:
//     smooth_step(matter, cell, frequency, rising)   the range, in Hz, over which they vary little
//   kScatters, and if so:
//     collide(matter, others, collision, state)      decides whether it scatters the packet, or
//     else
//         the kinds after it, whose scattering coefficient is `others`; if it does, samples the
//         particle
//     scatter(args, collision, worker, state)        samples the light that leaves that particle
//     towards(scene, collision, out, state)          evaluates the light that leaves it along `out`
#pragma once

#include "transport/history/electrons.hpp"
#include "transport/history/hydrogen.hpp"

namespace amplux::history {

// Molecules absorb, amplify and emit in their lines, with given level populations.
struct MolecularAbsorbers {
  static constexpr bool kScatters = false;
  static constexpr bool kHasLines = true;

  AMPLUX_INLINE static bool is_in(const DopplerView& matter, std::int32_t /*cell*/) {
    return matter.molecules.count > 0;
  }

  AMPLUX_INLINE static void add_opacities(const LocalLight& at, Opacities& sum) {
    const LineOptics lines = at.scene.doppler->molecules.mean(at.cell, at.from, at.to);
    sum.add(lines.absorption * (lines.absorption < 0 ? at.scene.gain_factor : 1), 0, 0);
    sum.emission += lines.emission;
  }

  AMPLUX_INLINE static double smooth_step(const DopplerView& matter, std::int32_t cell,
                                          double frequency, bool rising) {
    return matter.molecules.smooth_step(cell, frequency, rising);
  }
};

// The loops over a list of gases, unrolled at compile time. A gas's Collision::kind is its place
// in the list, counted from 1 at the end.
template <class Gas, class... Later>
struct MatterList {
  static constexpr int kKind = 1 + sizeof...(Later);

  AMPLUX_INLINE static void add_opacities(const LocalLight& at, Opacities& sum) {
    if (Gas::is_in(*at.scene.doppler, at.cell)) Gas::add_opacities(at, sum);
    if constexpr (kKind > 1) MatterList<Later...>::add_opacities(at, sum);
  }

  // Shortens `step` to the least smooth step of the gases.
  AMPLUX_INLINE static void limit_step(const DopplerView& matter, std::int32_t cell,
                                       double frequency, bool rising, double& step) {
    if constexpr (Gas::kHasLines) {
      if (Gas::is_in(matter, cell))
        step = min(step, Gas::smooth_step(matter, cell, frequency, rising));
    }
    if constexpr (kKind > 1)
      MatterList<Later...>::limit_step(matter, cell, frequency, rising, step);
  }

  // Samples the scatterer in proportion to its scattering coefficient. Collision::kind stays 0 if
  // it is the grey medium or the dust, whose opacities are `continuum`.
  AMPLUX_INLINE static void collide(const LocalLight& at, const Opacities& continuum,
                                    Collision& collision, HistoryState& state) {
    if constexpr (Gas::kScatters) {
      if (Gas::is_in(*at.scene.doppler, at.cell)) {
        Opacities others = continuum;
        if constexpr (kKind > 1) MatterList<Later...>::add_opacities(at, others);
        if (Gas::collide(*at.scene.doppler, others.scattering, collision, state))
          collision.kind = kKind;
      }
    }
    if constexpr (kKind > 1) {
      if (collision.kind == 0) MatterList<Later...>::collide(at, continuum, collision, state);
    }
  }

  // Returns visit(scatterer), for an object of the type that scatters in a collision.
  template <class Visit>
  AMPLUX_INLINE static Outgoing with_scatterer(const Collision& collision, const Visit& visit) {
    if constexpr (Gas::kScatters) {
      if (collision.kind == kKind) return visit(Gas{});
    }
    if constexpr (kKind > 1) {
      return MatterList<Later...>::with_scatterer(collision, visit);
    } else {
      return visit(CoherentScattering{});
    }
  }
};

using MatterKinds = MatterList<MolecularAbsorbers, LymanAlphaAtoms, FreeElectrons>;

}  // namespace amplux::history
