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

// Random rays miss a cell that fewer of them cross, which matters if it changes a pixel by so many
// standard errors.
constexpr double kFewestRays = 5;
constexpr double kMostErrors = 3;

using Optics = std::function<CellOptics(std::int32_t)>;

Vec3 point_in(const Grid& grid, std::int32_t cell, std::int64_t number) {
  return grid.view().point_in(cell, {lattice_point(number, 0, 0.5), lattice_point(number, 1, 0.5),
                                     lattice_point(number, 2, 0.5)});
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

  Importance(const RunContext& context, const Optics& optics)
      : grid_(context.grid), optics_(optics) {
    Measures totals{};
    context.partition.in_order([&](std::int64_t cell) {
      const Measures own = measures_of(cell);
      for (std::size_t i = 0; i < own.size(); ++i) totals[i] += own[i];
    });
    const auto sums = static_cast<double>(
        std::count_if(totals.begin(), totals.end(), [](double sum) { return sum > 0; }));
    for (double& total : totals) total = total > 0 ? 1 / (sums * total) : 0;
    double so_far = 0;
    context.partition.in_order([&](std::int64_t cell) {
      const Measures own = measures_of(cell);
      const Outlier found{static_cast<std::int32_t>(cell),
                          own[0] * totals[0] + own[1] * totals[1] + own[2] * totals[2]};
      if (!(found.importance > 0)) return;
      so_far += found.importance;
      while (static_cast<double>(points.size()) + 0.5 < so_far * kCommonPoints)
        points.push_back(point_in(grid_, found.cell, static_cast<std::int64_t>(points.size())));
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
    const double reach = 2 * norm(grid.bounds().upper - grid.bounds().lower);
    const double volume = grid.volume(of.cell);
    for (std::int64_t i = 0; i < kTestPoints; ++i) {
      const Vec3 point = point_in(grid, of.cell, i);
      extent_.add(camera.place(point));
      if (camera.project(point).miss != 0) continue;
      double chord = 0;
      grid.walk(point - reach * to_vector(to_direction(camera.direction)),
                to_direction(camera.direction),
                [&](std::int32_t cell, double /*entry*/, double length) {
                  chord += cell == of.cell ? length : 0;
                });
      tests_.push_back({camera.place(point), volume / (chord > 0 ? chord : std::cbrt(volume)) /
                                                 camera.local_pixel_area()});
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
    break;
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
  const double area = std::pow(least, 2.0 / 3);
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

void audit_amplified_background(const RunContext& context, std::int64_t histories) {
  const std::vector<DistantSource>& distant = context.sources.distant();
  const auto is_background = [](const DistantSource& source) {
    return !source.direction && source.strength > 0;
  };
  if (context.cameras.all().empty() || context.params.doppler ||
      !context.matter.has(Trait::kGain) || !context.matter.clouds().empty() ||
      std::none_of(distant.begin(), distant.end(), is_background)) {
    return;
  }
  const Opacity* const opacity = context.matter.grey().view().opacity;
  const auto extinction = [&](std::int32_t cell) {
    return double{opacity[cell].absorption} + opacity[cell].scattering;
  };
  const Optics optics = [&](std::int32_t cell) {
    return CellOptics{0, 0, std::max(-extinction(cell), 0.0)};
  };
  const Grid& grid = context.grid;
  const double reach = 2 * norm(grid.bounds().upper - grid.bounds().lower);
  const Importance importance(context, optics);
  for (const Camera& camera : context.cameras.all()) {
    const Direction direction = to_direction(camera.view.direction);
    const double rays_per_pixel = static_cast<double>(histories) / camera.pixels();
    for (const Importance::Outlier& outlier : importance.outliers) {
      const Vec3 point = point_in(grid, outlier.cell, 0);
      if (camera.view.project(point).miss != 0) continue;
      double chord = 0;
      double tau = 0;
      grid.walk(point - reach * to_vector(direction), direction,
                [&](std::int32_t cell, double /*entry*/, double length) {
                  chord += cell == outlier.cell ? length : 0;
                  tau += length * extinction(cell);
                });
      if (chord == 0) continue;
      // The rays that cross the cell, and what it adds to them over the noise of the pixel's count.
      const double rays =
          rays_per_pixel * grid.volume(outlier.cell) / (chord * camera.view.local_pixel_area());
      const double added = rays * -std::expm1(chord * extinction(outlier.cell)) * std::exp(-tau);
      const double around = std::exp(chord * extinction(outlier.cell) - tau);
      if (rays > kFewestRays ||
          added < kMostErrors * around * std::sqrt(std::max(rays_per_pixel, 1.0)))
        continue;
      context.log.failed_audit(
          "cell ", context.partition.name_of(outlier.cell),
          " amplifies the background in the image of camera ", in_quotes(camera.request.name),
          ", but too few rays cross it; narrow the field of view, or start a run of at least ",
          std::ceil(static_cast<double>(histories) * kFewestSamples / rays), " histories");
      return;
    }
  }
}

}  // namespace amplux
