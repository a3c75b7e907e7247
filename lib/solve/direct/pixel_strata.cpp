// The strata follow two sets of points. Common points are drawn from all cells by their importance,
// and show where many small cells crowd together. Extra points are drawn from single cells that
// stand out, until lines of sight meet each part of such a cell.
#include "solve/direct/pixel_strata.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <queue>
#include <utility>

#include "solve/direct/point_quadrature.hpp"

namespace amplux {
namespace {

constexpr std::int64_t kCommonPoints = 4096;

// The most cells that stand out, and the least importance of one.
constexpr std::size_t kMostOutliers = 64;
constexpr double kLeastImportance = 1e-7;

// A cell is missed where it covers less than this share of a stratum, and has fewer lines of sight
// than this there in a sample. That is tested at a few of its points.
constexpr double kLeastCover = 1.0 / 64;
constexpr double kFewestHits = 0.25;
constexpr std::int64_t kTestPoints = 8;

// The extra points of such a cell at first, and at least so many of all cells at most.
constexpr std::int64_t kFirstExtraPoints = 12;
constexpr double kMostExtraPoints = 4096;

// The audit is of cells with more importance than this.
constexpr double kAuditedImportance = 1e-3;

// Cells too many to stand out are audited together, by one in so many of the common points. They
// are missed if fewer lines of sight than this meet them in the fewest samples of a run. That
// matters if they have this share of the emission or the gain, and so many errors of the rest.
constexpr std::size_t kPointsPerWitness = 16;
constexpr double kFewestHitsInRun = 6;
constexpr double kAuditedShare = 0.01;
constexpr double kMostErrors = 3;
// Gain counts there if it adds this share to light that fills the image.
constexpr double kAuditedGain = 1e-4;

using Optics = std::function<CellOptics(std::int32_t)>;

Vec3 point_in(const Grid& grid, std::int32_t cell, std::int64_t number) {
  return grid.view().point_in(cell, {lattice_point(number, 0, 0.5), lattice_point(number, 1, 0.5),
                                     lattice_point(number, 2, 0.5)});
}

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

// A cell's importance is the mean of its shares of three sums over all cells: the light that leaves
// them, their cross-section for extinction, and that for gain.
class Importance {
 public:
  struct Outlier {
    std::int32_t cell;
    double importance;
  };
  std::vector<Vec3> points;  // the common points
  // Cells that would each cause much of the noise of random lines of sight, importance^2 / area,
  // that is left without those which cause more.
  std::vector<Outlier> outliers;

  // A common point, with the parts of its cell's importance that are for emission and for gain.
  struct Witness {
    Vec3 point;
    Outlier of;
    double emission, gain;
  };
  std::vector<Witness> witnesses;
  double gain_area = 0;  // the cross-section for gain

  Importance(const RunContext& context, const Optics& optics)
      : grid_(context.grid), optics_(optics) {
    Measures totals{};
    context.partition.in_order([&](std::int64_t cell) {
      const Measures own = measures_of(cell);
      for (std::size_t i = 0; i < own.size(); ++i) totals[i] += own[i];
    });
    const auto sums = static_cast<double>(
        std::count_if(totals.begin(), totals.end(), [](double sum) { return sum > 0; }));
    gain_area = totals[2];
    for (double& total : totals) total = total > 0 ? 1 / (sums * total) : 0;
    double so_far = 0;
    context.partition.in_order([&](std::int64_t cell) {
      const Measures own = measures_of(cell);
      const Outlier found{static_cast<std::int32_t>(cell),
                          own[0] * totals[0] + own[1] * totals[1] + own[2] * totals[2]};
      if (!(found.importance > 0)) return;
      so_far += found.importance;
      while (static_cast<double>(points.size()) + 0.5 < so_far * kCommonPoints) {
        points.push_back(point_in(grid_, found.cell, static_cast<std::int64_t>(points.size())));
        if (points.size() % kPointsPerWitness == kPointsPerWitness / 2)
          witnesses.push_back({points.back(), found, own[0] * totals[0], own[2] * totals[2]});
      }
      rank(found);
    });
    std::size_t standing_out = 0;
    for (; !noisiest_.empty(); noisiest_.pop()) {
      const Ranked& next = noisiest_.top();
      other_noise_ += next.noise;
      if (standing_out == 0 && next.noise * kMostOutliers < other_noise_) continue;
      ++standing_out;
      outliers.push_back(next.outlier);
    }
    std::reverse(outliers.begin(), outliers.end());
  }

 private:
  using Measures = std::array<double, 3>;
  struct Ranked {
    double noise;
    Outlier outlier;
    bool operator<(const Ranked& other) const { return noise > other.noise; }
  };

