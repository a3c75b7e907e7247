#include "tally/images/direct_tallies.hpp"

#include <algorithm>

namespace amplux {

Estimate SightLineTally::estimate(const CameraView& camera, std::int32_t pixel) const {
  const std::int32_t bin = camera.first_bin + pixel;
  if (moments.size() == 0 || moments[bin].count == 0) return {};
  const auto samples_of = [&](std::int64_t i) {
    return samples / moments.size() + (i < samples % moments.size() ? 1 : 0);
  };
  Estimate own = moments[bin].estimate(samples_of(bin));
  // Cells are uniform, so all lines through a pixel may agree, and yet have missed a sliver that
  // has the brightness of the next pixel. The error is then at least that of a sliver so large that
  // one line would have met it.
  const std::int32_t column = pixel % camera.columns;
  const std::int32_t row = pixel / camera.columns;
  const double all_lines = static_cast<double>(samples_of(bin)) * lines.at(camera.first_bin);
  if (own.error * all_lines > own.value) return own.times(unit / (4 * kPi));
  for (const std::int32_t step :
       {column > 0 ? -1 : 0, column + 1 < camera.columns ? 1 : 0, row > 0 ? -camera.columns : 0,
        row + 1 < camera.rows ? camera.columns : 0}) {
    const double contrast = moments[bin + step].estimate(samples_of(bin + step)).value - own.value;
    if (std::fabs(contrast) > 1e-6 * own.value)
      own.error = std::max(own.error, std::fabs(contrast) / all_lines);
  }
  return own.times(unit / (4 * kPi));
}

}  // namespace amplux
