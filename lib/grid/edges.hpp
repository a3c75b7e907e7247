// Checks of the edges that a user gives along one axis.
#pragma once

#include <cstdint>
#include <vector>

#include "exec/array.hpp"

namespace amplux {

// Volumes and areas in the user's unit must fit in a double, and widths times slopes in a float.
inline constexpr double kLargestCoordinate = 1e80;
inline constexpr double kSmallestWidth = 1e-80;
inline constexpr double kSmallestLocalWidth = 1e-25;

// The cells between the edges. Refuses any shape but one axis with at least two.
std::int64_t cells_between(const Array& edges);

// Refuses edges that are not finite or do not rise.
std::vector<double> checked_edges(const Array& array);

// Turns the `edges` that came from `array` into local ones, and refuses a cell that is too thin.
void make_local(std::vector<double>& edges, const Array& array, double origin, double unit);

}  // namespace amplux
