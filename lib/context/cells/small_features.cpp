// A cell of volume V = l^3 and coefficient k has a cross-section of about V k / (1 + k l) for
// scattering or absorption. For gain there are two measures: V k, which saturation draws on, and
// l^2 (e^(k l) - 1), the light that it adds. Points are spread over the dense cells in proportion
// to each measure, and are then bisected into compact clumps.
#include "context/cells/small_features.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "exec/parallel.hpp"

namespace amplux {
namespace {

enum Measure : std::size_t { kAmplification, kGain, kScattering, kAbsorption, kMeasures };
using Measures = std::array<double, kMeasures>;

// A cell is dense if its coefficient is this many times the mean cross-section per volume.
constexpr Measures kContrast{4, 4, 30, 30};
constexpr int kMeanPoints = 256;  // at which that mean is taken
constexpr double kPoints = 2048;  // that stand for the whole of a measure

// A clump has at least this share of a measure, kConcentration times its share of the model's area,
// and fills this share of its sphere.
constexpr double kLeastShare = 0.005;
constexpr double kConcentration = 30;
constexpr double kLeastFilling = 0.01;
constexpr std::size_t kMostClumps = 8;  // of each measure
constexpr std::size_t kStandIns = 4;    // for the dense cells that are in no clump

// The shares of the launches that are aimed at gain, and at other clumps.
constexpr double kAimedAtGain = 0.25;
constexpr double kAimedAtOthers = 0.125;

// Point n of the R3 sequence, which fills the unit cube evenly.
Vec3 even_point(std::size_t n) {
  const auto part = [n](double step) { return std::fmod(0.3 + step * static_cast<double>(n), 1); };
  return {part(0.8191725133961645), part(0.6710436067037893), part(0.5497004779019703)};
}

// The largest coefficients of each cell at any wavelength.
class Coefficients {
 public:
  Coefficients(const Model& model, const Matter& matter, const GasBounds& gas)
      : grey_(model.unsaturated ? *model.unsaturated : matter.grey()), gas_(gas) {
    const MixtureView dust = matter.dust();
    for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
      Kind& largest = kinds_.emplace_back(Kind{dust.kinds[kind].density, {}});
      const auto groups = static_cast<std::int64_t>(matter.absorption_of(kind).size());
      for (std::int64_t group = 0; group < groups; ++group) {
        const Measures own = of(dust.opacity[group * dust.kind_count + kind]);
        for (std::size_t m = 0; m < kMeasures; ++m) largest.of[m] = std::max(largest.of[m], own[m]);
      }
    }
  }

  Measures at(std::int64_t cell) const {
    Measures sum = of(grey_.opacity(cell));
    const auto add = [&](double factor, const Measures& more) {
      for (std::size_t m = 0; m < kMeasures; ++m) sum[m] += factor * more[m];
    };
    for (const Kind& kind : kinds_) add(kind.density[cell], kind.of);
    if (gas_.traits != 0) add(1, of(gas_.most_amplifying(cell)));
    return sum;
  }

  // The cross-sections per volume of a cell of the size l.
  Measures densities(std::int64_t cell, double size) const {
    constexpr double kMostTau = 300;
    const Measures k = at(cell);
    return {k[kGain] > 0 ? std::expm1(std::min(k[kGain] * size, kMostTau)) / size : 0, k[kGain],
            k[kScattering] / (1 + k[kScattering] * size),
            k[kAbsorption] / (1 + k[kAbsorption] * size)};
  }

 private:
  struct Kind {
    const float* density;
    Measures of;
  };

  static Measures of(Opacity opacity) {
    const double gain = std::max(-opacity.absorption, 0.0F);
    return {gain, gain, opacity.scattering, std::max(opacity.absorption, 0.0F)};
  }

