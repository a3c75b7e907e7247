#include "comm/checked_barrier.hpp"

#include <array>
#include <chrono>
#include <cstring>
#include <new>
#include <thread>

#include "base/digest.hpp"
#include "base/error.hpp"

namespace amplux {
namespace {

// Of a fixed size, since the failure may be that there is no memory.
struct Note {
  bool internal = false;
  ErrorCode code = ErrorCode::kInvalidInput;
  std::array<char, 2048> words{};

  void write(const char* message) { std::strncpy(words.data(), message, words.size() - 1); }
};

Note note_of_exception() {
  Note note;
  try {
    throw;
  } catch (const Error& error) {
    note.code = error.code();
    note.write(error.what());
  } catch (const std::bad_alloc&) {
    note.code = ErrorCode::kOutOfMemory;
    note.write("out of memory");
  } catch (const std::exception& error) {
    note.internal = true;
    note.write(error.what());
  } catch (...) {
    note.internal = true;
    note.write("an exception of unknown type");
  }
  return note;
}

// link.size if there is none.
int first_rank_with(MpiBackend& backend, bool condition) {
  std::int64_t first = condition ? backend.rank : backend.size;
  backend.reduce(MpiBackend::Group::kAll, MpiBackend::Operation::kLeastInteger, &first,
                 sizeof(first));
  return static_cast<int>(first);
}

Note note_from(MpiBackend& backend, int root, Note own) {
  backend.broadcast(MpiBackend::Group::kAll, root, &own, sizeof(own));
  return own;
}

// A rank that waits long leaves its core to those that are still at work. A short wait does not
// yield: any other process, however low its priority, would then keep the core for milliseconds.
void pause(std::chrono::steady_clock::duration waited) {
  using std::chrono::microseconds;
  if (waited > microseconds(500)) std::this_thread::sleep_for(microseconds(50));
}

void wait_for_all(MpiBackend& backend, bool failed, std::uint64_t step,
                  const std::function<StopStatus()>& own,
                  const std::function<void(const StopStatus&)>& hear) {
  const auto start = std::chrono::steady_clock::now();
  std::atomic_thread_fence(std::memory_order_seq_cst);
  while (true) {
    Round round = round_of(own ? own() : StopStatus{});
    round.arrived = 1;
    round.failed = failed ? 1 : 0;
    round.step = step;
    if (pass_round(backend, round)) {
      if (hear) hear(status_of(backend.round));
      if (backend.round.arrived == static_cast<std::uint64_t>(backend.size)) break;
    } else {
      pause(std::chrono::steady_clock::now() - start);
    }
  }
  std::atomic_thread_fence(std::memory_order_seq_cst);
}

// The failure of the first rank that has one.
[[noreturn]] void throw_failure(MpiBackend& backend, const Note* own, bool same_everywhere) {
  backend.all_know_of_failure = true;
  const int culprit = first_rank_with(backend, own != nullptr);
  const Note note = note_from(backend, culprit, own != nullptr ? *own : Note{});
  const std::string message =
      (same_everywhere ? "" : text("rank ", culprit, ": ")) + note.words.data();
  if (note.internal) throw std::runtime_error(message);
  throw Error(note.code, message);
}

}  // namespace

bool pass_round(MpiBackend& backend, const Round& own) {
  if (!backend.round_is_open) {
    backend.round = own;
    backend.start_round();
  }
  backend.round_is_open = !backend.round_is_over();
  return !backend.round_is_open;
}

Round round_of(const StopStatus& status) {
  return {0,
          0,
          0,
          status.out_of_time ? 1U : 0U,
          status.cancelled ? 1U : 0U,
          static_cast<std::uint64_t>(status.done)};
}

// A failure elsewhere makes the work pointless.
StopStatus status_of(const Round& sums) {
  return {sums.out_of_time > 0, sums.cancelled + sums.failed > 0,
          static_cast<std::int64_t>(sums.done)};
}

StopStatus checked_barrier(MpiBackend& backend, const char* step, std::uint64_t detail,
                           const std::function<StopStatus()>& own,
                           const std::function<void(const StopStatus&)>& hear) {
  const char* const call = backend.call;
  if (call == nullptr) throw std::logic_error("a collective step outside a collective call");
  const std::uint64_t here = Digest()
                                 .add_items(call, std::strlen(call))
                                 .add_items(step, std::strlen(step))
                                 .add(detail)
                                 .value();
  wait_for_all(backend, false, here, own, hear);
  if (backend.round.failed > 0) throw_failure(backend, nullptr, false);
  if (backend.round.step == here * static_cast<std::uint64_t>(backend.size))
    return status_of(backend.round);
  backend.all_know_of_failure = true;
  std::string where = disagreement(backend, "is in", call);
  if (where.empty())
    where = disagreement(backend, "is at", text(step, " (", detail, ") of ", call));
  refuse("the ranks are out of step: ", where, "; expected the same calls in the same order");
}

void share_failure(MpiBackend& backend) {
  const Note note = note_of_exception();
  const std::uint64_t digest = Digest().add_items(note.words.data(), note.words.size()).value();
  wait_for_all(backend, true, digest, {}, {});
  throw_failure(backend, &note,
                backend.round.step == digest * static_cast<std::uint64_t>(backend.size));
}

std::string disagreement(MpiBackend& backend, const char* verb, const std::string& value) {
  Note own;
  own.write(value.c_str());
  const Note first = note_from(backend, 0, own);
  const int other = first_rank_with(backend, first.words != own.words);
  if (other == backend.size) return {};
  const Note second = note_from(backend, other, own);
  return text("rank 0 ", verb, ' ', first.words.data(), " and rank ", other, ' ', verb, ' ',
              second.words.data());
}

}  // namespace amplux