  Measures measures_of(std::int64_t cell) {
    const double volume = grid_.volume(cell);
    if (volume == 0) return {};
    if (volume != volume_) length_ = std::cbrt(volume_ = volume);
    const CellOptics by = optics_(static_cast<std::int32_t>(cell));
    const double gain = by.gain > 0 ? std::expm1(std::min(by.gain * length_, 100.0)) : 0;
    const double unhidden = volume / (1 + by.extinction * length_);
    return {unhidden * by.emissivity * (1 + gain), unhidden * by.extinction,
            length_ * length_ * gain};
  }

  // For the cell that was measured last.
  void rank(const Outlier& found) {
    const double noise = std::pow(found.importance / length_, 2);
    const bool is_full = noisiest_.size() == kMostOutliers;
    if (found.importance < kLeastImportance) return;
    if (is_full && noise <= noisiest_.top().noise) {
      other_noise_ += noise;
      return;
    }
    if (is_full) {
      other_noise_ += noisiest_.top().noise;
      noisiest_.pop();
    }
    noisiest_.push({noise, found});
  }

  const Grid& grid_;
  const Optics& optics_;
  double volume_ = 0, length_ = 0;        // of the last cell, and the cube root of that
  std::priority_queue<Ranked> noisiest_;  // with the least noisy of them on top
  double other_noise_ = 0;
};

// A point as a camera sees it.
struct Mark {
  ImagePoint at;
  bool is_extra;
};

// Whether a point is within `margin` times a stratum's size of it.
bool is_near(const Stratum& stratum, ImagePoint at, double margin) {
  const double u = (at.u - stratum.corner.u) / stratum.size.u;
  const double v = (at.v - stratum.corner.v) / stratum.size.v;
  return u >= -margin && u < 1 + margin && v >= -margin && v < 1 + margin;
}

// The least rectangle about some points.
struct Extent {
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
class Division {
 public:
  Division(const CameraView& camera, std::int32_t lines, const std::vector<Mark>& marks)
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
    std::vector<Mark> own;
    for (std::size_t i = 0; i < near.size(); ++i) {
      own.push_back(marks[near[i].second]);
      if (i + 1 < near.size() && near[i + 1].first == near[i].first) continue;
      const std::size_t before = strata.size();
      if (!divide(whole(near[i].first), own).is_needed) strata.resize(before);
      own.clear();
    }
  }

  // The stratum, or the whole pixel, of a point in the image.
  Stratum at(ImagePoint place) const {
    const Stratum pixel = whole(camera_.bin(camera_.pixel_at(place)));
    auto stratum = std::partition_point(strata.begin(), strata.end(),
                                        [&](const Stratum& s) { return s.bin < pixel.bin; });
    for (; stratum != strata.end() && stratum->bin == pixel.bin; ++stratum) {
      if (is_near(*stratum, place, 0)) return *stratum;
    }
    return pixel;
  }

  std::vector<Stratum> strata;

 private:
  // A stratum with no more common points than this, or extra points, shows no structure.
  static constexpr std::size_t kFewCommon = 8, kFewExtra = 4;
  // Common points need a stratum divided if they are this many times as dense in a part that is
  // smaller than the lattice.
  static constexpr double kMostContrast = 32;
  // The lines of sight that are shared out by the common points, at least; and the most of them
  // that a stratum takes without being divided.
  static constexpr double kFewestLines = 256, kMostLinesInStratum = 8;
  static constexpr double kLeastSide = 0x1p-30;

  struct Verdict {
    double peak = 0;  // the greatest density of common points in a part smaller than the lattice
    bool is_needed = false;
  };

  Stratum whole(std::int32_t bin) const {
    const std::int32_t row = (bin - camera_.first_bin) / camera_.columns;
    const std::int32_t column = (bin - camera_.first_bin) % camera_.columns;
    return {{1.0 * column, 1.0 * row}, {1, 1}, bin, lines_};
  }

  // Appends a stratum, or its parts. `marks` are those near it.
  Verdict divide(Stratum stratum, const std::vector<Mark>& marks) {
    std::size_t extra = 0;
    double wanted = 0;
    Extent extent;
    for (const Mark& mark : marks) {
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

  Verdict divide_parts(const Stratum& stratum, int columns, int rows,
                       const std::vector<Mark>& marks) {
    Verdict verdict;
    std::vector<Mark> near;
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) {
        Stratum part = stratum;
        part.size = {stratum.size.u / columns, stratum.size.v / rows};
        part.corner = {stratum.corner.u + column * part.size.u,
                       stratum.corner.v + row * part.size.v};
        near.clear();
        for (const Mark& mark : marks) {
          if (is_near(part, mark.at, 0.5)) near.push_back(mark);
        }
        const Verdict own = divide(part, near);
        verdict = {std::max(verdict.peak, own.peak), verdict.is_needed || own.is_needed};
      }
    }
    return verdict;
  }

