// The levels, lines and collision rates of a molecule or an atom, in SI units.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace amplux {

// By the numbers of LAMDA (Schoier et al. 2005).
enum class Partner : std::int32_t { kH2 = 1, kParaH2, kOrthoH2, kElectrons, kH, kHe, kProtons };
inline constexpr int kPartners = 7;

struct Level {
  double energy, weight;
};

// Levels count from 0.
struct Transition {
  std::int32_t upper, lower;
};

struct MolecularLine : Transition {
  double einstein_a, frequency;
};

struct CollisionRates {
  Partner partner;
  std::vector<double> temperatures;  // rising; at least one
  std::vector<Transition> transitions;
  std::vector<double> downward;  // [transition, temperature], in m^3/s
};

struct Molecule {
  std::string name;
  double mass = 0;
  std::vector<Level> levels;
  std::vector<MolecularLine> lines;
  std::vector<CollisionRates> collisions;
};

}  // namespace amplux
