// Molecules and atoms in the format of the Leiden database (Schoier et al. 2005).
#pragma once

#include "io/text/text.hpp"
#include "medium/molecules/molecule.hpp"

namespace amplux::io {

// Refuses a malformed file. In the result, masses, statistical weights, frequencies and
// temperatures are positive, and Einstein A and rates are not negative. A partner has at most one
// table, in which no pair of levels comes twice.
Molecule molecule_in(const Text& file);

}  // namespace amplux::io
