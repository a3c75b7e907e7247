// Seeded checks that every kind of grid must pass. All coordinates are local.
#pragma once

#include <array>
#include <cmath>
#include <functional>
#include <tuple>
#include <vector>

#include "catch.hpp"
#include "grid/grid.hpp"
#include "helpers.hpp"

namespace amplux::test {

struct Ray {
  Vec3 start;
  Direction direction;

  Vec3 along() const { return {direction.x, direction.y, direction.z}; }
  Vec3 at(double distance) const { return start + distance * along(); }
};

// What a test knows of its grid. Distances are multiples of a ray's direction.
struct WalkTruth {
  // The length of a ray that lies in cells, with every outer wall moved outwards by `margin`, which
  // may be negative. By default the cells fill the grid's box.
  std::function<double(const Ray& ray, double margin)> length;
  // Whether a point lies within `margin` of a cell. By default `locate` is asked about the points
  // around it.
  std::function<bool(std::int32_t cell, Vec3 p, double margin)> holds;
  // Points on faces, edges and corners, from which and at which rays are sent.
  std::vector<Vec3> corners;
  // The rounding that positions may have.
  double margin = 1e-12;
};

inline double length_in_box(const Box& box, const Ray& ray, double margin) {
  double in = 0;
  double out = kInfinity;
  for (int axis = 0; axis < 3; ++axis) {
    const double below = box.lower[axis] - margin - ray.start[axis];
    const double above = box.upper[axis] + margin - ray.start[axis];
    const double slope = ray.along()[axis];
    if (slope == 0 && (below > 0 || above < 0)) return 0;
    if (slope == 0) continue;
    in = max(in, min(below / slope, above / slope));
    out = min(out, max(below / slope, above / slope));
  }
  return max(out - in, 0.0);
}

inline bool located_near(const Grid& grid, std::int32_t cell, Vec3 p, double margin) {
  for (int i = 0; i < 27; ++i) {
    const std::array<int, 3> side{i % 3, i / 3 % 3, i / 9};
    Vec3 q = p;
    for (int axis = 0; axis < 3; ++axis) q[axis] += (side[axis] == 2 ? -1 : side[axis]) * margin;
    if (grid.view().locate(grid.bounds().nearest(q)) == cell) return true;
  }
  return false;
}

inline Vec3 point_in_box(const Box& box, Dice& dice) {
  return {dice.between(box.lower.x, box.upper.x), dice.between(box.lower.y, box.upper.y),
          dice.between(box.lower.z, box.upper.z)};
}

inline Vec3 point_in_cell(const Grid& grid, std::int32_t cell, Dice& dice) {
  return grid.view().point_in(cell, point_in_box({{0, 0, 0}, {1, 1, 1}}, dice));
}

// A random cell that has a volume.
inline std::int32_t any_cell(const Grid& grid, Dice& dice) {
  while (true) {
    const std::int32_t cell = dice.below(static_cast<int>(grid.cells()));
    if (grid.volume(cell) > 0) return cell;
  }
}

// A direction along an axis or a diagonal, or very nearly.
inline Direction degenerate_direction(Dice& dice) {
  constexpr std::array<double, 10> kParts{0, -0.0, 1e-300, -1e-30, 1e-9, 1, 1, -1, -1, 0};
  while (true) {
    const Vec3 v{kParts[dice.below(10)], kParts[dice.below(10)], kParts[dice.below(10)]};
    if (norm(v) > 0.5) return to_direction((1 / norm(v)) * v);
  }
}

// A ray from in or around the grid, in a direction that is random, degenerate or aimed at a cell.
inline Ray any_ray(const Grid& grid, const std::vector<Vec3>& corners, Dice& dice) {
  const auto landmark = [&] {
    if (corners.empty() || dice.below(3) == 0) {
      return point_in_cell(grid, any_cell(grid, dice), dice);
    }
    return corners[dice.below(static_cast<int>(corners.size()))];
  };
  Vec3 start = dice.below(3) == 0 ? point_in_box(grid.bounds(), dice) : landmark();
  const int aim = dice.below(4);
  const Vec3 offset = landmark() - start;
  Ray ray{start, aim < 2 ? degenerate_direction(dice) : to_direction(dice.direction())};
  if (aim == 3 && norm(offset) > 0) ray.direction = to_direction((1 / norm(offset)) * offset);
  if (dice.below(3) == 0) ray.start = ray.at(-4);
  return ray;
}

// Chords come in order, sum to the exact length, and have their midpoints in their cells.
inline void check_ray(const Grid& grid, const WalkTruth& truth, const Ray& ray) {
  constexpr double kSingle = 2e-7;  // a chord is a float
  CAPTURE(ray.start, ray.along());
  double sum = 0;
  double reached = 0;
  std::int64_t chords = 0;
  grid.walk(ray.start, ray.direction, [&](std::int32_t cell, double entry, double length) {
    const Vec3 middle = ray.at(entry + length / 2);
    const double margin = truth.margin + kSingle * length;
    const bool exists = cell >= 0 && cell < grid.cells() && grid.volume(cell) > 0;
    const bool holds = exists && (truth.holds ? truth.holds(cell, middle, margin)
                                              : located_near(grid, cell, middle, margin));
    if (!holds) FAIL("cell " << cell << " lacks " << middle << ", amid a chord of " << length);
    if (entry < reached - truth.margin) FAIL("the chord in cell " << cell << " overlaps the last");
    if (++chords > 8 * grid.cells() + 8) FAIL("the walk does not end");
    reached = entry + length * (1 - kSingle);
    sum += length;
  });
  const auto exact = [&](double margin) {
    return truth.length ? truth.length(ray, margin) : length_in_box(grid.bounds(), ray, margin);
  };
  REQUIRE(sum >= exact(-truth.margin) * (1 - kSingle));
  REQUIRE(sum <= exact(truth.margin) * (1 + kSingle));
}

inline void check_chords(const Grid& grid, const WalkTruth& truth, Dice& dice, int rays = 2000) {
  for (int i = 0; i < rays; ++i) check_ray(grid, truth, any_ray(grid, truth.corners, dice));
}

// A ray takes the same steps among others, which come and go, as it does alone. It also ends.
inline void check_lanes(const Grid& grid, const WalkTruth& truth, Dice& dice, int blocks = 200) {
  const GridView& view = grid.view();
  std::vector<WalkerMemory> walkers(kMostLanes + 1);  // the last holds all rays
  std::vector<std::int64_t> age(kMostLanes, -1);      // in blocks; -1 for an idle lane
  Steps together{};
  Steps alone{};
  const auto step_of = [](const Steps& steps, int step, int lane) {
    const float length = steps.length[step][lane];
    return std::tuple{steps.cell[step][lane], length, steps.gone[step][lane],
                      length > 0 ? steps.entry[step][lane] : 0};
  };
  for (int block = 0; block < blocks; ++block) {
    for (int lane = 0; lane < kMostLanes; ++lane) {
      if (age[lane] >= 0 || dice.below(2) == 0) continue;
      const Ray ray = any_ray(grid, truth.corners, dice);
      const Vec3 p = grid.bounds().nearest(ray.start);
      view.start(walkers.back(), lane, p, ray.direction, view.locate(p));
      walkers[lane] = {};
      view.start(walkers[lane], 0, p, ray.direction, view.locate(p));
      age[lane] = 0;
    }
    view.advance(walkers.back(), kMostLanes, together);
    for (int lane = 0; lane < kMostLanes; ++lane) {
      if (age[lane] >= 0) view.advance(walkers[lane], 1, alone);
      for (int step = 0; step < kStepsInBlock; ++step) {
        const bool right = age[lane] >= 0
                               ? step_of(together, step, lane) == step_of(alone, step, 0)
                               : together.cell[step][lane] == 0 && together.length[step][lane] == 0;
        if (!right) FAIL("lane " << lane << " of age " << age[lane] << " differs in step " << step);
      }
      if (age[lane] < 0) continue;
      age[lane] = together.gone[kStepsInBlock - 1][lane] != 0 ? -1 : age[lane] + 1;
      if (age[lane] > 8 * grid.cells() + 100) FAIL("the walk does not end");
    }
  }
}

// The ball of a point's clearance lies in its cell, and is seldom empty.
inline void check_clearance(const Grid& grid, Dice& dice, int points = 300) {
  int positive = 0;
  for (int i = 0; i < points; ++i) {
    const std::int32_t cell = any_cell(grid, dice);
    const Vec3 p = point_in_cell(grid, cell, dice);
    const double radius = grid.view().clearance(cell, p);
    positive += radius > 0 ? 1 : 0;
    for (int j = 0; j < 40; ++j) {
      const Vec3 q = p + 0.999 * max(radius, 0.0) * dice.direction();
      if (!grid.bounds().contains(q) || grid.view().locate(q) != cell) {
        FAIL(q << " is within the clearance of " << p << ", but not in cell " << cell);
      }
    }
  }
  REQUIRE(positive > 0.9 * points);
}

// Points from `point_in` lie in their cell, and have the volume, mean and spread of those that
// `locate` accepts from a box around it. False if the cell fills too little of that box to tell.
inline bool check_points_in(const Grid& grid, std::int32_t cell, Dice& dice, int points) {
  constexpr double kErrors = 5.5;  // 7 comparisons in each of 1000 cells fail by chance 1 in 4000
  CAPTURE(cell);
  std::array<std::vector<Vec3>, 2> samples;
  Box box{grid.bounds().upper, grid.bounds().lower};
  for (int i = 0; i < points; ++i) {
    const Vec3 p = samples[0].emplace_back(point_in_cell(grid, cell, dice));
    if (grid.view().locate(p) != cell) FAIL(p << " is not in its cell");
    for (int axis = 0; axis < 3; ++axis) {
      box.lower[axis] = min(box.lower[axis], p[axis]);
      box.upper[axis] = max(box.upper[axis], p[axis]);
    }
  }
  const Vec3 middle = 0.5 * (box.lower + box.upper);
  const Vec3 pad = 0.15 * (box.upper - box.lower);
  box = {grid.bounds().nearest(box.lower - pad), grid.bounds().nearest(box.upper + pad)};
  const Vec3 size = box.upper - box.lower;
  const double share = grid.volume(cell) / (size.x * size.y * size.z);
  if (share < 0.02) return false;
  const int trials = static_cast<int>(points / share);
  for (int i = 0; i < trials; ++i) {
    const Vec3 p = point_in_box(box, dice);
    if (grid.view().locate(p) == cell) samples[1].push_back(p);
  }
  REQUIRE_THAT(static_cast<double>(samples[1].size()),
               WithinAbs(points, kErrors * std::sqrt(points)));
  for (int moment = 0; moment < 6; ++moment) {
    double difference = 0;
    double variance = 0;
    for (const std::vector<Vec3>& sample : samples) {
      double sum = 0;
      double squares = 0;
      for (const Vec3& p : sample) {
        const double offset = (p - middle)[moment % 3];
        const double value = moment < 3 ? offset : offset * offset;
        sum += value;
        squares += value * value;
      }
      const auto count = static_cast<double>(sample.size());
      difference = sum / count - difference;
      variance += (squares - sum * sum / count) / (count * count);
    }
    CAPTURE(moment);
    REQUIRE(std::fabs(difference) <= kErrors * std::sqrt(variance));
  }
  return true;
}

// Returns how many of the cells could be judged.
inline int check_points(const Grid& grid, Dice& dice, int cells = 8, int points = 3000) {
  int judged = 0;
  for (int i = 0; i < cells; ++i) {
    judged += check_points_in(grid, any_cell(grid, dice), dice, points) ? 1 : 0;
  }
  return judged;
}

// All of the above.
inline void check_grid(const Grid& grid, const WalkTruth& truth, std::uint64_t seed) {
  Dice dice(seed);
  check_lanes(grid, truth, dice);
  check_chords(grid, truth, dice);
  check_clearance(grid, dice);
  REQUIRE(check_points(grid, dice) > 0);
}

}  // namespace amplux::test
