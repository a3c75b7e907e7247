#include <optional>

#include "boundary.hpp"
#include "grid/amr/partitioned_grid.hpp"

using amplux::capi::call;
using amplux::capi::create_together;
using amplux::capi::required;

void amplux::capi::collectively(Simulation& simulation, std::optional<Simulation>& before,
                                const char* name, const std::function<void()>& body) {
  if (simulation.ranks().size() == 1) return body();
  try {
    simulation.ranks().collectively(name, [&] {
      if (!before) before = simulation;
      body();
    });
  } catch (...) {
    if (before) simulation = std::move(*before);
    before.reset();
    throw;
  }
}

amplux_status amplux::capi::add_through(amplux_simulation* handle,
                                        const std::function<void(Simulation&)>& body,
                                        const char* name) noexcept {
  return call([&] {
    const Claim claim(required("simulation", handle));
    collectively(handle->simulation, handle->twin, name, [&] { body(handle->simulation); });
    try {
      if (handle->twin) body(*handle->twin);
    } catch (const std::exception&) {
      handle->twin.reset();
    }
  });
}

amplux_status amplux_communicator_create(int64_t fortran_handle,
                                         amplux_communicator** communicator) {
  return call([&] {
    const amplux::Communicator ranks(fortran_handle);
    ranks.collectively("amplux_communicator_create", [&] {
      create_together(ranks, "communicator", communicator,
                      [&] { return amplux_communicator{ranks}; });
    });
  });
}

amplux_status amplux_communicator_fail(const amplux_communicator* communicator,
                                       const char* message) {
  return call([&] {
    required("communicator", communicator).ranks.collectively("amplux_communicator_fail", [&] {
      amplux::refuse(&required("message", message));
    });
  });
}

amplux_status amplux_communicator_destroy(amplux_communicator* communicator) {
  delete communicator;
  return AMPLUX_OK;
}

amplux_status amplux_grid_replicate(const amplux_grid* grid,
                                    const amplux_communicator* communicator,
                                    amplux_grid** replicated) {
  return call([&] {
    const amplux::Communicator& ranks = required("communicator", communicator).ranks;
    ranks.collectively("amplux_grid_replicate", [&] {
      create_together(ranks, "replicated", replicated, [&] {
        const amplux_grid& given = required("grid", grid);
        return amplux_grid{given.grid,
                           amplux::replicated_partition(*given.grid, given.partition, ranks)};
      });
    });
  });
}
