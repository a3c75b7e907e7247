// What the parts of a call that follows histories share.
#pragma once

#include "context/call_context.hpp"
#include "context/multiplication.hpp"
#include "context/scene_params.hpp"
#include "tally/cells/field_tallies.hpp"
#include "transport/engine.hpp"

namespace amplux {

// A batch of histories, summed over all ranks.
struct SharedBatch : BatchReport {
  // The number of the first history of the next batch. After a stop, several ranks leave some
  // numbers unused.
  std::int64_t next;
};

// A CallContext with the kernels' tables, and the engine that launches the kernels.
struct RunContext : CallContext {
  const SceneParams& params;
  Engine& engine;
  std::optional<Multiplication>& known_multiplication;  // kept from call to call

  const Grid& grid = *model.grid;
  const Partition& partition = model.partition;
  const Sources& sources = model.sources;
  const Cameras& cameras = model.cameras;
  const Matter& matter = params.matter;
  const Emitters& emitters = params.emitters;

  // The same context, with another log.
  RunContext with_log(const Log& other) const {
    return {{model, method, options, other, monitor}, params, engine, known_multiplication};
  }

  // The table that an earlier call made under this key, or else make(). Collective.
  template <class Make>
  auto kept(const TableKey& key, const Make& make) const {
    return params.kept->get(key, ranks(), make);
  }

  // Engine's functions, with the histories or the sites shared out among the ranks. Collective.
  SharedBatch follow(const KernelArgs& args, std::int64_t first, std::int64_t count,
                     std::int64_t done, double most_flights = kInfinity) const;
  PilotTallies pilot_tallies() const;
  WorkCounters fly_sites(KernelArgs args, const Buffer<SourceSite>& sites) const;

  // The bins of a run's images, and the components of the light that they may have to keep apart.
  ImageLayout images() const;
  ImageParts image_parts() const;

  // A kernel's arguments, with no tallies and unpolarised light, for the model's matter or another.
  KernelArgs args(const TransportPolicy& policy, std::uint64_t streams) const {
    return args(policy, streams, matter);
  }
  KernelArgs args(const TransportPolicy& policy, std::uint64_t streams,
                  const Matter& through) const;
};

}  // namespace amplux
