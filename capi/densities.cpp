#include "grid/voronoi_grid.hpp"
#include "output.hpp"

using amplux::capi::array_of;
using amplux::capi::call;
using amplux::capi::required;
using amplux::capi::vector_of;

amplux_status amplux_grid_create_voronoi(const amplux_array* sites, const double lower[3],
                                         const double upper[3], amplux_grid** grid) {
  return call([&] {
    amplux_grid*& out = required("grid", grid);
    const auto points = array_of("sites", sites);
    const amplux::Box box{vector_of("lower", lower), vector_of("upper", upper)};
    out = new amplux_grid{std::make_shared<const amplux::VoronoiGrid>(points.array(), box)};
  });
}
