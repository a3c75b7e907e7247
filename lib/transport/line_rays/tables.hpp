// Spectra about each line, as the kernel reads them. An offset is the distance from a line's centre
// in m/s, positive towards higher frequencies.
#pragma once

#include <cstdint>

#include "base/assert.hpp"
#include "base/math.hpp"
#include "exec/buffer.hpp"

namespace amplux::molecular {

// An array that the kernel reads and the host owns.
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

// A spectrum about each line, in equal bins from the offset -window to +window. Beyond them it
// keeps the value of the last bin.
struct BinnedSpectrum {
  const double* values;  // [line, bin]
  std::int32_t bins;
  double window;  // in m/s

  AMPLUX_INLINE double at(std::int32_t line, double offset) const {
    return values[std::int64_t{line} * bins + bin_of(place_of(offset))];
  }
  // The mean between two offsets.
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

  // An offset in units of bins, from -window.
  AMPLUX_INLINE double place_of(double offset) const {
    return (0.5 + 0.5 * offset / window) * bins;
  }
  AMPLUX_INLINE std::int32_t bin_of(double place) const {
    return static_cast<std::int32_t>(clamp(place, 0.0, bins - 1.0));
  }
};

// The spectra that the feedback table has for each cell and line. kMeanIntensity is J without the
// direct light of beams, point sources and parallel light. kInjected is the emissivity of the
// packets from beams and halos that have been handed over to the table (see scattered.hpp).
enum TablePart : std::uint8_t { kMeanIntensity, kInjected, kTableParts };

// A cell's sums for each line of the table: the weights of its walks, and the weighted scattered
// part of the line's J and of dJ / d ln G.
enum TableSum : std::uint8_t { kTableWeight, kTableIntensity, kTableSlope, kTableSums };

// The feedback table: for each line whose light both scatters and is amplified, the spectrum in
// each cell, in the frame of the gas. A slot is a line's index in the table. See feedback.hpp.
struct FeedbackView {
  List<std::int32_t> lines{};           // by slot
  List<std::int32_t> cells{};           // those that scatter or have the molecule
  const std::int32_t* slots = nullptr;  // by line, or -1
  const double* values = nullptr;       // [cell of the grid, slot, part, bin]
  std::int32_t parts = 0, bins = 0;
  double window = 0;           // as BinnedSpectrum's
  std::int64_t first_sum = 0;  // where the table's sums begin among those of a cell

  AMPLUX_INLINE bool has(std::int32_t line) const { return slots != nullptr && slots[line] >= 0; }
  AMPLUX_INLINE double step() const { return 2 * window / bins; }
  AMPLUX_INLINE std::int64_t row() const { return std::int64_t{lines.count} * parts * bins; }
  AMPLUX_INLINE BinnedSpectrum spectrum(std::int32_t cell, std::int32_t slot,
                                        TablePart part) const {
    AMPLUX_EXPECT(slot >= 0 && slot < lines.count && part < parts);
    return {values + cell * row() + (std::int64_t{slot} * parts + part) * bins, bins, window};
  }

  // Places among a cell's sums. A spectrum has the intensity in each bin, followed by dI / d ln G
  // in each bin; a line has each TableSum.
  AMPLUX_INLINE std::int64_t sums_of(std::int32_t slot, TablePart part) const {
    return first_sum + 2 * (std::int64_t{slot} * parts + part) * bins;
  }
  AMPLUX_INLINE std::int64_t sums_of_line(std::int32_t slot) const {
    return first_sum + 2 * row() + std::int64_t{kTableSums} * slot;
  }
};

}  // namespace amplux::molecular
