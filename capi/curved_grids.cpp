#include "grid/curved/curved_grids.hpp"

#include "optional_array.hpp"

using amplux::capi::array_of;
using amplux::capi::call;
using amplux::capi::OptionalArray;
using amplux::capi::required;

amplux_status amplux_grid_create_spherical(const amplux_array* r_edges,
                                           const amplux_array* theta_edges,
                                           const amplux_array* phi_edges, amplux_grid** grid) {
  return call([&] {
    amplux_grid*& out = required("grid", grid);
    const auto r = array_of("r_edges", r_edges);
    const OptionalArray theta("theta_edges", theta_edges);
    const OptionalArray phi("phi_edges", phi_edges);
    out = new amplux_grid{amplux::make_spherical_grid(r.array(), theta.or_null(), phi.or_null())};
  });
}

amplux_status amplux_grid_create_cylindrical(const amplux_array* r_edges,
                                             const amplux_array* z_edges,
                                             const amplux_array* phi_edges, amplux_grid** grid) {
  return call([&] {
    amplux_grid*& out = required("grid", grid);
    const auto r = array_of("r_edges", r_edges);
    const auto z = array_of("z_edges", z_edges);
    const OptionalArray phi("phi_edges", phi_edges);
    out = new amplux_grid{amplux::make_cylindrical_grid(r.array(), z.array(), phi.or_null())};
  });
}
