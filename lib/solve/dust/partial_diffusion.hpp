// The partial diffusion approximation (Min et al. 2009): deep cells that few packets reached take
// their temperature from the diffusion equation, between the cells that many did.
#pragma once

#include <functional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "grid/faces.hpp"
#include "solve/dust/radiative_equilibrium.hpp"
#include "solve/dust/thick_cells.hpp"

namespace amplux {

class PartialDiffusion {
 public:
  // `cancelled` lets the host be heard.
  PartialDiffusion(const RunContext& context, const RadiativeEquilibrium& balance,
                   const ThickCells& thick, std::function<bool()> cancelled)
      : context_(context), balance_(balance), thick_(thick), cancelled_(std::move(cancelled)) {}

  // Replaces the temperatures of this rank's cells that are `deep` and have noisy `powers`, and
  // returns those cells. Their errors are what those around them hand on. Collective.
  std::vector<std::int64_t> fill(const std::vector<bool>& deep, const Powers& powers,
                                 Temperatures& temperatures, bool with_errors);

 private:
  class Zone;

  // False if it was cancelled.
  bool find_faces(const std::vector<std::int32_t>& cells);

  const RunContext& context_;
  const RadiativeEquilibrium& balance_;
  const ThickCells& thick_;
  std::function<bool()> cancelled_;
  std::unordered_map<std::int32_t, std::vector<Face>> faces_;
  std::unordered_map<std::int32_t, double> last_;  // the temperatures to start from
};

}  // namespace amplux
