#include "grid/voronoi/voronoi_grid.hpp"
#include "output.hpp"
#include "setup/resample.hpp"

using amplux::capi::array_of;
using amplux::capi::call;
using amplux::capi::required;
using amplux::capi::vector_of;
using amplux::capi::whole;

namespace {

// Checks the outputs first, since make() may take a while.
template <class Make>
void write_deposit(const amplux_grid& grid, const amplux_array* out, double* mass_outside,
                   const Make& make) {
  required("mass_outside", mass_outside);
  amplux::capi::output_of(out, grid.partition.shape());
  const amplux::CellDensity deposit = make();
  amplux::capi::write_cells(out, grid.partition, 0, 0, [&](std::int64_t cell, int /*component*/) {
    return deposit.density[cell];
  });
  *mass_outside = deposit.mass_outside;
}

}  // namespace

amplux_status amplux_grid_create_voronoi(const amplux_array* sites, const double lower[3],
                                         const double upper[3], amplux_grid** grid) {
  return call([&] {
    amplux_grid*& out = required("grid", grid);
    const auto points = array_of("sites", sites);
    const amplux::Box box{vector_of("lower", lower), vector_of("upper", upper)};
    out = new amplux_grid{std::make_shared<const amplux::VoronoiGrid>(points.array(), box)};
  });
}

amplux_status amplux_grid_deposit_particles(const amplux_grid* grid, const amplux_array* positions,
                                            const amplux_array* masses,
                                            const amplux_array* smoothing_lengths,
                                            const amplux_array* out, double* mass_outside) {
  return call([&] {
    const amplux::Grid& cells = whole("grid", grid);
    const auto points = array_of("positions", positions);
    const auto amounts = array_of("masses", masses);
    const auto lengths = array_of("smoothing_lengths", smoothing_lengths);
    write_deposit(*grid, out, mass_outside, [&] {
      return amplux::deposit_particles(cells, points.array(), amounts.array(), lengths.array());
    });
  });
}

amplux_status amplux_grid_resample(const amplux_grid* grid, const amplux_grid* source,
                                   const amplux_array* density, const amplux_array* out,
                                   double* mass_outside) {
  return call([&] {
    const amplux::Grid& cells = whole("grid", grid);
    const amplux::Grid& old_cells = whole("source", source);
    const auto values = array_of("density", density);
    write_deposit(*grid, out, mass_outside,
                  [&] { return amplux::resample(cells, old_cells, values.array()); });
  });
}
