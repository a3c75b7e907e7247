// The list of the kinds of matter that the history-based kernel knows.
//
// The grey medium and the dust are always there (physics/opacities.hpp). Each gas is a struct with
// these members:
//   static add_opacities(at, sum)   adds its coefficients, as means over the light's frequencies
//   kHasLines, and if that is true:
//     static smooth_step(matter, cell, frequency, rising)
//                                   the range, in Hz, over which its opacities vary little
//   kScatters, and if that is true, as a HistoryView:
//     is_here()                     false if the packet's cell is sure to have none of it
//     collide(others, collision)    chooses between itself and the kinds after it, whose scattering
//                                   coefficient is `others`; if it is chosen, samples its particle
//     scatter(collision)            samples the light that leaves that particle
//     towards(collision, out)       evaluates the light that leaves it along `out`
#pragma once

#include "transport/history/electrons.hpp"
#include "transport/history/hydrogen.hpp"

namespace amplux::history {

// Molecules absorb, amplify and emit in their lines, with given level populations.
struct MolecularAbsorbers {
  static constexpr bool kScatters = false, kHasLines = true;

  AMPLUX_INLINE static void add_opacities(const LocalLight& at, Opacities& sum) {
    if (at.scene.doppler->molecules.count == 0) return;
    const LineOptics lines = at.scene.doppler->molecules.mean(at.cell, at.from, at.to);
    sum.add(lines.absorption * (lines.absorption < 0 ? at.scene.gain_factor : 1), 0, 0);
    sum.emission += lines.emission;
  }

  AMPLUX_INLINE static double smooth_step(const DopplerView& matter, std::int32_t cell,
                                          double frequency, bool rising) {
    return matter.molecules.smooth_step(cell, frequency, rising);
  }
};

// The loops over a list of gases, unrolled at compile time.
template <class Gas, class... Later>
struct MatterList {
  // The gas's Collision::kind: its place in the list, counted from 1 at the end.
  static constexpr int kKind = 1 + sizeof...(Later);

  AMPLUX_INLINE static void add_opacities(const LocalLight& at, Opacities& sum) {
    (Gas::add_opacities(at, sum), ..., Later::add_opacities(at, sum));
  }

  // The least of `step` and the gases' smooth steps.
  AMPLUX_INLINE static double smooth_step(const DopplerView& matter, std::int32_t cell,
                                          double frequency, bool rising, double step) {
    if constexpr (Gas::kHasLines)
      step = min(step, Gas::smooth_step(matter, cell, frequency, rising));
    if constexpr (kKind > 1)
      step = MatterList<Later...>::smooth_step(matter, cell, frequency, rising, step);
    return step;
  }

  // Samples the scatterer in proportion to its scattering coefficient, and returns its
  // Collision::kind. That is 0 for the grey medium and the dust, whose opacities are `continuum`.
  AMPLUX_INLINE static int collide(const HistoryView& history, const LocalLight& at,
                                   const Opacities& continuum, Collision& collision) {
    if constexpr (Gas::kScatters) {
      if (const Gas gas{history}; gas.is_here()) {
        Opacities others = continuum;
        (Later::add_opacities(at, others), ...);
        if (gas.collide(others.scattering, collision)) return kKind;
      }
    }
    if constexpr (kKind > 1)
      return MatterList<Later...>::collide(history, at, continuum, collision);
    return 0;
  }

  // Returns visit(scatterer), for the view of the history that scatters as that `kind` does.
  template <class Visit>
  AMPLUX_INLINE static Outgoing with_scatterer(const HistoryView& history, int kind,
                                               const Visit& visit) {
    if constexpr (Gas::kScatters) {
      if (kind == kKind) return visit(Gas{history});
    }
    if constexpr (kKind > 1) return MatterList<Later...>::with_scatterer(history, kind, visit);
    return visit(CoherentScattering{history});
  }
};

using MatterKinds = MatterList<MolecularAbsorbers, LymanAlphaAtoms, FreeElectrons>;

}  // namespace amplux::history
