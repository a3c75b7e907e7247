#include "tally/images/camera_views.hpp"

#include <cmath>

#include "base/error.hpp"

namespace amplux {
namespace {

// The most times that a ray to a camera may cross the box.
constexpr double kMostCrossings = 1e5;

void require_way_out(const Camera& camera, const Box& box, const Boundaries& boundaries) {
  const Vec3 size = box.upper - box.lower;
  double around = 0;
  double out = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double rate = std::fabs(camera.view.direction[axis]) / size[axis];
    (boundaries.repeats(axis) ? around : out) += rate;
  }
  if (around <= kMostCrossings * out) return;
  refuse("camera ", in_quotes(camera.request.name), " has the direction ", camera.view.direction,
         ", along which the model repeats without end; expected one that leaves by an open face "
         "within ",
         kMostCrossings, " crossings of the grid");
}

CameraView mirrored(CameraView view, int axis, double plane) {
  view.direction[axis] = -view.direction[axis];
  view.right[axis] = -view.right[axis];
  view.up[axis] = -view.up[axis];
  view.center[axis] = 2 * plane - view.center[axis];
  view.handedness = -view.handedness;
  view.is_mirrored = true;
  return view;
}

}  // namespace

std::vector<CameraView> views_of(const Cameras& cameras, const Box& box,
                                 const Boundaries& boundaries) {
  std::vector<CameraView> views;
  for (const Camera& camera : cameras.all()) {
    require_way_out(camera, box, boundaries);
    views.push_back(camera.view);
  }
  for (int axis = 0; axis < 3; ++axis) {
    const bool lower = boundaries.faces[axis][0] == Boundary::kMirror;
    if (!lower && boundaries.faces[axis][1] != Boundary::kMirror) continue;
    for (std::size_t i = 0, count = views.size(); i < count; ++i) {
      views.push_back(mirrored(views[i], axis, (lower ? box.lower : box.upper)[axis]));
    }
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (!boundaries.repeats(axis)) continue;
    const double period = boundaries.period(box, axis);
    for (CameraView& view : views) {
      ImagePoint& step = view.replicas.axes++ == 0 ? view.replicas.inner : view.replicas.outer;
      step = {period * view.right[axis], period * view.up[axis]};
    }
  }
  return views;
}

}  // namespace amplux
