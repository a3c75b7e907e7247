// The views through which cameras see a model with periodic and mirror faces.
#pragma once

#include <vector>

#include "grid/coordinates/boundaries.hpp"
#include "tally/images/camera.hpp"

namespace amplux {

// A camera sees the mirror image of the box as its own mirror image sees the box. So each has a
// view for every combination of mirrors, and they all score in its pixels. Refuses a camera whose
// line of sight stays in a periodic model without end.
std::vector<CameraView> views_of(const Cameras& cameras, const Box& box,
                                 const Boundaries& boundaries);

}  // namespace amplux
