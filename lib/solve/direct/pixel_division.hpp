// Divides the pixels of a camera into strata, finely where given points crowd together.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// A point as a camera sees it.
struct ImageMark {
  ImagePoint at;
  bool is_extra;  // drawn from one cell that stands out, and not a common point
};

// The least rectangle about some points.
struct ImageExtent {
  ImagePoint lower{kInfinity, kInfinity}, upper{-kInfinity, -kInfinity};

  void add(ImagePoint at) {
    lower = {std::min(lower.u, at.u), std::min(lower.v, at.v)};
    upper = {std::max(upper.u, at.u), std::max(upper.v, at.v)};
  }
  // Its sides over those of a stratum.
  ImagePoint over(const Stratum& stratum) const {
    return {(upper.u - lower.u) / stratum.size.u, (upper.v - lower.v) / stratum.size.v};
  }
};

// The strata of one camera, by halving each pixel again and again. A stratum counts the points
// within half its size of it, so that small strata have small neighbours, and no edge of a cell
// falls in a large one.
class PixelDivision {
 public:
  // `lines` are the lines of sight of a whole pixel.
  PixelDivision(const CameraView& camera, std::int32_t lines, const std::vector<ImageMark>& marks);

  // The stratum, or the whole pixel, of a point in the image.
  Stratum at(ImagePoint place) const;

  std::vector<Stratum> strata;

 private:
  struct Verdict {
    double peak = 0;  // the greatest density of common points in a part smaller than the lattice
    bool is_needed = false;
  };

  Stratum whole(std::int32_t bin) const;
  // Appends a stratum, or its parts. `marks` are those near it.
  Verdict divide(Stratum stratum, const std::vector<ImageMark>& marks);
  Verdict divide_parts(const Stratum& stratum, int columns, int rows,
                       const std::vector<ImageMark>& marks);

  CameraView camera_;
  std::int32_t lines_;
  double lines_per_point_;
};

}  // namespace amplux
