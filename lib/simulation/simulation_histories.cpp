// The calls that add histories: to nothing, to an earlier result, or to a checkpoint.
#include <algorithm>
#include <utility>

#include "result/file/checkpoint.hpp"
#include "result/file/result_sums.hpp"
#include "simulation/caveats.hpp"
#include "simulation/with_context.hpp"
#include "solve/run/run.hpp"

namespace amplux {
namespace {

// The histories for which a run with a time limit sets itself up, in each second of that. The
// biasing of dust's emission then takes a minor part of the time, or is left out.
constexpr double kPlannedPerSecond = 4e5;

void require_resumable(const Result& earlier, const Partition& partition) {
  const ResultKind kind = earlier.setup->kind;
  if (kind == ResultKind::kDustTemperature) {
    refuse(
        "the earlier result is of dust temperatures; expected that of a run. Solve again instead, "
        "which starts from them");
  }
  if (kind == ResultKind::kPopulations) {
    refuse("the earlier result is of populations; expected that of a run. Solve again instead");
  }
  if (kind == ResultKind::kSaturation) {
    refuse(
        "the earlier result is of a saturation; expected that of a run. Solve again with more "
        "histories instead, which starts from it");
  }
  const Partition& its = earlier.setup->partition;
  const bool are_alone = its.ranks().size() == 1 && partition.ranks().size() == 1;
  if (!earlier.loaded_sums && !are_alone && &its.layout() != &partition.layout()) {
    refuse(
        "the earlier result is of another simulation, on a grid that ranks share otherwise; save "
        "and load it, to add histories to it here");
  }
}

// Refuses a checkpoint, which holds `found`, that another call than this one wrote.
void require_same_call(const std::string& what, const Result& found, const Result* earlier,
                       std::int64_t histories, const Model& model, const RunOptions& options) {
  const std::int64_t start = found.work.histories - found.last_call.histories;
  const std::int64_t wanted_start = earlier == nullptr ? 0 : earlier->work.histories;
  if (start != wanted_start) {
    refuse(what, " is of a call that began with ", start,
           " earlier histories, and this one begins with ", wanted_start,
           "; expected the same call, or another file");
  }
  if (found.last_call.histories > histories) {
    refuse("histories is ", histories, "; expected at least the ", found.last_call.histories,
           " that ", what, " holds");
  }
  if (earlier == nullptr && (!(found.fields.choice == fields_for(model, options)) ||
                             found.setup->options.speed_of_light != options.speed_of_light)) {
    refuse(what, " has other fields, another basis or another speed of light; expected the same");
  }
}

// What a call adds histories to: a file's sums, a result in memory, or neither.
struct Start {
  std::string name;
  RunOptions options;
  std::int64_t planned = 0;  // 0 until a plan is made
  std::shared_ptr<const RestartData> saved{};
  std::optional<Origin> origin{};
  const Result* live = nullptr;
  bool is_checkpoint = false;
};

Start saved_start(const std::string& name, std::shared_ptr<const RestartData> saved,
                  const Communicator& ranks) {
  const Origin origin = Origin::of(name, *saved, ranks);
  return {name, origin.options, origin.planned, std::move(saved), origin};
}

// A checkpoint holds the earlier result's histories too, so it comes first.
Start start_of(Checkpoint& checkpoint, const Result* earlier, const RunOptions& options,
               const Communicator& ranks) {
  if (std::shared_ptr<const RestartData> found = checkpoint.take_found()) {
    Start start = saved_start(checkpoint.name(), std::move(found), ranks);
    start.is_checkpoint = true;
    return start;
  }
  if (earlier == nullptr) return {"", options};
  const std::string name = "the earlier result";
  if (earlier->loaded_sums) return saved_start(name, earlier->loaded_sums, ranks);
  const RunSetup& setup = *earlier->setup;
  return {name, setup.options, setup.complete ? setup.planned : 0, nullptr, std::nullopt, earlier};
}

}  // namespace

Result Simulation::restored(const RunContext& context, const RestartData& saved,
                            const Origin& origin) const {
  const FieldChoice fields = fields_for(model_, origin.options);
  const std::shared_ptr<RunSetup> setup = new_setup(context, fields);
  setup->state = state_;
  setup->options = origin.options;
  setup->planned = origin.planned;
  setup->complete = origin.planned > 0;
  Result result;
  result.setup = setup;
  result.fields = FieldTallies(model_.partition, fields, options_.threads);
  restore(saved, result, *setup);
  return result;
}

Result Simulation::go_on(const Result* earlier, std::int64_t histories) {
  Checkpoint checkpoint(checkpoint_, ranks());
  Start start = start_of(checkpoint, earlier, options_, ranks());

  const auto follow = [&](const RunContext& context) {
    if (!state_) state_ = recent_states_->add(model_);
    // A digest of the model is costly, and not needed for one that has not changed.
    if (start.live != nullptr &&
        (start.live->setup->state != state_ || !(start.live->setup->method == method_))) {
      start.origin = Origin::of(*start.live->setup);
    }
    if (start.origin) start.origin->require_same(start.name, *state_, method_);
    const FieldChoice fields = fields_for(model_, start.options);
    require_an_end(context);
    require_room_for_tallies(context, fields);
    Result result;
    if (start.saved) {
      result = restored(context, *std::exchange(start.saved, nullptr), *start.origin);
    } else if (start.live != nullptr) {
      result = start.live->clone(options_.threads);
    } else {
      result.fields = FieldTallies(model_.partition, fields, options_.threads);
    }
    if (start.is_checkpoint) {
      require_same_call(start.name, result, earlier, histories, model_, options_);
      log_.info("going on from the ", result.work.histories, " histories of ", start.name);
    } else {
      result.last_call = {};
    }
    if (start.planned == 0) {
      repeat_saturation_caveats(context);
      const std::shared_ptr<RunSetup> setup = prepare(context, histories, fields);
      setup->state = state_;
      setup->options = start.options;
      result.setup = setup;
    }
    context.log.repeat(result.setup->warnings);
    add_histories(context, histories, result, checkpoint.is_wanted() ? &checkpoint : nullptr);
    return result;
  };
  auto planned = static_cast<double>(start.planned > 0 ? start.planned : histories);
  if (start.options.max_seconds > 0)
    planned = std::min(planned, kPlannedPerSecond * start.options.max_seconds);
  return with_context(Purpose::kLight, histories, options_.max_seconds, follow,
                      static_cast<std::int64_t>(planned));
}

Result Simulation::run(std::int64_t histories) {
  require_light(histories, 0, Purpose::kLight);
  return go_on(nullptr, histories);
}

Result Simulation::resume(const Result& earlier, std::int64_t histories) {
  require_resumable(earlier, model_.partition);
  require_light(histories, std::max(earlier.work.histories, earlier.next_history), Purpose::kLight);
  ranks().require_same(
      {{"the earlier result",
        text(earlier.work.histories, earlier.loaded_sums ? " loaded" : "", " histories")}});
  return go_on(&earlier, histories);
}

}  // namespace amplux
