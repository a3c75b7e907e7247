#include "grid/faces.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/directions.hpp"

namespace amplux {
namespace {

constexpr int kLines = 192;

// A ray's length in its first cell, and the cell that adjoins there, or kNoCell.
struct WayOut {
  double length;
  std::int32_t next;
  bool ends_on_hole = false;
};

// For the ray on `lane`, which starts in `cell`.
WayOut way_out(const Steps& steps, int lane, std::int32_t cell) {
  WayOut way{0, kNoCell};
  for (int step = 0; step < kStepsInBlock; ++step) {
    if (steps.length[step][lane] == 0) continue;
    if (steps.entry[step][lane] > (1 + 1e-5) * way.length) break;
    if (steps.cell[step][lane] != cell) return {way.length, steps.cell[step][lane]};
    way.length += steps.length[step][lane];
  }
  return way;
}

// Point n of Roberts' (2018) additive sequence in five dimensions.
std::array<double, 5> quasi_random_point(int n) {
  constexpr double kRoot = 1.1347241384015194;  // of x^6 = x + 1
  std::array<double, 5> point{};
  double step = 1;
  for (double& part : point) {
    step /= kRoot;
    part = 0.5 + n * step - std::floor(0.5 + n * step);
  }
  return point;
}

}  // namespace

double hole_radius(const Grid& grid) {
  if (grid.view().kind != GridKind::kSpherical) return 0;
  const Vec3 inner = grid.view().point_in(0, {0, 0.5, 0.5});
  return grid.cell_at(0.5 * inner) == kNoCell ? norm(inner) : 0;
}

std::vector<Face> faces_of(const Grid& grid, const Boundaries& boundaries, std::int32_t cell) {
  const GridView& view = grid.view();
  std::vector<Face> faces;
  std::array<WayOut, std::size_t{2} * kLines> ways{};
  std::array<double, std::size_t{2} * kLines> to_closed_face{};
  const double hole = hole_radius(grid);
  std::array<Vec3, kMostLanes> starts{};
  std::array<Vec3, kMostLanes> headings{};
  WalkerMemory walker{};
  Steps steps{};
  for (int first = 0; first < 2 * kLines; first += kMostLanes) {
    for (int lane = 0; lane < kMostLanes; ++lane) {
      const std::array<double, 5> u = quasi_random_point((first + lane) / 2 + 1);
      const double mu = 2 * u[0] - 1;
      const Direction along =
          deflected({0, 0, 1}, static_cast<float>(mu), static_cast<float>(std::sqrt(1 - mu * mu)),
                    static_cast<float>(u[1]));
      const double sense = (first + lane) % 2 == 0 ? 1 : -1;
      const Vec3 start = view.point_in(cell, {u[2], u[3], u[4]});
      starts[lane] = start;
      headings[lane] = sense * to_vector(along);
      view.start(walker, lane, start, to_direction(sense * to_vector(along)), cell);
      const Exit exit = exit_from(grid.bounds(), start, sense * to_vector(along));
      to_closed_face[first + lane] =
          boundaries.is_open(exit.axis, exit.side) ? kInfinity : norm(exit.position - start);
    }
    view.advance(walker, kMostLanes, steps);
    for (int lane = 0; lane < kMostLanes; ++lane) {
      WayOut& way = ways[first + lane] = way_out(steps, lane, cell);
      const Vec3 end = starts[lane] + way.length * headings[lane];
      way.ends_on_hole =
          way.next == kNoCell && dot(end, headings[lane]) < 0 && norm(end) < 1.001 * hole;
    }
  }
  const double volume = grid.volume(cell);
  for (std::size_t i = 0; i < ways.size(); ++i) {
    const double chord = ways[i].length + ways[i ^ 1U].length;
    const bool is_closed =
        ways[i].next == kNoCell && to_closed_face[i] <= (1 + 1e-4) * ways[i].length;
    if (is_closed || chord == 0) continue;
    auto face = std::find_if(faces.begin(), faces.end(), [&](const Face& f) {
      return f.neighbour == ways[i].next && f.is_on_hole == ways[i].ends_on_hole;
    });
    if (face == faces.end()) face = faces.insert(face, {ways[i].next, 0, ways[i].ends_on_hole});
    face->area += 4 * volume / (chord * static_cast<double>(ways.size()));
  }
  return faces;
}

}  // namespace amplux
