#include "boundary.hpp"
#include "grid/amr/partitioned_grid.hpp"

using amplux::Communicator;
using amplux::PartitionedGrid;
using amplux::capi::array_of;
using amplux::capi::required;

namespace {

template <class Make>
amplux_status create(const amplux_communicator* communicator, amplux_grid** grid, const Make& make,
                     const char* name = __builtin_FUNCTION()) {
  return amplux::capi::call([&] {
    const Communicator ranks = communicator != nullptr ? communicator->ranks : Communicator();
    ranks.collectively(name, [&] {
      amplux::capi::create_together(ranks, "grid", grid, [&] {
        const PartitionedGrid made = make(ranks);
        return amplux_grid{made.grid, made.partition};
      });
    });
  });
}

}  // namespace

amplux_status amplux_grid_create_blocks(const amplux_array* lower, const amplux_array* upper,
                                        const int64_t cells_per_block[3],
                                        const amplux_communicator* communicator,
                                        amplux_grid** grid) {
  return create(communicator, grid, [&](const Communicator& ranks) {
    const auto low = array_of("lower", lower);
    const auto high = array_of("upper", upper);
    const std::int64_t* const cells = &required("cells_per_block", cells_per_block);
    return partition_blocks(ranks, low.array(), high.array(), {cells[0], cells[1], cells[2]});
  });
}

amplux_status amplux_grid_create_patches(const amplux_array* lower, const amplux_array* upper,
                                         const amplux_array* cells,
                                         const amplux_communicator* communicator,
                                         amplux_grid** grid) {
  return create(communicator, grid, [&](const Communicator& ranks) {
    const auto low = array_of("lower", lower);
    const auto high = array_of("upper", upper);
    return partition_patches(ranks, low.array(), high.array(), array_of("cells", cells).array());
  });
}

amplux_status amplux_grid_create_octree(const amplux_array* centers, const amplux_array* widths,
                                        const amplux_communicator* communicator,
                                        amplux_grid** grid) {
  return create(communicator, grid, [&](const Communicator& ranks) {
    const auto middles = array_of("centers", centers);
    return partition_leaves(ranks, middles.array(), array_of("widths", widths).array());
  });
}
