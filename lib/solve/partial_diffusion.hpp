// The partial diffusion approximation (Min et al. 2009): deep cells that few packets reached take
// their temperature from the diffusion equation, between the cells that many did.
#pragma once

#include <unordered_map>
#include <vector>

#include "grid/faces.hpp"
#include "solve/heat_balance.hpp"
#include "solve/thick_cells.hpp"

namespace amplux {

class PartialDiffusion {
 public:
  PartialDiffusion(const Call& call, const HeatBalance& balance, const ThickCells& thick)
      : call_(call), balance_(balance), thick_(thick) {}

  // Replaces the temperatures of this rank's cells that are `deep` and have noisy `powers`, and
  // returns those cells. Their errors are what those around them hand on. Collective.
  std::vector<std::int64_t> fill(const std::vector<bool>& deep, const Powers& powers,
                                 Temperatures& temperatures);

 private:
  class Zone;

  void find_faces(const std::vector<std::int32_t>& cells);

  const Call& call_;
  const HeatBalance& balance_;
  const ThickCells& thick_;
  std::unordered_map<std::int32_t, std::vector<Face>> faces_;
};

}  // namespace amplux
