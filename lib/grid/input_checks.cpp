#include "grid/input_checks.hpp"

#include "base/error.hpp"

namespace amplux {

std::int64_t count_rows(const Array& array, const std::string& noun) {
  if (array.shape.size() != 2 || array.shape[0] < 1 || array.shape[1] != 3) {
    refuse(array.name, " has shape ", shape_text(array.shape), "; expected [", noun,
           ", 3], with at least one ", noun);
  }
  if (array.shape[0] > kMostCells) {
    refuse(array.name, " has ", array.shape[0], " rows; the limit is ", kMostCells);
  }
  return array.shape[0];
}

std::vector<double> checked_coordinates(const Array& array) {
  std::vector<double> values = read_array(array, 0);
  for (std::int64_t i = 0; i < static_cast<std::int64_t>(values.size()); ++i) {
    if (std::fabs(values[i]) <= kLargestCoordinate) continue;
    array.refuse_element(i, text("a finite number within ", kLargestCoordinate, " of zero"));
  }
  return values;
}

std::vector<Vec3> checked_points(const Array& array) {
  const std::vector<double> values = checked_coordinates(array);
  std::vector<Vec3> points(values.size() / 3);
  for (std::size_t i = 0; i < values.size(); ++i)
    points[i / 3][static_cast<int>(i % 3)] = values[i];
  return points;
}

void check_box(const Box& box) {
  for (int axis = 0; axis < 3; ++axis) {
    const double lower = box.lower[axis];
    const double upper = box.upper[axis];
    if (-kLargestCoordinate <= lower && lower < upper && upper <= kLargestCoordinate) continue;
    refuse("lower[", marked_index(axis), "] is ", lower, " and upper[", marked_index(axis), "] is ",
           upper, "; expected lower below upper, both within ", kLargestCoordinate, " of zero");
  }
}

std::vector<double> cell_amounts(const Grid& grid, const Array& array) {
  std::vector<double> values = read_array(array.filling(grid.shape()), 0);
  for (std::int64_t cell = 0; cell < grid.cells(); ++cell) {
    if (grid.volume(cell) == 0) values[cell] = 0;
  }
  array.require_amounts(values.data(), grid.cells());
  return values;
}

std::int64_t cells_between(const Array& edges) {
  if (edges.shape.size() != 1 || edges.shape[0] < 2) {
    refuse(edges.name, " has shape ", shape_text(edges.shape),
           "; expected one axis with at least 2 edges");
  }
  return edges.shape[0] - 1;
}

std::vector<double> checked_edges(const Array& array) {
  std::vector<double> edges = checked_coordinates(array);
  for (std::int64_t i = 1; i < array.shape[0]; ++i) {
    if (edges[i] > edges[i - 1]) continue;
    array.refuse_element(i, text("edges that rise, and the one before is ", edges[i - 1]));
  }
  return edges;
}

void make_local(std::vector<double>& edges, const Array& array, double origin, double unit) {
  for (double& edge : edges) edge = (edge - origin) / unit;
  const double least = max(kSmallestLocalWidth, kSmallestWidth / unit);
  for (std::int64_t i = 1; i < array.shape[0]; ++i) {
    if (!(edges[i] - edges[i - 1] >= least)) {
      array.refuse_element(i, text("a cell at least ", least * unit, " wide in a grid this size"));
    }
  }
}

}  // namespace amplux
