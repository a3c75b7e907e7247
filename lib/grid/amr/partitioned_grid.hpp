// Adaptive meshes of which each rank gives a part, and grids that every rank holds whole. Each
// function is collective.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "comm/partition.hpp"
#include "grid/grid.hpp"

namespace amplux {

// A whole grid, and which of its cells each rank holds.
struct PartitionedGrid {
  std::shared_ptr<const Grid> grid;  // with the parts of rank 0, then those of rank 1, and so on
  Partition partition;
};

// The arrays are those of amr_grids.hpp, with this rank's rows, which may be none.
PartitionedGrid partition_blocks(const Communicator& ranks, const Array& lower, const Array& upper,
                                 const std::array<std::int64_t, 3>& cells_per_block);
PartitionedGrid partition_patches(const Communicator& ranks, const Array& lower, const Array& upper,
                                  const Array& cells);
PartitionedGrid partition_leaves(const Communicator& ranks, const Array& centers,
                                 const Array& widths);

// An octree that Amplux refined, on one rank, with its cells in the order that its leaves give.
PartitionedGrid partition_leaves(const std::shared_ptr<const Grid>& octree);

// For ranks that each hold all of a grid. Refuses if it is not the same on all.
Partition replicated_partition(const Grid& grid, const Partition& alone, const Communicator& ranks);

}  // namespace amplux