  const Medium& grey_;
  const GasBounds& gas_;
  std::vector<Kind> kinds_;
};

// A point that stands for 1 / kPoints of a measure.
struct Point {
  Vec3 position;
  std::int32_t cell;
  double cell_share;  // of the measure
  double density;     // that share over the cell's volume
};
using Points = std::vector<Point>;

// The points of each measure that fall in dense cells.
std::array<Points, kMeasures> dense_points(const Model& model, const Coefficients& coefficients,
                                           int threads) {
  const Grid& grid = *model.grid;
  const Vec3 box = grid.bounds().size();
  std::vector<Measures> samples;
  Measures limit{};
  for (int i = 0; i < kMeanPoints; ++i) {
    const std::int32_t cell = grid.cell_at(grid.bounds().at(even_point(i)));
    if (cell == kNoCell || !(grid.volume(cell) > 0)) continue;
    samples.push_back(coefficients.densities(cell, std::cbrt(grid.volume(cell))));
    for (std::size_t m = 0; m < kMeasures; ++m)
      limit[m] += kContrast[m] / kMeanPoints * samples.back()[m];
  }
  limit[kAmplification] = limit[kGain];

  std::vector<std::uint8_t> may_be_dense(static_cast<std::size_t>(grid.cells()));
  for_each_range(
      "amplux::dense_cells", grid.cells(), threads, [&](std::int64_t i, std::int64_t end) {
        for (; i < end; ++i) {
          const Measures k = coefficients.at(i);
          may_be_dense[i] = static_cast<std::uint8_t>(k[kGain] > limit[kGain] ||
                                                      k[kScattering] > limit[kScattering] ||
                                                      k[kAbsorption] > limit[kAbsorption]);
        }
      });
  const auto is_dense = [&](const Measures& density, std::size_t m) {
    return density[m == kAmplification ? kGain : m] > limit[m];
  };
  const auto for_dense_cells = [&](const auto& visit) {
    double last_volume = 0;
    double size = 0;
    model.partition.in_order([&](std::int64_t cell) {
      const double volume = may_be_dense[cell] != 0 ? grid.volume(cell) : 0;
      if (!(volume > 0)) return;
      if (std::exchange(last_volume, volume) != volume) size = std::cbrt(volume);
      const Measures density = coefficients.densities(cell, size);
      for (std::size_t m = 0; m < kMeasures; ++m) {
        if (is_dense(density, m)) visit(static_cast<std::int32_t>(cell), m, density[m], volume);
      }
    });
  };

  Measures dense{};
  for_dense_cells([&](std::int32_t /*cell*/, std::size_t m, double density, double volume) {
    dense[m] += density * volume;
  });
  Measures total = dense;
  bool is_wanted = false;
  for (std::size_t m = 0; m < kMeasures; ++m) {
    for (const Measures& density : samples)
      total[m] += is_dense(density, m) ? 0 : density[m] * box.x * box.y * box.z / kMeanPoints;
    is_wanted = is_wanted || dense[m] > kLeastShare * total[m];
  }
  std::array<Points, kMeasures> points;
  if (!is_wanted) return points;
  Measures owed{0.5, 0.5, 0.5, 0.5};
  for_dense_cells([&](std::int32_t cell, std::size_t m, double density, double volume) {
    const double share = density * volume / total[m];
    for (owed[m] += kPoints * share; owed[m] >= 1; --owed[m]) {
      const Vec3 position = grid.view().point_in(cell, even_point(points[m].size()));
      points[m].push_back({position, cell, share, share / volume});
    }
  });
  return points;
}

Box box_around(const Points& points) {
  Box box{points.front().position, points.front().position};
  for (const Point& point : points) box.include({point.position, point.position});
  return box;
}

Sphere sphere_around(const Points& points) {
  Sphere sphere{box_around(points).at({0.5, 0.5, 0.5}), 0};
  for (const Point& point : points)
    sphere.radius = std::max(sphere.radius, norm(point.position - sphere.center));
  return sphere;
}

// The feature of some points. Its sphere has a margin for what lies beyond them. If they are of few
// cells, it is taken around a lattice of points in each.
SmallFeature feature_of(const Grid& grid, Points points, bool amplifies) {
  constexpr std::size_t kFewCells = 8;
  constexpr std::array kLattice{1e-6, 0.25, 0.5, 0.75, 1 - 1e-6};
  const Point largest = *std::max_element(
      points.begin(), points.end(), [](auto& a, auto& b) { return a.cell_share < b.cell_share; });
  const double share = static_cast<double>(points.size()) / kPoints;
  std::vector<std::int32_t> cells;
  for (const Point& point : points) {
    if (cells.empty() || cells.back() != point.cell) cells.push_back(point.cell);
  }
  if (cells.size() > kFewCells) cells.clear();
  for (const std::int32_t cell : cells) {
    for (std::size_t i = 0; i < 125; ++i) {
      const Vec3 part{kLattice[i % 5], kLattice[i / 5 % 5], kLattice[i / 25]};
      points.push_back({grid.view().point_in(cell, part), cell, 0, 0});
    }
  }
  Sphere sphere = sphere_around(points);
  sphere.radius *= std::max(1.2, 1 + 1.5 / std::cbrt(static_cast<double>(points.size())));
  return {sphere, largest.cell, amplifies, share};
}

// Bisects the points of a measure until they form clumps. Returns the clumps that hold most for
// their size, and stand-ins for the other points.
std::vector<SmallFeature> features_of(const Grid& grid, const Points& all, bool amplifies) {
  const double reach = 0.5 * norm(grid.bounds().size());
  std::vector<SmallFeature> found;
  std::vector<Points> pending{all};
  while (!pending.empty()) {
    Points points = std::move(pending.back());
    pending.pop_back();
    const auto count = static_cast<double>(points.size());
    const double share = count / kPoints;
    if (share < kLeastShare) continue;
    const double radius = sphere_around(points).radius;
    double density = 0;
    for (const Point& point : points) density += point.density / count;
    // The points of a cell stay next to each other.
    const bool is_one_cell = points.front().cell == points.back().cell;
    const bool is_filled = share / density >= kLeastFilling * 4 * kPi / 3 * std::pow(radius, 3);
    const bool is_compact = kConcentration * radius * radius <= share * reach * reach;
    if (is_compact && (is_one_cell || is_filled)) {
      const SmallFeature clump = feature_of(grid, std::move(points), amplifies);
      if (clump.sphere.radius > 0) found.push_back(clump);
      continue;
    }
    const Box box = box_around(points);
    const int axis = box.longest_axis();
    const double middle = box.at({0.5, 0.5, 0.5})[axis];
    const auto upper = std::stable_partition(points.begin(), points.end(), [&](const Point& point) {
      return point.position[axis] < middle;
    });
    if (is_one_cell || upper == points.begin()) continue;
    pending.emplace_back(points.begin(), upper);
    pending.emplace_back(upper, points.end());
  }
  std::stable_sort(found.begin(), found.end(), [](const SmallFeature& a, const SmallFeature& b) {
    return a.share / a.sphere.radius > b.share / b.sphere.radius;
  });
  if (found.size() > kMostClumps) found.resize(kMostClumps);

  Points rest;
  for (const Point& point : all) {
    const auto holds = [&](const SmallFeature& clump) {
      return norm(point.position - clump.sphere.center) <= clump.sphere.radius;
    };
    if (std::none_of(found.begin(), found.end(), holds)) rest.push_back(point);
  }
  const double rest_share = static_cast<double>(rest.size()) / kPoints;
  for (std::size_t i = 0; i < kStandIns && rest_share >= kLeastShare; ++i) {
    const Point& point = rest[(2 * i + 1) * rest.size() / (2 * kStandIns)];
    SmallFeature stand_in = feature_of(grid, {point}, amplifies);
    stand_in.share = point.cell_share;
    stand_in.copies = std::max(1.0, rest_share / point.cell_share);
    if (stand_in.sphere.radius > 0) found.push_back(stand_in);
  }
  return found;
}

}  // namespace

