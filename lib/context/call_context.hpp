// What every part of one call of the API can reach.
#pragma once

#include "base/log.hpp"
#include "model/model.hpp"
#include "model/settings.hpp"
#include "transport/monitor.hpp"

namespace amplux {

struct CallContext {
  const Model& model;  // has a grey medium, if only an empty one
  const Method& method;
  const RunOptions& options;
  const Log& log;
  Monitor& monitor;

  const Communicator& ranks() const { return model.partition.ranks(); }
};

}  // namespace amplux
