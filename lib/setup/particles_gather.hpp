// Integrates SPH kernels over cells by the midpoint rule, on a lattice of points in each cell.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

#include "exec/chunks.hpp"
#include "grid/grid.hpp"
#include "setup/particles_kernel.hpp"

// AMPLUX_FOR_EACH_ISA would make a function device code too.
#if AMPLUX_DEVICE_BUILD
#define AMPLUX_HOST_LANES
#else
#define AMPLUX_HOST_LANES AMPLUX_FOR_EACH_ISA
#endif

namespace amplux {

// The quadrature points of one cell.
struct CellLattice {
  std::array<std::uint16_t, 3> counts{};  // along the axes of point_in's cube
  float spacing = 0;                      // the widest of the three

  std::int64_t points() const { return std::int64_t{counts[0]} * counts[1] * counts[2]; }
};

// A particle that is integrated on the lattices whose spacing is at most `widest`.
struct GatheredParticle {
  Particle particle;
  float widest;
  std::uint32_t index;  // among those that are gathered
};

// Bisects a set of lattice points recursively, keeping the particles that reach each half. Each
// small group of points is then evaluated against its particles in a vectorised loop.
class Gatherer {
 public:
  // Adds each kernel's integral over all cells to `sums`, by particle. With `masses`, adds instead
  // each cell's integral of the kernels times those, by cell.
  static void run(const Grid& grid, const std::vector<CellLattice>& lattices,
                  const std::vector<GatheredParticle>& particles, const double* masses,
                  SharedSums& sums) {
    if (particles.empty()) return;
    // Each task begins by looking at all particles, so it should have many points.
    const auto points_per_task =
        max<std::int64_t>(1 << 15, static_cast<std::int64_t>(particles.size()) / 4);
    std::vector<std::int64_t> firsts{0};
    std::int64_t points = 0;
    for (std::int64_t cell = 0; cell < grid.cells(); ++cell) {
      points += lattices[cell].points();
      if (points < points_per_task && cell + 1 < grid.cells()) continue;
      firsts.push_back(cell + 1);
      points = 0;
    }
    const auto tasks = static_cast<std::int64_t>(firsts.size()) - 1;
    for_each_chunk("amplux::gather_particles", tasks, 1, host_threads(0),
                   [&](int /*task*/, std::int64_t i, std::int64_t /*end*/) {
                     Gatherer gatherer(particles, masses, sums);
                     for (std::int64_t cell = firsts[i]; cell < firsts[i + 1]; ++cell) {
                       gatherer.add_points(grid, static_cast<std::int32_t>(cell), lattices[cell]);
                     }
                     gatherer.divide_all();
                   });
  }

 private:
  static constexpr int kGroup = 64;
  static constexpr std::size_t kChunk = 1024;

  struct Point {
    Vec3 position;
    double volume;
    float spacing;
    std::int32_t cell;
  };
  // A range of points, and the range of `near_` that may reach them. An empty one stands for all
  // particles.
  struct Part {
    Point *begin, *end;
    std::size_t near_begin, near_end;
  };

  Gatherer(const std::vector<GatheredParticle>& particles, const double* masses, SharedSums& sums)
      : particles_(particles), masses_(masses), sums_(sums) {}

  void add_points(const Grid& grid, std::int32_t cell, const CellLattice& lattice) {
    const double volume = grid.volume(cell) / static_cast<double>(lattice.points());
    const auto [nx, ny, nz] = lattice.counts;
    for (int i = 0; i < nx; ++i) {
      for (int j = 0; j < ny; ++j) {
        for (int k = 0; k < nz; ++k) {
          const Vec3 part{(i + 0.5) / nx, (j + 0.5) / ny, (k + 0.5) / nz};
          points_.push_back({grid.view().point_in(cell, part), volume, lattice.spacing, cell});
        }
      }
    }
  }

  void divide_all() {
    if (points_.empty()) return;
    std::vector<Part> parts{{points_.data(), points_.data() + points_.size(), 0, 0}};
    while (!parts.empty()) {
      cancellation_point();
      Part part = parts.back();
      parts.pop_back();
      const Box box = narrow(part);
      if (part.near_begin == part.near_end) continue;
      const std::ptrdiff_t groups = (part.end - part.begin + kGroup - 1) / kGroup;
      if (groups == 1) {
        integrate(part);
        continue;
      }
      const int axis = box.longest_axis();
      Point* const middle = part.begin + groups / 2 * kGroup;
      std::nth_element(part.begin, middle, part.end, [axis](const Point& a, const Point& b) {
        return a.position[axis] < b.position[axis];
      });
      parts.push_back({part.begin, middle, part.near_begin, part.near_end});
      parts.push_back({middle, part.end, part.near_begin, part.near_end});
    }
  }

