#include "grid/amr/octree.hpp"
#include "grid/amr/partitioned_grid.hpp"
#include "output.hpp"

using amplux::Grid;
using amplux::capi::array_of;
using amplux::capi::call;
using amplux::capi::required;
using amplux::capi::vector_of;

namespace {

amplux_grid* new_handle(const std::shared_ptr<const Grid>& octree) {
  return new amplux_grid{octree, amplux::partition_leaves(octree).partition};
}

}  // namespace

amplux_status amplux_grid_create_octree_from_density(const amplux_grid* source,
                                                     const amplux_array* density,
                                                     double max_mass_fraction, int32_t max_level,
                                                     amplux_grid** grid) {
  return call([&] {
    amplux_grid*& out = required("grid", grid);
    const Grid& cells = amplux::capi::whole("source", source);
    const auto values = array_of("density", density);
    out = new_handle(
        amplux::make_octree_from_density(cells, values.array(), max_mass_fraction, max_level));
  });
}

amplux_status amplux_grid_create_octree_from_particles(const amplux_array* positions,
                                                       const double lower[3], const double upper[3],
                                                       int64_t max_particles, int32_t max_level,
                                                       amplux_grid** grid) {
  return call([&] {
    amplux_grid*& out = required("grid", grid);
    const auto points = array_of("positions", positions);
    const amplux::Box box{vector_of("lower", lower), vector_of("upper", upper)};
    out = new_handle(
        amplux::make_octree_from_particles(points.array(), box, max_particles, max_level));
  });
}
