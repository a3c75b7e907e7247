// The lines of all molecules, made ready for the kernels of one call.
#pragma once

#include <vector>

#include "medium/molecules/molecular_gas.hpp"
#include "medium/molecules/molecular_view.hpp"

namespace amplux {

// `metres` are those in the local unit of length.
LineView view_of(const MolecularGas& gas, const MolecularLine& line, double metres);

class MolecularLines {
 public:
  MolecularLines() = default;
  // Those that reach into a range of comoving frequency. It borrows the arrays of the gas.
  MolecularLines(const std::vector<MolecularGas>& kinds, double metres, double least_frequency,
                 double most_frequency);

  bool empty() const { return lines_.size() == 0; }
  MolecularView view() const {
    return {lines_.data(), static_cast<std::int32_t>(lines_.size()), reach_};
  }

 private:
  Buffer<LineView> lines_;
  double reach_ = 0;
};

}  // namespace amplux
