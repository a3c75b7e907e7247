// The partial diffusion approximation (Min et al. 2009): optically deep cells that few packets
// reached take their temperature from the diffusion equation.
#pragma once

#include <functional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "grid/faces.hpp"
#include "solve/dust/radiative_equilibrium.hpp"
#include "solve/dust/thick_cells.hpp"

namespace amplux {

// Solves div(4 sigma / (3 chi) grad T^4) = -q by finite volumes, where chi is the Rosseland mean
// extinction and q the host's heating per volume. The cells that many packets reached are the
// boundary values.
class PartialDiffusion {
 public:
  // `cancelled` is polled during long steps.
  PartialDiffusion(const RunContext& context, const RadiativeEquilibrium& equilibrium,
                   const ThickCells& thick, std::function<bool()> cancelled)
      : context_(context),
        equilibrium_(equilibrium),
        thick_(thick),
        cancelled_(std::move(cancelled)) {}

  // Replaces the temperatures of this rank's cells that are `deep` and have noisy `powers`, and
  // returns those cells. Their errors are those of the boundary values, diffused in the same way.
  // Collective.
  std::vector<std::int64_t> fill(const std::vector<bool>& deep, const Powers& powers,
                                 Temperatures& temperatures, bool with_errors);

 private:
  class Zone;

  // Adds the faces of these cells to faces_. False if it was cancelled.
  bool find_faces(const std::vector<std::int32_t>& cells);

  const RunContext& context_;
  const RadiativeEquilibrium& equilibrium_;
  const ThickCells& thick_;
  std::function<bool()> cancelled_;
  std::unordered_map<std::int32_t, std::vector<Face>> faces_;
  std::unordered_map<std::int32_t, double> last_;  // the last solution by cell, as the next guess
};

}  // namespace amplux
