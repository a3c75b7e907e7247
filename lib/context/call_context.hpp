// What every part of one call of the API can reach.
#pragma once

#include "base/log.hpp"
#include "model/model.hpp"
#include "model/settings.hpp"
#include "transport/monitor.hpp"

namespace amplux {

// The model, the settings, the log and the clock, all of which outlive the call.
struct CallContext {
  const Model& model;  // has a grey medium, if only an empty one
  const Method& method;
  const RunOptions& options;
  const Log& log;
  Monitor& monitor;

  const Communicator& ranks() const { return model.partition.ranks(); }
};

}  // namespace amplux
