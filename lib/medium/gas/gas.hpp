// The gas of a simulation, and the velocity field of all its matter.
#pragma once

#include <optional>

#include "medium/gas/electrons.hpp"
#include "medium/gas/flow.hpp"
#include "medium/gas/lyman_alpha.hpp"
#include "medium/molecules/molecular_gas.hpp"

namespace amplux {

// A copy shares its arrays with the original.
struct Gas {
  Flow flow{};
  std::optional<Hydrogen> hydrogen{};
  std::optional<Electrons> electrons{};
  Molecules molecules{};

  // Whether there is no gas. The flow may still move the dust.
  bool empty() const { return !hydrogen && !electrons && molecules.kinds.empty(); }
  // The least Doppler width over c of any line; infinite without one.
  double narrowest() const {
    return min(hydrogen ? hydrogen->narrowest() : kInfinity, molecules.narrowest());
  }
};

}  // namespace amplux
