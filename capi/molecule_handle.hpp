// The handle of a molecule.
#pragma once

#include <memory>

#include "amplux.h"
#include "medium/molecules/molecule.hpp"

struct amplux_molecule {
  std::shared_ptr<const amplux::Molecule> molecule;
};
