// The restart data of a run: its raw sums, its plan, and digests of its model and its method. Only
// resuming reads them, and only in the release that wrote them. All of this is collective.
#pragma once

#include <string>

#include "io/hdf5/restart_data.hpp"
#include "result/result.hpp"

namespace amplux {

// What a run that adds histories to a result must have in common with it, or take over from it.
struct Origin {
  Fingerprint model{};
  std::uint64_t seed = 0, method = 0;
  RunOptions options;
  std::int64_t planned = 0;  // 0 if a stop came before there was a plan

  static Origin of(const RunSetup& setup);
  // Here and below, `what` names the earlier run in the message of a refusal.
  static Origin of(const std::string& what, const RestartData& sums, const Communicator& ranks);
  void require_same(const std::string& what, const ModelState& state, const Method& other) const;
};

RestartData sums_of(const Result& result, const Communicator& ranks);

// The inverse of sums_of(). `result` has its cell fields, still empty, and `setup` has all that
// comes from the model.
void restore(const RestartData& sums, Result& result, RunSetup& setup);

}  // namespace amplux
