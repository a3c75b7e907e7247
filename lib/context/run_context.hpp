// What the parts of one call share.
#pragma once

#include "base/log.hpp"
#include "context/multiplication.hpp"
#include "context/scene_params.hpp"
#include "exec/buffer.hpp"
#include "tally/cells/field_tallies.hpp"
#include "transport/engine.hpp"

namespace amplux {

// What all ranks did of a batch.
struct SharedBatch : BatchReport {
  // The first history of the next. After a stop, several ranks leave some numbers unused.
  std::int64_t next;
};

struct RunContext {
  const Model& model;
  const SceneParams& params;
  const Method& method;
  const RunOptions& options;
  const Log& log;
  Monitor& monitor;
  Engine& engine;
  std::optional<Multiplication>& known_multiplication;  // kept from call to call

  const Grid& grid = *model.grid;
  const Partition& partition = model.partition;
  const Sources& sources = model.sources;
  const Cameras& cameras = model.cameras;
  const Matter& matter = params.matter;
  const Emitters& emitters = params.emitters;

  const Communicator& ranks() const { return partition.ranks(); }
  // As the engine's, with the histories shared among the ranks. Collective.
  SharedBatch follow(const KernelArgs& args, std::int64_t first, std::int64_t count,
                     std::int64_t done, double most_flights = kInfinity) const;
  PilotTallies pilot_tallies() const;
  WorkCounters fly_sites(KernelArgs args, const Buffer<SourceSite>& sites) const;

  // The bins of a run's images, and the most that they may have to keep apart.
  ImageLayout images() const;
  ImageParts image_parts() const;

  // A job with no tallies, whose light is unpolarised.
  KernelArgs args(const TransportPolicy& plan, std::uint64_t streams) const {
    return args(plan, streams, matter);
  }
  KernelArgs args(const TransportPolicy& plan, std::uint64_t streams, const Matter& through) const;
};

}  // namespace amplux
