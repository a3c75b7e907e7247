#include "source/visible_patches.hpp"

#include <cmath>

namespace amplux {
namespace {

// The solid angle of a rectangle, as two triangles by the formula of Van Oosterom & Strackee
// (1983). Their triple product is height times area, which keeps its precision at any distance.
double solid_angle(const Box& extent, int axis, Vec3 source) {
  const int u = (axis + 1) % 3;
  const int v = (axis + 2) % 3;
  const Vec3 size = extent.upper - extent.lower;
  const Vec3 a = extent.lower - source;
  const Vec3 c = extent.upper - source;
  const double triple = std::fabs(a[axis]) * size[u] * size[v];
  double total = 0;
  for (const int side : {u, v}) {
    Vec3 b = a;
    b[side] = c[side];
    const double below = norm(a) * norm(b) * norm(c) + dot(a, b) * norm(c) + dot(a, c) * norm(b) +
                         dot(b, c) * norm(a);
    total += 2 * std::atan2(triple, below);
  }
  return total;
}

// Halves a face again and again, until each patch is no wider than half its distance.
void cover_face(const Box& face, int axis, Vec3 source, std::vector<Patch>& patches) {
  std::vector<Box> pending{face};
  while (!pending.empty()) {
    const Box extent = pending.back();
    pending.pop_back();
    const Vec3 size = extent.upper - extent.lower;
    const int longest =
        size[(axis + 1) % 3] > size[(axis + 2) % 3] ? (axis + 1) % 3 : (axis + 2) % 3;
    if (size[longest] <= 0.5 * norm(extent.nearest(source) - source)) {
      patches.push_back({extent, axis, solid_angle(extent, axis, source)});
      continue;
    }
    Box first = extent;
    Box second = extent;
    first.upper[longest] = second.lower[longest] = extent.lower[longest] + 0.5 * size[longest];
    pending.push_back(first);
    pending.push_back(second);
  }
}

}  // namespace

std::vector<Patch> visible_patches(const Box& box, Vec3 source) {
  std::vector<Patch> patches;
  for (int axis = 0; axis < 3; ++axis) {
    const double plane = box.nearest(source)[axis];
    if (plane == source[axis]) continue;
    Box face = box;
    face.lower[axis] = face.upper[axis] = plane;
    cover_face(face, axis, source, patches);
  }
  return patches;
}

}  // namespace amplux
