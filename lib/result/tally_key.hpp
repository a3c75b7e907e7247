// The names of a result's tallies.
#pragma once

#include <cstdint>
#include <string>
#include <tuple>

#include "tally/images/pixel_tally.hpp"

namespace amplux {

// Those of amplux_tally come first, in its order.
enum class TallyKind {
  kMeanIntensity,
  kFlux,
  kAbsorbed,
  kBudgetAbsorbed,
  kBudgetEscaped,
  kHeating,
  kForce,
  kEscapedSpectrum,
  kDustTemperature,
  kSaturation,
  kNetHeating,
  kImage,
  kSed,
  kOfMolecule
};

// As amplux_molecule_tally describes them.
enum class MoleculeTally { kPopulations, kMeanIntensity, kAbsorption, kSaturation };

// Which part of the light in a camera is meant.
struct ImageSelector {
  Component component = Component::kTotal;
  std::int32_t stokes = 0;  // 0 to 3, for I, Q, U and V
};

// Names one tally. `light` is for an image or an SED, and `of_molecule` for kOfMolecule.
struct TallyKey {
  TallyKind kind;
  std::int32_t index = 0;  // of a camera, or of a species of molecule
  ImageSelector light{};
  MoleculeTally of_molecule{};

  // Whether it is one of the fields that the track-length estimator gives in each cell.
  bool is_cell_field() const {
    return kind <= TallyKind::kAbsorbed || kind == TallyKind::kHeating ||
           kind == TallyKind::kForce || kind == TallyKind::kNetHeating;
  }
  // The tally's group in a file.
  std::string path() const;
  bool operator<(const TallyKey& other) const {
    return std::tie(kind, index, light.component, light.stokes, of_molecule) <
           std::tie(other.kind, other.index, other.light.component, other.light.stokes,
                    other.of_molecule);
  }
};

}  // namespace amplux
