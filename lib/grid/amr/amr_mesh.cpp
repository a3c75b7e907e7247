#include "grid/amr/amr_mesh.hpp"

#include <algorithm>
#include <iomanip>
#include <limits>
#include <numeric>
#include <unordered_map>

#include "base/error.hpp"
#include "exec/cancel.hpp"
#include "grid/input_checks.hpp"

namespace amplux {
namespace {

// A coordinate at which bricks have faces, and the narrowest cell beside any of those.
struct FaceCoordinate {
  double position;
  double cell_width;
};

// Merges faces that lie within the tolerance into planes, appends those to `planes`, and returns
// the index of each face's plane. A plane takes the position of its face with the finest cell.
std::vector<std::int32_t> merge_faces(const std::vector<FaceCoordinate>& faces, int axis,
                                      const SnapTolerance& tolerance, std::vector<double>& planes) {
  std::vector<std::int32_t> order(faces.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](std::int32_t a, std::int32_t b) { return faces[a].position < faces[b].position; });
  std::vector<std::int32_t> places(faces.size());
  FaceCoordinate plane{-kInfinity, 0};  // where its faces begin, and the finest cell beside them
  for (const std::int32_t i : order) {
    const FaceCoordinate& face = faces[i];
    const double finest = std::min(plane.cell_width, face.cell_width);
    if (face.position - plane.position > tolerance.along(axis, finest)) {
      plane = face;
      planes.push_back(face.position);
    } else if (face.cell_width < plane.cell_width) {
      plane.cell_width = face.cell_width;
      planes.back() = face.position;
    }
    places[i] = static_cast<std::int32_t>(planes.size()) - 1;
  }
  return places;
}

}  // namespace

BrickLayout layout_of(const CellCounts& cells, const CellCounts& whole) {
  return {{cells[0], cells[1], cells[2]},
          {whole[1] * whole[2], whole[2], 1},
          {1.0 / cells[0], 1.0 / cells[1], 1.0 / cells[2]},
          {1.0 / (whole[1] * whole[2]), 1.0 / whole[2]}};
}

Mesh mesh_of_boxes(GridForm form, const std::string& noun, const Array& lower, const Array& upper) {
  Mesh mesh{noun, {form, {}}};
  const std::int64_t count = count_rows(lower, noun);
  upper.require_shape(lower.shape);
  const std::vector<Vec3> low = checked_points(lower);
  const std::vector<Vec3> high = checked_points(upper);
  for (std::int64_t i = 0; i < count; ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      if (high[i][axis] > low[i][axis]) continue;
      upper.refuse_element(
          3 * i + axis, text("more than ", lower.name, index_text(lower.shape, 3 * i + axis), ", ",
                             low[i][axis], ", so that ", part_name(noun, i), " has a volume"));
    }
    mesh.boxes.push_back({low[i], high[i]});
  }
  mesh.single = fits_floats(lower) && fits_floats(upper);
  mesh.input.keep(GridPart::kLower, &lower);
  mesh.input.keep(GridPart::kUpper, &upper);
  return mesh;
}

bool fits_floats(const Array& array) {
  if (array.single) return true;
  const std::vector<double> values = read_array(array, 0);
  return std::all_of(values.begin(), values.end(), [](double value) {
    return std::fabs(value) <= std::numeric_limits<float>::max() &&
           static_cast<float>(value) == value;
  });
}

Box box_around(const std::vector<Box>& boxes) {
  Box whole = boxes.front();
  for (const Box& box : boxes) whole.include(box);
  return whole;
}

SnapTolerance::SnapTolerance(const Box& mesh, bool single) {
  const double rounding = single ? 4 * double{std::numeric_limits<float>::epsilon()}
                                 : 16 * std::numeric_limits<double>::epsilon();
  for (int axis = 0; axis < 3; ++axis) {
    const double farthest = std::max(std::fabs(mesh.lower[axis]), std::fabs(mesh.upper[axis]));
    most_[axis] = std::max(1e-6 * (mesh.upper[axis] - mesh.lower[axis]), rounding * farthest);
  }
}

double least_cell_width(double lower, double upper, double grid_size) {
  const double farthest = std::max(std::fabs(lower), std::fabs(upper));
  return std::max({64 * std::numeric_limits<double>::epsilon() * farthest,
                   kSmallestLocalWidth * grid_size, kSmallestWidth});
}

std::string Mesh::name(std::int32_t brick) const {
  return part_name(noun, parts.empty() ? brick : parts[brick].owner);
}

std::string part_name(const std::string& noun, std::int64_t index) {
  return text(noun, ' ', marked_index(index));
}

std::string box_text(const Box& box) {
  return text(std::setprecision(12), "from ", box.lower, " to ", box.upper);
}

std::vector<double> snap_faces(const Mesh& mesh, const Box& whole, const Frame& frame,
                               Brick* bricks) {
  const auto count = static_cast<std::int32_t>(mesh.boxes.size());
  // Few coordinates differ, so they are gathered before they are sorted.
  std::array<std::unordered_map<double, std::int32_t>, 3> known;
  std::array<std::vector<FaceCoordinate>, 3> faces;
  for (std::int32_t i = 0; i < count; ++i) {
    cancellation_point(i);
    for (int face = 0; face < 6; ++face) {
      const int axis = face / 2;
      const double lower = mesh.boxes[i].lower[axis];
      const double upper = mesh.boxes[i].upper[axis];
      const double width = (upper - lower) * mesh.layouts[mesh.layout(i)].inverse_cells[axis];
      const double least = least_cell_width(lower, upper, frame.unit);
      if (!(width >= least)) {
        refuse(mesh.name(i), " has cells ", width, " wide along ", "xyz"[axis],
               "; expected at least ", least, " at its place in a grid this size");
      }
      const double position = (face % 2 == 0 ? lower : upper) + 0.0;  // never -0
      const auto [entry, is_new] =
          known[axis].try_emplace(position, static_cast<std::int32_t>(faces[axis].size()));
      if (is_new) faces[axis].push_back({position, width});
      double& finest = faces[axis][entry->second].cell_width;
      finest = std::min(finest, width);
      bricks[i].plane[face] = entry->second;
    }
  }
  const SnapTolerance tolerance(whole, mesh.single);
  std::vector<double> planes;
  std::array<std::vector<std::int32_t>, 3> places;
  for (int axis = 0; axis < 3; ++axis) {
    const std::size_t first = planes.size();
    places[axis] = merge_faces(faces[axis], axis, tolerance, planes);
    for (std::size_t i = first; i < planes.size(); ++i) {
      planes[i] = (planes[i] - frame.origin[axis]) / frame.unit;
    }
  }
  for (std::int32_t i = 0; i < count; ++i) {
    for (int face = 0; face < 6; ++face) {
      bricks[i].plane[face] = places[face / 2][bricks[i].plane[face]];
    }
  }
  return planes;
}

}  // namespace amplux
