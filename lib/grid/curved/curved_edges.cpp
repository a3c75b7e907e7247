#include "grid/curved/curved_edges.hpp"

#include <cmath>
#include <limits>

#include "base/error.hpp"
#include "grid/input_checks.hpp"

namespace amplux {
namespace {

constexpr const char* kLabel = "the grid's edges";
constexpr double kRightAngle = kPi / 2;
constexpr double kTurn = 2 * kPi;

// Moves angle i to `target`, if it is near enough by the rule of kAngleTolerance.
void snap(std::vector<double>& angles, std::size_t i, double target) {
  double room = kInfinity;
  if (i > 0) room = angles[i] - angles[i - 1];
  if (i + 1 < angles.size()) room = min(room, angles[i + 1] - angles[i]);
  // Rounding grows with the angle.
  const double tolerance = kAngleTolerance * max(1.0, std::fabs(target) / kTurn);
  if (std::fabs(angles[i] - target) <= min(tolerance, 0.01 * room)) angles[i] = target;
}

std::vector<double> checked_angles(const Array& array) {
  std::vector<double> angles = checked_edges(array);
  for (std::size_t i = 0; i < angles.size(); ++i) {
    if (i > 0 && angles[i] - angles[i - 1] < kSmallestAngle) {
      array.refuse_element(static_cast<std::int64_t>(i),
                           text("a cell at least ", kSmallestAngle, " radians wide"));
    }
    snap(angles, i, kRightAngle * std::round(angles[i] / kRightAngle));
  }
  return angles;
}

}  // namespace

std::vector<double> checked_radii(const Array& array) {
  std::vector<double> radii = checked_edges(array);
  if (radii[0] < 0) array.refuse_element(0, "a radius of 0 or more");
  return radii;
}

std::vector<double> checked_polar_angles(const Array* array) {
  if (array == nullptr) return {0, kPi};
  std::vector<double> angles = checked_angles(*array);
  for (std::int64_t i = 0; i < array->shape[0]; ++i) {
    if (angles[i] < 0 || angles[i] > kPi) {
      array->refuse_element(i, "an angle from the pole between 0 and pi, in radians");
    }
  }
  return angles;
}

std::vector<double> checked_azimuths(const Array* array) {
  if (array == nullptr) return {0, kTurn};
  std::vector<double> angles = checked_angles(*array);
  snap(angles, angles.size() - 1, angles[0] + kTurn);
  for (std::int64_t i = 0; i < array->shape[0]; ++i) {
    if (angles[i] > angles[0] + kTurn) {
      array->refuse_element(
          i, text("an angle in radians at most 2 pi beyond the first, which is ", angles[0]));
    }
  }
  return angles;
}

Bearing bearing_at(double angle) {
  const Bearing plain{std::cos(angle), std::sin(angle)};
  const double eighths = std::round(angle / (kPi / 4));
  const double rounding = 4 * std::numeric_limits<double>::epsilon() * std::fabs(angle);
  if (std::fabs(angle - eighths * (kPi / 4)) > rounding) return plain;
  const double size = std::fmod(eighths, 2) == 0 ? 1 : std::sqrt(0.5);
  return {size * std::round(plain.x), size * std::round(plain.y)};
}

std::vector<Bearing> extreme_bearings(double first, double last) {
  std::vector<Bearing> bearings{bearing_at(first), bearing_at(last)};
  for (int quarter = 0; quarter < 4; ++quarter) {
    const double angle = kRightAngle * (std::ceil(first / kRightAngle) + quarter);
    if (angle < last) bearings.push_back(bearing_at(angle));
  }
  return bearings;
}

Buffer<double> walls_around(std::vector<double> edges, double lowest) {
  edges.insert(edges.begin(), lowest);
  edges.push_back(kInfinity);
  return {kLabel, edges};
}

SectorTables::SectorTables(const std::vector<double>& azimuths) {
  std::vector<Bearing> edges;
  std::vector<Bearing> walls;
  std::vector<double> widths;
  std::vector<double> cells;
  const auto cut = [&](double first, double width, double cell) {
    const auto parts = static_cast<int>(std::ceil(width / kRightAngle * (1 - 1e-9)));
    for (int part = 0; part < parts; ++part) {
      walls.push_back(bearing_at(first + width * part / parts));
      cells.push_back(cell);
    }
  };
  for (std::size_t k = 0; k + 1 < azimuths.size(); ++k) {
    edges.push_back(bearing_at(azimuths[k]));
    widths.push_back(azimuths[k + 1] - azimuths[k]);
    cut(azimuths[k], widths[k], static_cast<double>(k));
  }
  const double gap = azimuths[0] + kTurn - azimuths.back();
  edges.push_back(bearing_at(gap < kSmallestAngle ? azimuths[0] : azimuths.back()));
  if (gap >= kSmallestAngle) cut(azimuths.back(), gap, -1);

  const double least = azimuth_key(walls[0].x, walls[0].y, 0);
  std::vector<double> keys(walls.size() + 1, least + 4);
  for (std::size_t i = 0; i < walls.size(); ++i)
    keys[i] = azimuth_key(walls[i].x, walls[i].y, least);
  walls.push_back(walls.front());

  edges_ = {kLabel, edges};
  walls_ = {kLabel, walls};
  widths_ = {kLabel, widths};
  cells_ = {kLabel, cells};
  keys_ = walls_around(keys, -kInfinity);
  view.cells = static_cast<std::int32_t>(widths.size());
  view.has_walls = cells.back() != 0;
  view.edges = edges_.data();
  view.widths = widths_.data();
  view.walls = walls_.data();
  view.cell = cells_.data();
  view.keys = {keys_.data(), static_cast<std::int32_t>(cells.size())};
}

}  // namespace amplux
