// The strata follow two sets of points. Common points are drawn from all cells by their importance,
// and show where many small cells crowd together. Extra points are drawn from single cells that
// stand out, until lines of sight meet each part of such a cell.
#include "solve/direct/pixel_strata.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solve/direct/missed_cells.hpp"
#include "solve/direct/pixel_division.hpp"

namespace amplux {
namespace {

// The extra points of a missed cell at first, and at least so many of all cells at most.
constexpr std::int64_t kFirstExtraPoints = 12;
constexpr double kMostExtraPoints = 4096;

std::vector<Stratum> strata_of(const RunContext& context, const Camera& camera, std::int32_t lines,
                               const CellImportance& importance) {
  const CameraView& view = camera.view;
  const double diagonal = norm(context.grid.bounds().upper - context.grid.bounds().lower);
  std::vector<SeenOutlier> seen;
  for (const CellImportance::Outlier& outlier : importance.outliers) {
    // No cell is narrower than its volume over the square of the diagonal.
    const double width = context.grid.volume(outlier.cell) / (diagonal * diagonal);
    if (width * width < kLeastCover * view.local_pixel_area())
      seen.emplace_back(context.grid, view, outlier);
  }
  std::vector<ImageMark> marks;
  for (const Vec3& point : importance.points) marks.push_back({view.place(point), false});
  PixelDivision division(view, lines, marks);
  double spare = std::max(kMostExtraPoints, 1.0 * lines * camera.pixels());
  for (bool has_more = true; std::exchange(has_more, false);) {
    for (SeenOutlier& cell : seen) {
      const std::int64_t more = std::max(kFirstExtraPoints, 3 * cell.extra_points);
      if (static_cast<double>(more) > spare || !cell.is_missed(division)) continue;
      for (std::int64_t i = 0; i < more; ++i) {
        marks.push_back({view.place(lattice_point_in(context.grid, cell.outlier.cell,
                                                     kTestPoints + cell.extra_points++)),
                         true});
      }
      spare -= static_cast<double>(more);
      has_more = true;
    }
    if (has_more) division = {view, lines, marks};
  }
  audit_missed_cells(context, camera, importance, seen, division);
  return std::move(division.strata);
}

// Whether the cells are alike in volume, and no camera's lattice is wider than they are.
bool lattices_resolve_cells(const RunContext& context, const std::vector<std::int32_t>& lines) {
  constexpr double kAlike = 8;
  double least = kInfinity;
  double most = 0;
  for (std::int64_t cell = 0; cell < context.grid.cells(); ++cell) {
    const double volume = context.grid.volume(cell);
    if (volume > 0) least = std::min(least, volume);
    most = std::max(most, volume);
  }
  // A flat or a long cell is narrower than a cube of its volume.
  constexpr std::int64_t kMeasured = 16;
  const GridView& grid = context.grid.view();
  double width = std::cbrt(least);
  for (std::int64_t i = 0; i <= kMeasured; ++i) {
    const auto cell = static_cast<std::int32_t>(i * (context.grid.cells() - 1) / kMeasured);
    if (context.grid.volume(cell) > 0)
      width = std::min(width, 2 * grid.clearance(cell, grid.point_in(cell, {0.5, 0.5, 0.5})));
  }
  const double area = width * width;
  return most <= kAlike * least &&
         std::all_of(context.cameras.all().begin(), context.cameras.all().end(),
                     [&](const Camera& camera) {
                       return area * lines[camera.view.index] >
                              kFewestHits * camera.view.local_pixel_area();
                     });
}

}  // namespace

std::vector<Stratum> pixel_strata(const RunContext& context, const std::vector<std::int32_t>& lines,
                                  const std::function<CellOptics(std::int32_t cell)>& optics) {
  if (lattices_resolve_cells(context, lines)) return {};
  const CellImportance importance = importance_of_cells(context, optics);
  std::vector<Stratum> all;
  for (const Camera& camera : context.cameras.all()) {
    const std::vector<Stratum> own =
        strata_of(context, camera, lines[camera.view.index], importance);
    all.insert(all.end(), own.begin(), own.end());
    context.monitor.poll(0);
  }
  return all;
}

}  // namespace amplux
