// All that a ray needs of one Voronoi cell, in contiguous memory.
//
// The face towards a site at n from the cell's own is the plane q . x = 1, with q = 2 n / |n|^2 and
// x measured from the cell's site. A record keeps q in single precision, and bounds the rounding of
// each answer. Where that leaves the answer uncertain, the view uses the sites themselves, in
// double precision.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/math.hpp"
#include "base/vec3.hpp"

namespace amplux {

// The size of the terms of a scalar product, which sets its rounding.
AMPLUX_INLINE double unsigned_dot(Vec3 a, Vec3 b) {
  return std::fabs(a.x * b.x) + std::fabs(a.y * b.y) + std::fabs(a.z * b.z);
}

struct VoronoiRecord {
  // The 32-bit words of a record: this header, then q's x, y and z for all faces, then the offsets
  // of the records beyond the faces. The walls of the box are not among the faces.
  enum Word : int { kSite = 0, kCell = 6, kFaces, kRoundingScale, kHeader = 12 };
  static constexpr int kWordsPerOffset = 4;
  // The faces that `exit` takes at once. It may read as many words past a record's end.
  static constexpr int kSlots = 32;
  // The rounding of q . x is below this times |q| |x|. A record's rounding_scale() is this times
  // its largest |q|.
  static constexpr double kRounding = 0x1p-21;
  static constexpr int kNoFace = -1;
  static constexpr int kUncertain = -2;

  const std::uint32_t* words;

  AMPLUX_INLINE Vec3 site() const { return {real(kSite), real(kSite + 2), real(kSite + 4)}; }
  AMPLUX_INLINE std::int32_t cell() const { return static_cast<std::int32_t>(words[kCell]); }
  AMPLUX_INLINE int faces() const { return static_cast<int>(words[kFaces]); }
  AMPLUX_INLINE float rounding_scale() const { return bit_cast<float>(words[kRoundingScale]); }
  AMPLUX_INLINE std::uint32_t beyond(int face) const { return column(3)[face]; }
  AMPLUX_INLINE Vec3 plane(int face) const {
    return {bit_cast<float>(column(0)[face]), bit_cast<float>(column(1)[face]),
            bit_cast<float>(column(2)[face])};
  }

  // A face that `x` lies beyond, or kNoFace, or kUncertain.
  AMPLUX_INLINE int face_crossed(Vec3 x) const {
    double most = 0;
    int found = kNoFace;
    for (int face = 0; face < faces(); ++face) {
      const double height = dot(plane(face), x);
      found = height > most ? face : found;
      most = max(height, most);
    }
    const double rounding = rounding_scale() * (std::fabs(x.x) + std::fabs(x.y) + std::fabs(x.z));
    if (most < 1 - rounding) return kNoFace;
    return most > 1 + rounding ? found : kUncertain;
  }

  // The face by which a ray from (x, y, z) leaves within the distance `limit`, or kNoFace, or
  // kUncertain. The face is certain when the ray then lies clearly within all others.
  AMPLUX_INLINE int exit(float x, float y, float z, Direction d, float limit) const {
    constexpr int kOneFace = 1024;
    const int count = faces();
    const float least_rate = rounding_scale();
    float gap[kSlots];
    float rate[kSlots];
    // Positive floats are ordered as their bits, and a least integer can be found on lanes.
    auto first = bit_cast<std::int32_t>(limit);
    for (int i = 0; i < kSlots; ++i) {
      const std::uint32_t used = i < count ? ~0U : 0U;
      const auto qx = bit_cast<float>(column(0)[i] & used);
      const auto qy = bit_cast<float>(column(1)[i] & used);
      const auto qz = bit_cast<float>(column(2)[i] & used);
      gap[i] = (1 - qx * x) - (qy * y + qz * z);
      rate[i] = qx * d.x + qy * d.y + qz * d.z;
      const float length = gap[i] / rate[i];
      first = min(first, bit_cast<std::int32_t>(rate[i] > least_rate ? length : limit));
    }
    const auto length = bit_cast<float>(first);
    const float rounding = least_rate * (std::fabs(x) + std::fabs(y) + std::fabs(z) + length);
    int near = 0;
    for (int i = 0; i < kSlots; ++i)
      near += gap[i] - length * rate[i] < rounding ? kOneFace + i : 0;
    if (!(count <= kSlots && length > 0 && rounding < 1)) return kUncertain;
    if (length == limit) return near == 0 ? kNoFace : kUncertain;
    return near < 2 * kOneFace ? near - kOneFace : kUncertain;
  }

  // Prefetches as many cache lines as a typical record takes.
  AMPLUX_INLINE void fetch() const {
    constexpr std::ptrdiff_t kWordsInLine = 16;
    for (int line = 0; line < 6; ++line) prefetch(words + line * kWordsInLine);
  }

 private:
  AMPLUX_INLINE const std::uint32_t* column(std::ptrdiff_t which) const {
    return words + kHeader + which * faces();
  }
  AMPLUX_INLINE double real(int word) const {
    double value = 0;
    std::memcpy(&value, words + word, sizeof(value));
    return value;
  }
};

}  // namespace amplux