std::vector<SmallFeature> find_small_features(const Model& model, const Matter& matter,
                                              const GasBounds& gas, int threads) {
  std::vector<SmallFeature> features;
  const auto points = dense_points(model, Coefficients(model, matter, gas), threads);
  for (std::size_t m = 0; m < kMeasures; ++m) {
    for (const SmallFeature& feature : features_of(*model.grid, points[m], m <= kGain)) {
      const auto same = std::find_if(features.begin(), features.end(), [&](const SmallFeature& f) {
        return f.cell == feature.cell && f.is_clump() == feature.is_clump() &&
               std::fabs(std::log(f.sphere.radius / feature.sphere.radius)) < 0.1 &&
               norm(f.sphere.center - feature.sphere.center) < 0.1 * f.sphere.radius;
      });
      if (same == features.end()) {
        features.push_back(feature);
      } else {
        same->share = std::max(same->share, feature.share);
      }
    }
  }
  return features;
}

std::vector<Sphere> images_of(const Sphere& sphere, const Model& model, bool with_repeats) {
  const Box& box = model.grid->bounds();
  std::vector<Sphere> images{sphere};
  for (int axis = 0; axis < 3; ++axis) {
    if (model.boundaries.repeats(axis) && !with_repeats) continue;
    const std::size_t count = images.size();
    for (int side = 0; side < 2; ++side) {
      for (std::size_t i = 0; i < count && !model.boundaries.is_open(axis, side); ++i) {
        Sphere image = images[i];
        const double face = (side == 0 ? box.lower : box.upper)[axis];
        image.center[axis] = model.boundaries.faces[axis][side] == Boundary::kMirror
                                 ? 2 * face - image.center[axis]
                                 : image.center[axis] + (2 * side - 1) * box.size()[axis];
        images.push_back(image);
      }
    }
  }
  return images;
}

std::vector<Aim> aims_for(const std::vector<SmallFeature>& features, const Model& model) {
  std::vector<Aim> aims;
  double at_gain = 0;
  for (const SmallFeature& feature : features) {
    if (!feature.is_clump()) continue;
    const std::vector<Sphere> images = images_of(feature.sphere, model, false);
    if (aims.size() + images.size() > kMostAims) break;
    for (const Sphere& image : images) aims.push_back({image, 0, feature.amplifies});
    at_gain += feature.amplifies ? static_cast<double>(images.size()) : 0;
  }
  const double at_others = static_cast<double>(aims.size()) - at_gain;
  for (Aim& aim : aims)
    aim.chance = aim.amplifies ? kAimedAtGain / at_gain : kAimedAtOthers / at_others;
  return aims;
}

}  // namespace amplux
