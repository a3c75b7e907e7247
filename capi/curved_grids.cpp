#include "grid/curved/curved_grids.hpp"

#include <optional>

#include "boundary.hpp"

using amplux::capi::array_of;
using amplux::capi::call;
using amplux::capi::required;

namespace {

// Edges that may be left out.
class OptionalEdges {
 public:
  OptionalEdges(const char* name, const amplux_array* descriptor) {
    if (descriptor != nullptr) mirror_.emplace(array_of(name, descriptor));
  }
  const amplux::Array* array() const { return mirror_ ? &mirror_->array() : nullptr; }

 private:
  std::optional<amplux::HostMirror> mirror_;
};

}  // namespace

amplux_status amplux_grid_create_spherical(const amplux_array* r_edges,
                                           const amplux_array* theta_edges,
                                           const amplux_array* phi_edges, amplux_grid** grid) {
  return call([&] {
    amplux_grid*& out = required("grid", grid);
    const auto r = array_of("r_edges", r_edges);
    const OptionalEdges theta("theta_edges", theta_edges);
    const OptionalEdges phi("phi_edges", phi_edges);
    out = new amplux_grid{amplux::make_spherical_grid(r.array(), theta.array(), phi.array())};
  });
}

amplux_status amplux_grid_create_cylindrical(const amplux_array* r_edges,
                                             const amplux_array* z_edges,
                                             const amplux_array* phi_edges, amplux_grid** grid) {
  return call([&] {
    amplux_grid*& out = required("grid", grid);
    const auto r = array_of("r_edges", r_edges);
    const auto z = array_of("z_edges", z_edges);
    const OptionalEdges phi("phi_edges", phi_edges);
    out = new amplux_grid{amplux::make_cylindrical_grid(r.array(), z.array(), phi.array())};
  });
}
