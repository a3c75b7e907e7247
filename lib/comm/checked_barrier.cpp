// How ranks wait for each other without deadlock: the members of Communicator that do so.
//
// Every message between ranks follows a barrier, at which they check that all are at the same step
// of the same call. A rank that has failed goes to the next barrier with its error, and all ranks
// then throw it.
#include <array>
#include <chrono>
#include <cstring>
#include <new>
#include <thread>

#include "base/digest.hpp"
#include "comm/communicator.hpp"

namespace amplux {
namespace {

// An error or a value to send between ranks. It has a fixed size, since the error may be that there
// is no memory.
struct FixedMessage {
  std::optional<ErrorCode> code;  // none for an internal error
  std::array<char, 2048> chars{};

  explicit FixedMessage(const char* message, std::optional<ErrorCode> error = {}) : code(error) {
    std::strncpy(chars.data(), message, chars.size() - 1);
  }
};

// Inside a catch block: the exception that is being handled.
FixedMessage message_of_exception() {
  try {
    throw;
  } catch (const Error& error) {
    return FixedMessage(error.what(), error.code());
  } catch (const std::bad_alloc&) {
    return FixedMessage("out of memory", ErrorCode::kOutOfMemory);
  } catch (const std::exception& error) {
    return FixedMessage(error.what());
  } catch (...) {
    return FixedMessage("an exception of unknown type");
  }
}

// The lowest rank on which `condition` holds, or backend.size if there is none.
int first_rank_with(MpiBackend& backend, bool condition) {
  std::int64_t first = condition ? backend.rank : backend.size;
  backend.reduce(RankGroup::kAll, Reduction::kLeastInteger, &first, sizeof(first));
  return static_cast<int>(first);
}

FixedMessage message_from(MpiBackend& backend, int root, FixedMessage own) {
  backend.broadcast(RankGroup::kAll, root, &own, sizeof(own));
  return own;
}

// Starts a round with this rank's terms, unless one is open. True once it is over, with the sums in
// backend.round.
bool pass_round(MpiBackend& backend, const StopStatus& own, const Round& arrival = {}) {
  if (!backend.round_is_open) {
    backend.round = arrival;
    backend.round.out_of_time = own.out_of_time ? 1 : 0;
    backend.round.cancelled = own.cancelled ? 1 : 0;
    backend.round.done = static_cast<std::uint64_t>(own.done);
    backend.start_round();
  }
  backend.round_is_open = !backend.round_is_over();
  return !backend.round_is_open;
}

// A failure on any rank cancels the work of the others.
StopStatus status_of(const Round& sums) {
  return {sums.out_of_time > 0, sums.cancelled + sums.failed > 0,
          static_cast<std::int64_t>(sums.done)};
}

// Repeats rounds until every rank has arrived. True if all came with the same digest `step`.
bool wait_for_all(MpiBackend& backend, bool failed, std::uint64_t step, const OwnStatus& own = {},
                  const OnStatus& on_status = {}) {
  const auto start = std::chrono::steady_clock::now();
  const auto ranks = static_cast<std::uint64_t>(backend.size);
  std::atomic_thread_fence(std::memory_order_seq_cst);
  while (true) {
    if (pass_round(backend, own ? own() : StopStatus{}, {1, failed ? 1U : 0U, step})) {
      if (on_status) on_status(status_of(backend.round));
      if (backend.round.arrived == ranks) break;
    } else if (std::chrono::steady_clock::now() - start > std::chrono::microseconds(500)) {
      // A rank that waits long leaves its core to those still at work. A short wait does not yield:
      // any other process, however low its priority, would then keep the core for milliseconds.
      std::this_thread::sleep_for(std::chrono::microseconds(50));
    }
  }
  std::atomic_thread_fence(std::memory_order_seq_cst);
  return backend.round.step == step * ranks;
}

// Throws, on every rank, the error of the lowest rank that has one.
[[noreturn]] void throw_failure(MpiBackend& backend, const FixedMessage* own,
                                bool same_everywhere) {
  backend.all_know_of_failure = true;
  const int culprit = first_rank_with(backend, own != nullptr);
  const FixedMessage failure =
      message_from(backend, culprit, own != nullptr ? *own : FixedMessage(""));
  const std::string message =
      (same_everywhere ? "" : text("rank ", culprit, ": ")) + failure.chars.data();
  if (!failure.code) throw std::runtime_error(message);
  throw Error(*failure.code, message);
}

// After a barrier: "rank 0 has A and rank 2 has B", or nothing if all have the same value.
std::string disagreement(MpiBackend& backend, const char* verb, const std::string& value) {
  const FixedMessage own(value.c_str());
  const FixedMessage first = message_from(backend, 0, own);
  const int other = first_rank_with(backend, first.chars != own.chars);
  if (other == backend.size) return {};
  return text("rank 0 ", verb, ' ', first.chars.data(), " and rank ", other, ' ', verb, ' ',
              message_from(backend, other, own).chars.data());
}

// Returns once all ranks are at this step of this call. Throws, as all others then do, if one has
// failed or is elsewhere.
StopStatus checked_barrier(MpiBackend& backend, const char* step, std::uint64_t detail,
                           const OwnStatus& own = {}, const OnStatus& on_status = {}) {
  const char* const call = backend.call;
  if (call == nullptr) throw std::logic_error("a collective step outside a collective call");
  Digest here;
  here.add_items(call, std::strlen(call)).add_items(step, std::strlen(step)).add(detail);
  const bool in_step = wait_for_all(backend, false, here.value(), own, on_status);
  if (backend.round.failed > 0) throw_failure(backend, nullptr, false);
  if (in_step) return status_of(backend.round);
  backend.all_know_of_failure = true;
  std::string where = disagreement(backend, "is in", call);
  if (where.empty())
    where = disagreement(backend, "is at", text(step, " (", detail, ") of ", call));
  refuse("the ranks are out of step: ", where, "; expected the same calls in the same order");
}

}  // namespace

void Communicator::run_collectively(const char* name, const std::function<void()>& body) const {
  if (!backend_) return body();
  // The body may destroy this Communicator.
  const std::shared_ptr<MpiBackend> backend = backend_;
  backend->require_running();
  const char* other = nullptr;
  if (!backend->call.compare_exchange_strong(other, name)) {
    refuse("the communicator is in use by ", other, ", which has not returned");
  }
  const auto leave = [](MpiBackend* held) { held->call = nullptr; };
  const std::unique_ptr<MpiBackend, decltype(leave)> claim(backend.get(), leave);
  backend->all_know_of_failure = false;
  try {
    body();
    checked_barrier(*backend, "the end", 0);
  } catch (...) {
    if (backend->all_know_of_failure) throw;
    const FixedMessage failure = message_of_exception();
    const std::uint64_t digest =
        Digest().add_items(failure.chars.data(), failure.chars.size()).value();
    throw_failure(*backend, &failure, wait_for_all(*backend, true, digest));
  }
}

std::optional<StopStatus> Communicator::poll_status(const StopStatus& own) const {
  if (!backend_ || !pass_round(*backend_, own)) return std::nullopt;
  return status_of(backend_->round);
}

void Communicator::barrier(const char* step, std::uint64_t detail) const {
  if (backend_) checked_barrier(*backend_, step, detail);
}

StopStatus Communicator::barrier(const OwnStatus& own, const OnStatus& on_status) const {
  return backend_ ? checked_barrier(*backend_, "a batch", 0, own, on_status) : own();
}

void Communicator::require_same(
    const std::vector<std::pair<std::string, std::string>>& values) const {
  if (!backend_) return;
  Digest all;
  for (const auto& [name, value] : values) all.add(value);
  if (all_same(all.value())) return;
  for (const auto& [name, value] : values) {
    barrier("a comparison", values.size());
    const std::string found = disagreement(*backend_, "has", value);
    if (!found.empty()) refuse("the ranks disagree about ", name, ": ", found);
  }
}

}  // namespace amplux