  // Gives a part a list of its own, of the particles that reach its box, and returns that box.
  Box narrow(Part& part) {
    Box box{part.begin->position, part.begin->position};
    float finest = part.begin->spacing;
    for (const Point* point = part.begin; point != part.end; ++point) {
      box.include({point->position, point->position});
      finest = min(finest, point->spacing);
    }
    const Vec3 middle = 0.5 * (box.lower + box.upper);
    const Vec3 half = 0.5 * box.size();
    const bool all = part.near_begin == part.near_end;
    const std::size_t count = all ? particles_.size() : part.near_end - part.near_begin;
    std::size_t kept = part.near_end;
    // In chunks, so that the list grows only with the few particles that are kept. The loop has no
    // branch, which would be unpredictable.
    for (std::size_t first = 0; first < count; first += kChunk) {
      near_.resize(max(near_.size(), kept + kChunk));
      GatheredParticle* const to = near_.data();
      const GatheredParticle* const from = all ? particles_.data() : to + part.near_begin;
      for (std::size_t i = first; i < min(first + kChunk, count); ++i) {
        const Vec3 p = from[i].particle.position - middle;
        const Vec3 gap{std::fabs(p.x) - half.x, std::fabs(p.y) - half.y, std::fabs(p.z) - half.z};
        const Vec3 twice = gap + Vec3{std::fabs(gap.x), std::fabs(gap.y), std::fabs(gap.z)};
        const double diameter = 2 * kKernelReach * from[i].particle.h;
        to[kept] = from[i];
        kept += static_cast<int>(dot(twice, twice) < diameter * diameter) &
                static_cast<int>(finest <= from[i].widest);
      }
    }
    part.near_begin = part.near_end;
    part.near_end = kept;
    return box;
  }

  AMPLUX_HOST_LANES void integrate(const Part& part) {
    AMPLUX_EXPECT(part.end - part.begin <= kGroup);
    const Vec3 origin = part.begin->position;
    std::array<float, kGroup> x{}, y{}, z{}, spacing{};
    std::array<double, kGroup> volume{}, taken{}, values{};
    for (int i = 0; i < part.end - part.begin; ++i) {
      const Vec3 p = part.begin[i].position - origin;
      x[i] = static_cast<float>(p.x);
      y[i] = static_cast<float>(p.y);
      z[i] = static_cast<float>(p.z);
      spacing[i] = part.begin[i].spacing;
      volume[i] = part.begin[i].volume;
    }
    for (std::size_t n = part.near_begin; n < part.near_end; ++n) {
      const auto [particle, widest, index] = near_[n];
      const double inverse = 1 / particle.h;
      const auto scale = static_cast<float>(inverse);
      const Direction center = to_direction(inverse * (particle.position - origin));
      for (int i = 0; i < kGroup; ++i) {
        const float a = scale * x[i] - center.x;
        const float b = scale * y[i] - center.y;
        const float c = scale * z[i] - center.z;
        const float value = kernel(std::sqrt(a * a + b * b + c * c));
        values[i] =
            volume[i] * (spacing[i] <= widest ? value : 0.0F) * (inverse * inverse * inverse);
      }
      if (masses_ != nullptr) {
        const double mass = masses_[index];
        for (int i = 0; i < kGroup; ++i) taken[i] += mass * values[i];
      } else {
        // Eight partial sums, so that the loop can be vectorised.
        std::array<double, 8> sum{};
        for (int i = 0; i < kGroup; i += 8) {
          for (int j = 0; j < 8; ++j) sum[j] += values[i + j];
        }
        sums_.add(index, std::accumulate(sum.begin(), sum.end(), 0.0));
      }
    }
    for (int i = 0; masses_ != nullptr && i < part.end - part.begin; ++i) {
      sums_.add(part.begin[i].cell, taken[i]);
    }
  }

  const std::vector<GatheredParticle>& particles_;
  const double* masses_;
  SharedSums& sums_;
  std::vector<Point> points_;
  std::vector<GatheredParticle> near_;  // a stack of lists of particles
};

}  // namespace amplux
