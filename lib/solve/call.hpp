// What the parts of one call share.
#pragma once

#include "base/buffer.hpp"
#include "base/log.hpp"
#include "solve/multiplication.hpp"
#include "solve/settings.hpp"
#include "transport/engine.hpp"

namespace amplux {

// What all ranks did of a batch.
struct SharedBatch : BatchReport {
  // The first history of the next. After a stop, several ranks leave some numbers unused.
  std::int64_t next;
};

struct Call {
  const Grid& grid;
  const Deal& deal;
  const Medium& medium;
  const Sources& sources;
  const Emitters& emitters;
  const Cameras& cameras;
  const Method& method;
  const RunOptions& options;
  const Log& log;
  Monitor& monitor;
  Engine& engine;
  const Buffer<CameraView>& camera_views;
  std::optional<Multiplication>& known_multiplication;  // kept from call to call

  const Ranks& ranks() const { return deal.ranks(); }
  // As the engine's, with the histories shared among the ranks. Collective.
  SharedBatch follow(const Job& job, std::int64_t first, std::int64_t count,
                     std::int64_t done) const;
  Lessons lessons() const;
  Work fly_sites(Job job, const Buffer<Site>& sites) const;

  // A job with no tallies.
  Job job(const Plan& plan, std::uint64_t streams) const { return job(plan, streams, medium); }

  Job job(const Plan& plan, std::uint64_t streams, const Medium& through) const {
    Job result{};
    result.scene = {grid.view(),
                    grid.bounds(),
                    Regions::over(grid.bounds()),
                    through.view(),
                    through.has(Trait::kGain),
                    through.has(Trait::kNegativeExtinction),
                    emitters.view(),
                    camera_views.data(),
                    static_cast<int>(camera_views.size()),
                    nullptr,
                    nullptr,
                    emitters.view().has_volumes};
    result.plan = plan;
    result.seed = method.seed;
    result.streams = streams;
    return result;
  }
};

}  // namespace amplux