  CameraView camera_;
  std::int32_t lines_;
  double lines_per_point_;
};

// A cell that stands out, as one camera sees it.
class SeenOutlier {
 public:
  SeenOutlier(const Grid& grid, const CameraView& camera, Importance::Outlier of) : outlier(of) {
    for (std::int64_t i = 0; i < kTestPoints; ++i) {
      const Vec3 point = point_in(grid, of.cell, i);
      extent_.add(camera.place(point));
      if (camera.project(point).miss != 0) continue;
      tests_.push_back({camera.place(point), area_at(grid, camera, of.cell, point)});
    }
  }

  // Whether lines of sight would miss some part of the cell.
  bool is_missed(const Division& division) const {
    return std::any_of(tests_.begin(), tests_.end(), [&](const Test& test) {
      const Stratum stratum = division.at(test.at);
      const ImagePoint spans = extent_.over(stratum);
      const double cover =
          test.area / (stratum.size.u * stratum.size.v * std::max({spans.u, spans.v, 1.0}));
      return cover < kLeastCover && cover * stratum.lines < kFewestHits;
    });
  }

  // Whether they would miss all of it, in the fewest samples of a run.
  bool is_lost(const Division& division) const {
    double hits = 0;
    for (const Test& test : tests_) {
      const Stratum stratum = division.at(test.at);
      hits += test.area * stratum.lines / (stratum.size.u * stratum.size.v);
    }
    return hits * kFewestSamples < static_cast<double>(tests_.size()) && is_missed(division);
  }

  Importance::Outlier outlier;
  std::int64_t extra_points = 0;

 private:
  struct Test {
    ImagePoint at;
    double area;  // the cell's volume over its chord here, in pixels
  };
  std::vector<Test> tests_;
  Extent extent_;
};

// One of many small cells that emit or amplify and that lines of sight would all miss, or kNoCell.
// `as_cubes` takes their areas from their volumes, which is quick and errs on the small side.
std::int32_t missed_speck(const Grid& grid, const CameraView& camera, const Importance& importance,
                          const Division& division, bool as_cubes) {
  // The cells that a witness stands for.
  struct Specks {
    std::int32_t cell;
    double share, hits;
  };
  const double field = camera.local_pixel_area() * camera.columns * camera.rows;
  const bool gain_counts = importance.gain_area > kAuditedGain * field;
  std::vector<Specks> all;
  for (const Importance::Witness& witness : importance.witnesses) {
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

std::vector<Stratum> strata_of(const RunContext& context, const Camera& camera, std::int32_t lines,
                               const Importance& importance) {
  const CameraView& view = camera.view;
  const double diagonal = norm(context.grid.bounds().upper - context.grid.bounds().lower);
  std::vector<SeenOutlier> seen;
  for (const Importance::Outlier& outlier : importance.outliers) {
    // No cell is narrower than its volume over the square of the diagonal.
    const double width = context.grid.volume(outlier.cell) / (diagonal * diagonal);
    if (width * width < kLeastCover * view.local_pixel_area())
      seen.emplace_back(context.grid, view, outlier);
  }
  std::vector<Mark> marks;
  for (const Vec3& point : importance.points) marks.push_back({view.place(point), false});
  Division division(view, lines, marks);
  double spare = std::max(kMostExtraPoints, 1.0 * lines * camera.pixels());
  for (bool has_more = true; std::exchange(has_more, false);) {
    for (SeenOutlier& cell : seen) {
      const std::int64_t more = std::max(kFirstExtraPoints, 3 * cell.extra_points);
      if (static_cast<double>(more) > spare || !cell.is_missed(division)) continue;
      for (std::int64_t i = 0; i < more; ++i) {
        marks.push_back({view.place(point_in(context.grid, cell.outlier.cell,
                                             kTestPoints + cell.extra_points++)),
                         true});
      }
      spare -= static_cast<double>(more);
      has_more = true;
    }
    if (has_more) division = {view, lines, marks};
  }
  for (const SeenOutlier& cell : seen) {
    if (cell.outlier.importance < kAuditedImportance || !cell.is_lost(division)) continue;
    context.log.failed_audit("the lines of sight of camera ", in_quotes(camera.request.name),
                             " miss cell ", context.partition.name_of(cell.outlier.cell),
                             ", which is very thin and has much of the emission, extinction or "
                             "gain; follow more histories");
    return std::move(division.strata);
  }
  std::int32_t cell = missed_speck(context.grid, view, importance, division, true);
  if (cell != kNoCell) cell = missed_speck(context.grid, view, importance, division, false);
  if (cell != kNoCell) {
    context.log.failed_audit("the lines of sight of camera ", in_quotes(camera.request.name),
                             " miss cell ", context.partition.name_of(cell),
                             " and many like it, which are small and have much of the emission or "
                             "gain; narrow the field of view, or follow many more histories");
  }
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
                                  const Optics& optics) {
  if (lattices_resolve_cells(context, lines)) return {};
  const Importance importance(context, optics);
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
