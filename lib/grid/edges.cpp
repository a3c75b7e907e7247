#include "grid/edges.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/math.hpp"

namespace amplux {

std::int64_t cells_between(const Array& edges) {
  if (edges.shape.size() != 1 || edges.shape[0] < 2) {
    refuse(edges.name, " has shape ", shape_text(edges.shape),
           "; expected one axis with at least 2 edges");
  }
  return edges.shape[0] - 1;
}

std::vector<double> checked_edges(const Array& array) {
  std::vector<double> edges = read_array(array, 1);
  for (std::int64_t i = 0; i < array.shape[0]; ++i) {
    if (!(std::fabs(edges[i]) <= kLargestCoordinate)) {
      array.refuse_element(i, text("a finite number within ", kLargestCoordinate, " of zero"));
    }
    if (i > 0 && !(edges[i] > edges[i - 1])) {
      array.refuse_element(i, text("edges that rise, and the one before is ", edges[i - 1]));
    }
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
