// The host's side of the feedback table of transport/line_rays/feedback.hpp.
#pragma once

#include <cstdint>
#include <vector>

#include "numerics/anderson.hpp"
#include "solve/nlte/line_radiation_field.hpp"

namespace amplux::molecular {

// The mean intensity by cell, line and offset, for the loops of one kind of molecule. Its entries
// are unknowns of the iteration, beside the populations.
class FeedbackTable {
 public:
  // Starts at 0, and makes `light` trace these lines through it. Its unknowns begin at `first`.
  FeedbackTable(const Setting& setting, std::int64_t kind, LineRadiationField& light,
                const std::vector<std::int32_t>& lines, std::int64_t first);

  std::int64_t end() const { return first_ + static_cast<std::int64_t>(found_.size()); }
  bool has(std::int64_t unknown) const { return unknown >= first_ && unknown < end(); }
  const Buffer<std::int32_t>& lines() const { return lines_; }

  // Reads the intensities of the last trace. `changes` has, by slot, the relative change of the
  // gain that is about to be made, and each intensity is extrapolated to it by its dI / d ln G.
  // Returns an unknown that is brighter than the table can hold, or else -1.
  std::int64_t read(const std::vector<double>& changes);

  // As those of SpeciesSolver, for the table's unknowns.
  void compare(std::vector<double>& mapped, std::vector<double>& residual,
               std::vector<Anderson::Term>& terms) const;
  void advance(const std::vector<double>& correction);
  void keep() { kept_ = found_; }
  void restore();

  // The line and the cell of an unknown.
  std::int32_t line_of(std::int64_t unknown) const {
    return lines_[(unknown - first_) % view_.row() / (std::int64_t{view_.parts} * view_.bins)];
  }
  std::int32_t cell_of(std::int64_t unknown) const {
    return cells_[(unknown - first_) / view_.row()];
  }

 private:
  // The value that the rays see, for an entry of found_.
  double& present(std::size_t entry) const {
    AMPLUX_EXPECT(entry < found_.size());
    const auto place = static_cast<std::int64_t>(entry);
    return values_[cells_[place / view_.row()] * view_.row() + place % view_.row()];
  }

  const LineRadiationField& field_;
  std::int64_t first_;
  Buffer<std::int32_t> lines_, slots_, cells_;
  Buffer<double> values_;  // of view_, for all cells of the grid
  FeedbackView view_;
  std::vector<double> found_, kept_;  // of the last read() and keep(), for the table's cells alone
};

}  // namespace amplux::molecular
