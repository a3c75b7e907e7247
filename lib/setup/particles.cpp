// A cell's share of an SPH particle is the integral of its kernel over the cell. Where the cell has
// a lattice of points that resolves the kernel, the integral is gathered on that lattice. For the
// other cells, and empty space, the kernel is split into points of equal mass, which are counted by
// cell. A particle's shares are then scaled to sum to 1.
#include "setup/particles.hpp"

#include <limits>
#include <utility>

#include "grid/input_checks.hpp"
#include "setup/particles_lattice.hpp"

namespace amplux {
namespace {

constexpr std::int64_t kParticlesInChunk = 64;

// A value for each particle, from an array or a scalar of finite numbers that are not negative.
std::vector<double> by_particle(const Array& array, std::int64_t count) {
  if (!array.shape.empty() && array.shape != Shape{count}) {
    refuse(array.name, " has shape ", shape_text(array.shape),
           "; expected a scalar or one for each particle, ", shape_text({count}));
  }
  std::vector<double> values = read_array(array, 0);
  array.require_amounts(values.data(), element_count(array.shape));
  if (array.shape.empty()) return std::vector<double>(count, values[0]);
  return values;
}

std::vector<Particle> local_particles(const Frame& frame, const Array& positions,
                                      const Array& smoothing_lengths) {
  const std::int64_t count = positions.shape[0];
  const std::vector<Vec3> points = checked_points(positions);
  const std::vector<double> lengths = by_particle(smoothing_lengths, count);
  std::vector<Particle> particles(count);
  for (std::int64_t i = 0; i < count; ++i) {
    if (lengths[i] > kLargestCoordinate) {
      smoothing_lengths.refuse_element(i, text("at most ", kLargestCoordinate));
    }
    particles[i] = {frame.to_local(points[i]), lengths[i] / frame.unit};
  }
  return particles;
}

// The widest spacing of a lattice on which a particle is gathered. It is infinite if the kernel
// lies wholly in cells that resolve it, as far as its probes tell, and then no points need be
// counted.
float widest_for(const Grid& grid, const Particle& particle, const Probes& probes,
                 const std::vector<CellLattice>& lattices) {
  const auto widest = static_cast<float>(min(kWidestSpacing * particle.h, 1e30));
  const Vec3 reach = kKernelReach * particle.h * Vec3{1, 1, 1};
  bool resolved = grid.fills_its_box() && grid.bounds().contains(particle.position - reach) &&
                  grid.bounds().contains(particle.position + reach);
  for (const std::int32_t cell : probes.cells) {
    resolved = resolved && cell != kNoCell && lattices[cell].spacing <= widest;
  }
  return resolved ? std::numeric_limits<float>::infinity() : widest;
}

// Counts a kernel's points by cell, but for the cells that gather it.
void count_kernel_points(const Grid& grid, const std::vector<CellLattice>& lattices,
                         const GatheredParticle& gathered, const std::vector<Vec3>& points,
                         const Rotation& turn, std::vector<std::pair<std::int32_t, int>>& counts) {
  constexpr std::size_t kRemembered = 8;
  for (const Vec3& q : points) {
    const std::int32_t cell =
        grid.cell_at(gathered.particle.position + gathered.particle.h * turn(q));
    if (cell != kNoCell && lattices[cell].spacing <= gathered.widest) continue;
    std::size_t known = 0;
    const std::size_t searched = min(counts.size(), kRemembered);
    while (known < searched && counts[known].first != cell) ++known;
    if (known < searched) {
      ++counts[known].second;
    } else {
      counts.emplace_back(cell, 1);
    }
  }
}

}  // namespace

CellDensity density_from(const Grid& grid, std::vector<double> masses, double mass_outside) {
  if (!is_finite(mass_outside)) {
    throw Error(ErrorCode::kRange, "the mass outside the cells is beyond double precision");
  }
  for (std::int64_t cell = 0; cell < grid.cells(); ++cell) {
    masses[cell] = masses[cell] == 0 ? 0 : masses[cell] / grid.user_volume(cell);
    if (!is_finite(masses[cell])) {
      throw Error(ErrorCode::kRange, text("the density of cell ", index_text(grid.shape(), cell),
                                          " is beyond double precision"));
    }
  }
  return {std::move(masses), mass_outside};
}

CellDensity deposit_particles(const Grid& grid, const Array& positions, const Array& masses,
                              const Array& smoothing_lengths) {
  if (positions.shape.size() != 2 || positions.shape[1] != 3 || positions.shape[0] > kMostCells) {
    refuse(positions.name, " has shape ", shape_text(positions.shape),
           "; expected (particles, 3), with at most ", kMostCells, " particles");
  }
  const std::int64_t count = positions.shape[0];
  require_memory(text("depositing ", count, " particles"),
                 200 * static_cast<double>(count) + 36 * static_cast<double>(grid.cells()));
  const std::vector<Particle> particles =
      local_particles(grid.frame(), positions, smoothing_lengths);
  const std::vector<double> mass = by_particle(masses, count);

  std::vector<Probes> probes(count);
  for_each_range("amplux::probe_particles", count, 0, [&](std::int64_t begin, std::int64_t end) {
    for (std::int64_t i = begin; i < end; ++i) probes[i] = Probes::of(grid, particles[i]);
  });
  const std::vector<CellLattice> lattices = plan_lattices(grid, particles, probes);

  SharedSums cells(grid.cells() + 1);  // masses; the last is that in empty space
  const auto give = [&](std::int32_t cell, double share) {
    cells.add(cell == kNoCell ? grid.cells() : cell, share);
  };
  std::vector<GatheredParticle> spread;
  std::vector<double> spread_mass;
  for (std::int64_t i = 0; i < count; ++i) {
    if (probes[i].in_one_cell) {
      give(probes[i].cells[0], mass[i]);
    } else {
      spread.push_back({particles[i], widest_for(grid, particles[i], probes[i], lattices),
                        static_cast<std::uint32_t>(spread.size())});
      spread_mass.push_back(mass[i]);
    }
  }
  probes = std::vector<Probes>();

  const auto spread_count = static_cast<std::int64_t>(spread.size());
  SharedSums integrals(spread_count);
  Gatherer::run(grid, lattices, spread, nullptr, integrals);
  const std::vector<Vec3> points = kernel_points(
      static_cast<int>(clamp<std::int64_t>((1 << 23) / (spread_count + 1), 64, 2048)));
  const double point_share = 1 / static_cast<double>(points.size());
  const auto scatter_chunk = [&](int /*task*/, std::int64_t begin, std::int64_t end) {
    std::vector<std::pair<std::int32_t, int>> counts;
    for (std::int64_t i = begin; i < end; ++i) {
      counts.clear();
      if (is_finite(spread[i].widest))
        count_kernel_points(grid, lattices, spread[i], points, Rotation(i), counts);
      double total = integrals[i];
      for (const auto& [cell, hits] : counts) total += hits * point_share;
      if (total == 0) give(grid.cell_at(spread[i].particle.position), spread_mass[i]);
      spread_mass[i] = total == 0 ? 0 : spread_mass[i] / total;
      for (const auto& [cell, hits] : counts) give(cell, spread_mass[i] * (hits * point_share));
    }
  };
  for_each_chunk("amplux::scatter_particles", spread_count, kParticlesInChunk, host_threads(0),
                 scatter_chunk);
  Gatherer::run(grid, lattices, spread, spread_mass.data(), cells);

  std::vector<double> by_cell(grid.cells());
  for (std::int64_t cell = 0; cell < grid.cells(); ++cell) by_cell[cell] = cells[cell];
  return density_from(grid, std::move(by_cell), cells[grid.cells()]);
}

}  // namespace amplux
