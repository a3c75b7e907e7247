// The levels, lines and collision rates of a molecule or an atom, in SI units.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace amplux {

// Collision partners, numbered as in the LAMDA database (Schoier et al. 2005).
enum class Partner : std::int32_t { kH2 = 1, kParaH2, kOrthoH2, kElectrons, kH, kHe, kProtons };
inline constexpr int kPartners = 7;

// An energy level: its energy in J, and its statistical weight g.
struct Level {
  double energy, weight;
};

// A pair of indices into Molecule::levels.
struct Transition {
  std::int32_t upper, lower;
};

// A radiative transition.
struct MolecularLine : Transition {
  double einstein_a, frequency;  // per s, and in Hz
};

// The downward rate coefficients for one collision partner.
struct CollisionRates {
  Partner partner;
  std::vector<double> temperatures;  // in K, rising; at least one
  std::vector<Transition> transitions;
  std::vector<double> downward;  // [transition, temperature], in m^3/s
};

struct Molecule {
  std::string name;
  double mass = 0;  // in kg
  std::vector<Level> levels;
  std::vector<MolecularLine> lines;
  std::vector<CollisionRates> collisions;
};

}  // namespace amplux
