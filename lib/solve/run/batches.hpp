// The loop over batches of histories, for a run and for each iteration of a solver.
//
// A batch scores in tallies of its own, which are committed only when all its histories have
// ended. So a stop can give a batch up, and the spread of the batches gives the cells their errors.
#pragma once

#include <functional>

#include "context/run_context.hpp"

namespace amplux {

// The first history of a solver. A later run with the same seed must not follow the same ones.
inline constexpr std::int64_t kFirstSolverHistory = std::int64_t{1} << 60U;

// Follows histories batch by batch until all are done or the call is stopped. The caller's
// functions size the batches and keep their scores.
struct BatchLoop {
  std::int64_t histories;  // to follow in all
  // The histories of the next batch, or 0 to end the loop.
  std::function<std::int64_t(const WorkCounters& done)> next_size;
  // Moves a batch's scores into the caller's tallies. The loop has counted its work already.
  std::function<void(const SharedBatch&)> commit;
  // Called at a stop, while all the batches that have been committed have their full size.
  std::function<void()> at_stop = [] {};
  double most_flights = kInfinity;  // of all batches; the one that passes it is abandoned

  // Follows histories from the number `first` on, and adds their work to `done`. Returns the last
  // batch, which was not committed if it overflowed or was abandoned. Collective.
  SharedBatch run(const RunContext& context, const KernelArgs& args, std::int64_t first,
                  WorkCounters& done) const {
    SharedBatch batch{{}, first};
    while (done.histories < histories) {
      const std::int64_t count = next_size(done);
      if (count == 0) break;
      // Only the histories of a run's own streams count as progress.
      const std::int64_t progress = args.streams == kRunStreams ? done.histories : 0;
      if (context.monitor.agree(progress)) {
        at_stop();
        break;
      }
      batch = context.follow(args, batch.next, count, progress,
                             most_flights - static_cast<double>(done.flights));
      if (batch.totals.overflow) break;
      if (batch.abandoned > 0 || batch.work.histories < count) at_stop();
      if (batch.abandoned > 0 || batch.work.histories == 0) break;
      done.add(batch.work);
      commit(batch);
    }
    return batch;
  }
};

// A BatchLoop::next_size that splits `histories` evenly into `batches`, or into single ones.
inline auto equal_batches(std::int64_t histories, std::int64_t batches) {
  return [histories, left = std::min(batches, histories)](const WorkCounters& done) mutable {
    return left > 0 ? (histories - done.histories) / left-- : 0;
  };
}

[[noreturn]] inline void refuse_overflow() {
  throw Error(
      ErrorCode::kRange,
      "the light is beyond the range of double precision, about 1.8e308 or e^709; lower the "
      "gain or the luminosity");
}

}  // namespace amplux
