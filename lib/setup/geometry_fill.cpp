#include <cmath>

#include "base/error.hpp"
#include "exec/chunks.hpp"
#include "setup/geometry.hpp"
#include "setup/geometry_cells.hpp"
#include "setup/geometry_voronoi.hpp"

namespace amplux {
namespace {

void require_positive(const char* name, double value, bool or_zero = false) {
  if (!is_finite(value) || !(value > 0 || (or_zero && value == 0))) {
    refuse(name, " is ", value, "; expected a finite number ",
           or_zero ? "of 0 or more" : "above 0");
  }
}

[[noreturn]] void refuse_range() {
  throw Error(ErrorCode::kRange, "the geometry's density is beyond the range of double precision");
}

std::unique_ptr<CellIntegrator> integrator_for(const Geometry& geometry, const Grid& grid) {
  switch (grid.view().kind) {
    case GridKind::kSpherical:
      return std::make_unique<CurvedIntegrator<SphericalView>>(geometry, grid);
    case GridKind::kCylindrical:
      return std::make_unique<CurvedIntegrator<CylindricalView>>(geometry, grid);
    case GridKind::kVoronoi:
      return std::make_unique<VoronoiIntegrator>(geometry, grid);
    case GridKind::kCartesian:
    case GridKind::kAmr:
      break;
  }
  return std::make_unique<BoxIntegrator>(geometry, grid);
}

// Multiplies by factor / measure, in two steps that cannot overflow needlessly.
std::vector<double> scaled(std::vector<double> densities, double measure, double factor) {
  for (double& density : densities) {
    density = density / measure * factor;
    if (!is_finite(density)) refuse_range();
  }
  return densities;
}

}  // namespace

std::vector<double> mean_densities(const Geometry& geometry, const Grid& grid) {
  constexpr std::int64_t kChunk = 256;
  require_memory("the density", 8.0 * static_cast<double>(grid.cells()));
  std::vector<double> means(grid.cells());
  std::vector<Integral> masses(grid.cells() / kChunk + 1);
  for_each_chunk("amplux::fill_geometry", grid.cells(), kChunk, host_threads(0),
                 [&](int /*task*/, std::int64_t begin, std::int64_t end) {
                   const auto integrator = integrator_for(geometry, grid);
                   for (std::int64_t cell = begin; cell < end; ++cell) {
                     const double volume = grid.volume(cell);
                     if (volume == 0) continue;
                     const Integral mean = integrator->mean_in(static_cast<std::int32_t>(cell));
                     means[cell] = mean.value;
                     masses[begin / kChunk].add({mean.value * volume, mean.error * volume});
                   }
                 });
  Integral mass;
  for (const Integral& part : masses) mass.add(part);
  if (!is_finite(mass.value)) refuse_range();
  if (mass.error > 0.01 * mass.value) {
    refuse("the geometry has more detail than can be integrated over these cells: its mass is ",
           "uncertain by ", 100 * mass.error / mass.value, "%; expected smaller cells");
  }
  return means;
}

std::vector<double> fill_by_mass(const Geometry& geometry, const Grid& grid, double mass,
                                 double length_unit) {
  require_positive("mass", mass, true);
  require_positive("length_unit", length_unit);
  std::vector<double> means = mean_densities(geometry, grid);
  double held = 0;
  for (std::int64_t cell = 0; cell < grid.cells(); ++cell) held += means[cell] * grid.volume(cell);
  if (!(held > 0)) {
    refuse("no cell of grid holds any of the geometry; expected its lengths in the grid's unit, ",
           "about the origin");
  }
  const double metres = grid.frame().unit * length_unit;
  const double factor = mass / metres / metres / metres;
  if (mass > 0 && !std::isnormal(factor)) refuse_range();
  return scaled(std::move(means), held, factor);
}

std::vector<double> fill_by_optical_depth(const Geometry& geometry, const Grid& grid,
                                          double optical_depth, Vec3 direction, double opacity,
                                          double length_unit) {
  require_positive("optical_depth", optical_depth, true);
  const Direction along = to_direction(checked_direction("direction", direction));
  require_positive("opacity", opacity);
  require_positive("length_unit", length_unit);
  std::vector<double> means = mean_densities(geometry, grid);
  double column = 0;
  grid.walk(
      grid.frame().to_local({}), along,
      [&](std::int32_t cell, double /*entry*/, double length) { column += means[cell] * length; });
  if (!(column > 0)) {
    refuse("direction is ", direction,
           ", and no cell along it from the origin holds any of the "
           "geometry; expected one through it");
  }
  const double factor = optical_depth / opacity / (grid.frame().unit * length_unit);
  if (optical_depth > 0 && !std::isnormal(factor)) refuse_range();
  return scaled(std::move(means), column, factor);
}

}  // namespace amplux
