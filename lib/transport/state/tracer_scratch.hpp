// The tracer's working memory.
#pragma once

#include <cstdint>

#include "grid/view/amr_view.hpp"
#include "grid/view/walk.hpp"
#include "transport/state/rays.hpp"

namespace amplux {

// How the rays of a bundle meet the faces across one axis of a Cartesian grid or of a brick.
struct AxisStarts {
  Column<float> to_face;        // the distance along the ray to the next face
  Column<float> per_cell;       // from face to face; for unequal cells, per unit of width
  Column<std::int32_t> stride;  // the change of the cell's number at a face
  Column<std::int32_t> left;    // cells ahead; for unequal cells, the place in the table of widths
};

// The outputs of RayBundle, in the order in which the rays finished.
struct FinishedRays {
  Column<std::int32_t> ray, end_cell;
  Column<float> tau, absorption;
};

// Segments, the parts of rays within single cells, that wait to be deposited. A ray's weight is
// e^-start where its segment begins, and falls by e^-change along it. `track` is its integral over
// the length.
struct Segments {
  static constexpr int kCapacity = kDeviceBuild ? 8 : 768;
  static constexpr int kLookAhead = kDeviceBuild ? 0 : 24;

  std::int32_t cell[kCapacity + kLookAhead + kPadding];
  std::int32_t ray[kCapacity + kPadding];
  float length[kCapacity + kPadding];
  float start[kCapacity + kPadding];
  float change[kCapacity + kPadding];
  double track[kCapacity + kPadding];
  double entry[kCapacity + kPadding];  // distance from the ray's start; only with kNotesEntries
};

// The rays that go on beyond a periodic or a mirror face.
struct Legs {
  RayBundle rays;
  Column<std::int32_t> origin;     // the row of each in the first leg
  Column<float> offset;            // as Deposit::offset
  int next;                        // the number of rays gathered for the next leg
  Column<double> tau, absorption;  // by origin, over the legs so far
};

// The brick of an adaptive mesh that each ray is in, with its BrickSpans.
struct BrickColumns {
  Column<std::int32_t> brick;
  Column<std::int32_t> offset;  // of the ray's cell from the brick's first
  Column<double> lower[3], upper[3], width[3];
  Column<std::int32_t> last[3], stride[3];
};

// By lane, the state with which a ray goes on in a brick that it has just entered.
struct Arrivals {
  struct Axis {
    float to_face[kMostLanes], per_cell[kMostLanes];
    std::int32_t stride[kMostLanes], left[kMostLanes];
  } axes[3];
  std::int32_t last[3][kMostLanes];
  std::int32_t cell[kMostLanes], brick[kMostLanes];
};

// The working memory for an adaptive mesh.
struct alignas(RayBundle) BlockScratch {
  Arrivals arrivals;
  BrickColumns bricks;
  // The parts of each ray's AmrRay.
  Column<double> start[3], per_width[3], distance;
  Column<float> slope[3];
};

// All the tracer's working memory in one worker.
struct TracerScratch {
  AxisStarts x, y, z;
  FinishedRays finished;
  // Each ray's weight, and that times its direction.
  double moments[kPoolSize][kComponentsWithFlux];
  Segments segments;

  BlockScratch blocks;
  WalkerMemory walker;
  Steps steps;
  Column<double> entry;  // the distance from each ray's start to its last cell
  Legs legs;
};

}  // namespace amplux
