// The tracer's working memory for the bricks of an adaptive mesh.
#pragma once

#include <cstdint>

#include "grid/view/amr_view.hpp"
#include "transport/state/rays.hpp"

namespace amplux {

// The brick of each ray of a batch, with its BrickSpans.
struct BrickColumns {
  Column<std::int32_t> brick;
  Column<std::int32_t> offset;  // of the ray's cell from the brick's first
  Column<double> lower[3], upper[3], width[3];
  Column<std::int32_t> last[3], stride[3];
};

// What the lanes that have come into another brick go on with.
struct Arrivals {
  struct Axis {
    float to_face[kMostLanes], per_cell[kMostLanes];
    std::int32_t stride[kMostLanes], left[kMostLanes];
  } axes[3];
  std::int32_t last[3][kMostLanes];
  std::int32_t cell[kMostLanes], brick[kMostLanes];
};

struct alignas(RayBundle) BlockScratch {
  Arrivals arrivals;
  BrickColumns bricks;
  // The parts of each ray's AmrRay.
  Column<double> start[3], per_width[3], distance;
  Column<float> slope[3];
};

}  // namespace amplux
