// What the tracer takes and gives. It alone knows the grid, and it knows no physics.
#pragma once

#include <limits>

#include "base/vec3.hpp"
#include "tally/cells/field_sinks.hpp"

namespace amplux {

// On a CPU a batch is long enough to fill the lanes many times and short enough for the cache. On a
// device each thread is a worker, with one ray.
inline constexpr int kPoolSize = kDeviceBuild ? 1 : 512;

// Room for a whole vector to be loaded or stored at an array's last element. It also keeps the
// arrays of a structure out of each other's cache sets.
inline constexpr int kPadding = kDeviceBuild ? 1 : 16;

template <class T>
using Column = T[kPoolSize + kPadding];

inline constexpr float kNoTarget = std::numeric_limits<float>::infinity();
inline constexpr float kSkipRay = -1;
inline constexpr std::int32_t kLeftGrid = -1;

// A half-line from a point in the grid's box. `cell` holds that point, or is kNoCell in empty
// space.
struct Ray {
  Vec3 position;
  Direction direction;
  std::int32_t cell;

  AMPLUX_INLINE Vec3 at(double distance) const {
    return position + distance * to_vector(direction);
  }
};

// A Ray in each row, as a structure of arrays.
struct alignas(kDeviceBuild ? 8 : 64) RayColumns {
  Column<double> x, y, z;
  Column<float> ux, uy, uz;
  Column<std::int32_t> cell;

  AMPLUX_INLINE Vec3 position(int i) const { return {x[i], y[i], z[i]}; }
  AMPLUX_INLINE Direction direction(int i) const { return {ux[i], uy[i], uz[i]}; }
  AMPLUX_INLINE Ray operator[](int i) const { return {position(i), direction(i), cell[i]}; }

  AMPLUX_INLINE void place(int i, Vec3 position, std::int32_t in_cell) {
    x[i] = position.x;
    y[i] = position.y;
    z[i] = position.z;
    cell[i] = in_cell;
  }
  AMPLUX_INLINE void point(int i, Direction direction) {
    ux[i] = direction.x;
    uy[i] = direction.y;
    uz[i] = direction.z;
  }
  AMPLUX_INLINE void set(int i, const Ray& ray) {
    place(i, ray.position, ray.cell);
    point(i, ray.direction);
  }
};

// The rays that one call of the tracer follows. TraceMode says which opacity `tau` is measured in.
struct RayBundle : RayColumns {
  // Input.
  Column<float> target;        // the optical depth at which the ray ends, or kNoTarget or kSkipRay
  Column<std::int32_t> group;  // its wavelength group, in a run with wavelengths

  // Output.
  Column<std::int32_t> end_cell;  // where the ray reached its target, or kLeftGrid
  // The optical depth of a ray that left the grid. For one that reached its target, the part of
  // that target which lies in end_cell.
  Column<float> tau;
  // The optical depth of absorption up to either end. It is not set for a ray that measures
  // extinction without moving.
  Column<float> absorption;

  int count = 0;
};

// What a segment is picked in proportion to: its scattering depth times the ray's mean weight in it
// to the power 0, 1 or 2.
enum class PickBy : std::int32_t { kOpticalDepth, kLight, kRoundTrip };

struct SegmentPick {
  // Keeps the squares of large weights in range.
  static constexpr double kSquareScale = 1e-100;

  double sums[3];    // of each of the three over the ray
  double threshold;  // the sum at which the next segment replaces the one picked
  std::uint64_t random;
  PickBy weighting;
  std::int32_t cell;
  float length, start,
      change;  // the weight is e^-start at its start, and e^-change that at its end
  double entry;

  // The start of the segment's leg, if that is not the ray's first.
  bool on_later_leg;
  Ray leg;
};

// What a ray does in the cells on its way, with a weight that falls as
// exp(-by_depth * depth - by_absorption * absorption depth).
struct Deposit {
  // It adds its track to them,
  FieldSinks fields;
  const double* weight = nullptr;  // by ray
  float by_tau = 0;
  float by_absorption = 0;
  const std::uint32_t* random = nullptr;  // by ray
  // gathers their emission,
  const float* emissivity = nullptr;
  double* gathered = nullptr;  // by ray
  // or picks one of them.
  SegmentPick* picks = nullptr;  // by ray

  // The tracer's own: which ray each of its later legs belongs to, and the exponent at its start.
  const std::int32_t* origin = nullptr;
  const float* offset = nullptr;

  AMPLUX_INLINE bool is_wanted() const {
    return fields.any() || emissivity != nullptr || picks != nullptr;
  }
  AMPLUX_INLINE std::int32_t origin_of(std::int32_t ray) const {
    return origin == nullptr ? ray : origin[ray];
  }
};

// A flight might never leave a model that repeats, so it pauses after this many legs.
inline constexpr int kLegsInFlight = 32;

enum class Ending : std::int32_t { kNone, kPaused, kFloor };

// Where a ray ended that neither stopped nor escaped. To the tracer it has left the grid.
struct RayEnd {
  Ending ending;
  Ray ray;
};

struct TraceMode {
  // Depth is measured in scattering + this * absorption: 0 for scattering, 1 for extinction.
  float absorption_share;
  // Moves each ray that stops to its stop. Otherwise a stopped ray gives only its end_cell.
  bool move;
  Deposit deposit;
  bool pauses = false;
  RayEnd* ends = nullptr;  // by ray; filled unless the boundaries are plain
};

}  // namespace amplux
