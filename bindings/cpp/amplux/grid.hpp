// What all kinds of grid have in common, and the MPI communicator that a grid may be shared over.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "amplux.h"
#include "amplux/array.hpp"
#include "amplux/handle.hpp"

namespace amplux {
inline namespace api {

/// The MPI ranks that share a grid. Calls on such a grid and on its simulations are collective.
class Communicator : public detail::Shared<amplux_communicator, amplux_communicator_destroy> {
 public:
  /// No communicator: the process works alone.
  Communicator() : Shared(nullptr) {}

  /// Duplicates the host's communicator, given as `MPI_Comm_c2f(comm)`.
  explicit Communicator(std::int64_t fortran_handle)
      : Shared(make(amplux_communicator_create, fortran_handle)) {}

  // BEGIN GENERATED Communicator: `make bindings` writes this from amplux.h.
  // clang-format off
  /// Takes the place of a collective call on a rank that cannot make it. That call then fails on
  /// the other ranks with this message, so that none deadlocks. Always returns an error.
  void fail(const std::string& message) const {
    check(amplux_communicator_fail(c_handle(), message.c_str()));
  }
  // clang-format on
  // END GENERATED
};

/// The opposite corners of a box that is aligned with the axes.
struct Box {
  Vector lower{};
  Vector upper{};
};

/// A density by cell, in C order, and the mass that lies in no cell.
struct Deposit {
  std::vector<double> density;
  double mass_outside = 0;
};

/// The geometry of the cells. It is immutable, and its copies share it. Any kind of grid can be
/// assigned to a Grid.
class Grid : public detail::Shared<amplux_grid, amplux_grid_destroy> {
 public:
  using Shared::Shared;

  /// The shape of a cell array.
  [[nodiscard]] Shape shape() const { return detail::output_shape(amplux_grid_shape, c_handle()); }

  /// The volume of each cell, in C order.
  [[nodiscard]] std::vector<double> volumes() const {
    return detail::output_array(shape(), amplux_grid_volumes, c_handle());
  }

  /// The centre of each cell, in C order with a last axis of 3.
  [[nodiscard]] std::vector<double> centers() const {
    Shape lengths = shape();
    lengths.push_back(3);
    return detail::output_array(lengths, amplux_grid_centers, c_handle());
  }

  /// A box around the whole grid.
  [[nodiscard]] Box bounds() const {
    const std::vector<double> x = detail::output_array({2, 3}, amplux_grid_bounds, c_handle());
    return {{x[0], x[1], x[2]}, {x[3], x[4], x[5]}};
  }

  // BEGIN GENERATED Grid: `make bindings` writes this from amplux.h.
  // clang-format off
  /// The kind of a grid.
  [[nodiscard]] amplux_kind kind() const {
    return detail::output<amplux_kind>(amplux_grid_kind, c_handle());
  }
  // clang-format on
  // END GENERATED

  /// An argument of the grid's constructor, in C order; empty if it was not given.
  [[nodiscard]] std::vector<double> property(amplux_grid_property which) const {
    const Shape lengths = detail::output_shape(amplux_grid_property_shape, c_handle(), which);
    return detail::output_array(lengths, amplux_grid_fetch, c_handle(), which);
  }

  /// The same cells, with the histories shared among ranks that each hold all of them.
  [[nodiscard]] Grid replicate(const Communicator& comm) const {
    return Grid(make(amplux_grid_replicate, c_handle(), comm.c_handle()));
  }

  /// Deposits SPH particles on the cells, conserving mass. Positions are [particle, 3].
  [[nodiscard]] Deposit deposit(const Input& positions, const Input& masses,
                                const Input& smoothing_lengths) const {
    return fill(amplux_grid_deposit_particles, positions.descriptor(), masses.descriptor(),
                smoothing_lengths.descriptor());
  }

  /// Remaps a density from the grid `source` onto this one, conserving mass.
  [[nodiscard]] Deposit resample(const Grid& source, const Input& density) const {
    return fill(amplux_grid_resample, source.c_handle(), density.descriptor());
  }

 private:
  template <class Function, class... Arguments>
  [[nodiscard]] Deposit fill(Function function, Arguments... arguments) const {
    Deposit made;
    made.density = detail::output_array(shape(), [&](const amplux_array* out) {
      return function(c_handle(), arguments..., out, &made.mass_outside);
    });
    return made;
  }
};

}  // namespace api
}  // namespace amplux
