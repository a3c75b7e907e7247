// Checks of the coordinates, edges and cell arrays that a user gives. Each refuses bad ones.
#pragma once

#include "grid/grid.hpp"

namespace amplux {

// Volumes and areas in the user's unit must fit in a double, and widths times slopes in a float.
inline constexpr double kLargestCoordinate = 1e80;
inline constexpr double kSmallestWidth = 1e-80;
inline constexpr double kSmallestLocalWidth = 1e-25;

// The rows of an array of shape (rows, 3), of which there must be at least one. `noun` names a row
// in messages, such as "block".
std::int64_t count_rows(const Array& array, const std::string& noun);

// The elements in C order. Refuses any that is not within kLargestCoordinate of zero.
std::vector<double> checked_coordinates(const Array& array);
// The same, as the rows of an array of shape (rows, 3).
std::vector<Vec3> checked_points(const Array& array);

// Refuses a box, from the arguments `lower` and `upper`, that has no volume or lies too far out.
void check_box(const Box& box);

// The value in each cell of a cell array or a scalar. Refuses any that is negative or not finite.
// Covered cells are not looked at, and give 0.
std::vector<double> cell_amounts(const Grid& grid, const Array& array);

// The cells between the edges. Refuses any shape but one axis with at least two.
std::int64_t cells_between(const Array& edges);

// Refuses edges that are not finite or do not rise.
std::vector<double> checked_edges(const Array& array);

// Converts the `edges` that came from `array` to local coordinates. Refuses too thin a cell.
void make_local(std::vector<double>& edges, const Array& array, double origin, double unit);

}  // namespace amplux
