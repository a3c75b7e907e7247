// The lines of all molecules, made ready for the kernels of one call.
#pragma once

#include <vector>

#include "medium/molecules/molecular_gas.hpp"
#include "medium/molecules/molecular_view.hpp"

namespace amplux {

// One line as kernels read it. `metres` is the local unit of length in m.
LineView view_of(const MolecularGas& gas, const MolecularLine& line, double metres);

// Owns the list of lines behind a MolecularView.
class MolecularLines {
 public:
  MolecularLines() = default;
  // Takes the lines whose profiles reach into a range of frequency, in Hz in the frame of the gas.
  // It borrows the arrays of `kinds`.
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
