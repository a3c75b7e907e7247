#include "solve/direct/pixel_division.hpp"

#include <cmath>
#include <utility>

#include "solve/direct/cell_importance.hpp"

namespace amplux {
namespace {

// A stratum with no more common points than this, or extra points, shows no structure.
constexpr std::size_t kFewCommon = 8, kFewExtra = 4;
// Common points need a stratum divided if they are this many times as dense in a part that is
// smaller than the lattice.
constexpr double kMostContrast = 32;
// The lines of sight that are shared out by the common points, at least; and the most of them
// that a stratum takes without being divided.
constexpr double kFewestLines = 256, kMostLinesInStratum = 8;
constexpr double kLeastSide = 0x1p-30;

// Whether a point is within `margin` times a stratum's size of it.
bool is_near(const Stratum& stratum, ImagePoint at, double margin) {
  const double u = (at.u - stratum.corner.u) / stratum.size.u;
  const double v = (at.v - stratum.corner.v) / stratum.size.v;
  return u >= -margin && u < 1 + margin && v >= -margin && v < 1 + margin;
}

}  // namespace

PixelDivision::PixelDivision(const CameraView& camera, std::int32_t lines,
                             const std::vector<ImageMark>& marks)
    : camera_(camera),
      lines_(lines),
      lines_per_point_(std::max(kFewestLines, 0.5 * lines * camera.columns * camera.rows) /
                       kCommonPoints) {
  std::vector<std::pair<std::int32_t, std::size_t>> near;  // a bin, and the index of a mark
  for (std::size_t i = 0; i < marks.size(); ++i) {
    for (const double du : {-0.5, 0.5}) {
      for (const double dv : {-0.5, 0.5}) {
        const CameraView::Pixel pixel = camera.pixel_at({marks[i].at.u + du, marks[i].at.v + dv});
        if (pixel.miss == 0) near.emplace_back(camera.bin(pixel), i);
      }
    }
  }
  std::sort(near.begin(), near.end());
  std::vector<ImageMark> own;
  for (std::size_t i = 0; i < near.size(); ++i) {
    own.push_back(marks[near[i].second]);
    if (i + 1 < near.size() && near[i + 1].first == near[i].first) continue;
    const std::size_t before = strata.size();
    if (!divide(whole(near[i].first), own).is_needed) strata.resize(before);
    own.clear();
  }
}

Stratum PixelDivision::at(ImagePoint place) const {
  const Stratum pixel = whole(camera_.bin(camera_.pixel_at(place)));
  auto stratum = std::partition_point(strata.begin(), strata.end(),
                                      [&](const Stratum& s) { return s.bin < pixel.bin; });
  for (; stratum != strata.end() && stratum->bin == pixel.bin; ++stratum) {
    if (is_near(*stratum, place, 0)) return *stratum;
  }
  return pixel;
}

Stratum PixelDivision::whole(std::int32_t bin) const {
  const std::int32_t row = (bin - camera_.first_bin) / camera_.columns;
  const std::int32_t column = (bin - camera_.first_bin) % camera_.columns;
  return {{1.0 * column, 1.0 * row}, {1, 1}, bin, lines_};
}

PixelDivision::Verdict PixelDivision::divide(Stratum stratum, const std::vector<ImageMark>& marks) {
  std::size_t extra = 0;
  double wanted = 0;
  ImageExtent extent;
  for (const ImageMark& mark : marks) {
    if (mark.is_extra) extent.add(mark.at);
    extra += mark.is_extra ? 1 : 0;
    if (!mark.is_extra && is_near(stratum, mark.at, 0)) wanted += lines_per_point_;
  }
  const double area = stratum.size.u * stratum.size.v;
  const std::size_t common = marks.size() - extra;
  const std::size_t before = strata.size();
  Verdict verdict;
  if ((common > kFewCommon || extra > kFewExtra) &&
      std::min(stratum.size.u, stratum.size.v) > kLeastSide) {
    // Extra points in a row, as of a sheet that is seen edge-on, need only one side halved.
    const ImagePoint spread = extra > kFewExtra ? extent.over(stratum) : ImagePoint{1, 1};
    verdict = divide_parts(stratum, spread.u > 4 * spread.v ? 1 : 2,
                           spread.v > 4 * spread.u ? 1 : 2, marks);
    const double density = static_cast<double>(common) / area;
    verdict.is_needed =
        verdict.is_needed || extra > kFewExtra || verdict.peak > kMostContrast * density;
    if (common > kFewCommon && area * lines_ < 1) verdict.peak = std::max(verdict.peak, density);
    if (verdict.is_needed || wanted > std::max(kMostLinesInStratum, 2 * area * lines_))
      return verdict;
  }
  strata.resize(before);
  stratum.lines = static_cast<std::int32_t>(std::ceil(std::max(area * lines_, wanted)));
  strata.push_back(stratum);
  return verdict;
}

PixelDivision::Verdict PixelDivision::divide_parts(const Stratum& stratum, int columns, int rows,
                                                   const std::vector<ImageMark>& marks) {
  Verdict verdict;
  std::vector<ImageMark> near;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      Stratum part = stratum;
      part.size = {stratum.size.u / columns, stratum.size.v / rows};
      part.corner = {stratum.corner.u + column * part.size.u, stratum.corner.v + row * part.size.v};
      near.clear();
      for (const ImageMark& mark : marks) {
        if (is_near(part, mark.at, 0.5)) near.push_back(mark);
      }
      const Verdict own = divide(part, near);
      verdict = {std::max(verdict.peak, own.peak), verdict.is_needed || own.is_needed};
    }
  }
  return verdict;
}

}  // namespace amplux
