// Cameras: observers at infinity, who image the model in parallel projection.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/digest.hpp"
#include "grid/coordinates/frame.hpp"
#include "tally/images/replicas.hpp"

namespace amplux {

// The limit for all cameras together.
inline constexpr std::int64_t kMostPixels = std::int64_t{1} << 30U;

// A camera as kernels read it, in local coordinates. The pixels of all cameras are numbered in one
// sequence of bins.
struct CameraView {
  // Pixels are grouped in at most this many zones a side, for the pilot run's estimates.
  static constexpr std::int32_t kZonesAcross = 8;
  static constexpr std::int32_t kZones = kZonesAcross * kZonesAcross;

  Vec3 direction;  // a unit vector towards the camera
  Vec3 center;     // a point that appears at the centre of the image
  Vec3 right, up;  // in pixels per local unit of length
  std::int32_t columns, rows;
  std::int32_t first_bin;
  float zones_per_column, zones_per_row;
  std::int32_t index;  // of its camera

  // For the mirror image of a camera, and for a periodic model: see views_of().
  bool is_mirrored = false;
  double handedness = 1;  // -1 after an odd number of mirrors
  Replicas replicas{};

  struct Pixel {
    std::int32_t column, row;  // the nearest, for a point outside the image
    std::int32_t miss;         // 0 for a point inside it
  };

  AMPLUX_INLINE ImagePoint size() const { return {1.0 * columns, 1.0 * rows}; }

  // place() projects a point into the image, and point_at() returns a point with that projection.
  AMPLUX_INLINE ImagePoint place(Vec3 point) const {
    const Vec3 offset = point - center;
    return {dot(offset, right) + 0.5 * columns, dot(offset, up) + 0.5 * rows};
  }
  AMPLUX_INLINE Vec3 point_at(ImagePoint at) const {
    return center + (at.u - 0.5 * columns) / dot(right, right) * right +
           (at.v - 0.5 * rows) / dot(up, up) * up;
  }
  AMPLUX_INLINE Pixel project(Vec3 point) const { return pixel_at(place(point)); }

  // A pixel includes its lower edges.
  AMPLUX_INLINE Pixel pixel_at(ImagePoint at) const {
    const auto column = static_cast<std::int32_t>(clamp(at.u + 1, 0.0, columns + 1.0)) - 1;
    const auto row = static_cast<std::int32_t>(clamp(at.v + 1, 0.0, rows + 1.0)) - 1;
    const std::int32_t seen_column = clamp(column, 0, columns - 1);
    const std::int32_t seen_row = clamp(row, 0, rows - 1);
    return {seen_column, seen_row, (seen_column ^ column) | (seen_row ^ row)};
  }

  AMPLUX_INLINE double local_pixel_area() const { return 1 / (norm(right) * norm(up)); }

  AMPLUX_INLINE std::int32_t bin(Pixel pixel) const {
    return first_bin + pixel.row * columns + pixel.column;
  }

  AMPLUX_INLINE std::int32_t zone(Pixel pixel) const {
    const auto across =
        static_cast<std::int32_t>(static_cast<float>(pixel.column) * zones_per_column);
    const auto along = static_cast<std::int32_t>(static_cast<float>(pixel.row) * zones_per_row);
    return min(along, kZonesAcross - 1) * kZonesAcross + min(across, kZonesAcross - 1);
  }
};

// A camera as a user gives it, in the user's coordinates.
struct CameraRequest {
  std::string name;
  Vec3 direction, up, center;
  double width, height;  // of the field of view
  std::int64_t columns, rows;
};

// A camera that has been checked.
struct Camera {
  CameraRequest request;
  CameraView view;
  double pixel_area;  // in the user's unit

  std::int32_t pixels() const { return view.columns * view.rows; }
};

// All cameras of a simulation, in the order in which they were added.
class Cameras {
 public:
  // Refuses bad input.
  void add(const Frame& frame, const CameraRequest& request);

  const std::vector<Camera>& all() const { return cameras_; }
  std::int32_t bins() const { return bins_; }
  // Refuses a name that no camera has.
  const Camera& find(const std::string& name) const;
  Digest digest() const;

 private:
  std::vector<Camera> cameras_;
  std::unordered_map<std::string, std::size_t> indices_;
  std::int32_t bins_ = 0;
};

}  // namespace amplux
