// Chooses each cell's lattice of quadrature points, from the SPH particles that touch it.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "setup/particles_gather.hpp"

namespace amplux {

// The midpoint rule resolves a kernel up to this spacing, in units of h.
inline constexpr double kWidestSpacing = 0.75;

// The cells at a kernel's centre and at points around it.
struct Probes {
  static constexpr int kCount = 15;

  std::array<std::int32_t, kCount> cells;
  bool in_one_cell;  // the whole kernel lies in one cell; only cells[0] is then set

  static Probes of(const Grid& grid, const Particle& particle) {
    Probes probes{};
    const std::int32_t cell = probes.cells[0] = grid.cell_at(particle.position);
    const double reach = kKernelReach * particle.h;
    const double clear = cell == kNoCell
                             ? norm(grid.bounds().nearest(particle.position) - particle.position)
                             : max(grid.view().clearance(cell, particle.position), 0.0);
    probes.in_one_cell = reach <= clear;
    for (int i = 0; i < kCount - 1 && !probes.in_one_cell; ++i) {
      Vec3 q;
      for (int axis = 0; axis < 3; ++axis) {
        const double corner = (i >> axis) % 2 == 0 ? 0.8 : -0.8;
        const double face = (i - 8) / 2 != axis ? 0 : (i % 2 == 0 ? 1.7 : -1.7);
        q[axis] = i < 8 ? corner : face;
      }
      probes.cells[i + 1] = grid.cell_at(particle.position + particle.h * q);
    }
    return probes;
  }
};

// About how long a cell is along each axis of point_in's cube.
inline Vec3 lengths_of(const Grid& grid, std::int32_t cell) {
  const Vec3 middle = grid.view().point_in(cell, {0.5, 0.5, 0.5});
  Vec3 lengths;
  for (int axis = 0; axis < 3; ++axis) {
    for (const double end : {0.0, 1.0}) {
      Vec3 part{0.5, 0.5, 0.5};
      part[axis] = end;
      lengths[axis] += norm(grid.view().point_in(cell, part) - middle);
    }
  }
  // A Voronoi cell's points are in no order, and an arc is longer than its chords.
  if (grid.view().kind == GridKind::kVoronoi) {
    return 0.4 * (lengths.x + lengths.y + lengths.z) * Vec3{1, 1, 1};
  }
  return (grid.fills_its_box() ? 1 : 1.25) * lengths;
}

// The finest lattice of at most `points` points that is no finer than `spacing` asks.
inline CellLattice lattice_for(Vec3 lengths, double spacing, double points) {
  AMPLUX_EXPECT(points >= 1 && points <= std::numeric_limits<std::uint16_t>::max());
  spacing = max(spacing, std::max({lengths.x, lengths.y, lengths.z}) / points);
  Vec3 counts;
  while (true) {
    // Equal cells must get equal lattices, whatever their rounding.
    for (int axis = 0; axis < 3; ++axis) {
      counts[axis] = max(std::ceil(lengths[axis] / spacing - 1e-6), 1.0);
    }
    if (counts.x * counts.y * counts.z <= points) break;
    spacing *= 1.1;
  }
  CellLattice lattice;
  for (int axis = 0; axis < 3; ++axis) {
    lattice.counts[axis] = static_cast<std::uint16_t>(counts[axis]);
    lattice.spacing = max(lattice.spacing, static_cast<float>(lengths[axis] / counts[axis]));
  }
  return lattice;
}

// A cell's lattice resolves the smallest kernel that touches it, as far as the number of those
// kernels makes that worth while. Where there are few particles, each can have more points.
inline std::vector<CellLattice> plan_lattices(const Grid& grid,
                                              const std::vector<Particle>& particles,
                                              const std::vector<Probes>& probes) {
  constexpr double kMostPoints = 1 << 14;
  struct Touches {
    float least_h = std::numeric_limits<float>::infinity();
    float most_h = 0;
    std::int64_t count = 0;
  };
  std::vector<Touches> touches(grid.cells());
  double least_h = kInfinity;
  double spread = 0;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    if (probes[i].in_one_cell) continue;
    least_h = min(least_h, particles[i].h);
    spread += 1;
    const auto h = static_cast<float>(min(particles[i].h, 1e30));
    for (const std::int32_t cell : probes[i].cells) {
      if (cell == kNoCell) continue;
      Touches& t = touches[cell];
      t = {min(t.least_h, h), max(t.most_h, h), t.count + 1};
    }
  }
  std::vector<CellLattice> lattices(grid.cells());
  if (spread == 0) return lattices;
  const double spacing_in_h = clamp(std::cbrt(spread * 1e-5), 0.15, 0.55);
  const double for_touch = clamp(2e5 / spread, 2.0, kMostPoints);
  const double for_any = clamp(1e6 / static_cast<double>(grid.cells()), 1.0, kMostPoints);
  const auto plan = [&](std::int64_t begin, std::int64_t end) {
    for (auto cell = static_cast<std::int32_t>(begin); cell < end; ++cell) {
      if (!(grid.volume(cell) > 0)) continue;
      const Touches& t = touches[cell];
      const Vec3 lengths = lengths_of(grid, cell);
      const double spacing = spacing_in_h * (t.count > 0 ? t.least_h : least_h);
      const double points = clamp(for_touch * static_cast<double>(t.count), for_any, kMostPoints);
      lattices[cell] = lattice_for(lengths, spacing, points);
      if (t.count > 0 && lattices[cell].spacing > kWidestSpacing * t.most_h) {
        lattices[cell] = lattice_for(lengths, spacing, for_any);
      }
    }
  };
  for_each_range("amplux::plan_lattices", grid.cells(), 0, plan);
  return lattices;
}

}  // namespace amplux
