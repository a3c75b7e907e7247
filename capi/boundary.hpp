// The boundary between the host and the core: handles, statuses, and the checks of every call.
#pragma once

#include <atomic>
#include <cfenv>
#include <cstring>
#include <functional>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

#include "amplux.h"
#include "base/float_mode.hpp"
#include "exec/cancel.hpp"
#include "exec/host_mirror.hpp"
#include "exec/runtime.hpp"
#include "simulation/simulation.hpp"

struct amplux_communicator {
  amplux::Communicator ranks;
};

struct amplux_grid {
  std::shared_ptr<const amplux::Grid> grid;
  amplux::Partition partition{grid->shape()};  // its shape is that of the host's cell arrays
};

struct amplux_simulation {
  explicit amplux_simulation(const amplux_grid& grid) : simulation(grid.grid, grid.partition) {}

  amplux::Simulation simulation;
  std::optional<amplux::Simulation> twin;  // see call_to_add()
  std::atomic<bool> busy{false};
  const std::fenv_t* host_mode = nullptr;  // for the callbacks of the call under way
};

struct amplux_result {
  amplux::Result result;
};

namespace amplux::capi {

// Inside a catch block: records the exception's message, and returns its status.
amplux_status status_of_exception() noexcept;

// This thread's cancel callback, to be called in the host's floating-point `mode`; or nothing.
std::function<bool()> cancel_callback(const ScopedFloatMode& mode) noexcept;

// Runs the body of a C function in our floating-point mode, with no exception getting out.
template <class Body>
amplux_status guarded(const Body& body) noexcept {
  try {
    // First, so that any threads that it starts have the host's mode.
    start_runtime();
    const ScopedFloatMode mode;
    const CancelScope scope(cancel_callback(mode));
    body(mode);
    return AMPLUX_OK;
  } catch (...) {
    return status_of_exception();
  }
}

template <class Body>
amplux_status call(const Body& body) noexcept {
  return guarded([&](const ScopedFloatMode& /*mode*/) { body(); });
}

template <class T>
T& required(const char* name, T* pointer) {
  if (pointer == nullptr) refuse(name, " is a null pointer");
  return *pointer;
}

// Holds a simulation for one call, against other threads and against its own callbacks.
class Claim {
 public:
  explicit Claim(amplux_simulation& handle) : handle_(handle) {
    if (handle.busy.exchange(true)) refuse("simulation is in use by a call that has not returned");
  }
  ~Claim() { handle_.busy = false; }
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;

 private:
  amplux_simulation& handle_;
};

// A call that concerns this rank alone.
template <class Body>
amplux_status call_alone(amplux_simulation* handle, const Body& body) noexcept {
  return guarded([&](const ScopedFloatMode& mode) {
    const Claim claim(required("simulation", handle));
    handle->host_mode = &mode.saved();
    handle->twin.reset();
    body(handle->simulation);
  });
}

// Runs `body` on all ranks of a simulation, and undoes it if it fails on any. `before` is a copy of
// the simulation, or empty.
void collectively(Simulation& simulation, std::optional<Simulation>& before, const char* name,
                  const std::function<void()>& body);

// A collective call.
template <class Body>
amplux_status call(amplux_simulation* handle, const Body& body,
                   const char* name = __builtin_FUNCTION()) noexcept {
  return call_alone(handle, [&](Simulation& sim) {
    std::optional<Simulation> before;
    const auto whole = [&] { body(sim); };
    collectively(sim, before, name, std::cref(whole));
  });
}

// The same for a call that comes in long series and sends nothing, such as the adding of a star.
// The copy that undoes it is kept up to date through the series, which would otherwise cost n^2.
amplux_status add_through(amplux_simulation* handle, const std::function<void(Simulation&)>& body,
                          const char* name) noexcept;
// A std::function of a reference takes no memory, which here could not be refused with a status.
template <class Body>
amplux_status call_to_add(amplux_simulation* handle, const Body& body,
                          const char* name = __builtin_FUNCTION()) noexcept {
  return add_through(handle, std::cref(body), name);
}

// The last step of a collective call: sets *out to a new handle, once every rank has made its own.
template <class Handle, class Make>
void create_together(const Communicator& ranks, const char* name, Handle** out, const Make& make) {
  required(name, out);
  auto handle = std::make_unique<Handle>(make());
  ranks.barrier();
  *out = handle.release();
}

template <class Body>
amplux_status call(const amplux_result* handle, const Body& body) noexcept {
  return call([&] { body(required("result", handle).result); });
}

// An enumerator from 0 to `last`. It is read as an integer: a C caller may pass any.
template <class Enum>
int checked(const char* name, const Enum& value, Enum last) {
  static_assert(sizeof(Enum) == sizeof(int));
  int number = 0;
  std::memcpy(&number, &value, sizeof(number));
  if (number < 0 || number > static_cast<int>(last)) {
    refuse(name, " is ", number, "; expected one of its constants, from 0 to ",
           static_cast<int>(last));
  }
  return number;
}

inline Vec3 vector_of(const char* name, const double* values) {
  required(name, values);
  return {values[0], values[1], values[2]};
}

// A descriptor, checked, as an array that host code can reach.
HostMirror array_of(const char* name, const amplux_array* descriptor);
// The same for output, which must have this shape.
HostMirror output_of(const amplux_array* descriptor, const Shape& shape);

void write_shape(const Shape& shape, std::int32_t* rank, std::int64_t* lengths);

}  // namespace amplux::capi
