// The tour of test_languages.py, in C++.
#include <amplux.hpp>
#include <cstdint>
#include <cstdio>
#include <string>
#include <vector>

#include "show.hpp"

namespace {

using Values = std::vector<double>;

void light(amplux::Simulation& sim, const std::string& name, const amplux::Grid& grid,
           const Values& density) {
  sim.set_grid(grid);
  sim.set_medium_from_density({density.data(), grid.shape()}, 0.25, 0.5);
  amplux::RunOptions options;
  options.fields = AMPLUX_FIELDS_INTEGRATED;
  const amplux::Result result = sim.run(500, options);
  show(name + "_heating", result.heating().value());
  show(name + "_force", result.force().value());
}

amplux::Simulation seeded(const amplux::Grid& grid) {
  amplux::Simulation sim(grid);
  sim.set_seed(7);
  sim.set_threads(1);
  return sim;
}

void tour_grids(const amplux::Grid& blocks, const Values& density) {
  amplux::Simulation sim = seeded(blocks);
  sim.set_basis(AMPLUX_BASIS_GRID);
  sim.set_speed_of_light(4);
  sim.add_point_source({0.25, 0.5, 0.125}, 2);
  const auto fill = [&](const char* name, const amplux::Grid& grid, const amplux::Geometry& shape) {
    light(sim, name, grid, shape.density(grid, amplux::Mass{32}));
  };

  light(sim, "blocks", blocks, density);
  fill("spherical", amplux::SphericalGrid(Values{0.25, 1, 2}, Values{0, 1, 2, 3}),
       amplux::Shell(0.5, 1.5, 2));
  fill("cylindrical",
       amplux::CylindricalGrid(Values{0, 1, 2}, Values{-1, 0, 0.5, 1}, Values{0, 2, 6}),
       amplux::FlaredDisk(0.25, 2, 1, 0.5, 1.5, 1.25));
  const Values corners{-1, -2, -1, 0, 0, -1, 1, 2, 3, 1, 1, 1};
  fill("patches",
       amplux::PatchGrid({&corners[0], {2, 3}}, {&corners[6], {2, 3}}, {{2, 4, 2}, {2, 2, 2}}),
       amplux::Torus(0.25, 3, 1, 0.5, 0.75));

  const Values coordinates{-0.5, -1, 0, 0.5, 0.25, 2, 0.25, 1, -0.5, 0.75, 1.5, 2.5};
  const amplux::Input points(coordinates.data(), {4, 3});
  const amplux::Box box = blocks.bounds();
  const amplux::VoronoiGrid voronoi(points, box.lower, box.upper);
  fill("voronoi", voronoi, amplux::Sersic(1.5, 2));
  const auto crowded = amplux::OctreeGrid::from_particles(points, box.lower, box.upper, 1, 2);
  const amplux::Shape by_leaf{crowded.shape()[0], 3};
  fill("octree",
       amplux::OctreeGrid({crowded.centers().data(), by_leaf}, {crowded.widths().data(), by_leaf}),
       amplux::Plummer(1.5));
  const amplux::Input by_block(density.data(), blocks.shape());
  const auto refined = amplux::OctreeGrid::from_density(blocks, by_block, 0.125, 2);
  light(sim, "refined", refined, refined.resample(blocks, by_block).density);
  light(sim, "particles", voronoi, voronoi.deposit(points, Values{1, 2, 3, 4}, 0.0625).density);
}

void tour_dust(const amplux::Grid& blocks, Values density) {
  const Values table{1e-7, 1e-6, 1e-5, 1e-3};
  const auto mie =
      amplux::Dust::from_mie(table, 1.5, 0.125, Values{1e-8, 1e-7}, 3000, Values{1000, 1});
  const amplux::Opacities at = mie.at(2e-6);
  show("opacities", {at.absorption, at.scattering, at.asymmetry});
  show("asymmetry", mie.asymmetry());

  amplux::Simulation sim = seeded(blocks);
  sim.set_wavelengths(Values{1e-7, 1e-6, 1e-5, 1e-4, 1e-3});
  sim.set_length_unit(1e12);
  sim.set_boundaries(1, AMPLUX_BOUNDARY_MIRROR, AMPLUX_BOUNDARY_OPEN);
  sim.set_floor_albedo(0.25);
  sim.set_polarization(true);
  sim.add_dust(amplux::Dust(table, Values{1000, 500, 10, 0.5}, 100, 0.25), 1e-16);
  const Values angles = mie.angles();
  const amplux::Shape shape{4, static_cast<std::int64_t>(angles.size()), 6};
  const auto copy = amplux::Dust::with_matrix(mie.wavelength(), mie.absorption(), mie.scattering(),
                                              angles, {mie.matrix().data(), shape});
  const std::int32_t second = sim.add_dust(copy, 1e-15);
  for (double& value : density) value *= 0x1p-50;
  sim.set_dust_density({density.data(), blocks.shape()}, second);
  sim.set_dust_heating(1e21, second);
  sim.set_dust_temperature(50);
  sim.add_star({0.25, 0.5, 0.125}, 0.0625, 4e26, amplux::Blackbody(4000));
  sim.add_parallel_source({1, -1, -2}, 2, amplux::Line(5e-7));
  sim.add_background(0.25, amplux::TabulatedSpectrum(table, Values{1, 2, 0.5, 0}));
  sim.add_camera("side", {{1, 2, 3}, {0, 1, 0}, {0, 0, 1}, {3, 2}, {3, 2}});

  amplux::SolveOptions options;
  options.tolerance = 0.05;
  options.max_iterations = 3;
  show("temperature", sim.solve_dust_temperature(2000, options).temperature().value());
  const amplux::Result result = sim.run(2000);
  show("flux", result.flux().value());
  show("spectrum", result.escaped_spectrum().value());
  show("stokes_u", result.image("side", AMPLUX_COMPONENT_SCATTERED, AMPLUX_STOKES_U).value());
  show("sed", result.sed("side", AMPLUX_COMPONENT_DUST, AMPLUX_STOKES_I, 1e16).error());
  sim.set_dust_density(0, second + 5);
}

}  // namespace

int main() {
  return report_errors([] {
    const Values corners{-1, -2, -1, 0, -2, -1, 0, 2, 3, 1, 2, 3};
    const amplux::BlockGrid blocks({&corners[0], {2, 3}}, {&corners[6], {2, 3}}, {3, 4, 5});
    const Values density = amplux::ExponentialDisk(2, 1, 2, 0.25, 0.5)
                               .density(blocks, amplux::OpticalDepth{0.5, 4, {1, 2, 3}}, 0.125);
    tour_grids(blocks, density);
    tour_dust(blocks, density);
  });
}
