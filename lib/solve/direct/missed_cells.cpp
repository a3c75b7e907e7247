#include "solve/direct/missed_cells.hpp"

#include <algorithm>
#include <cmath>

#include "solve/direct/point_quadrature.hpp"

namespace amplux {
namespace {

// The audit is of cells with more importance than this.
constexpr double kAuditedImportance = 1e-3;

// Cells too many to stand out are audited together, by the witnesses. They
// are missed if fewer lines of sight than this meet them in the fewest samples of a run. That
// matters if they have this share of the emission or the gain, and so many errors of the rest.
constexpr double kFewestHitsInRun = 6;
constexpr double kAuditedShare = 0.01;
constexpr double kMostErrors = 3;
// Gain counts there if it adds this share to light that fills the image.
constexpr double kAuditedGain = 1e-4;

// The area that a cell shows a camera, in pixels: its volume over its chord through a point.
double area_at(const Grid& grid, const CameraView& camera, std::int32_t cell, Vec3 point) {
  const double reach = 2 * norm(grid.bounds().size());
  const Direction direction = to_direction(camera.direction);
  double chord = 0;
  grid.walk(point - reach * to_vector(direction), direction,
            [&](std::int32_t met, double /*entry*/, double length) {
              chord += met == cell ? length : 0;
            });
  const double volume = grid.volume(cell);
  return volume / (chord > 0 ? chord : std::cbrt(volume)) / camera.local_pixel_area();
}

// One of many small cells that emit or amplify and that lines of sight would all miss, or kNoCell.
// `as_cubes` takes their areas from their volumes, which is quick and errs on the small side.
std::int32_t missed_speck(const Grid& grid, const CameraView& camera,
                          const CellImportance& importance, const PixelDivision& division,
                          bool as_cubes) {
  // The cells that a witness stands for.
  struct Specks {
    std::int32_t cell;
    double share, hits;
  };
  const double field = camera.local_pixel_area() * camera.columns * camera.rows;
  const bool gain_counts = importance.gain_area > kAuditedGain * field;
  std::vector<Specks> all;
  for (const CellImportance::Witness& witness : importance.witnesses) {
    const double bright = witness.emission + (gain_counts ? witness.gain : 0);
    if (bright == 0 || camera.project(witness.point).miss != 0) continue;
    const double cells = 1.0 * kPointsPerWitness / kCommonPoints / witness.of.importance;
    const Stratum stratum = division.at(camera.place(witness.point));
    const double area =
        as_cubes ? std::pow(grid.volume(witness.of.cell), 2.0 / 3) / camera.local_pixel_area()
                 : area_at(grid, camera, witness.of.cell, witness.point);
    const double hits = area * kFewestSamples * stratum.lines / (stratum.size.u * stratum.size.v);
    if (hits < 1) all.push_back({witness.of.cell, cells * bright, cells * hits});
  }
  std::stable_sort(all.begin(), all.end(), [](const Specks& a, const Specks& b) {
    return a.share / a.hits > b.share / b.hits;
  });
  double hits = 0;
  double missed = 0;
  double variance = 0;
  for (const Specks& specks : all) {
    hits += specks.hits;
    if (hits < kFewestHitsInRun) {
      missed += specks.share;
    } else {
      variance += specks.share * specks.share / specks.hits;
    }
  }
  return missed > std::max(kAuditedShare, kMostErrors * std::sqrt(variance)) ? all.front().cell
                                                                             : kNoCell;
}

}  // namespace

SeenOutlier::SeenOutlier(const Grid& grid, const CameraView& camera, CellImportance::Outlier of)
    : outlier(of) {
  for (std::int64_t i = 0; i < kTestPoints; ++i) {
    const Vec3 point = lattice_point_in(grid, of.cell, i);
    extent_.add(camera.place(point));
    if (camera.project(point).miss != 0) continue;
    tests_.push_back({camera.place(point), area_at(grid, camera, of.cell, point)});
  }
}

bool SeenOutlier::is_missed(const PixelDivision& division) const {
  return std::any_of(tests_.begin(), tests_.end(), [&](const Test& test) {
    const Stratum stratum = division.at(test.at);
    const ImagePoint spans = extent_.over(stratum);
    const double cover =
        test.area / (stratum.size.u * stratum.size.v * std::max({spans.u, spans.v, 1.0}));
    return cover < kLeastCover && cover * stratum.lines < kFewestHits;
  });
}

bool SeenOutlier::is_lost(const PixelDivision& division) const {
  double hits = 0;
  for (const Test& test : tests_) {
    const Stratum stratum = division.at(test.at);
    hits += test.area * stratum.lines / (stratum.size.u * stratum.size.v);
  }
  return hits * kFewestSamples < static_cast<double>(tests_.size()) && is_missed(division);
}

void audit_missed_cells(const RunContext& context, const Camera& camera,
                        const CellImportance& importance, const std::vector<SeenOutlier>& seen,
                        const PixelDivision& division) {
  const CameraView& view = camera.view;
  for (const SeenOutlier& cell : seen) {
    if (cell.outlier.importance < kAuditedImportance || !cell.is_lost(division)) continue;
    context.log.failed_audit("the lines of sight of camera ", in_quotes(camera.request.name),
                             " miss cell ", context.partition.name_of(cell.outlier.cell),
                             ", which is very thin and has much of the emission, extinction or "
                             "gain; follow more histories");
    return;
  }
  std::int32_t cell = missed_speck(context.grid, view, importance, division, true);
  if (cell != kNoCell) cell = missed_speck(context.grid, view, importance, division, false);
  if (cell != kNoCell) {
    context.log.failed_audit("the lines of sight of camera ", in_quotes(camera.request.name),
                             " miss cell ", context.partition.name_of(cell),
                             " and many like it, which are small and have much of the emission or "
                             "gain; narrow the field of view, or follow many more histories");
  }
}

}  // namespace amplux
