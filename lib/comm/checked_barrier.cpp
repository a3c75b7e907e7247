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
  Fault fault = Fault::kInvalidInput;
  std::array<char, 2048> words{};

  void write(const char* message) { std::strncpy(words.data(), message, words.size() - 1); }
};

Note note_of_exception() {
  Note note;
  try {
    throw;
  } catch (const Error& error) {
    note.fault = error.fault();
    note.write(error.what());
  } catch (const std::bad_alloc&) {
    note.fault = Fault::kOutOfMemory;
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
int first_rank_with(Link& link, bool condition) {
  std::int64_t first = condition ? link.rank : link.size;
  link.reduce(Link::Group::kAll, Link::Operation::kLeastInteger, &first, sizeof(first));
  return static_cast<int>(first);
}

Note note_from(Link& link, int root, Note own) {
  link.broadcast(Link::Group::kAll, root, &own, sizeof(own));
  return own;
}

// A rank that waits long leaves its core to those that are still at work. A short wait does not
// yield: any other process, however low its priority, would then keep the core for milliseconds.
void pause(std::chrono::steady_clock::duration waited) {
  using std::chrono::microseconds;
  if (waited > microseconds(500)) std::this_thread::sleep_for(microseconds(50));
}

void wait_for_all(Link& link, bool failed, std::uint64_t step, const std::function<News()>& own,
                  const std::function<void(const News&)>& hear) {
  const auto start = std::chrono::steady_clock::now();
  std::atomic_thread_fence(std::memory_order_seq_cst);
  while (true) {
    Round round = round_of(own ? own() : News{});
    round.arrived = 1;
    round.failed = failed ? 1 : 0;
    round.step = step;
    if (pass_round(link, round)) {
      if (hear) hear(news_of(link.round));
      if (link.round.arrived == static_cast<std::uint64_t>(link.size)) break;
    } else {
      pause(std::chrono::steady_clock::now() - start);
    }
  }
  std::atomic_thread_fence(std::memory_order_seq_cst);
}

// The failure of the first rank that has one.
[[noreturn]] void throw_failure(Link& link, const Note* own, bool same_everywhere) {
  link.all_know_of_failure = true;
  const int culprit = first_rank_with(link, own != nullptr);
  const Note note = note_from(link, culprit, own != nullptr ? *own : Note{});
  const std::string message =
      (same_everywhere ? "" : text("rank ", culprit, ": ")) + note.words.data();
  if (note.internal) throw std::runtime_error(message);
  throw Error(note.fault, message);
}

}  // namespace

bool pass_round(Link& link, const Round& own) {
  if (!link.round_is_open) {
    link.round = own;
    link.start_round();
  }
  link.round_is_open = !link.round_is_over();
  return !link.round_is_open;
}

Round round_of(const News& news) {
  return {0,
          0,
          0,
          news.out_of_time ? 1U : 0U,
          news.cancelled ? 1U : 0U,
          static_cast<std::uint64_t>(news.done)};
}

// A failure elsewhere makes the work pointless.
News news_of(const Round& sums) {
  return {sums.out_of_time > 0, sums.cancelled + sums.failed > 0,
          static_cast<std::int64_t>(sums.done)};
}

News hold_meeting(Link& link, const char* step, std::uint64_t detail,
                  const std::function<News()>& own, const std::function<void(const News&)>& hear) {
  const char* const call = link.call;
  if (call == nullptr) throw std::logic_error("a collective step outside a collective call");
  const std::uint64_t here = Digest()
                                 .add_items(call, std::strlen(call))
                                 .add_items(step, std::strlen(step))
                                 .add(detail)
                                 .value();
  wait_for_all(link, false, here, own, hear);
  if (link.round.failed > 0) throw_failure(link, nullptr, false);
  if (link.round.step == here * static_cast<std::uint64_t>(link.size)) return news_of(link.round);
  link.all_know_of_failure = true;
  std::string where = disagreement(link, "is in", call);
  if (where.empty()) where = disagreement(link, "is at", text(step, " (", detail, ") of ", call));
  refuse("the ranks are out of step: ", where, "; expected the same calls in the same order");
}

void share_failure(Link& link) {
  const Note note = note_of_exception();
  const std::uint64_t digest = Digest().add_items(note.words.data(), note.words.size()).value();
  wait_for_all(link, true, digest, {}, {});
  throw_failure(link, &note, link.round.step == digest * static_cast<std::uint64_t>(link.size));
}

std::string disagreement(Link& link, const char* verb, const std::string& value) {
  Note own;
  own.write(value.c_str());
  const Note first = note_from(link, 0, own);
  const int other = first_rank_with(link, first.words != own.words);
  if (other == link.size) return {};
  const Note second = note_from(link, other, own);
  return text("rank 0 ", verb, ' ', first.words.data(), " and rank ", other, ' ', verb, ' ',
              second.words.data());
}

}  // namespace amplux
