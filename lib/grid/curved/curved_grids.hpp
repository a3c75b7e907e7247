// Spherical and cylindrical grids. Each takes the user's edges, and refuses bad ones.
#pragma once

#include <memory>

#include "grid/grid.hpp"

namespace amplux {

// The arrays are those of the functions in amplux.h. Angles that are null are not divided.
std::shared_ptr<const Grid> make_spherical_grid(const Array& r_edges, const Array* theta_edges,
                                                const Array* phi_edges);
std::shared_ptr<const Grid> make_cylindrical_grid(const Array& r_edges, const Array& z_edges,
                                                  const Array* phi_edges);

}  // namespace amplux
