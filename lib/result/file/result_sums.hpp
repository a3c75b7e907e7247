// What only resuming needs of a run: its raw sums, its plan, and what they are of. Its names may
// change with every release. All of this is collective.
#pragma once

#include <string>

#include "io/hdf5/restart_data.hpp"
#include "result/result.hpp"

namespace amplux {

// Where a run comes from.
struct Origin {
  Fingerprint model{};
  std::uint64_t seed = 0, method = 0;
  RunOptions options;
  std::int64_t planned = 0;  // 0 if a stop came before there was a plan

  static Origin of(const RunSetup& setup);
  // `what` names the run in the message.
  static Origin of(const std::string& what, const RestartData& sums, const Communicator& ranks);
  void require_same(const std::string& what, const ModelState& state, const Method& other) const;
};

RestartData sums_of(const Result& result);

// The result has its fields, with nothing in them, and the setup all that the model gives it.
void restore(const RestartData& sums, Result& result, RunSetup& setup);

}  // namespace amplux
