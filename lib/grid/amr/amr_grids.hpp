// The grids of adaptive meshes: blocks, patches and octrees. Each function takes the user's
// coordinates, and refuses bad input.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "grid/grid.hpp"

namespace amplux {

// The arrays are those of the functions in amplux.h.
std::shared_ptr<const Grid> make_block_grid(const Array& lower, const Array& upper,
                                            const std::array<std::int64_t, 3>& cells_per_block);
std::shared_ptr<const Grid> make_patch_grid(const Array& lower, const Array& upper,
                                            const Array& cells);
std::shared_ptr<const Grid> make_octree_grid(const Array& centers, const Array& widths);

}  // namespace amplux
