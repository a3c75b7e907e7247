// The input and the output of the tracer, the only part of the SIMD kernel that knows the grid.
#pragma once

#include <limits>

#include "base/math.hpp"
#include "base/vec3.hpp"
#include "tally/cells/field_sinks.hpp"

namespace amplux {

// The most rows in a worker's columns. On a CPU that fills the vector lanes many times, and fits
// the cache. On a device each thread is a worker, with one row.
inline constexpr int kPoolSize = kDeviceBuild ? 1 : 512;

// Room for a whole vector to be loaded or stored at an array's last element. It also keeps the
// arrays of a structure out of each other's cache sets.
inline constexpr int kPadding = kDeviceBuild ? 1 : 16;

// One quantity for all rows of a pool or of a bundle of rays.
template <class T>
using Column = T[kPoolSize + kPadding];

// Values of RayBundle::target for a ray that goes on to the boundary, and for one that is not
// traced.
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

// What a segment is picked in proportion to: its optical depth of scattering; that times the ray's
// mean weight in it; or that times the gain on the way back.
enum class PickBy : std::int32_t { kOpticalDepth, kLight, kRoundTrip };

// One segment of a ray, picked at random while the ray is traced (reservoir sampling).
struct SegmentPick {
  // Keeps the squares of large weights in range.
  static constexpr double kSquareScale = 1e-100;

  // About the factor by which light that scatters in a segment is amplified on its way back to the
  // ray's start, and at least 1; times kSquareScale. `mean` is the ray's mean weight there.
  AMPLUX_INLINE static double gain_of_return(double mean, float change) {
    return max(mean * max(1.0, 0.5 * std::fabs(change)), 1.0) * kSquareScale;
  }

  double sums[3];           // of each of the three weightings, over the ray so far
  double absorbed, gained;  // the weight that loss takes and that gain adds, over the ray so far
  double threshold;         // the sum at which the next segment replaces the one picked
  std::uint64_t random;
  PickBy weighting;
  std::int32_t cell;
  // The ray's weight is e^-start where the segment begins, and falls by e^-change along it.
  float length, start, change;
  double entry;  // the distance from the start of its leg

  // The start of the segment's leg, if that is not the ray's first.
  bool on_later_leg;
  Ray leg;
};

// What a ray does in the cells that it crosses, with a weight that falls as exp(-by_tau * tau -
// by_absorption * absorption).
struct Deposit {
  // Either it adds its track to the cell fields;
  FieldSinks fields;
  const double* weight = nullptr;  // by ray
  float by_tau = 0;
  float by_absorption = 0;
  const std::uint32_t* random = nullptr;  // by ray
  // or it integrates the emissivity of the cells into `gathered`;
  const float* emissivity = nullptr;
  double* gathered = nullptr;  // by ray
  // and it may pick one of its segments.
  SegmentPick* picks = nullptr;  // by ray

  // Set by the tracer for a later leg: the ray that each leg belongs to, and the exponent of its
  // weight at the leg's start.
  const std::int32_t* origin = nullptr;
  const float* offset = nullptr;

  AMPLUX_INLINE bool is_wanted() const {
    return fields.any() || emissivity != nullptr || picks != nullptr;
  }
  AMPLUX_INLINE std::int32_t origin_of(std::int32_t ray) const {
    return origin == nullptr ? ray : origin[ray];
  }
};

// A leg is one crossing of the grid's box. A flight might never leave a periodic or mirrored model,
// so it pauses after this many legs.
inline constexpr int kLegsInFlight = 32;

enum class Ending : std::int32_t { kNone, kPaused, kFloor };

// Where a ray paused or met the floor. Its end_cell is kLeftGrid, as if it had escaped.
struct RayEnd {
  Ending ending;
  Ray ray;
};

// What the tracer is to do with a bundle of rays.
struct TraceMode {
  // tau is measured in scattering + this * absorption: 0 for scattering, 1 for extinction.
  float absorption_share;
  // Whether a ray that reaches its target is moved there. Otherwise it gives only its end_cell.
  bool move;
  Deposit deposit;
  bool pauses = false;     // after kLegsInFlight legs
  RayEnd* ends = nullptr;  // by ray; filled unless the boundaries are plain
};

}  // namespace amplux
