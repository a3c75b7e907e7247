#include "grid/voronoi/voronoi_polyhedron.hpp"

#include <cmath>
#include <voro++/cell.hh>

#include "base/error.hpp"

namespace amplux {
namespace {

// A vertex is clear of a plane when its height above it exceeds this fraction of the terms that the
// height is summed from. Rounding cannot then change its sign.
constexpr double kClearance = 0x1p-50;
// Planes are scaled to this offset, which puts Voro++'s tolerance of 2e-11 well inside that.
constexpr double kScaledOffset = 0x1p30;

constexpr int kEdges = 3;  // at each vertex

Vec3 unit(Vec3 v) { return (1 / norm(v)) * v; }

}  // namespace

Polyhedron::Polyhedron() : cell_(std::make_unique<voro::voronoicell_neighbor>()) {}
Polyhedron::~Polyhedron() = default;

inline Vec3 Polyhedron::doubled(int vertex) const {
  const double* v = cell_->pts + std::ptrdiff_t{3} * vertex;
  return {v[0], v[1], v[2]};
}

void Polyhedron::reset(const Box& box, double resolution) {
  cell_->init(box.lower.x, box.upper.x, box.lower.y, box.upper.y, box.lower.z, box.upper.z);
  resolution_ = resolution;
  reach_squared_ = cell_->max_radius_squared();
  accurate_ = true;
}

void Polyhedron::cut(Vec3 n, std::int32_t neighbour) {
  const double offset = dot(n, n);
  const int vertices = cell_->p;
  int first = 0;
  for (; first < vertices; ++first) {
    const double height = dot(n, doubled(first)) - offset;
    if (height > 0 && height > resolution_ * unsigned_dot(n, doubled(first))) break;
  }
  if (first == vertices) return;
  // Voro++ exits when its tables, which grow by doubling, would pass their limit.
  constexpr int kMostVertices = voro::max_vertices / 16;
  if (vertices > kMostVertices) refuse("sites give a cell more than ", kMostVertices, " vertices");

  heights_.resize(vertices);
  for (int v = 0; v < vertices; ++v) heights_[v] = dot(n, doubled(v)) - offset;
  const double shift = safe_shift(n);
  if (shift > 1000 * resolution_ * std::sqrt(offset * reach_squared_)) accurate_ = false;
  int removed = 0;
  for (const double height : heights_) removed += height > shift ? 1 : 0;
  if (removed == 0) return;
  if (removed >= cell_->current_delete_size) make_room_to_remove(removed);
  if (!accurate_) return;
  apply(n, shift, neighbour);
  reach_squared_ = cell_->max_radius_squared();
}

// The least outward shift of the plane, from 0 up, at which a cut is safe. Also sets the vertex
// where Voro++ begins: from the lowest above the plane, its first step downwards crosses the plane.
double Polyhedron::safe_shift(Vec3 n) {
  const double offset = dot(n, n);
  const double widest = 2 * kClearance * (std::sqrt(offset * reach_squared_) + offset);
  const auto clearance = [&](int v) { return kClearance * (unsigned_dot(n, doubled(v)) + offset); };
  double shift = 0;
  while (true) {
    int lowest = -1;
    int in_the_way = -1;
    double least = kLargestDouble;
    for (int v = 0; v < cell_->p; ++v) {
      const double above = heights_[v] - shift;
      if (std::fabs(above) <= widest && std::fabs(above) <= clearance(v)) in_the_way = v;
      const double candidate = above > 0 ? above : kLargestDouble;
      lowest = candidate < least ? v : lowest;
      least = min(candidate, least);
    }
    if (lowest < 0) return shift;
    if (in_the_way < 0 && separates(shift, lowest)) {
      cell_->up = lowest;
      return shift;
    }
    const int passed = in_the_way < 0 ? lowest : in_the_way;
    shift = heights_[passed] + 3 * clearance(passed);
  }
}

// Whether the shifted plane parts the vertices into exactly two connected sets.
bool Polyhedron::separates(double shift, int lowest_above) {
  seen_.assign(cell_->p, 0);
  queue_.resize(cell_->p + 1);
  for (int edge = 0; edge < kEdges; ++edge) {
    const int other = cell_->ed[lowest_above][edge];
    if (heights_[other] < shift)
      return count_connected(lowest_above, shift) + count_connected(other, shift) == cell_->p;
  }
  return false;
}

// Counts the vertices that edges join to `from` on its side of the shifted plane.
int Polyhedron::count_connected(int from, double shift) {
  const bool side = heights_[from] > shift;
  int* const queue = queue_.data();
  char* const seen = seen_.data();
  const double* const heights = heights_.data();
  int* const* const edges = cell_->ed;
  int count = 1;
  queue[0] = from;
  seen[from] = 1;
  for (int done = 0; done < count; ++done) {
    const int* const others = edges[queue[done]];
    for (int edge = 0; edge < kEdges; ++edge) {
      const int other = others[edge];
      const int joins = static_cast<int>((heights[other] > shift) == side) & (seen[other] ^ 1);
      queue[count] = other;
      seen[other] = static_cast<char>(seen[other] | joins);
      count += joins;
    }
  }
  return count;
}

// Voro++ 0.4.6 loses its place if its stack of removed vertices grows while it gathers those that
// are far from the plane. The stack never shrinks, and cutting the end off a prism grows it safely.
void Polyhedron::make_room_to_remove(int vertices) {
  voro::voronoicell_neighbor kept;
  kept = *cell_;
  const int up = cell_->up;
  const int sides = 2 * vertices;
  const bool accurate = accurate_;
  reset({{-1, -1, -1}, {1, 1, 1}}, resolution_);
  for (int side = 0; side < sides; ++side) {
    const double angle = 2 * kPi * side / sides;
    cut({std::cos(angle), std::sin(angle), 0}, 0);
  }
  apply({0, 0, 1}, 0, 0);
  *cell_ = kept;
  cell_->up = up;
  accurate_ = accurate && cell_->current_delete_size > vertices;
}

void Polyhedron::apply(Vec3 n, double shift, std::int32_t neighbour) {
  const double offset = dot(n, n) + shift;
  // A power of two, so that the plane keeps its bits.
  const auto power = static_cast<std::int32_t>(bit_cast<std::uint64_t>(offset) >> 52U) - 1023;
  const double scale = kScaledOffset * power_of_two(-power);
  if (!cell_->nplane(scale * n.x, scale * n.y, scale * n.z, scale * offset, neighbour)) {
    accurate_ = false;
  }
}

bool Polyhedron::can_be_cut_from(const Box& sites) const {
  for (int v = 0; v < cell_->p; ++v) {
    const Vec3 n = sites.nearest(0.5 * doubled(v));
    if (dot(n, doubled(v) - n) >= 0) return true;
  }
  return false;
}

void Polyhedron::list_faces(std::vector<std::int32_t>& neighbours) {
  cell_->neighbors(queue_);
  neighbours.insert(neighbours.end(), queue_.begin(), queue_.end());
}

double Polyhedron::volume() const { return cell_->volume(); }

// The smaller of two bounding boxes: that along the axes, and that along the cell's length and
// breadth. The latter is at most twice as large, each way, as a tetrahedron of four vertices.
VoronoiHull Polyhedron::hull() const {
  const auto farthest = [&](Vec3 from, Vec3 ignored) {
    Vec3 best;
    for (int v = 0; v < cell_->p; ++v) {
      Vec3 way = doubled(v) - from;
      way = way - dot(way, ignored) * ignored;
      if (dot(way, way) > dot(best, best)) best = way;
    }
    return best;
  };
  const auto along = [&](Vec3 a, Vec3 b, Vec3 c) {
    VoronoiHull hull{{}, a, b, c};
    for (Vec3* edge : {&hull.a, &hull.b, &hull.c}) {
      double low = kInfinity;
      double high = -kInfinity;
      for (int v = 0; v < cell_->p; ++v) {
        low = min(low, 0.5 * dot(*edge, doubled(v)));
        high = max(high, 0.5 * dot(*edge, doubled(v)));
      }
      hull.corner = hull.corner + low * *edge;
      *edge = (high - low) * *edge;
    }
    return hull;
  };
  const auto size = [](const VoronoiHull& h) { return norm(h.a) * norm(h.b) * norm(h.c); };
  const Vec3 tip = doubled(0) + farthest(doubled(0), {});
  const Vec3 length = unit(farthest(tip, {}));
  const Vec3 normal = unit(cross(length, farthest(tip, length)));
  const VoronoiHull turned = along(length, cross(normal, length), normal);
  const VoronoiHull upright = along({1, 0, 0}, {0, 1, 0}, {0, 0, 1});
  return size(turned) < size(upright) ? turned : upright;
}

}  // namespace amplux
