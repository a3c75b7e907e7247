// The tables of the axes of spherical and cylindrical grids, made from a user's edges.
#pragma once

#include <vector>

#include "exec/array.hpp"
#include "exec/buffer.hpp"
#include "grid/view/curved_axes.hpp"

namespace amplux {

// An angle this near to a multiple of pi/2, or to a full turn from the first, is moved there if
// that changes its cells by under 1%. It covers the rounding of edges held in single precision.
inline constexpr double kAngleTolerance = 1e-6;
inline constexpr double kSmallestAngle = 1e-12;

// Each refuses bad edges. A null array gives one cell over the whole range of its angle.
std::vector<double> checked_radii(const Array& array);
std::vector<double> checked_polar_angles(const Array* array);
std::vector<double> checked_azimuths(const Array* array);

// The cosine and sine of an angle. They are exact at multiples of pi/4, so that a ray along an axis
// or a diagonal lies in such a wall.
Bearing bearing_at(double angle);

// The bearings at `first`, at `last` and at the multiples of pi/2 between: over that range, the
// cosine and the sine have their extremes at these.
std::vector<Bearing> extreme_bearings(double first, double last);

// The values of Walls: `edges`, with `lowest` before them and infinity after.
Buffer<double> walls_around(std::vector<double> edges, double lowest);

// Owns the tables of Sectors, for the azimuths of the cells' edges.
struct SectorTables {
  SectorTables() = default;
  explicit SectorTables(const std::vector<double>& azimuths);

  Sectors view{};

 private:
  Buffer<Bearing> edges_, walls_;
  Buffer<double> widths_, cells_, keys_;
};

}  // namespace amplux
