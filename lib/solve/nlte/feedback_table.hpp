// The table of the light that scattering feeds back to one kind of molecule. Its entries are
// unknowns of the iteration, beside the populations.
#pragma once

#include <cstdint>
#include <vector>

#include "numerics/anderson.hpp"
#include "solve/nlte/line_radiation_field.hpp"

namespace amplux::molecular {

class Feedback {
 public:
  // Starts dark, and has `light` follow these lines through it. Its unknowns begin at `first`.
  Feedback(const Setting& setting, std::int64_t kind, LineRadiationField& light,
           const std::vector<std::int32_t>& lines, std::int64_t first);

  std::int64_t end() const { return first_ + static_cast<std::int64_t>(found_.size()); }
  bool has(std::int64_t unknown) const { return unknown >= first_ && unknown < end(); }
  const Buffer<std::int32_t>& lines() const { return lines_; }

  // Takes the light of the last trace. `changes` has, for each of the lines, the relative change of
  // its gain that is about to be made, and the light answers to that at once. Returns the place of
  // an entry with more light than the table can hold, or else -1.
  std::int64_t read(const std::vector<double>& changes);

  // These are as SpeciesSolver's.
  void compare(std::vector<double>& image, std::vector<double>& residual,
               std::vector<Anderson::Term>& terms) const;
  void advance(const std::vector<double>& correction);
  void keep() { kept_ = found_; }
  void restore();

  // Of an unknown.
  std::int32_t line_of(std::int64_t unknown) const {
    return lines_[(unknown - first_) % view_.row() / (std::int64_t{view_.parts} * view_.bins)];
  }
  std::int32_t cell_of(std::int64_t unknown) const {
    return cells_[(unknown - first_) / view_.row()];
  }

 private:
  double& present(std::size_t entry) const {
    const auto place = static_cast<std::int64_t>(entry);
    return values_[cells_[place / view_.row()] * view_.row() + place % view_.row()];
  }

  const LineRadiationField& light_;
  std::int64_t first_;
  Buffer<std::int32_t> lines_, slots_, cells_;
  Buffer<double> values_;
  FeedbackView view_;
  std::vector<double> found_, kept_;  // for the table's cells alone
};

// The lines that something amplifies, if anything scatters.
std::vector<std::int32_t> lines_that_may_loop(const LineRayView& scene, std::int64_t cells);

}  // namespace amplux::molecular
