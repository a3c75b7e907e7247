// The tracer's working memory.
#pragma once

#include <cstdint>

#include "grid/view/walk.hpp"
#include "transport/state/block_scratch.hpp"
#include "transport/state/rays.hpp"

namespace amplux {

// How the rays of a batch meet the faces across one axis of a Cartesian grid.
struct AxisStarts {
  Column<float> to_face;   // along the ray
  Column<float> per_cell;  // from face to face; for unequal cells, per unit of width
  Column<std::int32_t> stride;
  Column<std::int32_t> left;  // cells ahead; for unequal cells, the place in the table of widths
};

// Rays in the order in which their lanes gave them up.
struct FinishedRays {
  Column<std::int32_t> ray, end_cell;
  Column<float> tau, absorption;
};

// Pieces of track that wait to be added to their cells.
struct Segments {
  static constexpr int kCapacity = kDeviceBuild ? 8 : 768;
  static constexpr int kLookAhead = kDeviceBuild ? 0 : 24;

  std::int32_t cell[kCapacity + kLookAhead + kPadding];
  std::int32_t ray[kCapacity + kPadding];
  float length[kCapacity + kPadding];
  float start[kCapacity + kPadding];
  float change[kCapacity + kPadding];
  double track[kCapacity + kPadding];
  double entry[kCapacity + kPadding];  // only from a geometry that notes them
};

// The rays that go on beyond a periodic or a mirror face.
struct Legs {
  RayBundle rays;
  Column<std::int32_t> origin;
  Column<float> offset;
  int next;                        // the rays gathered for the next leg
  Column<double> tau, absorption;  // by origin, over the legs so far
};

struct TracerScratch {
  AxisStarts x, y, z;
  FinishedRays finished;
  double moments[kPoolSize]
                [kComponentsWithFlux];  // each ray's weight, and that times its direction
  Segments segments;

  BlockScratch blocks;
  WalkerMemory walker;
  Steps steps;
  Column<double> entry;  // the distance from each ray's start to its last cell
  Legs legs;
};

}  // namespace amplux
