// Light by line and by the offset from its centre, in m/s, as the kernels read it.
#pragma once

#include <cstdint>

#include "base/math.hpp"
#include "exec/buffer.hpp"

namespace amplux::molecular {

template <class T>
struct List {
  const T* items = nullptr;
  std::int32_t count = 0;

  AMPLUX_INLINE const T* begin() const { return items; }
  AMPLUX_INLINE const T* end() const { return items + count; }
};

template <class T>
List<T> list_of(const Buffer<T>& items) {
  return {items.data(), static_cast<std::int32_t>(items.size())};
}

// A spectrum about each line, in even bins of the offset. Beyond them it is level.
struct Band {
  const double* values;  // [line, bin]
  std::int32_t bins;
  double window;  // the offset of both ends

  AMPLUX_INLINE double at(std::int32_t line, double offset) const {
    return values[std::int64_t{line} * bins + bin_of(place_of(offset))];
  }
  AMPLUX_INLINE double mean(std::int32_t line, double from, double to) const {
    const double lower = place_of(min(from, to));
    const double upper = place_of(max(from, to));
    const std::int32_t first = bin_of(lower);
    const std::int32_t last = bin_of(upper);
    const double* const row = values + std::int64_t{line} * bins;
    if (first == last) return row[first];
    double sum = row[first] * (first + 1 - lower) + row[last] * (upper - last);
    for (std::int32_t bin = first + 1; bin < last; ++bin) sum += row[bin];
    return sum / (upper - lower);
  }

  AMPLUX_INLINE double place_of(double offset) const {
    return (0.5 + 0.5 * offset / window) * bins;
  }
  AMPLUX_INLINE std::int32_t bin_of(double place) const {
    return static_cast<std::int32_t>(clamp(place, 0.0, bins - 1.0));
  }
};

// The mean intensity but for the direct light of beams and of the sources that are aimed at; and
// what matter scatters of the packets of beams and halos, per steradian and unit of volume.
enum Fed : std::uint8_t { kAround, kSeed, kFedParts };

// The sum of the weights of a line's walks, and what they add to its J and to the growth of that.
enum FedSum : std::uint8_t { kFedWeight, kFedLight, kFedGrowth, kFedSums };

// The lines that scattering feeds back, each in a slot, and their light in the frame of each cell.
struct FeedbackView {
  List<std::int32_t> lines{};
  List<std::int32_t> cells{};           // those that scatter or have the molecule
  const std::int32_t* slots = nullptr;  // by line, or -1
  const double* values = nullptr;       // [cell of the grid, slot, part, bin]
  std::int32_t parts = 0, bins = 0;
  double window = 0;
  std::int64_t first_sum = 0;  // of those of a cell that belong to the table

  AMPLUX_INLINE bool has(std::int32_t line) const { return slots != nullptr && slots[line] >= 0; }
  AMPLUX_INLINE double step() const { return 2 * window / bins; }
  AMPLUX_INLINE std::int64_t row() const { return std::int64_t{lines.count} * parts * bins; }
  AMPLUX_INLINE Band band(std::int32_t cell, std::int32_t slot, Fed part) const {
    return {values + cell * row() + (std::int64_t{slot} * parts + part) * bins, bins, window};
  }

  // Among a cell's sums: the light of each bin, which its rise in each follows; and each FedSum.
  AMPLUX_INLINE std::int64_t sums_of(std::int32_t slot, Fed part) const {
    return first_sum + 2 * (std::int64_t{slot} * parts + part) * bins;
  }
  AMPLUX_INLINE std::int64_t sums_of_line(std::int32_t slot) const {
    return first_sum + 2 * row() + std::int64_t{kFedSums} * slot;
  }
};

}  // namespace amplux::molecular
