// What the readers promise of any bytes: a sound table, or a refusal that says where and why.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

#include "io/text/lamda.hpp"
#include "io/text/readers.hpp"

namespace amplux::test {

inline constexpr double kLargestDouble = std::numeric_limits<double>::max();

inline void promise(bool holds, const std::string& what) {
  if (!holds) throw std::logic_error("broken promise: " + what);
}

inline void promise_range(const std::vector<double>& values, std::size_t size, double least,
                          double most = kLargestDouble) {
  promise(values.size() == size, "a value for each row");
  for (const double value : values) promise(value >= least && value <= most, "values in range");
}

inline std::size_t promise_axis(const std::vector<double>& axis, std::size_t fewest = 2) {
  promise(axis.size() >= fewest, "enough rows");
  promise_range(axis, axis.size(), 1e-30, 1e30);
  const auto fall = std::adjacent_find(axis.begin(), axis.end(), std::greater_equal<>());
  promise(fall == axis.end(), "an axis that rises");
  return axis.size();
}

inline void promise_molecule(const Molecule& molecule) {
  const auto levels = static_cast<std::int32_t>(molecule.levels.size());
  const auto promise_pair = [&](const Transition& pair) {
    promise(std::min(pair.upper, pair.lower) >= 0 && std::max(pair.upper, pair.lower) < levels &&
                pair.upper != pair.lower,
            "two of the levels");
  };
  promise(molecule.mass > 0 && levels > 0, "a mass and a level");
  for (const Level& level : molecule.levels) {
    promise(std::isfinite(level.energy) && level.weight > 0, "a sound level");
  }
  for (const MolecularLine& line : molecule.lines) {
    promise_pair(line);
    promise(line.einstein_a >= 0 && line.frequency > 0 && std::isfinite(line.frequency),
            "a sound line");
  }
  for (const CollisionRates& rates : molecule.collisions) {
    std::for_each(rates.transitions.begin(), rates.transitions.end(), promise_pair);
    promise_range(rates.downward, promise_axis(rates.temperatures, 1) * rates.transitions.size(),
                  0);
  }
}

// Hands the bytes to every reader, and returns how many took them. After a first byte '@', the rest
// of the line is the argument columns.
inline int read_every_way(std::string_view bytes) {
  std::string labels;
  if (bytes.substr(0, 1) == "@") {
    labels = bytes.substr(1, bytes.find('\n') - 1);
    bytes.remove_prefix(labels.size() + 1);
  }
  int taken = 0;
  const auto attempt = [&](const std::function<void(const io::Text&)>& read) {
    try {
      read(io::Text("sample", bytes));
      ++taken;
    } catch (const Error& error) {
      const std::string message = with_first_index(error.what(), 0);
      promise(message.rfind("\"sample\", line ", 0) == 0 || message.rfind("columns ", 0) == 0,
              message);
      promise(message.rfind("\"sample\", line 0", 0) != 0, message);
    }
  };
  for (const double dust_mass : {0.0, 1e-17}) {
    attempt([&](const io::Text& file) {
      const io::OpacityTable table = io::opacities_in(file, labels, dust_mass);
      const std::size_t rows = promise_axis(table.wavelengths);
      promise_range(table.absorption, rows, -kLargestDouble);
      promise_range(table.scattering, rows, 0);
      promise_range(table.asymmetry, rows, -0.99999995, 0.99999995);
    });
  }
  attempt([&](const io::Text& file) {
    const io::OpticalConstants table = io::optical_constants_in(file, labels);
    promise_range(table.n, promise_axis(table.wavelengths),
                  std::numeric_limits<double>::denorm_min());
    promise_range(table.k, table.n.size(), -kLargestDouble);
  });
  attempt([&](const io::Text& file) {
    const io::SpectrumTable table = io::spectrum_in(file, labels);
    promise_range(table.values, promise_axis(table.wavelengths), 0, 1);
  });
  attempt([&](const io::Text& file) { promise_molecule(io::molecule_in(file)); });
  return taken;
}

}  // namespace amplux::test
